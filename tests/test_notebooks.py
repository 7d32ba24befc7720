"""Every notebook runs from top to bottom, on the public API, and is stored without outputs."""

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


@every_notebook
def test_it_runs_and_shows_pictures_with_no_warning(path, tmp_path, monkeypatch):
    shutil.copytree(CASES, tmp_path / "cases")
    (folder := tmp_path / "notebooks").mkdir()
    monkeypatch.delenv("MPLBACKEND", raising=False)
    notebook = nbformat.read(path, as_version=4)
    NotebookClient(notebook, timeout=600).execute(cwd=folder)
    outputs = [output for cell in code_cells(notebook) for output in cell.outputs]
    assert any("image/png" in output.get("data", {}) for output in outputs)
    assert not [output.text for output in outputs if "BattenWarning" in output.get("text", "")]


@every_notebook
def test_it_is_stored_clean_and_uses_only_public_names(path):
    notebook = nbformat.read(path, as_version=4)
    nbformat.validate(notebook)
    for cell in code_cells(notebook):
        assert (cell.outputs, cell.execution_count) == ([], None)
        private = r"\._[a-z]|batten\.(analytic|fem|model|results)\b"
        assert not re.search(private, cell.source)
