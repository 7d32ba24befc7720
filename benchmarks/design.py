"""Blade design: Batten against SciPy's differential evolution over a plain scikit-fem model.

    python benchmarks/design.py

The baseline has SciPy's default settings and a mesh good to 1e-6, and is stopped as soon as it
comes within 1e-6 of the optimum, which a user could not know. It is timed on four blades. For the
whole study its trials are counted on Batten's frequencies, and priced at the time that one took.
"""

import time
import tracemalloc
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np
import peers
from scipy.optimize import differential_evolution
from timing import CASES, timed

import batten
from batten.model.arrays import Floats

LOOM = batten.load(CASES / "wide-loom.toml")
ELEMENTS = 48
TIMED_COUNT = 4


def by_scikit_fem(positions: Floats) -> float:
    blades = [replace(LOOM.blades[0], position=x) for x in positions]
    return peers.scikit_fem(replace(LOOM, blades=blades), 1, ELEMENTS)[0]


def by_batten(positions: Floats) -> float:
    return batten.sweep(LOOM, positions, family="bending")[0]


def evolve(first_hz: Callable[[Floats], float], best: batten.layouts.Layout) -> int:
    """The number of trials that differential evolution takes to reach the best layout."""

    def arrived(intermediate_result) -> bool:
        return by_batten(intermediate_result.x) >= best.fundamental_hz * (1 - 1e-6)

    result = differential_evolution(
        lambda positions: -first_hz(positions),
        [(0, LOOM.length)] * best.blades,
        maxiter=20_000,
        tol=0,
        polish=False,
        callback=arrived,
        seed=0,
    )
    if not arrived(result):
        raise SystemExit(f"differential evolution did not reach the optimum of {best.name}")
    return result.nfev


def study() -> None:
    whole, found = timed(partial(batten.design, LOOM, "2-7", "bending"), 4)
    print(f"2 to 7 blades on the wide loom, in bending: {whole:.2f} s")
    print(f"  in bending and torsion: {timed(partial(batten.design, LOOM, '2-7'), 3)[0]:.2f} s")
    one, (best,) = timed(lambda: batten.design(LOOM, TIMED_COUNT, "bending").layouts, 5)
    begin = time.perf_counter()
    trials = evolve(by_scikit_fem, best)
    baseline = time.perf_counter() - begin
    print(
        f"  {best.name}: baseline {baseline:.1f} s for {trials:,} trials; "
        f"Batten {one:.2f} s, {baseline / one:.0f} times as fast"
    )
    all_trials = sum(evolve(by_batten, layout) for layout in found.layouts)
    estimate = all_trials * baseline / trials
    print(
        f"  2 to 7 blades: baseline about {estimate:.0f} s for {all_trials:,} trials; "
        f"Batten {estimate / whole:.0f} times as fast"
    )


def sweep() -> None:
    print("The first bending frequency of random layouts of four blades")
    for count in (10_000, 100_000, 1_000_000):
        layouts = np.random.default_rng(0).uniform(0, LOOM.length, (count, 4))
        run = partial(batten.sweep, LOOM, layouts, family="bending")
        seconds, hz = timed(run, 2)
        tracemalloc.start()
        run()
        beside = tracemalloc.get_traced_memory()[1] - hz.nbytes
        tracemalloc.stop()
        print(
            f"  {count:9,} layouts: {count / seconds:7,.0f} a second, "
            f"{beside / 1e6:.2f} MB beside the result"
        )


if __name__ == "__main__":
    sweep()
    study()
