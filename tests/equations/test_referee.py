"""`verify` on functions whose roots are known, many of them built to mislead it."""

import cmath
import math
import re
from dataclasses import replace
from decimal import Decimal

import mpmath
import numpy as np
import pytest
import sympy
from numpy.testing import assert_allclose

from batten import Fell, InputError, Sley, verify
from batten.equations import paper_matrix
from tests.equations.sleys import (
    BEAM,
    CANTILEVER,
    FIRST,
    GJ,
    IP,
    MU,
    PINNED,
    PINNED_HZ,
    kl,
    pinned,
    reference,
    three_span_matrix,
)

FALSE = 6.5 * FIRST
STEPPED = reference("stepped-three-span")[0]

TRUE_EQUATIONS = {
    "plain": pinned,
    "poles": lambda w: math.tan(kl(w)),
    "double poles": lambda w: pinned(w) / math.cos(kl(w)) ** 2,
    "a pole a hair from each root": lambda w: pinned(w) / pinned(w * (1 + 1e-8)),
    "squared": lambda w: pinned(w) ** 2,
    "cubed": lambda w: pinned(w) ** 3,
    "squared, with noise": lambda w: 1 - math.cos(2 * kl(w)),
    "absolute": lambda w: abs(pinned(w)),
    "square root": lambda w: cmath.sqrt(pinned(w)),
    "a jump in sign": lambda w: pinned(w) * (1 if w < FALSE else -40),
    "a near miss": lambda w: pinned(w) * ((w / FALSE - 1) ** 2 + 1e-10),
    "a cusp": lambda w: pinned(w) * (0.02 + abs(w / FALSE - 1) ** 0.25) ** 2,
    "huge": lambda w: 1e290 * pinned(w),
    "tiny": lambda w: 1e-280 * pinned(w),
    "steep": lambda w: pinned(w) * math.exp(w / FIRST * 15),
    "imaginary": lambda w: 1j * pinned(w),
    "turning phase": lambda w: cmath.exp(2j * kl(w)) - 1,
    "fast-turning phase": lambda w: pinned(w) * cmath.exp(20j * kl(w)),
    "single precision": lambda w: np.float32(pinned(w)),
    "one-element array": lambda w: np.array([pinned(w)]),
    "decimal": lambda w: Decimal(pinned(w)),
    "mpmath beyond a float": lambda w: mpmath.sin(kl(w)) * mpmath.exp(w),
    "sympy": lambda w: sympy.Float(pinned(w)) * sympy.pi,
    "a determinant beyond a float": lambda w: np.diag([pinned(w), *[1e200] * 3]),
    "nested lists": lambda w: [[pinned(w), 1], [0, 2]],
    "mpmath matrix": lambda w: mpmath.matrix([[0, 1j], [pinned(w), 3]]),
    "sympy matrix": lambda w: sympy.Matrix([[pinned(w), 1], [0, 2]]),
}


@pytest.mark.parametrize("name", TRUE_EQUATIONS)
def test_a_true_equation_passes_in_any_guise(name):
    result = verify(PINNED, TRUE_EQUATIONS[name], 4)
    assert result.passed
    assert_allclose(result.roots_hz, PINNED_HZ[:4], rtol=1e-8)


def test_poles_are_listed_as_poles():
    result = verify(PINNED, TRUE_EQUATIONS["poles"], 3)
    assert_allclose(result.poles_hz, PINNED_HZ[0] * np.array([0.5, 1.5, 2.5, 3.5]) ** 2)


def test_a_pole_at_a_mode_is_no_root():
    result = verify(PINNED, lambda w: 1 / pinned(w))
    assert_allclose(result.missed_hz, PINNED_HZ)
    assert not len(result.roots_hz)


@pytest.mark.parametrize(
    ("factor", "places"),
    [
        (lambda x: x - 1, [1]),
        (lambda x: (x - 1) ** 2, [1, 1]),
        (lambda x: x * x - 2 * x + 1, [1, 1]),
        (lambda x: x**3 - 3 * x * x + 3 * x - 1, [1, 1, 1]),
        (lambda x: abs(x - 1), [1]),
        (lambda x: (x - 1) * (x - 1 - 1e-4), [1, 1 + 1e-4]),
        (lambda x: (x - 1) * (x - 1 - 1e-9), [1, 1]),
        (lambda x: (x - 1) ** 2 * (x - 1.001) ** 2, [1, 1, 1.001, 1.001]),
        (lambda x: (x - 1) ** 2 * math.exp(60 * x), [1, 1]),
        (lambda x: (x - 1) * cmath.exp(5j * x), [1]),
    ],
)
@pytest.mark.parametrize("where", [0.02, 4.0001, 10.0])
def test_spurious_roots_are_found(factor, places, where):
    result = verify(PINNED, lambda w: pinned(w) * factor(min(w / (where * FIRST), 3)), 3)
    assert_allclose(result.spurious_hz, np.multiply(places, where * PINNED_HZ[0]), rtol=1e-6)
    assert not len(result.missed_hz)
    assert not result


