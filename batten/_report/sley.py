"""The chapters of a sley's report."""

import logging
from collections.abc import Sequence
from functools import partial

import numpy as np

from batten import plot
from batten._canvas.sizes import MOST_BY_DEFAULT, stack_height, study_heights
from batten._modal.compare import compare
from batten._modal.solve import modes
from batten._report import findings
from batten._report.animation import sley_animation
from batten._report.draft import Draft
from batten._report.pictures import HALF, panels, picture
from batten._report.resonance import nearest_resonance
from batten._report.sley_inputs import add_inputs, summary
from batten.model.families import Family
from batten.model.sley import Phase, Sley
from batten.results.comparison import Comparison
from batten.results.design import Study
from batten.results.modes import Modes
from batten.results.response import Response
from batten.results.speed_sweep import SpeedSweep
from batten.results.table import Table

_LOG = logging.getLogger("batten")


def draft_sley(case: Sley, count: int) -> Draft:
    """Everything that the case has data for."""
    draft = Draft("sley", summary(case))
    draft.begin("Inputs")
    add_inputs(draft, case)
    exact, compared = _add_modes(draft, case, count)
    with draft.attempt("The animation"):
        draft.animation = sley_animation(case, exact)
    if case.damping:
        _add_damping(draft, case, count)
    response, mismatch = _add_response(draft, case) if case.drive else (None, None)
    sweep = _add_speeds(draft, case, count) if response else None
    draft.begin("Blades")
    study = _add_study(draft, case) if case.design else None
    _add_map(draft, case)
    _add_checks(draft, compared)

    draft.findings.append(findings.first_frequency(case, exact))
    draft.findings.append(findings.agreement(case, compared, mismatch))
    with draft.attempt("The nearest resonance"):
        draft.findings.append(nearest_resonance(case, sweep))
    if case.drive:
        draft.findings.append(findings.straightness(response))
    if case.design:
        draft.findings.append(findings.blades(study))
    return draft


def _add_modes(draft: Draft, case: Sley, count: int) -> tuple[list[Modes], list[Comparison]]:
    exact: list[Modes] = []
    compared: list[Comparison] = []
    for family in case.families:
        draft.begin(f"{family.capitalize()} modes")
        for phase in case.phases:
            if (result := _solve(draft, case, count, family, phase)) is None:
                continue
            if isinstance(result, Comparison):
                compared.append(result)
            exact.append(result.exact if isinstance(result, Comparison) else result)
            if not len(exact[-1]):
                draft.add(Table(f"{phase.capitalize()} phase", notes=exact[-1].notes))
                continue
            with draft.attempt(f"The {family} shapes, {phase} phase"):
                draft.add(*result.tables())
                if phase == "free":
                    _add_shapes(draft, result, len(exact[-1]))
    return exact, compared


def _solve(
    draft: Draft, case: Sley, count: int, family: Family, phase: Phase
) -> Modes | Comparison | None:
    """By both methods if that can be done, and else by the exact one."""
    result: Modes | Comparison | None = None
    with draft.attempt(f"The {family} modes, {phase} phase"):
        result = modes(case, count, family, "exact", phase)
        with draft.attempt(f"The finite-element check of the {family} modes, {phase} phase"):
            result = compare(case, count, family, phase)
    return result


def _add_shapes(draft: Draft, result: Modes | Comparison, count: int) -> None:
    shown = min(count, MOST_BY_DEFAULT)
    which = "The exact shapes" if shown == count else f"The first {shown} exact shapes"
    caption = f"{which}, each scaled to its own peak."
    draft.add(picture(partial(plot.mode_shapes, result), caption, stack_height(shown)))


def _add_damping(draft: Draft, case: Sley, count: int) -> None:
    from batten._damping.solve import damped_modes

    draft.begin("Damping")
    for family in case.families:
        for phase in case.phases:
            with draft.attempt(f"The damped {family} modes, {phase} phase"):
                draft.add(*damped_modes(case, count, family, phase).tables())


def _add_response(draft: Draft, case: Sley) -> tuple[Response | None, float | None]:
    """The exact response, and its relative difference from that by finite elements."""
    from batten._response.steady import response

    draft.begin("Running")
    result = mismatch = None
    with draft.attempt("The running response"):
        result = response(case)
        caption = "The reed, measured from the straight line that fits it best at each instant."
        draft.add(*result.tables(), picture(partial(plot.reed_deviation, result), caption))
        with draft.attempt("The finite-element check of the response"):
            mismatch = result.difference(response(case, method="fem"))
    return result, mismatch


def _add_speeds(draft: Draft, case: Sley, count: int) -> SpeedSweep | None:
    from batten._response.speeds import speed_sweep

    if not (case.drive and case.drive.speed_range):
        return None
    _LOG.info("Running the sley through its range of speeds…")
    sweep = None
    with draft.attempt("The response against speed"):
        sweep = speed_sweep(case, count=count)
        curves, critical = sweep.tables()
        caption = "The reed's deviation over the range of speeds. Dots are the speeds solved."
        draft.add(picture(partial(plot.speed_sweep, sweep), caption), curves)
        caption = "Campbell diagram. A circle's area is the deviation that its harmonic causes."
        draft.add(picture(partial(plot.campbell, sweep), caption, 4.2), critical)
    return sweep


def _add_study(draft: Draft, case: Sley) -> Study | None:
    from batten.layouts import design

    _LOG.info("Searching for the best blade layouts…")
    study = None
    with draft.attempt("The study of blade layouts"):
        study = design(case)
        draft.add(*study.tables())
        caption = "The first frequency of each layout, and where its blades stand."
        draft.add(panels(partial(plot.blade_study, study), caption, study_heights(study)))
    return study


def _add_map(draft: Draft, case: Sley) -> None:
    """Two blades are the one layout whose every alternative fits in a picture."""
    if len(case.blades) != 2:
        return
    from batten._modal.settings import has_inertia

    with draft.attempt("The map of blade positions"):
        if all(has_inertia(case, f) and modes(case, 1, f).hz.all() for f in case.families):
            caption = "The first frequency wherever the two blades stand, constraints aside."
            draft.add(picture(partial(plot.blade_map, case, steps=41), caption, 4.2, 5.2))


def _add_checks(draft: Draft, compared: Sequence[Comparison]) -> None:
    draft.begin("Checks")
    for result in compared:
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
