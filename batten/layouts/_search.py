"""Global search: climb from the best of a wide sample, then hop blades about and climb again.

Random numbers come from a fixed seed, so a problem always has the same answer.
"""

from collections.abc import Callable, Sequence
from itertools import product
from typing import Any

import numpy as np
from scipy.optimize import differential_evolution

from batten.layouts._problems import Problem
from batten.layouts._space import Space
from batten.layouts._strategies import Effort, Strategy
from batten.model.arrays import Floats

Tick = Callable[[], None]
"""Called after each piece of work."""

_FINALISTS = 3


def search(problem: Problem, strategy: Strategy, seeds: Sequence[Floats], tick: Tick) -> Floats:
    """The best positions for a problem's blades. `seeds` are positions worth starting from."""
    found: list[Floats] = []
    for space in problem.stages:
        starts = [point_near(space, layout) for layout in (*found, *seeds)]
        point = _Search(space, strategy, strategy.effort(space, bool(found)), tick).run(starts)
        found.append(problem.space.repair(space.positions(point[None]))[0])
    scores = strategy.score(np.array(found))
    return found[-1] if _gains(scores[-1], scores[0], strategy.tie) else found[0]


def point_near(space: Space, layout: Floats) -> Floats:
    """An allowed point near some positions, ascending within each kind of blade."""
    mean = space.matrix @ (layout - space.offset) / np.abs(space.matrix).sum(axis=1)
    point: Floats = space.repair(mean[None])[0]
    return point


def _gains(score: float, earlier: float, share: float) -> bool:
    return bool(score > earlier + share * abs(earlier))


