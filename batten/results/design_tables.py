"""The tables of a study of blade layouts."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING

from batten.model.design import DesignBrief
from batten.results.layout import Layout, whole_speed
from batten.results.requirement import Requirement
from batten.results.table import Cell, Column, Table

if TYPE_CHECKING:
    from batten.results.design import Study

_Cells = list[tuple[Column, Callable[[Layout], Cell]]]
_WEIGHTS: _Cells = [
    (Column("Mass, kg", ".1f"), lambda x: x.moving_mass),
    (Column("Inertia, kg·m²", "#.4g"), lambda x: x.inertia),
]


def comparison_table(study: "Study") -> Table:
    """Each requirement and its limit, with the chosen layout beside the present one."""
    layouts = list(dict.fromkeys(filter(None, [study.present, study.chosen])))
    columns = [Column("Requirement"), Column("Limit")]
    columns += [Column(layout.name.capitalize()) for layout in layouts]
    rows: list[list[Cell]] = []
    for wanted in study.chosen.requirements:
        bound = "at most" if wanted.is_maximum else "at least"
        twins = ({r.label: r for r in x.requirements}.get(wanted.label) for x in layouts)
        rows.append([wanted.label, f"{bound} {wanted.text(wanted.limit)}", *map(_outcome, twins)])
    rows.append(
        [
            "Moving mass" + ", with the shaft" * bool(study.case.rocking_shaft),
            None,
            *(f"{x.moving_mass:.4g} kg" for x in layouts),
        ]
    )
    return Table("The chosen layout" if study.meets else "The nearest layout", columns, rows)


def options_table(study: "Study") -> Table:
    """The fewest blades that pass with each section and blade size."""
    columns = [Column("Sley"), Column("Blades", "d"), *(column for column, _ in _WEIGHTS)]
    columns += [Column("Reserve", ".0%"), Column("Meets")]
    rows = [
        [x.variant, x.blades, *(cell(x) for _, cell in _WEIGHTS), x.reserve, _yes(x)]
        for x in study.options
    ]
    note = "Each has the fewest blades that pass, or else the number that comes nearest."
    return Table("Blades against metal", columns, rows, [note])


def layouts_table(study: "Study") -> Table:
    """Each count's frequency, weight and positions."""
    cells: _Cells = [
        (Column("First, Hz", ".3f"), lambda x: x.fundamental_hz),
        *([] if study.brief.running_limits else _highest_cells(study)),
        (Column("Worst in tolerance, Hz", ".2f"), lambda x: x.worst_hz),
        *_WEIGHTS,
        (Column("Positions, mm"), _positions),
    ]
    families = " and ".join(study.chosen.family_hz)
    phase = "both phases" if study.brief.phase == "both" else f"{study.brief.phase} phase"
    notes = list(study.notes)
    if study.case.rocking_shaft:
        notes.insert(0, "The mass and the inertia include the rocking shaft's.")
    if any(map(_was_moved, study.layouts)) and not study.brief.running_limits:
        notes.insert(0, "Where the first is below the highest, a requirement moved the blades.")
    if any(len(set(layout.driven)) > 1 for layout in _rows(study)):
        notes.insert(0, "A position in brackets is an undriven blade's.")
    return _table(study, f"Blade layouts: {families} modes, {phase}", cells, notes)


def _highest_cells(study: "Study") -> _Cells:
    moved = any(map(_was_moved, study.layouts))
    gains = dict(zip(study.layouts, study.gains_hz, strict=True))
    return [
        (Column("Highest, Hz", ".3f"), lambda x: x.highest_hz if moved else None),
        (Column("Per added blade, Hz", "+.2f"), gains.get),
    ]


def limits_table(study: "Study") -> Table:
    """What holds each first frequency down."""
    cells: _Cells = [
        *(_highest_cells(study) if study.brief.running_limits else []),
        (Column("Even, Hz", ".2f"), lambda x: x.even_hz),
        (Column("Courant, Hz", ".2f"), lambda x: x.bound_hz),
        (Column("Rigid beam, Hz", ".2f"), lambda x: x.rigid_beam_hz),
        (Column("Mode"), lambda x: x.family if len(x.family_hz) > 1 else x.direction),
        (Column("Lengthwise, Hz", ".2f"), lambda x: x.lengthwise_hz),
        (Column("Energy in blades", ".0%"), lambda x: x.strain_shares["blades"]),
        (Column("Limit"), lambda x: x.limited_by),
    ]
    note = "Even: the same blades, evenly spaced from end to end, constraints aside."
    if not study.case.spatial:
        note += (
            " No layout can pass Courant's bound, however stiff the blades that move, nor the "
            "rigid beam's, however stiff the beam."
        )
    return _table(study, "What limits the first frequency", cells, [note])


def requirements_table(study: "Study") -> Table:
    """How each count does on each requirement."""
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
    if study.speeds and study.brief.running_limits:
        notes.append(f"Each value is the worst at {_speeds(study.speeds)} picks a minute.")
    if any(layout.top_speed for layout in _rows(study)):
        notes.append("Good up to: the speed to which every requirement holds, from the lowest.")
    return _table(study, f"Requirements: {_requirements(study.brief)}", cells, notes)


def _rows(study: "Study") -> list[Layout]:
    beside = [study.present] if study.present and study.present not in study.layouts else []
    return [*study.layouts, *beside]


def _table(study: "Study", title: str, cells: _Cells, notes: Sequence[str]) -> Table:
    """A row for each layout; a column with nothing in it is left out."""
    layouts = _rows(study)
    used = [(c, cell) for c, cell in cells if any(cell(x) is not None for x in layouts)]
    rows = [[layout.name, *(cell(layout) for _, cell in used)] for layout in layouts]
    return Table(title, [Column("Layout"), *(column for column, _ in used)], rows, notes)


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
