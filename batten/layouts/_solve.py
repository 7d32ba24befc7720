"""The best layout of one set of blades."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from batten.layouts._assess import assess
from batten.layouts._bounds import with_bounds
from batten.layouts._constraints import mirrors
from batten.layouts._descend import descend
from batten.layouts._goal import Goal, harmonic_bands
from batten.layouts._judge import Judge
from batten.layouts._problems import Problem, blade_to_place
from batten.layouts._rig import Rig
from batten.layouts._search import Tick, point_near, search
from batten.layouts._seeds import seeds_of
from batten.layouts._spectra import counted_hz, deciding
from batten.layouts._strategies import ENUMERATED, exactly, on_reduced_model
from batten.layouts._task import Task
from batten.model.arrays import Floats
from batten.model.design import DesignBrief
from batten.model.sley import Sley
from batten.results.layout import Layout

_MOST_WINDOWS = 5
_GAIN = 1.00005
_SENSIBLE = 0.75
"""If no layout keeps the margin, the nearest has this share of the highest first frequency."""
_RIVAL = 0.03
"""A seed whose merit is within this of the search's result is solved in full too."""
_WORTH_MENDING = -0.1

_Try = Callable[[float, Sequence[Floats], bool], tuple[Floats, float]]
"""Searches above a floor, from some seeds, lightly or not. Gives a layout and its first frequency,
which is 0 if it misses the floor or the margin."""


def solve(problem: Problem, rig: Rig, neighbours: Sequence[Sley], tick: Tick) -> Layout:
    """With running limits, the layout with the most in reserve. Otherwise that with the highest
    first frequency among those that keep the margin."""
    task, brief = rig.task, rig.task.brief
    seeds = seeds_of(problem, task.case, neighbours)
    attempt = _attempts(problem, rig, tick)
    light = bool(brief.running_limits)
    positions = _highest(problem, rig, seeds, light, tick)
    if light and _first_hz(problem, task, positions) < (brief.min_frequency or 0.0):
        positions = _highest(problem, rig, [positions, *seeds], False, tick)
    highest, judge, rivals = _first_hz(problem, task, positions), None, []
    if highest >= max(brief.min_frequency or 0.0, task.floor_hz) and problem.space.size:
        seeds.insert(0, positions)
        if brief.harmonics:
            few = not task.case.spatial and problem.space.choices <= ENUMERATED
            positions = _between_harmonics(attempt, task, highest, seeds, light, few)
        if brief.running_limits:
            rough = Judge(rig, problem.spectra.sley.blades)
            positions = search(problem, on_reduced_model(rough), [positions, *seeds], tick)
            rivals = _rivals(problem, rough, positions, seeds)
    if brief.running_limits or task.case.spatial:
        judge = Judge(rig, problem.spectra.sley.blades, fine=True)
    layout = _finished(problem, task, judge, positions, tick)
    for rival in rivals:
        layout = max(layout, _assessed(problem, task, judge, rival), key=standing)
    layout = with_bounds(layout, rig, problem.fixed)
    return replace(layout, highest_hz=max(highest, layout.fundamental_hz))


def standing(layout: Layout) -> tuple[bool, float]:
    """Greater is better: to pass, and then reserve. Conditions count only where they are missed."""
    reserves = [r.reserve for r in layout.requirements if not (r.met and r.is_condition)]
    return layout.meets, min(reserves, default=layout.fundamental_hz)


def _first_hz(problem: Problem, task: Task, positions: Floats) -> float:
    sley, lengthwise = problem.spectra.placed(positions), task.brief.lengthwise
    return float(min(counted_hz(sley, s, 0.0, lengthwise)[0] for s in deciding(task.settings)))


def _highest(problem: Problem, rig: Rig, seeds: list[Floats], light: bool, tick: Tick) -> Floats:
    if not rig.task.case.spatial:
        return search(problem, exactly(Goal(problem.spectra), light), seeds, tick)
    judge = Judge(rig, problem.spectra.sley.blades, running=False)
    judge.floor_hz, judge.harmonics = 0.0, False
    return search(problem, on_reduced_model(judge, light), seeds, tick)


