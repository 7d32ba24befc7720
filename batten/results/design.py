"""A study of how many blades to use, and where."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

from batten.model.design import DesignBrief
from batten.model.sley import Sley
from batten.results.comparison import AGREEMENT
from batten.results.layout import Layout
from batten.results.table import Cell, Column, Result, Table

_Cells = list[tuple[Column, Callable[[Layout], Cell]]]


@dataclass(frozen=True, eq=False, kw_only=True)
class Study(Result):
    """The best layout of each number of blades, and which to build.

    Attributes:
        brief: what was asked, with the loom speed filled in.
        layouts: by number of blades; the paper's are ranked, the highest frequency first.
        present: the case's own layout, if it has blades.
        chosen: the fewest blades that meet the requirements, or else the layout that comes
            nearest. With no requirement, the highest frequency.
        fem_hz: the chosen layout's first frequency by finite elements; None if interrupted.
        verdict: the recommendation or the reason for none, in sentences.
        notes: what else a reader should know, such as counts that do not fit.
    """

    case: Sley = field(repr=False)
    brief: DesignBrief = field(repr=False)
    layouts: Sequence[Layout]
    present: Layout | None
    chosen: Layout
    fem_hz: float | None
    verdict: Sequence[str]
    notes: Sequence[str]

    @property
    def meets(self) -> bool:
        """Whether the chosen layout meets every requirement."""
        return self.chosen.meets

    @property
    def recommended(self) -> Layout | None:
        """The chosen layout, if there are requirements and it meets them."""
        return self.chosen if self.brief.has_requirements and self.meets else None

    @property
    def confirmed(self) -> bool:
        """Whether finite elements agree with the chosen layout's frequency to 1e-4."""
        hz = self.chosen.fundamental_hz
        return self.fem_hz is not None and abs(self.fem_hz - hz) <= AGREEMENT * hz

    @property
    def gains_hz(self) -> list[float | None]:
        """What each added blade buys: the rise in `highest_hz` from the row before, per blade."""
        if not isinstance(self.brief.blades, tuple):
            return [None] * len(self.layouts)
        gains = (
            ((b.highest_hz or 0.0) - (a.highest_hz or 0.0)) / (b.blades - a.blades)
            for a, b in pairwise(self.layouts)
        )
        return [None, *gains]

    def tables(self) -> list[Table]:
        """The layouts, what limits them, the requirements and the verdict."""
        tables = [self._layouts_table(), self._limits_table()]
        if self.brief.has_requirements:
            tables.append(self._requirements_table())
        return [*tables, Table("Verdict", notes=[*self.verdict, *self._confirmation()])]

    def to_dict(self) -> dict[str, Any]:
        """`layouts`, `present`, `chosen` and the verdict."""
        gains = zip(self.layouts, self.gains_hz, strict=True)
        return {
            "family": self.brief.family,
            "phase": self.brief.phase,
            "layouts": [layout.to_dict() | {"gain_hz": gain} for layout, gain in gains],
            "present": self.present and self.present.to_dict(),
            "chosen": self.chosen.to_dict() | {"fem_hz": self.fem_hz, "confirmed": self.confirmed},
            "recommended_blades": self.recommended and self.recommended.blades,
            "meets": self.meets,
            "verdict": list(self.verdict),
            "notes": list(self.notes),
        }

    def _layouts_table(self) -> Table:
        moved = any(map(_was_moved, self.layouts))
        gains = dict(zip(self.layouts, self.gains_hz, strict=True))
        cells: _Cells = [
            (Column("First, Hz", ".3f"), lambda x: x.fundamental_hz),
            (Column("Highest, Hz", ".3f"), lambda x: x.highest_hz if moved else None),
            (Column("Per added blade, Hz", "+.2f"), gains.get),
            (Column("Worst in tolerance, Hz", ".2f"), lambda x: x.worst_hz),
            (Column("Positions, mm"), _positions),
        ]
        families = " and ".join(self.chosen.family_hz)
        phase = "both phases" if self.brief.phase == "both" else f"{self.brief.phase} phase"
        notes = list(self.notes)
        if moved:
            notes.insert(0, "Where the first is below the highest, a requirement moved the blades.")
        if any(len(set(layout.driven)) > 1 for layout in self._rows()):
            notes.insert(0, "A position in brackets is an undriven blade's.")
        return self._table(f"Blade layouts: {families} modes, {phase}", cells, notes)

    def _limits_table(self) -> Table:
        cells: _Cells = [
            (Column("Even, Hz", ".2f"), lambda x: x.even_hz),
            (Column("Courant, Hz", ".2f"), lambda x: x.bound_hz),
            (Column("Rigid beam, Hz", ".2f"), lambda x: x.rigid_beam_hz),
            (Column("Mode"), lambda x: x.family if len(x.family_hz) > 1 else None),
            (Column("Energy in blades", ".0%"), lambda x: x.strain_shares["blades"]),
            (Column("Limit"), lambda x: x.limited_by),
        ]
        note = (
            "Even: the same blades, evenly spaced from end to end, constraints aside. No layout "
            "can pass Courant's bound, however stiff the blades that move, nor the rigid beam's, "
            "however stiff the beam."
        )
        return self._table("What limits the first frequency", cells, [note])

    def _requirements_table(self) -> Table:
        cells: _Cells = [
            (Column("First, Hz", ".2f"), lambda x: x.fundamental_hz),
            (Column("Margin", ".1%"), lambda x: x.margin),
            (Column("Of mode, Hz", ".2f"), lambda x: x.nearest_hz),
            (Column("From harmonic", "d"), lambda x: x.nearest_harmonic),
            (Column("Deviation, mm", ".4f"), lambda x: x.deviation and 1e3 * x.deviation),
            (Column("Meets"), lambda x: "yes" if x.meets else "no"),
        ]
        return self._table(f"Requirements: {_requirements(self.brief)}", cells, [])

    def _rows(self) -> list[Layout]:
        beside = [self.present] if self.present and self.present not in self.layouts else []
        return [*self.layouts, *beside]

    def _table(self, title: str, cells: _Cells, notes: Sequence[str]) -> Table:
        """A row for each layout; a column with nothing in it is left out."""
        layouts = self._rows()
        used = [(c, cell) for c, cell in cells if any(cell(x) is not None for x in layouts)]
        rows = [[layout.name, *(cell(layout) for _, cell in used)] for layout in layouts]
        return Table(title, [Column("Layout"), *(column for column, _ in used)], rows, notes)

    def _confirmation(self) -> list[str]:
        if self.fem_hz is None:
            return []
        hz, verb = self.chosen.fundamental_hz, "confirm" if self.confirmed else "do NOT confirm"
        return [f"Finite elements {verb} this layout: {self.fem_hz:#.7g} Hz against {hz:#.7g} Hz."]


def _was_moved(layout: Layout) -> bool:
    return layout.fundamental_hz < (layout.highest_hz or 0.0) * (1 - 1e-6)


def _positions(layout: Layout) -> str:
    mixed = any(layout.driven)
    return " ".join(
        f"({1e3 * x:.1f})" if mixed and not driven else f"{1e3 * x:.1f}"
        for x, driven in zip(layout.positions, layout.driven, strict=True)
    )


def _requirements(brief: DesignBrief) -> str:
    wanted = []
    if brief.min_frequency:
        wanted.append(f"at least {brief.min_frequency:g} Hz")
    if brief.harmonics and isinstance(brief.picks_per_minute, tuple):
        speeds = " to ".join(f"{speed:g}" for speed in sorted(set(brief.picks_per_minute)))
        wanted.append(
            f"{100 * brief.least_margin:g}% clear of harmonics up to {brief.harmonics} "
            f"at {speeds} picks a minute"
        )
    if brief.max_deviation:
        wanted.append(f"a reed straight to {1e3 * brief.max_deviation:g} mm")
    return "; ".join(wanted)
