"""The modes of parts that are tied together, for many layouts at once.

With q the parts' own modes, the ties stretch by Bq. Their forces are f = S⁻¹Bq, where S is the
compliance of the ties and of all the modes that are left out. So the mass matrix is the identity,
and the stiffness is Λ + BᵀS⁻¹B.
"""

from collections.abc import Sequence
from copy import copy
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.sparse import csr_array

from batten.analytic.layouts.components import block_diagonal
from batten.analytic.layouts.parts import BladeComponent, Substructure
from batten.model.arrays import Floats, Integers
from batten.model.frame.slices import FREEDOMS

_IDLE = 4.0
"""A mode that only fills out an array lies this many times above the highest ω² that is kept."""
_SLACK = 1e-9
"""The share that is added to each tie's compliance, so that two rigid blades may meet."""


class HostComponent:
    """The beam or the shaft, with its lowest modes, as blades anywhere along it feel it.

    Args:
        gauges: (g, 7 × nodes) what is to be read off it.

    Attributes:
        springs: (nodes, freedoms) to the ground, but for rigid ones.
    """

    def __init__(self, body: Substructure, kept: int, gauges: csr_array) -> None:
        grid, component = body.grid, body.component
        self.nodes, self.freedoms = grid.nodes, np.flatnonzero(grid.moves.any(axis=0))
        self.springs = np.where(grid.moves, grid.springs, 0.0)[:, self.freedoms]
        count, shapes = len(self.nodes), component.shapes[:, :kept]
        used = (FREEDOMS * np.arange(count)[:, None] + self.freedoms).ravel()
        self.eigenvalues = component.eigenvalues[:kept]
        self.loads, self.gauges = body.loads.reshape(2, -1) @ shapes, gauges @ shapes
        at_nodes = shapes[used].reshape(count, len(self.freedoms), -1)
        stretches = (slice(a, b + 1) for a, b in pairwise(grid.corners))
        self._cubics = np.hstack([CubicSpline(self.nodes[s], at_nodes[s]).c for s in stretches])
        residual = component.residual(kept, used)
        self._residual = residual[used].reshape(at_nodes.shape[:2] * 2).swapaxes(1, 2)
        self._to_gauges = (gauges @ residual).T.reshape(count, len(self.freedoms), -1).copy()

    def stiffened(self, factor: float) -> "HostComponent":
        """The same with that many times its stiffness. Gauges of stress no longer hold."""
        track = copy(self)
        track.eigenvalues = self.eigenvalues * factor
        track._residual, track._to_gauges = self._residual / factor, self._to_gauges / factor
        return track

    def at(self, x: Floats) -> tuple[Floats, Floats]:
        """For (layouts, n) places with d freedoms each: the shapes (…, n, d, modes), and the
        residual flexibility between them (…, n, n, d, d)."""
        (cell, _), _ = ends = self.beside(x)
        along = (x - self.nodes[cell])[..., None, None]
        cubic, square, linear, constant = self._cubics[:, cell]
        shapes = ((cubic * along + square) * along + linear) * along + constant
        between: Any = sum(
            self._residual[i[:, :, None], j[:, None]] * (u[:, :, None] * v[:, None])
            for i, u in ends
            for j, v in ends
        )
        # The flexibility has a ridge where load and gauge meet, and is smooth only along it.
        own = np.arange(x.shape[1])
        between[:, own, own] = sum(self._residual[i, i] * u for i, u in ends)
        return shapes, between

    def beside(self, x: Floats) -> list[tuple[Integers, Floats]]:
        """The nodes left of some places, and those right of them, with (…, 1, 1) their weights."""
        cell = np.searchsorted(self.nodes[1:-1], x)
        share = ((x - self.nodes[cell]) / np.diff(self.nodes)[cell])[..., None, None]
        return [(cell, 1 - share), (cell + 1, share)]

    def read(self, rows: slice | Integers, modes: Floats, x: Floats, loads: Floats) -> Floats:
        """(layouts, rows, k) some gauges, which may be others in each layout.

        Args:
            modes, loads: (layouts, modes, k) k states, and (layouts, n, d, k) their loads at `x`.
        """
        found = self.gauges[rows] @ modes
        for nodes, weights in self.beside(x):
            if isinstance(rows, slice):
                gives = self._to_gauges[nodes, :, rows]
            else:
                freedoms = np.c_[: len(self.freedoms)]
                gives = self._to_gauges[nodes[..., None, None], freedoms, rows[:, None, None]]
            pushes = (weights * loads).reshape(len(x), -1, loads.shape[-1])
            found += gives.reshape(*pushes.shape[:2], -1).mT @ pushes
        return np.asarray(found)


