"""Finding every root of a function that is known only by its values.

A change of sign is closed in on by Brent's method. A root with none shows as a kink in log |f|,
which is followed down. Each find is divided out, until nothing stands out any more.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy.optimize import brentq

from batten.equations._singularities import RESOLUTION, Quotient, Singularity, turn
from batten.equations._values import Reader, Unreadable
from batten.errors import SolverError
from batten.model.arrays import Complexes, Floats

_LOWEST = 1e-3
"""Where the search starts, as a share of the first frequency."""
_PER_E_FOLD, _PER_GAP = 36, 12
_FAR_BELOW = 0.1
"""Below this share of the first frequency, a third as many samples will do."""
_KINK = 0.2
"""A double root puts log |f| at least log 3 off the chord of its neighbours; a simple one, half."""
_FEW_DIGITS, _NO_DIGITS = 1e-5, 0.02
_NEAR_HINTS = 1e-11, 1e-9, 1e-7, 1e-5, 1e-3
_MOST_LEADS = 5000


@dataclass(frozen=True)
class Findings:
    """Singularities in ascending order, the samples taken, and the worst relative noise in them."""

    singularities: list[Singularity]
    omegas: Floats
    logarithms: Complexes
    noise: float

    @property
    def roots(self) -> Floats:
        """rad/s, each as often as it is a root."""
        return np.array([s.place for s in self.singularities for _ in range(s.multiplicity)])

    @property
    def poles(self) -> Floats:
        """rad/s."""
        return np.array([s.place for s in self.singularities if s.order < 0])


def grid_for(hints: Floats, highest: float, lowest: float | None = None) -> Floats:
    """Samples that are fine between any two hints, and fall on none."""
    first = hints.min(initial=highest)
    knots = [_LOWEST * first, _FAR_BELOW * first] if lowest is None else [lowest]
    for hint in np.sort(hints):
        if knots[-1] * (1 + 1e-4) < hint < highest:
            knots.append(hint)
    pieces = [np.array([knots[0], highest])]
    for start, end in pairwise([*knots, highest]):
        density = _PER_E_FOLD / (3 if end <= _FAR_BELOW * first else 1)
        count = max(math.ceil(density * math.log(end / start)), _PER_GAP)
        pieces.append(start * (end / start) ** ((np.arange(count) + math.sqrt(0.2)) / count))
    return np.unique(np.concatenate(pieces))


def search(reader: Reader, grid: Floats, hints: Floats) -> Findings:
    """All that a function has between the ends of a grid.

    Hints are frequencies at which to look closely as well. No root is taken from them.
    """
    quotient = Quotient(reader)
    grid, noise = _with_digits(reader, quotient, grid, hints.min(initial=grid[-1]))
    hunt = _Hunt(reader, quotient, grid)
    for hint in hints:
        hunt.look_near(hint)
    hunt.look_everywhere()
    within = [found for found in quotient.found if grid[0] <= found.place <= grid[-1]]
    logarithms = np.array([quotient.logarithm(omega) for omega in grid.tolist()])
    return Findings(sorted(within, key=lambda found: found.place), grid, logarithms, noise)


def _with_digits(
    reader: Reader, quotient: Quotient, grid: Floats, first: float
) -> tuple[Floats, float]:
    """The grid less any low end that cancellation has emptied, and the noise on the rest."""
    values = quotient.at(grid)
    probes, zero = grid[::3], np.isinf(values.real[::3])
    with np.errstate(invalid="ignore"):
        change = quotient.at(probes * (1 + 3e-12)) - values[::3]
        noise = np.where(zero, np.inf, np.abs(change.real) + turn(change.imag))
    lost = ~(noise < _NO_DIGITS)
    if lost.mean() > 0.75 and lost[probes > first / 2].mean() > 0.75:
        raise Unreadable(
            f"{reader.name} is zero at every frequency{'' if zero.all() else ', but for rounding'}"
            ", so it shows no modes; look for two rows that say the same, an unknown that no "
            "row uses, or terms that cancel or underflow",
            0.0,
        )
    if (high := lost & (probes > first / 2)).sum() > 1:
        # Roots are blurred well before all digits are gone, so say where that begins.
        raise _no_digits(reader, probes[~(noise < _FEW_DIGITS) & (probes > first / 2)][0])
    start = 1.5 * probes[lost & ~high].max(initial=0.0)
    return grid[grid > start], float(noise[~lost & (probes > first / 2)].max(initial=0.0))


def _no_digits(reader: Reader, omega: float) -> Unreadable:
    return reader.fault(
        "is losing its digits to rounding",
        omega,
        "large terms cancel or small ones underflow, so rearrange it or compute it with mpmath",
    )


def _kinks(omegas: Floats, values: Complexes) -> Floats:
    """How far each inner sample of log |f| lies below the chord of its neighbours."""
    sizes, gaps = np.maximum(values.real, -1e300), np.log1p(np.diff(omegas) / omegas[:-1])
    share = gaps[:-1] / (gaps[:-1] + gaps[1:])
    return np.asarray(sizes[:-2] + share * (sizes[2:] - sizes[:-2]) - sizes[1:-1])


def _flips(values: Complexes) -> np.ndarray:
    """The intervals over which the sign changes."""
    return np.flatnonzero(turn(np.diff(values.imag)) > math.pi / 2 + 1e-3)


class _Hunt:
    def __init__(self, reader: Reader, quotient: Quotient, grid: Floats) -> None:
        self._reader, self._quotient, self._mesh = reader, quotient, set(grid.tolist())

    def look_near(self, hint: float) -> None:
        """A root with a pole close beside it cannot be seen from further off."""
        for distance in _NEAR_HINTS:
            omegas = hint * (1 + distance * np.array([-1, 0.1, 1]))
            values = self._quotient.at(omegas)
            if len(flips := _flips(values)):
                self._close_in(*omegas[flips[0] : flips[0] + 2])
                return
            if _kinks(omegas, values)[0] > _KINK:
                self._follow(omegas, 1.0)
                return

    def look_everywhere(self) -> None:
        """Follow every lead on the mesh, until there is none."""
        for _ in range(_MOST_LEADS):
            omegas = np.array(sorted(self._mesh))
            values = self._quotient.at(omegas)
            kinks = _kinks(omegas, values)
            worst = int(np.argmax(np.abs(kinks)))
            if len(flips := _flips(values)):
                start, end = omegas[flips[0] : flips[0] + 2]
                self._mesh.add((start + end) / 2)  # A complex phase may merely be turning fast.
                self._close_in(start, end)
            elif abs(kinks[worst]) > _KINK:
                self._mesh.update(self._follow(omegas[worst : worst + 3], np.sign(kinks[worst])))
            else:
                return
        raise SolverError(
            f"{self._reader.name} has too many roots, poles or ripples to separate; check that "
            "it takes rad/s and SI units, or ask for fewer modes"
        )

    def _close_in(self, start: float, end: float) -> None:
        first, last = self._quotient.at(np.array([start, end]))
        if math.isinf(first.real) or math.isinf(last.real):
            self._examine(start if math.isinf(first.real) else end)
            return
        trend = (last.real - first.real) / (end - start) if abs((last - first).real) > 10 else 0.0

        def signed(omega: float) -> float:
            value = self._quotient(omega) - first - trend * (omega - start)
            size = 0.0 if math.isinf(value.real) else math.exp(min(max(value.real, -300), 300))
            return size * math.cos(value.imag)

        self._examine(brentq(signed, start, end, xtol=1e-300, rtol=1e-15, maxiter=500, disp=False))

    def _follow(self, omegas: Floats, direction: float) -> list[float]:
        """Follow a kink down (+1) or up (−1) by halving. Returns the samples, if it smooths out."""
        samples: list[float] = []
        for five, values in self._halvings(omegas, direction):
            samples += five.tolist()
            if len(flips := _flips(values)) and five[-1] < five[0] * (1 + 1e-2):
                self._close_in(*five[flips[0] : flips[0] + 2])
                return samples[:5]
        if five[-1] < five[0] * (1 + 10 * RESOLUTION):
            self._examine(five[np.argmin(direction * values.real)])
            return samples[:5]
        return samples

    def _halvings(self, omegas: Floats, direction: float) -> Iterator[tuple[Floats, Complexes]]:
        while True:
            five = np.interp(np.arange(5) / 2, np.arange(3), omegas)
            values = self._quotient.at(five)
            yield five, values
            if np.diff(five).min() < 2e-15 * five[0] or np.isinf(values.real).any():
                return
            kinks = direction * _kinks(five, values)
            if kinks.max() < _KINK / 2:
                return
            omegas = five[np.argmax(kinks) :][:3]

    def _examine(self, place: float) -> None:
        if not self._quotient.examine(float(place)):
            raise _no_digits(self._reader, place)
