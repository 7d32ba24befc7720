"""``batten design``, and the `[design]` table that it reads."""

import pytest

import batten
from batten import RIGID, Blade, InputError
from batten.layouts import DesignBrief
from batten.layouts._study import series as _series
from tests.paths import CASES

WIDE = CASES / "wide-loom.toml"


@pytest.fixture
def case_with(tmp_path):
    def write(table):
        path = tmp_path / "case.toml"
        path.write_text(f"{WIDE.read_text()}\n[design]\n{table}\n", encoding="utf-8")
        return path

    return write


def test_json_holds_the_layouts(batten_cli):
    run = batten_cli("design", WIDE, "--blades", "2,4", "--family", "bending", "--json")
    assert (run.status, run.err) == (0, "2 blades: 42.498 Hz\n4 blades: 130.36 Hz\n")
    two, four = run.json["layouts"]
    assert (two["blades"], four["blades"]) == (2, 4)
    assert two["positions_m"] == pytest.approx([0.9368, 3.2632], abs=1e-4)
    assert four["fundamental_hz"] == pytest.approx(130.3583)
    assert run.json["chosen"]["confirmed"]


def test_the_example_is_met_and_its_written_case_keeps_the_brief(batten_cli, tmp_path):
    output = tmp_path / "chosen.toml"
    run = batten_cli("design", CASES / "blade-study.toml", "--blades", "5-6", "-o", output)
    assert run.status == 0
    assert "Use 5 blades" in run.out
    again = batten_cli("design", output, "--blades", "present", "--sensitivity", "--json")
    assert again.status == 0
    assert again.json["notes"] == []
    assert again.json["chosen"]["blades"] == 5
    assert again.json["sensitivity"]["bending"]["worst_hz"] == again.json["chosen"]["worst_hz"]


def test_a_written_case_whose_first_blade_is_another_places_the_same_blade_again():
    stepped = batten.load(CASES / "stepped-sley.toml")
    reordered = batten.Sley(stepped.segments, stepped.blades[::-1])
    first = batten.design(reordered, 2, fixed=[0.0]).chosen
    assert batten.design(first.case).chosen.fundamental_hz == pytest.approx(first.fundamental_hz)


def test_a_requirement_that_cannot_be_met_gives_status_1_and_the_best(batten_cli):
    run = batten_cli("design", WIDE, "--blades", "2-3", "--min-frequency", "500", "--json")
    assert run.status == 1
    assert run.json["recommended_blades"] is None
    assert run.json["chosen"]["fundamental_hz"] == pytest.approx(102.653033)
    assert "below the required 500 Hz" in run.json["verdict"][0]


def test_ctrl_c_shows_what_was_finished_and_writes_nothing(batten_cli, monkeypatch, tmp_path):
    solve = _series.solve

    def interrupted(problem, *rest):
        if problem.name == "3 blades":
            raise KeyboardInterrupt
        return solve(problem, *rest)

    monkeypatch.setattr(_series, "solve", interrupted)
    run = batten_cli("design", WIDE, "--json", "-o", tmp_path / "out.toml")
    assert run.status == 130
    assert [layout["blades"] for layout in run.json["layouts"]] == [2]
    assert not list(tmp_path.iterdir())
    run = batten_cli("design", WIDE, "--blades", "3")
    assert (run.status, run.out, run.err) == (130, "", "Interrupted.\n")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--blades", "7-2"], "write 2-7"),
        (["--blades", "0"], "from 1 to 40"),
        (["--blades", "2-999999999"], "from 1 to 40"),
        (["--blades", "many"], "not a number of blades"),
        (["--family", "bend"], 'did you mean "bending"'),
        (["--min-frequency", "nan"], "--min-frequency"),
        (["-o", WIDE], "the case itself"),
        (["-o", CASES / "absent" / "out.toml"], "folder that exists"),
    ],
)
def test_bad_options_give_status_2(batten_cli, options, message):
    run = batten_cli("design", WIDE, *options)
    assert (run.status, run.out) == (2, "")
    assert message in run.err


def test_the_table_reads_with_units_and_saves_equal(case_with, tmp_path):
    case = batten.load(
        case_with("""
            blades = "2-3, 6"
            blade = { stiffness = "rigid", mass = "500 g" }
            keep_out = ["1 m", "120 cm"]
            fixed = "300 mm"
            holes = { first = 0, pitch = "100 mm", last = 0.35 }
            harmonics = 4
            picks_per_minute = [200, "5 Hz"]
            margin = "15 %"
        """)
    )
    assert case.design == DesignBrief(
        blades=[2, 3, 6],
        blade=Blade(0, stiffness=RIGID, mass=0.5),
        keep_out=[(1, 1.2)],
        fixed=[0.3],
        holes=[0, 0.1, 0.2, 0.3],
        harmonics=4,
        picks_per_minute=(200, 300),
        margin=0.15,
    )
    batten.save(case, tmp_path / "saved.toml")
    assert batten.load(tmp_path / "saved.toml") == case


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("min_spacng = 1", 'did you mean "min_spacing"'),
        ("keep_out = [[2, 1]]", "keep_out: .* not a zone"),
        ("harmonics = 3\nmargin = 15", "margin: .*0.15 for 15 %"),
        ("margin = 0.2", "harmonics: missing"),
        ("harmonics = 3\npicks_per_minute = [400, 300]", "lowest, highest"),
        ("holes = []", "holes: the list is empty"),
        ("holes = { first = 0, pitch = 0, last = 1 }", "holes, pitch: 0 is not positive"),
        ("holes = { first = 0, pitch = 1e-9, last = 1 }", "check the unit of its pitch"),
        ("blades = 2.5", "blades: 2.5 is not a whole number"),
        ("blade = { mass = -1 }", "blade, mass: -1 is negative"),
    ],
)
def test_a_bad_table_names_its_key(case_with, table, message):
    with pytest.raises(InputError, match=rf"case.toml: \[design\], .*{message}"):
        batten.load(case_with(table))
