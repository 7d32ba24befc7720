"""Lines in any order and direction, sorted into closed figures and loose lines."""

import math
from collections import Counter
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import shapely
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from batten.errors import InputError
from batten.model.arrays import Floats, Integers

_JOINED, _NEAR = 1e-4, 5e-4
"""Of the overall size: ends this close are one point, and lines this close touch."""
_MOST_CROSSINGS, _MOST_FACES = 20_000, 3_000
_FEWEST_HATCH_LINES = 6
_ROUNDS = 50  # of taking loose lines away. What is left of a longer run closes no face either.


@dataclass(eq=False)
class Figure:
    """A closed outline.

    Attributes:
        outline: all that it encloses.
        faces: the parts into which lines divide it. A section has one.
        inside: the figures directly within it.
    """

    outline: Any
    faces: list[Any] = field(default_factory=list)
    inside: list["Figure"] = field(default_factory=list)

    @cached_property
    def region(self) -> Any:
        """As a section, with the figures inside as its holes."""
        return shapely.Polygon(self.faces[0].exterior, [f.outline.exterior for f in self.inside])

    @cached_property
    def size(self) -> Floats:
        """Its width and height."""
        return np.asarray(np.ptp(np.reshape(self.outline.bounds, (2, 2)), axis=0))


class Linework:
    """The lines of a drawing.

    Attributes:
        near: the distance within which lines touch.
        figures: all, the largest first.
        outermost: those that lie in no other.
        loose: the runs of lines that close nothing.
        hatching: lines of a hatch that has been exploded.
    """

    def __init__(self, lines: Any, size: float, mark: float) -> None:
        """`mark` is the size of the largest arrowhead."""
        if not len(lines := lines[shapely.length(lines) > 0]):
            raise InputError("no line has any length; draw a closed outline")
        extent = min(size, np.ptp(shapely.get_coordinates(lines), axis=0).max())
        self.near, self.grid = _NEAR * size, 10.0 ** math.floor(math.log10(1e-7 * extent))
        lines = lines[np.unique(shapely.to_wkb(shapely.normalize(lines)), return_index=True)[1]]
        _check_crossings(lines, self.near)
        lines = _joined(_joined(lines, _JOINED * size / 100, False), _JOINED * size, True)
        hatched = _is_hatching(lines)
        self.hatching, lines = lines[hatched], _without_arrowheads(lines[~hatched], mark)
        closing, loose = _closing(lines, self.near)
        # The face within a ring around everything has the outermost figures as its holes.
        around = shapely.MultiLineString(list(closing)).envelope.buffer(size).exterior
        noded = shapely.get_parts(shapely.union_all([around, *closing], grid_size=self.grid))
        faces, bridges, tails, _ = map(shapely.get_parts, shapely.polygonize_full(noded))
        _check_count(len(faces), _MOST_FACES)
        self.figures, self.outermost = _nested(faces, self.near)
        loose = _merged(np.concatenate([loose, bridges, tails]))
        self.loose = loose[shapely.length(loose) > 4 * self.near]


def ends_of(lines: Any) -> Floats:
    """(n, 2, 2) the start and the end of each."""
    ends = [shapely.get_coordinates(shapely.get_point(lines, end)) for end in (0, -1)]
    return np.stack(ends, axis=1)


def meetings(lines: Any) -> Integers:
    """(n, 2) how many of the lines end at each end of each."""
    ends = ends_of(lines).reshape(-1, 2)
    _, places, counts = np.unique(ends, axis=0, return_inverse=True, return_counts=True)
    return counts[places].reshape(-1, 2)


def _merged(lines: Any) -> Any:
    return shapely.get_parts(shapely.line_merge(shapely.MultiLineString(list(lines))))


