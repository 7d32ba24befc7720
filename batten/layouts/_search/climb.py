"""The local optimiser: from a point up to the nearest summit of an objective's merit.

The merit is the least of many smooth terms, and summits often sit on the kink where two of them
meet. So each step raises a floor under all the terms in play, within a trust region that grows or
shrinks with its success. It is sequential quadratic programming with an exact penalty (Nocedal and
Wright, Numerical Optimization, chapter 18), and knows nothing of what its coordinates stand for.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from batten.layouts._objective.objective import Objective
from batten.layouts._problem.space import Region, least_cost
from batten.model.arrays import Floats

_WIDEST = 0.4
"""Of the trust region, in units."""
_PATIENCE = 3
_COST = 0.02
_SPURT = 1.5
"""How much a climb is expected to quicken, over all the steps that it has left."""


class _Lines(NamedTuple):
    """The terms in play at a point: the reserves, and then the conditions times their penalty.

    Attributes:
        rates: (terms, coordinates) for a change of one unit.
    """

    values: Floats
    rates: Floats
    is_reserve: np.ndarray

    def merit(self, move: Floats) -> float:
        """After a move, were the terms linear."""
        values = self.values + self.rates @ move
        return float(values[self.is_reserve].min() + values[~self.is_reserve].min(initial=0.0))


def climb(
    objective: Objective,
    region: Region,
    point: Floats,
    tolerance: float,
    radius: float = 0.15,
    has_arrived: Callable[[Floats], bool] = lambda _: False,
    rival: float = -math.inf,
) -> Floats:
    """Step until a few steps together gain less merit than `tolerance`.

    Args:
        radius: of the first trust region, in units.
        has_arrived: whether a point is so near a known summit that the climb may stop.
        rival: a merit to beat. The climb stops once it is too slow for that.
    """
    for penalty in (penalties := objective.evaluator.precision.penalties):
        ascent = _Ascent(objective, region, penalty)
        point = ascent.run(point, tolerance, radius, has_arrived, rival)
        if len(penalties) == 1 or objective.holds(region.rows(point)):
            break
    return point


class _Ascent:
    """A climb under one penalty."""

    def __init__(self, objective: Objective, region: Region, penalty: float) -> None:
        self._objective, self._region, self._penalty = objective, region, penalty
        self._precision, size = objective.evaluator.precision, len(region.bounds)
        self._curvature = self._precision.smooth * np.eye(size)
        self._cost = np.diag(_COST / np.r_[np.full(size, size), 1, 1])
        self._gain = np.r_[np.zeros(size), 1, 1]
        self._walls, self._offsets = region.walls()

    def run(
        self,
        point: Floats,
        tolerance: float,
        radius: float,
        has_arrived: Callable[[Floats], bool],
        rival: float,
    ) -> Floats:
        merits, stride, last = [self._merit(point)], radius, None
        for left in reversed(range(15 + 3 * len(point))):
            lines = self._lines(point, radius, stride)
            if last and self._precision.smooth:
                self._learn(lines, *last)
            gain, here = 0.0, lines.merit(0 * point)
            while gain <= 0:
                move, weights = self._best_move(point, radius, lines)
                hope = lines.merit(move) - here - move @ self._curvature @ move / 2
                if hope < tolerance / 10 or radius < self._precision.nudges[0]:
                    return point
                trial = np.clip(point + move * self._region.unit, *self._region.bounds.T)
                gain, stride = self._merit(trial) - merits[-1], float(np.abs(move).max())
                if gain < 0.2 * hope:
                    radius = stride / 2.5
                elif gain > 0.6 * hope and stride > radius / 2:
                    radius = min(2 * radius, _WIDEST)
            point, last = trial, (lines, move, weights)
            merits.append(merits[-1] + gain)
            lately = merits[-1] - merits[-1 - _PATIENCE] if len(merits) > _PATIENCE else math.inf
            behind = rival - merits[-1] > _SPURT * lately * (left + 1) / _PATIENCE
            if lately < tolerance or behind or has_arrived(point):
                break
        return point

    def _merit(self, point: Floats) -> float:
        return float(self._objective.terms(self._region.rows(point[None])).merit(self._penalty)[0])

    def _lines(self, point: Floats, radius: float, stride: float) -> _Lines:
        """By differences, stepping toward the middle of the region. The last step's length says
        which terms the next could bring into play."""
        region, (least, greatest) = self._region, self._precision.nudges
        nudge = min(max(radius / 8, least), greatest)
        nudges = np.where(point > region.bounds.mean(axis=1), -nudge, nudge)
        rows = region.rows(np.vstack([point, point + np.diag(nudges * region.unit)]))
        reserves, conditions = self._objective.terms_near(rows, min(max(4 * stride, 0.03), 0.3))
        values = np.concatenate([reserves, self._penalty * conditions], axis=1)
        is_reserve = np.arange(values.shape[1]) < reserves.shape[1]
        return _Lines(values[0], (values[1:] - values[0]).T / nudges, is_reserve)

    def _learn(self, lines: _Lines, before: _Lines, move: Floats, weights: Floats) -> None:
        """Powell's damped BFGS update. Terms come, go and change places, so each that bore weight
        is paired with the new one that best continues it."""
        old, length = np.flatnonzero(weights > 0), np.linalg.norm(move)
        turns = before.rates[old, None] - lines.rates
        ends = before.values[old, None] + (before.rates[old, None] - turns / 2) @ move
        misfit = np.abs(ends - lines.values) + length * np.linalg.norm(turns, axis=2)
        change = weights[old] @ turns[np.arange(len(old)), misfit.argmin(axis=1)]
        foretold = self._curvature @ move
        if (bend := move @ foretold) <= 0:
            return
        if move @ change < 0.2 * bend:
            change = foretold + (change - foretold) * 0.8 * bend / (bend - move @ change)
        self._curvature += np.outer(change, change) / (move @ change)
        self._curvature -= np.outer(foretold, foretold) / bend

    def _best_move(self, point: Floats, radius: float, lines: _Lines) -> tuple[Floats, Floats]:
        """In units; and each term's Lagrange multiplier.

        The unknowns are the move over the radius, the floor's rise and the penalty's fall. A little
        cost on their sizes makes the answer unique, and keeps still what has no part in any term.
        """
        size, (values, rates, is_reserve) = len(point), lines
        floor, lost = values[is_reserve].min(), values[~is_reserve].min(initial=0.0)
        offsets = values - np.where(is_reserve, floor, lost)
        scale = radius * max(float(np.abs(rates[offsets <= 0]).sum(axis=1).max()), 0.1)
        rows = np.zeros((len(values) + len(self._walls) + 1, size + 2))
        rows[:-1, :size] = np.concatenate([rates * radius / scale, self._walls * self._region.unit])
        rows[np.arange(len(values)), size + ~is_reserve] = rows[-1, -1] = -1.0
        free = np.maximum(self._walls @ point + self._offsets, 0.0) / radius
        room = np.concatenate([offsets / scale, np.minimum(free, 1.0), [-lost / scale]])
        cost = self._cost.copy()
        cost[:size, :size] += self._curvature * radius**2 / scale
        try:
            found, weights = least_cost(cost, self._gain, rows, room)
        except (np.linalg.LinAlgError, RuntimeError):  # The terms are degenerate, so stay.
            return np.zeros(size), np.zeros(len(values))
        return found[:size] * radius, weights[: len(values)]
