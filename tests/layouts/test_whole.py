"""Bearings, drives, sizes and choices that are designed with the blades."""

import math
import re
import shlex
from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest

import batten
from batten import sections
from batten._modal.joints import welded
from batten.layouts._objective.scaled_joints import ScaledJoints
from batten.layouts._objective.substructures import Freed, SurrogateContext
from batten.layouts._objective.surrogate import SurrogateEvaluator
from batten.layouts._problem.task import task_of
from tests.paths import CASES, ROOT

FILE = ROOT / "tests" / "data" / "designs" / "bearings.toml"
PLACES = [0.35, 1.2, 2.05]
LENGTH, MODULUS, DENSITY = 2.0, 200e9, 8000.0


def between(low, high, **step):
    return {"from": low, "to": high, **step}


@pytest.fixture(scope="module")
def case():
    return batten.load(FILE)


@pytest.fixture(scope="module")
def study(case):
    return batten.design(case)


def first_hz(sley):
    """By finite elements, lengthwise sway apart."""
    modes = batten.modes(sley, 3, method="fem")
    return next(
        hz for hz, way in zip(modes.hz, modes.direction, strict=True) if way != "lengthwise"
    )


def check_clearances(sley):
    shaft = sley.rocking_shaft
    clear = shaft.section.diameter / 2
    for blade in sley.blades:
        gaps = np.abs(np.subtract([*shaft.bearings, *shaft.drives], blade.position))
        assert gaps.min() >= clear + blade.thickness / 2 - 1e-9
    assert all(b - a >= 2 * clear for a, b in combinations(shaft.bearings, 2))
    assert np.abs(np.subtract.outer(shaft.bearings, shaft.drives)).min() >= clear


def test_bearings_and_a_cam_box_are_placed_with_the_blades(case, study):
    # Differential evolution on this sley reaches 135 Hz, and 88 Hz with the blades alone.
    chosen = study.chosen
    assert first_hz(chosen.case) == pytest.approx(135, rel=0.01)
    assert chosen.moving_mass == pytest.approx(study.present.moving_mass)
    check_clearances(chosen.case)
    for path, given in case.design.vary.items():
        low, high = (float(given[end].split()[0]) / 1e3 for end in ("from", "to"))
        assert low <= chosen.values[path] <= high
    assert batten.changed(case, chosen.values).rocking_shaft == chosen.case.rocking_shaft


def test_the_shafts_mass_is_given_apart(study):
    tube = math.pi * (0.045**2 - 0.035**2) * 2.4 * sections.STEEL.density
    assert study.to_dict()["chosen"]["shaft_mass_kg"] == pytest.approx(tube, rel=1e-3)


def test_the_picture_and_the_verdict_show_every_change(study):
    upper, lower = batten.plot.layout_comparison(study)
    shaft = study.chosen.case.rocking_shaft
    assert {"800", "1600"} <= {text.get_text() for text in upper.texts}
    marks = {text.get_text() for text in lower.texts}
    assert {f"{1e3 * x:.0f}" for x in (*shaft.bearings, *shaft.drives)} <= marks
    assert "rocking_shaft.drives.1 from 0 mm to " in " ".join(study.verdict)


def test_a_symmetric_sley_mirrors_its_bearings_and_drives_too(case):
    with pytest.warns(batten.BattenWarning, match="Left out, 3 blades"):  # One meets the drive.
        sley = batten.design(case, "3-4", symmetric=True).chosen.case
    shaft = sley.rocking_shaft
    for places in ([blade.position for blade in sley.blades], shaft.bearings, shaft.drives):
        assert np.add(places, places[::-1]) == pytest.approx(2.4, abs=1e-9)
    check_clearances(sley)


def test_steps_and_lists_give_the_best_of_all_their_sleys(case):
    vary = {
        "rocking_shaft.drives.1": between(0.5, 1.5, step=0.5),
        "rocking_shaft.section.wall": ["8 mm", "14 mm"],
        "blade.material": ["steel", "aluminium"],
    }
    every = [
        dict(zip(vary, (x, wall, metal), strict=True))
        for x in (0.5, 1.0, 1.5)
        for wall in (0.008, 0.014)
        for metal in ("steel", "aluminium")
    ]
    best = max(every, key=lambda values: batten.modes(batten.changed(case, values), 1).hz[0])
    assert batten.design(case, vary=vary, fixed=PLACES, lengthwise=True).chosen.values == best


def test_the_fewest_bearings_that_pass_are_recommended(case):
    vary = {"rocking_shaft.drives": between(0, 2.4)}
    study = batten.design(case, vary=vary, bearings="2-3", min_frequency=120, ranges=False)
    chosen, two = sorted(study.options, key=lambda layout: not layout.meets)
    assert chosen is study.recommended
    assert len(chosen.values["rocking_shaft.bearings"]) == 3
    assert first_hz(chosen.case) > 120 > first_hz(two.case)
    check_clearances(chosen.case)


