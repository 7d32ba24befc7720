"""A spatial sley's frame, from its drawing."""

import math
from collections.abc import Callable, Iterable
from dataclasses import fields
from functools import lru_cache, partial
from itertools import accumulate
from operator import attrgetter
from typing import Any

import numpy as np

from batten.errors import refuse
from batten.model.arrays import Floats
from batten.model.attachments import Blade, Mass, blade_material, tilting_stiffness
from batten.model.frame import assembly
from batten.model.frame.members import Frame, Joint, Leg, Member
from batten.model.frame.overlaps import overlaps
from batten.model.frame.slices import (
    FORWARD,
    FREEDOMS,
    LENGTHWISE,
    PITCH,
    TWIST,
    UP,
    WARPING,
    YAW,
    Slice,
    Taper,
    link,
    plate_slices,
    point_inertia,
    slice_of,
)
from batten.model.frame.stiffeners import stiffener_inertia
from batten.model.geometry import distinct
from batten.model.parts import Segment
from batten.model.section import Point
from batten.model.shaft import Hub, RockingShaft, carried
from batten.model.sley import Phase, Sley

JointOf = Callable[[Segment, Blade], Joint]

_but_for_place = attrgetter(*(each.name for each in fields(Blade) if each.name != "position"))
_RIGID_JOINT = Joint()
_BLADE_AXES = np.array([(0.0, 0, 1), (0, 1, 0), (-1, 0, 0)])
_UNWARPED = np.arange(FREEDOMS) != WARPING
_TILTS = [YAW, PITCH]
"""A blade's own turns, as it leans forward and as it leans lengthwise."""
_stations = partial(distinct, same=2e-8)
"""On a stretch shorter than that share of a member, rounding costs more than moving its end."""


def frame_of(
    sley: Sley, phase: Phase, joint_of: JointOf | None = None, extra: Iterable[float] = ()
) -> Frame:
    """Lay a spatial sley out.

    Args:
        joint_of: a drawn blade's joint with a segment; by default every joint is rigid.
        extra: more places on the beam that are to be stations.
    """
    refuse(overlaps(sley))
    fell_line = link(0.0, sley.fell.arm if sley.fell else 0.0)[FORWARD]
    beam, under_fell = _beam(sley, phase, fell_line, extra)
    axis = assembly.rocking_axis(sley.segments, sley.blades)
    shaft = _shaft(sley, sley.rocking_shaft, axis) if sley.rocking_shaft and axis else None
    drawn = sorted(
        (blade.position, index) for index, blade in enumerate(sley.blades) if blade.drawn
    )
    kinds: dict[tuple[object, ...], Leg] = {}
    legs = []
    for position, index in drawn:
        blade, segment = sley.blades[index], assembly.segment_at(sley.segments, position)
        joint = joint_of(segment, blade) if joint_of else _RIGID_JOINT
        if (kind := kinds.get(key := (id(segment), joint, _but_for_place(blade)))) is None:
            head, timoshenko = assembly.head_of(sley.segments, blade), sley.theory == "timoshenko"
            drawing = blade, joint, head, sley.rocking_shaft, axis or (0.0, 0.0), timoshenko
            kind = kinds[key] = _leg(*drawing, len(kinds))
        legs.append(_placed(kind, index, position, beam, shaft))
    return Frame(beam, tuple(legs), shaft, fell_line, under_fell, _pivot(sley, axis))


def pivot_of(sley: Sley) -> Point | None:
    """That of its frame."""
    return _pivot(sley, assembly.rocking_axis(sley.segments, sley.blades))


def _pivot(sley: Sley, axis: Point | None) -> Point | None:
    if sley.drive and sley.drive.radius and not sley.rocking_shaft:
        return axis[0] if axis else 0.0, -sley.drive.radius
    return axis


