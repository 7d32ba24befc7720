"""The search for the worst point of a layout's ranges.

Frequencies are worst in a corner. A running figure is mostly worst inside, where some harmonic
meets some mode. So the ranges that move the frequencies are swept together, from the softest sley
to the stiffest, in steps so short that no resonance slips past the speeds that are judged. From
the worst of those, one range at a time is then moved, while the others keep the resonance in place.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import numpy as np

from batten._case.ranges import Range
from batten.layouts._objective.variations import Cost, Point
from batten.model.arrays import Floats
from batten.results.worst_case import Band

_LOW_MODES = 4
_GAIN = 1.001
_NEIGHBOURS = 20
"""In a band, a trial stands for those within so many mean gaps between their frequencies."""
_MOST_STEPS = {False: 10, True: 48}
"""On each side of a sweep: a brief one, and a thorough one."""
_SAMPLE, _STARTS, _PASSES = 20, 2, 3
_FINEST: dict[Cost, float] = {"nothing": 1 / 256, "parts": 1 / 32, "joints": 1 / 4}
"""The least step of a level."""


class Trial(NamedTuple):
    """A layout at one point.

    Attributes:
        hz: its lowest modes, ascending.
        used: the share of each limit.
        curves: those shares against `speeds`, for the limits that depend on them.
        sharpness: the half-width of a resonance, as a share of its speed.
    """

    hz: Floats
    used: dict[str, float]
    speeds: Floats
    curves: dict[str, Floats]
    sharpness: float


class Survey:
    """It begins with each range alone at its ends.

    Args:
        run: gives the trial of a point, or None if there is no such sley.

    Attributes:
        trials: of every point within the ranges that has been tried.
        origin: the point at which the case is as it is given.
        softest, stiffest: the corners with the lowest and the highest frequencies.
    """

    def __init__(
        self, run: Callable[[Point], Trial | None], ranges: Sequence[Range], costs: Sequence[Cost]
    ) -> None:
        self._run, self.ranges, self.costs = run, ranges, costs
        self._known: dict[Point, Trial | None] = {}
        self.origin: Point = (0.0,) * len(ranges)
        own = self.at(self.origin)
        assert own is not None
        self._own = own
        self._ends = [
            {0.0: own} | {n: t for n in each.ends if (t := self.at(moved(self.origin, i, n)))}
            for i, each in enumerate(ranges)
        ]
        self._shifts = [{n: self._shift(t) for n, t in ends.items()} for ends in self._ends]
        self.softest = tuple(min(each, key=each.__getitem__) for each in self._shifts)
        self.stiffest = tuple(max(each, key=each.__getitem__) for each in self._shifts)
        sharpness = min(trial.sharpness for trial in self.trials.values())
        self._stride = 0.8 * math.log(own.speeds[-1] / own.speeds[0]) + sharpness / 2
        self._reaches = [max(map(self._reach, ends.values())) for ends in self._ends]
        self._swept = [
            index
            for index, reach in enumerate(self._reaches)
            if reach > max(sharpness, self._stride / 8) and not ranges[index].choices
        ]
        self.at(self.softest)
        if own.curves or "margin" in own.used:
            self.at(self.stiffest)

    @property
    def trials(self) -> dict[Point, Trial]:
        """Of the points within the ranges."""
        numbers = [not each.choices for each in self.ranges]
        return {
            point: trial
            for point, trial in self._known.items()
            if trial
            and all(abs(n) <= 1 for n, number in zip(point, numbers, strict=True) if number)
        }

    @property
    def keys(self) -> list[str]:
        """Of the limits."""
        return list(self._own.used)

    @property
    def spread(self) -> float:
        """The greatest ratio of a mode's frequency at two of those points."""
        every = np.array([trial.hz for trial in self.trials.values()])
        return float((every.max(axis=0) / every.min(axis=0)).max())

    def at(self, point: Point) -> Trial | None:
        """It is kept."""
        if point not in self._known:
            self._known[point] = self._run(point)
        return self._known[point]

    def used(self, key: str, point: Point) -> float:
        """The share of a limit."""
        return trial.used[key] if (trial := self.at(point)) else -math.inf

    def worst(self, key: str) -> Point:
        """Of those that have been tried; the first, if several are alike."""
        return self._best(key, self.trials, 1 + 1e-9)

    def pitch(self, point: Point) -> float:
        """Its low frequencies over those of the case as it is given."""
        return math.exp(self._shift(trial)) if (trial := self.at(point)) else 1.0

    def steps(self, index: int) -> int:
        """How many on each side of one range let no resonance slip through: a power of 2."""
        wanted = max(self._reaches[index] / self._stride, 1.0) if self._own.curves else 1.0
        return min(2 ** math.ceil(math.log2(wanted)), round(1 / _FINEST[self.costs[index]]))

    def glance(self) -> None:
        """Each limit's likeliest corner, and a sweep for the tightest one that depends on speed."""
        for key in self._own.used:
            self.at(self._corner(key))
        if self._own.curves:
            self._sweep(max(self._own.curves, key=self._greatest), thorough=False)

    def seek(self, key: str, *, thorough: bool, among: Sequence[int] | None = None) -> Point:
        """The worst point for a limit, of all the ranges or only of those `among`."""
        if among is not None:
            start = tuple(n * (i in among) for i, n in enumerate(self._corner(key)))
            return self._climb(key, start, among, _PASSES)
        every = range(len(self.ranges))
        if not (thorough and key in self._own.curves):
            return self._climb(key, self.worst(key), every, _PASSES if thorough else 1)
        self._sweep(key, thorough=True)
        for point in self._sample():
            self.at(point)
        summits = [self._climb(key, start, every, _PASSES) for start in self._apart(key)]
        return self._refined(key, self._best(key, summits))

    def band(self, key: str) -> Band:
        """Between the sleys that were tried lie others. One that is a little stiffer does the same
        at a speed that is a little higher, so each curve stands for its neighbours' too."""
        trials = list(self.trials.values())
        sharpest = min(trials, key=lambda trial: trial.sharpness)
        speeds = np.geomspace(sharpest.speeds[0], sharpest.speeds[-1], 2 * len(sharpest.speeds) - 1)
        curves = np.array([np.interp(speeds, t.speeds, t.curves[key]) for t in trials])
        shifts, most = np.array([self._shift(trial) for trial in trials]), curves.max(axis=0)
        steps, reach = np.log(speeds[:, None] / speeds), _NEIGHBOURS * np.ptp(shifts) / len(trials)
        for curve, shift in zip(curves, shifts, strict=True):
            low, high = np.clip([shifts.min() - shift, shifts.max() - shift], -reach, reach)
            most = np.maximum(most, (curve * ((low <= steps) & (steps <= high))).max(axis=1))
        return Band(speeds, curves[0], curves.min(axis=0), most)

    def _greatest(self, key: str) -> float:
        return self.used(key, self.worst(key))

    def _best(self, key: str, points: Iterable[Point], gain: float = _GAIN) -> Point:
        best, *others = points
        for point in others:
            best = point if self.used(key, point) > gain * self.used(key, best) else best
        return best

    def _shift(self, trial: Trial) -> float:
        return float(np.log(trial.hz[:_LOW_MODES] / self._own.hz[:_LOW_MODES]).mean())

    def _reach(self, trial: Trial) -> float:
        return float(np.abs(np.log(trial.hz[:_LOW_MODES] / self._own.hz[:_LOW_MODES])).max())

    def _corner(self, key: str) -> Point:
        """Each range at the end that is worst by itself. Off a resonance, more damping may seem
        worse, so that is put at its least."""

        def badness(trial: Trial) -> tuple[float, float]:
            blunt = trial.sharpness / self._own.sharpness * (key in trial.curves)
            return -round(2 * math.log2(blunt or 1.0)), trial.used[key]

        return tuple(max(ends, key=lambda n: badness(ends[n])) for ends in self._ends)

    def _sweep(self, key: str, *, thorough: bool) -> None:
        corner = self._corner(key)
        for end in (self.softest, self.stiffest):
            reach = self._reach(self.at(end) or self._own)
            steps = min(math.ceil((1 + thorough) * reach / self._stride), _MOST_STEPS[thorough])
            for share in np.linspace(0, 1, steps + 1):
                self.at(self._snapped(corner, {i: share * end[i] for i in self._swept}))

    def _sample(self) -> list[Point]:
        """A Latin hypercube, as sharp as the ranges allow."""
        random, points = np.random.default_rng(0), []
        shares = random.permuted(np.tile(np.arange(_SAMPLE) + 0.5, (len(self.ranges), 1)), axis=1)
        for row in shares.T / _SAMPLE:
            levels = {}
            for index, (share, ends) in enumerate(zip(row, self._ends, strict=True)):
                sharpest = min(ends, key=lambda n: ends[n].sharpness)
                if ends[sharpest].sharpness < 0.8 * max(t.sharpness for t in ends.values()):
                    levels[index] = sharpest
                elif self.ranges[index].choices:
                    levels[index] = list(ends)[int(share * len(ends))]
                else:
                    levels[index] = min(ends) + share * (max(ends) - min(ends))
            points.append(self._snapped(self.origin, levels))
        return points

    def _apart(self, key: str) -> list[Point]:
        """The worst few points that are not on one resonance."""
        trials, chosen = self.trials, list[Point]()
        ranked = sorted(trials, key=lambda point: -trials[point].used[key])
        for point in (p for p in ranked if self.used(key, p) > 0.7 * self.used(key, ranked[0])):
            gaps = (abs(math.log(self.pitch(point) / self.pitch(other))) for other in chosen)
            chosen += [point] * (min(gaps, default=math.inf) > self._stride / 2)
        return chosen[:_STARTS] or ranked[:1]

    def _climb(self, key: str, point: Point, among: Iterable[int], passes: int) -> Point:
        keeps = key in self._own.curves and passes > 1 and among == range(len(self.ranges))
        for _ in range(passes):
            start = point
            for index in among:
                ends = [n for n in self._ends[index] if n or len(self._ends[index]) < 3]
                tries = [moved(point, index, level) for level in ends]
                if keeps and self._reaches[index] > self._stride / 4:
                    tries += [self._in_tune(point, index, level) for level in ends]
                point = self._best(key, [point, *tries])
            if point == start:
                break
        return point

    def _refined(self, key: str, point: Point) -> Point:
        """In ever shorter steps, for as long as a range's step could matter."""
        for step in 0.5 ** np.arange(1, 8):
            for index, each in enumerate(self.ranges):
                if each.choices or step < _FINEST[self.costs[index]]:
                    continue
                sharp = step * self._reaches[index] > self._stride / 4
                if not (step >= 0.5 or (sharp and index in self._swept) or abs(point[index]) < 1):
                    continue
                if step < 0.125 and not sharp:
                    continue
                low, high = min(self._ends[index]), max(self._ends[index])
                levels = [float(np.clip(point[index] + way * step, low, high)) for way in (-1, 1)]
                point = self._best(key, [point, *(moved(point, index, n) for n in levels)])
        return point

    def _in_tune(self, point: Point, index: int, level: float) -> Point:
        """With one range moved, and the other swept ones so that the frequencies stay."""
        wanted = self._shift_at(index, point[index]) - self._shift_at(index, level)
        end, others = self.stiffest if wanted > 0 else self.softest, set(self._swept) - {index}
        room = sum(self._shift_at(i, end[i]) - self._shift_at(i, point[i]) for i in others)
        share = min(wanted / room, 1.0) if room * wanted > 0 else 0.0
        levels = {i: point[i] + share * (end[i] - point[i]) for i in others if share}
        return self._snapped(moved(point, index, level), levels)

    def _shift_at(self, index: int, level: float) -> float:
        shifts = self._shifts[index]
        return shifts.get(level, abs(level) * shifts.get(math.copysign(1.0, level), 0.0))

    def _snapped(self, point: Point, levels: dict[int, float]) -> Point:
        """With some other levels. Those that are costly to change take only a few."""
        for index, level in levels.items():
            steps = 1 / _FINEST["nothing"] if self.costs[index] == "nothing" else self.steps(index)
            point = moved(point, index, round(level * steps) / steps)
        return point


def moved(point: Point, index: int, level: float) -> Point:
    """With one range at another level."""
    return *point[:index], float(level) + 0.0, *point[index + 1 :]
