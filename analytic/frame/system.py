"""The equations of all steps at once, as a sparse matrix (multiple shooting).

The unknowns are the freedoms at each node, the forces at the start of each step, and the forces in
each tie between a leg and the beam or the shaft. No entry grows on a short step, so this gives the
shapes and the deflections accurately.
"""

import math
from collections.abc import Hashable, Iterator, Sequence
from operator import matmul
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from batten.analytic.frame.elimination import Pattern
from batten.analytic.frame.spans import Spans, spans_of
from batten.analytic.frame.steps import Steps, steps_of
from batten.model.arrays import Floats, Integers
from batten.model.frame.members import Frame, Member
from batten.model.frame.slices import FREEDOMS, WARPING
from batten.results.frame.field import FrameField, member_field

_MOST_ENTRIES = 400_000
"""Of the matrices that are held at once."""
_MOTION_UNIT, _FORCE_UNIT = 1e-4, 1e4
"""So that motions and forces weigh about the same. An unknown whose unit is 0 is held."""

_AHEAD = -np.array([np.eye(FREEDOMS), np.diag(np.arange(FREEDOMS) != WARPING)])
"""For a step that warps, and for one that does not."""
_BIMOMENT = np.eye(2 * FREEDOMS)[-1]

_Block = tuple[Integers, Integers, Floats]
"""(copies, n, rows) and (copies, n, columns) unknowns, and (eigenvalues, n, rows, columns) values.
There may be one set of values for all eigenvalues."""


class Alike(NamedTuple):
    """Members that differ in their place alone, and so are stepped together.

    Attributes:
        indices: theirs in `Frame.members`.
        member: the first of them.
        motions, forces: (members, nodes, 7) and (members, steps, 7) the numbers of the unknowns.
    """

    indices: list[int]
    member: Member
    steps: Steps
    motions: Integers
    forces: Integers

    @property
    def states(self) -> Integers:
        """(members, steps, 14) the unknowns at the start of each step."""
        return np.concatenate([self.motions[:, :-1], self.forces], axis=2)

    def series(self, eigenvalues: Floats, starts: Floats, forcing: Floats | None = None) -> Floats:
        """(members, cases, 14, steps, terms), as `UniformSteps.series` gives them. `starts` and
        `forcing` have a first axis of members too."""

        def side_by_side(array: Floats) -> Floats:
            return np.concatenate(array, axis=-1)

        terms = self.steps.series(
            np.concatenate([eigenvalues] * len(starts)),
            side_by_side(starts),
            None if forcing is None else side_by_side(forcing),
        )
        return terms.T.reshape(len(starts), -1, *terms.T.shape[1:])

    def blocks(self, eigenvalues: Floats) -> list[_Block]:
        """Each step's motion carried over, and each node's balance."""
        transfer, rigid = self.steps.transfers(eigenvalues), ~self.steps.warps
        start, end, forces = self.motions[:, :-1], self.motions[:, 1:], self.forces
        ahead = _AHEAD[rigid.astype(int)][None]
        # Where there is no warping, the step's last equation says that its bimoment is zero.
        transfer[:, rigid, WARPING] = _BIMOMENT
        springs = np.where(np.isinf(self.member.springs), 0.0, self.member.springs)
        inertia = np.multiply.outer(eigenvalues, self.member.point_inertia)
        stations = self.motions[:, self.steps.station_nodes]
        return [
            (np.concatenate([forces, end], axis=2), self.states, transfer),
            (forces, end, ahead),
            (start, forces, ahead),
            (stations, stations, springs[:, None] * np.eye(FREEDOMS) - inertia),
        ]


