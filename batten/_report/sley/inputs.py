"""The chapter that shows a sley as it was understood, in engineers' units.

Labels and units are those that the model declares, so that a new key needs nothing here.
"""

from collections import ChainMap
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import is_dataclass, replace
from functools import partial
from itertools import accumulate
from typing import Any, get_args

import numpy as np
from matplotlib.axes import Axes

from batten import plot
from batten._case.ranges import as_typed, extents_of, ranges_of, wants_defaults
from batten._pictures.canvas.style import INK, PALETTE, legend_above
from batten._report.draft import Draft
from batten._report.pictures import picture
from batten.model.attachments import BLADE_DRAWING, Blade
from batten.model.cam import Cam, CamLaw
from batten.model.drive import Drive, LinkageMotion
from batten.model.families import TRAITS
from batten.model.keys import Key, Known, keys_of
from batten.model.parts import RIGID, SEGMENT_DRAWING, SEGMENT_NUMBERS
from batten.model.quantities import MM, NUMBER, DisplayUnit
from batten.model.requirements import CRITERIA
from batten.model.section import Section
from batten.model.sley import Sley
from batten.results.table import Cell, Column, Table

_MOST_SECTIONS_DRAWN = 4
_MOST_LISTED = 12


def add_inputs(draft: Draft, case: Sley) -> None:
    """Drawings of the sley and of each section, and tables of the parts and the conditions."""
    sections: dict[Section, int] = {}
    for number, segment in enumerate(case.segments, 1):
        if segment.section:
            sections.setdefault(segment.section, number)
    if sections or (case.drive and case.drive.radius):
        with draft.attempt("The side view"):
            caption = "From the side, to scale, in mm. Check each dimension against your drawing."
            draft.add(picture(partial(plot.side_view, case), caption, 4.8))
    for section, number in list(sections.items())[:_MOST_SECTIONS_DRAWN]:
        with draft.attempt(f"The drawing of segment {number}"):
            caption = f"The section of segment {number}. Beat-up is to the right."
            draft.add(picture(partial(_draw_section, section), caption, 2.8))
    if case.rocking_shaft:
        with draft.attempt("The front view"):
            caption = "From the front, with positions in mm. Heights are not to scale."
            draft.add(picture(partial(plot.front_view, case), caption, 2.4))
    draft.add(*part_tables(case))


def _draw_section(section: Section, axes: Axes) -> None:
    for index, ring in enumerate(section.outline()):
        axes.fill(*1e3 * ring.T, facecolor="white" if index else PALETTE[5], edgecolor=INK, lw=0.8)
    centroid = 1e3 * np.array(section.properties.centroid_offset)
    axes.plot(0, 0, "+", ms=11, color=PALETTE[1], label="shear centre")
    axes.plot(*centroid, ".", color=INK, label="centroid")
    axes.set_aspect("equal", "datalim")
    axes.set(xlabel="Forward, mm", ylabel="Up, mm")
    legend_above(axes)


def part_tables(case: Sley) -> Iterator[Table]:
    """The beam's, the blades', the fittings', and one of all else."""
    ends = [0.0, *accumulate(segment.length for segment in case.segments)]
    notes = [
        f"Segment {number}, {_numbers(ends[number - 1 : number + 1], MM, ' to ')}: {text}."
        for number, segment in enumerate(case.segments, 1)
        if (text := _described(segment, ("length", *SEGMENT_NUMBERS), between="; "))
    ]
    segments, blades = dict(enumerate(case.segments, 1)), dict(enumerate(case.blades, 1))
    yield _parts(case, "Beam, from left to right", "Segment", segments, SEGMENT_DRAWING, notes)
    if drawn := {number: blade for number, blade in blades.items() if blade.drawn}:
        yield _drawn_blades(drawn)
    if springs := {number: blade for number, blade in blades.items() if not blade.drawn}:
        yield _parts(case, "Blades", "Blade", springs, BLADE_DRAWING)
    shaft = case.rocking_shaft
    for title, noun, parts in (
        ("Fitted masses", "Fitting", case.masses),
        ("Hubs on the shaft", "Hub", shaft.hubs if shaft else ()),
        ("Counterweights on the shaft", "Counterweight", shaft.counterweights if shaft else ()),
    ):
        if parts:
            yield _parts(case, title, noun, dict(enumerate(parts, 1)))
    if rows := [(name, f"{text[:1].upper()}{text[1:]}.") for name, text in _conditions(case)]:
        yield Table("Conditions", (Column("Table"), Column("As understood")), rows)


