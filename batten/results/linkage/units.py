"""The units in which a linkage's results are shown to a person."""

import math
from typing import NamedTuple


class Shown(NamedTuple):
    """A unit, and what an SI value is multiplied by to be in it."""

    unit: str
    factor: float


_LENGTH = Shown("mm", 1e3), Shown("m/s", 1.0), Shown("m/s²", 1.0)
_ANGLE = Shown("deg", math.degrees(1)), Shown("rad/s", 1.0), Shown("rad/s²", 1.0)


def shown_units(is_angle: bool) -> tuple[Shown, Shown, Shown]:
    """The units of a value, its velocity and its acceleration."""
    return _ANGLE if is_angle else _LENGTH


def degrees(angle: float) -> float:
    """An angle in degrees, without the rounding error that makes 30 into 29.999999999999996."""
    return round(math.degrees(angle), 11) + 0.0
