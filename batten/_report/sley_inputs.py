"""A sley as it was understood, in engineers' units. What the solvers do not use is left out."""

import math
from collections.abc import Sequence
from functools import partial
from itertools import accumulate
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes

from batten._canvas.style import INK, PALETTE, legend_above
from batten._report.draft import Draft
from batten._report.pictures import HALF, picture
from batten.model.cam import Cam, CamLaw
from batten.model.design import DesignBrief
from batten.model.drive import Drive, LinkageMotion
from batten.model.families import TRAITS
from batten.model.parts import RIGID, Segment
from batten.model.section import Section
from batten.model.sley import Sley
from batten.results.table import Cell, Column, Table

_MOST_SECTIONS_DRAWN = 4
_MOST_LISTED = 12


class _Key(NamedTuple):
    """An attribute, its heading, what takes SI to that unit, and what the model does to need it."""

    name: str
    label: str
    factor: float = 1.0
    needs: str = ""


_OFFSET = _Key("mass_offset", "Mass offset, mm", 1e3, "mixed")
_SEGMENT = (
    _Key("length", "Length, mm", 1e3),
    _Key("bending_rigidity", "EI, kN·m²", 1e-3, "bends"),
    _Key("mass_per_length", "Mass, kg/m", 1, "bends"),
    _Key("torsional_rigidity", "GJ, kN·m²", 1e-3, "twists"),
    _Key("polar_inertia_per_length", "Polar inertia, kg·m", 1, "twists"),
    _Key("shear_rigidity", "κGA, MN", 1e-6, "timoshenko"),
    _Key("rotary_inertia_per_length", "Rotary inertia, kg·m", 1, "timoshenko"),
    _OFFSET,
)
_POSITION = _Key("position", "Position, mm", 1e3)
_SPRINGS = (
    _Key("stiffness", "Stiffness, kN/mm", 1e-6, "bends"),
    _Key("slope_stiffness", "Slope, kN·m/rad", 1e-3, "bends"),
    _Key("twist_stiffness", "Twist, kN·m/rad", 1e-3, "twists"),
)
_INERTIA = (
    _Key("mass", "Mass, kg", 1, "bends"),
    _Key("rotary_inertia", "Rotary inertia, kg·m²", 1, "bends"),
    _Key("polar_inertia", "Polar inertia, kg·m²", 1, "twists"),
    _OFFSET,
)


def summary(case: Sley) -> str:
    """The sley and its model in one sentence."""
    count = len(case.blades)
    blades = f"{count or 'no'} blade{'s' * (count != 1)}"
    theory = "Timoshenko" if case.theory == "timoshenko" else "Euler–Bernoulli"
    own = TRAITS[case.families[0]].description.format(theory=theory)
    both = f"{theory} bending and torsion, uncoupled"
    model = both if len(case.families) > 1 else own
    return f"A {case.length:.6g} m sley on {blades}. {model}."


def add_inputs(draft: Draft, case: Sley) -> None:
    """Tables of the parts and the conditions, and a drawing of each section."""
    ends = [0.0, *accumulate(segment.length for segment in case.segments)]
    notes = [
        f"Segment {number}, {1e3 * ends[number - 1]:g} to {1e3 * ends[number]:g} mm: {text}."
        for number, segment in enumerate(case.segments, 1)
        if (text := _make(segment))
    ]
    draft.add(_parts(case, "Beam, from left to right", "Segment", case.segments, _SEGMENT, notes))
    if case.blades:
        draft.add(_parts(case, "Blades", "Blade", case.blades, (_POSITION, *_SPRINGS, *_INERTIA)))
    if case.masses:
        draft.add(_parts(case, "Fitted masses", "Fitting", case.masses, (_POSITION, *_INERTIA)))
    if rows := _conditions(case):
        draft.add(Table("Conditions", (Column("Table"), Column("As understood")), rows))
    drawn: list[Section] = []
    for number, segment in enumerate(case.segments, 1):
        if segment.section and segment.section not in drawn and len(drawn) < _MOST_SECTIONS_DRAWN:
            drawn.append(segment.section)
            with draft.attempt(f"The drawing of segment {number}"):
                caption = f"The section of segment {number}. Beat-up is to the right."
                draft.add(picture(partial(_draw_section, segment.section), caption, 2.7, HALF))


