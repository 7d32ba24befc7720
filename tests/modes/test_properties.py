"""Laws that every sley obeys, on seeded random ones of every theory."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import batten
from tests.sleys import random_sley

COUNT = 8


def spectrum(sley, count=COUNT):
    """Every family in both phases, end to end."""
    return np.concatenate(
        [batten.modes(sley, count, f, phase=p).hz for f in sley.families for p in sley.phases]
    )


def rescaled(sley, **factors):
    """The sley with every field of that name, in every part, multiplied."""

    def part(old):
        given = {key: getattr(old, key, None) for key in factors}
        return replace(old, **{k: v * factors[k] for k, v in given.items() if v is not None})

    lists = {key: list(map(part, getattr(sley, key))) for key in ("segments", "blades", "masses")}
    return replace(sley, fell=part(sley.fell), **lists)


@pytest.fixture(params=range(40))
def sley(request):
    """Half are ordinary, and half have springs over sixteen powers of ten."""
    return random_sley(request.param, decades=2 if request.param < 20 else 8)


def test_exact_agrees_with_finite_elements(sley):
    for family in sley.families:
        comparison = batten.compare(sley, COUNT, family, "beat-up")
        assert np.abs(comparison.difference).max() < 1e-6
        assert comparison.mac.min() > 1 - 1e-6


def test_mirror_image_has_the_same_frequencies(sley):
    def mirrored(parts):
        return [replace(part, position=sley.length - part.position) for part in parts]

    image = replace(
        sley,
        segments=sley.segments[::-1],
        blades=mirrored(sley.blades),
        masses=mirrored(sley.masses),
        fell=replace(
            sley.fell, start=sley.length - sley.fell.end, end=sley.length - sley.fell.start
        ),
    )
    assert_allclose(spectrum(image), spectrum(sley), rtol=1e-10)


def test_nine_times_the_inertia_gives_a_third_of_the_frequency(sley):
    inertias = ["mass", "rotary_inertia", "polar_inertia"]
    heavy = rescaled(sley, **dict.fromkeys(inertias + [f"{key}_per_length" for key in inertias], 9))
    assert_allclose(3 * spectrum(heavy), spectrum(sley), rtol=1e-10)


def test_the_unit_of_length_does_not_matter(sley):
    """The same sley with every number in millimetres, kilograms and seconds."""
    powers = {
        -1: "mass_per_length",
        1: "length position start end arm mass_offset shear_rigidity "
        "polar_inertia_per_length rotary_inertia_per_length",
        2: "slope_stiffness twist_stiffness rotary_inertia polar_inertia",
        3: "bending_rigidity torsional_rigidity",
    }
    small = rescaled(sley, **{k: 1e3**n for n, keys in powers.items() for k in keys.split()})
    small = replace(small, fell=replace(small.fell, stiffness=sley.fell.stiffness / 1e3))
    assert_allclose(spectrum(small), spectrum(sley), rtol=1e-10)


def test_splitting_the_segments_changes_nothing(sley):
    pieces = [
        replace(s, length=s.length * p) for s in sley.segments for p in (0.3, 1e-7, 0.7 - 1e-7)
    ]
    assert_allclose(spectrum(replace(sley, segments=pieces)), spectrum(sley), rtol=1e-10)


@pytest.mark.parametrize("spring", ["stiffness", "slope_stiffness", "twist_stiffness"])
def test_a_stiffer_spring_lowers_no_frequency(sley, spring):
    assert (spectrum(rescaled(sley, **{spring: 3})) >= spectrum(sley) * (1 - 1e-12)).all()


def test_frequencies_do_not_depend_on_how_many_are_asked_for(sley):
    many = batten.modes(sley, 30).hz
    for count in (1, 2, 7):
        assert_array_equal(batten.modes(sley, count).hz, many[:count])


def test_coupling_with_no_offset_merges_the_plain_families(sley):
    centred = rescaled(sley, mass_offset=0, arm=0)
    apart, together = replace(centred, coupled=False), replace(centred, coupled=True)
    families = [batten.modes(apart, COUNT, f, phase="beat-up").hz for f in apart.families]
    coupled = batten.modes(together, COUNT, phase="beat-up").hz
    assert_allclose(coupled, np.sort(np.concatenate(families))[:COUNT], rtol=1e-10)


def test_timoshenko_with_no_shear_is_euler_bernoulli(sley):
    stiff = rescaled(sley, shear_rigidity=1e18, rotary_inertia_per_length=0)
    plain = replace(sley, theory="euler-bernoulli")
    assert_allclose(spectrum(replace(stiff, theory="timoshenko")), spectrum(plain), rtol=1e-10)
