"""Forces against closed forms, and against Newton's laws on each link."""

import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from scipy.integrate import solve_ivp

import batten
from batten.errors import BattenWarning, InputError, SolverError
from batten.linkages import Crank, Linkage, Load, Output, Place, Shaft, Spring, linkage
from tests.linkages.builders import four_bar, scotch_yoke, sinker, slider_crank
from tests.linkages.statics import FreeBodies, as_complex, cross, loaded
from tests.linkages.test_random_linkages import free_span, random_linkages, seeded
from tests.paths import CASES

SPEED = 10 * math.pi


def engine(**options):
    """A slider-crank of 50 and 150 mm at 300 rpm, with 2 kg on its slider."""
    case, outputs = slider_crank(0.05, 0.15), [Output("x", point="C", mass=2)]
    return replace(case, **{"shaft": Shaft(SPEED), "outputs": outputs} | options)


def lone_crank(shaft, **options):
    crank = Crank(["A", "B"], 0.2, mass=3, inertia=0.01, name="crank")
    return Linkage({"A": (0.5, 0)}, [crank], shaft=shaft, **options)


def test_the_slider_crank_in_closed_form():
    forces = linkage(engine(), 72).forces
    sin, cos = np.sin(forces.shaft_angles), np.cos(forces.shaft_angles)
    root = np.sqrt(0.15**2 - (0.05 * sin) ** 2)
    rate = -0.05 * sin - 0.05**2 * sin * cos / root
    bend = -0.05 * cos - 0.05**2 * (cos**2 - sin**2) / root - 0.05**4 * (sin * cos) ** 2 / root**3
    push = 2 * bend * SPEED**2
    assert forces.shaft_torque == pytest.approx(push * rate, abs=1e-12)
    assert forces.rods["rod"] == pytest.approx(-push * 0.15 / root)
    assert forces.guides["x"].force == pytest.approx(push * 0.05 * sin / root, abs=1e-11)
    assert forces.shaking_force[:, 0] == pytest.approx(-push)
    assert forces.reduced_inertia == pytest.approx(2 * rate**2, abs=1e-15)
    assert (forces.shaft_torque[18], forces.pin_load("B")[18]) == pytest.approx(
        (-1.7447, 37.011), 2e-5
    )


@pytest.mark.filterwarnings("ignore:.*all but locks")
@settings(seeded, max_examples=60)
@given(random_linkages())
def test_random_linkages_balance_their_power_and_each_link(drawn):
    case = loaded(drawn[0], seed=len(drawn[0].pose))
    motion = linkage(case, angles=np.linspace(*free_span(case), 25))
    bodies, forces = FreeBodies(motion), motion.forces
    terms = bodies.power_terms()
    by_cranks = sum(crank.ratio * forces.crank_torques[crank.name] for crank in case.cranks)
    for torque in (forces.shaft_torque, by_cranks):
        assert (abs(torque * case.shaft.speed + sum(terms)) < 1e-9 * sum(map(abs, terms))).all()
    assert bodies.imbalance() < 1e-9
    assert as_complex(forces.shaking_force) == pytest.approx(sum(i[3] for i in bodies.inertia))
    moments = (cross(place, force) + torque for _, place, _, force, torque in bodies.inertia)
    assert forces.shaking_moment == pytest.approx(sum(moments))


def test_each_link_of_the_sinker_is_in_balance():
    case = sinker()
    case = loaded(replace(case, shaft=Shaft(60, acceleration=300)), seed=1)
    loads = [Load(point="P16", direction=2, force=40)]
    assert FreeBodies(linkage(replace(case, loads=loads, springs=[]), 90)).imbalance() < 1e-12


def test_a_shaft_that_stands_needs_the_torque_of_weight_and_of_starting():
    case = lone_crank(Shaft(0, acceleration=5, inertia=0.3), gravity=(0, -10))
    forces = linkage(case, 12).forces
    own = 0.01 + 3 * 0.1**2
    weight = 3 * 10 * 0.1 * np.cos(forces.shaft_angles)
    assert forces.crank_torques["crank"] == pytest.approx(5 * own + weight)
    assert forces.shaft_torque == pytest.approx(5 * (own + 0.3) + weight)
    assert forces.reduced_inertia == pytest.approx(own)
    assert forces.cycle.flywheel is None


def test_peaks_and_means_do_not_depend_on_the_steps():
    """The yoke's torque is m·r²·ω²·sin(2φ)/2. The pulse is a triangle 0.2° wide, across 0."""
    figures = linkage(scotch_yoke(shaft=Shaft(20)), 3).forces.cycle.figures["shaft torque"]
    assert (figures.peak.value, figures.rms, figures.mean) == pytest.approx((1, 0.5**0.5, 0))
    assert figures.peak.angle == pytest.approx(math.pi / 4, abs=1e-6)
    rows = np.array([np.radians([-0.15, -0.05, 0.05]), [0, -90, 0]]).T
    case = lone_crank(Shaft(2), loads=[Load(link="crank", torque=rows)])
    cycle = linkage(case, 3).forces.cycle
    _, peak, rms, mean = cycle.figures["shaft torque"]
    assert (peak.value, math.degrees(peak.angle)) == pytest.approx((90, 359.95))
    assert (mean, rms**2) == pytest.approx((90 * 0.1 / 360, 90**2 * 0.2 / 3 / 360))
    assert cycle.figures["power"].mean == pytest.approx(2 * mean)


