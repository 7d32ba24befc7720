"""A brief's requirements, judged on the reduced model.

A layout's merit is its least reserve on the limits, as the logarithm of a ratio; or with no limit
that depends on speed, the logarithm of its first frequency. Margins from harmonics and a floor
under the first frequency are conditions, which it gains nothing by exceeding.
"""

import math
from collections.abc import Sequence
from copy import copy
from functools import cached_property

import numpy as np

from batten._modal.settings import Setting
from batten.analytic.layouts.reduced import Modal, Reduced, Solved
from batten.analytic.layouts.running import readings
from batten.analytic.layouts.stepping import LOADS, MOST_MODES
from batten.layouts._curves import crests, speeds_over
from batten.layouts._goal import harmonic_bands, margins
from batten.layouts._measures import MEASURES
from batten.layouts._rig import Rig
from batten.layouts._spectra import counted_hz, deciding
from batten.model.arrays import Floats
from batten.model.attachments import Blade
from batten.model.frame.members import Part
from batten.model.sley import Sley

PENALTY = 20.0
"""The merit that is lost for each unit by which a condition is missed."""
_FAILED = 0.1
"""The score of a layout that misses a condition, as a share of what it would be."""
_CLEAR, _CLEAR_IF_FINE = 2e-3, 2e-4
"""What is kept in hand on each condition, for the model's own error."""
_NEAR = 0.15
"""A margin that is this much more than is needed cannot come into play in one step."""
_BATCH_ENTRIES = 300_000
_TINY = 1e-30

Spectrum = dict[Setting, Floats]


