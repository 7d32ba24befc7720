from . import equations, layouts, linkages, plot, sections
from ._case.files import load, save
from ._case.paths import changed
from ._export.modes import export
from ._hammer.fit import fit
from ._hammer.identify import identify
from ._hammer.plan import hammer_plan
from ._modal.compare import compare
from ._modal.damping.modes import damped_modes
from ._modal.plane import plane_model
from ._modal.solid.modes import solid_modes
from ._modal.solve import count_modes, modes
from ._pictures.desktop.show import show
from ._report.page import report
from ._response.balance import counterweights
from ._response.drive_forces import drive_forces
from ._response.joint import joint_stress
from ._response.speeds import speed_sweep
from ._response.steady import response
from ._response.transfer import frequency_response
from .equations import verify
from .errors import BattenError, BattenWarning, InputError, SolverError
from .layouts import cures, design, sensitivity, sweep
from .linkages import Linkage, linkage
from .model.attachments import Blade, Mass, Pad
from .model.cam import Cam, CamLaw, CamSegment
from .model.design import DesignBrief
from .model.drive import Drive, Harmonic, LinkageMotion
from .model.fatigue import Fatigue
from .model.parts import RIGID, Damping, Fell, ModeDamping, Segment
from .model.shaft import Counterweight, Hub, RockingShaft
from .model.sley import Sley
from .results.balance import Balance
from .results.bearings import BearingLoad
from .results.case_fit import CaseFit
from .results.comparison import Comparison
from .results.damped_modes import DampedModes
from .results.frame.modes import FrameModes
from .results.frame.plane import PlaneModel
from .results.frequency_response import FrequencyResponse
from .results.hammer_plan import HammerPlan
from .results.joint_stress import JointStress
from .results.life import Life
from .results.measured import MeasuredModes
from .results.modes import Modes
from .results.response import Response
from .results.solid import SolidModes
from .results.speed_sweep import SpeedSweep
from .results.verdict import Verdict
from .results.verification import Verification

__all__ = [
    "RIGID",
    "Balance",
    "BattenError",
    "BattenWarning",
    "BearingLoad",
    "Blade",
    "Cam",
    "CamLaw",
    "CamSegment",
    "CaseFit",
    "Comparison",
    "Counterweight",
    "DampedModes",
    "Damping",
    "DesignBrief",
    "Drive",
    "Fatigue",
    "Fell",
    "FrameModes",
    "FrequencyResponse",
    "HammerPlan",
    "Harmonic",
    "Hub",
    "InputError",
    "JointStress",
    "Life",
    "Linkage",
    "LinkageMotion",
    "Mass",
    "MeasuredModes",
    "ModeDamping",
    "Modes",
    "Pad",
    "PlaneModel",
    "Response",
    "RockingShaft",
    "Segment",
    "Sley",
    "SolidModes",
    "SolverError",
    "SpeedSweep",
    "Verdict",
    "Verification",
    "changed",
    "compare",
    "count_modes",
    "counterweights",
    "cures",
    "damped_modes",
    "design",
    "drive_forces",
    "equations",
    "export",
    "fit",
    "frequency_response",
    "hammer_plan",
    "identify",
    "joint_stress",
    "layouts",
    "linkage",
    "linkages",
    "load",
    "modes",
    "plane_model",
    "plot",
    "report",
    "response",
    "save",
    "sections",
    "sensitivity",
    "show",
    "solid_modes",
    "speed_sweep",
    "sweep",
    "verify",
]
