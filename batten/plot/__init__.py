"""Pictures. Each function draws on the Matplotlib axes that it is given, or on new ones, and
returns them.
"""

from batten._pictures.canvas.style import without_tex as _without_tex
from batten.plot._checks import convergence, mac_matrix
from batten.plot._cycle import bearing_loads, beat_up_force, cycle_loads, drive_motion
from batten.plot._determinant import determinant
from batten.plot._front_view import front_view, layout_comparison
from batten.plot._hammer import fitted_modes, hammer_places, measured_responses
from batten.plot._joint import joint_stress
from batten.plot._layouts import blade_map, blade_study, trade_off
from batten.plot._linkage.curves import bobbin_profile, motion_curves, phase_fit
from batten.plot._linkage.forces import force_curves, joint_loads, shaft_torque
from batten.plot._linkage.positions import (
    linkage_assemblies,
    linkage_gap,
    linkage_positions,
    save_linkage_animation,
)
from batten.plot._mode_shapes import mode_shapes
from batten.plot._ranges import guess_effects, speed_bands
from batten.plot._running import campbell, frequency_response, reed_deviation, speed_sweep
from batten.plot._side_view import side_view

__all__ = [
    "bearing_loads",
    "beat_up_force",
    "blade_map",
    "blade_study",
    "bobbin_profile",
    "campbell",
    "convergence",
    "cycle_loads",
    "determinant",
    "drive_motion",
    "fitted_modes",
    "force_curves",
    "frequency_response",
    "front_view",
    "guess_effects",
    "hammer_places",
    "joint_loads",
    "joint_stress",
    "layout_comparison",
    "linkage_assemblies",
    "linkage_gap",
    "linkage_positions",
    "mac_matrix",
    "measured_responses",
    "mode_shapes",
    "motion_curves",
    "phase_fit",
    "reed_deviation",
    "save_linkage_animation",
    "shaft_torque",
    "side_view",
    "speed_bands",
    "speed_sweep",
    "trade_off",
]

globals().update({name: _without_tex(globals()[name]) for name in __all__})
