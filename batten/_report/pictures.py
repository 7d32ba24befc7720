"""Figures as SVG inside the page."""

import base64
import io
import threading
import warnings
from collections.abc import Callable, Sequence
from typing import Any

import matplotlib.style
import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_svg import FigureCanvasSVG
from matplotlib.figure import Figure

from batten._pictures.canvas.style import dress
from batten._report.draft import WIDTH, Picture

# Text stays text, so the browser finds glyphs that Matplotlib's font lacks. The salt makes the
# same case give the same file.
_SETTINGS = {"svg.fonttype": "none", "svg.hashsalt": "batten", "axes.labelsize": 9}
_SETTING = threading.Lock()
"""Matplotlib's settings are those of every thread."""


def picture(draw: Callable[[Axes], object], caption: str, height: float = 2.7) -> Picture:
    """Draw on one pair of axes."""
    return panels(lambda axes: draw(axes[0]), caption, [height])


def panels(
    draw: Callable[[list[Axes]], object], caption: str, heights: Sequence[float], **options: Any
) -> Picture:
    """Draw on axes that stand one above another. `options` go to `subplots`.

    The user's own Matplotlib settings and open figures play no part.
    """
    with _SETTING, matplotlib.style.context(["default", _SETTINGS]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from|Matplotlib currently does not")
        figure = Figure((WIDTH, sum(heights)), dpi=150, layout="constrained")
        canvas, svg = FigureCanvasSVG(figure), io.BytesIO()
        grid = figure.subplots(len(heights), height_ratios=heights, **options)
        draw([dress(axes) for axes in np.ravel(grid)])
        # `savefig` would draw everything twice.
        canvas.print_svg(svg, metadata={"Date": None})  # type: ignore[no-untyped-call]
    source = f"data:image/svg+xml;base64,{base64.b64encode(svg.getvalue()).decode()}"
    return Picture(source, caption, sum(heights))
