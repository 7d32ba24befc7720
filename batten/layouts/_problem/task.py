"""A brief that is checked against its case, with all that it leaves to the case filled in."""

from collections.abc import Sequence
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Any

import numpy as np

from batten._modal.arguments import Eigenproblem, eigenproblems_of
from batten._modal.solve import count_modes
from batten._workers import Store
from batten.errors import InputError, refuse
from batten.layouts._problem.aims import aim_of
from batten.layouts._problem.guesses import check_guesses, guessed_speeds, is_binding
from batten.layouts._spectra import check_inertia
from batten.model import checks
from batten.model.arrays import Floats
from batten.model.design import Aim, DesignBrief
from batten.model.requirements import RUNNING
from batten.model.sley import Sley

DRIFT = 0.02
"""How far a loom that has no range of speeds is taken to stray from its own, either way."""
_MOST_PARTS = 24
_MOST_MODES = 100
"""That the harmonics may pass; more means a slip in the speed, and would take hours."""


@dataclass(frozen=True, eq=False)
class Task:
    """One sley to be studied.

    Attributes:
        asked: the brief as it was given.
        brief: the same, with the speed that its harmonics are of.
        speeds: the lowest and highest picks per minute that are judged; None if none is known.
        aim: the brief's, or else the one that suits what it frees.
        parts: of the reduced models, for every task that is made from this one.
    """

    case: Sley
    asked: DesignBrief
    brief: DesignBrief
    settings: list[Eigenproblem]
    speeds: tuple[float, float] | None
    aim: Aim = "fewest"
    parts: Store = field(default_factory=lambda: Store(_MOST_PARTS))

    @property
    def floor_hz(self) -> float:
        """The loom's own speed, if the first frequency must be above it; else 0."""
        wanted = self.brief.above_loom_speed and self.brief.has_requirements
        return self.speeds[1] / 60 if self.speeds and wanted else 0.0

    @cached_property
    def is_binding(self) -> bool:
        """Whether the requirements must be met over ranges, and not only as the case is given."""
        return is_binding(self.case, self.brief)

    @cached_property
    def bands(self) -> Floats:
        """(harmonics, 2) the Hz that each harmonic passes through, at one pick to a cycle."""
        speeds = np.broadcast_to(self.brief.picks_per_minute or 0.0, 2) / 60
        return np.outer(np.arange(1, (self.brief.harmonics or 0) + 1), speeds)

    @property
    def top_hz(self) -> float:
        """Above which a mode keeps its margin from every harmonic; 0 if none count."""
        return float(self.bands.max(initial=0.0)) * (1 + self.brief.least_margin)

    def up_to(self, top: float | None) -> "Task":
        """With another highest speed, if one is given."""
        if top is None or self.speeds is None:
            return self
        brief = self.brief
        if brief.harmonics and isinstance(own := brief.picks_per_minute, tuple):
            brief = replace(brief, picks_per_minute=(min(own[0], top), top))
        return replace(self, brief=brief, speeds=(self.speeds[0], top))


def task_of(case: Sley, changes: dict[str, Any]) -> Task:
    """The case's own brief, with some changes."""
    known = [each.name for each in fields(DesignBrief)]
    for key in changes:
        if key not in known:
            raise InputError(f"unknown argument; {checks.suggestion(key, known)}", (key,))
    brief = asked = replace(case.design or DesignBrief(), **changes)
    _check_needs(case, brief)
    check_guesses(case, brief)
    guessed = guessed_speeds(case, brief)
    if brief.harmonics and brief.picks_per_minute is None and case.drive:
        brief = replace(brief, picks_per_minute=guessed or case.drive.picks_per_minute)
    settings = eigenproblems_of(case, brief.family, brief.phase)
    check_inertia(case, settings)
    task = Task(
        case, asked, brief, settings, _speeds(case, asked, guessed or ()), aim_of(case, brief)
    )
    _check_harmonics(task)
    return task


def _speeds(case: Sley, brief: DesignBrief, guessed: Sequence[float]) -> tuple[float, float] | None:
    if isinstance(brief.picks_per_minute, tuple):
        return brief.picks_per_minute
    if case.drive is None:
        return None
    own = case.drive.picks_per_minute
    least, greatest = case.drive.speed_range or (own * (1 - DRIFT), own * (1 + DRIFT))
    return min(least, own, *guessed), max(greatest, own, *guessed)


def _check_needs(case: Sley, brief: DesignBrief) -> None:
    drawn = all(segment.section and segment.material for segment in case.segments)
    blades = [*case.blades, *filter(None, [brief.blade])]
    touches = case.fell and case.fell.in_contact
    lacks = {
        "drive": (not case.drive, "this depends on how the sley is driven; add a [drive] table"),
        "contact": (
            not touches,
            "a prescribed beat-up force is even by assumption; give [fell] a penetration, or "
            "contact = true",
        ),
        "joints": (
            not (blades and all(blade.drawn for blade in blades)),
            "a sley cracks at its joints, and their stress needs a drawing; give each blade its "
            "length, sizes and material in place of its springs, or remove this limit",
        ),
        "drawing": (
            not drawn,
            "this needs the beam's drawing; give each segment section and material",
        ),
    }
    limits = [key for key in brief.running_limits if not RUNNING[key].set_by]
    needs = [(key, need) for key in limits for need in ("drive", RUNNING[key].needs)]
    needs += [("sections", "drawing")] * bool(brief.sections)
    faults = [
        *((key, *lacks[need]) for key, need in needs if need),
        (
            "picks_per_minute",
            bool(brief.harmonics) and not (brief.picks_per_minute or case.drive),
            "missing; harmonics need the loom's speed, or its range as [lowest, highest]",
        ),
        (
            "sections",
            bool(brief.sections) and len({segment.section for segment in case.segments}) > 1,
            "the beam has several already; study each other beam as a case of its own",
        ),
        (
            "blade",
            bool(brief.blade and brief.blade.drawn) and not case.spatial,
            "a drawn blade needs a space frame; write spatial = true at the top of the case",
        ),
    ]
    refuse(InputError(problem, ("design", key)) for key, is_fault, problem in faults if is_fault)


def _check_harmonics(task: Task) -> None:
    if task.brief.harmonics:
        top, bare = task.bands[-1, 1], replace(task.case, blades=(), rocking_shaft=None)
        if any(count_modes(bare, top, *setting) > _MOST_MODES for setting in task.settings):
            raise InputError(
                f"the harmonics reach {top:.6g} Hz, past {_MOST_MODES} of the beam's modes; "
                "check the loom speed, or ask for fewer",
                ("design", "harmonics"),
            )
