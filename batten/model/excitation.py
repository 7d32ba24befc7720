"""Harmonic loads on a sley, as both solvers take them."""

from dataclasses import dataclass, field

import numpy as np

from batten.model.arrays import Complexes, Floats


@dataclass(frozen=True)
class Excitation:
    """A load at each of n frequencies, as complex amplitudes of exp(iωt).

    Vectors are over (deflection, slope, twist).

    Attributes:
        omegas: (n,) rad/s.
        acceleration: (n,) of the blades' feet; the beam's motion is taken relative to theirs.
        carried: (3,) the beam's rigid motion for a unit motion of the feet.
        line_force: (n,) N/m along the fell, at its arm, in the direction of the deflection.
        point_load: (3,) a force, a moment and a torque, the same at every frequency.
        point: where those act, m. The sley must have a station there.
        patches: (n, 2) from where to where each line force acts, if not along the whole fell, m.
            Those too must be stations.
    """

    omegas: Floats
    acceleration: Complexes
    carried: Floats
    line_force: Complexes
    point_load: Floats = field(default_factory=lambda: np.zeros(3))
    point: float = 0.0
    patches: Floats | None = None

    def line_forces(self, x: Floats) -> Complexes:
        """(n, len(x)) the line force at places along the fell that are not stations."""
        start, end = (-np.inf, np.inf) if self.patches is None else self.patches.T[..., None]
        return np.asarray(self.line_force[:, None] * ((start < x) & (x < end)))


def carried_by(radius: float | None) -> Floats:
    """`Excitation.carried` for a beam that rocks at this radius (m), or travels straight."""
    return np.array([1.0, 0.0, 1 / radius if radius else 0.0])
