"""The resonance that is nearest to the loom's speed."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from batten._modal.solve import count_modes, exact_modes
from batten.model import limits
from batten.model.design import DesignBrief
from batten.model.families import Family
from batten.model.sley import Phase, Sley
from batten.results.speed_sweep import SpeedSweep
from batten.results.verdict import Finding, State

_LABEL = "Nearest resonance"
_MOST_RIGID_MODES = 3


@dataclass(frozen=True)
class _Crossing:
    """Harmonic `order` of the loom speed meets a mode, counted from 1 in its family."""

    family: Family
    phase: Phase
    mode: int
    hz: float
    order: int

    @property
    def speed(self) -> float:
        """Picks per minute."""
        return 60 * self.hz / self.order

    def gap(self, low: float, high: float) -> float:
        """How far it lies above (+) or below (−) a range of speeds, as a share of that end."""
        return self.speed / min(max(self.speed, low), high) - 1


def nearest_resonance(case: Sley, sweep: SpeedSweep | None) -> Finding:
    """The critical speed nearest to the loom's, for the present blades.

    Some harmonic is close to some mode at any speed. So only as many count as the brief says,
    or else those up to the first that passes the lowest mode.
    """
    if (speeds := _speeds(case)) is None:
        advice = "To find it, add a [drive], or picks_per_minute and harmonics to [design]."
        return Finding(_LABEL, "No loom speed given", advice)
    low, high = speeds
    highest = (case.design and case.design.harmonics) or _past_first_mode(case, high)
    crossings = list(_crossings(case, high, highest))
    if not crossings:
        return Finding(_LABEL, "None", "The sley has no mode above 0 Hz.")
    nearest = min(crossings, key=lambda crossing: (abs(crossing.gap(low, high)), crossing.order))
    gap = nearest.gap(low, high)
    loom = f"{low:g}" if low == high else f"{low:g} to {high:g}"
    where = f"{abs(gap):.1%} {'above' if gap > 0 else 'below'}" if gap else "within"
    where = "at" if low == high and not gap else where
    when = " at beat-up" * (nearest.phase == "beat-up")
    detail = (
        f"Harmonic {nearest.order} meets {nearest.family} mode {nearest.mode}{when} "
        f"({nearest.hz:.5g} Hz) there, {where} the loom's {loom} picks per minute."
    )
    state: State = "info"
    if case.design and case.design.harmonics:
        state = "passed" if gap and abs(gap) >= case.design.least_margin else "caution"
        detail += f" A margin of {100 * case.design.least_margin:g}% is required."
    if sweep and sweep.critical:
        detail += _strength(nearest, sweep)
    detail += f" Harmonics above {highest} are not counted."
    return Finding(_LABEL, f"{nearest.speed:,.1f} picks/min", detail, state)


def _speeds(case: Sley) -> tuple[float, float] | None:
    if case.design and isinstance(case.design.picks_per_minute, tuple):
        return case.design.picks_per_minute
    return (case.drive.picks_per_minute,) * 2 if case.drive else None


def _past_first_mode(case: Sley, speed: float) -> int:
    """The first harmonic at or above the lowest elastic mode; 0 if there is no such mode."""
    lowest = [exact_modes(case, _MOST_RIGID_MODES + 1, f, "free").hz for f in case.families]
    first = min((hz for frequencies in lowest for hz in frequencies if hz > 0), default=0.0)
    return math.ceil(60 * first / speed)


def _crossings(case: Sley, speed: float, highest: int) -> Iterator[_Crossing]:
    """For each mode that the harmonics pass, and the next, the two nearest harmonics."""
    from batten._modal.settings import settings_of

    brief = case.design if case.design and case.design.harmonics else DesignBrief()
    for family, phase in settings_of(case, brief.family, brief.phase):
        passed = count_modes(case, highest * speed / 60, family, phase)
        modes = exact_modes(case, min(passed + 1, limits.MODES), family, phase)
        for mode, hz in enumerate(modes.hz.tolist(), 1):
            if hz > 0:
                for order in (math.floor(60 * hz / speed), math.ceil(60 * hz / speed)):
                    yield _Crossing(family, phase, mode, hz, min(max(order, 1), highest))


def _strength(nearest: _Crossing, sweep: SpeedSweep) -> str:
    """What that resonance does to the reed, beside the strongest of the sweep."""
    sizes = {(c.family, "free", c.mode, c.order): c.deviation for c in sweep.critical}
    own = sizes.get((nearest.family, nearest.phase, nearest.mode, nearest.order))
    worst = max(sweep.critical, key=lambda speed: speed.deviation)
    sentence = "" if own is None else f" It bends the reed by {1e6 * own:.3g} µm."
    if own == worst.deviation:
        return f"{sentence} It is the strongest in the range of speeds."
    return (
        f"{sentence} The strongest in the range of speeds is at {worst.picks_per_minute:,.1f}, "
        f"with {1e6 * worst.deviation:.3g} µm."
    )
