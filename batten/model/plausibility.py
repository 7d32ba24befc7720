"""Values that are possible, but far more likely a slip of units than a sley."""

import math
from collections.abc import Iterator

from batten.errors import Location
from batten.model.attachments import Blade
from batten.model.cam import Cam, CamLaw
from batten.model.design import DesignBrief
from batten.model.drive import Drive, LinkageMotion
from batten.model.frame.plausibility import drawing_doubts
from batten.model.parts import Segment
from batten.model.ranges import Doubt, material_doubts, outside, unit_advice
from batten.model.sley import Sley

_LENGTHS = 0.01, 50.0
_SECTION_SIZES = 5e-4, 2.0
_LARGEST_OFFSET = 3.0
_LARGEST_MASS_PER_LENGTH = 5e3
# Rigidity over inertia is set by the speed of sound, and in bending by the radius of gyration.
_BENDING_RATIOS = 1e-3, 2.5e7
_TORSION_RATIOS = 1e-1, 1e10
_LARGEST_RETARDATION = 5e-3  # s; damps a 64 Hz mode critically
# Figures meant in kN/mm or kN·m/rad lie here; a spring that stands for "free" is softer still.
_MISTAKEN_SPRINGS = 0.1, 1e3
_FASTEST_LOOM = 1e4  # picks a minute


def doubts(sley: Sley) -> Iterator[Doubt]:
    """Every value of a sley that looks like a slip."""
    yield from outside(("segment",), "the sley's length", sley.length, "m", _LENGTHS, "4200 mm")
    for index, segment in enumerate(sley.segments):
        for where, text in segment_doubts(segment):
            yield ("segment", index, *where), text
    for table, parts in (("blade", sley.blades), ("mass", sley.masses)):
        for index, part in enumerate(parts):
            yield from _far((table, index, "mass_offset"), part.mass_offset)
    for index, blade in enumerate(sley.blades):
        yield from _spring_doubts(("blade", index), blade, sley)
    yield from drawing_doubts(sley)
    if sley.design:
        yield from _design_doubts(sley.design, sley)
    if sley.drive:
        yield from _drive_doubts(sley.drive)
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
    yield from outside(("section",), "a size", size, "m", _SECTION_SIZES, "120 mm")
    yield from material_doubts((), segment.material)


def _spring_doubts(where: Location, blade: Blade, sley: Sley) -> Iterator[Doubt]:
    """A spring that is soft for any machine, and all but nothing beside this beam."""
    beam = sley.segments[0]
    for key, unit, slight, example in (
        ("stiffness", "N/m", 0.1 * (beam.bending_rigidity or 0.0) / sley.length**3, "kN/mm"),
        (
            "twist_stiffness",
            "N·m/rad",
            0.01 * (beam.torsional_rigidity or 0.0) / sley.length,
            "kN*m/rad",
        ),
    ):
        spring = getattr(blade, key)
        if _MISTAKEN_SPRINGS[0] <= spring < min(_MISTAKEN_SPRINGS[1], slight):
            advice = unit_advice(f"{spring:g} {example}")
            yield (*where, key), f"{spring:g} {unit} hardly holds this beam at all; {advice}"


def _design_doubts(brief: DesignBrief, sley: Sley) -> Iterator[Doubt]:
    if brief.blade:
        yield from _spring_doubts(("design", "blade"), brief.blade, sley)
    for key, share, example in (("max_deviation", 0.004, "0.1 mm"), ("tolerance", 0.1, "2 mm")):
        usual = 0.0, share * sley.length
        yield from outside(("design", key), "a distance", getattr(brief, key), "m", usual, example)


def _drive_doubts(drive: Drive) -> Iterator[Doubt]:
    if drive.picks_per_minute > _FASTEST_LOOM:
        yield (
            ("drive", "picks_per_minute"),
            f"{drive.picks_per_minute:,.6g} picks a minute is beyond any loom; check its unit",
        )
    yield from _far(("drive", "radius"), drive.radius or 0.0)
    if isinstance(drive.motion, LinkageMotion):
        return
    if isinstance(drive.motion, Cam | CamLaw):
        stroke = drive.motion.stroke
    else:
        stroke = 2 * max((abs(term.amplitude) for term in drive.motion), default=0.0)
    unit, example = ("rad", "5 deg") if drive.is_angle else ("m", "60 mm")
    yield from outside(("drive",), "a stroke", stroke, unit, (0.0, math.pi), example)


def _number_doubts(segment: Segment) -> Iterator[Doubt]:
    yield from _far(("mass_offset",), segment.mass_offset)
    mass, usual = segment.mass_per_length or 0.0, (0.0, _LARGEST_MASS_PER_LENGTH)
    yield from outside(("mass_per_length",), "a mass", mass, "kg/m", usual, "21.7 kg/m")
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
                + unit_advice("920 kN*m^2"),
            )


def _far(where: Location, offset: float) -> Iterator[Doubt]:
    yield from outside(where, "a distance", abs(offset), "m", (0.0, _LARGEST_OFFSET), "120 mm")
