"""One layout over the loom's speeds: the search's model says where to look, and the sley's own
response what is there."""

import math
from typing import NamedTuple, get_args

import numpy as np

from batten._response.modal.outcome import Detail
from batten._response.modal.response import NO_CONTACT, ModalResponse
from batten._response.operating import OperatingCase
from batten._response.steady import DEFAULT_TOLERANCE, SteadyState
from batten.analytic.peaks import is_peak, peaks_of
from batten.layouts._objective.surrogate import SurrogateEvaluator, speeds_over
from batten.model.arrays import Floats
from batten.model.requirements import RUNNING
from batten.model.sley import Sley
from batten.results.layout import TOP_SPEED_REACH
from batten.results.requirement import SLIGHT
from batten.results.response import Response

_CLOSE = 4e-3
"""A share that the quick figures cannot be relied on to resolve."""
_UNDECIDED, _LOOSE = (0.75, 1.04), 3.0
_NEAR = 0.05
"""A frame is converged in full only if a figure is within this share of its limit. That mostly
takes twice the modes, and otherwise a sweep's tolerance will do."""
_BROAD = 0.01
"""The damping ratio above which the two models put a peak at the same speed."""
_GUIDED = 1.0
"""How far a measure may be above what its guide foretells."""
_MOST_PEAKS, _MOST_STEPS = 8, 6
_WATCHED = {"bow": 1e-4, "max_skew": 1e-4}
"""Measures that are found though the brief sets no limit, each with a usual size."""
_LARGE_BOW = 5e-4
"""Of the beam's length. With more, the rest of the pick may be beyond a linear model."""
_VOIDS = {"no-contact": NO_CONTACT, "beyond-linear": "the motion is too large for a linear model"}


def _detail_for(key: str) -> Detail:
    criterion = RUNNING[key]
    return (
        "life" if criterion.needs == "joints" else "stress" if criterion.is_of_stress else "motion"
    )


def _stress_first(key: str) -> int:
    """A run with more detail gives all else too."""
    return -get_args(Detail).index(_detail_for(key))


class Worst(NamedTuple):
    """A measure's worst value, and the response that has it.

    Attributes:
        utilisation: the share of its limit that it uses.
        scale: that, over the greatest that the search's model reads.
    """

    value: float
    response: Response
    utilisation: float
    scale: float


