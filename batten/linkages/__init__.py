"""Motion and forces of planar linkages. Lengths are in metres, and angles in radians.

four_bar = Linkage(
    points={"A": (0, 0), "D": (1, 0)},
    cranks=[Crank(["A", "B"], 0.5)],
    links=[Link(["B", "C"], 1.2), Link(["D", "C"], 0.8, name="rocker")],
    pose={"C": (1.5, 0.6)},
)
linkage(four_bar, steps=360).links["rocker"].velocity
"""

from batten.linkages._functions import (
    assemblies,
    fit_phases,
    linkage,
    motion_law,
    shaft_range,
    structure,
)
from batten.model.linkage.description import Linkage
from batten.model.linkage.loads import Load, Spring
from batten.model.linkage.outputs import Bobbin, Output, Reference
from batten.model.linkage.parts import Crank, Link, Place, Shaft, Slider
from batten.results.linkage.assemblies import Assemblies
from batten.results.linkage.fit import PhaseFit
from batten.results.linkage.force_cycle import ForceCycle
from batten.results.linkage.forces import Forces
from batten.results.linkage.gap import AssemblyError
from batten.results.linkage.motion import Curve, Motion
from batten.results.linkage.structure import LockError, Structure
from batten.results.linkage.summary import Cycle

__all__ = [
    "Assemblies",
    "AssemblyError",
    "Bobbin",
    "Crank",
    "Curve",
    "Cycle",
    "ForceCycle",
    "Forces",
    "Link",
    "Linkage",
    "Load",
    "LockError",
    "Motion",
    "Output",
    "PhaseFit",
    "Place",
    "Reference",
    "Shaft",
    "Slider",
    "Spring",
    "Structure",
    "assemblies",
    "fit_phases",
    "linkage",
    "motion_law",
    "shaft_range",
    "structure",
]
