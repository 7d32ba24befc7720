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


class Root(NamedTuple):
    """A root p², how many times it is one, and a bound on its error."""

    p2: Decimal
    multiplicity: int
    error: Decimal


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
    z, step, steps = Decimal(-1), Decimal(1), 0
    while float(z) < highest**2:
        root = None
        with equation.precision(float(z), _DIGITS):
            reach = min([step, *(abs(other.p2 - z) for other in found)])
            lower, upper, multiplicity = _bounds(equation, z, reach * _DIFFERENCE, found)
            if upper < _CONVERGED * z and upper - lower < lower / 1000:
                root = Root(z + upper, multiplicity, abs(upper - lower))
            else:
                step = lower * (1 - _SHORTFALL)
                z += step
        steps += 1
        if root and float(root.p2) <= highest**2:
            yield root
        if root:
            found.append(root)
            steps = 0
        if steps > _MOST_STEPS:
            raise SolverError(
                "a root of the paper's determinant did not converge; check the case for a value "
                "that is out by many powers of ten"
            )


def _bounds(equation: Equation, z: Decimal, h: Decimal, found: list[Root]) -> _Bounds:
    first, second, third = _power_sums(equation, z, h)
    second_doubt = third_doubt = Decimal(0)
    for root in found:
        w = 1 / (root.p2 - z)
        first -= root.multiplicity * w
        second -= root.multiplicity * w**2
        third -= root.multiplicity * w**3
        doubt = root.multiplicity * (4 * root.error * abs(w) + Decimal("1e-22")) * w**2
        second_doubt += doubt
        third_doubt += doubt * abs(w)
    lower = 1 / (abs(second) + second_doubt + Decimal("1e-300")).sqrt()
    if first <= 0 or second <= second_doubt * 10**16 or third <= third_doubt * 10**16:
        return _Bounds(lower, Decimal("Infinity"), 0)
    # No w can exceed the mean by more than their scatter allows. This closes on a cluster quickly.
    mean = second / first
    scatter = (abs(third - second * mean) / mean).sqrt()
    return _Bounds(max(lower, 1 / (mean + scatter)), 1 / mean, round(first / mean))


def _power_sums(equation: Equation, z: Decimal, h: Decimal) -> tuple[Decimal, Decimal, Decimal]:
    """Σw, Σw² and Σw³ over all the roots, from the cubic through four values about z."""
    a, b, c, d = (equation.determinant(z + n * h) for n in (-3, -1, 1, 3))
    value = (9 * (b + c) - a - d) / 16
    slope = (27 * (c - b) + a - d) / (48 * h) / value
    second = (a - b - c + d) / (8 * h**2) / value
    third = (d - a - 3 * (c - b)) / (8 * h**3) / value
    return -slope, slope**2 - second, (3 * slope * second - third) / 2 - slope**3
