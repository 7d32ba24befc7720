"""Loose strokes, in any order and direction, joined into an outline and its holes."""

import math
from collections import Counter
from typing import Any

import numpy as np
import shapely
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from batten.errors import InputError
from batten.model.arrays import Floats

_JOINED = 1e-4  # of the overall size: ends this close are one point


def rings_of(strokes: list[Floats], advice: str) -> list[Floats]:
    """The outline and then its holes, each (n, 2).

    Nothing that might be a part of the section is left out: what is not understood is refused.

    Args:
        advice: the remedy for lines that may not belong to the section.
    """
    size = float(np.ptp(np.vstack(strokes), axis=0).max())
    grid = 10.0 ** math.floor(math.log10(1e-7 * size))
    lines = _without_centre_lines(_joined(strokes, _JOINED * size), grid)
    chains = _chains(lines, grid)
    _check_closed(chains, advice)
    areas = [shapely.Polygon(chain.coords).simplify(10 * grid) for chain in chains]
    outer, *holes = sorted((area.normalize() for area in areas), key=lambda area: -area.area)
    for index, hole in enumerate(holes):
        if not outer.contains(hole):
            raise InputError(
                f"there are separate outlines, at {_corner(outer)} and {_corner(hole)}; {advice}"
            )
        if any(other.contains(hole) for other in holes[:index]):
            raise InputError(
                f"the outline at {_corner(hole)} lies within a hole, so the outermost one, at "
                f"{_corner(outer)}, may be a frame; {advice}"
            )
    return [np.array(area.exterior.coords)[:-1] for area in (outer, *holes)]


def _joined(strokes: list[Floats], reach: float) -> list[Any]:
    """The strokes as lines, with ends that all but meet moved together."""
    ends = np.array([stroke[[0, -1]] for stroke in strokes]).reshape(-1, 2)
    ends, places = np.unique(ends, axis=0, return_inverse=True)
    # An end that has its partner stays, or a finely divided curve would shrink to a point.
    loose = np.flatnonzero(np.bincount(places.ravel()) % 2)
    pairs = loose[KDTree(ends[loose]).query_pairs(reach, output_type="ndarray")]
    close = KDTree(ends).query_pairs(reach / 100, output_type="ndarray")
    first, second = np.vstack([pairs, close]).T
    links = coo_array((np.ones(len(first)), (first, second)), shape=(len(ends), len(ends)))
    groups = connected_components(links, directed=False)[1]
    moved = ends[np.unique(groups, return_index=True)[1]][groups][places].reshape(-1, 2, 2)
    lines = [
        shapely.LineString([start, *stroke[1:-1], end])
        for stroke, (start, end) in zip(strokes, moved, strict=True)
    ]
    return [line for line in lines if line.length > reach or not line.is_closed]


def _chains(lines: list[Any], grid: float) -> list[Any]:
    """The longest runs between ends and crossings. A line that is drawn twice counts once."""
    merged = shapely.line_merge(shapely.union_all(lines, grid_size=grid))
    return list(shapely.get_parts(merged))


def _ends(lines: list[Any]) -> Counter[tuple[float, float]]:
    return Counter(line.coords[end] for line in lines for end in (0, -1))


def _without_centre_lines(lines: list[Any], grid: float) -> list[Any]:
    """An unbroken centre line is straight, joins nothing, and runs across a closed outline."""
    ends = _ends(lines)
    lone = [len(n.coords) == 2 and all(ends[end] == 1 for end in n.coords) for n in lines]
    if not any(lone):
        return lines
    rest = [line for line, alone in zip(lines, lone, strict=True) if not alone]
    closed = shapely.MultiLineString([chain for chain in _chains(rest, grid) if chain.is_closed])
    return rest + [
        line for line, alone in zip(lines, lone, strict=True) if alone and not line.crosses(closed)
    ]


def _check_closed(chains: list[Any], advice: str) -> None:
    ends = _ends(chains)
    loose = np.array([end for end, count in ends.items() if count == 1])
    forks = [end for end, count in ends.items() if count > 2]
    if len(loose) > 1:
        distances, nearest = map(np.asarray, KDTree(loose).query(loose, k=[2]))
        first = int(np.argmin(distances))
        raise InputError(
            f"the outline is open: there is a gap of {distances[first, 0]:.3g} between "
            f"{_place(loose[first])} and {_place(loose[nearest[first, 0]])}; close it, or if "
            f"those lines are not the section's, {advice}"
        )
    if len(loose):
        raise InputError(f"a line ends loose at {_place(loose[0])}; trim it, or {advice}")
    if forks:
        raise InputError(
            f"lines cross or branch at {_place(forks[0])}, as in a title block, or a profile drawn "
            f"in parts; leave one outline and its holes, or {advice}"
        )
    if not chains:
        raise InputError(f"no line encloses anything; {advice}")


def _corner(area: Any) -> str:
    return _place(area.exterior.coords[0])


def _place(point: Any) -> str:
    x, y = np.round(point, 6)
    return f"({x:z.7g}, {y:z.7g})"
