"""A second study, for a sley that may crack: with its cure, or without its required life.

A cure changes the stiffness, so the other requirements must be judged again. And a search for a
life that is out of reach gives up all else, so its nearest layout is a poor guide.
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Any

from batten._case.paths import with_paths
from batten.errors import BattenError, Doubt, held_back
from batten.layouts._problem.task import Task, task_of
from batten.model.design import DesignBrief
from batten.model.sley import Sley
from batten.results.cures import Cure, Cures
from batten.results.design import Study
from batten.results.table import sentence

_SPARED = {"solid": False, "cures": False, "advice": False, "sections": (), "blade_sizes": ()}


class SecondStudy:
    """Of a `study` of that `task`. `make` carries one out."""

    def __init__(self, study: Study, task: Task, make: Callable[[Task], Study]) -> None:
        self._chosen, self._task, self._make = study.chosen, task, make
        self._missed = {r.key for r in study.chosen.binding if not r.met}
        brief = task.brief
        self._searches = brief.blades != "present" and not (
            brief.frees_figures or brief.blade or study.chosen.variant
        )

    def with_outcome(self, cures: Cures) -> Cures:
        """With what the best of them does to the requirements, where the blades are."""
        if not ((best := cures.best) and self._task.brief.has_requirements):
            return cures
        as_given = {} if self._task.is_binding else {"ranges": False}
        # The present layout is the case itself, whose own brief lacks the study's arguments.
        brief = self._task.asked if self._task.brief.blades == "present" else best.case.design
        if not (study := self._of(best.case, brief, blades="present", **as_given)):
            return cures
        if study.meets:
            return replace(cures, outcome="With this cure, the sley meets every requirement.")
        failures = " ".join(map(sentence, study.chosen.shortfalls))
        return replace(cures, outcome=f"But this layout then fails, so design again. {failures}")

    def remedies(self, cure: Cure | None) -> list[str]:
        """If no layout has the life that is required."""
        if not (self._searches and "min_life" in self._missed):
            return []
        # A path with a number counts the chosen layout's blades, and not the case's.
        if cure and not any(path.split(".")[1].isdigit() for path in cure.changes):
            with suppress(BattenError):
                study = self._of(with_paths(self._task.case, cure.changes), self._task.asked)
                if study and study.meets:
                    rerun = f"Design again with {cure.options} to get that sley."
                    return [f"With {cure.name}, {_layouts(study, 'every requirement')}", rerun]
        if self._missed == {"min_life"}:
            return []
        study = self._of(self._task.case, self._task.asked, min_life=None)
        if not (study and study.meets):
            return []
        return [
            f"Without min_life, {_layouts(study, 'the other requirements')}",
            "But such a sley may crack, so it also needs a stronger design or a gentler drive.",
        ]

    def _of(self, case: Sley, brief: DesignBrief | None, **changes: Any) -> Study | None:
        with suppress(BattenError), held_back(list[Doubt]()):
            return self._make(task_of(replace(case, design=brief), _SPARED | changes))
        return None


def _layouts(study: Study, met: str) -> str:
    chosen, holding = study.chosen, study.holding
    found = f"{chosen.name} meet {met}, at {chosen.places()} mm."
    if chosen.holds is None:
        return found
    if holding is chosen:
        return f"{found} That pass holds."
    others = f" With {holding.name}, it holds." if holding else ""
    return f"{found} That pass does not hold.{others}"
