"""The periodic steady state of a running sley, as a sum of harmonics."""

import math
import warnings
from collections.abc import Iterable

import numpy as np

from batten._modal.arguments import phase_of, sley_of
from batten._modal.damping import ratio_note
from batten._modal.solve import exact_modes
from batten._modal.validity import warn_if_stretched
from batten._response import harmonic
from batten._response.drive.cycle import Cycle
from batten._response.drive.series import synthesise
from batten._response.drive.spread import range_doubts, range_of
from batten._response.gauges import Gauges, Readings
from batten._response.needs import drive_of, require_damping
from batten._response.reed import reed_doubts, reed_notes
from batten.errors import BattenWarning, InputError, SolverError
from batten.model import checks
from batten.model.arrays import Floats, Numbers, frozen
from batten.model.cam import Cam
from batten.model.drive import MOST_HARMONICS
from batten.model.sley import Phase, Sley
from batten.results.modes import METHODS, Method
from batten.results.response import Response

DEFAULT_TOLERANCE = 1e-3
_LEAST_STEPS = 720
_MOST_SAMPLES = 8_000_000
"""Of shaft angles × places, taken for the sake of a peak. This bounds the memory."""
_FINEST_PEAK, _PEAK_WARNING = 1e-4, 1e-2
"""The closest that steps are made to come to a peak, and the shortfall that is worth a warning."""


def response(
    case: Sley,
    picks_per_minute: float | None = None,
    method: Method = "exact",
    phase: Phase = "free",
    *,
    tolerance: float = DEFAULT_TOLERANCE,
) -> Response:
    """The steady vibration of a sley with a `Drive` and `Damping`, relative to its blades' feet.

    Args:
        picks_per_minute: by default the drive's.
        method: "exact" or "fem".
        phase: "free" leaves the fell's stiffness and damping out, the beat-up force standing for
            the cloth; "beat-up" keeps them in through the whole cycle.
        tolerance: harmonics are added until their upper half changes no result by more than
            this share of its peak.
    """
    running = Running(case, checks.choice("method", method, METHODS), phase_of(phase), tolerance)
    if picks_per_minute is None:
        picks_per_minute = running.drive.picks_per_minute
    result = running.at(checks.positive("picks_per_minute", picks_per_minute))
    warn_of(result.doubts)
    return result


def warn_of(doubts: Iterable[str]) -> None:
    """Give each doubt as a warning, at the line that called a public function."""
    for doubt in doubts:
        warnings.warn(doubt, BattenWarning, stacklevel=3)


