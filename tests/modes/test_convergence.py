"""Finite elements converge from above, at twice the order of their strains."""

import math
from dataclasses import replace

import pytest

import batten
from batten import BattenWarning, InputError
from tests.sleys import BEAM, PINNED, bending_hz, reference

coarse_on_purpose = pytest.mark.filterwarnings("ignore:.*elements are coarse")


@coarse_on_purpose
@pytest.mark.parametrize(("degree", "meshes", "bound"), [(3, (28, 56), 3e-6), (5, (14, 28), 1e-9)])
@pytest.mark.parametrize(
    ("name", "family"),
    [
        ("wide-loom", "bending"),
        ("wide-loom", "torsion"),
        ("timoshenko", "bending"),
        ("coupled", "coupled"),
    ],
)
def test_order(name, family, degree, meshes, bound):
    coarse, fine = (
        batten.compare(reference(name), 5, family, elements=n, degree=degree).difference
        for n in meshes
    )
    assert (coarse > 0).all()
    assert 0 < fine[-1] < bound
    assert math.log2(coarse[-1] / fine[-1]) == pytest.approx(2 * degree - 2, abs=0.25)


def test_cubic_elements_are_the_hermite_beam():
    """One Hermite element between pins has ω² = 120 EI/(μL⁴), the textbook's value."""
    with pytest.warns(BattenWarning, match="coarse"):
        modes = batten.modes(PINNED, 1, method="fem", elements=1, degree=3)
    assert modes.hz[0] == pytest.approx(bending_hz(120**0.25), rel=1e-12)


def test_refinement_loses_no_digits():
    modes = batten.modes(PINNED, 1, method="fem", elements=4096, degree=3)
    assert modes.hz[0] == pytest.approx(bending_hz(math.pi), rel=1e-11)


@pytest.mark.parametrize("shear_rigidity", [1e14, 1e20])
def test_a_slender_timoshenko_beam_does_not_lock(shear_rigidity):
    slender = replace(BEAM, shear_rigidity=shear_rigidity, rotary_inertia_per_length=0)
    sley = replace(PINNED, segments=[slender], theory="timoshenko")
    modes = batten.modes(sley, 1, method="fem", elements=8, degree=3)
    assert modes.hz[0] == pytest.approx(bending_hz(math.pi), rel=2e-5)


def test_too_few_elements_are_refused():
    with pytest.raises(InputError, match="at least 5"):
        batten.modes(reference("wide-loom"), method="fem", elements=3)
    with pytest.raises(InputError, match="resolve only 2 of the 6"):
        batten.modes(PINNED, 6, method="fem", elements=1, degree=3)