def _attempts(problem: Problem, rig: Rig, tick: Tick) -> _Try:
    judges: list[Judge] = []

    def attempt(floor: float, seeds: Sequence[Floats], light: bool) -> tuple[Floats, float]:
        if not rig.task.case.spatial:
            goal = Goal(problem.spectra, replace(rig.task.brief, min_frequency=floor or None))
            positions = search(problem, exactly(goal, light), seeds, tick)
            return positions, max(float(goal.score(positions[None])[0]), 0.0)
        judges[:] = judges or [Judge(rig, problem.spectra.sley.blades, running=False)]
        judges[0].floor_hz = floor
        positions = search(problem, on_reduced_model(judges[0], light), seeds, tick)
        return positions, judges[0].first_hz(positions[None])[0] * judges[0].holds(positions)

    return attempt


def _between_harmonics(
    attempt: _Try, task: Task, highest: float, seeds: list[Floats], light: bool, few: bool
) -> Floats:
    """Search all windows between the harmonics at once, and then each higher one on its own,
    unless the layouts are so `few` that all were tried."""
    floor = max(task.floor_hz, task.brief.min_frequency or 0.0)
    best, hz = attempt(floor, seeds, light)
    if light or hz >= highest * (1 - 1e-3):
        return best
    windows = [w for w in _windows(task.brief) if max(hz * _GAIN, floor) < min(w[1], highest)]
    for start, _ in [w for w in windows if w[0] < highest][::-1][: 0 if few else _MOST_WINDOWS]:
        found, reached = attempt(max(start, hz * _GAIN, floor), [best, *seeds], False)
        if reached:
            return found
    return best if hz else attempt(max(floor, _SENSIBLE * highest), seeds, True)[0]


def _windows(brief: DesignBrief) -> list[tuple[float, float]]:
    """The ascending ranges of Hz that keep the margin."""
    barred = harmonic_bands(brief) * [1 - brief.least_margin, 1 + brief.least_margin]
    edges = zip([0.0, *barred[:, 1]], [*barred[:, 0], math.inf], strict=True)
    return [(start, end) for start, end in edges if start < end]


def _rivals(problem: Problem, judge: Judge, found: Floats, seeds: list[Floats]) -> list[Floats]:
    """The best seed, if the reduced model's error might hide that it is the better."""
    space = problem.stages[-1]
    allowed = space.positions(np.array([point_near(space, seed) for seed in seeds]))
    best = problem.space.repair(allowed[None, judge.score(allowed).argmax()])[0]
    close = judge.merit(best) > judge.merit(found) - _RIVAL
    return [best] if close and not np.allclose(best, found) else []


def _finished(
    problem: Problem, task: Task, judge: Judge | None, positions: Floats, tick: Tick
) -> Layout:
    """Polish on the fine model. If the full one then finds a small fault, allow for it."""
    space = problem.stages[0 if mirrors(sorted(positions), task.case.length) else -1]
    if judge is None or not space.size or space.between_holes:
        return _assessed(problem, task, judge, positions)
    tried: list[Layout] = []
    polish = partial(descend, space, judge, tolerance=2e-3 if judge.limits else 1e-4)
    for _ in range(3):
        judge.calibrate(positions, problem.spectra.placed(positions))
        point = polish(point_near(space, positions), radius=0.03)
        before, positions = positions, problem.space.repair(space.positions(point[None]))[0]
        if tried and np.allclose(before, positions):
            break
        hoped = judge.holds(positions) and judge.merit(positions) > _WORTH_MENDING
        tried.append(_assessed(problem, task, judge, positions))
        tick()
        if tried[-1].meets or not hoped or standing(tried[-1])[1] < _WORTH_MENDING:
            break
    return max(tried, key=standing)


def _assessed(problem: Problem, task: Task, judge: Judge | None, positions: Floats) -> Layout:
    sley = _with_brief(problem.spectra.placed(positions), task)
    return assess(problem.name, sley, task, judge, positions)


def _with_brief(sley: Sley, task: Task) -> Sley:
    """A sley that gives the same study again, though its own first blade may be another."""
    brief, blade = task.asked, blade_to_place(task.case, task.asked, task.settings)
    if any(replace(other, position=0.0) != blade for other in sley.blades):
        brief = replace(brief, blade=blade)
    if brief.blades == "paper":
        brief = replace(brief, fixed=())
    return replace(sley, design=brief)
