"""One sley judged by a brief, by the full solvers and not by the search's short cuts."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from batten._modal.arguments import Eigenproblem
from batten._modal.solve import count_modes, exact_modes
from batten._response.readings.cloth import skew_doubts
from batten.errors import InputError, SolverError, quietly
from batten.layouts._objective.surrogate import SurrogateEvaluator
from batten.layouts._problem.task import Task
from batten.layouts._spectra import counted_hz, counted_modes, deciding
from batten.layouts._study.speeds import SpeedScan, Worst
from batten.model.arrays import Floats
from batten.model.design import DesignBrief
from batten.model.frame.build import frame_of
from batten.model.frame.motions import rigid_mass
from batten.model.inertia import moving_parts
from batten.model.requirements import RUNNING
from batten.model.sley import Sley
from batten.results.frame.modes import FrameModes
from batten.results.layout import Layout
from batten.results.life import OF_STRENGTH
from batten.results.modes import Modes
from batten.results.requirement import Requirement

_MEETING = 1e-4
"""Modes this near the first share in deciding what limits it."""
_ATTRIBUTES = {
    "max_deviation": "deviation",
    "bow": "bow",
    "max_skew": "skew",
    "max_unevenness": "unevenness",
    "max_stress": "stress",
}
"""The limits whose values a `Layout` also holds by name."""


def assess(
    name: str,
    sley: Sley,
    task: Task,
    fine: SurrogateEvaluator | None,
    layout: Floats,
    loose_above: float = math.inf,
    *,
    sparing: bool = False,
) -> Layout:
    """How a sley meets the requirements.

    Args:
        fine: needed if the brief has running limits, and `layout` is the sley's row for it. It
            learns by how much it was out.
        loose_above: as for `SpeedScan.worst`.
        sparing: whether to leave out the top speed, and the stresses that no limit needs.
    """
    brief, sley = task.brief, replace(sley, blades=sorted(sley.blades, key=lambda b: b.position))
    lows = {s: counted_modes(sley, s, 0.0, lengthwise=False) for s in deciding(task.settings)}
    firsts = {s: modes.hz[counts | brief.lengthwise][0] for s, (modes, counts) in lows.items()}
    family, phase = min(firsts, key=firsts.__getitem__)
    moving, hz = moving_parts(sley), float(min(firsts.values()))
    found: dict[str, Any] = _first_mode(sley, lows, firsts, brief)
    wanted, ceiling = [], 60 * hz if task.floor_hz else math.inf
    if brief.min_frequency:
        wanted.append(Requirement("min_frequency", hz, brief.min_frequency))
    if task.floor_hz:
        wanted.append(Requirement("above_loom_speed", hz, task.floor_hz))
    if brief.harmonics:
        top = task.top_hz
        every = np.hstack([counted_hz(sley, s, top, brief.lengthwise) for s in task.settings])
        wanted.append(margin_of(every, task))
        found |= {"margin": wanted[-1].value, "nearest_hz": wanted[-1].hz}
        found["nearest_harmonic"] = wanted[-1].harmonic
        ceiling = min(ceiling, _clear_up_to(every, task))
    lowest = task.speeds[0] if task.speeds else math.inf
    stiff = hz >= (brief.min_frequency or 0.0) and lowest <= ceiling < math.inf
    found["top_speed"] = ceiling if stiff and brief.harmonics else None
    if fine and fine.limits:
        running, limits = (
            _running(sley, fine, layout, ceiling, loose_above, sparing) if hz else _unsteady(fine)
        )
        found, wanted = found | running, wanted + limits
        if hz < (brief.min_frequency or 0.0) or ceiling < lowest:
            found["top_speed"] = None
    result = Layout(
        name=name,
        case=sley,
        fundamental_hz=hz,
        family=family,
        phase=phase,
        family_hz={setting.family: float(first) for setting, first in firsts.items()},
        moving_mass=moving.mass,
        inertia=moving.inertia,
        shaft_mass=_shaft_mass(sley),
        **found,
    )
    return judged(result, wanted)


def judged(layout: Layout, requirements: Sequence[Requirement]) -> Layout:
    """With those requirements, and what follows from them."""
    if not requirements:
        return layout
    layout = replace(layout, requirements=tuple(requirements))
    if layout.fundamental_hz == 0:
        return replace(layout, reserve=-1.0, shortfalls=("the beam is not held",))
    missed = [r.shortfall for r in requirements if not r.met]
    if layout.void and not missed:
        return replace(layout, reserve=-1.0, shortfalls=(layout.void,), top_speed=None)
    if not missed and (missed := [r.shortfall for r in layout.binding if not r.met]):
        missed[0] = f"in the worst case over the ranges, {missed[0]}"
    reserve = min(r.reserve for r in layout.binding)
    # It is of the case as it is given, unless it was the aim.
    aimed = layout.case.design and layout.case.design.aim == "speed" and not missed
    top_speed = layout.top_speed if aimed or layout.binding == layout.requirements else None
    return replace(
        layout, reserve=reserve, shortfalls=tuple(dict.fromkeys(missed)), top_speed=top_speed
    )


def margin_of(hz: Floats, task: Task) -> Requirement:
    """The least margin of some frequencies from the harmonics; negative if one meets a mode."""
    starts, ends = task.bands.T
    each = np.maximum(1 - hz[:, None] / starts, hz[:, None] / ends - 1)
    mode, band = np.unravel_index(each.argmin(), each.shape)
    least, harmonic = task.brief.least_margin, int(band) + 1
    return Requirement("margin", float(each.min()), least, hz=float(hz[mode]), harmonic=harmonic)


def _clear_up_to(hz: Floats, task: Task) -> float:
    """The picks per minute at which a harmonic, rising from the lowest speed, first comes too near
    a mode; below the lowest speed if one is too near already."""
    lowest, margin = task.bands[:, 0], task.brief.least_margin
    ahead = hz[:, None] > lowest * (1 - margin) * (1 + 1e-12)
    speeds = 60 * hz[:, None] / (np.arange(1, len(lowest) + 1) * (1 + margin))
    return float(speeds[ahead].min(initial=math.inf))


def _first_mode(
    sley: Sley,
    lows: dict[Eigenproblem, tuple[Modes, np.ndarray]],
    firsts: dict[Eigenproblem, float],
    brief: DesignBrief,
) -> dict[str, Any]:
    top, shares, found = min(firsts.values()) * (1 + _MEETING), [], {}
    for setting in (setting for setting, hz in firsts.items() if hz <= top):
        if sley.spatial:
            modes, counts = lows[setting]
            assert isinstance(modes, FrameModes)
            sway = modes.hz[~counts]
            chosen = np.flatnonzero((counts | brief.lengthwise) & (modes.hz <= top))
            found["direction"] = modes.direction[chosen[0]]
            found["lengthwise_hz"] = float(sway[0]) if len(sway) else None
        else:
            modes = exact_modes(sley, max(count_modes(sley, top, *setting), 1), *setting)
            chosen = np.arange(len(modes))
        shares.append({part: share[chosen] for part, share in modes.strain_shares.items()})
    means = {part: float(np.hstack([s[part] for s in shares]).mean()) for part in shares[0]}
    return found | {"strain_shares": means}


def _shaft_mass(sley: Sley) -> float | None:
    shaft = frame_of(sley, "free").shaft if sley.rocking_shaft else None
    return float(rigid_mass([shaft])[1, 1]) if shaft else None


def _unsteady(fine: SurrogateEvaluator) -> tuple[dict[str, Any], list[Requirement]]:
    return {"top_speed": None}, [Requirement(key, None, lim) for key, lim in fine.limits.items()]


def requirements_of(
    worst: dict[str, Worst], limits: dict[str, float], void: str
) -> list[Requirement]:
    """From a scan. Where a sley is `void`, a figure that passes shows nothing."""
    found = []
    for key, (value, response, used, _) in worst.items():
        ratio = used if RUNNING[key].ratio else None
        wanted = Requirement(key, value, limits[key], speed=response.picks_per_minute, ratio=ratio)
        misses = "no-contact" in (doubt.code for doubt in response.doubts)
        found.append(replace(wanted, void=void) if wanted.met or misses else wanted)
    return found


def _running(
    sley: Sley,
    fine: SurrogateEvaluator,
    layout: Floats,
    ceiling: float,
    loose_above: float,
    sparing: bool,
) -> tuple[dict[str, Any], list[Requirement]]:
    asked = replace(sley, design=fine.context.task.asked)
    try:
        with quietly():
            scan = SpeedScan(asked, fine, layout, watch=True)
            worst = scan.worst(loose_above, "motion" if sparing else "stress")
        void, (bow, _), (skew, skewed_at) = scan.void, *map(scan.watched, ("bow", "max_skew"))
        found: dict[str, Any] = {"top_speed": None if sparing else scan.top_speed(worst, ceiling)}
    except SolverError:
        return _unsteady(fine)
    found |= {"bow": bow, "skew": skew, "void": void}
    doubts = list(skew_doubts(asked, skew, skewed_at))
    for key, (value, response, _, scale) in worst.items():
        fine.scales[key] = scale
        doubts += (
            doubt for doubt in response.doubts if doubt.code not in {*OF_STRENGTH, "skewed-pick"}
        )
        if key == "min_life":
            if response.life.gaps:
                raise InputError(
                    f"this limit cannot be judged: {response.life.gaps[0]}", ("design", key)
                )
            found["life"] = response.life
        if key in _ATTRIBUTES:
            found[_ATTRIBUTES[key]] = value
        if key == "max_deviation":
            found["deviation_range"] = response.beat_up_deviation_range
    return found | {"doubts": tuple(dict.fromkeys(doubts))}, requirements_of(
        worst, fine.limits, void
    )
