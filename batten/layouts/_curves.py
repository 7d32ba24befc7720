"""Curves over the loom's speed: where to sample them, and where they peak."""

import math

import numpy as np

from batten.model.arrays import Floats

_FEW_SPEEDS = 8


def speeds_over(lowest: float, highest: float, step: float, most: int) -> Floats:
    """Both ends, and up to `most` in all at equal ratios of about 1 + `step`."""
    return np.geomspace(
        lowest, highest, min(math.ceil(math.log(highest / lowest) / step) + 1, most)
    )


def summits(curve: Floats) -> np.ndarray:
    """The indices of a curve's local maxima, its ends included, from the highest."""
    padded = np.concatenate([[-np.inf], curve, [-np.inf]])
    found = np.flatnonzero((curve >= padded[:-2]) & (curve > padded[2:]))
    return np.asarray(found[np.argsort(-curve[found], kind="stable")])


def crests(curve: Floats) -> list[int]:
    """A few indices: of the highest summits, and of the points beside them, since they move."""
    tops = [top for top in summits(curve)[: _FEW_SPEEDS // 2] if curve[top] > 0.6 * curve.max()]
    beside = {near for top in tops for near in (top - 1, top + 1) if 0 <= near < len(curve)}
    return [*tops, *sorted(beside, key=lambda index: -curve[index])][:_FEW_SPEEDS]
