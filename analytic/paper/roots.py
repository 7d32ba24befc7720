"""Every root of a corrected determinant, with no help from another solver.

As a function of z = p² the determinant is a constant times Π(1 − z/zᵢ), and every zᵢ is real. So
the derivatives of its logarithm give the sums Σw, Σw² and Σw³ of the nearnesses w = 1/(zᵢ − z).
With the roots already found taken out of them, these bound the distance to the next root from both
sides. Stepping by the lower bound can never jump a root, and where the bounds meet, Σw over the
largest w is the root's multiplicity.
"""

import math
from collections.abc import Iterator
from decimal import Decimal
from typing import NamedTuple

from batten.analytic.paper.equation import Equation
from batten.errors import SolverError

_DIGITS = 115
"""Three derivatives by differences cost 60 of them, and standing beside a root up to 30."""
_DIFFERENCE = Decimal("1e-20")
_SHORTFALL = Decimal("1e-7")
"""Each step stops this much short, so as never to land on the root."""
_CONVERGED = Decimal("1e-19")
_MOST_STEPS = 500
_LONE = Decimal("0.55")
"""The share of Σw² from which a root is found by interpolation."""
_LONE_DIGITS, _CROWDED = 70, Decimal("1e-3")
"""Interpolation needs fewer digits, unless the roots are closer than this share of z."""
_SETTLED = Decimal("1e-22")
_MOST_INTERPOLATIONS = 12


class Root(NamedTuple):
    """A root p², how many times it is one, and a bound on its error."""

    p2: Decimal
    multiplicity: int
    error: Decimal


class _Sums(NamedTuple):
    """Σw, Σw² and Σw³, and how far the errors of roots taken out may have moved the last two."""

    first: Decimal
    second: Decimal
    third: Decimal
    second_doubt: Decimal = Decimal(0)
    third_doubt: Decimal = Decimal(0)


class _Bounds(NamedTuple):
    """On the distance to the next root. The upper one is infinite while rounding may hide it."""

    lower: Decimal
    upper: Decimal
    multiplicity: int


def roots(equation: Equation, rigid: int, highest: float = math.inf) -> Iterator[Root]:
    """The roots in ascending order up to `highest` rad/s, after `rigid` of them at zero.

    With no highest, take no more than the beam has.
    """
    found = [Root(Decimal(0), rigid, Decimal(0))] if rigid else []
    yield from found
    z, step, steps, sums = Decimal(-1), Decimal(1), 0, None
    while float(z) < highest**2:
        with equation.precision(float(z), _DIGITS):
            reach = min([step, *(abs(other.p2 - z) for other in found)])
            sums = sums or _power_sums(equation, z, reach * _DIFFERENCE)
            rest = _without(found, z, sums)
            lower, upper, multiplicity = _bounds(rest)
            if upper < _CONVERGED * z and upper - lower < lower / 1000:
                root: Root | None = Root(z + upper, multiplicity, abs(upper - lower))
            else:
                root = _lone_root(equation, z, rest, found) if upper.is_finite() else None
            if not root:
                step, sums = lower * (1 - _SHORTFALL), None
                z += step
        steps += 1
        if root:
            if float(root.p2) > highest**2:
                return
            yield root
            found.append(root)
            steps = 0
        if steps > _MOST_STEPS:
            raise SolverError(
                "a root of the paper's determinant did not converge; check the case for a value "
                "that is out by many powers of ten"
            )


def _lone_root(equation: Equation, z: Decimal, sums: _Sums, found: list[Root]) -> Root | None:
    """The next root, if it stands out from the rest.

    One that makes up more than half of Σw² is simple, and no other is as near. Interpolation
    finds it at one determinant a step, where the bounds take four.
    """
    distance = sums.second / sums.third
    if distance**2 * sums.second * _LONE > 1:
        return None
    trend = sums.first - 1 / distance
    values: list[Decimal] = []
    estimates: list[Decimal] = []
    x = z + distance
    with equation.precision(float(x), _DIGITS if distance < _CROWDED * z else _LONE_DIGITS):
        for _ in range(_MOST_INTERPOLATIONS):
            # Without the other roots' factors the determinant is nearly straight.
            known = math.prod((x - root.p2) ** root.multiplicity for root in found)
            if not known or not 0 < x - z < 2 * distance:
                return None
            value = equation.determinant(x) / known * (1 + trend * (x - z) / 1024) ** 1024
            if value in values:
                return None
            # Neville's scheme for x as a polynomial in the value, at a value of zero.
            estimate = x
            for n in reversed(range(len(values))):
                estimate = (value * estimates[n] - values[n] * estimate) / (value - values[n])
                estimates[n] = estimate
            values.append(value)
            estimates.append(x)
            if len(values) > 1 and (error := abs(estimate - x)) < _SETTLED * distance:
                alone = (estimate - z) ** 2 * sums.second * _LONE < Decimal("1.001")
                return Root(estimate, 1, error) if alone else None
            x = estimate if len(values) > 1 else x - distance / 50
    return None


def _without(found: list[Root], z: Decimal, sums: _Sums) -> _Sums:
    first, second, third, second_doubt, third_doubt = sums
    for root in found:
        w = 1 / (root.p2 - z)
        first -= root.multiplicity * w
        second -= root.multiplicity * w**2
        third -= root.multiplicity * w**3
        doubt = root.multiplicity * (4 * root.error * abs(w) + Decimal("1e-22")) * w**2
        second_doubt += doubt
        third_doubt += doubt * abs(w)
    return _Sums(first, second, third, second_doubt, third_doubt)


def _bounds(sums: _Sums) -> _Bounds:
    first, second, third, second_doubt, third_doubt = sums
    lower = 1 / (abs(second) + second_doubt + Decimal("1e-300")).sqrt()
    if first <= 0 or second <= second_doubt * 10**16 or third <= third_doubt * 10**16:
        return _Bounds(lower, Decimal("Infinity"), 0)
    # No w can exceed the mean by more than their scatter allows. This closes on a cluster quickly.
    mean = second / first
    scatter = (abs(third - second * mean) / mean).sqrt()
    return _Bounds(max(lower, 1 / (mean + scatter)), 1 / mean, round(first / mean))


def _power_sums(equation: Equation, z: Decimal, h: Decimal) -> _Sums:
    """Σw, Σw² and Σw³ over all the roots, from the cubic through four values about z."""
    a, b, c, d = (equation.determinant(z + n * h) for n in (-3, -1, 1, 3))
    value = (9 * (b + c) - a - d) / 16
    slope = (27 * (c - b) + a - d) / (48 * h) / value
    second = (a - b - c + d) / (8 * h**2) / value
    third = (d - a - 3 * (c - b)) / (8 * h**3) / value
    return _Sums(-slope, slope**2 - second, (3 * slope * second - third) / 2 - slope**3)
