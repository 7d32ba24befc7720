"""The fit's model near one full solution, which is quick enough to search.

All frequencies here are logarithms, so an error is a share.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import Bounds, minimize

from batten._hammer.pairing import Matcher, Pairs
from batten._hammer.spectrum import TestedSley
from batten._hammer.unknowns import Unknown, values_of
from batten.model.arrays import Floats
from batten.results.measured import MeasuredModes

MODEL_ERROR = 0.01
"""The standard error of a model's frequency. Each mode has its own, and all share another."""
_FOUND_ERROR, _TYPED_ERROR = 0.002, 0.005
"""What a measured frequency has beyond its noise; and the error of one whose noise is not known."""
_NEAR = 0.003
_STARTS = 48


@dataclass(frozen=True)
class Problem:
    """What a fit is given.

    Attributes:
        doubted: figures that it does not move, though they are not known either.
        model_error: as `MODEL_ERROR`.
    """

    tested: TestedSley
    test: MeasuredModes
    unknowns: Sequence[Unknown]
    doubted: Sequence[Unknown]
    model_error: float

    @cached_property
    def bounds(self) -> Floats:
        """(2, unknowns)."""
        return np.reshape([(each.low, each.high) for each in self.unknowns], (-1, 2)).T

    @property
    def start(self) -> Floats:
        """The levels nearest to the case's own that the bounds allow."""
        return np.asarray(np.zeros(len(self.unknowns)).clip(*self.bounds))

    @cached_property
    def spreads(self) -> Floats:
        return np.array([each.spread for each in self.unknowns])

    @cached_property
    def errors(self) -> Floats:
        """Of each measured frequency against the model's, but for the part that all share."""
        noise = self.test.hz_error / self.test.hz
        measured = np.where(noise > 0, np.hypot(noise, _FOUND_ERROR), _TYPED_ERROR)
        return np.hypot(measured, self.model_error)


