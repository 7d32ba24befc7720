"""A running frame against the plane solver and against statics."""

import math
from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

import batten
from batten import RIGID, Blade, Damping, Drive, Fell, Harmonic, InputError, Mass, Sley
from batten.model.inertia import moving_parts
from batten.sections import Reed, segment
from tests.frame.drawn import BAR, BOX, STEEL, on_plates, shaft

RATIO = Damping(ratio=0.02)
FELL = Fell(4e5, arm=0.1, start=0.1, end=4.1)
HELD = {"vertical_stiffness": 3e8, "lengthwise_stiffness": 3e8, "twist_stiffness": 2e5}
PLANE = Sley(
    [segment(4.2, BOX, STEEL, reed=Reed(mass_per_length=2.5, offset=0.1, height=0.1))],
    [Blade(0.3, stiffness=2e7, **HELD), Blade(2.5, stiffness=RIGID, mass=6, **HELD)],
    fell=FELL,
    damping=Damping(bending=5e-5, torsion=0.0),
    theory="timoshenko",
    coupled=True,
)
ROWS = [[f"{a} deg", f"{6 * math.cos(math.radians(a))} deg"] for a in range(0, 360, 30)]
both_methods = pytest.mark.parametrize("method", ["exact", "fem"])


def twins(**changes):
    """A box on springs bends forward and twists as the plane model does. Blades that do not resist
    twist by springs leave the two models the same damping."""
    blades = [replace(blade, twist_stiffness=RIGID) for blade in PLANE.blades]
    plane = replace(PLANE, **{"blades": blades} | changes)
    plane = replace(plane, damping=Damping(bending=5e-5, torsion=30, fell=200))
    return plane, replace(plane, spatial=True)


@both_methods
def test_a_frame_on_springs_runs_as_the_plane_beam(method):
    drive = Drive(300, [Harmonic(1, 0.05), Harmonic(2, 0.01, 1)], beat_up_force=8e3)
    plane, frame = (
        batten.response(sley, method=method if sley.spatial else "exact")
        for sley in twins(drive=drive, fell=replace(FELL, stiffness=None))
    )
    assert plane.difference(frame) < 3e-3
    assert frame.peak_drive_load == pytest.approx(plane.peak_drive_load, rel=2e-3)
    assert frame.stresses[0].peak == pytest.approx(plane.stresses[0].peak, rel=3e-3)
    assert frame.stresses[0].alternating == pytest.approx(plane.stresses[0].alternating, rel=3e-3)


@pytest.mark.parametrize(("quantity", "free"), [("twist", False), ("moment", False), (None, True)])
def test_a_frames_frequency_response_is_the_plane_beams(quantity, free):
    hz, sleys = np.linspace(5, 150, 30), twins(**{"blades": []} if free else {})
    plane, frame = (
        batten.frequency_response(sley, hz, 1.0, 3.3, quantity=quantity).values for sley in sleys
    )
    assert_allclose(frame, plane, rtol=5e-3, atol=1e-3 * np.median(np.abs(plane)))


def test_a_frames_damped_modes_hold_the_plane_beams():
    plane, frame = twins()
    found = batten.damped_modes(frame, 8, phase="beat-up").eigenvalues[:, 0]
    for known in batten.damped_modes(plane, 2, phase="beat-up").eigenvalues[:, 0]:
        nearest = found[np.argmin(np.abs(found - known))]
        assert (nearest.real, nearest.imag) == pytest.approx((known.real, known.imag), rel=1e-3)


def test_a_ratio_holds_for_every_mode(batten_cli, tmp_path):
    batten.save(on_plates(damping=RATIO), path := tmp_path / "drawn.toml")
    found = batten_cli("damping", path, "--json").json["spatial"]["free"]
    assert_allclose(found["damping_ratio"], 0.02)
    assert_allclose(found["damped_hz"], np.multiply(found["undamped_hz"], math.sqrt(1 - 0.02**2)))