class _Search:
    def __init__(self, space: Space, strategy: Strategy, effort: Effort, tick: Tick) -> None:
        self._space, self._strategy, self._tick = space, strategy, tick
        self._effort = effort
        self._random = np.random.default_rng(0)
        self._summits: list[Floats] = []

    def run(self, seeds: list[Floats]) -> Floats:
        space, effort = self._space, self._effort
        if space.size == 0:
            return np.empty(0)
        if (every := space.every_point(effort.on_holes)) is not None:
            return self._best(every)
        starts = self._distinct(np.array(seeds), effort.seeds, [])
        sample = space.sample(effort.sample, self._random)
        starts += self._distinct(sample, effort.starts, starts)
        if effort.generations:
            starts.append(self._evolved(sample, starts[: effort.seeds]))
        summits = [self._climb(start) for start in starts]
        for _ in range(effort.rounds):
            best = self._best(np.array(summits))
            hops = self._distinct(self._hops(best), effort.hops, [*starts, *summits])
            hops += self._distinct(self._swaps(best), min(2 * effort.hops, 8), [*starts, *hops])
            starts += hops
            summits += [self._climb(hop) for hop in hops]
            top, share = self._score(np.array(summits)).max(), max(self._strategy.tie, 1e-5)
            if not _gains(top, self._score(best[None])[0], share):
                break
        finalists = self._distinct(np.array(summits), _FINALISTS, [])
        scores = self._score(np.array(finalists))
        near = 0.05 if space.between_holes else 3e-4
        close = [
            p for p, s in zip(finalists, scores, strict=True) if not _gains(scores[0], s, near)
        ]
        return self._finish(close)

    def _score(self, points: Floats) -> Floats:
        return self._strategy.score(self._space.positions(points))

    def _best(self, points: Floats) -> Floats:
        """The first that ties with the best, so that rounding does not choose between twins."""
        scores = self._score(points)
        best: Floats = points[np.argmax(scores >= scores.max() - 1e-12 * abs(scores.max()))]
        return best

    def _distinct(self, points: Floats, count: int, known: list[Floats]) -> list[Floats]:
        """The best points that are not near a known one, or near each other."""
        if not (len(points) and count):
            return []
        space = self._space
        points = points[np.argsort(-self._score(points), kind="stable")]
        radius = 0.3 * space.span
        zone_of = (space.between_holes or space).zone_of

        def away_from(points: Floats, other: Floats) -> Floats:
            differs = (np.abs(points - other) > radius) | (zone_of(points) != zone_of(other))
            return np.compress(differs.any(axis=1), points, axis=0)

        for other in known:
            points = away_from(points, other)
        chosen: list[Floats] = []
        while len(points) and len(chosen) < count:
            chosen.append(points[0])
            points = away_from(points, points[0])
        return chosen

    def _evolved(self, sample: Floats, seeds: list[Floats]) -> Floats:
        """From the best of the sample, and as many again at all distances around the seeds."""
        space, half = self._space, 5 * self._space.size + 5
        spread = space.span * np.geomspace(0.003, 0.3, half)[:, None]
        around = np.resize(seeds, (half, space.size))
        around += spread * self._random.standard_normal(around.shape)
        best = sample[np.argsort(-self._score(sample), kind="stable")[:half]]
        evolve: Any = differential_evolution  # Its stubs know of no vectorised function.
        found = evolve(
            lambda columns: -self._score(space.repair(columns.T)),
            [(0.0, space.length)] * space.size,
            init=np.vstack([best, space.repair(around)]),
            maxiter=self._effort.generations,
            tol=1e-5,
            polish=False,
            seed=0,
            updating="deferred",
            vectorized=True,
        )
        point: Floats = space.repair(found.x[None])[0]
        return point

    def _climb(self, start: Floats) -> Floats:
        space, smooth = self._space, self._space.between_holes or self._space
        summit = smooth.repair(self._strategy.climb(smooth, start, self._summits)[None])[0]
        if not smooth.is_near(summit, self._summits, 0.1):
            self._summits.append(summit)
        self._tick()
        if space.between_holes is None:
            return self._best(np.array([start, summit]))
        few = min(self._effort.neighbours, 128)
        below = np.searchsorted(space.zones[1:, 0], summit, side="right")
        return self._best(np.vstack([self._holes_around(below, (0, 1), few), start]))

    def _hops(self, point: Floats) -> Floats:
        """Each blade moved alone to places all along the beam."""
        space, count = self._space, max(self._effort.places, 5)
        edges = (space.between_holes or space).zones.ravel()
        places = np.append(
            np.linspace(edges[0], edges[-1], count), edges[:: 1 + len(edges) // count]
        )
        moved = np.tile(point, (space.size, len(places), 1))
        moved[np.arange(space.size), :, np.arange(space.size)] = places
        return space.repair(moved.reshape(-1, space.size))

    def _swaps(self, point: Floats) -> Floats:
        """Each driven blade changed over with each undriven one."""
        space = self._space
        driven = space.size - space.undriven
        pairs = list(product(range(driven), range(driven, space.size)))
        swapped = np.tile(point, (len(pairs), 1))
        for row, (first, second) in zip(swapped, pairs, strict=True):
            row[[first, second]] = row[[second, first]]
        return space.repair(swapped)

    def _finish(self, finalists: list[Floats]) -> Floats:
        if self._space.between_holes:
            return self._best(np.array([self._walk_holes(point) for point in finalists]))
        space = self._space
        finished = np.array([self._strategy.finish(space, point) for point in finalists])
        return self._best(space.repair(np.vstack([finished, finalists])))

    def _walk_holes(self, point: Floats) -> Floats:
        """Step to the best neighbouring layout, several blades moving at once, until none gains."""
        most = self._effort.neighbours
        reach = 2 if 5**self._space.size <= most else 1
        while True:
            around = self._holes_around(self._space.zone_of(point), range(-reach, reach + 1), most)
            best = self._best(np.vstack([point, around, self._hops(point), self._swaps(point)]))
            self._tick()
            if np.array_equal(best, point):
                return point
            point = best

    def _holes_around(self, holes: np.ndarray, shifts: Sequence[int], most: int) -> Floats:
        """The points with each hole's index shifted; a sample, if there are more than `most`."""
        space = self._space
        if len(shifts) ** space.size <= most:
            moves = np.array(list(product(shifts, repeat=space.size)))
        else:
            moves = self._random.choice(shifts, (most, space.size))
        return space.repair(space.zones[np.clip(holes + moves, 0, len(space.zones) - 1), 0])
