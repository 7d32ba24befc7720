"""``batten linkage``, its case files and the files that it saves."""

import csv
import json
import math
import re
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from PIL import Image

import batten
from batten.errors import BattenWarning
from tests.paths import CASES, DATA

SINKER, TRAVERSE = CASES / "sinker.toml", CASES / "traverse.toml"


@pytest.fixture
def edited(tmp_path):
    """A copy of a case with the last occurrence of some text replaced."""

    def write(case, old, new, encoding="utf-8"):
        before, found, after = case.read_text(encoding="utf-8").rpartition(old)
        assert found
        (tmp_path / "case.toml").write_text(before + new + after, encoding=encoding)
        return tmp_path / "case.toml"

    return write


def test_json_is_in_si_at_even_steps(batten_cli):
    data = batten_cli("linkage", SINKER, "--steps", 12, "--phases", "0,0,0", "--json").json
    rows = np.array(json.loads((DATA / "linkages" / "sinker.json").read_text())["rows"])
    assert data["shaft_deg"] == rows[:, 0].tolist()
    assert data["shaft_speed"] == 1
    for column, key in enumerate(("value", "velocity", "acceleration"), 1):
        assert data["outputs"]["S"][key] == pytest.approx(rows[:, column] / 1e3, abs=1e-11)
    assert data["points"]["P2"]["value"][3] == pytest.approx([0, 0.025])


@pytest.mark.parametrize("phases", ["-90,0,22.5", "-90; 0; 22,5", "-90°, 0, 22.5 deg"])
def test_phases_are_in_degrees(batten_cli, phases):
    data = batten_cli("linkage", SINKER, "--steps", 1, "--phases", phases, "--json").json
    assert data["phases_deg"] == [-90, 0, 22.5]
    assert data["points"]["P2"]["value"][0] == pytest.approx([0, -0.025])


def test_tables_show_groups_peaks_and_printed_figures(batten_cli):
    run = batten_cli("linkage", TRAVERSE)
    assert run.status == 0
    for text in ("RPP dyad (kind 5)", "Mobility 1", "152.934", "-34.469", "-34.46035825", "Bobbin"):
        assert text in run.out
    assert "2.883491547" in batten_cli("linkage", TRAVERSE, "--at", 30).out


def test_lock_exits_with_one_and_its_range_can_be_asked_for(batten_cli, edited):
    case = edited(SINKER, '"left"', '"right"')
    run = batten_cli("linkage", case, "--json")
    assert (run.status, run.out) == (1, "")
    assert "161.7" in run.err
    ends = re.search(r"rock from (\S+)° to (\S+)°", run.err).groups()
    data = batten_cli("linkage", case, "--between", ",".join(ends), "--steps", 5, "--json").json
    assert data["shaft_deg"][::4] == pytest.approx(list(map(float, ends)))
    assert data["cycle"]["margins"][0]["least"]["value"] < 0.01


def test_assemblies_are_listed_and_chosen(batten_cli):
    groups = batten_cli("linkage", SINKER, "--assemblies", "--json").json["groups"]
    listed = groups[1]["assemblies"][1]
    numbers = ",".join(map(str, listed["numbers"]))
    data = batten_cli("linkage", SINKER, "--assembly", numbers, "--at", 0, "--json").json
    assert data["points"]["P16"]["value"][0] == pytest.approx(listed["points"]["P16"])


def test_fit_reads_a_spreadsheets_csv(batten_cli, tmp_path):
    law = tmp_path / "law.csv"
    text = (CASES / "sinker-law.csv").read_text().replace(",", ";").replace(".", ",")
    law.write_text(text.replace("[mm]", "[мм]"), encoding="cp1251")
    data = batten_cli("linkage", SINKER, "--fit", law, "--plot", tmp_path / "f.svg", "--json").json
    assert data["phases_deg"] == pytest.approx([40, 110, 250], abs=0.01)
    assert data["fit"]["max_error"] < 1e-7
    assert (tmp_path / "f.svg").exists()


def test_csv_files_hold_every_digit(batten_cli, tmp_path):
    steps, tables = tmp_path / "steps.csv", tmp_path / "tables.csv"
    batten_cli("linkage", TRAVERSE, "--steps", 12, "--csv", steps, "--tables", tables)
    rows = list(csv.DictReader(steps.read_text().splitlines()))
    assert (len(rows), rows[1]["shaft [deg]"]) == (12, "30.0")
    assert float(rows[1]["B y [m]"]) == pytest.approx(0.03, abs=1e-16)
    assert float(rows[1]["rod angle acceleration [rad/s^2]"]) == pytest.approx(901.2799598)
    lines = csv.reader(tables.read_text(encoding="utf-8-sig").splitlines())
    stroke = next(float(row[2]) for row in lines if row[:2] == ["eye_C", "stroke"])
    assert stroke == pytest.approx(math.sqrt(210**2 - 80**2) - math.sqrt(90**2 - 80**2), rel=1e-13)


