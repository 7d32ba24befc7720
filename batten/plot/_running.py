"""The sley at speed: its reed, its resonances and its frequency response."""

import math
from collections.abc import Iterable, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from batten._modal.arguments import sley_of
from batten._pictures.canvas.style import (
    INK,
    MUTED,
    ON_WHITE,
    PALETTE,
    colour,
    expect,
    legend_above,
    one_axes,
    several_axes,
)
from batten.errors import InputError
from batten.model import checks
from batten.model.arrays import Floats, Integers
from batten.model.requirements import RUNNING
from batten.model.sley import Sley
from batten.plot._beam import mark_blades
from batten.results.frequency_response import FrequencyResponse
from batten.results.response import Response
from batten.results.speed_sweep import FIGURES, CriticalSpeed, SpeedSweep

_STRONG = 0.1
"""The share of the strongest resonance above which another is worth drawing."""
_MOST_ORDERS, _FEW = 40, 6
_LABELLED_ORDERS = 12
_OTHER_SPEEDS = 61


def reed_deviation(response: Response, axes: Axes | None = None) -> Axes:
    """The reed's distance from a straight line at beat-up, its range over the cycle, and the
    pick with its skew."""
    expect("response", response, Response, source="batten.response")
    axes, cycle = one_axes(axes), 1e6 * response.deviation
    axes.axhline(0, color=MUTED, linewidth=0.8)
    band = cycle.min(axis=0), cycle.max(axis=0)
    axes.fill_between(response.x, *band, color=PALETTE[5], alpha=0.3, lw=0, label="over the cycle")
    label = "at beat-up"
    axes.plot(response.x, 1e6 * response.beat_up_profile, color=PALETTE[0], label=label)
    if len(response.pick_line):
        pick = 1e6 * (response.pick_line - response.pick_line.mean())
        axes.plot(response.x, pick, "--", color=PALETTE[1], label="the pick")
    mark_blades(axes, response.case)
    axes.margins(y=0.1)
    axes.set_ylabel("Deviation toward the fell, µm")
    legend_above(axes)
    return axes


def speed_sweep(
    sweep: SpeedSweep,
    axes: Axes | None = None,
    *,
    beside: Sley | SpeedSweep | None = None,
    figure: str = "beat_up_deviation",
) -> Axes:
    """A figure against loom speed, with the case's speed and its limit.

    Args:
        beside: another layout, which is run through the same range with no check of convergence;
            or its own sweep.
        figure: "beat_up_deviation", "pick_bow", "pick_skew", "force_spread", "peak_stress" or
            "hot_spot_range". The first comes with the bow, and with the worst of the cycle.
    """
    expect("sweep", sweep, SpeedSweep, source="batten.speed_sweep")
    known = [name for name in FIGURES if getattr(sweep, name) is not None]
    label, unit = FIGURES[checks.choice("figure", figure, known)]
    axes, speeds, of_reed = one_axes(axes), sweep.picks_per_minute, figure == "beat_up_deviation"
    if beside is not None:
        _draw_sweep(axes, sweep, figure, PALETTE[1], f"present, {len(sweep.case.blades)} blades")
        others = np.geomspace(speeds[0], speeds[-1], _OTHER_SPEEDS)
        _draw_other(axes, beside, figure, others)
    else:
        _draw_sweep(axes, sweep, figure, PALETTE[0], "at beat-up" if of_reed else label.lower())
    if of_reed and beside is None:
        label = "Reed's deviation"
        axes.plot(
            speeds, 1e6 * sweep.peak_deviation, "--", c=PALETTE[1], label="worst of the cycle"
        )
        if sweep.pick_bow is not None:
            axes.plot(speeds, 1e6 * sweep.pick_bow, c=PALETTE[2], lw=1, label="pick's bow")
    for key, limit in sweep.case.design.running_limits.items() if sweep.case.design else ():
        if RUNNING[key].measure.endswith(figure):
            named = "limit at beat-up" if of_reed else "limit"
            axes.axhline(unit.factor * limit, color=INK, linestyle="dotted", label=named)
    _speed_axis(axes, sweep.case, speeds[0], speeds[-1])
    axes.set_ylim(0, 1.05 * axes.get_ylim()[1])
    axes.set_ylabel(f"{label}, {unit.symbol}")
    legend_above(axes)
    return axes


def campbell(sweep: SpeedSweep, axes: Axes | None = None) -> Axes:
    """Natural frequencies and the harmonics of the loom speed; a crossing is a resonance.

    The area of each circle is what its mode adds to the reed's deviation there. Resonances under a
    tenth of the strongest are left out. Where the harmonics would run together, as on a slow loom,
    only those of the strongest few are drawn.
    """
    expect("sweep", sweep, SpeedSweep, source="batten.speed_sweep")
    natural = np.concatenate(list(sweep.natural_hz.values()))
    if not len(natural):
        raise InputError("the sley has no mode to draw; give it some inertia")
    strong = [c for c in sweep.ranked if c.added > _STRONG * sweep.ranked[0].added]
    low, high = sweep.picks_per_minute[[0, -1]]
    axes = one_axes(axes, (7.0, 5.0))
    top = 1.12 * max((c.hz for c in strong), default=natural.min())
    bottom = 0.7 * natural.min()
    orders = np.arange(max(math.ceil(60 * bottom / high), 1), math.ceil(60 * top / low) + 1)
    if len(orders) <= _MOST_ORDERS:
        _draw_harmonics(axes, orders, low, high, top)
    else:
        strong = _apart(strong, high - low, top - bottom)
        top = 1.12 * max((c.hz for c in strong), default=natural.min())
        _draw_few_harmonics(axes, strong, low, high)
    for index, (family, hz) in enumerate(sweep.natural_hz.items()):
        if len(shown := hz[hz < top]):
            lines = axes.hlines(shown, low, high, colour(2 * index), label=f"{family} modes")
            lines.set_linestyle("dashed" if index else "solid")
    if strong:
        speeds, hz, sizes = np.transpose([(c.picks_per_minute, c.hz, c.added) for c in strong])
        label = f"resonance, adds up to {float(f'{1e6 * sizes[0]:.2g}'):g} µm"
        areas = 170 * sizes / sizes[0]
        axes.scatter(speeds, hz, areas, PALETTE[1], alpha=0.75, lw=0, zorder=3, label=label)
    _speed_axis(axes, sweep.case, low, high)
    axes.set(ylim=(bottom, top), ylabel="Frequency, Hz")
    axes.grid(False)
    legend_above(axes)
    return axes


