from . import equations, layouts, linkages, plot, sections
from ._damping.solve import damped_modes
from ._files.cases import load, save
from ._modal.compare import compare
from ._modal.solve import count_modes, modes
from .equations import verify
from .errors import BattenError, BattenWarning, InputError, SolverError
from .layouts import design, sensitivity, sweep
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
    "damped_modes",
    "design",
    "equations",
    "layouts",
    "linkage",
    "linkages",
    "load",
    "modes",
    "plot",
    "save",
    "sections",
    "sensitivity",
    "sweep",
    "verify",
]
