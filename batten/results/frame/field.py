"""States of a frame, whichever solver they come from, and their energies."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache, reduce

import numpy as np

from batten.model.arrays import Floats, Numbers, frozen
from batten.model.frame.loads import SWING_LOADS, swing_loads_at
from batten.model.frame.members import Frame, Member
from batten.model.frame.plane import PLANE_FREEDOMS, PLANE_SIGNS
from batten.model.frame.slices import FORWARD, FREEDOMS, TWIST, WARPING
from batten.results.field import Field, Piecewise, Side, gauss_rule

MOTION, FORCES = slice(0, FREEDOMS), slice(FREEDOMS, 2 * FREEDOMS)
STRAINED = "beam", "joints", "blades", "shaft", "drive", "fell"
"""Where strain energy is kept. Springs that stand for blades count as blades, and bearings as
the shaft."""
_SAMPLES_AT_ONCE, _MOST_REMEMBERED = 1_000_000, 6


@dataclass(frozen=True)
class FrameField:
    """Several states of one frame, such as its modes.

    Attributes:
        members: one for each of `Frame.members`, along its own s. The 14 quantities are the seven
            freedoms, then the force along each that the member further on exerts. The torque is
            the whole of it, warping's part included. Where a member does not warp, its warping
            and bimoment are 0.
    """

    members: Sequence[Field]

    def __len__(self) -> int:
        return len(self.members[0])

    def scaled(self, factors: Floats) -> "FrameField":
        """With each state times its own factor."""
        return FrameField([_Scaled(member, factors) for member in self.members])

    def remembering(self) -> "FrameField":
        """The same, for work that reads it again and again at a few sets of places."""
        return FrameField([_Remembered(member) for member in self.members])


class _Remembered:
    def __init__(self, field: Field) -> None:
        self._field, self.breaks = field, field.breaks
        self._at = lru_cache(_MOST_REMEMBERED)(
            lambda x, side: frozen(field.at(np.frombuffer(x), side))
        )

    def __len__(self) -> int:
        return len(self._field)

    def at(self, x: Floats, side: Side) -> Numbers:
        return self._at(np.asarray(x, float).tobytes(), side)


@dataclass(frozen=True)
class _Scaled:
    field: Field
    factors: Floats

    @property
    def breaks(self) -> Floats:
        return self.field.breaks

    def __len__(self) -> int:
        return len(self.field)

    def at(self, x: Floats, side: Side) -> Numbers:
        return self.factors[:, None, None] * self.field.at(x, side)


@dataclass(frozen=True)
class _InFrame(_Scaled):
    """Its factors are those of a plane beam's six quantities."""

    def at(self, x: Floats, side: Side) -> Numbers:
        plane = self.field.at(x, side)
        states = np.zeros((len(plane), 2 * FREEDOMS, len(x)), plane.dtype)
        states[:, [*PLANE_FREEDOMS, *FREEDOMS + PLANE_FREEDOMS]] = self.factors[:, None] * plane
        return states


def plane_field(field: Field) -> FrameField:
    """A plane beam's states as those of its `plane_frame`."""
    return FrameField([_InFrame(field, np.tile(PLANE_SIGNS, 2))])


def member_field(breaks: Floats, coefficients: Numbers) -> Piecewise:
    """One member's part of a `FrameField`, from (states, 14, intervals, terms) coefficients."""
    return Piecewise(breaks, np.arange(2 * FREEDOMS), coefficients, 2 * FREEDOMS)


