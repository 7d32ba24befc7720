"""Overlapping outlines as curves that meet only at their ends."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from batten.model.arrays import Floats, Integers

_CORNER = math.radians(25)


@dataclass(frozen=True, eq=False)
class OutlineCurve:
    """A straight or smooth run of sides through (n, 2) points, at distances `along` it."""

    points: Floats
    along: Floats

    def at(self, distances: Floats) -> Floats:
        """(len(distances), 2)."""
        return np.column_stack([np.interp(distances, self.along, axis) for axis in self.points.T])

    @property
    def curvature(self) -> float:
        """The mean, rad/m."""
        sides = np.diff(self.points @ [1, 1j])
        turn = np.abs(np.angle(sides[1:] / sides[:-1])).sum()
        return float(turn / (self.along[-1] - (abs(sides[0]) + abs(sides[-1])) / 2 or math.inf))

    def arc(self, start: float, end: float) -> "Arc":
        """The parabola that stands for it between two distances, and encloses the same area."""
        corners = self.along[(start < self.along) & (self.along < end)]
        if not len(corners):
            return Arc(self.at(np.array([start + end]) / 2)[0], 0.0, start)
        line = self.at(np.concatenate([[start], corners, [end]])) @ [1, 1j]
        chord = line[-1] - line[0]
        # In the chord's own axes it runs from 0 to 1.
        seen = (line - line[0]) / chord
        rise = 1.5 * np.trapezoid(seen.imag, seen.real)
        middle = line[0] + chord * (0.5 + 1j * rise)
        misses = np.abs((seen.imag - 4 * rise * seen.real * (1 - seen.real)) * chord)[1:-1]
        return Arc(np.array([middle.real, middle.imag]), misses.max(), corners[misses.argmax()])


class Arc(NamedTuple):
    """A cell's curved side: its middle, the most that it misses the outline by (m), and the
    distance along the outline at which it does."""

    middle: Floats
    miss: float
    worst: float


def curves_of(sides: Floats, slack: float, long: float) -> list[OutlineCurve]:
    """Cut (n, 2, 2) straight sides where they meet, and join those that go smoothly on.

    Args:
        slack: points nearer than this are one.
        long: a side of this length is meant to be straight, and is no part of an arc.
    """
    points, edges = _cut(sides, slack)
    neighbours = defaultdict(list)
    for one, other in edges.tolist():
        neighbours[one].append(other)
        neighbours[other].append(one)

    def is_end(point: int) -> bool:
        if len(neighbours[point]) != 2:
            return True
        arms = (points[neighbours[point]] - points[point]) @ [1, 1j]
        turn, lengths = abs(np.angle(-arms[0] / arms[1])), np.abs(arms)
        was_cut = len(neighbours[neighbours[point][lengths.argmin()]]) != 2
        uneven = lengths.max() > 4 * lengths.min() and not was_cut
        return bool(turn > _CORNER or (turn > 1e-6 and (uneven or lengths.max() > long)))

    curves = []
    for path in _paths(neighbours, {point for point in neighbours if is_end(point)}):
        lengths = np.hypot(*np.diff(points[path], axis=0).T)
        curves.append(OutlineCurve(points[path], np.append(0.0, np.cumsum(lengths))))
    return curves


def welded(points: Floats, slack: float) -> tuple[Floats, Integers]:
    """The distinct points, and which of them each given one is."""
    pairs = KDTree(points).query_pairs(slack, output_type="ndarray")
    near = coo_array((np.ones(len(pairs)), (pairs[:, 0], pairs[:, 1])), (len(points),) * 2)
    labels = connected_components(near, directed=False)[1]
    return points[np.unique(labels, return_index=True)[1]], labels.astype(np.int64)


def _cut(sides: Floats, slack: float) -> tuple[Floats, Integers]:
    start, end = (sides @ [1, 1j]).T
    crossings = []
    for origin, run in zip(start, end - start, strict=True):
        # In this side's own axes it runs from 0 to 1.
        one, other = (start - origin) / run, (end - origin) / run
        over = (one.imag * other.imag < 0) & (np.minimum(abs(one.imag), abs(other.imag)) > 1e-9)
        share = (one[over].conj() * other[over]).imag / (other - one)[over].imag
        crossings.append(origin + run * share[(share > 0) & (share < 1)])
    found = np.concatenate([start, end, *crossings])
    points, labels = welded(np.column_stack([found.real, found.imag]), slack)
    places, edges = points @ [1, 1j], set()
    for first, last in labels[: 2 * len(start)].reshape(2, -1).T:
        if first != last:
            run = places[last] - places[first]
            seen = (places - places[first]) / run
            on = np.flatnonzero(
                (abs(seen.imag * run) < slack) & (abs(seen.real - 0.5) < 0.5 + 1e-9)
            )
            path = on[seen[on].real.argsort()]
            edges |= set(map(tuple, np.sort(np.column_stack([path[:-1], path[1:]])).tolist()))
    return points, np.array(sorted(edges))


def _paths(neighbours: dict[int, list[int]], ends: set[int]) -> Iterator[Sequence[int]]:
    """From end to end; and last the closed loops that have none."""
    walked: set[tuple[int, int]] = set()
    for start in [*sorted(ends), *neighbours]:
        for second in neighbours[start]:
            path = [start, second]
            if (start, second) in walked:
                continue
            while path[-1] not in ends and path[-1] != start:
                path.append(sum(neighbours[path[-1]]) - path[-2])
            walked |= {*pairwise(path), *pairwise(path[::-1])}
            yield path
