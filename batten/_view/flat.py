"""Matplotlib's part: a linkage, and a sley's modes where nothing can be drawn in 3D."""

import io
from collections.abc import Callable, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

from matplotlib.figure import Figure

from batten import plot
from batten._canvas.style import SIZE, dress, literal
from batten._scene.motion import Shape
from batten.results.linkage.motion import Motion
from batten.results.modes import Modes

Drawing = Callable[[Figure], None]


def draw_modes(families: Sequence[Modes], shapes: Sequence[Shape], figure: Figure) -> None:
    """The shapes of each family on axes of their own, side by side."""
    numbers = {m: [s.number for s in shapes if s.family == m.family] for m in families}
    panels = {modes: listed for modes, listed in numbers.items() if listed}
    rows = max(3, *map(len, panels.values()))
    figure.set_size_inches(1 + 5.5 * len(panels), min(1.6 + 0.56 * rows, 16))
    figure.suptitle(literal(families[0].case.title), fontsize=11, wrap=True)
    for place, (modes, listed) in enumerate(panels.items(), 1):
        plot.mode_shapes(modes, dress(figure.add_subplot(1, len(panels), place)), numbers=listed)


def draw_linkage(motion: Motion, figure: Figure) -> None:
    """The linkage in twelve positions."""
    figure.set_size_inches(SIZE[0], 6.4)
    plot.linkage_positions(motion, dress(figure.add_subplot()))


def linkage_gif(motion: Motion) -> bytes:
    """The linkage through one turn."""
    with TemporaryDirectory() as folder:
        path = Path(folder, "linkage.gif")
        plot.save_linkage_animation(motion, path)
        return path.read_bytes()


def png(drawing: Drawing) -> bytes:
    """A drawing as a picture."""
    figure, picture = Figure(layout="constrained"), io.BytesIO()
    drawing(figure)
    figure.savefig(picture, format="png", dpi=150)
    return picture.getvalue()


def can_open_window() -> bool:
    """Whether Matplotlib has a screen, and a toolkit to draw on it."""
    from matplotlib import pyplot

    try:
        figure = pyplot.figure()
    except ImportError:  # the user has named a backend that cannot run here
        return False
    toolkit = figure.canvas.required_interactive_framework
    pyplot.close(figure)
    return toolkit is not None


def open_window(drawing: Drawing) -> None:
    """Show a drawing until its window is closed."""
    from matplotlib import pyplot

    drawing(pyplot.figure("Batten", layout="constrained", clear=True))
    pyplot.show(block=True)
