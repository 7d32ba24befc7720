"""Drives that are easy to misread. tests/data/drives/README.md gives the values' sources."""

import math
import shutil
from dataclasses import replace

import pytest

import batten
from batten import BattenWarning, Fell, InputError
from batten._response.drive.table import fit_table
from tests.paths import DATA

DRIVES = DATA / "drives"


@pytest.fixture
def air_jet(tmp_path):
    """The air-jet loom on another table of its cam, with further keys for `[drive]`."""

    def write(table, keys=""):
        shutil.copy(DRIVES / f"{table}.csv", tmp_path)
        text = (DRIVES / "cam-2-decimals.toml").read_text().replace("cam-2-decimals", table)
        (path := tmp_path / "case.toml").write_text(text + keys)
        return path

    return write


def on_axis(path):
    with pytest.warns(BattenWarning) as caught:
        result = batten.response(replace(batten.load(path), fell=Fell(0.0)))
    assert tuple(str(warning.message) for warning in caught) == result.doubts
    return result, [doubt for doubt in result.doubts if "beam's axis" not in doubt]


def test_a_dwell_given_by_its_two_ends():
    result = batten.response(batten.load(DRIVES / "dwell-two-rows.toml"))
    least, greatest = result.beat_up_deviation_range
    assert least < 361.8e-6 < greatest < 1.05 * least
    figures = result.beat_up_deviation, result.peak_deviation, *result.peak_blade_force
    assert figures == pytest.approx([361.8e-6, 1338e-6, 23e3, 23e3], rel=3e-3)


@pytest.mark.parametrize(("name", "force"), [("mixed-blanks", 229.0), ("cam-segments", 620.76)])
def test_blade_forces(name, force):
    result = batten.response(batten.load(DRIVES / f"{name}.toml"))
    assert result.peak_blade_force == pytest.approx([force, force], abs=0.05)


def test_three_decimals_fix_the_answer_and_two_do_not(air_jet):
    fine, doubts = on_axis(air_jet("cam-3-decimals"))
    assert not doubts
    assert (fine.beat_up_deviation, fine.peak_deviation) == pytest.approx((117e-6, 432e-6), 5e-3)
    rough, (doubt,) = on_axis(air_jet("cam-2-decimals"))
    assert "does not determine the deviation" in doubt
    assert rough.beat_up_deviation_range[0] < 117e-6 < rough.beat_up_deviation_range[1]


def test_a_cam_measured_from_beat_up(air_jet):
    _, (doubt,) = on_axis(air_jet("cam-from-front"))
    assert "falls in a dwell" in doubt
    assert "add reverse = true" in doubt
    result, doubts = on_axis(air_jet("cam-from-front", "reverse = true"))
    assert (result.beat_up_deviation, doubts) == (pytest.approx(117e-6, 5e-3), [])


def test_a_sword_that_turns_the_other_way():
    sley = batten.load(DRIVES / "reversed-drive.toml")
    with pytest.warns(BattenWarning, match="add reverse = true"):
        batten.response(sley)
    result = batten.response(replace(sley, drive=replace(sley.drive, reverse=True)))
    assert math.degrees(result.beat_up_angle) == pytest.approx(355.2, abs=0.05)


@pytest.mark.parametrize(
    ("table", "keys"),
    [
        ("cam-numbered-rows", ""),
        ("cam-numbered-rows", "columns = [2, '3']"),
        ("cam-four-columns", "columns = [1, 4]"),
        ("cam-four-columns", "columns = ['cam angle', 'Sley angle (deg)']"),
    ],
)
def test_the_same_cam_among_other_columns(air_jet, table, keys):
    assert batten.load(air_jet(table, keys)) == batten.load(air_jet("cam-3-decimals"))


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ("", r'"Sley angle", add columns = \[1, 4\]'),
        ("columns = [0, 3]", "no column 0; give 1 to 4"),
        ("columns = [1, 5]", "no column 5; give 1 to 4"),
        ("columns = [4, 4]", "both are one column"),
        ("columns = 4", "give the angle's column and the motion's"),
        ("columns = [1, 'sley angel']", 'did you mean "Sley angle"'),
    ],
)
def test_wrong_columns(air_jet, keys, message):
    with pytest.raises(InputError, match=message):
        batten.load(air_jet("cam-four-columns", keys))


def test_a_total_under_numbered_rows_is_named(air_jet):
    path = air_jet("cam-numbered-rows")
    with path.with_name("cam-numbered-rows.csv").open("a") as table:
        table.write("Total,,1680\n")
    with pytest.raises(InputError, match="line 363"):
        batten.load(path)


def test_a_guess_between_two_columns_is_told(air_jet):
    path = air_jet("cam-four-columns")
    path.write_text(path.read_text().replace('radius = "130 mm"', ""))
    with pytest.warns(BattenWarning, match='"Main cam radius" is taken as the motion'):
        batten.load(path)


def test_a_saved_table_keeps_its_range(air_jet, tmp_path):
    sley = batten.load(air_jet("cam-3-decimals"))
    batten.save(sley, tmp_path / "saved.toml")
    before = batten.response(sley).beat_up_deviation_range
    fit_table.cache_clear()
    assert batten.response(batten.load(tmp_path / "saved.toml")).beat_up_deviation_range == before


@pytest.mark.parametrize("options", [(), ("--between", "0,1")])
@pytest.mark.parametrize(
    ("case", "read"), [("mixed-blanks", "mixed-blanks.csv"), ("reversed-drive", "six-bar.toml")]
)
def test_the_curve_replaces_no_file_that_the_case_reads(batten_cli, tmp_path, case, read, options):
    shutil.copytree(DRIVES, folder := tmp_path / "cases")
    run = batten_cli("response", folder / f"{case}.toml", "--csv", folder / read, *options)
    assert (run.status, "uses that file" in " ".join(run.err.split())) == (2, True)
    assert (folder / read).read_bytes() == (DRIVES / read).read_bytes()


def test_the_command_gives_the_range(batten_cli):
    case = DRIVES / "dwell-two-rows.toml"
    least, greatest = batten_cli("response", case, "--json").json["beat_up_deviation_range"]
    assert least < 361.8e-6 < greatest
    assert f"{greatest * 1e6:.2f}" in batten_cli("response", case, "--method", "exact").out
