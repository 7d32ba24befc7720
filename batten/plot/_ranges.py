"""A layout over the ranges of its guesses."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import LogLocator

from batten._pictures.canvas.sizes import guesses_height
from batten._pictures.canvas.style import (
    INK,
    MUTED,
    PALETTE,
    colour,
    expect,
    inches_of,
    legend_above,
    literal,
    one_axes,
    wrapped,
)
from batten.errors import InputError
from batten.model import checks
from batten.model.requirements import CRITERIA
from batten.results.design import Study
from batten.results.worst_case import WorstCase

_DWARFED = 4
"""If the present layout is so many times as high as the chosen one, the scale is logarithmic."""
_FEW_DECADES = 100


def speed_bands(study: Study, axes: Axes | None = None, *, limit: str | None = None) -> Axes:
    """A figure against loom speed, for the chosen layout and the present one. Each has a line for
    the case as it is given, a band for its ranges, and a dot at its worst.

    Args:
        limit: a key of `WorstCase.bands`; by default that of the tightest limit.
    """
    worst = _worst_of(study)
    if not worst.bands:
        raise InputError("none of its limits depends on speed; give one, such as max_deviation")
    tightest = min((r for r in worst.requirements if r.key in worst.bands), key=lambda r: r.reserve)
    key = checks.choice("limit", tightest.key if limit is None else limit, list(worst.bands))
    axes, criterion, unit = one_axes(axes), CRITERIA[key], CRITERIA[key].headline
    scale = 1.0 if criterion.ratio else unit.factor * study.brief.running_limits[key]
    for layout in dict.fromkeys(filter(None, [study.present, study.chosen])):
        if not (layout.worst_case and (band := layout.worst_case.bands.get(key))):
            continue
        shade, style = PALETTE[layout is not study.chosen], "-" if len(band.speeds) > 1 else "_"
        low, high = scale * band.least, scale * band.most
        axes.fill_between(
            band.speeds,
            low,
            high,
            color=shade,
            alpha=0.22 if layout is study.chosen else 0.08,
            lw=0,
        )
        axes.plot(band.speeds, scale * band.given, style, color=shade, label=layout.name)
        if (top := layout.worst_case.requirement(key)) and top.speed and not top.void:
            axes.plot(top.speed, scale * top.utilisation, "o", ms=4, color=shade, clip_on=False)
    axes.axhline(scale, color=INK, linestyle="dotted", label="limit")
    name = "Fatigue stress / allowed" if criterion.ratio else f"{criterion.label}, {unit.symbol}"
    axes.set(xlabel="Loom speed, picks/min", ylabel=name, ylim=(0, 1.05 * axes.get_ylim()[1]))
    axes.margins(x=0)
    if axes.get_ylim()[1] > _DWARFED * scale * max(worst.bands[key].most.max(), 1.0):
        axes.set_yscale("log")
        axes.set_ylim(scale * min(worst.bands[key].given.max(), 1.0) / _DWARFED, None)
        axes.yaxis.set_major_formatter("{x:g}")
        axes.yaxis.set_minor_formatter("")
        if np.divide(*axes.get_ylim()) > 1 / _FEW_DECADES:
            axes.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    legend_above(axes)
    return axes


def guess_effects(study: Study, axes: Axes | None = None) -> Axes:
    """What each guess does alone to each limit of the chosen layout, from the one that matters
    most; and what they do together. A tick marks the case as it is given."""
    worst = _worst_of(study)
    if not worst.guesses:
        raise InputError("its guesses are not ranked, since it has no steady motion", ("study",))
    axes, rows = one_axes(axes, (7.0, guesses_height(study))), np.arange(len(worst.guesses) + 1)
    step = 0.76 / len(limits := worst.ranked_on)
    for index, given in enumerate(limits):
        together = worst.requirement(given.key) or given
        ends = [guess.used[given.key] for guess in worst.guesses]
        low, high = 100 * np.transpose([*ends, (given.utilisation, together.utilisation)])
        levels = -rows + 0.38 - step * (index + 0.5)
        width = np.where(np.isfinite(high), high - low, 0.0)
        label = "Fatigue stress" if given.ratio is not None else CRITERIA[given.key].short
        label = (label or given.label).lower()
        axes.barh(levels, width, 0.85 * step, low, color=colour(index), label=label)
        axes.vlines(
            0 * rows + 100 * given.utilisation, levels - step / 2, levels + step / 2, INK, lw=0.8
        )
    names = [literal(guess.name.removeprefix("the ")) for guess in worst.guesses]
    names = [wrapped(name, 0.4 * inches_of(axes)) for name in names]
    axes.set_yticks(-rows, [*names, "all together"])
    axes.axvline(100, color=INK, linestyle="dotted")
    axes.axhline(0.5 - rows[-1], color=MUTED, lw=0.6)
    axes.set_xlim(left=0)
    axes.set(xlabel="Share of the limit used, %", ylim=(-rows[-1] - 0.5, 0.5))
    axes.tick_params(axis="y", length=0)
    axes.yaxis.grid(False)
    legend_above(axes, 2 if inches_of(axes) < 4 else 4)
    return axes


def _worst_of(study: Study) -> WorstCase:
    expect("study", study, Study, source="batten.design")
    if not (study.chosen.worst_case and study.chosen.worst_case.requirements):
        problem = "it was not judged over ranges; give a requirement, and leave ranges on"
        raise InputError(problem, ("study",))
    return study.chosen.worst_case
