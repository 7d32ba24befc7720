"""The speeds at which the figures of a sweep peak, and those at which they are quiet."""

import math
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from batten.analytic.peaks import prominent
from batten.model.arrays import Floats
from batten.model.requirements import RUNNING
from batten.model.sley import Sley
from batten.results.speed_sweep import FIGURES, CriticalSpeed, TurningPoint

_PROMINENT, _MOST_LISTED = 0.03, 8
_FLANKED, _REFINED = 10, 5
_STRONG = 0.25
"""The share of the strongest resonance above which the flanks of another are solved."""
_GAIN = 3e-3
"""A top is solved for if it may be this share above the nearest speed that was."""
_NOTABLE = 0.02
"""The share of the reed's deviation that a crossing must add, to be a cause."""
_NOTHING = 1e-7
"""m. A skew below this is rounding."""


def figures_of(case: Sley, curves: Mapping[str, Floats]) -> list[str]:
    """Those that the case limits, from the one that is highest for its limit; with none, the
    deviation at beat-up."""
    shares = {}
    for key, limit in case.design.running_limits.items() if case.design else ():
        name = RUNNING[key].measure.rpartition(".")[2]
        if name in FIGURES and name in curves:
            shares[name] = np.abs(curves[name]).max() / limit
        elif key == "min_life" and "stress_ratio" in curves:
            shares["hot_spot_range"] = curves["stress_ratio"].max()
    return sorted(shares, key=shares.__getitem__, reverse=True) or ["beat_up_deviation"]


def unsolved(ranked: Sequence[CriticalSpeed], speeds: Sequence[float], apart: float) -> list[float]:
    """Those that are over so many half-widths from all the speeds, and from any stronger one."""
    found = list[float]()
    for crossing in ranked:
        gap = np.abs(np.divide([*speeds, *found], crossing.picks_per_minute) - 1).min()
        found += [crossing.picks_per_minute] * bool(gap > apart * crossing.damping_ratio)
    return sorted(found)


def flanks(ranked: Sequence[CriticalSpeed], speeds: Floats) -> list[float]:
    """Beside the strongest resonances, where the speeds are too far apart to show their shape."""
    wanted = [
        (crossing.picks_per_minute * (1 + side * crossing.damping_ratio), crossing.damping_ratio)
        for crossing in ranked[:_FLANKED]
        for side in (-1, 1)
        if crossing.added > _STRONG * ranked[0].added
    ]
    return [
        speed
        for speed, width in wanted
        if speeds[0] < speed < speeds[-1] and np.abs(speeds / speed - 1).min() > width / 2
    ]


def tops(case: Sley, speeds: Floats, curves: Mapping[str, Floats]) -> Iterator[float]:
    """Of parabolas through the highest peaks, and through the quietest speed."""
    for rank, name in enumerate(
        dict.fromkeys([*figures_of(case, curves), "pick_bow", "pick_skew"])
    ):
        sizes = np.abs(curves[name])
        wanted = (sizes, 2 if rank else _REFINED), (-sizes, int(not rank))
        for curve, count in wanted if sizes.max() > _NOTHING else ():
            for index in prominent(curve, _PROMINENT)[:count].tolist():
                if 0 < index < len(curve) - 1:
                    near = slice(index - 1, index + 2)
                    bend, slope, _ = np.polyfit(speeds[near] - speeds[index], curve[near], 2)
                    if slope**2 > -4 * bend * _GAIN * sizes[index] > 0:
                        yield float(speeds[index] - slope / (2 * bend))


def turning_points(
    case: Sley,
    speeds: Floats,
    curves: Mapping[str, Floats],
    ranked: Sequence[CriticalSpeed],
    sign: int,
) -> Iterator[TurningPoint]:
    """The peaks for a `sign` of 1, and the quiet speeds for −1."""
    for name in dict.fromkeys([*figures_of(case, curves), *FIGURES]):
        if (name, sign) == ("pick_skew", -1):  # It is least where it changes sign.
            continue
        if name in curves and (sizes := np.abs(curves[name])).max() > _NOTHING:
            for index in prominent(sign * sizes, _PROMINENT)[:_MOST_LISTED]:
                speed, bent = float(speeds[index]), curves["beat_up_deviation"][index]
                adds, cause = max(
                    ((_added_at(crossing, speed), crossing) for crossing in ranked),
                    key=lambda pair: pair[0],
                    default=(0.0, None),
                )
                yield TurningPoint(
                    name, speed, float(sizes[index]), cause if adds > _NOTABLE * bent else None
                )


def _added_at(crossing: CriticalSpeed, speed: float) -> float:
    detuning = (speed / crossing.picks_per_minute - 1) / crossing.damping_ratio
    return crossing.added / math.hypot(1, detuning)
