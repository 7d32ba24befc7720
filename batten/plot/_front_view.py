"""A sley from the front: where its blades, bearings and drives stand."""

import math
from collections.abc import Sequence
from itertools import accumulate
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from batten._modal.arguments import sley_of
from batten._pictures.canvas.sizes import comparison_heights, size_lines
from batten._pictures.canvas.style import INK, MUTED, PALETTE, expect, one_axes, several_axes
from batten.model.sley import Sley
from batten.plot._beam import beam_axis
from batten.plot._side_view import BEAM, BLADE, FELL, SHAFT
from batten.results.design import Study
from batten.results.layout import Layout

_MOST_LABELLED = 12
_PASSES, _FLAWED, _FAILS = "#007A59", "#9A6200", "#B83C00"
_UNDERSIDE, _DEPTH = 1.0, 0.3
"""Of the beam, in blade lengths: heights are not to scale."""


def front_view(case: Sley, axes: Axes | None = None) -> Axes:
    """The beam with its cloth, blades and fittings, and any shaft with its bearings and drives.

    Each of those is marked with its position in mm. Heights are not to scale.
    """
    sley_of(case)
    axes = one_axes(axes, (7.0, 2.4))
    draw_front(axes, case, extent_of(case))
    _legend(axes, [axes])
    return axes


def layout_comparison(study: Study, axes: Sequence[Axes] | None = None) -> list[Axes]:
    """The present layout above the chosen one, as front views on two axes. Over each stand its free
    figures, but for the places that it shows."""
    expect("study", study, Study, source="batten.design")
    upper, lower = several_axes(axes, 2, 1, (7.0, sum(comparison_heights(study))))
    ends = *extent_of(study.case), *extent_of(study.chosen.case)
    extent, kind = (min(ends), max(ends)), "Recommended" if study.recommended else "Nearest"
    kind = kind if study.brief.has_requirements else "Highest frequency"
    for each, layout, name in ((upper, study.present, "Present"), (lower, study.chosen, kind)):
        draw_front(each, layout.case if layout else study.case, extent)
        shade = INK
        if layout and layout.outcome:
            shade = _FAILS if not layout.meets else _FLAWED if layout.flaws else _PASSES
        lines = size_lines(study, present=each is upper)
        style: dict[str, Any] = {
            "size": 10,
            "c": shade,
            "weight": "bold",
            "pad": 6 + 11 * len(lines),
        }
        each.set_title(_title(name, layout, bool(lines)), loc="left", **style)
        each.text(
            0, 1.02, "\n".join(lines), size=8.5, c=MUTED, va="bottom", transform=each.transAxes
        )
    upper.set_xlabel("")
    _legend(lower, [upper, lower])
    return [upper, lower]


def _title(name: str, layout: Layout | None, weighed: bool) -> str:
    if layout is None:
        return f"{name}: no blades"
    outcome = f", {layout.outcome}" * bool(layout.outcome)
    blades = f"{layout.blades} blade{'s' * (layout.blades != 1)}"
    inertia = f", {layout.inertia:.3g} kg·m²" if weighed and layout.inertia else ""
    return f"{name}: {blades}, {float(f'{layout.fundamental_hz:.3g}'):g} Hz{inertia}{outcome}"


def extent_of(case: Sley) -> tuple[float, float]:
    """From the left end of the beam or the shaft to the right, m."""
    start, end = case.rocking_shaft.extent(case.length) if case.rocking_shaft else (0, 0)
    return min(start, 0.0), max(end, case.length)


