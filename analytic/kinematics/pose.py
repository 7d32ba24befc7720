"""One position of a linkage: closing its loops group by group, and differentiating them twice.

A group's margin is the determinant of its Jacobian, with each column divided by its leverage. It
is 0 at a singular position, and its sign changes only there. For a dyad other than RPR, it is the
sine of the transmission angle.
"""

import math
from typing import NamedTuple

import numpy as np

from analytic.compiled import inner, kernel, shared
from analytic.kinematics import dyads
from analytic.kinematics.dyads import scaled
from analytic.kinematics.equations import Equations
from analytic.kinematics.linear import factorise, substitute
from batten.model.arrays import Complexes, Floats, Integers

_NEWTON_STEPS = 12
_CLOSED, _NEARLY_CLOSED = 1e-15, 1e-13
"""Gaps, as parts of the size: one that is final, and one that will do if it stops shrinking."""


class Pose(NamedTuple):
    """The coordinates and their vectors, each with two derivatives by shaft angle in rows 1 and 2.

    The last three fields are room for one group's linear equations.
    """

    q: Floats
    vectors: Complexes
    margins: Floats
    matrix: Floats
    pivots: Integers
    side: Floats


def new_pose(equations: Equations) -> Pose:
    """A pose with nothing solved."""
    count = len(equations.carrier)
    return Pose(
        np.zeros((3, count)),
        np.zeros((3, count), dtype=complex),
        np.zeros(len(equations.bounds) - 1),
        np.zeros((count, count)),
        np.zeros(count, dtype=np.int64),
        np.zeros(count),
    )


@inner
def _unit(angle: float) -> complex:
    return complex(math.cos(angle), math.sin(angle))


@inner
def _vector(carrier: Integers, q: Floats, vectors: Complexes, order: int, k: int) -> complex:
    """A derivative of a coordinate's vector, from the lower ones; the Coriolis term is here."""
    angle = carrier[k]
    if angle == k:
        spin = complex(0.0 if order == 1 else -q[1, k] * q[1, k], q[order, k])
        return _unit(q[0, k]) if order == 0 else complex(spin * vectors[0, k])
    total = scaled(vectors[0, angle], q[order, k])
    if order > 0:
        total += scaled(vectors[order, angle], q[0, k])
    if order > 1:
        total += scaled(vectors[1, angle], 2 * q[1, k])
    return total


@inner
def refresh(equations: Equations, pose: Pose, order: int, start: int, stop: int) -> None:
    """Bring one derivative of the vectors from `start` to `stop` into line with the coordinates."""
    for k in range(start, stop):
        pose.vectors[order, k] = _vector(equations.carrier, pose.q, pose.vectors, order, k)


@inner
def _gap(equations: Equations, pose: Pose, order: int, loop: int, stop: int) -> complex:
    """What the vectors before `stop` leave of a loop, or of one of its derivatives."""
    total = 0j
    for k in range(stop):
        total -= equations.loops[loop, k] * pose.vectors[order, k]
    return total


@inner
def _load_gaps(equations: Equations, pose: Pose, order: int, start: int, stop: int) -> float:
    """Make the group's gaps the right-hand side, and return their size."""
    first, total = (start - equations.bounds[0]) >> 1, 0.0
    for loop in range((stop - start) >> 1):
        gap = _gap(equations, pose, order, first + loop, stop)
        pose.side[2 * loop], pose.side[2 * loop + 1] = gap.real, gap.imag
        total += dyads.squared(gap)
    return math.sqrt(total)


@inner
def _column(equations: Equations, pose: Pose, loop: int, k: int, stop: int) -> complex:
    """How a loop changes with coordinate k."""
    if equations.carrier[k] != k:
        return complex(equations.loops[loop, k] * pose.vectors[0, equations.carrier[k]])
    arm = 0j
    for carried in range(k, stop):
        if equations.carrier[carried] == k:
            arm += equations.loops[loop, carried] * pose.vectors[0, carried]
    return complex(-arm.imag, arm.real)


@shared
def linearise(equations: Equations, pose: Pose, start: int, stop: int) -> float:
    """Factorise the group's scaled Jacobian, and return its margin."""
    first = (start - equations.bounds[0]) >> 1
    for k in range(start, stop):
        weight = 1 / equations.leverage[k]
        for loop in range((stop - start) >> 1):
            entry = scaled(_column(equations, pose, first + loop, k, stop), weight)
            pose.matrix[2 * loop, k - start] = entry.real
            pose.matrix[2 * loop + 1, k - start] = entry.imag
    return factorise(pose.matrix, pose.pivots, stop - start)


@inner
def _correct(equations: Equations, pose: Pose, order: int, start: int, stop: int) -> None:
    """Change one derivative of the group's coordinates so as to cancel the loaded gaps."""
    substitute(pose.matrix, pose.pivots, stop - start, pose.side)
    for k in range(start, stop):
        change = pose.side[k - start] / equations.leverage[k]
        pose.q[order, k] += change
        if order == 0 and equations.carrier[k] == k:
            # Turning the vector itself keeps every digit, however many turns the angle has made.
            pose.vectors[0, k] *= _unit(change)
        else:
            refresh(equations, pose, order, k, k + 1)


