"""The cycles in a history of stress that repeats."""

import numpy as np

from batten.model.arrays import Floats


def ranges_in(history: Floats) -> Floats:
    """The range of each cycle in one period, by rainflow counting.

    The count starts and ends at the highest peak, so every cycle closes.
    """
    top = int(history.argmax())
    loop = np.concatenate([history[top:], history[: top + 1]])
    loop = loop[np.append(True, np.diff(loop) != 0)]
    turns = np.flatnonzero(np.diff(np.sign(np.diff(loop)))) + 1
    ranges, stack = [], loop[:1].tolist()
    for value in np.append(loop[turns], loop[-1]).tolist():
        while len(stack) > 1 and abs(value - stack[-1]) >= abs(stack[-1] - stack[-2]):
            ranges.append(abs(stack.pop() - stack.pop()))
        stack.append(value)
    return np.array(ranges)
