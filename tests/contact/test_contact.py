"""Contact against reference values, closed forms, time integration and the linear response."""

import json
import math
import re
import warnings
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import solve_ivp

import batten
from batten import RIGID, Blade, Damping, Drive, Fell, Harmonic, InputError, Segment, Sley
from batten._response.modal.response import ModalResponse
from batten._response.operating import OperatingCase
from batten.errors import BattenWarning
from batten.model.cam import CamLaw
from tests.frame.drawn import on_plates

DATA = Path(__file__).parents[1] / "data" / "contact"
MESH = batten.load(DATA / "mesh.toml")
WIDTH, STROKE = 2.0, 0.05
CRANK = [Harmonic(1, STROKE)]


def stiff_beam(spring, fell, speed=300, damping=None, **drive):
    """20 kg that cannot bend, on two blades."""
    return Sley(
        [Segment(WIDTH, bending_rigidity=1e13, mass_per_length=10)],
        [Blade(x, stiffness=spring) for x in (0.0, WIDTH)],
        fell=fell,
        damping=damping or Damping(bending=1e-4),
        drive=Drive(speed, CRANK, **drive),
    )


@pytest.mark.parametrize("method", ["exact", "fem"])
@pytest.mark.parametrize("name", ["cloth", "mesh"])
def test_the_reference_cases(name, method):
    found = batten.response(batten.load(DATA / f"{name}.toml"), method=method)
    known, contact = json.loads((DATA / f"{name}.json").read_text()), found.contact
    for key in ("peak_fell_force", "beat_up_deviation", "peak_deviation", "peak_blade_force"):
        assert_allclose(found.to_dict()[key], known[key], rtol=2e-3)
    assert_allclose(np.degrees(contact.angles), [known["contact_deg_from_front"]], atol=0.05)
    spread = contact.greatest_force.min(), contact.mean_force, contact.greatest_force.max()
    assert_allclose(spread, known["greatest_force_per_metre_min_mean_max"], rtol=1e-3)
    at_front = np.interp(known["profile_x"], contact.x, contact.force[contact.steps == 0][0])
    assert_allclose(at_front, known["force_per_metre_at_front"], rtol=2e-3)
    assert (contact.period, contact.bounces, len(contact.untouched)) == (1, False, 0)


@pytest.mark.parametrize("viscous", [0.0, 2e3])
def test_a_rigid_sley(viscous):
    """The reed's depth is A(cos φ − 1) + δ, times the lever, and the force k·depth + c·rate."""
    depth, k, radius, arm = 4e-3, 1e6, 0.5, 0.1
    fell, damping = Fell(k, arm=arm, penetration=depth), Damping(bending=1e-6, fell=viscous)
    sley = stiff_beam(RIGID, fell, damping=damping)
    sley = replace(sley, drive=Drive(300, [Harmonic(1, STROKE / radius)], radius=radius))
    found, reach = batten.response(sley), STROKE * (1 + arm / radius)
    swing, lead = reach * np.hypot(k, viscous * 10 * math.pi), math.atan(viscous * 10 * math.pi / k)
    assert found.peak_fell_force == pytest.approx(WIDTH * (swing - k * (reach - depth)), rel=1e-4)
    ends = -math.acos(1 - depth / reach), math.acos(k * (reach - depth) / swing) - lead
    assert_allclose(found.contact.angles, [ends], atol=3e-3 if viscous else 1e-5)
    assert_allclose(found.contact.advance, depth, rtol=1e-4)
    smooth = np.abs(found.shaft_angles - math.pi) < 2.9
    smooth &= np.abs(found.shaft_angles - math.tau - ends[0]) > 0.05
    inertia = -20 * STROKE * (10 * math.pi) ** 2 * np.cos(found.shaft_angles)
    expected = radius * (inertia + found.fell_force)
    assert_allclose(found.drive_load[smooth], expected[smooth], atol=2e-3 * expected.max())


def test_a_motion_that_is_no_longer_small_is_said():
    """A beam this limp sags by far more than 1 % of its length under its own inertia."""
    limp = replace(MESH.segments[0], bending_rigidity=2e3)
    with pytest.warns(BattenWarning, match="mm from straight.* beyond a linear model"):
        batten.response(replace(MESH, segments=[limp], fell=None))


def test_a_tolerance_that_is_too_fine_is_said():
    with pytest.warns(BattenWarning, match="finest tolerance"):
        assert batten.response(MESH, tolerance=1e-9).truncation < 6e-4


def test_the_penetration_is_found_from_the_force():
    known = json.loads((DATA / "mesh.json").read_text())["peak_fell_force"]
    fell = replace(MESH.fell, penetration=None, contact=True)
    found = batten.response(
        replace(MESH, fell=fell, drive=replace(MESH.drive, beat_up_force=known))
    )
    assert found.contact.penetration == pytest.approx(MESH.fell.penetration, rel=1e-3)
    assert found.peak_fell_force == pytest.approx(known, rel=1e-4)


