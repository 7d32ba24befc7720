"""A comparison as tables and as JSON."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from batten._report.designs.differences import differences
from batten._report.designs.fairness import speeds_of, unlike
from batten._report.designs.judged import Design
from batten.errors import cautions
from batten.model.quantities import HOURS
from batten.model.requirements import CRITERIA, RUNNING
from batten.results.layout import TOP_SPEED_REACH, whole_speed
from batten.results.table import Column, Result, Table

UNLIKE = "These designs are not judged alike, so the figures do not rank them"
_ALIKE = "All are judged alike: the same speeds, limits, cloth, damping and motion."
_MOST_DIFFERENCES = 30
_ROWS = {
    "picks_per_minute": ("Judged at, picks/min", 1.0, ""),
    "fundamental_hz": ("First frequency, Hz", 1.0, ".1f"),
    "direction": ("Its direction", 1.0, ""),
    "limited_by": ("Limited by", 1.0, ""),
    "solid_hz": ("As a solid, Hz", 1.0, ".1f"),
    "lengthwise_hz": ("Lengthwise sway, Hz", 1.0, ".1f"),
    "moving_mass_kg": ("Moving mass, kg", 1.0, ",.1f"),
    "inertia_kg_m2": ("Inertia, kg·m²", 1.0, "#.4g"),
    "deviation_m": ("Deviation, µm", 1e6, ",.1f"),
    "bow_m": ("Bow, µm", 1e6, ",.1f"),
    "skew_m": ("Skew, µm", 1e6, ",.1f"),
    "unevenness": ("Unevenness, %", 100.0, ".1f"),
    "stress_pa": ("Stress, MPa", 1e-6, ",.1f"),
    "life_hours": ("Life, h", 1.0, ""),
    "stress_ratio": ("Stress over allowed", 1.0, ".2f"),
    "top_picks_per_minute": ("Top speed, picks/min", 1.0, ""),
    "drive_torque_n_m": ("Peak drive torque, N·m", 1.0, ",.0f"),
    "drive_force_n": ("Peak drive force, N", 1.0, ",.0f"),
    "meets": ("Meets requirements", 1.0, ""),
    "holds": ("Holds over ranges", 1.0, ""),
    "flaws": ("Warnings", 1.0, ""),
}
"""For each key of the JSON: its row's label, what takes SI to its unit, and its format."""
_FLAWS = {"short-life": "may crack", "past-yield": "may crack", "skewed-pick": "skews the pick"}


class SideBySide(Result):
    """Some designs that have been judged; `solid` says whether as solids too."""

    def __init__(self, designs: Sequence[Design], *, solid: bool) -> None:
        self.designs, self.differing = designs, differences([each.case for each in designs])
        self.unlike = unlike(designs, self.differing)
        self.doubts = [d.reworded(f"{each.name}: {d}") for each in designs for d in each.doubts]
        self.errors = [f"{d.name} could not be solved: {d.error}" for d in designs if d.error]
        self._solid = solid

    def tables(self) -> list[Table]:
        """The designs, any unlike conditions, the figures, and what differs."""
        unfair = [Table(UNLIKE, notes=list(self.unlike.values()))] * bool(self.unlike)
        return [self.names_table(), *unfair, self.figures_table(), self.differences_table()]

    def to_dict(self) -> dict[str, Any]:
        """Each design's figures, the unlike conditions, and every difference."""
        designs = [
            {"name": d.name, "file": str(d.file), "title": d.case.title, "error": d.error or None}
            | _figures(d)
            | {"warnings": list(d.doubts), "warning_codes": [doubt.code for doubt in d.doubts]}
            for d in self.designs
        ]
        conditions = {"solid": self._solid, "alike": not self.unlike, "unlike": self.unlike}
        return {"designs": designs, **conditions, "differences": self.differing}

    def names_table(self) -> Table:
        """The file that each name stands for."""
        rows = [[d.name, str(d.file), d.case.title or None] for d in self.designs]
        return Table("Designs", [Column("Name"), Column("File"), Column("Title")], rows)

    def figures_table(self) -> Table:
        """A row with nothing in it is left out."""
        cells = [_cells(design) for design in self.designs]
        rows = [[label, *(each.get(key) for each in cells)] for key, (label, *_) in _ROWS.items()]
        notes = [_ALIKE] * (not self.unlike and not self.errors) + [
            *_outcomes(self.designs),
            "A figure that depends on speed is the worst over the speeds judged. A mark shows "
            "whether it is within that design's own limit. A dash means that the case cannot "
            "give the figure.",
            "Only a drawn sley that meets its requirements is checked as a solid."
            if self._solid
            else "No design is checked as a solid; --solid does that for drawn ones.",
        ]
        used = [row for row in rows if any(row[1:])]
        return Table("Side by side", self._columns("Figure"), used, notes)

    def differences_table(self) -> Table:
        """The first few, by path."""
        rows = [[path, *texts] for path, texts in self.differing.items()]
        if not rows:
            return Table("What differs", notes=["The cases have the same figures."])
        cut = f"These are the first {_MOST_DIFFERENCES} of {len(rows)}; --json gives them all."
        notes = [cut] * (len(rows) > _MOST_DIFFERENCES)
        return Table("What differs", self._columns("Path"), rows[:_MOST_DIFFERENCES], notes)

    def _columns(self, first: str) -> list[Column]:
        return [Column(first), *(Column(design.name) for design in self.designs)]