class FrameSystem:
    """A frame's equations, for eigenvalues up to the given one."""

    def __init__(self, frame: Frame, eigenvalue: float) -> None:
        self.groups, self.size, members = list[Alike](), 0, frame.members
        for indices, spans in _grouped(frame):
            steps = steps_of(member := members[indices[0]], spans, eigenvalue)
            unknowns = self._numbered(len(indices), 2 * len(steps.nodes) - 1, FREEDOMS)
            self.groups.append(Alike(indices, member, steps, unknowns[:, ::2], unknowns[:, 1::2]))
        self._ties = list(self._tied(frame))
        self._units = np.full(self.size, _FORCE_UNIT)
        for _, member, steps, motions, _ in self.groups:
            held = np.zeros(motions.shape[1:], bool)
            held[:, WARPING] = np.convolve(steps.warps, [1, 1]) == 0
            held[steps.station_nodes] |= np.isinf(member.springs)
            self._units[motions] = _MOTION_UNIT * ~held

    @property
    def batch(self) -> int:
        """How many eigenvalues are best solved for at once."""
        return max(_MOST_ENTRIES // (16 * self.size), 1)

    def solve(self, eigenvalues: Floats, right: Floats, *, refine: bool = False) -> Floats:
        """For (eigenvalues, unknowns, cases) right sides. A node's rows take the load on it, and a
        step's rows its gap in motion. The solution of a singular matrix is not finite."""
        blocks, units = [b for group in self.groups for b in group.blocks(eigenvalues)], self._units
        rows, columns, values = _entries([*blocks, *self._ties], len(eigenvalues))
        kept = np.flatnonzero(scales := units[rows] * units[columns])
        rows, columns, values = rows[kept], columns[kept], values.take(kept, axis=1) * scales[kept]
        pattern, right = Pattern(rows, columns, self.size), right * units[:, None]
        found = pattern.solve(values, right)
        if refine and np.isfinite(found).all():
            matrices = (csr_array((each, (rows, columns)), (self.size,) * 2) for each in values)
            found += pattern.solve(values, right - list(map(matmul, matrices, found)))
        return np.asarray(found * units[:, None])

    def field(self, series: Sequence[Floats]) -> FrameField:
        """The states that have each group's `series`."""
        pieces = {
            index: member_field(group.steps.nodes, terms)
            for group, each in zip(self.groups, series, strict=True)
            for index, terms in zip(group.indices, each, strict=True)
        }
        return FrameField([pieces[index] for index in sorted(pieces)])

    def _numbered(self, *shape: int) -> Integers:
        unknowns = np.arange(self.size, self.size + math.prod(shape))
        self.size += len(unknowns)
        return unknowns.reshape(shape)

    def _tied(self, frame: Frame) -> Iterator[_Block]:
        """A tie's unknowns are a node of the beam or the shaft, a leg's end, and its six forces."""
        motions = {i: m for g in self.groups for i, m in zip(g.indices, g.motions, strict=True)}
        ties = [
            (0, leg.head_station, motions[n][-1], leg.head_link, leg.joint_compliance)
            for n, leg in enumerate(frame.legs, 1)
        ]
        ties += [
            (-1, leg.foot_station, motions[n][0], leg.foot_link, leg.foot_compliance)
            for n, leg in enumerate(frame.legs, 1)
            if frame.shaft
        ]
        if not ties:
            return
        hosts = [(self.groups[host], station) for host, station, *_ in ties]
        nodes = [host.motions[0, host.steps.station_nodes[station]] for host, station in hosts]
        ends, links, compliances = (np.array([tie[n] for tie in ties]) for n in (2, 3, 4))
        unknowns = np.hstack([nodes, ends[:, :6], self._numbered(len(ties), 6)])[None]
        values = np.zeros((len(ties), FREEDOMS + 12, FREEDOMS + 12))
        values[:, -6:, :FREEDOMS], values[:, -6:, FREEDOMS:-6] = links, -np.eye(6)
        values = values + values.mT
        values[:, -6:, -6:] = -compliances
        values[: len(frame.legs), WARPING, WARPING] = [leg.warping_stiffness for leg in frame.legs]
        yield unknowns, unknowns, values[None]


def _grouped(frame: Frame) -> Iterator[tuple[list[int], Spans]]:
    """The beam, the legs of each shape, and last any shaft."""
    yield [0], spans_of(frame.beam)
    kinds: dict[Hashable, list[int]] = {}
    shapes: dict[Hashable, tuple[list[int], Spans]] = {}
    for index, leg in enumerate(frame.legs, 1):
        if leg.kind not in kinds:
            spans = spans_of(leg.member)
            key = spans.rates.tobytes(), spans.breaks.tobytes(), leg.member.springs.tobytes()
            kinds[leg.kind] = shapes.setdefault(key, ([], spans))[0]
        kinds[leg.kind].append(index)
    yield from shapes.values()
    if frame.shaft:
        yield [len(frame.legs) + 1], spans_of(frame.shaft)


def _entries(blocks: Sequence[_Block], count: int) -> tuple[Integers, Integers, Floats]:
    """The rows, the columns and the (count, entries) values of all that is not always 0."""
    found = []
    for row, column, block in blocks:
        at, i, j = np.nonzero(block.any(axis=0))
        values = np.empty((count, len(row), len(at)))
        values[:] = block[:, None, at, i, j]
        found.append((row[:, at, i].ravel(), column[:, at, j].ravel(), values.reshape(count, -1)))
    rows, columns, values = (np.concatenate(each, axis=-1) for each in zip(*found, strict=True))
    return rows, columns, values
