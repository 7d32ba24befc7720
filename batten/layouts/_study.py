"""A whole study: the best layout for each number of blades, and a recommendation."""

import warnings
from collections.abc import Callable, Sequence
from dataclasses import fields, replace
from itertools import count
from typing import Any

import numpy as np

from batten._modal.arguments import sley_of
from batten._modal.settings import Setting, settings_of
from batten._modal.solve import count_modes, modes
from batten.errors import BattenWarning, InputError
from batten.layouts._assess import assess
from batten.layouts._constraints import fixed_blades
from batten.layouts._goal import Goal, harmonic_bands
from batten.layouts._problems import Problem, blade_to_place, problems_of
from batten.layouts._reserves import first_hz
from batten.layouts._search import Tick, search
from batten.layouts._spectra import check_inertia, deciding
from batten.layouts._straighten import straighten
from batten.layouts._verdict import choose, notes_on, verdict
from batten.model import checks
from batten.model.arrays import Floats
from batten.model.design import DesignBrief, FamilyChoice, PhaseChoice
from batten.model.sley import Sley
from batten.results.design import Study
from batten.results.layout import Layout

Progress = Callable[[float, str], object]

_MOST_MODES = 100
"""That the harmonics may pass; more means a slip in the speed, and would take hours."""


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
    progress: Progress | None = None,
    **changes: Any,
) -> Study:
    """Find the best layout for each number of blades, and the fewest that meet the requirements.

    The case's brief (`[design]`) gives the constraints and requirements. Arguments override it.

    Args:
        blades: 4, "2-7" (the default) or [2, 4, 6]; or "paper", or "present".
        family: "bending", "torsion", or by default "all" that the case has.
        phase: "free" (the default), "beat-up" or "both".
        progress: called with the share that is done, from 0 to 1, and the layout in hand.
        changes: any other attribute of `DesignBrief`, such as ``min_frequency=120``.

    Raises:
        InputError: before any search, if the constraints leave no layout.
        SearchInterrupted: on Ctrl-C.
    """
    named = {"blades": blades, "family": family, "phase": phase}
    brief = _brief(sley_of(case), changes | {k: v for k, v in named.items() if v is not None})
    settings = settings_of(case, brief.family, brief.phase)
    check_inertia(case, settings)
    _check_harmonics(case, brief, settings)
    problems, left_out = _problems(case, brief, settings)
    notes = [f"Left out, {reason}." for reason in left_out]
    for note in notes:
        warnings.warn(note, BattenWarning, stacklevel=2)
    present = _present(case, brief, settings)
    layouts = [present] if present and brief.blades == "present" else []
    try:
        for done, problem in enumerate(problems):
            tick = _ticker(progress, problem.name, done, len(problems))
            layouts.append(_solve(problem, case, brief, settings, tick))
        study = _confirmed(_study(case, brief, settings, layouts, present, notes))
    except KeyboardInterrupt:
        notes.append(f"Interrupted, with {len(layouts)} of {len(problems)} layouts finished.")
        finished = _study(case, brief, settings, layouts, present, notes) if layouts else None
        raise SearchInterrupted(finished) from None
    if progress:
        progress(1.0, study.chosen.name)
    return study


def _brief(case: Sley, changes: dict[str, Any]) -> DesignBrief:
    known = [field.name for field in fields(DesignBrief)]
    for key in changes:
        if key not in known:
            raise InputError(f"unknown argument; {checks.suggestion(key, known)}", (key,))
    brief = replace(case.design or DesignBrief(), **changes)
    if brief.max_deviation and case.drive is None:
        raise InputError(
            "the reed's deviation depends on how the sley is driven; add a [drive] table",
            ("design", "max_deviation"),
        )
    if brief.harmonics and brief.picks_per_minute is None:
        if case.drive is None:
            raise InputError(
                "missing; harmonics need the loom's speed, or its range as [lowest, highest]",
                ("design", "picks_per_minute"),
            )
        return replace(brief, picks_per_minute=case.drive.picks_per_minute)
    return brief


def _check_harmonics(case: Sley, brief: DesignBrief, settings: list[Setting]) -> None:
    if brief.harmonics:
        top, bare = harmonic_bands(brief)[-1, 1], replace(case, blades=())
        if any(count_modes(bare, top, *setting) > _MOST_MODES for setting in settings):
            raise InputError(
                f"the harmonics reach {top:.6g} Hz, past {_MOST_MODES} of the beam's modes; "
                "check the loom speed, or ask for fewer",
                ("design", "harmonics"),
            )


