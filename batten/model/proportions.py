"""Values that would suit some sley, but are out of proportion to the rest of this one.

Each range is our own judgement. It is wide, and shuts out a thousand times the usual, either way.
"""

import math
from collections.abc import Iterator
from itertools import pairwise

from batten.errors import Doubt, Location
from batten.model.attachments import Blade, tilting_stiffness
from batten.model.frame.assembly import drawing_of, segment_at
from batten.model.quantities import (
    ANGULAR_STIFFNESS,
    DAMPING_PER_LENGTH,
    DRAWING_UNITS,
    FINE_MM,
    FORCE_PER_LENGTH,
    INERTIA_PER_LENGTH,
    KG,
    LENGTH,
    MM,
    MODULUS,
    PRESSURE,
    RIGIDITY,
    TIME,
    TWIST_DAMPING,
    Quantity,
)
from batten.model.section import Material, Reed, Section
from batten.model.shaft import Counterweight, RockingShaft, carried
from batten.model.sley import Sley
from batten.model.slips import Slip, implausible

_BEAM, _SECTIONS = (1 / 150, 1 / 3), (0.009, 0.39)
"""A section's overall size, over the sley's length and in m."""
_HELD = 3e7, 2e11
"""The stiffness of a bearing or a rod, over the shaft's diameter, N/m²."""
_DRIVEN = 0.03, 300.0
"""A drive's stiffness, over the shaft's own against twist from end to end."""
_BOLTED = 5e-3, 300.0
"""A bolted end's stiffness, over the blade's EI/l."""
_SLOPE = 1e-3, 100.0
"""A blade's stiffness against slope, over the beam's EI/L."""
_SPRUNG = 10.0, 2500.0
"""Hz of a rigid beam on its blades' springs."""
_FREE = 0.1
"""A softer spring stands for none."""
_SLENDER = 20.0, 5e5
"""EI/(m L²), which is the square of the speed of sound over that of the slenderness, m²/s²."""
_TWISTED = 1e-3, 30.0
"""GJ/EI."""
_GYRATION = 0.005, 0.5
"""A polar radius of gyration, m."""
_SOUND = 3e6, 2.5e8
"""E/ρ, m²/s²."""
_TIMES = 2e-7, 5e-3
"""By which damping multiplies a stiffness, s."""
_FELL = 8e7
"""N/m², at most."""
_SHEARED = 0.01, 0.7
"""G/E."""
_ACROSS = 0.1, 60.0
"""E₂/G."""


def misfits(sley: Sley) -> Iterator[Slip]:
    """A beam with no drive, no cloth and no brief may be an exercise, and can have any sizes."""
    if shaft := sley.rocking_shaft:
        yield from _of_shaft(sley, shaft)
    if not (sley.drive or sley.fell or sley.design or shaft):
        return
    yield from _of_beam(sley)
    yield from _of_cloth(sley)
    yield from _of_damping(sley)
    for index, blade in enumerate(sley.blades):
        yield from (_of_drawn if blade.drawn else _of_springs)(sley, ("blade", index), blade)


def wrong_units(sley: Sley) -> Iterator[Slip]:
    """The sections from DXF that do not suit the rest: a header often has the wrong unit."""
    depths = sorted(blade.size()[0] for blade in sley.blades if blade.drawn)
    length = [(f"a sley of {MM(sley.length)}", _BEAM[0] * sley.length, _BEAM[1] * sley.length)]
    for index, segment in enumerate(sley.segments):
        yield from _of_units(
            ("segment", index), segment.section, length + _beside("blades", depths)
        )
    beam = _beside("a beam", sorted(s.section.size[0] for s in sley.segments if s.section))
    for index, blade in enumerate(sley.blades):
        yield from _of_units(("blade", index), blade.section, beam)
    if shaft := sley.rocking_shaft:
        yield from _of_units(("rocking_shaft",), shaft.section, beam)


def _beside(parts: str, sizes: list[float]) -> list[tuple[str, float, float]]:
    return [(f"{parts} of {MM(size)} from front to back", size / 4, 8 * size) for size in sizes[:1]]


