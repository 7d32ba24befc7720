"""The frequency response between two points of a sley."""

import math
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from batten._modal.arguments import phase_of, sley_of
from batten._modal.damping.rules import is_by_mode
from batten._modal.structures import PlaneBeam
from batten._response.harmonic import solvers as harmonic
from batten._response.modal.transfer import modal_transfer
from batten.errors import InputError
from batten.model import checks, limits
from batten.model.arrays import Complexes, Floats, frozen, real_array
from batten.model.attachments import Mass
from batten.model.excitation import Excitation
from batten.model.families import FAMILIES, QUANTITIES, SPATIAL_QUANTITIES, TRAITS, Family, Quantity
from batten.model.motions import make_solvable
from batten.model.sley import Phase, Sley
from batten.results.frequency_response import LOADS, FrequencyResponse, Load
from batten.results.modes import METHODS, Method


def frequency_response(
    case: Sley,
    hz: ArrayLike,
    source: float,
    target: float,
    *,
    load: Load = "force",
    quantity: Quantity | None = None,
    method: Method = "exact",
    phase: Phase = "free",
) -> FrequencyResponse:
    """The steady response at `target` (m) to a unit harmonic load at `source` (m).

    Args:
        hz: the frequencies; 0 gives the static response.
        load: a "force", a "moment" or a "torque" on the beam's axis.
        quantity: any that `Modes.shape` gives; by default the motion that the load works on.
    """
    load, method = checks.choice("load", load, LOADS), checks.choice("method", method, METHODS)
    default = QUANTITIES[LOADS.index(load)]
    known = SPATIAL_QUANTITIES if sley_of(case).spatial else QUANTITIES
    quantity = checks.choice("quantity", default if quantity is None else quantity, known)
    for key, place in (("source", source), ("target", target)):
        case.check_position(checks.finite(key, place), (key,))
    frequencies, places = _frequencies(hz), (float(source), float(target))
    family = case.families[0] if case.spatial else _family(case, load, quantity)
    solve = modal_transfer if is_by_mode(case) else _plane_transfer
    values = solve(case, family, frequencies, places, (default, quantity), method, phase_of(phase))
    return FrequencyResponse(frozen(frequencies), frozen(values), *places, load, quantity)


def _plane_transfer(
    case: Sley,
    family: Family,
    frequencies: Floats,
    places: tuple[float, float],
    quantities: tuple[Quantity, Quantity],
    method: Method,
    phase: Phase,
) -> Complexes:
    (source, target), (loaded, quantity) = places, quantities
    sley = harmonic.in_phase(replace(case, masses=[*case.masses, Mass(source)]), phase)
    if frequencies.min() == 0 or make_solvable(sley, family, "beat-up")[0].blades != sley.blades:
        harmonic.require_held(sley, family)
    zeros, unit = np.zeros(len(frequencies), complex), np.eye(3)[QUANTITIES.index(loaded)]
    loads = Excitation(math.tau * frequencies, zeros, np.zeros(3), zeros, unit, source)
    values = np.concatenate(
        [
            field.at(np.array([target], float), "right")[:, QUANTITIES.index(quantity), 0]
            for _, field in PlaneBeam(sley, family, "beat-up").respond(loads, method)
        ]
    )
    return -values if quantity == "shear" else values


def _frequencies(hz: ArrayLike) -> Floats:
    frequencies = np.atleast_1d(real_array("hz", hz, "a frequency in Hz"))
    if frequencies.ndim != 1 or not 0 < len(frequencies) <= limits.STEPS:
        raise InputError(f"give a flat list of 1 to {limits.STEPS:,} frequencies", ("hz",))
    for extreme in (frequencies.min(), frequencies.max()):
        checks.non_negative("hz", extreme)
    return frequencies


def _family(case: Sley, load: Load, quantity: Quantity) -> Family:
    freedom = LOADS.index(load)
    family = next((f for f in case.families if freedom in TRAITS[f].freedoms), None)
    if family is None:
        lacking = next(f for f in FAMILIES if freedom in TRAITS[f].freedoms)
        raise InputError(f"the case has no {lacking} data; add it, or choose another", ("load",))
    if QUANTITIES.index(quantity) % 3 not in TRAITS[family].freedoms:
        raise InputError(
            f"a {load} on the axis of an uncoupled sley causes no {quantity}; set coupled = true, "
            "or choose another",
            ("quantity",),
        )
    return family
