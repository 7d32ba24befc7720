"""A study's chosen layout at positions that can be put on a drawing."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice, product

import numpy as np

from batten._case.paths import Variables
from batten.errors import InputError
from batten.layouts._objective.substructures import SurrogateContext
from batten.layouts._objective.surrogate import SurrogateEvaluator
from batten.layouts._problem.constraints import breaches, mirrors
from batten.layouts._problem.task import task_of
from batten.layouts._study.assess import assess, judged
from batten.layouts._study.worst import with_worst_case
from batten.model import checks
from batten.model.arrays import Floats
from batten.results.design import Study
from batten.results.layout import Layout, is_close

_DIGITS = 4, 5, 6
"""Of a position in metres."""
_REACH, _SAMPLE = 3, 400
_MOST_TRIED, _MOST_RUN = 200, 3


def rounded(study: Study) -> Layout:
    """The chosen layout with its blades at the nearest multiples of 0.1 mm that keep to the
    constraints, and that meet the requirements if it does. It is judged again, though not as a
    solid. Positions get more digits only where no such multiples are found. Fixed blades and those
    on holes stay, and a sley with free figures is rounded already."""
    checks.instance("study", study, Study)
    chosen, brief, length = study.chosen, study.brief, study.case.length
    if chosen is study.present or brief.holes or brief.frees_figures:
        return chosen
    sley, task = chosen.case, task_of(chosen.case, {})
    stays = np.array([np.isclose(x, brief.fixed, 0, 1e-9 * length).any() for x in chosen.positions])
    context = SurrogateContext(task, sley, chosen.blades)
    fine = SurrogateEvaluator(context, sley.blades, fine=True) if brief.running_limits else None
    for digits in _DIGITS:
        runs, near = 0, _near(chosen.positions, stays, length, digits)
        for positions in islice(
            (x for x in near if not breaches(x.tolist(), brief, length)), _MOST_TRIED
        ):
            try:
                trial = Variables.blade_positions(sley).sley_at(positions)
            except InputError:
                continue
            layout = assess(chosen.name, trial, task, None, positions)
            if fine and (layout.meets or not chosen.meets):
                layout, runs = assess(chosen.name, trial, task, fine, positions), runs + 1
            life = layout.life if brief.min_life else chosen.life
            layout = replace(layout, life=life, doubts=(*layout.doubts, *life.doubts))
            if layout.meets and chosen.holds and is_close(chosen):
                layout, runs = with_worst_case(layout, context), runs + (sley.spatial and not fine)
            else:
                layout = judged(replace(layout, worst_case=chosen.worst_case), layout.requirements)
            if (layout.meets and layout.holds == chosen.holds) or not chosen.meets:
                return (
                    replace(layout, variant=chosen.variant)
                    if chosen.meets
                    else _failing(layout, chosen)
                )
            if runs == _MOST_RUN:
                break
    return chosen


def _failing(layout: Layout, chosen: Layout) -> Layout:
    """A layout that failed as a solid still does."""
    return replace(
        layout, variant=chosen.variant, shortfalls=layout.shortfalls or chosen.shortfalls
    )


def _near(positions: Floats, stays: np.ndarray, length: float, digits: int) -> Iterator[Floats]:
    """Rounded layouts, from the nearest. A symmetric layout gives symmetric ones."""
    count, symmetric = len(positions), mirrors(positions.tolist(), length)
    free, step = count // 2 if symmetric else count, 10.0**-digits
    moves = np.array(list(product((0, 1), repeat=free)) if free <= 8 else [[0] * free, [1] * free])
    wider = np.random.default_rng(0).integers(1 - _REACH, _REACH + 1, (_SAMPLE, free))
    below = np.floor(positions[:free] / step + 1e-6)
    rows = np.vstack([np.round(positions[:free] / step), below + np.vstack([moves, wider])]) * step
    if symmetric:
        middle = np.full((len(rows), count % 2), length / 2)
        rows = np.hstack([rows, middle, length - rows[:, ::-1]])
    rows = np.unique(np.where(stays, positions, rows.round(12)), axis=0)
    rows = rows[((rows >= 0) & (rows <= length)).all(axis=1) & (np.diff(rows) >= 0).all(axis=1)]
    yield from rows[np.argsort(np.linalg.norm(rows - positions, axis=1), kind="stable")]
