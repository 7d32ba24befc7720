"""Damping ratios and damped frequencies."""

import math
from dataclasses import replace

import numpy as np

from batten._damping.frame import damped_frame
from batten._modal.arguments import family_of, phase_of
from batten._modal.damping import damping_of, ratio_note
from batten.errors import InputError
from batten.model import checks
from batten.model.arrays import frozen
from batten.model.families import Family
from batten.model.geometry import geometry_of
from batten.model.motions import make_solvable
from batten.model.sley import Phase, Sley
from batten.results.damped_modes import DampedModes

MOST_MODES = 200
"""The reduced problem is dense, so time grows as the cube of the count."""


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
    count = checks.whole("count", count, 1, MOST_MODES)
    damping, notes = damping_of(case), list(filter(None, [ratio_note(case)]))
    if damping.fell and case.fell is None:
        notes.append("The fell's damping does not act, since the case has no fell.")
    if case.spatial:
        eigenvalues, hz, error = damped_frame(case, count, phase)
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
