"""How a global search scores, climbs and finishes, and how hard it tries."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from batten.layouts._climb import climb, polish
from batten.layouts._descend import descend
from batten.layouts._goal import Goal
from batten.layouts._judge import Judge
from batten.layouts._space import Space
from batten.model.arrays import Floats

ENUMERATED = 40_000
"""Up to this many layouts on holes are all tried, on a plane sley's frequencies."""


class Effort(NamedTuple):
    """How many of each.

    Attributes:
        sample: random layouts that are scored.
        seeds, starts: the best of the seeds, and of the sample, that are climbed from.
        rounds, places, hops: in each round every blade is tried at so many places, and the best
            so many of those layouts are climbed from.
        on_holes: layouts that are all tried, if there are no more.
        neighbours: of a layout on holes, in one step.
        generations: of differential evolution. Margins from harmonics leave small islands that
            no climb leads to, and this finds them.
    """

    sample: int
    seeds: int
    starts: int
    rounds: int
    places: int
    hops: int
    on_holes: int
    neighbours: int
    generations: int = 0


class Strategy(NamedTuple):
    """What a search needs to know of its goal.

    Attributes:
        score: of each row of positions; greater is better.
        climb: from a point to a summit, given those that are known.
        finish: the same more closely.
        effort: in a space, given whether its symmetric part has been searched already.
        tie: the share that a layout must gain to displace a symmetric one.
    """

    score: Callable[[Floats], Floats]
    climb: Callable[[Space, Floats, Sequence[Floats]], Floats]
    finish: Callable[[Space, Floats], Floats]
    effort: Callable[[Space, bool], Effort]
    tie: float


def exactly(goal: Goal, light: bool = False) -> Strategy:
    """On a plane sley's exact frequencies. A `light` search climbs from the best seeds alone."""

    def finish(space: Space, point: Floats) -> Floats:
        if light:
            return point
        return climb(space, goal, point, 1e-9) if goal.brief else polish(space, goal, point)

    def effort(space: Space, _: bool) -> Effort:
        if light:
            return Effort(60, 1, _is_rugged(space) + 2 * bool(goal.brief), 0, 0, 0, 2000, 250)
        if goal.brief:
            return Effort(1200, 2, 10, 1, 33, 5, ENUMERATED, 2200, 50)
        scale = 2 if _is_rugged(space) else 1
        sample, starts = 200 + 100 * min(space.size, 10), min(5 + space.size, 10)
        return Effort(scale * sample, 3, scale * starts, 6, 33, scale * 5, ENUMERATED, 2200)

    return Strategy(
        goal.score,
        lambda space, point, summits: climb(space, goal, point, 1e-6, summits),
        finish,
        effort,
        1e-8,
    )


def on_reduced_model(judge: Judge, light: bool = False) -> Strategy:
    """It tries less hard where a layout costs more: on a frame, and with contact or stress; and
    once the symmetric layouts have been searched."""
    costly = judge.rig.task.case.spatial + judge.is_costly
    tolerance = 1e-2 if judge.limits else 1e-3

    def effort(space: Space, again: bool) -> Effort:
        if light:
            return Effort(20, 1, _is_rugged(space) + 2 * judge.harmonics, 0, 0, 0, 100, 30)
        efforts = (
            Effort(160, 3, 3, 2, 11, 2, 1500, 250),
            Effort(120, 2, 3, 2, 9, 2, 600, 100),
            Effort(50, 2, 1, 1, 7, 2, 200, 40),
        )
        return efforts[max(costly, 2 * again)]._replace(
            generations=judge.harmonics * (10 if judge.is_costly else 25)
        )

    return Strategy(
        judge.score,
        lambda space, point, summits: descend(space, judge, point, tolerance, summits),
        lambda _, point: point,
        effort,
        2 * tolerance,
    )


def _is_rugged(space: Space) -> bool:
    """Zones and two kinds of blade each multiply the summits."""
    return bool(space.undriven) or len((space.between_holes or space).zones) > 1
