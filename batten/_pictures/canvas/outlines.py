"""A drawing's closed outlines with their numbers, for the user to name the section."""

from pathlib import Path

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from batten._files.atomic import replacing
from batten._pictures.canvas.style import MUTED, colour, dress, without_tex
from batten.errors import Outlines


@without_tex
def save_outlines(drawing: Outlines, path: Path) -> None:
    """Each number stands on its own line. They go round, lest those of nested outlines meet."""
    figure = Figure(figsize=(10, 7), layout="constrained")
    axes = dress(figure.subplots())
    axes.add_collection(LineCollection(drawing.lines, colors=MUTED, linewidths=0.5))
    for index, ring in enumerate(drawing.outlines):
        axes.plot(*ring.T, color=colour(index), linewidth=1.2)
        toward = np.exp(1j * np.radians(135 - 90 * index))
        corner = ring[np.argmax(ring @ [toward.real, toward.imag])]
        axes.annotate(
            str(index + 1),
            corner,
            (18 * toward.real, 18 * toward.imag),
            textcoords="offset points",
            color=colour(index),
            weight="bold",
            ha="center",
            va="center",
            arrowprops={"arrowstyle": "-", "color": colour(index), "shrinkB": 0},
        )
    axes.set(aspect="equal", xlabel=f"x, {drawing.unit}", ylabel=f"y, {drawing.unit}")
    axes.margins(0.08)
    with replacing(path) as temporary:
        figure.savefig(temporary, dpi=150, bbox_inches="tight")
