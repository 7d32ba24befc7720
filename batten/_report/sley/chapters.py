"""A sley's report: what is computed, in which order, and where it stands in the page."""

import logging
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from importlib import import_module
from typing import TypeVar

from batten._report.draft import Draft
from batten._report.linkage.drive import drive_findings
from batten._report.sley import blades, change, fatigue, modes, running, solid
from batten._report.sley.inputs import add_inputs, summary
from batten._report.sley.present import figures_of, present_answer
from batten._report.sley.resonance import nearest_resonance
from batten._report.sley.solved import OF_ONE_LAYOUT, Solved, mismatch_of, solved_of
from batten._report.sley.trust import ON_GUESSES, TO_MEASURE, trust_findings, weighed
from batten._workers import Crew, Job, Store, cores, foretold_to, side_by_side
from batten.errors import Doubt, cautions, held_back, warn
from batten.model.sley import Sley
from batten.results.cures import is_curable
from batten.results.design import change_tables
from batten.results.layout import Layout
from batten.results.verdict import QUESTIONS, Finding, Topic

_LOG = logging.getLogger("batten")
_OF_STUDY = "study", "layout", "to_build", "cures"
_CHECKS = "Checks of the model and the solvers"
_Result = TypeVar("_Result")
_Writer = Callable[[Draft, Solved, int], None]


class _Ahead:
    """Work on a sley that may begin before it is known to be needed."""

    def __init__(self, crew: Crew, count: int) -> None:
        self._crew, self.count, self._begun = crew, count, Store()

    def solving(self, case: Sley, name: str) -> Job[Solved]:
        return self._job(case, name, partial(solved_of, case, self.count, name))

    def checking(self, case: Sley) -> Job[float | None]:
        return self._job(case, "check", lambda: mismatch_of(case) if case.drive else None)

    def favour(self, layout: Layout) -> None:
        if layout.meets and layout.name != "present":
            self.solving(layout.case, "recommended")
            self.checking(layout.case)

    def _job(self, case: Sley, name: str, work: Callable[[], _Result]) -> Job[_Result]:
        started = self._begun.get(
            (id(case), name), lambda: (case, self._crew.start(work, urgent=False))
        )
        return started[1]


def draft_sley(case: Sley, count: int, doubts: Callable[[], list[Doubt]]) -> Draft:
    """Everything that the case has data for. `doubts` gives the warnings raised so far."""
    # Two threads that import one package at once can each be left with half of it.
    for name in ("batten.layouts", "batten._response.speeds", "scipy.sparse.csgraph", "skfem"):
        import_module(name)
    draft = Draft("sley", summary(case))
    with Crew() as crew:
        ahead = _Ahead(crew, count)
        solved = (
            _with_study(draft, case, ahead, doubts) if case.design else _alone(draft, case, count)
        )
        draft.omissions += solved.omissions
        solid.solve_solid(draft, solved)
        with held_back(later := list[Doubt]()):
            _write(draft, solved, ahead)
    if solved.built:  # Most of its doubts are the present sley's, in other digits.
        known = {doubt.code for doubt in doubts()}
        later = [d.reworded(f"in the recommended sley, {d}") for d in later if d.code not in known]
    warn(*later)
    others = [doubt for doubt in doubts() if doubt.code not in OF_ONE_LAYOUT]
    draft.doubts = [*solved.flaws, *weighed(solved, others)]
    _conclude(draft, solved, cautions(draft.doubts))
    return draft


def _with_study(
    draft: Draft, case: Sley, ahead: _Ahead, doubts: Callable[[], list[Doubt]]
) -> Solved:
    """The study takes the longest, so the sleys are solved beside it."""
    as_it_is = ahead.solving(case, "present")
    with held_back(of_study := list[Doubt]()), foretold_to(ahead.favour):
        searched = blades.studied(draft, case)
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
        from batten.layouts import cures

        with draft.attempt("The cures"):
            solved.cures = cures(case)
    return solved


def _write(draft: Draft, solved: Solved, ahead: _Ahead) -> None:
    """Solve the recommended sley, check the response of that or else of the present one, and write
    the chapters."""
    study = solved.study
    built = study.recommended if study and study.recommended is not study.present else None
    check = ahead.checking(built.case if built else solved.case)
    if built:
        solved.built = ahead.solving(built.case, "recommended").result()
        solved.built.study, solved.built.layout = study, built
        draft.omissions += solved.built.omissions
    _LOG.info("Writing the page…")
    jobs = _CHAPTERS if cores() > 2 else [sum(_CHAPTERS[:2], ()), sum(_CHAPTERS[2:], ())]
    parts = side_by_side(partial(_written, solved, ahead.count), jobs)
    if (shown := solved.built or solved).response:
        with draft.attempt("The finite-element check of the response"):
            shown.mismatch = check.result()
    for part in parts:
        draft.chapters += part.chapters
        draft.omissions += part.omissions


def _written(solved: Solved, count: int, writers: Sequence[_Writer]) -> Draft:
    draft = Draft()
    for write in writers:
        write(draft, solved, count)
    return draft


