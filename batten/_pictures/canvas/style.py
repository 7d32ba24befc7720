"""The look that all pictures share. Nothing here changes Matplotlib's global settings."""

import textwrap
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import contextmanager
from functools import wraps
from typing import Any, ParamSpec, TypeVar

import matplotlib
import numpy as np
from matplotlib.axes import Axes

from batten.errors import InputError

PALETTE = "#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000"
"""Okabe and Ito's colours, which stay distinct in colour blindness; their yellow is too pale."""
MARKERS = "osD^vP"
"""To tell series apart in print too."""
INK, MUTED, FAINT = "#222222", "#777777", "#DDDDDD"
"""For outlines and text, for things of second rank, and for grids."""
ON_WHITE: dict[str, Any] = {"size": 9, "zorder": 6, "bbox": {"fc": "white", "lw": 0, "pad": 0.8}}
"""For a label among lines, so that none of them runs through it."""
SIZE = 7.0, 4.2
"""Of a figure with one pair of axes, in inches."""
_LETTER = 0.55 / 72
"""The mean width of a letter in inches, for each point of its size."""

_Arguments = ParamSpec("_Arguments")
_Drawn = TypeVar("_Drawn")


@contextmanager
def _plain_text() -> Iterator[None]:
    """Not `rc_context`, which puts every setting back: also the interactive mode that a notebook
    turns on at its first figure, and without which it shows no other.
    """
    settings = matplotlib.rcParams
    before = settings["text.usetex"], settings["text.parse_math"]
    settings["text.usetex"], settings["text.parse_math"] = False, True
    try:
        yield
    finally:
        settings["text.usetex"], settings["text.parse_math"] = before


def without_tex(draw: Callable[_Arguments, _Drawn]) -> Callable[_Arguments, _Drawn]:
    """Keep a picture's text from TeX, whatever the user's settings are when it is drawn or saved.

    TeX would fail on its units, and on a name with an underscore or in Cyrillic.
    """

    @wraps(draw)
    def drawing(*arguments: _Arguments.args, **options: _Arguments.kwargs) -> _Drawn:
        given = list(_axes_in([*arguments, *options.values()]))
        others = {axes for one in given for axes in one.figure.axes} - {*given}
        with _plain_text():
            for axes in given:
                _plain_labels(axes)
            drawn = draw(*arguments, **options)
            # A colour bar or a second scale is not among the axes that are returned.
            for axes in {axes for one in _axes_in(drawn) for axes in one.figure.axes} - others:
                for part in (axes, *axes.child_axes):
                    _plain_labels(part)
        return drawn

    return drawing


def _axes_in(given: object) -> Iterator[Axes]:
    if isinstance(given, Axes):
        yield given
    elif isinstance(given, list | tuple) or (
        isinstance(given, np.ndarray) and given.dtype == object
    ):
        for item in given:
            yield from _axes_in(item)


def _plain_labels(axes: Any) -> None:
    """Ticks that are made later copy the first ones, which this brings into being."""
    texts = [axes.title]
    for axis in (axes.xaxis, axes.yaxis):
        ticks = *axis.majorTicks, *axis.minorTicks
        texts += [
            axis.label,
            axis.offsetText,
            *(t.label1 for t in ticks),
            *(t.label2 for t in ticks),
        ]
    for text in texts:
        text.set_usetex(False)


def colour(index: int) -> str:
    """The colour of the series with this index."""
    return PALETTE[index % len(PALETTE)]


def literal(text: str) -> str:
    """A user's text, to be drawn as it is: no mathtext, and no control characters."""
    shown = "".join(c if c.isprintable() else " " for c in text).replace("$", r"\$")
    # Matplotlib leaves a label that begins with an underscore out of a legend.
    return f" {shown}" if shown.startswith("_") else shown


def one_axes(given: Axes | None, size: tuple[float, float] = SIZE) -> Axes:
    """The given axes, or new ones in a figure of their own."""
    return several_axes(None if given is None else [given], 1, 1, size)[0]


def several_axes(
    given: Sequence[Axes] | None, rows: int, columns: int, size: tuple[float, float], **options: Any
) -> list[Axes]:
    """The given axes, or a new grid of them, row by row. `options` go to `subplots`."""
    if given is None:
        from matplotlib import pyplot

        _, grid = pyplot.subplots(rows, columns, figsize=size, layout="constrained", **options)
        return [dress(axes) for axes in np.ravel(grid)]
    found = list(np.ravel(np.array(given, dtype=object)))
    if len(found) != rows * columns or not all(isinstance(axes, Axes) for axes in found):
        raise InputError(f"give {rows * columns} Matplotlib axes, or none for new ones", ("axes",))
    return found


def dress(axes: Axes) -> Axes:
    """Give new axes the shared look."""
    axes.set_prop_cycle(color=PALETTE)
    axes.set_axisbelow(True)
    axes.grid(color=FAINT, linewidth=0.6)
    axes.spines[["top", "right"]].set_visible(False)
    axes.spines[["left", "bottom"]].set_color(MUTED)
    axes.tick_params(color=MUTED, labelsize=9)
    return axes


def inches_of(axes: Axes) -> float:
    """About how wide some axes are, before their figure is laid out."""
    return float(axes.get_position(original=True).width * axes.figure.bbox.width / axes.figure.dpi)


def wrapped(text: str, inches: float, size: float = 9) -> str:
    """In lines of about that width, at a size in points."""
    return textwrap.fill(text, max(int(inches / (_LETTER * size)), 8), break_on_hyphens=False)


def legend_style(labels: Collection[str], inches: float, most: int = 6) -> dict[str, Any]:
    """The options of a legend that has as many columns as fit in a width."""

    def width(count: int) -> float:
        columns = np.array_split([len(label) for label in labels], count)
        return 9 * float(sum(_LETTER * each.max() + 3 / 72 for each in columns) - 1 / 72)

    columns = next((n for n in range(min(most, len(labels)), 1, -1) if width(n) <= inches), 1)
    spacing = {"columnspacing": 1.0, "handlelength": 1.6, "handletextpad": 0.4, "borderpad": 0}
    return {"ncols": columns, "frameon": False, "fontsize": 9, "labelspacing": 0.25, **spacing}


def legend_above(axes: Axes, columns: int = 5) -> None:
    """Put the legend over the axes, where it hides nothing."""
    style = legend_style(axes.get_legend_handles_labels()[1], 1.1 * inches_of(axes), columns)
    # If it is wider than they are, it reaches over the labels at their left.
    axes.legend(loc="lower right", bbox_to_anchor=(1, 1), **style)


def expect(key: str, given: object, *kinds: type, source: str) -> None:
    """Refuse anything but the result that a picture is of."""
    if not isinstance(given, kinds):
        raise InputError(f"give the result of {source}, not a {type(given).__name__}", (key,))
