"""Which mode of a model is which measured one.

Every cost is minus the logarithm of a likelihood, so that costs of all kinds can be added.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.optimize import linear_sum_assignment

from batten._hammer.spectrum import Spectrum
from batten.model.arrays import Floats
from batten.results.measured import MOTIONS, MeasuredModes

_STRAY = 3.0
"""Of a measured mode that is not the sley's: one in ten, anywhere in a factor of seven."""
_UNLIKE = 9.0
"""Of a pair whose shapes have nothing in common."""
_FOUND = {"front-back": 0.85, "vertical": 0.6, "twist": 0.55, "lengthwise": 0.3}
_RARELY, _OTHERWISE = 0.15, 0.45
"""The chance that a test finds a mode: by its direction, if it was struck in others, or else."""


class Pairs(NamedTuple):
    """The indices of some measured modes, and of their partners in a `Spectrum`."""

    measured: tuple[int, ...]
    model: tuple[int, ...]


class Matcher:
    """What the shapes and the directions say of each pair, whatever the frequencies.

    Attributes:
        mac: (measured, model) how like the shapes are, from 0 to 1; NaN where none was measured.
        chance: that the test would find each mode of the model.
    """

    def __init__(self, test: MeasuredModes, spectrum: Spectrum) -> None:
        self._levels = np.log(test.hz)
        lowest = min((each.hz[0] for each in test.responses), default=1e-9)
        self._band = math.log(lowest), self._levels.max()
        shapes, known = spectrum.products(test.places), test.shapes != 0
        sizes = known @ (shapes**2).T
        scale = (np.abs(test.shapes) ** 2).sum(axis=1, keepdims=True) * sizes
        self.mac = np.abs(test.shapes @ shapes.T) ** 2 / scale.clip(1e-300)
        self.mac[known.sum(axis=1) < 2] = np.nan
        self.chance = _chances(test, spectrum, shapes)
        self._costs = _UNLIKE * np.nan_to_num(1 - self.mac) - np.log(self.chance)
        for row in np.flatnonzero(known.sum(axis=1) < 2):
            self._costs[row] += _misdirected(test.direction[row], spectrum)

    def _missed(self, levels: Floats) -> Floats:
        return np.asarray(-np.log1p(-self.chance) * self.within(levels))

    def within(self, levels: Floats) -> np.ndarray:
        """Whether each of the model's frequencies, as a logarithm, is in the test's band."""
        return np.asarray((self._band[0] < levels) & (levels < self._band[1]))

    def pairs(self, levels: Floats, errors: Floats, rows: tuple[int, ...] = ()) -> Pairs:
        """The likeliest, given the logarithms of the model's frequencies and their standard errors.
        If some `rows` of the test are named, just those are paired, if there are partners."""
        gaps = (self._levels[:, None] - levels) / errors
        costs = gaps**2 / 2 + np.log(errors * math.sqrt(math.tau)) + self._costs
        costs -= self._missed(levels)
        chosen = np.array(rows or range(len(costs)))
        strays = np.full((len(chosen),) * 2, 1e9 if rows else _STRAY)
        found, partners = linear_sum_assignment(np.hstack([costs[chosen], strays]))
        real = partners < len(levels)
        return Pairs(tuple(chosen[found[real]].tolist()), tuple(partners[real].tolist()))

    def cost(self, levels: Floats, pairs: Pairs) -> float:
        """Of some pairs, and of the modes on either side that they leave over."""
        strays = len(self._levels) - len(pairs.measured)
        missed = np.delete(self._missed(levels), pairs.model).sum()
        return float(self._costs[pairs].sum() + missed + _STRAY * strays)


def _chances(test: MeasuredModes, spectrum: Spectrum, shapes: Floats) -> Floats:
    if test.places:
        sizes = np.linalg.norm(shapes, axis=1) ** (2 / max(map(len, test.places)))
        sizes /= sizes[spectrum.hz <= max(1.25 * test.hz.max(), spectrum.hz.min())].max() or 1.0
        return np.asarray(0.03 + 0.87 * sizes**2 / (sizes**2 + 0.03**2))
    if not all(test.direction):
        return np.array([_FOUND.get(name, _OTHERWISE) for name in spectrum.names])
    struck = {name for direction in test.direction for name in _names(direction)}
    return np.array([_FOUND[MOTIONS[1]] if n in struck else _RARELY for n in spectrum.names])


def _names(direction: str | None) -> tuple[str, ...]:
    """Those of the model's modes that a measured direction may stand for."""
    return {"bending": MOTIONS[1:]}.get(str(direction), (str(direction),))


def _misdirected(direction: str | None, spectrum: Spectrum) -> Floats:
    """Of pairing each mode with one that was seen to move in some direction."""
    if direction is None:
        return np.zeros(len(spectrum.hz))
    names = _names(direction)
    share = sum(spectrum.shares.get(name, 0 * spectrum.hz) for name in names)
    share = np.where(
        np.isin(spectrum.names, names), 1, share / np.max([*spectrum.shares.values()], 0)
    )
    return np.asarray(-_UNLIKE / 4 * np.log(share.clip(math.exp(-5))))
