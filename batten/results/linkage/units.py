"""The units in which a linkage's results are shown to a person."""

import math
from typing import Any, NamedTuple

import numpy as np

from batten.model.linkage.driver import Driver
from batten.results.table import Column

MOST_ROWS = 36
"""With more steps than this, they are left out of the tables."""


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


def step_column(driver: Driver) -> Column:
    """For the position of each step."""
    return Column(f"{driver.word.title()}, {driver.unit}", "g")


def at_column(driver: Driver) -> Column:
    """For where in the cycle something happens."""
    return Column(f"At {driver.word}, {driver.unit}", "z.2f")


def plain(data: dict[str, Any]) -> dict[str, Any]:
    """The data with lists in place of arrays. A masked value becomes None."""
    return {
        key: plain(v) if isinstance(v, dict) else v.tolist() if isinstance(v, np.ndarray) else v
        for key, v in data.items()
    }
