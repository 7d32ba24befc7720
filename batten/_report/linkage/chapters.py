"""The verdict and the chapters of a linkage's report."""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from batten import plot
from batten._report.animation import linkage_animation
from batten._report.draft import Draft, not_computed
from batten._report.linkage.forces import add_forces
from batten._report.linkage.inputs import input_tables
from batten._report.pictures import panels, picture
from batten.errors import InputError, SolverError
from batten.linkages import Linkage, Motion, linkage, shaft_range, structure
from batten.model.arrays import Floats
from batten.model.linkage.description import driver_of, geometry_of
from batten.model.linkage.masses import is_loaded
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
    """The motion over a turn, or over the range in which the shaft can rock; and its forces.

    An input slider moves over its stroke, or else as far as it can.

    Raises:
        InputError: if the mobility is wrong, or the linkage cannot be assembled.
    """
    parts, driver = structure(case), driver_of(case)
    speed = f"{driver.word.title()} at {driver.pace}."
    draft = Draft("linkage", f"A linkage of {parts.links} moving links. {speed}")
    draft.begin("The case as it was read", folded=True)
    draft.add(*input_tables(case), *parts.tables())
    draft.begin("Motion")
    try:
        motion, locks = _solve(case)
    except SolverError as error:
        draft.omit("The motion", error)
        draft.findings.append(not_computed(driver.word.title()))
        return draft
    with draft.attempt("The verdict"):
        draft.findings += (
            _rocking(motion, locks) if np.isfinite(locks).any() else _turning(motion.cycle)
        )
    _add_pictures(draft, motion)
    with draft.attempt("The cycle"):
        if motion.cycle.bobbin:
            caption = "The bobbin, to scale, with the yarn lying where the eye lays it."
            draft.add(picture(partial(plot.bobbin_profile, motion), caption, 3.6))
        draft.begin("Tables of the motion", folded=True)
        draft.add(*motion.cycle.tables())
    if is_loaded(case):
        draft.begin("Forces")
        with draft.attempt("The forces"):
            add_forces(draft, motion.forces, locks=bool(np.isfinite(locks).any()))
    return draft


def _solve(case: Linkage) -> tuple[Motion, Floats]:
    """The motion, and the shaft angles of the locks below and above the start, or ∓inf."""
    driver = driver_of(case)
    locks = np.array((-math.inf, math.inf) if driver.stroke else shaft_range(case))
    if not np.isfinite(locks).any():
        if driver.slider and not driver.stroke:
            raise InputError("nothing stops the input; give its stroke", _stroke_key(case))
        return linkage(case, _STEPS), locks
    low, high = _short_of(case, locks, _SHORT_FOR_RATES)
    return linkage(case, angles=np.linspace(low, high, _STEPS)), locks


def _stroke_key(case: Linkage) -> tuple[str, int, str]:
    return "slider", geometry_of(case).driven or 0, "stroke"


def _short_of(case: Linkage, locks: Floats, share: float) -> Floats:
    """The shaft's range, less this share of it at each lock, rad."""
    # Where the shaft locks one way only, the turn before the lock is shown.
    driver = driver_of(case)
    others = locks[::-1] + np.array([-math.tau, math.tau])
    if driver.slider:
        others = driver.start + np.array([-1, 1]) * geometry_of(case).size
    ends = np.where(np.isfinite(locks), locks, others)
    return np.asarray(ends + np.isfinite(locks) * np.array([1, -1]) * share * np.ptp(ends))


def _turning(cycle: Cycle) -> list[Finding]:
    once = " The motion does not repeat after one turn, and this report covers the first."
    shaft = Finding(
        "Shaft", "Turns fully", "No group locks." + once * (not cycle.periodic), "passed"
    )
    if cycle.driver.slider:
        shaft = Finding("Input", "Makes its stroke", "No group locks.", "passed")
    outputs = list(cycle.outputs.items())[:_OUTPUTS_IN_VERDICT]
    strokes = [_stroke(name, output, _peaks(output, cycle)) for name, output in outputs]
    return [shaft, *_nearness(cycle), *strokes]


