"""Damping ratios and damped frequencies. A space frame's come from its undamped modes."""

import math
from dataclasses import replace

import numpy as np

from batten._modal.arguments import family_of, phase_of
from batten._modal.damping.rules import damping_of, is_by_mode, ratio_note
from batten._modal.ritz import Matrices, matrices_of
from batten._modal.structures import lowest_modes, structure_of
from batten.errors import InputError, SolverError
from batten.fem.beam.quadratic import change_between, paired_eigenvalues
from batten.model import checks
from batten.model.arrays import Complexes, Floats, frozen
from batten.model.families import Family
from batten.model.geometry import geometry_of
from batten.model.motions import make_solvable
from batten.model.parts import Damping, modal_ratios
from batten.model.sley import Phase, Sley
from batten.results.damped_modes import DampedModes

_TOLERANCE, _MOST_MODES, _SPARE_MODES = 1e-3, 800, 24
_UNDAMPED = 1e-12
MOST_DAMPED_MODES = 200
"""The reduced problem is dense, so time grows as the cube of the count."""


def _from_modes(
    case: Sley, count: int, family: Family, phase: Phase
) -> tuple[Complexes, Floats, float]:
    """(count, 2) eigenvalues, the undamped frequencies in Hz, and what half the modes change."""
    structure, damping = structure_of(case, family, phase), case.damping or Damping()
    frame = structure.frame
    damping = damping if phase == "beat-up" and case.fell else replace(damping, fell=0.0)
    if not (damping.torsion or damping.fell or (damping.bending and frame.beam.bed.any())):
        omegas = structure.frequencies(count)
        return _proportional(omegas, damping), omegas / math.tau, 0.0
    size = 2 * count + _SPARE_MODES
    while size <= _MOST_MODES:
        omegas, modes = lowest_modes(structure, size, "exact")
        matrices = matrices_of(replace(case, damping=damping), frame, [modes])
        coarse, fine = (_eigenvalues(matrices, omegas[:n], count) for n in (size // 2, size))
        if (change := change_between(coarse, fine)) <= _TOLERANCE:
            return fine, omegas[:count] / math.tau, change
        size *= 2
    raise SolverError(
        "the damped eigenvalues did not converge; ask for fewer modes, or check the damping for "
        "a value that is out by many powers of ten"
    )


def _proportional(omegas: Floats, damping: Damping) -> Complexes:
    """Each mode keeps its shape."""
    ratio = modal_ratios(damping, omegas) + damping.bending * omegas / 2
    root = np.sqrt(ratio**2 - 1 + 0j)
    slow = np.where(ratio > 1, -1 / (ratio + root), root - ratio)
    return np.asarray(omegas[:, None] * np.column_stack([slow, -ratio - root]))


def _eigenvalues(matrices: Matrices, omegas: Floats, count: int) -> Complexes:
    """The modes have unit mass. Rigid ones that no damper resists stay at rest."""
    size, rigid = len(omegas), int(np.count_nonzero(omegas == 0))
    own = matrices.retardation * omegas**2 + 2 * modal_ratios(matrices.by_mode, omegas) * omegas
    viscous = (matrices.damping + matrices.of_fell)[:size, :size] + np.diag(own)
    shift, basis = math.sqrt(omegas[rigid] * omegas[-1]), np.eye(size)
    drags, basis[:rigid, :rigid] = np.linalg.eigh(viscous[:rigid, :rigid])
    free = int(np.count_nonzero(drags <= _UNDAMPED * shift))
    found = np.zeros((count, 2), complex)
    if count > free:
        three = [
            (basis.T @ m @ basis)[free:, free:] for m in (np.eye(size), viscous, np.diag(omegas**2))
        ]
        scale = np.linalg.inv(np.linalg.cholesky(shift**2 * three[0] + shift * three[1] + three[2]))
        mass, damper, stiffness = (scale @ matrix @ scale.T for matrix in three)
        found[free:] = paired_eigenvalues(mass, damper, stiffness, shift, count - free).eigenvalues
        found[free:rigid, 0] = 0.0
    return found


def damped_modes(
    case: Sley, count: int = 6, family: Family | None = None, phase: Phase = "free"
) -> DampedModes:
    """The lowest modes with the case's `damping`, as complex finite-element eigenvalues.

    The damping need not be proportional, or light. The mesh is refined until the eigenvalues
    hold to 1e-6. A spatial sley's come from its exact undamped modes. Arguments are those of
    `modes`, with a count of at most 200.
    """
    from batten.fem.beam.damping import damped_spectrum

    family, phase = family_of(case, family), phase_of(phase)
    count = checks.whole("count", count, 1, MOST_DAMPED_MODES)
    damping, notes = damping_of(case), list(filter(None, [ratio_note(case)]))
    if damping.fell and case.fell is None:
        notes.append("The fell's damping does not act, since the case has no fell.")
    if is_by_mode(case):
        eigenvalues, hz, error = _from_modes(case, count, family, phase)
        return DampedModes(
            case, family, phase, frozen(eigenvalues), frozen(hz), error, 0, (*notes,)
        )
    sley, limit = make_solvable(case, family, phase)
    _check_fell(case, sley, family, phase)
    if limit < count:
        notes.append(f"The sley has only {limit} {family} modes: its segments have no inertia.")
    if limit == 0:
        none = frozen(np.empty((0, 2), complex)), frozen(np.empty(0))
        return DampedModes(case, family, phase, *none, 0.0, 0, tuple(notes))
    found = damped_spectrum(geometry_of(sley, family, phase), damping, count, limit)
    return DampedModes(
        case=case,
        family=family,
        phase=phase,
        eigenvalues=frozen(found.eigenvalues),
        undamped_hz=frozen(found.undamped / math.tau),
        error=found.error,
        elements=found.elements,
        notes=tuple(notes),
    )


def _check_fell(case: Sley, solvable: Sley, family: Family, phase: Phase) -> None:
    """A motion that meets nothing is held still. That would be wrong if it met a damper."""
    if case.fell is None or case.fell.stiffness or not (case.damping and case.damping.fell):
        return
    sprung = replace(case, fell=replace(case.fell, stiffness=1.0))
    if make_solvable(sprung, family, phase)[0].blades != solvable.blades:
        raise InputError(
            "a motion of this sley meets the fell's damping, and no spring or inertia; give the "
            "fell a stiffness, or the beam some inertia",
            ("fell", "stiffness"),
        )
