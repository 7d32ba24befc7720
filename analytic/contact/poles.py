"""A damped linear system as a sum of first-order parts, each of which moves in closed form."""

import numpy as np

from batten.errors import SolverError
from batten.model.arrays import Complexes, Floats

_OFF_CRITICAL = 1e-8
"""A critically damped coordinate has a double pole, so its ratio is moved by this."""


class Poles:
    """The system q″/ω² + C q′ + q = f, as z′ = rates·z + f @ into and q = z @ out.

    Its coordinates have unit stiffness. The damping C need not be diagonal.

    Attributes:
        rates: (2n,) 1/s, with each complex one's conjugate among them.
        into, out: (n, 2n) and (2n, n).
        is_apart: whether each belongs to one coordinate.
    """

    def __init__(self, omegas: Floats, damping: Floats) -> None:
        own = np.diag(damping)
        coupled = np.abs(damping - np.diag(own)) > 1e-7 * np.sqrt(np.outer(own, own))
        self.is_apart = not coupled.any()
        found = _apart(omegas, own) if self.is_apart else _mixed(omegas, damping)
        self.rates, self.into, self.out = found
        self._mass, self._damping = omegas**-2.0, damping
        static = (self.into / -self.rates) @ self.out
        if self.rates.real.max() >= 0 or np.abs(static - np.eye(len(omegas))).max() > 1e-5:
            raise SolverError(
                "the damped modes could not be told apart; check the damping for a value that is "
                "out by many powers of ten"
            )

    def released(self, motion: Floats, rate: Floats) -> Complexes:
        """(2n,) the state of a free vibration that has these coordinates and rates of change."""
        impulse = self._mass * rate + motion @ self._damping
        return np.asarray(impulse @ self.into + self.rates * ((self._mass * motion) @ self.into))

    def respond(self, omegas: Floats, sizes: Complexes, loads: Floats) -> Complexes:
        """(frequencies, n) the amplitudes under (frequencies, k) sizes of (k, n) loads."""
        if self.is_apart:
            rates = 1j * omegas[:, None]
            own = 1 + rates * (np.diag(self._damping) + rates * self._mass)
            return np.asarray(sizes @ loads / own)
        return (sizes @ (loads @ self.into) / (1j * omegas[:, None] - self.rates)) @ self.out


def _apart(omegas: Floats, times: Floats) -> tuple[Complexes, Complexes, Complexes]:
    ratio = times * omegas / 2
    ratio = np.where(np.abs(ratio - 1) < _OFF_CRITICAL, 1 + _OFF_CRITICAL, ratio)
    first = -omegas * (ratio + np.sqrt(ratio**2 - 1 + 0j))
    second = np.where(ratio < 1, first.conj(), omegas**2 / first)
    residues, identity = np.diag(omegas**2 / (first - second)), np.eye(len(omegas), dtype=complex)
    return np.append(first, second), np.hstack([residues, -residues]), np.vstack([identity] * 2)


def _mixed(omegas: Floats, damping: Floats) -> tuple[Complexes, Complexes, Complexes]:
    """The state is q and q′/ω, whose squares are the two energies."""
    size, spin = len(omegas), np.diag(omegas)
    rates, vectors = np.linalg.eig(np.block([[0 * spin, spin], [-spin, -spin @ damping @ spin]]))
    into = np.linalg.solve(vectors, np.vstack([0 * spin, spin]))
    return rates.astype(complex), into.T.astype(complex), vectors[:size].T.astype(complex)