def test_pictures_are_saved(batten_cli, tmp_path):
    files = {"--draw": "a.png", "--plot": "b.png", "--bobbin": "c.png", "--animate": "d.gif"}
    options = [word for flag, name in files.items() for word in (flag, tmp_path / name)]
    assert batten_cli("linkage", TRAVERSE, "--steps", 2, *options).status == 0
    for name in files.values():
        with Image.open(tmp_path / name) as picture:
            assert picture.width > 500
            assert picture.n_frames == (72 if name == "d.gif" else 1)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--steps", 10**9], "from 1 to 1,000,000"),
        (["--steps", 10**9, "--between", "0,10"], "to 1,000,000"),
        (["--phases", "0,0"], "2 given for 3 cranks"),
        (["--phases", "a,b,c"], "--phases"),
        (["--between", "10"], "give 2"),
        (["--between", "0,10", "--at", "5"], "do not go together"),
        (["--assemblies", "--csv", "a.csv"], "do not go together"),
        (["--assembly", "x"], "not a list of numbers"),
        (["--assembly", "1"], "group 2 (P13-P14, holder) cannot be assembled"),
        (["--output", "S"], "add --fit"),
        (["--draw", "a.doc"], "no picture"),
        (["--animate", "a.mp4"], "GIF"),
        (["--bobbin", "a.png"], "no bobbin"),
        (["--csv", SINKER], "this is the case itself"),
    ],
)
def test_bad_options_exit_with_two(batten_cli, options, message):
    run = batten_cli("linkage", SINKER, *options)
    assert (run.status, run.out) == (2, "")
    assert message in run.err


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('length = "50 mm"', 'length = "50 kg"', "[[link]] 2, length"),
        ('length = "50 mm"', 'lenght = "50 mm"', 'did you mean "length"'),
        ('"20 g"', '"0.2 N"', "[[output]] 2, mass"),
        ('"0.9008 m/s"', '"0.9008 rad/s"', "[[output]] 5, reference, velocity"),
        ('guide = "carrier"', 'guide = "carier"', "[[slider]] 3, guide"),
        ('["80 mm", "0 mm"]', '["80 mm"]', "[[slider]] 1, through: two lengths"),
        ('["0 mm", "0 mm"]', "[0, 0, 0]", "[points], A: two lengths"),
        ("along =", "distance =", "[[crank]] 1, places, M"),
    ],
)
def test_faults_in_a_case_name_their_key(batten_cli, edited, old, new, message):
    run = batten_cli("linkage", edited(TRAVERSE, old, new))
    assert run.status == 2
    assert message in run.err


def test_case_in_other_units_letter_case_and_encoding_is_the_same(edited):
    old, new = '[[link]]\nname = "rod"\npoints', '[[Link]]\nName = "rod"\nPOINTS'
    case = edited(edited(TRAVERSE, '"150 mm"', '"0,15 м"'), old, new, "utf-16")
    assert batten.load(case) == batten.load(TRAVERSE)


def test_degrees_without_their_unit_get_a_warning(edited):
    with pytest.warns(BattenWarning, match='for degrees write "60 deg"'):
        batten.load(edited(TRAVERSE, '"60 deg"', "60"))


ODD = "0", "-1", "1e30", "1e-30", "nan", '""', '"A"', '"ground"', "[]", "[0, 0]", '["A", "A"]', "{}"


@settings(
    max_examples=50,
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=[HealthCheck.function_scoped_fixture],
)
@given(st.sampled_from([SINKER, TRAVERSE]), st.data())
def test_no_case_file_produces_a_traceback(batten_cli, tmp_path, case, data):
    text = case.read_text(encoding="utf-8")
    value = data.draw(st.sampled_from(list(re.finditer(r'"[^"\n]*"|(?<== )[^{\n]+$', text, re.M))))
    odd = text[: value.start()] + data.draw(st.sampled_from(ODD)) + text[value.end() :]
    (tmp_path / "odd.toml").write_text(odd, encoding="utf-8")
    run = batten_cli("linkage", tmp_path / "odd.toml", "--at", "0,20", "--json")
    assert "Error: " in run.err if run.status else run.json["shaft_deg"] == [0, 20]


def test_describing_a_linkage_loads_no_solver():
    code = "import sys, batten; batten.Linkage; sys.exit('numba' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
