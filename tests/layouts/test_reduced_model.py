"""The model that guides the search, against the solvers that share nothing with it."""

import json
import math
from dataclasses import replace

import numpy as np
import pytest

import batten
from batten import RIGID, Blade, Damping, Drive, Fell, Harmonic, sections
from batten._case.guesses import MODEL_ERROR
from batten._case.ranges import at_levels
from batten.layouts._objective.substructures import SubstructureLibrary, SurrogateContext
from batten.layouts._objective.surrogate import SurrogateEvaluator
from batten.layouts._objective.variations import Variations
from batten.layouts._problem.guesses import guesses_of
from batten.layouts._problem.task import task_of
from tests.layouts.sleys import BAR, DRAWN, PLATE, SHAFT, STEPPED, moved, variant
from tests.paths import DATA

STAYS = np.empty((1, 0))
CHANNEL = sections.Channel(
    front_to_back=0.08, height=0.06, web_thickness=0.006, flange_thickness=0.006, opening="up"
)
SPRUNG = Blade(
    0.5, stiffness=RIGID, twist_stiffness=1e5, vertical_stiffness=4e7, lengthwise_stiffness=2e6
)
RODS = replace(SHAFT, drives=(), drive_stiffness=None, rod_height=0.2, rod_stiffness=1e8)
TAPERED = replace(PLATE, front_to_back=(0.12, 0.07), mass=2.0, mass_offset=0.05)
WEIGHTED = replace(
    SHAFT,
    bearing_stiffness=[2e8, RIGID, 6e8, 3e8],
    hubs=[batten.Hub(-0.2, mass=12, polar_inertia=0.1, rotary_inertia=0.06)],
    counterweights=[batten.Counterweight(x, mass=60, below=0.15, behind=0.02) for x in (0.31, 1.9)],
)
SLEYS = {
    "hubs and counterweights": replace(DRAWN, rocking_shaft=WEIGHTED),
    "coupled": variant(STEPPED, theory="timoshenko", coupled=True),
    "clamped": DRAWN,
    "springs in space": replace(DRAWN, blades=[SPRUNG, replace(SPRUNG, position=2.0, mass=3.0)]),
    "a channel on a shaft": replace(
        DRAWN, segments=[sections.segment(2.4, CHANNEL, sections.STEEL)], rocking_shaft=SHAFT
    ),
    "steps, rods and a taper": replace(
        DRAWN,
        segments=[
            sections.segment(1.2, s, sections.STEEL) for s in (BAR, replace(BAR, height=0.06))
        ],
        blades=[TAPERED, replace(TAPERED, position=2.0, driven=False)],
        rocking_shaft=RODS,
    ),
}
DRIVE = Drive(
    500,
    [Harmonic(1, 0.12), Harmonic(2, 0.03, 1.0), Harmonic(7, 4e-4, -1.0)],
    radius=0.325,
    beat_up_force=6e3,
)


@pytest.mark.parametrize("name", SLEYS)
def test_its_frequencies_wherever_the_blades_stand(name):
    sley = SLEYS[name]
    model = SubstructureLibrary(sley, 2).model(sley.blades)
    layouts = np.array([[0.31, 1.7], [0.77, 2.33]])
    hz = model.hz(model.solve(layouts), with_sway=True)
    for layout, reduced in zip(layouts, hz, strict=True):
        assert reduced[:5] == pytest.approx(
            batten.modes(moved(sley, layout), 5, method="fem").hz, 4e-3
        )


def foretold(sley, speed, **limits):
    context = SurrogateContext(task_of(sley, limits), sley, len(sley.blades))
    fine = SurrogateEvaluator(context, sley.blades, fine=True)
    return {k: c[0, 0] for k, c in fine.curves(fine.modal(STAYS), np.array([speed])).items()}


@pytest.mark.parametrize(
    "damping", [Damping(ratio=0.02), Damping(bending=4e-5, torsion=60.0)], ids=["ratio", "viscous"]
)
def test_a_plane_sleys_deviation_in_bending_and_twist(damping):
    sley = replace(STEPPED, drive=DRIVE, damping=damping)
    sley = replace(sley, fell=Fell(arm=0.12, start=0.3, end=3.1))
    expected = batten.response(sley, 470).beat_up_deviation
    assert foretold(sley, 470, max_deviation=1)["max_deviation"] == pytest.approx(expected, 0.02)


@pytest.mark.parametrize("shaft", [SHAFT, WEIGHTED], ids=["bare", "weighted"])
def test_a_frames_deviation_and_stress(shaft):
    sley = replace(DRAWN, drive=DRIVE, damping=Damping(ratio=0.02), fell=Fell(arm=0.1))
    sley = replace(sley, rocking_shaft=shaft)
    found, full = (
        foretold(sley, 500, max_deviation=1, max_stress=1),
        batten.response(sley, 500, "fem"),
    )
    assert found["max_deviation"] == pytest.approx(full.beat_up_deviation, 0.01)
    # Its gauges read von Mises' stress at three angles, and so can only be low, by up to 17 %.
    assert 0.83 < found["max_stress"] / full.peak_stress < 1.01


