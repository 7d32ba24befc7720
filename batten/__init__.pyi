from . import linkages, plot, sections
from ._files.cases import load, save
from ._modal.compare import compare
from ._modal.solve import count_modes, modes
from .errors import BattenError, BattenWarning, InputError, SolverError
from .linkages import Linkage, linkage
from .model.parts import RIGID, Blade, Damping, Fell, Mass, Segment
from .model.sley import Sley
from .results.comparison import Comparison
from .results.modes import Modes

__all__ = [
    "RIGID",
    "BattenError",
    "BattenWarning",
    "Blade",
    "Comparison",
    "Damping",
    "Fell",
    "InputError",
    "Linkage",
    "Mass",
    "Modes",
    "Segment",
    "Sley",
    "SolverError",
    "compare",
    "count_modes",
    "linkage",
    "linkages",
    "load",
    "modes",
    "plot",
    "save",
    "sections",
]