class SpeedScan:
    """A sley is reduced once, and is then quick to run at any speed. Its figures are compared as
    utilisations: shares of what their limits allow.

    Args:
        fine: the search's model of the sley's blades.
        layout: the positions that make them the sley's.
        watch: whether to follow the pick and the contact too, whatever the limits, and to have
            every warning.
    """

    def __init__(
        self, sley: Sley, fine: SurrogateEvaluator, layout: Floats, *, watch: bool = False
    ) -> None:
        assert fine.context.task.speeds is not None
        self._solver = ModalResponse(OperatingCase(sley, "exact", "free", DEFAULT_TOLERANCE))
        self._solver.explores = watch
        self._sley, self._limits = sley, fine.limits
        watched = _WATCHED | ({"max_unevenness": 1.0} if fine.context.touches else {})
        self._scanned = watched | fine.limits if watch else fine.limits
        self._voids: dict[float, str] = {}
        self._fine, self._modal = fine, fine.modal(layout[None])
        self._range, self._step = fine.context.task.speeds, fine.sharpness / 4
        self._most = 300 if fine.is_costly else 3000
        self._quick: dict[float, dict[str, float]] = {}
        self._speeds = speeds_over(*self._range, self._step, self._most)
        self._curves = self._foretell(self._speeds)
        self._is_sharp = fine.sharpness < _BROAD or len(self._speeds) == self._most

    def glance(self) -> float:
        """The greatest quick utilisation at the speeds where the search's model is worst."""
        keys = sorted(self._limits, key=_stress_first)
        return max(self._value(key, self._speeds[self._curves[key].argmax()]) for key in keys)

    def worst(self, loose_above: float = math.inf, least: Detail = "stress") -> dict[str, Worst]:
        """For each of the brief's limits.

        Args:
            loose_above: with a greater utilisation, the sley is not one to be built. Unless it is
                near its limits, it is then run only where the search's model is worst, and
                converged only as far as a sweep.
            least: the detail that its responses have, even if their limits do not need it.
        """
        followed = {
            key: curve
            for key, curve in self._curves.items()
            if key in self._limits or (key in _WATCHED and curve.max() > SLIGHT)
        }
        used = self.glance()
        for key, curve in followed.items():
            self._value(key, self._speeds[curve.argmax()])
        loose = used > loose_above and not _UNDECIDED[0] < used < _UNDECIDED[1]
        for key, curve in followed.items():
            misled = RUNNING[key].guide or self._is_sharp
            if curve.max() > SLIGHT and (misled or not loose):
                self._visit_peaks(key, curve)
        for index in self._suspects(self._curves):
            self._holds(self._speeds[index])
        if loose or (self._sley.spatial and not self._is_near_a_limit()):
            self._solver.allowed *= _LOOSE
        found, responses = {}, dict[float, Response]()
        for key in sorted(self._limits, key=_stress_first):
            if (speed := self.watched(key)[1]) not in responses:
                detail = max(least, _detail_for(key), key=get_args(Detail).index)
                self._solver.leeway = 1.0 if RUNNING[key].is_of_stress else _LOOSE
                responses[speed] = self._solver.at(speed, detail)
            curve, response = self._curves[key], responses[speed]
            if abs(self._utilisation(key, response) - 1) < _CLOSE and not self._sley.spatial:
                response = SteadyState(self._sley, "exact", "free", DEFAULT_TOLERANCE).at(speed)
            value, used = RUNNING[key].of(response) or 0.0, self._utilisation(key, response)
            scaled = RUNNING[key].guide or curve.max() > SLIGHT
            found[key] = Worst(value, response, used, used / curve.max() if scaled else 1.0)
            self._note(response)
        return {key: found[key] for key in self._limits}

    def watched(self, key: str) -> tuple[float, float]:
        """After `worst`: the greatest quick figure of a measure with an upper limit, and the speed
        at which a measure is worst."""
        known = sorted(speed for speed, figures in self._quick.items() if key in figures)
        speed = max(known, key=lambda speed: self._quick[speed][key])
        return self._quick[speed][key] * self._scanned[key], speed

    @property
    def void(self) -> str:
        """After `worst`: why the figures show nothing at some speed, if that is so."""
        speed = min(self._voids, default=0.0)
        return f"at {speed:.4g} picks/min {self._voids[speed]}" if speed else ""

    def top_speed(self, worst: dict[str, Worst], ceiling: float) -> float | None:
        """Up to which every limit holds, from the lowest speed; None if not even there."""
        (lowest, highest), speeds, curves = self._range, self._speeds, self._curves
        failing = [w.response.picks_per_minute for w in worst.values() if w.utilisation > 1]
        failing += self._voids
        if failing:
            failing += [speed for speed in self._quick if not self._holds(speed)]
        elif (ceiling := min(ceiling, TOP_SPEED_REACH * highest)) > highest:
            speeds = speeds_over(highest, ceiling, self._step, self._most // 2)
            curves = self._foretell(speeds)
        else:
            return ceiling
        shares = np.max([curves[key] * each.scale for key, each in worst.items()], axis=0)
        allowed = int(np.searchsorted(speeds, min([ceiling * (1 + 1e-12), *failing])))
        allowed = min(allowed, int(np.append(shares > 1, True).argmax()))
        risky = [peak for peak in peaks_of(shares[:allowed]) if shares[peak] > 0.9][:_MOST_PEAKS]
        risky += [index for index in self._suspects(curves) if index < allowed]
        allowed = min((peak for peak in risky if not self._holds(speeds[peak])), default=allowed)
        stride = 1
        while allowed > 0 and not self._holds(speeds[allowed - 1]):
            allowed, stride = allowed - stride, 2 * stride
        if allowed > 0:
            return float(speeds[allowed - 1])
        if not failing:
            return highest
        return lowest if self._holds(lowest) and lowest < min(failing) else None

    def _is_near_a_limit(self) -> bool:
        used = (self._quick[self.watched(key)[1]][key] for key in self._limits)
        return any(abs(each - 1) < _NEAR for each in used)

    def _suspects(self, curves: dict[str, Floats]) -> list[int]:
        """The first few peaks at which the reed may miss the cloth, or move too far."""
        found = set[int]()
        for key, least in (("max_unevenness", 1.0), ("bow", _LARGE_BOW * self._sley.length)):
            if key in curves:
                large = curves[key] * self._scanned[key] >= least
                found.update(np.flatnonzero(is_peak(curves[key]) & large)[:_MOST_PEAKS].tolist())
        return sorted(found)

    def _foretell(self, speeds: Floats) -> dict[str, Floats]:
        curves = self._fine.curves(self._modal, speeds, self._scanned)
        return {key: np.maximum(curve[0], 1e-200) for key, curve in curves.items()}

    def _utilisation(self, key: str, response: Response) -> float:
        return RUNNING[key].utilisation(response, self._scanned[key])

    def _holds(self, speed: float) -> bool:
        keys = sorted(self._limits, key=_stress_first)
        within = all(self._value(key, speed) < 1 - _CLOSE for key in keys)
        return within and speed not in self._voids

    def _note(self, response: Response) -> None:
        for doubt in response.doubts:
            if doubt.code in _VOIDS:
                self._voids.setdefault(response.picks_per_minute, _VOIDS[doubt.code])

    def _value(self, key: str, speed: float) -> float:
        """A utilisation, from one unchecked run."""
        if key not in self._quick.get(speed := float(speed), ()):
            response = self._solver.rough(speed, _detail_for(key))
            self._quick[speed] = {
                each: self._utilisation(each, response)
                for each in self._scanned
                if _stress_first(each) >= _stress_first(key)
            }
            self._note(response)
        return self._quick[speed][key]

    def _visit_peaks(self, key: str, curve: Floats) -> None:
        """From the highest, until the models' disagreement could not make the next the worst."""
        criterion, best, ratios = RUNNING[key], 0.0, list[float]()
        if criterion.guide:  # The model reads another measure, so only its shape is of use.
            curve = curve * self._value(key, self._speeds[curve.argmax()]) / curve.max()
        for index in peaks_of(curve)[:_MOST_PEAKS]:
            if ratios:
                doubt = _CLOSE + 2 * np.ptp(ratios) + abs(ratios[0] - 1)
                doubt += _GUIDED * bool(criterion.guide)
                if curve[index] * max(ratios) * (1 + doubt) < best:
                    return
            speed = float(self._speeds[index])
            value = self._value(key, speed)
            steep = np.ptp(curve[max(index - 4, 0) : index + 5]) > _CLOSE * curve[index]
            if steep and (self._is_sharp or value > (1 - 4 * _CLOSE) * best):
                value = self._climb(key, speed)
            best = max(best, value)
            ratios.append(value / max(float(curve[index]), 1e-300))

    def _climb(self, key: str, start: float) -> float:
        """Uphill from a speed, and at last to the top of a parabola."""

        def at(steps: float) -> float:
            return self._value(key, np.clip(start * math.exp(self._step * steps), *self._range))

        here = 0
        for _ in range(_MOST_STEPS):
            left, middle, right = at(here - 1), at(here), at(here + 1)
            if middle >= max(left, right):
                bend = 2 * middle - left - right
                if middle in (left, right) or (right - left) ** 2 < 8e-3 * bend * middle:
                    return middle
                return max(middle, at(here + (right - left) / (2 * bend)))
            here += 1 if right > left else -1
        return at(here)