def _problems(
    case: Sley, brief: DesignBrief, settings: list[Setting]
) -> tuple[list[Problem], list[str]]:
    if brief.blades != "present":
        return problems_of(case, brief, settings)
    if not case.blades:
        raise InputError("the case has no blades to judge; add a [[blade]] for each")
    return [], []


def _present(case: Sley, brief: DesignBrief, settings: list[Setting]) -> Layout | None:
    fixed = fixed_blades(case, brief)
    return assess("present", case, brief, settings, fixed) if case.blades else None


def _ticker(progress: Progress | None, name: str, done: int, total: int) -> Tick:
    """A search's length is not known ahead, so its share nears the next step ever more slowly."""
    ticks = count()

    def tick() -> None:
        if progress:
            progress((done + 1 - 30 / (30 + next(ticks))) / total, name)

    tick()
    return tick


def _solve(
    problem: Problem, case: Sley, brief: DesignBrief, settings: list[Setting], tick: Tick
) -> Layout:
    """The layout with the highest first frequency, unless it fails where another might not."""
    spectra, seeds = problem.spectra, _seeds(problem, case)
    positions = search(problem, Goal(spectra), seeds, tick)
    highest = first_hz(spectra.placed(positions), deciding(settings))
    if highest >= (brief.min_frequency or 0.0) and problem.space.size:
        required = Goal(spectra, brief)
        if required.score(positions[None])[0] < 0:
            positions = search(problem, required, [positions, *seeds], tick)
        if brief.max_deviation:
            seeds = [positions, *seeds]
            positions = straighten(problem, required, brief.max_deviation, seeds, tick)
    sley = _with_brief(spectra.placed(positions), case, brief, settings)
    layout = assess(problem.name, sley, brief, settings, problem.fixed)
    return replace(layout, highest_hz=max(highest, layout.fundamental_hz))


def _seeds(problem: Problem, case: Sley) -> list[Floats]:
    """Each blade in the middle of an equal share of the beam; and the case's own layout."""
    size = problem.space.size
    seeds = [(np.arange(size) + 0.5) * case.length / max(size, 1)]
    movable = [blade for blade in case.blades if blade not in problem.fixed]
    if len(movable) == size:
        movable.sort(key=lambda b: (problem.space.undriven > 0 and not b.stiffness, b.position))
        seeds.append(np.array([blade.position for blade in movable]))
    return seeds


def _with_brief(sley: Sley, case: Sley, brief: DesignBrief, settings: list[Setting]) -> Sley:
    """A sley that gives the same study again, though its own first blade may be another."""
    blade = blade_to_place(case, brief, settings)
    if any(replace(other, position=0.0) != blade for other in sley.blades):
        brief = replace(brief, blade=blade)
    if brief.blades == "paper":
        brief = replace(brief, fixed=())
    if case.drive and brief.picks_per_minute == (case.drive.picks_per_minute,) * 2:
        brief = replace(brief, picks_per_minute=None)  # So that it still follows the drive.
    return replace(sley, design=brief)


def _study(
    case: Sley,
    brief: DesignBrief,
    settings: list[Setting],
    layouts: list[Layout],
    present: Layout | None,
    notes: list[str],
) -> Study:
    if brief.blades == "paper":
        layouts = sorted(layouts, key=lambda layout: -layout.fundamental_hz)
    chosen = choose(layouts, brief)
    return Study(
        case=case,
        brief=brief,
        layouts=tuple(layouts),
        present=present,
        chosen=chosen,
        fem_hz=None,
        verdict=tuple(verdict(chosen, layouts, brief, settings)),
        notes=(*notes, *notes_on(case, layouts, brief, settings)),
    )


def _confirmed(study: Study) -> Study:
    """Solve every studied family, so that a lower mode missed in any of them would show."""
    chosen = study.chosen
    hz = min(modes(chosen.case, 1, f, "fem", chosen.phase).hz[0] for f in chosen.family_hz)
    study = replace(study, fem_hz=float(hz))
    if not study.confirmed:
        warnings.warn(
            f"finite elements give {hz:.7g} Hz for the chosen layout, and the exact solver "
            f"{chosen.fundamental_hz:.7g} Hz; check for blades that nearly touch, or a value that "
            "is out by many powers of ten",
            BattenWarning,
            stacklevel=3,
        )
    return study
