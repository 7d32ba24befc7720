"""Runs of close frequencies."""

from itertools import pairwise

import numpy as np

from batten.model.arrays import Floats


def clusters(omegas: Floats, gap: float) -> list[slice]:
    """The runs of non-zero frequencies that lie within a relative gap of the one before."""
    starts = np.flatnonzero(omegas > np.append(0.0, omegas[:-1]) * (1 + gap))
    return [slice(start, stop) for start, stop in pairwise([*starts, len(omegas)])]
