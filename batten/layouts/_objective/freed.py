"""The figures of a sley whose sizes and bearings are free too, and the aim of the least weight."""

import math
from collections.abc import Callable, Collection, Iterator
from copy import copy
from dataclasses import dataclass
from itertools import groupby

import numpy as np

from batten._case.paths import with_values
from batten._case.ranges import Range
from batten._files.units import to_si
from batten._workers import Store
from batten.errors import InputError, quietly
from batten.layouts._objective.objective import Evaluation, Objective, Terms
from batten.layouts._objective.substructures import SurrogateContext
from batten.layouts._objective.surrogate import SurrogateEvaluator
from batten.layouts._objective.variations import Point
from batten.layouts._problem.guesses import guesses_of, varied
from batten.layouts._problem.whole import WholeSley
from batten.model.arrays import Floats
from batten.model.quantities import POSITION
from batten.model.sley import Sley

_MOST_KEPT = 40
_OVERHANGS = 60
"""The shaft's ends move in steps of the beam's length over this."""
_Step = Callable[[SurrogateEvaluator], SurrogateEvaluator]


class FreedEvaluator:
    """Its variables are the rows of a `WholeSley`. Blades, bearings and drives move within one
    reduced model, and each set of the other figures has a model of its own.

    It is `Varied` too, for a `WorstOf`.

    Attributes:
        scales: those of every `SurrogateEvaluator` that it uses.
    """

    is_reduced = True

    def __init__(self, whole: WholeSley, context: SurrogateContext, row: Floats) -> None:
        self.task, self._whole, self._context = context.task, whole, context
        self.scales = {key: context.scales.get(key, 1.0) for key in self.task.brief.running_limits}
        self._point, self._steps = Point(), list[_Step]()
        self._kept = Store(_MOST_KEPT)
        self._first: SurrogateEvaluator | None = None
        self._first = first = self.of(row)
        self._ranges = self._guesses(whole.sley)
        self.precision, self.is_costly = first.precision, first.is_costly

    def of(self, row: Floats) -> SurrogateEvaluator:
        """The model for a row that is possible."""
        found = self._model(row, self._extent(row))
        assert found is not None
        return found

    def figures(self, rows: Floats, top_hz: float) -> Evaluation:
        """A row that makes no sley gets the worst."""
        return self._gathered(lambda model, places: model.figures(places, top_hz), rows)

    def screen(self, rows: Floats, top_hz: float) -> Evaluation:
        """Likewise."""
        return self._gathered(lambda model, places: model.screen(places, top_hz), rows)

    def figures_near(self, rows: Floats, top_hz: float, reach: float) -> Evaluation:
        """A row that makes no sley gets those of the first."""
        first, extent, count = self.of(rows[0]), self._extent(rows[0]), self._whole.quick
        models = [self._model(row, extent) or first for row in rows]
        groups = [(model, rows[at, :count]) for model, at in _runs(models)]
        return first.figures_near(groups[0][1], top_hz, reach, groups[1:])

    def evaluator(self, point: Point) -> "FreedEvaluator":
        """With the guesses at a point of their ranges."""
        other = self._then(lambda model: model)
        other._point = point
        return other

    def placed(self, point: Point, rows: Floats) -> Floats:
        """With the errors of mounting at such a point."""
        rows, sley = rows.copy(), self._whole.sley
        for each, level in zip(self._ranges, point, strict=True):
            for where, x in each.values(level).items():
                if where in self._whole.places[: len(sley.blades)]:
                    index = int(where[1])
                    error = to_si(x, POSITION) - sley.blades[index].position
                    rows[:, index] = (rows[:, index] + error).clip(0, sley.length)
        return rows

    def stretched(self, softest: float, stiffest: float) -> "FreedEvaluator":
        """As for a `SurrogateEvaluator`."""
        return self._then(lambda model: model.stretched(softest, stiffest))

    def limited_to(self, keys: Collection[str]) -> "FreedEvaluator":
        """Likewise."""
        return self._then(lambda model: model.limited_to(keys))

    def _then(self, step: _Step) -> "FreedEvaluator":
        other = copy(self)
        other._steps, other._kept = [*self._steps, step], Store(_MOST_KEPT)
        return other

    def _guesses(self, sley: Sley) -> list[Range]:
        return varied(guesses_of(sley, self.task.brief))

    def _extent(self, row: Floats) -> tuple[float, float] | None:
        sley = self._whole.sley
        if not (shaft := sley.rocking_shaft):
            return None
        places, own = row[len(sley.blades) : self._whole.quick], shaft.extent(sley.length)
        step, ends = sley.length / _OVERHANGS, []
        for end, way, given, now in zip(
            (0, sley.length), (-1, 1), (shaft.start, shaft.end), own, strict=True
        ):
            beyond = max(*(way * (places - end)), 0.0)
            stays = given is not None or math.isclose(end + way * beyond, now, abs_tol=1e-9)
            ends.append(now if stays else end + way * step * math.ceil(beyond / step - 1e-9))
        return ends[0], ends[1]

    def _model(self, row: Floats, extent: tuple[float, float] | None) -> SurrogateEvaluator | None:
        key = row[self._whole.slow].tobytes(), extent
        return self._kept.get(key, lambda: self._built(row, extent))

    def _built(self, row: Floats, extent: tuple[float, float] | None) -> SurrogateEvaluator | None:
        try:
            with quietly():
                sley = self._whole.sized(row)
                levels = zip(
                    self._guesses(sley) if any(self._point) else (), self._point, strict=False
                )
                values = {at: v for each, level in levels for at, v in each.values(level).items()}
                places = self._whole.places[: self._whole.quick]
                sley = with_values(sley, {at: v for at, v in values.items() if at not in places})
                model = SurrogateEvaluator(self._context.for_sley(sley, extent=extent), sley.blades)
                model.scales = self.scales
                model.follow(self._first or model)
        except InputError:
            if self._first is None:
                raise
            return None
        for step in self._steps:
            model = step(model)
        return model

    def _gathered(
        self, ask: Callable[[SurrogateEvaluator, Floats], Evaluation], rows: Floats
    ) -> Evaluation:
        assert self._first is not None
        groups: dict[SurrogateEvaluator | None, list[int]] = {}
        for index, row in enumerate(rows):
            groups.setdefault(self._model(row, self._extent(row)), []).append(index)
        count, limits = self._whole.quick, self._first.limits
        found = {model: ask(model, rows[at, :count]) for model, at in groups.items() if model}
        modes = max((each.hz.shape[1] for each in found.values()), default=1)
        terms = max((each.utilisation.shape[1] for each in found.values()), default=len(limits))
        hz, used = np.full((len(rows), modes), 1e-30), np.full((len(rows), terms), 1e30)
        for model, (own, utilisation) in found.items():
            hz[groups[model]] = np.pad(own, [(0, 0), (0, modes - own.shape[1])], "edge")
            used[groups[model]] = utilisation
        return Evaluation(hz, used)