class Blades(NamedTuple):
    """Kinds of blade along the first axis, filled out to r ties, m modes and g gauges.

    Attributes:
        links: (r, d) for each track.
        eigenvalues, loads: (m,) and (2, m).
        stretch, give: (r, m) of the ties in each mode, and (r, r) their compliance.
        gauges, yielding: (g, m) the readings in each mode, and (g, r) under the ties' forces.
    """

    links: list[Floats]
    eigenvalues: Floats
    loads: Floats
    stretch: Floats
    give: Floats
    gauges: Floats
    yielding: Floats


def blades_of(
    fittings: Sequence[BladeComponent],
    gauges: Sequence[Floats],
    tracks: Sequence[HostComponent],
    top: float,
) -> Blades:
    """With the modes up to an ω² of `top`, and always the lowest, which carries its weight."""
    rows = []
    for fitting, reads in zip(fittings, gauges, strict=True):
        component, link = fitting.body.component, fitting.own_link
        values = component.eigenvalues
        elastic = int((values < 1e-3 * component.shift).sum()) + 1
        kept = max(int((values < top).sum()), elastic) if fitting.body.member else len(values)
        shapes = component.shapes[:, :kept]
        residual = np.vstack([link, reads]) @ (component.residual(kept, slice(None)) @ link.T)
        loads = fitting.body.loads.reshape(2, -1) @ shapes
        give, yielding = residual[: len(link)] + fitting.give, residual[len(link) :]
        rows.append((values[:kept], loads, link @ shapes, give, reads @ shapes, yielding))
    eigenvalues, loads, stretch, give, reads, yielding = map(_stacked, zip(*rows, strict=True))
    for index, row in enumerate(rows):
        eigenvalues[index, len(row[0]) :] = _IDLE * top
        spare = np.arange(len(row[3]), give.shape[1])
        give[index, spare, spare] = 1.0
    links = [
        _stacked([fitting.links[index][:, track.freedoms] for fitting in fittings])
        for index, track in enumerate(tracks)
    ]
    return Blades(links, eigenvalues, loads, stretch, give, reads, yielding)


class Supports(NamedTuple):
    """Springs from the shaft to the ground, besides any that its own modes have.

    Attributes:
        places, freedoms: (t,) each spring's, among those places and the track's own freedoms.
        give: (t,) its compliance; negative if it takes away from one of those.
    """

    places: Integers
    freedoms: Integers
    give: Floats


class Joined(NamedTuple):
    """Over the n modes of all the parts, for each layout.

    Attributes:
        stiffness, loads: (n, n) and (2, n).
        kinds, x: of the blades.
        ties: (blades, r, n) the forces in each one's ties.
        links: (blades, r, d) from those to each track.
        held: the places of any `Supports`, and (places, d, n) the forces in their springs.
    """

    tracks: Sequence[HostComponent]
    blades: Blades
    stiffness: Floats
    loads: Floats
    kinds: Integers
    x: Floats
    ties: Floats
    links: list[Floats]
    held: tuple[Floats, Floats] | None = None

    def moving(self, states: Floats) -> "Moving":
        """In (layouts, n, k) states."""
        ties = (self.ties.reshape(len(states), -1, states.shape[1]) @ states).reshape(
            *self.ties.shape[:3], -1
        )
        loads = [(self.x, -link.mT @ ties) for link in self.links]
        if self.held:
            places, forces = self.held
            loads[1] = (
                np.hstack([self.x, places]),
                np.hstack([loads[1][1], -forces @ states[:, None]]),
            )
        return Moving(self, states, ties, loads)