def bar():
    """On pins at its ends, so that f = π d √(E / 12 ρ) / 2 L²."""
    metal = sections.Material(youngs_modulus=MODULUS, shear_modulus=80e9, density=DENSITY)
    beam = sections.segment(LENGTH, sections.Rectangle(front_to_back=0.08, height=0.13), metal)
    pins = [batten.Blade(x, stiffness=batten.RIGID, twist_stiffness=1e9) for x in (0, LENGTH)]
    brief = batten.DesignBrief(blades=2, fixed=[0, LENGTH], family="bending", min_frequency=30)
    return batten.Sley([beam], pins, design=brief)


def least_depth(modulus=MODULUS):
    return 30 * 2 * LENGTH**2 / (math.pi * math.sqrt(modulus / (12 * DENSITY)))


DEPTH = "segment.section.front_to_back"


def test_the_lightest_bar_just_reaches_the_frequency():
    study = batten.design(bar(), vary={DEPTH: between(0.02, 0.12)})
    assert 1 <= study.recommended.values[DEPTH] / least_depth() < 1.005
    assert not study.chosen.holds
    assert "defaults = true" in study.on_holding


def test_a_step_takes_the_next_size_up():
    study = batten.design(bar(), vary={DEPTH: between("20 mm", "120 mm", step="5 mm")})
    assert study.recommended.values[DEPTH] == pytest.approx(math.ceil(least_depth() / 5e-3) * 5e-3)


def test_with_ranges_it_is_sized_for_their_worst():
    case = replace(bar(), uncertain={"segment.material.youngs_modulus": "20 %"})
    study = batten.design(case, vary={DEPTH: between(0.02, 0.12)})
    assert 1 <= study.recommended.values[DEPTH] / least_depth(0.8 * MODULUS) < 1.01
    assert study.chosen.holds


def test_a_range_that_is_too_narrow_is_named():
    study = batten.design(bar(), vary={DEPTH: between(0.02, 0.9 * least_depth())})
    assert not study.meets
    assert f"A wider range may give a better result for {DEPTH} (at its greatest)." in study.verdict


def test_the_highest_speed_puts_two_pins_at_the_nodes_of_the_free_beam():
    hz = 22.3733 / math.tau / LENGTH**2 * 0.08 * math.sqrt(MODULUS / (12 * DENSITY))
    top = 60 * hz / (10 * 1.1)
    brief = {"harmonics": 10, "picks_per_minute": 0.7 * top, "min_frequency": None, "fixed": ()}
    study = batten.design(bar(), aim="speed", **brief)
    assert study.chosen.top_speed == pytest.approx(top, rel=0.01)
    assert "the fastest sley found" in study.verdict[0]


def test_a_skewed_pick_is_forbidden_though_nobody_asked():
    """A mass over one of two springs tilts the beam. The lightest sley has none over the other."""
    places, rate, speed, stroke, limit = [0.45, 1.55], 4e6, 100, 0.2, 1e-5
    case = replace(
        bar(),
        blades=[batten.Blade(x, stiffness=rate, twist_stiffness=1e9) for x in places],
        masses=[batten.Mass(x, mass=3.0) for x in places],
        drive=batten.Drive(speed, [batten.Harmonic(1, stroke)], speed_range=(99, speed)),
        damping=batten.Damping(ratio=0.03),
        fell=batten.Fell(arm=0.01),
    )
    brief = {"fixed": places, "min_frequency": None, "max_deviation": limit, "ranges": False}
    study = batten.design(case, vary={"mass.2.mass": between(0.1, 3.0)}, **brief)
    skew_of_a_kg = stroke * (speed * math.tau / 60) ** 2 / rate * LENGTH / 1.1
    lightest = 3.0 - limit / skew_of_a_kg
    assert study.recommended.values["mass.2.mass"] == pytest.approx(lightest, rel=0.03)
    assert "also required a sley that keeps its skew" in study.verdict[1]


def test_all_that_is_chosen_is_written_into_the_users_file(batten_cli, tmp_path):
    text = FILE.read_text().partition("[design.vary]")[0]
    text = text.replace('thickness = "25 mm"', 'thickness = "25 mm"  # a plate')
    text = text.replace('drives = ["0 mm"]', 'drives = ["0 mm"]  # the cam box')
    text += """min_frequency = "100 Hz"
fixed = ["350 mm", "1200 mm", "2050 mm"]
ranges = false
[design.vary]
"rocking_shaft.drives.1" = ["0 mm", "1100 mm"]
"blade.thickness" = ["20 mm", "25 mm"]
"segment.section" = [{ shape = "box", front_to_back = "70 mm", height = "60 mm", wall = "4 mm" }]
"""
    (source := tmp_path / "sley.toml").write_text(text)
    chosen = batten_cli("design", source, "-o", out := tmp_path / "out.toml", "--json").json[
        "chosen"
    ]
    written = out.read_text()
    assert 'thickness = "20 mm"  # a plate' in written
    assert 'drives = ["1100 mm"]  # the cam box' in written
    assert batten.load(out).segments[0].section.wall == 0.004
    assert first_hz(batten.load(out)) == pytest.approx(chosen["fundamental_hz"], rel=1e-5)


