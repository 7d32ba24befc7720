"""Complex eigenvalues against closed forms, and against an independent determinant."""

import math
from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

from batten import RIGID, Blade, Damping, Fell, InputError, Mass, Sley, damped_modes
from tests.damping.determinant import root_near, roots_within
from tests.equations.sleys import BEAM, FIRST, GJ, LENGTH, MU, PINNED, SHAFT, reference

LIGHT = Damping(bending=5e-5, fell=600, torsion=15)
HEAVY = Damping(bending=2e-4, fell=12_000, torsion=90)


def quadratic_roots(decay, squared):
    """Of s² + 2·decay·s + squared, in the product's order."""
    spread = np.sqrt(np.asarray(decay**2 - squared, complex))
    return np.column_stack([-decay + spread, -decay - spread])


@pytest.mark.parametrize(
    "name",
    ["wide-loom", "timoshenko", "repeated", "unsupported", "very-soft", "very-stiff", "forty-pins"],
)
@pytest.mark.parametrize("alpha2", [1e-10, 1.5e-3])
def test_internal_damping_keeps_each_mode_apart(name, alpha2):
    case, hz = reference(name)
    p = math.tau * np.array(hz["free"]["bending"][:6])
    modes = damped_modes(replace(case, damping=Damping(bending=alpha2)))
    assert_allclose(modes.eigenvalues, quadratic_roots(alpha2 * p**2 / 2, p**2), rtol=1e-7)
    assert_allclose(modes.damping_ratio, alpha2 * p / 2, rtol=1e-7)
    assert_allclose(modes.undamped_hz, p / math.tau, rtol=1e-7)
    assert modes.error < 1e-6


def test_each_regime_is_named():
    modes = damped_modes(replace(PINNED, damping=Damping(bending=2 / (4 * FIRST))), 3)
    assert modes.regimes == ("underdamped", "critically damped", "overdamped")
    assert_allclose(modes.damping_ratio, [0.25, 1, 2.25], rtol=1e-7)
    assert modes.hz[2] == 0
    assert "nan" not in str(modes)
    assert damped_modes(Sley([BEAM]), 3).regimes == ("rigid body", "rigid body", "undamped")


def test_the_fell_may_overdamp_the_low_modes_alone():
    case = replace(PINNED, fell=Fell(4e5), damping=Damping(fell=10 * FIRST * MU))
    squared = (FIRST * np.arange(1, 5) ** 2) ** 2 + 4e5 / MU
    modes = damped_modes(case, 4, phase="beat-up")
    assert_allclose(modes.eigenvalues, quadratic_roots(np.full(4, 5 * FIRST), squared), rtol=1e-7)
    assert modes.regimes == ("overdamped",) * 2 + ("underdamped",) * 2
    assert not damped_modes(case, 4).damping_ratio.any()


def test_a_rigid_motion_against_a_damper_has_an_infinite_ratio():
    case = Sley([BEAM], fell=Fell(0.0), damping=Damping(fell=600))
    modes = damped_modes(case, 3, phase="beat-up")
    assert_allclose(modes.eigenvalues[:2], [[0, -600 / MU]] * 2, rtol=1e-7)
    assert modes.to_dict()["bending"]["damping_ratio"][:2] == [None, None]


def test_repeated_modes_part_when_one_is_damped():
    case, hz = reference("repeated")
    case = replace(case, fell=Fell(0.0, end=2.1), damping=Damping(fell=600))
    modes = damped_modes(case, 3, phase="beat-up")
    assert_allclose(modes.decay_rate, [0, 300 / MU, 0], atol=1e-7)
    assert_allclose(abs(modes.eigenvalues[:, 0]) / math.tau, hz["free"]["bending"][:3], rtol=1e-7)


def test_a_massless_shaft_relaxes_through_its_spring():
    """A disc on a damped shaft on an undamped spring has a cubic for its equation."""
    spring, disc, alpha4 = 1e5, 0.3, 200.0
    case = Sley(
        [replace(SHAFT, polar_inertia_per_length=0.0)],
        [Blade(0, twist_stiffness=spring)],
        masses=[Mass(LENGTH, polar_inertia=disc)],
        damping=Damping(torsion=alpha4),
    )
    k, c = GJ / LENGTH, alpha4 / LENGTH
    roots = np.roots([disc * c, disc * (k + spring), spring * c, spring * k])
    modes = damped_modes(case)
    assert_allclose(modes.eigenvalues[:, 0], roots[roots.imag > 0], rtol=1e-9)
    assert "only 1 torsion" in str(modes)


@pytest.mark.parametrize("damping", [LIGHT, HEAVY])
@pytest.mark.parametrize(
    ("name", "family", "phase"),
    [
        ("stepped-three-span", "bending", "beat-up"),
        ("stepped-three-span", "torsion", "free"),
        ("stiff-partial-fell", "torsion", "beat-up"),
        ("timoshenko", "bending", "beat-up"),
        ("coupled-timoshenko", "coupled", "beat-up"),
    ],
)
def test_eigenvalues_are_roots_of_the_damped_determinant(name, family, phase, damping):
    case = replace(reference(name)[0], damping=damping)
    found = damped_modes(case, 4, family, phase).eigenvalues
    assert_allclose(found[:, 0], [root_near(case, family, phase, s) for s in found[:, 0]], 1e-7)


def test_no_eigenvalue_is_missed_under_a_heavy_damper_on_part_of_the_beam():
    case = replace(reference("wide-loom")[0], fell=Fell(4e5, end=1.9), damping=Damping(fell=6e4))
    modes = damped_modes(case, 8, "bending", "beat-up")
    found = modes.eigenvalues.ravel()
    assert {"overdamped", "underdamped"} == set(modes.regimes)
    assert_allclose(found, [root_near(case, "bending", "beat-up", s) for s in found], rtol=1e-7)
    assert roots_within(case, "bending", "beat-up", 2500) == np.count_nonzero(abs(found) < 2500)


def test_a_sley_with_no_inertia_has_no_modes():
    light = Sley([replace(BEAM, mass_per_length=0.0)], PINNED.blades, damping=LIGHT)
    assert damped_modes(light).to_dict()["bending"]["damped_hz"] == []


def test_a_motion_that_meets_only_a_damper_is_refused():
    case = Sley(
        [replace(BEAM, mass_per_length=0.0)],
        [Blade(0, stiffness=RIGID)],
        fell=Fell(0.0),
        damping=LIGHT,
    )
    with pytest.raises(InputError, match="give the fell a stiffness"):
        damped_modes(case, phase="beat-up")