class Running:
    """A sley that is checked and ready to be run at any speed.

    Attributes:
        doubts: those that hold at every speed. It is for the caller to warn of them.
    """

    def __init__(self, case: Sley, method: Method, phase: Phase, tolerance: float) -> None:
        self.case, self.method, self.phase = sley_of(case), method, phase
        self.drive = drive_of(case)
        if not 1e-9 <= checks.positive("tolerance", tolerance) <= 0.1:
            raise InputError(f"{tolerance:g} is out of range; give 1e-9 to 0.1", ("tolerance",))
        self._tolerance = tolerance
        self.gauges = Gauges(harmonic.in_phase(case, phase), method)
        for family in case.families:
            harmonic.require_held(self.gauges.sley, family)
        lowest = {f: exact_modes(case, 1, f, phase).hz for f in case.families}
        self._first_hz = min((hz[0] for hz in lowest.values() if len(hz)), default=0.0)
        require_damping(case, self._first_hz)
        for family in case.families:
            warn_if_stretched(case, family, self._first_hz)
        self.cycle = Cycle(self.drive, float(np.ptp(case.fell_extent)))
        self.doubts = (*self.cycle.doubts, *reed_doubts(case))
        self._notes = (*self.cycle.notes, *reed_notes(case), *filter(None, [ratio_note(case)]))

    def at(self, picks_per_minute: float) -> Response:
        """The response at one speed."""
        series, history, change = self.converge(picks_per_minute)
        history = self._with_its_peaks(series, history)
        profile = self.cycle.at_beat_up(series.deviation)
        bounds = self._range(profile, len(series.deviation), picks_per_minute)
        limit = self.case.design.max_deviation if self.case.design else None
        return Response(
            case=self.case,
            method=self.method,
            phase=self.phase,
            picks_per_minute=picks_per_minute,
            beat_up_angle=self.cycle.beat_up_angle,
            harmonics=len(series.deviation) - 1,
            truncation=change,
            x=frozen(self.gauges.reed_x),
            beat_up_profile=frozen(profile),
            displacement=frozen(history.displacement),
            deviation=frozen(history.deviation),
            blade_force=frozen(history.blade_force),
            blade_torque=frozen(history.blade_torque),
            **self._peak("moment", history.moment),
            **self._peak("torque", history.torque),
            notes=self._notes,
            beat_up_deviation_range=bounds,
            doubts=(*self.doubts, *range_doubts(float(np.ptp(profile)), bounds, limit)),
        )

    def converge(self, picks_per_minute: float) -> tuple[Readings, Readings, float]:
        """The harmonics from 0 up, their sums over a cycle, and the last doubling's change."""
        past_resonance = min(2 * 60 * self._first_hz / picks_per_minute, MOST_HARMONICS / 8)
        count = math.ceil(max(self.cycle.least_harmonics, past_resonance))
        series = self.gauges.read(self.cycle.loads(np.arange(count + 1), picks_per_minute))
        while True:
            history = _history(series, _whole_steps(4 * count))
            change = self._change(series, history)
            if count >= MOST_HARMONICS and isinstance(self.drive.motion, Cam):
                change = min(change, self._change_of_peaks(series, history))
            if change <= self._tolerance:
                return series, history, change
            if count >= MOST_HARMONICS:
                raise SolverError(
                    f"after {count} harmonics the response still changes by {change:.1e}; smooth "
                    "the motion, lengthen beat_up_duration, or accept a larger tolerance"
                )
            orders = np.arange(count + 1, min(2 * count, MOST_HARMONICS) + 1)
            more = self.gauges.read(self.cycle.loads(orders, picks_per_minute))
            series, count = Readings(*map(np.vstack, zip(series, more, strict=True))), orders[-1]

    def _range(self, profile: Floats, count: int, speed: float) -> tuple[float, float] | None:
        """The sley is linear, so one more solution of each harmonic serves every other law."""
        if self.cycle.alternatives is None:
            return None
        changes = (self.cycle.alternatives - self.cycle.travel)[:, :count]
        orders = np.arange(changes.shape[1])
        unit = self.gauges.read(self.cycle.unit_travel(orders, speed)).deviation
        profiles = (
            profile + ((changes * np.exp(1j * orders * self.cycle.beat_up_angle)) @ unit).real
        )
        return range_of(float(np.ptp(profile)), np.ptp(profiles, axis=1))

    def _change(self, series: Readings, history: Readings) -> float:
        """The most that the upper half of the harmonics can add to a reading, over its peak."""
        orders = np.arange(len(series.deviation))
        return self._weighted(series, history, orders >= (len(orders) + 1) // 2)

    def _change_of_peaks(self, series: Readings, history: Readings) -> float:
        """The same, but of the loads only their peaks are asked to settle.

        A rigid blade feels a step in a cam's acceleration at once, and no sum follows it there.
        """
        half, changes = (len(series.deviation) + 1) // 2, []
        for reading, whole in zip(series[2:], history[2:], strict=True):
            peaks = np.abs(whole).max(axis=0)
            fewer = np.abs(synthesise(reading[:half], len(whole))).max(axis=0)
            changes.append(np.abs(peaks - fewer).max(initial=0) / peaks.max(initial=1e-300))
        motions = Readings(*series[:2], *(0 * reading for reading in series[2:]))
        return float(max(self._change(motions, history), *changes))

    def _with_its_peaks(self, series: Readings, history: Readings) -> Readings:
        """The history at steps so fine that no peak hides between them.

        With steps of h, the nearest is below a peak by at most h²/8 times the curvature.
        """
        curvature = self._weighted(series, history, np.arange(len(series.deviation)) ** 2)
        needed = math.tau * math.sqrt(curvature / (8 * max(self._tolerance, _FINEST_PEAK)))
        steps = _whole_steps(min(needed, _MOST_SAMPLES / len(self.gauges.beam_x)))
        steps = max(steps, len(history.deviation))
        if (error := curvature * (math.tau / steps) ** 2 / 8) > max(self._tolerance, _PEAK_WARNING):
            warnings.warn(
                f"harmonics of a very high order dominate, so peaks may be low by {error:.1%}",
                BattenWarning,
                stacklevel=4,
            )
        return _history(series, steps) if steps > len(history.deviation) else history

    def _weighted(self, series: Readings, history: Readings, weights: Numbers) -> float:
        """The greatest weighted sum of the sizes of a reading's harmonics, over its peak."""
        peaks = [float(np.abs(reading).max(initial=0.0)) for reading in history]
        # A reading that is zero but for rounding is measured against its kin.
        motion, *_, force, torque = peaks
        lever = max(max(force, self.cycle.beat_up_force) * self.case.length, torque)
        kin = 0.0, motion, lever, lever, lever / self.case.length, lever
        shares = [
            (weights @ np.abs(reading)).max() / max(peak, 1e-6 * other)
            for reading, peak, other in zip(series, peaks, kin, strict=True)
            if peak > 0
        ]
        return float(max(shares, default=0.0))

    def _peak(self, name: str, history: Numbers) -> dict[str, float]:
        sizes = np.abs(history).max(axis=0)
        place = self.gauges.beam_x[np.argmax(sizes >= sizes.max() * (1 - 1e-9))]
        return {f"peak_{name}": float(sizes.max()), f"peak_{name}_position": float(place)}


def _whole_steps(least: float) -> int:
    return _LEAST_STEPS * max(math.ceil(least / _LEAST_STEPS), 1)


def _history(series: Readings, steps: int) -> Readings:
    return Readings(*(synthesise(reading, steps) for reading in series))
