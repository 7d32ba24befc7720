"""The counterweights that balance a sley, against sums by hand."""

import math
import shlex
from dataclasses import replace

import numpy as np
import pytest

import batten
from batten import Counterweight, Mass
from tests.paths import CASES
from tests.shaft.sleys import BEAM, BLADE, BODIES, HEIGHT, INERTIA, RATE, SHAFT, SWING, sley

UNBALANCE = sum(m * up for m, _, _, up in BODIES)
RIGHT = sum(m * up * (x - 0.3) / 0.8 for m, x, _, up in BODIES)
"""The share of the right blade, by the lever rule."""


def test_the_masses_and_their_cost():
    balance = batten.counterweights(sley(), 0.1)
    masses = np.array([UNBALANCE - RIGHT, RIGHT]) / 0.1
    assert [(w.position, w.below, w.behind) for w in balance.added] == [
        (0.3, 0.1, 0),
        (1.1, 0.1, 0),
    ]
    assert [w.mass for w in balance.added] == pytest.approx(masses, rel=1e-4)
    lengths = [each["length"] for each in balance.to_dict()["added"]]
    assert lengths == pytest.approx(masses / (7850 * math.pi * 0.06**2), rel=2e-4)
    mass, inertia = BEAM + 2 * BLADE + 1.6 * SHAFT, INERTIA + masses.sum() * (0.1**2 + 0.06**2 / 2)
    before, after, peak = balance.before, balance.after, SWING * RATE**2
    assert before[:3] == pytest.approx((UNBALANCE, mass, INERTIA), rel=1e-6)
    assert before[4:] == pytest.approx((UNBALANCE * peak, INERTIA * peak), rel=1e-5)
    assert after[1:3] == pytest.approx((mass + masses.sum(), inertia), rel=1e-4)
    assert after.drive_torque == pytest.approx(inertia * peak, rel=1e-4)
    assert max(after.unbalance, balance.couple) < 1e-4 * UNBALANCE
    modes = batten.modes(balance.case, 4, method="fem")
    counted = modes.hz[np.not_equal(modes.direction, "lengthwise")]
    assert after.first_hz == pytest.approx(counted[0], rel=1e-6)
    assert "cannot be built" not in str(balance)  # The right bar runs from 0.78 m to 1.42 m.
    assert "collides with a bearing and a drive" in str(batten.counterweights(sley()))


def test_lengthwise_sway_is_not_the_first_frequency():
    case = batten.changed(sley(), {"blade.thickness": 0.008})
    modes = batten.modes(case, 2, method="fem")
    assert modes.direction[0] == "lengthwise"
    assert batten.counterweights(case).before.first_hz == pytest.approx(modes.hz[1], rel=1e-6)


def test_balanced_its_bearings_shake_the_frame_no_more():
    shaft = {"bearings": [0.0, 0.8, 1.5], "counterweights": [Counterweight(0.5, mass=9, below=0.1)]}
    case = replace(sley(**shaft), masses=[Mass(1.4, mass=4, forward_offset=0.1)])
    balanced = batten.counterweights(case).case
    assert len(balanced.rocking_shaft.counterweights) == 3
    loads = batten.response(balanced).bearing_loads
    for power in (0, 1):
        whole = sum(np.array([b.forward, b.up]) * b.position**power for b in loads)
        assert np.abs(whole).max() < 2e-4 * UNBALANCE * SWING * RATE**2
    again = batten.counterweights(balanced)
    assert (again.added, again.case) == ((), balanced)
    assert "balanced already" in str(again)


def test_no_mass_is_negative_and_the_couple_that_is_left_is_told():
    balance = batten.counterweights(batten.changed(sley(), {"blade.2.position": 0.5}))
    (weight,) = balance.added
    assert (weight.position, weight.mass) == (0.5, pytest.approx(UNBALANCE / 0.08, rel=1e-4))
    assert balance.couple == pytest.approx(BEAM * HEIGHT * 0.3 - BLADE * 0.1 * 0.2, rel=1e-3)
    assert "couple of 2.47 kg·m² is left" in str(balance)


def test_counterweights_that_are_too_heavy_are_replaced():
    case = replace(sley(counterweights=[Counterweight(0.8, mass=100, below=0.2)]), drive=None)
    balance = batten.counterweights(case)
    assert balance.before.unbalance == pytest.approx(20 - UNBALANCE)
    assert balance.case.rocking_shaft.counterweights == balance.added
    assert sum(w.mass for w in balance.added) == pytest.approx(UNBALANCE / 0.08, rel=1e-4)
    assert balance.after.shaking_force is None
    assert "too heavy" in str(balance)


def test_the_drives_linkage_carries_the_counterweights():
    drive = batten.Drive(300, batten.load(CASES / "drawn-sley.toml").drive.motion, radius=HEIGHT)
    weights = [Counterweight(0.8, mass=10 * UNBALANCE, below=0.1)]
    bare, balanced, doubled = (
        batten.drive_forces(replace(sley(counterweights=weights * n), drive=drive), 36)
        for n in range(3)
    )
    own = drive.motion.linkage
    own = batten.linkage(replace(own, shaft=replace(own.shaft, speed=10 * math.pi)), 36).forces
    of_links = own.shaking_force if own else 0 * bare.shaking_force
    assert np.abs(bare.shaking_force - of_links).max() > 500
    assert np.abs(balanced.shaking_force - of_links).max() < 1e-6
    assert np.abs(doubled.shaking_force + bare.shaking_force - 2 * of_links).max() < 1e-6
    assert "away from" in doubled.notes[0]


def test_the_command_prints_a_change_that_can_be_tried(batten_cli, tmp_path):
    batten.save(sley(), path := tmp_path / "sley.toml")
    options = "response", path, "--method", "exact", "--speed", 12
    data = batten_cli(*options, "--counterweight-radius", "140 mm", "--json").json
    assert [set(load) for load in data["bearing_loads"]] == [
        {"position", "forward", "up", "lengthwise", "peak"}
    ] * 2
    balance = data["balance"]
    assert balance["radius"] == pytest.approx(0.14)
    assert balance["before"]["shaking_force"] == pytest.approx(
        4 * UNBALANCE * SWING * RATE**2, 1e-5
    )
    tried = batten_cli(*options, *shlex.split(balance["options"]))
    assert "balanced already" in tried.out
    assert "Loads on the bearings" in tried.out
    for radius in ("30 mm", "140"):
        refused = batten_cli(*options, "--counterweight-radius", radius)
        assert refused.status == 2
        assert "from 44 mm to 1,000 mm" in " ".join(refused.err.split())
    with pytest.raises(batten.InputError, match="rocking_shaft: missing"):
        batten.counterweights(replace(sley(), rocking_shaft=None))
