"""Requirements over a range of speeds, and between the harmonics."""

import re
from dataclasses import replace

import numpy as np
import pytest

import batten
from batten import BattenWarning, InputError
from tests.layouts.sleys import WIDE, brief_case, moved
from tests.paths import DATA

pytestmark = pytest.mark.filterwarnings("ignore:the pick is skewed")


@pytest.fixture(scope="module")
def ringing():
    """Three blades can keep its reed within 60 µm at its own speed, but not 2 % from it."""
    return moved(brief_case("false-no"), [0.184, 2.020, 2.915])


def test_the_deviation_is_the_worst_of_a_dense_sweep(ringing):
    layout = batten.design(ringing, "present", picks_per_minute=(350, 410)).chosen
    speeds = np.linspace(350, 410, 31)
    swept = np.array(
        [batten.response(ringing, s, tolerance=0.01).beat_up_deviation for s in speeds]
    )
    assert swept.max() > 1.2 * swept[[0, -1]].max()
    assert 0.998 * swept.max() <= layout.deviation <= 1.01 * swept.max()
    assert layout.requirement("max_deviation").speed == pytest.approx(speeds[swept.argmax()], abs=2)


def test_a_fluke_is_not_recommended(ringing):
    study = batten.design(replace(ringing, blades=ringing.blades[:1]), 3)
    assert study.recommended is None
    assert "One more blade is enough: 4 blades pass" in study.verdict[1]


def test_the_top_speed_is_where_the_limit_is_first_reached(ringing):
    limit = batten.response(ringing, 250).beat_up_deviation * 1.1
    layout = batten.design(ringing, "present", max_deviation=limit, picks_per_minute=250).chosen
    below = np.linspace(250, layout.top_speed, 8)
    assert max(batten.response(ringing, s, tolerance=0.01).beat_up_deviation for s in below) < limit
    beyond = layout.top_speed * np.array([1.005, 1.01, 1.02])
    assert max(batten.response(ringing, s).beat_up_deviation for s in beyond) > 0.995 * limit


@pytest.mark.filterwarnings("ignore:.*vertical", "ignore:.*fell is too stiff")
def test_no_result_is_worse_than_even_spacing():
    felt = brief_case("felt")
    layout = batten.design(
        replace(felt, blades=felt.blades[:1]), 10, picks_per_minute=60
    ).recommended
    even = [replace(felt.blades[0], position=x) for x in np.linspace(0.68, 7.92, 10)]
    assert layout.deviation <= batten.response(replace(felt, blades=even)).beat_up_deviation


@pytest.mark.filterwarnings("ignore:.*vertical", "ignore:the cam table cannot")
def test_a_layout_that_fails_within_the_drives_range_is_not_recommended():
    jet = brief_case("air-jet")
    study = batten.design(replace(jet, blades=jet.blades[:1]), "7-8", symmetric=True)
    seven, eight = study.layouts
    assert (study.speeds, study.recommended) == ((600, 900), eight)
    assert batten.response(seven.case, 800).beat_up_deviation < 1e-4 < seven.deviation
    assert eight.top_speed > 900 > seven.top_speed


@pytest.mark.filterwarnings("ignore:.*vertical")
def test_a_cam_table_that_cannot_settle_a_requirement_is_warned_of():
    rough = batten.load(DATA / "drives" / "cam-2-decimals.toml")
    with pytest.warns(BattenWarning, match="does not determine the deviation"):
        loose = batten.design(rough, "present", max_deviation=1.0, picks_per_minute=800).chosen
    with pytest.warns(BattenWarning, match="cannot tell whether"):
        batten.design(rough, "present", max_deviation=1.05 * loose.deviation, picks_per_minute=800)
    assert loose.deviation_range[0] < loose.deviation < loose.deviation_range[1]


def test_the_stiffness_that_is_proposed_is_enough_and_not_far_more(ringing):
    sley = moved(ringing, [0.1, 1.2, 3.5])
    brief = {"min_frequency": None, "picks_per_minute": 200}
    limit = 0.7 * batten.response(sley, 200).beat_up_deviation
    verdict = " ".join(batten.design(sley, "present", max_deviation=limit, **brief).verdict)
    factor = float(re.search(r"([\d.]+) times the stiffness in the beam", verdict)[1])

    def deviation(times):
        keys = "bending_rigidity", "torsional_rigidity"
        stiffer = [replace(s, **{k: times * getattr(s, k) for k in keys}) for s in sley.segments]
        return batten.response(replace(sley, segments=stiffer), 200).beat_up_deviation

    assert deviation(factor) < limit < deviation(factor / 1.25)


@pytest.mark.parametrize(
    ("name", "count", "hz"), [("margin-short", 3, 135.92), ("margin-short-5", 5, 135.0999)]
)
def test_each_window_between_harmonics_is_searched(name, count, hz):
    """The frequencies are the best that differential evolution found."""
    assert batten.design(brief_case(name), count).recommended.fundamental_hz >= hz


def test_the_first_mode_stays_above_the_looms_speed_unless_that_is_allowed():
    case = brief_case("overhang")
    hanging = replace(case, blades=[replace(case.blades[0], position=x) for x in (0.1, 0.9)])
    brief = {"harmonics": 1, "phase": "free"}
    assert (
        "below the loom's speed of 15 Hz" in batten.design(hanging, "present", **brief).verdict[0]
    )
    assert batten.design(hanging, "present", above_loom_speed=False, **brief).meets
    nearest = batten.design(case, 2, holes=np.linspace(0, 3.5, 11)).chosen
    assert nearest.fundamental_hz > 15


@pytest.mark.parametrize(
    ("brief", "message"),
    [
        ({"max_stress": 1e8}, r"max_stress.*add a \[drive\]"),
        ({"sections": [batten.sections.Round(diameter=0.1)]}, "needs the beam's drawing"),
        ({"blade_sizes": [{"mass": 3}]}, "with no requirement"),
        ({"blade_sizes": [{"mas": 3}]}, 'did you mean "mass"'),
        ({"blade_sizes": [{"mass": -3}], "min_frequency": 9}, "blade_sizes.*negative"),
        ({"blade_sizes": [3]}, "changes nothing"),
    ],
)
def test_what_a_case_cannot_be_judged_by_is_refused(brief, message):
    with pytest.raises(InputError, match=message):
        batten.design(WIDE, **brief)


def test_evenness_needs_contact(ringing):
    with pytest.raises(InputError, match="even by assumption"):
        batten.design(ringing, max_unevenness=0.1)


def test_blades_move_to_beat_the_pick_evenly():
    mesh = batten.load(DATA / "contact" / "mesh.toml")
    speed = mesh.drive.picks_per_minute
    study = batten.design(mesh, 3, max_unevenness=0.3, symmetric=True, picks_per_minute=speed)
    insets = np.linspace(0.3, 0.9, 4)
    spreads = [batten.response(moved(mesh, [x, 2.1, 4.2 - x])).contact.force_spread for x in insets]
    assert study.present.unevenness == pytest.approx(spreads[0], 1e-3)
    assert study.chosen.unevenness <= 1.01 * min(spreads)


@pytest.mark.filterwarnings("ignore:this model bends from front to back alone")
def test_the_search_finds_an_island_between_resonances():
    """SciPy's differential evolution found these places in 4,500 trials. Climbs alone miss them."""
    case = brief_case("island")
    blades = [replace(case.blades[0], position=x) for x in (0.698, 2.338, 3.418)]
    known = batten.speed_sweep(replace(case, blades=blades), steps=120)
    assert max(known.beat_up_deviation.max(), known.pick_bow.max()) < case.design.max_deviation
    assert batten.design(case).meets
