"""What is printed fits a terminal, with every word whole and every number beside its unit."""

import re
import shlex
import warnings

import pytest

from batten._cli import _COMMANDS, console
from batten.errors import BattenWarning
from batten.results.table import Column, Table, unbroken
from tests.paths import CASES

FIGURES = "638 picks/min", "39 MPa", "5 years", "2 %", "4 blades", "1,500 kN·m/rad", "10⁷ cycles"
PROSE = f"The front-back figures are {' and '.join(FIGURES * 3)}."
SETTINGS = [
    *("--set", "rocking_shaft.drive_stiffness=1050 kN*m/rad", "--set", "damping.ratio=1 %"),
    *("--set", "rocking_shaft.drives=['-100 mm', '2400 mm']", "--set", "fell.arm=70 mm"),
    *("--set", f"mass=[{', '.join(['{ position = 0.25, mass = 13.068 }'] * 6)}]"),
]
OPTIONS = " ".join(each if each == "--set" else f'"{each}"' for each in SETTINGS)
ESCAPE = re.compile(r"\x1b\[[\d;?]*\w")
PARTED = re.compile(r"\d[ │]*\n[ │]*(%|(mm|m|µm|g|kg|Hz|h|MPa|N|picks/min|deg|blades)\b)")


@pytest.fixture
def watched(monkeypatch):
    """Standard error is a terminal."""
    monkeypatch.setenv("NO_COLOR", "1")
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr("rich.console.Console.is_terminal", property(lambda own: own.stderr))


def warn(text):
    with console.messages():
        warnings.warn(text, BattenWarning, stacklevel=1)


PLACES = {
    "case's title": lambda text: console.print_tables([], text),
    "title": lambda text: console.print_tables([Table(text)]),
    "note": lambda text: console.print_tables([Table("", notes=[text])]),
    "heading": lambda text: console.print_tables([Table("", [Column(text)], [[""]])]),
    "cell": lambda text: console.print_tables([Table("", [Column("")], [[text]])]),
    "message": console.tell,
    "warning": warn,
}


def test_a_number_is_bound_to_its_unit_and_to_nothing_else():
    for figure in (*FIGURES, "2 million cycles", "1.5e+03 N", "30 µm"):
        assert unbroken(f"at {figure} or so") == f"at {figure.replace(' ', chr(160))} or so"
    for loose in ("from 600 to 750. Then", "blades 1 and 2 are", "153.5 600.0 (1137.4)"):
        assert unbroken(loose) == loose


@pytest.mark.parametrize("place", PLACES)
def test_text_wraps_between_figures_at_any_width(watched, monkeypatch, capsys, place):
    for width in range(60, 90):
        monkeypatch.setenv("COLUMNS", str(width))
        PLACES[place](PROSE)
        printed = "".join(capsys.readouterr())
        assert max(map(len, printed.splitlines())) <= width
        assert [printed.count(figure) for figure in FIGURES] == [3] * len(FIGURES)
        assert PROSE in " ".join(printed.split())


def test_a_narrow_column_is_as_wide_as_a_figure(monkeypatch, capsys):
    monkeypatch.setenv("COLUMNS", "80")
    columns = [Column("Row"), Column("Hz", "d"), *[Column("At")] * 7]
    console.print_tables([Table("", columns, [["A", 1, *["about 638 picks/min"] * 7]])])
    printed = capsys.readouterr().out
    assert max(map(len, printed.splitlines())) <= 80
    assert printed.count("638 picks/min") == 7


@pytest.mark.parametrize("place", ["note", "message"])
def test_wrapped_settings_can_be_pasted_into_a_shell(watched, monkeypatch, capsys, place):
    monkeypatch.setattr("batten._cli.grids._CONTINUES", True)
    for width in range(60, 90):
        monkeypatch.setenv("COLUMNS", str(width))
        PLACES[place](f"To try them, add {OPTIONS}")
        printed = "".join(capsys.readouterr())
        assert max(map(len, printed.splitlines())) <= width
        (command,) = printed[printed.index("--set") :].replace("\\\n", "").splitlines()
        assert shlex.split(command) == SETTINGS


def test_settings_stay_on_one_line_where_a_backslash_continues_none(monkeypatch, capsys):
    monkeypatch.setattr("batten._cli.grids._CONTINUES", False)
    monkeypatch.setenv("COLUMNS", "80")
    PLACES["note"](f"To try them, add {OPTIONS}")
    assert OPTIONS in capsys.readouterr().out


@pytest.mark.parametrize(("place", "text"), [("message", PROSE), ("note", f"Add {OPTIONS}")])
def test_a_file_has_messages_and_settings_on_one_line(capsys, place, text):
    PLACES[place](text)
    assert text in "".join(capsys.readouterr()).splitlines()


def test_a_piped_message_is_one_line_though_the_caller_has_columns(monkeypatch, capsys):
    monkeypatch.setenv("COLUMNS", "80")
    console.tell(PROSE)
    assert capsys.readouterr().err.splitlines() == [PROSE]


def test_a_terminal_needs_no_columns_variable(watched, monkeypatch, capsys):
    monkeypatch.setattr("rich.console.Console.width", 80)
    console.tell(PROSE)
    assert 60 < max(map(len, capsys.readouterr().err.splitlines())) <= 80


def test_a_message_is_not_written_onto_a_progress_bar(watched, capsys):
    with console.progress("Working") as show:
        show(1, 2)
        console.tell("Noted")
    (line,) = (x for x in re.split("[\r\n]", capsys.readouterr().err) if "Noted" in x)
    assert ESCAPE.sub("", line) == "Noted"


def test_the_solid_says_why_it_refuses_spring_blades(batten_cli):
    run = batten_cli("modes", CASES / "drawn-sley.toml", "--method", "solid")
    cause, remedy, *_ = " ".join(run.err.split()).split(". ")
    assert run.status == 2
    assert cause.endswith("needs a drawn sley, but this case's blades are springs")
    assert remedy.startswith("Give each blade its length, front_to_back, thickness and material")


@pytest.mark.parametrize(
    "arguments",
    [
        ("design", CASES / "wide-loom.toml", "--blades", "3-4"),
        ("response", CASES / "drawn-sley.toml", "--method", "exact"),
        ("modes", CASES / "drawn-sley.toml", "--method", "solid"),
        *((command, "--help") for command in _COMMANDS),
    ],
    ids=lambda arguments: f"{arguments[0]} {arguments[-1]}",
)
def test_commands_fit_80_columns(watched, batten_cli, monkeypatch, arguments):
    monkeypatch.setenv("COLUMNS", "80")
    run = batten_cli(*arguments)
    printed = ESCAPE.sub("", run.out + run.err)
    assert 60 < max(map(len, printed.splitlines())) <= 80
    assert not PARTED.search(printed)
    assert chr(160) not in printed
