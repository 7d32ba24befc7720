"""Sleys on which beam solvers are known to go wrong, each against a closed form."""

import math
from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import brentq

import batten
from batten import Blade, Fell, InputError, Mass, Segment, Sley, SolverError
from tests.sleys import BEAM, EI, GJ, LENGTH, MU, PINNED, bending_hz, clamp, pin

MASSLESS = replace(BEAM, mass_per_length=0, polar_inertia_per_length=0)
both_methods = pytest.mark.parametrize(("method", "error"), [("exact", 1e-12), ("fem", 1e-7)])


def root(function, low, high):
    return brentq(function, low, high, xtol=1e-300, rtol=1e-15)


FREE_FREE = root(lambda z: math.cos(z) * math.cosh(z) - 1, 4, 5)


@both_methods
def test_an_unsupported_beam_keeps_both_of_its_double_modes(method, error):
    sley = Sley([BEAM], fell=Fell(4e5))
    free = np.array([0, 0, bending_hz(FREE_FREE)])
    assert_allclose(batten.modes(sley, 3, method=method).hz, free, rtol=error)
    bedded = np.sqrt(free**2 + 4e5 / MU / math.tau**2)
    assert_allclose(batten.modes(sley, 3, method=method, phase="beat-up").hz, bedded, rtol=error)


def test_lanczos_finds_every_copy_of_a_repeated_mode():
    spans = Sley([BEAM], [clamp(x) for x in np.linspace(0, LENGTH, 9)])
    modes = batten.modes(spans, 8, method="fem", elements=400)
    assert_allclose(modes.hz, bending_hz(FREE_FREE, LENGTH / 8), rtol=1e-10)


@both_methods
@pytest.mark.parametrize("ratio", [4e3, 1e8])
def test_a_tip_mass_that_dwarfs_the_beam(method, error, ratio):
    def equation(z):
        cos, sin, cosh, sinh = math.cos(z), math.sin(z), math.cosh(z), math.sinh(z)
        return 1 + cos * cosh + ratio * z * (cos * sinh - sin * cosh)

    sley = Sley([BEAM], [clamp(0)], masses=[Mass(LENGTH, mass=ratio * MU * LENGTH)])
    expected = bending_hz([root(equation, 1e-3, 1), root(equation, 3, 5), root(equation, 6, 8)])
    # The closed form itself cancels to about 1e-12 at the lowest root.
    assert_allclose(batten.modes(sley, 3, method=method).hz, expected, rtol=10 * error)


@pytest.mark.parametrize("ratio", [1e10, 1e18])
def test_an_unsupported_beam_rocks_about_a_mass_that_dwarfs_it(ratio):
    sley = Sley([BEAM], masses=[Mass(LENGTH / 2, mass=ratio * MU * LENGTH)])
    tip = LENGTH / 2 / math.sqrt(MU * LENGTH**3 / 12)
    assert_allclose(batten.modes(sley, 2).shape([0, LENGTH])[1], [tip, -tip], rtol=1e-10)


@both_methods
def test_a_massless_beam_has_only_the_modes_of_its_masses(method, error):
    sley = Sley(
        [MASSLESS], [clamp(0)], masses=[Mass(LENGTH, mass=5, polar_inertia=2), Mass(0, mass=9)]
    )
    for family, eigenvalue in (("bending", 3 * EI / LENGTH**3 / 5), ("torsion", GJ / LENGTH / 2)):
        modes = batten.modes(sley, 6, family, method)
        assert_allclose(modes.omega, [math.sqrt(eigenvalue)], rtol=error)
        assert "has only 1" in str(modes)


@both_methods
def test_a_motion_with_neither_spring_nor_inertia_is_no_mode(method, error):
    sley = Sley([MASSLESS], [Blade(1.0, stiffness=800, mass=2)])
    for coupled in (False, True):
        modes = batten.modes(replace(sley, coupled=coupled), method=method)
        assert_allclose(modes.omega, [20], rtol=error)
        assert_allclose(modes.shape(1.0), [2**-0.5], rtol=error)
    assert batten.modes(sley, family="torsion", method=method).shape([0, 1]).shape == (0, 2)
    assert len(batten.compare(sley, family="torsion").tables()[0].rows) == 0


