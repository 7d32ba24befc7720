"""Crank phases fitted to a wanted law of motion."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from batten.model.arrays import Floats
from batten.model.linkage.outputs import Output
from batten.results.linkage.units import degrees, shown_units
from batten.results.table import Column, Result, Table


@dataclass(frozen=True, eq=False, repr=False)
class PhaseFit(Result):
    """The phases (rad) that bring an output nearest to wanted values, in m or rad.

    Attributes:
        fitted: the output at `shaft_angles` with those phases, plus `offset`.
        offset: the constant that was added, because the law's zero need not be the output's.
    """

    output: Output
    cranks: tuple[str, ...]
    phases: tuple[float, ...]
    shaft_angles: Floats
    wanted: Floats
    fitted: Floats
    offset: float

    @property
    def rms_error(self) -> float:
        """The root mean square of fitted less wanted."""
        return float(np.sqrt(np.mean((self.fitted - self.wanted) ** 2)))

    @property
    def max_error(self) -> float:
        """The largest difference between fitted and wanted."""
        return float(np.abs(self.fitted - self.wanted).max())

    def tables(self) -> list[Table]:
        """The phases, and how close the fit is."""
        unit, factor = shown_units(self.output.is_angle)[0]
        note = (
            f"Over {len(self.wanted)} points the error is {self.rms_error * factor:.3g} {unit} rms "
            f"and at most {self.max_error * factor:.3g} {unit}, after adding "
            f"{self.offset * factor:z.4f} {unit} to the output."
        )
        rows = list(zip(self.cranks, map(degrees, self.phases), strict=True))
        columns = Column("Crank"), Column("Phase, deg", ".4f")
        return [
            Table(f"Phases fitted to the wanted law of {self.output.name}", columns, rows, [note])
        ]

    def to_dict(self) -> dict[str, Any]:
        """`output`, `phases_deg`, `offset`, the two errors and the two curves."""
        return {
            "output": self.output.name,
            "phases_deg": list(map(degrees, self.phases)),
            "offset": self.offset,
            "rms_error": self.rms_error,
            "max_error": self.max_error,
            "shaft_deg": list(map(degrees, self.shaft_angles.tolist())),
            "wanted": self.wanted.tolist(),
            "fitted": self.fitted.tolist(),
        }
