"""``batten verify`` and ``batten equation``."""

from pathlib import Path

import pytest
from numpy.testing import assert_allclose

from batten._files.user_function import split_reference
from tests.equations.sleys import reference
from tests.paths import CASES, DATA

STEPPED, FREE = CASES / "stepped-sley.toml", DATA / "beams" / "unsupported.toml"
FREE_FREE = """
import math
from dataclasses import dataclass
from free_free_data import SCALE

print("loading")

@dataclass
class Beam:
    scale: "float"

def free_free(omega):
    print(omega)
    x = Beam(SCALE).scale * math.sqrt(omega)
    return math.cos(x) - 1 / math.cosh(x)

if __name__ == "__main__":
    raise SystemExit(3)
"""


def test_the_paper_passes_in_both_families(batten_cli):
    run = batten_cli("verify", STEPPED, "--json")
    assert run.status == 0
    for family, hz in reference("stepped-three-span")[1]["free"].items():
        found = run.json[family]
        assert_allclose([found["roots_hz"], found["exact_hz"], found["fem_hz"]], [hz[:6]] * 3)
        assert found["missed_hz"] == found["spurious_hz"] == []


def test_a_mismatch_is_status_1(batten_cli):
    run = batten_cli("verify", STEPPED, "--equation", "paper-as-transcribed", "--modes", 3)
    assert run.status == 1
    assert "-18.91%" in run.out
    assert run.out.count("FAILED") == 2


def test_a_slip_chooses_its_family(batten_cli):
    run = batten_cli("verify", STEPPED, "--slip", "row-9", "--modes", 1, "--json")
    assert list(run.json) == ["bending"]
    assert run.json["bending"]["spurious_hz"] == pytest.approx([127.7238], abs=1e-4)
    assert [wrong["row"] for wrong in run.json["bending"]["wrong_rows"]] == [9]


def test_a_family_that_is_left_out_is_said(batten_cli):
    run = batten_cli("verify", DATA / "beams" / "timoshenko.toml", "--modes", 1, "--json")
    assert list(run.json) == ["torsion"]
    assert "Bending is left out" in run.err
    assert batten_cli("verify", DATA / "beams" / "coupled.toml").status == 2


@pytest.mark.parametrize("suffix", [":free_free", ""])
def test_a_file_may_print_and_import_its_neighbours(batten_cli, tmp_path, suffix):
    (tmp_path / "free_free_data.py").write_text("SCALE = 4.2 * (21.7 / 920e3) ** 0.25")
    (tmp_path / "mine.py").write_text(FREE_FREE)
    run = batten_cli("verify", FREE, "--equation", f"{tmp_path / 'mine.py'}{suffix}", "--json")
    assert run.status == 0
    assert list(run.json) == ["bending"]


@pytest.mark.parametrize(
    ("source", "name", "message"),
    [
        (None, "f", "cannot read the file"),
        ("def f(:", "f", "not valid Python"),
        ("\nimport no_such_module", "f", "line 2 raised ModuleNotFoundError"),
        ("raise SystemExit(0)", "f", "line 1 raised SystemExit"),
        ("def equation(w): ...", "equaton", 'did you mean "equation"'),
        ("f = 3", "f", '"f" is not a function'),
        ("def f(w): ...\ndef g(w): ...", "", "name the function after a colon"),
        ("def f(w):\n    return undefined", "f", "raised NameError (name 'undefined' is not"),
        ("def f(w):\n    raise SystemExit(0)", "f", "in line 2"),
        ("def f(w): return float('nan')", "f", "f returned NaN"),
    ],
)
def test_a_bad_file_is_status_2(batten_cli, tmp_path, source, name, message):
    if source is not None:
        (tmp_path / "mine.py").write_text(source)
    run = batten_cli("verify", FREE, "--equation", f"{tmp_path / 'mine.py'}:{name}")
    assert (run.status, run.out) == (2, "")
    assert message in run.err


@pytest.mark.parametrize(
    ("text", "file", "name"),
    [
        (r"C:\work\mine.py:f", r"C:\work\mine.py", "f"),
        (r"C:\work\mine.py", r"C:\work\mine.py", ""),
        ("C:mine.py", "C:mine.py", ""),
        ("a:b/mine.py:частота", "a:b/mine.py", "частота"),
    ],
)
def test_a_drive_letter_is_part_of_the_path(text, file, name):
    assert split_reference(text) == (Path(file), name)


def test_a_written_equation_declares_its_family_and_phase(batten_cli, tmp_path):
    file = tmp_path / "equation.py"
    assert batten_cli("equation", FREE, "--phase", "beat-up", "-o", file).status == 0
    run = batten_cli("verify", FREE, "--equation", f"{file}:torsion", "--json")
    assert run.status == 0
    assert_allclose(run.json["torsion"]["roots_hz"][0], 40.2633697)
    assert batten_cli("verify", STEPPED, "--equation", f"{file}:bending").status == 1


def test_each_format_is_printed(batten_cli):
    assert "balance of shear at 4.2 m" in batten_cli("equation", FREE).out
    assert r"\begin{align*}" in batten_cli("equation", FREE, "--format", "latex").out
    data = batten_cli("equation", FREE, "--family", "torsion", "--json").json
    assert data["torsion"]["closed_form"] == "sin(l_1*q_1)"


def test_a_case_file_is_never_overwritten(batten_cli, tmp_path):
    case = tmp_path / "case.toml"
    case.write_text(FREE.read_text())
    assert batten_cli("equation", case, "--format", "python", "-o", case).status == 2
    assert case.read_text() == FREE.read_text()
