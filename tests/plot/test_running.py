"""Pictures of one pick, and of a slow loom's resonances."""

import math
from dataclasses import replace

import numpy as np
import pytest

import batten
from batten import Cam, CamSegment, Damping, Drive, Fell, Harmonic, InputError, plot
from tests.plot.artists import labelled, points
from tests.report.pages import PINNED
from tests.sleys import EI, LENGTH, MU, bending_hz

SLOW = replace(PINNED, drive=Drive(6, [Harmonic(1, 0.05, -1.0)]), damping=Damping(ratio=0.05))


@pytest.mark.parametrize(("reverse", "beat_up"), [(False, 1.0), (True, 1.0 + math.pi)])
def test_the_drive_is_drawn_about_beat_up(reverse, beat_up):
    drive = Drive(600, [Harmonic(1, 0.1, -1.0)], radius=0.5, reverse=reverse)
    travel, acceleration = plot.drive_motion(replace(PINNED, drive=drive))
    angles, millimetres = travel.lines[0].get_data()
    wave = np.cos(np.radians(angles) - beat_up)
    assert millimetres == pytest.approx(50 * (1 + wave), abs=1e-3)
    peak = 0.05 * (10 * math.tau) ** 2
    assert acceleration.lines[0].get_ydata() == pytest.approx(-peak * wave, abs=1e-4 * peak)
    assert points(travel, "beat-up")[0][0] == pytest.approx(math.degrees(beat_up), abs=0.05)
    assert np.mean(travel.get_xlim()) == pytest.approx(math.degrees(beat_up), abs=0.05)


def test_a_step_in_acceleration_does_not_ring():
    quarter = math.pi / 2
    rises = [CamSegment(quarter, rise, "harmonic") for rise in (0.08, -0.08)]
    drive = Drive(60, Cam([*rises, CamSegment(math.pi)]))
    _, acceleration = plot.drive_motion(replace(PINNED, drive=drive))
    peak = math.pi**2 / 2 * 0.08 / 0.25**2
    assert acceleration.lines[0].get_ydata().max() == pytest.approx(peak, rel=2e-3)


def test_at_a_crawl_each_blade_carries_half_the_beams_inertia():
    _, forces, drive = plot.cycle_loads(batten.response(SLOW))
    angles, kilonewtons = points(forces, "blade 2")
    whole = MU * LENGTH * 0.05 * (math.tau / 10) ** 2 * np.cos(np.radians(angles) - 1.0)
    assert 1e3 * kilonewtons == pytest.approx(whole / 2, abs=2e-3)
    assert 1e3 * drive.lines[0].get_ydata() == pytest.approx(-whole, abs=4e-3)


def test_a_soft_fell_is_beaten_evenly_by_its_stiffness_times_the_penetration():
    response = batten.response(replace(SLOW, fell=Fell(100.0, penetration=0.025)))
    greatest, beat = plot.beat_up_force(response)
    assert 1e3 * points(greatest, "greatest")[1] == pytest.approx(2.5, rel=2e-3)
    (mesh,) = beat.collections
    touching = ~np.ma.getmaskarray(mesh.get_array()).all(axis=1)
    angles = mesh.get_coordinates()[:-1, 0, 1][touching]
    assert (angles.min(), angles.max()) == pytest.approx((-60, 60), abs=2)


def test_a_prescribed_force_has_no_picture_across_the_width():
    with pytest.raises(InputError, match="contact = true"):
        plot.beat_up_force(batten.response(SLOW))


def test_a_slow_looms_campbell_diagram_has_a_few_numbered_harmonics():
    drive = Drive(20, beat_up_force=1e3, beat_up_duration=0.1, speed_range=(10, 30))
    sweep = batten.speed_sweep(replace(SLOW, drive=drive), steps=2, count=1)
    axes = plot.campbell(sweep)
    speeds, _ = np.asarray(labelled(axes, "resonance").get_offsets()).T
    orders = [int(text.get_text().lstrip("×")) for text in axes.texts]
    assert 2 <= len(axes.collections[0].get_segments()) == len(orders) <= 6 < len(sweep.ranked)
    assert speeds * orders / 60 == pytest.approx(bending_hz(math.pi))


def test_another_layout_is_run_beside_a_sweep():
    """A beam on pins at its ends sags under its own inertia, in proportion to its mass."""
    sweep = batten.speed_sweep(SLOW, (6, 12), steps=2, count=1)
    heavy = replace(SLOW, segments=[replace(SLOW.segments[0], mass_per_length=2 * MU)])
    speeds, micrometres = points(plot.speed_sweep(sweep, beside=heavy), "changed")
    load = 2 * MU * 0.05 * (math.tau * speeds / 60) ** 2
    assert micrometres == pytest.approx(1e6 * 5 * load * LENGTH**4 / 384 / EI, rel=5e-3)


@pytest.mark.parametrize("name", ["cycle_loads", "beat_up_force", "layout_comparison"])
def test_a_case_is_refused_in_the_place_of_a_result(name):
    with pytest.raises(InputError, match=r"give the result of batten\."):
        getattr(plot, name)(PINNED)
