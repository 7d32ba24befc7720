"""The manual's examples run, its links lead somewhere, and it names everything public.

Blocks of one page run in order, in a folder that holds a copy of `cases`. A block whose first line
is ``# NAME.toml`` or ``# NAME.py`` is written to that file. A ``batten`` line that should fail
ends in ``# exit status N``.
"""

import importlib
import re
import runpy
import shlex
import shutil
from pathlib import Path

import matplotlib.pyplot as plt
import pytest
import typer

from batten._cli import app
from tests.paths import CASES, ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```", re.MULTILINE | re.DOTALL)
every_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def text(name):
    return (ROOT / "docs" / name).read_text("utf-8")


@every_page
def test_examples_run(page, batten_cli, tmp_path, monkeypatch):
    shutil.copytree(CASES, tmp_path / "cases")
    monkeypatch.chdir(tmp_path)
    namespace = {"__name__": "__main__"}
    for language, code in BLOCK.findall(page.read_text("utf-8")):
        if named := re.match(r"# ([\w-]+\.(?:toml|py))\n", code):
            Path(named[1]).write_text(code, "utf-8")
        elif language == "python":
            exec(compile(code, page.name, "exec"), namespace)
        elif language == "sh":
            for line in re.findall(r"^batten (.*)", code, re.MULTILINE):
                status = re.search(r"# .*exit status (\d)", line, re.IGNORECASE)
                run = batten_cli(*shlex.split(line, comments=True))
                assert run.status == (int(status[1]) if status else 0), f"{line}\n{run.err}"
    plt.close("all")


@every_page
def test_links_lead_somewhere(page):
    prose = BLOCK.sub("", page.read_text("utf-8"))
    for name, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose):
        target = page.parent / name if name else page
        assert target.exists(), name
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]


@pytest.mark.parametrize(
    "package", ["", ".equations", ".layouts", ".linkages", ".plot", ".sections"]
)
def test_the_api_page_names_everything_public(package):
    module = importlib.import_module(f"batten{package}")
    listed = set(re.findall(r"`(?:batten\.)?(\w+)[`(]", text("api.md")))
    assert not set(module.__all__) - listed
    assert all(getattr(module, name) is not None for name in module.__all__)


def test_the_command_page_names_every_option():
    for name, command in typer.main.get_command(app).commands.items():
        (row,) = re.findall(rf"^\| `batten {name}\b.*", text("commands.md"), re.MULTILINE)
        for option in command.params:
            assert any(flag in row for flag in option.opts) or not option.opts[0].startswith("-"), (
                option.opts
            )


def test_the_validation_page_is_current():
    script = runpy.run_path(str(ROOT / "benchmarks" / "validation.py"))
    assert "\n".join(script["published"]()) in text("validation.md")