def _parts(
    case: Sley,
    title: str,
    noun: str,
    parts: Sequence[object],
    keys: Sequence[_Key],
    notes: Sequence[str] = (),
) -> Table:
    """A row a part, with the columns that the case's theory uses."""
    holds = {
        "": True,
        "bends": case.bends,
        "twists": case.twists,
        "mixed": TRAITS[case.families[0]].mixed,
        "timoshenko": case.bends and case.theory == "timoshenko",
    }
    used = [key for key in keys if holds[key.needs]]
    rows = [
        [number, *(_cell(getattr(part, key.name), key.factor) for key in used)]
        for number, part in enumerate(parts, 1)
    ]
    columns = [Column(noun, "d"), *(Column(key.label, ".7g") for key in used)]
    return Table(title, columns, rows, notes)


def _cell(value: float, factor: float) -> Cell:
    return "rigid" if value == RIGID else value * factor


def _make(segment: Segment) -> str:
    """What a segment's numbers were taken from."""
    phrases = []
    if section := segment.section:
        given = vars(section).items()
        sizes = [f"{key} {1e3 * size:g} mm" for key, size in given if isinstance(size, float)]
        sizes += [f"{key} {word}" for key, word in given if isinstance(word, str)]
        phrases.append(", ".join([f"{type(section).__name__} section", *sizes]).replace("_", " "))
    if material := segment.material:
        moduli = f"E {material.youngs_modulus / 1e9:.5g} GPa, G {material.shear_modulus / 1e9:.5g}"
        phrases.append(f"{moduli} GPa, {material.density:g} kg/m³")
    if reed := segment.reed:
        place = f"{1e3 * reed.offset:g} mm from the axis and {1e3 * reed.height:g} mm high"
        phrases.append(f"a reed of {reed.mass_per_length:g} kg/m, {place}")
    return "; ".join(phrases)


def _conditions(case: Sley) -> list[tuple[str, str]]:
    rows = []
    if fell := case.fell:
        extent = f"from {_mm(case.fell_extent, ' to ')}"
        arm = f"at an arm of {_mm([fell.arm])}"
        spring = (
            "Cloth" if fell.stiffness is None else f"{fell.stiffness / 1e3:g} kN/m² at beat-up,"
        )
        rows.append(("Fell", f"{spring} {extent}, {arm}."))
    if damping := case.damping:
        text = f"Bending {1e3 * damping.bending:g} ms, torsion {damping.torsion:g} N·m²·s"
        if damping.ratio:
            text = f"{100 * damping.ratio:g} % of critical"
        rows.append(("Damping", f"{text}, fell {damping.fell:g} N·s/m²."))
    if case.drive:
        rows.append(("Drive", _drive(case.drive)))
    if case.design:
        rows.append(("Design", _brief(case.design)))
    return rows


def _drive(drive: Drive) -> str:
    speeds = ", in a range of {:g} to {:g}".format(*drive.speed_range) if drive.speed_range else ""
    radius = f", at a radius of {_mm([drive.radius])}" if drive.radius else ""
    motion = f"{_motion(drive)}{radius}{', reversed' * drive.reverse}"
    text = f"{drive.picks_per_minute:g} picks per minute{speeds}. Motion: {motion}."
    if not (size := drive.whole_force(1.0)):
        return f"{text} No beat-up force."
    angle = drive.beat_up_angle
    peak = "the sley's front position" if angle is None else f"{math.degrees(angle):g}°"
    unit = "kN" if drive.beat_up_force else "kN per metre of cloth"
    force = f"{size / 1e3:g} {unit} over {math.degrees(drive.beat_up_duration):g}°"
    return f"{text} Beat-up: {force} of the shaft, with its peak at {peak}."


