"""Quick figures of a running sley, for a search among blade layouts. They come with no doubts."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from batten._response.reduced.refining import Refining
from batten._response.setting import Setting
from batten._response.steady import DEFAULT_TOLERANCE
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
