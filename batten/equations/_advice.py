"""Likely reasons for a mismatch that lie outside the derivation."""

import math
from contextlib import suppress

import numpy as np

from batten._modal.solve import exact_modes
from batten.analytic.paper.beam import beam_of, covers
from batten.equations._matching import Spectrum
from batten.equations._values import Reader, Unreadable
from batten.model.arrays import Floats


def advice(reader: Reader, spectrum: Spectrum, spurious: Floats, noise: float) -> list[str]:
    """Notes for a function that failed. `spurious` is in rad/s, and `noise` relative."""
    modes, notes = spectrum.modes, []
    case = modes.case
    if not _vanishes_at(reader, spectrum.elastic):
        if _vanishes_at(reader, spectrum.elastic / math.tau):
            notes.append("It seems to take Hz. Give it the circular frequency, rad/s.")
        for family in case.families:
            for phase in case.phases:
                omegas = exact_modes(case, 5, family, phase).omega
                if _vanishes_at(reader, omegas[omegas > 0]):
                    notes.append(
                        f"It fits the {family} family in the {phase} phase: ask for those."
                    )
    if covers(case, modes.family):
        spans = beam_of(case, modes.family, modes.phase).spans
        cut_offs = np.sqrt([span.foundation / span.inertia for span in spans if span.inertia])
        if np.isclose(spurious[:, None], cut_offs, rtol=1e-6).any():
            notes.append(
                "A spurious root lies where the fell balances the inertia and a wave number is "
                "zero. Divide each column by its power of the wave number."
            )
    if noise > 1e-6:
        notes.append(
            f"Rounding changes its values by up to {noise:.0e} of themselves, which may be the "
            "cause. Compute it with mpmath, or ask for fewer modes."
        )
    return notes


def _vanishes_at(reader: Reader, omegas: Floats) -> bool:
    """Whether the function is far smaller at each of the first few than close beside it."""
    with suppress(Unreadable):
        return len(omegas) > 0 and all(
            reader(omega).real < min(reader(omega * side).real for side in (0.9999, 1.0001)) - 4
            for omega in omegas[:3]
        )
    return False
