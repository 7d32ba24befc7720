"""The best layout of one set of blades."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from batten.errors import SolverError, quietly
from batten.layouts._objective.objective import Objective
from batten.layouts._objective.substructures import SurrogateContext
from batten.layouts._objective.surrogate import SurrogateEvaluator, quickest
from batten.layouts._problem.constraints import mirrors
from batten.layouts._problem.guesses import for_its_blades
from batten.layouts._problem.placement import Problem, blade_to_place, seeds_of
from batten.layouts._problem.task import Task
from batten.layouts._search.climb import climb
from batten.layouts._search.multistart import ENUMERATED, Tick, search
from batten.layouts._study.assess import assess
from batten.layouts._study.bounds import with_bounds
from batten.layouts._study.life import with_life
from batten.layouts._study.safest import MAY_HOLD, safest
from batten.layouts._study.speeds import SpeedScan
from batten.layouts._study.worst import with_worst_case
from batten.model.arrays import Floats
from batten.model.requirements import RUNNING
from batten.model.sley import Sley
from batten.results.layout import Layout

_MOST_WINDOWS = 5
_GAIN = 1.00005
_SENSIBLE = 0.75
"""If no layout keeps the margin, the nearest has this share of the highest first frequency."""
_RIVAL, _CLOSE_RIVAL = 0.03, 0.003
"""A seed is solved in full too, if its merit is within these of the search's result: on the rough
model, and then on the fine one. If that result passes, the seed must be ahead by the second."""
_ISLANDS = -0.7, 0.02
"""The merits at which a plane sley out of contact is searched again, by evolution. It fails or
nearly, and an island between its sharp resonances has been seen to halve a figure."""
_HOPE = 0.6
"""The share of a shortfall that the rough model must see made up."""
_APART = 0.01
"""Of a span."""
_WORTH_MENDING = -0.1
_OUT_OF_REACH = -0.7
"""A layout with less reserve as the case is given is not moved for the sake of its worst case."""


class Placing(NamedTuple):
    """What a search has found, before the full solvers judge it.

    Attributes:
        highest: the highest first frequency of these blades, Hz.
        reserve: the least on the requirements, as the reduced model has it.
        rivals: other positions, which that model's error might hide to be better.
    """

    positions: Floats
    highest: float
    reserve: float = 0.0
    rivals: Sequence[Floats] = ()


def solve(
    problem: Problem, context: SurrogateContext, neighbours: Sequence[Sley], tick: Tick
) -> Layout:
    """The best layout, judged in full."""
    return layout_of(problem, context, place(problem, context, neighbours, tick), tick)


def place(
    problem: Problem,
    context: SurrogateContext,
    neighbours: Sequence[Sley],
    tick: Tick,
    *,
    briefly: bool = False,
) -> Placing:
    """With running limits, the positions with the most in reserve. Otherwise those with the highest
    first frequency among all that keep the margin. With binding ranges, they are then moved so that
    this holds of their worst case."""
    seeds = seeds_of(problem, context.task.case, neighbours)
    placing = _as_given(problem, context, seeds, tick, briefly)
    if not context.task.is_binding or placing.reserve < _OUT_OF_REACH:
        return placing
    positions, used = safest(problem, context, [placing.positions, *seeds], tick, briefly=briefly)
    return Placing(positions, placing.highest, 1 - used if used < 1 else 1 / used - 1)


def _as_given(
    problem: Problem, context: SurrogateContext, seeds: list[Floats], tick: Tick, briefly: bool
) -> Placing:
    """With the case's own figures. The stiffest layout joins the seeds."""
    task, brief, blades = context.task, context.task.brief, problem.spectra.sley.blades
    light = briefly or bool(brief.running_limits)
    stiffest = Objective(quickest(problem.spectra, context), task)
    positions = search(problem, stiffest, seeds, tick, light)
    highest = float(problem.spectra.first(positions[None])[0])
    if brief.running_limits and highest < (brief.min_frequency or 0.0):
        positions = search(problem, stiffest, [positions, *seeds], tick)
        highest = float(problem.spectra.first(positions[None])[0])
    if highest < (least := max(brief.min_frequency or 0.0, task.floor_hz)):
        return Placing(positions, highest, highest / least - 1)
    if not problem.space.size:
        return Placing(positions, highest)
    seeds.insert(0, positions)
    if brief.harmonics:
        positions = _between_harmonics(
            problem, stiffest, highest, seeds, tick, light or task.is_binding
        )
    if not brief.running_limits:
        return Placing(positions, highest)
    rough = SurrogateEvaluator(context, blades)
    if any(RUNNING[key].guide for key in rough.limits):
        _assessed(problem, task, fine := SurrogateEvaluator(context, blades, fine=True), positions)
        rough.scales |= fine.scales
    objective = Objective.whole(rough, task)

    def is_held_back_by_stiffness(x: Floats) -> bool:
        """Then only a stiffer layout can have more in reserve, and that is far quicker to seek."""
        may_be = brief.min_frequency and rough.is_costly and not brief.harmonics
        return bool(may_be and objective.merit(x) > stiffest.merit(x) - _CLOSE_RIVAL)

    if not briefly and is_held_back_by_stiffness(positions):
        positions = search(problem, stiffest, seeds, tick)
    if not is_held_back_by_stiffness(positions):
        positions = _while_running(problem, rough, [positions, *seeds], tick, briefly)
    rivals = [] if briefly or task.is_binding else _rivals(problem, objective, positions, seeds)
    merit = objective.merit(positions)
    return Placing(positions, highest, math.copysign(math.expm1(-abs(merit)), merit), rivals)


