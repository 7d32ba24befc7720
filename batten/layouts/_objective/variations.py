"""One set of blades with the figures of its sley at any point of their ranges."""

import math
from collections.abc import Callable, Collection, Sequence
from typing import Any, Literal, Protocol, cast

import numpy as np

from batten._case.guesses import MODEL_ERROR
from batten._case.paths import Variables, with_values
from batten._case.ranges import Range
from batten._files.units import to_si
from batten._modal.joints import shapes_a_joint
from batten._workers import Store
from batten.errors import Location, quietly
from batten.layouts._objective.exact import ExactEvaluator
from batten.layouts._objective.objective import Evaluation, Evaluator
from batten.layouts._objective.substructures import SurrogateContext
from batten.layouts._objective.surrogate import SurrogateEvaluator
from batten.layouts._problem.task import Task
from batten.layouts._spectra import Spectra
from batten.model.arrays import Floats
from batten.model.attachments import SPRINGS, breadth
from batten.model.quantities import POSITION
from batten.model.shaft import SUPPORTS
from batten.model.sley import Sley

Point = tuple[float, ...]
"""The level of each range."""
Cost = Literal["nothing", "parts", "joints"]
"""What must be solved again when a figure changes."""
_Values = dict[Location, Any]

_SHAFT_SPRINGS: dict[Location, str] = {("rocking_shaft", k): name for name, k in SUPPORTS.items()}
_LEVERS = "radius", "linkage"
_MOST_SOFTENED = 5
"""On springs that are further from those it was solved on, a shaft's modes no longer serve."""
_MOST_KEPT = 16
_MOST_COPIES = 24


