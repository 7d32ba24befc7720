"""Values that are possible, but far more likely a slip of units than a sley."""

import math
from collections.abc import Iterator
from dataclasses import is_dataclass
from typing import Any

from batten.errors import Doubt, Location
from batten.model.attachments import SPRINGS, Blade
from batten.model.cam import Cam, CamLaw
from batten.model.drive import Drive, LinkageMotion
from batten.model.frame.overlaps import overlaps
from batten.model.keys import keys_of
from batten.model.parts import SEGMENT_NUMBERS, Segment
from batten.model.proportions import misfits, wrong_units
from batten.model.quantities import (
    DRAWN_SWING,
    FORCE,
    LENGTH,
    LINE_FORCE,
    SHARE,
    TRAVEL,
    Quantity,
)
from batten.model.section import Section
from batten.model.sley import Sley
from batten.model.slips import Slip, implausible, outside, unit_advice

_LENGTHS = 0.01, 50.0
# Rigidity over inertia is set by the speed of sound, and in bending by the radius of gyration.
_BENDING_RATIOS = 1e-3, 2.5e7
_TORSION_RATIOS = 1e-1, 1e10
_LARGEST_RETARDATION = 5e-3  # s; damps a 64 Hz mode critically
# Figures meant in kN/mm or kN·m/rad lie here; a spring that stands for "free" is softer still.
_MISTAKEN_SPRINGS = 0.1, 1e3
_FASTEST_LOOM = 3e3  # picks a minute
_BEAT_UP = 16.0, 2e5  # N/m
_SWINGS, _TRAVELS = (2e-3, math.pi), (5e-4, 0.8)


def slips(sley: Sley) -> Iterator[Slip]:
    """Every value of a sley that looks like a slip, or that does not act."""
    yield from outside(("segment",), "the sley's length", sley.length, LENGTH, _LENGTHS)
    yield from wrong_units(sley)
    yield from unusual(sley)
    for index, segment in enumerate(sley.segments):
        yield from _rigidity_slips(("segment", index), segment)
    for index, blade in enumerate(sley.blades):
        yield from _blade_slips(("blade", index), blade, sley)
    yield from ((fault.where, Doubt("odd-drawing", fault.problem)) for fault in overlaps(sley))
    if _LENGTHS[0] <= sley.length <= _LENGTHS[1]:
        yield from misfits(sley)
    if brief := sley.design:
        yield from _blade_slips(("design", "blade"), brief.blade, sley) if brief.blade else ()
        for key, share in (("max_deviation", 0.004), ("max_skew", 0.01), ("tolerance", 0.1)):
            usual = 1e-6, share * sley.length
            yield from outside(("design", key), "a distance", getattr(brief, key), LENGTH, usual)
    if sley.drive:
        yield from _drive_slips(sley.drive, sley)
    if sley.damping and (time := sley.damping.bending) > _LARGEST_RETARDATION:
        yield implausible(
            ("damping", "bending"),
            f"{time:g} s overdamps every mode above {1 / (math.pi * time):.3g} Hz; this key is a "
            "time, and a damping ratio ζ at f Hz takes ζ/(πf)",
        )


def unusual(part: Any, where: Location = ()) -> Iterator[Slip]:
    """The values of a part, and of all that it holds, that are beyond their keys' usual range."""
    derived = SEGMENT_NUMBERS if isinstance(part, Segment) and part.drawn else ()
    for name, key in keys_of(type(part)).items():  # type: ignore[arg-type]
        if not (value := getattr(part, key.attribute)) or name in derived:
            continue
        for index, item in enumerate(value if isinstance(value, tuple) else [value]):
            if isinstance(item, Section) and key.usual:
                for size in item.size if isinstance(part, Blade) else [max(item.size)]:
                    yield from outside((*where, name), "a size", size, LENGTH, key.usual)
            elif isinstance(key.quantity, Quantity) and key.usual:
                what = {LENGTH: "a distance", SHARE: "a share"}.get(key.quantity, key.quantity.name)
                yield from outside((*where, name), what, abs(item), key.quantity, key.usual)
            elif is_dataclass(item) and not isinstance(item, Section | LinkageMotion | CamLaw):
                yield from unusual(item, (*where, name, *[index] * isinstance(value, tuple)))


