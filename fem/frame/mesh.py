"""Meshes of a frame, graded so that every element has the same share of the error."""

import math

import numpy as np

from batten.model.arrays import Floats, Integers
from batten.model.frame.members import Frame
from batten.model.frame.slices import FORWARD, LENGTHWISE, PITCH, TWIST, UP, WARPING, YAW

_SHARES = (1 - np.cos(np.linspace(0, math.pi, 49))) / 2
"""Where a stretch is sampled: closest at its ends, where warping dies away."""
_TAPER_RADIANS = 1.5
"""What it counts for when a taper's compliance changes by a factor e."""


class Waves:
    """How quickly a frame's motion varies along each stretch, member after member."""

    def __init__(self, frame: Frame) -> None:
        members = frame.members
        self._places = np.vstack(
            [
                m.stations[:-1, None] * (1 - _SHARES) + m.stations[1:, None] * _SHARES
                for m in members
            ]
        )
        self._stretches = np.cumsum([len(member.compliance) for member in members])
        self._steps = np.diff(self._places)
        middles = np.split(self._places[:, :-1] + self._steps / 2, self._stretches[:-1])
        slices = np.hstack(
            [
                np.einsum("anii->ani", m.slices(s.ravel()))
                for m, s in zip(members, middles, strict=True)
            ]
        )
        self._compliance, self._inertia = slices.reshape(2, *self._steps.shape, -1)
        self._bed = np.einsum("nii->ni", np.vstack([member.bed for member in members]))[:, None]

    def __len__(self) -> int:
        """The number of stretches."""
        return len(self._places)

    def guess(self, count: int) -> float:
        """Roughly ω² of that mode: where so many half waves fit into the frame."""
        eigenvalue = 1.0
        for factor in (2.0**power for power in (128, 64, 32, 16, 8, 4, 2, 1, 0.5)):
            halves = (np.sqrt(self._squares(eigenvalue * self._inertia)) * self._steps).sum()
            eigenvalue *= factor if halves < math.pi * count else 1 / factor
        return eigenvalue

    def phases(self, eigenvalue: float, degree: int) -> Floats:
        """(stretches, samples) the radians from a stretch's start, of the shortest wave at ω².

        A taper, and the warping that dies away from either end, count as waves that would leave
        the same error.
        """
        rate = np.sqrt(self._squares(eigenvalue * self._inertia + self._bed).max(axis=0))
        change = np.log(self._compliance[..., [LENGTHWISE, TWIST, PITCH, YAW]])
        change = np.abs(np.gradient(change, axis=1)).max(axis=2)
        phases = np.cumsum(rate * self._steps + _TAPER_RADIANS * change, axis=1)
        decay = np.sqrt(self._compliance[:, :1, WARPING] / self._compliance[:, :1, TWIST])
        depth = (self._places - self._places[:, :1]) * decay / degree
        near = np.minimum(depth, depth[:, -1:] / 2)
        layers = np.exp(depth - near - depth[:, -1:] / 2) - np.exp(-depth[:, -1:] / 2)
        layers -= np.expm1(-near)
        return np.asarray(np.pad(phases, ((0, 0), (1, 0))) + degree * layers)

    def nodes(self, phases: Floats, counts: Integers) -> list[Floats]:
        """Each member's nodes, with so many elements of equal phase in each stretch."""
        even = phases + 1e-6 * _SHARES  # A massless stretch has no waves.
        cuts = [
            np.interp(np.arange(count) / count * phase[-1], phase, places)
            for phase, places, count in zip(even, self._places, counts, strict=True)
        ]
        return [
            np.concatenate([*cuts[first:last], self._places[last - 1, -1:]])
            for first, last in zip([0, *self._stretches[:-1]], self._stretches, strict=True)
        ]

    def _squares(self, bed: Floats) -> Floats:
        """(4, stretches, samples) bounds on the squared wave numbers: stretch, twist, bending."""
        compliance = self._compliance
        own = np.moveaxis(bed * compliance, 2, 0)
        forward, up, warping = (
            np.sqrt(bed[..., motion] * compliance[..., turn]) + own[turn]
            for motion, turn in ((FORWARD, YAW), (UP, PITCH), (TWIST, WARPING))
        )
        twist = np.where(warping > 0, np.minimum(warping, own[TWIST] + own[WARPING]), own[TWIST])
        return np.array([own[LENGTHWISE], twist, forward + own[FORWARD], up + own[UP]])
