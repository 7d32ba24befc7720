"""A sley taken apart: the beam and the shaft that blades slide along, and each kind of blade."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from batten.analytic.layouts.components import Component, Grid, component_of, grid_of, point_grid
from batten.model.arrays import Floats
from batten.model.frame.loads import swing_loads_at
from batten.model.frame.members import Frame, Leg, Member
from batten.model.frame.slices import FREEDOMS, WARPING
from batten.model.geometry import distinct

_ALL = np.ones(FREEDOMS, bool)
_LEG_CELLS, _LEG_MODES = 16, 18
_TRACE = 1e-9
"""A freedom that nothing holds gets a spring of this share of the shifted inertia."""


@dataclass(frozen=True, eq=False)
class Substructure:
    """A part on its own.

    Attributes:
        member: what it was cut from; None for a blade of springs.
        loads: (2, nodes, 7) its inertia at a unit acceleration of the travel, and at a unit speed.
        modes: the most that a model will ask for.
    """

    member: Member | None
    grid: Grid
    loads: Floats
    modes: int
    shift: float

    @cached_property
    def component(self) -> Component:
        """Its modes and flexibility."""
        return component_of(self.grid, self.modes, self.shift)


@dataclass(frozen=True, eq=False)
class BladeComponent:
    """A blade, and r ties that join it to the beam and to any shaft.

    A tie stretches by the sum of its links times the motions at their ends.

    Attributes:
        links: (r, 7) for each of those hosts.
        own_link: (r, 7 × nodes).
        give: (r, r) the ties' own compliance.
    """

    body: Substructure
    links: tuple[Floats, ...]
    own_link: Floats
    give: Floats


def substructure_of(
    frame: Frame, member: Member, cells: int, modes: int, shift: float, moving: np.ndarray = _ALL
) -> Substructure:
    """A member of a frame, cut only where something on it changes, with the `moving` freedoms."""
    changes = member.springs.any(axis=1) | member.point_inertia.any(axis=(1, 2))
    changes |= member.part != "shaft"
    stations = distinct(
        list(member.stations[changes] - member.stations[0]), np.ptp(member.stations)
    )
    kept = np.abs(member.stations[:, None] - member.stations[0] - stations).argmin(axis=0)
    plain = replace(
        member,
        **{key: getattr(member, key)[kept] for key in ("stations", "springs", "point_inertia")},
        **{key: getattr(member, key)[kept[:-1]] for key in ("compliance", "inertia", "bed")},
    )
    grid = grid_of(plain, cells, moving)
    return Substructure(
        member, grid, swing_loads_at(frame, member, grid.nodes, grid.inertia), modes, shift
    )


def unsupported(shaft: Member, extent: tuple[float, float] | None) -> Member:
    """A shaft with no bearings or drives. It may get other ends, which hold all that is on it."""
    start, end = extent or shaft.stations[[0, -1]]
    weighty = shaft.point_inertia.any(axis=(1, 2))
    stations = np.unique([start, *shaft.stations[weighty], end])
    inertia = np.zeros((len(stations), FREEDOMS, FREEDOMS))
    inertia[np.searchsorted(stations, shaft.stations[weighty])] = shaft.point_inertia[weighty]
    uniform: dict[str, Any] = {
        key: np.repeat(getattr(shaft, key)[:1], len(stations) - 1, axis=0)
        for key in ("compliance", "inertia", "bed")
    }
    springs = np.zeros((len(stations), FREEDOMS))
    return replace(shaft, stations=stations, springs=springs, point_inertia=inertia, **uniform)


def blade_component(
    frame: Frame, index: int, position: float, shift: float, body: Substructure | None = None
) -> BladeComponent:
    """The blade of that index, in a frame with nothing else at its position. A drawn one's `body`
    may be known."""
    station = int(np.abs(frame.beam.stations - position).argmin())
    inertia, springs = frame.beam.point_inertia[station], frame.beam.springs[station]
    for leg in frame.legs:
        if leg.blade == index:
            return _tied(frame, leg, body or _drawn(frame, leg, inertia, shift))
    grid = _sprung(inertia, springs, shift)
    loads = swing_loads_at(frame, frame.beam, grid.nodes, grid.inertia)
    return _on_springs(Substructure(None, grid, loads, FREEDOMS, shift), springs)


def _drawn(frame: Frame, leg: Leg, clamp: Floats, shift: float) -> Substructure:
    """The clamp and any stiffeners ride on the blade's head."""
    to_beam, points = np.linalg.inv(leg.head_link[:, :WARPING]), leg.member.point_inertia.copy()
    points[-1, :WARPING, :WARPING] += to_beam.T @ clamp[:WARPING, :WARPING] @ to_beam
    member = replace(leg.member, point_inertia=points)
    return substructure_of(frame, member, _LEG_CELLS, _LEG_MODES, shift)


def _tied(frame: Frame, leg: Leg, body: Substructure) -> BladeComponent:
    ties = 6 + 6 * bool(frame.shaft) + bool(leg.warping_stiffness)
    on_beam, on_shaft = np.zeros((2, ties, FREEDOMS))
    own, give = np.zeros((ties, body.grid.moves.size)), np.zeros((ties, ties))
    on_beam[:6], own[:6, -FREEDOMS:-1], give[:6, :6] = (
        leg.head_link,
        -np.eye(6),
        leg.joint_compliance,
    )
    if frame.shaft:
        on_shaft[6:12], own[6:12, :6] = leg.foot_link, -np.eye(6)
        give[6:12, 6:12] = leg.foot_compliance
    if leg.warping_stiffness:
        on_beam[-1, WARPING], give[-1, -1] = 1.0, 1 / leg.warping_stiffness
    return BladeComponent(body, (on_beam, on_shaft) if frame.shaft else (on_beam,), own, give)


def _sprung(inertia: Floats, springs: Floats, shift: float) -> Grid:
    weights = np.diag(inertia)
    return point_grid(inertia, springs + _TRACE * shift * weights, (springs > 0) | (weights > 0))


def _on_springs(body: Substructure, springs: Floats) -> BladeComponent:
    ties = np.eye(FREEDOMS)[body.grid.moves[0] | np.isinf(springs)]
    return BladeComponent(body, (ties,), -ties, np.zeros((len(ties), len(ties))))