@pytest.mark.parametrize(
    ("brief", "message"),
    [
        ({"vary": {"blade.thicknes": "10 %"}}, "did you mean blade.thickness"),
        ({"vary": {"blade.thickness": between(0.03, 0.02)}}, "runs backwards"),
        (
            {"vary": {"blade.thickness": between("1 kg", "2 kg")}},
            "vary, blade.thickness: .* a mass",
        ),
        ({"vary": {"blade.thickness": between(0.02, 0.03, step=0.5)}}, "the step must fit"),
        ({"vary": {"blade.thickness": 0.02}}, "is no range"),
        ({"vary": {"blade.5.thickness": "10 %"}}, "blade.1 to blade.3"),
        ({"vary": {"segment.section.wall": between(0.002, 0.05)}}, "at 50 mm the sley is imposs"),
        ({"vary": {"segment.length": "10 %"}}, "cannot be freed"),
        ({"vary": {"blade.material": ["steel", "cheese"]}}, "cheese"),
        ({"vary": {"rocking_shaft.drive_stiffness": between(1e6, "rigid")}}, "not rigid"),
        ({"vary": {"blade.thickness": "5 %", "blade.1.thickness": "5 %"}}, "frees this figure too"),
        ({"vary": {"rocking_shaft.drives.1": between(0.79, 0.81)}}, "clear of each other"),
        ({"vary": {"rocking_shaft.drives.1": between(0, 2400)}}, "a bare number is in metres"),
        ({"bearings": 3}, "give one range, to rocking_shaft.bearings"),
        ({"bearings": 1}, "from 2 to 12"),
        ({"aim": "inertia"}, "with no requirement any sley would do"),
        ({"aim": "speed", "min_frequency": 50}, "nothing limits the speed"),
    ],
)
def test_a_wrong_table_is_refused(case, brief, message):
    with pytest.raises(batten.InputError, match=message):
        batten.design(case, **brief)


def test_a_free_figure_has_no_range_of_guesses_but_about_its_choice(case):
    guessed = replace(case, uncertain={"rocking_shaft.drives.1": between(0, 0.01)})
    with pytest.raises(batten.InputError, match="the study chooses this figure"):
        batten.design(guessed)


def test_the_table_is_saved_whole(case, tmp_path):
    vary = {"blade.thickness": between("20 mm", "30 mm", step="2 mm"), "blade.material": ["steel"]}
    case = replace(case, design=replace(case.design, vary=vary, bearings="3-4", aim="mass"))
    batten.save(case, tmp_path / "saved.toml")
    assert batten.load(tmp_path / "saved.toml") == case


def test_too_many_free_figures_are_refused(case):
    vary = {
        f"blade.{n}.{key}": "5 %" for n in range(1, 10) for key in ("thickness", "front_to_back")
    }
    with pytest.raises(batten.InputError, match=r"18 free figures .* the limit is 16"):
        batten.design(case, 9, vary=vary)


@pytest.mark.usefixtures("advice")
def test_the_single_changes_are_really_solved(case):
    study = batten.design(case, "present")
    added, moved, _ = study.advice
    assert len(added.case.rocking_shaft.drives) == 2
    # A drive does most in the middle of the shaft that it twists.
    assert moved.values["rocking_shaft.drives.1"] == pytest.approx(1.2, abs=0.15)
    own = first_hz(case)
    for other in study.advice:
        gain = first_hz(batten.changed(case, other.values)) - own
        assert f"{other.name}, the first frequency rises by {gain:.0f} Hz" in study.on_advice
    assert not batten.design(case, "present", advice=False).advice


@pytest.mark.usefixtures("advice")
def test_no_change_takes_the_bearing_from_under_an_overhung_drive(case):
    """With stiff drives and two soft bearings at the very ends, moving either inward helps most."""
    shaft = {"bearings": [0.0, 2.4], "drives": [0.0], "drive_stiffness": 1e9}
    case = batten.changed(
        case,
        {f"rocking_shaft.{key}": value for key, value in shaft.items()} | {"design.vary": None},
    )
    mirrored = batten.changed(case, {"rocking_shaft.drives": [2.4]})
    for sley, stays in ((case, 1), (mirrored, 2)):
        paths = {path for x in batten.design(sley, "present").advice for path in x.values}
        assert f"rocking_shaft.bearings.{stays}" not in paths
        assert f"rocking_shaft.bearings.{3 - stays}" in paths


