"""The laws that fit a cam table: the likeliest, and a sample of the others.

Acceleration multiplies harmonic n by n², so the last digit and what happens between two rows both
matter. Each kind of law in `priors` is a Gaussian process, of unknown size. It is fitted to the
rows, whose errors are their rounding or more, and weighed by how well it predicts them. A harmonic
that the rows cannot show is then as large in the sample as that kind of law makes it.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from batten._response.drive.priors import HARMONICS, Prior, priors_for
from batten._response.drive.rows import Rows
from batten.model.arrays import Complexes, Floats, frozen
from batten.model.cam import CamLaw

ALTERNATIVES = 64

_MOST_READINGS = 300
_SIZES = np.geomspace(1e-2, 1e4, 61)
"""Of a law's terms, against what the heights and spans of its moves suggest."""
_NOISES = np.geomspace(1, 1e6, 49)
"""Of the rows' errors, against their rounding."""
_ODDS_AGAINST_NOISE = 8.0
"""A logarithm. Without it, a few rows of a sharp law would pass for rough rows of a gentle one."""
_CAUTION = 3.0
"""Divides the evidence when the sample is drawn, since no real cam is of just one of the kinds."""


class TableFit(NamedTuple):
    """Harmonics of the motion about its mean, from 0.

    Attributes:
        series: (harmonics,) of the likeliest law.
        alternatives: (`ALTERNATIVES`, harmonics) of laws that the table fits as well.
        rows: the table as it was understood.
        scatter: the rows' errors, as a multiple of what their rounding explains.
    """

    series: Complexes
    alternatives: Complexes
    rows: Rows
    scatter: float


@lru_cache(maxsize=8)
def fit_table(law: CamLaw) -> TableFit:
    """The same rows always give the same fit."""
    rows, random = Rows(law), np.random.default_rng(0)
    series = np.zeros((1 + ALTERNATIVES, 1 + HARMONICS), complex)
    if not rows.stroke:
        return TableFit(series[0, :1], series[1:, :1], rows, 1.0)
    readings = _Readings(rows)
    fits = [_Fit(prior, readings) for prior in priors_for(rows)]
    evidence = np.array([fit.evidence for fit in fits])
    evidence -= evidence.max()
    # Kinds are given the benefit of the doubt; a kind's size and noise are not.
    peaks = evidence.max(axis=(1, 2), keepdims=True)
    likeliest = _draw(evidence)
    possible = _draw(evidence - peaks + peaks / _CAUTION)
    for index, fit in enumerate(fits):
        if len(chosen := likeliest[likeliest[:, 0] == index, 1:]):
            mean = fit.means(chosen).sum(axis=1, keepdims=True) / ALTERNATIVES
            series[0, 1:] += fit.prior.series(mean, blurred=True)[:, 0]
        if (members := possible[:, 0] == index).any():
            chosen = possible[members, 1:]
            laws = fit.prior.series(fit.means(chosen), blurred=True)
            laws += fit.prior.series(fit.departures(chosen, random), blurred=False)
            series[1:, 1:][members] = laws.T
    series = frozen(series[:, : 1 + np.flatnonzero(series.any(axis=0)).max(initial=0)])
    scatter = float(np.median(_NOISES[likeliest[:, 2]]))
    return TableFit(series[0], random.permutation(series[1:]), rows, scatter)


def _draw(logarithms: Floats) -> np.ndarray:
    """(`ALTERNATIVES`, 3) indices of kind, size and noise, each as often as it is probable."""
    cumulative = np.cumsum(np.exp(logarithms))
    levels = (np.arange(ALTERNATIVES) + 0.5) / ALTERNATIVES * cumulative[-1]
    return np.column_stack(np.unravel_index(np.searchsorted(cumulative, levels), logarithms.shape))


class _Readings:
    """The rows in units of their rounding error. A dwell is one, and close rows are averaged."""

    def __init__(self, rows: Rows) -> None:
        moving = np.ones(len(rows.angles), bool)
        for start, end, _ in rows.dwells:
            moving &= (rows.angles - start) % math.tau > end - start
        used = np.append(np.flatnonzero(moving), [row for *_, row in rows.dwells]).astype(int)
        middles = [(start + end) / 2 for start, end, _ in rows.dwells]
        self.angles, self.stroke = np.append(rows.angles[moving], middles), rows.stroke
        together = math.ceil(moving.sum() / _MOST_READINGS) if moving.sum() > 400 else 1
        self._starts = np.append(
            np.arange(0, moving.sum(), together), np.arange(moving.sum(), len(used))
        )
        # Neighbours that are rounded to one value share their error, and count as one.
        values = rows.values[used]
        runs = np.cumsum(np.append(0, np.diff(values) != 0))
        variances = rows.steps[used] ** 2 / 12 * np.sqrt(np.bincount(runs)[runs])
        self._errors = np.sqrt(np.add.reduceat(variances, self._starts))
        self.values = self.of((values - values.mean())[:, None])[:, 0]

    def of(self, at_angles: Floats) -> Floats:
        """(readings, laws) from the laws' values at `angles`."""
        return np.asarray(np.add.reduceat(at_angles, self._starts) / self._errors[:, None])


class _Fit:
    """One kind of law, fitted by singular values, which serve every size and noise at once.

    Attributes:
        evidence: (sizes, noises) the logarithm of the probability of the readings.
    """

    def __init__(self, prior: Prior, readings: _Readings) -> None:
        self.prior = prior
        conditions = prior.conditions()
        conditions /= np.linalg.norm(conditions, axis=1, keepdims=True)
        self._barred = np.linalg.qr(conditions.T)[0]
        terms = self._allowed(readings.of(prior.at(readings.angles)).T).T
        level = readings.of(np.full((len(readings.angles), 1), readings.stroke))
        right, self._gains, left = np.linalg.svd(np.hstack([terms, level]).T, full_matrices=False)
        self._right, self._seen = right, left @ readings.values
        unexplained = np.sum((readings.values - self._seen @ left) ** 2)
        variances = (_SIZES[:, None, None] * self._gains) ** 2 + _NOISES[:, None] ** 2
        spare = len(readings.values) - len(self._gains)
        self.evidence = -0.5 * (
            (self._seen**2 / variances + np.log(variances)).sum(axis=2)
            + unexplained / _NOISES**2
            + 2 * spare * np.log(_NOISES)
        )
        self.evidence[:, 1:] -= _ODDS_AGAINST_NOISE

    def means(self, chosen: np.ndarray) -> Floats:
        """(terms, laws) the likeliest weights, for each index of a size and a noise."""
        ratios, gains = _NOISES[chosen[:, 1]] / _SIZES[chosen[:, 0]], self._gains[:, None]
        weights = self._right[:-1] @ (gains * self._seen[:, None] / (gains**2 + ratios**2))
        return self._allowed(weights)  # Rounding lets a little through, which would bend a dwell.

    def departures(self, chosen: np.ndarray, random: np.random.Generator) -> Floats:
        """(terms, laws) random changes of those weights that the readings leave open."""
        sizes, noises = _SIZES[chosen[:, 0]], _NOISES[chosen[:, 1]]
        free = random.standard_normal((len(self._right), len(chosen)))
        fixed = 1 - 1 / np.hypot(1, self._gains[:, None] * sizes / noises)
        free -= self._right @ (fixed * (self._right.T @ free))
        return np.asarray(sizes * self._allowed(free[:-1]))

    def _allowed(self, weights: Floats) -> Floats:
        return np.asarray(weights - self._barred @ (self._barred.T @ weights))
