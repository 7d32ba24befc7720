"""Frequency equations: the paper's, your own, and a referee for both.

    batten.verify(case, my_equation)           # against the exact spectrum
    equations.frequency_equation(case)         # in SymPy, LaTeX or Python

The paper is Tuvin and Maksimov's, on the bending and torsion of the sley of a wide loom.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