def _of_units(
    where: Location, section: Section | None, fits: list[tuple[str, float, float]]
) -> Iterator[Slip]:
    """`fits` has other parts, each with the least and the greatest size that suits it."""
    if not (section and (unit := getattr(section, "_drawn_in", None))):
        return
    size, fits = max(section.size), [*fits, ("any sley", *_SECTIONS)]
    if unsuited := [part for part, least, most in fits if not least <= size <= most]:
        sizes = {name: size * one / DRAWING_UNITS[unit] for name, one in DRAWING_UNITS.items()}
        meant = (
            f'units = "{name}" would make it {FINE_MM(other)}'
            for name, other in sizes.items()
            if all(least <= other <= most for _, least, most in fits)
        )
        yield implausible(
            (*where, "section"),
            f'read as "{unit}", it is {FINE_MM(size)} across, which does not suit {unsuited[0]}; '
            f"check the drawing's unit: {next(meant, 'give the true one as units')}",
        )


def _within(
    where: Location,
    value: float | None,
    quantity: Quantity,
    shares: tuple[float, float],
    scale: float,
    of: str,
) -> Iterator[Slip]:
    """The doubt, if a value is beyond those multiples of a scale. A very high power of ten is
    taken to stand for "rigid"."""
    least, most = (share * scale for share in shares)
    if not (value and scale) or least <= value <= most or value >= 1e13:
        return
    if value < 1e9 or not math.log10(value).is_integer():
        unit, side = quantity.shown, "small" if value < least else "large"
        usual = " to ".join(f"{float(f'{unit.factor * end:.2g}'):,.12g}" for end in (least, most))
        yield implausible(
            where,
            f"{unit.given(value)} is implausibly {side} for {of}; check its unit, since anything "
            f"from {usual} {unit.symbol} would be usual",
        )


def _odd(where: Location, text: str) -> Slip:
    return where, Doubt("odd-drawing", text)


def _of_shaft(sley: Sley, shaft: RockingShaft) -> Iterator[Slip]:
    size = max(shaft.section.size)
    own = shaft.material.shear_modulus * shaft.section.properties.torsion_constant / sley.length
    for key, quantity, shares, scale in (
        ("bearing_stiffness", FORCE_PER_LENGTH, _HELD, size),
        ("rod_stiffness", FORCE_PER_LENGTH, _HELD, size),
        ("drive_stiffness", ANGULAR_STIFFNESS, _DRIVEN, own),
    ):
        several = isinstance(given := getattr(shaft, key), tuple)
        for index, value in enumerate(given if several else [given]):
            where: Location = "rocking_shaft", key, *[index] * several
            yield from _within(where, value, quantity, shares, scale, "this shaft")
    yield from _of_carried(shaft)
    yield from _of_material(("rocking_shaft", "material"), shaft.material)
    feet = max(blade.size(0.0)[0] for blade in sley.blades)
    yield from _within(("rocking_shaft", "section"), size, LENGTH, (0.2, 5), feet, "these blades")
    for where, places in (
        *((("rocking_shaft", key), getattr(shaft, key)) for key in ("bearings", "drives")),
        *((("rocking_shaft", key), [getattr(shaft, key) or 0.0]) for key in ("start", "end")),
        *(((*at, "position"), [part.position]) for at, part in carried(shaft)),
    ):
        if far := [
            x for x in places if abs(x / sley.length - 0.5) > 0.5 + max(0.25, 0.5 / sley.length)
        ]:
            yield implausible(
                where,
                f"{far[0]:g} m is implausibly far from the beam, which runs from 0 to "
                f"{sley.length:g} m; positions run from its left end, and a bare number is in "
                "metres",
            )
    for index, blade in enumerate(sley.blades):
        for name, places in (("bearing", shaft.bearings), ("drive", shaft.drives)):
            if any(abs(blade.position - x) < blade.size(0.0)[1] / 2 for x in places):
                text = f"it stands on a {name}, where there is no room for it; move one of them"
                yield _odd(("blade", index, "position"), text)
    for key in ("bearings", "drives"):
        if any(right - left < size / 2 for left, right in pairwise(getattr(shaft, key))):
            yield _odd(("rocking_shaft", key), "two of them all but touch; check their positions")
    places = [blade.position for blade in sley.blades]
    overhang = max(shaft.bearings[0] - min(places), max(places) - shaft.bearings[-1])
    if overhang > sley.length / 4:
        text = f"a blade stands {MM(overhang)} beyond the last of them; check their positions"
        yield _odd(("rocking_shaft", "bearings"), text)
    if shaft.rod_height and shaft.rod_height < size / 2:
        text = "the rods would be inside the shaft; the height runs from the shaft's axis"
        yield _odd(("rocking_shaft", "rod_height"), text)


