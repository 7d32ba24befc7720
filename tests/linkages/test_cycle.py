"""Cycle results and the fit of phases, against closed forms."""

import math
import pickle
from dataclasses import replace

import numpy as np
import pytest

from batten.errors import BattenWarning, InputError, SolverError
from batten.linkages import Bobbin, Crank, Output, Shaft, fit_phases, linkage
from tests.linkages.builders import four_bar, scotch_yoke, sinker, slider_crank


@pytest.mark.parametrize("steps", [1, 7])
def test_peaks_lie_between_the_steps(steps):
    x = linkage(scotch_yoke(phase=0.3, shaft=Shaft(10)), steps).cycle.outputs["x"]
    assert x.stroke == pytest.approx(0.1, rel=1e-13)
    expected = (
        (x.greatest, 0.05, math.tau - 0.3),
        (x.least, -0.05, math.pi - 0.3),
        (x.peak_velocity, -0.5, math.pi / 2 - 0.3),
        (x.peak_acceleration, 5.0, math.pi - 0.3),
        (x.peak_inertia_force, 10.0, math.pi - 0.3),
    )
    for peak, value, angle in expected:
        assert peak.value == pytest.approx(value, rel=1e-13)
        assert peak.angle == pytest.approx(angle, abs=1e-7)


def test_shaft_acceleration_adds_to_the_peak():
    x = linkage(scotch_yoke(shaft=Shaft(2, acceleration=3))).cycle.outputs["x"]
    assert abs(x.peak_acceleration.value) == pytest.approx(0.05 * math.hypot(4, 3), rel=1e-13)


def test_narrow_peak_is_found():
    """Near a toggle the slider's acceleration has a spike of r²/√(l² − r²)."""
    rod = 1.00001
    peak = linkage(slider_crank(1, rod), 3).cycle.outputs["x"].peak_acceleration
    assert peak.value == pytest.approx(1 / math.sqrt(rod**2 - 1), rel=1e-7)


@pytest.mark.parametrize("band", [0.01, 0.1])
def test_dwells_of_a_harmonic_motion(band):
    dwells = linkage(scotch_yoke(), dwell_band=band).cycle.outputs["x"].dwells
    half = math.acos(1 - 2 * band)
    found = [(one.start, one.duration, one.value) for one in dwells]
    expected = [(math.pi - half, 2 * half, -0.05), (math.tau - half, 2 * half, 0.05)]
    assert np.array(found) == pytest.approx(np.array(expected), abs=1e-9)


def test_harmonics_of_a_slider_crank_match_its_series():
    series = linkage(slider_crank(0.01, 1), harmonics=4).cycle.outputs["x"].harmonics
    ratio = 0.01
    expected = [ratio, ratio**2 / 4 + ratio**4 / 16 + 15 * ratio**6 / 512, 0, ratio**4 / 64]
    assert series.amplitudes == pytest.approx(expected, abs=2e-14)
    assert series.phases == pytest.approx([0, 0, 0, math.pi], abs=1e-9)
    assert series.mean == pytest.approx(1 - ratio**2 / 4 - 3 * ratio**4 / 64, abs=1e-13)


def test_harmonic_has_the_phase_and_order_of_a_geared_crank():
    turn = np.linspace(1, 1 + math.tau, 5)
    series = linkage(scotch_yoke(ratio=3, phase=0.7), angles=turn).cycle.outputs["x"].harmonics
    assert series.amplitudes == pytest.approx([0, 0, 0.05, 0, 0, 0], abs=1e-14)
    assert series.phases[2] == pytest.approx(0.7)


def test_link_that_goes_right_round_has_harmonics_about_its_steady_turning():
    """A crossed parallelogram's rocker: ψ = −φ − 2·Σ (crank/ground)ᵏ·sin(kφ)/k."""
    cycle = linkage(four_bar(1, 0.4, 1, 0.4, (0.7, -0.3), start=math.pi / 2)).cycle
    rocker = cycle.outputs["rocker"]
    assert rocker.harmonics.amplitudes == pytest.approx([2 * 0.4**k / k for k in range(1, 7)])
    assert (rocker.stroke, rocker.dwells) == (pytest.approx(math.tau), ())


def test_transmission_angle_of_a_four_bar():
    (margin,) = linkage(four_bar(1, 0.5, 1.2, 0.8), 5).cycle.margins
    least = math.acos((1.2**2 + 0.8**2 - 0.5**2) / (2 * 1.2 * 0.8))
    assert margin.transmission_angle == pytest.approx(least, abs=1e-12)
    assert margin.least.angle == pytest.approx(0, abs=1e-6)


