"""Quick figures of a running sley, for a search among blade layouts. They come with no doubts."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from batten._response import harmonic
from batten._response.gauges import Gauges
from batten._response.reduced.refining import Refining
from batten._response.setting import Setting
from batten._response.steady import DEFAULT_TOLERANCE
from batten._response.summed import Summed
from batten.model.arrays import Floats
from batten.model.sley import Sley


class Curves(NamedTuple):
    """Each has a value for each speed, as a `Response` has it, or 0 if it does not apply.

    Attributes:
        repeats: whether the motion repeats every pick.
    """

    beat_up_deviation: Floats
    peak_deviation: Floats
    force_spread: Floats
    advance_spread: Floats
    peak_stress: Floats
    alternating_stress: Floats
    repeats: np.ndarray


class Meter:
    """One sley, of any kind, reduced once. Each speed is then one run, with no check of
    convergence, so confirm a chosen layout by `response`."""

    def __init__(self, sley: Sley) -> None:
        self.setting = Setting(sley, "exact", "free", DEFAULT_TOLERANCE)
        self.solver = Refining(self.setting)

    def __call__(self, speeds: Iterable[float], *, stress: bool = False) -> Curves:
        """The figures at those picks per minute. Stresses take about as long again."""
        rows = []
        for speed in speeds:
            outcome = self.solver.rough(float(speed))
            contact, stresses = outcome.contact, outcome.stresses if stress else ()
            rows.append(
                (
                    *(outcome.beat_up_deviation, outcome.peak_deviation),
                    *((contact.force_spread, contact.advance_spread) if contact else (0.0, 0.0)),
                    max((each.peak for each in stresses), default=0.0),
                    max((each.alternating for each in stresses), default=0.0),
                    outcome.period == 1,
                )
            )
        return Curves(*map(np.array, zip(*rows, strict=True)))


class DeviationMeter:
    """The deviation at beat-up at the drive's own speed, for one layout after another.

    A plane sley's harmonics are prepared once, as many as the given sley needs.
    """

    def __init__(self, sley: Sley) -> None:
        setting = Setting(sley, "exact", "free", DEFAULT_TOLERANCE)
        self._cycle, self._speed, self._loads = setting.cycle, setting.drive.picks_per_minute, None
        if not (sley.spatial or setting.cloth):
            orders = np.arange(len(Summed(setting).converge(self._speed)[0].deviation))
            self._loads = self._cycle.loads(orders, self._speed)

    def __call__(self, sley: Sley) -> float:
        """`Response.beat_up_deviation` of the same sley on other blades, m."""
        if self._loads is None:
            return float(Meter(sley)([self._speed]).beat_up_deviation[0])
        free = harmonic.in_phase(sley, "free")
        for family in sley.families:
            harmonic.require_held(free, family)
        deviation = Gauges(free, "exact").read(self._loads).deviation
        return float(np.ptp(self._cycle.at_beat_up(deviation)))
