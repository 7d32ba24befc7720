"""Natural frequencies, isolated by the mode count and converged on the determinant.

Roots are found from the lowest up, by trials that do not depend on how many are wanted. A solver
gives its compiled `probe(model, detail, omega)`, which returns a `Trial`.
"""

import math
from collections.abc import Callable
from typing import Any

from batten.analytic.compiled import inline_llvm, inline_numba
from batten.model.arrays import Floats

Trial = tuple[float, int, float]
"""ω, the number of modes below it, and log |frequency determinant| there. The determinant has no
poles, and its sign is the count's parity."""
_Four = tuple[float, float, float, float]
Probe = Callable[[Any, Any, float], Trial]

STACK_SHAPE = 256, 3
"""Room for the trials above the current root, lowest on top, that wait to bracket later ones."""

_TOLERANCE = 4e-14
_LOWEST = 1e-140
_BLUR = 1 + 1e-6
GOLDEN = (math.sqrt(5) - 1) / 2


@inline_numba
def find_roots(
    probe: Probe,
    model: Any,
    detail: Any,
    rigid: int,
    guess: float,
    order: int,
    error: float,
    stack: Floats,
    out: Floats,
) -> None:
    """Write the lowest circular frequencies into `out`. The model must have that many.

    Args:
        rigid: how many of them are 0.
        guess: about the first of the others.
        order: how fast they rise, as a power of their number.
        error: a lone root is interpolated as soon as that has less than this relative error.
    """
    for mode in range(min(rigid, len(out))):
        out[mode] = 0.0
    if len(out) <= rigid:
        return
    depth = 0
    low = probe(model, detail, guess)
    while low[1] > rigid:
        if low[0] < _LOWEST:
            raise ArithmeticError("a mode is too near 0 Hz to be told from rounding")
        depth = _push(stack, depth, low)
        low = probe(model, detail, low[0] * GOLDEN)
    while low[1] < len(out):
        if depth == 0:
            low, high = _climb(probe, model, detail, order, low)
        else:
            depth -= 1
            high = stack[depth, 0], int(stack[depth, 1]), stack[depth, 2]
        if high[1] > low[1]:
            root, below, split, above = _converge(probe, model, detail, error, low, high)
            if split[1] >= 0:
                low, depth = below, _push(stack, _push(stack, depth, above), split)
                continue
            for mode in range(low[1], min(high[1], len(out))):
                out[mode] = root
            if high[1] > low[1] + 1 or (low[1] and root < out[low[1] - 1] * _BLUR):
                # Within rounding of a repeated root the count can be too high, and a mode that lies
                # far above would be taken for one of it. So count again, well clear of it.
                clear = probe(model, detail, root * _BLUR)
                if clear[1] < high[1]:
                    high, depth = clear, 0
        low = high


@inline_llvm
def _push(stack: Floats, depth: int, trial: Trial) -> int:
    depth = min(depth, len(stack) - 1)  # Losing a waiting trial costs only time.
    stack[depth, 0], stack[depth, 1], stack[depth, 2] = trial
    return depth + 1


@inline_numba
def _climb(probe: Probe, model: Any, detail: Any, order: int, low: Trial) -> tuple[Trial, Trial]:
    """Step up, by about one mode's spacing and then faster, until the count rises."""
    growth = GOLDEN * order / (low[1] + 3)
    while True:
        high = probe(model, detail, low[0] * (1 + growth))
        if high[1] > low[1]:
            return low, high
        low, growth = (high[0], low[1], high[2]), min(2 * growth, 3.0)


