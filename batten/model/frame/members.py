"""The space frame as data: its members, and how they are tied together."""

from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from batten.model.arrays import Floats, Integers
from batten.model.frame.slices import FREEDOMS, WARPING, Slice, Taper

Part = Literal["beam", "blades", "shaft"]

_CROSSING = np.cross(np.eye(3)[:, None], np.eye(3)).reshape(3, 9)


def crossing(vectors: Floats) -> Floats:
    """(n, 3, 3) the matrices that take any u to u × v, for each of (n, 3) vectors v."""
    return (vectors @ _CROSSING).reshape(-1, 3, 3)


@dataclass(frozen=True, eq=False)
class Joint:
    """How the beam gives where a blade meets it, in the frame's axes at the middle of the head.

    The head moves with the beam's section, plus `warping_link` times the beam's warping, plus
    `compliance` times the load that the blade puts on the beam. The default is a rigid joint.

    Attributes:
        compliance: (6, 6) symmetric, with no negative eigenvalue.
        warping_link: (6,).
        warping_stiffness: with which the joint resists the beam's warping, N·m³.
    """

    compliance: Floats = field(default_factory=lambda: np.zeros((6, 6)))
    warping_link: Floats = field(default_factory=lambda: np.zeros(6))
    warping_stiffness: float = 0.0


@dataclass(frozen=True, eq=False)
class Member:
    """The beam, a blade or the shaft: a straight line of stretches between stations.

    All vectors and matrices are over the member's own seven freedoms. Warping is continuous
    between two stretches that warp, and free where one does not.

    Attributes:
        origin: (3,) the point of its shear-centre axis where its own coordinate s is 0, m.
        axes: (3, 3) its own x, y and z as rows, in the frame's axes.
        stations: (n,) ascending s of every place where something changes, m.
        compliance, inertia: (n − 1, 7, 7) of each stretch, as in `slices`; at mid-taper.
        bed: (n − 1, 7, 7) the fell's stiffness per metre.
        springs: (n, 7) to the ground at each station; infinite if rigid.
        point_inertia: (n, 7, 7).
        taper: if it tapers, the slices at any s.
    """

    part: Part
    origin: Floats
    axes: Floats
    stations: Floats
    compliance: Floats
    inertia: Floats
    bed: Floats
    springs: Floats
    point_inertia: Floats
    taper: Taper | None = None

    @property
    def warps(self) -> np.ndarray:
        """(n − 1,) whether each stretch does."""
        return np.asarray(self.compliance[:, WARPING, WARPING] > 0)

    @property
    def turn(self) -> Floats:
        """(6, 6) takes a motion or a load from the frame's axes to the member's."""
        turn = np.zeros((6, 6))
        turn[:3, :3] = turn[3:, 3:] = self.axes
        return turn

    def stretch_at(self, s: Floats) -> Integers:
        """The index of the stretch that holds each place."""
        return np.searchsorted(self.stations[1:-1], s, side="right")

    def slices(self, s: Floats) -> Slice:
        """(len(s), 7, 7) each."""
        if self.taper:
            return self.taper(s)
        stretch = self.stretch_at(s)
        return Slice(self.compliance[stretch], self.inertia[stretch])

    def points(self, s: Floats) -> Floats:
        """(len(s), 3) places on its axis, in the frame's axes."""
        return np.asarray(self.origin + np.outer(s, self.axes[0]))

    def rigid_motions(self, s: Floats) -> Floats:
        """(len(s), 7, 6) its freedoms when the frame moves rigidly about its origin."""
        motions = np.zeros((len(s), FREEDOMS, 6))
        motions[:, :6] = self.turn
        motions[:, :3, 3:] = self.axes @ crossing(self.points(s))
        return motions


@dataclass(frozen=True, eq=False)
class Leg:
    """A drawn blade, with s from its foot to its head. Its warping is held at both.

    Without a shaft its foot is held by its own `springs`.

    Attributes:
        blade: its index in the sley's blades.
        kind: equal for legs that differ in position alone.
        head_station, foot_station: of the beam, and of the shaft if there is one.
        head_link: (6, 7) its head's motion for each freedom of the beam, were the joint rigid.
        joint_compliance: (6, 6) in its own axes, and perhaps singular. The head lags behind the
            link by this times the force in the blade there.
        warping_stiffness: what the joint adds against the beam's warping.
        foot_link: (6, 7) its foot's motion for each freedom of the shaft.
        foot_compliance: (6, 6) of its clamp on the shaft, likewise.
    """

    member: Member
    blade: int
    kind: Hashable
    head_station: int
    head_link: Floats
    joint_compliance: Floats
    warping_stiffness: float
    foot_station: int
    foot_link: Floats
    foot_compliance: Floats = field(default_factory=lambda: np.zeros((6, 6)))


@dataclass(frozen=True, eq=False)
class Frame:
    """One phase of a spatial sley.

    Attributes:
        legs: from left to right.
        fell_line: (7,) the reed's forward motion at the fell's arm, for each freedom of the beam.
        under_fell: whether the cloth lies along each stretch of the beam, in either phase.
        pivot: (forward, up) of the axis that the sley rocks about, m; None if it travels straight.
    """

    beam: Member
    legs: tuple[Leg, ...]
    shaft: Member | None
    fell_line: Floats
    under_fell: np.ndarray
    pivot: tuple[float, float] | None

    @property
    def members(self) -> list[Member]:
        """The beam, each leg, and last any shaft. Fields and loads keep this order."""
        return [self.beam, *(leg.member for leg in self.legs), *filter(None, [self.shaft])]
