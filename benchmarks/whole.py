"""Whole sleys: the search against differential evolution, and its time.

    python benchmarks/whole.py evolution [FIRST_SEED [SLEYS [KIND]]]
    python benchmarks/whole.py time

`evolution` frees figures of seeded random sleys, of each kind in turn. SciPy's differential
evolution gets the same reduced model, and is held to the clearances by a penalty. The best of its
last population is then judged by the full solvers, as the search's result is.
"""

import sys
import time
import warnings
from dataclasses import replace

import numpy as np
from scipy.optimize import differential_evolution
from timing import CASES

import batten
from batten import sections
from batten._workers import side_by_side
from batten.layouts._objective.freed import FreedEvaluator
from batten.layouts._objective.objective import Objective
from batten.layouts._objective.substructures import Freed, SurrogateContext
from batten.layouts._problem.freeing import posed_sleys
from batten.layouts._problem.task import task_of
from batten.model.inertia import moving_parts

TRIALS = {"frequency": 30_000, "deviation": 15_000, "inertia": 20_000, "contact": 12_000}
"""That evolution gets, by the kind of sley."""
PLAIN = {"solid": False, "cures": False, "ranges": False, "advice": False}
DESIGNS = CASES.parent / "tests" / "data" / "designs"


def random_sley(kind: str, seed: int) -> batten.Sley:
    """On a shaft whose inner bearings and drives are free. For "inertia", three sizes are too."""
    random = np.random.default_rng(seed)
    between, length = random.uniform, round(random.uniform(1.8, 3.8), 2)
    depth, height = between(0.06, 0.11), between(0.04, 0.08)
    box = sections.Box(front_to_back=depth, height=height, wall=0.005)
    reed = sections.Reed(mass_per_length=between(1, 3), offset=0.07, height=0.08)
    beam = sections.segment(length, box, random.choice(["steel", "aluminium"]), reed=reed)
    sizes = {"length": between(0.14, 0.24), "front_to_back": depth, "thickness": 0.024}
    bearings, drives = np.linspace(0, length, random.integers(3, 6)), random.integers(1, 3)
    shaft = batten.RockingShaft(
        section=sections.Tube(diameter=between(0.08, 0.12), wall=0.012),
        material="steel",
        bearings=bearings,
        bearing_stiffness=between(2e8, 1e9),
        drives=[0, length][:drives],
        drive_stiffness=between(1e6, 4e6),
    )
    anywhere = {"from": 0.0, "to": length}
    vary = {f"rocking_shaft.bearings.{n}": anywhere for n in range(2, len(bearings))}
    vary |= {"rocking_shaft.drives": anywhere}
    brief = {"blades": int(random.integers(2, 6)), **PLAIN}
    case = batten.Sley(
        [beam],
        [batten.Blade(x, material="steel", **sizes) for x in (0.3, length - 0.3)],
        masses=[batten.Mass(between(0, length), mass=between(0.5, 4))],
        rocking_shaft=shaft,
        joints="rigid",
    )
    if kind == "inertia":
        vary["rocking_shaft.section.diameter"] = {"from": 0.07, "to": 0.13, "step": 0.02}
        vary["segment.section.wall"] = [0.002, 0.003, 0.005]
        vary["blade.thickness"] = [0.012, 0.018, 0.024]
        best = batten.design(case, **brief).chosen.fundamental_hz
        brief["min_frequency"] = round(best * between(1.0, 1.25))
    elif kind != "frequency":
        speed = between(700, 1400) / length
        motion = [batten.Harmonic(n, 0.035 / n**3, between(-1, 1)) for n in range(1, 9)]
        drive = batten.Drive(speed, motion, beat_up_force=4e3, speed_range=(0.85 * speed, speed))
        fell = batten.Fell(5e5, arm=0.07, contact=kind == "contact")
        case = replace(case, drive=drive, fell=fell, damping=batten.Damping(ratio=0.02))
        brief["max_deviation"] = 1e-3
    return replace(case, design=batten.DesignBrief(vary=vary, **brief))


