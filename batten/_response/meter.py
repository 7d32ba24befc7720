"""The reed's deviation at beat-up for one blade layout after another."""

import numpy as np

from batten._response import harmonic
from batten._response.gauges import Gauges
from batten._response.steady import DEFAULT_TOLERANCE, Running
from batten.model.sley import Sley


class DeviationMeter:
    """Prepares a sley's drive once; a call then costs no more than the harmonics' solutions.

    It takes as many harmonics as the given sley needs, so confirm a chosen layout by `response`.
    """

    def __init__(self, sley: Sley) -> None:
        running = Running(sley, "exact", "free", DEFAULT_TOLERANCE)
        speed = running.drive.picks_per_minute
        orders = np.arange(len(running.converge(speed)[0].deviation))
        self._cycle, self._loads = running.cycle, running.cycle.loads(orders, speed)

    def __call__(self, sley: Sley) -> float:
        """`Response.beat_up_deviation` of the same sley on other blades, m."""
        free = harmonic.in_phase(sley, "free")
        for family in sley.families:
            harmonic.require_held(free, family)
        deviation = Gauges(free, "exact").read(self._loads).deviation
        return float(np.ptp(self._cycle.at_beat_up(deviation)))
