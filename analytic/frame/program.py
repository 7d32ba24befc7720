"""A frame as the list of operations that one sweep carries out.

The sweep holds the dynamic stiffness of all that it has passed, at two nodes: the running one and
the other. Each kind of leg is swept first, from foot to head, and stored. Then the beam and the
shaft are swept side by side, with a leg added between them wherever one stands.
"""

import math
from collections.abc import Hashable
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from batten.analytic.frame.runs import POWERS, runs_of
from batten.analytic.frame.spans import LENGTH, STATE, spans_of
from batten.model.arrays import Floats, Integers
from batten.model.frame.members import Frame, Leg, Member
from batten.model.frame.slices import FREEDOMS, WARPING

POINT, SPAN, TIE, SWAP, JOINT, STORE, ADD, CLOSE = range(8)
"""Add a station's springs and inertia; cross a span; start the next one at the other node; exchange
the nodes; cross the joint at a leg's end; store the leg and start afresh; add a stored one; leave
the running node free."""

_Operations = list[tuple[int, int]]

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
        points: (n, 2, 8, 8) stiffness and inertia.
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
            writer.leg(leg, on_shaft=frame.shaft is not None)
            for end, compliance in ((1, leg.foot_compliance), (0, leg.joint_compliance)):
                if np.count_nonzero(compliance):
                    links[kind, 2 + end, :6, :6], swap = _root(compliance), [(SWAP, 0)] * end
                    writer.operations += *swap, (JOINT, 2 * kind + end), *swap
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
    (operations, rates, sizes, runs), springs = tables, np.concatenate(writer.springs)
    points = np.zeros((len(springs), 2, 8, 8))
    points.reshape(-1, 128)[:, :63:9] = np.minimum(springs, _RIGID)
    np.concatenate(writer.inertia, out=points[:, 1, :FREEDOMS, :FREEDOMS])
    return Program(operations, rates, sizes, runs, transfers, points, links)


def _root(compliance: Floats) -> Floats:
    """A joint may be rigid in some directions, so it has no Cholesky factor."""
    scale = np.sqrt(np.maximum(np.diag(compliance), 1e-20 * compliance.max()))
    sizes, axes = np.linalg.eigh(compliance / np.outer(scale, scale))
    return np.asarray(scale[:, None] * axes * np.sqrt(np.maximum(sizes, 0.0)))


class _Track:
    """A member's operations at each station and along each stretch, and the station that the sweep
    has reached on it."""

    def __init__(self, points: list[_Operations], stretches: list[_Operations]) -> None:
        self.points, self.stretches, self.station = points, stretches, 0


class _Writer:
    def __init__(self) -> None:
        self.operations: _Operations = []
        self.rates: list[Floats] = []
        self.sizes: list[Floats] = []
        self.runs: list[tuple[int, int]] = []
        self.transfers: list[Floats] = []
        self.springs: list[Floats] = []
        self.inertia: list[Floats] = []
        self._known: dict[tuple[bytes, int, int], int] = {}

    def track(self, member: Member, springs: Floats) -> _Track:
        """Enter a member's spans and points in the tables."""
        spans, first = spans_of(member), sum(map(len, self.springs))
        self.springs.append(springs)
        self.inertia.append(member.point_inertia)
        points = [[(POINT, first + station)] for station in range(len(springs))]
        if not member.taper:
            each = zip(spans.rates, spans.sizes, strict=True)
            return _Track(points, [[(SPAN, self._span(*span))] for span in each])
        ends, sizes, transfers = runs_of(member.taper, tuple(member.stations.tolist()))
        stretches: list[_Operations] = []
        for index, (start, end) in enumerate(pairwise(ends.tolist())):
            stretches += [[]] * (start in spans.station_breaks)
            stretches[-1] += ((SPAN, len(self.runs) + n) for n in range(end - start + 1))
            self.rates += spans.rates[start], *spans.rates[start:end]
            self.sizes += sizes[index], *spans.sizes[start:end]
            self.runs += (len(self.transfers), end - start), *[(0, 0)] * (end - start)
            self.transfers.append(transfers[index])
        return _Track(points, stretches)

    def advance(self, track: _Track, station: int) -> None:
        """Go on to a station, whose own point is added only when the sweep leaves it."""
        for left in range(track.station, station):
            self.operations += track.points[left] + track.stretches[left]
        track.station = station

    def finish(self, track: _Track) -> None:
        """Go on to the end."""
        self.advance(track, len(track.stretches))
        self.operations += track.points[-1]

    def leg(self, leg: Leg, on_shaft: bool) -> None:
        """From foot to head. The links leave its warping held."""
        track = self.track(leg.member, leg.member.springs)
        track.points[0] = [(TIE, 0)] if on_shaft else track.points[0]
        self.finish(track)

    def _span(self, rates: Floats, sizes: Floats) -> int:
        """Equal spans, as in a symmetric layout, share one transfer matrix."""
        digits, power = math.frexp(sizes[LENGTH])
        if (key := (rates.tobytes(), round(digits * 1e14), power)) not in self._known:
            self._known[key] = len(self.runs)
            self.rates.append(rates)
            self.sizes.append(sizes)
            self.runs.append((0, 0))
        return self._known[key]
