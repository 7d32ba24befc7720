"""A sley's report: what stands where in the page."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from batten._report.draft import Draft
from batten._report.linkage.drive import drive_findings
from batten._report.sley import blades, change, fatigue, modes, running, solid
from batten._report.sley.inputs import add_inputs
from batten._report.sley.present import figures_of, present_answer
from batten._report.sley.resonance import nearest_resonance
from batten._report.sley.solved import OF_ONE_LAYOUT, Solved
from batten._report.sley.trust import ON_GUESSES, TO_MEASURE, trust_findings, weighed
from batten._workers import cores, side_by_side
from batten.errors import Doubt, cautions
from batten.results.design import change_tables
from batten.results.verdict import QUESTIONS, Finding, Topic

_CHECKS = "Checks of the model and the solvers"
_Writer = Callable[[Draft, Solved, int], None]


def chapters_of(solved: Solved, count: int) -> list[Draft]:
    """Some in each, in their order."""
    jobs = _CHAPTERS if cores() > 2 else [sum(_CHAPTERS[:2], ()), sum(_CHAPTERS[2:], ())]
    return side_by_side(partial(_written, solved, count), jobs)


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


def conclude(draft: Draft, solved: Solved, raised: Sequence[Doubt]) -> None:
    """Add the doubts and the findings, given all the warnings that were raised."""
    others = [doubt for doubt in raised if doubt.code not in OF_ONE_LAYOUT]
    draft.doubts = [*solved.flaws, *weighed(solved, others)]
    doubts = cautions(draft.doubts)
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
