"""The whole sleys of one variant, count by count."""

import math
from collections.abc import Sequence
from dataclasses import replace

from batten._workers import Crew
from batten.layouts._objective.scaled_joints import ScaledJoints
from batten.layouts._problem.freeing import posed_sleys
from batten.layouts._problem.placement import Problem
from batten.layouts._problem.task import Task
from batten.layouts._study.progress import Reporter
from batten.layouts._study.series import LayoutSeries
from batten.layouts._study.solid import allowing_for, as_solid
from batten.layouts._study.solve import standing
from batten.layouts._study.verdict import rank_of
from batten.layouts._study.whole import Designer, Draft
from batten.layouts._study.whole_model import joints_for
from batten.results.layout import Layout

_HOPEFUL, _HEAVIER = -0.12, 0.04
"""A draft may yet pass with so little reserve, and be the best with so much more weight."""
_SOLID_TRIES = 2
_AT_ONCE = 2


class WholeSeries(LayoutSeries):
    """Every count is drafted. Those that may be the best are then finished."""

    def __init__(self, task: Task, variant: str | None, reporter: Reporter) -> None:
        super().__init__(task, variant, reporter)
        self._drafts: dict[int, Draft] = {}
        self._joints: list[ScaledJoints | None] = []

    def solve_deciding(self, crew: Crew, *, every: bool) -> None:
        """Draft every count, and finish those that can decide the answer."""
        self._designer(0)  # Here, so that every job finds the joints solved.
        self._each(self._draft, range(len(self.problems)), self._drafts.__setitem__)
        self._solve_in_full(())

    def solve_rest(self) -> None:
        """Judge the other drafts as they are."""

        def judged(index: int) -> Layout:
            return self._designer(index).judged(self._drafts[index], self.task, briefly=True)

        self._each(
            judged, [index for index in self._drafts if index not in self._found], self._keep
        )
        self._solve_in_full(())

    def check_solid(self, layout: Layout, checked: Layout) -> None:
        """If the solid is softer than the frame by too much, design again with an allowance."""
        index = self.swap(layout, checked)
        for _ in range(_SOLID_TRIES):
            doubted = any(doubt.code == "frame-unlike-solid" for doubt in checked.doubts)
            if not checked.solid_hz or (checked.meets and not doubted):
                break
            designer = self._designer(index, allowing_for(self.task, checked))
            other = self._finished(designer, designer.draft(self._draft(index)), strictly=True)[0]
            if not other.meets or other.values == checked.values:
                break
            if (other := as_solid(other, self.task)).meets or standing(other) > standing(checked):
                checked = replace(other, variant=self.variant)
        self._found[index] = checked
        self.checked.append(checked.case)
        self.solve_rest()

    def _pose(self) -> tuple[list[Problem], list[str]]:
        self._wholes, reasons = posed_sleys(self.task)
        return [whole.problem for whole in self._wholes], reasons

    def _designer(self, index: int, task: Task | None = None, *, ranged: bool = False) -> Designer:
        self._joints = self._joints or [joints_for(self._wholes[0], self.task)]
        whole, tick = self._wholes[index], self._ticks(index)
        return Designer(whole, task or self.task, self._joints[0], tick, ranged=ranged)

    def _draft(self, index: int) -> Draft:
        return self._drafts.get(index) or self._designer(index).draft()

    def _finished(
        self, designer: Designer, draft: Draft, *, strictly: bool = False
    ) -> tuple[Layout, Draft]:
        """Judged by the series' own task, though it may be designed more `strictly` than that."""
        layout, draft = designer.finished(draft)
        own = designer.judged(draft, self.task) if draft.top or strictly else layout
        if draft.top and layout.life.may_crack and not own.life.may_crack:
            own = replace(own, life=layout.life, doubts=(*own.doubts, *layout.life.doubts))
        if draft.top:
            own = replace(own, top_speed=layout.top_speed or (draft.top if layout.meets else None))
        return own, draft

    def _searched(self, known: dict[int, Layout], index: int) -> Layout:
        return self._finished(self._designer(index), self._draft(index))[0]

    def _solve_in_full(self, first: Sequence[int]) -> None:
        def take(index: int, found: tuple[Layout, Draft]) -> None:
            self._found.pop(index, None)
            self.take(index, found[0])
            self._drafts[index] = found[1]

        while wanted := [index for index in self._undecided() if index not in self._in_full]:
            self._each(
                lambda index: self._finished(self._designer(index), self._draft(index)),
                wanted[:_AT_ONCE],
                take,
            )

    def _undecided(self) -> list[int]:
        """The drafts that may do better than the best layout so far, from the likeliest."""
        task, drafts = self.task, self._drafts
        if not (task.brief.has_requirements and drafts):
            return list(drafts)
        hopeful = [index for index, draft in drafts.items() if draft.reserve > _HOPEFUL]
        hopeful = hopeful or [max(drafts, key=lambda index: drafts[index].reserve)]
        passing = [index for index, x in self._found.items() if x.meets and index in self._in_full]
        best = min(passing, key=lambda index: rank_of(self._found[index], task), default=None)
        if task.aim == "fewest":
            return [index for index in hopeful if best is None or index < best]
        hopeful.sort(key=lambda index: (drafts[index].reserve < -0.01, drafts[index].weight))
        most = math.inf if best is None else drafts[best].weight + _HEAVIER
        return [index for index in hopeful if drafts[index].weight < most]

    def _holding(self, layout: Layout, index: int) -> Layout:
        """A sley that is designed up to its limits is not made heavier or slower unasked."""
        if self.task.aim != "fewest":
            return layout
        designer = self._designer(index, ranged=True)
        if (draft := designer.draft(self._draft(index))).reserve < _HOPEFUL:
            return layout
        return other if (other := designer.judged(draft, self.task)).holds else layout
