"""The reduced evaluator: frequencies and running figures of blade layouts, on a reduced model."""

import math
from collections.abc import Callable, Collection, Iterator, Sequence
from copy import copy
from functools import cached_property

import numpy as np

from batten._modal.arguments import Eigenproblem
from batten._workers import checkpoint
from batten.analytic.layouts.reduced import LayoutModel, Modal, Solved
from batten.analytic.layouts.running import Resolution, readings
from batten.analytic.layouts.stepping import LOADS, MOST_STEPPED_MODES
from batten.analytic.peaks import is_peak, peaks_of
from batten.layouts._objective.exact import ExactEvaluator
from batten.layouts._objective.objective import LEADERS, Evaluation, Evaluator, Precision
from batten.layouts._objective.substructures import SurrogateContext
from batten.layouts._spectra import Spectra, counted_hz, deciding
from batten.model.arrays import Floats, Integers
from batten.model.attachments import Blade
from batten.model.fatigue import ANY_WELD
from batten.model.frame.members import Part
from batten.model.requirements import RUNNING
from batten.model.sley import Sley

_READINGS = {
    "beat_up_deviation": "line",
    "pick_bow": "bow",
    "pick_skew": "skew",
    "contact.force_spread": "force",
    "peak_stress": "stress",
    "life_hours": "fatigue",
}
"""Of the model, for each measure of a response that it can follow."""
_ROUGH = Precision(clear=2e-3, penalties=(20.0,), handicap=math.log(10), nudges=(3e-4, 0.02))
_FINE = _ROUGH._replace(clear=2e-4)
_BATCH_ENTRIES = 300_000
_FEW_SPEEDS, _MOST_TERMS = 8, 80
_MOST_SPEEDS = {False: 200, True: 32}
"""Of a rough model, by whether it is costly."""
_SCREENED_SPEEDS, _SCREENED_SHARE = 4, 1 / 8
"""The fewest that a screening runs, and the share of all."""
_BEHIND = 1.01
"""Any less may be a tie, which the running figures break."""
_IN_PLAY = 0.5
"""A term below this share of the greatest cannot overtake it in one step."""

_Spectrum = dict[Eigenproblem, Floats]
_Row = tuple[Floats, dict[str, Floats]]
"""A layout's frequencies, and each limit's curve against speed."""