def _while_running(
    problem: Problem, rough: SurrogateEvaluator, seeds: list[Floats], tick: Tick, briefly: bool
) -> Floats:
    """The positions with the most in reserve. The limits that the first seed is far from are left
    out, unless they prove to matter."""
    task = rough.context.task
    objective, first = (Objective.whole(e, task) for e in (rough, rough.in_play_at(seeds[0])))
    positions = search(problem, first, seeds, tick, briefly)
    if objective.merit(positions) < first.merit(positions) - _CLOSE_RIVAL:
        positions = search(problem, objective, [positions, *seeds[1:]], tick, briefly)
    ringing = not (briefly or task.case.spatial or rough.is_costly or task.brief.harmonics)
    if ringing and _ISLANDS[0] < objective.merit(positions) < _ISLANDS[1]:
        island = search(problem, objective, [positions, *seeds[1:]], tick, evolved=True)
        positions = max(positions, island, key=objective.merit)
    return positions


def layout_of(
    problem: Problem,
    context: SurrogateContext,
    placing: Placing,
    tick: Tick,
    *,
    briefly: bool = False,
    polished: bool = True,
    ranged: bool = True,
) -> Layout:
    """Judged in full. It is `polished` first for the case as it is given, unless it is found
    `briefly` or the ranges are binding. Unless it is `ranged`, its worst case is left for later."""
    task, blades = context.task, problem.spectra.sley.blades
    reduced = task.brief.running_limits or not problem.spectra.is_compiled
    fine = SurrogateEvaluator(context, blades, fine=True) if reduced else None
    positions = placing.positions
    if briefly or task.is_binding or not polished:
        layout = _assessed(problem, task, fine, positions, float(not briefly))
    else:
        layout, positions = _finished(problem, task, fine, positions, tick)
    for rival in placing.rivals:
        if fine and _may_win(problem, fine, layout, positions, rival):
            layout = max(layout, _assessed(problem, task, fine, rival), key=standing)
    layout = replace(layout, highest_hz=max(placing.highest, layout.fundamental_hz))
    loose_above = 0.0 if briefly or not layout.meets else math.inf
    layout = with_life(with_bounds(layout, context, problem.fixed), context, loose_above)
    return with_worst_case(layout, context) if ranged else layout


def holding(
    problem: Problem, context: SurrogateContext, layout: Layout, tick: Tick, *, ranged: bool
) -> Layout:
    """In place of one that passes but does not hold, another that may, if any is found."""
    *seeds, own = seeds_of(problem, context.task.case, [layout.case])
    safer, used = safest(problem, context, [own, *seeds], tick, briefly=False, only_to_hold=True)
    if used > MAY_HOLD or np.array_equal(safer, own):
        return layout
    placing = Placing(safer, layout.highest_hz or 0.0)
    return layout_of(problem, context, placing, tick, polished=False, ranged=ranged)


def improved(
    problem: Problem, context: SurrogateContext, layout: Layout, neighbour: Sley, tick: Tick
) -> Layout:
    """One that just fails, by a climb from another count's layout, if that may make it pass."""
    task, blades = context.task, problem.spectra.sley.blades
    objective = Objective.whole(SurrogateEvaluator(context, blades), task)
    known = seeds_of(problem, task.case, ())
    if not (
        problem.space.size and (seeds := seeds_of(problem, task.case, [neighbour])[len(known) :])
    ):
        return layout
    found, own = (
        search(problem, objective, seeds, tick, True),
        seeds_of(problem, task.case, [layout.case])[-1],
    )
    if objective.merit(found) < objective.merit(own) - _HOPE * standing(layout)[1]:
        return layout
    return layout_of(problem, context, Placing(found, layout.highest_hz or 0.0), tick)


def standing(layout: Layout) -> tuple[bool, float]:
    """Greater is better: to pass, and then reserve. Conditions count only where they are missed."""
    reserves = [r.reserve for r in layout.binding if not (r.met and r.is_condition)]
    return layout.meets, -1.0 if layout.void else min(reserves, default=layout.fundamental_hz)


def weight_of(layout: Layout, task: Task) -> float:
    """Its inertia, if that is the aim and it has one; or else its mass."""
    return (layout.inertia if task.aim == "inertia" else None) or layout.moving_mass or 0.0


