"""Cells over any outlines: Delaunay's triangles, mostly in pairs, with curved sides along arcs."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import Delaunay, KDTree

from batten.errors import InputError
from batten.fem.solid.geometry.curves import OutlineCurve, curves_of, welded
from batten.fem.solid.geometry.pieces import Rings, inside
from batten.fem.solid.mesh.elements import centres_of, is_triangular, mapped
from batten.fem.solid.mesh.spacing import Spacing, shared_out
from batten.model.arrays import Floats, Integers

_ROUNDS = 25
_MOST_POINTS = 4000
_ALIGNING_ROUNDS, _UNFOLDING_ROUNDS = 3, 12
_MOST_SKEW = math.radians(62)


class Cover(NamedTuple):
    """Points and cells; and for each cell a mark, a place that is in just the same regions."""

    points: Floats
    cells: Integers
    marks: Floats


def triangulate(regions: Sequence[Rings], spacing: Spacing, levels: Sequence[float]) -> Cover:
    """Cover the regions."""
    rings = [ring for region in regions for ring in region]
    sides = [np.stack([ring, np.roll(ring, -1, axis=0)], axis=1) for ring in rings]
    low, high = np.vstack(rings).min(axis=0), np.vstack(rings).max(axis=0)
    sides += [np.array([[(low[0], level), (high[0], level)]]) for level in levels]
    middle = (low[0] + high[0]) / 2
    spots = np.vstack([*rings, np.vstack(sides).mean(axis=1)])
    if np.max(KDTree(spots).query(spots * [-1, 1] + [2 * middle, 0])[0]) > spacing.slack / 100:
        return _triangulated(regions, np.vstack(sides), spacing)
    # A drawing that is the same from front to back gets a mesh that is too, for half the work.
    sides.append(np.array([[(middle, low[1]), (middle, high[1])]]))
    points, cells, marks = _triangulated(regions, np.vstack(sides), spacing)
    cells, marks = cells[marks[:, 0] > middle], marks[marks[:, 0] > middle]
    triangle = is_triangular(cells)[:, None]
    images = np.where(
        triangle, cells[:, [1, 0, 2, 3, 4, 7, 6, 5]], cells[:, [1, 0, 3, 2, 4, 7, 6, 5]]
    )
    both = np.vstack([points[cells], points[images] * [-1, 1] + [2 * middle, 0]])
    points, labels = welded(both.reshape(-1, 2), spacing.slack / 10)
    marks = np.vstack([marks, marks * [-1, 1] + [2 * middle, 0]])
    return Cover(points, labels.reshape(-1, 8), marks)


def _triangulated(regions: Sequence[Rings], sides: Floats, spacing: Spacing) -> Cover:
    low, high = sides.min(axis=(0, 1)), sides.max(axis=(0, 1))
    curves = curves_of(sides, spacing.slack, (high - low).min() / 5)
    stops = [_stops(curve, spacing) for curve in curves]
    # Four far corners keep straight outlines off the hull, where they would make flat triangles.
    far = (low + high) / 2 + np.array([(1, 1), (1, -1), (-1, 1), (-1, -1)]) * 2 * max(high - low)
    free = np.vstack([_lattice(regions, curves, spacing, low, high), far])
    for attempt in range(_ROUNDS):
        chains = [curve.at(at) for curve, at in zip(curves, stops, strict=True)]
        points, labels = welded(np.vstack([*chains, free]), spacing.slack * 1e-3)
        if len(points) > _MOST_POINTS:
            break
        paths = np.split(labels, np.cumsum([len(at) for at in stops]))[:-1]
        triangles = Delaunay((points - low) / max(high - low)).simplices.astype(np.int64)
        edges = np.sort(np.stack([triangles, np.roll(triangles, -1, axis=1)], axis=-1))
        codes: Integers = edges[..., 0] * len(points) + edges[..., 1]
        keys, numbers = np.unique(codes, return_inverse=True)
        wanted = [np.sort(np.column_stack([p[:-1], p[1:]])) @ [len(points), 1] for p in paths]
        outlines = np.concatenate(wanted)
        missing = np.split(~np.isin(outlines, keys), np.cumsum([*map(len, wanted)]))
        more = [
            _splits(at, points[path], points, lost, attempt < _ALIGNING_ROUNDS)
            for at, path, lost in zip(stops, paths, missing, strict=False)
        ]
        if not any(map(len, more)):
            straight = (points[keys // len(points)] + points[keys % len(points)]) / 2
            middles = straight.copy()
            for curve, at, key in zip(curves, stops, wanted, strict=True):
                middles[np.searchsorted(keys, key)] = [curve.arc(*s).middle for s in pairwise(at)]
            cells = np.hstack([triangles, numbers.reshape(-1, 3) + len(points)])
            cells = cells[:, [0, 1, 2, 2, 3, 4, 2, 5]]
            drawn = len(points) + np.searchsorted(keys, outlines)
            cells, curved = _paired(points, cells, drawn), np.vstack([points, middles])
            marks = _marks(curved, cells, drawn)
            metal = np.any([inside(rings, marks) for rings in regions], axis=0)
            cells, marks = cells[metal], marks[metal]
            # A thin wall folds a cell whose side bulges through it. Shorter sides bulge less.
            folded = np.isin(len(points) + np.arange(len(keys)), _folded(curved, cells))
            bad = keys[folded & (np.hypot(*(middles - straight).T) > spacing.miss)]
            if not len(bad) or attempt >= _UNFOLDING_ROUNDS:
                return Cover(_flattened(curved, np.vstack([points, straight]), cells), cells, marks)
            more = [
                (at[1:] + at[:-1])[np.isin(key, bad)] / 2
                for at, key in zip(stops, wanted, strict=True)
            ]
        stops = [np.sort(np.append(at, new)) for at, new in zip(stops, more, strict=True)]
    raise InputError(
        "the outlines of beam and blades have too many details, or run too close together, to be "
        "meshed; leave out the smallest features",
        ("segment",),
    )


def _stops(curve: OutlineCurve, spacing: Spacing) -> Floats:
    """The distances along a curve at which cells meet."""
    samples = np.linspace(0, curve.along[-1], 129)
    sizes = spacing.at(curve.at((samples[1:] + samples[:-1]) / 2), [1, 2])
    if bend := curve.curvature:
        sizes = sizes.clip(max=min(spacing.turn / bend, math.sqrt(8 * spacing.bulge / bend)))
    closed = np.array_equal(curve.points[0], curve.points[-1])
    stops = shared_out(samples, np.diff(samples) / sizes, 6 if closed else 1)
    # Where its radius changes, a curve may bend far more than on average.
    while more := [a.worst for s in pairwise(stops) if (a := curve.arc(*s)).miss > spacing.miss]:
        stops = np.sort(np.append(stops, more))
    return stops


def _splits(at: Floats, chain: Floats, points: Floats, missing: np.ndarray, align: bool) -> Floats:
    """More stops: midway along a missing side, and opposite a point across a thin wall."""
    ends = chain @ [1, 1j]
    seen = (points @ [1, 1j] - ends[:-1, None]) / np.diff(ends)[:, None]
    height = np.where(abs(seen.real - 0.5) < 0.3, abs(seen.imag), math.inf)
    opposite = align & (height.min(axis=1) < 0.25)
    share = np.where(opposite, seen[range(len(seen)), height.argmin(axis=1)].real, 0.5)
    return np.asarray((at[:-1] + share * np.diff(at))[opposite | missing])


def _lattice(
    regions: Sequence[Rings],
    curves: Sequence[OutlineCurve],
    spacing: Spacing,
    low: Floats,
    high: Floats,
) -> Floats:
    """Points within the regions and clear of their outlines, amid a quadtree's squares."""
    outlines = KDTree(np.vstack([c.at(np.linspace(0, c.along[-1], 200)) for c in curves]))
    squares, side, found = (low + high)[None] / 2, float(max(high - low)), []
    while len(squares):
        large = side > 1.2 * spacing.at(squares, [1, 2])
        found.append(squares[~large][outlines.query(squares[~large])[0] > 0.35 * side])
        side /= 2
        quarters = np.array([(1, 1), (1, -1), (-1, 1), (-1, -1)]) * side / 2
        squares = (squares[large, None] + quarters).reshape(-1, 2)
    points = np.vstack(found)
    return np.asarray(points[np.any([inside(rings, points) for rings in regions], axis=0)])