@both_methods
def test_a_slow_push_loads_blades_shaft_and_drive_as_statics_has_it(method):
    """Two blades at the shaft's bearings share the force; one drive takes all its moment."""
    force, height, fell = 6e3, 0.54, Fell(arm=0.1)
    drive = Drive(20, beat_up_force=force, beat_up_duration=math.tau)
    rocking = shaft(bearings=[0.0, 0.6], drives=[0.3])
    sley = on_plates(BOX, (0.0, 0.6), 0.6, fell=fell, damping=RATIO, drive=drive)
    found = batten.response(replace(sley, rocking_shaft=rocking), method=method)
    torque = force * (height + fell.arm)
    assert_allclose(found.peak_blade_force, force / 2, rtol=1e-3)
    assert found.drive_load[0] == pytest.approx(torque, rel=1e-3)
    assert_allclose(found.drive_points[0].load, found.drive_load, atol=1e-6 * torque)
    _, blades, tube = found.stresses
    assert blades.peak == pytest.approx(torque / 2 / (0.03 * 0.14**2 / 6), rel=0.02)
    assert (blades.peak_at.height, blades.alternating) == pytest.approx((0, blades.peak / 2), 1e-3)
    shear = torque / 2 * 0.06 / (math.pi / 2 * (0.06**4 - 0.045**4))
    assert tube.peak == pytest.approx(math.sqrt(3) * shear, rel=0.02)


@pytest.mark.parametrize("phase", ["free", "beat-up"])
def test_rods_take_the_drives_torque(phase):
    height = 0.3
    rods = shaft(drives=[], drive_stiffness=None, rod_height=height, rod_stiffness=RIGID)
    drive = Drive(300, [Harmonic(1, 0.1)], angular=True, beat_up_force=5e3)
    sley = on_plates(fell=Fell(1e5, arm=0.1), damping=RATIO, drive=drive, rocking_shaft=rods)
    found = batten.response(sley, None, "fem", phase, tolerance=0.01)
    together = sum(point.load for point in found.drive_points) * height
    assert_allclose(together, found.drive_load, atol=1e-3 * found.peak_drive_load)


def test_the_swing_flings_a_mass_outward():
    """A heavy mass between two spring blades bends the beam upward by m·v²/r, at mid-stroke."""
    mass, radius, swing, spin = 1e5, 0.5, 0.9, math.tau / 60
    pins = {"stiffness": RIGID, "vertical_stiffness": RIGID, "twist_stiffness": RIGID}
    blades = [Blade(0, lengthwise_stiffness=RIGID, **pins), Blade(1.0, **pins)]
    sley = Sley(
        [segment(1.0, BAR, STEEL)],
        [*blades, Blade(0.5, stiffness=RIGID)],
        masses=[Mass(0.5, mass=mass)],
        fell=Fell(arm=0.1),
        damping=RATIO,
        drive=Drive(1, [Harmonic(1, swing)], radius=radius),
        spatial=True,
    )
    stress = batten.response(sley).stresses[0]
    moment = (mass + 7850 * 0.09 * 0.05 / 2) * radius * (swing * spin) ** 2 / 4
    assert stress.peak == pytest.approx(moment / (0.09 * 0.05**2 / 6), rel=1e-3)
    assert stress.peak_at.x == pytest.approx(0.5)


def test_a_drawn_sley_knows_its_radius():
    drive = Drive(30, [Harmonic(1, 0.1)], angular=True)
    sley = on_plates(fell=FELL, damping=RATIO, drive=drive, rocking_shaft=shaft())
    found = batten.response(sley, method="fem", tolerance=0.01)
    assert found.travel.max() == pytest.approx(0.1 * 0.54)
    assert found.peak_drive_load == pytest.approx(
        moving_parts(sley).inertia * 0.1 * math.pi**2, 2e-3
    )
    with pytest.raises(InputError, match=r"drive, radius: it is 600 mm.* 540 mm"):
        batten.response(replace(sley, drive=replace(drive, radius=0.6)))
    with pytest.raises(InputError, match=r"drive, radius: missing"):
        batten.response(replace(twins()[0], drive=drive))


@pytest.mark.parametrize(
    "motion",
    [
        'harmonics = [{ order = 1, amplitude = "6 deg" }]',
        'cam = [{ over = "90 deg", rise = "6 deg", curve = "cycloidal" }, '
        '{ over = "90 deg", rise = "-6 deg", curve = "cycloidal" }, { over = "180 deg" }]',
        f"law = {ROWS}",
    ],
)
def test_a_drawn_sleys_file_needs_no_radius(motion, tmp_path):
    batten.save(on_plates(), path := tmp_path / "drawn.toml")
    path.write_text(f"{path.read_text()}\n[drive]\npicks_per_minute = 300\n{motion}\n")
    sley = batten.load(path)
    assert (sley.drive.is_angle, sley.drive.radius) == (True, None)
    batten.save(sley, path)
    assert batten.load(path) == sley