class Judge:
    """Of one set of blades. A layout is a row of positions of the first of them.

    Attributes:
        limits: those of the brief's running limits that count.
        scales: what the model's value of each must be multiplied by.
        floor_hz: the least first frequency that is a condition.
        harmonics: whether the margin from them counts.
    """

    def __init__(
        self, rig: Rig, blades: Sequence[Blade], *, fine: bool = False, running: bool = True
    ) -> None:
        self.rig, self.blades, self.fine, self._brief = rig, blades, fine, rig.task.brief
        self.limits = self._brief.running_limits if running else {}
        self.scales = dict.fromkeys(self.limits, 1.0)
        self.floor_hz, self.harmonics = rig.task.floor_hz, bool(self._brief.harmonics)
        self._settings = rig.task.settings if self.harmonics else deciding(rig.task.settings)
        shops = {rig.of_family[family]: family for family, _ in self._settings}
        if self.limits and not (self.harmonics or self._brief.min_frequency):
            shops = {}  # Only the floor is left, and any mode of the whole sley will serve for it.
        models = {shop: shop.model(blades, fine=fine) for shop in shops}
        self._of_family = {shops[shop]: model for shop, model in models.items()}
        self.model: Reduced | None = None
        if self.limits:
            self.model = models.get(rig.whole) or rig.whole.model(blades, fine=fine)
        self._ratios: Spectrum = {}
        self._known: dict[bytes, tuple[Spectrum, dict[str, Floats]]] = {}

    def score(self, layouts: Floats) -> Floats:
        """(layouts,) positive, and far lower for any that misses a condition."""
        reserve, missed = self._standing(layouts)
        failed = missed > self._clear / 2
        return np.asarray(np.exp(reserve - PENALTY * missed) * np.where(failed, _FAILED, 1.0))

    def merit(self, layout: Floats) -> float:
        """Of one layout, less the penalty for what it misses."""
        reserve, missed = self._standing(layout[None])
        return float(reserve[0] - PENALTY * missed[0])

    def holds(self, layout: Floats) -> bool:
        """Whether one layout meets the conditions."""
        return bool(self._standing(layout[None])[1][0] <= self._clear / 2)

    def first_hz(self, layouts: Floats) -> Floats:
        """(layouts,) their first frequencies."""
        return np.array([min(hz[0] for hz in each.values()) for each, _ in self._of(layouts)])

    def terms(self, layouts: Floats) -> tuple[Floats, Floats]:
        """(layouts, n) smooth reserves and conditions, the least of which are the first layout's,
        and those of any layout close to it."""
        curves = self._of(layouts[:1])[0][1]
        spectrum, modal = self._solve(layouts)
        reserves, conditions = self._of_frequencies(spectrum, frozen=True)
        if modal:
            least = min(self._reserve(key, curve.max()) for key, curve in curves.items())
            near = {k: c for k, c in curves.items() if self._reserve(k, c.max()) < least + 0.5}
            chosen = np.unique([index for curve in near.values() for index in crests(curve)] or 0)
            fields = self.fields(modal, self.speeds[chosen])
            reserves += [self._reserve(key, MEASURES[key].terms(fields[key])) for key in near]
        return np.hstack(reserves), np.hstack(conditions)

    def calibrate(self, layout: Floats, sley: Sley) -> None:
        """Take the model's error out of the frequencies, given the same layout in full."""
        self._ratios, self._known = {}, {}
        top = (
            harmonic_bands(self._brief)[-1, 1] * (1 + self._brief.least_margin)
            if self.harmonics
            else 0
        )
        for setting, hz in self._solve(layout[None])[0].items() if self._of_family else ():
            exact = counted_hz(sley, setting, top, self._brief.lengthwise, len(self.blades))
            count, ratios = min(len(exact), hz.shape[1]), np.ones(hz.shape[1])
            ratios[:count] = exact[:count] / hz[0, :count]
            self._ratios[setting] = ratios
        self._ratios = {s: np.where(abs(r - 1) < 0.05, r, 1.0) for s, r in self._ratios.items()}

    def stiffened(self, part: Part, factor: float) -> "Judge":
        """Of the same sley with that many times the stiffness in one part."""
        judge = copy(self)
        judge.model, judge._known = self.model and self.model.stiffened(part, factor), {}
        judge._of_family = {f: m.stiffened(part, factor) for f, m in self._of_family.items()}
        return judge

    def modal(self, layouts: Floats, solved: Solved | None = None) -> Modal:
        """The modes that run."""
        assert self.model is not None
        count = (len(self.blades) + 3) * (2 + self.model.sways) * (1 + self.fine)
        return self.model.modal(solved or self.model.solve(layouts), min(count, MOST_MODES - LOADS))

    def fields(self, modal: Modal, speeds: Floats) -> dict[str, Floats]:
        """(layouts, speeds, places) what each limit is judged by."""
        assert self.model is not None
        places = (len(self.blades) + 2) * (8 if self.fine else 5)
        read = readings(self.model, modal, self.rig.pick, speeds, places)
        return {key: getattr(read, MEASURES[key].reading) for key in self.limits}

    def curves(self, modal: Modal, speeds: Floats) -> dict[str, Floats]:
        """(layouts, speeds) the value of each, unscaled."""
        return {key: MEASURES[key].size(field) for key, field in self.fields(modal, speeds).items()}

    @cached_property
    def sharpness(self) -> float:
        """The least damping ratio among the low modes: a resonance's half-width in speed."""
        modal = self.modal(np.empty((1, 0)))
        return float(np.clip((modal.lags * np.sqrt(modal.eigenvalues))[0, :4].min() / 2, 1e-4, 0.1))

    @cached_property
    def speeds(self) -> Floats:
        """Those that are judged, in picks per minute."""
        assert self.rig.task.speeds is not None
        most = (32 if self.is_costly else 200) * (4 if self.fine else 1)
        return speeds_over(*self.rig.task.speeds, self.sharpness / (3 if self.fine else 2), most)

    @property
    def is_costly(self) -> bool:
        """Whether the whole pick is followed at each speed, and not beat-up alone."""
        return bool(self.limits) and (self.rig.touches or "max_stress" in self.limits)

    @property
    def _clear(self) -> float:
        return _CLEAR_IF_FINE if self.fine else _CLEAR

    def _standing(self, layouts: Floats) -> tuple[Floats, Floats]:
        """The least reserve of each layout, and the most by which it misses a condition."""
        spectra, curves = zip(*self._of(layouts), strict=True)
        spectrum = {setting: np.array([hz[setting] for hz in spectra]) for setting in spectra[0]}
        reserves, conditions = self._of_frequencies(spectrum, frozen=False)
        reserves += [
            self._reserve(k, np.array([[c[k].max()] for c in curves])) for k in self.limits
        ]
        return np.hstack(reserves).min(axis=1), -np.hstack(conditions).min(axis=1, initial=0.0)

    def _of(self, layouts: Floats) -> list[tuple[Spectrum, dict[str, Floats]]]:
        """Each layout's frequencies and curves, which are kept."""
        new = list(
            {row.tobytes(): row for row in layouts if row.tobytes() not in self._known}.values()
        )
        size = max(_BATCH_ENTRIES // (12 * len(self.blades) + 30) ** 2, 1)
        for start in range(0, len(new), size):
            spectrum, modal = self._solve(batch := np.array(new[start : start + size]))
            curves = self.curves(modal, self.speeds) if modal else {}
            for index, row in enumerate(batch):
                own = {setting: hz[index] for setting, hz in spectrum.items()}
                self._known[row.tobytes()] = own, {key: c[index] for key, c in curves.items()}
        return [self._known[row.tobytes()] for row in layouts]

    def _solve(self, layouts: Floats) -> tuple[Spectrum, Modal | None]:
        fell, spectrum = self.rig.task.case.fell, {}
        free = self.model.solve(layouts) if self.model else None
        for setting in self._settings:
            model = self._of_family.get(setting.family, self.model)
            assert model is not None
            bed = fell.foundation if fell and setting.phase == "beat-up" else 0.0
            solved = free if free and model is self.model and not bed else model.solve(layouts, bed)
            hz = model.hz(solved, self._brief.lengthwise) * self._ratios.get(setting, 1.0)
            spectrum[setting] = np.maximum(hz, _TINY)
        return spectrum, self.modal(layouts, free) if free else None

    def _of_frequencies(
        self, spectrum: Spectrum, *, frozen: bool
    ) -> tuple[list[Floats], list[Floats]]:
        """If `frozen`, each mode is held to the side of each harmonic that it has in the first
        layout."""
        brief = self._brief
        lowest = np.log(np.hstack([hz[:, : len(self.blades) + 3] for hz in spectrum.values()]))
        reserves, conditions = [], [lowest[:, :0]]
        if brief.min_frequency or not self.limits:
            reserves.append(lowest - math.log(brief.min_frequency or 1.0))
        if self.floor_hz:
            conditions.append(lowest - math.log(self.floor_hz) - self._clear)
        if self.harmonics:
            both = margins(np.hstack(list(spectrum.values())), harmonic_bands(brief))
            both -= brief.least_margin + self._clear
            if frozen:
                conditions.append(both[:, (both[0] >= both[0, ..., ::-1]) & (both[0] < _NEAR)])
            else:
                conditions.append(both.max(axis=-1).min(axis=-1))
        return reserves, conditions

    def _reserve(self, key: str, value: Floats) -> Floats:
        return np.asarray(-np.log(np.maximum(value * self.scales[key] / self.limits[key], _TINY)))
