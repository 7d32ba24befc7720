"""A sley from its end, with the sizes that its case gives."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Circle, PathPatch
from matplotlib.path import Path

from batten._modal.arguments import sley_of
from batten._pictures.canvas.style import INK, MUTED, PALETTE, inches_of, legend_style, one_axes
from batten.errors import InputError
from batten.model import checks
from batten.model.attachments import Blade
from batten.model.frame.assembly import foot_of, head_of, rocking_axis, segment_at
from batten.model.frame.stiffeners import stiffener_plates
from batten.model.parts import Segment
from batten.model.quantities import KG
from batten.model.section import Point, Section
from batten.model.shaft import RockingShaft, bar_of
from batten.model.sley import Sley

BEAM, BLADE, SHAFT, REED, FELL = PALETTE[5], "#F3D9A4", "#C4C9CF", PALETTE[0], PALETTE[1]
WEIGHT = "#A9824F"
"""The parts' colours."""


def side_view(case: Sley, axes: Axes | None = None, *, blade: int | None = None) -> Axes:
    """The rocking shaft, a blade, the beam's section, the reed and the fell, to scale, in mm.

    Each dimension is named by its key. They run from the beam's axis, which is its shear centre.

    Args:
        blade: at which one the sley is cut, from 1; by default the first that is driven.
    """
    cut = _cut_at(sley_of(case), blade)
    segment = segment_at(case.segments, cut.position) if cut and _drawn(case) else case.segments[0]
    radius = case.drive and case.drive.radius
    pivot = rocking_axis(case.segments, case.blades) or ((0.0, -radius) if radius else None)
    if not _has_sizes(case):
        raise InputError("the case gives no size to draw; give its segments a section", ("case",))
    axes = one_axes(axes, (6.0, 5.4))
    if segment.section:
        sizes = " × ".join(map(_mm, segment.section.size))
        _fill(axes, segment.section, (0, 0), BEAM, f"beam, {sizes}", 3)
    if cut and cut.drawn:
        _draw_blade(axes, case, cut)
    elif pivot:
        axes.plot([0, 0], [0, 1e3 * pivot[1]], "--", c=MUTED, label="blade, as springs")
    if pivot:
        _draw_shaft(axes, case, pivot)
    _draw_reed(axes, segment)
    axes.plot(0, 0, "+", ms=10, c=INK, zorder=6, label="beam's axis")
    _dimension(axes, case, segment, cut, pivot)
    axes.margins(0)
    axes.set_aspect("equal", "datalim")
    axes.set_axis_off()
    style = legend_style(axes.get_legend_handles_labels()[1], 1.2 * inches_of(axes), 2)
    axes.legend(loc="upper center", bbox_to_anchor=(0.5, 0), **style)
    return axes


def _has_sizes(case: Sley) -> bool:
    return any(s.section for s in case.segments) or bool(
        (case.drive and case.drive.radius) or (case.fell and case.fell.arm)
    )


def _drawn(case: Sley) -> bool:
    return all(segment.section for segment in case.segments)


def _cut_at(case: Sley, number: int | None) -> Blade | None:
    if number is None:
        return max(case.blades, key=lambda blade: (blade.drawn, blade.driven), default=None)
    if not case.blades:
        raise InputError("the case has no blades; leave this out", ("blade",))
    return case.blades[checks.whole("blade", number, 1, len(case.blades)) - 1]


def _mm(length: float) -> str:
    return f"{round(1e3 * length, 1):g}"


def _fill(axes: Axes, section: Section, at: Point, shade: str, label: str, layer: int) -> None:
    """What lies beneath shows through its holes."""
    rings = [
        Path(1e3 * (np.vstack([ring, ring[:1]]) + at), closed=True) for ring in section.outline()
    ]
    style = {"fc": shade, "ec": INK, "lw": 0.8, "zorder": layer, "label": label}
    axes.add_patch(PathPatch(Path.make_compound_path(*rings), **style))


def _draw_blade(axes: Axes, case: Sley, blade: Blade) -> None:
    (middle, top), (_, bottom) = head_of(case.segments, blade), foot_of(case.segments, blade)
    foot, head = blade.size(0.0), blade.size(1.0)
    depth, thickness = (
        " to ".join(dict.fromkeys(map(_mm, s))) for s in zip(foot, head, strict=True)
    )
    sides = middle + np.array([-foot[0], foot[0], head[0], -head[0]]) / 2
    heights = np.array([bottom, bottom, top, top])
    label = f"blade, {depth} × {thickness}"
    axes.fill(1e3 * sides, 1e3 * heights, fc=BLADE, ec=INK, lw=0.8, zorder=1, label=label)
    plates = stiffener_plates(case.segments, blade)
    if blade.pad:
        label = f"pad, {_mm(blade.pad.thickness)} thick"
        axes.fill(*1e3 * plates["pad"][0].T, fc=PALETTE[2], ec=INK, lw=0.8, zorder=2, label=label)
    if blade.bulkhead:
        label = f"bulkhead, {_mm(blade.bulkhead)} thick"
        plate = 1e3 * plates["bulkhead"][0].T
        axes.fill(*plate, fc="none", ec=MUTED, lw=0.5, hatch="////", zorder=2.5, label=label)


