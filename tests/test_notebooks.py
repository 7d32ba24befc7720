"""Every notebook runs from top to bottom, on the public API, and is stored with small outputs."""

import re
import shutil

import nbformat
import pytest
from nbclient import NotebookClient

from tests.paths import CASES, ROOT

every_notebook = pytest.mark.parametrize(
    "path", sorted((ROOT / "notebooks").glob("*.ipynb")), ids=lambda path: path.stem
)


def code_cells(notebook):
    return [cell for cell in notebook.cells if cell.cell_type == "code"]


def kinds(cell):
    """Of what the cell shows, plain text aside."""
    return [
        sorted(set(output.data) - {"text/plain"}) for output in cell.outputs if "data" in output
    ]


@every_notebook
def test_it_runs_and_shows_what_is_stored_with_no_warning(path, tmp_path, monkeypatch):
    shutil.copytree(CASES, tmp_path / "cases")
    (folder := tmp_path / "notebooks").mkdir()
    monkeypatch.delenv("MPLBACKEND", raising=False)
    stored, notebook = (nbformat.read(path, as_version=4) for _ in range(2))
    NotebookClient(notebook, timeout=600).execute(cwd=folder)
    for cell, before in zip(code_cells(notebook), code_cells(stored), strict=True):
        assert kinds(cell) == kinds(before), cell.source
        assert not [output for output in cell.outputs if "BattenWarning" in output.get("text", "")]


@every_notebook
def test_it_is_stored_small_with_its_pictures_and_uses_only_public_names(path):
    assert path.stat().st_size < 400_000
    notebook = nbformat.read(path, as_version=4)
    nbformat.validate(notebook)
    for number, cell in enumerate(code_cells(notebook), 1):
        assert cell.execution_count == number
        assert all(output.get("name") != "stderr" for output in cell.outputs)
        if re.search(r"\bplot\.|batten\.show\(", cell.source):
            assert any("image/png" in shown for shown in kinds(cell)), cell.source
        private = r"\._[a-z]|batten\.(analytic|fem|model|results)\b"
        assert not re.search(private, cell.source)
