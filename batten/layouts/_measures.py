"""The limits that depend on the loom's speed, as the reduced model and the full one give them."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from batten.model.arrays import Floats
from batten.results.response import Response

_MOST_TERMS = 80
_IN_PLAY = 0.5
"""A term below this share of the greatest cannot overtake it in one step."""


class Measure(NamedTuple):
    """One of them.

    Attributes:
        name: of the attribute of a `Layout` that holds its worst value.
        reading: of the reduced model's `Readings`.
        spread: whether it is the greatest of that reading less the least, and not the greatest.
        curve: of a `Meter`'s `Curves`.
    """

    name: str
    reading: str
    spread: bool
    curve: str
    of_response: Callable[[Response], float]

    def size(self, field: Floats) -> Floats:
        """Its value from a reading at places along the last axis."""
        return np.asarray(np.ptp(field, axis=-1) if self.spread else field.max(axis=-1))

    def terms(self, field: Floats) -> Floats:
        """(layouts, n) smooth terms, the greatest of which is its value over the speeds of a
        (layouts, speeds, places) reading, as long as the layouts are close to the first."""
        speed, high = np.nonzero(_crests(field[0]) if self.spread else np.ones_like(field[0]))
        terms = field[:, speed, high]
        if self.spread:
            crest, low = np.nonzero(_crests(-field[0])[speed])
            terms = terms[:, crest] - field[:, speed[crest], low]
        order = np.argsort(-terms[0], kind="stable")[:_MOST_TERMS]
        return np.asarray(terms[:, order[terms[0, order] >= _IN_PLAY * terms[0, order[0]]]])


def _crests(rows: Floats) -> np.ndarray:
    padded = np.pad(rows, [(0, 0), (1, 1)], constant_values=-np.inf)
    return np.asarray((rows >= padded[:, :-2]) & (rows > padded[:, 2:]))


MEASURES = {
    "max_deviation": Measure(
        "deviation", "line", True, "beat_up_deviation", lambda r: r.beat_up_deviation
    ),
    "max_unevenness": Measure(
        "unevenness",
        "force",
        True,
        "force_spread",
        lambda r: r.contact.force_spread if r.contact else 0.0,
    ),
    "max_stress": Measure("stress", "stress", False, "peak_stress", lambda r: r.peak_stress or 0.0),
}