def _rigidity_slips(where: Location, segment: Segment) -> Iterator[Slip]:
    for key, partner, (least, most) in (
        ("bending_rigidity", "mass_per_length", _BENDING_RATIOS),
        ("torsional_rigidity", "polar_inertia_per_length", _TORSION_RATIOS),
    ):
        rigidity, inertia = getattr(segment, key), getattr(segment, partner)
        # A token inertia under a stiff beam is a usual way to say "massless".
        if inertia and not (
            segment.drawn or least * inertia <= rigidity <= max(most * inertia, 1e9)
        ):
            text = f"{rigidity:g} N·m² fits no real beam whose {partner} is {inertia:g}"
            yield implausible((*where, key), f"{text}; {unit_advice('920 kN*m^2')}")


def _blade_slips(where: Location, blade: Blade, sley: Sley) -> Iterator[Slip]:
    """A spring that is soft for any machine, and all but nothing beside this beam; and keys that
    do not act."""
    beam, shaft = sley.segments[0], sley.rocking_shaft
    bending, twisting = beam.bending_rigidity or 0.0, beam.torsional_rigidity or 0.0
    for key, unit, slight, meant in (
        ("stiffness", "N/m", 0.1 * bending / sley.length**3, "kN/mm"),
        ("twist_stiffness", "N·m/rad", 0.01 * twisting / sley.length, "kN*m/rad"),
    ):
        spring = getattr(blade, key)
        if _MISTAKEN_SPRINGS[0] <= spring < min(_MISTAKEN_SPRINGS[1], slight):
            text = f"{spring:g} {unit} hardly holds this beam at all"
            yield implausible((*where, key), f"{text}; {unit_advice(f'{spring:g} {meant}')}")
    for key in SPRINGS[3:]:
        if getattr(blade, key) and not sley.spatial:
            yield (*where, key), Doubt("idle-key", "this acts only if the case has spatial = true")
    if not blade.driven and shaft and not shaft.rod_height:
        text = "this has no effect, since the drive turns the shaft itself"
        yield (*where, "driven"), Doubt("idle-key", text)
    if blade.weld and blade.section:
        text = "the fillet of a blade with a section is left out, which overstates its hot spot"
        yield (*where, "weld"), Doubt("idle-key", text)


def _drive_slips(drive: Drive, sley: Sley) -> Iterator[Slip]:
    speeds = {"picks_per_minute": [drive.picks_per_minute], "speed_range": drive.speed_range or []}
    for key, given in speeds.items():
        if (fastest := max(given, default=0.0)) > _FASTEST_LOOM:
            text = f"{fastest:,.6g} picks a minute is beyond any loom; check its unit"
            yield implausible(("drive", key), text)
    least, greatest = drive.speed_range or (0.0, math.inf)
    if not least / 2 <= drive.picks_per_minute <= 2 * greatest:
        text = f"it is far outside speed_range, {least:g} to {greatest:g}; check both"
        yield implausible(("drive", "picks_per_minute"), text)
    start, end = sley.fell_extent
    if drive.beat_up_force_per_length:
        force, quantity, width = drive.beat_up_force_per_length, LINE_FORCE, 1.0
    else:
        force, quantity, width = drive.beat_up_force, FORCE, end - start
    usual = _BEAT_UP[0] * width, _BEAT_UP[1] * width
    yield from outside(("drive", "beat_up_force"), "a force", force, quantity, usual)
    if isinstance(drive.motion, LinkageMotion):
        return
    if isinstance(drive.motion, Cam | CamLaw):
        stroke = drive.motion.stroke
    else:
        stroke = 2 * max((abs(term.amplitude) for term in drive.motion), default=0.0)
    if stroke > 1 and not drive.is_angle and any(blade.drawn for blade in sley.blades):
        text = f'a stroke of {stroke:g} m is implausibly large; write "{stroke:g} deg" for an angle'
        yield implausible(("drive",), f"{text}, since a bare number is in metres")
        return
    quantity, (least, most) = (DRAWN_SWING, _SWINGS) if drive.is_angle else (TRAVEL, _TRAVELS)
    # A slight harmonic is the way to ask for the beat-up force alone.
    usual = least * isinstance(drive.motion, Cam | CamLaw), most
    yield from outside(("drive",), "a stroke", stroke, quantity, usual)
