"""Natural modes and mode counts."""

import math
from copy import copy
from functools import partial

import numpy as np

from batten._modal.arguments import family_of, phase_of
from batten._modal.structures import structure_of
from batten._modal.validity import beam_theory_doubts, warn_of_vertical_mode
from batten.errors import InputError, warn
from batten.model import checks, limits
from batten.model.arrays import frozen
from batten.model.families import TRAITS, Family
from batten.model.sley import Phase, Sley
from batten.results.frame.modes import FrameModes
from batten.results.modes import METHODS, Method, Modes


def modes(
    case: Sley,
    count: int = 6,
    family: Family | None = None,
    method: Method = "exact",
    phase: Phase = "free",
    *,
    elements: int | None = None,
    degree: int | None = None,
) -> Modes:
    """The lowest natural frequencies of a sley, with their shapes.

    Args:
        count: how many, rigid-body and repeated modes included.
        family: "bending", "torsion", "coupled" or "spatial"; by default the case's first. Spatial
            modes come as `FrameModes`.
        method: "exact" transfer matrices, or "fem" finite elements.
        phase: "free", or "beat-up", when the fell acts.
        elements: the size of the mesh; by default chosen for an error below 1e-6.
        degree: of the deflection in an element, from 3 (the Hermite beam) to 7. By default it
            is 5, or 7 where a frame's mesh is chosen for it.
    """
    family, phase = family_of(case, family), phase_of(phase)
    count = checks.whole("count", count, 1, limits.MODES)
    if checks.choice("method", method, METHODS) == "fem":
        found = fem_modes(case, count, family, phase, elements, degree)
    elif elements is None and degree is None:
        found = exact_modes(case, count, family, phase)
    else:
        raise InputError('the exact method has no mesh; leave it out, or use method "fem"')
    if len(found):
        warn(*beam_theory_doubts(case, family, float(found.hz[-1]), phase, found), stacklevel=2)
        if TRAITS[family].bends and not TRAITS[family].spatial and phase == "free":
            warn_of_vertical_mode(case, float(found.hz[0]), partial(_first_bending, found.method))
    return found


def _first_bending(method: Method, case: Sley) -> float:
    if method == "exact":
        return float(exact_modes(case, 1, "bending", "free").hz.min(initial=math.inf))
    return float(fem_modes(case, 1, "bending", "free", None, None).hz.min(initial=math.inf))


def count_modes(case: Sley, hz: float, family: Family | None = None, phase: Phase = "free") -> int:
    """The exact number of modes below a frequency, found without solving for any of them."""
    family, phase = family_of(case, family), phase_of(phase)
    if checks.non_negative("hz", hz) == 0:
        return 0
    return int(structure_of(case, family, phase).probes(np.array([math.tau * hz]))[0][0])


def exact_modes(case: Sley, count: int, family: Family, phase: Phase) -> Modes:
    """`modes` by the exact method, for arguments that are already checked."""
    structure = structure_of(case, family, phase)
    omegas = structure.frequencies(count)
    hz, find_shapes = frozen(omegas / math.tau), partial(structure.shapes, omegas)
    return structure.result(case, family, phase, "exact", hz, count, structure, find_shapes)


def fem_modes(
    case: Sley, count: int, family: Family, phase: Phase, elements: int | None, degree: int | None
) -> Modes:
    """`modes` by finite elements, for a family and phase that are already checked."""
    if degree is not None:
        degree = checks.whole("degree", degree, 3, 7)
    if elements is not None:
        elements = checks.whole("elements", elements, 1, limits.ELEMENTS)
    structure = structure_of(case, family, phase)
    omegas, field, elements = structure.finite_elements(count, elements, degree)
    hz, shapes = frozen(omegas / math.tau), partial(copy, field)
    return structure.result(case, family, phase, "fem", hz, count, structure, shapes, elements)


def frame_modes(case: Sley, count: int, phase: Phase, method: Method = "exact") -> FrameModes:
    """Those of a spatial sley, with no warnings."""
    solve = exact_modes if method == "exact" else partial(fem_modes, elements=None, degree=None)
    found: FrameModes = checks.instance("case", solve(case, count, "spatial", phase), FrameModes)
    return found
