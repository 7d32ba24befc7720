"""The chapter on layouts of blades, and what the verdict shows of it."""

import logging
from functools import partial

from batten import plot
from batten._modal.solve import modes
from batten._pictures.canvas.sizes import (
    comparison_heights,
    guesses_height,
    study_heights,
    trade_off_height,
)
from batten._report.draft import Draft
from batten._report.pictures import panels, picture
from batten._report.sley.change import requirements_table
from batten._report.sley.solved import Solved
from batten.errors import BattenError
from batten.model.quantities import HZ
from batten.model.sley import Sley
from batten.results.design import (
    Study,
    advice_tables,
    change_tables,
    detail_tables,
    range_tables,
    verdict_table,
)
from batten.results.layout import Layout, is_close
from batten.results.worst_case import WorstCase

_LOG = logging.getLogger("batten")


def add_study(draft: Draft, solved: Solved) -> None:
    """Begin the chapter, and make the study that the case asks for."""
    draft.begin("Blades")
    if solved.case.design:
        _study(draft, solved)


def show_study(draft: Draft, solved: Solved) -> None:
    """Go on with that chapter. A plane sley on two blades gets a map of their places."""
    if study := solved.study:
        with draft.attempt("The pictures of the layouts"):
            _show(draft, study)
        if (worst := study.chosen.worst_case) and worst.guesses:
            with draft.attempt("The pictures of the ranges"):
                _show_ranges(draft, study, worst)
        changes = study.recommended and study.chosen is not study.present
        if changes and solved.ranged and not (worst and worst.bands):
            with draft.attempt("The recommended layout against speed"):
                caption = "The present layout and the recommended one, over the range of speeds."
                figure, beside = solved.ranged.leading, study.chosen.case
                draw = partial(plot.speed_sweep, solved.ranged, beside=beside, figure=figure)
                draft.evidence["change"].append(picture(draw, caption, 2.9))
    _add_map(draft, solved.case)


def _study(draft: Draft, solved: Solved) -> None:
    from batten.layouts import design, rounded

    _LOG.info("Searching for the best blade layouts…")
    with draft.attempt("The study of blade layouts"):
        solved.study = design(solved.case, thorough=False, finished=_tell)
        solved.present = solved.study.present
        if (best := solved.study.recommended) and is_close(best):
            solved.to_build = rounded(solved.study)
    if solved.study is None and solved.case.blades:
        try:
            solved.present = design(solved.case, "present", advice=False).present
        except BattenError:
            return  # The study's own fault is stated already.


def _tell(layout: Layout) -> None:
    outcome = f", {layout.outcome}" * bool(layout.outcome)
    name = f"{layout.name}, with {layout.variant}" if layout.variant else layout.name
    _LOG.info("  %s: %s%s", name, HZ(layout.fundamental_hz), outcome)


def _show(draft: Draft, study: Study) -> None:
    draft.add(verdict_table(study, "The reasons"))
    if study.chosen is not study.present:
        caption = "From the front, with positions in mm. Heights are not to scale."
        change = panels(partial(plot.layout_comparison, study), caption, comparison_heights(study))
        draft.evidence["change"] += [change, *change_tables(study)]
        if study.brief.has_requirements:
            draft.evidence["change"].append(requirements_table(study))
    if len(study.layouts) > 1:
        caption = "The first frequency of each layout, and where its blades stand."
        draft.add(panels(partial(plot.blade_study, study), caption, study_heights(study)))
    if study.options:
        caption = "Each section and size of blade, on the fewest blades that pass."
        draft.add(picture(partial(plot.trade_off, study), caption, trade_off_height(study)))
    draft.add(*detail_tables(study), *advice_tables(study))


def _show_ranges(draft: Draft, study: Study, worst: WorstCase) -> None:
    caption = "What each guess does alone, over its range. The ticks are the case as it is given."
    ranking = picture(partial(plot.guess_effects, study), caption, guesses_height(study))
    draft.evidence["trust"].append(ranking)
    draft.add(*range_tables(study))
    caption = "A line is the case as it is given, its band is the ranges, and a dot is their worst."
    limits = sorted(
        (r for r in worst.requirements if r.key in worst.bands), key=lambda r: r.reserve
    )
    bands = [picture(partial(plot.speed_bands, study, limit=r.key), caption, 2.9) for r in limits]
    draft.evidence["change"] += bands[:1]
    draft.add(*bands[1:])


def _add_map(draft: Draft, case: Sley) -> None:
    """Two blades are the one layout whose every alternative fits in a picture."""
    if len(case.blades) != 2 or case.spatial:
        return
    from batten._modal.arguments import has_inertia

    with draft.attempt("The map of blade positions"):
        if all(has_inertia(case, f) and modes(case, 1, f).hz.all() for f in case.families):
            caption = "The first frequency wherever the two blades stand, constraints aside."
            draft.add(picture(partial(plot.blade_map, case, steps=41), caption, 4.2, 5.2))
