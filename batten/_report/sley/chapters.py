"""A sley's report: what is computed, in which order, and where it stands in the page."""

import logging
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from importlib import import_module

from batten._pictures.web.fragment import viewer
from batten._report.draft import Draft
from batten._report.linkage.drive import add_drive_forces
from batten._report.sley import blades, fatigue, modes, running, solid
from batten._report.sley.change import advice_findings, change_answer
from batten._report.sley.inputs import add_inputs, summary
from batten._report.sley.present import first_driven, present_answer, present_figures
from batten._report.sley.resonance import nearest_resonance
from batten._report.sley.solved import OF_ONE_LAYOUT, Solved
from batten._report.sley.trust import trust_findings, weighed
from batten._workers import Crew
from batten.errors import Doubt, cautions, held_back, warn
from batten.model.sley import Sley
from batten.results.cures import Cures
from batten.results.verdict import Finding, Topic

_LOG = logging.getLogger("batten")
_OF_STUDY = "study", "present", "to_build"
_ORDER = "Inputs", "Blades", "Fatigue", "Solid", "Running", "Speeds", "Forces in the drive"
"""These chapters come first. The others follow as they were computed."""


def draft_sley(case: Sley, count: int, doubts: Callable[[], list[Doubt]]) -> Draft:
    """Everything that the case has data for. `doubts` gives the warnings raised so far."""
    draft = Draft("sley", summary(case))
    if case.design:
        solved = _with_study(draft, case, count)
    else:
        first, solved = _as_it_is(case, count)
        draft.extend(first)
        blades.add_study(draft, solved)
        blades.show_study(draft, solved)
        fatigue.add_fatigue(draft, solved)
    solid.add_solid(draft, solved)
    _LOG.info("Writing the page…")
    draft.chapters.sort(key=lambda c: _ORDER.index(c.title) if c.title in _ORDER else len(_ORDER))
    others = [doubt for doubt in doubts() if doubt.code not in OF_ONE_LAYOUT]
    draft.doubts = [*solved.flaws, *weighed(solved, others)]
    _conclude(draft, solved, cautions(draft.doubts))
    return draft


def _with_study(draft: Draft, case: Sley, count: int) -> Solved:
    """The study takes the longest, so the other chapters are written beside it."""
    # Two threads that import one package at once can each be left with half of it.
    for name in ("batten.layouts", "batten._response.speeds", "scipy.sparse.csgraph", "skfem"):
        import_module(name)
    with Crew() as crew:
        as_it_is = crew.start(partial(_as_it_is, case, count), urgent=False)
        with held_back(of_study := list[Doubt]()):
            blades.add_study(study := Draft(), searched := Solved(case))
        first, solved = as_it_is.result()
        warn(*of_study)
        solved = replace(solved, **{key: getattr(searched, key) for key in _OF_STUDY})
        in_fatigue = crew.start(partial(_in_fatigue, solved))
        blades.show_study(study, solved)
        last, solved.cures = in_fatigue.result()
    for part in (first, study, last):
        draft.extend(part)
    return solved


def _as_it_is(case: Sley, count: int) -> tuple[Draft, Solved]:
    """The chapters that need no study."""
    draft, solved = Draft(), Solved(case)
    draft.begin("Inputs")
    add_inputs(draft, case)
    _LOG.info("Finding the modes, exactly and by finite elements…")
    modes.add_modes(draft, solved, count)
    with draft.attempt("The modes in 3D"):
        draft.viewer = viewer(
            solved.exact, first=first_driven(solved.exact[0]) if solved.exact else 0
        )
    if case.damping:
        modes.add_damping(draft, case, count)
    if case.drive:
        _LOG.info("Running the sley at %g picks per minute…", case.drive.picks_per_minute)
        running.add_running(draft, solved)
        running.add_speeds(draft, solved, count)
        add_drive_forces(draft, case, solved.response)
    modes.add_checks(draft, solved)
    return draft, solved


def _in_fatigue(solved: Solved) -> tuple[Draft, Cures | None]:
    fatigue.add_fatigue(draft := Draft(), solved := replace(solved))
    return draft, solved.cures


def _conclude(draft: Draft, solved: Solved, doubts: Sequence[str]) -> None:
    """The findings that chapters have added are of the present sley."""
    figures, doubted = [*present_figures(solved), nearest_resonance(solved)], bool(doubts)
    topics: dict[Topic, list[Finding]] = {
        "present": [present_answer(solved, doubted=doubted), *figures, *draft.findings],
        "change": [
            change_answer(solved, doubted=doubted),
            *fatigue.change_findings(solved),
            *advice_findings(solved),
        ],
        "trust": trust_findings(solved, doubts, whole=not draft.omissions),
    }
    draft.findings = [replace(f, topic=topic) for topic, some in topics.items() for f in some]
