"""Blade design under real requirements: its time, and its result beside differential evolution.

    python benchmarks/layouts.py time [CHECKOUT]
    python benchmarks/layouts.py evolution [SLEYS [KIND ...]]
    python benchmarks/layouts.py steppers

`time` runs three studies on all cores, once their solvers are compiled. Given a checkout of commit
5caea3b, it also runs the two plane ones there, which judges one speed alone and takes five minutes.

`evolution` makes seeded random sleys of four kinds, by default one of each. SciPy's differential
evolution gets 1,500 trials for each blade (600 with contact), on the same model and score as the
search. Its best layout is then judged in full, as the search's is. Neither has ranges.

`steppers` runs drawn sleys against the fell, by the search's time stepper and by the response's.
Each has its model ready, and the response's runs once, at half its usual resolution.
"""

import subprocess
import sys
import time
import warnings
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
from scipy.optimize import differential_evolution
from timing import CASES

import batten
from batten import sections
from batten._response.modal.response import ModalResponse
from batten._response.operating import OperatingCase
from batten._response.steady import DEFAULT_TOLERANCE
from batten.layouts._objective.exact import ExactEvaluator
from batten.layouts._objective.objective import Objective
from batten.layouts._objective.substructures import SurrogateContext
from batten.layouts._objective.surrogate import SurrogateEvaluator
from batten.layouts._problem.placement import problems_of
from batten.layouts._problem.task import task_of

DESIGNS = Path(__file__).parents[1] / "tests" / "data" / "designs"
TRIALS_A_BLADE, TRIALS_IN_CONTACT, POPULATION_A_BLADE = 1500, 600, 12
RELEASED = """
import sys, time, batten
case = batten.load(sys.argv[1])
batten.design(case, "present")
start = time.perf_counter()
batten.design(case)
print(time.perf_counter() - start)
"""


def timed_design(case: batten.Sley, **brief) -> tuple[float, batten.layouts.Study]:
    start = time.perf_counter()
    study = batten.design(case, **brief)
    return time.perf_counter() - start, study


def times(checkout: str | None = None) -> None:
    for path, brief in (
        (DESIGNS / "felt.toml", {}),
        (DESIGNS / "air-jet.toml", {}),
        (CASES / "air-jet-sley.toml", {"blades": "3-7"}),
    ):
        case = batten.load(path)
        batten.design(case, **brief | {"blades": "present", "solid": False})
        seconds, study = timed_design(case, **brief)
        print(f"{path.stem}, {len(study.layouts)} counts: {seconds:.1f} s. {study.verdict[0]}")
        if checkout and not case.spatial:
            command = [sys.executable, "-c", RELEASED, str(path)]
            before = float(subprocess.check_output(command, cwd=checkout, text=True))
            print(
                f"  commit 5caea3b, at one speed: {before:.0f} s, {before / seconds:.0f} times that"
            )


def random_sley(kind: str, seed: int) -> batten.Sley:
    """Unsymmetric, with a fitted mass and a zone that is kept free."""
    between = np.random.default_rng(seed).uniform
    length, depth, speed = between(2.5, 4.5), between(0.07, 0.14), between(350, 700)
    box = sections.Box(front_to_back=depth, height=0.8 * depth, wall=0.006)
    reed = sections.Reed(mass_per_length=between(1, 4), offset=depth)
    beam = sections.segment(length, box, sections.STEEL, reed=reed)
    blade = batten.Blade(0.3, stiffness=between(1e7, 8e7), twist_stiffness=2e5, mass=between(1, 6))
    start, count = between(0.2, 0.7) * length, 3 + seed % 4
    brief = {"blades": count, "min_spacing": 0.15, "keep_out": [(start, start + 0.3)]}
    if kind in ("frame", "contact"):
        sizes = {"front_to_back": depth, "thickness": between(0.02, 0.04)}
        blade = batten.Blade(0.3, length=between(0.2, 0.4), material="steel", **sizes)
        brief |= {"solid": False} | (
            {"min_frequency": 10.0} if kind == "frame" else {"max_deviation": 1e-2}
        )
    elif kind == "margin":
        brief |= {"harmonics": 24, "margin": between(0.012, 0.025), "family": "bending"}
    else:
        brief |= {"max_deviation": 1e-3}
    motion = [batten.Harmonic(order, 0.05 / order**3, between(-1, 1)) for order in range(1, 9)]
    shaft = batten.RockingShaft(
        section=sections.Tube(diameter=0.12, wall=0.015),
        material="steel",
        bearings=np.linspace(0, length, 4),
        drives=[0, length],
        drive_stiffness=4e6,
    )
    touches = kind == "contact"
    return batten.Sley(
        [beam],
        [blade, replace(blade, position=length - 0.3)],
        masses=[batten.Mass(between(0, length), mass=between(2, 12))],
        fell=batten.Fell(1e6, arm=depth, contact=touches),
        rocking_shaft=shaft if touches else None,
        damping=batten.Damping(ratio=between(0.01, 0.03)),
        drive=batten.Drive(
            speed, motion, beat_up_force=between(2e3, 1e4), speed_range=(0.85 * speed, 1.1 * speed)
        ),
        design=batten.DesignBrief(**brief),
        coupled=kind == "deviation" and seed % 2 == 1,
        joints="rigid",
    )


