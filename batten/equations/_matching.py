"""The range in which an equation is judged, and which of its roots are which modes."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.optimize import linear_sum_assignment

from batten._modal.solve import exact_modes
from batten.model.arrays import Floats
from batten.model.families import Family
from batten.model.sley import Phase, Sley
from batten.results.modes import Modes
from batten.results.verification import Line

_BEYOND_THE_LAST = 4.0
"""How far to search when a sley has no more modes, as a multiple of its last frequency."""


@dataclass(frozen=True)
class Spectrum:
    """The modes to be found, and the circular frequency of the one after them."""

    modes: Modes
    following: float

    @property
    def elastic(self) -> Floats:
        """The circular frequencies above zero."""
        return self.modes.omega[self.modes.hz > 0]

    @property
    def highest(self) -> float:
        """Midway to the next mode, so that a root a little off falls on its own mode's side."""
        return float(self.modes.omega[-1] + self.following) / 2

    def count_below(self, omega: float) -> int:
        """The most modes that can be judged without going as high as `omega`."""
        omegas = self.modes.omega
        return int(np.count_nonzero((omegas[:-1] + omegas[1:]) / 2 < omega / 1.1))


def spectrum_of(case: Sley, count: int, family: Family, phase: Phase, tolerance: float) -> Spectrum:
    """At least `count` modes: enough to hold an elastic one, and to split no cluster."""
    extra = 3
    while True:
        wider = exact_modes(case, count + extra, family, phase)
        omegas = wider.omega
        for last in range(count - 1, len(omegas) - 1):
            if omegas[last] > 0 and omegas[last + 1] > omegas[last] * (1 + 4 * tolerance + 1e-5):
                return Spectrum(exact_modes(case, last + 1, family, phase), omegas[last + 1])
        if len(wider) < wider.requested:
            following = (2 * _BEYOND_THE_LAST - 1) * omegas.max(initial=0.0)
            return Spectrum(exact_modes(case, count + extra, family, phase), following)
        extra *= 2


def lines_of(exact: Floats, roots: Floats, tolerance: float) -> tuple[list[Line], Floats]:
    """Pair ascending roots with ascending modes, all in Hz and above zero.

    Also returns the roots left over at a mode that is already matched. They are no false
    frequency, and so no fault: the square of a true equation is true.
    """
    pairs = _pairs_within(exact, roots, tolerance)
    lines = [Line("match", float(exact[mode]), float(roots[root])) for mode, root in pairs]
    missed = np.delete(exact, [mode for mode, _ in pairs])
    unpaired = np.delete(roots, [root for _, root in pairs])
    surplus = (np.abs(unpaired[:, None] / exact - 1) <= tolerance).any(axis=1)
    matched, spurious = exact[[mode for mode, _ in pairs]], unpaired[~surplus]
    # Between two matches, a missed mode and a spurious root are as a rule one root misplaced.
    gaps = np.searchsorted(matched, missed), np.searchsorted(matched, spurious)
    for gap in np.union1d(*gaps):
        lines += _mismatches(missed[gaps[0] == gap], spurious[gaps[1] == gap])
    return sorted(lines, key=lambda line: line.exact_hz or line.root_hz or 0), unpaired[surplus]


def _pairs_within(exact: Floats, roots: Floats, tolerance: float) -> list[tuple[int, int]]:
    """As many pairs as possible, and among those the closest."""
    errors = np.abs(roots / exact[:, None] - 1) / tolerance
    costs = np.where(errors <= 1, errors**2, len(exact) + 1)
    pairs = zip(*linear_sum_assignment(costs), strict=True)
    return [(int(mode), int(root)) for mode, root in pairs if errors[mode, root] <= 1]


def _mismatches(missed: Floats, spurious: Floats) -> list[Line]:
    modes, roots = linear_sum_assignment(np.log(spurious / missed[:, None]) ** 2)
    pairs = zip(missed[modes].tolist(), np.sort(spurious[roots]).tolist(), strict=True)
    return [
        *(Line("off", exact, root) for exact, root in pairs),
        *(Line("missed", exact, None) for exact in np.delete(missed, modes).tolist()),
        *(Line("spurious", None, root) for root in np.delete(spurious, roots).tolist()),
    ]


def hz_of(omegas: Floats) -> Floats:
    """From rad/s."""
    return omegas / math.tau
