"""The whole sleys of one variant, count by count."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

from batten.layouts._objective.scaled_joints import ScaledJoints
from batten.layouts._problem.freeing import posed_sleys
from batten.layouts._problem.placement import Problem
from batten.layouts._problem.task import Task
from batten.layouts._study.progress import Reporter
from batten.layouts._study.series import LayoutSeries
from batten.layouts._study.solid import as_solid, frame_error, softness
from batten.layouts._study.verdict import rank_of
from batten.layouts._study.whole import Designer, Draft, joints_for
from batten.model.requirements import RUNNING
from batten.results.layout import Layout

_HOPEFUL, _HEAVIER = -0.12, 0.04
"""A draft may yet pass with so little reserve, and be the best with so much more weight."""
_SOLID_SLACK = 0.003


class WholeSeries(LayoutSeries):
    """Every count is drafted. Those that may be the best are then improved in full."""

    def __init__(self, task: Task, variant: str | None, reporter: Reporter) -> None:
        self._drafts: dict[int, Draft] = {}
        super().__init__(task, variant, reporter)

    def solve_deciding(self, *, every: bool) -> None:
        """Draft every count, and finish those that can decide the answer."""
        indices = range(len(self.problems))
        self._joints  # noqa: B018  (Here, so that every job finds them solved.)
        self._each(self._draft, indices, self._drafts.__setitem__)
        self._solve_in_full(())

    def solve_rest(self) -> None:
        """Judge the other drafts as they are."""
        rest = [index for index in self._drafts if index not in self._found]
        self._each(
            lambda n: self._designer(n).judged(self._drafts[n], briefly=True), rest, self._keep
        )
        self._solve_in_full(())

    def check_solid(self, layout: Layout, checked: Layout) -> None:
        """If the solid is softer than the frame by too much, design again with an allowance."""
        index, task = self.swap(layout, checked), self.task
        for _ in range(2):
            doubted = any(doubt.code == "frame-unlike-solid" for doubt in checked.doubts)
            if not checked.solid_hz or (checked.meets and not doubted):
                break
            designer = self._designer(index, sought=_allowing(task, checked))
            other = replace(
                designer.judged(self._draft(index), briefly=False), variant=self.variant
            )
            if not other.meets:
                break
            if (other := as_solid(other, task)).meets or not checked.meets:
                checked = other
        self._found[index] = checked
        self.checked.append(checked.case)
        self.solve_rest()

    def _solve_in_full(self, first: Sequence[int]) -> None:
        while wanted := [index for index in self._undecided() if index not in self._in_full]:
            self._each(self._finished, wanted[:2], self._take_whole)

    def _pose(self) -> tuple[list[Problem], list[str]]:
        self._wholes, reasons = posed_sleys(self.task)
        return [whole.problem for whole in self._wholes], reasons

    @cached_property
    def _joints(self) -> ScaledJoints | None:
        return joints_for(self._wholes[0], self.task)

    def _designer(
        self, index: int, *, sought: Task | None = None, ranged: bool = False
    ) -> Designer:
        whole, tick = self._wholes[index], self._ticks(index)
        return Designer(whole, self.context, self._joints, tick, sought=sought, ranged=ranged)

    def _searched(self, known: dict[int, Layout], index: int) -> Layout:
        return self._finished(index)[0]

    def _finished(self, index: int) -> tuple[Layout, Draft]:
        designer = self._designer(index)
        return designer.judged(self._draft(index), briefly=False), designer.found

    def _draft(self, index: int) -> Draft:
        return self._drafts.get(index) or self._designer(index).draft()

    def _take_whole(self, index: int, found: tuple[Layout, Draft]) -> None:
        self._found.pop(index, None)
        self.take(index, found[0])
        self._drafts[index] = found[1]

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
        most = drafts[best].weight + _HEAVIER if best is not None else float("inf")
        return [index for index in hopeful if drafts[index].weight < most]

    def _holding(self, layout: Layout, index: int) -> Layout:
        """A sley that is sized to its limits is not made heavier unasked."""
        if self.task.aim != "fewest":
            return layout
        designer = self._designer(index, ranged=True)
        other = designer.judged(designer.ranged(self._draft(index)), briefly=True)
        return other if other.holds else layout


def _allowing(task: Task, checked: Layout) -> Task:
    """With limits that are stricter by what the frame missed of a solid."""
    brief, changes = task.brief, dict[str, float]()
    if brief.min_frequency and checked.solid_hz:
        excess = max(checked.fundamental_hz / checked.solid_hz, 1.0) + _SOLID_SLACK
        changes["min_frequency"] = brief.min_frequency * excess
    if brief.harmonics:
        changes["margin"] = min(brief.least_margin + frame_error(checked) + _SOLID_SLACK, 0.99)
    for key, limit in brief.running_limits.items():
        if not (RUNNING[key].is_of_stress or RUNNING[key].set_by):
            changes[key] = limit / (1 + softness(checked) + _SOLID_SLACK) ** 2
    return replace(task, brief=replace(brief, **changes))  # type: ignore[arg-type]
