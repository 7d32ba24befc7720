"""The search for a layout that keeps the reed straight.

A trial costs a thousand times a frequency, so this search is local and has a budget.
"""

import math
from collections.abc import Sequence

import numpy as np
from scipy.optimize import minimize

from batten.errors import SolverError
from batten.layouts._goal import Goal
from batten.layouts._problems import Problem
from batten.layouts._search import Tick, point_near
from batten.layouts._space import Space
from batten.model.arrays import Floats
from batten.model.geometry import geometry_of
from batten.model.motions import is_held
from batten.model.sley import Sley

_ALL_HOLES = 150
"""Up to this many layouts on holes are all tried."""
_WORTHWHILE = 0.005
"""The least gain in reserve for which a layout that fails is given up for another that does."""


def straightness_reserve(deviation: float, most: float) -> float:
    """The share by which a limit is kept, from −1 for an endless deviation to 1 for none."""
    return 1 - deviation / most if deviation <= most else most / deviation - 1


def deviation_of(sley: Sley) -> float | None:
    """The reed's deviation from straight at beat-up, m; None if it has no steady motion."""
    from batten._response.meter import DeviationMeter

    if not _is_held(sley):
        return None
    try:
        return DeviationMeter(sley)(sley)
    except SolverError:
        return None


def straighten(
    problem: Problem, goal: Goal, most: float, seeds: Sequence[Floats], tick: Tick
) -> Floats:
    """The first of the `seeds` if it meets the limit `most` (m) and the goal's requirements;
    else the positions found with the largest least reserve on them all."""
    trials = _Trials(goal, most, seeds[0], tick)
    reserve, best = trials.reserve(seeds[0]), seeds[0]
    for space in problem.stages:
        if reserve < 0 and space.size:
            _explore(space, trials, [best, *seeds])
            if trials.best[0] >= min(reserve + _WORTHWHILE, 0.0):
                reserve, best = trials.best
    positions: Floats = problem.space.repair(best[None])[0]
    return positions


def _is_held(sley: Sley) -> bool:
    return all(is_held(geometry_of(sley, family, "free")) for family in sley.families)


class _Trials:
    """The least reserve of each layout that was tried, and the best of them."""

    def __init__(self, goal: Goal, most: float, typical: Floats, tick: Tick) -> None:
        from batten._response.meter import DeviationMeter

        self.goal, self._most, self._tick = goal, most, tick
        self._meter = DeviationMeter(goal.spectra.placed(typical))
        self._known: dict[bytes, float] = {}
        self.best = -math.inf, typical

    def reserve(self, layout: Floats) -> float:
        """The least of its reserves, on frequencies and on straightness."""
        key = layout.tobytes()
        if key not in self._known:
            on_frequencies = self.goal.reserves(layout[None]).min(initial=math.inf)
            straightness = straightness_reserve(self._deviation(layout), self._most)
            self._known[key] = min(float(on_frequencies), straightness)
            if self._known[key] > self.best[0]:
                self.best = self._known[key], layout
            self._tick()
        return self._known[key]

    def _deviation(self, layout: Floats) -> float:
        sley = self.goal.spectra.placed(layout)
        try:
            return self._meter(sley) if _is_held(sley) else math.inf
        except SolverError:
            return math.inf


def _explore(space: Space, trials: _Trials, seeds: list[Floats]) -> None:
    """Try the seeds and some stiff layouts, then run Nelder and Mead's search from the best."""

    def shortfall(point: Floats) -> float:
        return -trials.reserve(space.positions(space.repair(point[None]))[0])

    every = space.every_point(_ALL_HOLES)
    if every is not None:
        min(every, key=shortfall)
        return
    sample = space.sample(300, np.random.default_rng(0))
    stiffest = sample[np.argsort(-trials.goal.score(space.positions(sample)), kind="stable")]
    starts = [*(point_near(space, seed) for seed in seeds), *stiffest[:48:4]]
    start = min(starts, key=shortfall)
    step = max(0.1 * space.span, space.spacing if space.between_holes else 0.0)
    inward = np.where(start > space.zones[[0, -1], [0, 1]].mean(), -step, step)
    minimize(
        shortfall,
        start,
        method="Nelder-Mead",
        options={
            "initial_simplex": np.vstack([start, start + np.diag(inward)]),
            "maxfev": min(30 * space.size + 10, 200),
            "xatol": 1e-3 * space.span,
            "fatol": 1e-3,
        },
    )
