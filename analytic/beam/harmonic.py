"""The exact steady response to harmonic loads. Damping makes the stiffnesses complex."""

import numpy as np

from batten.analytic.beam import chain as col
from batten.analytic.beam.chain import FREEDOMS, chain_of, tabulate
from batten.analytic.beam.system import Factors, Steps, exponential
from batten.errors import SolverError
from batten.model.arrays import Complexes, Floats
from batten.model.excitation import Excitation
from batten.model.families import Family
from batten.model.parts import Damping, twist_time
from batten.model.sley import Sley
from batten.results.field import Field


def respond(sley: Sley, family: Family, loads: Excitation) -> Field:
    """One state for each frequency, with the sley's fell, which it must have, acting."""
    chain = chain_of(*tabulate(sley, family, "beat-up"))
    fell = _fell_lines(sley, chain)
    damped = _damped(chain, sley.damping or Damping(), fell[:, 0], fell[:, 2], loads.omegas)
    eigenvalues = loads.omegas**2
    steps = Steps(damped, FREEDOMS[family], eigenvalues.max())
    freedoms, d = steps.freedoms, len(steps.freedoms)

    def inertia_load(first: int, static_moment: int) -> Complexes:
        momentum = steps.inertia(first, static_moment) @ loads.carried[freedoms]
        return np.asarray(-np.multiply.outer(loads.acceleration, momentum))

    line = inertia_load(col.LINE_INERTIA, col.LINE_STATIC_MOMENT)
    middles = chain[:, col.POSITION] + chain[:, col.LENGTH] / 2
    line += loads.line_forces(middles)[..., None] * fell[:, freedoms]
    points = inertia_load(col.INERTIA, col.STATIC_MOMENT)
    points[:, np.argmin(np.abs(chain[:, col.POSITION] - loads.point))] += loads.point_load[freedoms]

    # A load along the beam lowers the force that the beam on the right must supply.
    forcing = np.zeros((len(eigenvalues), len(steps.lengths), 2 * d), complex)
    forcing[..., 1::2] = -line[:, :-1] * steps.lengths[:, None]
    generator = steps.generator(eigenvalues)
    transfer, mean = exponential(generator)
    carried = np.einsum("...ij,...j->...i", mean, forcing)[:, steps.span]
    right = np.zeros((len(eigenvalues), len(steps.nodes) + 1, 2 * d), complex)
    right[:, 1:-1, :d], right[:, 1:-1, d:] = carried[..., ::2], carried[..., 1::2]
    right[:, steps.station_nodes, d:] -= points
    right[:, :-1, d:] *= ~steps.rigid

    factors = Factors(steps.equations(eigenvalues, transfer), steps.units(eigenvalues.max()))
    if factors.singular:
        raise SolverError("a frequency is exactly at an undamped resonance; add [damping]")
    return steps.field(steps.polynomials(generator, factors.solve(right), forcing[:, steps.span]))


def _fell_lines(sley: Sley, chain: Floats) -> Floats:
    """(stations, 3) the fell's displacement for a unit of each freedom; 0 off the cloth."""
    start, end = sley.fell_extent
    middles = chain[:, col.POSITION] + chain[:, col.LENGTH] / 2
    return np.outer((start < middles) & (middles < end), [1, 0, sley.fell.arm if sley.fell else 0])


def _damped(
    chain: Floats, damping: Damping, under: Floats, arm: Floats, omegas: Floats
) -> Complexes:
    """(frequencies, stations, columns) the chain with each damper beside its spring."""
    rate = 1j * omegas[:, None, None]
    damped = np.tile(chain.astype(complex), (len(omegas), 1, 1))
    springs, times = slice(col.SPRING, col.INERTIA), [*[damping.bending] * 2, twist_time(damping)]
    damped[..., springs] += rate * times * np.nan_to_num(chain[:, springs], posinf=0.0)
    damped[..., col.SHEAR_COMPLIANCE : col.TWIST_COMPLIANCE] /= 1 + rate * damping.bending
    twist = chain[:, col.TWIST_COMPLIANCE, None]
    damped[..., col.TWIST_COMPLIANCE, None] /= 1 + rate * (times[2] or damping.torsion * twist)
    damped[..., col.FELL :] += rate * damping.fell * np.column_stack([under, arm, arm**2])
    return damped