class Variations:
    """Any figure may vary, by building the model again. That is spared for those which leave its
    parts as they are: the blades' places, the running conditions, the stiffness of all the
    shaft's bearings or drives in one proportion, and as a rule that of all the metal.

    Attributes:
        scales: those of every `SurrogateEvaluator` that it gives.
    """

    def __init__(
        self, context: SurrogateContext, sley: Sley, ranges: Sequence[Range], *, fine: bool = False
    ) -> None:
        self.context, self.task, self.sley, self.ranges = context, context.task, sley, ranges
        self.scales = {key: context.scales.get(key, 1.0) for key in self.task.brief.running_limits}
        self._fine, self._kept = fine, Store(_MOST_KEPT)
        self._errors: dict[Point, Floats] = {}
        self._exact: dict[str, Evaluator] = {}
        self._places = np.array([blade.position for blade in sley.blades])
        self._room = np.array([breadth(blade) / 2 for blade in sley.blades])

    def cost_of(self, each: Range) -> Cost:
        """Of one range."""
        if all(self._is_quick(each, where) for where in each.figures):
            return "nothing"
        flexible = self.sley.joints == "flexible" and any(b.drawn for b in self.sley.blades)
        of_metal = (
            where[0] in ("segment", "blade") and "material" in where and where[-1] != "density"
            for where in each.figures
        )
        if flexible and each.name != MODEL_ERROR and any(of_metal):
            return "joints"
        return "joints" if any(shapes_a_joint(self.sley, at) for at in each.figures) else "parts"

    def values(self, point: Point) -> _Values:
        """All that differs from the sley at that point. A blade stops at the end of the beam."""
        values, places = self._values(point), self.placed(point, self._places[None])[0].tolist()
        return {at: places[int(at[1])] if _is_place(at) else v for at, v in values.items()}

    def placed(self, point: Point, rows: Floats) -> Floats:
        """Where each blade stands at that point, if the first of them are meant to be at `rows`."""
        if (errors := self._errors.get(point)) is None:
            self._errors[point] = errors = np.zeros_like(self._places)
            for where, x in self._values(point).items():
                if _is_place(where):
                    index = int(where[1])
                    errors[index] = to_si(x, POSITION) - self._places[index]
        places = np.tile(self._places, (len(rows), 1))
        places[:, : rows.shape[1]] = rows
        return np.asarray((places + errors).clip(self._room, self.sley.length - self._room))

    def evaluator(self, point: Point) -> Evaluator:
        """Of rows that are `placed`.

        Raises:
            InputError: if no sley has those figures.
        """
        values = {at: value for at, value in self._values(point).items() if not _is_place(at)}
        with quietly():
            if not (self.sley.spatial or self.task.brief.running_limits):
                return self._of_plane(values)
            factors = [self._taken_spring(values, where) for where in _SHAFT_SPRINGS]
            factors.append(self._taken_moduli(values))
            found = self._reduced(values)
            return found if set(factors) == {1} else found.sprung(*factors)

    def _values(self, point: Point) -> _Values:
        levels = zip(self.ranges, point, strict=True)
        return {at: value for each, level in levels for at, value in each.values(level).items()}

    def _of_plane(self, values: _Values) -> Evaluator:
        if (key := repr(values)) not in self._exact:
            variables = Variables.blade_positions(with_values(self.sley, values))
            self._exact[key] = ExactEvaluator(Spectra(variables, self.task.settings))
        return self._exact[key]

    def _reduced(self, values: _Values) -> SurrogateEvaluator:
        def built() -> SurrogateEvaluator:
            sley = with_values(self.sley, values)
            parts = {at: value for at, value in values.items() if not _is_condition(at)}
            found = self._reduced(parts).running_as(sley) if parts != values else None
            if found is None:
                context = self.context.for_sley(sley) if values else self.context
                found = SurrogateEvaluator(context, sley.blades, fine=self._fine)
                found.scales = self.scales
            return found

        return self._kept.get(repr(values), built)

    def _is_quick(self, each: Range, where: Location) -> bool:
        if not (self.sley.spatial or self.task.brief.running_limits):
            return True
        if where[:2] in _SHAFT_SPRINGS and (each.choices or where[2:]):
            return all(self._factor(each.values(end), where[:2]) for end in each.ends)
        return _is_place(where) or _is_condition(where) or where in _SHAFT_SPRINGS

    def _factor(self, values: _Values, where: Location) -> float:
        """The bearings' or the drives' stiffness over the sley's own; 0 unless all are alike in
        that, rigid ones apart."""
        edits = {at[1:]: value for at, value in values.items() if at[:2] == where}
        if not (edits and (shaft := self.sley.rocking_shaft)):
            return 0.0
        own, new = (
            s.stiffnesses(_SHAFT_SPRINGS[where]) for s in (shaft, with_values(shaft, edits))
        )
        ratios = [b / a for a, b in zip(own, new, strict=True) if min(a, b) < math.inf] or [0.0]
        return ratios[0] if math.isclose(min(ratios), max(ratios)) and ratios[0] < math.inf else 0.0

    def _taken_spring(self, values: _Values, where: Location) -> float:
        """A stiffness over the sley's own. If the model can follow that, it leaves `values`."""
        if not 1 / _MOST_SOFTENED <= (factor := self._factor(values, where)) <= _MOST_SOFTENED:
            return 1.0
        for at in [at for at in values if at[:2] == where]:
            del values[at]
        return factor

    def _taken_moduli(self, values: _Values) -> float:
        """Likewise that of the metal, where the model's own stiffness has a range."""
        spans = [s for each in self.ranges if each.name == MODEL_ERROR for s in each.spans]
        if not (spans and spans[0].where in values):
            return 1.0
        moduli = {span.where for span in spans}
        others = {at: value for at, value in values.items() if at not in moduli}
        if not _is_all_metal(self.sley) or not _is_all_metal(self._reduced(others).context.sley):
            return 1.0
        factor = float(values[spans[0].where] / spans[0].own)
        for at in moduli:
            del values[at]
        return factor


