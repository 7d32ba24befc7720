"""The eigenvalues of a small dense (s²M + sC + K)x = 0, in pairs: one pair to a mode.

Any eigenvector x gives real numbers m = x*Mx, c = x*Cx and k = x*Kx, with ms² + cs + k = 0. So a
complex eigenvalue has |s|² = k/m, and a real one is the fast or the slow root of its quadratic.
Each mode has just one complex pair or one fast root, and k/m puts those in order. Slow roots
cannot: those of all the high modes crowd together near −1/α₂.
"""

from dataclasses import dataclass

import numpy as np
import scipy.linalg
from scipy.optimize import linear_sum_assignment

from batten.model.arrays import Complexes, Floats

_CRITICAL = 1e-6
"""Rounding splits the double root of a critically damped mode by up to this."""


@dataclass(frozen=True)
class Paired:
    """(modes, 2) eigenvalues, −δ + iω or the slow one first; and (modes, 2, size) their vectors."""

    eigenvalues: Complexes
    vectors: Complexes


def paired_eigenvalues(
    mass: Floats, damping: Floats, stiffness: Floats, shift: float, count: int
) -> Paired:
    """The lowest `count` modes, in a basis where shift²M + shift·C + K is the identity."""
    s, vectors = _eigenpairs(mass, damping, shift)
    m, c, k = (np.abs((vectors.conj() * (a @ vectors)).sum(0)) for a in (mass, damping, stiffness))
    # How far s lies to the right of the vertex of its quadratic, times 2m.
    side, width = 2 * m * s.real + c, 2 * m * np.abs(s.imag)
    critical = np.hypot(side, width) < _CRITICAL * c
    real = (np.abs(side) > width) & ~critical
    doubles = np.flatnonzero(critical)
    doubles = doubles[np.argsort(s.real[doubles])][::2]
    leading = np.append(np.flatnonzero(np.where(real, side < 0, s.imag > 0) & ~critical), doubles)
    m = np.maximum(m, 1e-300)
    decay, squared = c / (2 * m), k / m
    # Repeated modes go in order of their damping.
    order = squared * (1 + 1e-7 * c / (c + shift * m))
    leading = leading[np.argsort(order[leading], kind="stable")][:count]

    values, partners = np.empty((len(leading), 2), complex), leading.copy()
    fast = real[leading]
    partners[fast] = _slow_partners(vectors, leading[fast], np.flatnonzero(real & (side > 0)))
    values[fast] = np.minimum(s.real[np.column_stack([partners, leading])[fast]], 0.0)
    swinging = leading[~fast]
    omega = np.sqrt(np.maximum(squared[swinging] - decay[swinging] ** 2, 0.0)) * ~critical[swinging]
    values[~fast] = np.outer(omega, [1j, -1j]) - decay[swinging, None]
    vectors = np.where(real | critical, vectors.real + vectors.imag * np.sign(s.imag), vectors)
    return Paired(values, vectors.T[np.column_stack([partners, leading])])


def change_between(before: Complexes, after: Complexes) -> float:
    """In each pair's mean and geometric mean, which are smooth through critical damping."""
    both = np.array([before, after])
    decay, natural = np.abs(both.real.mean(axis=2)), np.sqrt(np.abs(both).prod(axis=2))
    scales = np.array([decay[1] + 1e-6 * natural[1], natural[1]])
    changes = np.abs([decay[1] - decay[0], natural[1] - natural[0]])
    return float((changes / np.where(scales > 0, scales, 1.0)).max())


def _eigenpairs(mass: Floats, damping: Floats, shift: float) -> tuple[Complexes, Complexes]:
    """By way of shift/(s − shift), which is finite where the mass is singular or s is zero."""
    size = len(mass)
    zero, identity = np.zeros((size, size)), np.eye(size)
    companion = np.block(
        [[zero, identity], [-(shift**2) * mass, -shift * (2 * shift * mass + damping)]]
    )
    inverses, vectors = scipy.linalg.eig(companion)
    finite = np.abs(inverses) > 1e-13
    vectors = vectors[:size, finite]
    return shift + shift / inverses[finite], vectors / np.linalg.norm(vectors, axis=0)


def _slow_partners(vectors: Complexes, fast: np.ndarray, slow: np.ndarray) -> np.ndarray:
    """For each fast root, the slow one whose shape is most like its own."""
    likeness = np.abs(vectors[:, fast].conj().T @ vectors[:, slow]) ** 2
    which, chosen = linear_sum_assignment(likeness, maximize=True)
    partners = fast.copy()
    partners[which] = slow[chosen]
    return partners
