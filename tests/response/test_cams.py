"""Cams as segments and as tables, against their laws written out in `cams.py`."""

import math
from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

import batten
from batten import BattenWarning, CamLaw, DesignBrief, Drive, Harmonic, InputError
from batten._case.tables import Scope, table_of
from batten._response.drive.cycle import DriveCycle
from batten._response.drive.rows import rounding_steps
from batten._response.drive.series import synthesise
from tests.response.cams import RISES, cam_of, lift, sley_with, trial

CYCLOID = cam_of((70, 0.08, "cycloidal"), (70, -0.08, "cycloidal"), (220,))
TRUTH = 361.8e-6  # That cam at 400 picks a minute: see tests/data/drives.
DEGREES = np.arange(360.0)


def table(degrees, decimals, motion=CYCLOID):
    return CamLaw(np.radians(degrees), lift(motion, np.radians(degrees)).round(decimals + 3))


def run(motion, **keys):
    return batten.response(sley_with(Drive(400, motion, **keys)))


@pytest.mark.parametrize("curve", RISES)
def test_a_curve_has_the_harmonics_of_its_formula(curve):
    cam = cam_of((25,), (90, 0.05, curve), (47, -0.02, curve), (120, -0.03, curve), (78,))
    steps = 2**17
    sampled = np.fft.rfft(lift(cam, np.arange(steps) * math.tau / steps)) * 2 / steps
    orders = np.arange(1, 300)
    found = DriveCycle(Drive(300, cam), 1.0).travel
    assert_allclose(found[orders] * orders**2, sampled[orders] * orders**2, atol=1e-8)


def test_a_step_in_acceleration_on_rigid_blades():
    """No sum follows the blades' force at the step, but its peak settles."""
    cam = cam_of((70, 0.08, "harmonic"), (70, -0.08, "harmonic"), (220,))
    rigid = batten.response(sley_with(Drive(400, cam), math.inf))
    stiff = batten.response(sley_with(Drive(400, cam), 2e11), tolerance=0.05)
    assert rigid.harmonics < 2000
    assert rigid.peak_deviation == pytest.approx(stiff.peak_deviation, rel=5e-3)
    assert rigid.peak_blade_force == pytest.approx(stiff.peak_blade_force, rel=5e-3)


def test_a_double_beat_is_read_at_its_second_blow():
    rises = [(60, 0.08), (30, -0.01), (30, 0.01), (60, -0.08)]
    result = run(cam_of(*((*rise, "harmonic") for rise in rises), (180,)))
    assert math.degrees(result.beat_up_angle) == pytest.approx(120, abs=0.5)
    assert "at the front at 60." in result.notes[0]


def test_segments_are_read_and_saved(tmp_path):
    batten.save(sley_with(None), path := tmp_path / "case.toml")
    drive = """[drive]\npicks_per_minute = 400\nradius = 0.2\nreverse = true
beat_up_force = "1.7 kN/m"
cam = [
  { over = "70 deg", rise = "-20 deg", curve = "Modified sine" },
  { over = "70 deg", rise = "20 deg", curve = "3-4-5 polynomial" },
  { over = "220 deg" },
]"""
    path.write_text(f"{path.read_text()}\n{drive}")
    sley, swing = batten.load(path), math.radians(20)
    rises = [segment.rise for segment in sley.drive.motion.segments]
    assert rises == pytest.approx([-swing, swing, 0])
    assert [s.curve for s in sley.drive.motion.segments] == ["modified-sine", "3-4-5", None]
    assert (sley.drive.reverse, sley.drive.beat_up_force_per_length) == (True, 1700)
    batten.save(sley, path)
    assert batten.load(path) == sley


