"""From a brief that frees figures to the whole sleys that a study must design."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from batten._case.free_figures import FreeFigure, free_figures
from batten._case.paths import locate, with_paths, with_values
from batten._case.ranges import plain
from batten.errors import InputError, dotted, quietly, refuse
from batten.layouts._problem.constraints import NoRoom
from batten.layouts._problem.placement import Problem, blade_to_place, problems_of
from batten.layouts._problem.task import Task
from batten.layouts._problem.whole import WholeSley
from batten.model.attachments import breadth
from batten.model.design import DesignBrief
from batten.model.frame.overlaps import overlaps
from batten.model.sley import Sley

BEARINGS = "rocking_shaft", "bearings"
_COUNTED = (BEARINGS[:1], BEARINGS, ("rocking_shaft", "drives"))
"""A choice for one of these may change the number of the shaft's supports."""
_BEYOND = 1.0


def counted_choices(case: Sley, brief: DesignBrief) -> dict[str, tuple[Any, ...]]:
    """The lists of `vary` whose choices are each studied as a sley of its own."""
    return {
        path: given
        for path, given in (brief.vary or {}).items()
        if isinstance(given, tuple)
        and any(isinstance(choice, tuple | Mapping) for choice in given)
        and _where(case, path) in _COUNTED
    }


def posed_sleys(task: Task) -> tuple[list[WholeSley], list[str]]:
    """Those that can be designed, and why each of the others cannot.

    The brief has one number of `bearings` at most, and one of each of its `counted_choices`.
    """
    case, table = _with_supports(task.case, task.brief)
    given = {path: plain(each[0]) for path, each in counted_choices(task.case, task.brief).items()}
    problems, left_out = problems_of(case, task.brief, task.settings)
    wholes, faults = list[WholeSley](), list[InputError]()
    for problem in problems:
        try:
            figures = free_figures(problem.spectra.sley, table)
        except InputError as error:  # A path may name a blade that this count lacks.
            faults.append(error)
            left_out.append(f"{problem.name}: {error}")
            continue
        _check(problem, figures)
        try:
            wholes.append(
                WholeSley(_roomy(problem, figures, task, case), figures, task.brief, given)
            )
        except NoRoom as reason:
            left_out.append(f"{problem.name}: {reason}")
    if len(faults) == len(problems):
        raise faults[-1]
    if not wholes:
        raise InputError(f"nothing fits. {left_out[-1]}")
    return wholes, left_out


def _where(case: Sley, path: str) -> tuple[Any, ...]:
    with suppress(InputError):
        return locate(case, path)[0].where
    return ()


def _with_supports(case: Sley, brief: DesignBrief) -> tuple[Sley, dict[str, Any]]:
    """The case with as many bearings and drives as the brief has, and the rest of its table."""
    chosen = {path: given[0] for path, given in counted_choices(case, brief).items()}
    table = {path: given for path, given in (brief.vary or {}).items() if path not in chosen}
    try:
        case = with_paths(case, chosen)
    except InputError as error:
        raise InputError(str(error), ("design", "vary")) from None
    if not (isinstance(brief.bearings, tuple) and brief.bearings):
        return case, table
    if not (shaft := case.rocking_shaft):
        raise InputError("the case has no shaft; add a [rocking_shaft]", ("design", "bearings"))
    places = {path: _where(case, path) for path in brief.vary or {}}
    if any(at[:2] == BEARINGS and (at[2:] or path in chosen) for path, at in places.items()):
        problem = "all of them are then placed; give one range, to rocking_shaft.bearings"
        raise InputError(problem, ("design", "bearings"))
    if np.ndim(shaft.bearing_stiffness):
        problem = "their number can vary only if they are alike; give one bearing_stiffness"
        raise InputError(problem, ("design", "bearings"))
    start, end = shaft.extent(case.length)
    if BEARINGS not in places.values():
        table[dotted(BEARINGS)] = {"from": start, "to": end}
    if brief.bearings[0] != len(shaft.bearings):
        even = np.linspace(start, end, brief.bearings[0]).tolist()
        case = replace(case, rocking_shaft=replace(shaft, bearings=even, thrust_bearing=None))
    return case, table


def _check(problem: Problem, figures: list[FreeFigure]) -> None:
    """Refuse a value that is impossible, with the other figures as they are and at their ends."""
    sley, space = problem.spectra.sley, problem.space
    sizes = [f for f in figures if not f.is_place]
    settings = [
        {},
        *({k: v for f in sizes for k, v in f.values(f.bounds[n]).items()} for n in (0, 1)),
    ]
    for figure in figures:
        where, (low, high) = ("design", "vary", figure.range.name), figure.bounds
        of_some = figure.where[0] == "blade" and len(figure.range.figures) < len(sley.blades)
        if of_some and (space.undriven or 0 < space.size < len(sley.blades)):
            raise InputError(
                "a number counts the blades from the left, which is not known ahead with fixed or "
                "undriven ones among them; leave the number out",
                where,
            )
        if figure.is_place and figure.where[0] == "blade":
            sley.check_position(low, where)
            sley.check_position(high, where)
            continue
        if figure.is_place and not -_BEYOND <= low <= high <= sley.length + _BEYOND:
            raise InputError(
                f"it reaches more than {_BEYOND:g} m beyond the beam; positions run from its left "
                "end, and a bare number is in metres",
                where,
            )
        for level in np.arange(high + 1) if figure.range.choices else (low, high):
            faults = [_fault(sley, others | figure.values(level)) for others in settings]
            if all(faults) and "twice" not in str(faults[0]):
                value = figure.range.text(
                    level + 1 if figure.range.choices else 1 - 2 * (level == low)
                )
                raise InputError(f"at {value} the sley is impossible ({faults[0]})", where)


def _fault(sley: Sley, values: dict[Any, Any]) -> InputError | None:
    try:
        with quietly():
            refuse(overlaps(with_values(sley, values)))
    except InputError as error:
        return error
    return None


def _roomy(problem: Problem, figures: list[FreeFigure], task: Task, case: Sley) -> Problem:
    """With the room that its blades need at their broadest, from each other and the beam's ends."""
    blade = widest = blade_to_place(case, task.brief, task.settings)
    for figure in (f for f in figures if f.where[0] == "blade" and not f.is_place):
        levels = np.arange(figure.bounds[1] + 1) if figure.range.choices else figure.bounds
        for level in levels:
            own = {at[2:]: v for at, v in figure.values(level).items() if at[1] == figure.where[1]}
            with suppress(InputError), quietly():
                widest = max(widest, with_values(blade, own), key=breadth)
    if widest is blade:
        return problem
    try:
        others = problems_of(case, replace(task.brief, blade=widest), task.settings)[0]
        other = next(each for each in others if each.name == problem.name)
    except (InputError, StopIteration):
        raise NoRoom(
            "the broadest blades of [design.vary] do not fit; narrow their range"
        ) from None
    return replace(problem, space=other.space, stages=other.stages)
