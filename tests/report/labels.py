"""Finds the labels of a figure that cannot be read."""

from contextlib import contextmanager
from itertools import combinations

import pytest
from matplotlib.backends.backend_svg import FigureCanvasSVG
from matplotlib.collections import LineCollection
from matplotlib.path import Path
from matplotlib.text import Text

LEAST_POINTS = 9


@contextmanager
def labels_checked():
    """A picture of a page then fails if it has a fault, and the verdict lists it as omitted."""
    write = FigureCanvasSVG.print_svg

    def checked(canvas, *arguments, **options):
        write(canvas, *arguments, **options)
        assert not (faults := faults_of(canvas.figure)), faults

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(FigureCanvasSVG, "print_svg", checked)
        yield


def faults_of(figure):
    """A phrase for each label that is small, cut off, on another, or crossed by a line."""
    figure.set_layout_engine("none")
    figure.set_dpi(72)
    figure.draw_without_rendering()
    every = [each for axes in figure.axes for each in (axes, *axes.child_axes)]
    labels = {text: _box(text) for text in _drawn_texts(figure, every)}
    lines = [path for axes in every for path in _lines(axes)]
    inside = {text for axes in every for text in axes.texts}
    faults = []
    for text, box in labels.items():
        if text.get_size() < LEAST_POINTS:
            faults.append(f"{text.get_text()!r} is small")
        if not all(figure.bbox.contains(*corner) for corner in box.get_points()):
            faults.append(f"{text.get_text()!r} is cut off")
        covered = (patch := text.get_bbox_patch()) and patch.get_facecolor()[3] == 1
        if text in inside and not covered and any(p.intersects_bbox(box, False) for p in lines):
            faults.append(f"a line crosses {text.get_text()!r}")
    for (one, box), (other, beside) in combinations(labels.items(), 2):
        if box.overlaps(beside):
            faults.append(f"{one.get_text()!r} is on {other.get_text()!r}")
    return faults


def _box(text):
    return Text.get_window_extent(text).padded(-0.7)


def _drawn_texts(figure, every):
    texts = [text for legend in figure.legends for text in legend.texts]
    for axes in every:
        texts += [*axes.texts, axes.title, axes._left_title]
        texts += axes.legend_.texts if axes.legend_ else []
        for axis in _axes_shown(axes):
            ticks = axis._update_ticks()
            texts += [axis.label, *(label for t in ticks for label in (t.label1, t.label2))]
    return [text for text in texts if text.get_visible() and text.get_text().strip()]


def _axes_shown(axes):
    return [axis for axis in (axes.xaxis, axes.yaxis) if axes.axison and axis.get_visible()]


def _lines(axes):
    grid = [tick.gridline for axis in _axes_shown(axes) for tick in axis._update_ticks()]
    paths = [
        line.get_transform().transform_path(line.get_path())
        for line in (*axes.lines, *grid)
        if line.get_visible() and line.get_linestyle() != "None"
    ]
    for lines in (each for each in axes.collections if isinstance(each, LineCollection)):
        paths += [Path(lines.get_transform().transform(ends)) for ends in lines.get_segments()]
    return paths
