"""The layout whose worst case is best.

A layout is improved for the few points of its ranges that are worst for it. The points that are
worst for the result then join those, and so on. A search would soon move each resonance just off
such a point, so each is also run at the speeds that stand for a softer or a stiffer sley.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

from batten.errors import quietly
from batten.layouts._objective.objective import Objective
from batten.layouts._objective.substructures import SurrogateContext
from batten.layouts._objective.variations import Point, Variations, WorstOf
from batten.layouts._problem.guesses import guesses_of, varied
from batten.layouts._problem.placement import Problem
from batten.layouts._problem.task import Task
from batten.layouts._search.multistart import Tick, search
from batten.layouts._search.survey import Survey
from batten.layouts._study.trials import Trials
from batten.model.arrays import Floats
from batten.model.requirements import RUNNING
from batten.results.layout import Layout

_Points = dict[Point, tuple[float, float] | None]

MAY_HOLD = 1.02
"""A layout that the search's model finds to use more of a limit is taken not to hold."""
_ROUNDS = 3
_ENOUGH = 0.9
"""A layout that uses no more of its limits is taken to hold."""
_ALIKE = 0.9
"""One point serves for two limits, if it gives this share of the second one's worst."""
_IN_PLAY, _UNFORESEEN = 0.8, 1.03
"""A limit counts if it uses this share of what the tightest does. Its worst point is added if that
is so much worse than the search had foreseen."""
_SLACK = 0.5
"""Stress takes the longest, and is not followed while it uses less of what the tightest does."""
_LEFT = 0.15
"""A search is not expected to leave less of what the ranges add to the best layout's figures."""


class Safest(NamedTuple):
    """Positions, and the greatest share of a limit that the search's model finds them to use."""

    positions: Floats
    used: float


class WorstPoints:
    """The points of the ranges that have been worst for some layouts, and the `keys` of the limits
    that have mattered, as `WorstOf` takes them."""

    def __init__(self) -> None:
        self.points, self.spread, self.keys = _Points(), 1.0, set[str]()
        self._too_soft: Point | None = None

    @property
    def size(self) -> int:
        """It grows with each point and each limit."""
        return len(self.points) + len(self.keys)

    def survey(
        self,
        variations: Variations,
        positions: Floats | None,
        foreseen: float,
        *,
        climbs: bool,
        closely: bool,
    ) -> float:
        """Add those of one more layout, where it uses more of a limit than was `foreseen`. The
        greatest share is returned; far more, if it misses a condition."""
        with quietly():
            survey = Trials(variations, positions).survey
            used, missed = _surveyed(survey, variations.task, climbs=climbs, closely=closely)
        if "margin" in survey.keys or missed:
            self.points |= dict.fromkeys([survey.softest, survey.stiffest]) | self.points
        _add_points(self.points, survey, used, _UNFORESEEN * foreseen)
        self._too_soft = (
            survey.worst("min_frequency") if used.get("min_frequency", 0.0) > 1 else None
        )
        self.spread, worst = survey.spread, max(used.values())
        stresses = {key for key in used if key in RUNNING and RUNNING[key].is_of_stress}
        self.keys |= {key for key in used if key not in stresses or used[key] >= _SLACK * worst}
        return max(worst, 1.0) + 20 * missed if missed else worst

    def is_too_soft(
        self, problem: Problem, variations: Variations, seeds: Sequence[Floats], tick: Tick
    ) -> bool:
        """Whether a light search for stiffness alone still misses `min_frequency` where the last
        layout did. The search with running figures is as light, but takes far longer."""
        if not (self._too_soft and variations.task.brief.running_limits):
            return False
        objective = Objective(WorstOf(variations, {self._too_soft: None}, 1.0), variations.task)
        stiffest = search(problem, objective, seeds, tick, True)
        return math.exp(-objective.merit(stiffest)) > MAY_HOLD


def safest(
    problem: Problem,
    context: SurrogateContext,
    seeds: Sequence[Floats],
    tick: Tick,
    *,
    briefly: bool,
    only_to_hold: bool = False,
) -> Safest:
    """From the first of the seeds. If it is `only_to_hold`, that one is known not to."""
    task, positions, rounds = context.task, seeds[0], 1 if briefly else _ROUNDS
    sley = problem.spectra.variables.sley_at(positions)
    variations = Variations(context, sley, varied(guesses_of(sley, task.brief)))
    worst, tried, foreseen = WorstPoints(), list[Safest](), 0.0
    # Only a margin from the harmonics, with nothing else to find, is worth a wide search.
    widely = task.brief.harmonics and not (briefly or only_to_hold or variations.scales)
    for attempt in range(rounds + 1):
        known, closely = worst.size, not (only_to_hold and attempt)
        used = worst.survey(variations, positions, foreseen, climbs=not briefly, closely=closely)
        tried.append(Safest(positions, used))
        if attempt == rounds or worst.size == known or not problem.space.size:
            break
        if only_to_hold and attempt and used < _ENOUGH:
            break
        if only_to_hold and not attempt and worst.is_too_soft(problem, variations, seeds, tick):
            break
        objective = Objective.whole(
            WorstOf(variations, worst.points, worst.spread, worst.keys), task
        )
        positions = search(problem, objective, [positions, *seeds], tick, not widely or attempt > 0)
        foreseen = math.exp(-objective.merit(positions))
    return min(tried[only_to_hold:] or tried, key=lambda each: each.used)


def may_be_mended(layout: Layout) -> bool:
    """Whether the best layout as the case is given does not hold, though another might."""
    if not (layout.meets and (worst := layout.worst_case) and (tightest := worst.tightest)):
        return False
    given = max((r.utilisation for r in layout.requirements if not r.is_condition), default=0.0)
    hope = given ** (1 - _LEFT) * tightest.utilisation**_LEFT
    return not tightest.met and hope < 1


def _surveyed(
    survey: Survey, task: Task, *, climbs: bool, closely: bool
) -> tuple[dict[str, float], float]:
    """The worst share of each limit that reserve is sought on, and the most by which a condition is
    missed."""

    def worst(key: str) -> float:
        return survey.used(key, survey.worst(key))

    survey.glance()
    keys = [*task.brief.running_limits]
    keys += ["min_frequency"] * bool(task.brief.min_frequency or not keys)
    for key in keys if climbs else ():
        if worst(key) > _IN_PLAY * max(map(worst, keys)):
            survey.seek(key, thorough=False)
            if closely and _ENOUGH**2 < worst(key) < 1:
                survey.seek(key, thorough=True)
    conditions = ["margin"] * bool(task.brief.harmonics) + ["min_frequency"] * bool(
        task.floor_hz and not task.brief.min_frequency
    )
    return {key: worst(key) for key in keys}, max([1.0, *map(worst, conditions)]) - 1


def _add_points(points: _Points, survey: Survey, used: dict[str, float], least: float) -> None:
    """The worst of each limit that is in play, unless one that is just added will do for it."""
    added = list[Point]()
    for key in sorted(used, key=lambda key: -used[key]):
        point = survey.worst(key)
        if used[key] < max(least, _IN_PLAY * max(used.values())):
            continue
        if key not in RUNNING:
            points.setdefault(point, None)
        elif all(_ALIKE * used[key] > survey.used(key, other) for other in added):
            ends = [
                survey.pitch(end) / survey.pitch(point) for end in (survey.softest, survey.stiffest)
            ]
            points[point] = min(ends[0], 1.0), max(ends[1], 1.0)
            added.append(point)
