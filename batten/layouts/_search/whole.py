"""The search over blades, bearings, drives, sizes and choices together.

A place is cheap to change, and its merit has many summits. A size needs a new model, and mostly has
one. So the places are searched as blades alone are, each choice and a few values of each size are
tried, and one climb then moves everything. That is done again for as long as it gains.
"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from batten.errors import InputError
from batten.layouts._objective.freed import Lightest
from batten.layouts._objective.objective import Objective, Terms
from batten.layouts._problem.constraints import NoRoom
from batten.layouts._problem.whole import WholeSley, WholeSpace
from batten.layouts._search.climb import climb
from batten.layouts._search.multistart import Effort, Search, Tick
from batten.model.arrays import Floats

_EFFORTS = {
    "frequency": Effort(500, 2, 8, 4, 7, 4, 0, 0, tolerance=1e-3, tie=2e-3),
    "beat-up": Effort(200, 2, 5, 3, 6, 3, 0, 0, tolerance=1e-2, tie=2e-2),
    "whole pick": Effort(100, 2, 3, 2, 5, 3, 0, 0, tolerance=1e-2, tie=2e-2),
}
"""By what must be found for each row."""
_STRICTNESSES = 0.15, 1.0, 5.0
_ROUNDS, _FINALISTS = 3, 4
_LEVELS = np.array([0.0, 0.5, 1.0])


class Found(NamedTuple):
    """A row, and whether the search keeps it symmetric."""

    row: Floats
    mirrored: bool


class WholeSearch:
    """For the most reserve; or for the least weight that leaves some, if that is the aim."""

    def __init__(
        self, whole: WholeSley, reserve: Objective, lightest: Lightest | None, tick: Tick
    ) -> None:
        self._whole, self._reserve, self._lightest, self._tick = whole, reserve, lightest, tick
        evaluator, brief = reserve.evaluator, reserve.task.brief
        cost = "whole pick" if evaluator.is_costly else "beat-up"
        self._effort = _EFFORTS[cost if brief.running_limits else "frequency"]
        self._effort = self._effort._replace(generations=10 * reserve.harmonics)
        self._symmetric = brief.symmetric
        self._quick, self._smooth = ~whole.slow, ~whole.choices

    def run(self, seeds: Sequence[Floats]) -> Found:
        """From some rows. The result may lie between a figure's stops."""
        best = self._placed(seeds, self._effort, briefly=self._whole.slow.any())
        for attempt in range(_ROUNDS if self._whole.slow.any() else 0):
            other = self._resized(best)
            if attempt:
                other = self._placed([other.row], self._effort, briefly=attempt > 1)
            if attempt and self._prospect(other.row) < self._prospect(best.row) + self._effort.tie:
                break
            best = self._better(best, self.climbed(other, 0.1 if attempt else 0.3))
        return best

    def climbed(self, found: Found, radius: float = 0.3, moving: np.ndarray | None = None) -> Found:
        """To the nearest summit, with all figures but the choices; or only with those `moving`."""
        moving, tolerance = self._smooth if moving is None else moving, self._effort.tolerance / 4
        if not (self._lightest and (moving & self._whole.slow).any()):
            return self._climb(self._reserve, found, moving, tolerance, radius)
        for again in (False, True):
            for strictness in _STRICTNESSES[again:]:
                lightest = replace(self._lightest, strictness=strictness)
                found = self._climb(lightest, found, moving, tolerance + 5e-4, radius)
                if self._lightest.holds(found.row):
                    return found
                radius = 0.03
            found = self._climb(self._reserve, found, moving, tolerance, 0.2)
            if not self._lightest.holds(found.row):
                break
        return found

    def mended(self, found: Found) -> Found:
        """After a small change in the model. Figures leave their stops only if they must."""
        near = self.climbed(found, 0.05, self._smooth & ~self._whole.stepped)
        if self._passes(near.row) or not self._whole.stepped.any():
            return near
        return self.climbed(near, 0.1)

    def on_stops(self, found: Found) -> Found:
        """With each figure that has stops on one, and the others moved to suit."""
        whole, rest = self._whole, self._smooth & ~self._whole.stepped
        space = whole.space(found.row, self._smooth, mirrored=found.mirrored)
        points = space.roundings(point := space.projected(found.row), 4096)
        if np.allclose(points[0], point, 0, 1e-9):
            return found
        guesses = self._foreseen(space, point, points)
        tried = list[Found]()
        for row in space.positions(points[np.argsort(-guesses, kind="stable")[: 20 * _FINALISTS]]):
            with suppress(NoRoom):
                own = whole.space(row, rest, mirrored=found.mirrored)
                if (mended := own.mended(own.projected(row))) is not None:
                    near = Found(own.positions(mended), found.mirrored)
                    tried.append(self._climb(self._reserve, near, rest & self._quick, 3e-3, 0.05))
            if len(tried) == _FINALISTS:
                break
        if not tried:
            return Found(whole.start, self._symmetric)
        if self._lightest and (rest & whole.slow).any():
            return self.climbed(max(tried, key=lambda each: self._prospect(each.row)), 0.1, rest)
        return self.climbed(self._better(*tried), 0.05, rest)

    def _foreseen(self, space: WholeSpace, point: Floats, points: Floats) -> Floats:
        """The worth of some points near one, were the effects of their coordinates to add up."""
        moves = [(n, x) for n, column in enumerate(points.T) for x in np.unique(column)]
        moves = [(n, x) for n, x in moves if x != point[n]]
        alone = [np.where(np.arange(len(point)) == n, x, point) for n, x in moves]
        rows = space.positions(np.array([point, *alone]))
        taken = np.array([points[:, n] == x for n, x in moves]).reshape(-1, len(points)).T

        def added(each: Floats) -> Floats:
            return np.asarray(each[0] + taken @ (each[1:] - each[0]))

        merits = Terms(*map(added, self._reserve.terms_near(rows, 0.2))).merit(20.0)
        if not self._lightest:
            return merits
        weights, sizes_left = added(self._lightest.weigh(rows)), self._smooth & ~self._whole.stepped
        if (sizes_left & self._whole.slow).any():
            return merits - weights
        # The places are yet to be moved, which mends a little.
        return np.asarray(np.minimum(merits + 0.01, 0.0) * 20 - weights)

    def _score(self, row: Floats) -> float:
        """A sley that passes is ahead of all that fail."""
        if self._lightest and self._lightest.holds(row):
            return 1e3 - float(self._lightest.weigh(row[None])[0])
        return float(self._reserve.score(row[None])[0])

    def _passes(self, row: Floats) -> bool:
        return self._lightest.holds(row) if self._lightest else self._score(row) > 0

    def _prospect(self, row: Floats) -> float:
        """What a climb might make of it, if a share of reserve is worth that share of weight."""
        weight = self._lightest.weigh(row[None])[0] if self._lightest else 0.0
        return float(self._reserve.score(row[None])[0] - weight)

    def _better(self, *some: Found) -> Found:
        return max(some, key=lambda each: self._score(each.row))

    def _placed(self, seeds: Sequence[Floats], effort: Effort, *, briefly: bool) -> Found:
        """With the best places for the sizes of the first row: symmetric ones first."""
        whole, found = self._whole, list[Found]()
        if briefly:
            effort = effort._replace(sample=effort.sample // 2, starts=effort.starts // 2, rounds=1)
        stages = [True] if self._symmetric else [True, False][len(whole.problem.stages) < 2 :]
        for mirrored in stages:
            with suppress(NoRoom):
                space = whole.space(seeds[0], self._quick, mirrored=mirrored)
                rows = [*(each.row for each in found), *seeds]
                starts = [space.mended(space.projected(row)) for row in rows]
                starts += map(space.mended, space.scattered(30, np.random.default_rng(0)))
                if not (allowed := [point for point in starts if point is not None]):
                    continue
                space = replace(space, row=space.positions(allowed[0]))
                own = (
                    effort._replace(rounds=1, starts=effort.starts // 2)
                    if mirrored and stages[1:]
                    else effort
                )
                search = Search(space, whole.problem.spectra, self._reserve, own, self._tick)
                found.append(Found(space.positions(search.run(allowed[: len(rows)])), mirrored))
        if not found:
            return Found(whole.start, self._symmetric)
        scores = self._reserve.score(np.array([each.row for each in found]))
        return found[-1] if scores[-1] > scores[0] + effort.tie else found[0]

    def _resized(self, found: Found) -> Found:
        """Each choice, and each other slow figure at its ends and its middle, in turn. A choice is
        judged with the places moved to suit it."""
        whole = self._whole
        for column in sorted(np.flatnonzero(whole.slow), key=lambda n: not whole.choices[n]):
            low, high = whole.figures[column].bounds
            levels = np.arange(high + 1) if whole.choices[column] else low + (high - low) * _LEVELS
            tried = [found]
            for level in levels[levels != found.row[column]]:
                row = np.where(np.arange(len(found.row)) == column, level, found.row)
                if other := self._allowed(Found(row, found.mirrored)):
                    moves = whole.choices[column]
                    tried.append(
                        self._climb(self._reserve, other, self._quick, 0.03, 0.1)
                        if moves
                        else other
                    )
                self._tick()
            # A size is left to the climb, unless that might not lead there.
            lead = 0.0 if whole.choices[column] else self._effort.tie
            best = max(tried, key=lambda each: self._prospect(each.row) + lead * (each is found))
            found = (
                best
                if whole.choices[column]
                or not self._lightest
                or self._score(best.row) > self._score(found.row)
                else found
            )
        return found

    def _allowed(self, found: Found) -> Found | None:
        """With its places moved as far as its sizes need."""
        with suppress(InputError):
            whole = self._whole.space(found.row, self._smooth, mirrored=found.mirrored)
            self._whole.sized(row := whole.positions(whole.projected(found.row)))
            space = self._whole.space(row, self._quick, mirrored=found.mirrored)
            if (point := space.mended(space.projected(row))) is not None:
                return found._replace(row=space.positions(point))
        return None

    def _climb(
        self,
        objective: Objective,
        found: Found,
        moving: np.ndarray,
        tolerance: float,
        radius: float,
    ) -> Found:
        """The gaps that parts need grow with their sizes, so they are mended afterward."""
        space = self._whole.space(found.row, moving, mirrored=found.mirrored)
        if not space.size:
            return found

        def ticked(_: Floats) -> bool:
            self._tick()
            return False

        start = space.projected(found.row)
        point = climb(objective, space.region_of(start), start, tolerance, radius, ticked)
        row = space.positions(point)
        places = self._whole.space(row, moving & self._quick, mirrored=found.mirrored)
        mended = places.mended(places.projected(row))
        return found if mended is None else found._replace(row=places.positions(mended))