@pytest.mark.usefixtures("advice")
def test_the_printed_options_make_those_changes(batten_cli, monkeypatch):
    monkeypatch.setenv("COLUMNS", "200")
    advice = batten_cli("design", FILE, "--blades", "present", "--json").json["advice"]
    printed = re.findall("--set .*", batten_cli("design", FILE, "--blades", "present").out)
    assert len(printed) == 3
    for options, layout in zip(printed, advice, strict=True):
        run = batten_cli(
            "design", FILE, "--blades", "present", "--no-advice", "--json", *shlex.split(options)
        )
        assert run.json["chosen"]["fundamental_hz"] == pytest.approx(layout["fundamental_hz"])


@pytest.mark.usefixtures("advice")
def test_on_pins_only_a_deeper_bar_helps():
    (deeper,) = batten.design(bar(), "present").advice
    assert deeper.values == {DEPTH: pytest.approx(0.096)}
    assert deeper.fundamental_hz == pytest.approx(30 * 0.096 / least_depth())


@pytest.mark.usefixtures("advice")
def test_a_change_for_a_running_limit_gives_what_the_changed_sley_does():
    crank = batten.LinkageMotion(batten.load(CASES / "sley-drive.toml"), "sword")
    drive = batten.Drive(200, crank, radius=0.6, speed_range=(199, 200))
    case = replace(
        bar(), drive=drive, damping=batten.Damping(ratio=0.03), fell=batten.Fell(arm=0.01)
    )
    study = batten.design(case, "present", min_frequency=None, max_deviation=0.01, ranges=False)
    best = study.advice[0]
    assert DEPTH in best.values
    run = batten.response(batten.changed(case, best.values))
    assert best.deviation == pytest.approx(run.beat_up_deviation, rel=0.01)
    # At a crawl, its own inertia bends it as the inverse square of its depth.
    assert best.deviation / study.chosen.deviation == pytest.approx(1.2**-2, rel=0.05)


@pytest.mark.parametrize("stiffness", [[4e8, 1e8, 9e8, 2e8], batten.RIGID])
def test_the_searchs_model_follows_bearings_and_drives_that_move(stiffness):
    changes = {"joints": "rigid", "rocking_shaft.bearing_stiffness": stiffness}
    changes |= {"drive.cam.1.rise": "18 deg", "drive.cam.2.rise": "-18 deg"}
    changes |= {"blade.1.position": 0.25, "blade.3.position": 2.05}
    changes |= {
        "drive.cam.curve": "modified-sine",
        "drive.speed_range": None,
        "design": {"max_deviation": 1.0, "max_stress": 1.0, "lengthwise": True},
    }
    with pytest.warns(batten.BattenWarning):
        case = batten.changed(batten.load(CASES / "air-jet-sley.toml"), changes)
    context = SurrogateContext(task_of(case, {}), case, 3, freed=Freed(None))
    model = SurrogateEvaluator(context, case.blades, fine=True)
    bearings, drives = [-0.1, 0.41, 1.87, 2.4], [0.63, 1.4]
    row = np.array([[0.25, 1.15, 2.05, *bearings, *drives]])
    moved = batten.changed(
        case, {"rocking_shaft.bearings": bearings, "rocking_shaft.drives": drives}
    )
    modes, run = batten.modes(moved, 3), batten.response(moved)
    assert model.figures(row, 0.0).hz[0, :3] == pytest.approx(modes.hz[:3], rel=4e-3)
    read = model.curves(model.modal(row), np.array([700.0]))
    assert read["max_deviation"][0, 0] == pytest.approx(run.beat_up_deviation, rel=0.03)
    assert read["max_stress"][0, 0] == pytest.approx(run.peak_stress, rel=0.17)


def test_a_joint_between_two_that_are_solved_is_foretold(case):
    thin, middle, thick = (
        batten.changed(case, {"joints": "flexible", "segment.section.wall": wall})
        for wall in (0.003, 0.004, 0.005)
    )
    joints = ScaledJoints(thick, stressed=False)
    joints.learn([thin, thick])
    drawing = middle.segments[0], middle.blades[1]
    true = np.diag(welded(2.4, *drawing).joint.compliance)
    known = np.diag(welded(2.4, thick.segments[0], thick.blades[1]).joint.compliance)
    softest = (true / known).argmax()
    assert true[softest] > 1.4 * known[softest]
    assert np.diag(joints.joint(*drawing).compliance)[softest] == pytest.approx(
        true[softest], rel=0.1
    )