def _paired(points: Floats, cells: Integers, outlines: Integers) -> Integers:
    """Join triangles into the squarest quadrilaterals, which a thin wall does not lock."""
    # Each triangle three times, turned so that the side to be dropped runs from corner 2 to 0.
    turns = cells[:, [[0, 1, 2, 4, 5, 7], [1, 2, 0, 5, 7, 4], [2, 0, 1, 7, 4, 5]]].reshape(-1, 6)
    order = np.argsort(turns[:, 5], kind="stable")
    sides = turns[order, 5]
    shared = (sides[1:] == sides[:-1]) & ~np.isin(sides[1:], outlines)
    one, other = order[:-1][shared], order[1:][shared]
    quads = np.hstack([turns[one, :2], turns[other, :2], turns[one, 3:5], turns[other, 3:5]])
    corners = points[quads[:, :4]] @ [1, 1j]
    arms = np.roll(corners, -1, axis=1) - corners
    skew = np.abs(np.angle(arms / np.roll(arms, 1, axis=1) / 1j)).max(axis=1)
    taken, chosen = np.zeros(len(cells), bool), []
    for index in np.argsort(skew)[: (skew < _MOST_SKEW).sum()]:
        if not taken[pair := [one[index] // 3, other[index] // 3]].any():
            taken[pair] = True
            chosen.append(index)
    return np.vstack([quads[chosen], cells[~taken]])


def _marks(points: Floats, cells: Integers, outlines: Integers) -> Floats:
    """For each cell, the centre of the stoutest that is joined to it without crossing an outline.
    A sliver's own centre may lie beyond its curved side."""
    cell, side = np.nonzero(~np.isin(cells[:, 4:], np.append(outlines, cells[:, :4])))
    sides = coo_array(
        (np.ones(len(cell)), (cell, cells[cell, 4 + side])), (len(cells), len(points))
    )
    groups, stoutness = connected_components(sides @ sides.T)[1], np.zeros(len(cells))
    for batch, table in mapped(points, cells):
        stoutness[batch] = table.weights.min(axis=1)
    order = np.argsort(-stoutness)
    stoutest = order[np.unique(groups[order], return_index=True)[1]]
    return centres_of(points, cells[stoutest[groups]])


def _folded(points: Floats, cells: Integers) -> Integers:
    """The cells that their curved sides all but turn inside out."""
    found = [
        batch[table.weights.min(axis=1) < 0.1 * table.weights.max(axis=1)]
        for batch, table in mapped(points, cells)
    ]
    return np.asarray(cells[np.concatenate(found)])


def _flattened(points: Floats, straight: Floats, cells: Integers) -> Floats:
    """With the sides of any folded cell made flatter."""
    for keep in (0.5, 0.5, 0.0, 0.0, 0.0):
        folded = _folded(points, cells)
        points[folded] = straight[folded] + keep * (points - straight)[folded]
    return points
