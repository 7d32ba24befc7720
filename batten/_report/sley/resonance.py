"""The resonance nearest to the loom's speed, of those that matter; and the quiet speeds."""

import math
from collections.abc import Sequence

import numpy as np

from batten._report.sley.present import judged
from batten._report.sley.solved import Solved
from batten.model.parts import Damping, modal_ratios
from batten.model.quantities import HZ, PERCENT, SPEED
from batten.model.sley import Sley
from batten.results.requirement import Requirement
from batten.results.speed_sweep import FIGURES, CriticalSpeed, SpeedSweep, TurningPoint
from batten.results.verdict import Finding

_LABEL = "Nearest resonance"
_MATTERS = 0.1
"""The share that a resonance must add: of the reed's worst deviation there, and of its limit."""
_LEAST = 10e-6
"""A reed that is straight to this (m) is straight, whatever bends it."""
_PEAKS = 5
_CLOSE = 0.02
"""A loom's speed strays by about this share."""


def nearest_resonance(solved: Solved) -> Finding:
    """Some harmonic is close to some mode at any speed. So only those count that the brief names,
    or else those that make a peak in the first figure that it limits."""
    if (wanted := solved.requirement("margin")) and wanted.hz:
        return _margin(wanted, solved.study.speeds if solved.study else None)
    if not (drive := solved.case.drive):
        advice = "To find it, add a [drive], or picks_per_minute and harmonics to [design]."
        return Finding(_LABEL, "No loom speed given", advice)
    if not (sweep := solved.sweep):
        return Finding(_LABEL, "Not known", "The response could not be computed.")
    speeds = "From {:.4g} to {:.4g} picks/min".format(*sweep.picks_per_minute[[0, -1]])
    notable, figure = mattering(sweep), sweep.leading
    peaks, quiet = ([p for p in each if p.figure == figure] for each in (sweep.peaks, sweep.quiet))
    inside = [
        peak for peak in peaks if peak.picks_per_minute not in sweep.picks_per_minute[[0, -1]]
    ]
    if not (notable and (ringing := [(peak, peak.cause) for peak in inside if peak.cause])):
        detail = f"{speeds}, no mode vibrates enough to make a peak."
        return Finding(_LABEL, "None that matters", detail)
    loom, (name, unit) = drive.picks_per_minute, FIGURES[figure]
    nearest, cause = min(ringing, key=lambda pair: abs(pair[0].picks_per_minute - loom))
    gap = nearest.picks_per_minute / loom - 1
    where = f"{abs(gap):.1%} {'above' if gap > 0 else 'below'}" if abs(gap) >= 5e-4 else "at"

    def listed(points: Sequence[TurningPoint]) -> str:
        *others, last = (f"{SPEED(p.picks_per_minute)} ({unit(p.value)})" for p in points)
        return f"{', '.join(others)}{' and ' * bool(others)}{last}"

    detail = (
        f"This is {where} the loom's speed. Harmonic {cause.order} of that speed excites the mode "
        f"at {HZ(cause.hz)}. The {name.lower()} peaks at {listed(inside[:_PEAKS])}. "
    )
    detail += f"It is lowest at {listed(quiet[:1])}. " if quiet else ""
    detail += f"For all figures together, the quietest speed is {SPEED(sweep.quietest)}."
    value = SPEED(nearest.picks_per_minute)
    return Finding(_LABEL, value, detail, "caution" if abs(gap) < _CLOSE else "info")


def mattering(sweep: SpeedSweep) -> list[CriticalSpeed]:
    """The resonances that bend the reed notably, from the strongest."""
    limit = (sweep.case.design and sweep.case.design.max_deviation) or 0.0
    return [
        crossing
        for crossing in sweep.ranked
        if crossing.added
        > _MATTERS * max(limit, _LEAST, _worst_at(sweep, crossing.picks_per_minute))
        and _left_after_a_pick(sweep.case, crossing) > _MATTERS
    ]


def _left_after_a_pick(case: Sley, crossing: CriticalSpeed) -> float:
    """At most this share of a mode's vibration lasts until the next pick. With next to none,
    nothing builds up, and that speed is no worse than its neighbours."""
    damping = case.damping or Damping()
    twisting = max(segment.torsional_rigidity or 0.0 for segment in case.segments)
    times = damping.bending, damping.torsion / (twisting or math.inf)
    ratio = float(modal_ratios(damping, math.tau * crossing.hz))
    ratio = ratio or math.pi * crossing.hz * min(filter(None, times), default=0.0)
    return math.exp(-math.tau * ratio * crossing.order)


def _worst_at(sweep: SpeedSweep, speed: float) -> float:
    return float(np.interp(speed, sweep.picks_per_minute, sweep.peak_deviation))


def _margin(wanted: Requirement, speeds: tuple[float, float] | None) -> Finding:
    hz, order, margin = wanted.hz or 0.0, wanted.harmonic or 1, wanted.value or 0.0
    if margin < 0 and speeds:  # Of several harmonics that meet it, the lowest is the strongest.
        order = min(order, math.ceil(60 * hz / speeds[1]))
    how = (
        f"The margin is {PERCENT(margin, wanted.limit)}"
        if margin > 0
        else "The loom runs at this speed"
    )
    detail = f"{how}. At that speed, harmonic {order} meets the mode at {HZ(hz)}."
    finding = judged(Finding(_LABEL, SPEED(60 * hz / order)), wanted)
    required = f"A margin of {PERCENT.given(wanted.limit)} is required."
    return Finding(_LABEL, finding.value, f"{required} {detail}", finding.state, finding.meets)
