"""From stress to hours."""

import math
from dataclasses import replace

import numpy as np
import pytest

import batten
from batten._response.readings import fatigue
from batten.analytic.rainflow import ranges_in
from batten.model.fatigue import curve_of
from batten.sections import ALUMINIUM, STEEL, Material
from tests.fatigue.sleys import JOINTS, load
from tests.paths import CASES

IRON = Material(youngs_modulus=110e9, shear_modulus=44e9, density=7200)


def test_the_count_of_a_history_that_repeats():
    """From 5 to −4 and back is one cycle. Within it lie −1 to 3, −2 to 1, and 4 to −3."""
    peaks = [-2, 1, -3, 5, -1, 3, -4, 4, -2]
    history = np.interp(np.arange(0, 8, 0.25), range(9), peaks)
    for start in (0, 5, 17):
        assert sorted(ranges_in(np.roll(history, start))) == [3, 4, 7, 9]
    assert len(ranges_in(np.ones(5))) == 0


def test_the_curves_slopes_and_its_knee():
    """Class 90 is 90/∛5 MPa at the knee, and then falls by a tenth each decade."""
    curve = curve_of(None, "joint", STEEL)
    assert [curve.range_for(cycles) for cycles in (2.5e5, 2e6)] == pytest.approx([180e6, 90e6])
    assert curve.range_for(1e7) == pytest.approx(52.7e6, abs=0.1e6)
    assert curve.range_for(3e8) == pytest.approx(45e6, abs=0.2e6)
    assert curve.range_for(1e9) / curve.range_for(1e8) == pytest.approx(0.9, abs=0.001)
    assert curve_of(None, "beam", STEEL).range_for(1e7) == pytest.approx(116e6, abs=0.1e6)
    for cycles in (1e4, 9e6, 2e7, 1e12):
        assert curve.cycles_at(curve.range_for(cycles)) == pytest.approx(cycles)


def test_steel_and_aluminium_are_known_by_their_figures():
    def class_of(*arguments):
        return round(curve_of(*arguments).range_for(2e6) / 1e6, 9)

    assert class_of(None, "joint", replace(STEEL, youngs_modulus=200e9, density=7900)) == 90
    assert class_of(None, "joint", ALUMINIUM) == 36
    assert curve_of(None, "joint", IRON) is None
    given = batten.Fatigue(joint_class=100e6, safety_factor=1.25)
    assert [class_of(given, detail, STEEL) for detail in ("joint", "beam")] == [80, 128]


def test_a_slow_pulse_is_one_cycle_a_pick():
    response = batten.response(load("whole"))
    spot = response.hot_spot
    assert spot.range == pytest.approx(spot.peak, rel=1e-3)
    assert spot.cycles == pytest.approx(1, abs=1e-3)
    hours = 2e6 * (90e6 / spot.range) ** 3 / (10 * 60)
    assert response.life_hours == pytest.approx(hours, rel=2e-3)
    allowed = 90e6 * 0.2 ** (1 / 3) * (1e7 / (600 * 5 * 365.25 * 24)) ** (1 / 22)
    assert response.life.stress_ratio() == pytest.approx(spot.range / allowed, rel=1e-3)


def test_ringing_adds_cycles():
    """After a short beat the sley rings down by exp(−2πζ) a cycle, so that the cubes of its ranges
    add up to about 1/(6πζ) times the first."""
    case = load("whole", drive__picks_per_minute=200, drive__beat_up_duration="4 deg")
    for ratio in (0.01, 0.04):
        spot = batten.response(batten.changed(case, {"damping.ratio": ratio})).hot_spot
        assert 0.4 < spot.cycles * 6 * math.pi * ratio < 1.5


def test_a_plane_beam_has_its_nominal_life_and_no_verdict_on_its_joints():
    """A beam on two pins, under an even pulse: M = qL²/8."""
    section = load("whole").segments[0].section
    pins = [batten.Blade(x, stiffness=batten.RIGID, twist_stiffness=batten.RIGID) for x in (0, 2)]
    drive = batten.Drive(5, beat_up_force=24e3, beat_up_duration=math.pi)
    beam = [batten.sections.segment(2.0, section, STEEL)]
    case = batten.Sley(
        beam, pins, drive=drive, damping=batten.Damping(ratio=0.02), fell=batten.Fell(arm=1e-9)
    )
    with pytest.warns(batten.BattenWarning, match="the sley may crack"):
        response = batten.response(case)
    stress = 12e3 * 2**2 / 8 * 0.045 / section.properties.second_moment
    assert response.life_hours == pytest.approx(2e6 * (160e6 / stress) ** 5 / 300, rel=0.01)
    gentle = batten.response(batten.changed(case, {"drive.beat_up_force": 1e3}))
    assert (gentle.life_hours, gentle.life.lasts, gentle.doubts) == (None, False, ())
    assert "joints are not judged" in str(gentle)


