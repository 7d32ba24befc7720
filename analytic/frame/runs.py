"""Several of a taper's spans as one run, whose transfer matrix is a polynomial in λ."""

import math
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from batten.analytic.frame.spans import LENGTH, STATE, sizes_of, tapered, terms_for
from batten.model.arrays import Floats, Integers
from batten.model.frame.slices import Taper
from batten.results.frame.field import FORCES, MOTION

MOST_PAIRS = 8
RUN_PHASE = 2.0
"""Up to which a run's polynomial holds."""
POWERS = 12
"""Of λ in it."""


class Runs(NamedTuple):
    """End to end.

    Attributes:
        ends: (n + 1,) among the spans' breaks.
        sizes: (n, 6) as `Spans` has them, with the most inertia and compliance of any of its spans.
        transfers: (n, POWERS, 14, 14) by rising powers of λ.
    """

    ends: Integers
    sizes: Floats
    transfers: Floats


@lru_cache(maxsize=64)
def runs_of(taper: Taper, stations: tuple[float, ...], most: int = MOST_PAIRS) -> Runs:
    """With at `most` so many pairs of spans in each."""
    spans, cuts = tapered(taper, stations), [0]
    for first, last in pairwise(spans.station_breaks // 2):
        count = math.ceil((last - first) / most)
        cuts += (2 * np.linspace(first, last, count + 1)[1:].round().astype(int)).tolist()
    ends = np.array(cuts)
    slices = spans.rates[:, 0, MOTION, FORCES], -spans.rates[:, 1, FORCES, MOTION]
    sizes = sizes_of(spans.breaks[ends], *(np.maximum.reduceat(each, ends[:-1]) for each in slices))
    rates = spans.rates * np.diff(spans.breaks)[:, None, None, None]
    share = (np.maximum.reduceat(np.diff(spans.breaks), ends[:-1]) / sizes[:, LENGTH]).max()
    return Runs(ends, sizes, _products(rates, ends, terms_for(RUN_PHASE * share)))


def _products(rates: Floats, ends: Integers, terms: int) -> Floats:
    """Of the spans' exponentials, from each of the `ends` to the next."""
    product = np.zeros((len(ends) - 1, STATE, POWERS * STATE))
    product[..., :STATE] = np.eye(STATE)
    for spans in ends[:-1] + np.c_[: np.diff(ends).max()]:
        own = rates.take(spans, axis=0, mode="clip") * (spans < ends[1:])[:, None, None, None]
        still, inertia, term = own[:, 0], own[:, 1, FORCES], product
        for power in range(1, terms):
            term, raised = still / power @ term, inertia / power @ term[..., :-STATE]
            term[:, FORCES, STATE:] += raised
            product += term
    return np.ascontiguousarray(product.reshape(-1, STATE, POWERS, STATE).swapaxes(1, 2))
