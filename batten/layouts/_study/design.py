"""A whole study: the best layout for each number of blades, and a recommendation."""

from collections.abc import Callable, Collection, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

from batten._case.paths import slips_of
from batten._files.faults import warn_of_slips
from batten._modal.arguments import sley_of
from batten._modal.joint_stresses import joint_gauges
from batten._workers import Crew, side_by_side
from batten.analytic.layouts.running import compile_stepper
from batten.errors import Doubt, InputError, held_back, warn
from batten.layouts._problem.guesses import taken_as_exact
from batten.layouts._problem.task import Task, task_of
from batten.layouts._problem.variants import variants_of
from batten.layouts._study.changes import changes_in, on_advice, on_ends, options_for
from batten.layouts._study.checks import Checks
from batten.layouts._study.cured import SecondStudy
from batten.layouts._study.progress import Progress, Reporter
from batten.layouts._study.remedies import remedies
from batten.layouts._study.series import LayoutSeries
from batten.layouts._study.solid import needs_solid
from batten.layouts._study.solve import weight_of
from batten.layouts._study.verdict import notes_on, on_holding, out_of_reach, ranked, verdict
from batten.layouts._study.whole_series import WholeSeries
from batten.model import checks
from batten.model.design import DesignBrief, FamilyChoice, PhaseChoice
from batten.model.fatigue import FIVE_YEARS
from batten.model.sley import Sley
from batten.results.cures import is_curable
from batten.results.design import Study
from batten.results.layout import Layout

_BRIEF = (
    "These layouts had only a brief search, because they do not decide the answer: {}. They may "
    "do better than is shown. For a full search of one, give its number of blades in --blades."
)
_UNASKED = {"min_life": "lasts five years", "max_skew": "keeps its skew within max_deviation"}
_PAST_PLACING = 2.0
"""With so many times the stress that lasts, a sley needs other sizes."""


class SearchInterrupted(KeyboardInterrupt):
    """Ctrl-C ended a search. `study` holds the layouts that were finished, or is None."""

    def __init__(self, study: Study | None) -> None:
        super().__init__()
        self.study = study


def design(
    case: Sley,
    blades: int | str | Sequence[int] | None = None,
    family: FamilyChoice | None = None,
    phase: PhaseChoice | None = None,
    *,
    thorough: bool | None = None,
    progress: Progress | None = None,
    finished: Callable[[Layout], object] | None = None,
    **changes: Any,
) -> Study:
    """Find the best layout for each number of blades, and the fewest that meet the requirements.

    The case's brief (`[design]`) gives the constraints and requirements. Arguments override it.

    Args:
        blades: 4, "2-7" (the default) or [2, 4, 6]; or "paper", or "present".
        family: "bending", "torsion", or by default "all" that the case has.
        phase: "free" (the default), "beat-up" or "both".
        thorough: whether to search every count in full. Otherwise, under limits on the running
            sley, those that cannot decide get a brief search. By default they do if the counts are
            the default ones.
        progress: called with the share that is done, from 0 to 1, and the layout in hand.
        finished: called with each layout as soon as it is found.
        changes: any other attribute of `DesignBrief`, such as ``min_frequency=120``.

    Raises:
        InputError: before any search, if the constraints leave no layout.
        SearchInterrupted: on Ctrl-C.
    """
    named = {"blades": blades, "family": family, "phase": phase}
    changes |= {key: value for key, value in named.items() if value is not None}
    task = task_of(sley_of(case), changes)
    if thorough is None:
        thorough = "blades" in changes or task.brief.blades != DesignBrief().blades
    thorough, reporter = checks.flag("thorough", thorough), Reporter(progress, finished)
    study = _made(task, reporter, thorough=thorough)
    if task.brief.frees_figures:
        study = _without_flaws(study, task, reporter)
        own = {where for where, _ in slips_of(task.case)}
        warn_of_slips((slip for slip in slips_of(study.chosen.case) if slip[0] not in own), None)
    warn(*study.chosen.doubts, stacklevel=2)
    reporter.finish(study.chosen.name)
    return study