@inline_numba
def _converge(
    probe: Probe, model: Any, detail: Any, error: float, low: Trial, high: Trial
) -> tuple[float, Trial, Trial, Trial]:
    """Narrow a bracket of m roots until it is a point, or a trial falls among them.

    The m-th root of the determinant, signed by the count, crosses zero simply at an m-fold
    root, so repeated frequencies converge as fast as single ones.

    Returns the root, and the last trials below, among (count −1 if none) and above the roots.
    """
    multiplicity, reference, middle = high[1] - low[1], 0.0, 0.0
    newest, at_newest, other, at_other = high[0], 1.0, low[0], -1.0
    fraction, trend, start, end = 0.5, math.nan, low[0], high[0]
    dropped = at_dropped = math.nan
    while high[0] - low[0] > _TOLERANCE * high[0]:
        least = 0.45 * _TOLERANCE * high[0] / (high[0] - low[0])
        fraction = min(max(fraction, least), 1 - least)
        omega, count, log_size = probe(model, detail, newest + fraction * (other - newest))
        if low[1] < count < high[1]:
            return omega, low, (omega, count, log_size), high
        # Within rounding of a lone root the count can be out by two; its parity still holds.
        above = (count - low[1]) & 1 == 1 if multiplicity == 1 else count >= high[1]
        if math.isnan(trend):
            reference, trend, at_newest = _detrend(low, high, log_size, above)
            at_other, middle = -1 / at_newest, omega
        height = _height(log_size - reference - trend * (omega - middle), multiplicity)
        if above:
            high = omega, high[1], log_size
        else:
            low, height = (omega, low[1], log_size), -height
        oldest, at_oldest = dropped, at_dropped
        if above == (at_newest > 0):
            dropped, at_dropped = newest, at_newest
        else:
            dropped, at_dropped, other, at_other = other, at_other, newest, at_newest
        newest, at_newest = omega, height
        fraction = _next_fraction(newest, other, dropped, at_newest, at_other, at_dropped)
        # The curve bends only as sharply as the nearest other root makes it, which is outside.
        root = newest + fraction * (other - newest)
        gaps = abs((root - newest) * (root - other) * (root - dropped))
        clear = min(root - start, end - root)
        if fraction != 0.5:
            places = oldest - root, dropped - root, other - root, newest - root
            more = _inverse_cubic(places, (at_oldest, at_dropped, at_other, at_newest))
            if abs(more) < min(abs(places[2]), abs(places[3])) / 2:
                root, fraction = root + more, fraction + more / (other - newest)
                gaps *= min(abs(places[0]) / clear, 1.0)
        if multiplicity == 1 and fraction != 0.5 and gaps < error * root * clear * clear:
            return root, low, (root, -1, 0.0), high
    root = newest + (other - newest) * at_newest / (at_newest - at_other)
    return root, low, (root, -1, 0.0), high


@inline_llvm
def _detrend(low: Trial, high: Trial, log_middle: float, above: bool) -> tuple[float, float, float]:
    """The exponential that leaves the heights at a bracket's ends and middle in a straight line.

    All the other roots together vary the determinant like one (Ridders, IEEE Trans. Circuits
    Syst. 26, 1979). Returns its logarithm at the middle and slope, and the height left at `high`.
    """
    multiplicity, reference = high[1] - low[1], (low[2] + high[2]) / 2
    tilt = math.asinh(_height(log_middle - reference, multiplicity)) * (1 if above else -1)
    trend = (high[2] - low[2] - 2 * multiplicity * tilt) / (high[0] - low[0])
    return reference, trend, math.exp(tilt)


@inline_llvm
def _height(log_size: float, multiplicity: int) -> float:
    return math.exp(min(max(log_size / multiplicity, -300.0), 300.0))


@inline_llvm
def _next_fraction(a: float, b: float, c: float, fa: float, fb: float, fc: float) -> float:
    """How far from a toward b to try next, c being the point just dropped from the bracket.

    Inverse quadratic interpolation where it is monotonic, and else bisection (Chandrupatla,
    Advances in Engineering Software 28, 1997).
    """
    xi, phi = (a - b) / (c - b), (fa - fb) / (fc - fb)
    if phi * phi < xi and (1 - phi) ** 2 < 1 - xi:
        return fa / (fc - fb) * ((c - a) / (b - a) * fb / (fc - fa) - fc / (fb - fa))
    return 0.5


@inline_llvm
def _inverse_cubic(places: _Four, heights: _Four) -> float:
    """The place of the height 0, by Lagrange's formula."""
    total = 0.0
    for i in range(4):
        above, below = places[i], 1.0
        for j in range(4):
            if j != i:
                above, below = above * heights[j], below * (heights[j] - heights[i])
        total += above / below
    return total
