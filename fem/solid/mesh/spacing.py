"""How large cells are to be, and lines divided to suit."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from batten.model.arrays import Floats

_SAMPLES = (1 - np.cos(np.linspace(0, math.pi, 129))) / 2


@dataclass(frozen=True)
class Focus:
    """A box within which cells have some size, and away from which they grow. m.

    Attributes:
        low, high: its least and greatest (x, forward, up).
        size: along each of those; infinite if it asks nothing.
    """

    low: Sequence[float]
    high: Sequence[float]
    size: Sequence[float]


@dataclass(frozen=True)
class Spacing:
    """The size of cells everywhere.

    Attributes:
        growth: the size gained for each metre away from a focus.
        slack: places that are nearer than this are one, m.
        wall: the thickness of the beam's walls, m.
        fineness: to which the sizes of cells along a curve are in inverse proportion.
    """

    foci: Sequence[Focus]
    growth: float
    slack: float
    wall: float
    fineness: float

    @property
    def turn(self) -> float:
        """The most that a curved side turns within a cell, rad."""
        return math.radians(min(30 / self.fineness, 50))

    @property
    def bulge(self) -> float:
        """The most that it leaves its chord, m."""
        return self.wall * min(0.2 / self.fineness**2, 0.4)

    @property
    def miss(self) -> float:
        """The most that it leaves the outline, m."""
        return self.wall * 0.04

    def at(self, places: Floats, axes: list[int]) -> Floats:
        """The size at (n, len(axes)) places, whatever their other coordinates."""
        low, high, size = (
            np.array([getattr(focus, key) for focus in self.foci])[:, None, axes]
            for key in ("low", "high", "size")
        )
        away = np.linalg.norm(places - np.clip(places, low, high), axis=-1)
        # A free mesh has one size for both its axes, which is at most twice the finer.
        size = np.minimum(size.max(axis=-1), 2 * size.min(axis=-1))
        return np.asarray((size + self.growth * away).min(axis=0))

    def divide(self, breaks: Iterable[float], axis: int) -> Floats:
        """Ascending places along an axis that include the breaks."""
        stops = merged(breaks, self.slack)
        places = [stops[:1]]
        for start, end in pairwise(stops):
            samples = start + (end - start) * _SAMPLES
            sizes = self.at((samples[1:] + samples[:-1])[:, None] / 2, [axis])
            places.append(shared_out(samples, np.diff(samples) / sizes)[1:])
        return np.concatenate(places)


def shared_out(places: Floats, cells: Floats, least: int = 1) -> Floats:
    """Places that share out evenly the `cells` that are wanted between each two `places`."""
    total = np.append(0.0, np.cumsum(cells))
    count = max(math.ceil(total[-1] - 0.2371), least)  # No round number, lest mirror images differ.
    return np.asarray(np.interp(np.linspace(0, total[-1], count + 1), total, places))


def merged(places: Iterable[float], slack: float) -> Floats:
    """Ascending places, with each run of near ones replaced by its middle."""
    given = np.unique(list(places))
    gaps = np.diff(given) > slack
    return np.asarray((given[np.append(True, gaps)] + given[np.append(gaps, True)]) / 2)
