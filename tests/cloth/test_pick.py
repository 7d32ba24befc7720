"""The true front, and the pick that the reed lays."""

import json
import math
from dataclasses import replace

import numpy as np
import pytest

import batten
from batten import Blade, CamLaw, Damping, DesignBrief, Drive, Fell, Harmonic, Segment, Sley
from tests.cloth.sleys import CLOTH
from tests.paths import DATA
from tests.response.cams import cam_of, lift, sley_with

PICKS = json.loads((CLOTH / "picks.json").read_text())


def stiff_beam(drive, springs=(2e6, 2e6), **parts):
    """20 kg, on springs at 0.1 m and 0.9 m."""
    blades = [Blade(x, stiffness=k) for x, k in zip((0.1, 0.9), springs, strict=True)]
    beam = Segment(1.0, bending_rigidity=1e9, mass_per_length=20)
    return Sley([beam], blades, damping=Damping(ratio=0.02), drive=drive, **parts)


@pytest.mark.parametrize("name", PICKS)
def test_against_an_independent_frame(name):
    case = replace(batten.load(DATA / f"{name}.toml"), joints="rigid")
    found, right = batten.response(case), PICKS[name]
    assert math.degrees(found.beat_up_angle) == pytest.approx(right["front_deg"], abs=0.02)
    assert [found.beat_up_deviation, found.pick_bow, found.pick_skew] == pytest.approx(
        [right[key] for key in ("deviation_at_front", "pick_bow", "pick_skew")], rel=0.005
    )


@pytest.mark.filterwarnings("ignore:.*falls in a dwell")
@pytest.mark.parametrize(
    ("segments", "reverse", "front"),
    [
        ([(70, 0.1, "4-5-6-7"), (160, -0.1, "harmonic"), (130,)], False, 70),
        ([(130,), (60, -0.1, "cycloidal"), (170, 0.1, "3-4-5")], True, 190),
        ([(60, 0.1, "harmonic"), (6,), (150, -0.1, "cycloidal"), (144,)], False, 63),
    ],
)
def test_the_front_of_a_cam_whose_flanks_differ(segments, reverse, front):
    result = batten.response(sley_with(Drive(300, cam_of(*segments), reverse=reverse)))
    assert math.degrees(result.beat_up_angle) == pytest.approx(front)


@pytest.mark.filterwarnings("ignore:the cam table does not determine")
@pytest.mark.parametrize(("step", "front"), [(1, 100), (10, 101.2)])
def test_a_table_shows_its_front_unless_it_is_too_coarse(step, front):
    cam = cam_of((100, 0.1, "modified-sine"), (150, -0.1, "modified-sine"), (110,))
    angles = np.radians(np.arange(0, 361, step))
    table = CamLaw(angles, lift(cam, angles).round(6 if step == 1 else 4))
    result = batten.response(sley_with(Drive(300, table)))
    assert math.degrees(result.beat_up_angle) == pytest.approx(front, abs=0.2)


@pytest.mark.parametrize("method", ["exact", "fem"])
def test_a_stiff_beam_on_unequal_springs(method):
    """Each spring is stretched by half the inertia at the front."""
    sley = stiff_beam(Drive(60, [Harmonic(1, 0.05)]), springs=(2e6, 4e6))
    pull, result = 10 * 0.05 * math.tau**2, batten.response(sley, method=method)
    assert result.pick_skew == pytest.approx(pull * (1 / 4e6 - 1 / 2e6) / 0.8, rel=2e-3)
    assert result.pick_shift == pytest.approx(pull * (1 / 4e6 + 1 / 2e6) / 2, rel=2e-3)
    assert result.pick_bow < 1e-3 * result.pick_shift


