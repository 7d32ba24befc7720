"""The paper's formulas for the fell and for damping, beside the true values."""

import math
from dataclasses import replace

import numpy as np

from batten._modal.arguments import family_of, phase_of
from batten._modal.damping.modes import damped_modes
from batten._modal.damping.rules import damping_of
from batten._modal.solve import exact_modes, modes
from batten.errors import InputError
from batten.model.arrays import Floats, frozen
from batten.model.families import TRAITS, Family
from batten.model.sley import Phase, Sley
from batten.results.shortcuts import Shortcut, Shortcuts


def shortcuts(
    case: Sley, count: int = 6, family: Family | None = None, phase: Phase = "beat-up"
) -> Shortcuts:
    """What the paper's formulas give for the lowest modes, and what is true.

    The truth is the exact spectrum, and for damping the finite-element complex eigenvalues.
    """
    family, phase = family_of(case, family), phase_of(phase)
    if TRAITS[family].spatial:
        raise InputError(
            "the paper has no formulas for a space frame; use a plane case, with blades as springs"
        )
    if case.damping and case.damping.modes:
        problem = "the paper's formulas take viscous coefficients; remove this list to see them"
        raise InputError(problem, ("damping", "modes"))
    damped = damped_modes(case, count, family, phase)
    exact = modes(case, count, family, "exact", phase)
    formulas: dict[str, tuple[str, Floats]] = {}
    if TRAITS[family].mixed:
        notes = ["The paper has no formulas for bending coupled with torsion."]
    elif not _inertia(case, family):
        notes = ["The paper's formulas divide by the beam's inertia, which is zero here."]
    else:
        family_formulas = _bending if TRAITS[family].bends else _torsion
        formulas, notes = family_formulas(case, len(exact), phase)
    found = {
        name: Shortcut(formula, frozen(omegas / math.tau), truth)
        for name, (formula, omegas) in formulas.items()
        for truth in [damped.hz if name.startswith("damped") else exact.hz]
    }
    return Shortcuts(family, phase, damped, found, tuple(notes))


def _inertia(case: Sley, family: Family) -> float:
    """μ, averaged over the length; or the first segment's Iₚ."""
    if not TRAITS[family].bends:
        return case.segments[0].polar_inertia_per_length or 0.0
    return sum(s.length * (s.mass_per_length or 0.0) for s in case.segments) / case.length


def _fell(case: Sley, phase: Phase) -> tuple[float, float]:
    """k and α₃, averaged over the length."""
    if case.fell is None or phase == "free":
        return 0.0, 0.0
    start, end = case.fell_extent
    share = (end - start) / case.length
    return share * case.fell.foundation, share * damping_of(case).fell


def _damped(squared: Floats, decay: Floats) -> Floats:
    """√(p² − δ²), or 0 for an overdamped mode."""
    return np.asarray(np.sqrt(np.maximum(squared - decay**2, 0.0)))


def _bending(
    case: Sley, count: int, phase: Phase
) -> tuple[dict[str, tuple[str, Floats]], list[str]]:
    p, mu = exact_modes(case, count, "bending", "free").omega, _inertia(case, "bending")
    alpha2, (k, alpha3) = damping_of(case).bending, _fell(case, phase)
    if phase == "free" or case.fell is None:
        if not alpha2:
            return {}, []
        formula = "√(p² − α₂²p⁴/4)", _damped(p**2, alpha2 * p**2 / 2)
        return {"damped": formula}, ["p is the exact frequency. The formula is exact."]
    squared = p**2 + k / mu
    formulas = {"undamped": ("√(p² + k/μ)", np.sqrt(squared))}
    if alpha2 or alpha3:
        formulas["damped"] = (
            "√(p² + k/μ − ((α₂p² + α₃/μ)/2)²)",
            _damped(squared, (alpha2 * p**2 + alpha3 / mu) / 2),
        )
    if alpha2:
        formulas["damped_as_transcribed"] = (
            "√(p² + k/μ − ((α₂p + α₃/μ)/2)²)",
            _damped(squared, (alpha2 * p + alpha3 / mu) / 2),
        )
    return formulas, [
        "p is the exact free frequency; k, α₃ and μ are averaged over the length. The formulas "
        "hold if those are uniform and no blade or fitting has inertia."
    ]


def _torsion(
    case: Sley, count: int, phase: Phase
) -> tuple[dict[str, tuple[str, Floats]], list[str]]:
    rigidity, inertia = case.segments[0].torsional_rigidity or 0.0, _inertia(case, "torsion")
    as_published = Sley(
        [
            replace(s, polar_inertia_per_length=inertia * gj / rigidity, mass_offset=0.0)
            for s in case.segments
            for gj in [s.torsional_rigidity or 0.0]
        ],
        [replace(blade, polar_inertia=0.0, mass_offset=0.0) for blade in case.blades],
    )
    q2 = exact_modes(as_published, count, "torsion", "free").omega ** 2 * inertia / rigidity
    alpha4, (k, alpha3) = damping_of(case).torsion, _fell(case, phase)
    a2 = case.fell.arm**2 if case.fell else 0.0
    squared = (rigidity * q2 + k * a2) / inertia
    formula = "√((GJq² + ka²)/Iₚ)" if k * a2 else "q√(GJ/Iₚ)"
    formulas = {"undamped": (f"p = {formula}, which is (14)", np.sqrt(squared))}
    notes = [
        "q is a root of (17) as published, with the first segment's GJ and Iₚ. (14) holds if "
        "the wave speed and ka²/Iₚ are uniform and no blade or fitting has inertia."
    ]
    if alpha4 or alpha3 * a2:
        formulas["damped"] = (
            "√(p² − ((α₄q² + α₃a²)/2Iₚ)²)" if alpha3 * a2 else "√(p² − (α₄q²/2Iₚ)²)",
            _damped(squared, (alpha4 * q2 + alpha3 * a2) / (2 * inertia)),
        )
        notes.append(
            "The damped formula follows from (10). With α₄ it also needs a uniform beam whose "
            "twist springs are zero or rigid, since α₄ does not damp the springs."
        )
    return formulas, notes
