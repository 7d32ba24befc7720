"""The layouts of one beam on one kind of blade, count by count."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import TypeVar

import numpy as np

from batten._workers import Crew, Job, side_by_side
from batten.errors import BattenError, InputError
from batten.layouts._objective.substructures import SurrogateContext
from batten.layouts._objective.surrogate import SurrogateEvaluator
from batten.layouts._problem.constraints import fixed_blades
from batten.layouts._problem.placement import Problem, problems_of
from batten.layouts._problem.task import Task
from batten.layouts._study.assess import assess, judged
from batten.layouts._study.bounds import with_bounds
from batten.layouts._study.life import with_life
from batten.layouts._study.progress import Reporter
from batten.layouts._study.safest import may_be_mended
from batten.layouts._study.solid import allowing_for, as_solid
from batten.layouts._study.solve import (
    Placing,
    holding,
    improved,
    layout_of,
    place,
    solve,
    standing,
)
from batten.layouts._study.worst import with_worst_case
from batten.model.sley import Sley
from batten.results.layout import Layout

_WORTH_ANOTHER_TRY = -0.1
_WITHIN_REACH, _RUNNER_UP = -0.28, -0.75
"""With less reserve after a brief search, a count is given up. The second is for the count just
before the choice: a full search mostly gains a few percent, but has been seen to halve a figure."""
_SURE = 0.08
"""With this much reserve on the reduced model, a layout is taken to pass until it is judged."""
_FAR_TOO_SOFT = 0.95
"""Of `min_frequency`. A brief search that misses that limit has already sought stiffness in full,
so a count that stays below this share is not searched again."""
_MOST_MISSED = 1.25
"""What the reduced model misses of a figure in the present layout, up to this, it misses in all."""
_AT_ONCE = 2
"""Counts that may decide are searched so many at a time, from the fewest blades."""

_Result = TypeVar("_Result")


class LayoutSeries:
    """Its problems are checked at once, and solved on request.

    Args:
        variant: what its layouts are to be labelled with.
        reporter: is told of each piece of work, and of each layout that is found.

    Attributes:
        checked: the sleys that have been judged as solids.
    """

    def __init__(self, task: Task, variant: str | None, reporter: Reporter) -> None:
        self.task, self.variant = task, variant
        self.tick, self._done, self._wait = reporter.tick, reporter.done, reporter.waiting
        self.problems: list[Problem] = []
        self.left_out: list[str] = []
        if task.brief.blades != "present":
            self.problems, reasons = self._pose()
            self.left_out = [f"with {variant}, {r}" if variant else r for r in reasons]
        elif not task.case.blades:
            raise InputError("the case has no blades to judge; add a [[blade]] for each")
        sleys = [problem.spectra.sley for problem in self.problems] or [task.case]
        self.context = SurrogateContext(task, sleys[-1], max(len(sley.blades) for sley in sleys))
        self.checked: list[Sley] = []
        self._found: dict[int, Layout] = {}
        self._placed: dict[int, Placing] = {}
        self._begun: tuple[list[int], Job[list[Layout]] | None] = [], None
        self._in_full, self._mended = set[int](), set[int]()

    @property
    def layouts(self) -> list[Layout]:
        """Those that are solved, in the order of the problems."""
        return [self._found[index] for index in sorted(self._found)]

    def present(self) -> Layout | None:
        """The case's own layout, which is the only one if no search is asked for."""
        task, case, fixed = self.task, self.task.case, fixed_blades(self.task.case, self.task.brief)
        if not case.blades:
            return None
        context = SurrogateContext(task, case, len(case.blades)) if self.problems else self.context
        running = task.brief.running_limits
        fine = SurrogateEvaluator(context, case.blades, fine=True) if running else None
        layout = with_bounds(assess("present", case, task, fine, np.empty(0)), context, fixed)
        layout = with_worst_case(with_life(layout, context), context)
        scales = fine.scales if fine else {}
        self.context.scales |= {key: s for key, s in scales.items() if 1 < s < _MOST_MISSED}
        if not self.problems:
            self._found[0], self._in_full = layout, {0}
        return layout

    def solve_deciding(self, crew: Crew, *, every: bool) -> None:
        """Search in full the counts that can decide the answer, or `every` one.

        Where a layout is cheap, each count starts from the one before. Otherwise all are first
        searched briefly, and start from their neighbours' results, side by side. The `crew` judges
        the brief results of the other counts meanwhile.
        """
        brief, indices = self.task.brief, range(len(self.problems))
        if len(indices) < 2 or not (brief.running_limits or self.task.case.spatial):
            for index in indices:
                self._solve(index)
            return
        self._placed = {0: self._scouted(0)}  # Here, so that the others find its parts solved.
        self._each(self._scouted, indices[1:], self._placed.__setitem__)
        first = indices if every or not brief.running_limits else self._undecided()
        if rest := [index for index in indices if index not in first]:
            self._begun = rest, crew.start(partial(side_by_side, partial(self._last_try, {}), rest))
        self._solve_in_full(first)

    def solve_rest(self) -> None:
        """Take the brief results of the other counts, and search any that proves to matter. One
        that just fails starts again from the next, if that passes."""
        (begun, job), self._begun = self._begun, ([], None)
        rest = [
            index
            for index in self._placed
            if index in self._found
            and self.task.brief.running_limits
            and not self.task.is_binding
            and index + 1 in self._in_full
            and self._found[index + 1].meets
            and not self._found[index].meets
            and self._reserve(index) > _WORTH_ANOTHER_TRY
        ]
        self._each(partial(self._last_try, self._known), rest, self._keep)
        if job:
            waiting = partial(self._wait, self.problems[begun[0]].name)
            for index, layout in zip(begun, job.result(waiting), strict=True):
                if index not in self._found:
                    self._keep(index, layout)
        self._solve_in_full(())

    def seek_holding(self, at_worst: Callable[[Layout], Layout]) -> None:
        """Among the layouts of a count, prefer one that holds. Where they are costly, that is done
        from the fewest blades, until some count holds. `at_worst` judges one that may be chosen."""

        def mended(known: dict[int, Layout], index: int) -> Layout:
            with suppress(BattenError):  # Nobody asked for the usual ranges.
                return replace(self._holding(known[index], index), variant=self.variant)
            return known[index]

        def take(index: int, other: Layout) -> None:
            if other.meets and not other.worst_case:
                other = at_worst(other)
            if other.holds:
                self._found[index] = other

        costly = self.task.brief.running_limits or self.task.brief.harmonics
        while self.problems:
            holds = (index for index, layout in self._found.items() if costly and layout.holds)
            first = min(holds, default=len(self.problems))
            hopeful = {
                index for index, x in self._found.items() if index < first and may_be_mended(x)
            }
            if not (wanted := sorted(hopeful - self._mended)[:_AT_ONCE]):
                return
            self._mended.update(wanted)
            self._each(partial(mended, self._known), wanted, take)

    @property
    def searched_briefly(self) -> list[Layout]:
        """Those of `layouts` that are no more than the result of a brief search."""
        return [self._found[index] for index in sorted(self._found.keys() - self._in_full)]

    def fewest(self, start: int) -> dict[int, Layout]:
        """From about `start` blades, go down while they pass, or up until they do. The layouts are
        for `take`."""
        counts = np.array([len(problem.spectra.sley.blades) for problem in self.problems])
        index = int(np.abs(counts - start).argmin())
        found = {index: self._searched({}, index)}
        passes = found[index].meets
        for other in range(index - 1, -1, -1) if passes else range(index + 1, len(counts)):
            found[other] = self._searched(found, other)
            if found[other].meets != passes:
                break
        return found

    def take(self, index: int, layout: Layout) -> None:
        """The result of a problem's full search."""
        self._keep(index, layout)
        self._in_full.add(index)
        self._mended.discard(index)

    def swap(self, layout: Layout, other: Layout) -> int:
        """Take one of these as it is judged anew, and give its index."""
        index = next(index for index, own in self._found.items() if own is layout)
        self._found[index] = other
        return index

    def check_solid(self, layout: Layout, checked: Layout) -> None:
        """Take one of these as it was `checked` as a solid. If it misses only the margin there,
        search again with the frame's error added to that. If it still fails, make sure that the
        next count is solved."""
        index, task = self.swap(layout, checked), self.task
        if {r.key for r in checked.requirements if not r.met} == {"margin"} and self.problems:
            wider = allowing_for(task, checked).brief.margin
            context = self.context.for_task(replace(task, brief=replace(task.brief, margin=wider)))
            problem = self.problems[index]
            moved = solve(problem, context, [layout.case], partial(self.tick, problem.name))
            wanted = [
                replace(r, limit=task.brief.least_margin) if r.key == "margin" else r
                for r in moved.requirements
            ]
            moved = replace(moved, variant=self.variant, top_speed=None, worst_case=None)
            moved = with_worst_case(judged(moved, wanted), self.context)
            if moved.meets:
                checked = max(checked, as_solid(moved, task), key=standing)
        self._found[index] = checked
        self.checked.append(checked.case)
        if not checked.meets:
            self._done(checked)
            if index + 1 < len(self.problems) and index + 1 not in self._in_full:
                self._solve(index + 1)
            self._solve_in_full(())

    def _pose(self) -> tuple[list[Problem], list[str]]:
        return problems_of(self.task.case, self.task.brief, self.task.settings)

    def _holding(self, layout: Layout, index: int) -> Layout:
        beaten = any(other.meets for n, other in self._known.items() if n < index)
        return holding(
            self.problems[index], self.context, layout, self._ticks(index), ranged=beaten
        )

    def _solve_in_full(self, first: Sequence[int]) -> None:
        """Those, and then any that may decide."""
        wanted = first or self._undecided()
        while wanted:
            self._each(partial(self._searched, self._known), wanted, self.take)
            wanted = self._undecided()

    def _undecided(self) -> list[int]:
        """Of the counts that were searched only briefly: the first that passes, or else the nearest
        to it; and any before that one which a full search might make pass."""
        if not self._placed:
            return []
        reserves = [self._reserve(index) for index in self._placed]
        passing = [
            self._found[index].meets if index in self._found else reserve >= _SURE
            for index, reserve in enumerate(reserves)
        ]
        best = passing.index(True) if any(passing) else int(np.argmax(reserves))
        hopeful = [
            index
            for index in range(best if any(passing) else len(reserves))
            if reserves[index] > (_RUNNER_UP if index == best - 1 else _WITHIN_REACH)
            or self.task.brief.harmonics  # A brief search may miss a window between them.
        ]
        return sorted({best, *hopeful} - self._in_full)[:_AT_ONCE]

    def _reserve(self, index: int) -> float:
        found = self._found.get(index)
        return standing(found)[1] if found else self._placed[index].reserve

    def _each(
        self,
        work: Callable[[int], _Result],
        indices: Sequence[int],
        take: Callable[[int, _Result], object],
    ) -> None:
        names = [problem.name for problem in self.problems]
        side_by_side(work, indices, take=take, meanwhile=lambda index: self._wait(names[index]))

    def _scouted(self, index: int) -> Placing:
        return place(self.problems[index], self.context, (), self._ticks(index), briefly=True)

    @property
    def _known(self) -> dict[int, Layout]:
        """For jobs, which must not see what others find meanwhile."""
        return dict(self._found)

    def _last_try(self, known: dict[int, Layout], index: int) -> Layout:
        problem, tick = self.problems[index], self._ticks(index)
        if index not in known:
            return layout_of(problem, self.context, self._placed[index], tick, briefly=True)
        return improved(problem, self.context, known[index], known[index + 1].case, tick)

    def _searched(self, known: dict[int, Layout], index: int) -> Layout:
        brief, near, own = self.task.brief, [], self._placed.get(index)
        too_soft = own and own.highest < _FAR_TOO_SOFT * (brief.min_frequency or 0.0)
        if own and too_soft and brief.running_limits and not self.task.is_binding:
            return layout_of(self.problems[index], self.context, own, self._ticks(index))
        for other in (index - 1, index, index + 1):
            if other in known:
                near.append(known[other].case)
            elif placing := self._placed.get(other):
                near.append(self.problems[other].spectra.variables.sley_at(placing.positions))
        return solve(self.problems[index], self.context, near, self._ticks(index))

    def _ticks(self, index: int) -> Callable[[], None]:
        self.tick(name := self.problems[index].name)
        return partial(self.tick, name)

    def _solve(self, index: int) -> None:
        self.take(index, self._searched(self._known, index))

    def _keep(self, index: int, layout: Layout) -> None:
        earlier = self._found.get(index)
        if earlier is None or index not in self._in_full or standing(layout) > standing(earlier):
            self._found[index] = layout = replace(layout, variant=self.variant)
            if earlier is None or layout.meets != earlier.meets:
                self._done(layout)
