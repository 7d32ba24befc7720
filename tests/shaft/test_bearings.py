"""The loads on bearings and drives, against the equilibrium of a rigid sley."""

from dataclasses import replace

import numpy as np
import pytest

import batten
from batten import RIGID, Counterweight, Hub
from tests.shaft.sleys import ARM, BODIES, HEIGHT, INERTIA, RATE, SWING, sley

ON_SUPPORTS = {
    "hubs": [Hub(0.7, mass=5, polar_inertia=0.4), Hub(1.5, mass=3, rotary_inertia=0.01)],
    "counterweights": [
        Counterweight(0.0, mass=20, below=0.1, behind=0.04),
        Counterweight(0.3, mass=10, below=0.12, polar_inertia=0.05),
        Counterweight(0.7, mass=15, below=0.15, behind=-0.03),
    ],
}
WEIGHTS = [(20, 0.0, -0.04, -0.1), (10, 0.3, 0.0, -0.12), (15, 0.7, 0.03, -0.15)]


def applied(running):
    """Rows of position, forward and up: d'Alembert's forces, and the cloth's. And the swing's
    acceleration."""
    along = -SWING * RATE**2 * np.cos(running.shaft_angles)
    inward = (SWING * RATE * np.sin(running.shaft_angles)) ** 2
    loads = [
        (x, m * (inward * ahead - along * up), m * (inward * up + along * ahead))
        for m, x, ahead, up in BODIES + WEIGHTS
    ]
    return [*loads, (0.7, -running.fell_force, 0 * along)], along


def is_near(found, expected, share=2e-4):
    return np.abs(np.subtract(found, expected)).max() < share * np.abs(expected).max()


@pytest.mark.parametrize(
    ("method", "bearings", "drive"),
    [("exact", RIGID, RIGID), ("fem", [RIGID, 2e8], RIGID), ("exact", [5e8, 2e8], 2e6)],
)
def test_two_bearings_share_the_loads_as_a_lever_does(method, bearings, drive):
    case = sley(0.5, bearing_stiffness=bearings, drive_stiffness=drive, **ON_SUPPORTS)
    running = batten.response(case, method=method)
    loads, along = applied(running)
    for bearing, x, other in zip(running.bearing_loads, (0.0, 1.5), (1.5, 0.0), strict=True):
        expected = sum(np.array(force) * (at - other) / (x - other) for at, *force in loads)
        assert bearing.position == x
        assert is_near(bearing.forward, expected[0])
        assert is_near(bearing.up, expected[1])
        assert bearing.peak == pytest.approx(np.hypot(*expected).max(), rel=2e-4)
        assert np.abs(bearing.lengthwise).max() < 2e-4 * bearing.peak
    inertia = INERTIA + 0.45 + sum(m * (ahead**2 + up**2) for m, _, ahead, up in WEIGHTS)
    torque = inertia * along + running.fell_force * (HEIGHT + ARM)
    assert is_near(running.drive_load, torque)
    assert is_near(running.drive_points[0].load, torque)


def test_four_bearings_and_rods_balance_the_forces_and_their_moments():
    rods = {"drives": (), "drive_stiffness": None, "rod_height": 0.15, "rod_stiffness": 1e8}
    bearings = {"bearings": [1.5, 0.0, 0.7, 1.1], "bearing_stiffness": [1e8, 4e8, RIGID, RIGID]}
    running = batten.response(sley(0.5, **rods, **bearings, **ON_SUPPORTS))
    loads, _ = applied(running)
    loads += [
        (x, p.load, 0 * p.load) for x, p in zip((0.3, 1.1), running.drive_points, strict=True)
    ]
    for power in (0, 1):
        found = sum(np.array([b.forward, b.up]) * b.position**power for b in running.bearing_loads)
        assert is_near(found, sum(np.array(force) * x**power for x, *force in loads))


def test_at_speed_the_methods_agree_and_a_rigid_support_is_a_very_stiff_one():
    def run(bearing, drive, method):
        case = sley(3e3, bearing_stiffness=[bearing, 2e8], drive_stiffness=drive, **ON_SUPPORTS)
        case = replace(case, drive=replace(case.drive, beat_up_duration=0.8))
        running = batten.response(case, 600, method)
        loads = [(b.forward, b.up, b.lengthwise) for b in running.bearing_loads]
        return np.array([*loads[0], *loads[1], running.drive_points[0].load])

    exact = run(RIGID, RIGID, "exact")
    assert is_near(run(RIGID, RIGID, "fem"), exact, 1e-5)
    assert is_near(run(1e13, 1e12, "exact"), exact, 5e-3)
    assert exact[2].any()
    assert not exact[5].any()


def test_the_picture_shows_each_bearing_and_needs_a_shaft():
    running = batten.response(sley(0.5))
    forward, up = batten.plot.bearing_loads(running)
    assert [line.get_label() for line in forward.lines[:2]] == ["at 0 m", "at 1.5 m"]
    assert up.lines[1].get_ydata().max() == pytest.approx(running.bearing_loads[1].up.max() / 1e3)
    with pytest.raises(batten.InputError, match="no bearings"):
        batten.plot.bearing_loads(replace(running, bearing_loads=()))
