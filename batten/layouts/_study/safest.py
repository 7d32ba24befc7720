"""The layout whose worst case is best.

A layout is improved for the few points of its ranges that are worst for it. The points that are
worst for the result then join those, and so on. A search would soon move each resonance just off
such a point, so each is also run at the speeds that stand for a softer or a stiffer sley.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from batten.errors import quietly
from batten.layouts._objective.objective import Objective
from batten.layouts._objective.substructures import SurrogateContext
from batten.layouts._objective.variations import Point, Variations, WorstOf
from batten.layouts._problem.guesses import guesses_of
from batten.layouts._problem.placement import Problem
from batten.layouts._search.multistart import Tick, search
from batten.layouts._search.survey import Survey
from batten.layouts._study.trials import Trials
from batten.model.arrays import Floats
from batten.model.requirements import RUNNING

_ROUNDS = 3
_IN_PLAY, _UNFORESEEN = 0.8, 1.03
"""A limit counts if it uses this share of what the tightest does. Its worst point is added if that
is so much worse than the search had foreseen."""
_HOPELESS = -0.45
"""The merit of the best seed, below which no layout is expected to hold."""


class Safest(NamedTuple):
    """Positions, and the greatest share of a limit that the search's model finds them to use."""

    positions: Floats
    used: float


def safest(
    problem: Problem,
    context: SurrogateContext,
    seeds: Sequence[Floats],
    tick: Tick,
    *,
    briefly: bool,
    only_to_hold: bool = False,
) -> Safest:
    """From the first of the seeds. If it is `only_to_hold`, a search that cannot is given up."""
    task, positions = context.task, seeds[0]
    sley = problem.spectra.variables.sley_at(positions)
    variations = Variations(context, sley, guesses_of(sley, task.brief))
    points, tried, foreseen = dict[Point, tuple[float, float] | None](), list[Safest](), 0.0
    for attempt in range(2 if briefly else _ROUNDS + 1):
        with quietly():
            survey = Trials(variations, positions).survey
            survey.glance()
            used = {key: survey.used(key, survey.worst(key)) for key in survey.keys}
        tried.append(Safest(positions, _badness(used)))
        known = len(points)
        points |= _points(survey, used, foreseen, widely=not attempt)
        if attempt == (1 if briefly else _ROUNDS) or len(points) == known or not problem.space.size:
            break
        worst = WorstOf(variations, points, survey.spread)
        objective = Objective.whole(worst, task)
        if only_to_hold and not attempt and not task.brief.harmonics:
            if objective.score(np.array(seeds)).max() < _HOPELESS:
                break
        light = briefly or only_to_hold or bool(attempt)
        positions = search(problem, objective, [positions, *seeds], tick, light)
        foreseen = math.exp(-objective.merit(positions))
    return min(tried, key=lambda each: each.used)


def _badness(used: dict[str, float]) -> float:
    """A margin that is missed outweighs all else."""
    missed = max(used.get("margin", 0.0) - 1, 0.0)
    worst = max(share for key, share in used.items() if key != "margin")
    return max(worst, 1.0) + 20 * missed if missed else worst


def _points(
    survey: Survey, used: dict[str, float], foreseen: float, *, widely: bool
) -> dict[Point, tuple[float, float] | None]:
    """Those to be added, as `WorstOf` takes them."""
    least = max(
        _IN_PLAY * max(share for key, share in used.items() if key != "margin"),
        _UNFORESEEN * foreseen,
    )
    points: dict[Point, tuple[float, float] | None] = {}
    if "margin" in used:
        points |= dict.fromkeys([survey.softest, survey.stiffest, survey.worst("margin")])
    if used["min_frequency"] >= least:
        points[survey.worst("min_frequency")] = None
    for key in sorted(used.keys() & RUNNING, key=lambda key: (-used[key], key)):
        if used[key] >= least and all(
            survey.used(key, p) < used[key] / 1.1 for p in points if points[p]
        ):
            pitch, share = survey.pitch(point := survey.worst(key)), 1.0 if widely else 0.3
            ends = (survey.pitch(end) / pitch for end in (survey.softest, survey.stiffest))
            softest, stiffest = (ratio**share for ratio in ends)
            points[point] = min(softest, 1.0), max(stiffest, 1.0)
    return points
