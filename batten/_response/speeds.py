"""The response over a range of loom speeds."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from batten._modal.arguments import phase_of, sley_of
from batten._response import turning
from batten._response.critical import Resonances
from batten._response.drive.spread import range_doubts
from batten._response.harmonic.response import HarmonicResponse
from batten._response.modal.response import ANOTHER_MOTION, NO_CONTACT, ModalResponse
from batten._response.operating import BEYOND_LINEAR, OperatingCase, is_reduced
from batten._response.readings.cloth import skew_doubts
from batten._response.steady import DEFAULT_TOLERANCE, SteadyState
from batten._workers import Crew, side_by_side
from batten.errors import Doubt, InputError, warn
from batten.model import checks, drive, limits
from batten.model.arrays import Complexes, Floats, frozen
from batten.model.sley import Phase, Sley
from batten.results.life import Life, worst_of
from batten.results.response import Response
from batten.results.speed_sweep import CriticalSpeed, SpeedSweep

_CURVES = (
    *("beat_up_deviation", "beat_up_deviation_range", "peak_deviation", "peak_moment"),
    *("peak_torque", "peak_drive_load", "peak_stress", "life_hours"),
    *("pick_bow", "pick_skew", "pick_shift"),
)
_TROUBLES = {
    "not-converged": "the figures may be wrong by more than 1 %",
    "beyond-linear": f"the motion is {BEYOND_LINEAR}",
    "irregular-motion": "the motion does not repeat every pick, so the worst pick is shown",
    "another-motion": ANOTHER_MOTION,
    "no-contact": NO_CONTACT,
    "partial-contact": "part of the reed never touches the fell",
}
"""For each code of a doubt about one speed, what a sweep says of all the speeds that have it."""
_PEAKS_SAMPLED, _REFINEMENTS = 20, 3
_MOST_BATCHES = 8
_NEARBY = 1.06
"""A resonance within this factor of the range can still make a peak inside it."""
_LISTED, _SAMPLED = 5e-3, 2e-2
"""What a mode must add, as `judged` takes it, to count as excited, and to have its speed solved."""
_REDUCED_TOLERANCE = 3e-3
"""Closer would double the time of a sweep, and could not be seen in its curves."""


class _Point(NamedTuple):
    """What a sweep keeps of one speed."""

    curves: dict[str, float | tuple[float, float]]
    fell: dict[int, Complexes] | None
    bent: float
    force: float
    codes: set[str]
    life: Life


def speed_sweep(
    case: Sley,
    speed_range: tuple[float, float] | None = None,
    steps: int = 41,
    phase: Phase = "free",
    *,
    count: int = 6,
    progress: Callable[[int, int], None] | None = None,
) -> SpeedSweep:
    """The exact `response` at even steps of speed, at the strongest critical speeds, and where
    the figures that the case limits peak.

    Args:
        speed_range: the least and greatest picks per minute; by default the drive's.
        count: the modes of each family whose critical speeds are sought. A spatial sley has all
            its directions in one family, so twice as many are taken.
        progress: called with the speeds done and their number.
    """
    steps = checks.whole("steps", steps, 2, 10_000)
    count = checks.whole("count", count, 1, limits.MODES)
    return swept(case, speed_range, steps, count, phase=phase, progress=progress)


def swept(
    case: Sley,
    speed_range: tuple[float, float] | None,
    steps: int,
    count: int,
    *,
    phase: Phase = "free",
    progress: Callable[[int, int], None] | None = None,
    apart: float = 0.0,
) -> SpeedSweep:
    """The same, without the critical speeds that are at most so many half-widths `apart` from
    another speed."""
    tolerance = _REDUCED_TOLERANCE if is_reduced(sley_of(case)) else DEFAULT_TOLERANCE
    running = SteadyState(case, "exact", phase_of(phase), tolerance)
    if speed_range is None and (speed_range := running.drive.speed_range) is None:
        raise InputError(
            "missing; give it, or add it to [drive], like [200, 450]", ("speed_range",)
        )
    least, greatest = drive.speed_range("speed_range", speed_range)
    resonances = Resonances(running.operating, min(count * (1 + case.spatial), limits.MODES))
    summed = running.solver if isinstance(running.solver, HarmonicResponse) else None
    crossings = resonances.crossings(least / _NEARBY, greatest * _NEARBY, summed)
    points = dict[float, _Point]()

    def run(speeds: list[float], to_come: int, notable: float) -> list[CriticalSpeed]:
        """Solve more speeds, and judge each crossing by the nearest of all."""
        total = len(points) + len(speeds) + to_come

        def done(count: int) -> None:
            if progress:
                progress(len(points) + count if speeds else total, total)

        points.update(_points_at(running, resonances, speeds, done))
        known = np.array(list(points))
        nearest = (points[known[np.abs(known - c.picks_per_minute).argmin()]] for c in crossings)
        judged = [
            resonances.judged(c, *p[1:4], notable) for c, p in zip(crossings, nearest, strict=True)
        ]
        return judged if summed else [replace(c, deviation=c.added) for c in judged]

    even = np.linspace(least, greatest, steps).tolist()
    first = run(even, min(len(crossings), _PEAKS_SAMPLED), _SAMPLED)
    ranked = sorted((c for c in first if c.excited), key=lambda crossing: -crossing.added)
    inside = [c for c in ranked if least <= c.picks_per_minute <= greatest]
    strongest = turning.unsolved(inside[:_PEAKS_SAMPLED], even, apart)
    critical = run(strongest + turning.flanks(ranked, np.union1d(even, strongest)), 0, _LISTED)
    for _ in range(_REFINEMENTS):
        tops = set(turning.tops(case, *_curves_of(points))) - points.keys()
        points.update(_points_at(running, resonances, sorted(tops)))
    speeds, curves = _curves_of(points)
    doubts = [*running.doubts, *_troubles({speed: points[speed].codes for speed in speeds})]
    skewed = np.abs(curves["pick_skew"]).argmax()
    doubts += skew_doubts(case, curves["pick_skew"][skewed], speeds[skewed])
    if (bounds := curves.get("beat_up_deviation_range")) is not None:
        limit = case.design.max_deviation if case.design else None
        worst = range_doubts(curves["beat_up_deviation"].max(), tuple(bounds.max(axis=0)), limit)
        doubts += [doubt.reworded(f"at the worst speed of the range, {doubt}") for doubt in worst]
    life = worst_of(points[speed].life for speed in speeds)
    doubts += life.doubts
    warn(*doubts, stacklevel=3)
    excited = [crossing for crossing in critical if crossing.excited]
    peaks, quiet = (
        tuple(turning.turning_points(case, speeds, curves, excited, s)) for s in (1, -1)
    )
    return SpeedSweep(
        case,
        speeds,
        peaks=peaks,
        quiet=quiet,
        natural_hz=resonances.natural_hz,
        critical=tuple(c for c in critical if least <= c.picks_per_minute <= greatest),
        doubts=tuple(doubts),
        life=life,
        **curves,
    )


def _curves_of(points: dict[float, _Point]) -> tuple[Floats, dict[str, Any]]:
    """The speeds in order, and each curve that all of them have."""
    speeds = sorted(points)
    return frozen(np.array(speeds)), {
        name: frozen(np.array([points[speed].curves[name] for speed in speeds]))
        for name in points[speeds[0]].curves
        if all(name in point.curves for point in points.values())
    }


def rough_curve(case: Sley, name: str, speeds: Floats) -> Floats:
    """One of a sweep's curves, with no check of convergence."""
    solver = ModalResponse(OperatingCase(case, "exact", "free", DEFAULT_TOLERANCE))

    def at(speed: float) -> float:
        if name == "hot_spot_range":
            return solver.rough_outcome(speed).hot_spot_range(case)
        return float(
            _figures(solver.rough(speed, "stress" if name == "peak_stress" else "motion"))[name]
        )

    first, *others = speeds.tolist()  # The first leaves what it loads to all the others.
    return np.hstack([at(first), *side_by_side(lambda some: [*map(at, some)], _batches(others))])


