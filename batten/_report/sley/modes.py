"""The chapters on a sley's modes, and the checks of its solvers."""

from dataclasses import replace
from functools import partial

import numpy as np

from batten import plot
from batten._pictures.canvas.sizes import MOST_BY_DEFAULT, stack_height
from batten._pictures.web.fragment import viewer
from batten._report.draft import Draft, Viewer
from batten._report.pictures import picture
from batten._report.sley.present import first_driven
from batten._report.sley.solved import Solved
from batten.errors import Doubt, held_back
from batten.results.comparison import Comparison
from batten.results.table import Column, Table, sentence


def add_viewer(draft: Draft, solved: Solved) -> None:
    """To the last chapter."""
    with draft.attempt("The modes in 3D"):
        html = viewer(solved.exact, first=first_driven(solved.exact[0]) if solved.exact else 0)
        draft.add(Viewer(f"The {solved.name} sley's modes in 3D", html))


def add_modes(draft: Draft, solved: Solved, count: int) -> None:
    """Their shapes and tables, with the plane model of drawn blades, and the damped modes."""
    from batten._modal.damping.modes import damped_modes
    from batten._modal.plane import plane_model

    case = solved.case
    draft.begin(f"Modes of the {solved.name} sley", folded=True)
    _add_shapes(draft, solved)
    for exact in solved.exact:
        name = f"{exact.family.capitalize()} modes, {exact.phase} phase"
        with draft.attempt(name):
            shown = None if exact.phase == "free" else 1
            draft.add(*exact.tables()[:shown] if len(exact) else [Table(name, notes=exact.notes)])
    for family in case.families if case.damping else ():
        for phase in case.phases:
            with draft.attempt(f"The damped {family} modes, {phase} phase"):
                draft.add(*damped_modes(case, count, family, phase).tables())
    if any(blade.drawn for blade in case.blades):
        # No verdict rests on the plane model, so its doubts stand beside it alone.
        with draft.attempt("The plane model"), held_back(doubts := list[Doubt]()):
            (table,) = plane_model(case, count).tables()
            own = [sentence(doubt) for doubt in doubts if doubt.code == "plane-unlike-frame"]
            draft.add(replace(table, notes=[*table.notes, *own]))


def _add_shapes(draft: Draft, solved: Solved) -> None:
    """A picture for each family, in the free phase."""
    for exact in solved.free:
        shown = min(len(exact), MOST_BY_DEFAULT)
        which = "The mode shapes" if shown == len(exact) else f"The first {shown} mode shapes"
        caption = f"{which}. Each is scaled to its own peak."
        with draft.attempt(f"The {exact.family} shapes"):
            draft.add(picture(partial(plot.mode_shapes, exact), caption, stack_height(shown)))


def add_checks(draft: Draft, solved: Solved) -> None:
    """The exact modes against finite elements, to the last chapter."""
    draft.add(*(_side_by_side(result) for result in solved.compared if len(result.exact)))
    for result in solved.compared:
        if result.exact.phase != "free" or not np.any(result.exact.hz):
            continue
        name = f"{result.exact.family} modes"
        with draft.attempt(f"The pictures that check the {name}"):
            caption = f"The frequency determinant of the {name}. Each root is a natural frequency."
            draft.add(picture(partial(plot.determinant, result), caption, 2.3))
            caption = f"How alike the two methods' {name} are in shape. 1 is a match."
            draft.add(picture(partial(plot.mac_matrix, result), caption, 3.0))
            caption = f"The error of finite elements in the {name}, as the mesh gets finer."
            draft.add(picture(partial(plot.convergence, result), caption))


def _side_by_side(result: Comparison) -> Table:
    """The comparison's own columns, without those that describe the modes."""
    table, kept = result.tables()[0], slice(5)
    columns: list[Column] = list(table.columns[kept])
    return Table(table.title, columns, [row[kept] for row in table.rows])
