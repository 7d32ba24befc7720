"""The best whole sley on one set of blades.

The search's model makes a draft. The full solvers judge it, the model is set right by what they
find, and the draft is improved. That goes on until the two agree.
"""

import math
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from batten._case.paths import Variables
from batten._modal.joint_stresses import joint_gauges
from batten._modal.joints import shapes_a_joint
from batten._response.readings.stresses import DETAILS
from batten._workers import side_by_side
from batten.errors import InputError, quietly
from batten.layouts._objective.freed import FreedEvaluator, Lightest
from batten.layouts._objective.objective import Evaluator, Objective
from batten.layouts._objective.scaled_joints import ScaledJoints
from batten.layouts._objective.substructures import Freed, SurrogateContext
from batten.layouts._objective.variations import Variations, WorstOf
from batten.layouts._problem.guesses import guesses_of, varied
from batten.layouts._problem.placement import seeds_of
from batten.layouts._problem.task import Task
from batten.layouts._problem.whole import WholeSley
from batten.layouts._search.multistart import Tick
from batten.layouts._search.whole import Found, WholeSearch
from batten.layouts._spectra import Spectra
from batten.layouts._study.safest import WorstPoints
from batten.layouts._study.solve import Placing, layout_of, standing, weight_of
from batten.layouts._study.worst import with_worst_case
from batten.model.arrays import Floats
from batten.model.inertia import moving_parts
from batten.model.requirements import RUNNING
from batten.model.sley import Sley
from batten.results.layout import TOP_SPEED_REACH, Layout
from batten.results.life import Life

_ROUNDS = 4
_IN_HAND = {False: 2e-3, True: 1e-2}
"""The reserve that a sley is sized for, by whether it has running limits."""
_AGREES = {False: 4e-3, True: 0.03}
"""Likewise: with so small an error, the model has nothing more to learn."""
_OUT_OF_REACH = -0.35
_PUSHES, _FIRST_PUSH, _HALVINGS = 5, 0.1, 7


class Draft(NamedTuple):
    """A sley as the search's model has it.

    Attributes:
        reserve: the least on the requirements, as a logarithm.
        weight: the aim's own figure, of which less is better.
        top: for the aim of speed, the picks per minute up to which it passes.
    """

    found: Found
    reserve: float
    weight: float
    top: float | None = None


def joints_for(whole: WholeSley, task: Task) -> ScaledJoints | None:
    """If a free figure changes them: with each such figure tried alone, and every choice."""
    sley, sleys = whole.sley, list[Sley]()
    for column, figure in whole.figures.items():
        metal = figure.where[0] in ("segment", "blade") and "material" in figure.where
        if not (shapes_a_joint(sley, figure.where) or (metal and shapes_a_joint(sley, _SECTION))):
            continue
        (low, high), own = figure.bounds, whole.start[column]
        levels = np.arange(high + 1) if figure.range.choices else [low if own > 0.25 else high]
        for level in levels:
            for share in (1.0, 0.5):
                with suppress(InputError):
                    at = level if figure.range.choices else own + share * (level - own)
                    sleys.append(
                        whole.sized(
                            np.where(np.arange(len(whole.start)) == column, at, whole.start)
                        )
                    )
                    break
    if not sleys:
        return None
    joints = ScaledJoints(sley, stressed=bool(task.brief.min_life))
    joints.learn([*sleys, whole.sized(whole.start)])
    return joints


_SECTION = "segment", 0, "section"


def _solve_joints(sley: Sley) -> None:
    """Side by side, from both ends. Their solids are kept for whoever needs them next."""
    blades = sorted(
        sley.blades, key=lambda blade: min(blade.position, sley.length - blade.position)
    )
    side_by_side(lambda blade: joint_gauges(sley, blade) is None, [blades[0], *blades[:0:-1]])