@pytest.mark.filterwarnings("ignore:the fell is too stiff")
@pytest.mark.parametrize("fell", [Fell(4e5, penetration=3e-3), None])
def test_at_a_crawl_the_pick_lies_where_the_cloth_lets_it(fell):
    drive = Drive(4, [Harmonic(1, 0.05)], beat_up_force=400, beat_up_duration=math.pi)
    result = batten.response(stiff_beam(drive, fell=fell))
    back = 3e-3 * 4e5 / (4e5 + 4e6) if fell else 400 / 4e6
    assert result.pick_line == pytest.approx(np.full(len(result.x), -back), rel=2e-3)
    assert abs(result.pick_shift) < 2e-3 * back


def test_the_constant_acceleration_law():
    """Its acceleration is 4h/β². The force is from a time integration of the two springs."""
    cam = cam_of((90,), (90, 0.0254, "parabolic"), (90,), (90, -0.0254, "constant acceleration"))
    with pytest.warns(batten.BattenWarning, match="in a dwell"):
        result = batten.response(stiff_beam(Drive(300, cam)))
    assert result.acceleration[len(result.acceleration) * 5 // 16] == pytest.approx(
        4 * 0.0254 / 0.05**2, rel=0.01
    )
    assert result.peak_blade_force == pytest.approx([986.1, 986.1], rel=1e-3)


@pytest.fixture(scope="module")
def one_sided():
    brief = DesignBrief(
        blades="present", picks_per_minute=(570, 572), max_deviation=3e-4, solid=False, cures=False
    )
    return replace(batten.load(CLOTH / "one-sided.toml"), design=brief)


def test_a_lucky_instant_does_not_pass_and_the_skew_stands_in_the_verdict(one_sided):
    with pytest.warns(batten.BattenWarning, match="skewed by 1,100 µm.*driven from the right"):
        study = batten.design(one_sided, max_deviation=150e-6)
    assert [(r.key, r.met) for r in study.chosen.requirements[1:]] == [
        ("max_deviation", True),
        ("bow", False),
    ]
    data, right = study.to_dict()["chosen"], PICKS["cloth/one-sided"]
    assert [data["bow_m"], -data["skew_m"]] == pytest.approx(
        [right["pick_bow"], right["pick_skew"]], rel=0.01
    )
    assert any("shaft twists" in sentence for sentence in study.verdict)


def test_max_skew_is_a_limit_and_ends_the_warning(one_sided):
    meets = [
        batten.design(one_sided, max_deviation=3e-4, max_skew=limit, ranges=False).meets
        for limit in (1.08e-3, 1.1e-3)
    ]
    assert meets == [False, True]


def test_the_search_weighs_the_skew():
    """The cloth is on the left, so that side gives if the blades mirror about the beam's middle."""
    drive = Drive(200, [Harmonic(1, 0.05)], beat_up_force=5e3)
    case = replace(sley_with(drive), fell=Fell(start=0.1, end=1.6))
    with pytest.warns(batten.BattenWarning, match="further to the right than the cloth"):
        present = batten.design(case, "present", max_deviation=3e-5).chosen
    chosen = batten.design(case, 2, max_deviation=2e-4, max_skew=1e-5).chosen
    speeds = np.linspace(196, 204, 9)
    skews = [batten.response(chosen.case, speed).pick_skew for speed in speeds]
    assert chosen.meets
    assert np.abs(skews).max() < 1e-5 < present.skew / 5


def test_the_minus_of_a_unit_makes_no_range(batten_cli):
    run = batten_cli(
        "response", DATA / "drives" / "cam-segments.toml", "--speed", "300 min-1", "--json"
    )
    assert (run.json["picks_per_minute"], "sweep" in run.json) == (300, False)


def test_a_range_of_speeds_after_speed(batten_cli):
    run = batten_cli(
        "response", DATA / "drives" / "cam-segments.toml", "--speed", "390-392", "--json"
    )
    speeds = run.json["sweep"]["picks_per_minute"]
    assert (speeds[0], speeds[-1], len(run.json["sweep"]["pick_bow"])) == (390, 392, len(speeds))
