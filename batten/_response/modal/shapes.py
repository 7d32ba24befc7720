"""The shapes that a sley is reduced to. A plane sley's families are independent until contact."""

from dataclasses import replace

import numpy as np
from scipy.linalg import block_diag

from batten._modal.ritz import matrices_of
from batten._modal.structures import Structure, lowest_modes, structure_of
from batten._response.harmonic.solvers import in_phase
from batten._response.modal.model import ForceRows, Shapes, Size, coarse_mixes
from batten._response.readings.places import Places, jumps
from batten._response.readings.stresses import Sites, sites_of
from batten._workers import kept_once
from batten.model.arrays import Floats
from batten.model.drive import Drive
from batten.model.families import Family
from batten.model.frame.loads import SWING_LOADS, swing_loads
from batten.model.frame.members import Frame, Member
from batten.model.frame.motions import rigid_mass, swing
from batten.model.frame.slices import FORWARD, FREEDOMS, TWIST, WARPING, YAW
from batten.model.sley import Phase, Sley
from batten.results.field import Side
from batten.results.frame.field import FORCES, MOTION, FrameField, elastic_forces, swing_work
from batten.results.joint import JOINT_LOADS
from batten.results.modes import Method

MOST_KEPT_MODES = 400


def first_size(case: Sley) -> Size:
    """Enough, as a rule: a few waves in each span, of each kind that the sley has."""
    spans = len({blade.position for blade in case.blades}) + 1
    modes = 6 * spans + 8 if case.spatial else (4 if case.coupled else 2) * spans
    return Size(min(modes, MOST_KEPT_MODES // 2), min(4 * spans + 4, 96))


def shapes_of(case: Sley, method: Method, phase: Phase, size: Size) -> Shapes:
    """Those of a sley that is held. They are kept for the next sley that differs only in its speed,
    its motion, its brief, or a fell that plays no part in them."""
    radius = case.drive.radius if case.drive else None
    drive = Drive(1.0, beat_up_force=1.0, radius=radius)
    sley = in_phase(replace(case, drive=drive, design=None, uncertain=None, title=""), phase)
    # A segment with numbers of its own equals another with any section, and stress reads that.
    return _solved(sley, tuple(segment.section for segment in sley.segments), method, size)


@kept_once(12)
def _solved(sley: Sley, _: object, method: Method, size: Size) -> Shapes:
    structures = [structure_of(sley, family, "beat-up") for family in sley.families]
    places = Places(structures[0].frame.beam.stations, sley.fell_extent)
    sites = sites_of(sley, places, structures[0].frame)
    first, *others = parts = [_of_family(each, places, sites, method, size) for each in structures]
    if not others:
        return first
    mass, stiffness, damping, of_fell = (
        block_diag(*(getattr(part.matrices, name) for part in parts))
        for name in ("mass", "stiffness", "damping", "of_fell")
    )
    forces = (
        np.concatenate(
            [*(one[:-SWING_LOADS] for one in rows), sum(one[-SWING_LOADS:] for one in rows)]
        )
        for rows in zip(*(part.forces for part in parts), strict=True)
    )
    starts = np.cumsum([0, *(len(part.reed) for part in parts)])
    return replace(
        first,
        matrices=first.matrices._replace(
            mass=mass, stiffness=stiffness, damping=damping, of_fell=of_fell
        ),
        coarse=block_diag(*(part.coarse for part in parts)),
        swing=np.hstack([part.swing for part in parts]),
        reed=np.vstack([part.reed for part in parts]),
        forces=ForceRows(*forces),
        modes=[range(n, n + len(part.modes[0])) for n, part in zip(starts, parts, strict=False)],
    )


@kept_once(4)
def _fields(
    sley: Sley, family: Family, method: Method, count: int, edges: tuple[float, ...]
) -> tuple[Floats, tuple[FrameField, ...]]:
    """The frequencies; and the modes, if there are any, and the static deflections."""
    structure = structure_of(sley, family, "beat-up")
    omegas, modes = lowest_modes(structure, count, method, orthonormal=False)
    statics = structure.static_shapes(np.array(edges), omegas[0] if len(omegas) else 0.0, method)
    return omegas, (modes, statics) if len(omegas) else (statics,)


def _of_family(
    structure: Structure, places: Places, sites: Sites, method: Method, size: Size
) -> Shapes:
    sley, frame, edges = structure.sley, structure.frame, places.patches(size.patches)
    elastic = replace(sley, damping=None, fatigue=None)
    omegas, fields = _fields(elastic, structure.family, method, size.modes, tuple(edges))
    fields = tuple(field.remembering() for field in fields)
    work = np.hstack([swing_work(frame, field) for field in fields])
    matrices = matrices_of(sley, frame, fields)
    read = _Reader(fields, np.append(omegas, np.zeros(len(fields[-1]) + SWING_LOADS)))
    blade_force, blade_torque = _on_blades(sley, frame, places, read)
    on_shaft = _on_shaft(frame, read)
    names, at_drives = _on_drives(frame, read, on_shaft)
    whole = _drive_force(frame, -(omegas**2) * work[0, : len(omegas)], edges)
    beam = np.concatenate([read.at(0, places.x), read.left(0, frame.beam.stations[1:])], axis=2)
    reed = frame.fell_line @ beam[:, MOTION, places.cloth]
    lever = frame.fell_line @ frame.beam.rigid_motions(np.zeros(1))[0] @ swing(frame)
    whole += (sley.fell.foundation if sley.fell else 0.0) * lever * reed @ places.widths
    forces = ForceRows(
        beam[:, FREEDOMS + YAW],
        -beam[:, FREEDOMS + TWIST],
        blade_force,
        blade_torque,
        np.column_stack([whole, *at_drives]),
        _sections(frame, sites, read),
        *_on_joints(frame, read),
        _on_bearings(sley, frame, on_shaft),
    )
    coarse, reed = coarse_mixes(len(omegas), len(edges) - 1), reed[:-SWING_LOADS]
    kept, legs = [range(len(omegas))], tuple(leg.blade for leg in frame.legs)
    return Shapes(places, sites, matrices, coarse, work, reed, forces, kept, names, legs)


class _Reader:
    """The states of the shapes, with rows of zeros for the swing's loads themselves."""

    def __init__(self, fields: tuple[FrameField, ...], omegas: Floats) -> None:
        self._fields, self.omegas = fields, omegas

    def at(self, member: int, s: Floats, side: Side = "right") -> Floats:
        states = [field.members[member].at(s, side) for field in self._fields]
        return np.concatenate([*states, np.zeros((SWING_LOADS, *states[0].shape[1:]))])

    def left(self, member: int, s: Floats) -> Floats:
        return self.at(member, s, "left")

    def rises(self, member: int, stations: Floats) -> Floats:
        """(rows, 7, stations) what the member itself puts on each of its stations."""
        right, left = self.at(member, stations), self.left(member, stations[1:])
        return jumps(right[:, FORCES], left[:, FORCES])

    def on_stations(self, frame: Frame, index: int) -> Floats:
        """The same, with the loads of the masses that stand there."""
        member = frame.members[index]
        motion = self.at(index, member.stations)[:, MOTION]
        loads = np.einsum("nij,fjn,f->fin", member.point_inertia, motion, self.omegas**2)
        free, held = _point_loads(frame, member)
        loads[-len(self._fields[-1]) - SWING_LOADS :][:SWING_LOADS] += free
        loads[-SWING_LOADS:] += held
        return np.asarray(loads + self.rises(index, member.stations))


def _point_loads(frame: Frame, member: Member) -> tuple[Floats, Floats]:
    """(2, 7, stations) the swing's: those that bend it, and those that go into rigid supports."""
    points, held = swing_loads(frame).points(member).mT, np.isinf(member.springs).T
    return points * ~held, points * held


def _on_blades(sley: Sley, frame: Frame, places: Places, read: _Reader) -> tuple[Floats, Floats]:
    """About the beam's axis. What springs do not take, drawn and rigid blades share equally."""
    motion, loads = read.at(0, frame.beam.stations)[:, MOTION], read.on_stations(frame, 0)
    at = places.station_at(np.array([blade.position for blade in sley.blades]))
    together_with, shared = at[:, None] == at, []
    for freedom, key in ((FORWARD, "stiffness"), (TWIST, "twist_stiffness")):
        springs = np.array([np.inf if b.drawn else getattr(b, key) for b in sley.blades])
        hard = np.isinf(springs)
        sprung = motion[:, freedom, at] * np.where(hard, 0.0, springs)
        rest = loads[:, freedom, at] - sprung @ together_with
        shared.append(sprung + rest * hard / np.maximum(hard @ together_with.astype(int), 1))
    return shared[0], -shared[1]


def _on_shaft(frame: Frame, read: _Reader) -> Floats:
    """(rows, 7, stations) what a shaft puts on its supports."""
    if not frame.shaft:
        return np.zeros((len(read.omegas), FREEDOMS, 0))
    loads = read.on_stations(frame, -1)
    for index, leg in enumerate(frame.legs, 1):
        foot = read.at(index, leg.member.stations[:1])[:, FORCES][:, :6, 0]
        loads[..., leg.foot_station] += foot @ leg.foot_link
    return np.asarray(loads * (frame.shaft.springs > 0).T)


def _on_bearings(sley: Sley, frame: Frame, on_shaft: Floats) -> Floats:
    shaft, drawn = frame.shaft, sley.rocking_shaft
    at = [np.abs(shaft.stations - x).argmin() for x in drawn.bearings] if shaft and drawn else []
    return on_shaft[:, :TWIST, at].mT


def _on_drives(
    frame: Frame, read: _Reader, on_shaft: Floats
) -> tuple[tuple[tuple[str, str], ...], list[Floats]]:
    """What each drive and each rod applies, toward the fell."""
    names, loads = [], []
    if shaft := frame.shaft:
        for station in np.flatnonzero(shaft.springs[:, TWIST]):
            names.append((f"Drive at x = {shaft.stations[station]:.3f} m", "N·m"))
            loads.append(on_shaft[:, TWIST, station])
    for index, leg in enumerate(frame.legs, 1):
        if leg.member.springs[1, FORWARD]:
            force = read.rises(index, leg.member.stations)[:, FORWARD, 1]
            names.append((f"Rod on blade {leg.blade + 1}", "N"))
            loads.append(-force)
    return tuple(names), loads


def _on_joints(frame: Frame, read: _Reader) -> tuple[Floats, Floats]:
    """The `joints` and the `ends` of `ForceRows`."""
    size, stations = (len(read.omegas), len(frame.legs)), frame.beam.stations
    joints, ends = np.zeros((*size, JOINT_LOADS)), np.zeros((*size, 2, 6))
    for index, leg in enumerate(frame.legs):
        foot = read.at(index + 1, leg.member.stations[:1])[..., 0]
        head = read.left(index + 1, leg.member.stations[-1:])[..., 0]
        # A rod at the very head loads the joint, but not the blade.
        carried = (
            head[:, FORCES] + np.nan_to_num(leg.member.springs[-1], posinf=0) * head[:, MOTION]
        )
        ends[:, index] = np.stack([carried[:, :6], foot[:, FORCES][:, :6]], axis=1)
        x = stations[[leg.head_station]]
        beam = [read.at(0, x)] * bool(x < stations[-1]) + [read.left(0, x)] * bool(x > 0)
        joints[:, index, :6] = carried[:, :6] @ leg.head_link[:, :6]
        joints[:, index, 6:-1] = sum(side[:, FORCES, 0] for side in beam) / 2
        joints[:, index, -1] = np.mean([side[:, WARPING, 0] for side in beam], axis=0)
    return joints, ends


def _drive_force(frame: Frame, of_modes: Floats, edges: Floats) -> Floats:
    """It balances the work that each shape's own load does in the swing, since bearings do none."""
    motion = swing(frame)
    along = frame.beam.rigid_motions(frame.beam.stations) @ motion
    direct = np.zeros(SWING_LOADS)
    for member in filter(None, [frame.beam, frame.shaft]):
        moved = member.rigid_motions(member.stations) @ motion
        direct += np.einsum("kin,ni->k", _point_loads(frame, member)[1], moved)
    of_swing = np.array([-motion @ rigid_mass(frame.members) @ motion, 0.0]) - direct
    return -np.concatenate(
        [of_modes, of_swing, np.diff(edges) * (frame.fell_line @ along[0]), direct]
    )


def _sections(frame: Frame, sites: Sites, read: _Reader) -> Floats:
    forces = np.zeros((len(read.omegas), len(sites.x), FREEDOMS))
    for index, member in enumerate(frame.members):
        for side in ("left", "right"):
            here = (sites.member == index) & (sites.left == (side == "left"))
            s = sites.s[here]
            inside = s + (-1e-12 if side == "left" else 1e-12)
            states = elastic_forces(read.at(index, s, side), member.slices(inside).compliance)
            forces[:, here] = states.mT
    return forces
