"""A bobbin's profile, from the time that the eye spends over each band of it."""

import numpy as np

from batten.analytic.kinematics.search import Function, bisect
from batten.model.arrays import Floats, frozen
from batten.model.linkage.outputs import Bobbin
from batten.results.linkage.cycle import BobbinProfile


def wind(bobbin: Bobbin, law: Function, grid: Floats, ends: tuple[float, float]) -> BobbinProfile:
    """Share the yarn among the bands between the `ends` of the stroke, at a steady shaft speed.

    Each band's ring has a section in proportion to its share of the time.
    """
    edges = np.linspace(*ends, bobbin.bands + 1)
    below = _time_below(law, _with_reversals(law, grid), edges[1:-1]) / (grid[-1] - grid[0])
    shares = np.diff(below, prepend=0.0, append=1.0)
    even_ring = bobbin.diameter**2 - bobbin.core_diameter**2
    diameters = np.sqrt(bobbin.core_diameter**2 + even_ring * shares * bobbin.bands)
    return BobbinProfile(bobbin, frozen(edges), frozen(shares), frozen(diameters))


def _with_reversals(law: Function, grid: Floats) -> Floats:
    """The grid with the eye's turning points added, so that it moves one way in each step."""
    turning = np.flatnonzero(np.diff(law(grid)[1] < 0))
    return np.union1d(grid, bisect(lambda at: law(at)[1], grid[turning], grid[turning + 1]))


def _time_below(law: Function, grid: Floats, levels: Floats) -> Floats:
    """The shaft angle for which the eye is below each level."""
    below = law(grid)[0] < levels[:, None]
    level, step = np.nonzero(np.diff(below, axis=1))
    crossings = bisect(lambda at: law(at)[0] - levels[level], grid[step], grid[step + 1])
    # Each stay below a level adds the angle at which it ends, less the one at which it begins.
    totals = np.bincount(level, np.where(below[level, step], crossings, -crossings), len(levels))
    return np.asarray(totals + below[:, -1] * grid[-1] - below[:, 0] * grid[0])
