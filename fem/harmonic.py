"""The steady response to harmonic loads, by finite elements."""

import numpy as np
from scipy import sparse

from batten.model.arrays import Floats
from batten.model.excitation import Excitation
from batten.model.geometry import geometry_of
from batten.model.parts import Damping
from batten.model.sley import Family, Sley
from batten.results.field import Field
from fem import forms, mesh
from fem.modal import DEFAULT_DEGREE
from fem.model import Model
from fem.solution import MixedSolver

_TARGET_ERROR = 1e-11
"""In frequency. Forces converge at half that order, and a resonance magnifies the error."""


def respond(sley: Sley, family: Family, loads: Excitation) -> Field:
    """One state for each frequency, with the sley's fell acting if it has one."""
    geometry, damping = geometry_of(sley, family, "beat-up"), sley.damping or Damping()
    highest = loads.omegas.max()
    counts = mesh.counts_for(geometry, highest**2, DEFAULT_DEGREE, _TARGET_ERROR)
    model = Model(geometry, counts, DEFAULT_DEGREE)

    under_fell = geometry.under_fell if sley.fell else np.ones_like(geometry.under_fell)
    fell = _load_vector(model, np.outer(under_fell, geometry.fell_line), np.zeros(3))
    momenta = (
        inertia @ loads.carried for inertia in (geometry.line_inertia, geometry.point_inertia)
    )
    inertia = _load_vector(model, *momenta)
    at_point = np.arange(len(geometry.stations)) == geometry.station_at(np.array(loads.point))
    point = _load_vector(model, 0 * geometry.compliance, np.outer(at_point, loads.point_load))

    dampers = damping.fell * model.fell
    dampers += (
        damping.bending * sparse.diags_array(model.motion_freedom < 2, dtype=float) @ model.springs
    )
    delays = _retardation_times(model, damping)
    solutions = []
    for omega, acceleration, force in zip(
        loads.omegas, loads.acceleration, loads.line_force, strict=True
    ):
        supports = model.supports + 1j * omega * dampers - omega**2 * model.mass
        compliance = sparse.diags_array(1 / (1 + 1j * omega * delays)) @ model.compliance
        load = force * fell - acceleration * inertia + point
        solutions.append(MixedSolver(model, supports, compliance).solve(load[:, None]))
    return model.field(*map(np.hstack, zip(*solutions, strict=True)))


def _load_vector(model: Model, line: Floats, points: Floats) -> Floats:
    """From (stretches, 3) loads per metre and (stations, 3) point loads."""
    vector = np.concatenate(
        [forms.load(basis, line[model.stretch, j]) for j, basis in model.motion_bases.items()]
    )
    vector[model.station_unknowns] += points[..., model.freedoms]
    return vector[model.free]


def _retardation_times(model: Model, damping: Damping) -> Floats:
    """For each force, the ratio of the damper to the spring that carry it, s."""
    times = []
    for j, basis in model.force_bases.items():
        time = np.full(basis.N, damping.bending)
        if j == 2:
            time[basis.element_dofs] = damping.torsion * model.geometry.compliance[model.stretch, 2]
        times.append(time)
    return np.concatenate(times)
