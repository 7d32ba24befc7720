"""How finely a table's numbers were written, found from the numbers alone.

They are in SI by now, so each usual unit is tried. A table that is saved, or built in code, then
counts for just what its file did.
"""

import math

import numpy as np

from batten.model.arrays import Floats

_FINEST = 2e-7
"""No table is trusted to less than this share of its stroke."""

_DEGREE = math.radians(1)
_UNITS = 1.0, 0.0254, _DEGREE, _DEGREE / 60, _DEGREE / 3600, math.tau


def rounding_steps(values: Floats) -> Floats:
    """The step to which each value was rounded, by decimals or by significant digits."""
    least = np.full(len(values), _FINEST * np.ptp(values))
    found = [_steps_in(values / unit, least[0] / unit) * unit for unit in _UNITS]
    steps = max(found, key=np.sum)
    # Values that were rounded and then scaled, by a lever's ratio say, are in no usual unit.
    gaps = np.diff(np.unique(values))
    closest = gaps[gaps > least[0]].min()
    if steps.max() <= least[0] and _are_whole(gaps / closest):
        steps[:] = min(closest, np.ptp(values) / 10)
    return np.asarray(np.maximum(least, steps))


def evened(angles: Floats) -> Floats:
    """Equal steps over the turn, if the angles are those but for their rounding."""
    gap = math.tau / len(angles)
    even = angles[0] + gap * np.arange(len(angles))
    slack = np.minimum(rounding_steps(angles), 0.2 * gap)
    return even if np.all(np.abs(angles - even) <= 0.501 * (slack + slack[0])) else angles


def _steps_in(numbers: Floats, least: float) -> Floats:
    changes, steps = numbers - numbers[0], np.zeros(len(numbers))
    powers = range(math.floor(math.log10(np.ptp(numbers) / 10)), math.floor(math.log10(least)), -1)
    for step in (digit * 10.0**power for power in powers for digit in (5, 2.5, 2, 1)):
        if step <= np.ptp(numbers) / 10 and _are_whole(changes / step):
            steps += step
            break
    given = numbers != 0
    decades = 10 ** np.floor(np.log10(np.abs(numbers[given]) * (1 + 1e-12)))
    for digits in range(2, 8):
        if _are_whole(numbers[given] / (last := decades / 10 ** (digits - 1))):
            steps[given] = np.maximum(steps[given], last)
            break
    return np.asarray(np.maximum(steps, steps[given].min()))


def _are_whole(numbers: Floats) -> bool:
    return bool(np.abs(numbers - np.round(numbers)).max() < 1e-5)