def _is_all_metal(sley: Sley) -> bool:
    """Whether it has no springs but its shaft's supports, and no dampers of a given size."""
    springs = [sley.rocking_shaft.rod_stiffness] if sley.rocking_shaft else []
    for blade in sley.blades:
        springs += (getattr(blade, key) for key in (*SPRINGS, "head_stiffness", "foot_stiffness"))
    twist_damped = sley.damping and sley.damping.torsion
    return sley.spatial and not twist_damped and all(k in (None, 0, math.inf) for k in springs)


def _is_place(where: Location) -> bool:
    return where[0] == "blade" and where[-1] == "position"


def _is_condition(where: Location) -> bool:
    of_fell = where in (("fell", "stiffness"), ("fell", "penetration"))
    return of_fell or where[0] == "damping" or (where[0] == "drive" and where[1] not in _LEVERS)


class Varied(Protocol):
    """What gives a sley's figures at the points of its ranges, as `Variations` does."""

    task: Task
    scales: dict[str, float]

    def evaluator(self, point: Point) -> Evaluator:
        """With limits, it has the methods of a `SurrogateEvaluator` that `WorstOf` calls."""

    def placed(self, point: Point, rows: Floats) -> Floats:
        """The rows that it takes."""


class WorstOf:
    """An evaluator of the worst of several points.

    Args:
        points: each with the arguments of `SurrogateEvaluator.stretched`; or with None, if only
            its frequencies count.
        spread: the greatest ratio between two points' frequencies.
        keys: of the limits that count; by default all.
    """

    def __init__(
        self,
        variations: Varied,
        points: dict[Point, tuple[float, float] | None],
        spread: float,
        keys: Collection[str] | None = None,
    ) -> None:
        self._variations, self._points, self._spread = variations, list(points), spread
        self._each = [variations.evaluator(point) for point in points]
        first = self._each[0]
        self.precision = first.precision._replace(exact_rates=False)
        self.is_reduced, self.is_costly = first.is_reduced, first.is_costly
        for index, stretch in enumerate(points.values() if variations.scales else ()):
            each = cast(SurrogateEvaluator, self._each[index])
            each = each.limited_to(keys) if keys is not None else each
            self._each[index] = each.stretched(*stretch) if stretch else each.limited_to(())

    def figures(self, rows: Floats, top_hz: float) -> Evaluation:
        """Those of every point, side by side."""
        return self._joined(lambda each, x: each.figures(x, top_hz * self._spread), rows, top_hz)

    def screen(self, rows: Floats, top_hz: float) -> Evaluation:
        """Likewise."""
        return self._joined(lambda each, x: each.screen(x, top_hz * self._spread), rows, top_hz)

    def figures_near(self, rows: Floats, top_hz: float, reach: float) -> Evaluation:
        """Likewise."""
        top = top_hz * self._spread
        return self._joined(lambda each, x: each.figures_near(x, top, reach), rows, top_hz)

    def _joined(
        self, ask: Callable[[Evaluator, Floats], Evaluation], rows: Floats, top_hz: float
    ) -> Evaluation:
        """Between two points a mode passes through every frequency. Copies of it stand there, so
        close that no harmonic fits between them."""
        placed = (self._variations.placed(point, rows) for point in self._points)
        spectra, used = zip(*map(ask, self._each, placed), strict=True)
        if top_hz:
            count = min(int((hz < top_hz * self._spread).sum(axis=1).max()) for hz in spectra)
            alike = np.array([np.sort(hz)[:, :count] for hz in spectra]).clip(1e-30, 1e30)
            gap = max(self._variations.task.brief.least_margin, 1e-3)
            copies = min(math.ceil(math.log(self._spread) / gap), _MOST_COPIES)
            spectra = (
                *spectra,
                *np.geomspace(alike.min(axis=0), alike.max(axis=0), copies + 2)[1:-1],
            )
        return Evaluation(np.hstack(spectra), np.hstack(used))