def _outcomes(designs: Sequence[Design]) -> Iterator[str]:
    """What is required, and why a design fails or does not hold."""
    studies, asked = {d.name: d.study for d in designs if d.study}, dict[str, list[str]]()
    for name, study in studies.items():
        limits = ((CRITERIA[r.key], r.limit) for r in study.chosen.requirements if not r.solid)
        words = (c.asked.format(limit=c.quantity.shown.given(x)) for c, x in limits if c.asked)
        asked.setdefault("; ".join(words), []).append(name)
    yield from (f"Required of {', '.join(who)}: {text}." for text, who in asked.items() if text)
    for name, study in studies.items():
        if not study.meets:
            yield f"{name} fails: {'; '.join(study.chosen.shortfalls)}."
        elif study.chosen.holds is False:
            yield f"{name}: {study.on_holding}"


def _figures(design: Design) -> dict[str, Any]:
    """The study's own. The sweep gives those that the brief does not ask for."""
    found: dict[str, Any] = dict.fromkeys([*_ROWS, "hz", "requirements", "shortfalls"])
    if not (study := design.study):
        return found
    layout, life = study.chosen, study.chosen.life
    found |= {key: value for key, value in layout.to_dict().items() if key in found}
    if (sweep := design.sweep) and design.worst:
        life = life if life.details else sweep.life
        curves = {c.json_key: c.measure.rpartition(".")[2] for c in RUNNING.values() if not c.ratio}
        curves["drive_torque_n_m" if design.worst.radius else "drive_force_n"] = "peak_drive_load"
        for key, name in curves.items():
            if found[key] is None and (curve := getattr(sweep, name)) is not None:
                found[key] = float(np.abs(curve).max())
    flaws = {_FLAWS[d.code] for d in design.doubts if d.code in _FLAWS}
    return found | {
        "picks_per_minute": study.speeds and list(study.speeds),
        "hz": design.hz,
        "direction": layout.direction or layout.family,
        "life_hours": life.hours,
        "stress_ratio": life.stress_ratio() if life.hours else None,
        "meets": layout.meets if layout.requirements else None,
        "flaws": sorted(flaws | ({"may crack"} if life.may_crack else set())),
    }


def _cells(design: Design) -> dict[str, str | None]:
    if not (study := design.study):
        return {"fundamental_hz": "not solved"}
    found, cells = _figures(design), dict[str, str | None]()
    for key, (_, factor, spec) in _ROWS.items():
        if isinstance(value := found[key], bool):
            cells[key] = "✓ yes" if value else "✕ no"
        elif value is not None:
            cells[key] = format(factor * value, spec) if spec else str(value)
    if hours := found["life_hours"]:
        cells["life_hours"] = HOURS.number(hours, study.chosen.life.required)
    if (top := found["top_picks_per_minute"]) and study.speeds:
        beyond = study.brief.running_limits and top >= TOP_SPEED_REACH * study.speeds[1]
        cells["top_picks_per_minute"] = whole_speed(top) + " or more" * bool(beyond)
    for wanted in study.chosen.requirements:
        key = "fundamental_hz" if wanted.key == "min_frequency" else CRITERIA[wanted.key].json_key
        if (key := "solid_hz" if key and wanted.solid else key) in cells:
            cells[key] = f"{'✓' if wanted.met else '✕'} {cells[key]}"
    if found["meets"] and found["flaws"]:
        cells["meets"] = f"✓ yes, but it {' and '.join(found['flaws'])}"
    others = len(cautions(doubt for doubt in design.doubts if doubt.code not in _FLAWS))
    flaws = found["flaws"] + [f"{others}{' more' * bool(found['flaws'])}"] * bool(others)
    return cells | {"picks_per_minute": speeds_of(study), "flaws": ", ".join(flaws) or None}
