"""Studies over ranges: whether their worst case is the worst, and what it costs.

    python benchmarks/ranges.py sample [SLEYS [POINTS [FIRST_SEED]]]
    python benchmarks/ranges.py time

`sample` gives seeded random sleys a table of ranges, and finds each one's worst case. It judges
the sley in full at random points of those ranges, each over all the speeds. Half of the points have
the least damping, and each other figure is at an end of its range a third of the time.

`time` runs studies with no ranges, with the usual ones, and with a table.
"""

import sys
import time
import warnings
from dataclasses import replace
from functools import partial

import numpy as np
from layouts import DESIGNS, random_sley
from timing import CASES

import batten
from batten._workers import side_by_side
from batten.layouts._objective.substructures import SurrogateContext
from batten.layouts._objective.surrogate import SurrogateEvaluator
from batten.layouts._problem.task import task_of
from batten.layouts._study.speeds import SpeedScan

ALONE = {"solid": False, "cures": False, "advice": False}
TABLE = {"damping.ratio": "40 %", "fell.stiffness": "30 %"}
OF_SHAFT = {"rocking_shaft.drive_stiffness": "30 %"}
OF_SPRINGS = {"blade.stiffness": "20 %"}


def guessed_sley(seed: int) -> tuple[batten.Sley, dict[str, tuple[float, float]]]:
    """Plane or drawn by turns, at one speed or over a range; and the ends of each path."""
    drawn, between = seed % 2, np.random.default_rng(seed).uniform
    case, count = random_sley("contact" if drawn else "deviation", seed // 2), 3 + seed % 3
    places = (np.arange(count) + between(0.3, 0.7, count)) * case.length / count
    changes = {"blade": [replace(case.blades[0], position=x) for x in places], "design": None}
    changes["drive.speed_range"] = case.drive.speed_range if seed % 4 > 1 else None
    case = batten.changed(case, changes)
    own = {"damping.ratio": (case.damping.ratio, 0.5), "mass.1.mass": (case.masses[0].mass, 0.2)}
    if drawn:
        own["rocking_shaft.drive_stiffness"] = case.rocking_shaft.drive_stiffness, 0.4
        own["fell.stiffness"] = case.fell.stiffness, 0.5
        own["segment.material.youngs_modulus"] = 210e9, 0.05
    else:
        own["blade.stiffness"] = case.blades[0].stiffness, 0.3
    ends = {path: (x * (1 - share), x * (1 + share)) for path, (x, share) in own.items()}
    if seed % 3 == 0:
        ends["fell.end"] = 0.7 * case.length, case.length
    ends |= {f"blade.{n}.position": (x - 0.003, x + 0.003) for n, x in enumerate(places, 1)}
    table = {path: {"from": a, "to": b} for path, (a, b) in ends.items() if "position" not in path}
    limits = {"max_unevenness": 0.9} if drawn else {}
    brief = batten.DesignBrief(max_deviation=1e-2, max_stress=5e8, tolerance=0.003, **limits)
    return replace(case, uncertain=table, design=brief), ends


def figures(case: batten.Sley, values: dict) -> dict[str, float]:
    """The share of each limit, as a study would judge that one sley."""
    sley = batten.changed(replace(case, uncertain=None), values)
    context = SurrogateContext(task_of(sley, {}), sley, len(sley.blades), stays=True)
    scan = SpeedScan(sley, SurrogateEvaluator(context, sley.blades, fine=True), np.empty(0))
    return {key: each.utilisation for key, each in scan.worst(0.0 if sley.spatial else 9.0).items()}


def sample(sleys: str = "20", points: str = "60", first: str = "0") -> None:
    beaten = 0
    for seed in range(int(first), int(first) + int(sleys)):
        case, ends = guessed_sley(seed)
        worst = batten.design(case, "present", **ALONE).chosen.worst_case
        stated = [r for r in worst.requirements if r.speed]
        random, (low, high) = np.random.default_rng(seed), np.transpose(list(ends.values()))
        shares = random.uniform(-0.25, 1.25, (int(points), len(ends))).clip(0, 1)
        shares[::2, 0] = 0
        rows = [dict(zip(ends, row, strict=True)) for row in low + shares * (high - low)]
        found = side_by_side(partial(figures, case), rows)
        ratios = {r.key: max(f[r.key] for f in found) / r.utilisation for r in stated}
        rerun = max(
            abs(figures(case, worst.values[r.key])[r.key] / r.utilisation - 1) for r in stated
        )
        beaten += max(ratios.values()) > 1.05
        listed = ", ".join(f"{key} {ratio:.3f}" for key, ratio in ratios.items())
        print(f"{seed}: sample over stated: {listed}; rerun within {rerun:.1%}", flush=True)
    print(f"The sample is more than 5 % worse for {beaten} of {sleys} sleys.")


def seconds(case: batten.Sley, **brief) -> float:
    start = time.perf_counter()
    batten.design(case, advice=False, **brief)
    return time.perf_counter() - start


def times() -> None:
    for path, table, brief in (
        (CASES / "air-jet-sley.toml", TABLE | OF_SHAFT, {}),
        (CASES / "wire-mesh-sley.toml", TABLE | {"rocking_shaft.rod_stiffness": "30 %"}, {}),
        (DESIGNS / "air-jet.toml", OF_SPRINGS, {}),
        (DESIGNS / "felt.toml", OF_SPRINGS, {}),
        (CASES / "wide-loom.toml", OF_SPRINGS, {"min_frequency": 100}),
    ):
        case = batten.load(path)
        runs = [
            partial(seconds, case, ranges=False, **brief),
            partial(seconds, case, **brief),
            partial(seconds, replace(case, uncertain=table), **brief),
        ]
        plain, usual, given = [run() for run in runs[:1] + runs][1:]  # The first only warms up.
        print(
            f"{path.stem}: {plain:.1f} s; with the usual ranges {usual / plain:.2f} times that, "
            f"and with a table {given / plain:.2f}",
            flush=True,
        )


if __name__ == "__main__":
    warnings.simplefilter("ignore", batten.BattenWarning)
    {"sample": sample, "time": times}[sys.argv[1] if sys.argv[1:] else "time"](*sys.argv[2:])
