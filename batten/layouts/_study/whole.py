"""The best whole sley on one set of blades.

The search's model makes a draft. The full solvers judge it, the model is set right by what they
find, and the draft is improved. That goes on until the two agree.
"""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from batten._case.paths import Variables
from batten._modal.joint_stresses import joint_gauges
from batten._workers import side_by_side
from batten.layouts._objective.scaled_joints import ScaledJoints
from batten.layouts._objective.substructures import SurrogateContext
from batten.layouts._problem.placement import seeds_of
from batten.layouts._problem.task import Task
from batten.layouts._problem.whole import WholeSley
from batten.layouts._search.multistart import Tick
from batten.layouts._search.whole import Found, WholeSearch
from batten.layouts._spectra import Spectra
from batten.layouts._study.solve import Placing, layout_of, standing, weight_of
from batten.layouts._study.whole_model import WholeModel
from batten.layouts._study.worst import with_worst_case
from batten.model.arrays import Floats
from batten.results.layout import TOP_SPEED_REACH, Layout

_ROUNDS, _SURVEYS = 4, 3
_AGREES = {False: 4e-3, True: 0.03}
"""With so small an error the model has nothing more to learn, by whether it has running limits."""
_OUT_OF_REACH = -0.35
_PUSHES = 0.15, 0.1, 0.1, 0.05, 0.03
"""The shares by which the speed is raised in turn, while that succeeds."""
_HALVINGS, _SOME_EFFORT = 7, 0.4


class Draft(NamedTuple):
    """A sley as the search's model has it.

    Attributes:
        reserve: the least on the requirements, as a logarithm.
        weight: the logarithm of the aim's own figure, turned so that less is better.
        top: for the aim of speed, the picks per minute up to which it passes.
    """

    found: Found
    reserve: float = 0.0
    weight: float = 0.0
    top: float | None = None


