"""The best fit of a case to a test, and how far each figure could be from it."""

from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from itertools import product
from typing import NamedTuple

import numpy as np

from batten._hammer.anchors import Anchor, Problem, Solution
from batten._workers import side_by_side
from batten.errors import InputError, SolverError
from batten.model.arrays import Floats

CONFIDENCE = 3.84
"""The rise of χ² at the ends of a range: 95 %."""
_MOST_ANCHORS, _WIDE = 30, 2.5
_RIVAL = 2.5
"""A solution whose cost is within this of the least is possible too: its odds are 1 in 12."""


class Found(NamedTuple):
    """The outcome of a search.

    Attributes:
        best: at its own anchor, so its frequencies are exact.
        ends: (unknowns, 2) the range of each level.
        is_split: whether another solution makes each range over twice as wide.
        limit: the misfit at those ends.
        others: possible solutions that pair the modes differently.
    """

    best: Solution
    ends: Floats
    is_split: np.ndarray
    limit: float
    others: list[Solution]


def search(problem: Problem) -> Found:
    """A figure that the test does not fix stays as near to its guess as the test allows."""
    first, *rest = _solutions(problem)
    free = _settled(first, np.full(len(first.levels), 0.1))
    limit = free.misfit + CONFIDENCE * scatter(free)
    sides = [(index, side) for index in range(len(first.levels)) for side in (-1, 1)]
    reached = np.array([free.levels, *side_by_side(partial(_end, free, limit), sides)])
    ends = np.column_stack([reached.min(axis=0), reached.max(axis=0)])
    trust = np.array([_trust(problem, index, own) for index, own in enumerate(ends)])
    best = _settled(first if (trust == 1).any() else free, trust, exactly=True)
    ends = np.sort(np.column_stack([ends, best.levels]))[:, [0, -1]]
    others, own = [], ends.copy()
    for rival in (each for each in rest if each.cost < first.cost + _RIVAL):
        room = 2 * (first.cost + _RIVAL - rival.cost) * scatter(rival)
        room = min(room, CONFIDENCE * scatter(rival))
        for index, side in sides:
            level = rival.furthest(index, side, rival.misfit + room, 0.5).levels[index]
            ends[index] = min(ends[index, 0], level), max(ends[index, 1], level)
        if ((rival.levels < own[:, 0]) | (rival.levels > own[:, 1])).any():
            others.append(rival)
    return Found(best, ends, np.ptp(ends, axis=1) > 2 * np.ptp(own, axis=1), limit, others)


def scatter(solution: Solution) -> float:
    """How much greater the variances are than they were taken to be, to judge by the misfit."""
    spare = len(solution.pairs.measured) - len(solution.levels)
    return max(1.0, solution.misfit / max(spare, 1))


def open_sides(problem: Problem, index: int, ends: Floats) -> np.ndarray:
    """(2,) whether a level's range runs to its bound, below and above."""
    return np.asarray(np.abs(ends - problem.bounds[:, index]) < 1e-3)


def is_narrow(problem: Problem, index: int, ends: Floats) -> bool:
    """Whether a range is closed, and within a factor of 4; or of 1.4, if the figure is no guess."""
    widest = np.log(4 if problem.unknowns[index].is_guess else 1.4)
    return bool(np.ptp(ends) <= widest and not open_sides(problem, index, ends).any())


def _trust(problem: Problem, index: int, ends: Floats) -> float:
    """The weight of a figure's first value in the answer: the less, the more the test says."""
    if is_narrow(problem, index, ends):
        return 0.02
    sides = open_sides(problem, index, ends).sum() if problem.unknowns[index].is_guess else 2
    return (0.02, 0.3, 1.0)[sides]


def _anchor(problem: Problem, levels: Floats) -> Anchor | None:
    """None if the sley cannot be built or solved with all those figures together."""
    with suppress(InputError, SolverError):
        return Anchor(problem, levels)
    return None


