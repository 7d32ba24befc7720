"""The loads on a rocking shaft's bearings."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from batten.model.arrays import Floats
from batten.results.table import Column, Table

_WAYS = "forward", "up", "lengthwise"


@dataclass(frozen=True, eq=False)
class BearingLoad:
    """The force of the shaft on one bearing, N. Its axes turn with the sley. Weight is left out.

    Attributes:
        position: from the beam's left end, m.
        forward, up, lengthwise: at each of the response's `shaft_angles`; positive toward the
            fell, toward the beam, and to the right. Only the thrust bearing has the last.
        peak: the greatest radial force, of all the picks if they differ.
    """

    position: float
    forward: Floats
    up: Floats
    lengthwise: Floats
    peak: float

    def to_dict(self) -> dict[str, Any]:
        """JSON-ready data."""
        return vars(self) | {way: getattr(self, way).tolist() for way in _WAYS}


def bearings_table(loads: Sequence[BearingLoad]) -> Table:
    """The peaks of each."""
    peaks = [Column(f"{way.capitalize()}, N", ",.0f") for way in ("radial", *_WAYS)]
    rows = [
        (number, load.position, load.peak, *(np.abs(getattr(load, way)).max() for way in _WAYS))
        for number, load in enumerate(loads, 1)
    ]
    note = (
        "These are peaks, in axes that turn with the sley. Weight is left out. Each drive is taken "
        "as a pure torque, so the force of its lever or cam is left out too."
    )
    columns = Column("Bearing", "d"), Column("x, m", ".4f"), *peaks
    return Table("Loads on the bearings", columns, rows, [note])