def _of_carried(shaft: RockingShaft) -> Iterator[Slip]:
    for where, part in carried(shaft):
        if part.polar_inertia > part.mass * _GYRATION[1] ** 2 > 0:
            text = f"{part.polar_inertia:g} kg·m² is implausibly large for {KG(part.mass)}"
            yield implausible((*where, "polar_inertia"), f"{text}; check the units of both")
        if isinstance(part, Counterweight) and (
            part.below < 0 or math.hypot(part.below, part.behind) < min(shaft.section.size) / 2
        ):
            text = (
                "its centre is inside the shaft or above it; this runs down from the shaft's axis"
            )
            yield _odd((*where, "below"), text)


def _of_material(where: Location, material: Material | None) -> Iterator[Slip]:
    if material:
        young, shear = material.youngs_modulus, material.shear_modulus
        yield from _within((*where, "E"), young, MODULUS, _SOUND, material.density, "its density")
        yield from _within((*where, "G"), shear, MODULUS, _SHEARED, young, "its E")
        across = material.transverse_modulus
        yield from _within((*where, "transverse_modulus"), across, MODULUS, _ACROSS, shear, "its G")


def _of_beam(sley: Sley) -> Iterator[Slip]:
    for index, segment in enumerate(sley.segments):
        where, mass = ("segment", index), segment.mass_per_length or 0.0
        if not segment.drawn:
            bending, scale = segment.bending_rigidity, mass * sley.length**2
            yield from _within(
                (*where, "bending_rigidity"),
                bending,
                RIGIDITY,
                _SLENDER,
                scale,
                "its mass and length",
            )
            twisting, scale = (
                segment.torsional_rigidity,
                (bending or 0.0) * ((bending or 0.0) < 1e9),
            )
            yield from _within(
                (*where, "torsional_rigidity"), twisting, RIGIDITY, _TWISTED, scale, "its EI"
            )
            polar, radii = segment.polar_inertia_per_length, (_GYRATION[0] ** 2, _GYRATION[1] ** 2)
            yield from _within(
                (*where, "polar_inertia_per_length"),
                polar,
                INERTIA_PER_LENGTH,
                radii,
                mass,
                "its mass",
            )
        elif segment.section:
            size, top = max(segment.section.size), float(segment.section.bounds[1, 1])
            yield from _within((*where, "section"), size, LENGTH, _BEAM, sley.length, "its length")
            yield from _of_material((*where, "material"), segment.material)
            if reed := segment.reed:
                yield from _of_reed((*where, "reed"), reed, top, size)
    whole = sum(s.length * (s.mass_per_length or 0.0) for s in sley.segments)
    for table, parts in (("blade", sley.blades), ("mass", sley.masses)):
        for index, part in enumerate(parts):
            if part.mass > 2 * whole > 0:
                text = f"it is more than twice the whole beam's {KG(whole)}; check its unit"
                yield implausible((table, index, "mass"), text)
            for key in ("polar_inertia", "rotary_inertia"):
                if getattr(part, key) > (part.mass + whole) * _GYRATION[1] ** 2 / 3 > 0:
                    text = f"{getattr(part, key):g} kg·m² is implausibly large; check its unit"
                    yield implausible((table, index, key), text)


def _of_reed(where: Location, reed: Reed, top: float, size: float) -> Iterator[Slip]:
    """`top` is that of the beam, from its axis."""
    origin = "the offset runs from the beam's axis (its shear centre) up to the reed's middle"
    if reed.offset and reed.offset + reed.height / 4 < top:
        yield _odd((*where, "offset"), f"the reed is inside the beam or below it; {origin}")
    elif (gap := reed.offset - reed.height / 2 - top) > max(reed.height, 1.5 * size):
        yield _odd((*where, "offset"), f"the reed floats {MM(gap)} above the beam; {origin}")
    elif reed.height / 2 - reed.offset > size:
        yield _odd((*where, "height"), f"the reed reaches below the beam; {origin}")
    if abs(reed.forward_offset) > 1.5 * size:
        text = "the reed is far off the beam; it runs forward from the beam's axis"
        yield _odd((*where, "forward_offset"), text)


