"""Sleys whose frequency equations are known in closed form, and the reference cases."""

import json
import math

import numpy as np

import batten
from batten import RIGID, Blade, Segment, Sley
from tests.paths import DATA

EI, MU, GJ, IP, LENGTH = 920e3, 21.7, 370e3, 0.09, 2.1
BEAM = Segment(LENGTH, bending_rigidity=EI, mass_per_length=MU)
SHAFT = Segment(LENGTH, torsional_rigidity=GJ, polar_inertia_per_length=IP)
PINNED = Sley([BEAM], [Blade(0, stiffness=RIGID), Blade(LENGTH, stiffness=RIGID)])
CANTILEVER = Sley([BEAM], [Blade(0, stiffness=RIGID, slope_stiffness=RIGID)])

FIRST = (math.pi / LENGTH) ** 2 * math.sqrt(EI / MU)
"""The pinned beam's nth circular frequency is n² times this."""
PINNED_HZ = FIRST / math.tau * np.arange(1, 7) ** 2


def kl(omega, length=LENGTH):
    return length * (MU * omega**2 / EI) ** 0.25


def pinned(omega):
    return math.sin(kl(omega))


def reference(name):
    """A case, and its frequencies as {phase: {family: [Hz, ...]}}."""
    path = DATA / "beams" / name
    return batten.load(f"{path}.toml"), json.loads(path.with_suffix(".json").read_text())


def three_span_matrix(p):
    """The corrected system (7) for stepped-three-span, written out apart from the product's."""
    ei, mu, length = np.array([[920e3, 1500e3, 920e3], [21.7, 28, 21.7], [1.3, 1.6, 1.3]])
    outer, inner, c3 = 20e6 - 6 * p**2, 35e6 - 4 * p**2, 40e3
    k = (mu * p**2 / ei) ** 0.25

    def at(span, x):
        ch, sh, c, s = (f(k[span] * x) for f in (np.cosh, np.sinh, np.cos, np.sin))
        krylov, rows = np.array([ch + c, sh + s, ch - c, sh - s]) / 2, np.zeros((4, 12))
        for n, factor in enumerate([1, 1, ei[span], ei[span]]):
            rows[n, 4 * span : 4 * span + 4] = factor * k[span] ** n * np.roll(krylov, n)
        return rows

    (a, b, c), (x, y, z) = [at(n, 0) for n in range(3)], [at(n, length[n]) for n in range(3)]
    return np.array(
        [
            *(a[2] - c3 * a[1], a[3] + outer * a[0]),
            *(x[2] - b[2] + c3 * b[1], x[3] - b[3] - inner * b[0], x[0] - b[0], x[1] - b[1]),
            *(y[0] - c[0], y[1] - c[1], y[2] - c[2] + c3 * c[1], y[3] - c[3] - inner * c[0]),
            *(z[2] + c3 * z[1], z[3] - outer * z[0]),
        ]
    )