def _between_harmonics(
    problem: Problem,
    stiffest: Objective,
    highest: float,
    seeds: list[Floats],
    tick: Tick,
    light: bool,
) -> Floats:
    """Search all windows between the harmonics at once, and then each higher one on its own,
    unless the layouts are so few that all were tried."""

    def attempt(floor: float, seeds: Sequence[Floats], light: bool) -> tuple[Floats, float]:
        """A layout and its first frequency, which is 0 if it misses the floor or the margin."""
        objective = replace(stiffest, floor_hz=floor, harmonics=True)
        found = search(problem, objective, seeds, tick, light)
        return found, objective.first_hz(found[None])[0] * objective.holds(found)

    task = stiffest.task
    floor = max(task.floor_hz, task.brief.min_frequency or 0.0)
    best, hz = attempt(floor, seeds, light)
    if light or hz >= highest * (1 - 1e-3):
        return best
    few = problem.spectra.is_compiled and problem.space.choices <= ENUMERATED
    windows = [w for w in _windows(task) if max(hz * _GAIN, floor) < min(w[1], highest)]
    for start, _ in [w for w in windows if w[0] < highest][::-1][: 0 if few else _MOST_WINDOWS]:
        found, reached = attempt(max(start, hz * _GAIN, floor), [best, *seeds], False)
        if reached:
            return found
    return best if hz else attempt(max(floor, _SENSIBLE * highest), seeds, True)[0]


def _windows(task: Task) -> list[tuple[float, float]]:
    """The ascending ranges of Hz that keep the margin."""
    barred = task.bands * [1 - task.brief.least_margin, 1 + task.brief.least_margin]
    edges = zip([0.0, *barred[:, 1]], [*barred[:, 0], math.inf], strict=True)
    return [(start, end) for start, end in edges if start < end]


def _rivals(
    problem: Problem, objective: Objective, found: Floats, seeds: list[Floats]
) -> list[Floats]:
    """The best seed that lies apart, if the reduced model's error might hide that it is better."""
    space = problem.stages[-1]
    allowed = problem.space.repair(space.positions(np.array([*map(space.point_near, seeds)])))
    apart = allowed[np.abs(allowed - found).max(axis=1) > _APART * space.span]
    if not len(apart):
        return []
    best = apart[objective.score(apart).argmax()]
    return [best] if objective.merit(best) > objective.merit(found) - _RIVAL else []


def _may_win(
    problem: Problem, fine: SurrogateEvaluator, layout: Layout, positions: Floats, rival: Floats
) -> bool:
    """The fine model is close in all but stress, of which it reads few places. There a quick run of
    the sley itself decides."""
    task, reserve = fine.context.task, standing(layout)[1]
    if reserve < _WORTH_MENDING / 3:
        return False
    lead = _CLOSE_RIVAL if layout.meets else -_CLOSE_RIVAL
    tightest = [RUNNING.get(r.key) for r in layout.requirements if r.reserve == reserve]
    if not any(criterion and criterion.is_of_stress for criterion in tightest):
        ours, theirs = Objective.whole(fine, task).score(np.array([positions, rival]))
        return bool(theirs > ours + lead)
    sley = problem.spectra.variables.sley_at(rival)
    sley = replace(sley, blades=sorted(sley.blades, key=lambda b: b.position), design=task.asked)
    with suppress(SolverError), quietly():
        return SpeedScan(sley, fine, rival).glance() < 1 - reserve - lead
    return False


def _finished(
    problem: Problem, task: Task, fine: SurrogateEvaluator | None, positions: Floats, tick: Tick
) -> tuple[Layout, Floats]:
    """Polish on the fine model. If the full one then finds a small fault, allow for it."""
    space = problem.stages[0 if mirrors(sorted(positions), task.case.length) else -1]
    if fine is None or not space.size or space.between_holes:
        return _assessed(problem, task, fine, positions), positions
    tried: list[tuple[Layout, Floats]] = []
    objective, tolerance = Objective.whole(fine, task), 2e-3 if fine.limits else 1e-5
    for _ in range(3):
        fine.calibrate(positions, problem.spectra.variables.sley_at(positions))
        start = space.point_near(positions)
        point = climb(objective, space.region_of(start), start, tolerance, radius=0.03)
        before, positions = positions, problem.space.repair(space.positions(point[None]))[0]
        if tried and np.allclose(before, positions):
            break
        hoped = objective.holds(positions) and objective.merit(positions) > _WORTH_MENDING
        tried.append((layout := _assessed(problem, task, fine, positions), positions))
        tick()
        if layout.meets or not hoped or standing(layout)[1] < _WORTH_MENDING:
            break
    return max(tried, key=lambda pair: standing(pair[0]))


def _assessed(
    problem: Problem,
    task: Task,
    fine: SurrogateEvaluator | None,
    positions: Floats,
    loose_above: float = 1.0,
) -> Layout:
    sley = _with_brief(problem.spectra.variables.sley_at(positions), task)
    return assess(problem.name, sley, task, fine, positions, loose_above)


def _with_brief(sley: Sley, task: Task) -> Sley:
    """A sley that gives the same study again, though its own first blade may be another."""
    brief, blade = task.asked, blade_to_place(task.case, task.asked, task.settings)
    if any(replace(other, position=0.0) != blade for other in sley.blades):
        brief = replace(brief, blade=blade)
    if brief.blades == "paper":
        brief = replace(brief, fixed=())
    return for_its_blades(replace(sley, design=brief))