class Moving(NamedTuple):
    """Parts that are joined, in k states.

    Attributes:
        ties: (layouts, blades, r, k) their forces.
        loads: for each track, the places and the loads that `HostComponent.read` takes.
    """

    joined: Joined
    states: Floats
    ties: Floats
    loads: list[tuple[Floats, Floats]]

    def on_track(self, index: int, rows: slice | Integers) -> Floats:
        """(layouts, rows, k) some of its gauges."""
        *before, track = self.joined.tracks[: index + 1]
        start = sum(len(each.eigenvalues) for each in before)
        own = self.states[:, start : start + len(track.eigenvalues)]
        return track.read(rows, own, *self.loads[index])

    def on_blades(self, rows: slice) -> Floats:
        """(layouts, blades, rows, k) likewise."""
        joined, blades = self.joined, self.joined.blades
        own = self.states[:, sum(len(track.eigenvalues) for track in joined.tracks) :]
        own = own.reshape(*joined.x.shape, -1, own.shape[2])
        yielded = blades.yielding[joined.kinds, rows] @ self.ties
        return np.asarray(blades.gauges[joined.kinds, rows] @ own - yielded)


def join(
    tracks: Sequence[HostComponent],
    blades: Blades,
    places: Floats,
    pairs: Integers,
    shares: Floats,
    supports: Supports | None = None,
) -> Joined:
    """Tie n blades to the tracks at the first of the `places`. The rest are those of `supports`.

    Each is of the first of its (2, layouts, n) `pairs` of kinds, but its joint is `shares` of the
    way to the second's.
    """

    def blended(of_kinds: Floats) -> Floats:
        first, second = of_kinds[pairs]
        return np.asarray(first + shares[..., None, None] * (second - first))

    kinds, x = pairs[0], places[:, : shares.shape[1]]
    (count, n), (ties, modes), each = x.shape, blades.stretch.shape[1:], np.arange(x.shape[1])
    give: Floats = np.zeros((count, n, n, ties, ties))
    columns = []
    give[:, each, each], links = blended(blades.give), list(map(blended, blades.links))
    for track, link in zip(tracks, links, strict=True):
        shapes, between = track.at(x if track is tracks[0] else places)
        give += link[:, :, None] @ between[:, :n, :n] @ link[:, None].mT
        columns.append((link @ shapes[:, :n]).reshape(count, n * ties, -1))
    stretch = np.concatenate([*columns, block_diagonal(blades.stretch[kinds])], axis=2)
    give = give.swapaxes(2, 3).reshape(count, n * ties, n * ties)
    if supports:
        at, along = n + supports.places, supports.freedoms
        across = (links[-1] @ between.swapaxes(2, 3)[:, :n][..., at, along]).reshape(
            count, n * ties, -1
        )
        own = between[:, at[:, None], at, along[:, None], along] + np.diag(supports.give)
        give = np.block([[give, across], [across.mT, own]])
        beside = (0, 0), (0, 0), (len(tracks[0].eigenvalues), n * modes)
        stretch = np.hstack([stretch, np.pad(shapes[:, at, along], beside)])
    forces = np.linalg.solve(give * (1 + _SLACK * np.eye(give.shape[1])), stretch)
    stiffness, size = stretch.mT @ forces, stretch.shape[2]
    eigenvalues, loads = np.empty((count, size)), np.empty((count, 2, size))
    start = size - n * modes
    eigenvalues[:, :start] = np.hstack([track.eigenvalues for track in tracks])
    loads[..., :start] = np.hstack([track.loads for track in tracks])
    eigenvalues[:, start:] = blades.eigenvalues[kinds].reshape(count, n * modes)
    loads[..., start:] = blades.loads[kinds].swapaxes(1, 2).reshape(count, 2, n * modes)
    stiffness[:, np.arange(size), np.arange(size)] += eigenvalues
    in_ties, held = forces[:, : n * ties].reshape(count, n, ties, size), None
    if supports:
        held = places[:, n:], np.zeros((count, places.shape[1] - n, shapes.shape[2], size))
        held[1][:, supports.places, supports.freedoms] = forces[:, n * ties :]
    return Joined(tracks, blades, stiffness, loads, kinds, x, in_ties, links, held)


def _stacked(arrays: Sequence[Floats]) -> Floats:
    """Filled out with zeros to one shape."""
    shape = np.max([array.shape for array in arrays], axis=0)
    stack = np.zeros((len(arrays), *shape))
    for layer, array in zip(stack, arrays, strict=True):
        layer[tuple(map(slice, array.shape))] = array
    return stack