def _without_flaws(study: Study, task: Task, reporter: Reporter) -> Study:
    """A search with so much freedom gives up all that is not asked for. Where its sley may crack or
    skews the pick, it is run again with those forbidden; or failing that, with the skew alone."""
    kept, failed = dict[str, Any](), set[str]()
    while study.recommended:
        flaws = _limits_against(study.chosen, task)
        if not (more := {key: flaws[key] for key in flaws if key not in {*kept, *failed}}):
            break
        stricter, other = replace(task, brief=replace(task.brief, **kept, **more)), None
        with suppress(InputError), held_back(list[Doubt]()):
            other = _made(stricter, reporter, thorough=True)
        if other and other.meets:
            study, kept = other, kept | more
        else:
            failed.add(next(iter(more)))
    if failed:
        study = _noted(study, f"No sley was found in these ranges that also {_in_words(failed)}.")
    if kept:
        reason = "The best sley without that requirement did not do so."
        study = _noted(study, f"The search also required a sley that {_in_words(kept)}. {reason}")
    return study


def _limits_against(layout: Layout, task: Task) -> dict[str, Any]:
    """The limits that would forbid its flaws, if the search has any hope of that."""
    cracks = is_curable(layout.case, layout.life) and not task.brief.min_life
    cracks = cracks and (task.aim != "fewest" or layout.life.stress_ratio() < _PAST_PLACING)
    limits: dict[str, float | None] = {"min_life": FIVE_YEARS} if cracks else {}
    return limits | ({"max_skew": task.brief.max_deviation} if "skews" in layout.flaws else {})


def _in_words(keys: Collection[str]) -> str:
    return " and ".join(words for key, words in _UNASKED.items() if key in keys)


def _noted(study: Study, sentence: str) -> Study:
    return replace(study, verdict=(study.verdict[0], sentence, *study.verdict[1:]))


def _made(task: Task, reporter: Reporter, *, thorough: bool, aside: bool = False) -> Study:
    kind = WholeSeries if task.brief.frees_figures else LayoutSeries
    with Crew() as crew:
        if task.case.spatial and task.case.drive and task.case.damping and not aside:
            crew.prepare(partial(_prepare, task.case))
        own, *others = every = [kind(t, name, reporter) for name, t in variants_of(task)]
        reporter.total = len(own.problems) + 2 * len(others) + 1
        notes = [f"Left out, {reason}." for series in every for reason in series.left_out]
        warn(*(Doubt("layout-left-out", note) for note in notes), stacklevel=3)
        present, ahead = own.present(), Checks(crew, task, reporter)
        try:
            own.solve_deciding(crew, every=thorough)
            own.seek_holding(partial(ahead.over_ranges, begin=not others))
            best = ranked(own.layouts, task)[0]
            _solve_variants(others, best.blades, reporter)
            if not others:
                ahead.begin(best)
            own.solve_rest()
            chosen = _settled(every, task, ahead)
            study = _confirmed(_study(task, every, present, notes, chosen), ahead)
            second = SecondStudy(
                study, task, partial(_made, reporter=reporter.aside(), thorough=False, aside=True)
            )
            study = _with_cures(_with_advice(study, ahead), task, ahead, second)
            if not (study.meets or aside):
                headline, *reasons = study.verdict
                holder = next(s for s in every if s.variant == study.chosen.variant)
                first = second.remedies(study.cures.best if study.cures else None)
                first = first or remedies(holder, study.chosen)
                last = out_of_reach(study.chosen, task)
                sentences = headline, *first, *reasons, *last
                study = replace(study, verdict=sentences, remedies=(*first, *study.remedies, *last))
        except KeyboardInterrupt:
            notes.append(
                f"Interrupted, with {len(own.layouts)} of {len(own.problems)} layouts finished."
            )
            raise SearchInterrupted(
                _study(task, every, present, notes) if own.layouts else None
            ) from None
    return study


def _prepare(case: Sley) -> None:
    """What a first run needs next, while the frame's solver is compiled. It is kept in files."""
    compile_stepper()
    for blade in (blade for blade in case.blades if blade.drawn):
        joint_gauges(case, blade)


