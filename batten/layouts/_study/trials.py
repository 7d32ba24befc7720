"""A layout at the points of its ranges, as the search's model has it."""

import math
from typing import cast

import numpy as np

from batten._case.paths import with_values
from batten._case.ranges import impossible
from batten.analytic.peaks import top_of
from batten.errors import InputError, quietly
from batten.layouts._objective.surrogate import SurrogateEvaluator
from batten.layouts._objective.variations import Point, Variations
from batten.layouts._problem.task import Task
from batten.layouts._search.survey import Survey, Trial
from batten.layouts._spectra import counted_hz, deciding
from batten.model.arrays import Floats
from batten.model.requirements import RUNNING
from batten.model.sley import Sley

_REACH = 1.6
"""Modes up to so many times the highest harmonic are followed, since they may come down to it."""
_NO_SPEEDS = np.ones(1)


class Trials:
    """Of the blades at one `row` of positions; by default where they stand.

    Args:
        known: the share that the layout uses of each running limit, by the full solvers. The
            model's own error is then taken out of every trial.
        first_hz: likewise.

    Attributes:
        own_hz: the modes that are followed, in the case as it is given.
        left_out: the fault of each point within the ranges at which there is no such sley.
    """

    def __init__(
        self,
        variations: Variations,
        row: Floats | None = None,
        known: dict[str, float] | None = None,
        first_hz: float = 0.0,
    ) -> None:
        self.variations, self._task = variations, variations.task
        self._row = np.empty((1, 0)) if row is None else row[None]
        self._gains, self._offsets = dict[str, float](), dict[str, float]()
        self.left_out: list[InputError] = []
        origin = (0.0,) * len(variations.ranges)
        hz, _, curves, _ = self._read(origin)
        count = max(int((hz < _REACH * self._task.top_hz).sum()), 4 if curves else 1)
        self.own_hz, self._ratios = hz[:count], np.ones(min(count, len(hz)))
        if known is not None:
            self._calibrate(known, {key: float(top_of(c)) for key, c in curves.items()}, first_hz)
        costs = [variations.cost_of(each) for each in variations.ranges]
        self.survey = Survey(self._trial, variations.ranges, costs)

    def sley_at(self, point: Point) -> Sley:
        """Of blades that stand where the sley has them."""
        return with_values(self.variations.sley, self.variations.values(point))

    def met_hz(self, hz: Floats) -> Floats:
        """Those modes, each stopped at the middle of any harmonic that it has met on its way."""
        middles = 2 / (1 / self._task.bands).sum(axis=1)
        above = np.searchsorted(middles, self.own_hz)
        return np.asarray(hz.clip(np.r_[0, middles][above], np.r_[middles, math.inf][above]))

    def _calibrate(self, known: dict[str, float], read: dict[str, float], first_hz: float) -> None:
        """The model misses a share of a stress. Its error in a motion does not grow with that."""
        for key, value in read.items():
            if RUNNING[key].is_of_stress or RUNNING[key].guide:
                self._gains[key] = known[key] / value if value else 1.0
            else:
                self._offsets[key] = known[key] - value
        if self._task.brief.harmonics and (self._task.case.spatial or read):
            exact = spectrum_of(self.variations.sley, self._task)[: len(self.own_hz)]
            ratios = exact / self.own_hz[: len(exact)]
            self._ratios[: len(exact)] = np.where(abs(ratios - 1) < 0.05, ratios, 1.0)
        self._ratios[0] = first_hz / self.own_hz[0]
        self.own_hz = self.own_hz * self._ratios

    def _read(self, point: Point) -> tuple[Floats, Floats, dict[str, Floats], float]:
        evaluator, row = self.variations.evaluator(point), self.variations.placed(point, self._row)
        if not self._task.brief.running_limits:
            hz = evaluator.figures(row, _REACH**2 * self._task.top_hz).hz[0]
            return np.sort(hz).clip(1e-30), _NO_SPEEDS, {}, 1.0
        with quietly():
            hz, speeds, curves = (reduced := cast(SurrogateEvaluator, evaluator)).closely(row[0])
        return np.sort(hz), speeds, curves, reduced.sharpness

    def _trial(self, point: Point) -> Trial | None:
        try:
            hz, speeds, curves, sharpness = self._read(point)
        except InputError as error:
            levels = [pair for pair in zip(self.variations.ranges, point, strict=True) if pair[1]]
            if not levels:
                raise
            if all(each.choices or abs(level) <= 1 for each, level in levels):
                self.left_out.append(impossible(levels, error))
            return None
        brief, count = self._task.brief, len(self.own_hz)
        hz = np.append(hz, np.full(count, hz[-1]))[:count] * self._ratios
        for key, curve in curves.items():
            curves[key] = (curve * self._gains.get(key, 1.0) + self._offsets.get(key, 0.0)).clip(0)
        used = {"min_frequency": (brief.min_frequency or self._task.floor_hz or 1.0) / float(hz[0])}
        if brief.harmonics:
            used["margin"] = 1 + brief.least_margin - float(self._margins(hz).min())
        used |= {key: float(top_of(curve)) for key, curve in curves.items()}
        return Trial(hz, used, speeds, curves, sharpness)

    def _margins(self, hz: Floats) -> Floats:
        """Each mode's, from the harmonics on either side of it in the case as it is given. So it
        goes on falling once the mode has passed one."""
        starts, ends = self._task.bands.T
        above = np.searchsorted(2 / (1 / starts + 1 / ends), self.own_hz)
        below_hz, above_hz = np.append(1e-30, ends)[above], np.append(starts, math.inf)[above]
        return np.asarray(np.minimum(hz / below_hz - 1, 1 - hz / above_hz))


def spectrum_of(sley: Sley, task: Task, least: int = 1) -> Floats:
    """The exact frequencies that count, ascending: at `least` so many, and past the harmonics."""
    settings = task.settings if task.brief.harmonics else deciding(task.settings)
    with quietly():
        found = [
            counted_hz(sley, each, task.top_hz, task.brief.lengthwise, least) for each in settings
        ]
    every = np.sort(np.hstack(found))
    return np.asarray(every[every <= min(hz[-1] for hz in found)])
