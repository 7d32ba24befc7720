"""Modes from the paper's own equations."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from numpy.typing import ArrayLike

from batten.model.arrays import Floats
from batten.model.families import Family
from batten.model.sley import Phase, Sley
from batten.results.modes import positions_on
from batten.results.table import Column, Result, Table


@dataclass(frozen=True, eq=False)
class PaperModes(Result):
    """The roots of the paper's determinant, and the coefficients of their shapes.

    Attributes:
        hz: ascending; rigid-body modes are 0, and repeated ones are repeated.
        joints: (spans + 1,) the ends of the spans, m.
        coefficients: (modes, spans, 4) A, B, C, D in bending; (modes, spans, 2) A, B in torsion.
            A₁ = 1, or the largest coefficient where A₁ is 0. A span with no real wave number
            has X, X′, X″, X‴ (or φ′, φ) at its left end in their place.
    """

    case: Sley = field(repr=False)
    family: Family
    phase: Phase
    hz: Floats
    joints: Floats
    coefficients: Floats
    notes: tuple[str, ...]
    _shapes_at: Callable[[Floats], Floats] = field(repr=False)

    def __len__(self) -> int:
        return len(self.hz)

    def shape(self, x: ArrayLike) -> Floats:
        """The deflection or the twist at positions x (m), one row a mode.

        It is summed in high precision: the rounded `coefficients` cancel in a high mode.
        """
        places = positions_on(self.case, x)
        return self._shapes_at(places.ravel()).reshape(len(self), *places.shape)

    def tables(self) -> list[Table]:
        """Each mode's frequency, and its coefficients span by span."""
        letters = [Column(letter, "+.6g") for letter in "ABCD"[: self.coefficients.shape[2]]]
        columns = [Column("Mode", "d"), Column("Hz", "#.7g"), Column("Span", "d"), *letters]
        rows = [
            [*(("", "") if span else (mode + 1, float(hz))), span + 1, *values]
            for mode, hz in enumerate(self.hz)
            for span, values in enumerate(self.coefficients[mode].tolist())
        ]
        title = f"{self.family.capitalize()} modes, {self.phase} phase, by the paper's equations"
        return [Table(title, columns, rows, self.notes)]

    def to_dict(self) -> dict[str, Any]:
        """The roots, the joints and the coefficients."""
        data = {
            "phase": self.phase,
            "roots_hz": self.hz.tolist(),
            "joints_m": self.joints.tolist(),
            "coefficients": self.coefficients.tolist(),
            "notes": list(self.notes),
        }
        return {self.family: data}
