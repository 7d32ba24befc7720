"""A sley from the front: where its blades, bearings and drives stand."""

from collections.abc import Sequence
from itertools import accumulate

import numpy as np
from matplotlib.axes import Axes

from batten._modal.arguments import sley_of
from batten._pictures.canvas.style import (
    INK,
    MUTED,
    PALETTE,
    expect,
    inches_of,
    legend_style,
    one_axes,
    several_axes,
    wrapped,
)
from batten.model.sley import Sley
from batten.plot._beam import beam_axis
from batten.plot._side_view import BEAM, BLADE, FELL, SHAFT
from batten.results.design import Study
from batten.results.layout import Layout

_MOST_LABELLED = 12
_DIGIT = 0.085
"""The width of one, in inches."""
_ROW = 0.34
_PASSES, _FLAWED, _FAILS = "#007A59", "#9A6200", "#B83C00"
_UNDERSIDE, _DEPTH = 1.0, 0.3
"""Of the beam, in blade lengths: heights are not to scale."""


def front_view(case: Sley, axes: Axes | None = None) -> Axes:
    """The beam with its cloth, blades and fittings, and any shaft with its bearings and drives.

    The blades' positions in mm stand above, and those of the bearings and drives below. Heights are
    not to scale.
    """
    sley_of(case)
    axes = one_axes(axes, (7.0, 2.4))
    draw_front(axes, case, extent_of(case))
    _legend(axes, [axes])
    return axes


def layout_comparison(study: Study, axes: Sequence[Axes] | None = None) -> list[Axes]:
    """The present layout above the chosen one, as front views on two axes."""
    expect("study", study, Study, source="batten.design")
    upper, lower = several_axes(axes, 2, 1, (7.0, 4.2))
    ends = *extent_of(study.case), *extent_of(study.chosen.case)
    extent, kind = (min(ends), max(ends)), "Recommended" if study.recommended else "Nearest"
    kind = kind if study.brief.has_requirements else "Highest frequency"
    for each, layout, name in ((upper, study.present, "Present"), (lower, study.chosen, kind)):
        draw_front(each, layout.case if layout else study.case, extent)
        shade = INK
        if layout and layout.outcome:
            shade = _FAILS if not layout.meets else _FLAWED if layout.flaws else _PASSES
        title = wrapped(_title(name, layout, bool(study.changes)), 1.1 * inches_of(each))
        each.set_title(title, loc="left", size=9, c=shade, weight="bold")
    upper.set(xlabel="", xticks=[])
    upper.spines["bottom"].set_visible(False)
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
    scale = 1.06 * (extent[1] - extent[0]) / (1.2 * inches_of(axes))
    rows = _mark(axes, [blade.position for blade in case.blades], top + 0.5, _ROW, scale)
    bottom = -0.1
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
        bottom = -0.45 - _ROW * _mark(axes, [*shaft.bearings, *shaft.drives], -0.62, -_ROW, scale)
    beam_axis(axes, case.length)
    margin = 0.03 * (extent[1] - extent[0])
    axes.set(xlim=(extent[0] - margin, extent[1] + margin), yticks=[])
    axes.set_ylim(bottom - 0.06, top + 0.35 + _ROW * rows)
    axes.grid(False)
    axes.spines["left"].set_visible(False)


def _mark(axes: Axes, places: Sequence[float], level: float, step: float, scale: float) -> int:
    """Write each place in mm, in as many rows as keep the numbers apart, and return how many.

    `scale` is in metres for an inch of the picture.
    """
    ends: list[float] = []
    for x in sorted(set(places)) if len(set(places)) <= _MOST_LABELLED else ():
        text = f"{1e3 * x:z.0f}"
        reach = scale * _DIGIT * (len(text) + 0.6) / 2
        row = next((row for row, end in enumerate(ends) if end < x - reach), len(ends))
        ends[row : row + 1] = [x + reach]
        axes.text(x, level + row * step, text, size=9, ha="center", va="center")
    return len(ends)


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
            **legend_style(handles, 1.25 * inches_of(axes)),
        )
