"""A study of how many blades to use and where, and its tables."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Any, NamedTuple

from batten.model.design import Aim, DesignBrief
from batten.model.quantities import HOURS
from batten.model.requirements import CRITERIA, RUNNING
from batten.model.sley import Sley
from batten.results.comparison import AGREEMENT
from batten.results.cures import Cures
from batten.results.layout import Layout, whole_speed
from batten.results.requirement import Requirement
from batten.results.table import Cell, Column, Result, Table

_Cells = list[tuple[Column, Callable[[Layout], Cell]]]
_WEIGHTS: _Cells = [
    (Column("Mass, kg", ".1f"), lambda x: x.moving_mass),
    (Column("Shaft mass, kg", ".1f"), lambda x: x.shaft_mass),
    (Column("Inertia, kg·m²", "#.4g"), lambda x: x.inertia),
]
_SKEW: _Cells = [(Column("Skew, mm", ".3f"), lambda x: x.skew and 1e3 * x.skew)]
_LIFE: _Cells = [
    (
        Column("Life, h", "s"),
        lambda x: x.life_hours and HOURS.number(x.life_hours, x.life.required),
    ),
    (Column("Stress over allowed", ".2f"), lambda x: x.life_hours and x.life.stress_ratio()),
]


class Change(NamedTuple):
    """A free figure in words: in the case, in the chosen layout, and which end of its range that is
    at, if any."""

    path: str
    present: str
    chosen: str
    end: str = ""


@dataclass(frozen=True, eq=False, kw_only=True)
class Study(Result):
    """The best layout of each number of blades, and which to build.

    Attributes:
        brief: what was asked, with the loom speed filled in.
        layouts: by number of blades; the paper's are ranked, the highest frequency first.
        present: the case's own layout, if it has blades.
        chosen: the fewest blades that meet the requirements, or else the layout that comes
            nearest. With no requirement, the highest frequency. With another `aim`, the best
            in that.
        options: where the brief lists other sections or blade sizes, the fewest blades that pass
            with each, or the nearest; from the lightest.
        speeds: the lowest and highest picks per minute that were judged.
        fem_hz: the chosen layout's first frequency by finite elements; None if interrupted.
        verdict: the recommendation or the reason for none, in sentences.
        notes: what else a reader should know, such as counts that do not fit.
        remedies: those sentences of the verdict that say what would make a layout pass.
        on_holding: the line of the verdict that says whether the pass holds over the ranges.
        cures: those that were tried, if the chosen layout may crack.
        aim: as in `DesignBrief`, with its default filled in.
        changes: for each of the chosen layout's `values`.
        advice: where nothing is free, the chosen layout with each of the single changes that would
            help it most. Each has its `values`, and is judged only as the case is given.
        on_advice: the line of the verdict on those; or on the ranges that hold the answer back.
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
    remedies: Sequence[str] = ()
    cures: Cures | None = None
    on_holding: str = ""
    aim: Aim = "fewest"
    changes: Sequence[Change] = ()
    advice: Sequence[Layout] = ()
    on_advice: str = ""
    _options: Sequence[str] = field(default=(), repr=False)

    @property
    def meets(self) -> bool:
        """Whether the chosen layout meets every requirement."""
        return self.chosen.meets

    @property
    def recommended(self) -> Layout | None:
        """The chosen layout, if there are requirements and it meets them."""
        return self.chosen if self.brief.has_requirements and self.meets else None

    @property
    def holding(self) -> Layout | None:
        """The fewest blades, or with `options` the lightest, whose pass holds over the ranges."""
        return next((x for x in (self.chosen, *self.options, *self.layouts) if x.holds), None)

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
        wanted = self.brief.has_requirements
        tables = [*detail_tables(self), *fatigue_tables(self), *range_tables(self)]
        tables += [*advice_tables(self), *change_tables(self)]
        return [*tables, *[self.comparison_table()] * wanted, verdict_table(self)]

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
            "holds": self.chosen.holds,
            "holding_blades": self.holding and self.holding.blades,
            "verdict": list(self.verdict),
            "remedies": list(self.remedies),
            "cures": self.cures and self.cures.to_dict(),
            "aim": self.aim,
            "advice": [layout.to_dict() for layout in self.advice],
            "notes": list(self.notes),
        }

    def comparison_table(self) -> Table:
        """Each requirement and its limit, with the chosen layout beside the present one."""
        return _comparison_table(self)


