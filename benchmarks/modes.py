"""Natural frequencies: Batten against three finite-element tools, and against its own size.

    python benchmarks/modes.py

Every time covers all the work from a built `Sley` to the frequencies, and is the best of many runs
after a first that compiles. Each peer runs on the coarsest mesh that reaches 1e-6.
"""

import os
import subprocess
import sys
import tempfile
from dataclasses import replace
from functools import partial

import numpy as np
import peers
from timing import CASES, timed

import batten

MODES = 10
LOOM = batten.load(CASES / "wide-loom.toml")


def against_peers() -> None:
    massless = replace(LOOM, blades=[replace(blade, mass=0) for blade in LOOM.blades])
    print(f"{MODES} bending modes of the wide loom")
    for peer, sley in ((peers.scikit_fem, LOOM), (peers.opensees, LOOM), (peers.pycba, massless)):
        exact = batten.modes(sley, MODES).hz
        elements = next(
            n for n in range(20, 500) if np.abs(peer(sley, MODES, n) / exact - 1).max() <= 1e-6
        )
        # Taking turns gives both the same share of a busy machine.
        rounds = [
            (
                timed(partial(batten.modes, sley, MODES), 200)[0],
                timed(partial(peer, sley, MODES, elements), 5)[0],
            )
            for _ in range(10)
        ]
        ours, theirs = np.min(rounds, axis=0)
        print(
            f"  {peer.__name__:10} about {elements} elements {theirs * 1e3:6.2f} ms; "
            f"Batten {ours * 1e3:.3f} ms, {theirs / ours:.0f} times as fast"
        )


def against_size() -> None:
    print(f"{MODES} bending modes with a blade every 1.2 m")
    for count in (10, 100, 1_000):
        blades = [replace(LOOM.blades[0], position=0.3 + 1.2 * n) for n in range(count)]
        beam = replace(LOOM.segments[0], length=1.2 * count - 0.6)
        seconds, _ = timed(partial(batten.modes, batten.Sley([beam], blades), MODES), 30)
        print(
            f"  {count:5,} blades {seconds * 1e3:6.2f} ms, {seconds / count * 1e6:.1f} µs a blade"
        )


def command_line() -> None:
    with tempfile.TemporaryDirectory() as cache:
        run = partial(
            subprocess.run,
            [sys.executable, "-m", "batten", "modes", CASES / "wide-loom.toml"],
            env=os.environ | {"NUMBA_CACHE_DIR": cache, "PYTHONDONTWRITEBYTECODE": ""},
            capture_output=True,
            check=True,
        )
        print(
            f"batten modes: first run {timed(run, 1)[0]:.1f} s, later runs {timed(run, 5)[0]:.2f} s"
        )


if __name__ == "__main__":
    against_peers()
    against_size()
    command_line()