def test_the_flywheel_for_a_torque_that_acts_for_half_a_turn():
    """The energy swings by T·π/2, which is J·ω²·swing."""
    rows = [(0, -40), (math.pi, -40), (math.pi, 0), (math.tau, 0)]
    case = lone_crank(Shaft(30), loads=[Load(link="crank", torque=rows)])
    flywheel = linkage(case, 2).forces.cycle.flywheel
    total = 40 * math.pi / 2 / (30**2 * 0.02)
    assert flywheel.inertia_for(0.02) == pytest.approx(total - 0.04)
    assert flywheel.swing_with(total - 0.04) == pytest.approx(0.02)
    assert flywheel.swing_with(0) is None


def test_the_swing_of_speed_is_that_of_the_equation_of_motion():
    """A yoke on a spring, with J = 0.004 + m·r²·sin²φ, stepped in time."""
    case = scotch_yoke(shaft=Shaft(20))
    spring = Spring(["Y", "S"], stiffness=300, free_length=0.18)
    case = replace(case, points={"A": (0, 0), "S": (0.2, 0)}, springs=[spring])
    swing = linkage(case, 2).forces.cycle.flywheel.swing_with(0.02)

    def rates(_, state):
        (sin, cos), speed = (math.sin(state[0]), math.cos(state[0])), state[1]
        torque = -300 * (0.02 - 0.05 * cos) * 0.05 * sin - 2 * 0.05**2 * sin * cos * speed**2
        return speed, torque / (0.02 + 2 * (0.05 * sin) ** 2)

    times = np.linspace(0, 0.4, 4001)
    speeds = solve_ivp(rates, (0, 0.4), (0, 20), t_eval=times, rtol=1e-10, atol=1e-12).y[1]
    mean = (speeds.max() + speeds.min()) / 2
    again = linkage(replace(case, shaft=Shaft(mean)), 2).forces.cycle.flywheel
    assert again.swing_with(0.02) == pytest.approx(np.ptp(speeds) / mean, rel=1e-4)
    assert 0.05 < swing < 0.5


def test_counterweights_take_all_that_turns_and_half_of_what_slides():
    case = scotch_yoke(shaft=Shaft(20))
    crank = replace(case.cranks[0], mass=4, centre=Place(across=0.01, along=0))
    balance = linkage(replace(case, cranks=[crank]), 2).forces.cycle.balance
    unbalance, angle = balance.counterweights["A-B"]
    assert unbalance * np.exp(1j * angle) == pytest.approx(-2 * 0.05 / 2 - 4 * 0.01j)
    assert (balance.force_after.peak.value, balance.force_after.rms) == pytest.approx((20, 20))


def test_the_counterweights_when_fitted_leave_what_was_promised():
    case = replace(batten.load(CASES / "sinker.toml"), shaft=Shaft(50))
    balance, cranks = linkage(case, 2).forces.cycle.balance, []
    for crank in case.cranks:
        unbalance, angle = balance.counterweights[crank.name]
        centre = (crank.mass * crank.length / 2 + unbalance * np.exp(1j * angle)) / crank.mass
        cranks.append(replace(crank, centre=Place(along=centre.real, across=centre.imag)))
    fitted = linkage(replace(case, cranks=cranks), 720).forces
    assert np.mean(fitted.shaking_force**2) * 2 == pytest.approx(balance.force_after.rms**2)
    assert np.mean(fitted.shaking_moment**2) == pytest.approx(balance.moment_after.rms**2)
    # At the least, nothing is left that turns with any crank.
    harmonics = np.fft.fft(as_complex(fitted.shaking_force)) / 720
    assert harmonics[[1, -2, 3]] == pytest.approx(0, abs=1e-8)


def test_at_a_singular_position_reactions_are_masked_and_the_torque_stands():
    """A parallelogram's coupler does not turn, so the torque is that of a mass on the crank pin."""
    case = four_bar(1, 0.3, 1, 0.3, pose=(1.2, 0.2), start=0.8, gravity=(0, -10))
    case = replace(case, links=[replace(case.links[0], mass=2), case.links[1]])
    forces = linkage(case, 8).forces
    assert forces.shaft_torque == pytest.approx(6 * np.cos(forces.shaft_angles), abs=1e-6)
    assert forces.pin_load("C").mask.tolist() == [True, False, False, False] * 2
    assert "pin C" in forces.cycle.singular
    assert "pin C" not in forces.cycle.figures
    assert forces.to_dict()["forces"]["pins"]["C"]["load"][0] is None
    assert "Unbounded or indeterminate" in str(forces)


def test_doubts_and_refusals():
    with pytest.raises(InputError, match="no mass and no load"):
        _ = linkage(four_bar(1, 0.5, 1.2, 0.8)).forces
    twice = [Output("x", point="C", mass=2), Output("y", point="C", direction=1, mass=2)]
    with pytest.warns(BattenWarning, match="2 outputs give a mass at C"):
        _ = linkage(engine(outputs=twice)).forces
    spring = Spring(["C", "S"], stiffness=1, free_length=0.1)
    with pytest.raises(SolverError, match="ends of spring 1 meet at shaft angle 0°"):
        _ = linkage(engine(points={"A": (0, 0), "S": (0.2, 0)}, springs=[spring])).forces