@pytest.mark.parametrize(
    ("segments", "message"),
    [
        ([(90, 1, "harmonic"), (90, -1, "harmonic")], "take 180°"),
        ([(180, 1, "harmonic"), (180, 1, "harmonic")], "a return as a negative rise"),
        ([(180, 1), (180, -1)], 'curve: missing; write one of "harmonic"'),
        ([(360, 0, "harmonic")], "rise: missing"),
        ([(360, 1, "cycloydal")], 'did you mean "cycloidal"'),
        ([(360,)], "only dwells"),
        ([(math.degrees(70),)], "a bare number is in radians"),
    ],
)
def test_wrong_segments(segments, message):
    with pytest.raises(InputError, match=message):
        cam_of(*segments)


@pytest.mark.parametrize(
    ("values", "step"),
    [
        (np.round(80 * np.sin(DEGREES), 2) / 1e3 + 0.1234567, 1e-5),
        (np.round(3 * np.sin(DEGREES), 3) * 0.0254, 2.54e-5),
        (np.radians(np.round(2400 * np.sin(DEGREES) / 5) / 20), math.radians(0.05)),
        (np.round(80 * np.sin(DEGREES), 1) * 1.2345e-3, 1.2345e-4),
        (np.array([float(f"{x:.3g}") for x in 0.08 * np.sin(DEGREES)]), 1e-4),
    ],
)
def test_the_rounding_is_found_in_any_unit(values, step):
    assert rounding_steps(values).max() == pytest.approx(step)


def test_every_law_that_fits_a_table_keeps_its_dwell_flat():
    cycle = DriveCycle(Drive(400, table([*range(0, 141, 10), 360], 2), beat_up_angle=1.2), 1.0)
    laws = synthesise(np.vstack([cycle.travel, cycle.alternatives]).T, 3600)
    assert np.ptp(laws[1450:3550], axis=0).max() < 1e-7
    assert np.ptp(laws[50] - laws[0]) > 1e-6  # Between the rows of a move they differ.


@pytest.mark.parametrize(
    "law",
    [
        table(DEGREES - 180, 3),
        table(np.arange(0, 360, 0.05), 3),
        table([*range(0, 30, 2), *range(30, 141, 5), 200, 360], 4),
        CamLaw(
            np.radians(np.round(np.arange(256) * 360 / 256, 1)),
            lift(CYCLOID, np.arange(256) * math.tau / 256).round(6),
        ),
    ],
    ids=["from -180", "dense", "uneven", "rounded angles"],
)
def test_a_good_table_is_quiet_and_right(law):
    result = run(law)
    least, greatest = result.beat_up_deviation_range
    assert least < TRUTH < greatest
    assert result.beat_up_deviation == pytest.approx(TRUTH, rel=0.01)


@pytest.mark.parametrize(
    "law",
    [
        table(np.arange(0, 360, 20), 4),
        table(DEGREES, 1),
        table([*range(0, 30, 2), *range(110, 141, 2), 360], 3),
        CamLaw(
            np.radians(DEGREES),
            np.random.default_rng(1).normal(lift(CYCLOID, np.radians(DEGREES)), 2e-5),
        ),
    ],
    ids=["coarse", "rounded", "rows missing", "measured"],
)
def test_a_poor_table_warns_and_its_range_holds_the_truth(law):
    with pytest.warns(BattenWarning, match="does not determine the deviation"):
        least, greatest = run(law).beat_up_deviation_range
    assert least < TRUTH < greatest


def test_a_small_harmonic_at_a_resonance_is_not_smoothed_away():
    terms = [Harmonic(1, 0.05), Harmonic(2, 0.01), Harmonic(20, 2e-5)]
    exact, found = run(terms), run(table(np.arange(0, 360, 3), 3, terms))
    assert exact.peak_deviation > 3 * run(terms[:2]).peak_deviation
    assert found.peak_deviation == pytest.approx(exact.peak_deviation, rel=0.02)


