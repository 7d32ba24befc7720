"""What follows the choice of a layout: its solid, its worst case, its cures, the single
changes that would help it, and finite elements."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any, TypeVar

from batten._modal.arguments import Eigenproblem
from batten._modal.solve import modes
from batten._workers import Crew, Job
from batten.errors import BattenError
from batten.layouts._objective.substructures import SurrogateContext
from batten.layouts._problem.task import Task
from batten.layouts._spectra import counted_modes
from batten.layouts._study.advice import advice_for
from batten.layouts._study.assess import judged
from batten.layouts._study.cures import cures_for
from batten.layouts._study.progress import Reporter
from batten.layouts._study.solid import as_solid, needs_solid
from batten.layouts._study.worst import with_worst_case
from batten.results.cures import Cures, is_curable
from batten.results.layout import Layout

_Result = TypeVar("_Result")


class Checks:
    """They may be begun as soon as the choice seems sure, and then go on beside the study."""

    def __init__(self, crew: Crew, task: Task, reporter: Reporter) -> None:
        self._crew, self._task, self._reporter = crew, task, reporter
        self._begun: dict[tuple[object, int], tuple[Layout, Job[Any]]] = {}

    def begin(self, layout: Layout) -> None:
        """Those that take long for this layout, each known by its sley."""
        wanted = {
            as_solid: needs_solid,
            _at_worst: _is_estimated,
            _cures: _needs_cures,
            _fem_hz: needs_solid,
            advice_for: _needs_advice,
        }
        for check in (check for check, needs in wanted.items() if needs(layout, self._task)):
            if (key := (check, id(layout.case))) not in self._begun:
                is_long = check in (as_solid, _cures)  # Left to the last, it would run alone.
                job = self._crew.start(partial(check, layout, self._task), urgent=is_long)
                self._begun[key] = layout, job
        self._reporter.favour(layout)

    def as_solid(self, layout: Layout) -> Layout:
        """Judged as one."""
        checked = self._result(as_solid, layout, f"{layout.name} as a solid")
        return replace(checked, case=layout.case, worst_case=layout.worst_case)

    def at_worst(self, layout: Layout) -> Layout:
        """With its worst case in full, if it has an estimate of one."""
        return self.over_ranges(layout) if _is_estimated(layout, self._task) else layout

    def over_ranges(self, layout: Layout, *, begin: bool = False) -> Layout:
        """With its worst case found anew. Its other checks may `begin` meanwhile."""
        if begin:
            self.begin(layout)
        found = self._result(_at_worst, layout, f"{layout.name} over the ranges")
        doubts = tuple(dict.fromkeys([*layout.doubts, *found.doubts]))
        layout = replace(layout, worst_case=found.worst_case, doubts=doubts)
        return judged(layout, layout.requirements)

    def cures(self, layout: Layout) -> Cures | None:
        """None if it needs none."""
        return (
            self._result(_cures, layout, "the cures") if _needs_cures(layout, self._task) else None
        )

    def advice(self, layout: Layout) -> list[Layout]:
        """It with each of the single changes that would help most."""
        if _needs_advice(layout, self._task):
            with suppress(BattenError):  # Nobody asked for it.
                return self._result(advice_for, layout, "single changes")
        return []

    def fem_hz(self, layout: Layout) -> float:
        """Its first frequency by finite elements."""
        return self._result(_fem_hz, layout, layout.name)

    def _result(
        self, check: Callable[[Layout, Task], _Result], layout: Layout, name: str
    ) -> _Result:
        self._reporter.tick(name)
        if (begun := self._begun.pop((check, id(layout.case)), None)) is None:
            return check(layout, self._task)
        found: _Result = begun[1].result(partial(self._reporter.waiting, name))
        return found


def _is_estimated(layout: Layout, _: Task) -> bool:
    worst = layout.worst_case
    return bool(worst and worst.fundamental_hz and not worst.guesses)


def _at_worst(layout: Layout, task: Task) -> Layout:
    context = SurrogateContext(task, layout.case, layout.blades)
    return with_worst_case(layout, context, fully=True)


def _needs_advice(layout: Layout, task: Task) -> bool:
    steady = layout.fundamental_hz and all(r.utilisation < math.inf for r in layout.requirements)
    return task.brief.advice and not task.brief.frees_figures and bool(steady)


def _needs_cures(layout: Layout, task: Task) -> bool:
    return task.brief.cures and is_curable(layout.case, layout.life) and not layout.void


def _cures(layout: Layout, task: Task) -> Cures:
    if task.brief.blades == "present" and layout.case.blades != task.case.blades:
        return cures_for(replace(layout.case, blades=task.case.blades), task)
    return cures_for(layout.case, task, layout.life)


def _fem_hz(layout: Layout, task: Task) -> float:
    """Solve every studied family, so that a lower mode missed in any of them would show."""
    firsts = []
    for setting in (Eigenproblem(family, layout.phase) for family in layout.family_hz):
        rank = int(counted_modes(layout.case, setting, 0.0, task.brief.lengthwise)[1].argmax())
        firsts.append(modes(layout.case, rank + 1, setting.family, "fem", layout.phase).hz[rank])
    return float(min(firsts))
