"""What each use of Numba's internals is worth. They are why its version is capped.

    python benchmarks/internals.py

Each is replaced in turn by what Numba offers in public, in a process with a cache of its own.
"""

import os
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
from timing import timed

WITHOUT = {
    "nothing": "",
    "rows in vector registers": """
import numba
from batten.analytic import rows
@numba.njit(forceinline=True, fastmath={"contract"}, _nrt=False)
def add_row(width, out, row, weight, source, other):
    for column in range(width):
        out[row, column] += weight * source[other, column]
rows.add_row = add_row
""",
    "scratch on the stack": """
import numba, numpy
from batten.analytic import compiled, stack
compiled._INNER_OPTIONS.pop("_nrt")
stack.stack_matrix = numba.njit(lambda size: numpy.empty((size, size)), inline="always")
""",
    "the cache's own loader": """
from batten.analytic import cache
del cache.KernelCache.load_overload
""",
}
MODES = """
import sys
sys.modules["frame_peer"] = sys
import batten, frames, timing
frame, plane = frames.sley_on(4), batten.load(timing.CASES / "wide-loom.toml")
print(*(timing.timed(lambda: batten.modes(s, 10), 500)[0] * 1e3 for s in (frame, plane)))
"""
START = """
import batten, batten.analytic.compiled, timing
batten.modes(batten.load(timing.CASES / "wide-loom.toml"))
"""


def run(code: str, folder: Path) -> str:
    settings = os.environ | {"NUMBA_CACHE_DIR": str(folder), "OPENBLAS_NUM_THREADS": "1"}
    command = [sys.executable, "-c", code]
    return subprocess.check_output(command, cwd=Path(__file__).parent, env=settings, text=True)


def figures(change: str, folder: Path) -> list[float]:
    times = map(float, run(change + MODES, folder).split())
    return [*times, timed(partial(run, change + START, folder), 2)[0]]


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        # Taking turns gives each the same share of a busy machine. The first round compiles.
        rounds = [
            [figures(change, Path(temporary, name)) for name, change in WITHOUT.items()]
            for _ in range(4)
        ]
    for name, (frame, plane, start) in zip(WITHOUT, np.min(rounds, axis=0), strict=True):
        print(f"Without {name}: frame {frame:.2f} ms, plane {plane:.3f} ms, start {start:.2f} s")
