"""The verdict and the chapters of a linkage's report."""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from batten import plot
from batten._report.animation import linkage_animation
from batten._report.draft import Draft
from batten._report.findings import not_computed
from batten._report.linkage.inputs import input_tables
from batten._report.pictures import panels, picture
from batten.errors import SolverError
from batten.linkages import Linkage, Motion, linkage, shaft_range, structure
from batten.model.arrays import Floats
from batten.results.linkage.cycle import OutputCycle
from batten.results.linkage.summary import Cycle
from batten.results.linkage.units import shown_units
from batten.results.verdict import Finding

_STEPS = 720
_SHORT_FOR_RATES, _SHORT_FOR_STROKES = 1e-2, 1e-12
"""The shares of a rocking shaft's range that are left out at a lock."""
_OUTPUTS_IN_VERDICT = 4
_OUTPUTS_IN_PICTURE = 4


def draft_linkage(case: Linkage) -> Draft:
    """The motion over a turn, or over the range in which the shaft can rock.

    Raises:
        InputError: if the mobility is wrong, or the linkage cannot be assembled.
    """
    parts = structure(case)
    rpm = case.shaft.speed * 60 / math.tau
    speed = f"Shaft at {case.shaft.speed:.5g} rad/s ({rpm:.5g} rpm)."
    draft = Draft("linkage", f"A linkage of {parts.links} moving links. {speed}")
    draft.begin("Inputs")
    draft.add(*input_tables(case), *parts.tables())
    draft.begin("Motion")
    try:
        motion, locks = _solve(case)
    except SolverError as error:
        draft.omit("The motion", error)
        draft.findings.append(not_computed("Shaft"))
        return draft
    with draft.attempt("The verdict"):
        draft.findings += (
            _rocking(motion, locks) if np.isfinite(locks).any() else _turning(motion.cycle)
        )
    _add_pictures(draft, motion)
    draft.begin("Cycle")
    with draft.attempt("The cycle"):
        draft.add(*motion.cycle.tables())
        if motion.cycle.bobbin:
            caption = "The bobbin, to scale, with the yarn lying where the eye lays it."
            draft.add(picture(partial(plot.bobbin_profile, motion), caption, 4.4, 5.6))
    return draft


def _solve(case: Linkage) -> tuple[Motion, Floats]:
    """The motion, and the shaft angles of the locks below and above the start, or ∓inf."""
    locks = np.array(shaft_range(case))
    if not np.isfinite(locks).any():
        return linkage(case, _STEPS), locks
    low, high = _short_of(locks, _SHORT_FOR_RATES)
    return linkage(case, angles=np.linspace(low, high, _STEPS)), locks


def _short_of(locks: Floats, share: float) -> Floats:
    """The shaft's range, less this share of it at each lock, rad."""
    # Where the shaft locks one way only, the turn before the lock is shown.
    ends = np.where(np.isfinite(locks), locks, locks[::-1] + np.array([-math.tau, math.tau]))
    return np.asarray(ends + np.isfinite(locks) * np.array([1, -1]) * share * np.ptp(ends))


def _turning(cycle: Cycle) -> list[Finding]:
    once = " The motion does not repeat after one turn, and this report covers the first."
    shaft = Finding(
        "Shaft", "Turns fully", "No group locks." + once * (not cycle.periodic), "passed"
    )
    outputs = list(cycle.outputs.items())[:_OUTPUTS_IN_VERDICT]
    return [shaft, *_nearness(cycle), *(_stroke(name, o, _peaks(o)) for name, o in outputs)]


def _rocking(motion: Motion, locks: Floats) -> list[Finding]:
    at = " and ".join(f"{math.degrees(end):z.2f}°" for end in locks if abs(end) < math.inf)
    low, high = np.degrees(motion.shaft_angles[[0, -1]])
    detail = (
        f"It locks at {at}. Speeds can grow without bound at a lock, so the pictures and tables "
        f"cover {low:z.2f}° to {high:z.2f}°."
    )
    # An output moves far in the last hundredth before a lock.
    whole = linkage(motion.case, angles=_short_of(locks, _SHORT_FOR_STROKES)).cycle
    outputs = list(whole.outputs.items())[:_OUTPUTS_IN_VERDICT]
    strokes = [_stroke(name, output, "Right up to the locks.") for name, output in outputs]
    return [Finding("Shaft", "Only rocks", detail, "caution"), *strokes]


def _nearness(cycle: Cycle) -> list[Finding]:
    """The group that comes nearest to a singular position."""
    if not cycle.margins:
        return []
    worst = min(cycle.margins, key=lambda margin: margin.least.value)
    place = f"In {worst.group}, at shaft angle {math.degrees(worst.least.angle):z.1f}°."
    if worst.crossings:
        detail = f"{place} It can leave that position in either of two ways."
        return [Finding("Nearness to locking", "Passes a singular position", detail, "caution")]
    if (angle := worst.transmission_angle) is not None:
        return [Finding("Transmission angle", f"{math.degrees(angle):.1f}° at worst", place)]
    detail = f"{place} The margin is 0 at a lock, and about 1 at best."
    return [Finding("Nearness to locking", f"Margin {worst.least.value:.3g}", detail)]


def _stroke(name: str, output: OutputCycle, detail: str) -> Finding:
    unit, factor = shown_units(output.is_angle)[0]
    return Finding(f"Stroke of {name}", f"{output.stroke * factor:.5g} {unit}", detail)


def _peaks(output: OutputCycle) -> str:
    peaks = output.peak_velocity, output.peak_acceleration
    velocity, acceleration = (
        f"{abs(peak.value) * shown.factor:.5g} {shown.unit} at {math.degrees(peak.angle):z.1f}°"
        for peak, shown in zip(peaks, shown_units(output.is_angle)[1:], strict=True)
    )
    return f"Peak velocity {velocity}, and peak acceleration {acceleration}."


def _add_pictures(draft: Draft, motion: Motion) -> None:
    with draft.attempt("The drawing of the linkage"):
        draft.animation = linkage_animation(motion)
        untitled = replace(motion, case=replace(motion.case, title=""))
        caption = "The linkage through its motion, with the paths of its points."
        draft.add(picture(partial(plot.linkage_positions, untitled), caption, 5.2, 5.8))
    for is_angle, kind in ((False, "lengths"), (True, "angles")):
        names = [name for name, curve in motion.outputs.items() if curve.is_angle == is_angle]
        for start in range(0, len(names), _OUTPUTS_IN_PICTURE):
            shown = names[start : start + _OUTPUTS_IN_PICTURE]
            with draft.attempt(f"The curves of {', '.join(shown)}"):
                draw = partial(plot.motion_curves, motion, outputs=shown)
                caption = f"Outputs that are {kind}. Dots mark the true peaks."
                draft.add(panels(draw, caption, [1.85] * 3, sharex=True))