def detail_tables(study: Study) -> list[Table]:
    """The tables that have a row for each layout."""
    tables = [_layouts_table(study), _limits_table(study)]
    if study.brief.has_requirements:
        tables.append(_requirements_table(study))
    return tables + ([_options_table(study)] if study.options else [])


def fatigue_tables(study: Study) -> list[Table]:
    """The chosen layout's life, and any cures."""
    life = study.chosen.life.tables() if study.chosen.life.details else []
    named = [replace(table, title=f"{table.title}: {study.chosen.name}") for table in life]
    return named + (study.cures.tables() if study.cures else [])


def range_tables(study: Study) -> list[Table]:
    """The chosen layout over the ranges of its guesses."""
    worst = study.chosen.worst_case
    tables = worst.tables() if worst and worst.requirements else []
    return [replace(table, title=f"{table.title}: {study.chosen.name}") for table in tables]


def change_tables(study: Study) -> list[Table]:
    """The free figures and the weights, present against chosen."""
    if not study.changes:
        return []
    rows: list[list[Cell]] = [[*change[:3], change.end or None] for change in study.changes]
    first: _Cells = [(Column("First mode, Hz", ".4g"), lambda x: x.fundamental_hz)]
    for column, cell in first + _WEIGHTS:
        both = [cell(x) if x else None for x in (study.present, study.chosen)]
        if both[1] is not None:
            rows.append([column.label, *map(column.text, both), None])
    names = "Figure", "Present", study.chosen.name.capitalize(), "End of range"
    return [Table("What changes", list(map(Column, names)), rows)]


def advice_tables(study: Study) -> list[Table]:
    """The chosen layout with each single change."""
    if not study.advice:
        return []
    cells: _Cells = [(Column("First mode, Hz", ".2f"), lambda x: x.fundamental_hz)]
    cells += [cell for key in study.brief.running_limits for cell in _running_cells(key)[:1]]
    cells += [_WEIGHTS[0], _WEIGHTS[2], *[(Column("Passes"), _yes)] * study.brief.has_requirements]
    cells = [(column, cell) for column, cell in cells if cell(study.chosen) is not None]
    rows: list[list[Cell]] = [["As it is", *(cell(study.chosen) for _, cell in cells)]]
    notes = ["The blades are not moved. To search several changes together, use [design.vary]."]
    for letter, layout, options in zip("ABC", study.advice, study._options, strict=False):
        rows.append([f"With {letter}", *(cell(layout) for _, cell in cells)])
        notes.append(f"{letter} is {layout.name}: {options}")
    columns = [Column("Change"), *(column for column, _ in cells)]
    return [Table(f"Single changes: {study.chosen.name}", columns, rows, notes)]


def verdict_table(study: Study, title: str = "Verdict") -> Table:
    """The verdict, and what confirms it."""
    hz, sentences = study.chosen.fundamental_hz, list(study.verdict)
    if study.fem_hz is not None:
        verb = "confirm" if study.confirmed else "do NOT confirm"
        sentences.append(
            f"Finite elements {verb} this layout: they give {study.fem_hz:#.7g} Hz, and the exact "
            f"method gives {hz:#.7g} Hz."
        )
    if solid := study.chosen.solid_hz:
        sentences.append(
            f"The solid model gives a first frequency of {solid:.4g} Hz ({solid / hz - 1:+.1%})."
        )
    return Table(title, notes=sentences)