def draw_front(axes: Axes, case: Sley, extent: tuple[float, float]) -> None:
    """With no legend."""
    ends = [0.0, *accumulate(segment.length for segment in case.segments)]
    heights = np.array([s.section.size[1] if s.section else 1.0 for s in case.segments])
    depths, top = _DEPTH * heights / heights.max(), _UNDERSIDE + _DEPTH
    axes.bar(ends[:-1], depths, np.diff(ends), _UNDERSIDE, align="edge", fc=BEAM, ec=INK, lw=0.8)
    if case.fell:
        axes.plot(case.fell_extent, [top + 0.2] * 2, c=FELL, lw=2, label="cloth")
    if places := [mass.position for mass in case.masses]:
        axes.plot(places, [top + 0.08] * len(places), "s", c=PALETTE[3], ms=6, label="fitting")
    _draw_blades(axes, case, extent[1] - extent[0])
    if shaft := case.rocking_shaft:
        axes.fill_between(shaft.extent(case.length), -0.1, 0.1, fc=SHAFT, ec=INK, lw=0.8, zorder=3)
        for x, level, marker, shade, label in (
            (shaft.bearings, -0.24, "^", INK, "bearing"),
            (shaft.drives, 0.0, "D", PALETTE[2], "drive"),
            ([hub.position for hub in shaft.hubs], 0.0, "o", MUTED, "hub"),
            (
                [weight.position for weight in shaft.counterweights],
                -0.3,
                "v",
                PALETTE[3],
                "counterweight",
            ),
        ):
            if x:
                axes.plot(x, [level] * len(x), marker, c=shade, ms=7, zorder=4, label=label)
        _mark(axes, shaft.bearings, shaft.drives, extent[1] - extent[0])
    beam_axis(axes, case.length)
    margin = 0.03 * (extent[1] - extent[0])
    axes.set(xlim=(extent[0] - margin, extent[1] + margin), yticks=[])
    axes.set_ylim(-0.8 if case.rocking_shaft else -0.1, top + 0.35)
    axes.grid(False)
    axes.spines["left"].set_visible(False)


def _mark(axes: Axes, bearings: Sequence[float], drives: Sequence[float], span: float) -> None:
    """Those that would run into each other are left out, but for the first."""
    taken: list[float] = []
    for x, shade in (
        *((x, PALETTE[2]) for x in drives if x not in bearings),
        *((x, INK) for x in bearings),
    ):
        near = [other for other in taken if abs(x - other) < 0.07 * span]
        side = "center" if not near else "left" if x > near[0] else "right"
        if len(near) < 2 and len(bearings) <= _MOST_LABELLED:
            place = near[0] + math.copysign(0.04 * span, x - near[0]) if near else x
            axes.text(place, -0.72, f"{1e3 * x:z.0f}", size=8.5, c=shade, ha=side, va="bottom")
            taken.append(x)


def _draw_blades(axes: Axes, case: Sley, span: float) -> None:
    blades, shaft = sorted(case.blades, key=lambda blade: blade.position), case.rocking_shaft
    driven = [blade.driven if blade.drawn else blade.stiffness > 0 for blade in blades]
    mixed = len(set(driven)) > 1
    for kind in sorted(set(driven), reverse=True):
        some = [blade for blade, is_driven in zip(blades, driven, strict=True) if is_driven == kind]
        widths = [max(blade.size()[1], 0.01 * span) for blade in some]
        label = ("driven blade" if kind else "undriven blade") if mixed else "blade"
        face, places = "white" if mixed and not kind else BLADE, [b.position for b in some]
        axes.bar(places, _UNDERSIDE, widths, fc=face, ec=INK, lw=0.8, label=label)
        if kind and shaft and shaft.rod_height:
            levels = [shaft.rod_height / (blade.length or 1.0) for blade in some]
            axes.plot(places, levels, "o", c=PALETTE[2], ms=6, label="rod")
    if len(blades) > _MOST_LABELLED:
        return
    crowded = (np.diff([blade.position for blade in blades]) < 0.09 * span).any()
    for index, blade in enumerate(blades):
        level, side = 0.3 + 0.3 * (crowded and index % 2), 1 if blade.position < 0.9 * span else -1
        axes.annotate(
            f"{1e3 * blade.position:.0f}",
            (blade.position, level),
            (5 * side, 0),
            textcoords="offset points",
            ha="left" if side > 0 else "right",
            size=9,
            bbox={"fc": "white", "ec": "none", "pad": 0.5, "alpha": 0.8},
        )


def _legend(axes: Axes, drawn: Sequence[Axes]) -> None:
    """Of all that is on some axes, under the last."""
    pairs = (pair for each in drawn for pair in zip(*each.get_legend_handles_labels(), strict=True))
    handles = {label: handle for handle, label in pairs}
    if "driven blade" in handles:
        handles.pop("blade", None)
    if handles:
        axes.legend(
            handles.values(),
            handles.keys(),
            loc="upper center",
            bbox_to_anchor=(0.5, 0),
            borderaxespad=4,
            ncols=6,
            frameon=False,
            fontsize=9,
            labelcolor=MUTED,
            columnspacing=1.0,
            handlelength=1.2,
            handletextpad=0.4,
        )
