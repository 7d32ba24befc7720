"""The paper's formulas beside the true frequencies."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from batten.model.arrays import Floats
from batten.model.families import Family
from batten.model.sley import Phase
from batten.results.damped_modes import DampedModes
from batten.results.table import Cell, Column, Result, Table


class Shortcut(NamedTuple):
    """A formula, its frequencies and the true ones. An overdamped mode's is 0."""

    formula: str
    hz: Floats
    true_hz: Floats

    @property
    def errors(self) -> list[float | None]:
        """(formula − true)/true; None where the true frequency is 0."""
        pairs = zip(self.hz.tolist(), self.true_hz.tolist(), strict=True)
        return [hz / true - 1 if true else None for hz, true in pairs]


@dataclass(frozen=True, eq=False)
class Shortcuts(Result):
    """The formulas that apply to one family and phase.

    Attributes:
        damped: the true damped modes.
        formulas: under "undamped", "damped" and "damped_as_transcribed", those that apply.
    """

    family: Family
    phase: Phase
    damped: DampedModes = field(repr=False)
    formulas: Mapping[str, Shortcut]
    notes: tuple[str, ...]

    def tables(self) -> list[Table]:
        """One for the undamped formula, and one for the damped."""
        tables: list[Table] = []
        for kind in ("undamped", "damped"):
            if chosen := [self.formulas[name] for name in self.formulas if name.startswith(kind)]:
                last = kind == "damped" or "damped" not in self.formulas
                tables.append(self._table(kind, chosen, self.notes if last else ()))
        if self.notes and not tables:
            return [Table(self._title("formulas"), notes=self.notes)]
        return tables

    def to_dict(self) -> dict[str, Any]:
        """Each formula's frequencies, the true ones and the errors."""
        formulas = {
            name: {
                "formula": shortcut.formula,
                "hz": shortcut.hz.tolist(),
                "true_hz": shortcut.true_hz.tolist(),
                "error": shortcut.errors,
            }
            for name, shortcut in self.formulas.items()
        }
        return {self.family: {"phase": self.phase, "formulas": formulas, "notes": list(self.notes)}}

    def _title(self, what: str) -> str:
        return f"{self.family.capitalize()}, {self.phase} phase: the paper's {what}"

    def _table(self, kind: str, chosen: list[Shortcut], notes: tuple[str, ...]) -> Table:
        true = chosen[0].true_hz
        columns = [Column("Mode", "d"), Column("True, Hz", "#.7g")]
        cells: list[list[Cell]] = [list(range(1, len(true) + 1)), self._cells(kind, true)]
        legend = []
        for label, shortcut in zip(("Formula", "As transcribed"), chosen, strict=False):
            columns += [Column(f"{label}, Hz", "#.7g"), Column("Error", "+z.4%")]
            cells += [self._cells(kind, shortcut.hz), list(shortcut.errors)]
            legend.append(f"{label}: {shortcut.formula}")
        rows = list(zip(*cells, strict=True))
        return Table(self._title(f"{kind} frequency"), columns, rows, [*legend, *notes])

    def _cells(self, kind: str, hz: Floats) -> list[Cell]:
        return [
            "overdamped" if kind == "damped" and value == 0 and regime != "rigid body" else value
            for value, regime in zip(hz.tolist(), self.damped.regimes, strict=True)
        ]