def _comparison_table(study: Study) -> Table:
    """Each requirement and its limit, with the chosen layout beside the present one."""
    layouts = list(dict.fromkeys(filter(None, [study.present, study.chosen])))
    columns = [Column("Requirement"), Column("Limit")]
    columns += [Column(layout.name.capitalize()) for layout in layouts]
    rows: list[list[Cell]] = []
    for wanted in study.chosen.requirements:
        bound = f"at {CRITERIA[wanted.key].direction}"
        twins = ({r.label: r for r in x.requirements}.get(wanted.label) for x in layouts)
        outcomes = (twin.outcome if twin else None for twin in twins)
        rows.append([wanted.label, f"{bound} {wanted.text(wanted.limit)}", *outcomes])
    rows.append(
        [
            "Moving mass" + ", with the shaft" * bool(study.case.rocking_shaft),
            None,
            *(f"{x.moving_mass:.4g} kg" for x in layouts),
        ]
    )
    return Table(
        "The chosen layout" if study.meets else "The layout nearest to passing", columns, rows
    )


def _options_table(study: Study) -> Table:
    """The fewest blades that pass with each section and blade size."""
    columns = [Column("Sley"), Column("Blades", "d"), *(column for column, _ in _WEIGHTS)]
    columns += [Column("Reserve", ".0%"), Column("Passes"), Column("Positions, mm")]
    rows = [
        [x.variant, x.blades, *(cell(x) for _, cell in _WEIGHTS), x.reserve, _yes(x), _positions(x)]
        for x in study.options
    ]
    note = "Each row has the fewest blades that pass, or else the number nearest to passing."
    return Table("Blades needed with each section and size", columns, rows, [note])


def _layouts_table(study: Study) -> Table:
    """Each count's frequency, weight and positions."""
    cells: _Cells = [
        (Column("First mode, Hz", ".3f"), lambda x: x.fundamental_hz),
        *([] if study.brief.running_limits else _highest_cells(study)),
        (Column("Lowest within tolerance, Hz", ".2f"), lambda x: x.worst_hz),
        *_WEIGHTS,
        *([] if study.brief.min_life else _LIFE),
        (Column("Positions, mm"), _positions),
    ]
    families = " and ".join(study.chosen.family_hz)
    phase = "both phases" if study.brief.phase == "both" else f"{study.brief.phase} phase"
    notes = list(study.notes)
    if study.case.rocking_shaft:
        notes.insert(0, "The mass and the inertia include the rocking shaft.")
    if any(map(_was_moved, study.layouts)) and not study.brief.running_limits:
        notes.insert(
            0, "A first mode is below the highest found if a requirement moved the blades."
        )
    if any(len(set(layout.driven)) > 1 for layout in _rows(study)):
        notes.insert(0, "A position in brackets marks an undriven blade.")
    return _table(study, f"Blade layouts: {families} modes, {phase}", cells, notes)


def _highest_cells(study: Study) -> _Cells:
    moved = any(map(_was_moved, study.layouts))
    gains = dict(zip(study.layouts, study.gains_hz, strict=True))
    return [
        (Column("Highest found, Hz", ".3f"), lambda x: x.highest_hz if moved else None),
        (Column("Gain per blade, Hz", "+.2f"), gains.get),
    ]


def _limits_table(study: Study) -> Table:
    """What holds each first frequency down."""
    cells: _Cells = [
        *(_highest_cells(study) if study.brief.running_limits else []),
        (Column("Evenly spaced, Hz", ".2f"), lambda x: x.even_hz),
        (Column("Courant bound, Hz", ".2f"), lambda x: x.bound_hz),
        (Column("Rigid beam, Hz", ".2f"), lambda x: x.rigid_beam_hz),
        (Column("Mode"), lambda x: x.family if len(x.family_hz) > 1 else x.direction),
        (Column("Lengthwise, Hz", ".2f"), lambda x: x.lengthwise_hz),
        (Column("Energy in blades", ".0%"), lambda x: x.strain_shares["blades"]),
        (Column("Limited by"), lambda x: x.limited_by),
    ]
    note = "The evenly spaced blades run from end to end, and ignore the constraints."
    if not study.case.spatial:
        note += (
            " No layout can exceed the Courant bound, however stiff the movable blades are. "
            "No layout can exceed the rigid beam's frequency, however stiff the beam is."
        )
    return _table(study, "What limits the first frequency", cells, [note])


