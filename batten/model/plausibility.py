"""Values that are possible, but far more likely a slip of units than a sley."""

import math
from collections.abc import Iterator

from batten.errors import Location
from batten.model.parts import Segment
from batten.model.sley import Sley

Doubt = tuple[Location, str]
"""Where the value stands, and what is odd about it."""

_LENGTHS = 0.01, 50.0
_SECTION_SIZES = 5e-4, 2.0
_MODULI = 1e7, 1.5e12  # from hard rubber to beyond diamond
_DENSITIES = 30.0, 25e3  # from foam to beyond osmium
_LARGEST_OFFSET = 3.0
_LARGEST_MASS_PER_LENGTH = 5e3
# Rigidity over inertia is set by the speed of sound, and in bending by the radius of gyration.
_BENDING_RATIOS = 1e-3, 2.5e7
_TORSION_RATIOS = 1e-1, 1e10
_LARGEST_RETARDATION = 5e-3  # s; damps a 64 Hz mode critically


def doubts(sley: Sley) -> Iterator[Doubt]:
    """Every value of a sley that looks like a slip."""
    yield from _outside(("segment",), "the sley's length", sley.length, "m", _LENGTHS, "4200 mm")
    for index, segment in enumerate(sley.segments):
        for where, text in segment_doubts(segment):
            yield ("segment", index, *where), text
    for table, parts in (("blade", sley.blades), ("mass", sley.masses)):
        for index, part in enumerate(parts):
            yield from _far((table, index, "mass_offset"), part.mass_offset)
    if sley.fell:
        yield from _far(("fell", "arm"), sley.fell.arm)
    if sley.damping and sley.damping.bending > _LARGEST_RETARDATION:
        hertz = 1 / (math.pi * sley.damping.bending)
        yield (
            ("damping", "bending"),
            f"{sley.damping.bending:g} s overdamps every mode above {hertz:.3g} Hz; this key is a "
            "time, and a damping ratio ζ at f Hz takes ζ/(πf)",
        )


def segment_doubts(segment: Segment) -> Iterator[Doubt]:
    """Every value of one segment that looks like a slip."""
    if segment.reed:
        yield from _far(("reed", "offset"), segment.reed.offset)
        yield from _far(("reed", "height"), segment.reed.height)
    if not (segment.section and segment.material):
        yield from _number_doubts(segment)
        return
    size = max(segment.section.size)
    yield from _outside(("section",), "a size", size, "m", _SECTION_SIZES, "120 mm")
    for key, what, unit, usual, example in (
        ("youngs_modulus", "a modulus", "Pa", _MODULI, "210 GPa"),
        ("shear_modulus", "a modulus", "Pa", _MODULI, "81 GPa"),
        ("density", "a density", "kg/m³", _DENSITIES, "7.85 g/cm^3"),
    ):
        value = getattr(segment.material, key)
        yield from _outside(("material", key), what, value, unit, usual, example)


def _number_doubts(segment: Segment) -> Iterator[Doubt]:
    yield from _far(("mass_offset",), segment.mass_offset)
    mass, usual = segment.mass_per_length or 0.0, (0.0, _LARGEST_MASS_PER_LENGTH)
    yield from _outside(("mass_per_length",), "a mass", mass, "kg/m", usual, "21.7 kg/m")
    for key, partner, (least, most) in (
        ("bending_rigidity", "mass_per_length", _BENDING_RATIOS),
        ("torsional_rigidity", "polar_inertia_per_length", _TORSION_RATIOS),
    ):
        rigidity, inertia = getattr(segment, key), getattr(segment, partner)
        # A token inertia under a stiff beam is a usual way to say "massless".
        if inertia and (rigidity < least * inertia or rigidity > max(most * inertia, 1e9)):
            yield (
                (key,),
                f"{rigidity:g} N·m² fits no real beam whose {partner} is {inertia:g}; "
                + _advice("920 kN*m^2"),
            )


def _far(where: Location, offset: float) -> Iterator[Doubt]:
    yield from _outside(where, "a distance", abs(offset), "m", (0.0, _LARGEST_OFFSET), "120 mm")


def _outside(
    where: Location, what: str, value: float, unit: str, usual: tuple[float, float], example: str
) -> Iterator[Doubt]:
    if value and not usual[0] <= value <= usual[1]:
        side = "small" if value < usual[0] else "large"
        yield where, f"{what} of {value:,.6g} {unit} is implausibly {side}; {_advice(example)}"


def _advice(example: str) -> str:
    return f'a bare number is in SI, and a case file takes other units as "{example}"'
