"""A few shapes of a sley as its coordinates: what the response and the damped modes share."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from batten._modal.damping.rules import twist_times
from batten.model.arrays import Floats
from batten.model.frame.members import Frame
from batten.model.frame.slices import TWIST
from batten.model.parts import Damping, modal_ratios, twist_time
from batten.model.sley import Sley
from batten.results.frame.field import (
    MOTION,
    FrameField,
    elastic_forces,
    gauss_points,
    mass_products,
    strain_products,
)

_DEPENDENT = 1e-10
"""A mixture of shapes with less than this share of their energy is rounding."""
_LIGHTEST = 1e-10
"""No coordinate has less mass than this share of the first's, so that none is infinitely fast."""


class Coordinates(NamedTuple):
    """Uncoupled coordinates, from the slowest, with stiffness + shift² × mass = 1 in each.

    Attributes:
        mixes: (coordinates, shapes).
        mass, stiffness: (coordinates,).
        damping: (coordinates, coordinates).
        force_damping: the same, were the fell damped as the sley is. The sley's own forces are
            those of the deflection q + force_damping · q′ / stiffness.
    """

    mixes: Floats
    mass: Floats
    stiffness: Floats
    damping: Floats
    force_damping: Floats


class Matrices(NamedTuple):
    """The mass, stiffness and damping between each two of some shapes.

    Attributes:
        damping: the sley's own, less what the next two give. Kept apart, those stay diagonal.
        retardation: a time that multiplies the whole stiffness, s.
        by_mode: what gives each uncoupled coordinate its ratio of critical damping.
        of_fell: the fell's damping, less what the retardation makes of its stiffness.
    """

    mass: Floats
    stiffness: Floats
    damping: Floats
    retardation: float = 0.0
    by_mode: Damping = Damping()
    of_fell: Floats | float = 0.0

    def uncoupled(self, chosen: Floats | None = None, shift: float = 0.0) -> Coordinates:
        """The coordinates that the `chosen` mixtures of the shapes span; by default all.

        A `shift` (rad/s) is needed if the sley is free to move.
        """
        chosen = np.eye(len(self.mass)) if chosen is None else chosen
        energy = chosen @ (self.stiffness + shift**2 * self.mass) @ chosen.T
        sizes = np.sqrt(np.diag(energy))
        real = sizes > 0
        chosen, sizes = chosen[real] / sizes[real, None], sizes[real]
        shares, directions = np.linalg.eigh(energy[real][:, real] / np.outer(sizes, sizes))
        apart = shares > _DEPENDENT
        mixes = (directions[:, apart] / np.sqrt(shares[apart])).T @ chosen
        mass, turn = np.linalg.eigh(mixes @ self.mass @ mixes.T)
        mass, mixes = np.maximum(mass[::-1], _LIGHTEST * mass[-1] or 1e-16), turn.T[::-1] @ mixes
        stiffness = np.maximum(1 - shift**2 * mass, 0.0)
        stiffness[stiffness < _DEPENDENT] = 0.0
        ratios = modal_ratios(self.by_mode, np.sqrt(stiffness / mass))
        own = self.retardation * stiffness + 2 * ratios * np.sqrt(mass * stiffness)
        both = self.damping + self.of_fell, self.damping
        return Coordinates(
            mixes, mass, stiffness, *(np.diag(own) + mixes @ c @ mixes.T for c in both)
        )


def matrices_of(sley: Sley, frame: Frame, fields: Sequence[FrameField]) -> Matrices:
    """Those of the fields' states, one after another, with the sley's viscous coefficients. The
    fell's damping is taken to act."""
    damping = sley.damping or Damping()
    common = damping.bending if sley.bends else twist_time(damping)

    def products(first: FrameField, second: FrameField) -> Floats:
        strains = strain_products(frame, first, second)
        stiffness = np.sum(list(strains.values()), axis=0)
        twisting, of_fell = _beam_dampers(sley, frame, (first, second), common)
        of_fell -= common * strains["fell"]
        return np.array([mass_products(frame, first, second), stiffness, twisting, of_fell])

    mass, stiffness, twisting, of_fell = _blocks(products, fields)
    return Matrices(mass, stiffness, twisting, common, damping, of_fell)


def _blocks(
    products: Callable[[FrameField, FrameField], Floats], fields: Sequence[FrameField]
) -> Floats:
    rows: list[list[Floats]] = []
    for index, field in enumerate(fields):
        known = [row[index].mT for row in rows]
        rows.append([*known, *(products(field, other) for other in fields[index:])])
    return np.block(rows)


def _beam_dampers(sley: Sley, frame: Frame, pair: Sequence[FrameField], common: float) -> Floats:
    """What twist has beyond the `common` retardation, and then the fell's."""
    beam, damping, pieces = frame.beam, sley.damping or Damping(), [f.members[0] for f in pair]
    dampers = np.zeros((2, *map(len, pieces)))
    compliance = beam.compliance[:, TWIST, TWIST]
    of_beam, of_springs = (time - common for time in twist_times(sley, compliance))
    if of_springs:
        first, second = (piece.at(beam.stations, "right")[:, TWIST] for piece in pieces)
        springs = np.nan_to_num(beam.springs[:, TWIST], posinf=0.0)
        dampers[0] += first * (of_springs * springs) @ second.T
    for s, weights in gauss_points(*pieces) if damping.fell or (of_beam * compliance).any() else ():
        states, stretch = [piece.at(s, "right") for piece in pieces], beam.stretch_at(s)
        first, second = (elastic_forces(x, beam.compliance[stretch])[:, TWIST] for x in states)
        dampers[0] += first * ((of_beam * compliance)[stretch] * weights) @ second.T
        first, second = (frame.fell_line @ state[:, MOTION] for state in states)
        dampers[1] += first * (damping.fell * weights * frame.under_fell[stretch]) @ second.T
    return dampers
