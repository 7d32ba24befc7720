"""A linkage in several positions, in all its assemblies, and in motion."""

import math
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from PIL import Image

from batten._files.atomic import replacing
from batten._files.faults import AnyPath, as_path
from batten._pictures.canvas.sketch import Position, Sketcher, position_at
from batten._pictures.canvas.style import INK, PALETTE, dress, literal, one_axes, several_axes
from batten.errors import InputError
from batten.model import checks
from batten.model.linkage.description import driver_of
from batten.results.linkage.assemblies import Assemblies
from batten.results.linkage.gap import AssemblyError
from batten.results.linkage.motion import Motion

_SIZE = 7.0, 6.4
_MOST_ASSEMBLIES = 36


def linkage_positions(motion: Motion, axes: Axes | None = None, *, count: int = 12) -> Axes:
    """The linkage at `count` of the motion's steps, the first in bold, with its points' paths."""
    steps = _spread(motion, checks.whole("count", count, 1, 360))
    axes = one_axes(axes, _SIZE)
    sketcher = _background(motion, axes)
    for step in steps:
        sketcher.draw(position_at(motion, step), faint=step > 0)
    for name in _traced(motion):
        axes.plot(*1e3 * motion.points[name].value[steps].T, ".", ms=4, color=PALETTE[2], zorder=2)
    positions = f"{len(steps)} positions, in bold at" if len(steps) > 1 else "at"
    _title(axes, motion, f"{positions} {driver_of(motion.case).at(motion.shaft_angles[0])}")
    return axes


def linkage_assemblies(found: Assemblies, axes: Sequence[Axes] | None = None) -> list[Axes]:
    """Each assembly of the whole linkage on axes of its own, titled by its numbers."""
    count = len(found.whole)
    if not 0 < count <= _MOST_ASSEMBLIES:
        raise InputError(
            f"the whole linkage has {count} assemblies, and from 1 to {_MOST_ASSEMBLIES} can be "
            "drawn; read the list instead"
        )
    columns = math.ceil(math.sqrt(count)) if axes is None else count
    rows = math.ceil(count / columns)
    panels = several_axes(axes, rows, columns, (4.4 * columns, 4.2 * rows))
    positions = [
        Position({name: complex(*xy) for name, xy in one.points.items()}, one.links)
        for one in found.whole
    ]
    for panel, position, assembly in zip(panels, positions, found.whole, strict=False):
        Sketcher(panel, found.case, positions).draw(position)
        panel.set_title(f"Assembly {assembly.label}")
    for spare in panels[count:]:
        spare.remove()
    return panels[:count]


def linkage_gap(error: AssemblyError, axes: Axes | None = None) -> Axes:
    """A linkage that does not assemble, as near to closing as it comes, with the gap marked."""
    if not isinstance(error, AssemblyError) or not (gap := error.gap):
        raise InputError("give the AssemblyError of a linkage whose links do not reach", ("error",))
    own = {link: {p: complex(*xy) for p, xy in spots.items()} for link, spots in gap.points.items()}
    shared = {point: spot for spots in reversed(own.values()) for point, spot in spots.items()}
    axes, position = one_axes(axes, _SIZE), Position(shared, gap.links, own)
    Sketcher(axes, gap.case, [position]).draw(position)
    for ends in gap.ends:
        x, y = 1e3 * np.transpose(ends)
        axes.plot(x, y, "o--", color=PALETTE[3], mfc="white", mec=INK, ms=5, lw=2, zorder=5)
    x, y = 1e3 * np.mean(max(gap.ends, key=lambda ends: math.dist(*ends)), axis=0)
    size = f"{1e3 * gap.distance:.4g} mm"
    axes.annotate(
        size, (x, y), (-8, -8), textcoords="offset points", ha="right", va="top", zorder=6
    )
    detail = f"{gap.group} misses by {size} at {driver_of(gap.case).at(gap.shaft_angle)}"
    axes.set_title(f"{literal(gap.case.title)}\n{literal(detail)}".lstrip("\n"), fontsize=11)
    return axes


def save_linkage_animation(motion: Motion, path: AnyPath, *, frames: int = 72) -> None:
    """Save a GIF of at most `frames` of the motion's steps, at 25 a second, in an endless loop."""
    if as_path(path).suffix.lower() != ".gif":
        raise InputError(f"{path}: an animation is saved as a GIF; end the name with .gif")
    steps = _spread(motion, checks.whole("frames", frames, 1, 720))
    canvas = FigureCanvasAgg(Figure(_SIZE, dpi=90, layout="constrained"))
    axes = dress(canvas.figure.subplots())
    sketcher = _background(motion, axes)
    _title(axes, motion, " ")
    canvas.draw()  # type: ignore[no-untyped-call]
    still = canvas.copy_from_bbox(canvas.figure.bbox)  # type: ignore[no-untyped-call]
    pictures, palette = [], _gif_palette()
    for step in steps:
        canvas.restore_region(still)  # type: ignore[no-untyped-call]
        angle = driver_of(motion.case).at(motion.shaft_angles[step], "z.0f")
        caption = axes.text(0.5, 1.015, angle, transform=axes.transAxes, ha="center", va="bottom")
        drawn = [*sketcher.draw(position_at(motion, step)), caption]
        for artist in sorted(drawn, key=lambda one: one.zorder):
            axes.draw_artist(artist)
            artist.remove()
        pixels = np.asarray(canvas.buffer_rgba())  # type: ignore[no-untyped-call]
        picture = Image.fromarray(pixels).convert("RGB")
        pictures.append(picture.quantize(palette=palette, dither=Image.Dither.NONE))
    first, *rest = pictures
    with replacing(path) as temporary:
        first.save(temporary, "GIF", save_all=True, append_images=rest, duration=40, loop=0)


def _gif_palette() -> Image.Image:
    """Tints of the colours in use. A palette drawn from a frame can lose that of a thin link."""
    shades = 255 * np.array([to_rgb(shade) for shade in ("black", *PALETTE[:3])])
    tints = np.linspace(np.full_like(shades, 255), shades, 32).round().astype(np.uint8)
    palette = Image.new("P", (1, 1))
    palette.putpalette(tints.tobytes())
    return palette


def _spread(motion: Motion, count: int) -> list[int]:
    total = len(motion.shaft_angles)
    return sorted({index * total // count for index in range(count)})


def _traced(motion: Motion) -> list[str]:
    return [name for name in motion.points if name not in motion.case.points]


def _background(motion: Motion, axes: Axes) -> Sketcher:
    """Draw the points' paths, and return a sketcher whose frame holds the whole motion."""
    order = np.argsort(motion.shaft_angles)
    if motion.cycle.periodic:
        order = np.append(order, order[0])
    for name in _traced(motion):
        axes.plot(*1e3 * motion.points[name].value[order].T, color=PALETTE[2], lw=1, zorder=2)
    return Sketcher(axes, motion.case, [position_at(motion, step) for step in _spread(motion, 360)])


def _title(axes: Axes, motion: Motion, detail: str) -> None:
    axes.set_title(f"{literal(motion.case.title)}\n{detail}".lstrip("\n"), fontsize=10)
