"""What a search maximises: a brief's requirements, judged on the figures of an evaluator.

The merit is the least reserve on the limits, as the logarithm of a ratio; or with no limit that
depends on speed, the logarithm of the first frequency. Margins from harmonics and a floor under
the first frequency are conditions, which nothing is gained by exceeding.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np

from batten.layouts._problem.task import Task
from batten.model.arrays import Floats

LEADERS = 5
"""So many of the highest ceilings are as close as a screening can make them."""
_TINY = 1e-30
_AMPLE = 3.0
"""More of a reserve breaks no tie."""


class Precision(NamedTuple):
    """How closely a search may rely on an evaluator.

    Attributes:
        clear: what is kept in hand on each condition, for the evaluator's own error.
        penalties: the merit that is lost for each unit by which a condition is missed. A climb
            that ends by missing one goes on with the next.
        handicap: the further score that is lost by missing one at all.
        nudges: the least and the greatest step of a finite difference, in a region's units.
        smooth: whether the terms' curvature is worth learning. That of resonance peaks is not.
        exact_rates: whether its figures are one sley's frequencies, whose derivatives are known.
    """

    clear: float
    penalties: tuple[float, ...]
    handicap: float
    nudges: tuple[float, float]
    smooth: bool = True
    exact_rates: bool = False


class Evaluation(NamedTuple):
    """Each has a row for each row of variables.

    Attributes:
        hz: the lowest modes of every setting, side by side.
        utilisation: terms whose greatest is the worst of the running figures, as a share of what
            its limit allows. There are none if the evaluator has no such limits.
    """

    hz: Floats
    utilisation: Floats


class Evaluator(Protocol):
    """It gives the figures of one sley for rows of values of its variables."""

    @property
    def precision(self) -> Precision:
        """Of those figures."""

    @property
    def is_reduced(self) -> bool:
        """Whether they are a reduced model's."""

    @property
    def is_costly(self) -> bool:
        """Whether it follows the whole pick at each speed."""

    def figures(self, rows: Floats, top_hz: float) -> Evaluation:
        """With the first mode, and every one up to `top_hz`."""

    def screen(self, rows: Floats, top_hz: float) -> Evaluation:
        """The same for less work, if it can be. The utilisations may then be too low."""

    def figures_near(self, rows: Floats, top_hz: float, reach: float) -> Evaluation:
        """Of rows close to the first, as smooth terms; and with the modes up to `reach` times the
        first frequency."""


class Terms(NamedTuple):
    """(rows, n) smooth terms. The least reserve is the merit, and no condition may be negative."""

    reserves: Floats
    conditions: Floats

    def merit(self, penalty: float) -> Floats:
        """(rows,) less the penalty for what each misses."""
        return np.asarray(self.reserves.min(axis=1) - penalty * self.missed)

    @property
    def missed(self) -> Floats:
        """(rows,) the most by which each misses a condition, or 0."""
        return np.asarray(-self.conditions.min(axis=1, initial=0.0))


@dataclass(frozen=True)
class Objective:
    """The running limits that count are those that its evaluator has.

    Attributes:
        floor_hz: the least first frequency that is a condition.
        harmonics: whether the task's margin from them is one.
        others: the weight in a score of the reserves that are not the least, to break ties.
    """

    evaluator: Evaluator
    task: Task
    floor_hz: float = 0.0
    harmonics: bool = False
    others: float = 0.0

    @classmethod
    def whole(cls, evaluator: Evaluator, task: Task) -> "Objective":
        """With all of the task's conditions."""
        return cls(evaluator, task, task.floor_hz, bool(task.brief.harmonics))

    def score(self, rows: Floats) -> Floats:
        """(rows,) the merit, and far less for any that misses a condition."""
        return self._score(self.terms(rows))

    def ceiling(self, rows: Floats) -> Floats:
        """(rows,) what their scores cannot exceed. It is quicker to find."""
        return self._score(self._apart(self.evaluator.screen(rows, self._top_hz)))

    def merit(self, row: Floats) -> float:
        """Of one row, less the penalty for what it misses."""
        return float(self.terms(row[None]).merit(self.evaluator.precision.penalties[-1])[0])

    def holds(self, row: Floats) -> bool:
        """Whether one row meets the conditions."""
        if not (self.floor_hz or self.harmonics):
            return True
        return bool(self.terms(row[None]).missed[0] <= self.evaluator.precision.clear / 2)

    def first_hz(self, rows: Floats) -> Floats:
        """(rows,) their first frequencies."""
        return np.asarray(self.evaluator.figures(rows, 0.0).hz.min(axis=1))

    def terms(self, rows: Floats) -> Terms:
        """Of rows that may be far apart. They are not smooth."""
        return self._apart(self.evaluator.figures(rows, self._top_hz))

    def terms_near(self, rows: Floats, reach: float) -> Terms:
        """Those that are in play at the first row, if no frequency changes by more than the share
        `reach`. Each mode keeps the side of each harmonic that it has there."""
        hz, utilisation = self.evaluator.figures_near(rows, self._top_hz * (1 + reach), 1 + reach)
        lowest, margins = hz[:, hz[0] <= (1 + reach) * hz[0].min()], self._margins(hz, hz[:1])
        return self._terms(lowest, utilisation, margins[:, margins[0] < reach])

    @property
    def _top_hz(self) -> float:
        return self.task.top_hz * self.harmonics

    def _score(self, terms: Terms) -> Floats:
        precision = self.evaluator.precision
        failed = terms.missed > precision.clear / 2
        rest = self.others * terms.reserves.clip(max=_AMPLE).mean(axis=1) if self.others else 0.0
        return terms.merit(precision.penalties[-1]) - precision.handicap * failed + rest

    def _apart(self, figures: Evaluation) -> Terms:
        hz, utilisation = figures
        return self._terms(hz.min(axis=1, keepdims=True), utilisation, self._margins(hz, hz))

    def _terms(self, lowest: Floats, utilisation: Floats, margins: Floats) -> Terms:
        least, logs = self.task.brief.min_frequency, np.log(np.maximum(lowest, _TINY))
        reserves, conditions = [-np.log(np.maximum(utilisation, _TINY))], [margins]
        if least or not utilisation.size:
            reserves.append(logs - math.log(least or 1.0))
        if self.floor_hz:
            conditions.append(logs - math.log(self.floor_hz))
        return Terms(np.hstack(reserves), np.hstack(conditions) - self.evaluator.precision.clear)

    def _margins(self, hz: Floats, sides: Floats) -> Floats:
        """By how much each mode exceeds its margin from the harmonic below, and from that above."""
        if not self.harmonics:
            return hz[:, :0]
        starts, ends = self.task.bands.T
        above = np.searchsorted(2 / (1 / starts + 1 / ends), sides)
        below_hz, above_hz = np.append(_TINY, ends)[above], np.append(starts, np.inf)[above]
        both = [np.where(above, hz / below_hz - 1, 1.0), 1 - hz / above_hz]
        return np.asarray(np.hstack(both) - self.task.brief.least_margin)
