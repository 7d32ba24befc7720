"""The scale of x on the floor, and the arrow that says which way beat-up goes."""

from dataclasses import dataclass

import numpy as np
from matplotlib.ticker import MaxNLocator

from batten._view.figure import Figure
from batten.model.arrays import Floats


@dataclass(frozen=True, eq=False)
class Marks:
    """Lines, each through (n, 3) points, and words with the points that they are centred on."""

    lines: list[Floats]
    labels: dict[str, Floats]

    @property
    def points(self) -> Floats:
        """Every point of the lines and the labels, (n, 3)."""
        return np.vstack([*self.lines, *self.labels.values()])


def ruler(figure: Figure) -> Marks:
    """Metres from the left end, along the back of the sley."""
    length = figure.sley.length
    start = np.array([0.0, figure.beam.points[:, 1].min() - figure.reach, figure.floor])
    x, tick = np.array([1.0, 0.0, 0.0]), np.array([0.0, -length / 120, 0.0])
    ticks = MaxNLocator(9, steps=[1, 2, 5, 10]).tick_values(0, length)
    places = [place for place in ticks if 0 <= place <= length * (1 + 1e-9)]
    lines = [np.array([start, start + length * x])]
    lines += [start + place * x + np.array([0 * tick, tick]) for place in places]
    words = [*(f"{place:g}" for place in places[:-1]), f"{places[-1]:g} m"]
    return Marks(lines, {w: start + p * x + 3 * tick for w, p in zip(words, places, strict=True)})


def beat_up_arrow(figure: Figure) -> Marks:
    """On the floor, beyond the right end."""
    size = figure.reach
    tails = [(0, -0.6, 0), (0.1, 0.3, 0), (-0.1, 0.3, 0), (0, 0.3, 0.1), (0, 0.3, -0.1)]
    middle = np.array([figure.sley.length + 1.6 * size, 0.0, figure.floor])
    lines = [middle + size * np.array([tail, (0, 0.6, 0)]) for tail in tails]
    return Marks(lines, {"beat-up": middle - size * np.array([0, 1.0, 0])})