def _conditions(case: Sley) -> Iterator[tuple[str, str]]:
    """The name of each further table, and what it says. Defaults that matter are spelled out."""
    theory = "Timoshenko" if case.theory == "timoshenko" else "Euler–Bernoulli"
    own = TRAITS[case.families[0]].description.format(theory=theory)
    yield "Model", f"{theory} bending and torsion, uncoupled" if case.families[1:] else own
    if shaft := case.rocking_shaft:
        start, end = shaft.extent(case.length)
        thrust = shaft.bearings[0] if shaft.thrust_bearing is None else shaft.thrust_bearing
        whole = replace(shaft, start=start, end=end, thrust_bearing=thrust)
        hidden, shown = ["hub", "counterweight"], ["bearing_stiffness"]
        yield "Rocking shaft", _described(whole, hidden, shown, "; ")
    if any(blade.drawn for blade in case.blades):
        feet = ". With no rocking shaft, driven blades' feet are clamped" * (not shaft)
        yield "Joints", f"{case.joints} where blades meet the beam{feet}"
    if fell := case.fell:
        whole_fell = replace(fell, end=case.fell_extent[1], contact=fell.in_contact)
        yield "Fell", _described(whole_fell, shown=["arm", "start"], between="; ")
    if case.damping:
        yield "Damping", _described(case.damping, between="; ") or "none"
    if case.fatigue:
        yield "Fatigue", _described(case.fatigue, shown=["safety_factor"], between="; ")
    if drive := case.drive:
        pulse = bool(drive.whole_force(1.0)) and not (fell and fell.in_contact)
        timing = "beat_up_duration", "beat_up_angle"
        text = _described(drive, ("motion", "angular", *timing * (not pulse)), timing[:pulse], "; ")
        unloaded = not drive.whole_force(1.0) and not (fell and fell.in_contact)
        yield "Drive", f"{text}{'; no beat-up force' * unloaded}. Motion: {_motion(drive)}"
    if case.uncertain is not None:
        ranges = [*map(" ".join, extents_of(ranges_of(case)).items())]
        yield (
            "Uncertain",
            "the ranges are: "
            + ("; ".join(ranges + ["the usual ones"] * wants_defaults(case)) or "none"),
        )
    if brief := case.design:
        brief = replace(brief, margin=brief.least_margin) if brief.harmonics else brief
        yield "Design", _described(brief, ["vary"], ["blades", "family", "phase"], "; ")
        if brief.vary:
            free = (f"{path} {as_typed(given)}" for path, given in brief.vary.items())
            yield "Free figures", "; ".join(free)


def _motion(drive: Drive) -> str:
    motion = drive.motion
    if isinstance(motion, LinkageMotion):
        return f"output {motion.output} of {motion.source.name if motion.source else 'a linkage'}"
    if isinstance(motion, CamLaw):
        return f"a table of {len(motion.angles)} shaft angles"
    if not isinstance(motion, Cam):
        return _listed([_described(term, known=vars(drive)) for term in motion], "; ") or "none"
    moves = ["dwell " * (not s.curve) + _described(s, known=vars(drive)) for s in motion.segments]
    return f"a cam ({_listed(moves, '; ')})"


def _described(
    part: Any,
    hidden: Collection[str] = (),
    shown: Collection[str] = (),
    between: str = ", ",
    known: Known | None = None,
) -> str:
    """A part's keys that are not `hidden`. Those at their defaults are left out unless `shown`."""
    known = ChainMap(vars(part), dict(known or {}))
    return between.join(
        _phrase(key, value, known)
        for name, key in keys_of(type(part)).items()  # type: ignore[arg-type]
        if name not in hidden and ((value := known[key.attribute]) != key.default or name in shown)
    )