def _figures(at: Response) -> dict[str, Any]:
    curves = {name: value for name in _CURVES if (value := getattr(at, name)) is not None}
    curves["peak_blade_force"] = float(at.peak_blade_force.max(initial=0.0))
    if at.stresses:
        curves["alternating_stress"] = max(stress.alternating for stress in at.stresses)
    if spots := at.life.hot_spots:
        curves["hot_spot_peak"] = max(spot.peak for spot in spots)
        curves["hot_spot_range"] = max(spot.range for spot in spots)
    if at.life.is_whole:
        curves["stress_ratio"] = at.life.stress_ratio()
    if contact := at.contact:
        curves |= {key: getattr(contact, key) for key in ("force_spread", "advance_spread")}
        curves |= {"peak_fell_force": at.peak_fell_force, "period": contact.period or 0}
    return curves


def _points_at(
    running: SteadyState,
    resonances: Resonances,
    speeds: list[float],
    done: Callable[[int], None] = lambda _: None,
) -> dict[float, _Point]:
    """The first runs alone, so that a reduced model has grown before the others share it. Each
    batch then goes on from there, whatever the others do. `done` is told how many are."""

    def batch(own: SteadyState, some: list[float]) -> dict[float, _Point]:
        return {speed: _point(own, resonances, speed) for speed in some}

    def take(_: list[float], more: dict[float, _Point]) -> None:
        points.update(more)
        done(len(points))

    points = dict[float, _Point]()
    with Crew():
        take([], batch(running, speeds[:1]))
        side_by_side(lambda some: batch(running.twin(), some), _batches(speeds[1:]), take=take)
    return points


def _batches(speeds: list[float]) -> list[list[float]]:
    size = max(math.ceil(len(speeds) / _MOST_BATCHES), 6)
    return [speeds[start : start + size] for start in range(0, len(speeds), size)]


def _point(running: SteadyState, resonances: Resonances, speed: float) -> _Point:
    at = running.at(speed)
    codes = {doubt.code for doubt in at.doubts} - {"not-converged"}
    if at.truncation > 3.4 * running.operating.tolerance:
        codes.add("not-converged")
    curves = _figures(at)
    fell = resonances.fell_series(at.contact, len(at.deviation)) if at.contact else None
    return _Point(curves, fell, at.peak_deviation, curves["peak_blade_force"], codes, at.life)


def _troubles(speeds: dict[float, set[str]]) -> Iterator[Doubt]:
    """One warning for each kind, however many speeds have it."""
    for code, trouble in _TROUBLES.items():
        if hit := [speed for speed, codes in speeds.items() if code in codes]:
            where = f"{len(hit)} speeds from {hit[0]:.1f} to " * (len(hit) > 1)
            yield Doubt(code, f"at {where}{hit[-1]:.1f} picks/min {trouble}")
