"""A sley's inertia and beat-up on the linkage that drives it."""

import math
from dataclasses import replace

import numpy as np
import pytest

import batten
from batten import drive_forces
from batten._report.draft import Draft
from batten._report.linkage.drive import add_drive_forces, drive_findings
from batten.errors import BattenWarning, InputError
from batten.linkages import Output, Shaft, linkage
from tests.linkages.builders import four_bar, scotch_yoke

SPEED = 300 * math.tau / 60
ROCKER = four_bar(0.5, 0.04, 0.5, 0.3, pose=(0.5, 0.3))


def sley(case, output, fell=None, **drive):
    """40 kg in all, on its axis."""
    beam = batten.Segment(2.0, bending_rigidity=1e5, mass_per_length=20.0)
    motion = batten.LinkageMotion(case, output)
    return batten.Sley([beam], fell=fell, drive=batten.Drive(300, motion, **drive))


def pulse(angles, centre):
    offset = np.angle(np.exp(1j * (angles - centre)))
    return 5e3 * np.cos(6 * offset) ** 2 * (abs(offset) < math.radians(15))


@pytest.mark.parametrize("output", [Output("x", point="Y"), Output("x", slider="Y on ground")])
@pytest.mark.parametrize("way", [1, -1])
def test_a_sley_on_a_yoke(output, way):
    case = replace(scotch_yoke(), outputs=[output])
    forces = drive_forces(sley(case, "x", beat_up_force=5e3, reverse=way < 0))
    angles = forces.shaft_angles
    push = -40 * 0.05 * SPEED**2 * np.cos(angles) + way * pulse(angles, math.pi * (way < 0))
    assert forces.shaft_torque == pytest.approx(-0.05 * np.sin(angles) * push, abs=2e-3)
    assert forces.pin_load("B") == pytest.approx(abs(push), abs=0.05)


def test_a_rocking_sley_loads_the_rod_by_its_moments_about_the_pivot():
    case = sley(
        ROCKER, "rocker", batten.Fell(arm=0.1), radius=0.6, beat_up_force=5e3, beat_up_angle=3
    )
    forces = drive_forces(case)
    motion = linkage(replace(ROCKER, shaft=Shaft(SPEED)))
    rocker, coupler = motion.links["rocker"], motion.links["coupler"]
    torque = 40 * 0.6**2 * rocker.acceleration + 0.7 * pulse(motion.shaft_angles, 3)
    assert forces.shaft_torque == pytest.approx(torque * rocker.velocity / SPEED, abs=5e-3)
    tension = torque / (0.3 * np.sin(rocker.value - coupler.value))
    assert forces.rods["coupler"] == pytest.approx(tension, abs=0.2)
    (draft := Draft("sley", "")).begin("The drive")
    add_drive_forces(draft, forces)
    assert not draft.omissions
    of_shaft, of_rod = drive_findings(forces)
    assert (of_shaft.label, of_rod.label) == ("Shaft torque", "Rod force")
    assert float(of_rod.value.split()[0]) == pytest.approx(abs(tension).max() / 1e3, 2e-3)


def test_the_fell_force_can_be_given():
    yoke, angles = replace(scotch_yoke(), outputs=[Output("x", point="Y")]), np.radians(range(360))
    cloth = 2 * 1e6 * np.maximum(0.05 * np.cos(angles) - 0.048, 0)
    wanted = abs(cloth - 40 * 0.05 * SPEED**2 * np.cos(angles))
    given = drive_forces(sley(yoke, "x", beat_up_force=9e3), fell_force=(angles, cloth))
    assert given.pin_load("B") == pytest.approx(wanted, abs=1e-3)
    with pytest.raises(InputError, match="in radians"):
        drive_forces(sley(yoke, "x"), fell_force=(np.degrees(angles), cloth))


def test_a_stiff_sley_in_contact_pushes_the_fell_as_a_rigid_one():
    yoke = replace(scotch_yoke(), outputs=[Output("x", point="Y")])
    case = sley(yoke, "x", batten.Fell(2e4, penetration=0.02))
    blades = [batten.Blade(position, stiffness=1e8) for position in (0.2, 0.7, 1.3, 1.8)]
    forces = drive_forces(replace(case, blades=blades, damping=batten.Damping(ratio=0.05)))
    travel = 0.05 * np.cos(forces.shaft_angles)
    wanted = abs(2 * 2e4 * np.maximum(travel - 0.03, 0) - 40 * SPEED**2 * travel)
    assert forces.pin_load("B") == pytest.approx(wanted, abs=2)


def test_the_sley_is_not_counted_twice_in_silence():
    with pytest.warns(BattenWarning, match="2 kg of the output .* stand for the sley"):
        forces = drive_forces(sley(scotch_yoke(), "x"))
    assert forces.reduced_inertia.max() == pytest.approx(40 * 0.05**2)
    heavy = replace(ROCKER, links=[ROCKER.links[0], replace(ROCKER.links[1], mass=45)])
    with pytest.warns(BattenWarning, match="counts twice"):
        drive_forces(sley(heavy, "rocker", radius=0.6))