def _draw_shaft(axes: Axes, case: Sley, pivot: Point) -> None:
    if shaft := case.rocking_shaft:
        label = f"shaft, {_mm(shaft.section.size[0])} across"
        _fill(axes, shaft.section, pivot, SHAFT, label, 2)
        _draw_weights(axes, shaft, pivot)
    name = None if shaft else "rocking axis"
    axes.plot(*1e3 * np.array(pivot), "o", ms=5, mfc="white", mec=INK, zorder=6, label=name)


def _draw_weights(axes: Axes, shaft: RockingShaft, pivot: Point) -> None:
    """Each counterweight as a steel bar. A case gives no size of a hub, so one ring marks all."""
    style, (y, z) = {"ec": WEIGHT, "lw": 1.0, "zorder": 1.5}, 1e3 * np.array(pivot)
    if shaft.hubs:
        label = f"hubs, {KG(sum(hub.mass for hub in shaft.hubs))}"
        ring = 650 * max(shaft.section.size)
        axes.add_patch(Circle((y, z), ring, fill=False, ls="--", label=label, **style))
    label = f"counterweights, {KG(sum(weight.mass for weight in shaft.counterweights))}"
    for index, weight in enumerate(shaft.counterweights):
        centre, name = (y - 1e3 * weight.behind, z - 1e3 * weight.below), label * (not index)
        axes.add_patch(
            Circle(centre, 500 * bar_of(weight)[0], fc=f"{WEIGHT}AA", label=name, **style)
        )
        axes.plot(*zip((y, z), centre, strict=True), ".-", c=WEIGHT, lw=1, zorder=5)


def _draw_reed(axes: Axes, segment: Segment) -> None:
    if not (reed := segment.reed):
        return
    forward, up = 1e3 * reed.forward_offset, 1e3 * reed.offset
    label = f"reed, {_mm(reed.height)} high" if reed.height else "reed"
    ends = up + 500 * reed.height * np.array([-1, 1])
    axes.plot([forward] * 2, ends, c=REED, lw=3, solid_capstyle="butt", zorder=5, label=label)
    axes.plot(forward, up, "o", ms=6, mfc="white", mec=REED, zorder=6, label="reed's mass")


def _dimension(
    axes: Axes, case: Sley, segment: Segment, blade: Blade | None, pivot: Point | None
) -> None:
    """Behind the sley stand the reed's offset and the blade's length; before it, arm and radius."""
    reed, fell, shaft = segment.reed, case.fell, case.rocking_shaft
    face, arm = 1e3 * reed.forward_offset if reed else 0.0, 1e3 * fell.arm if fell else 0.0
    axes.update_datalim([(face, arm)])
    (back, low), (front, high) = axes.dataLim.get_points()
    gap = 0.09 * max(high - low, front - back)
    left, right = back - gap, front + gap
    # Where two dimensions would overlap, the upper one steps outward.
    head_up = 1e3 * head_of(case.segments, blade)[1] if blade and blade.drawn else -np.inf
    far_left = left - 3.5 * gap * bool(reed and min(1e3 * reed.offset, 0) < head_up)
    far_right = right + 4 * gap * bool(arm < 0 and pivot)
    if fell:
        axes.plot([face, right + 3 * gap], [arm, arm], c=FELL, lw=1.5, zorder=4, label="cloth")
        axes.plot(face, arm, "<", ms=8, c=FELL, zorder=7, label="fell")
        _arrow(axes, far_right, (0, 0), (face, arm), "arm")
    if reed:
        _arrow(axes, far_left, (0, 0), (face, 1e3 * reed.offset), "offset")
    if pivot:
        _arrow(axes, right, 1e3 * np.array(pivot), (0, 0), "radius")
    if blade and blade.drawn:
        foot, head = (1e3 * np.array(end(case.segments, blade)) for end in (foot_of, head_of))
        _arrow(axes, left, foot, head, "length")
        if pivot and shaft and shaft.rod_height and blade.driven:
            level, label = 1e3 * (pivot[1] + shaft.rod_height), f"rod, {_mm(shaft.rod_height)} up"
            ends = [head[0], left + gap / 3]
            axes.plot(ends, [level] * 2, "o-", c=INK, lw=2.5, ms=5, markevery=[0], label=label)
    axes.update_datalim([(far_left - 3 * gap, low - gap / 3), (far_right + 3.2 * gap, high + gap)])
    axes.text(right + 3 * gap, high + gap / 3, "beat-up →", ha="right", size=9, c=MUTED)


def _arrow(axes: Axes, x: float, start: object, end: object, name: str) -> None:
    """The height of one point above another, at x, in mm."""
    points = np.array([start, end], float)
    if not (rise := points[1, 1] - points[0, 1]):
        return
    for across, level in points:
        axes.add_line(Line2D([across, x], [level] * 2, c=MUTED, lw=0.5, zorder=3.5))
    style = {"arrowstyle": "<|-|>", "color": INK, "lw": 0.8, "shrinkA": 0, "shrinkB": 0}
    axes.annotate("", (x, points[0, 1]), (x, points[1, 1]), size=8, arrowprops=style)
    behind, middle = x < points[:, 0].min(), (x, points[:, 1].mean())
    axes.annotate(
        f"{name} {round(rise, 1):g}",
        middle,
        (-4 if behind else 4, 0),
        textcoords="offset points",
        ha="right" if behind else "left",
        va="center",
        size=10,
    )