def _phrase(key: Key, value: Any, known: Known) -> str:
    label = key.label if len(key.label) == 1 else key.label[0].lower() + key.label[1:]
    if key.acts and key.label.isalpha():  # A column's heading, which says too little by itself.
        label = key.name.replace("_", " ")
    if key.name in CRITERIA and not isinstance(value, bool):
        label += f" at {CRITERIA[key.name].direction}"
    if isinstance(value, bool):
        return f"{label}: {'yes' if value else 'no'}"
    return f"{label} {_text(key, value, known)}"


def _text(key: Key, value: Any, known: Known) -> str:
    unit = (key.quantity_in(known) or NUMBER).shown
    if isinstance(value, Section):
        sizes = _described(value, ("points", "holes")) if is_dataclass(value) else ""
        return f"{type(value).__name__} ({sizes or _numbers(value.size, MM, ' by ')})"
    if is_dataclass(value):
        return f"({_described(value, ['position'])})"
    if not isinstance(value, tuple):
        return unit.given(value) if isinstance(value, float) else str(value)
    if not key.each and all(isinstance(item, int | float) for item in value):
        is_range = key.form == tuple[float, float] or tuple[float, float] in get_args(key.form)
        return _numbers(list(dict.fromkeys(value)), unit, " to " if is_range else ", ")
    if key.name == "blade_sizes":
        blade = keys_of(Blade)
        return " or ".join(", ".join(_phrase(blade[k], v, {}) for k, v in size) for size in value)
    item = replace(key, form=get_args(key.form)[0])
    return _listed([_text(item, each, known) for each in value], ", ")


def _numbers(values: Sequence[float], unit: DisplayUnit, between: str = ", ") -> str:
    return f"{_listed([f'{unit.factor * v:zg}' for v in values], between)} {unit.symbol}".rstrip()


def _listed(items: Sequence[str], between: str) -> str:
    """A long list loses its middle."""
    return between.join(items if len(items) <= _MOST_LISTED else [*items[:3], "…", items[-1]])


def _drawn_blades(blades: dict[int, Blade]) -> Table:
    """Blades that are alike share a row."""
    alike: dict[str, list[int]] = {}
    for number, blade in blades.items():
        alike.setdefault(_described(blade, ["position"]), []).append(number)
    rows = [
        (
            _listed(list(map(str, numbers)), ", "),
            _numbers([blades[n].position for n in numbers], MM),
            f"{text[0].upper()}{text[1:]}.",
        )
        for text, numbers in alike.items()
    ]
    return Table("Drawn blades", [Column("Blades"), Column("At"), Column("Drawing")], rows)


def _parts(
    case: Sley,
    title: str,
    noun: str,
    parts: Mapping[int, Any],
    hidden: Collection[str] = (),
    notes: Sequence[str] = (),
) -> Table:
    """A row a part, with the columns that the case's theory uses."""
    acts = {
        None: True,
        "bends": case.bends,
        "twists": case.twists,
        "mixed": TRAITS[case.families[0]].mixed,
        "timoshenko": case.bends and case.theory == "timoshenko",
        "spatial": case.spatial,
    }
    keys = keys_of(type(next(iter(parts.values())))).values()  # type: ignore[arg-type]
    used = [
        (k, (k.quantity_in({}) or NUMBER).shown)
        for k in keys
        if acts[k.acts] and k.name not in hidden
    ]
    rows = [
        [number, *(_cell(getattr(part, key.attribute), unit) for key, unit in used)]
        for number, part in parts.items()
    ]
    columns = [Column(f"{key.label}, {unit.symbol}", "z.7g") for key, unit in used]
    return Table(title, [Column(noun, "d"), *columns], rows, notes)


def _cell(value: float, unit: DisplayUnit) -> Cell:
    return "rigid" if value == RIGID else value * unit.factor