def test_the_range_on_random_cams():
    """benchmarks/cam_tables.py tries many more."""
    trials = [trial(seed) for seed in range(2000, 2012)]
    assert sum(t.covered for t in trials) >= 11
    quiet = [t for t in trials if not t.warned]
    assert len(quiet) >= 4
    assert all(abs(t.found / t.truth - 1) < 0.1 and t.peak_error < 0.05 for t in quiet)


def test_a_range_that_straddles_the_requirement():
    sley = sley_with(Drive(400, table([*range(0, 141, 5), 360], 3)))
    with pytest.warns(BattenWarning, match="whether the deviation .* is within max_deviation"):
        batten.response(replace(sley, design=DesignBrief(max_deviation=TRUTH)))
    assert not batten.response(replace(sley, design=DesignBrief(max_deviation=1e-3))).doubts


def test_a_sweep_has_a_range_at_each_speed():
    sley = sley_with(Drive(400, table(np.arange(0, 360, 20), 3)))
    with pytest.warns(BattenWarning, match="at the worst speed .* does not determine"):
        sweep = batten.speed_sweep(sley, (400, 401), steps=2, count=1)
    least, greatest = sweep.to_dict()["beat_up_deviation_range"][0]
    assert least < TRUTH < greatest


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"reverse": True}, "180.0°, falls at the slower end .* remove reverse"),
        ({"beat_up_angle": 3.0}, "falls in the back half"),
    ],
)
def test_beat_up_at_the_wrong_end_of_a_crank_and_rod(keys, message):
    with pytest.warns(BattenWarning, match=message):
        run([Harmonic(1, 0.05), Harmonic(2, 0.003)], **keys)


@pytest.mark.parametrize(
    ("spelt", "curve"),
    [
        ("SHM", "harmonic"),
        ("Simple harmonic motion", "harmonic"),
        ("mod. sine", "modified-sine"),
        ("Mod Trap", "modified-trapezoid"),
        ("poly345", "3-4-5"),
        ("polynomial 4–5–6–7", "4-5-6-7"),
    ],
)
def test_a_curve_as_people_spell_it(spelt, curve):
    assert batten.CamSegment(1.0, 0.05, spelt).curve == curve


def test_a_dwell_may_be_named_and_a_sine_is_not_guessed():
    assert batten.CamSegment(1.0, curve="Dwell") == batten.CamSegment(1.0)
    for curve in ("dwell", "sine"):
        with pytest.raises(batten.InputError, match="is not known"):
            batten.CamSegment(1.0, 0.05, curve)


@pytest.mark.parametrize("rows", [12, 13])
def test_a_table_may_start_again_from_zero(tmp_path, rows):
    angles = range(120, 120 + 30 * rows, 30)
    lines = [f"{angle % 360},{40 * math.cos(math.radians(angle)):.3f}" for angle in angles]
    (tmp_path / "cam.csv").write_text("\n".join(["angle [deg],lift [mm]", *lines]))
    batten.save(sley_with(None), path := tmp_path / "case.toml")
    path.write_text(f'{path.read_text()}\n[drive]\npicks_per_minute = 300\ntable = "cam.csv"')
    assert_allclose(np.degrees(batten.load(path).drive.motion.angles), angles)


def test_saved_quantities_are_short():
    drive = Drive(300, [batten.Harmonic(1, 0.1)], angular=True, beat_up_force_per_length=3000)
    table = table_of(Drive).written(drive, Scope())
    assert (table["beat_up_force"], table["harmonics"][0]["amplitude"]) == ("3000 N/m", "0.1 rad")


def test_a_short_rest_at_the_front_is_not_told_to_reverse():
    cam = cam_of((60, 0.05, "cycloidal"), (20,), (60, -0.05, "cycloidal"), (220,))
    (doubt,) = DriveCycle(Drive(300, cam), 1.0).doubts
    assert "in a dwell" in doubt
    assert "reverse" not in doubt
    assert "remove reverse" in DriveCycle(Drive(300, cam, reverse=True), 1.0).doubts[0]
