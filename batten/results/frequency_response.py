"""The frequency response between two points."""

from dataclasses import dataclass
from typing import Any, Literal, get_args

import numpy as np

from batten.model.arrays import Complexes, Floats
from batten.model.families import UNITS, Quantity
from batten.results.table import Column, Result, Table

Load = Literal["force", "moment", "torque"]
LOADS: tuple[Load, ...] = get_args(Load)

_MOST_ROWS = 25


@dataclass(frozen=True, eq=False)
class FrequencyResponse(Result):
    """The `quantity` at `target` (m) for a unit `load` at `source` (m).

    Attributes:
        values: complex amplitudes of exp(iωt), one for each of `hz`; a lag has a negative angle.
    """

    hz: Floats
    values: Complexes
    source: float
    target: float
    load: Load
    quantity: Quantity

    @property
    def unit(self) -> str:
        """That of the values."""
        return f"{UNITS[self.quantity]}/{'N' if self.load == 'force' else '(N·m)'}"

    def tables(self) -> list[Table]:
        """Every frequency if there are few, and else the ends and the peaks."""
        sizes, shown, notes = np.abs(self.values), np.arange(len(self.hz)), []
        if len(shown) > _MOST_ROWS:
            peaks = 1 + np.flatnonzero((sizes[1:-1] > sizes[:-2]) & (sizes[1:-1] >= sizes[2:]))
            shown = np.array([0, *peaks, shown[-1]])
            notes = [
                f"Of {len(self.hz):,} frequencies, the table shows the two ends and the peaks."
            ]
        rows = np.column_stack([self.hz, sizes, np.angle(self.values, deg=True)])[shown].tolist()
        columns = (
            Column("Hz", ".2f"),
            Column(f"Size, {self.unit}", ".5e"),
            Column("Angle, deg", "z.1f"),
        )
        cause = f"a {self.load} at {self.source:g} m"
        title = f"{self.quantity.capitalize()} at {self.target:g} m for {cause}"
        return [Table(title, columns, rows, notes)]

    def to_dict(self) -> dict[str, Any]:
        """The real and imaginary parts at each frequency."""
        return {
            **{key: getattr(self, key) for key in ("source", "target", "load", "quantity", "unit")},
            "hz": self.hz.tolist(),
            "real": self.values.real.tolist(),
            "imaginary": self.values.imag.tolist(),
        }