def frequency_response(
    response: FrequencyResponse, axes: Sequence[Axes] | None = None
) -> list[Axes]:
    """The size of the response and its phase angle against frequency, on two axes."""
    expect("response", response, FrequencyResponse, source="batten.frequency_response")
    size, angle = several_axes(axes, 2, 1, (7.0, 5.0), sharex=True, height_ratios=(2, 1))
    order = np.argsort(response.hz)
    hz, values = response.hz[order], response.values[order]
    style = "-" if len(hz) > 1 else "o"
    size.plot(hz, np.abs(values), style, color=PALETTE[0])
    if values.any():
        size.set_yscale("log", nonpositive="mask")
    # Lags from 0 to 180° are the common case, so the cut is put well away from them.
    degrees = (np.angle(values, deg=True) + 270) % 360 - 270
    jumps = 1 + np.flatnonzero(np.abs(np.diff(degrees)) > 270)
    angle.plot(np.insert(hz, jumps, np.nan), np.insert(degrees, jumps, np.nan), style, c=PALETTE[0])
    angle.set(xlabel="Frequency, Hz", ylabel="Phase, deg", yticks=range(-270, 91, 90))
    size.set_ylabel(f"Size, {response.unit}")
    size.set_title(response.tables()[0].title, fontsize=11)
    return [size, angle]


def _speed_axis(axes: Axes, case: Sley, low: float, high: float) -> None:
    if case.drive and low <= case.drive.picks_per_minute <= high:
        axes.axvline(case.drive.picks_per_minute, color=INK, ls="-.", lw=0.9, label="loom speed")
    axes.set(xlim=(low, high), xlabel="Loom speed, picks/min")


def _draw_sweep(axes: Axes, sweep: SpeedSweep, figure: str, shade: str, label: str) -> None:
    speeds, sizes = sweep.picks_per_minute, np.abs(getattr(sweep, figure))
    axes.plot(speeds, FIGURES[figure][1].factor * sizes, ".-", ms=4, c=shade, label=label)
    if (bounds := getattr(sweep, f"{figure}_range", None)) is not None:
        axes.fill_between(speeds, *1e6 * bounds.T, color=shade, alpha=0.2, lw=0)


def _draw_other(axes: Axes, other: Sley | SpeedSweep, figure: str, speeds: Floats) -> None:
    from batten._response.speeds import rough_curve

    if isinstance(other, SpeedSweep):
        case, speeds, curve = other.case, other.picks_per_minute, getattr(other, figure)
    else:
        curve = rough_curve(case := sley_of(other), figure, speeds)
    sizes = FIGURES[figure][1].factor * np.abs(curve)
    axes.plot(speeds, sizes, c=PALETTE[2], label=f"changed, {len(case.blades)} blades")


def _apart(ranked: Sequence[CriticalSpeed], width: float, height: float) -> list[CriticalSpeed]:
    """The strongest few whose circles and numbers keep clear of each other."""
    kept: list[CriticalSpeed] = []
    for new in ranked:
        gaps = (
            max(abs(new.picks_per_minute - c.picks_per_minute) / width, abs(new.hz - c.hz) / height)
            for c in kept
        )
        if len(kept) < _FEW and min(gaps, default=1.0) > 0.07:
            kept.append(new)
    return kept


def _draw_few_harmonics(
    axes: Axes, strong: Sequence[CriticalSpeed], low: float, high: float
) -> None:
    _draw_orders(axes, [c.order for c in strong], low, high)
    for c in strong:
        spot, name = (c.picks_per_minute, c.hz), f"×{c.order}"
        axes.annotate(name, spot, (0, 10), textcoords="offset points", **ON_WHITE, ha="center")


def _draw_orders(axes: Axes, orders: Iterable[int], low: float, high: float) -> None:
    lines = [[(low, order * low / 60), (high, order * high / 60)] for order in orders]
    axes.add_collection(LineCollection(lines, colors=MUTED, linewidths=0.4, zorder=1))


def _draw_harmonics(axes: Axes, orders: Integers, low: float, high: float, top: float) -> None:
    """Lines of order × speed, numbered at the right."""
    _draw_orders(axes, orders, low, high)
    leaving = orders[orders * high / 60 <= top]
    every = max(math.ceil(len(leaving) / _LABELLED_ORDERS), 1)
    numbered = leaving[every - 1 :: every]
    right = axes.secondary_yaxis("right")
    right.set_ticks(numbered * high / 60, [str(order) for order in numbered])
    right.set_ylabel("Harmonic of the loom speed")
    right.tick_params(color=MUTED, labelsize=9)
    right.spines["right"].set_color(MUTED)
