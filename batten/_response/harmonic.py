"""One interface to both solvers' harmonic response, and the checks that it needs."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from batten._modal.damping import damping_of
from batten._response.reed import reed_arm
from batten.errors import InputError, SolverError
from batten.model.excitation import Excitation
from batten.model.families import TRAITS, Family
from batten.model.geometry import geometry_of
from batten.model.motions import is_held
from batten.model.parts import Fell
from batten.model.sley import Phase, Sley
from batten.results.field import Field
from batten.results.modes import Method

_BATCH_STATIONS = 2_000
"""Frequencies × stations that are solved at once, which bounds the memory."""


def in_phase(sley: Sley, phase: Phase) -> Sley:
    """The sley with viscous coefficients, and a fell that marks the cloth on the reed's line.

    The fell resists only at beat-up.
    """
    damping = damping_of(sley)
    if phase == "beat-up" and sley.fell:
        return replace(
            sley, fell=replace(sley.fell, stiffness=sley.fell.foundation), damping=damping
        )
    start, end = (sley.fell.start, sley.fell.end) if sley.fell else (0.0, None)
    fell = Fell(0.0, arm=reed_arm(sley), start=start, end=end)
    return replace(sley, fell=fell, damping=replace(damping, fell=0.0))


def require_held(sley: Sley, family: Family) -> None:
    """Refuse a sley, already `in_phase`, that a steady force would push away."""
    if not is_held(geometry_of(sley, family, "beat-up")):
        raise not_held(family)


def not_held(family: Family) -> InputError:
    """The refusal of a sley that is free to move."""
    return InputError(
        f"the blades leave the beam free to move, so a steady load has no {family} response; "
        f"give {TRAITS[family].held_by}",
        ("blade",),
    )


def solve(
    sley: Sley, family: Family, method: Method, loads: Excitation
) -> Iterator[tuple[slice, Field]]:
    """The states of a sley that is `in_phase`, in batches, each with its slice of the loads."""
    if method == "exact":
        from batten.analytic.beam.harmonic import respond
    else:
        from batten.fem.beam.harmonic import respond

    size = max(
        1, _BATCH_STATIONS // (12 + len(sley.segments) + len(sley.blades) + len(sley.masses))
    )
    for start in range(0, len(loads.omegas), size):
        part = slice(start, start + size)
        batch = replace(
            loads,
            omegas=loads.omegas[part],
            acceleration=loads.acceleration[part],
            line_force=loads.line_force[part],
            patches=None if loads.patches is None else loads.patches[part],
        )
        field = respond(sley, family, batch)
        if not np.isfinite(field.at(field.breaks[:1], "right")).all():
            raise SolverError("the response is unbounded at one of the frequencies; add [damping]")
        yield part, field