class Designer:
    """Of one whole sley.

    Args:
        ranged: whether it is to pass over its ranges even if they are not binding.
    """

    def __init__(
        self,
        whole: WholeSley,
        task: Task,
        joints: ScaledJoints | None,
        tick: Tick,
        *,
        ranged: bool = False,
    ) -> None:
        self._whole, self._task, self._tick = whole, task, tick
        self._model, self._ranged = WholeModel(whole, task, joints), ranged or task.is_binding
        self._has_new_joints = joints is not None

    def draft(self, earlier: Draft | None = None) -> Draft:
        """By the search's model alone. An `earlier` one, for another task, saves a wide search."""
        whole = self._whole
        if earlier:
            return self._improved(earlier, widely=self._ranged, climbed=False)
        seeds = [
            whole.row_with(whole.start, x) for x in seeds_of(whole.problem, self._task.case, ())
        ]
        found = self._search(None).run([whole.start, *seeds])
        return self._improved(Draft(found), widely=True, climbed=True)

    def finished(self, draft: Draft) -> tuple[Layout, Draft]:
        """The best of it and its improvements, judged up to its own top speed."""
        model, tried = self._model, list[tuple[Layout, Draft]]()
        if self._ranged and not model.worst.points:
            model.survey(draft.found.row, draft.top)
        while True:
            tried.append((layout := self.judged(draft, self._task.up_to(draft.top)), draft))
            if len(tried) == _ROUNDS or not self._learns(draft, layout, again=len(tried) > 1):
                break
            draft = self._improved(draft, widely=False, climbed=False)
            if any(self._is_same(draft, other) for _, other in tried):
                break
        return max(tried, key=lambda pair: self._standing(*pair))

    def judged(self, draft: Draft, task: Task, *, briefly: bool = False) -> Layout:
        """By the full solvers, under any task."""
        sley = self._whole.sley_at(row := draft.found.row)
        if self._has_new_joints and sley.drive and sley.damping:
            # Their solids are kept for whoever needs them next.
            ends = sorted(sley.blades, key=lambda b: min(b.position, sley.length - b.position))
            side_by_side(lambda blade: joint_gauges(sley, blade) is None, [ends[0], *ends[:0:-1]])
        spectra = Spectra(Variables.blade_positions(sley), task.settings, task.brief.lengthwise)
        context = SurrogateContext(replace(task, case=sley), sley, len(sley.blades), stays=True)
        placing = Placing(np.array([blade.position for blade in sley.blades]), 0.0)
        problem = replace(self._whole.problem, spectra=spectra)
        layout = layout_of(problem, context, placing, self._tick, briefly=briefly, polished=False)
        if task.is_binding and not briefly and task.aim != "fewest":
            layout = with_worst_case(layout, context, fully=True)
        self._tick()
        return replace(layout, values=self._whole.values(row))

    def _search(self, top: float | None) -> WholeSearch:
        model = self._model
        return WholeSearch(self._whole, model.reserve(top), model.lightest(top), self._tick)

    def _standing(self, layout: Layout, draft: Draft) -> tuple[bool, float]:
        passes, reserve = standing(layout)
        if passes and self._task.aim in ("inertia", "mass"):
            return True, -weight_of(layout, self._task)
        return passes, (layout.top_speed or draft.top) if passes and draft.top else reserve

    def _is_same(self, first: Draft, second: Draft) -> bool:
        one, other = (self._whole.rounded(each.found.row) for each in (first, second))
        return np.allclose(one, other, 0, 3e-4) and first.top == second.top

    def _learns(self, draft: Draft, layout: Layout, *, again: bool) -> bool:
        """Set the model right by a layout, and tell whether another round may gain by that. If it
        fails `again`, more is kept in hand."""
        model, row = self._model, draft.found.row
        if layout.void or not layout.fundamental_hz or standing(layout)[1] < 2 * _OUT_OF_REACH:
            return False
        before = model.reserve(draft.top).merit(row)
        model.learn(row, draft.top, layout)
        after = model.reserve(draft.top).merit(row)
        if again and not layout.meets:
            model.in_hand = 2 * model.in_hand + float(np.clip(-standing(layout)[1], 0, 0.05)) / 2
        differs = abs(after - before) > _AGREES[bool(self._task.brief.running_limits)]
        return after > _OUT_OF_REACH and (differs or not layout.meets)

    def _improved(self, draft: Draft, *, widely: bool, climbed: bool) -> Draft:
        """From where it is, which may be `climbed` already for the case as it is given."""
        (found, _, _, top), model = draft, self._model
        for attempt in range(_SURVEYS if self._ranged else 1):
            if self._ranged and not model.survey(found.row, top) and attempt:
                break
            if self._task.aim == "speed":
                found, top = self._fastest(found, widely=widely and not attempt)
            elif self._ranged and widely:
                search = self._search(top)
                found = found if attempt else search.placed([found.row], _SOME_EFFORT)
                found = search.climbed(found, 0.2)
            elif not climbed:
                found = self._search(top).mended(found)
        found = self._search(top).settled(found)
        top = top and (self._top_of(found.row) or top)
        weight = -math.log(top) if top else float(model.weigh(found.row[None])[0])
        return Draft(found, model.reserve(top).merit(found.row), weight, top)

    def _fastest(self, found: Found, *, widely: bool) -> tuple[Found, float | None]:
        """Each search is for the most reserve up to a speed a little beyond the best so far."""
        assert self._task.speeds is not None
        (lowest, highest), top, eased = self._task.speeds, self._top_of(found.row), 1.0
        for index, push in enumerate(_PUSHES if widely else _PUSHES[-2:]):
            if top == (ceiling := TOP_SPEED_REACH * highest):
                break
            search = self._search(wanted := min((top or lowest) * (1 + eased * push), ceiling))
            other = search.placed([found.row], _SOME_EFFORT) if widely and index < 3 else found
            reached = self._top_of((other := search.climbed(other, 0.15)).row) or 0.0
            eased *= 1 if reached >= wanted else 0.5
            if reached >= (top or 0.0):
                found, top = other, reached or None
        return found, top

    def _top_of(self, row: Floats) -> float | None:
        def passes(top: float) -> bool:
            objective = self._model.reserve(top)
            return objective.holds(row) and objective.merit(row) > self._model.in_hand / 2

        assert self._task.speeds is not None
        low, high = self._task.speeds[0], TOP_SPEED_REACH * self._task.speeds[1]
        if not passes(low):
            return None
        if passes(high):
            return high
        for _ in range(_HALVINGS):
            middle = math.sqrt(low * high)
            low, high = (middle, high) if passes(middle) else (low, middle)
        return low