def evolved(case: batten.Sley, trials: int) -> batten.layouts.Layout:
    task = task_of(case, {})
    (whole,), _ = posed_sleys(task)
    context = SurrogateContext(task, whole.sley, len(whole.sley.blades), freed=Freed(None))
    objective = Objective.whole(FreedEvaluator(whole, context, whole.start), task)
    space = whole.space(whole.start, ~whole.choices, mirrored=False)
    bounds, inertias = space.bounds.copy(), {}
    bounds[: space.blades.size] = space.blades.zones[0, 0], space.blades.zones[-1, 1]

    def rows_of(points: np.ndarray) -> np.ndarray:
        points = points.copy()
        for column, stops in zip(points.T, space.stops, strict=True):
            if len(stops):
                column[:] = stops[np.abs(column[:, None] - stops).argmin(axis=1)]
        return space.rows(points)

    def cost(columns: np.ndarray) -> np.ndarray:
        rows = rows_of(columns.T)
        places = rows[:, : len(whole.places)]
        gaps = np.array([whole.gaps(row) for row in rows])
        inside = (gaps - np.abs(places[:, None] - places[..., None])).clip(0).sum(axis=(1, 2))
        costs, clear = 100 + inside, inside == 0
        if clear.any():
            costs[clear] = -objective.score(rows[clear])
        for index in np.flatnonzero(clear) if task.aim == "inertia" else ():
            if (sley := whole.sized(rows[index])) not in inertias:
                inertias[sley] = np.log(moving_parts(sley).inertia)
            costs[index] = inertias[sley] + 10 * max(costs[index] + 1e-3, 0) + 1e-3 * costs[index]
        return costs

    size = 8
    best = differential_evolution(
        cost,
        bounds,
        popsize=size,
        maxiter=trials // (size * space.size),
        recombination=0.9,
        tol=0,
        polish=False,
        seed=1,
        updating="deferred",
        vectorized=True,
    )
    return batten.design(whole.sley_at(rows_of(best.x[None])[0]), "present").chosen


def shortfall(kind: str, seed: int) -> tuple[str, float]:
    """The share by which the search's result is worse than evolution's."""
    case = random_sley(kind, seed)
    start = time.process_time()
    ours = batten.design(case).chosen
    middle = time.process_time()
    theirs = evolved(case, TRIALS[kind])
    if kind == "frequency" or (kind == "inertia" and not theirs.meets):
        figures = [1 / layout.fundamental_hz for layout in (ours, theirs)]
    elif kind == "inertia":
        figures = [layout.inertia if layout.meets else np.inf for layout in (ours, theirs)]
    else:
        figures = [max(layout.deviation, layout.bow) for layout in (ours, theirs)]
    worse = figures[0] / figures[1] - 1
    sizes = f"{ours.blades} blades and {len(ours.case.design.vary)} paths"
    times = f"{middle - start:.0f} s against {time.process_time() - middle:.0f} s"
    return f"{kind} {seed}, {sizes}: {worse:+.1%} worse; {times}", worse


def evolution(first: str = "1000", sleys: str = "20", kind: str = "") -> None:
    seeds = range(int(first), int(first) + int(sleys))
    wanted = [(kind or list(TRIALS)[seed % len(TRIALS)], seed) for seed in seeds]
    found = side_by_side(
        lambda pair: shortfall(*pair), wanted, take=lambda _, line: print(line[0], flush=True)
    )
    for name in dict.fromkeys(each for each, _ in wanted):
        own = [worse for (each, _), (_, worse) in zip(wanted, found, strict=True) if each == name]
        print(f"{name}: {len(own)} sleys, from {min(own):+.1%} to {max(own):+.1%} worse")


def times() -> None:
    for name in ("bearings", "ten-figures"):
        case = batten.load(DESIGNS / f"{name}.toml")
        plain, seconds = replace(case, design=replace(case.design, vary=None)), []
        for each in (plain, plain, case):  # The first compiles, and solves the case's own joints.
            start = time.perf_counter()
            batten.design(each, advice=False)
            seconds.append(time.perf_counter() - start)
        ratio = seconds[2] / seconds[1]
        print(f"{name}: {seconds[2]:.1f} s, {ratio:.1f} times the blades alone", flush=True)


if __name__ == "__main__":
    warnings.simplefilter("ignore", batten.BattenWarning)
    {"evolution": evolution, "time": times}[sys.argv[1] if sys.argv[1:] else "time"](*sys.argv[2:])
