"""The `[uncertain]` table, as it is read, refused and written."""

import pytest

import batten
from batten import BattenWarning, InputError
from tests.paths import CASES

DRAWN = (CASES / "air-jet-sley.toml").read_text("utf-8")
TABLE = """
[uncertain]
"rocking_shaft.drive_stiffness" = { from = "900 kN*m/rad", to = "rigid" }  # A guess.
damping.ratio = "25 %"
"drive.cam.curve" = ["4-5-6-7", "cycloidal"]
"""


@pytest.fixture
def written(tmp_path):
    def write(table):
        (path := tmp_path / "sley.toml").write_text(DRAWN + table, "utf-8")
        return path

    return write


@pytest.mark.parametrize(
    ("path", "given", "cause"),
    [
        ("damping.ratio", '{ from = "3 %", to = "1 %" }', "runs backwards"),
        ("damping.ratio", '{ from = "1 %" }', "both ends"),
        ("damping.ratio", "0.3", "is no range"),
        ("damping.ratio", '"-30 %"', "minus sign"),
        ("damping.ratio", "[]", "from 1 to"),
        ("damping.ration", '"30 %"', "did you mean damping.ratio"),
        ("damping", '"30 %"', "this is a table"),
        ("fell.stiffness", '{ from = "1 kg", to = "2 kg" }', "kg"),
        ("fell.stiffness", '"3 mm"', "mm"),
        ("fell.end", '{ from = "1 m", to = "3 m" }', "impossible"),
        ("segment.section.wall", '{ from = "3 mm", to = "30 mm" }', "impossible"),
        ("blade.1.position", '"890 mm"', "impossible"),
        ("rocking_shaft.bearing_stiffness", '"150 %"', "impossible"),
        ("drive.cam.curve", '["cycloidal", "wavy"]', "impossible"),
        ("design.max_deviation", '"10 %"', "no figure of the sley"),
    ],
)
def test_a_wrong_range_is_refused_with_its_path(written, path, given, cause):
    with pytest.raises(InputError, match=cause) as refusal:
        batten.load(written(f'\n[uncertain]\n"{path}" = {given}\n'))
    assert f"[uncertain], {path}" in str(refusal.value)


def test_two_ranges_that_are_impossible_together_are_refused(written):
    table = "\n[uncertain]\nfell = { start = { from = 0.1, to = 1.5 }, end = [1, 2.25] }\n"
    with pytest.raises(InputError, match=r"uncertain, fell.start.*with fell.end at"):
        batten.design(batten.load(written(table)))


def test_a_range_that_leaves_out_the_cases_own_value_is_warned_of(written):
    with pytest.warns(BattenWarning, match="own 2 % is not within"):
        batten.load(written('\n[uncertain]\n"damping.ratio" = { from = 0.03, to = 0.04 }\n'))


def test_ranges_are_saved_and_set(written, tmp_path):
    sley = batten.load(written(TABLE))
    batten.save(sley, tmp_path / "saved.toml")
    assert batten.load(tmp_path / "saved.toml") == sley
    other = batten.changed(
        sley, {"uncertain.damping.ratio": None, "uncertain.fell.stiffness": "9 %"}
    )
    assert list(other.uncertain) == [
        "rocking_shaft.drive_stiffness",
        "drive.cam.curve",
        "fell.stiffness",
    ]


def test_the_written_case_keeps_its_ranges(batten_cli, tmp_path):
    (path := tmp_path / "sley.toml").write_text(
        (CASES / "wide-loom.toml").read_text("utf-8")
        + '\n[uncertain]\nblade.mass = "5 %" # Weighed.\n',
        "utf-8",
    )
    setting = "--set=uncertain.blade.stiffness=20 %"
    run = batten_cli(
        "design", path, "--blades=4", "--min-frequency=100", setting, "-o", tmp_path / "b.toml"
    )
    assert run.status == 0
    assert 'blade.mass = "5 %" # Weighed.' in (tmp_path / "b.toml").read_text("utf-8")
    assert dict(batten.load(tmp_path / "b.toml").uncertain) == {
        "blade.mass": "5 %",
        "blade.stiffness": "20 %",
    }