def test_a_cancelled_root_is_missed():
    result = verify(PINNED, lambda w: pinned(w) / (w - 9 * FIRST))
    assert_allclose(result.missed_hz, PINNED_HZ[2:3])
    assert not len(result.spurious_hz)


@pytest.mark.parametrize("error", [5e-7, -5e-7, 2e-6, -2e-6, 0.01, 0.22])
def test_roots_beside_the_ends_of_the_range_stay_with_their_modes(error):
    result = verify(PINNED, lambda w: pinned(w / (1 + error)))
    assert_allclose(result.roots_hz, PINNED_HZ * (1 + error), rtol=1e-12)
    assert len(result.missed_hz) == len(result.spurious_hz) == (0 if abs(error) < 1e-6 else 6)
    assert result.lines[0].error == pytest.approx(error, rel=1e-6)


def test_the_tolerance_admits_an_approximation():
    assert verify(PINNED, lambda w: pinned(w * 1.001), tolerance=2e-3)


def test_a_repeated_mode_needs_a_double_root():
    case, hz = reference("repeated")

    def cantilever(omega):
        return 1 + math.cos(kl(omega)) * math.cosh(kl(omega))

    twice = verify(case, lambda w: cantilever(w) ** 2, 5)
    assert twice.passed
    assert_allclose(twice.roots_hz, hz["free"]["bending"][:6], rtol=1e-10)
    assert_allclose(verify(case, cantilever).missed_hz, hz["free"]["bending"][:6:2])


def test_rigid_body_modes_are_never_missed():
    free = Sley([BEAM])
    vanishing = verify(free, lambda w: 1 - math.cos(kl(w)) * math.cosh(kl(w)), 3)
    assert_allclose(vanishing.roots_hz, [0, 0, (4.730040745 / math.pi) ** 2 * PINNED_HZ[0]])
    divided = verify(free, lambda w: (1 - math.cos(kl(w)) * math.cosh(kl(w))) / w**2, 1)
    assert divided.passed
    assert len(divided.roots_hz) == 1


@pytest.mark.parametrize(
    ("function", "message"),
    [
        (lambda w: 1 / 0, r"raised ZeroDivisionError .* in line \d+"),
        (lambda: 1.0, "raised TypeError"),
        (lambda w: math.nan, "returned NaN"),
        (lambda w: mpmath.nan, "returned NaN"),
        (lambda w: pinned(w) * np.sqrt(20 * FIRST - w), "NaN.* only the first 3 "),
        (lambda w: pinned(w) * np.cosh(w / FIRST * 30), "overflowed"),
        (lambda w: pinned(w) * math.cosh(w / FIRST * 30), "OverflowError.*mpmath"),
        (lambda w: 0, "zero at every frequency"),
        (lambda w: math.sin(w) ** 2 + math.cos(w) ** 2 - 1, "zero at every frequency"),
        (lambda w: np.outer([1, 0.3, w], [w, 0.7, pinned(w)]), "zero at every frequency"),
        (lambda w: pinned(w) * (w < 20 * FIRST), "losing its digits"),
        (lambda w: None, "returned None"),
        (lambda w: [[None, 1], [1, 1]], "returned None"),
        (lambda w: "1", "returned '1'"),
        (lambda w: pinned(w) == 0, "returned False"),
        (lambda w: sympy.Symbol("p"), "returned p"),
        (lambda w: np.ones((12, 13)), r"shape \(12, 13\)"),
        (lambda w: [[1, 2], [3]], "different lengths"),
    ],
)
def test_a_broken_function_is_explained(function, message):
    with pytest.raises(InputError, match=message):
        verify(PINNED, function)


def test_lost_precision_is_said_and_the_remedy_works():
    def cantilever(omega):
        ch, sh, c, s = (f(kl(omega)) for f in (math.cosh, math.sinh, math.cos, math.sin))
        return (ch + c) ** 2 - (sh + s) * (sh - s)

    with pytest.raises(InputError, match=r"losing its digits.*mpmath; or verify only") as stop:
        verify(CANTILEVER, cantilever, 20)
    fewer = int(re.search(r"the first (\d+)", str(stop.value))[1])
    assert fewer >= 6
    assert verify(CANTILEVER, cantilever, fewer)


@pytest.mark.parametrize("row", [0, 3, 5, 6, 8, 11])
def test_the_wrong_row_is_named(row):
    def miswritten(p):
        matrix = three_span_matrix(p)
        matrix[row, np.flatnonzero(matrix[row])[0]] *= 1.01
        return matrix

    assert [wrong.row for wrong in verify(STEPPED, miswritten, 3).wrong_rows] == [row + 1]


