"""The manual's examples run, its links lead somewhere, and it names everything public.

Blocks of one page run in order, in a folder that holds a copy of `cases`. A block whose first line
is ``# NAME.toml``, ``.csv`` or ``.py`` is written to that file. A ``batten`` line that should fail
ends in ``# exit status N``. An ``output`` block quotes from what the last block that ran has
printed, with ``...`` for a few words left out. A ``text`` block is not run: it is for a slow
command that other tests cover.
"""

import importlib
import re
import runpy
import shlex
import shutil
from pathlib import Path

import pytest
import typer

from batten._cli import app
from tests.paths import CASES, ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```", re.MULTILINE | re.DOTALL)
NUMBER = re.compile(r"\d+(?:,\d{3})*(?:\.\d+)?")
every_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def text(name):
    return (ROOT / "docs" / name).read_text("utf-8")


def is_quoted(line, printed):
    """Whether its words were printed, and its numbers to 2 % or a unit of their last decimal."""
    words = NUMBER.split(" ".join(line.split()))
    words = [".{0,60}?".join(map(re.escape, part.split("..."))) for part in words]
    shown = NUMBER.findall(line)
    pattern = rf"(?<![\d.])({NUMBER.pattern})".join(words)
    places = re.finditer(f"(?={pattern})", " ".join(printed.split()))
    return any(all(map(is_near, shown, place.groups())) for place in places)


def is_near(shown, printed):
    value, digit = float(shown.replace(",", "")), 10.0 ** -len(shown.partition(".")[2])
    slack = digit if "." in shown else 0
    return float(printed.replace(",", "")) == pytest.approx(value, rel=0.02, abs=slack)


def test_a_stale_quotation_is_noticed():
    printed = "Use 3 blades, at 1,097.2 Hz.\nIt  passes."
    assert is_quoted("3 blades, at 1,100.0 Hz. ... passes", printed)
    for stale in ("Use 4 blades", "at 1,200.0 Hz", "It fails"):
        assert not is_quoted(stale, printed)


@every_page
def test_examples_run(page, batten_cli, capsys, tmp_path, monkeypatch, request):
    if page.name == "whole.md":
        request.getfixturevalue("advice")
    shutil.copytree(CASES, tmp_path / "cases")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("COLUMNS", "120")
    namespace, printed = {"__name__": "__main__"}, ""
    for language, code in BLOCK.findall(page.read_text("utf-8")):
        if named := re.match(r"# ([\w-]+\.(?:toml|csv|py))\n", code):
            Path(named[1]).write_text(code, "utf-8")
        elif language == "python":
            exec(compile(code, page.name, "exec"), namespace)
            printed = capsys.readouterr().out
        elif language == "sh":
            printed = ""
            for line in re.findall(r"^batten (.*)", code, re.MULTILINE):
                status = re.search(r"# .*exit status (\d)", line, re.IGNORECASE)
                run = batten_cli(*shlex.split(line, comments=True))
                assert run.status == (int(status[1]) if status else 0), f"{line}\n{run.err}"
                printed += run.out + run.err
        elif language == "output":
            assert not [line for line in code.splitlines() if not is_quoted(line, printed)], printed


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
    for path in sorted((script["DATA"] / "published").glob("*.toml")):
        worst = max(
            abs(ours.exact.hz[hz > 0] / hz[hz > 0] - 1).max()
            for hz, ours in script["spectra"](path)
        )
        (shown,) = re.findall(
            rf"^\| {path.stem} \|.*\| (\S+) \|$", text("validation.md"), re.MULTILINE
        )
        assert shown == f"{worst:.0e}", path.stem


def manual_part(name):
    """The pages in one row of the README's table."""
    (row,) = re.findall(rf"^\| {name} \|.*", (ROOT / "README.md").read_text("utf-8"), re.MULTILINE)
    return re.findall(r"\(docs/([\w-]+\.md)\)", row)


def test_each_page_is_in_one_part_of_the_manual():
    listed = [page for part in ("Guides", "Reference", "Method") for page in manual_part(part)]
    assert sorted(listed) == sorted(page.name for page in PAGES[1:])


def test_numerical_methods_are_named_in_the_method_pages_alone():
    methods = re.compile("MacNeal|Lanczos|Ritz|Wittrick|Riccati|Krylov|[Tt]ransfer matri|homotopy")
    for page in manual_part("Guides") + manual_part("Reference"):
        assert not methods.findall(text(page)), page


def test_every_picture_is_shown_and_small():
    shown = "".join(page.read_text("utf-8") for page in PAGES)
    for picture in (ROOT / "docs" / "images").iterdir():
        assert f"images/{picture.name})" in shown
        assert picture.stat().st_size < 200_000, picture.name
