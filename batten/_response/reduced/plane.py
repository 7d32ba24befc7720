"""The shapes of a plane sley. Its families are independent, until the fell's contact ties them."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.linalg import block_diag

from batten._modal.ritz import Matrices
from batten._response import harmonic
from batten._response.gauges import Gauges, Readings, stacked
from batten._response.reduced.model import SWING_LOADS, Forces, Shapes, Size, coarse_mixes
from batten._response.stresses import plane_sections, plane_sites
from batten.model.arrays import Floats
from batten.model.attachments import Mass
from batten.model.excitation import Excitation, carried_by
from batten.model.families import TRAITS, Family
from batten.model.geometry import Geometry, geometry_of
from batten.model.motions import make_solvable
from batten.model.parts import Damping, twist_time
from batten.model.sley import SAME_PLACE, Phase, Sley
from batten.results.field import FORCES, MOTION, Field, Side, gauss_rule
from batten.results.modes import Method


class _Part(NamedTuple):
    """One family's shapes, and the swing's load that goes straight into rigid blades."""

    modes: int
    matrices: Floats
    swing: Floats
    readings: Readings
    direct: Floats


def plane_shapes(case: Sley, method: Method, phase: Phase, size: Size) -> Shapes:
    """Those of a sley that is held in every family."""
    gauges = Gauges(harmonic.in_phase(case, phase), method)
    places, damping = gauges.places, gauges.sley.damping or Damping()
    carried, edges = (
        carried_by(case.drive.radius if case.drive else None),
        places.patches(size.patches),
    )
    parts = [_part(gauges, f, method, size.modes, edges, carried, damping) for f in case.families]
    readings = stacked([part.readings for part in parts])
    mass, stiffness, viscous = (block_diag(*(p.matrices[k] for p in parts)) for k in range(3))
    moment, torque, blade_force, blade_torque = (
        np.pad(reading, ((0, SWING_LOADS), (0, 0))) for reading in readings[2:]
    )
    blade_force[-SWING_LOADS], blade_torque[-SWING_LOADS] = np.sum(
        [p.direct for p in parts], axis=0
    )
    drive = -(blade_force + carried[2] * blade_torque).sum(axis=1, keepdims=True)
    sites = plane_sites(case, places)
    sections = plane_sections(moment, torque)[:, : len(sites.x)]
    starts = np.cumsum([0, *(len(part.swing) for part in parts)])
    return Shapes(
        places,
        sites,
        Matrices(mass, stiffness, viscous, _retardation(case, damping)),
        block_diag(*(coarse_mixes(part.modes, len(edges) - 1) for part in parts)),
        np.outer([1, 0], np.concatenate([part.swing for part in parts])),
        readings.displacement,
        Forces(moment, torque, blade_force, blade_torque, drive, sections),
        [range(start, start + part.modes) for start, part in zip(starts, parts, strict=False)],
    )


def _part(
    gauges: Gauges,
    family: Family,
    method: Method,
    count: int,
    edges: Floats,
    carried: Floats,
    damping: Damping,
) -> _Part:
    sley, geometry = gauges.sley, gauges.geometries[family]
    patches = np.column_stack([edges[:-1], edges[1:]])
    cases = np.eye(SWING_LOADS + len(patches), dtype=complex)
    loads = Excitation(
        np.zeros(len(cases)),
        cases[0],
        carried,
        cases[SWING_LOADS:].sum(axis=0),
        patches=np.pad(patches, ((SWING_LOADS, 0), (0, 0))),
    )
    marked = replace(sley, masses=[*sley.masses, *map(Mass, edges[1:-1])], damping=None)
    fields = [field for _, field in harmonic.solve(marked, family, method, loads)]
    omegas, modes = _modes(sley, family, method, count)
    states = _Sampled(
        [*modes, *fields], gauges.places.x, np.append(gauges.places.stations, geometry.stations)
    )
    momenta, rigid = -(geometry.point_inertia @ carried).T, np.isinf(geometry.springs).T
    points = np.multiply.outer(np.arange(len(states)) == len(omegas), momenta * ~rigid)
    readings = gauges.of_field(family, states, np.append(omegas, loads.omegas), points)
    direct = np.vstack(gauges.on_blades(family, (momenta * rigid)[None]))
    energies = _energies(geometry, states, carried, damping, _retardation(sley, damping))
    return _Part(len(omegas), *energies, readings, direct)


def _modes(sley: Sley, family: Family, method: Method, count: int) -> tuple[Floats, list[Field]]:
    if not (count := int(min(count, make_solvable(sley, family, "beat-up")[1]))):
        return np.empty(0), []
    if method == "fem":
        from batten.fem.beam.modal import eigenpairs

        pairs = eigenpairs(geometry_of(sley, family, "beat-up"), count)
        return np.sqrt(pairs.values), [pairs.model.field(pairs.motions, pairs.forces)]
    from batten.analytic.beam.shapes import shapes
    from batten.analytic.beam.spectrum import frequencies

    omegas = frequencies(sley, family, "beat-up", count, count)
    return omegas, [shapes(sley, family, "beat-up", omegas)]


def _retardation(sley: Sley, damping: Damping) -> float:
    """The time that is taken to multiply all the stiffness. `_energies` has the rest."""
    return damping.bending if TRAITS[sley.families[0]].bends else twist_time(damping)


def _energies(
    geometry: Geometry, states: Field, carried: Floats, damping: Damping, common: float
) -> tuple[Floats, Floats]:
    """The three matrices, and the work of the inertia at a unit acceleration of the travel."""
    x, weights = (part.ravel() for part in gauss_rule(states.breaks))
    stretch, along = geometry.stretch_at(x), states.at(x, "right")
    at_stations = states.at(geometry.stations, "right")[:, MOTION]
    motion = np.concatenate([along[:, MOTION], at_stations], axis=2)
    line = geometry.line_inertia[stretch] * weights[:, None, None]
    momentum = (np.vstack([line, geometry.point_inertia]) @ motion.T).T
    compliance, springs = (
        geometry.compliance[stretch].T,
        np.nan_to_num(geometry.springs, posinf=0).T,
    )
    fell = weights * geometry.under_fell[stretch]
    strains = np.hstack(
        [
            along[:, FORCES].reshape(len(along), -1),
            at_stations.reshape(len(along), -1),
            geometry.fell_line @ along[:, MOTION],
        ]
    )
    on_springs = np.array([damping.bending, damping.bending, twist_time(damping)])[:, None]
    on_beam = on_springs + np.zeros_like(compliance)
    on_beam[2] = twist_time(damping) or damping.torsion * compliance[2]
    elastic = compliance * weights, springs, geometry.fell_stiffness * fell
    viscous = (
        (on_beam - common) * elastic[0],
        (on_springs - common) * springs,
        damping.fell * fell - common * elastic[2],
    )
    matrices = [
        strains * np.concatenate(each, axis=None) @ strains.T for each in (elastic, viscous)
    ]
    mass = np.tensordot(motion, momentum, ((1, 2), (1, 2)))
    return np.array([mass, *matrices]), -momentum.sum(axis=2) @ carried


class _Sampled:
    """The states of several fields, one after another, at Gauss points and at given places.

    Exact shapes are costly to form, so they are read once: the left of a station is a place just
    before it. Static states lose their imaginary 0.
    """

    def __init__(self, fields: list[Field], places: Floats, stations: Floats) -> None:
        self.breaks: Floats = np.unique(np.concatenate([field.breaks for field in fields]))
        self._x = np.union1d(gauss_rule(self.breaks)[0], np.append(places, stations))
        self._before = np.unique(stations) - SAME_PLACE / 2 * self.breaks[-1]
        both = np.append(self._x, self._before)
        read = np.concatenate([field.at(both, "right").real for field in fields])
        self._right, self._left = np.split(read, [len(self._x)], axis=2)

    def __len__(self) -> int:
        return len(self._right)

    def at(self, x: Floats, side: Side) -> Floats:
        if side == "right":
            return self._right[..., np.searchsorted(self._x, x)]
        return self._left[..., np.searchsorted(self._before, x) - 1]