def _check_crossings(lines: Any, near: float) -> None:
    """All that follows grows with the number of pieces that cross or crowd each other."""
    points, owners = shapely.get_coordinates(lines, return_index=True)
    pairs = np.stack([points[:-1], points[1:]], axis=1)[owners[:-1] == owners[1:]]
    boxes = shapely.box(*(pairs.min(axis=1) - near).T, *(pairs.max(axis=1) + near).T)
    tree, crossings, neighbours = shapely.STRtree(shapely.linestrings(pairs)), 0, 0
    for start in range(0, len(pairs), 20):
        some = tree.geometries[start : start + 20]
        # In a plain outline, a piece meets itself and two others.
        crossings += tree.query(some, "intersects").shape[1] - 3 * len(some)
        neighbours += tree.query(boxes[start : start + 20]).shape[1]
        _check_count(max(crossings // 2, neighbours // 250), _MOST_CROSSINGS)


def _check_count(count: int, most: int) -> None:
    if count > most:
        raise InputError(
            "too many lines cross or crowd each other; export the profile alone, or name its layer"
        )


def _joined(lines: Any, reach: float, only_loose: bool) -> Any:
    """With ends that all but meet moved together."""
    ends, places = np.unique(ends_of(lines).reshape(-1, 2), axis=0, return_inverse=True)
    # An end that has its partner stays, or a finely divided curve would shrink to a point.
    free = np.flatnonzero(np.bincount(places.ravel()) % 2 >= only_loose)
    first, second = free[KDTree(ends[free]).query_pairs(reach, output_type="ndarray")].T
    links = coo_array((np.ones(len(first)), (first, second)), shape=(len(ends), len(ends)))
    groups = connected_components(links, directed=False)[1]
    moved = ends[np.unique(groups, return_index=True)[1]][groups][places].reshape(-1, 2, 2)
    points, counts = shapely.get_coordinates(lines), shapely.get_num_points(lines)
    points[counts.cumsum() - counts], points[counts.cumsum() - 1] = moved[:, 0], moved[:, 1]
    lines = shapely.set_coordinates(lines.copy(), points)
    return lines[(shapely.length(lines) > 4 * reach) | ~shapely.is_closed(lines)]


def _is_hatching(lines: Any) -> Any:
    """Straight lines that continue no other, with many at one slant."""
    run, rise = np.diff(ends_of(lines), axis=1)[:, 0].T
    slants = np.degrees(np.arctan2(rise, run)).round() % 180
    lone = (shapely.get_num_points(lines) == 2) & (meetings(lines) != 2).all(axis=1)
    counts = Counter(slants[lone & (slants % 90 > 0)].tolist())
    return lone & np.isin(slants, [s for s, n in counts.items() if n >= _FEWEST_HATCH_LINES])


def _without_arrowheads(lines: Any, mark: float) -> Any:
    """They are small, slender triangles that other lines touch."""
    tree, kept = shapely.STRtree(lines), np.ones(len(lines), bool)
    for face in shapely.get_parts(shapely.polygonize(lines[shapely.length(lines) < 3 * mark])):
        if len(face.exterior.coords) == 4 and face.area < face.length**2 / 30:
            sides = tree.query(face.exterior, "covers")
            kept[sides] = len(tree.query(face, "intersects")) == len(sides)
    return lines[kept]


def _closing(runs: Any, near: float) -> tuple[Any, Any]:
    """The lines that are continued at both ends, with links across their slight gaps; and the rest.

    A line continues another if it ends where that does, or runs along it. One that ends on the
    middle of another, as a dimension line does, closes nothing.
    """
    rings, halves = runs[shapely.is_closed(runs)], []
    for run in runs[~shapely.is_closed(runs)]:  # In halves, since it may continue itself.
        points = shapely.get_coordinates(run)
        middle = len(points) // 2
        halves += [half for half in (points[: middle + 1], points[middle:]) if len(half) > 1]
    lines = np.array([*map(shapely.LineString, halves), *rings], dtype=object)
    ends = shapely.points(ends_of(lines))
    tips = ends[: len(halves)].ravel()
    behind = shapely.line_interpolate_point(lines[: len(halves), None], [4 * near, -4 * near])
    tip, other = shapely.STRtree(lines).query(tips, "dwithin", near)
    continued = (other != tip // 2) & (
        shapely.dwithin(tips[tip, None], ends[other], 4 * near).any(axis=1)
        | shapely.dwithin(behind.ravel()[tip], lines[other], near)
    )
    tip, other, kept = tip[continued], other[continued], np.ones(len(lines), bool)
    for _ in range(_ROUNDS):
        held = np.isin(np.arange(len(tips)), tip[kept[other]]).reshape(-1, 2).all(axis=1)
        if not (kept[: len(halves)] & ~held).any():
            break
        kept[: len(halves)] &= held
    alone = np.zeros((len(lines), 2), bool)
    alone[kept] = meetings(lines[kept]) == 1
    gaps = alone.ravel()[tip] & kept[other]
    _check_count(gaps.sum(), _MOST_CROSSINGS)
    links = shapely.shortest_line(tips[tip[gaps]], lines[other[gaps]])
    return np.append(lines[kept], links[shapely.length(links) > 0]), lines[~kept]


def _nested(faces: Any, near: float) -> tuple[list[Figure], list[Figure]]:
    """All figures, and the outermost. Slivers between lines that overlap are left out."""
    outlines = [[shapely.Polygon(ring) for ring in face.interiors] for face in faces]
    holes = [[Figure(outline) for outline in own] for own in outlines]
    figures = sorted((f for own in holes for f in own), key=lambda figure: figure.outline.area)
    tree = shapely.STRtree([figure.outline for figure in figures])
    edges, outermost = shapely.STRtree(shapely.boundary(tree.geometries)), []

    def is_sliver(area: Any) -> bool:
        return bool(2 * area.area < near * area.length)

    specks = {
        figure
        for figure, edge in zip(figures, edges.geometries, strict=True)
        if is_sliver(figure.outline) and len(edges.query(edge, "intersects")) > 1
    }
    for index in np.argsort(-shapely.area(faces)):
        inside = [figure for figure in holes[index] if figure not in specks]
        around = tree.query(faces[index].point_on_surface(), "within")
        if not len(around):
            outermost = inside
        elif not ((owner := figures[around.min()]).faces and is_sliver(faces[index])):
            owner.faces.append(faces[index])
            owner.inside += inside

    def rank(figure: Figure) -> tuple[float, ...]:
        return -float(f"{figure.outline.area:.6g}"), *figure.outline.bounds

    return sorted(set(figures) - specks, key=rank), sorted(outermost, key=rank)
