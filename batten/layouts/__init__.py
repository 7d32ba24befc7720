"""How many blades a sley needs, and where they go.

study = batten.design(case, "2-7", min_frequency=120)
study.recommended.positions
"""

from batten.layouts._sensitivity import sensitivity
from batten.layouts._study.cures import cures
from batten.layouts._study.design import SearchInterrupted, design
from batten.layouts._study.rounding import rounded
from batten.layouts._sweep import sweep
from batten.model.design import DesignBrief
from batten.results.cures import Cure, Cures
from batten.results.design import Study
from batten.results.layout import Layout
from batten.results.requirement import Requirement
from batten.results.sensitivity import Sensitivity
from batten.results.worst_case import Guess, WorstCase

__all__ = [
    "Cure",
    "Cures",
    "DesignBrief",
    "Guess",
    "Layout",
    "Requirement",
    "SearchInterrupted",
    "Sensitivity",
    "Study",
    "WorstCase",
    "cures",
    "design",
    "rounded",
    "sensitivity",
    "sweep",
]