class Designer:
    """Of one whole sley.

    Args:
        context: that of the series, for its task and its scales.
        sought: the task that the search is given, if it is to be stricter than that.
        ranged: whether it must pass over its ranges; by default if they are binding.
    """

    def __init__(
        self,
        whole: WholeSley,
        context: SurrogateContext,
        joints: ScaledJoints | None,
        tick: Tick,
        *,
        sought: Task | None = None,
        ranged: bool = False,
    ) -> None:
        self._whole, self._task, self._tick = whole, context.task, tick
        self._sought, self._ranged = sought or self._task, ranged or self._task.is_binding
        self._freed = Freed(joints and joints.copy())
        self._scales = {
            key: context.scales.get(key, 1.0) for key in self._task.brief.running_limits
        }
        self._worst, self._judged = WorstPoints(), list[tuple[Floats, Layout]]()
        self._runs = bool(self._scales)
        self._in_hand = _IN_HAND[self._runs]
        self._searches: dict[float | None, tuple[WholeSearch, Objective]] = {}

    def draft(self) -> Draft:
        """By the search's model alone."""
        whole, task = self._whole, self._task
        seeds = [whole.row_with(whole.start, x) for x in seeds_of(whole.problem, task.case, ())]
        found = self._search(None)[0].run([whole.start, *seeds])
        return self._improved(Draft(found, 0.0, 0.0), searched=True)

    def ranged(self, draft: Draft) -> Draft:
        """One that was made for the case as it is given, improved for its ranges."""
        return self._improved(draft, searched=True)

    def judged(self, draft: Draft, *, briefly: bool) -> Layout:
        """In full; and improved by what that shows, unless it is to be done `briefly`."""
        tried: list[tuple[Layout, Draft]] = []
        for attempt in range(1 if briefly else _ROUNDS):
            layout = self._layout(draft, self._up_to(self._task, draft.top), briefly=briefly)
            tried.append((layout, draft))
            if briefly or attempt == _ROUNDS - 1 or not self._learn(draft, layout):
                break
            draft = self._improved(draft, searched=False)
            if any(self._is_same(draft, other) for _, other in tried):
                break
        layout, draft = max(tried, key=lambda pair: self._standing(*pair))
        self.found = draft
        if draft.top is None:
            return layout
        top = draft.top if layout.meets and self._ranged else layout.top_speed
        own = self._layout(draft, self._task, briefly=briefly)
        if layout.life.may_crack and not own.life.may_crack:
            own = replace(own, life=layout.life, doubts=(*own.doubts, *layout.life.doubts))
        return replace(own, top_speed=top)

    def _standing(self, layout: Layout, draft: Draft) -> tuple[bool, float]:
        passes, reserve = standing(layout)
        if self._ranged and not self._task.is_binding:
            passes = bool(layout.holds)
        if passes and self._task.aim in ("inertia", "mass"):
            return True, -weight_of(layout, self._task)
        return passes, (layout.top_speed or draft.top) if passes and draft.top else reserve

    def _is_same(self, first: Draft, second: Draft) -> bool:
        rows = [self._whole.rounded(each.found.row) for each in (first, second)]
        return np.allclose(*rows, 0, 3e-4) and first.top == second.top

    def _improved(self, draft: Draft, *, searched: bool) -> Draft:
        """By climbs from where it is. One that is just `searched` is at a summit already."""
        found, top = draft.found, draft.top
        for attempt in range(3 if self._ranged else 1):
            if self._ranged and not self._survey(found.row, top) and attempt:
                break
            if self._task.aim == "speed":
                found, top = self._fastest(found, top)
            elif searched and self._ranged:
                search = self._search(top)[0]
                found = search.climbed(found if attempt else search.placed([found.row], 0.4), 0.2)
            elif not searched:
                found = self._search(top)[0].mended(found)
        found = self._search(top)[0].on_stops(found)
        top = top and (self._top_of(found.row) or top)
        merit = self._search(top)[1].merit(found.row)
        weight = -math.log(top) if top else float(self._weigh(found.row[None])[0])
        return Draft(found, merit, weight, top)

    def _fastest(self, found: Found, top: float | None) -> tuple[Found, float | None]:
        """Each climb is for the most reserve up to a speed a little beyond the best so far."""
        assert self._task.speeds is not None
        push, pushes = (_FIRST_PUSH / 4, 2) if top else (_FIRST_PUSH, _PUSHES)
        top = self._top_of(found.row)
        for _ in range(pushes):
            wanted = min((top or self._task.speeds[0]) * (1 + push), self._ceiling)
            other = self._search(wanted)[0].climbed(found, 0.15)
            reached = self._top_of(other.row)
            push *= 1 if (reached or 0.0) >= wanted else 0.4
            if (reached or 0.0) >= (top or 0.0):
                found, top = other, reached
            if top == self._ceiling:
                break
        return found, top

    @property
    def _ceiling(self) -> float:
        assert self._task.speeds is not None
        return TOP_SPEED_REACH * self._task.speeds[1]

    def _top_of(self, row: Floats) -> float | None:
        def passes(top: float) -> bool:
            objective = self._search(top)[1]
            return objective.holds(row) and objective.merit(row) > self._in_hand / 2

        assert self._task.speeds is not None
        low, high = self._task.speeds[0], self._ceiling
        if not passes(low) or passes(high):
            return high if passes(low) else None
        for _ in range(_HALVINGS):
            middle = math.sqrt(low * high)
            low, high = (middle, high) if passes(middle) else (low, middle)
        return low

    def _up_to(self, task: Task, top: float | None) -> Task:
        if top is None or task.speeds is None:
            return task
        brief = task.brief
        if brief.harmonics and isinstance(own := brief.picks_per_minute, tuple):
            brief = replace(brief, picks_per_minute=(min(own[0], top), top))
        return replace(task, brief=brief, speeds=(task.speeds[0], top))

    def _context(self, top: float | None, freed: Freed | None = None) -> SurrogateContext:
        sley, task = self._whole.sley, self._up_to(self._sought, top)
        context = SurrogateContext(task, sley, len(sley.blades), freed=freed or self._freed)
        context.scales = self._scales
        return context

    def _search(self, top: float | None) -> tuple[WholeSearch, Objective]:
        """And its objective of the most reserve, with all that has been learnt."""
        if top in self._searches:
            return self._searches[top]
        context, whole = self._context(top), self._whole
        row, layout = self._judged[-1] if self._judged else (whole.start, None)
        evaluator: Evaluator
        evaluator = freed = FreedEvaluator(whole, context, row)
        if layout:
            freed.of(row).calibrate(row[: whole.quick], layout.case)
        if self._worst.points:
            evaluator = WorstOf(freed, self._worst.points, self._worst.spread)
        reserve, lightest = Objective.whole(evaluator, context.task), None
        if self._task.aim in ("inertia", "mass"):
            lightest = Lightest(**vars(reserve), weigh=self._weigh, in_hand=self._in_hand)
        self._searches = {top: (WholeSearch(whole, reserve, lightest, self._tick), reserve)}
        return self._searches[top]

    def _weigh(self, rows: Floats) -> Floats:
        weights = np.full(len(rows), 1e3)
        known: dict[int, float] = {}
        for index, row in enumerate(rows):
            with suppress(InputError), quietly():
                if id(sley := self._whole.sized(row)) not in known:
                    parts = moving_parts(sley)
                    own = parts.inertia if self._task.aim == "inertia" else None
                    known[id(sley)] = math.log(own or parts.mass)
                weights[index] = known[id(sley)]
        return weights

    def _survey(self, row: Floats, top: float | None) -> bool:
        """Add the points of the ranges that are worst for a row, and tell whether there are any."""
        sley, known = self._whole.sley_at(row), len(self._worst.points)
        context = self._context(top).for_sley(sley, stays=True)
        context.scales = self._scales
        foreseen = math.exp(-self._search(top)[1].merit(row)) if known else 0.0
        variations = Variations(context, sley, varied(guesses_of(sley, self._task.brief)))
        self._worst.survey(variations, None, foreseen, climbs=True, closely=False)
        self._searches = {}
        return len(self._worst.points) > known

    def _layout(self, draft: Draft, task: Task, *, briefly: bool) -> Layout:
        whole, row = self._whole, draft.found.row
        sley = whole.sley_at(row)
        if self._freed.joints and sley.drive and sley.damping:
            _solve_joints(sley)
        spectra = Spectra(Variables.blade_positions(sley), task.settings, task.brief.lengthwise)
        context = SurrogateContext(replace(task, case=sley), sley, len(sley.blades), stays=True)
        placing = Placing(np.array([blade.position for blade in sley.blades]), 0.0)
        problem = replace(whole.problem, spectra=spectra)
        layout = layout_of(problem, context, placing, self._tick, briefly=briefly, polished=False)
        if task.is_binding and not briefly and task.aim != "fewest":
            layout = with_worst_case(layout, context, fully=True)
        self._tick()
        return replace(layout, values=whole.values(row))

    def _learn_details(self, draft: Draft, life: Life) -> None:
        """The model misses another share of the stress at each kind of detail."""
        true, gains, row = dict[str, float](), dict[str, float](), draft.found.row
        for detail in life.details:
            ratio = max(detail.stress_ratio(life.required), getattr(detail, "yield_ratio", 0.0))
            true[DETAILS[detail.part]] = max(ratio, true.get(DETAILS[detail.part], 0.0))
        for kind, ratio in true.items():
            alone = {each: float(each == kind) for each in DETAILS.values()}
            context = self._context(draft.top, replace(self._freed, gains=alone))
            context.scales = {}
            model = FreedEvaluator(self._whole, context, row).limited_to(["min_life"])
            read = model.figures(row[None], 0.0).utilisation.max()
            gains[kind] = min(ratio / read, 3.0) if read else 1.0
        self._freed, self._scales["min_life"] = replace(self._freed, gains=gains), 1.0

    def _learn(self, draft: Draft, layout: Layout) -> bool:
        """Set the model right by a layout, and tell whether another round may gain by that."""
        if layout.void or not layout.fundamental_hz or standing(layout)[1] < _OUT_OF_REACH - 0.4:
            return False
        row, before = draft.found.row, self._search(draft.top)[1].merit(draft.found.row)
        if self._freed.joints:
            self._freed.joints.learn([layout.case])
            self._freed = Freed(self._freed.joints, self._freed.gains)
        if "min_life" in self._scales:
            self._learn_details(draft, layout.life)
        self._judged.append((row, layout))
        self._searches = {}
        worst = layout.worst_case if self._ranged else None
        true = {r.key: r.utilisation for r in (worst or layout).requirements if r.key in RUNNING}
        used = self._search(draft.top)[1].evaluator.figures(row[None], 0.0).utilisation
        for key, read in zip(
            self._scales, used.reshape(-1, len(true) or 1).max(0, initial=0), strict=False
        ):
            if 0.2 < true[key] < math.inf and read > 0.05:
                self._scales[key] *= true[key] / read
        self._searches = {}
        after = self._search(draft.top)[1].merit(row)
        if not (passes := self._standing(layout, draft)[0]) and len(self._judged) > 1:
            self._in_hand = 2 * self._in_hand + min(-after, 0.05) / 2 * (after < 0)
            self._searches = {}
        return after > _OUT_OF_REACH and (abs(after - before) > _AGREES[self._runs] or not passes)