def _requirements_table(study: Study) -> Table:
    """How each count does on each requirement."""
    cells: _Cells = [
        (Column("First mode, Hz", ".2f"), lambda x: x.fundamental_hz),
        (Column("Solid model, Hz", ".1f"), lambda x: x.solid_hz),
        (Column("Margin", ".1%"), lambda x: x.margin),
        (Column("Nearest mode, Hz", ".2f"), lambda x: x.nearest_hz),
        (Column("Nearest harmonic", "d"), lambda x: x.nearest_harmonic),
        *(cell for key in study.brief.running_limits for cell in _running_cells(key)),
        *([] if study.brief.max_skew or not study.brief.max_deviation else _SKEW),
        (Column("Top speed, picks/min", "s"), lambda x: x.top_speed and whole_speed(x.top_speed)),
        (Column("Passes"), _yes),
        (Column("Holds, reserve"), _holds),
    ]
    notes = []
    if study.speeds and study.brief.running_limits:
        notes.append(f"Each value is the worst at {_speeds(study.speeds)} picks/min.")
    if any(layout.top_speed for layout in _rows(study)):
        notes.append("A layout passes from the lowest speed up to its top speed.")
    if study.chosen.worst_case:
        notes.append("A layout holds if it also passes with its guesses at their worst.")
    return _table(study, f"Requirements: {_requirements(study.brief)}", cells, notes)


def _rows(study: Study) -> list[Layout]:
    beside = [study.present] if study.present and study.present not in study.layouts else []
    return [*study.layouts, *beside]


def _table(study: Study, title: str, cells: _Cells, notes: Sequence[str]) -> Table:
    """A row for each layout; a column with nothing in it is left out."""
    layouts = _rows(study)
    used = [(c, cell) for c, cell in cells if any(cell(x) is not None for x in layouts)]
    rows = [[layout.name, *(cell(layout) for _, cell in used)] for layout in layouts]
    return Table(title, [Column("Layout"), *(column for column, _ in used)], rows, notes)


def _yes(layout: Layout) -> str:
    return "yes" if layout.meets else "no"


def _holds(layout: Layout) -> str | None:
    reserve = layout.worst_case.reserve if layout.worst_case else None
    return None if reserve is None else f"{'yes' if layout.holds else 'no'}, {reserve:+.0%}"


def _speeds(speeds: tuple[float, float]) -> str:
    return " to ".join(f"{speed:g}" for speed in sorted(set(speeds)))


def _running_cells(key: str) -> _Cells:
    """A measure's worst value, and the speed at which it is."""
    unit = RUNNING[key].quantity.shown

    def worst(layout: Layout) -> Requirement:
        return layout.requirement(key) or Requirement(key, None, 0.0)

    if RUNNING[key].ratio:
        return _LIFE
    return [
        (
            Column(f"{RUNNING[key].short}, {unit.symbol}".removesuffix(", "), "#.4g"),
            lambda x: (value := worst(x).value) and unit.factor * value,
        ),
        *[(Column("Worst at, picks/min", ".4g"), lambda x: worst(x).speed)]
        * (not RUNNING[key].set_by),
    ]


def _was_moved(layout: Layout) -> bool:
    return layout.fundamental_hz < (layout.highest_hz or 0.0) * (1 - 1e-6)


def _positions(layout: Layout) -> str:
    mixed = any(layout.driven)
    return " ".join(
        f"({1e3 * x:.1f})" if mixed and not driven else f"{1e3 * x:.1f}"
        for x, driven in zip(layout.positions, layout.driven, strict=True)
    )


def _requirements(brief: DesignBrief) -> str:
    margin = brief.least_margin if brief.harmonics else None
    limits = {"min_frequency": brief.min_frequency, "margin": margin, **brief.running_limits}
    wanted = {
        key: CRITERIA[key].asked.format(limit=CRITERIA[key].quantity.shown.given(limit))
        for key, limit in limits.items()
        if limit is not None
    }
    if brief.harmonics and isinstance(speeds := brief.picks_per_minute, tuple):
        wanted["margin"] += f" up to {brief.harmonics} at {_speeds(speeds)} picks/min"
    return "; ".join(wanted.values())
