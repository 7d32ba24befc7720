"""Pictures. Each function draws on the Matplotlib axes that it is given, or on new ones, and
returns them.
"""

from batten.plot._linkage_curves import bobbin_profile, motion_curves, phase_fit
from batten.plot._linkage_positions import (
    linkage_assemblies,
    linkage_positions,
    save_linkage_animation,
)
from batten.plot._mode_shapes import mode_shapes

__all__ = [
    "bobbin_profile",
    "linkage_assemblies",
    "linkage_positions",
    "mode_shapes",
    "motion_curves",
    "phase_fit",
    "save_linkage_animation",
]