def _rocking(motion: Motion, locks: Floats) -> list[Finding]:
    driver = driver_of(motion.case)
    at = " and ".join(driver.text(end, "z.2f") for end in locks if abs(end) < math.inf)
    low, high = (driver.text(end, "z.2f") for end in motion.shaft_angles[[0, -1]])
    detail = (
        f"It locks at {at}. Speeds can grow without bound at a lock, so the pictures and tables "
        f"cover {low} to {high}."
    )
    # An output moves far in the last hundredth before a lock.
    whole = linkage(motion.case, angles=_short_of(motion.case, locks, _SHORT_FOR_STROKES)).cycle
    outputs = list(whole.outputs.items())[:_OUTPUTS_IN_VERDICT]
    strokes = [
        _stroke(name, output, "This is the whole stroke, up to the locks.")
        for name, output in outputs
    ]
    label, value = ("Input", "Can lock") if driver.slider else ("Shaft", "Only rocks")
    return [Finding(label, value, detail, "caution"), *strokes]


def _nearness(cycle: Cycle) -> list[Finding]:
    """The group that comes nearest to a singular position."""
    if cycle.repeated:
        detail = "It moves only if the lengths agree exactly, or the joints have play."
        return [Finding("Constraints", "Some repeat others", detail, "caution")]
    if not cycle.margins:
        return []
    worst = min(cycle.margins, key=lambda margin: margin.least.value)
    poor = [margin for margin in cycle.margins if margin.is_poor]
    if poor and not worst.crossings:
        worst = min(poor, key=lambda margin: margin.least.value)
    place = f"This is in {worst.group}, at {cycle.driver.at(worst.least.angle, 'z.1f')}."
    if worst.crossings:
        detail = f"{place} It can leave that position in either of two ways."
        return [Finding("Nearness to locking", "Passes a singular position", detail, "caution")]
    if (angle := worst.transmission_angle) is not None:
        place += " Below 30° the joints' loads grow fast, and friction can jam them." * bool(poor)
        value = f"{math.degrees(angle):.1f}° at worst"
        return [Finding("Transmission angle", value, place, "caution" if poor else "info")]
    detail = f"{place} The margin is 0 at a lock, and about 1 at best."
    return [Finding("Nearness to locking", f"Margin {worst.least.value:.3g}", detail)]


def _stroke(name: str, output: OutputCycle, detail: str) -> Finding:
    unit, factor = shown_units(output.is_angle)[0]
    return Finding(f"Stroke of {name}", f"{output.stroke * factor:.5g} {unit}", detail)


def _peaks(output: OutputCycle, cycle: Cycle) -> str:
    peaks = output.peak_velocity, output.peak_acceleration
    velocity, acceleration = (
        f"{abs(peak.value) * shown.factor:.5g} {shown.unit} at "
        + cycle.driver.text(peak.angle, "z.1f")
        for peak, shown in zip(peaks, shown_units(output.is_angle)[1:], strict=True)
    )
    return f"The peak velocity is {velocity}. The peak acceleration is {acceleration}."


def _add_pictures(draft: Draft, motion: Motion) -> None:
    with draft.attempt("The drawing of the linkage"):
        draft.animation = linkage_animation(motion)
        untitled = replace(motion, case=replace(motion.case, title=""))
        caption = "The linkage through its motion, with the paths of its points."
        draft.add(picture(partial(plot.linkage_positions, untitled), caption, 4.0))
    for is_angle, kind in ((False, "lengths"), (True, "angles")):
        names = [name for name, curve in motion.outputs.items() if curve.is_angle == is_angle]
        for start in range(0, len(names), _OUTPUTS_IN_PICTURE):
            shown = names[start : start + _OUTPUTS_IN_PICTURE]
            with draft.attempt(f"The curves of {', '.join(shown)}"):
                draw = partial(plot.motion_curves, motion, outputs=shown)
                caption = f"Outputs that are {kind}. Dots mark the true peaks."
                draft.add(panels(draw, caption, [1.75] * 3, sharex=True))
