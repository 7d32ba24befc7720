from ._layouts import LAYOUTS, named_layout, three_spans
from ._paper import SLIPS, paper_matrix, paper_modes
from ._shortcuts import shortcuts
from ._symbolic import frequency_equation
from ._verify import verify

__all__ = [
    "LAYOUTS",
    "SLIPS",
    "frequency_equation",
    "named_layout",
    "paper_matrix",
    "paper_modes",
    "shortcuts",
    "three_spans",
    "verify",
]
