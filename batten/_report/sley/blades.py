"""The study of layouts: its charts for the verdict, and its chapters."""

from functools import partial

from batten import plot
from batten._modal.solve import modes
from batten._pictures.canvas.sizes import guesses_height, study_heights, trade_off_height
from batten._report.draft import Draft
from batten._report.pictures import panels, picture
from batten._report.sley.solved import Solved
from batten.model.requirements import RUNNING
from batten.model.sley import Sley
from batten.results.design import Study, advice_tables, detail_tables, range_tables, verdict_table
from batten.results.speed_sweep import FIGURES


def add_charts(draft: Draft, solved: Solved, study: Study) -> None:
    """The layouts from the front, and each figure that the case limits; to the last chapter."""
    if study.chosen is not study.present:
        with draft.attempt("The pictures of the layouts"):
            caption = "From the front, with positions in mm. Heights are not to scale."
            draft.add(panels(partial(plot.layout_comparison, study), caption, [2.0, 2.0]))
    if _counts_decide(study):
        _add_counts(draft, study)
    for wanted in sorted(study.chosen.requirements, key=lambda r: r.reserve):
        if wanted.key in RUNNING and not wanted.solid:
            with draft.attempt(f"The chart of {RUNNING[wanted.key].subject}"):
                _add_against_speed(draft, solved, study, wanted.key)


def _add_against_speed(draft: Draft, solved: Solved, study: Study, key: str) -> None:
    criterion, worst = RUNNING[key], study.chosen.worst_case
    figure = "hot_spot_range" if criterion.ratio else criterion.measure.rpartition(".")[2]
    if worst and key in worst.bands:
        caption = "Band: the ranges of the guesses. Dot: the worst case."
        draft.add(picture(partial(plot.speed_bands, study, limit=key), caption, 2.3))
    elif solved.ranged and getattr(solved.ranged, figure) is not None:
        other = None if study.chosen is study.present else study.chosen.case
        beside = (solved.built and solved.built.ranged) or other
        draw = partial(plot.speed_sweep, solved.ranged, beside=beside, figure=figure)
        draft.add(picture(draw, f"{FIGURES[figure][0]} against speed.", 2.5))


def _counts_decide(study: Study) -> bool:
    """Whether the first frequency is what is asked about."""
    return bool(study.brief.min_frequency) or not study.brief.running_limits


def _add_counts(draft: Draft, study: Study) -> None:
    if len(study.layouts) > 1:
        with draft.attempt("The pictures of the layouts"):
            caption = "The first frequency of each layout, and where its blades stand."
            draft.add(panels(partial(plot.blade_study, study), caption, study_heights(study)))


def add_layouts(draft: Draft, solved: Solved) -> None:
    """All that were compared. A plane sley on two blades gets a map of their places."""
    draft.begin("The layouts that were compared", folded=True)
    if study := solved.study:
        draft.add(verdict_table(study, "The reasons for the choice"))
        if not _counts_decide(study):
            _add_counts(draft, study)
        if study.options:
            with draft.attempt("The picture of the sections and sizes"):
                caption = "Each section and size of blade, with the fewest blades that pass."
                draft.add(picture(partial(plot.trade_off, study), caption, trade_off_height(study)))
    _add_map(draft, solved.case)
    if study:
        draft.add(*detail_tables(study), *advice_tables(study))


def add_ranges(draft: Draft, solved: Solved) -> None:
    """What each guess does to the chosen layout."""
    if (study := solved.study) and (worst := study.chosen.worst_case):
        draft.begin("If the guesses are off", folded=True)
        if worst.guesses:
            with draft.attempt("The picture of the ranges"):
                caption = "What each guess does alone, over its range. A tick is the case as given."
                draft.add(
                    picture(partial(plot.guess_effects, study), caption, guesses_height(study))
                )
        draft.add(*range_tables(study))


def _add_map(draft: Draft, case: Sley) -> None:
    """Two blades are the one layout whose every alternative fits in a picture."""
    if len(case.blades) != 2 or case.spatial:
        return
    from batten._modal.arguments import has_inertia

    with draft.attempt("The map of blade positions"):
        if all(has_inertia(case, f) and modes(case, 1, f).hz.all() for f in case.families):
            caption = (
                "The first frequency for all positions of the two blades, with no constraints."
            )
            draft.add(picture(partial(plot.blade_map, case, steps=41), caption, 3.4))
