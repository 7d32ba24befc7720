"""A frame's exact frequencies and mode counts. Frequencies are circular, rad/s."""

import math

import numpy as np

from batten.analytic.compiled import kernel, run
from batten.analytic.frame.program import Program, program_of
from batten.analytic.frame.spans import INERTIA, LENGTH
from batten.analytic.frame.sweep import Scratch, probe, scratch_for
from batten.analytic.roots import GOLDEN, STACK_SHAPE, find_roots
from batten.errors import SolverError
from batten.model.arrays import Floats, Integers
from batten.model.frame.members import Frame
from batten.model.frame.motions import free_motions

_NONE = np.empty(0)
_ERROR = 1e-14
_SLOWEST = 5e-5
"""As a share of a span's frequency. Rounding there is about 10⁻⁶."""


def frequencies(frame: Frame, count: int) -> Floats:
    """The lowest `count`. Calls on other threads run in parallel."""
    program, omegas = program_of(frame), np.empty(count)
    rigid, guess = free_motions(frame).shape[1], _first_guess(frame, program)
    # A leg's stiffness against rigid motion is zero only to rounding, which swamps a slow mode.
    slowest = np.array([_SLOWEST * guess])
    if _call(program, rigid, guess, omegas, slowest[: len(frame.legs)])[:, 0].sum() > rigid:
        raise SolverError(
            f"the sley is all but free to move, with a mode below {slowest[0] / math.tau:.1g} Hz; "
            "drive a blade, or check the stiffness of the drive and the bearings"
        )
    return omegas


def probes(frame: Frame, omegas: Floats) -> tuple[Integers, Floats]:
    """The modes below each ω > 0, and log |determinant|, whose sign is the count's parity."""
    trials = _call(program_of(frame), 0, 0.0, _NONE, np.array(omegas, float))
    # Far below the first elastic mode, the inertia of a rigid one is lost in rounding.
    return np.maximum(trials[:, 0].astype(np.int64), free_motions(frame).shape[1]), trials[:, 1]


def _first_guess(frame: Frame, program: Program) -> float:
    """Somewhat below the bending of an average span."""
    supports = len(frame.legs) + int(frame.beam.springs.any(axis=1).sum())
    reach = frame.beam.stations[-1] / (math.pi * max(supports - 1, 1))
    lengths = program.sizes[:, LENGTH] * (program.runs[:, 1] == 0)
    flexural = program.sizes[:, INERTIA + 1] @ lengths / lengths.sum()
    return float(GOLDEN / (reach**2 * math.sqrt(flexural)))


def _call(program: Program, rigid: int, guess: float, roots: Floats, omegas: Floats) -> Floats:
    trials, stack = np.empty((len(omegas), 2)), np.empty(STACK_SHAPE)
    run(_solve, program, scratch_for(program), rigid, guess, stack, roots, omegas, trials)
    return trials


@kernel
def _solve(
    program: Program,
    scratch: Scratch,
    rigid: int,
    guess: float,
    stack: Floats,
    roots: Floats,
    omegas: Floats,
    trials: Floats,
) -> None:
    """Fill in the trials at `omegas`; and the roots, unless the first trial is above one. It is one
    kernel, so that it is compiled once."""
    for index in range(len(omegas)):
        _, trials[index, 0], trials[index, 1] = probe(program, scratch, omegas[index])
    if not len(omegas) or trials[0, 0] <= rigid:
        find_roots(probe, program, scratch, rigid, guess, 2, _ERROR, stack, roots)
