"""The eigenproblems of a sley: one for each family and phase."""

import math
from dataclasses import replace
from typing import NamedTuple

from batten._modal.arguments import family_of, sley_of
from batten.model import checks
from batten.model.design import FAMILY_CHOICES, PHASE_CHOICES
from batten.model.families import Family
from batten.model.motions import make_solvable
from batten.model.sley import Phase, Sley


class Setting(NamedTuple):
    """One eigenproblem of a sley."""

    family: Family
    phase: Phase


def settings_of(case: Sley, family: str, phase: str) -> list[Setting]:
    """The eigenproblems that a choice of family and phase stands for."""
    chosen = checks.choice("family", family, FAMILY_CHOICES)
    families = sley_of(case).families if chosen == "all" else (family_of(case, chosen),)
    when = checks.choice("phase", phase, PHASE_CHOICES)
    phases = case.phases if when == "both" else (when,)
    return [Setting(family, phase) for family in families for phase in phases]


def has_inertia(case: Sley, family: Family) -> bool:
    """Whether the beam itself has inertia, so that every layout has every mode."""
    held, modes = make_solvable(replace(case, blades=(), masses=()), family, "free")
    return modes == math.inf and not held.blades