def _requirements(draft: Draft, solved: Solved, _: int) -> None:
    if not (study := solved.study):
        return
    draft.begin("The requirements" if study.brief.has_requirements else "The layouts")
    if study.brief.has_requirements:
        draft.add(change.requirements_table(study))
    draft.add(*change_tables(study))
    blades.add_charts(draft, solved, study)


def _to_build(draft: Draft, solved: Solved, _: int) -> None:
    """The figures of the sley that the reader will build or keep."""
    shown = solved.built or solved
    draft.begin(f"The {shown.name} sley")
    if solved.built:
        draft.add(*change.running_table(solved, solved.built))
    else:
        draft.add(*_present_figures(solved))
    modes.add_viewer(draft, shown)


def _present(draft: Draft, solved: Solved, _: int) -> None:
    """In brief, where the other chapters are of the recommended sley."""
    if not (solved.built and solved.case.blades):
        return
    draft.begin("The present sley", folded=True)
    draft.add(*_present_figures(solved))
    if solved.response:
        with draft.attempt("The picture of the present reed"):
            running.add_reed(draft, solved.response)
    modes.add_viewer(draft, solved)
    draft.add(*(exact.tables()[0] for exact in solved.free))
    if solved.ranged:
        draft.add(solved.ranged.peaks_table())


def _fatigue(draft: Draft, solved: Solved, _: int) -> None:
    draft.begin("Fatigue", folded=True)
    study = solved.study
    lives = [(solved.layout.case if solved.layout else solved.case, solved.life, "present")]
    if study and study.chosen is not study.present:
        name = "recommended" if study.recommended else "nearest" if not study.meets else "chosen"
        lives.insert(0, (study.chosen.case, study.chosen.life, name))
    fatigue.add_lives(draft, lives)
    draft.add(*solved.cures.tables() if solved.cures else ())


def _checks(draft: Draft, solved: Solved, _: int) -> None:
    shown = solved.built or solved
    agree = all(result.agrees for result in (*solved.compared, *shown.compared))
    draft.begin(_CHECKS, folded=agree)
    draft.add(*solid.solid_tables(solved))
    modes.add_checks(draft, shown)


def _inputs(draft: Draft, solved: Solved, _: int) -> None:
    draft.begin("The case as it was read", folded=True)
    add_inputs(draft, solved.case)


_CHAPTERS: tuple[tuple[_Writer, ...], ...] = (
    (
        _requirements,
        _to_build,
        _present,
        lambda draft, solved, _: blades.add_layouts(draft, solved),
    ),
    (_fatigue, lambda draft, solved, _: blades.add_ranges(draft, solved)),
    (
        lambda draft, solved, _: running.add_running(draft, solved.built or solved),
        lambda draft, solved, _: running.add_speeds(draft, solved.built or solved),
        lambda draft, solved, _: running.add_forces(draft, solved.built or solved),
        lambda draft, solved, count: modes.add_modes(draft, solved.built or solved, count),
    ),
    (_inputs, _checks),
)
"""In a few jobs, since the first picture of each is slow."""


def _present_figures(solved: Solved) -> list[Finding]:
    in_drive = drive_findings(solved.forces) if solved.forces else []
    return [*figures_of(solved), nearest_resonance(solved), *in_drive]


def _conclude(draft: Draft, solved: Solved, doubts: Sequence[str]) -> None:
    present = present_answer(solved, doubted=bool(doubts))
    changed = change.change_answer(solved, doubted=bool(doubts))
    lasts, advice = fatigue.change_findings(solved), change.advice_findings(solved)
    trust, *reasons = trust_findings(solved, doubts, whole=not draft.omissions)
    topics: dict[Topic, list[Finding]] = {
        "present": [present, *_present_figures(solved)],
        "change": [changed, *lasts, *change.running_findings(solved), *advice],
        "trust": [trust, *reasons],
    }
    draft.findings = [replace(f, topic=topic) for topic, some in topics.items() for f in some]
    named = {finding.label: finding for finding in (*lasts, *reasons)}
    holds, study = named.pop(ON_GUESSES, None), solved.study
    subject = "it"
    if study and study.chosen is not study.present:
        subject = "the new sley" if study.meets else "the nearest sley"
    answers = {
        QUESTIONS["present"]: present,
        QUESTIONS["change"]: changed,
        f"Will {subject} last?": fatigue.lasting_answer(solved),
        "What would make it last?": named.get(fatigue.CURE),
        "Does it pass if the guesses are off?": holds,
        "What should be measured?": named.get(TO_MEASURE),
        QUESTIONS["trust"]: None if holds and holds.value == trust.value else trust,
    }
    if study and not (study.meets or (solved.cures and solved.cures.best)):
        answers[QUESTIONS["change"]] = replace(
            changed, detail=" ".join([changed.detail, *(each.detail for each in advice)])
        )
    draft.answers = {question: answer for question, answer in answers.items() if answer}
    (checks,) = (chapter for chapter in draft.chapters if chapter.title == _CHECKS)
    checks.blocks[:0] = [each for each in reasons if each.label not in (ON_GUESSES, TO_MEASURE)]