def evolved(case: batten.Sley) -> batten.layouts.Layout:
    task = task_of(case, {})
    (problem,), _ = problems_of(case, task.brief, task.settings)
    sley, space = problem.spectra.sley, problem.space
    if task.brief.harmonics:
        evaluator = ExactEvaluator(problem.spectra)
    else:
        evaluator = SurrogateEvaluator(SurrogateContext(task, sley, space.size), sley.blades)
    score = Objective.whole(evaluator, task).score
    best = differential_evolution(
        lambda columns: -score(space.repair(columns.T)),
        [(0, case.length)] * space.size,
        maxiter=(TRIALS_IN_CONTACT if case.fell.in_contact else TRIALS_A_BLADE)
        // POPULATION_A_BLADE
        - 1,
        popsize=POPULATION_A_BLADE,
        tol=0,
        polish=False,
        seed=0,
        vectorized=True,
        updating="deferred",
    ).x
    return batten.design(
        problem.spectra.variables.sley_at(space.repair(best[None])[0]), "present"
    ).chosen


def evolution(sleys: str = "1", *kinds: str) -> None:
    for kind in kinds or ("deviation", "margin", "frame", "contact"):
        for seed in range(int(sleys)):
            case = random_sley(kind, seed)
            seconds, study = timed_design(case, ranges=False, advice=False)
            start, ours = time.perf_counter(), study.chosen
            theirs = evolved(case)
            ratio = (time.perf_counter() - start) / seconds
            pair = [
                max(x.deviation, x.bow) if x.deviation else x.fundamental_hz for x in (ours, theirs)
            ]
            print(
                f"{kind}, {ours.name}: {pair[0]:.5g} against {pair[1]:.5g} by evolution "
                f"({pair[0] / pair[1] - 1:+.2%}); passing: {ours.meets} and {theirs.meets}; "
                f"{seconds:.1f} s, and evolution {ratio:.1f} times that",
                flush=True,
            )


def steppers() -> None:
    for name in ("air-jet-sley", "wire-mesh-sley"):
        case = batten.load(CASES / f"{name}.toml")
        task = task_of(case, {"max_deviation": 1.0, "max_unevenness": None, "max_stress": None})
        search = SurrogateEvaluator(SurrogateContext(task, case, len(case.blades)), case.blades)
        modal, speeds = search.modal(np.empty((1, 0))), np.linspace(*task.speeds, 16)
        response = ModalResponse(OperatingCase(case, "exact", "free", DEFAULT_TOLERANCE))
        seconds = []
        for run in (
            partial(search.curves, modal, speeds),
            lambda response=response, speeds=speeds: [response.rough(speed) for speed in speeds],
        ):
            run()
            start = time.perf_counter()
            run()
            seconds.append((time.perf_counter() - start) / len(speeds))
        ours, theirs = seconds
        print(
            f"{name}: {1e3 * ours:.2f} ms a speed; the response's, {theirs / ours:.0f} times that"
        )


if __name__ == "__main__":
    warnings.simplefilter("ignore", batten.BattenWarning)
    runs = {"time": times, "evolution": evolution, "steppers": steppers}
    runs[sys.argv[1] if sys.argv[1:] else "time"](*sys.argv[2:])
