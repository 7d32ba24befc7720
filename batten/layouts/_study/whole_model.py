"""The search's model of a sley with free figures, and what it learns from the full solvers."""

import math
from contextlib import suppress
from dataclasses import replace

import numpy as np

from batten._modal.joints import shapes_a_joint
from batten._response.readings.stresses import DETAILS
from batten.errors import InputError, quietly
from batten.layouts._objective.freed import FreedEvaluator, Lightest
from batten.layouts._objective.objective import Evaluator, Objective
from batten.layouts._objective.scaled_joints import ScaledJoints
from batten.layouts._objective.substructures import Freed, SurrogateContext
from batten.layouts._objective.variations import Variations, WorstOf
from batten.layouts._problem.guesses import guesses_of, varied
from batten.layouts._problem.task import Task
from batten.layouts._problem.whole import WholeSley
from batten.layouts._study.safest import WorstPoints
from batten.model.arrays import Floats
from batten.model.inertia import moving_parts
from batten.model.sley import Sley
from batten.results.layout import Layout
from batten.results.life import Life

_IN_HAND = {False: 2e-3, True: 1e-2}
"""The reserve that a sley is sized for, by whether it has running limits."""
_MOST_GAIN = 3.0
_IMPOSSIBLE = 1e3


def joints_for(whole: WholeSley, task: Task) -> ScaledJoints | None:
    """If a free figure changes them: solved with each such figure changed alone."""
    sley, sleys, columns = whole.sley, list[Sley](), np.arange(len(whole.start))
    if task.brief.min_life:  # Even a joint that is taken as rigid needs a solid for its stress.
        sley = replace(sley, joints="flexible")
    for column, figure in whole.figures.items():
        metal = figure.where[0] in ("segment", "blade") and "material" in figure.where
        if not shapes_a_joint(sley, ("segment", 0, "section") if metal else figure.where):
            continue
        (low, high), own = figure.bounds, whole.start[column]
        end = low if own > 0.25 else high
        tries = (
            [[n] for n in range(int(high) + 1)]
            if figure.range.choices
            else [[end, (own + end) / 2]]
        )
        for levels in tries:
            for level in levels:
                with suppress(InputError):
                    sleys.append(whole.sized(np.where(columns == column, level, whole.start)))
                    break
    if not sleys:
        return None
    joints = ScaledJoints(sley, stressed=bool(task.brief.min_life))
    joints.learn([*sleys, whole.sized(whole.start)])
    return joints


class WholeModel:
    """Each of its objectives is for the speeds up to some `top`; None stands for the task's own.

    Attributes:
        in_hand: the reserve that a sley is sized for.
        worst: the points of the ranges at which it is judged; none, for the case as it is given.
    """

    def __init__(self, whole: WholeSley, task: Task, joints: ScaledJoints | None) -> None:
        self._whole, self._task, self._freed = whole, task, Freed(joints and joints.copy())
        self._scales = dict.fromkeys(task.brief.running_limits, 1.0)
        self.in_hand, self.worst = _IN_HAND[bool(self._scales)], WorstPoints()
        self._known: tuple[Floats, Sley] | None = None
        self._last: dict[float | None, Objective] = {}

    def reserve(self, top: float | None) -> Objective:
        """For the most reserve."""
        if top not in self._last:
            context = self._context(top, self._freed)
            row, sley = self._known or (self._whole.start, None)
            evaluator: Evaluator
            evaluator = freed = FreedEvaluator(self._whole, context, row)
            if sley:
                freed.of(row).calibrate(row[: self._whole.quick], sley)
            if self.worst.points:
                evaluator = WorstOf(freed, self.worst.points, self.worst.spread)
            self._last = {top: Objective.whole(evaluator, context.task)}
        return self._last[top]

    def lightest(self, top: float | None) -> Lightest | None:
        """For the least weight, if that is the aim."""
        if self._task.aim not in ("inertia", "mass"):
            return None
        return Lightest(**vars(self.reserve(top)), weigh=self.weigh, in_hand=self.in_hand)

    def weigh(self, rows: Floats) -> Floats:
        """The logarithm of each one's inertia, if that is the aim and it has one; or its mass."""
        known: dict[bytes, float] = {}
        keys = [row[self._whole.slow].tobytes() for row in rows]
        for key, row in dict(zip(keys, rows, strict=True)).items():
            with suppress(InputError), quietly():
                mass, _, inertia = moving_parts(self._whole.sized(row))
                known[key] = math.log((self._task.aim == "inertia" and inertia) or mass)
        return np.array([known.get(key, _IMPOSSIBLE) for key in keys])

    def survey(self, row: Floats, top: float | None) -> bool:
        """Add the points of the ranges that are worst for a row, and tell whether there are any."""
        sley, known = self._whole.sley_at(row), len(self.worst.points)
        context = self._context(top, self._freed).for_sley(sley, stays=True)
        context.scales = self._scales
        foreseen = math.exp(-self.reserve(top).merit(row)) if known else 0.0
        variations = Variations(context, sley, varied(guesses_of(sley, self._task.brief)))
        self.worst.survey(variations, None, foreseen, climbs=True, closely=False)
        self._last = {}
        return len(self.worst.points) > known

    def learn(self, row: Floats, top: float | None, layout: Layout) -> None:
        """From now on, give that row the figures of its layout."""
        if joints := self._freed.joints:
            joints.learn([layout.case])
            self._freed = Freed(joints, gains=self._freed.gains)
        if "min_life" in self._scales:
            self._learn_details(row, top, layout.life)
        self._known, self._last = (row, layout.case), {}
        worst = layout.worst_case if self.worst.points else None
        true = {r.key: r.utilisation for r in (worst or layout).requirements}
        used = self.reserve(top).evaluator.figures(row[None], 0.0).utilisation
        for index, key in enumerate(self._scales):
            read = used[0, index :: len(self._scales)].max(initial=0.0)
            if read > 0.05 and true.get(key, math.inf) < math.inf:
                self._scales[key] *= true[key] / read
        self._last = {}

    def _learn_details(self, row: Floats, top: float | None, life: Life) -> None:
        """The model misses another share of the stress at each kind of detail."""
        true, gains = dict[str, float](), dict[str, float]()
        for detail in life.details:
            ratio = max(detail.stress_ratio(life.required), getattr(detail, "yield_ratio", 0.0))
            true[DETAILS[detail.part]] = max(ratio, true.get(DETAILS[detail.part], 0.0))
        for kind, ratio in true.items():
            alone: dict[str, float] = {each: each == kind for each in DETAILS.values()}
            context = self._context(top, replace(self._freed, gains=alone))
            context.scales = {}
            model = FreedEvaluator(self._whole, context, row).limited_to(["min_life"])
            read = model.figures(row[None], 0.0).utilisation.max()
            gains[kind] = min(ratio / read, _MOST_GAIN) if read else 1.0
        self._freed, self._scales["min_life"] = replace(self._freed, gains=gains), 1.0

    def _context(self, top: float | None, freed: Freed) -> SurrogateContext:
        sley = self._whole.sley
        context = SurrogateContext(self._task.up_to(top), sley, len(sley.blades), freed=freed)
        context.scales = self._scales
        return context