def _beam(
    sley: Sley, phase: Phase, fell_line: Floats, extra: Iterable[float]
) -> tuple[Member, np.ndarray]:
    steps = list(accumulate(segment.length for segment in sley.segments))
    parts: list[Blade | Mass] = [*sley.blades, *sley.masses]
    start, end = sley.fell_extent
    stations = _stations(
        [*steps, *(part.position for part in parts), start, end, *extra], sley.length
    )
    middles = (stations[:-1] + stations[1:]) / 2
    springs, inertia = np.zeros((len(stations), FREEDOMS)), np.zeros((len(stations), 7, 7))
    for station, part in zip(
        np.searchsorted(middles, [p.position for p in parts]), parts, strict=True
    ):
        if part.mass or part.polar_inertia or part.rotary_inertia:
            inertia[station] += _fitting_inertia(part)
        if isinstance(part, Blade):
            own = part.lengthwise_stiffness, part.stiffness, part.vertical_stiffness
            turning = part.twist_stiffness, part.vertical_slope_stiffness, part.slope_stiffness
            if any(own + turning):
                springs[station, :WARPING] += own + turning
            if part.bulkhead or part.pad:
                inertia[station] += stiffener_inertia(sley.segments, part)
    timoshenko = sley.theory == "timoshenko"
    slices = [slice_of(*assembly.drawing_of(s), s.reed, timoshenko) for s in sley.segments]
    compliance, line = np.array(slices)[np.searchsorted(steps[:-1], middles)].swapaxes(0, 1)
    under_fell = (start < middles) & (middles < end)
    stiffness = sley.fell.foundation if sley.fell and phase == "beat-up" else 0.0
    bed = (stiffness * under_fell)[:, None, None] * (fell_line[:, None] * fell_line)
    member = Member(
        "beam", np.zeros(3), np.eye(3), stations, compliance, line, bed, springs, inertia
    )
    return member, under_fell


def _fitting_inertia(part: Blade | Mass) -> Floats:
    place = part.forward_offset, part.mass_offset
    polar = max(part.polar_inertia - part.mass * math.hypot(*place) ** 2, 0.0)
    return point_inertia(part.mass, *place, (polar, 0.0, part.rotary_inertia))


def _shaft(sley: Sley, shaft: RockingShaft, axis: Point) -> Member:
    start, end = shaft.extent(sley.length)
    places = *shaft.bearings, *shaft.drives, *(blade.position for blade in sley.blades)
    places += tuple(part.position for _, part in carried(shaft))
    stations = start + _stations([place - start for place in places], end - start)
    at = partial(np.searchsorted, (stations[:-1] + stations[1:]) / 2)
    thrust = shaft.bearings[0] if shaft.thrust_bearing is None else shaft.thrust_bearing
    springs = np.zeros((len(stations), FREEDOMS))
    springs[at(shaft.bearings), FORWARD : UP + 1] = np.c_[list(shaft.stiffnesses("bearings"))]
    springs[at(thrust), LENGTHWISE] = springs[at(thrust), FORWARD]
    springs[at(shaft.drives), TWIST] = shaft.stiffnesses("drives")
    points = np.zeros((len(stations), FREEDOMS, FREEDOMS))
    for _, part in carried(shaft):
        centre = (0.0, 0.0) if isinstance(part, Hub) else (-part.behind, -part.below)
        tilting = part.rotary_inertia if isinstance(part, Hub) else 0.0
        own = part.polar_inertia, tilting, tilting
        points[at(part.position)] += point_inertia(part.mass, *centre, own)
    piece = slice_of(shaft.section, shaft.material, None, sley.theory == "timoshenko")
    compliance, inertia = np.repeat(np.array(piece)[:, None], len(stations) - 1, axis=1)
    origin, bed = np.array([0.0, *axis]), np.zeros_like(inertia)
    return Member("shaft", origin, np.eye(3), stations, compliance, inertia, bed, springs, points)