def test_the_users_class_and_factor_replace_the_defaults(tmp_path):
    plain = load("whole")
    case = batten.changed(plain, {"fatigue.joint_class": "100 MPa", "fatigue.safety_factor": 1.25})
    batten.save(case, tmp_path / "case.toml")
    assert batten.load(tmp_path / "case.toml") == case != plain
    ratio = batten.response(case).life_hours / batten.response(plain).life_hours
    assert ratio == pytest.approx((80 / 90) ** 3)
    with pytest.raises(batten.InputError, match="would add to the strength"):
        batten.Fatigue(safety_factor=0.8)


def test_another_metal_needs_the_users_classes():
    case = load("whole", blade__material=IRON, blade__bulkhead="10 mm", drive__beat_up_force=500)
    with pytest.warns(
        batten.BattenWarning,
        match="blade_class, joint_class, connection_class, yield_strength",
    ):
        response = batten.response(case)
    assert response.life_hours is None
    assert response.hot_spot.range > 0
    with pytest.raises(batten.InputError, match="min_life: this limit cannot be judged"):
        batten.design(case, "present", min_life=1e4, solid=False)
    classes = {f"fatigue.{key}_class": 40e6 for key in ("joint", "connection", "blade")}
    with pytest.warns(batten.BattenWarning, match=r"Under .fatigue., give .* for yield_strength$"):
        assert not batten.response(known := batten.changed(case, classes)).life.lasts
    assert batten.response(batten.changed(known, {"fatigue.yield_strength": 1e8})).life.lasts


def test_an_unknown_metal_hides_no_crack_in_a_known_one():
    steel = batten.response(load("whole"))
    with pytest.warns(batten.BattenWarning) as caught:
        mixed = batten.response(load("whole", blade__material=replace(STEEL, density=5000)))
    assert [each.message.code for each in caught] == ["short-life", "past-yield", "life-unknown"]
    assert mixed.life_hours == pytest.approx(steel.life_hours, rel=1e-3)


def test_a_sweep_finds_the_worst_speed_and_warns_once():
    case = load("box")
    with pytest.warns(batten.BattenWarning) as caught:
        sweep = batten.speed_sweep(case, (300, 340), 5, count=1)
    assert [warning.message.code for warning in caught] == ["short-life", "past-yield"]
    worst = sweep.stress_ratio.argmax()
    assert sweep.life.hot_spot.picks_per_minute == sweep.picks_per_minute[worst]
    alone = batten.response(case, 340)
    assert sweep.hot_spot_range[-1] == pytest.approx(alone.hot_spot.range, rel=0.01)
    assert sweep.to_dict()["life_hours"][-1] == pytest.approx(alone.life_hours, rel=0.05)


def test_the_command_ends_with_the_verdict(batten_cli):

    run = batten_cli("response", JOINTS / "box.toml", "--method", "exact")
    assert run.status == 0
    verdict = " ".join(run.out.split("Verdict")[-1].split())
    assert "The sley may crack: its fatigue life is under 1 h" in verdict
    assert "yields" in verdict
    assert "bulkheads" in verdict
    data = batten_cli("response", JOINTS / "box.toml", "--method", "exact", "--json").json
    assert data["hot_spot"]["blade"] == 1
    assert data["hot_spot"]["peak"] < data["hot_spot"]["range"]
    assert 0 < data["life_hours"] < 1
    assert {"short-life", "past-yield"} <= set(data["doubt_codes"])


def test_a_life_needs_drawn_blades():
    with pytest.raises(batten.InputError, match="min_life: a sley cracks at its joints"):
        batten.design(batten.load(CASES / "drawn-sley.toml"), min_life=4e4)


@pytest.mark.parametrize("seed", range(4))
def test_the_screening_of_a_joints_places_finds_the_worst_of_them_all(seed):
    random, angles = np.random.default_rng(seed), np.linspace(0, 2 * np.pi, 1440, endpoint=False)
    units = np.geomspace(1e-4, 1e4, 14)
    waves = np.cos(np.outer(angles, [0, 1, 2, 3, 17, 23]) + random.uniform(0, 6, 6))
    loads = waves * [1, 1, 0.5, 0.3, 0.2, 0.1] @ random.normal(size=(6, 14)) * units
    rows = (random.normal(size=(3000, 14)) / units).astype(np.float32)
    every, bounds = rows @ loads.T, fatigue._bounds(rows, loads)
    assert (bounds >= 0.9999 * np.array([np.ptp(every, axis=1), abs(every).max(axis=1)])).all()
    row, peak = fatigue._worst(rows, loads, bounds)
    assert row == np.ptp(every, axis=1).argmax()
    assert peak == pytest.approx(abs(every).max())
