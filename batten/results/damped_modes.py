"""The modes of a sley with viscous damping."""

import math
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np

from batten.model.arrays import Complexes, Floats
from batten.model.families import Family
from batten.model.sley import Phase, Sley
from batten.results.table import Cell, Column, Result, Table

Regime = Literal["rigid body", "undamped", "underdamped", "critically damped", "overdamped"]

_CRITICAL = 1e-7


@dataclass(frozen=True, eq=False)
class DampedModes(Result):
    """The lowest damped modes of one family, in order of natural frequency. Motion goes as eˢᵗ.

    Attributes:
        eigenvalues: (modes, 2) each mode's two values of s, 1/s. They are −δ + iω and its
            conjugate; or both real, the slower first.
        undamped_hz: the same number of frequencies with no damping.
        error: the relative change in the eigenvalues when the model was last refined.
        elements: the size of the finite-element mesh; 0 for a spatial sley, which needs none.
    """

    case: Sley = field(repr=False)
    family: Family
    phase: Phase
    eigenvalues: Complexes
    undamped_hz: Floats
    error: float
    elements: int
    notes: tuple[str, ...] = ()

    def __len__(self) -> int:
        return len(self.eigenvalues)

    @property
    def hz(self) -> Floats:
        """The damped frequencies; 0 for a mode that does not oscillate."""
        return np.asarray(self.eigenvalues[:, 0].imag / math.tau)

    @property
    def decay_rate(self) -> Floats:
        """δ, 1/s: the motion dies away as exp(−δt). For an overdamped mode, the slower rate."""
        return np.abs(self.eigenvalues[:, 0].real)

    @property
    def damping_ratio(self) -> Floats:
        """ζ = −(s₁ + s₂)/(2√(s₁s₂)): above 1 if overdamped.

        It is 0 for a rigid-body mode, or infinite if damping with no stiffness resists that.
        """
        decay = np.abs(self.eigenvalues.real.mean(axis=1))
        natural = np.sqrt(np.abs(self.eigenvalues).prod(axis=1))
        unsprung = np.where(decay > 0, np.inf, 0.0)
        return np.asarray(np.divide(decay, natural, out=unsprung, where=natural > 0))

    @property
    def regimes(self) -> tuple[Regime, ...]:
        """How each mode moves once it is let go."""
        return tuple(map(_regime, self.damping_ratio, self.hz))

    def tables(self) -> list[Table]:
        """Frequencies, damping ratios and decay rates."""
        columns = [
            *(Column("Mode", "d"), Column("Undamped, Hz", "#.7g"), Column("Damped, Hz", "#.7g")),
            *(Column("Ratio ζ", "#.4g"), Column("Decay, 1/s", "#.5g"), Column("Regime")),
        ]
        hz: list[Cell] = [value or None for value in self.hz.tolist()]
        cells = self.undamped_hz, hz, self._ratios, self.decay_rate, self.regimes
        rows = [[mode, *row] for mode, row in enumerate(zip(*cells, strict=True), 1)]
        notes = list(self.notes)
        if "overdamped" in self.regimes:
            notes.append("An overdamped mode decays at the rate shown, and has no frequency.")
        mesh = f", {self.elements} finite elements" if self.elements else ""
        title = f"Damped {self.family} modes, {self.phase} phase{mesh}"
        return [Table(title, columns, rows, notes)]

    def to_dict(self) -> dict[str, Any]:
        """Each eigenvalue is [real, imaginary]. An infinite damping ratio is None."""
        data = {
            "phase": self.phase,
            "undamped_hz": self.undamped_hz.tolist(),
            "damped_hz": self.hz.tolist(),
            "damping_ratio": self._ratios,
            "decay_rate": self.decay_rate.tolist(),
            "regime": list(self.regimes),
            "eigenvalues": np.stack([self.eigenvalues.real, self.eigenvalues.imag], 2).tolist(),
            "error": self.error,
            "elements": self.elements,
            "notes": list(self.notes),
        }
        return {self.family: data}

    @property
    def _ratios(self) -> list[Cell]:
        return [ratio if ratio < math.inf else None for ratio in self.damping_ratio.tolist()]


def _regime(ratio: float, hz: float) -> Regime:
    if ratio == 0:
        return "undamped" if hz else "rigid body"
    if abs(ratio - 1) < _CRITICAL:
        return "critically damped"
    return "underdamped" if ratio < 1 else "overdamped"
