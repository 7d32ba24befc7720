"""The rates of a sley's frequencies, from its mode shapes."""

import math
from dataclasses import replace

import numpy as np

from batten._modal.arguments import family_of, phase_of
from batten._modal.frame_rates import FrameRates, worst_mounting
from batten._modal.settings import Setting
from batten._modal.solve import count_modes, exact_modes, modes
from batten.analytic.beam.derivatives import Derivatives
from batten.analytic.clusters import clusters
from batten.errors import InputError
from batten.layouts._reserves import least_stiffness, springs_of, worst_case
from batten.model import checks
from batten.model.arrays import Floats, frozen
from batten.model.design import DesignBrief
from batten.model.families import Family
from batten.model.motions import make_solvable
from batten.model.sley import Phase, Sley
from batten.results.frame.modes import FrameModes
from batten.results.sensitivity import Sensitivity

MEETING = 1e-6
"""Frequencies within this share of each other count as one repeated frequency."""
_MOST_MODES = 50


def sensitivity(
    case: Sley,
    count: int = 3,
    family: Family | None = None,
    phase: Phase = "free",
    *,
    tolerance: float | None = None,
    target_hz: float | None = None,
) -> Sensitivity:
    """Exact rates of the lowest frequencies with every position, stiffness and mass.

    For a spatial sley they are differences, with the sizes of blades, beam and shaft too.

    Args:
        count: how many modes.
        family: by default the first that the case has.
        phase: "free", or "beat-up", when the fell acts.
        tolerance: also find the lowest first frequency with each blade up to this far (m) from
            its place. By default the `tolerance` of the case's brief.
        target_hz: also find the least blade stiffness that gives this first frequency. By
            default the `min_frequency` of the case's brief. Plane sleys only.
    """
    setting = Setting(family_of(case, family), phase_of(phase))
    count = checks.whole("count", count, 1, _MOST_MODES)
    brief = case.design or DesignBrief()
    tolerance = brief.tolerance if tolerance is None else checks.positive("tolerance", tolerance)
    target = brief.min_frequency if target_hz is None else checks.positive("target_hz", target_hz)
    if case.spatial:
        return _of_frame(case, count, setting, tolerance)
    result = _rates(case, count, setting)
    if tolerance:
        hz, positions = worst_case(case, [setting], tolerance)
        result = replace(result, tolerance=tolerance, worst_hz=hz, worst_positions=positions)
    if target:
        keys = springs_of(case, setting.family)
        least = {key: least_stiffness(case, [setting], key, target) for key in keys}
        result = replace(result, target_hz=target, least_stiffness=least)
    return result


def _of_frame(case: Sley, count: int, setting: Setting, tolerance: float | None) -> Sensitivity:
    rates = FrameRates(case, count, setting.phase)
    asked = modes(case, count, phase=setting.phase)
    names = enumerate(asked.direction if isinstance(asked, FrameModes) else (), 1)
    notes = ["; ".join(f"mode {number} is {name}" for number, name in names).capitalize() + "."]
    if case.rocking_shaft:
        notes.append("A blade's length can change alone only as far as the shaft is thick.")
    if (np.diff(rates.hz) < 0.03 * rates.hz[1:]).any():
        notes.append("Modes that are close may change places, so each rate is a mean over both.")
    result = Sensitivity(
        case=case,
        family=setting.family,
        phase=setting.phase,
        hz=rates.hz,
        hz_per_mm=rates.per_mm(),
        hz_per_percent=rates.per_percent(),
        notes=(*asked.notes, *notes),
    )
    if not tolerance:
        return result
    hz, positions = worst_mounting(case, setting.phase, tolerance)
    return replace(result, tolerance=tolerance, worst_hz=hz, worst_positions=positions)


def _rates(case: Sley, count: int, setting: Setting) -> Sensitivity:
    asked = modes(case, count, setting.family, phase=setting.phase)
    if not len(asked):
        raise InputError(f"the sley has no {setting.family} modes; give its segments inertia")
    # A repeated frequency's rates need all of its modes, even those that were not asked for.
    whole = max(len(asked), count_modes(case, asked.hz[-1] * (1 + 2 * MEETING), *setting))
    omegas = exact_modes(case, whole, *setting).omega
    held, _ = make_solvable(case, *setting)
    derivatives = Derivatives(held, *setting, omegas)
    points = {"blade": slice(len(case.blades)), "mass": slice(len(held.blades), None)}

    def hz_per(unit: float, forms: Floats) -> Floats:
        return frozen(unit * _hz_rates(forms, omegas)[: len(asked)])

    moves, values = derivatives.by_position(), derivatives.by_point_values()
    forms = {
        "blade": {key: form[points["blade"]] for key, form in values.items()},
        "mass": {k: form[points["mass"]] for k, form in values.items() if "stiffness" not in k},
        "segment": derivatives.by_segment_values(),
    }
    # Where modes meet, the rate of all blades together is not the sum of their own.
    forms["all blades"] = {k: form.sum(axis=0, keepdims=True) for k, form in forms["blade"].items()}
    if case.fell and setting.phase == "beat-up":
        forms["fell"] = {"stiffness": derivatives.by_fell_stiffness()}
    locked = bool(derivatives.locked.any())
    return Sensitivity(
        case=case,
        family=setting.family,
        phase=setting.phase,
        hz=asked.hz,
        hz_per_mm={part: hz_per(1e-3, moves[which]) for part, which in points.items()},
        hz_per_percent={
            part: {key: hz_per(1e-2, form) for key, form in of_part.items()}
            for part, of_part in forms.items()
        },
        notes=(*asked.notes, *_notes(omegas, locked)),
    )


def _hz_rates(forms: Floats, omegas: Floats) -> Floats:
    """(modes, parts) rates in Hz from forms in λ. A rigid-body mode's are 0."""
    rates = np.zeros((len(omegas), len(forms)))
    for cluster in clusters(omegas, MEETING):
        by_eigenvalue = np.linalg.eigvalsh(forms[:, cluster, cluster]).T
        rates[cluster] = by_eigenvalue / (2 * omegas[cluster, None] * math.tau)
    return rates


def _notes(omegas: Floats, locked: bool) -> list[str]:
    notes = [
        f"Modes {cluster.start + 1} to {cluster.stop} share a frequency, which a change splits. "
        "Their rates are for an increase; for a decrease, negate them and reverse their order."
        for cluster in clusters(omegas, MEETING)
        if cluster.stop - cluster.start > 1
    ]
    if locked:
        notes.append(
            "Rigid blades stand at one position. Parting them makes the frequencies jump, which "
            "their rates leave out."
        )
    return notes
