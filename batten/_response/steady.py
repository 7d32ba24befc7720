"""The periodic steady state of a running sley."""

from copy import copy

from batten._modal.arguments import phase_of
from batten._response.harmonic.response import HarmonicResponse
from batten._response.modal.response import ModalResponse
from batten._response.operating import OperatingCase, is_reduced
from batten._workers import checkpoint
from batten.errors import InputError, SolverError, refuse, warn
from batten.model import checks
from batten.model.plausibility import slips
from batten.model.sley import Phase, Sley
from batten.results.modes import METHODS, Method
from batten.results.response import Response

DEFAULT_TOLERANCE = 1e-3


def response(
    case: Sley,
    picks_per_minute: float | None = None,
    method: Method = "exact",
    phase: Phase = "free",
    *,
    tolerance: float = DEFAULT_TOLERANCE,
) -> Response:
    """The steady vibration of a sley with a `Drive` and `Damping`, relative to its blades' feet.

    Args:
        picks_per_minute: by default the drive's.
        method: "exact" or "fem".
        phase: "free" leaves the fell's stiffness and damping out, the beat-up force standing for
            the cloth; "beat-up" keeps them in through the whole cycle. With a fell that is in
            contact it plays no part.
        tolerance: the solution is refined until no result is likely to be out by more than
            this share of its peak.
    """
    running = SteadyState(
        case, checks.choice("method", method, METHODS), phase_of(phase), tolerance
    )
    if picks_per_minute is None:
        picks_per_minute = running.drive.picks_per_minute
    result = running.at(checks.positive("picks_per_minute", picks_per_minute))
    warn(*result.doubts, stacklevel=2)
    return result


class SteadyState:
    """A sley that is checked and ready to be run at any speed.

    Attributes:
        doubts: those that hold at every speed. It is for the caller to warn of them.
    """

    def __init__(self, case: Sley, method: Method, phase: Phase, tolerance: float) -> None:
        self.operating = operating = OperatingCase(case, method, phase, tolerance)
        self.case, self.drive, self.cycle = operating.case, operating.drive, operating.cycle
        self.solver = (ModalResponse if is_reduced(case) else HarmonicResponse)(operating)
        if operating.stiff_fell_matters:
            operating.judge_pulse(self.solver.compliance())
        self.doubts = tuple(operating.doubts)

    def twin(self) -> "SteadyState":
        """For a job. It shares what has been solved, and keeps what it adds to itself."""
        other = copy(self)
        other.solver = copy(self.solver)
        return other

    def at(self, picks_per_minute: float) -> Response:
        """The response at one speed. If none is found, a value that looks like a slip is blamed."""
        checkpoint()
        try:
            return self.solver.at(picks_per_minute)
        except SolverError:
            cause = "With this value no steady motion can be found"
            wrong = (slip for slip in slips(self.case) if slip[1].code == "implausible-value")
            refuse(InputError(f"{doubt}. {cause}", where) for where, doubt in wrong)
            raise
