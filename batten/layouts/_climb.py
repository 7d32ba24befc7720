"""Local search: from a point up to the nearest optimum, with no blade leaving its zone.

The first frequency has a kink where two modes meet, and optima often sit on one. So the search
maximises a floor t under all the lowest modes, each of which is smooth, by SLSQP.
"""

import warnings
from collections import deque
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

import numpy as np
from scipy.optimize import minimize

from batten.errors import SolverError
from batten.layouts._goal import Counts, Goal
from batten.layouts._space import Space
from batten.model.arrays import Floats

_STEP = 1e-7
"""Of a finite difference, as a share of the beam's length."""
_CLEAR = 1e-7
"""The reserve that is kept on each requirement, so that rounding cannot fail it."""
_AMPLE = 0.01
"""The reserve at which a failing layout has been brought far enough in."""
_ARRIVED = 0.04
"""The distance from a known summit, in spans, at which a climb is taken to be bound for it."""

_Terms = Callable[[Floats], Floats]


def climb(
    space: Space, goal: Goal, point: Floats, tolerance: float, summits: Sequence[Floats] = ()
) -> Floats:
    """Climb on differences of exact frequencies, which cost a tenth of the mode shapes.

    Most climbs end at a summit that is known already, so one that nears any of `summits` stops.
    """
    cell = space.zones[space.zone_of(point)]

    def reserves(points: Floats) -> Floats:
        return goal.reserves(space.positions(points)) - _CLEAR

    if reserves(point[None]).min(initial=0.0) < 0:
        point = _Ascent(space, cell, reserves).run(point, tolerance, ceiling=_AMPLE)
    counts: Counts = {}
    for _ in range(3):
        layout = space.positions(point)
        if (hz := goal.score(layout[None])[0]) <= 0 or space.is_near(point, summits, _ARRIVED):
            break
        crowd = goal.crowd(layout, 1.02)
        if all(crowd[setting] <= counts.get(setting, -1) for setting in crowd):
            break
        counts = {s: max(n, counts.get(s, 0)) for s, n in goal.crowd(layout, 1.3).items()}
        ascent = _Ascent(space, cell, _frequencies(space, goal, counts, hz), summits=summits)
        point = ascent.run(point, tolerance, reserves if goal.brief else None)
    return point


def polish(space: Space, goal: Goal, point: Floats) -> Floats:
    """Converge on the highest first frequency with exact derivatives.

    These jump where a blade passes a step, a fitting or a fixed blade. So each ascent stops at
    such a place, and the next one tries its other side. A fresh start also frees SLSQP from the
    false curvature that it gathers at a kink, so ascents go on while they gain.
    """
    sley = goal.spectra.sley
    others = [*sley.blades[space.matrix.shape[1] :], *sley.masses]
    steps = np.cumsum([segment.length for segment in sley.segments])[:-1]
    cuts = np.array([*steps, *(part.position for part in others)])
    if (space.matrix < 0).any():
        cuts = np.append(cuts, space.length - cuts)
    cuts, near = np.unique([-np.inf, *cuts, np.inf]), _STEP * space.length
    zones = space.zones[space.zone_of(point)]
    for nudge in (near, -near, near, -near):
        above = np.searchsorted(cuts, point + nudge)
        cell = np.clip(np.column_stack([cuts[above - 1], cuts[above]]), zones[:, :1], zones[:, 1:])
        gain = 0.0
        # Shapes fail only in a degenerate layout, and the point that differences found stands.
        with suppress(SolverError):
            point, gain = _ascend_exactly(space, goal, point, cell)
        if gain < 1e-7 and np.abs(point[:, None] - cuts).min() > near:
            break
    return point


def _ascend_exactly(space: Space, goal: Goal, point: Floats, cell: Floats) -> tuple[Floats, float]:
    """The point that is reached, and the share of frequency that it gains."""
    layout = space.positions(point)
    counts, hz = goal.crowd(layout, 1.02), goal.score(layout[None])[0]

    def gradients(x: Floats) -> Floats:
        inward = np.where(x > cell.mean(axis=1), -1.0, 1.0) @ space.matrix
        rates: Floats = goal.gradients(space.positions(x), counts, inward < 0) @ space.matrix.T / hz
        return rates

    ascent = _Ascent(space, cell, _frequencies(space, goal, counts, hz), gradients)
    found: Floats = space.repair(ascent.run(point, 1e-10)[None])[0]
    gain = float(goal.score(space.positions(found[None]))[0] / hz - 1)
    return (found, gain) if gain > 0 else (point, 0.0)


