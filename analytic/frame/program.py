"""A frame as the list of operations that one sweep carries out.

The sweep holds the dynamic stiffness of all that it has passed, at two nodes: the running one and
the other. Each kind of leg is swept first, from foot to head, and stored. Then the beam and the
shaft are swept side by side, with a leg added between them wherever one stands.
"""

from collections.abc import Hashable
from itertools import chain, pairwise
from typing import NamedTuple

import numpy as np

from batten.analytic.frame.runs import POWERS, runs_of
from batten.analytic.frame.spans import STATE, spans_of
from batten.model.arrays import Floats, Integers
from batten.model.frame.members import Frame, Leg, Member
from batten.model.frame.slices import FREEDOMS, WARPING

POINT, SPAN, TIE, SWAP, JOINT, STORE, ADD, CLOSE = range(8)
"""Add a station's springs and inertia; cross a span; start the next one at the other node; exchange
the nodes; cross the joint at a leg's end; store the leg and start afresh; add a stored one; leave
the running node free."""

_RIGID = 1e50
"""On the diagonal, this holds a freedom to all the digits that there are."""


class Program(NamedTuple):
    """What a sweep reads.

    Attributes:
        operations: (n, 2) each with the index of its point, span, kind of leg, or joint. A kind's
            head is joint 2 × kind, and its foot the next.
        rates, sizes: of the spans, as in `Spans`. A taper's run is one more, just before its own.
        runs: (spans, 2) the place of each run in `transfers`, and how many spans it stands for.
        transfers: as `Runs` has them, but 16 × 16.
        points: (n, 2, 7, 7) stiffness and inertia.
        links: (kinds, 4, 8, 8) from the beam to a leg's head, and from the shaft to its foot; and
            R, where RRᵀ is the compliance of the joint at each.
    """

    operations: Integers
    rates: Floats
    sizes: Floats
    runs: Integers
    transfers: Floats
    points: Floats
    links: Floats


def program_of(frame: Frame) -> Program:
    """The operations that sweep a frame."""
    writer, kinds = _Writer(), dict[Hashable, int]()
    links = np.zeros((len({leg.kind for leg in frame.legs}), 4, 8, 8))
    for leg in frame.legs:
        if leg.kind not in kinds:
            kinds[leg.kind] = kind = len(kinds)
            links[kind, :2, :WARPING, :FREEDOMS] = leg.head_link, leg.foot_link
            links[kind, 2:, :6, :6] = _root(leg.joint_compliance), _root(leg.foot_compliance)
            writer.leg(leg, on_shaft=frame.shaft is not None)
            if leg.foot_compliance.any():
                writer.operations += [(SWAP, 0), (JOINT, 2 * kind + 1), (SWAP, 0)]
            writer.operations += [(JOINT, 2 * kind)] * bool(leg.joint_compliance.any())
            writer.operations.append((STORE, kind))
    springs = frame.beam.springs.copy()
    for leg in frame.legs:
        springs[leg.head_station, WARPING] += leg.warping_stiffness
    beam = writer.track(frame.beam, springs)
    shaft = writer.track(frame.shaft, frame.shaft.springs) if frame.shaft else None
    for leg in frame.legs:
        writer.advance(beam, leg.head_station)
        if shaft:
            writer.operations.append((SWAP, 0))
            writer.advance(shaft, leg.foot_station)
            writer.operations.append((SWAP, 0))
        writer.operations.append((ADD, kinds[leg.kind]))
    for track in filter(None, (beam, shaft)):
        writer.finish(track)
        writer.operations += [(CLOSE, 0), (SWAP, 0)]
    transfers = np.zeros((len(writer.transfers), POWERS, 16, 16))
    if writer.transfers:
        transfers[..., :STATE, :STATE] = writer.transfers
    tables = map(np.array, (writer.operations, writer.rates, writer.sizes, writer.runs))
    operations, rates, sizes, runs = tables
    return Program(operations, rates, sizes, runs, transfers, np.concatenate(writer.points), links)


def _root(compliance: Floats) -> Floats:
    """A joint may be rigid in some directions, so it has no Cholesky factor."""
    if not compliance.any():
        return compliance
    scale = np.sqrt(np.maximum(np.diag(compliance), 1e-20 * compliance.max()))
    sizes, axes = np.linalg.eigh(compliance / np.outer(scale, scale))
    return np.asarray(scale[:, None] * axes * np.sqrt(np.maximum(sizes, 0.0)))


class _Track:
    """A member, and the station that the sweep has reached on it."""

    def __init__(self, stretches: list[list[int]], points: range) -> None:
        self.stretches, self.points, self.station = stretches, points, 0


class _Writer:
    def __init__(self) -> None:
        self.operations: list[tuple[int, int]] = []
        self.rates: list[Floats] = []
        self.sizes: list[Floats] = []
        self.runs: list[tuple[int, int]] = []
        self.transfers: list[Floats] = []
        self.points: list[Floats] = []
        self._known: dict[tuple[bytes, str], int] = {}

    def track(self, member: Member, springs: Floats) -> _Track:
        """Enter a member's spans and points in the tables."""
        spans, first = spans_of(member), sum(map(len, self.points))
        stiffness = np.minimum(springs, _RIGID)[:, None] * np.eye(FREEDOMS)
        self.points.append(np.stack([stiffness, member.point_inertia], axis=1))
        indices = [[self._span(*span)] for span in zip(spans.rates, spans.sizes, strict=True)]
        if member.taper:
            ends, sizes, transfers = runs_of(member.taper, tuple(member.stations.tolist()))
            for index, (start, end) in enumerate(pairwise(ends.tolist())):
                run = len(self.transfers) + index, end - start
                indices[start].insert(0, self._entered(spans.rates[start], sizes[index], run))
            self.transfers += list(transfers)
            breaks = pairwise(spans.station_breaks.tolist())
            indices = [list(chain(*indices[start:end])) for start, end in breaks]
        return _Track(indices, range(first, first + len(springs)))

    def advance(self, track: _Track, station: int) -> None:
        """Go on to a station, whose own point is added only when the sweep leaves it."""
        for left in range(track.station, station):
            spans = track.stretches[left]
            self.operations += [(POINT, track.points[left]), *((SPAN, span) for span in spans)]
        track.station = station

    def finish(self, track: _Track) -> None:
        """Go on to the end."""
        self.advance(track, len(track.points) - 1)
        self.operations.append((POINT, track.points[-1]))

    def leg(self, leg: Leg, on_shaft: bool) -> None:
        """From foot to head. The links leave its warping held."""
        start = len(self.operations)
        self.finish(self.track(leg.member, leg.member.springs))
        if on_shaft:
            self.operations[start] = TIE, 0

    def _span(self, rates: Floats, sizes: Floats) -> int:
        """Equal spans, as in a symmetric layout, share one transfer matrix."""
        key = rates.tobytes(), f"{sizes[0]:.13e}"
        if key not in self._known:
            self._known[key] = self._entered(rates, sizes, (0, 0))
        return self._known[key]

    def _entered(self, rates: Floats, sizes: Floats, run: tuple[int, int]) -> int:
        self.rates.append(rates)
        self.sizes.append(sizes)
        self.runs.append(run)
        return len(self.runs) - 1
