"""A sley's beam, blades and fittings in engineers' units. What is not used is left out."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import accumulate
from typing import NamedTuple

from batten.model.attachments import Blade
from batten.model.families import TRAITS
from batten.model.parts import RIGID, Segment
from batten.model.section import Material, Section
from batten.model.sley import Sley
from batten.results.table import Cell, Column, Table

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
    _Key("vertical_stiffness", "Vertical, kN/mm", 1e-6, "spatial"),
    _Key("vertical_slope_stiffness", "Vertical slope, kN·m/rad", 1e-3, "spatial"),
    _Key("lengthwise_stiffness", "Lengthwise, kN/mm", 1e-6, "spatial"),
)
_INERTIA = (
    _Key("mass", "Mass, kg", 1, "bends"),
    _Key("rotary_inertia", "Rotary inertia, kg·m²", 1, "bends"),
    _Key("polar_inertia", "Polar inertia, kg·m²", 1, "twists"),
    _OFFSET,
    _Key("forward_offset", "Forward offset, mm", 1e3, "spatial"),
)


def part_tables(case: Sley) -> Iterator[Table]:
    """The beam's, the blades' and the fittings'."""
    ends = [0.0, *accumulate(segment.length for segment in case.segments)]
    notes = [
        f"Segment {number}, {mm(ends[number - 1 : number + 1], ' to ')}: {text}."
        for number, segment in enumerate(case.segments, 1)
        if (text := _make(segment))
    ]
    segments = dict(enumerate(case.segments, 1))
    yield _parts(case, "Beam, from left to right", "Segment", segments, _SEGMENT, notes)
    blades = dict(enumerate(case.blades, 1))
    if drawn := {number: blade for number, blade in blades.items() if blade.drawn}:
        yield _drawn_blades(drawn)
    if springs := {number: blade for number, blade in blades.items() if not blade.drawn}:
        yield _parts(case, "Blades", "Blade", springs, (_POSITION, *_SPRINGS, *_INERTIA))
    if masses := dict(enumerate(case.masses, 1)):
        yield _parts(case, "Fitted masses", "Fitting", masses, (_POSITION, *_INERTIA))


def blade_text(blade: Blade) -> str:
    """All of a blade but its position."""
    phrases = []
    if blade.drawn:
        depth, thickness = (
            mm(list(dict.fromkeys(ends)), " to ")
            for ends in zip(blade.size(0.0), blade.size(1.0), strict=True)
        )
        sizes = f"{depth} from front to back, {thickness} thick"
        pad = blade.pad
        optional = (
            f"{mm([blade.length or 0.0])} long",
            section_text(blade.section) if blade.section else sizes,
            blade.material and material_text(blade.material),
            blade.forward and f"{mm([blade.forward])} forward",
            blade.bulkhead and f"a bulkhead of {mm([blade.bulkhead])}",
            pad and f"a pad {mm([pad.length])} long and {mm([pad.thickness])} thick",
            not blade.driven and "undriven",
        )
        phrases = [phrase for phrase in optional if isinstance(phrase, str)]
    values = {key: getattr(blade, key.name) for key in (*_SPRINGS, *_INERTIA)}
    phrases += [_phrase(key, value) for key, value in values.items() if value]
    return ", ".join(phrases) or "no spring and no inertia"


def section_text(section: Section) -> str:
    """Its shape and sizes."""
    given = vars(section).items()
    sizes = [f"{key} {mm([size])}" for key, size in given if isinstance(size, float)]
    sizes += [f"{key} {word}" for key, word in given if isinstance(word, str)]
    return ", ".join([f"{type(section).__name__} section", *sizes]).replace("_", " ")


def material_text(material: Material) -> str:
    """Its moduli and density."""
    moduli = f"E {material.youngs_modulus / 1e9:.5g} GPa, G {material.shear_modulus / 1e9:.5g}"
    return f"{moduli} GPa, {material.density:g} kg/m³"


def stiffness_text(value: float, factor: float, unit: str) -> str:
    """With its unit, unless it is rigid."""
    return "rigid" if value == RIGID else f"{value * factor:g} {unit}"


def mm(lengths: Sequence[float], between: str = ", ") -> str:
    """Lengths in m, as a list in mm."""
    return f"{listed([f'{1e3 * length:g}' for length in lengths], between)} mm"


def listed(items: Sequence[str], between: str) -> str:
    """A long list loses its middle."""
    return between.join(items if len(items) <= _MOST_LISTED else [*items[:3], "…", items[-1]])


def _drawn_blades(blades: dict[int, Blade]) -> Table:
    """Blades that are alike share a row."""
    alike: dict[str, list[int]] = {}
    for number, blade in blades.items():
        alike.setdefault(blade_text(blade), []).append(number)
    rows = [
        (
            listed(list(map(str, numbers)), ", "),
            mm([blades[n].position for n in numbers]),
            f"{text}.",
        )
        for text, numbers in alike.items()
    ]
    return Table("Drawn blades", [Column("Blades"), Column("At"), Column("Drawing")], rows)


def _parts(
    case: Sley,
    title: str,
    noun: str,
    parts: Mapping[int, object],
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
        "spatial": case.spatial,
    }
    used = [key for key in keys if holds[key.needs]]
    rows = [
        [number, *(_cell(getattr(part, key.name), key.factor) for key in used)]
        for number, part in parts.items()
    ]
    columns = [Column(noun, "d"), *(Column(key.label, "z.7g") for key in used)]
    return Table(title, columns, rows, notes)


def _cell(value: float, factor: float) -> Cell:
    return "rigid" if value == RIGID else value * factor


def _phrase(key: _Key, value: float) -> str:
    amount = stiffness_text(value, key.factor, key.label.split(", ")[1])
    return f"{key.name.replace('_', ' ')} {amount}"


def _make(segment: Segment) -> str:
    """What a segment's numbers were taken from."""
    phrases = [section_text(segment.section)] if segment.section else []
    phrases += [material_text(segment.material)] if segment.material else []
    if reed := segment.reed:
        place = f"{mm([reed.offset])} from the axis and {mm([reed.height])} high"
        place += f", {mm([reed.forward_offset])} forward" * bool(reed.forward_offset)
        phrases.append(f"a reed of {reed.mass_per_length:g} kg/m, {place}")
    return "; ".join(phrases)
