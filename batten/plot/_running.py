"""The sley at speed: its reed, its resonances and its frequency response."""

import math
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from batten._canvas.style import (
    INK,
    MUTED,
    PALETTE,
    colour,
    expect,
    legend_above,
    one_axes,
    several_axes,
)
from batten.errors import InputError
from batten.model.sley import Sley
from batten.plot._beam import mark_blades
from batten.results.frequency_response import FrequencyResponse
from batten.results.response import Response
from batten.results.speed_sweep import SpeedSweep

_STRONG = 0.1
"""The share of the strongest resonance above which another is worth the height that it needs."""
_MOST_ORDERS = 60
_LABELLED_ORDERS = 12


def reed_deviation(response: Response, axes: Axes | None = None) -> Axes:
    """The reed's distance from a straight line at beat-up, and its range over the cycle."""
    expect("response", response, Response, source="batten.response")
    axes, cycle = one_axes(axes), 1e6 * response.deviation
    axes.axhline(0, color=MUTED, linewidth=0.8)
    band = cycle.min(axis=0), cycle.max(axis=0)
    axes.fill_between(response.x, *band, color=PALETTE[5], alpha=0.3, lw=0, label="over the cycle")
    label = f"at beat-up, {response.picks_per_minute:g} picks/min"
    axes.plot(response.x, 1e6 * response.beat_up_profile, color=PALETTE[0], label=label)
    mark_blades(axes, response.case)
    axes.margins(y=0.1)
    axes.set_ylabel("Deviation toward the fell, µm")
    legend_above(axes)
    return axes


def speed_sweep(sweep: SpeedSweep, axes: Axes | None = None) -> Axes:
    """The reed's deviation against loom speed, with the case's speed and its limit."""
    expect("sweep", sweep, SpeedSweep, source="batten.speed_sweep")
    axes, speeds = one_axes(axes), sweep.picks_per_minute
    axes.plot(speeds, 1e6 * sweep.beat_up_deviation, ".-", ms=4, c=PALETTE[0], label="at beat-up")
    axes.plot(speeds, 1e6 * sweep.peak_deviation, "--", c=PALETTE[1], label="worst of the cycle")
    if limit := sweep.case.design and sweep.case.design.max_deviation:
        axes.axhline(1e6 * limit, color=INK, linestyle="dotted", label="limit at beat-up")
    _speed_axis(axes, sweep.case, speeds[0], speeds[-1])
    axes.set_ylim(0, 1.05 * axes.get_ylim()[1])
    axes.set_ylabel("Reed's deviation, µm")
    legend_above(axes)
    return axes


def campbell(sweep: SpeedSweep, axes: Axes | None = None) -> Axes:
    """Natural frequencies and the harmonics of the loom speed; a crossing is a resonance.

    The area of each circle is the deviation that its harmonic causes there. The picture reaches up
    to the last mode with a resonance of a tenth of the strongest.
    """
    expect("sweep", sweep, SpeedSweep, source="batten.speed_sweep")
    natural = np.concatenate(list(sweep.natural_hz.values()))
    if not len(natural):
        raise InputError("the sley has no mode to draw; give it some inertia")
    strongest = max((speed.deviation for speed in sweep.critical), default=0.0)
    strong = [speed.hz for speed in sweep.critical if speed.deviation >= _STRONG * strongest]
    axes, top = one_axes(axes, (7.0, 5.0)), 1.12 * max(strong, default=natural.min())
    low, high = sweep.picks_per_minute[[0, -1]]
    _draw_harmonics(axes, low, high, top)
    for index, (family, hz) in enumerate(sweep.natural_hz.items()):
        if len(shown := hz[hz < top]):
            lines = axes.hlines(shown, low, high, colour(2 * index), label=f"{family} modes")
            lines.set_linestyle("dashed" if index else "solid")
    if strongest:
        spots = [(c.picks_per_minute, c.hz, c.deviation) for c in sweep.critical if c.hz < top]
        speeds, hz, sizes = np.transpose(spots)
        label = f"resonance, up to {1e6 * strongest:.3g} µm"
        areas = 170 * sizes / strongest
        axes.scatter(speeds, hz, areas, PALETTE[1], alpha=0.75, lw=0, zorder=3, label=label)
    _speed_axis(axes, sweep.case, low, high)
    axes.set(ylim=(0, top), ylabel="Frequency, Hz")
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


def _draw_harmonics(axes: Axes, low: float, high: float, top: float) -> None:
    """Lines of order × speed, numbered at the right; every nth if all would run together."""
    highest = math.ceil(60 * top / low)
    step = math.ceil(highest / _MOST_ORDERS)
    orders = np.arange(step, highest + 1, step)
    lines = [[(low, order * low / 60), (high, order * high / 60)] for order in orders]
    axes.add_collection(LineCollection(lines, colors=MUTED, linewidths=0.4, zorder=1))
    leaving = orders[orders * high / 60 <= top]
    every = max(math.ceil(len(leaving) / _LABELLED_ORDERS), 1)
    numbered = leaving[every - 1 :: every]
    right = axes.secondary_yaxis("right")
    right.set_ticks(numbered * high / 60, [str(order) for order in numbered])
    right.set_ylabel("Harmonic of the loom speed")
    right.tick_params(color=MUTED, labelsize=9)
    right.spines["right"].set_color(MUTED)
