"""A member as uniform spans, and their equations of motion.

The state is the seven freedoms q, then the forces p that the member further on exerts. With S the
kinematics of a rigid section, C the compliance, B the bed and M the inertia, at the eigenvalue λ

    q′ = S q + C p        p′ = (B − λM) q − Sᵀp

In a span that warps, the rate of twist is the seventh freedom, and GJ acts on it as a bed.
"""

import math
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numba.extending import register_jitable

from batten.model.arrays import Floats, Integers
from batten.model.frame.members import Member
from batten.model.frame.slices import FORWARD, FREEDOMS, PITCH, TWIST, UP, WARPING, YAW, Taper

STATE = 2 * FREEDOMS
MAX_PHASE = 3.0
"""The most that wave number × step may be. Below π, so that no step has a mode of its own with
both ends clamped, which the count would miss."""

# The columns of `Spans.sizes`. INERTIA and BED head two each, as `wave_number` uses them.
LENGTH, INERTIA, BED, DECAY = 0, 1, 3, 5

_RIGID_SECTION = np.zeros((FREEDOMS, FREEDOMS))
_RIGID_SECTION[FORWARD, YAW], _RIGID_SECTION[UP, PITCH] = 1.0, -1.0

_GAUSS = 0.5 + math.sqrt(3) / 6 * np.array([-1.0, 1.0])
_MAGNUS = 0.5 + math.sqrt(3) / 3 * np.array([[1.0, -1.0], [-1.0, 1.0]])
_TAPER_STEPS = 12.0, 10.0
"""Along a whole blade; and for each factor of e by which a compliance changes. The lowest
modes are then within 10⁻⁶."""


class Spans(NamedTuple):
    """Uniform spans, end to end.

    Attributes:
        breaks: (n + 1,) their ends, m.
        station_breaks: which of those is each of the member's stations.
        rates: (n, 2, 14, 14) the state's rate of change is the first, plus λ times the second.
        sizes: (n, 6) what `wave_number` needs, with the length.
    """

    breaks: Floats
    station_breaks: Integers
    rates: Floats
    sizes: Floats


def spans_of(member: Member) -> Spans:
    """The member's stretches, or if it tapers the spans that stand for them."""
    if member.taper:
        return tapered(member.taper, tuple(member.stations.tolist()))
    breaks = member.stations
    slices = np.concatenate([member.compliance, member.inertia, member.bed], axis=1)
    rates, sizes = map(np.array, zip(*(_of_slice(each.tobytes()) for each in slices), strict=True))
    sizes[:, LENGTH] = breaks[1:] - breaks[:-1]
    return Spans(breaks, np.arange(len(breaks)), rates, sizes)


@lru_cache(maxsize=256)
def _of_slice(numbers: bytes) -> tuple[Floats, Floats]:
    slices = np.frombuffer(numbers).reshape(3, 1, FREEDOMS, FREEDOMS)
    return rates_of(*slices)[0], sizes_of(np.zeros(2), *slices)[0]


def sizes_of(breaks: Floats, compliance: Floats, *masses: Floats) -> Floats:
    """The `Spans.sizes` of (n, 7, 7) slices. The `masses` are the inertia, and any bed."""
    sizes, bent = np.zeros((len(compliance), 6)), _RIGID_SECTION @ compliance @ _RIGID_SECTION.T
    sizes[:, LENGTH] = breaks[1:] - breaks[:-1]
    # The traces of M·C and M·SCSᵀ, and likewise of the bed.
    traces = np.einsum("anij,bnij->nab", np.array(masses), np.array([compliance, bent]))
    sizes[:, INERTIA : INERTIA + 2 * len(masses)] = traces.reshape(len(sizes), -1)
    sizes[:, DECAY] = np.sqrt(compliance[:, WARPING, WARPING] / compliance[:, TWIST, TWIST])
    return sizes


def rates_of(compliance: Floats, inertia: Floats, bed: Floats) -> Floats:
    """The `Spans.rates` of (n, 7, 7) slices."""
    rates = np.zeros((len(bed), 2, STATE, STATE))
    motion, force = slice(FREEDOMS), slice(FREEDOMS, STATE)
    rates[:, 0, motion, motion], rates[:, 0, force, force] = _RIGID_SECTION, -_RIGID_SECTION.T
    rates[:, 0, motion, force], rates[:, 0, force, motion] = compliance, bed
    rates[:, 1, force, motion] = -inertia
    if (warps := compliance[:, WARPING, WARPING] > 0).any():
        rates[warps, 0, TWIST, FREEDOMS + TWIST], rates[warps, 0, TWIST, WARPING] = 0.0, 1.0
        rates[warps, 0, -1, FREEDOMS + TWIST] = -1.0
        rates[warps, 0, -1, WARPING] = 1 / compliance[warps, TWIST, TWIST]
    return rates


@register_jitable  # type: ignore[untyped-decorator]
def wave_number(sizes: Any, eigenvalue: float) -> Any:
    """A bound k on every wave number and rate of decay in a span, 1/m.

    In a clamped step of length πℓ, Wirtinger's inequality gives ‖q‖ ≤ ℓ‖q′‖ in the norm of M. With
    q′ = Sq + strain and S² = 0, that makes 1/√λ ≤ ℓ√tr(MC) + ℓ²√tr(MSCSᵀ) for each of its modes.
    So a step shorter than π/k has none below this eigenvalue.
    """
    half = np.sqrt(eigenvalue * sizes[INERTIA] + sizes[BED]) / 2
    flexural = np.sqrt(eigenvalue * sizes[INERTIA + 1] + sizes[BED + 1])
    return np.maximum(half + np.sqrt(half * half + flexural), sizes[DECAY])


def terms_for(phase: float, error: float = 1e-15) -> int:
    """Of an exponential's series; enough for the entries that start with the third power too."""
    terms, remainder = 5, phase * phase / 20
    while remainder > error:
        terms, remainder = terms + 1, remainder * phase / (terms + 1)
    return terms


@lru_cache(maxsize=64)
def tapered(taper: Taper, places: tuple[float, ...]) -> Spans:
    """Two uniform spans for each short step, whose product is its transfer matrix to fourth order.

    This is the commutator-free Magnus method (Blanes and Moan, Appl. Numer. Math. 56, 2006). Steps
    are shortest where the section changes fastest.
    """
    s = np.union1d(np.linspace(0, places[-1], 9), places)
    logs = np.log(np.einsum("nii->ni", taper(s).compliance)[:, TWIST:WARPING])
    needs = _TAPER_STEPS @ np.array([np.diff(s) / s[-1], np.abs(np.diff(logs, axis=0)).max(axis=1)])
    measure = np.append(0, np.cumsum(needs))
    at_stations = np.interp(places, s, measure)
    stations = np.append(0, np.cumsum(np.ceil(np.diff(at_stations)))).astype(np.int64)
    ends = np.interp(np.interp(np.arange(stations[-1] + 1), stations, at_stations), measure, s)
    ends[stations] = places
    samples = taper((ends[:-1, None] + np.outer(np.diff(ends), _GAUSS)).ravel())
    compliance, inertia = (
        (_MAGNUS @ values.reshape(-1, 2, FREEDOMS**2)).reshape(values.shape) for values in samples
    )
    breaks = np.interp(np.arange(2 * len(ends) - 1) / 2, np.arange(len(ends)), ends)
    slices = compliance, inertia, 0 * inertia
    return Spans(breaks, 2 * stations, rates_of(*slices), sizes_of(breaks, *slices))