def gauss_points(*pieces: Field) -> Iterator[tuple[Floats, Floats]]:
    """Places and weights for products of fields along one member, in batches that bound memory."""
    breaks = reduce(np.union1d, {id(piece): piece.breaks for piece in pieces}.values())
    s, weights = (each.ravel() for each in gauss_rule(breaks))
    size = max(_SAMPLES_AT_ONCE // max(sum(map(len, pieces)), 1), 10)
    yield from ((s[at : at + size], weights[at : at + size]) for at in range(0, len(s), size))


def masses_of(member: Member, *pieces: Field) -> Iterator[tuple[Floats, Floats]]:
    """Batches of places and (n, 7, 7) masses that stand for a member's inertia in those fields."""
    if member.point_inertia.any():
        yield member.stations, member.point_inertia
    for s, weights in gauss_points(*pieces):
        yield s, member.slices(s).inertia * weights[:, None, None]


def mass_products(frame: Frame, first: FrameField, second: FrameField) -> Floats:
    """(len(first), len(second)) inner products of motions, weighted by inertia."""
    products = np.zeros((len(first), len(second)))
    for member, one, other in zip(frame.members, first.members, second.members, strict=True):
        for s, inertia in masses_of(member, one, other):
            motion = one.at(s, "right")[:, MOTION]
            twin = motion if one is other else other.at(s, "right")[:, MOTION]
            products += form(motion, inertia, twin)
    return products


def swing_work(frame: Frame, field: FrameField) -> Floats:
    """(2, len(field)) the work that the swing's two loads do on each state."""
    work = np.zeros((SWING_LOADS, len(field)))
    for member, piece in zip(frame.members, field.members, strict=True):
        for s, masses in masses_of(member, piece):
            loads = swing_loads_at(frame, member, s, masses)
            work += np.tensordot(loads, piece.at(s, "right")[:, MOTION], ((2, 1), (1, 2)))
    return work


def strain_products(frame: Frame, first: FrameField, second: FrameField) -> dict[str, Floats]:
    """The stiffness between each two states, for each of `STRAINED`: (len(first), len(second))."""
    products = {part: np.zeros((len(first), len(second))) for part in STRAINED}
    for member, one, other in zip(frame.members, first.members, second.members, strict=True):
        for part, product in _member_strains(member, one, other):
            products[part] += product
    for index, leg in enumerate(frame.legs, 1):
        head, station = leg.member.stations[-1:], frame.beam.stations[[leg.head_station]]
        # A rod at the very head loads the joint, but not the blade.
        rod = np.nan_to_num(leg.member.springs[-1], posinf=0.0)
        ends = [field.members[index].at(head, "left")[..., 0] for field in (first, second)]
        loads = [(end[:, FORCES] + rod * end[:, MOTION])[:, :6] for end in ends]
        warping = [
            field.members[0].at(station, _warping_side(frame, leg.head_station))[:, WARPING, 0]
            for field in (first, second)
        ]
        products["joints"] += loads[0] @ leg.joint_compliance @ loads[1].T
        if leg.foot_compliance.any():
            feet = [f.members[index].at(0 * head, "right")[:, FORCES, 0] for f in (first, second)]
            products["joints"] += feet[0][:, :6] @ leg.foot_compliance @ feet[1][:, :6].T
        products["joints"] += leg.warping_stiffness * np.outer(*warping)
    return products


def elastic_forces(states: Numbers, compliance: Floats) -> Numbers:
    """(n, 7, places) the forces of (n, 14, places) states, with Saint-Venant's torque alone."""
    forces, warps = states[:, FORCES].copy("K"), compliance[:, WARPING, WARPING] > 0
    forces[:, TWIST, warps] = states[:, WARPING, warps] / compliance[warps, TWIST, TWIST]
    return forces


def form(first: Floats, matrices: Floats, second: Floats) -> Floats:
    """Σ firstᵀ · matrix · second over places, for (n, 7, places) vectors: (n₁, n₂)."""
    size = FREEDOMS * len(matrices)
    weighted = matrices @ np.ascontiguousarray(second.T)
    return np.asarray(first.T.reshape(size, len(first)).T @ weighted.reshape(size, len(second)))


def _warping_side(frame: Frame, station: int) -> Side:
    return "right" if frame.beam.warps[station : station + 1].any() else "left"


def _member_strains(member: Member, one: Field, other: Field) -> Iterator[tuple[str, Floats]]:
    for s, weights in gauss_points(one, other):
        compliance, lengths = member.slices(s).compliance, weights[:, None, None]
        first = one.at(s, "right")
        second = first if one is other else other.at(s, "right")
        forces = [elastic_forces(states, compliance) for states in (first, second)]
        yield member.part, form(forces[0], compliance * lengths, forces[1])
        if member.bed.any():
            bed = member.bed[member.stretch_at(s)] * lengths
            yield "fell", form(first[:, MOTION], bed, second[:, MOTION])
    springs = np.nan_to_num(member.springs, posinf=0.0)
    if springs.any():
        first, second = (piece.at(member.stations, "right")[:, MOTION] for piece in (one, other))
        driving = np.arange(FREEDOMS) == {"shaft": TWIST, "blades": FORWARD}.get(member.part)
        holder = "shaft" if member.part == "shaft" else "blades"
        for part, chosen in (("drive", driving), (holder, ~driving)):
            yield part, form(first, (springs * chosen)[:, None] * np.eye(FREEDOMS), second)