def _frequencies(space: Space, goal: Goal, counts: Counts, unit: float) -> _Terms:
    return lambda points: goal.frequencies(space.positions(points), counts) / unit


class _FinishedError(Exception):
    """Ends SLSQP from inside, which has no test of its own for a stall at a kink."""


class _Record:
    """The best point of an ascent so far, and its floor."""

    def __init__(self, point: Floats, floor: float, tolerance: float) -> None:
        self.point, self.floor, self._tolerance = point, floor, tolerance
        self._floors: deque[float] = deque(maxlen=6 + len(point) // 2)

    def has_stalled(self) -> bool:
        """Called once an iteration: whether the last few have gained next to nothing."""
        self._floors.append(self.floor)
        full = len(self._floors) == self._floors.maxlen
        return full and self.floor - self._floors[0] < self._tolerance


class _Ascent:
    """Maximises the least of some terms of order 1, with each coordinate in its row of `cell`.

    SLSQP sees the coordinates in units of a typical span, and then the floor t.
    """

    def __init__(
        self,
        space: Space,
        cell: Floats,
        terms: _Terms,
        gradients: _Terms | None = None,
        summits: Sequence[Floats] = (),
    ) -> None:
        self._space, self._cell, self._terms, self._summits = space, cell, terms, summits
        self._middle, self._unit = cell.mean(axis=1), space.span
        self._gradients = gradients or (lambda x: self._differences(terms, x))

    def run(
        self, start: Floats, tolerance: float, limits: _Terms | None = None, ceiling: float = np.inf
    ) -> Floats:
        """The best point that was met at which no term of `limits` is negative."""
        record = _Record(start, self._terms(start[None]).min(), tolerance)

        def above_floor(z: Floats) -> Floats:
            x = self._point(z)
            terms = self._terms(x[None])[0]
            kept = limits(x[None])[0] if limits else np.empty(0)
            if terms.min() > record.floor and (kept > -_CLEAR / 2).all() and self._spaced(x):
                record.point, record.floor = x, terms.min()
            return np.concatenate([terms - z[-1], kept])

        def rates(z: Floats) -> Floats:
            if record.has_stalled() or self._space.is_near(record.point, self._summits, _ARRIVED):
                raise _FinishedError
            x = self._point(z)
            rows = [_with_floor(self._gradients(x) * self._unit, -1.0)]
            if limits:
                rows += [_with_floor(self._differences(limits, x) * self._unit, 0.0)]
            return np.vstack(rows)

        by_floor: Floats = np.append(np.zeros(len(start)), -1.0)
        bounds = np.vstack([self._cell / self._unit, [-np.inf, ceiling]])
        constraints: Any = [{"type": "ineq", "fun": above_floor, "jac": rates}, *self._gaps(start)]
        with warnings.catch_warnings(), suppress(_FinishedError):
            # SLSQP oversteps its bounds by a rounding error, and says so.
            warnings.filterwarnings("ignore", "Values in x were outside bounds")
            minimize(
                lambda z, *_: -float(z[-1]),
                np.clip(np.append(start / self._unit, record.floor), *bounds.T),
                jac=lambda *_: by_floor,
                method="SLSQP",
                bounds=bounds.tolist(),
                constraints=constraints,
                options={"ftol": tolerance, "maxiter": 30 + 5 * len(start)},
            )
        return record.point

    def _point(self, z: Floats) -> Floats:
        x: Floats = np.fmin(np.fmax(z[:-1] * self._unit, self._cell[:, 0]), self._cell[:, 1])
        return x

    def _spaced(self, x: Floats) -> bool:
        return bool((np.diff(np.sort(x)) >= self._space.spacing * (1 - 1e-6)).all())

    def _gaps(self, start: Floats) -> list[dict[str, Any]]:
        """The least spacing, as linear constraints between neighbours."""
        if not self._space.spacing or len(start) < 2:
            return []
        rows = _with_floor(np.diff(np.eye(len(start))[np.argsort(start)], axis=0), 0.0)
        least = self._space.spacing / self._unit
        return [{"type": "ineq", "fun": lambda z: rows @ z - least, "jac": lambda _: rows}]

    def _differences(self, terms: _Terms, x: Floats) -> Floats:
        """(terms, coordinates), stepping toward the middle of the cell."""
        steps = np.where(x > self._middle, -_STEP, _STEP) * self._space.length
        values = terms(np.vstack([x, x + np.diag(steps)]))
        rates: Floats = (values[1:] - values[0]).T / steps
        return rates


def _with_floor(rates: Floats, by_floor: float) -> Floats:
    return np.column_stack([rates, np.full(len(rates), by_floor)])
