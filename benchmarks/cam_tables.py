"""How often a cam table's range holds the deviation that its exact law gives, and how wide it is.

    python benchmarks/cam_tables.py [CAMS [FIRST_SEED]]

The cams, their tables and their sleys are seeded and random: see tests/response/cams.py.
"""

import sys
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).parents[1]))

from tests.response.cams import Trial, trial


def report(name: str, trials: list[Trial]) -> None:
    if not trials:
        return
    reach = np.percentile([t.reach for t in trials], [50, 90])
    error = np.percentile([abs(t.found / t.truth - 1) for t in trials], [50, 90, 100])
    print(
        f"{name}: {sum(t.covered for t in trials)} of {len(trials)} covered.\n"
        f"  Range: median ±{reach[0]:.1%}, ninth decile ±{reach[1]:.1%}.\n"
        f"  Error: median {error[0]:.2%}, ninth decile {error[1]:.1%}, worst {error[2]:.1%}.\n"
        f"  Worst error of peak deviation or blade force: {max(t.peak_error for t in trials):.1%}."
    )


def main(count: int = 150, first: int = 1000) -> None:
    trials = [trial(seed) for seed in range(first, first + count)]
    report("All", trials)
    report("Quiet", [t for t in trials if not t.warned])
    report("Warned", [t for t in trials if t.warned])
    if np.mean([t.covered for t in trials]) < 0.95:
        raise SystemExit("the range covers fewer than 95 in 100")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