def _starts(problem: Problem) -> Iterator[Floats]:
    """The modes change their shapes with the figures, and a sley's two ends can stand for each
    other. So each figure is tried lower and higher, and then all the guesses together."""
    guessed = np.array([each.is_guess for each in problem.unknowns], float)
    ways = [*np.eye(len(guessed)), *[guessed] * bool(guessed.sum() > 1)]
    for way, side in product(ways, (-1, 1)):
        yield (side * way * problem.spreads).clip(*problem.bounds)


def _solutions(problem: Problem) -> list[Solution]:
    """The best first. The most hopeful estimate is solved in full, until none is left that could
    come near the best."""
    anchors = [Anchor(problem, problem.start)]
    anchors += filter(None, (_anchor(problem, levels) for levels in _starts(problem)))
    waiting, sure = [each for anchor in anchors for each in anchor.explore()], list[Solution]()
    best, spent = min(waiting, key=lambda each: each.cost, default=None), 0

    def hope(each: Solution) -> float:
        return each.cost - min(_WIDE, 50 * each.anchor.doubt(each.levels))

    waiting.sort(key=hope)
    while waiting and hope(waiting[0]) < min((e.cost for e in sure), default=np.inf) + _RIVAL:
        trial = waiting.pop(0)
        own = trial.anchor.doubt(trial.levels)
        if trial.is_sure:
            sure.append(trial)
        elif spent < _MOST_ANCHORS and all(own < 2 * a.doubt(trial.levels) for a in anchors):
            spent += 1
            if anchor := _anchor(problem, trial.levels):
                anchors.append(anchor)
                waiting = sorted([*waiting, *anchor.explore()], key=hope)
    if best is None:
        raise SolverError(
            "no mode of the case is near a measured one; check the units of both, and that the "
            "case has modes in the directions that were measured"
        )
    return sorted(sure or [best], key=lambda each: each.cost)


def _moved(solution: Solution) -> Solution | None:
    """At an anchor of its own, with the same measured modes paired."""
    levels, rows = solution.levels, solution.pairs.measured
    anchor = _anchor(solution.anchor.problem, levels)
    pairs = anchor.pairs(levels, rows) if anchor else None
    return anchor.judged(levels, pairs) if anchor and pairs and pairs.measured == rows else None


def _settled(solution: Solution, trust: Floats, *, exactly: bool = False) -> Solution:
    """With the guesses given that weight. Each step must lower the true misfit and their pull."""

    def merit(each: Solution) -> float:
        return each.misfit + float(np.sum((trust * each.levels / each.anchor.problem.spreads) ** 2))

    solution, share = _moved(solution) or solution, 1.0
    for _ in range(10):
        aim = solution.anchor.solved(solution.levels, solution.pairs, trust)
        step = share * (aim.levels - solution.levels)
        if np.abs(step).max(initial=0.0) < (2e-4 if exactly else 0.02):
            break
        trial = _moved(solution._replace(levels=solution.levels + step))
        if trial and merit(trial) < merit(solution):
            solution = trial
        else:
            share /= 3
    return solution


def _end(inside: Solution, limit: float, which: tuple[int, int]) -> Floats:
    """The levels with one as far to one side as it can go, while the others make up for it."""
    (index, side), reach = which, 1.5
    for _ in range(8):
        aim = inside.furthest(index, side, limit, reach)
        step = float(np.abs(aim.levels - inside.levels).max())
        if aim.is_sure and step < 0.99 * reach:
            return aim.levels
        trial = _moved(aim)
        if trial and trial.misfit < limit + 0.2:
            inside, reach = trial, 2 * reach
            continue
        back = trial.furthest(index, side, limit, step) if trial else None
        if back and back.is_sure and back.misfit < limit + 0.2:
            return back.levels
        reach = step / 2
    return np.where(np.arange(len(aim.levels)) == index, aim.levels, inside.levels)
