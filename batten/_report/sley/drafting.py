"""A sley's report: what is computed, and in which order."""

import logging
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from importlib import import_module
from typing import TypeVar

from batten._report.draft import Draft
from batten._report.sley.solid import solve_solid
from batten._report.sley.solved import Solved, mismatch_of, solved_of
from batten._workers import Crew, Job, Store, foretold_to
from batten.errors import BattenError, Doubt, held_back, warn
from batten.layouts import cures, design, rounded
from batten.model.quantities import HZ
from batten.model.sley import Sley
from batten.results.cures import is_curable
from batten.results.layout import Layout, is_close

_LOG = logging.getLogger("batten")
_OF_STUDY = "study", "layout", "to_build", "cures"
_Result = TypeVar("_Result")


class _Ahead:
    """Work on a sley that may begin before it is known to be needed."""

    def __init__(self, crew: Crew, count: int) -> None:
        self._crew, self._count, self._begun = crew, count, Store()

    def solving(self, case: Sley, name: str) -> Job[Solved]:
        return self._job(case, name, partial(solved_of, case, self._count, name))

    def checking(self, case: Sley) -> Job[float | None]:
        return self._job(case, "check", lambda: mismatch_of(case) if case.drive else None)

    def favour(self, layout: Layout) -> None:
        if layout.meets and layout.name != "present":
            self.solving(layout.case, "recommended")
            self.checking(layout.case)
        # Matplotlib is slow to load, and the other cores have work now.
        import_module("batten._report.pictures")

    def _job(self, case: Sley, name: str, work: Callable[[], _Result]) -> Job[_Result]:
        started = self._begun.get(
            (id(case), name), lambda: (case, self._crew.start(work, urgent=False))
        )
        return started[1]


def draft_sley(case: Sley, count: int, doubts: Callable[[], list[Doubt]]) -> Draft:
    """Everything that the case has data for. `doubts` gives the warnings raised so far."""
    # Two threads that import one package at once can each be left with half of it.
    for name in ("batten._response.speeds", "scipy.sparse.csgraph", "skfem"):
        import_module(name)
    draft = Draft("sley", _summary(case))
    with Crew() as crew:
        ahead = _Ahead(crew, count)
        solved = (
            _with_study(draft, case, ahead, doubts) if case.design else _alone(draft, case, count)
        )
        draft.omissions += solved.omissions
        solve_solid(draft, solved)
        with held_back(later := list[Doubt]()):
            check = _add_recommended(draft, solved, ahead)
            from batten._report.sley import chapters  # Only now, as it needs Matplotlib.

            _LOG.info("Writing the page…")
            parts = chapters.chapters_of(solved, count)
            if (shown := solved.built or solved).response:
                with draft.attempt("The finite-element check of the response"):
                    shown.mismatch = check.result()
    for part in parts:
        draft.chapters += part.chapters
        draft.omissions += part.omissions
    if solved.built:  # Most of its doubts are the present sley's, in other digits.
        known = {doubt.code for doubt in doubts()}
        later = [d.reworded(f"in the recommended sley, {d}") for d in later if d.code not in known]
    warn(*later)
    chapters.conclude(draft, solved, doubts())
    return draft


def _summary(case: Sley) -> str:
    count = len(case.blades)
    blades = f"{count or 'no'} blade{'s' * (count != 1)}"
    speed = f", at {case.drive.picks_per_minute:g} picks/min" if case.drive else ""
    return f"A {case.length:.6g} m sley on {blades}{speed}."


def _with_study(
    draft: Draft, case: Sley, ahead: _Ahead, doubts: Callable[[], list[Doubt]]
) -> Solved:
    """The study takes the longest, so the sleys are solved beside it."""
    as_it_is = ahead.solving(case, "present")
    with held_back(of_study := list[Doubt]()), foretold_to(ahead.favour):
        searched = _studied(draft, case)
    solved = as_it_is.result()
    if (study := searched.study) and study.chosen is not study.present:
        whose = f"in the {'recommended' if study.recommended else 'nearest'} layout"
        known = {*doubts(), *(d for d in of_study if d.code == "layout-left-out")}
        of_study = [d if d in known else d.reworded(f"{whose}, {d}") for d in of_study]
    warn(*of_study)
    return replace(solved, **{key: getattr(searched, key) for key in _OF_STUDY})


def _alone(draft: Draft, case: Sley, count: int) -> Solved:
    solved = solved_of(case, count)
    if is_curable(case, solved.life):
        with draft.attempt("The cures"):
            solved.cures = cures(case)
    return solved


def _studied(draft: Draft, case: Sley) -> Solved:
    """With the study that the case asks for, and nothing else."""
    solved = Solved(case)
    _LOG.info("Searching for the best blade layouts…")
    with draft.attempt("The study of blade layouts"):
        solved.study = study = design(case, thorough=False, finished=_tell)
        solved.layout, solved.cures = study.present, study.cures
        if study.recommended and is_close(study.recommended):
            solved.to_build = rounded(study)
    if solved.study is None and case.blades:
        with suppress(BattenError):  # The study's own fault is stated already.
            solved.layout = design(case, "present", advice=False).present
    return solved


def _tell(layout: Layout) -> None:
    outcome = f", {layout.outcome}" * bool(layout.outcome)
    name = f"{layout.name}, with {layout.variant}" if layout.variant else layout.name
    _LOG.info("  %s: %s%s", name, HZ(layout.fundamental_hz), outcome)


def _add_recommended(draft: Draft, solved: Solved, ahead: _Ahead) -> Job[float | None]:
    """Solve the recommended sley. The check of its response, or else of the present one's, is begun
    and returned."""
    study = solved.study
    built = study.recommended if study and study.recommended is not study.present else None
    check = ahead.checking(built.case if built else solved.case)
    if built:
        solved.built = ahead.solving(built.case, "recommended").result()
        solved.built.study, solved.built.layout = study, built
        draft.omissions += solved.built.omissions
    return check