@pytest.mark.filterwarnings("ignore::batten.errors.BattenWarning")
def test_stress_in_pure_bending_is_read_at_the_nearest_angle():
    springs = [batten.Blade(x, stiffness=3e7, twist_stiffness=1e5) for x in (0.4, 2.0)]
    sley = batten.Sley(DRAWN.segments, springs, drive=DRIVE, damping=Damping(ratio=0.02))
    expected = math.cos(math.radians(22.5)) * batten.response(sley, 500).peak_stress
    assert foretold(sley, 500, max_stress=1)["max_stress"] == pytest.approx(expected, 0.02)


@pytest.mark.parametrize("name", ["cloth", "mesh"])
def test_contact_against_plain_time_stepping(name):
    sley = batten.load(DATA / "contact" / f"{name}.toml")
    reference = json.loads((DATA / "contact" / f"{name}.json").read_text())
    least, mean, greatest = reference["greatest_force_per_metre_min_mean_max"]
    found = foretold(sley, sley.drive.picks_per_minute, max_deviation=1, max_unevenness=1)
    assert found["max_deviation"] == pytest.approx(reference["beat_up_deviation"], 0.01)
    assert found["max_unevenness"] == pytest.approx((greatest - least) / mean, 0.03)


@pytest.mark.parametrize(("bearings", "drives"), [(0.4, 1.0), (2.0, 0.3), (1.0, 4.0)])
def test_a_shaft_on_other_springs_needs_no_new_modes(bearings, drives):
    sley = replace(DRAWN, rocking_shaft=replace(SHAFT, bearing_stiffness=2e8))
    springs = {"bearing_stiffness": 2e8 * bearings, "drive_stiffness": 3e6 * drives}
    other = replace(sley, rocking_shaft=replace(SHAFT, **springs))
    model = SubstructureLibrary(sley, 2).model(sley.blades, fine=True).sprung(bearings, drives)
    hz = model.hz(model.solve(STAYS), with_sway=True)[0, :5]
    assert hz == pytest.approx(batten.modes(other, 5).hz, rel=4e-3)


BEATING = replace(
    DRAWN,
    rocking_shaft=replace(SHAFT, bearing_stiffness=3e8),
    drive=replace(DRIVE, beat_up_force=0.0),
    damping=Damping(ratio=0.02),
    fell=Fell(stiffness=6e5, arm=0.1, penetration=0.004),
)


@pytest.mark.filterwarnings("ignore::batten.errors.BattenWarning")
@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"rocking_shaft": None},
        {"rocking_shaft": RODS},
        {"blades": [replace(blade, head_stiffness=1e6) for blade in DRAWN.blades]},
    ],
    ids=["on a shaft", "clamped", "on rods", "bolted"],
)
def test_the_metals_stiffness_leaves_every_spring_and_the_fell_as_they_are(changes):
    """The change is far beyond the usual range, so that the model's own error cannot hide it."""
    sley = replace(BEATING, **changes)
    limits = {"max_deviation": 1.0, "max_stress": 1.0, "min_frequency": 1.0, "lengthwise": True}
    task = task_of(sley, limits | {"picks_per_minute": (300, 301)})
    (usual,) = (each for each in guesses_of(sley, task.brief) if each.name == MODEL_ERROR)
    wide = replace(usual, spans=tuple(replace(s, low=s.own / 2) for s in usual.spans))
    context = SurrogateContext(task, sley, 2, stays=True)
    variations, read = Variations(context, sley, [wide], fine=True), []
    for level in (0.0, -1.0):
        hz, _, curves = variations.evaluator((level,)).closely(np.empty(0))
        full = batten.response(other := at_levels(sley, [(wide, level)]), 300)
        assert hz[:3] == pytest.approx(batten.modes(other, 3, method="fem").hz, rel=4e-3)
        # At beat-up the reed may be passing through straight, in a large swing.
        near = pytest.approx(full.beat_up_deviation, rel=0.02, abs=5e-3 * full.peak_deviation)
        assert curves["max_deviation"][0] == near
        read.append(curves["max_stress"][0] / full.peak_stress)
    assert read[1] == pytest.approx(read[0], rel=0.05)


@pytest.mark.filterwarnings("ignore::batten.errors.BattenWarning")
@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"drive": DRIVE, "fell": Fell(stiffness=6e5, arm=0.1, contact=True)},
        {"fell": Fell(stiffness=6e5, arm=0.1, penetration=5e-5)},
        {"damping": Damping(ratio=0.02, fell=400.0)},
    ],
    ids=["penetration", "force", "flung far past a rigid reed's contact", "damped fell"],
)
def test_more_speeds_than_one_batch_against_the_responses_own_stepper(changes):
    sley, speeds = replace(BEATING, **changes), np.linspace(380, 520, 19)
    task = task_of(sley, {"max_deviation": 1.0})
    fine = SurrogateEvaluator(SurrogateContext(task, sley, 2), sley.blades, fine=True)
    curves = fine.curves(fine.modal(STAYS), speeds)
    for index in (0, 15, 16, 18):
        full = batten.response(sley, speeds[index])
        assert curves["max_deviation"][0, index] == pytest.approx(full.beat_up_deviation, rel=0.02)
        assert curves["bow"][0, index] == pytest.approx(full.pick_bow, rel=0.03)
