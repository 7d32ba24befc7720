"""Exact and finite-element modes side by side."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from batten.model.arrays import Floats
from batten.results.modes import Modes
from batten.results.table import Column, Result, Table

AGREEMENT = 1e-4
"""The largest relative difference in frequency at which the two methods are said to agree."""


@dataclass(frozen=True, eq=False)
class Comparison(Result):
    """One family by both methods.

    Attributes:
        mac: for each finite-element mode, the mass-weighted modal assurance criterion against
            its exact twin; for repeated modes, against the space that they span. 1 is a match.
        mac_matrix: the plain criterion of each exact mode (row) with each finite-element one.
    """

    exact: Modes
    fem: Modes
    mac: Floats
    mac_matrix: Floats

    @property
    def difference(self) -> Floats:
        """(finite-element − exact)/exact frequency of each mode; 0 for a rigid-body mode."""
        return (self.fem.hz - self.exact.hz) / np.where(self.exact.hz > 0, self.exact.hz, 1.0)

    @property
    def agrees(self) -> bool:
        """Whether every frequency agrees to 1e-4."""
        return bool((np.abs(self.difference) <= AGREEMENT).all())

    def tables(self) -> list[Table]:
        """Both sets of frequencies, their difference and the MAC."""
        exact, *further = self.exact.tables()
        number, hz, *others = exact.columns
        added = [Column("FE, Hz", hz.format), Column("Difference", "+.1e"), Column("MAC", ".6f")]
        beside = zip(self.fem.hz, self.difference, self.mac, strict=True)
        rows = [[*row[:2], *fem, *row[2:]] for row, fem in zip(exact.rows, beside, strict=True)]
        title = f"{exact.title} and by {self.fem.elements} finite elements"
        return [
            Table(
                title, [number, Column("Exact, Hz", hz.format), *added, *others], rows, exact.notes
            ),
            *further,
        ]

    def to_dict(self) -> dict[str, Any]:
        """`exact_hz` and `fem_hz`, with the comparison and what describes the exact modes."""
        family = self.exact.family
        compared = {
            "fem_hz": self.fem.hz.tolist(),
            "elements": self.fem.elements,
            "difference": self.difference.tolist(),
            "mac": self.mac.tolist(),
            "agrees": self.agrees,
        }
        return {family: self.exact.to_dict()[family] | compared}