@pytest.mark.parametrize(("ratio", "phase", "bands"), [(1, 0.0, 20), (3, 1.0, 7), (1, 2.0, 1)])
def test_harmonic_eye_winds_the_arcsine_profile(ratio, phase, bands):
    case = scotch_yoke(0.05, ratio, phase, bobbin=Bobbin("x", 0.04, 0.08, bands))
    profile = linkage(case, 3).cycle.bobbin
    shares = np.diff(np.arcsin(np.linspace(-1, 1, bands + 1))) / math.pi
    assert profile.edges == pytest.approx(np.linspace(-0.05, 0.05, bands + 1), abs=1e-14)
    assert profile.shares == pytest.approx(shares, abs=1e-12)
    rings = profile.diameters**2 - 0.04**2
    assert rings == pytest.approx(shares * bands * (0.08**2 - 0.04**2))


def test_outputs_that_stand_still_have_no_dwells_or_bobbin():
    outputs = [Output("fixed", point="A"), Output("across", point="Y", direction=math.pi / 2)]
    motion = linkage(replace(scotch_yoke(), outputs=outputs, bobbin=Bobbin("fixed", 0.04, 0.08)))
    assert motion.cycle.bobbin is None
    for output in motion.cycle.outputs.values():
        assert (output.stroke, output.dwells) == (pytest.approx(0, abs=1e-15), ())


def test_result_is_read_only_and_can_be_pickled():
    motion = linkage(scotch_yoke(), 4)
    with pytest.raises(ValueError, match="read-only"):
        motion.outputs["x"].value[0] = 1
    assert pickle.loads(pickle.dumps(motion)).cycle.outputs["x"].stroke == pytest.approx(0.1)


def test_phases_shift_the_motion_as_a_turn_of_the_shaft_does():
    shift = 2.0
    moved = linkage(sinker(), 12, phases=shift * np.array([1, -2, 3]))
    later = linkage(sinker(), angles=moved.shaft_angles + shift)
    assert moved.points["P16"].value == pytest.approx(later.points["P16"].value, abs=1e-13)
    travel = later.outputs["S"].value
    assert moved.outputs["S"].value == pytest.approx(travel - travel[0], abs=1e-13)


def test_phases_keep_the_assembly_even_where_the_pose_would_pick_the_other():
    case = four_bar(0.3, 1, 1.2, 1.1, pose=(0.5, 1.1))
    turned = linkage(case, 2, phases=[math.pi]).points["C"].value[0]
    assert turned == pytest.approx(linkage(case, 2).points["C"].value[1])
    assert turned[1] < 0


def test_phases_that_cannot_be_reached_without_taking_it_apart_warn():
    case = four_bar(1, 0.9, 1.2, 0.3, start=1.2)
    with pytest.warns(BattenWarning, match="taking the linkage apart"):
        linkage(case, angles=[1.2], phases=[-2.4])


@pytest.mark.parametrize("degrees", [(40, 110, 250), (200, 355, 5)])
def test_fit_recovers_known_phases_from_their_own_curve(degrees):
    motion = linkage(sinker(), 24, phases=np.radians(degrees))
    fit = fit_phases(sinker(), motion.shaft_angles, motion.outputs["S"].value + 0.003)
    assert np.degrees(fit.phases) == pytest.approx(degrees, abs=1e-7)
    assert (fit.offset, fit.max_error) == pytest.approx((0.003, 0), abs=1e-12)


def test_fit_leaves_a_crank_that_does_not_matter():
    case = scotch_yoke()
    case = replace(case, cranks=[*case.cranks, Crank(["A", "Z"], 0.1, phase=0.25)])
    angles = np.linspace(0, 5, 9)
    assert fit_phases(case, angles, 0.05 * np.cos(angles + 4)).phases == pytest.approx((4, 0.25))


def test_fit_to_millimetres_taken_for_metres_warns():
    angles = np.linspace(0, 6, 9)
    with pytest.warns(BattenWarning, match="check its units"):
        fit = fit_phases(scotch_yoke(), angles, 50 * np.cos(angles))
    assert fit.rms_error > 30


def test_fit_refuses_what_it_cannot_do():
    with pytest.raises(InputError, match="too few points"):
        fit_phases(scotch_yoke(), [0, 1], [0, 1])
    with pytest.raises(InputError, match="values: 2 given for 3 angles"):
        fit_phases(scotch_yoke(), [0, 1, 2], [0, 1])
    with pytest.raises(SolverError, match="locks at every setting"):
        fit_phases(four_bar(1, 0.7, 0.6, 0.5), [0, 1, 2], [0, 1, 0])