class Anchor:
    """The sley solved at some levels of the unknowns, and its modes' rates there.

    Away from it, a stiffness acts as a spring in series with the rest, and a mass as one that is
    added to the rest. That is exact for a single mode, a modulus and a density.
    """

    def __init__(self, problem: Problem, levels: Floats) -> None:
        self.problem, self.levels, tested = problem, levels, problem.tested
        self.values = values = values_of(problem.unknowns, levels)
        self.spectrum = spectrum = tested.spectrum(values)
        self.matcher = Matcher(problem.test, spectrum)
        columns = [
            *zip(problem.unknowns, levels.tolist(), strict=True),
            *((each, 0.0) for each in problem.doubted),
        ]
        rates = [tested.rates(spectrum, values, *column) for column in columns]
        self.rates, self.doubted = np.hsplit(
            np.reshape(rates, (-1, len(spectrum.hz))).T, [len(levels)]
        )
        # A spring is modelled exactly, so a mode that strains springs shares less of the error.
        springs = (r for r, (each, _) in zip(rates, columns, strict=True) if each.is_guess)
        sprung = sum((2 * each.clip(0) for each in springs), 0 * spectrum.hz).clip(max=1.0)
        shared = self.doubted * [each.spread for each in problem.doubted]
        self._shared = np.column_stack([shared, problem.model_error * (1 - sprung / 2)])
        is_factor = np.array([not each.unit for each in problem.unknowns], bool)
        self._bends = is_factor & (np.abs(self.rates) < 0.501)

    def _terms(self, levels: Floats) -> tuple[Floats, Floats]:
        """(modes, unknowns) what each adds to each frequency, and the rate of that."""
        steps, signs = levels - self.levels, np.sign(self.rates)
        shares = (2 * np.abs(self.rates)).clip(max=1.0)
        grown = shares * np.exp(-signs * steps)
        whole = 1 - shares + grown
        return (
            np.where(self._bends, -np.log(whole) / 2, self.rates * steps),
            np.where(self._bends, signs * grown / (2 * whole), self.rates),
        )

    def frequencies(self, levels: Floats) -> Floats:
        """Of all its modes."""
        return np.asarray(np.log(self.spectrum.hz) + self._terms(levels)[0].sum(axis=1))

    def doubt(self, levels: Floats) -> float:
        """About how far those may be out."""
        steps = np.abs(levels - self.levels)
        sizes = np.abs(self._terms(levels)[0]) @ steps.clip(max=1.0)
        return float(sizes.max() + _NEAR * steps.max(initial=0.0))

    def pairs(self, levels: Floats, rows: tuple[int, ...] = (), slack: float = 0.0) -> Pairs:
        """The likeliest, with some more error allowed for."""
        variances = self.problem.errors[:, None] ** 2 + (self._shared**2).sum(axis=1) + slack**2
        return self.matcher.pairs(self.frequencies(levels), np.sqrt(variances), rows)

    def whitening(self, pairs: Pairs) -> Floats:
        """The matrix that makes the errors of some pairs independent, and of unit size."""
        shared, own = self._shared[[*pairs.model]], self.problem.errors[[*pairs.measured]]
        return np.asarray(np.linalg.inv(np.linalg.cholesky(np.diag(own**2) + shared @ shared.T)))

    def residuals(self, levels: Floats, pairs: Pairs) -> tuple[Floats, Floats]:
        """The model's frequency less the measured one for each pair, and its rates."""
        terms, rates = (each[[*pairs.model]] for each in self._terms(levels))
        ratios = self.spectrum.hz[[*pairs.model]] / self.problem.test.hz[[*pairs.measured]]
        return np.log(ratios) + terms.sum(axis=1), rates

    def solved(self, start: Floats, pairs: Pairs, trust: Floats | float = 1.0) -> "Solution":
        """The levels that fit some pairs best. The guesses pull on them with the weight `trust`."""
        white, pull, levels = self.whitening(pairs), (trust / self.problem.spreads) ** 2, start
        low, high = self.problem.bounds
        for count in range(24 * bool(len(levels))):
            gaps, rates = (white @ each for each in self.residuals(levels, pairs))
            slope = rates.T @ gaps + pull * levels
            free = ~(((levels <= low) & (slope > 0)) | ((levels >= high) & (slope < 0)))
            curvature = (rates.T @ rates + np.diag(pull + 1e-9)) * np.outer(free, free)
            step = np.linalg.solve(curvature + np.diag(~free), -slope * free)
            size = float(np.abs(step).max())
            levels = (levels + step / max(1.0, size) / (1 + count // 6)).clip(low, high)
            if size < 1e-4:
                break
        return self.judged(levels, pairs)

    def judged(self, levels: Floats, pairs: Pairs) -> "Solution":
        """The errors may be greater than they were taken to be, at a cost."""
        white, count = self.whitening(pairs), len(pairs.measured) + 2
        gaps, rates = (white @ each for each in self.residuals(levels, pairs))
        misfit, told = float(gaps @ gaps), rates * self.problem.spreads
        scale = max(1.0, misfit / count)
        cost = misfit / (2 * scale) + count * math.log(scale) / 2
        cost += np.sum(np.log(math.sqrt(math.tau) / np.diag(white)))
        cost += np.sum(np.log1p((levels / self.problem.spreads) ** 2 / 4)) * 2.5
        # A figure that can be set to meet any frequency gains nothing by meeting one.
        cost += np.linalg.slogdet(np.eye(len(levels)) + told.T @ told / scale)[1] / 2
        cost += self.matcher.cost(self.frequencies(levels), pairs)
        return Solution(self, levels, pairs, misfit, float(cost))

    def explore(self) -> Iterator["Solution"]:
        """The best levels for each pairing that a start near or far leads to."""
        rng, tried = np.random.default_rng(0), set[Pairs]()
        steps = rng.normal(size=(_STARTS, len(self.levels))) * self.problem.spreads
        steps *= np.linspace(0, 1.5, _STARTS)[:, None]
        for index, levels in enumerate((self.levels + steps).clip(*self.problem.bounds)):
            pairs = self.pairs(levels, slack=(0.0, 0.03, 0.1)[index % 3])
            while pairs not in tried and pairs.measured:
                tried.add(pairs)
                yield (found := self.solved(levels, pairs))
                levels, pairs = found.levels, self.pairs(found.levels)


class Solution(NamedTuple):
    """Levels and pairs, as one anchor has them.

    Attributes:
        misfit: χ².
        cost: that of `pairing`, with those of the misfit and of leaving the guesses.
    """

    anchor: Anchor
    levels: Floats
    pairs: Pairs
    misfit: float
    cost: float

    @property
    def is_sure(self) -> bool:
        """Whether it is so near its anchor that it needs no full solution of its own."""
        return self.anchor.doubt(self.levels) < _NEAR

    def furthest(self, index: int, side: int, limit: float, reach: float) -> "Solution":
        """With one level as far to one side as a `limit` on the misfit allows. No level moves by
        more than `reach`."""
        anchor, pairs = self.anchor, self.pairs
        white, (low, high) = anchor.whitening(pairs), anchor.problem.bounds
        aim = -side * np.eye(len(self.levels))[index]
        # Of equal answers, that which moves the other levels least.
        others = 1e-3 * (aim == 0)

        def loss(levels: Floats) -> tuple[float, Floats]:
            steps = levels - self.levels
            return float(aim @ levels + others @ steps**2), aim + 2 * others * steps

        def room(levels: Floats) -> tuple[float, Floats]:
            gaps, rates = (white @ each for each in anchor.residuals(levels, pairs))
            return float(1 - gaps @ gaps / limit), -2 * rates.T @ gaps / limit

        within = Bounds(np.maximum(low, self.levels - reach), np.minimum(high, self.levels + reach))
        allowed: Any = {"type": "ineq", "fun": lambda u: room(u)[0], "jac": lambda u: room(u)[1]}
        found = minimize(
            loss, self.levels, jac=True, method="SLSQP", bounds=within, constraints=allowed
        )
        return anchor.judged(found.x.clip(low, high), pairs)
