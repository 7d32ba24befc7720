"""The chapters on a sley's modes, and the checks of its solvers."""

from dataclasses import replace
from functools import partial

import numpy as np

from batten import plot
from batten._modal.compare import compare
from batten._modal.solve import modes
from batten._pictures.canvas.sizes import MOST_BY_DEFAULT, stack_height
from batten._report.draft import Draft
from batten._report.pictures import HALF, picture
from batten._report.sley.solved import Solved
from batten.errors import Doubt, held_back
from batten.model.families import Family
from batten.model.sley import Phase, Sley
from batten.results.comparison import Comparison
from batten.results.modes import Modes
from batten.results.table import Column, Table


def add_modes(draft: Draft, solved: Solved, count: int) -> None:
    """A chapter for each family, and for drawn blades one on the plane model."""
    case = solved.case
    for family in case.families:
        draft.begin("Modes" if case.spatial else f"{family.capitalize()} modes")
        for phase in case.phases:
            if (exact := _solve(draft, solved, count, family, phase)) is None:
                continue
            if not len(exact):
                draft.add(Table(f"{phase.capitalize()} phase", notes=exact.notes))
                continue
            with draft.attempt(f"The {family} shapes, {phase} phase"):
                draft.add(*exact.tables()[: None if phase == "free" else 1])
                if phase == "free":
                    _add_shapes(draft, exact)
    if any(blade.drawn for blade in case.blades):
        from batten._modal.plane import plane_model

        # No verdict rests on the plane model, so its doubts stand beside it alone.
        with draft.attempt("The plane model"), held_back(doubts := list[Doubt]()):
            (table,) = plane_model(case, count).tables()
            own = [f"Warning: {doubt}." for doubt in doubts if doubt.code == "plane-unlike-frame"]
            draft.add(replace(table, notes=[*table.notes, *own]))


def add_damping(draft: Draft, case: Sley, count: int) -> None:
    """The damped modes of each family and phase."""
    from batten._modal.damping.modes import damped_modes

    draft.begin("Damping", folded=True)
    for family in case.families:
        for phase in case.phases:
            with draft.attempt(f"The damped {family} modes, {phase} phase"):
                draft.add(*damped_modes(case, count, family, phase).tables())


def add_checks(draft: Draft, solved: Solved) -> None:
    """The exact modes against finite elements. It is folded unless they disagree."""
    draft.begin("Solver checks", folded=all(result.agrees for result in solved.compared))
    for result in solved.compared:
        if len(result.exact):
            draft.add(_side_by_side(result))
        if result.exact.phase != "free" or not np.any(result.exact.hz):
            continue
        name = f"{result.exact.family.capitalize()}, free phase"
        with draft.attempt(f"The pictures that check the {result.exact.family} modes"):
            caption = f"{name}: the exact frequency determinant, divided by its local size."
            draft.add(picture(partial(plot.determinant, result), caption, 2.3))
            caption = f"{name}: the likeness of the two methods' shapes. 1 is a match."
            draft.add(picture(partial(plot.mac_matrix, result), caption, 3.1, HALF))
            caption = f"{name}: the finite elements' error as their mesh is refined."
            draft.add(picture(partial(plot.convergence, result), caption, 3.1, HALF))


def _solve(draft: Draft, solved: Solved, count: int, family: Family, phase: Phase) -> Modes | None:
    """By both methods if that can be done, and else by the exact one."""
    exact = None
    with draft.attempt(f"The {family} modes, {phase} phase"):
        exact = modes(solved.case, count, family, "exact", phase)
        with draft.attempt(f"The finite-element check of the {family} modes, {phase} phase"):
            solved.compared.append(compare(solved.case, count, family, phase))
            exact = solved.compared[-1].exact
        solved.exact.append(exact)
    return exact


def _add_shapes(draft: Draft, exact: Modes) -> None:
    shown = min(len(exact), MOST_BY_DEFAULT)
    which = "The exact shapes" if shown == len(exact) else f"The first {shown} exact shapes"
    caption = f"{which}, each scaled to its own peak."
    draft.add(picture(partial(plot.mode_shapes, exact), caption, stack_height(shown)))


def _side_by_side(result: Comparison) -> Table:
    """The comparison's own columns, without those that describe the modes."""
    table, kept = result.tables()[0], slice(5)
    columns: list[Column] = list(table.columns[kept])
    return Table(table.title, columns, [row[kept] for row in table.rows])