@pytest.mark.parametrize("spatial", [False, True])
def test_a_fell_that_never_lets_go_is_the_linear_beat_up_phase(spatial, monkeypatch):
    """Beside a steady load, it adds k·s + c·s′, which a pulse of a whole turn can stand for."""
    monkeypatch.setattr(OperatingCase, "_check_reach", lambda _: None)  # No loom is like this.
    k, c, speed, stroke = 2e6, 400.0, 2500, 1e-3
    damping, fell = Damping(bending=1e-4, torsion=30, fell=c), Fell(k, arm=0.1, start=0.2, end=3.5)
    sley = on_plates(fell=fell, damping=damping, drive=Drive(1, CRANK, radius=0.54))
    if not spatial:
        blades = [Blade(x, stiffness=2e7, twist_stiffness=2e5, mass=4) for x in (0.3, 2.0, 3.9)]
        sley = replace(sley, blades=blades, spatial=False, coupled=True)
    drive = Drive(speed, [Harmonic(1, stroke / 0.54)], radius=0.54)
    with pytest.warns(BattenWarning, match="never leaves"):
        held = batten.response(replace(sley, fell=replace(fell, penetration=0.008), drive=drive))
    push = (k + 1j * c * speed * math.tau / 60) * stroke * (1 + 0.1 / 0.54) * 3.3
    pulse = {"beat_up_duration": math.tau, "beat_up_angle": -np.angle(push)}
    with warnings.catch_warnings(action="ignore", category=BattenWarning):
        drive = replace(drive, beat_up_force=2 * abs(push), **pulse)
        linear = batten.response(replace(sley, drive=drive), phase="beat-up")
    for name in ("displacement", "blade_force", "blade_torque"):
        ours, theirs = (getattr(each, name) for each in (held, linear))
        ours, theirs = (np.fft.rfft(a, axis=0)[1] / len(a) for a in (ours, theirs))
        assert_allclose(ours, theirs, atol=3e-3 * np.abs(theirs).max())


def test_the_drives_work_is_what_the_dampers_take():
    """On a beam that cannot bend, the dampers are the blades' and the fell's."""
    spring, time, viscous = 4e6, 1e-4, 300.0
    fell = Fell(3e6, penetration=1e-3)
    found = batten.response(stiff_beam(spring, fell, damping=Damping(bending=time, fell=viscous)))

    def rate(history):
        return (np.roll(history, -1) - np.roll(history, 1)) * len(history) / 0.4

    sway = rate(found.displacement[:, 0])
    in_blades = np.mean(2 * spring * time * sway**2)
    in_fell = np.mean(found.fell_force * (rate(found.travel) + sway))
    assert min(in_blades, in_fell) > 0.1 * (in_blades + in_fell)
    assert np.mean(found.drive_load * rate(found.travel)) == pytest.approx(
        in_blades + in_fell, 5e-3
    )


def stepped_peaks(spring, k, depth, speed, time, picks, start=0.0):
    """The peak force of each pick of that beam, by Runge and Kutta."""
    spin = speed * math.tau / 60

    def force(t, w):
        return k * WIDTH * np.maximum(STROKE * (np.cos(spin * t) - 1) + depth + w, 0)

    def rates(t, state):
        w, v = state
        load = -2 * spring * (w + time * v) - force(t, w)
        return v, load / 20 + STROKE * spin**2 * math.cos(spin * t)

    t = (np.arange(picks * 1000) / 1000 + 0.5) * 60 / speed
    run = solve_ivp(
        rates, (t[0], t[-1]), (start, 0), t_eval=t, rtol=1e-7, atol=1e-11, max_step=t[0] / 20
    )
    return force(t, run.y[0]).reshape(picks, -1).max(axis=1)


def test_a_motion_that_repeats_every_second_pick():
    sley = stiff_beam(1e5, Fell(2e6, penetration=2e-3), 340, Damping(bending=1e-3))
    with pytest.warns(BattenWarning) as caught:
        found = batten.response(sley)
    assert "only every 2 picks" in str(caught[0].message)
    peaks = stepped_peaks(1e5, 2e6, 2e-3, 340, 1e-3, 40)[-2:]
    assert np.ptp(peaks) > 0.05 * peaks.max()
    assert_allclose(np.sort(found.contact.envelope.peak_fell_force), np.sort(peaks), rtol=5e-3)
    assert found.peak_fell_force == pytest.approx(peaks.max(), rel=5e-3)
    assert "Envelope of 2 picks" in str(found)


def test_a_motion_that_never_repeats():
    sley = stiff_beam(1e5, Fell(2e6, penetration=2e-3), 540, Damping(bending=1e-3))
    with pytest.warns(BattenWarning) as caught:
        found = batten.response(sley)
    assert "never repeats" in str(caught[0].message)
    assert found.contact.period is None
    peaks = stepped_peaks(1e5, 2e6, 2e-3, 540, 1e-3, 40)[5:]
    assert found.peak_fell_force == pytest.approx(peaks.max(), rel=0.1)


