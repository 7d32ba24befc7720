"""The search over blades, bearings, drives, sizes and choices together.

A place is cheap to change, and its merit has many summits. A size needs a new model, and mostly has
one. So the places are bred by differential evolution, each choice and a few values of each size are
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
from batten.layouts._problem.whole import WholeSley
from batten.layouts._problem.whole_space import WholeSpace
from batten.layouts._search.climb import climb
from batten.layouts._search.multistart import Tick
from batten.model.arrays import Floats

_GENERATIONS = {"frequency": 45, "reed": 70, "stress": 40}
"""By what must be found for each row."""
_MEMBERS, _ELITE, _CROSSOVER = 6, 0.2, 0.85
"""For each coordinate; the share of them that lead; and the share of a member that is replaced."""
_SUMMITS, _APART = 8, 0.15
"""So many members are climbed from, if they are so many units apart."""
_STRICTNESSES = 0.15, 1.0, 5.0
_EFFORTS = 0.3, 0.8, 0.3
"""Of the evolution in each round, where sizes are free."""
_FINALISTS = 4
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
        brief = reserve.task.brief
        reads = "stress" if brief.max_stress or brief.min_life else "reed"
        self._generations = _GENERATIONS[reads if brief.running_limits else "frequency"]
        self._tolerance = 2.5e-3 if brief.running_limits else 2.5e-4
        self._tie, self._symmetric = 8 * self._tolerance, brief.symmetric
        self._quick, self._smooth = ~whole.slow, ~whole.choices

    def run(self, seeds: Sequence[Floats]) -> Found:
        """From some rows. The result may lie between a figure's stops."""
        if not self._whole.slow.any():
            return self.placed(seeds)
        best = self.climbed(self._resized(self.placed(seeds, _EFFORTS[0])))
        for effort in _EFFORTS[1:]:
            other = self.placed([self._resized(best).row], effort)
            if self._prospect(other.row) < self._prospect(best.row) + self._tie:
                break
            best = self._better(best, self.climbed(other, 0.1))
        return best

    def placed(self, seeds: Sequence[Floats], effort: float = 1.0) -> Found:
        """With the best places for the sizes of the first row. A symmetric sley is kept, unless
        another gains enough."""
        whole, found = self._whole, list[Found]()
        stages = [True] if self._symmetric else [True, False][len(whole.problem.stages) < 2 :]
        for mirrored in stages:
            with suppress(NoRoom):
                space = whole.space(seeds[0], self._quick, mirrored=mirrored)
                starts = [space.projected(row) for row in (*(f.row for f in found), *seeds)]
                generations = round(self._generations * effort / (1 + mirrored * len(stages[1:])))
                members = self._evolved(space, np.array(starts), generations)
                rows = space.rows(_distinct(members, space.unit, round(_SUMMITS * effort)))
                summits = [self._moved(Found(row, mirrored), self._tolerance, 0.1) for row in rows]
                found += sorted(summits, key=lambda each: -self._prospect(each.row))[:1]
        if not found:
            return Found(whole.start, self._symmetric)
        gain = self._prospect(found[-1].row) - self._prospect(found[0].row)
        return found[-1] if gain > self._tie else found[0]

    def climbed(self, found: Found, radius: float = 0.3, moving: np.ndarray | None = None) -> Found:
        """To the nearest summit, with all figures but the choices; or only with those `moving`."""
        moving = self._smooth if moving is None else moving
        if not (self._lightest and (moving & self._whole.slow).any()):
            return self._climb(self._reserve, found, moving, self._tolerance, radius)
        for again in (False, True):
            for strictness in _STRICTNESSES[again:]:
                lightest = replace(self._lightest, strictness=strictness)
                found = self._climb(lightest, found, moving, self._tolerance + 5e-4, radius)
                if self._lightest.holds(found.row):
                    return found
                if self._reserve.merit(found.row) < -0.2:
                    break
                radius = 0.03
            found = self._climb(self._reserve, found, moving, self._tolerance, 0.2)
            if not self._lightest.holds(found.row):
                break
        return found

    def mended(self, found: Found) -> Found:
        """After a small change in the model. Figures leave their stops only if they must."""
        near = self.climbed(found, 0.05, self._smooth & ~self._whole.stepped)
        passes = self._lightest.holds(near.row) if self._lightest else self._score(near.row) > 0
        return near if passes or not self._whole.stepped.any() else self.climbed(near, 0.1)

    def settled(self, found: Found) -> Found:
        """With each figure that has stops on one, and the others moved to suit. Where the sizes can
        be no lighter, the places still gain reserve."""
        found = self._on_stops(found)
        places = self._quick & ~self._whole.stepped
        return (
            self._climb(self._reserve, found, places, self._tolerance, 0.05)
            if self._lightest
            else found
        )

    def _on_stops(self, found: Found) -> Found:
        whole, rest = self._whole, self._smooth & ~self._whole.stepped
        space = whole.space(found.row, self._smooth, mirrored=found.mirrored)
        points = space.roundings(point := space.projected(found.row))
        if np.allclose(points[0], point, 0, 1e-9):
            return found
        order, tried = np.argsort(-self._foreseen(space, point, points), kind="stable"), []
        for row in space.rows(points[order[: 20 * _FINALISTS]]):
            if near := self._allowed(Found(row, found.mirrored), rest):
                tried.append(self._climb(self._reserve, near, rest & self._quick, 3e-3, 0.05))
            if len(tried) == _FINALISTS:
                break
        if not tried:
            return Found(whole.start, self._symmetric)
        if self._lightest and (rest & whole.slow).any():
            return self.climbed(max(tried, key=lambda each: self._prospect(each.row)), 0.1, rest)
        return self.climbed(self._better(*tried), 0.05, rest)

    def _evolved(self, space: WholeSpace, seeds: Floats, generations: int) -> Floats:
        """The last generation, from its best. Each member moves toward one of the leaders (Zhang
        and Sanderson's "current to p-best"), and is then made allowed, which SciPy's cannot do."""
        random, count = np.random.default_rng(0), _MEMBERS * max(space.size, 2)
        drawn = space.allowed(np.vstack([seeds, space.scattered(4 * count, random)]))
        if not (allowed := [point for point in drawn if point is not None]) or not space.size:
            return np.reshape(allowed[:1], (len(allowed[:1]), space.size))
        scores = self._reserve.score(space.rows(members := np.array(allowed)))
        best = np.argsort(-scores, kind="stable")[:count]
        members, scores, count = members[best], scores[best], len(best)
        for _ in range(generations):
            leaders = random.choice(np.argsort(-scores)[: max(round(_ELITE * count), 2)], count)
            spread = random.permutation(members) - random.permutation(members)
            moves = random.uniform(0.4, 0.9, (count, 1)) * (members[leaders] - members + spread)
            drawn = space.allowed(members + moves * (random.random(moves.shape) < _CROSSOVER))
            bred = np.array(
                [old if new is None else new for old, new in zip(members, drawn, strict=True)]
            )
            better = (new := self._reserve.score(space.rows(bred))) > scores
            members[better], scores[better] = bred[better], new[better]
            self._tick()
            if np.ptp(scores) < 4 * self._tolerance:
                break
        return np.asarray(members[np.argsort(-scores, kind="stable")])

    def _foreseen(self, space: WholeSpace, point: Floats, points: Floats) -> Floats:
        """The worth of some points near one, were the effects of their coordinates to add up."""
        moves = [(n, x) for n, own in enumerate(points.T) for x in np.unique(own) if x != point[n]]
        rows = space.rows(np.array([point, *(_with(point, n, x) for n, x in moves)]))
        taken = np.transpose([points[:, n] == x for n, x in moves])

        def added(each: Floats) -> Floats:
            return np.asarray(each[0] + taken @ (each[1:] - each[0]))

        merits = Terms(*map(added, self._reserve.terms_near(rows, 0.2))).merit(20.0)
        if not self._lightest:
            return merits
        weights, rest = added(self._lightest.weigh(rows)), self._smooth & ~self._whole.stepped
        if (rest & self._whole.slow).any():
            return merits - weights
        # The places are yet to be moved, which mends a little.
        return np.asarray(20 * np.minimum(merits + 0.01, 0.0) - weights)

    def _score(self, row: Floats) -> float:
        """A sley that passes is ahead of all that fail."""
        if self._lightest and self._lightest.holds(row):
            return 1e3 - float(self._lightest.weigh(row[None])[0])
        return float(self._reserve.score(row[None])[0])

    def _prospect(self, row: Floats) -> float:
        """What a climb might make of it, if a share of reserve is worth that share of weight."""
        weight = self._lightest.weigh(row[None])[0] if self._lightest else 0.0
        return float(self._reserve.score(row[None])[0] - weight)

    def _better(self, *some: Found) -> Found:
        return max(some, key=lambda each: self._score(each.row))

    def _resized(self, found: Found) -> Found:
        """Each choice in turn, with the places moved to suit it. Then each other slow figure at its
        ends and its middle, in case a climb would not lead there."""
        whole = self._whole
        for column in sorted(
            np.flatnonzero(whole.slow).tolist(), key=lambda n: not whole.choices[n]
        ):
            (low, high), is_choice = whole.figures[column].bounds, whole.choices[column]
            levels = np.arange(high + 1) if is_choice else low + (high - low) * _LEVELS
            rows = [_with(found.row, column, x) for x in levels if x != found.row[column]]
            others = filter(
                None, (self._allowed(Found(r, found.mirrored), self._quick) for r in rows)
            )
            if is_choice:
                tried = [found, *(self._moved(other, 0.03, 0.1) for other in others)]
                found = max(tried, key=lambda each: self._prospect(each.row))
            else:
                least = self._prospect(found.row) + self._tie
                found = self._better(found, *(o for o in others if self._prospect(o.row) > least))
            self._tick()
        return found

    def _allowed(self, found: Found, moving: np.ndarray) -> Found | None:
        """With those places moved as far as its sizes need; None if there is no such sley."""
        with suppress(InputError):
            every = self._whole.space(found.row, self._smooth, mirrored=found.mirrored)
            self._whole.sized(row := every.rows(every.projected(found.row)))
            near = self._whole.space(row, moving & self._quick, mirrored=found.mirrored).row_near(
                row
            )
            return None if near is None else Found(near, found.mirrored)
        return None

    def _moved(self, found: Found, tolerance: float, radius: float) -> Found:
        return self._climb(self._reserve, found, self._quick, tolerance, radius)

    def _climb(
        self,
        objective: Objective,
        found: Found,
        moving: np.ndarray,
        tolerance: float,
        radius: float,
    ) -> Found:
        """The gaps that parts need grow with their sizes, so they are mended afterward."""

        def ticked(_: Floats) -> bool:
            self._tick()
            return False

        if not (space := self._whole.space(found.row, moving, mirrored=found.mirrored)).size:
            return found
        start = space.projected(found.row)
        point = climb(objective, space.region_of(start), start, tolerance, radius, ticked)
        return self._allowed(Found(space.rows(point), found.mirrored), moving) or found


def _with(row: Floats, index: int, value: float) -> Floats:
    return np.where(np.arange(len(row)) == index, value, row)


def _distinct(points: Floats, unit: Floats, count: int) -> Floats:
    """The first so many that are apart from all before them."""
    chosen = points[:1]
    for point in points:
        if len(chosen) < count and (np.abs((chosen - point) / unit) > _APART).any(axis=1).all():
            chosen = np.vstack([chosen, point])
    return chosen
