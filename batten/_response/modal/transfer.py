"""A sley's frequency response, from its modes and its static deflection under the load."""

import math
from dataclasses import replace

import numpy as np

from batten._modal.ritz import Coordinates, matrices_of
from batten._modal.solve import count_modes
from batten._modal.structures import (
    PlaneBeam,
    Structure,
    deflections,
    framed,
    lowest_modes,
    structure_of,
)
from batten._response.harmonic import solvers as harmonic
from batten.errors import SolverError
from batten.model.arrays import Complexes, Floats
from batten.model.attachments import Mass
from batten.model.excitation import Excitation
from batten.model.families import QUANTITIES, Family, Quantity
from batten.model.frame.loads import FrameLoads
from batten.model.frame.members import Frame, Member
from batten.model.frame.motions import rigid_modes
from batten.model.frame.slices import FREEDOMS
from batten.model.sley import Phase, Sley
from batten.results.field import as_polynomials
from batten.results.frame.field import FrameField, plane_field
from batten.results.modes import PLACES, Method

_TOLERANCE, _MOST_MODES, _SPARE_MODES = 1e-3, 600, 24
_FLOOR = 0.05
"""At an antiresonance, the error is measured against this share of the median size."""


def modal_transfer(
    case: Sley,
    family: Family,
    hz: Floats,
    places: tuple[float, float],
    quantities: tuple[Quantity, Quantity],
    method: Method,
    phase: Phase,
) -> Complexes:
    """The second quantity at the second place, for a unit load on the first motion at the first."""
    sley = harmonic.in_phase(case, phase)
    structure = structure_of(sley, family, "beat-up")
    if sley.spatial:
        structure.frame = framed(sley, "beat-up", places[:1])
    if hz.min() == 0 and not structure.is_held:
        raise harmonic.not_held(family)
    count = 2 * count_modes(sley, 1.5 * float(hz.max()), family, "beat-up") + _SPARE_MODES
    while count <= _MOST_MODES:
        coarse, fine = _at_two_sizes(structure, hz, places, quantities, method, count)
        if not np.isfinite(fine).all():
            raise SolverError("the response is unbounded at one of the frequencies; add [damping]")
        sizes = np.maximum(np.abs(fine), _FLOOR * np.median(np.abs(fine)))
        if np.all(np.abs(fine - coarse) <= _TOLERANCE * sizes):
            return fine
        count *= 2
    raise SolverError(
        f"this needs more than {_MOST_MODES} of the sley's modes; ask for lower frequencies"
    )


def _at_two_sizes(
    structure: Structure,
    hz: Floats,
    places: tuple[float, float],
    quantities: tuple[Quantity, Quantity],
    method: Method,
    count: int,
) -> list[Complexes]:
    """With half the modes, and with all."""
    sley, frame = structure.sley, structure.frame
    omegas, modes = lowest_modes(structure, count, method)
    shift = float(omegas[omegas > 0][0]) if omegas[0] == 0 else 0.0
    rows = [PLACES[quantity] for quantity in quantities]
    if isinstance(structure, PlaneBeam):
        statics = _beam_shapes(structure, places, quantities, shift / 2, method)
    else:
        marked = framed(sley, "beat-up", places)
        loads = _loads(marked, places, [row for row, _ in rows])
        statics = deflections(_tethered(marked, shift), loads, 0.0, method)
    matrices = matrices_of(sley, frame, (modes, statics))
    work, reading = (
        np.concatenate(
            [sign * f.members[0].at(np.array([x]), "right")[:, row, 0] for f in (modes, statics)]
        )
        for x, (row, sign) in zip(places, rows, strict=True)
    )
    every = np.eye(len(work))
    fewer = np.delete(every, np.s_[count // 2 : count], axis=0)
    force = rows[1][0] >= FREEDOMS
    return [
        _respond(matrices.uncoupled(chosen, shift), math.tau * hz, work, reading, force=force)
        for chosen in (fewer, every)
    ]


def _respond(
    found: Coordinates, omegas: Floats, work: Floats, reading: Floats, *, force: bool
) -> Complexes:
    """A force is read from the deflection that would carry the dampers' load as well."""
    work, reading, own = found.mixes @ work, found.mixes @ reading, np.diag(found.damping)
    rates = 1j * omegas[:, None]
    diagonal = found.stiffness + rates * own + rates**2 * found.mass
    if (coupling := found.damping - np.diag(own)).any():
        pairs = zip(diagonal, rates, strict=True)
        motion = np.array([np.linalg.solve(np.diag(d) + s * coupling, work) for d, s in pairs])
    else:
        with np.errstate(divide="ignore", invalid="ignore"):
            motion = work / diagonal
    if force:
        motion += (
            rates
            * (motion @ found.force_damping)
            / np.where(found.stiffness, found.stiffness, np.inf)
        )
    return np.asarray(motion @ reading)


def _beam_shapes(
    beam: PlaneBeam,
    places: tuple[float, float],
    quantities: tuple[Quantity, Quantity],
    omega: float,
    method: Method,
) -> FrameField:
    """A plane beam's under the same two loads. They vary slowly, at `omega`, if it is free."""
    masses, none = [*beam.sley.masses, *map(Mass, places)], np.zeros(1, complex)
    beam = replace(beam, sley=replace(beam.sley, masses=masses, damping=None))
    loads = (
        Excitation(np.array([omega]), none, np.zeros(3), none, np.eye(3)[index], x)
        for x, index in zip(places, map(QUANTITIES.index, quantities), strict=True)
        if index < 3
    )
    return plane_field(as_polynomials([next(beam.respond(each, method))[1] for each in loads]))


def _loads(frame: Frame, places: tuple[float, float], rows: list[int]) -> FrameLoads:
    """A unit load at the source, and one at the target, which by reciprocity halves the error's
    order. Then the inertia of each rigid-body mode, with which a free frame balances them."""
    rigid = rigid_modes(frame)

    def inertia(member: Member, s: Floats, masses: Floats) -> Floats:
        momenta = np.moveaxis(masses @ member.rigid_motions(s) @ rigid.T, 2, 0)
        return np.pad(momenta, ((2, 0), (0, 0), (0, 0)))

    def points(member: Member) -> Floats:
        loads = inertia(member, member.stations, member.point_inertia)
        for case, (x, row) in enumerate(zip(places, rows, strict=True)):
            if member.part == "beam" and row < FREEDOMS:
                loads[case, np.abs(member.stations - x).argmin(), row] = 1.0
        return loads

    return FrameLoads(lambda member, s: inertia(member, s, member.slices(s).inertia), points)


def _tethered(frame: Frame, shift: float) -> Frame:
    """A free frame on springs at its left end. A balanced load leaves them slack."""
    if not shift:
        return frame
    beam, springs = frame.beam, frame.beam.springs.copy()
    length = beam.stations[-1]
    springs[0, :6] += shift**2 * beam.inertia[0, 0, 0] * length * np.repeat([1, length**2], 3)
    return replace(frame, beam=replace(beam, springs=springs))
