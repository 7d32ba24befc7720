"""What each range does alone to a layout, and the value at which it would make a pass fail."""

import math
from collections.abc import Collection, Sequence

import numpy as np

from batten._case.ranges import extents_of
from batten.layouts._objective.variations import Point
from batten.layouts._search.survey import Survey, moved
from batten.model.quantities import MM
from batten.results.worst_case import Guess

_WORTH_FOLLOWING = 0.25
"""A range that uses up this share of a reserve is followed as far again beyond its end."""
_REFINEMENTS = {"nothing": 4, "parts": 2, "joints": 0}


def guesses_in(survey: Survey, keys: Collection[str]) -> tuple[Guess, ...]:
    """For the limits of those keys; from the one that uses up most of a reserve."""
    groups: dict[str, list[int]] = {}
    for index, each in enumerate(survey.ranges):
        groups.setdefault(each.name, []).append(index)
    effects = [_Effect(survey, keys, among) for among in groups.values()]
    return tuple(each.guess() for each in sorted(effects, key=lambda each: -each.weight))


class _Effect:
    """Of one range, or of those of several blades' places. It is followed along straight lines from
    the case as it is given to each of its ends."""

    def __init__(self, survey: Survey, keys: Collection[str], among: Sequence[int]) -> None:
        self._survey, self._keys, self._among, self._index = survey, keys, among, among[0]
        self._range, self._is_group = survey.ranges[among[0]], len(among) > 1
        self._given = self._used(survey.origin)
        if self._is_group:
            ends = [survey.seek(key, thorough=False, among=among) for key in keys]
        else:
            ends = [moved(survey.origin, self._index, level) for level in self._range.ends]
        steps = 1 if self._range.choices else survey.steps(self._index)
        self._shares = np.arange(steps + 1) / steps
        self._lines = {end: self._along(end, self._shares) for end in dict.fromkeys(ends)}
        self.weight = max(map(self._weight, self._lines.values()), default=0.0)

    def guess(self) -> Guess:
        every = np.vstack([self._given, *self._lines.values()])
        ends = zip(
            np.nanmin(every, axis=0).tolist(), np.nanmax(every, axis=0).tolist(), strict=True
        )
        used, each = dict(zip(self._keys, ends, strict=True)), self._range
        has_one = self._given.max() <= 1 and (each.choices or each.spans[0].holds_own)
        values, words = self._break_even() if has_one else ((None, None), "")
        extent = extents_of(self._survey.ranges)[each.name]
        return Guess(
            name=each.name, extent=extent, used=used, break_even=values, passes_while=words
        )

    def _break_even(self) -> tuple[tuple[float | None, float | None], str]:
        each = self._range
        if each.choices:
            failing = [end[self._index] for end, line in self._lines.items() if (line > 1).any()]
            return (None, None), "not " * bool(failing) + " or ".join(map(each.text, failing))
        shares = {end: share for end in self._lines if (share := self._crossing(end))}
        span = each.spans[0]
        if self._is_group and shares:
            error = min(shares.values()) * max(self._survey.ranges[i].error for i in self._among)
            return (-error, error), f"within ±{MM._replace(digits=2)(error)}"
        levels = {end[self._index]: end[self._index] * share for end, share in shares.items()}
        low, high = (span.at(levels[way]) if way in levels else None for way in (-1.0, 1.0))
        if len(levels) == 2:
            return (low, high), f"from {each.between(levels[-1.0], levels[1.0])}"
        words = (f"{'above' if way < 0 else 'below'} {each.text(n)}" for way, n in levels.items())
        return (low, high), "".join(words)

    def _crossing(self, end: Point) -> float | None:
        """The share of the way to an end at which a limit is first missed."""
        shares, line, cost = self._shares, self._lines[end], self._survey.costs[self._index]
        if not (line > 1).any() and cost != "joints" and self._weight(line) > _WORTH_FOLLOWING:
            line, shares = (
                np.vstack([line, self._along(end, 1 + shares[1:])]),
                np.r_[shares, 1 + shares[1:]],
            )
        if not (index := int((line > 1).any(axis=1).argmax())):
            return None
        (near, far), (inside, outside) = shares[index - 1 : index + 1], line[index - 1 : index + 1]
        for _ in range(_REFINEMENTS[cost]):
            if ((used := self._along(end, [middle := (near + far) / 2])[0]) > 1).any():
                far, outside = middle, used
            else:
                near, inside = middle, used
        over = outside > 1
        step = (np.log(inside[over]) / np.log(inside[over] / outside[over])).min()
        return float(near + np.nan_to_num(step) * (far - near))

    def _along(self, end: Point, shares: Sequence[float] | np.ndarray) -> np.ndarray:
        return np.array(
            [self._used(tuple(float(share * n) + 0.0 for n in end)) for share in shares]
        )

    def _used(self, point: Point) -> np.ndarray:
        """Of each limit; NaN where there is no such sley."""
        trial = self._survey.at(point)
        return np.array([max(trial.used[key], 1e-9) if trial else math.nan for key in self._keys])

    def _weight(self, line: np.ndarray) -> float:
        """The greatest share of a reserve that is used up; for a layout that fails, the rise in the
        limit that it misses by most."""
        rises = np.nanmax(line, axis=0) - self._given
        if self._given.max() >= 1:
            return float(rises[self._given.argmax()])
        return float((rises / (1 - self._given)).max())
