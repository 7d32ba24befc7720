"""How the first frequency depends on the number of blades, and on where they stand."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from batten._modal.arguments import sley_of
from batten._pictures.canvas.profiles import indices_of
from batten._pictures.canvas.sizes import study_heights, trade_off_height
from batten._pictures.canvas.style import (
    FAINT,
    INK,
    MUTED,
    PALETTE,
    expect,
    inches_of,
    legend_above,
    one_axes,
    several_axes,
    wrapped,
)
from batten.errors import InputError
from batten.model import checks
from batten.model.arrays import Floats
from batten.model.design import FamilyChoice, PhaseChoice
from batten.model.sley import Sley
from batten.plot._beam import beam_axis
from batten.results.design import Study
from batten.results.layout import Layout
from batten.results.table import unbroken

_BEST, _PRESENT, _CHOSEN = PALETTE[:3]


def blade_study(study: Study, axes: Sequence[Axes] | None = None) -> list[Axes]:
    """The first frequency against the number of blades, and each layout, on two axes."""
    expect("study", study, Study, source="batten.design")
    rows = list(dict.fromkeys([*study.layouts, *filter(None, [study.present])]))
    heights = study_heights(study)
    graph, beams = several_axes(axes, 2, 1, (7.0, sum(heights)), height_ratios=heights)
    _draw_frequencies(graph, study)
    _draw_layouts(beams, study, rows)
    return [graph, beams]


def trade_off(study: Study, axes: Axes | None = None) -> Axes:
    """Each section and blade size that the brief lists: its moving mass against its blades."""
    expect("study", study, Study, source="batten.design")
    if not study.options:
        raise InputError(
            "it has one sley alone; list sections or blade_sizes in [design]", ("study",)
        )
    axes = one_axes(axes, (7.0, trade_off_height(study)))
    levels = [-row for row in range(len(study.options))]
    for level, layout in zip(levels, study.options, strict=True):
        shade = _CHOSEN if layout is study.recommended else _BEST if layout.meets else FAINT
        axes.barh(
            level,
            layout.moving_mass or 0.0,
            0.24,
            color=shade,
            label="recommended" if layout is study.recommended else None,
        )
        outcome = f"{layout.reserve or 0.0:.0%} in reserve" if layout.meets else "fails"
        text = f"{layout.variant}: {layout.name}, {layout.moving_mass:.4g} kg, {outcome}"
        text = wrapped(unbroken(text), 1.2 * inches_of(axes))
        axes.text(0, level + 0.16, text, va="bottom", size=9, color=INK if layout.meets else MUTED)
    if present := study.present:
        masses = [present.moving_mass or 0.0] * len(levels)
        axes.plot(masses, levels, "D", ms=5, color=_PRESENT, label="present")
    axes.set(xlabel="Moving mass, kg", yticks=[], ylim=(levels[-1] - 0.3, 0.8))
    axes.spines["left"].set_visible(False)
    axes.grid(False)
    if axes.get_legend_handles_labels()[0]:
        legend_above(axes)
    return axes


def blade_map(
    case: Sley,
    axes: Axes | None = None,
    *,
    blades: Sequence[int] = (1, 2),
    family: FamilyChoice = "all",
    phase: PhaseChoice = "free",
    steps: int = 61,
) -> Axes:
    """The first frequency as two blades move along the whole beam, and the others stay.

    This solves `steps`² layouts with `batten.sweep`, whose `family` and `phase` it takes.

    Args:
        blades: which two, counted from 1 in the case's order.
    """
    from batten.layouts import sweep

    if len(sley_of(case).blades) < 2:
        raise InputError("the map moves two of the case's blades; add blades", ("case",))
    pair = indices_of("blades", blades, len(case.blades))
    if len(pair) != 2 or pair[0] == pair[1]:
        raise InputError("give two different blades, such as (1, 2)", ("blades",))
    places = np.linspace(0, case.length, checks.whole("steps", steps, 3, 1001))
    present = np.array([blade.position for blade in case.blades])
    layouts = np.tile(present, (steps, steps, 1))
    layouts[..., pair[0]], layouts[..., pair[1]] = np.meshgrid(places, places)
    hz = np.full((steps, steps), np.nan)
    fits = np.array([[not case.spatial or _fits(case, row) for row in rows] for rows in layouts])
    hz[fits] = sweep(case, layouts[fits], 1, family, phase)[..., 0]
    if not hz[fits].any():
        raise InputError("the sley is loose wherever these blades stand; give them stiffness")
    axes = one_axes(axes, (5.8, 4.8))
    bands = axes.contourf(places, places, hz, levels=12, cmap="viridis")
    axes.figure.colorbar(bands, ax=axes, label="First frequency, Hz")
    # Of two mirror images, the one with the blades in their present order is the more natural.
    highest = layouts[hz >= np.nanmax(hz) * (1 - 1e-7)][:, pair]
    best = highest[np.argmin(np.linalg.norm(highest - present[pair], axis=1))]
    label = f"best on the grid, {np.nanmax(hz):.4g} Hz"
    axes.plot(*present[pair], "o", mfc="white", mec=INK, label="present", clip_on=False)
    axes.plot(*best, "*", ms=12, mfc=_PRESENT, mec=INK, label=label, clip_on=False)
    first, second = (f"Position of blade {index + 1}, m" for index in pair)
    axes.set(xlabel=first, ylabel=second, aspect="equal")
    axes.grid(False)
    legend_above(axes)
    return axes


def _fits(case: Sley, positions: Floats) -> bool:
    """Whether drawn blades can stand there."""
    try:
        moved = zip(case.blades, positions.tolist(), strict=True)
        replace(case, blades=[replace(blade, position=x) for blade, x in moved])
    except InputError:
        return False
    return True


def _draw_frequencies(axes: Axes, study: Study) -> None:
    found = [layout for layout in study.layouts if layout is not study.present]
    counts = [layout.blades for layout in found]
    # The paper's layouts repeat their counts, and form no curve.
    line = "-" if isinstance(study.brief.blades, tuple) else ""
    if found:
        hz = [layout.fundamental_hz for layout in found]
        axes.plot(counts, hz, f"o{line}", color=_BEST, label="best found", zorder=3)
    if line and (even := [(x.blades, x.even_hz) for x in found if x.even_hz is not None]):
        axes.plot(*np.transpose(even), "s--", ms=4, lw=1, color=MUTED, label="evenly spaced")
    if present := study.present:
        counts.append(present.blades)
        spot = present.blades, present.fundamental_hz
        axes.plot(*spot, "D", ms=5, color=_PRESENT, label="present", zorder=4)
    if (chosen := study.recommended) and chosen in study.layouts:
        spot = chosen.blades, chosen.fundamental_hz
        axes.plot(*spot, "o", ms=13, mfc="none", mec=_CHOSEN, mew=2, label="recommended")
    if least := study.brief.min_frequency:
        axes.axhline(least, color=INK, linestyle="dotted", linewidth=1.2, label="required")
    axes.set_xticks(range(min(counts), max(counts) + 1, 1 + (max(counts) - min(counts)) // 20))
    axes.set_ylim(0, 1.06 * axes.get_ylim()[1])
    axes.set(xlabel="Number of blades", ylabel="First frequency, Hz")
    legend_above(axes, 2 if inches_of(axes) < 4 else 5)


def _draw_layouts(axes: Axes, study: Study, rows: Sequence[Layout]) -> None:
    length, levels = study.case.length, [-row for row in range(len(rows))]
    axes.hlines(levels, 0, length, MUTED, linewidth=3)
    for level, layout in zip(levels, rows, strict=True):
        shade = _PRESENT if layout is study.present else _BEST
        shade = _CHOSEN if layout is study.recommended else shade
        faces = [shade if driven or not any(layout.driven) else "white" for driven in layout.driven]
        below = np.full(layout.blades, level - 0.22)
        axes.scatter(layout.positions, below, 50, faces, marker="^", edgecolors=shade, zorder=3)
        text = f" {layout.fundamental_hz:.4g} Hz" + ", fails" * (not layout.meets)
        axes.text(1, level, text, transform=axes.get_yaxis_transform(), va="center", size=9)
    for index, (start, end) in enumerate(study.brief.keep_out):
        axes.axvspan(start, end, color=FAINT, zorder=0, label=None if index else "keep-out zone")
    if any(len(set(layout.driven)) > 1 for layout in rows):
        axes.add_line(Line2D([], [], ls="", marker="^", mfc="white", mec=INK, label="undriven"))
    if axes.get_legend_handles_labels()[0]:
        legend_above(axes)
    beam_axis(axes, length)
    axes.set_yticks(levels, [layout.name for layout in rows])
    axes.set_ylim(levels[-1] - 0.7, 0.4)
    axes.tick_params(axis="y", length=0)
    axes.yaxis.grid(False)
    axes.spines["left"].set_visible(False)
