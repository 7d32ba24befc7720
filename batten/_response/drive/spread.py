"""From the results of a table's alternative laws to a range, and from a range to its doubts."""

from collections.abc import Iterator

import numpy as np

from batten.errors import Doubt
from batten.model.arrays import Floats

WIDE = 0.1
"""A range that reaches further than this share from its result is worth a warning."""

_STANDARD_ERRORS = 3.0
_LEAST = 2e-3
"""The share of a result that is left open by where the sum of harmonics stops."""
_NEGLIGIBLE = 1e-7
"""m. No reed is made so straight that this matters."""
_REMEDY = "give more decimals or closer rows, or the cam as segments"


def range_of(result: float, alternatives: Floats) -> tuple[float, float]:
    """The least and greatest that a size may be, given what it is under some alternative laws."""
    reach = _STANDARD_ERRORS * float(np.sqrt(np.mean((alternatives - result) ** 2)))
    reach += _LEAST * result
    return max(result - reach, 0.0), result + reach


def range_doubts(
    deviation: float, bounds: tuple[float, float] | None, limit: float | None = None
) -> Iterator[Doubt]:
    """The warning, if a deviation's range (m) is wide, or has the `limit` within it."""
    if bounds is None:
        return
    least, greatest = bounds
    span = f"it may be from {least * 1e6:,.1f} to {greatest * 1e6:,.1f} µm"
    if limit is not None and least <= limit < greatest:
        yield Doubt(
            "cam-table",
            "the cam table cannot tell whether the deviation at beat-up is within max_deviation, "
            f"{limit * 1e6:,.1f} µm: {span}; {_REMEDY}",
        )
    elif greatest - deviation > max(WIDE * deviation, _NEGLIGIBLE):
        yield Doubt(
            "cam-table",
            f"the cam table does not determine the deviation at beat-up: {span}; {_REMEDY}",
        )