class SurrogateEvaluator:
    """Of one set of blades. Its variables are the positions of the first of them.

    Args:
        fine: whether it has twice the modes, and more places and speeds.
        running: whether it has the brief's running limits.

    Attributes:
        limits: those, by key.
        scales: the true utilisation of each, over what the model reads.
    """

    is_reduced = True

    def __init__(
        self,
        context: SurrogateContext,
        blades: Sequence[Blade],
        *,
        fine: bool = False,
        running: bool = True,
    ) -> None:
        self.context, self._count, self._fine = context, len(blades), fine
        self._task = task = context.task
        self.limits = task.brief.running_limits if running else {}
        self.precision = (_FINE if fine else _ROUGH)._replace(smooth=not self.limits)
        self.scales = {key: context.scales.get(key, 1.0) for key in self.limits}
        self._settings = task.settings if task.brief.harmonics else deciding(task.settings)
        libraries = {context.of_family[family]: family for family, _ in self._settings}
        if self.limits and not (task.brief.harmonics or task.brief.min_frequency):
            libraries = {}  # Only the floor is left, and any mode of the whole sley serves for it.
        wanted = [RUNNING[key] for key in self.limits]
        reads = {
            "stressed": any(criterion.is_of_stress for criterion in wanted),
            "fatigue": any(criterion.needs == "joints" for criterion in wanted),
        }
        self._whole = context.whole.model(blades, fine=fine, **reads) if wanted else None
        self._of_family = {
            family: (library is context.whole and self._whole) or library.model(blades, fine=fine)
            for library, family in libraries.items()
        }
        self._ratios: _Spectrum = {}
        self._known: dict[bytes, _Row] = {}
        self._real_speeds: tuple[float, float] | None = None

    def figures(self, rows: Floats, top_hz: float) -> Evaluation:
        """With all the model's modes, and a term for each limit."""
        hz, curves = zip(*self._of(rows), strict=True)
        worst = [[self.scales[key] * each[key].max() for key in self.limits] for each in curves]
        return Evaluation(np.array(hz), np.array(worst))

    def screen(self, rows: Floats, top_hz: float) -> Evaluation:
        """At a few of the speeds, the highest among them."""
        if not self.limits:
            return self.figures(rows, top_hz)
        count = max(round(_SCREENED_SHARE * len(self._speeds)), _SCREENED_SPEEDS)
        chosen = np.unique(np.linspace(0, len(self._speeds) - 1, count).round().astype(int))
        found = [self._screened(*batch, self._speeds[chosen]) for batch in self._batches(rows)]
        return Evaluation(*map(np.vstack, zip(*found, strict=True)))

    def figures_near(
        self,
        rows: Floats,
        top_hz: float,
        reach: float,
        others: Sequence[tuple["SurrogateEvaluator", Floats]] = (),
    ) -> Evaluation:
        """A term for each pair of a crest and a trough of the reed, or each place of stress, at
        the speeds that are worst for the first row. The rows of `others`, whose sleys differ a
        little, follow."""
        solved = [(each, *each._solve(some)) for each, some in ((self, rows), *others)]
        hz = np.hstack([_stacked([s[setting] for _, s, _ in solved]) for setting in self._settings])
        terms = [hz[:, :0]]
        if self.limits:
            curves = {k: self.scales[k] * self._of(rows[:1])[0][1][k] for k in self.limits}
            worst = max(curve.max() for curve in curves.values())
            near = {key: curve for key, curve in curves.items() if curve.max() >= 0.6 * worst}
            chosen = np.unique([index for curve in near.values() for index in _crests(curve)] or 0)
            run = (
                self._speeds[chosen],
                {key: self.limits[key] for key in near},
                dict[str, Integers](),
            )
            fields = [each._fields(modal, *run) for each, _, modal in solved if modal]
            for key in near:
                alike = (_resampled(each[key], fields[0][key].shape[-1]) for each in fields)
                terms.append(self.scales[key] * _terms(key, np.vstack(list(alike))))
        return Evaluation(hz, np.hstack(terms))

    def follow(self, other: "SurrogateEvaluator") -> None:
        """Take the speeds of a like sley's evaluator, and share its calibration."""
        self._ratios = other._ratios
        if self.limits and self.context.sley.damping == other.context.sley.damping:
            self.sharpness = other.sharpness

    def calibrate(self, layout: Floats, sley: Sley) -> None:
        """Take the model's error out of the frequencies, given the same layout in full."""
        self._known, task = {}, self._task
        self._ratios.clear()
        for setting, hz in self._solve(layout[None])[0].items() if self._of_family else ():
            exact = counted_hz(sley, setting, task.top_hz, task.brief.lengthwise, self._count)
            count, ratios = min(len(exact), hz.shape[1]), np.ones(hz.shape[1])
            ratios[:count] = exact[:count] / hz[0, :count]
            self._ratios[setting] = np.where(abs(ratios - 1) < 0.05, ratios, 1.0)

    def stiffened(self, part: Part, factor: float) -> "SurrogateEvaluator":
        """Of the same sley with that many times the stiffness in one part. The limits on stress
        are dropped, since that depends on how the part is stiffened."""
        other = self._with(lambda model: model.stiffened(part, factor))
        return other.limited_to([key for key in self.limits if not RUNNING[key].is_of_stress])

    def sprung(self, *factors: float) -> "SurrogateEvaluator":
        """As `LayoutModel.sprung` has it."""
        other = self._with(lambda model: model.sprung(*factors))
        if self.limits:
            other.sharpness = self.sharpness
        return other

    def running_as(self, sley: Sley) -> "SurrogateEvaluator | None":
        """Of a sley that differs only in its damping, its motion or its fell's stiffness. None if
        the model must be built again even so."""
        whole = self._whole and self.context.whole.damped(self._whole, sley)
        if self._whole and not whole:
            return None
        other = self._with(lambda model: whole if whole and model is self._whole else model)
        other.context = self.context.running_as(sley)
        if whole:
            other._as_it_stands = self._as_it_stands
        for name in ("sharpness", "_speeds"):
            vars(other).pop(name, None)
        return other

    def limited_to(self, keys: Collection[str]) -> "SurrogateEvaluator":
        """With only some of its limits."""
        other = self._with(lambda model: model)
        other.limits = {key: limit for key, limit in self.limits.items() if key in keys}
        return other

    def in_play_at(self, layout: Floats) -> "SurrogateEvaluator":
        """Without the limits on stress that this layout is far from, since they take the longest.
        Out of contact it is left as it is, since its speeds would then be others."""
        if not (self.context.touches and any(RUNNING[key].is_of_stress for key in self.limits)):
            return self
        used = dict(zip(self.limits, self.figures(layout[None], 0.0).utilisation[0], strict=True))
        least = _IN_PLAY * max(used.values())
        keys = [key for key in used if used[key] >= least or not RUNNING[key].is_of_stress]
        return self if len(keys) == len(used) else self.limited_to(keys)

    def stretched(self, softest: float, stiffest: float) -> "SurrogateEvaluator":
        """It also stands for like sleys with `softest` to `stiffest` times its frequencies. They
        bend as it does at a speed that is so many times lower, so it is run at those too."""
        assert self._task.speeds is not None
        other, (lowest, highest) = self._with(lambda model: model), self._task.speeds
        other._speeds = self._between(lowest / stiffest, highest / softest, 2)
        other._real_speeds = self._task.speeds
        return other

    def closely(self, layout: Floats) -> tuple[Floats, Floats, dict[str, Floats]]:
        """One layout's frequencies, speeds that miss no peak, and each limit's curve on them."""
        assert self._task.speeds is not None
        step, most = (self.sharpness / 1.5, 256) if self._fine else (self.sharpness, 128)
        speeds = speeds_over(*self._task.speeds, step, most // (1 + self.is_costly))
        hz, curves = next(self._run(layout[None], speeds))
        return hz, speeds, {key: self.scales[key] * curve for key, curve in curves.items()}

    def modal(self, layouts: Floats, solved: Solved | None = None) -> Modal:
        """The modes that run."""
        model = self._whole
        assert model is not None
        count = (self._count + 3) * (2 + model.sways) * (1 + self._fine)
        stressed = any(RUNNING[key].is_of_stress for key in self.limits)
        count = min(count, MOST_STEPPED_MODES - LOADS)
        return model.modal(solved or model.solve(layouts), count, stressed=stressed)

    def curves(
        self, modal: Modal, speeds: Floats, limits: dict[str, float] | None = None
    ) -> dict[str, Floats]:
        """(layouts, speeds) the utilisation of each limit, as the model reads it; by default of its
        own limits."""
        return {
            key: field.max(axis=-1) if RUNNING[key].is_of_stress else np.ptp(field, axis=-1)
            for key, field in self._fields(modal, speeds, limits or self.limits).items()
        }

    @cached_property
    def sharpness(self) -> float:
        """The least damping ratio among the low modes: a resonance's half-width in speed."""
        assert self._whole is not None
        eigenvalues, lags = self._whole.damped(self._as_it_stands)
        return float(np.clip((lags * np.sqrt(eigenvalues))[0, :4].min() / 2, 1e-4, 0.1))

    @cached_property
    def _as_it_stands(self) -> Solved:
        assert self._whole is not None
        return self._whole.solve(np.empty((1, 0)))

    @property
    def is_costly(self) -> bool:
        """Whether the whole pick is followed at each speed, and not beat-up alone."""
        return any(self.context.touches or RUNNING[key].is_of_stress for key in self.limits)

    @cached_property
    def _speeds(self) -> Floats:
        """Those that are judged, in picks per minute."""
        assert self._task.speeds is not None
        return self._between(*self._task.speeds)

    def _between(self, lowest: float, highest: float, more: int = 1) -> Floats:
        most = _MOST_SPEEDS[self.is_costly] * (4 if self._fine else more)
        return speeds_over(lowest, highest, self.sharpness / (3 if self._fine else 2), most)

    def _with(self, change: Callable[[LayoutModel], LayoutModel]) -> "SurrogateEvaluator":
        other, whole = copy(self), self._whole and change(self._whole)
        other._whole, other._known = whole, {}
        other._of_family = {
            family: (model is self._whole and whole) or change(model)
            for family, model in self._of_family.items()
        }
        return other

    def _fields(
        self,
        modal: Modal,
        speeds: Floats,
        limits: dict[str, float],
        close: dict[str, Integers] | None = None,
    ) -> dict[str, Floats]:
        """(layouts, speeds, places) what each limit is judged by, over the limit."""
        assert self._whole is not None
        names = {key: _READINGS[RUNNING[key].guide or RUNNING[key].measure] for key in limits}
        spans = self._count + 2
        resolution = (
            Resolution(8 * spans, 0.5, 400) if self._fine else Resolution(5 * spans, 0.7, 64)
        )
        if self.context.is_freed and self._whole.supports:  # Many places are then stressed alike.
            resolution = resolution._replace(share=0.5, gauges=400)
        run = self._whole, modal, self.context.pick, speeds, resolution
        read, fields = readings(*run, names.values(), close=close), {}
        for key, limit in limits.items():
            allowed = np.array(RUNNING[key].severity(limit))
            if (name := names[key]) == "fatigue":
                allowed = np.c_[[ANY_WELD.range_for(60 * speed * limit) for speed in speeds]]
            if RUNNING[key].is_of_stress and self._real_speeds:
                allowed = allowed * np.c_[speeds / speeds.clip(*self._real_speeds)] ** 2
            fields[key] = getattr(read, name) / allowed
        return fields

    def _screened(self, hz: Floats, modal: Modal | None, speeds: Floats) -> Evaluation:
        """From the stiffest layouts on. One whose first frequency alone puts it behind `LEADERS`
        others is not run, unless they might miss a margin from the harmonics."""
        assert modal is not None
        brief, used = self._task.brief, np.zeros((len(hz), len(self.limits)))
        soft = (not brief.harmonics) * (brief.min_frequency or 0.0) / hz.min(axis=1)
        order, leading = np.argsort(soft), np.full(LEADERS, np.inf)
        for some in np.array_split(order, len(hz) // LEADERS * soft.any() or 1):
            if soft[some[0]] > _BEHIND * leading[-1]:
                break
            curves = self.curves(Modal(*(each[some] for each in modal)), speeds)
            used[some] = np.transpose([self.scales[k] * c.max(axis=1) for k, c in curves.items()])
            leading = np.sort([*leading, *np.maximum(soft, used.max(axis=1))[some]])[:LEADERS]
        return Evaluation(hz, used)

    def _of(self, layouts: Floats) -> list[_Row]:
        """At all the speeds. They are kept."""
        new = {row.tobytes(): row for row in layouts if row.tobytes() not in self._known}
        self._known |= zip(new, self._run(np.array(list(new.values()))), strict=True)
        return [self._known[row.tobytes()] for row in layouts]

    def _run(self, layouts: Floats, speeds: Floats | None = None) -> Iterator[_Row]:
        for spectra, modal in self._batches(layouts):
            curves = self.curves(modal, self._speeds if speeds is None else speeds) if modal else {}
            for index, hz in enumerate(spectra):
                yield hz, {key: curve[index] for key, curve in curves.items()}

    def _batches(self, layouts: Floats) -> Iterator[tuple[Floats, Modal | None]]:
        size = max(_BATCH_ENTRIES // (12 * self._count + 30) ** 2, 1)
        for start in range(0, len(layouts), size):
            spectrum, modal = self._solve(layouts[start : start + size])
            yield np.hstack(list(spectrum.values())), modal

    def _solve(self, layouts: Floats) -> tuple[_Spectrum, Modal | None]:
        checkpoint()
        fell, spectrum = self.context.sley.fell, {}
        free = self._whole.solve(layouts) if self._whole else None
        for setting in self._settings:
            model = self._of_family.get(setting.family, self._whole)
            assert model is not None
            bed = fell.foundation if fell and setting.phase == "beat-up" else 0.0
            known = free if model is self._whole and not bed else None
            hz = model.hz(known or model.solve(layouts, bed), self._task.brief.lengthwise)
            ratios = self._ratios.get(setting, hz[0, :0])[: hz.shape[1]]
            hz[:, : len(ratios)] *= ratios
            spectrum[setting] = np.maximum(hz, 1e-30)
        return spectrum, self.modal(layouts, free) if free and self.limits else None


def quickest(spectra: Spectra, context: SurrogateContext) -> Evaluator:
    """Of the frequencies of a sley's blades in any layout."""
    if spectra.is_compiled:
        return ExactEvaluator(spectra)
    return SurrogateEvaluator(context, spectra.sley.blades, running=False)


def speeds_over(lowest: float, highest: float, step: float, most: int) -> Floats:
    """Both ends, and up to `most` in all at equal ratios of about 1 + `step`."""
    return np.geomspace(
        lowest, highest, min(math.ceil(math.log(highest / lowest) / step) + 1, most)
    )


def _stacked(spectra: list[Floats]) -> Floats:
    """As far as all of them reach."""
    return np.vstack([hz[:, : min(each.shape[1] for each in spectra)] for hz in spectra])


def _resampled(field: Floats, places: int) -> Floats:
    return field[..., np.linspace(0, field.shape[-1] - 1, places).round().astype(int)]


def _crests(curve: Floats) -> list[int]:
    """A few indices: of the highest peaks, and of the points beside them, since they move."""
    tops = [top for top in peaks_of(curve)[: _FEW_SPEEDS // 2] if curve[top] > 0.6 * curve.max()]
    beside = {near for top in tops for near in (top - 1, top + 1) if 0 <= near < len(curve)}
    return [*tops, *sorted(beside, key=lambda index: -curve[index])][:_FEW_SPEEDS]


def _terms(key: str, field: Floats) -> Floats:
    """(layouts, n) smooth terms, the greatest of which is a limit's reading over the speeds of its
    (layouts, speeds, places) field, as long as the layouts are close to the first."""
    spread = not RUNNING[key].is_of_stress
    speed, high = np.nonzero(is_peak(field[0]) if spread else np.ones_like(field[0]))
    terms = field[:, speed, high]
    if spread:
        crest, low = np.nonzero(is_peak(-field[0])[speed])
        terms = terms[:, crest] - field[:, speed[crest], low]
    order = np.argsort(-terms[0], kind="stable")
    if not spread:  # The worst speed of each place comes before any other speed.
        is_worst = field[0].argmax(axis=0)[high[order]] == speed[order]
        order = np.concatenate(
            [order[: _MOST_TERMS // 2], order[_MOST_TERMS // 2 :][is_worst[_MOST_TERMS // 2 :]]]
        )
    order = order[: _MOST_TERMS * (1 if spread else 3)]
    return np.asarray(terms[:, order[terms[0, order] >= _IN_PLAY * terms[0, order[0]]]])
