"""One layout over the loom's speeds: the search's model says where to look, and the sley's own
response what is there."""

import math
from functools import cache
from typing import NamedTuple

import numpy as np

from batten._response.meter import Meter
from batten._response.steady import DEFAULT_TOLERANCE, Running
from batten.layouts._curves import speeds_over, summits
from batten.layouts._judge import Judge
from batten.layouts._measures import MEASURES
from batten.model.arrays import Floats
from batten.model.sley import Sley
from batten.results.layout import TOP_SPEED_REACH
from batten.results.response import Response

_CLOSE = 4e-3
"""A share that the quick figures cannot be relied on to resolve."""
_BROAD = 0.01
"""The damping ratio above which the two models put a peak at the same speed."""
_MOST_PEAKS, _MOST_STEPS = 8, 6


class Worst(NamedTuple):
    """A measure's greatest value, the response that has it, and what the search's model gave."""

    value: float
    response: Response
    foretold: float


class Scan:
    """A sley is reduced once, and is then quick to run at any speed.

    Args:
        judge: a fine one, of the sley's blades.
        layout: the positions that make them the sley's.
    """

    def __init__(self, sley: Sley, judge: Judge, layout: Floats) -> None:
        assert judge.rig.task.speeds is not None
        self._sley, self._meter, self._limits = sley, Meter(sley), judge.limits
        self._judge, self._modal = judge, judge.modal(layout[None])
        self._range, self._step = judge.rig.task.speeds, judge.sharpness / 4
        self._most = 300 if judge.is_costly else 3000
        self._quick: dict[float, dict[str, float]] = {}
        self._speeds = speeds_over(*self._range, self._step, self._most)
        self._curves = self._foretell(self._speeds)

    def worst(self) -> dict[str, Worst]:
        """For each of the brief's limits."""
        for key, curve in self._curves.items():
            self._visit_peaks(key, curve)
        found, respond = {}, cache(self._meter.solver.at)
        for key, curve in self._curves.items():
            speed = max(sorted(self._quick), key=lambda speed: self._quick[speed][key])
            response, read = respond(speed), MEASURES[key].of_response
            if abs(read(response) / self._limits[key] - 1) < _CLOSE and not self._sley.spatial:
                response = Running(self._sley, "exact", "free", DEFAULT_TOLERANCE).at(speed)
            found[key] = Worst(read(response), response, float(curve.max()))
        return found

    def top_speed(self, worst: dict[str, Worst], ceiling: float) -> float | None:
        """Up to which every limit holds, from the lowest speed; None if not even there."""
        (lowest, highest), limits = self._range, self._limits
        speeds, curves = self._speeds, self._curves
        failing = [w.response.picks_per_minute for k, w in worst.items() if w.value > limits[k]]
        if failing:
            failing += [speed for speed in self._quick if not self._holds(speed)]
        elif (ceiling := min(ceiling, TOP_SPEED_REACH * highest)) > highest:
            speeds = speeds_over(highest, ceiling, self._step, self._most // 2)
            curves = self._foretell(speeds)
        else:
            return ceiling
        ratios = [
            curves[k] * w.value / max(w.foretold, 1e-300) / limits[k] for k, w in worst.items()
        ]
        shares = np.max(ratios, axis=0)
        allowed = int(np.searchsorted(speeds, min([ceiling * (1 + 1e-12), *failing])))
        allowed = min(allowed, int(np.append(shares > 1, True).argmax()))
        risky = [peak for peak in summits(shares[:allowed]) if shares[peak] > 0.9][:_MOST_PEAKS]
        allowed = min((peak for peak in risky if not self._holds(speeds[peak])), default=allowed)
        stride = 1
        while allowed > 0 and not self._holds(speeds[allowed - 1]):
            allowed, stride = allowed - stride, 2 * stride
        if allowed > 0:
            return float(speeds[allowed - 1])
        return (
            highest
            if not failing
            else lowest
            if self._holds(lowest) and lowest < min(failing)
            else None
        )

    def _foretell(self, speeds: Floats) -> dict[str, Floats]:
        return {key: curve[0] for key, curve in self._judge.curves(self._modal, speeds).items()}

    def _holds(self, speed: float) -> bool:
        return all(
            self._value(key, speed) < (1 - _CLOSE) * most for key, most in self._limits.items()
        )

    def _value(self, key: str, speed: float) -> float:
        if (speed := float(speed)) not in self._quick:
            curves = self._meter([speed], stress="max_stress" in self._limits)
            self._quick[speed] = {
                k: float(getattr(curves, MEASURES[k].curve)[0]) for k in self._limits
            }
        return self._quick[speed][key]

    def _visit_peaks(self, key: str, curve: Floats) -> None:
        """From the highest, until the models' disagreement could not make the next the worst."""
        ratios: list[float] = []
        best = 0.0
        for index in summits(curve)[:_MOST_PEAKS]:
            if ratios:
                doubt = _CLOSE + 2 * np.ptp(ratios) + abs(ratios[0] - 1)
                if curve[index] * max(ratios) * (1 + doubt) < best:
                    return
            speed = float(self._speeds[index])
            value = self._value(key, speed)
            steep = np.ptp(curve[max(index - 4, 0) : index + 5]) > _CLOSE * curve[index]
            sharp = self._judge.sharpness < _BROAD or len(self._speeds) == self._most
            if steep and (sharp or value > (1 - 4 * _CLOSE) * best):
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
