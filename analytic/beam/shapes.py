"""Mode shapes, by inverse iteration on the equations of all steps.

Near a root σ the equations G(λ)y = 0 are the linear eigenproblem G(σ)y = −(λ − σ)G′(σ)y. Each
mode is iterated at its own root and kept mass-orthogonal to its close neighbours, which tells
repeated modes apart.
"""

import math
from dataclasses import dataclass

import numpy as np

from batten.analytic.beam import chain as col
from batten.analytic.beam.chain import FREEDOMS, Freedoms, chain_of, tabulate
from batten.analytic.beam.spans import TAYLOR_TERMS
from batten.analytic.beam.system import Factors, Steps, exponential, multiply
from batten.analytic.clusters import clusters
from batten.errors import SolverError
from batten.model.arrays import Floats
from batten.model.families import Family
from batten.model.geometry import geometry_of
from batten.model.motions import rigid_modes
from batten.model.sley import Phase, Sley
from batten.results.field import Side, gauss_rule

_NEIGHBOURS = 1e-4
"""Modes further apart than this, relatively, come out orthogonal unaided."""

_GAUSS_SHARES, _GAUSS_WEIGHTS = (rule[0] for rule in gauss_rule(np.array([0.0, 1.0])))
_GAUSS_POWERS = np.vander(_GAUSS_SHARES, TAYLOR_TERMS, increasing=True)


@dataclass(frozen=True)
class _Mode:
    steps: Steps
    eigenvalue: float
    states: Floats

    def at(self, x: Floats, side: Side) -> Floats:
        polynomials = self.steps.polynomials(self.steps.generator(self.eigenvalue), self.states)
        return np.asarray(self.steps.field(polynomials[None]).at(x, side)[0])


@dataclass(frozen=True)
class ExactShapes:
    """A `Field` of modes of unit modal mass."""

    modes: list[_Mode]
    breaks: Floats

    def __len__(self) -> int:
        return len(self.modes)

    def at(self, x: Floats, side: Side) -> Floats:
        """(modes, 6, len(x))."""
        return np.array([mode.at(x, side) for mode in self.modes]).reshape(len(self), 6, len(x))


def shapes(sley: Sley, family: Family, phase: Phase, omegas: Floats) -> ExactShapes:
    """The shapes that go with a sley's lowest circular frequencies."""
    chain, freedoms = chain_of(*tabulate(sley, family, phase)), FREEDOMS[family]
    modes: list[_Mode] = []
    steps = Steps(chain, freedoms, 0.0)
    if rigid := np.count_nonzero(omegas == 0):
        motions = rigid_modes(geometry_of(sley, family, phase))[:rigid]
        modes += [_rigid_mode(steps, motion) for motion in motions]
    for cluster in clusters(omegas, _NEIGHBOURS):
        steps = Steps(chain, freedoms, omegas[cluster][-1] ** 2)
        modes += _Cluster(steps, omegas[cluster] ** 2).modes
    return ExactShapes(modes, steps.nodes)


def refine_cluster(chain: Floats, freedoms: Freedoms, omegas: Floats) -> Floats:
    """Correct a whole cluster of close roots by Rayleigh-Ritz on its shapes."""
    cluster = _Cluster(Steps(chain, freedoms, omegas[-1] ** 2), omegas**2)
    return np.sort(np.sqrt([cluster.ritz_value(rank) for rank in range(len(omegas))]))


def _rigid_mode(steps: Steps, motion: Floats) -> _Mode:
    states = np.zeros((len(steps.nodes), 6))
    states[:, ::2] = motion
    states[:, 0] += motion[col.SLOPE] * steps.nodes
    return _Mode(steps, 0.0, states[:, steps.rows])


class _Pencil:
    """The equations, linearised just beside an eigenvalue."""

    def __init__(self, steps: Steps, eigenvalue: float) -> None:
        self.steps, self.units = steps, steps.units(eigenvalue)
        for offset in (1e-13, 1e-11, 1e-9):
            # A shift on the root itself would swamp its twin, or meet a zero pivot.
            self.shift = eigenvalue * (1 - offset)
            # A small imaginary part gives the derivative without a difference.
            nudged = complex(self.shift, 1e-20 * eigenvalue)
            generator = steps.generator(nudged)
            equations = steps.equations(nudged, exponential(generator)[0])
            self._factors = Factors(equations.real, self.units)
            if not self._factors.singular:
                break
        self._generator, self._derivative = generator.real, equations.imag / nudged.imag

    def iterate(self, states: Floats) -> Floats:
        """Multiply each mode in the states by 1/(its eigenvalue − shift)."""
        return self._factors.solve(-multiply(self._derivative, states))

    def motion(self, states: Floats) -> Floats:
        """(samples, d) the displacements at the stations, then at each step's Gauss points."""
        inside = _GAUSS_POWERS @ self.steps.polynomials(self._generator, states)[:, ::2].mT
        at_stations = states[self.steps.station_nodes, ::2]
        return np.vstack([at_stations, inside.reshape(-1, at_stations.shape[1])])


class _Cluster:
    """The mass-orthonormal modes of some close eigenvalues."""

    def __init__(self, steps: Steps, eigenvalues: Floats) -> None:
        line = steps.inertia(col.LINE_INERTIA, col.LINE_STATIC_MOMENT)[:-1]
        line = (line * steps.lengths[:, None, None])[steps.span]
        along = (line[:, None] * _GAUSS_WEIGHTS[:, None, None]).reshape(-1, *line.shape[1:])
        self._inertia = np.vstack([steps.inertia(col.INERTIA, col.STATIC_MOMENT), along])
        self._states = np.empty((len(eigenvalues), len(steps.nodes), len(steps.rows)))
        self._momenta = np.empty((len(eigenvalues), self._inertia[:, 0].size))
        self.modes: list[_Mode] = []
        for eigenvalue in eigenvalues:
            self._add(_Pencil(steps, eigenvalue), eigenvalue)

    def ritz_value(self, rank: int) -> float:
        """One eigenvalue of the cluster, from the pencil at its own estimate."""
        pencil = _Pencil(self.modes[rank].steps, self.modes[rank].eigenvalue)
        images = [pencil.motion(pencil.iterate(states)).ravel() for states in self._states]
        inverse = self._momenta @ np.transpose(images)
        return float(pencil.shift + np.sort(1 / np.linalg.eigvalsh(inverse + inverse.T) * 2)[rank])

    def _add(self, pencil: _Pencil, eigenvalue: float) -> None:
        found = len(self.modes)
        states = np.random.default_rng(found).normal(size=self._states.shape[1:]) * pencil.units
        for _ in range(3 if len(self._states) == 1 else 5):
            states = pencil.iterate(states)
            if found:
                overlaps = self._momenta[:found] @ pencil.motion(states).ravel()
                states -= np.tensordot(overlaps, self._states[:found], 1)
            states /= np.abs(states / pencil.units).max()
        motion = pencil.motion(states)
        momentum = np.einsum("nij,nj->ni", self._inertia, motion)
        modal_mass = np.vdot(motion, momentum)
        if not 0 < modal_mass < math.inf:
            raise SolverError(
                f"the shape at {math.sqrt(eigenvalue) / math.tau:.6g} Hz could not be computed; "
                "check the case for a value that is out by many powers of ten"
            )
        self._states[found] = states / math.sqrt(modal_mass)
        self._momenta[found] = momentum.ravel() / math.sqrt(modal_mass)
        self.modes.append(_Mode(pencil.steps, eigenvalue, self._states[found]))
