"""The response over a range of loom speeds, and the speeds at which it resonates."""

import math
from collections.abc import Callable

import numpy as np

from batten._modal.arguments import phase_of
from batten._modal.solve import exact_modes
from batten._response.drive.spread import range_doubts
from batten._response.steady import DEFAULT_TOLERANCE, Running, warn_of
from batten.errors import InputError
from batten.model import checks, drive, limits
from batten.model.arrays import Floats, frozen
from batten.model.excitation import Excitation
from batten.model.families import Family
from batten.model.sley import Phase, Sley
from batten.results.speed_sweep import CriticalSpeed, SpeedSweep

_PEAKS_SAMPLED = 20


def speed_sweep(
    case: Sley,
    speed_range: tuple[float, float] | None = None,
    steps: int = 41,
    phase: Phase = "free",
    *,
    count: int = 6,
    progress: Callable[[int, int], None] | None = None,
) -> SpeedSweep:
    """The exact `response` at even steps of speed, and at the strongest critical speeds.

    Args:
        speed_range: the least and greatest picks per minute; by default the drive's.
        count: the modes of each family whose critical speeds are listed.
        progress: called with the speeds done and their number.
    """
    steps = checks.whole("steps", steps, 2, 10_000)
    count = checks.whole("count", count, 1, limits.MODES)
    running = Running(case, "exact", phase_of(phase), DEFAULT_TOLERANCE)
    if speed_range is None and (speed_range := running.drive.speed_range) is None:
        raise InputError(
            "missing; give it, or add it to [drive], like [200, 450]", ("speed_range",)
        )
    least, greatest = drive.speed_range("speed_range", speed_range)
    natural = {
        family: exact_modes(case, count, family, running.phase).hz for family in case.families
    }
    critical = _critical_speeds(running, natural, least, greatest)
    strongest = sorted(critical, key=lambda speed: -speed.deviation)[:_PEAKS_SAMPLED]
    speeds = np.union1d(
        np.linspace(least, greatest, steps), [c.picks_per_minute for c in strongest]
    )
    rows, ranges = [], []
    for speed in speeds:
        at = running.at(float(speed))
        force = at.peak_blade_force.max(initial=0.0)
        rows.append(
            (at.beat_up_deviation, at.peak_deviation, force, at.peak_moment, at.peak_torque)
        )
        if at.beat_up_deviation_range:
            ranges.append(at.beat_up_deviation_range)
        if progress:
            progress(len(rows), len(speeds))
    beat_up, peak, force, moment, torque = frozen(np.transpose(rows))
    doubts, bounds = running.doubts, frozen(np.array(ranges)) if ranges else None
    if bounds is not None:
        limit = case.design.max_deviation if case.design else None
        worst = range_doubts(beat_up.max(), tuple(bounds.max(axis=0)), limit)
        doubts += tuple(f"at the worst speed of the range, {doubt}" for doubt in worst)
    warn_of(doubts)
    curves = beat_up, peak, force, moment, torque
    return SpeedSweep(case, frozen(speeds), *curves, natural, critical, bounds, doubts)


def _critical_speeds(
    running: Running, natural: dict[Family, Floats], least: float, greatest: float
) -> tuple[CriticalSpeed, ...]:
    """Every speed in the range at which a harmonic meets a natural frequency, in rising order."""
    found: list[CriticalSpeed] = []
    for family, frequencies in natural.items():
        for mode, hz in enumerate(frequencies.tolist(), 1):
            highest = min(math.floor(60 * hz / least), drive.MOST_HARMONICS)
            orders = np.arange(math.ceil(60 * hz / greatest), highest + 1)
            if not len(orders):
                continue
            loads = running.cycle.loads(orders, 60 * hz / orders)
            # One frequency serves them all: solve for each of the two loads, and superpose.
            unit = np.eye(2, dtype=complex)
            both = Excitation(loads.omegas[[0, 0]], unit[0], loads.carried, unit[1])
            shapes = running.gauges.read(both).deviation
            lines = np.column_stack([loads.acceleration, loads.line_force]) @ shapes
            turns = np.exp(1j * np.linspace(0, math.pi, 18, endpoint=False))
            sizes = np.max([np.ptp((turn * lines).real, axis=1) for turn in turns], axis=0)
            found += [
                CriticalSpeed(60 * hz / order, family, mode, order, hz, size)
                for order, size in zip(orders.tolist(), sizes.tolist(), strict=True)
            ]
    return tuple(sorted(found, key=lambda speed: speed.picks_per_minute))
