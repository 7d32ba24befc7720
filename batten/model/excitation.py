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
    """

    omegas: Floats
    acceleration: Complexes
    carried: Floats
    line_force: Complexes
    point_load: Floats = field(default_factory=lambda: np.zeros(3))
    point: float = 0.0
