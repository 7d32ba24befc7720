"""How a sley's frequencies answer to its positions, stiffnesses and masses."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from batten.model.arrays import Floats
from batten.model.attachments import Blade
from batten.model.families import Family
from batten.model.keys import keys_of
from batten.model.parts import SEGMENT_NUMBERS
from batten.model.quantities import NUMBER
from batten.model.sley import Phase, Sley
from batten.results.table import Cell, Column, Result, Table

_SINGLE = "fell", "rocking_shaft", "all blades"


@dataclass(frozen=True, eq=False, kw_only=True)
class Sensitivity(Result):
    """The rates of one family's lowest frequencies. Each array is (modes, parts).

    Parts go by their tables in a case file, such as "blade" or "segment", and keep the case's
    order. A rate is for an increase, which matters where modes meet or at a step.

    Attributes:
        hz: the frequencies.
        hz_per_mm: for a move to the right, as in ``hz_per_mm["blade"]`` or
            ``hz_per_mm["rocking_shaft.bearings"]``.
        hz_per_percent: as in ``hz_per_percent["segment"]["material.density"]``. Under "all
            blades", one column for the same change to every blade.
        tolerance: how far each blade may be from its place, m.
        worst_hz, worst_positions: the lowest first frequency within it, and the blades' places.
        target_hz: a first frequency to reach.
        least_stiffness: the least "stiffness" (N/m) or "twist_stiffness" (N·m/rad) that reaches
            it, the same for all blades that have that spring; None if even rigid ones do not.
            Blades that are rigid among elastic ones stay rigid.
    """

    case: Sley = field(repr=False)
    family: Family
    phase: Phase
    hz: Floats
    hz_per_mm: dict[str, Floats]
    hz_per_percent: dict[str, dict[str, Floats]]
    tolerance: float | None = None
    worst_hz: float | None = None
    worst_positions: Floats | None = None
    target_hz: float | None = None
    least_stiffness: dict[str, float | None] = field(default_factory=dict)
    notes: Sequence[str] = ()
    _numbers: Sequence[int] = field(default=(), repr=False)
    """Of the blades in their file, where that lists them in another order than `case`."""

    @property
    def by_path(self) -> dict[str, tuple[str, Floats]]:
        """For each path, "Hz/mm" or "Hz/%" and a rate for each mode. A position is always given,
        and another figure if it has an effect."""
        found = {}
        for part, values in self.hz_per_percent.items():
            for index in range(next(iter(values.values())).shape[1]):
                number = self._numbers[index] if part == "blade" and self._numbers else index + 1
                name = part.replace("all blades", "blade") + f".{number}" * (part not in _SINGLE)
                if part in self.hz_per_mm:
                    found[f"{name}.position"] = "Hz/mm", self.hz_per_mm[part][:, index]
                drawn = part == "segment" and self.case.segments[index].drawn
                for key, hz in values.items():
                    if hz[:, index].any() and not (drawn and key in SEGMENT_NUMBERS):
                        found[f"{name}.{key}"] = "Hz/%", hz[:, index]
            for path, rates in self.hz_per_mm.items():
                if path.startswith(f"{part}."):
                    found |= {f"{path}.{n}": ("Hz/mm", hz) for n, hz in enumerate(rates.T, 1)}
        return found

    def tables(self) -> list[Table]:
        """A row for each path of `by_path`."""
        rows: list[list[Cell]] = [["frequency", "Hz", *(f"{hz:.2f}" for hz in self.hz)]]
        rows += [[path, unit, *hz] for path, (unit, hz) in self.by_path.items()]
        columns = [Column("Figure"), Column("Unit")]
        columns += [Column(f"Mode {n + 1}", "+z.5f") for n in range(len(self.hz))]
        title = f"Sensitivity of the {self.family} modes, {self.phase} phase"
        return [Table(title, columns, rows, [*self._findings(), *self.notes])]

    def to_dict(self) -> dict[str, Any]:
        """The attributes under the family's name, with lengths marked ``_m``."""
        worst = self.worst_positions
        data = {
            "phase": self.phase,
            "hz": self.hz.tolist(),
            "hz_per_mm": _lists(self.hz_per_mm),
            "hz_per_percent": {part: _lists(rates) for part, rates in self.hz_per_percent.items()},
            "by_path": {
                p: {"unit": u, "rates": hz.tolist()} for p, (u, hz) in self.by_path.items()
            },
            "tolerance_m": self.tolerance,
            "worst_hz": self.worst_hz,
            "worst_positions_m": None if worst is None else worst.tolist(),
            "target_hz": self.target_hz,
            "least_stiffness": self.least_stiffness,
            "notes": list(self.notes),
        }
        return {self.family: data}

    def _findings(self) -> list[str]:
        findings = []
        if self.tolerance:
            findings.append(
                f"With each blade up to {1e3 * self.tolerance:g} mm from its place, the first "
                f"frequency can fall to {self.worst_hz:.3f} Hz."
            )
        for key, least in self.least_stiffness.items():
            findings.append(
                f"No {key} of the blades alone reaches {self.target_hz:g} Hz in this layout."
                if least is None
                else f"The least {key} that reaches {self.target_hz:g} Hz is "
                f"{spring_text(key, least)} per blade."
            )
        return findings


def spring_text(key: str, value: float) -> str:
    """A blade's "stiffness" or "twist_stiffness" in the unit that a designer uses."""
    return (keys_of(Blade)[key].quantity_in({}) or NUMBER).shown.given(value, 5)


def _lists(arrays: dict[str, Floats]) -> dict[str, Any]:
    return {key: array.tolist() for key, array in arrays.items()}
