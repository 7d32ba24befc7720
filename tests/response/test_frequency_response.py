"""The frequency response between two points."""

import math
from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

import batten
from batten import Damping, InputError, Sley
from tests.sleys import BEAM, EI, GJ, IP, LENGTH, MU, PINNED, clamp, reference

HZ = np.array([0, 5, 18.3, 100, 700, 3000])
DAMPING = Damping(bending=5e-5, torsion=20, fell=300)
both_methods = pytest.mark.parametrize("method", ["exact", "fem"])


@both_methods
def test_a_pinned_beam_against_its_sine_series(method):
    found = batten.frequency_response(replace(PINNED, damping=DAMPING), HZ, 1.0, 2.9, method=method)
    omega, waves = math.tau * HZ[:, None], np.arange(1, 20_000) * math.pi / LENGTH
    stiffness = EI * (1 + 1j * omega * DAMPING.bending) * waves**4 - MU * omega**2
    series = (2 / LENGTH * np.sin(waves) * np.sin(2.9 * waves) / stiffness).sum(axis=1)
    assert_allclose(found.values, series, rtol=1e-7)


@both_methods
def test_the_tip_of_a_shaft(method):
    shaft = Sley([BEAM], [clamp(0)])
    found = batten.frequency_response(shaft, HZ[1:], LENGTH, LENGTH, load="torque", method=method)
    wave = math.tau * HZ[1:] * math.sqrt(IP / GJ)
    assert_allclose(found.values, np.tan(wave * LENGTH) / (GJ * wave), rtol=1e-7)
    assert found.unit == "rad/(N·m)"


def test_forces_in_a_cantilever():
    cantilever = Sley([BEAM], [clamp(0)])
    moment, shear = (
        batten.frequency_response(cantilever, 0, 3.0, 1.0, quantity=q).values
        for q in ("moment", "shear")
    )
    assert_allclose([moment, shear], [[2.0], [-1.0]], rtol=1e-12)


def test_reciprocity_and_both_methods_on_a_coupled_sley():
    sley, common = replace(reference("coupled-timoshenko"), damping=DAMPING), {"phase": "beat-up"}
    twist = batten.frequency_response(sley, HZ, 0.7, 3.1, quantity="twist", **common)
    back = batten.frequency_response(
        sley, HZ, 3.1, 0.7, load="torque", quantity="deflection", method="fem", **common
    )
    assert_allclose(twist.values, back.values, rtol=1e-6)


@pytest.mark.parametrize(
    ("sley", "arguments", "message"),
    [
        (PINNED, {"hz": -1}, "negative"),
        (PINNED, {"hz": [1, math.nan]}, "not a finite"),
        (PINNED, {"target": 9}, "target: 9 m is off the beam"),
        (PINNED, {"quantity": "twist"}, "set coupled = true"),
        (Sley([BEAM]), {"hz": 0}, "free to move"),
    ],
)
def test_wrong_requests(sley, arguments, message):
    with pytest.raises(InputError, match=message):
        batten.frequency_response(sley, **({"hz": 10, "source": 1, "target": 2} | arguments))
