"""A study of how many blades to use, and where."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import pairwise
from typing import Any

from batten.model.design import DesignBrief
from batten.model.sley import Sley
from batten.results.comparison import AGREEMENT
from batten.results.layout import Layout, whole_speed
from batten.results.requirement import Requirement
from batten.results.table import Cell, Column, Result, Table

_Cells = list[tuple[Column, Callable[[Layout], Cell]]]
_WEIGHTS: _Cells = [
    (Column("Mass, kg", ".1f"), lambda x: x.moving_mass),
    (Column("Inertia, kg·m²", "#.4g"), lambda x: x.inertia),
]


@dataclass(frozen=True, eq=False, kw_only=True)
class Study(Result):
    """The best layout of each number of blades, and which to build.

    Attributes:
        brief: what was asked, with the loom speed filled in.
        layouts: by number of blades; the paper's are ranked, the highest frequency first.
        present: the case's own layout, if it has blades.
        chosen: the fewest blades that meet the requirements, or else the layout that comes
            nearest. With no requirement, the highest frequency. With `options`, the lightest.
        options: where the brief lists other sections or blade sizes, the fewest blades that pass
            with each, or the nearest; from the lightest.
        speeds: the lowest and highest picks per minute that were judged.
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
    options: Sequence[Layout] = ()
    speeds: tuple[float, float] | None = None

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
        if self.options:
            tables.append(self._options_table())
        if self.brief.has_requirements:
            tables.append(self.comparison_table())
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
            "options": [layout.to_dict() for layout in self.options],
            "picks_per_minute": self.speeds and list(self.speeds),
            "recommended_blades": self.recommended and self.recommended.blades,
            "meets": self.meets,
            "verdict": list(self.verdict),
            "notes": list(self.notes),
        }

    def comparison_table(self) -> Table:
        """Each requirement and its limit, with the chosen layout beside the present one."""
        layouts = list(dict.fromkeys(filter(None, [self.present, self.chosen])))
        columns = [Column("Requirement"), Column("Limit")]
        columns += [Column(layout.name.capitalize()) for layout in layouts]
        rows: list[list[Cell]] = []
        for wanted in self.chosen.requirements:
            bound = "at most" if wanted.is_maximum else "at least"
            twins = ({r.label: r for r in x.requirements}.get(wanted.label) for x in layouts)
            rows.append(
                [wanted.label, f"{bound} {wanted.text(wanted.limit)}", *map(_outcome, twins)]
            )
        rows.append(
            [
                "Moving mass" + ", with the shaft" * bool(self.case.rocking_shaft),
                None,
                *(f"{x.moving_mass:.4g} kg" for x in layouts),
            ]
        )
        return Table("The chosen layout" if self.meets else "The nearest layout", columns, rows)

    def _options_table(self) -> Table:
        columns = [Column("Sley"), Column("Blades", "d"), *(column for column, _ in _WEIGHTS)]
        columns += [Column("Reserve", ".0%"), Column("Meets")]
        rows = [
            [x.variant, x.blades, *(cell(x) for _, cell in _WEIGHTS), x.reserve, _yes(x)]
            for x in self.options
        ]
        note = "Each has the fewest blades that pass, or else the number that comes nearest."
        return Table("Blades against metal", columns, rows, [note])

    def _layouts_table(self) -> Table:
        cells: _Cells = [
            (Column("First, Hz", ".3f"), lambda x: x.fundamental_hz),
            *([] if self.brief.running_limits else self._highest_cells()),
            (Column("Worst in tolerance, Hz", ".2f"), lambda x: x.worst_hz),
            *_WEIGHTS,
            (Column("Positions, mm"), _positions),
        ]
        families = " and ".join(self.chosen.family_hz)
        phase = "both phases" if self.brief.phase == "both" else f"{self.brief.phase} phase"
        notes = list(self.notes)
        if self.case.rocking_shaft:
            notes.insert(0, "The mass and the inertia include the rocking shaft's.")
        if any(map(_was_moved, self.layouts)) and not self.brief.running_limits:
            notes.insert(0, "Where the first is below the highest, a requirement moved the blades.")
        if any(len(set(layout.driven)) > 1 for layout in self._rows()):
            notes.insert(0, "A position in brackets is an undriven blade's.")
        return self._table(f"Blade layouts: {families} modes, {phase}", cells, notes)

    def _highest_cells(self) -> _Cells:
        moved = any(map(_was_moved, self.layouts))
        gains = dict(zip(self.layouts, self.gains_hz, strict=True))
        return [
            (Column("Highest, Hz", ".3f"), lambda x: x.highest_hz if moved else None),
            (Column("Per added blade, Hz", "+.2f"), gains.get),
        ]

    def _limits_table(self) -> Table:
        cells: _Cells = [
            *(self._highest_cells() if self.brief.running_limits else []),
            (Column("Even, Hz", ".2f"), lambda x: x.even_hz),
            (Column("Courant, Hz", ".2f"), lambda x: x.bound_hz),
            (Column("Rigid beam, Hz", ".2f"), lambda x: x.rigid_beam_hz),
            (Column("Mode"), lambda x: x.family if len(x.family_hz) > 1 else x.direction),
            (Column("Lengthwise, Hz", ".2f"), lambda x: x.lengthwise_hz),
            (Column("Energy in blades", ".0%"), lambda x: x.strain_shares["blades"]),
            (Column("Limit"), lambda x: x.limited_by),
        ]
        note = "Even: the same blades, evenly spaced from end to end, constraints aside."
        if not self.case.spatial:
            note += (
                " No layout can pass Courant's bound, however stiff the blades that move, nor the "
                "rigid beam's, however stiff the beam."
            )
        return self._table("What limits the first frequency", cells, [note])

    def _requirements_table(self) -> Table:
        cells: _Cells = [
            (Column("First, Hz", ".2f"), lambda x: x.fundamental_hz),
            (Column("Solid, Hz", ".1f"), lambda x: x.solid_hz),
            (Column("Margin", ".1%"), lambda x: x.margin),
            (Column("Of mode, Hz", ".2f"), lambda x: x.nearest_hz),
            (Column("From harmonic", "d"), lambda x: x.nearest_harmonic),
            (Column("Deviation, mm", ".4f"), lambda x: x.deviation and 1e3 * x.deviation),
            (Column("Worst at", ".4g"), partial(_worst_speed, "max_deviation")),
            (Column("Unevenness", ".1%"), lambda x: x.unevenness),
            (Column("Worst at", ".4g"), partial(_worst_speed, "max_unevenness")),
            (Column("Stress, MPa", ".1f"), lambda x: x.stress and 1e-6 * x.stress),
            (Column("Worst at", ".4g"), partial(_worst_speed, "max_stress")),
            (Column("Good up to", "s"), lambda x: x.top_speed and whole_speed(x.top_speed)),
            (Column("Meets"), _yes),
        ]
        notes = []
        if self.speeds and self.brief.running_limits:
            notes.append(f"Each value is the worst at {_speeds(self.speeds)} picks a minute.")
        if any(layout.top_speed for layout in self._rows()):
            notes.append("Good up to: the speed to which every requirement holds, from the lowest.")
        return self._table(f"Requirements: {_requirements(self.brief)}", cells, notes)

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
        hz, sentences = self.chosen.fundamental_hz, []
        if self.fem_hz is not None:
            verb = "confirm" if self.confirmed else "do NOT confirm"
            sentences.append(
                f"Finite elements {verb} this layout: {self.fem_hz:#.7g} Hz against {hz:#.7g} Hz."
            )
        if solid := self.chosen.solid_hz:
            sentences.append(
                f"As a solid its first frequency is {solid:.4g} Hz ({solid / hz - 1:+.1%})."
            )
        return sentences


def _yes(layout: Layout) -> str:
    return "yes" if layout.meets else "no"


def _speeds(speeds: tuple[float, float]) -> str:
    return " to ".join(f"{speed:g}" for speed in sorted(set(speeds)))


def _worst_speed(key: str, layout: Layout) -> float | None:
    return found.speed if (found := layout.requirement(key)) else None


def _outcome(found: Requirement | None) -> str | None:
    if found is None:
        return None
    speed = f" at {found.speed:.4g}/min" if found.speed else ""
    return f"{found.text(found.value)}{speed}" + ": FAILS" * (not found.met)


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
        wanted.append(
            f"{100 * brief.least_margin:g}% clear of harmonics up to {brief.harmonics} "
            f"at {_speeds(brief.picks_per_minute)} picks a minute"
        )
    if brief.max_deviation:
        wanted.append(f"a reed straight to {1e3 * brief.max_deviation:g} mm")
    if brief.max_unevenness:
        wanted.append(f"a beat-up even to {100 * brief.max_unevenness:g}%")
    if brief.max_stress:
        wanted.append(f"stress up to {1e-6 * brief.max_stress:g} MPa")
    return "; ".join(wanted)