@both_methods
def test_a_point_mass_off_the_axis_has_one_mode_not_two(method, error):
    mass = Mass(LENGTH, mass=5, mass_offset=0.3, polar_inertia=5 * 0.3**2)
    modes = batten.modes(Sley([MASSLESS], [clamp(0)], masses=[mass], coupled=True), method=method)
    flexibility = LENGTH**3 / (3 * EI) + 0.3**2 * LENGTH / GJ
    assert_allclose(modes.omega, [(5 * flexibility) ** -0.5], rtol=error)


@both_methods
def test_two_modes_of_one_span_that_meet(method, error):
    """The first torsion mode is tuned to the second bending mode."""
    hz = bending_hz(2 * math.pi)
    tuned = replace(BEAM, polar_inertia_per_length=GJ / (2 * LENGTH * hz) ** 2)
    modes = batten.modes(replace(PINNED, segments=[tuned], coupled=True), 3, method=method)
    assert_allclose(modes.hz, [hz / 4, hz, hz], rtol=error)


@both_methods
def test_a_double_root_where_the_determinant_only_touches_zero(method, error):
    """A mid-span spring that just holds the first mode at the second's frequency:
    c = 4EIk³/(tan u − tanh u), with k = 2π/L and u = kL/2."""
    spring = Blade(LENGTH / 2, stiffness=4 * EI * (math.tau / LENGTH) ** 3 / math.tanh(math.pi))
    sley = replace(PINNED, blades=[*PINNED.blades, spring])
    for count in (1, 2):
        assert_allclose(
            batten.modes(sley, count, method=method).hz, bending_hz(math.tau), rtol=error
        )


@both_methods
def test_a_rigid_pin_beside_a_feeble_spring(method, error):
    sley = Sley([BEAM], [pin(0), Blade(LENGTH, stiffness=1e-6)])
    omega = math.sqrt(3e-6 / (MU * LENGTH))
    assert batten.modes(sley, 4, method=method).omega[0] == pytest.approx(omega, rel=10 * error)


@both_methods
def test_pins_a_nanometre_apart_are_a_clamp_and_pins_apart_by_rounding_are_one(method, error):
    cantilever = bending_hz(root(lambda z: math.cos(z) * math.cosh(z) + 1, 1, 2))
    near = batten.modes(Sley([BEAM], [pin(0), pin(1e-9)]), 1, method=method)
    assert near.hz[0] == pytest.approx(cantilever, rel=max(error, 1e-9))
    assert batten.modes(Sley([BEAM], [pin(0.3), pin(0.1 + 0.2)]), 1, method=method).hz[0] == 0


def test_a_thousand_equal_spans():
    long = Sley([replace(BEAM, length=1000.0)], [pin(x) for x in range(1001)])
    assert batten.modes(long, 1).hz[0] == pytest.approx(bending_hz(math.pi, 1), rel=1e-12)
    assert batten.count_modes(long, bending_hz(5.0, 1)) == 1000


def test_a_thousand_modes():
    expected = bending_hz(math.pi * np.arange(1, 1001))
    assert_allclose(batten.modes(PINNED, 1000).hz, expected, rtol=1e-13)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"count": 0}, "from 1 to 1,000"),
        ({"count": 2.5}, "not a whole number"),
        ({"family": "bendng"}, 'did you mean "bending"'),
        ({"family": "coupled"}, "set coupled = true"),
        ({"phase": "beatup"}, 'did you mean "beat-up"'),
        ({"elements": 10}, "no mesh"),
    ],
)
def test_wrong_arguments(arguments, message):
    with pytest.raises(InputError, match=message):
        batten.modes(PINNED, **arguments)


def test_wrong_requests_for_shapes():
    modes = batten.modes(Sley([Segment(1, bending_rigidity=1, mass_per_length=1)]))
    for arguments, message in (
        ((1.1,), "off the beam"),
        ((math.nan,), "off the beam"),
        ((np.array([0.5j]),), "give a position"),
        (([10**400],), "give a position"),
        ((0.5, "twist"), "no twist"),
    ):
        with pytest.raises(InputError, match=message):
            modes.shape(*arguments)


def test_a_count_beyond_reach_is_refused():
    with pytest.raises(SolverError, match="too many wavelengths"):
        batten.count_modes(PINNED, 1e20)