def test_a_second_lasting_motion_is_warned_of():
    sley = stiff_beam(1e5, Fell(1e6, penetration=2e-3), 370, Damping(bending=3e-4))
    with pytest.warns(BattenWarning, match="a shock can put the sley") as caught:
        found = batten.response(sley)
    calm, jolted = (stepped_peaks(1e5, 1e6, 2e-3, 370, 3e-4, 40, start)[-1] for start in (0, -0.03))
    other = float(re.search(r"force of ([\d,]+) N", str(caught[0].message))[1].replace(",", ""))
    assert (found.peak_fell_force, other) == pytest.approx((calm, jolted), rel=0.02)


def test_a_bounce_and_a_part_that_never_touches():
    limp = replace(MESH, blades=[MESH.blades[0], MESH.blades[2]])
    sley = replace(limp, fell=replace(MESH.fell, penetration=1e-6), damping=Damping(ratio=0.1))
    with pytest.warns(BattenWarning, match="never touches"):
        contact = batten.response(sley, 150).contact
    # The swing flings the span forward, and the blades hold back what is next to them.
    assert_allclose(contact.untouched + contact.untouched[::-1, ::-1], 4.2)
    assert contact.untouched[0, 0] == pytest.approx(0.3, abs=0.05)
    assert (contact.advance[contact.touches == 0] <= 0).all()
    # On soft blades, a beam that strikes a hard fell is thrown clear of it.
    soft = stiff_beam(1e5, Fell(2e7, penetration=4e-3), 100, Damping(bending=2e-3))
    assert batten.response(soft).contact.bounces


def test_a_beam_without_mass():
    """The blades' masses alone move, and the rest follows the fell's force at once."""

    def run(mass):
        beam = Segment(4.2, bending_rigidity=9.2e5, mass_per_length=mass)
        return batten.response(
            replace(MESH, segments=[beam], fell=replace(MESH.fell, stiffness=4e5)), tolerance=3e-3
        )

    assert run(0.0).difference(run(1e-4)) < 2e-3


def test_a_tables_range_holds_the_true_law():
    angles = np.radians(np.arange(0, 360, 2))
    law = CamLaw(angles, np.round(0.05 * np.cos(angles) + 0.008 * np.cos(2 * angles), 5))
    with warnings.catch_warnings(action="ignore", category=BattenWarning):
        least, most = batten.response(
            replace(MESH, drive=replace(MESH.drive, motion=law))
        ).beat_up_deviation_range
    known = json.loads((DATA / "mesh.json").read_text())["beat_up_deviation"]
    assert 0.8 * known < least < known < most < 1.2 * known


def test_a_sweep_and_a_rough_run_follow_the_contact():
    sweep = batten.speed_sweep(MESH, (200, 210), steps=2, count=2)
    known = json.loads((DATA / "mesh.json").read_text())
    assert sweep.peak_fell_force[0] == pytest.approx(known["peak_fell_force"], rel=3e-3)
    rough = ModalResponse(OperatingCase(MESH, "exact", "free", 1e-3)).rough(200)
    assert_allclose(rough.beat_up_deviation, known["beat_up_deviation"], rtol=1e-2)
    # The second mode is antisymmetric, and nothing in a symmetric loom excites it.
    shapes = batten.modes(MESH, 2).shape([1.0, 3.2])
    even = 1 + int(np.argmax(shapes[:, 0] * shapes[:, 1]))
    assert {c.mode for c in sweep.critical} == {1, 2}
    assert {c.mode for c in sweep.ranked} == {even}
    strongest = sweep.ranked[0]
    there = batten.response(MESH, strongest.picks_per_minute).deviation
    harmonic = np.fft.rfft(there, axis=0)[strongest.order] * 2 / len(there)
    turned = harmonic * np.exp(-1j * np.angle(harmonic[np.argmax(np.abs(harmonic))]))
    assert strongest.added == pytest.approx(np.ptp(turned.real), rel=0.05)


def test_a_pulse_on_a_stiff_fell_is_warned_of():
    drive = replace(MESH.drive, beat_up_force=12e3)
    with pytest.warns(BattenWarning, match="too stiff.*contact = true"):
        batten.response(replace(MESH, fell=Fell(5e6), drive=drive))
    assert not batten.response(replace(MESH, fell=Fell(4e5), drive=drive)).doubts


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"fell": Fell(1e6, contact=True)}, "beat_up_force: missing"),
        ({"drive": Drive(200, beat_up_force=1e3)}, "needs the sley's motion"),
        ({"damping": None}, "needs damping"),
        ({"blades": []}, "free to move"),
    ],
)
def test_what_contact_needs(changes, words):
    with pytest.raises(InputError, match=words):
        batten.response(replace(MESH, **changes))


def test_the_command(batten_cli):
    run = batten_cli("response", DATA / "mesh.toml", "--json")
    assert run.status == 0
    assert run.json["fem_difference"] < 1e-5
    assert run.json["contact"]["force_spread"] == pytest.approx((4070.6 - 2771.0) / 3044.4, 3e-3)
    assert "Evenness of beat-up" in batten_cli("response", DATA / "mesh.toml").out
