"""Global search: climb from the best of a wide sample, then hop blades about and climb again.

Random numbers come from a fixed seed, so a problem always has the same answer.
"""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import product
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import differential_evolution

from batten.errors import SolverError
from batten.layouts._objective.exact import NUDGE, ExactEvaluator
from batten.layouts._objective.objective import Objective
from batten.layouts._problem.placement import Problem
from batten.layouts._problem.space import Space
from batten.layouts._search.climb import climb
from batten.layouts._spectra import Spectra
from batten.model.arrays import Floats

Tick = Callable[[], None]
"""Called after each piece of work."""

ENUMERATED = 40_000
"""Up to this many layouts on holes are all tried, on a plane sley's frequencies."""
_FINALISTS = 3
_ARRIVED = 0.04
"""The distance from a known summit, in spans, at which a climb is taken to be bound for it."""


class Effort(NamedTuple):
    """How hard a search tries.

    Attributes:
        sample: random layouts that are scored.
        seeds, starts: the best of the seeds, and of the sample, that are climbed from.
        rounds, places, hops: in each round every blade is tried at so many places, and the best
            so many of those layouts are climbed from.
        on_holes: layouts that are all tried, if there are no more.
        neighbours: of a layout on holes, in one step.
        generations: of differential evolution. Margins from harmonics, and the sharp resonances of
            a plane sley out of contact, leave small islands that no climb leads to.
        tolerance: the merit to which each climb converges.
        tie: the merit that a layout must gain to displace a symmetric one.
        polished: whether the best few summits are climbed again, with exact derivatives.
    """

    sample: int
    seeds: int
    starts: int
    rounds: int
    places: int
    hops: int
    on_holes: int
    neighbours: int
    generations: int = 0
    tolerance: float = 1e-4
    tie: float = 1e-8
    polished: bool = False


def search(
    problem: Problem,
    objective: Objective,
    seeds: Sequence[Floats],
    tick: Tick,
    light: bool = False,
    *,
    evolved: bool = False,
) -> Floats:
    """The best positions for a problem's blades.

    Args:
        seeds: positions worth starting from.
        light: whether to climb from the best of them alone.
        evolved: whether to seek islands by evolution, in place of random starts and hops.
    """
    found: list[Floats] = []
    for space in problem.stages[-1:] if evolved else problem.stages:
        starts = [space.point_near(layout) for layout in (*found, *seeds)]
        effort = _effort(objective, space, light, again=bool(found))
        if light and found and not objective.evaluator.precision.smooth:
            starts, effort = starts[:1], effort._replace(starts=0, generations=0)
        if evolved:
            effort = effort._replace(starts=0, rounds=0, generations=25)
        point = _Search(space, problem.spectra, objective, effort, tick).run(starts)
        found.append(problem.space.repair(space.positions(point[None]))[0])
    scores = objective.score(np.array(found))
    return found[-1] if scores[-1] > scores[0] + effort.tie else found[0]


def _effort(objective: Objective, space: Space, light: bool, again: bool) -> Effort:
    """Less where a layout costs more: on the reduced model, on a frame, and with contact or stress;
    and there `again`, once the symmetric layouts have been searched."""
    evaluator, harmonics = objective.evaluator, objective.harmonics
    # Zones and two kinds of blade each multiply the summits.
    rugged = bool(space.undriven) or len((space.between_holes or space).zones) > 1
    if evaluator.is_reduced:
        efforts = (
            Effort(160, 4, 4, 2, 11, 2, 1500, 250),
            Effort(120, 2, 3, 2, 9, 2, 600, 100),
            Effort(50, 2, 1, 1, 7, 2, 200, 40),
        )
        effort = efforts[max(objective.task.case.spatial + evaluator.is_costly, 2 * again)]
        effort = effort._replace(generations=harmonics * (10 if evaluator.is_costly else 25))
        effort = Effort(20, 1, rugged + 2 * harmonics, 0, 0, 0, 100, 30) if light else effort
        tolerance = 1e-3 if evaluator.precision.smooth else 1e-2
        return effort._replace(tolerance=tolerance, tie=2 * tolerance)
    if light:
        return Effort(60, 1, rugged + 2 * harmonics, 0, 0, 0, 2000, 250)
    if harmonics:
        return Effort(1200, 2, 10, 1, 33, 5, ENUMERATED, 2200, 50, 1e-5, polished=True)
    scale = 1 + rugged
    sample, starts = scale * (200 + 100 * min(space.size, 10)), scale * min(2 + space.size, 8)
    return Effort(sample, 3, starts, 6, 33, scale * 5, ENUMERATED, 2200, polished=True)