@shared
def _solve_by_newton(equations: Equations, pose: Pose, start: int, stop: int) -> float:
    """Solve a group from the coordinates in the pose. Return its margin, or NaN."""
    refresh(equations, pose, 0, start, stop)
    before, margin = math.inf, math.nan
    for _ in range(_NEWTON_STEPS):
        margin = linearise(equations, pose, start, stop)
        gap = _load_gaps(equations, pose, 0, start, stop) / equations.size
        if gap <= _CLOSED or before / 2 < gap <= _NEARLY_CLOSED:
            break
        if not gap < before:
            return math.nan
        before = gap
        _correct(equations, pose, 0, start, stop)
    else:
        return math.nan
    for order in range(1, 3):
        for k in range(start, stop):
            pose.q[order, k] = 0.0
        refresh(equations, pose, order, start, stop)
        _load_gaps(equations, pose, order, start, stop)
        _correct(equations, pose, order, start, stop)
    return margin


@inner
def _point_along(pose: Pose, k: int, direction: complex) -> None:
    """Set an angle from its vector, within half a turn of the value that it had."""
    angle = math.atan2(direction.imag, direction.real)
    pose.q[0, k] = angle + math.tau * np.rint((pose.q[0, k] - angle) * (1 / math.tau))
    pose.vectors[0, k] = direction


@inner
def _place_dyad(equations: Equations, pose: Pose, loop: int, k: int, branch: float) -> None:
    a, b = equations.loops[loop, k], equations.loops[loop, k + 1]
    gap, carrier = _gap(equations, pose, 0, loop, k), equations.carrier[k + 1]
    if carrier == k + 1:
        first, second = dyads.two_arms(a, b, gap, branch)
        _point_along(pose, k, first)
        _point_along(pose, k + 1, second)
        return
    if carrier == k:
        first, pose.q[0, k + 1] = dyads.turning_guide(a, b, gap, branch)
        _point_along(pose, k, first)
    elif equations.carrier[k] == k:
        first, pose.q[0, k + 1] = dyads.arm_and_guide(a, b * pose.vectors[0, carrier], gap, branch)
        _point_along(pose, k, first)
    else:
        lines = a * pose.vectors[0, equations.carrier[k]], b * pose.vectors[0, carrier]
        pose.q[0, k], pose.q[0, k + 1] = dyads.two_guides(lines[0], lines[1], gap)
        refresh(equations, pose, 0, k, k + 1)
    refresh(equations, pose, 0, k + 1, k + 2)


@inner
def _solve_dyad(equations: Equations, pose: Pose, k: int, branch: float) -> float:
    """Solve the dyad whose first coordinate is k in closed form. Return its margin, or NaN."""
    loop = (k - equations.bounds[0]) >> 1
    _place_dyad(equations, pose, loop, k, branch)
    if not math.isfinite(pose.q[0, k] + pose.q[0, k + 1]):
        return math.nan
    first = _column(equations, pose, loop, k, k + 2)
    second = _column(equations, pose, loop, k + 1, k + 2)
    determinant = dyads.cross(first, second)
    for order in range(1, 3):
        pose.q[order, k] = pose.q[order, k + 1] = 0.0
        refresh(equations, pose, order, k, k + 2)
        gap = _gap(equations, pose, order, loop, k + 2)
        pose.q[order, k], pose.q[order, k + 1] = dyads.two_guides(first, second, gap)
        refresh(equations, pose, order, k, k + 2)
    return float(determinant / (equations.leverage[k] * equations.leverage[k + 1]))


@shared
def solve(equations: Equations, pose: Pose, angle: float, first: int, last: int) -> int:
    """Turn the cranks to a shaft angle, and solve the groups from `first` to before `last`.

    A dyad keeps the sign of the margin that the pose holds. Any other group, and a dyad whose
    margin is 0, goes to the assembly near its coordinates. Return the first group that does not
    close, or `last`.
    """
    bounds = equations.bounds
    pose.vectors[0, 0] = 1.0
    for k in range(1, bounds[0]):
        pose.q[0, k] = equations.phases[k] + equations.ratios[k] * angle
        pose.q[1, k], pose.q[2, k] = equations.ratios[k], 0.0
    for order in range(3):
        refresh(equations, pose, order, 1, bounds[first])
    for group in range(first, last):
        start, stop, before = bounds[group], bounds[group + 1], pose.margins[group]
        if stop - start == 2 and before != 0:
            pose.margins[group] = _solve_dyad(equations, pose, start, math.copysign(1.0, before))
        else:
            pose.margins[group] = _solve_by_newton(equations, pose, start, stop)
        if math.isnan(pose.margins[group]):
            return group
    return last


@kernel
def settle(equations: Equations, pose: Pose, angle: float, first: int, last: int) -> bool:
    """Whether `solve` closes all these groups."""
    return solve(equations, pose, angle, first, last) == last