def test_a_right_matrix_has_no_wrong_row():
    result = verify(STEPPED, three_span_matrix)
    assert result.passed
    assert not result.wrong_rows


@pytest.mark.parametrize(
    ("name", "family", "phase", "row"),
    [
        ("one-pin", "bending", "free", 5),
        ("repeated", "bending", "free", 6),
        ("very-stiff", "bending", "free", 5),
        ("stiff-partial-fell", "bending", "beat-up", 11),
        ("stepped-three-span", "torsion", "free", 2),
    ],
)
def test_rigid_stiff_and_embedded_rows_are_not_blamed(name, family, phase, row):
    case, _ = reference(name)

    def miswritten(p):
        matrix = paper_matrix(case, p, family, phase)
        matrix[row - 1, np.flatnonzero(matrix[row - 1])[0]] *= 2
        return matrix

    assert [wrong.row for wrong in verify(case, miswritten, 3, family, phase).wrong_rows] == [row]


def test_a_matrix_in_other_unknowns_is_not_read_by_rows():
    result = verify(STEPPED, lambda w: [[pinned(w), 0], [0, 1]], 2)
    assert not result.wrong_rows
    assert "needs the 12 unknowns A1 to D3" in str(result)


def test_the_root_where_a_wave_number_vanishes_is_explained():
    case = replace(PINNED, fell=Fell(4e5))
    result = verify(case, lambda w: paper_matrix(case, w, phase="beat-up"), 2, phase="beat-up")
    assert_allclose(result.spurious_hz, math.sqrt(4e5 / MU) / math.tau)
    assert "fell balances the inertia" in str(result)


def test_the_family_is_given_declared_named_or_the_first():
    case, _ = reference("unsupported")

    def twist(omega):
        return math.sin(omega * 4.2 * math.sqrt(IP / GJ))

    guessed = verify(case, twist)
    assert (guessed.family, guessed.passed) == ("bending", False)
    assert "Taken as a bending equation" in str(guessed)
    assert "fits the torsion family in the free phase" in str(guessed)
    assert verify(case, twist, family="torsion")
    twist.__name__ = "my_torsion"
    assert verify(case, twist)
    twist.__name__, twist.family = "bending", "torsion"
    assert verify(case, twist)


def test_a_function_of_kl_is_recognised_though_it_overflows():
    with pytest.raises(InputError, match="seems to take kL"):
        verify(CANTILEVER, lambda x: 1 + math.cos(x) * math.cosh(x))


def test_a_function_of_kl_is_recognised_though_it_has_many_roots():
    assert "seems to take kL" in str(verify(PINNED, math.sin, 1))


def test_modes_at_poles_are_pointed_out():
    result = verify(PINNED, lambda omega: 1 / pinned(omega), 2)
    assert f"modes at {PINNED_HZ[0]:.6g}, {PINNED_HZ[1]:.6g} Hz are its poles" in str(result)


def test_the_row_check_says_which_unknowns_it_assumes():
    def in_sines(omega):
        x = kl(omega)
        ends = np.array([math.sin(x), math.cos(x), math.sinh(x), math.cosh(x)])
        return np.array([[0, 1, 0, 1], [1, 0, 1, 0], ends, ends * [-1, -1, 1, 1]])

    assert "assumes that the unknowns multiply the Krylov" in str(verify(PINNED, in_sines, 2))


def test_a_function_of_hertz_is_recognised():
    assert "seems to take Hz" in str(verify(PINNED, lambda hz: pinned(math.tau * hz)))


@pytest.mark.parametrize(("name", "family"), [("timoshenko", "bending"), ("coupled", "coupled")])
def test_a_function_may_follow_any_theory(name, family):
    case, hz = reference(name)
    omegas = math.tau * np.array(hz["free"][family][:8])
    result = verify(case, lambda w: np.diag(omegas - w))
    assert (result.family, result.passed) == (family, True)
    assert_allclose(result.fem_hz, hz["free"][family][:6], rtol=1e-6)


def test_the_curve_is_the_function():
    hz, sign, log10 = verify(PINNED, pinned).curve
    assert_allclose(sign * 10**log10, [pinned(math.tau * f) for f in hz], atol=1e-12)
    assert hz[0] < PINNED_HZ[0] < PINNED_HZ[-1] < hz[-1]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"equation": "papre"}, 'did you mean "paper"'),
        ({"equation": "mine.py:f"}, "import the function"),
        ({"equation": 3}, "not known"),
        ({"slips": ["row4"]}, 'did you mean "row-4"'),
        ({"slips": ["row-4", "no-blade-inertia"]}, "not a slip of the bending"),
        ({"equation": pinned, "slips": ["row-4"]}, "belong to the paper"),
        ({"tolerance": 0.5}, "from 1e-12 to 0.1"),
        ({"count": 0}, "out of range"),
    ],
)
def test_bad_arguments_are_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        verify(STEPPED, **arguments)