def _runs(models: list[SurrogateEvaluator]) -> Iterator[tuple[SurrogateEvaluator, list[int]]]:
    for model, run in groupby(range(len(models)), models.__getitem__):
        yield model, list(run)


@dataclass(frozen=True)
class Lightest(Objective):
    """The merit is the lack of weight, and every requirement is a condition.

    Attributes:
        weigh: gives the logarithm of each row's weight.
        in_hand: the reserve that is kept on each limit.
        strictness: a factor on the conditions. Where it is low, a climb follows them more easily.
    """

    weigh: Callable[[Floats], Floats] = np.zeros_like
    in_hand: float = 0.0
    strictness: float = 1.0

    def holds(self, row: Floats) -> bool:
        """Whether one row meets every requirement."""
        allowed = self.strictness * min(self.evaluator.precision.clear, self.in_hand) / 2
        return bool(self.terms(row[None]).missed[0] <= allowed)

    def ceiling(self, rows: Floats) -> Floats:
        """Their scores themselves."""
        return self.score(rows)

    def terms(self, rows: Floats) -> Terms:
        """As for any objective."""
        return self._turned(rows, super().terms(rows))

    def terms_near(self, rows: Floats, reach: float) -> Terms:
        """Likewise."""
        return self._turned(rows, super().terms_near(rows, reach))

    def _turned(self, rows: Floats, terms: Terms) -> Terms:
        conditions = np.hstack([terms.reserves - self.in_hand, terms.conditions])
        return Terms(-self.weigh(rows)[:, None], self.strictness * conditions)
