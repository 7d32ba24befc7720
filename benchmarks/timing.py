"""What the benchmarks share."""

import math
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

CASES = Path(__file__).parent.parent / "cases"


def timed(function: Callable[[], Any], runs: int) -> tuple[float, Any]:
    """The best time in seconds, and the last result."""
    best, result = math.inf, None
    for _ in range(runs):
        begin = time.perf_counter()
        result = function()
        best = min(best, time.perf_counter() - begin)
    return best, result