@lru_cache(maxsize=256)
def _leg(
    blade: Blade,
    joint: Joint,
    top: Point,
    shaft: RockingShaft | None,
    axis: Point,
    timoshenko: bool,
    kind: int,
) -> Leg:
    """A blade's leg at x = 0, with its head at `top`. It is not yet tied to a station."""
    (forward, up), length = top, blade.length or 0.0
    # The middle of the blade's outline is under the head, and its shear centre may not be.
    ahead, left = -blade.section.bounds.mean(axis=0) if blade.section else (0.0, 0.0)
    origin = np.array([-left, forward + ahead, up - length])
    rod = shaft.rod_height + axis[1] - origin[2] if shaft and shaft.rod_height else None
    stations = _stations([rod] if rod and blade.driven else [], length)
    springs = np.zeros((len(stations), FREEDOMS))
    springs[[0, -1], WARPING] = math.inf
    if shaft is None:
        springs[0, :WARPING] = math.inf
        springs[0, _TILTS] = tilting_stiffness(blade.foot_stiffness)
        springs[0, YAW] = springs[0, YAW] if blade.driven else 0.0
    elif rod and blade.driven:
        springs[1, FORWARD] = shaft.rod_stiffness
    compliance, inertia = blade_slices(blade, timoshenko, (stations[:-1] + stations[1:]) / 2)
    none = np.zeros((len(stations), FREEDOMS, FREEDOMS))
    taper = _taper_of(blade, timoshenko) if blade.size(0.0) != blade.size(1.0) else None
    member = Member(
        "blades", origin, _BLADE_AXES, stations, compliance, inertia, none[1:], springs, none, taper
    )
    to_blade = member.turn @ link(ahead, 0.0, -left)[:, :6]
    head = link(forward, up)
    head[:, WARPING] = joint.warping_link
    give = to_blade @ joint.compliance @ to_blade.T
    give = (give + give.T) / 2 + _bolted(blade.head_stiffness)
    foot = member.turn @ link(origin[1] - axis[0], origin[2] - axis[1], -left)
    clamp = _bolted(blade.foot_stiffness if shaft else None)
    return Leg(member, 0, kind, 0, to_blade @ head, give, joint.warping_stiffness, 0, foot, clamp)


def _bolted(stiffness: float | tuple[float, float] | None) -> Floats:
    """(6, 6) the compliance of a blade's end, in its own axes."""
    compliance = np.zeros((6, 6))
    compliance[_TILTS, _TILTS] = np.reciprocal(tilting_stiffness(stiffness))
    return compliance


def blade_slices(blade: Blade, timoshenko: bool, s: Floats) -> Slice:
    """(len(s), 7, 7) a drawn blade's slices at heights above its foot."""
    if blade.size(0.0) == blade.size(1.0):
        return Slice(*np.repeat(_uniform_slice(blade, timoshenko), len(s), axis=1))
    return _taper_of(blade, timoshenko)(s)


def _taper_of(blade: Blade, timoshenko: bool) -> Taper:
    sizes = blade.size(0.0), blade.size()
    return Taper(blade.length or 1.0, *sizes, blade_material(blade), timoshenko)


@lru_cache(maxsize=256)
def _uniform_slice(blade: Blade, timoshenko: bool) -> Floats:
    material = blade_material(blade)
    if blade.section:
        return np.array(slice_of(blade.section, material, None, timoshenko))[:, None]
    depth, thickness = np.array(blade.size())[:, None]
    return np.array(plate_slices(depth, thickness, material, timoshenko))


def _placed(leg: Leg, index: int, position: float, beam: Member, shaft: Member | None) -> Leg:
    station, origin = int(abs(beam.stations - position).argmin()), leg.member.origin.copy()
    warps = any(beam.compliance[max(station - 1, 0) : station + 1, WARPING, WARPING].tolist())
    origin[0] += position
    placed: dict[str, Any] = vars(leg.member) | {"origin": origin}
    return Leg(
        Member(**placed),
        index,
        (leg.kind, warps),
        station,
        leg.head_link if warps else leg.head_link * _UNWARPED,
        leg.joint_compliance,
        leg.warping_stiffness * warps,
        int(np.abs(shaft.stations - position).argmin()) if shaft else 0,
        leg.foot_link,
        leg.foot_compliance,
    )