def _solve_variants(others: list[LayoutSeries], start: int, reporter: Reporter) -> None:
    def take(series: LayoutSeries, found: dict[int, Layout]) -> None:
        for index, layout in found.items():
            series.take(index, layout)

    side_by_side(
        lambda series: series.fewest(start),
        others,
        take=take,
        meanwhile=lambda series: reporter.waiting(str(series.variant)),
    )


def _settled(every: list[LayoutSeries], task: Task, ahead: Checks) -> Layout:
    """The best layout, once neither its solid nor its worst case has changed its outcome."""
    while True:
        holders = {layout: series for series in every for layout in series.layouts}
        best = ranked(list(holders), task)[0]
        (series := holders[best]).seek_holding(ahead.over_ranges)
        if best not in series.layouts:
            continue
        if needs_solid(best, task) and best.case not in series.checked:
            series.check_solid(best, ahead.as_solid(best))
            continue
        series.swap(best, chosen := ahead.at_worst(best))
        if (chosen.meets, chosen.holds) == (best.meets, best.holds):
            return chosen
        series.solve_rest()


def _study(
    task: Task,
    every: list[LayoutSeries],
    present: Layout | None,
    notes: list[str],
    chosen: Layout | None = None,
) -> Study:
    brief, layouts = task.brief, every[0].layouts
    if brief.blades == "paper":
        layouts = sorted(layouts, key=lambda layout: -layout.fundamental_hz)
    if names := [layout.name for layout in every[0].searched_briefly]:
        notes = [*notes, _BRIEF.format("; ".join(names))]
    if every[0].variant and brief.frees_figures:
        notes = [*notes, f"The layouts in this table have {every[0].variant}."]
    solved = [layout for series in every for layout in series.layouts]
    chosen = chosen or ranked(solved, task)[0]
    options = [ranked(s.layouts, task)[0] for s in every if s.layouts and len(every) > 1]
    return Study(
        case=task.case,
        brief=brief,
        layouts=tuple(layouts),
        present=chosen if brief.blades == "present" else present,
        chosen=chosen,
        fem_hz=None,
        verdict=tuple(verdict(chosen, solved, task)),
        notes=(
            *notes,
            *notes_on(task.case, layouts, brief, task.settings),
            *taken_as_exact(task.case, brief),
        ),
        options=tuple(sorted(options, key=lambda layout: weight_of(layout, task))),
        speeds=task.speeds,
        on_holding=on_holding(chosen, solved, task),
        changes=tuple(changes_in(chosen, task)),
        aim=task.aim,
    )


def _with_advice(study: Study, ahead: Checks) -> Study:
    """Or, where figures are free, the ranges that hold it back."""
    advice = ahead.advice(study.chosen)
    said = *on_advice(study.chosen, advice), *on_ends(study.changes)
    options = tuple(options_for(other.case, other.values) for other in advice)
    return replace(
        study,
        advice=tuple(advice),
        _options=options,
        on_advice=" ".join(said),
        verdict=(*study.verdict, *said),
    )


def _with_cures(study: Study, task: Task, ahead: Checks, second: SecondStudy) -> Study:
    """Where the chosen layout may crack, that stands next to the recommendation, with its cure."""
    (headline, *reasons), chosen = study.verdict, study.chosen
    if (cures := ahead.cures(chosen)) is None:
        return study
    cures = replace(second.with_outcome(cures), is_of_the_case=task.brief.blades == "present")
    count = len(chosen.life.sentences())
    verdict = headline, *reasons[:count], *cures.sentences(), *reasons[count:]
    remedies = cures.sentences() if task.brief.min_life else ()
    return replace(study, cures=cures, verdict=verdict, remedies=tuple(remedies))


def _confirmed(study: Study, ahead: Checks) -> Study:
    chosen = study.chosen
    study = replace(study, fem_hz=ahead.fem_hz(chosen))
    if not study.confirmed:
        warn(
            Doubt(
                "solvers-differ",
                f"finite elements give {study.fem_hz:.7g} Hz for the chosen layout, and the exact "
                f"solver {chosen.fundamental_hz:.7g} Hz; check for blades that nearly touch, or a "
                "value that is out by many powers of ten",
            ),
            stacklevel=4,
        )
    return study