def _of_cloth(sley: Sley) -> Iterator[Slip]:
    if not (fell := sley.fell):
        return
    if sley.drive or sley.design:
        where = "fell", "stiffness"
        yield from _within(where, fell.stiffness, PRESSURE, (0.0, _FELL), 1.0, "cloth or mesh")
    start, end = sley.fell_extent
    if end - start < sley.length / 6:
        text = (
            f"the cloth is only {MM(end - start)} wide; start and end run from the beam's left end"
        )
        yield _odd(("fell", "end"), text)
    reeds = [segment.reed for segment in sley.segments if segment.reed and segment.reed.offset]
    spans = [(reed.offset, reed.height / 2 or abs(reed.offset)) for reed in reeds]
    if fell.arm and spans and not any(abs(fell.arm - at) <= 1.01 * half for at, half in spans):
        low, high = (MM(spans[0][0] + side * spans[0][1]) for side in (-1, 1))
        yield _odd(
            ("fell", "arm"),
            f"the fell misses the reed, which reaches from {low} to {high} above the beam's axis; "
            "the arm runs from that axis too",
        )
    elif not spans and (abs(fell.arm) > _GYRATION[1] or (fell.arm < 0 and sley.spatial)):
        text = "no reed is there; the arm runs from the beam's axis up to the fell"
        yield _odd(("fell", "arm"), text)


def _of_damping(sley: Sley) -> Iterator[Slip]:
    """Each coefficient is a time, multiplied by the stiffness that it acts beside."""
    if damping := sley.damping:
        twisting, cloth = sley.segments[0].torsional_rigidity, sley.fell and sley.fell.stiffness
        for key, quantity, times, stiffness in (
            ("bending", TIME, (_TIMES[0], 1.0), 1.0),
            ("torsion", TWIST_DAMPING, _TIMES, twisting),
            ("fell", DAMPING_PER_LENGTH, (0.0, 0.1), cloth),
        ):
            value = getattr(damping, key)
            yield from _within(("damping", key), value, quantity, times, stiffness or 0.0, "a sley")


def _of_drawn(sley: Sley, where: Location, blade: Blade) -> Iterator[Slip]:
    section, length = drawing_of(segment_at(sley.segments, blade.position))[0], blade.length or 0.0
    (depth, thickness), width = blade.size(), section.size[0]
    key = "section" if blade.section else "front_to_back"
    yield from _within((*where, key), depth, LENGTH, (0.15, 3), width, "this beam")
    yield from _within((*where, key), blade.size(0.0)[0], LENGTH, (0.15, 6), width, "this beam")
    key = "section" if blade.section else "thickness"
    yield from _within(
        (*where, key), thickness, LENGTH, (0.04, 2), max(depth, width / 2), "this blade"
    )
    yield from _within(
        (*where, "length"), length, LENGTH, (0.4, 12), max(section.size), "this beam"
    )
    yield from _within((*where, "bulkhead"), blade.bulkhead, LENGTH, (0.01, 2), width, "this beam")
    if pad := blade.pad:
        yield from _within(
            (*where, "pad", "length"), pad.length, LENGTH, (0.999, 25), thickness, "this blade"
        )
        yield from _within(
            (*where, "pad", "thickness"), pad.thickness, LENGTH, (0.015, 0.6), width, "this beam"
        )
    yield from _of_material((*where, "material"), blade.material)
    modulus = blade.material.youngs_modulus if blade.material else 0.0
    for key in ("head_stiffness", "foot_stiffness"):
        pair = tilting_stiffness(given := getattr(blade, key))
        for value, size in zip(
            pair, (depth, thickness)[: 1 + isinstance(given, tuple)], strict=False
        ):
            own = modulus * depth * thickness * size**2 / 12 / length
            yield from _within((*where, key), value, ANGULAR_STIFFNESS, _BOLTED, own, "this blade")


def _of_springs(sley: Sley, where: Location, blade: Blade) -> Iterator[Slip]:
    """Each is held against the blade's share of the beam's inertia."""
    if blade.slope_stiffness > _FREE:
        own, slope = (sley.segments[0].bending_rigidity or 0.0) / sley.length, blade.slope_stiffness
        yield from _within(
            (*where, "slope_stiffness"), slope, ANGULAR_STIFFNESS, _SLOPE, own, "this beam"
        )
    rates = (math.tau * _SPRUNG[0]) ** 2, (math.tau * _SPRUNG[1]) ** 2
    for key, quantity, inertia in (
        ("stiffness", FORCE_PER_LENGTH, "mass_per_length"),
        ("vertical_stiffness", FORCE_PER_LENGTH, "mass_per_length"),
        ("twist_stiffness", ANGULAR_STIFFNESS, "polar_inertia_per_length"),
    ):
        whole = sum(
            segment.length * (getattr(segment, inertia) or 0.0) for segment in sley.segments
        )
        if (spring := getattr(blade, key)) > _FREE:
            share = whole / sum(bool(getattr(each, key)) for each in sley.blades)
            yield from _within((*where, key), spring, quantity, rates, share, "this beam")
