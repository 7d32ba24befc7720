"""A member cut into steps: the transfer matrix of each, and its states as polynomials.

Arrays hold many eigenvalues at once.
"""

from itertools import accumulate

import numpy as np

from batten.analytic.compiled import kernel
from batten.analytic.frame import blocks
from batten.analytic.frame.runs import MOST_PAIRS, POWERS, Runs, runs_of
from batten.analytic.frame.spans import (
    LENGTH,
    MAX_PHASE,
    STATE,
    Spans,
    rates_of,
    terms_for,
    wave_number,
)
from batten.errors import SolverError
from batten.model import limits
from batten.model.arrays import Floats, Integers
from batten.model.frame.members import Member
from batten.model.frame.slices import WARPING
from batten.results.frame.field import FORCES, MOTION

SHARES = (1 + np.polynomial.legendre.leggauss(8)[0]) / 2
"""Of a step's length: the places at which a load, or a taper, is sampled."""
_TO_POWERS = np.linalg.inv(np.vander(SHARES, increasing=True))
_INTEGRAL = _TO_POWERS / np.arange(1, len(SHARES) + 1)[:, None]
_UP_TO_EACH = np.vander(SHARES, len(SHARES) + 1, increasing=True)[:, 1:] @ _INTEGRAL
_TAPER_PHASE = 1.5
"""The most along a taper that one polynomial follows."""


class UniformSteps:
    """Each span in equal steps, which are short enough for eigenvalues up to some bound.

    Args:
        phases: of each span at that bound.

    Attributes:
        nodes: the ends of the steps, m.
        station_nodes: the node of each station.
        warps: whether each step does.
    """

    def __init__(self, spans: Spans, phases: Floats) -> None:
        counts = (phases / MAX_PHASE).astype(int) + 1
        breaks = np.array([0, *accumulate(counts.tolist())])
        self.nodes = np.interp(np.arange(breaks[-1] + 1), breaks, spans.breaks)
        self.station_nodes = breaks[spans.station_breaks]
        self._span, self._phase = (
            np.arange(len(counts)).repeat(counts),
            float(max(phases / counts)),
        )
        self._rates = spans.rates * (spans.sizes[:, LENGTH] / counts)[:, None, None, None]
        self.warps = spans.rates[self._span, 0, WARPING, -1] > 0

    def transfers(self, eigenvalues: Floats) -> Floats:
        """(eigenvalues, steps, 14, 14)."""
        found = np.empty((len(eigenvalues), len(self._rates), STATE, STATE))
        _exponentials(self._rates, eigenvalues, self._phase, found)
        return found.take(self._span, axis=1)

    def series(self, eigenvalues: Floats, starts: Floats, forcing: Floats | None = None) -> Floats:
        """(terms, steps, 14, cases) by rising powers of the place in a step, from 0 to 1.

        Args:
            eigenvalues: (cases,).
            starts: (steps, 14, cases) the state at the start of each step.
            forcing: (SHARES, steps, 14, cases) what a load adds to the rate per step.
        """
        count = terms_for(self._phase) + len(SHARES) * (forcing is not None)
        terms = np.zeros((len(starts), count, *starts.shape[1:]))  # As a field keeps them.
        terms[:, 0] = starts
        if forcing is not None:
            terms[:, 1 : len(SHARES) + 1] = np.tensordot(_INTEGRAL, forcing, 1).swapaxes(0, 1)
        used = np.array(self._rates.any(axis=(0, 1)).nonzero()).T.copy()
        _sum_rates(self._rates[self._span], used, eigenvalues, terms)
        terms[~self.warps, :, WARPING] = 0.0
        return terms.swapaxes(0, 1)


class TaperedSteps:
    """A step for each of a taper's runs. Its methods are those of `UniformSteps`.

    A transfer matrix is the product of the spans', as the frequencies have it. Within a step the
    states follow the true taper, by collocation at Gauss's points.
    """

    def __init__(self, member: Member, spans: Spans, runs: Runs, phases: Floats) -> None:
        self.nodes, self._transfers = spans.breaks[runs.ends], runs.transfers
        self.station_nodes = np.searchsorted(runs.ends, spans.station_breaks)
        self.warps = np.zeros(len(runs.sizes), bool)
        self._phase = np.add.reduceat(phases, runs.ends[:-1]).max()
        compliance, inertia = member.slices(places_in(self.nodes).ravel())
        rates = rates_of(compliance, inertia, 0 * inertia).reshape(len(SHARES), -1, 2, STATE, STATE)
        self._true = np.moveaxis(rates * np.diff(self.nodes)[:, None, None, None], 2, 0).copy()

    def transfers(self, eigenvalues: Floats) -> Floats:
        return np.tensordot(
            np.vander(eigenvalues, POWERS, increasing=True), self._transfers, (1, 1)
        )

    def series(self, eigenvalues: Floats, starts: Floats, forcing: Floats | None = None) -> Floats:
        states, inertia = starts, self._true[1][..., FORCES, MOTION]
        for _ in range(terms_for(self._phase, 1e-11)):
            rates = self._true[0] @ states
            rates[..., FORCES, :] += inertia @ states[..., MOTION, :] * eigenvalues
            rates = (rates if forcing is None else rates + forcing).reshape(len(SHARES), -1)
            states = starts + (_UP_TO_EACH @ rates).reshape(-1, *starts.shape)
        terms = np.vstack([starts[None], (_INTEGRAL @ rates).reshape(-1, *starts.shape)])
        terms[:, :, WARPING] = 0.0
        return terms


Steps = UniformSteps | TaperedSteps


def steps_of(member: Member, spans: Spans, eigenvalue: float) -> Steps:
    """For eigenvalues up to this one. Where waves are as short as a taper's spans, it is uniform
    in each."""
    phases = wave_number(spans.sizes.T, eigenvalue) * spans.sizes[:, LENGTH]
    if not phases.sum() < MAX_PHASE * limits.ELEMENTS:
        raise SolverError("a member is too many wavelengths long; ask for lower frequencies")
    if member.taper and (pairs := _TAPER_PHASE // max(2 * phases.max(), 1e-6)):
        runs = runs_of(member.taper, tuple(member.stations.tolist()), int(min(pairs, MOST_PAIRS)))
        return TaperedSteps(member, spans, runs, phases)
    return UniformSteps(spans, phases)


def places_in(nodes: Floats) -> Floats:
    """(SHARES, steps)."""
    return np.asarray(nodes[:-1] + np.outer(SHARES, np.diff(nodes)))


@kernel
def _exponentials(rates: Floats, eigenvalues: Floats, phase: float, out: Floats) -> None:
    for case in range(len(eigenvalues)):
        for span in range(len(rates)):
            blocks.exponential(rates[span], eigenvalues[case], 1.0, phase, out[case, span])


@kernel
def _sum_rates(rates: Floats, used: Integers, eigenvalues: Floats, terms: Floats) -> None:
    """To each of the (steps, terms, 14, cases), add what the one before gives by the rates in the
    (n, 2) places that are `used`."""
    for step in range(len(terms)):
        for power in range(1, terms.shape[1]):
            for index in range(len(used)):
                row, column = used[index, 0], used[index, 1]
                still, inertia = rates[step, 0, row, column], rates[step, 1, row, column]
                total, before, share = (
                    terms[step, power, row],
                    terms[step, power - 1, column],
                    1 / power,
                )
                for case in range(len(total)):
                    total[case] += (still + inertia * eigenvalues[case]) * share * before[case]