def _motion(drive: Drive) -> str:
    motion = drive.motion
    if isinstance(motion, LinkageMotion):
        return f"output {motion.output} of {motion.source.name if motion.source else 'a linkage'}"
    if isinstance(motion, CamLaw):
        return f"a table of {len(motion.angles)} shaft angles"
    factor, unit = (math.degrees(1), "°") if drive.radius else (1e3, " mm")
    if isinstance(motion, Cam):
        segments = [
            (f"{s.curve} {factor * s.rise:+g}{unit}" if s.curve else "dwell")
            + f" over {math.degrees(s.over):g}°"
            for s in motion.segments
        ]
        return f"a cam ({_listed(segments, '; ')})"
    terms = [
        f"harmonic {h.order} of {factor * h.amplitude:g}{unit} at phase {math.degrees(h.phase):g}°"
        for h in motion
    ]
    return _listed(terms, ", ") or "none"


def _brief(brief: DesignBrief) -> str:
    counts = ", ".join(map(str, brief.blades)) if isinstance(brief.blades, tuple) else brief.blades
    phrases = [f"Blades: {counts}", f"family: {brief.family}", f"phase: {brief.phase}"]
    if blade := brief.blade:
        values = {key: getattr(blade, key.name) for key in (*_SPRINGS, *_INERTIA)}
        given = [_phrase(key, value) for key, value in values.items() if value]
        phrases.append(f"the blade to place: {', '.join(given) or 'no spring and no inertia'}")
    speeds = sorted(set(np.ravel(brief.picks_per_minute or [])))
    at = f" at {' to '.join(f'{speed:g}' for speed in speeds)} picks per minute" * bool(speeds)
    optional = (
        brief.driven is not None and f"{brief.driven} driven",
        brief.fixed and f"fixed at {_mm(brief.fixed)}",
        *(f"none from {_mm(zone, ' to ')}" for zone in brief.keep_out),
        brief.min_spacing and f"at least {_mm([brief.min_spacing])} apart",
        brief.symmetric and "symmetric",
        brief.holes and f"in holes at {_mm(brief.holes)}",
        brief.tolerance and f"mounted to ±{_mm([brief.tolerance])}",
        brief.min_frequency and f"a first frequency of at least {brief.min_frequency:g} Hz",
        brief.harmonics
        and f"{100 * brief.least_margin:g}% clear of {brief.harmonics} harmonics{at}",
        brief.max_deviation and f"a reed straight to {_mm([brief.max_deviation])}",
    )
    return "; ".join([*phrases, *(phrase for phrase in optional if isinstance(phrase, str))]) + "."


def _phrase(key: _Key, value: float) -> str:
    amount = "rigid" if value == RIGID else f"{value * key.factor:g} {key.label.split(', ')[1]}"
    return f"{key.name.replace('_', ' ')} {amount}"


def _mm(lengths: Sequence[float], between: str = ", ") -> str:
    return f"{_listed([f'{1e3 * length:g}' for length in lengths], between)} mm"


def _listed(items: Sequence[str], between: str) -> str:
    return between.join(items if len(items) <= _MOST_LISTED else [*items[:3], "…", items[-1]])


def _draw_section(section: Section, axes: Axes) -> None:
    for index, ring in enumerate(section.outline()):
        axes.fill(*1e3 * ring.T, facecolor="white" if index else PALETTE[5], edgecolor=INK, lw=0.8)
    centroid = 1e3 * np.array(section.properties.centroid_offset)
    axes.plot(0, 0, "+", ms=11, color=PALETTE[1], label="shear centre")
    axes.plot(*centroid, ".", color=INK, label="centroid")
    axes.set_aspect("equal", "datalim")
    axes.set(xlabel="Forward, mm", ylabel="Up, mm")
    legend_above(axes)
