"""``batten design -o``: the user's own file, with other blades."""

import shutil

import numpy as np
import pytest

import batten
from tests.paths import DATA

pytestmark = pytest.mark.filterwarnings("ignore:.*vertical")

HEAD = """\
# Loom 7, from drawing 41-B.
title = "Illustrative"

[[segment]]   # the beam
length = "3.4 m"
section = { shape = "box", front_to_back = "90 mm", height = "120 mm", wall = "5 mm" }
material = "steel"
"""
BLADES = """
# Beside the drive.
[[Blade]]
Position = "30 cm"   # from the left end
stiffness = "30 kN/mm"

[[mass]]
position = "100 mm"
mass = "9 kg"

[[Blade]]
position = 1.5
stiffness = "30 kN/mm"   # measured

[[Blade]]
position = "120 in"
stiffness = "30 kN/mm"
"""
TAIL = """
# What it must achieve.
[design]
family = "bending"
keep_out = [
    ["1.6 m", "1.8 m"],
]
"""


@pytest.fixture
def written(batten_cli, tmp_path):
    def write(text, *options, newline="\n"):
        case, output = tmp_path / "case.toml", tmp_path / "out.toml"
        case.write_text(text, encoding="utf-8", newline=newline)
        run = batten_cli("design", case, "-o", output, "--json", *options)
        assert run.status == 0
        assert "anew" not in run.err
        positions = sorted(blade.position for blade in batten.load(output).blades)
        assert positions == pytest.approx(run.json["chosen"]["positions_m"], abs=3e-4)
        assert np.multiply(positions, 1e4) == pytest.approx(np.round(np.multiply(positions, 1e4)))
        return output.read_bytes().decode()

    return write


def test_only_the_positions_change_and_each_keeps_its_unit(written):
    before = HEAD + BLADES + TAIL
    after = written(before, "--blades", "3", newline="\r\n")
    pairs = zip(before.split("\n"), after.split("\r\n"), strict=True)
    first, second, third = (new for old, new in pairs if old != new)
    assert first.endswith(' cm"   # from the left end')
    assert 1 < float(second.removeprefix("position = ")) < 2.4
    assert third.endswith(' mm"')


@pytest.mark.parametrize("count", [2, 5])
def test_every_comment_stays_when_blades_come_or_go(written, count):
    after = written(HEAD + BLADES + TAIL, "--blades", str(count))
    assert after.startswith(HEAD)
    assert after.endswith(TAIL)
    assert after.count('"30 kN/mm"') == count
    assert after.count("#") == (HEAD + BLADES + TAIL).count("#")


def test_blades_in_a_list_and_undriven_ones(written):
    blade = '{ position = "%s m", stiffness = "30 kN/mm", slope_stiffness = "9 kN*m/rad" }'
    after = written(
        f"blade = [{blade % 1}, {blade % 3}]\n{HEAD}{TAIL}", "--blades", "3", "--driven", "2"
    )
    assert (after.count("kN/mm"), after.count("kN*m/rad")) == (2, 3)


def test_the_briefs_own_blade_and_the_lightest_sizes_are_written_as_they_were_given(written):
    brief = """min_frequency = "40 Hz"
sections = [{ shape = "box", front_to_back = "9 cm", height = "10 cm", wall = "3 mm" }]
blade_sizes = [{ mass = "800 g" }]

[design.blade]
stiffness = “25 kN/mm”
mass = "2 kg"
"""
    sley, _ = written(HEAD + TAIL + brief, "--blades", "2").split("[design]")
    assert '"10 cm"' in sley
    assert (sley.count('"800 g"'), sley.count('"25 kN/mm"')) == (2, 2)


def test_rounded_positions_still_keep_a_margin_that_had_nothing_to_spare(
    written, batten_cli, tmp_path
):
    written(
        HEAD
        + BLADES
        + TAIL
        + "harmonics = 5\npicks_per_minute = 700\nmargin = 0.08\nranges = false\n",
        "--blades",
        "2",
    )
    assert batten.design(batten.load(tmp_path / "out.toml"), "present").chosen.margin < 0.0802
    assert batten_cli("design", tmp_path / "out.toml", "--blades", "present").status == 0


def test_named_files_are_found_from_the_new_folder_and_never_overwritten(batten_cli, tmp_path):
    table, case = tmp_path / "cam.csv", tmp_path / "case.toml"
    shutil.copy(DATA / "drives" / "cam-3-decimals.csv", table)
    drive = '[drive]\npicks_per_minute = 500\ntable = "cam.csv"  # measured\nradius = "130 mm"\n'
    case.write_text(HEAD + BLADES + drive + TAIL)
    (tmp_path / "new").mkdir()
    assert (
        batten_cli("design", case, "--blades", "2", "-o", tmp_path / "new" / "b.toml").status == 0
    )
    assert 'table = "../cam.csv"  # measured' in (tmp_path / "new" / "b.toml").read_text()
    run = batten_cli("design", case, "-o", tmp_path / "new" / ".." / "cam.csv")
    assert run.status == 2
    assert table.read_bytes() == (DATA / "drives" / "cam-3-decimals.csv").read_bytes()
