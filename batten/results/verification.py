"""A frequency equation's roots beside the true modes."""

from dataclasses import dataclass, field
from itertools import chain, repeat
from typing import Any, Literal, NamedTuple

import numpy as np

from batten.model.arrays import Floats
from batten.model.families import Family
from batten.model.sley import Phase, Sley
from batten.results.table import Cell, Column, Result, Table

Verdict = Literal["match", "off", "missed", "spurious", "rigid body"]


class Line(NamedTuple):
    """A mode, a root, or the two together. "off" is a missed mode beside a spurious root."""

    verdict: Verdict
    exact_hz: float | None
    root_hz: float | None

    @property
    def error(self) -> float | None:
        """(root − exact)/exact."""
        return self.root_hz / self.exact_hz - 1 if self.root_hz and self.exact_hz else None


class WrongRow(NamedTuple):
    """A row of a matrix that a true mode does not satisfy. Rows and modes count from 1.

    `residual` is the row's sum over the size of its terms, in the mode where that is largest.
    """

    row: int
    residual: float
    mode: int


class Curve(NamedTuple):
    """The equation's value sign × 10^log10 at ascending frequencies; a determinant overflows."""

    hz: Floats
    sign: Floats
    log10: Floats


@dataclass(frozen=True, eq=False)
class Verification(Result):
    """One equation against one family and phase. Its truth value is `passed`.

    Attributes:
        equation: its name.
        lines: every mode and root, in ascending order.
        fem_hz: the modes by finite elements, as a second witness.
        poles_hz: where the equation is infinite. A pole is no fault.
        wrong_rows: of a failed matrix in the documented unknowns.
        curve: the samples of the equation over the range that was searched. It may be given as a
            function, which is called when it is first read.
    """

    case: Sley = field(repr=False)
    family: Family
    phase: Phase
    equation: str
    tolerance: float
    lines: tuple[Line, ...]
    fem_hz: Floats
    poles_hz: Floats
    wrong_rows: tuple[WrongRow, ...]
    curve: Curve = field(repr=False)
    notes: tuple[str, ...]
    _range_hz: tuple[float, float] | None = field(default=None, repr=False)

    def __bool__(self) -> bool:
        return self.passed

    @property
    def passed(self) -> bool:
        """Whether no mode is missed and no root is spurious."""
        return not (len(self.missed_hz) or len(self.spurious_hz))

    @property
    def exact_hz(self) -> Floats:
        """The true modes, ascending; rigid-body modes are 0, and repeated ones are repeated."""
        return np.array([line.exact_hz for line in self.lines if line.exact_hz is not None])

    @property
    def roots_hz(self) -> Floats:
        """The equation's roots, ascending, with a double root twice if two modes lie there."""
        return np.sort([line.root_hz for line in self.lines if line.root_hz is not None])

    @property
    def missed_hz(self) -> Floats:
        """The modes that no root matches."""
        return np.array([n.exact_hz for n in self.lines if n.verdict in ("off", "missed")], float)

    @property
    def spurious_hz(self) -> Floats:
        """The roots that match no mode."""
        roots = [line.root_hz for line in self.lines if line.verdict in ("off", "spurious")]
        return np.sort(np.array(roots, float))

    def tables(self) -> list[Table]:
        """Modes and roots side by side, and any rows that fail."""
        hz = [Column(f"{name}, Hz", "#.7g") for name in ("Exact", "FE", "Root")]
        columns = [Column("Mode", "d"), *hz, Column("Error", "s"), Column("Verdict")]
        modes = enumerate(chain(self.fem_hz.tolist(), repeat(None)), 1)
        rows: list[list[Cell]] = []
        for line in self.lines:
            mode, fem = (None, None) if line.exact_hz is None else next(modes)
            rows.append([mode, line.exact_hz, fem, line.root_hz, _text(line.error), line.verdict])
        title = f"{self.family.capitalize()}, {self.phase} phase: {self.equation}"
        tables = [Table(title, columns, rows, [*self.notes, *self._summary()])]
        if self.wrong_rows:
            columns = [Column("Row", "d"), Column("Residual", ".1e"), Column("In mode", "d")]
            note = (
                "The residual is the row's sum divided by the size of its terms. Check these rows."
            )
            title = "Rows that the true modes do not satisfy"
            tables.append(Table(title, columns, self.wrong_rows, [note]))
        return tables

    def to_dict(self) -> dict[str, Any]:
        """The roots, the true modes and the verdict. The curve is left out."""
        arrays = "roots_hz", "exact_hz", "missed_hz", "spurious_hz", "fem_hz", "poles_hz"
        matched = [
            {"exact_hz": line.exact_hz, "root_hz": line.root_hz, "error": line.error}
            for line in self.lines
            if line.verdict == "match"
        ]
        data = {key: getattr(self, key).tolist() for key in arrays} | {
            "matched": matched,
            "wrong_rows": [row._asdict() for row in self.wrong_rows],
            "passed": self.passed,
            "equation": self.equation,
            "phase": self.phase,
            "tolerance": self.tolerance,
            "searched_hz": list(self._searched),
            "notes": list(self.notes),
        }
        return {self.family: data}

    @property
    def _searched(self) -> tuple[float, float]:
        low, high = self._range_hz or self.curve.hz[[0, -1]]
        return float(low), float(self.roots_hz.max(initial=high))

    def _summary(self) -> list[str]:
        notes = []
        if len(self.poles_hz):
            places = ", ".join(f"{hz:.6g}" for hz in self.poles_hz)
            notes.append(f"The equation has poles, which are not roots, at {places} Hz.")
        lowest, highest = self._searched
        scope = f"from {lowest:.3g} to {highest:.5g} Hz, to a tolerance of {self.tolerance:g}"
        if self.passed:
            return [*notes, f"PASSED: every mode is a root and every root a mode, {scope}."]
        if any(line.verdict == "off" for line in self.lines):
            notes.append('"off" is a missed mode beside a spurious root, and counts as both.')
        counts = f"{len(self.missed_hz)} missed and {len(self.spurious_hz)} spurious"
        return [*notes, f"FAILED: {counts}, {scope}."]


def _text(error: float | None) -> str | None:
    return None if error is None else format(error, "+.2%" if abs(error) >= 1e-3 else "+.1e")


def _curve(result: Verification) -> Curve:
    stored = vars(result)
    if callable(stored["curve"]):
        stored["curve"] = stored["curve"]()
    curve: Curve = stored["curve"]
    return curve


# Set here, since in the class a property would be taken for the field's default.
Verification.curve = property(_curve, lambda result, given: vars(result).update(curve=given))  # type: ignore[assignment]
