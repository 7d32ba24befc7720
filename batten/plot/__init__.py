"""Pictures. Each function draws on the Matplotlib axes that it is given, or on new ones, and
returns them.
"""

from batten.plot._checks import convergence, mac_matrix
from batten.plot._determinant import determinant
from batten.plot._layouts import blade_map, blade_study
from batten.plot._linkage.curves import bobbin_profile, motion_curves, phase_fit
from batten.plot._linkage.positions import (
    linkage_assemblies,
    linkage_positions,
    save_linkage_animation,
)
from batten.plot._mode_shapes import mode_shapes
from batten.plot._running import campbell, frequency_response, reed_deviation, speed_sweep

__all__ = [
    "blade_map",
    "blade_study",
    "bobbin_profile",
    "campbell",
    "convergence",
    "determinant",
    "frequency_response",
    "linkage_assemblies",
    "linkage_positions",
    "mac_matrix",
    "mode_shapes",
    "motion_curves",
    "phase_fit",
    "reed_deviation",
    "save_linkage_animation",
    "speed_sweep",
]
