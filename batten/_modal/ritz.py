"""A few shapes of a sley as its coordinates: what the response and the damped modes share."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from batten.model.arrays import Floats
from batten.model.frame.loads import FrameLoads
from batten.model.frame.members import Frame
from batten.model.frame.slices import TWIST
from batten.model.parts import Damping
from batten.results.frame.field import (
    MOTION,
    FrameField,
    elastic_forces,
    gauss_points,
    mass_products,
    strain_products,
)
from batten.results.modes import Method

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
        carrying: the same, were the fell damped as the sley is. The sley's own forces are those
            of the deflection q + carrying · q′ / stiffness.
    """

    mixes: Floats
    mass: Floats
    stiffness: Floats
    damping: Floats
    carrying: Floats


class Matrices(NamedTuple):
    """The mass, stiffness and damping between each two of some shapes.

    Attributes:
        damping: the sley's own, less what the next two give. Kept apart, those stay diagonal.
        retardation: a time that multiplies the whole stiffness, s.
        ratio: of critical damping, in each uncoupled coordinate.
        of_fell: the fell's damping, less what the retardation makes of its stiffness.
    """

    mass: Floats
    stiffness: Floats
    damping: Floats
    retardation: float = 0.0
    ratio: float = 0.0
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
        own = self.retardation * stiffness + 2 * self.ratio * np.sqrt(mass * stiffness)
        both = self.damping + self.of_fell, self.damping
        return Coordinates(
            mixes, mass, stiffness, *(np.diag(own) + mixes @ c @ mixes.T for c in both)
        )


def frame_modes(frame: Frame, count: int, method: Method) -> tuple[Floats, FrameField]:
    """The lowest circular frequencies, and their shapes."""
    if method == "fem":
        from batten.fem.frame.modal import eigenpairs

        pairs = eigenpairs(frame, count)
        return pairs.omegas, pairs.field
    from batten.analytic.frame.shapes import shapes
    from batten.analytic.frame.spectrum import frequencies

    omegas = frequencies(frame, count)
    return omegas, shapes(frame, omegas)


def frame_deflections(frame: Frame, loads: FrameLoads, omega: float, method: Method) -> FrameField:
    """The static deflections, as finely resolved as modes up to `omega` are."""
    if method == "fem":
        from batten.fem.frame.static import deflect
    else:
        from batten.analytic.frame.static import deflect
    return deflect(frame, loads, omega)


def frame_matrices(frame: Frame, fields: Sequence[FrameField], damping: Damping) -> Matrices:
    """Those of the fields' states, one after another. The fell's damping is taken to act."""

    def products(first: FrameField, second: FrameField) -> Floats:
        strains = strain_products(frame, first, second)
        stiffness = np.sum(list(strains.values()), axis=0)
        twisting, of_fell = _beam_dampers(frame, first, second, damping)
        of_fell -= damping.bending * strains["fell"]
        return np.array([mass_products(frame, first, second), stiffness, twisting, of_fell])

    mass, stiffness, twisting, of_fell = _blocks(products, fields)
    return Matrices(mass, stiffness, twisting, damping.bending, damping.ratio, of_fell)


def _blocks(
    products: Callable[[FrameField, FrameField], Floats], fields: Sequence[FrameField]
) -> Floats:
    rows: list[list[Floats]] = []
    for index, field in enumerate(fields):
        known = [row[index].mT for row in rows]
        rows.append([*known, *(products(field, other) for other in fields[index:])])
    return np.block(rows)


def _beam_dampers(frame: Frame, first: FrameField, second: FrameField, damping: Damping) -> Floats:
    """What `torsion` changes where it takes the place of `bending`, and then the fell's."""
    beam, dampers = frame.beam, np.zeros((2, len(first), len(second)))
    if not (damping.torsion or damping.fell):
        return dampers
    s, weights = gauss_points(first.members[0], second.members[0])
    compliance = beam.slices(s).compliance
    states = [field.members[0].at(s, "right") for field in (first, second)]
    if damping.torsion:
        twisting = compliance[:, TWIST, TWIST]
        torques = [elastic_forces(state, compliance)[:, TWIST] for state in states]
        change = (damping.torsion * twisting - damping.bending) * twisting * weights
        dampers[0] = torques[0] * change @ torques[1].T
    reeds = [frame.fell_line @ state[:, MOTION] for state in states]
    dampers[1] = (
        reeds[0] * damping.fell * weights * frame.under_fell[beam.stretch_at(s)] @ reeds[1].T
    )
    return dampers