class _Search:
    def __init__(
        self, space: Space, spectra: Spectra, objective: Objective, effort: Effort, tick: Tick
    ) -> None:
        self._spectra = spectra
        self._space, self._objective, self._effort, self._tick = space, objective, effort, tick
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
            gain = self._score(np.array(summits)).max() - self._score(best[None])[0]
            if gain <= max(effort.tie, 3e-5):
                break
        finalists = self._distinct(np.array(summits), _FINALISTS, [])
        scores = self._score(np.array(finalists))
        near = 0.05 if space.between_holes else 3e-4
        return self._finish(np.array(finalists)[scores >= scores[0] - near])

    def _score(self, points: Floats) -> Floats:
        return self._objective.score(self._space.positions(points))

    def _best(self, points: Floats) -> Floats:
        """The first that ties with the best, so that rounding does not choose between twins."""
        scores = self._score(points)
        best: Floats = points[np.argmax(scores >= scores.max() - 1e-12)]
        return best

    def _distinct(self, points: Floats, count: int, known: list[Floats]) -> list[Floats]:
        """The best points that are not near a known one, or near each other. Each has only the
        ceiling of its score, until that puts it first."""
        for other in known:
            points = points[self._apart(points, other)]
        if not (len(points) and count):
            return []
        scores, chosen = self._objective.ceiling(self._space.positions(points)), list[Floats]()
        scored, left = np.zeros(len(points), bool), np.arange(len(points))
        while len(left) and len(chosen) < count:
            if scored[best := left[scores[left].argmax()]]:
                chosen.append(points[best])
                left = left[self._apart(points[left], points[best])]
            else:
                scores[best], scored[best] = self._score(points[[best]])[0], True
        return chosen

    def _apart(self, points: Floats, other: Floats) -> np.ndarray:
        space = self._space
        zone_of = (space.between_holes or space).zone_of
        differs = (np.abs(points - other) > 0.3 * space.span) | (zone_of(points) != zone_of(other))
        return np.asarray(differs.any(axis=1))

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
            tol=0,
            atol=1e-5 if self._objective.harmonics else self._effort.tolerance,
            polish=False,
            seed=0,
            updating="deferred",
            vectorized=True,
        )
        point: Floats = space.repair(found.x[None])[0]
        return point

    def _climb(self, start: Floats) -> Floats:
        space, smooth = self._space, self._space.between_holes or self._space
        arrived = partial(smooth.is_near, others=self._summits, spans=_ARRIVED)
        region, tolerance = smooth.region_of(start), self._effort.tolerance
        known = self._summits if self._objective.evaluator.is_costly else []
        rival = max((self._objective.merit(smooth.positions(x)) for x in known), default=-math.inf)
        found = climb(self._objective, region, start, tolerance, has_arrived=arrived, rival=rival)
        summit = smooth.repair(found[None])[0]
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

    def _finish(self, finalists: Floats) -> Floats:
        if self._space.between_holes:
            return self._best(np.array([self._walk_holes(point) for point in finalists]))
        polishes = self._effort.polished and self._objective.evaluator.precision.exact_rates
        polished = [self._polish(point) for point in finalists] if polishes else []
        return self._best(self._space.repair(np.vstack([*polished, finalists])))

    def _polish(self, point: Floats) -> Floats:
        """Converge with a plane sley's exact derivatives.

        These jump where a blade passes a step, a fitting or a fixed blade. So each climb stops at
        such a place, and the next one tries its other side. A fresh start also forgets the false
        curvature that is gathered at a kink, so climbs go on while they gain.
        """
        space, objective = self._space, self._objective
        spectra, region = self._spectra, space.region_of(point)
        if not objective.holds(space.positions(point)):  # It is not worth their cost.
            return climb(objective, region, point, 1e-7, 0.01)
        objective = replace(objective, evaluator=ExactEvaluator(spectra, analytic=True))
        others = [*spectra.sley.blades[space.matrix.shape[1] :], *spectra.sley.masses]
        steps = np.cumsum([segment.length for segment in spectra.sley.segments])[:-1]
        cuts = np.array([*steps, *(part.position for part in others)])
        if (space.matrix < 0).any():
            cuts = np.append(cuts, space.length - cuts)
        cuts, near = np.unique([-np.inf, *cuts, np.inf]), NUDGE * space.length
        for nudge in (near, -near, near, -near):
            above, before = np.searchsorted(cuts, point + nudge), self._score(point[None])[0]
            bounds = np.clip([cuts[above - 1], cuts[above]], *region.bounds.T).T
            # Shapes fail only in a degenerate layout, and the point that differences found stands.
            with suppress(SolverError):
                start = np.clip(point, *bounds.T)
                found = climb(objective, region._replace(bounds=bounds), start, 1e-9, 0.01)
                point = self._best(np.vstack([point, space.repair(found[None])]))
            gain = self._score(point[None])[0] - before
            if gain < 1e-7 and np.abs(point[:, None] - cuts).min() > near:
                break
        return point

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
