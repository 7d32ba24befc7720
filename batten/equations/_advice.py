"""Likely reasons for a mismatch that lie outside the derivation."""

import math
from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from batten._modal.solve import exact_modes
from batten.analytic.paper.beam import beam_of, covers
from batten.equations._matching import Spectrum
from batten.equations._values import Reader, Unreadable
from batten.errors import SolverError
from batten.model.arrays import Floats
from batten.model.families import TRAITS
from batten.model.sley import PHASES
from batten.results.verification import Line


def advice(reader: Reader, spectrum: Spectrum, spurious: Floats, noise: float) -> list[str]:
    """Notes for a function that failed. `spurious` is in rad/s, and `noise` relative."""
    modes, notes = spectrum.modes, []
    case = modes.case
    if not _vanishes_at(reader, spectrum.elastic):
        if argument := other_argument(reader, spectrum):
            notes.append(f"It seems to take {argument}. Give it the circular frequency, rad/s.")
        for family in case.families:
            for phase in case.phases if case.fell and case.fell.stiffness else PHASES[:1]:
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


def other_argument(reader: Reader, spectrum: Spectrum) -> str | None:
    """What the function takes in place of rad/s, if that makes the modes its roots."""
    if _vanishes_at(reader, spectrum.elastic):
        return None
    return next((name for name, at in _arguments(spectrum) if _vanishes_at(reader, at)), None)


def poles_at_modes(lines: list[Line], poles_hz: Floats, tolerance: float) -> list[str]:
    """A note if the function is infinite where it should be zero."""
    missed = [line.exact_hz for line in lines if line.exact_hz and line.verdict != "match"]
    at_poles = [hz for hz in missed if np.isclose(poles_hz, hz, max(tolerance, 1e-4), 0).any()]
    if not at_poles:
        return []
    places = ", ".join(f"{hz:.6g}" for hz in at_poles)
    return [
        f"The missed modes at {places} Hz are its poles. If it is a response, such as a "
        "receptance, return its reciprocal; else multiply it by its denominator."
    ]


def _arguments(spectrum: Spectrum) -> Iterator[tuple[str, Floats]]:
    """The modes in each measure that equations are commonly written in."""
    omegas, case = spectrum.elastic, spectrum.modes.case
    yield "Hz", omegas / math.tau
    traits, first = TRAITS[spectrum.modes.family], case.segments[0]
    if traits.bends and first.mass_per_length and first.bending_rigidity:
        meaning = "k⁴ = μω²/EI"
        numbers = (first.mass_per_length * omegas**2 / first.bending_rigidity) ** 0.25
    elif first.polar_inertia_per_length and first.torsional_rigidity:
        meaning = "k² = Iₚω²/GJ"
        numbers = omegas * math.sqrt(first.polar_inertia_per_length / first.torsional_rigidity)
    else:
        return
    spans = np.diff(np.unique([0, case.length, *(blade.position for blade in case.blades)]))
    for length in dict.fromkeys([case.length, *spans[:3].tolist(), first.length, case.length / 2]):
        yield f"kL, with {meaning} and L = {length:g} m", numbers * length
    yield f"the wave number k, with {meaning}", numbers
    yield f"(kL)², with {meaning}", (numbers * case.length) ** 2


def _vanishes_at(reader: Reader, omegas: Floats) -> bool:
    """Whether the function is far smaller at each of the first few than close beside it."""
    with suppress(Unreadable, SolverError):
        return len(omegas) > 0 and all(
            reader(omega).real < min(reader(omega * side).real for side in (0.9999, 1.0001)) - 4
            for omega in omegas[:3]
        )
    return False
