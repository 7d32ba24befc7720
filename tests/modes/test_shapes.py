"""Mode shapes, against closed forms and by quadrature of the public values."""

import math
import pickle
from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

import batten
from batten import Sley
from tests.sleys import BEAM, EI, GJ, IP, LENGTH, MU, PINNED, clamp, random_sley, reference

X = np.linspace(0, LENGTH, 41)
WAVES = np.arange(1, 6)[:, None] * math.pi / LENGTH
both_methods = pytest.mark.parametrize(("method", "error"), [("exact", 1e-11), ("fem", 1e-3)])


def modal_masses(modes):
    """The mass matrix of the modes, from the sley's own data and 600 Gauss points a stretch."""
    sley = modes.case
    joints = np.cumsum([0.0, *(segment.length for segment in sley.segments)])
    parts = [*sley.blades, *sley.masses]
    edges = np.unique(
        np.clip([*joints, *sley.fell_extent, *(p.position for p in parts)], 0, sley.length)
    )
    points, weights = np.polynomial.legendre.leggauss(600)

    def products(x, weights, mass, rotary, polar, offset):
        zero = np.zeros((len(modes), len(x)))
        w, psi = (
            modes.shape(x, q) if modes.family != "torsion" else zero
            for q in ("deflection", "slope")
        )
        theta = modes.shape(x, "twist") if modes.family != "bending" else zero
        cross = mass * offset * (w * weights) @ theta.T
        squares = ((mass, w), (rotary, psi), (polar, theta))
        return sum(inertia * (u * weights) @ u.T for inertia, u in squares) + cross + cross.T

    total = sum(
        products([p.position], 1, p.mass, p.rotary_inertia, p.polar_inertia, p.mass_offset)
        for p in parts
    )
    for start, half in zip(edges, np.diff(edges) / 2, strict=False):
        s = sley.segments[np.searchsorted(joints[1:-1], start + half)]
        rotary = s.rotary_inertia_per_length if sley.theory == "timoshenko" else 0
        inertia = s.mass_per_length, rotary, s.polar_inertia_per_length, s.mass_offset
        total = total + products(start + half * (1 + points), half * weights, *inertia)
    return total


@both_methods
def test_bending_of_a_pinned_beam(method, error):
    modes, size = batten.modes(PINNED, 5, "bending", method), math.sqrt(2 / (MU * LENGTH))
    for quantity, scale, wave in (
        ("deflection", 1, np.sin),
        ("slope", WAVES, np.cos),
        ("moment", -EI * WAVES**2, np.sin),
        ("shear", -EI * WAVES**3, np.cos),
    ):
        assert_allclose(modes.shape(X, quantity) / (size * scale), wave(WAVES * X), atol=error)


@both_methods
def test_torsion_of_a_held_shaft(method, error):
    modes, size = batten.modes(PINNED, 5, "torsion", method), math.sqrt(2 / (IP * LENGTH))
    assert_allclose(modes.shape(X) / size, np.sin(WAVES * X), atol=error)
    assert_allclose(modes.shape(X, "torque") / (size * GJ * WAVES), np.cos(WAVES * X), atol=error)


@both_methods
def test_effective_masses_of_a_pinned_beam(method, error):
    shares = [8 / (n * math.pi) ** 2 * (n % 2) for n in range(1, 6)]
    for family, total in (("bending", MU * LENGTH), ("torsion", IP * LENGTH)):
        modes = batten.modes(PINNED, 5, family, method)
        assert_allclose(modes.effective_mass / total, shares, atol=error)
        assert modes.participation[0] > 0


def test_rigid_modes_are_translation_and_rocking_about_the_middle():
    shapes = batten.modes(Sley([BEAM]), 2).shape(X) * math.sqrt(MU * LENGTH)
    assert_allclose(shapes, [np.ones_like(X), math.sqrt(3) * (1 - 2 * X / LENGTH)], atol=1e-13)


def test_shear_jumps_at_a_blade_by_its_force():
    modes = batten.modes(reference("wide-loom"), 6)
    jump = modes.shape(1.5, "shear", "left") - modes.shape(1.5, "shear", "right")
    assert_allclose(jump, (2e7 - 6 * modes.omega**2) * modes.shape(1.5), rtol=1e-10)


@pytest.mark.parametrize(
    "name",
    ["repeated", "unsupported", "very-stiff", "very-soft", "micron-apart", "coupled-timoshenko"],
)
def test_hard_cases_are_mass_orthonormal(name):
    sley = reference(name)
    for family in sley.families:
        for phase in sley.phases:
            assert_allclose(
                modal_masses(batten.modes(sley, 10, family, phase=phase)), np.eye(10), atol=1e-10
            )


@pytest.mark.parametrize("seed", range(12))
def test_random_sleys_are_mass_orthonormal(seed):
    modes = batten.modes(random_sley(seed, decades=6), 8, phase="beat-up")
    assert_allclose(modal_masses(modes), np.eye(8), atol=1e-8)


def test_a_frequency_repeated_twelve_times():
    spans = Sley([BEAM], [clamp(x) for x in np.linspace(0, LENGTH, 13)])
    assert_allclose(modal_masses(batten.modes(spans, 14)), np.eye(14), atol=1e-10)
    assert batten.compare(spans, 5).mac.min() > 1 - 1e-8


@pytest.mark.parametrize("name", ["wide-loom", "coupled"])
def test_both_methods_choose_the_same_signs(name):
    comparison = batten.compare(reference(name), 10)
    assert_allclose(comparison.fem.shape(X), comparison.exact.shape(X), atol=1e-5)


def test_energy_shares_of_a_sley_with_no_offset_are_pure():
    modes = batten.modes(replace(PINNED, coupled=True), 4)
    # Bending at 18, 73 and 165 Hz comes before torsion at 241 Hz.
    assert_allclose(modes.torsion_share, [0, 0, 0, 1], atol=1e-12)


def test_the_blades_share_of_strain_is_the_sensitivity_to_their_stiffness():
    sley, step = reference("wide-loom"), 1e-5
    stiffer = [
        replace(
            b, stiffness=b.stiffness * (1 + step), slope_stiffness=b.slope_stiffness * (1 + step)
        )
        for b in sley.blades
    ]
    modes = batten.modes(sley, phase="beat-up")
    rise = (batten.modes(replace(sley, blades=stiffer), phase="beat-up").hz / modes.hz) ** 2 - 1
    assert_allclose(modes.strain_shares["blades"], rise / step, rtol=1e-4)


@pytest.mark.parametrize("method", ["exact", "fem"])
def test_modes_cross_to_another_process(method):
    modes = pickle.loads(pickle.dumps(batten.modes(PINNED, 1, method=method)))
    assert modes.shape(LENGTH / 2) == pytest.approx([math.sqrt(2 / (MU * LENGTH))], rel=1e-5)
