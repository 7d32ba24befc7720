"""Any section with straight sides, through the sectionproperties package."""

import hashlib
import json
import logging
import math
import sys
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass
from functools import lru_cache
from importlib.metadata import version
from importlib.util import find_spec
from pathlib import Path
from typing import Annotated, Any

import numpy as np

from batten._store import cache_folder, digest_of, store, stored
from batten.errors import InputError, Location
from batten.model import checks, limits
from batten.model.arrays import Floats
from batten.model.keys import Key
from batten.model.quantities import LENGTH
from batten.model.section import Point, Section, SectionProperties

_ELEMENTS = 600  # at least; thin walls and short sides get more
_MOST_ELEMENTS = 20_000
_MESH_NOISE = 3e-4  # of the overall size: the most that a mesh moves a symmetric shear centre
_PLACES = "centroid", "shear_centre"
CLEARANCE = 1e-5
"""Of the overall size. Neighbouring corners that are closer than this are one."""


@dataclass(frozen=True, kw_only=True)
class Polygon(Section):
    """Any outline, with holes. Needs the `sections` extra.

    Attributes:
        points: the corners in order, either way round, each (forward, up) from any origin, m.
        holes: a list of such corners for each hole.
    """

    points: Annotated[Sequence[Point], Key(LENGTH)]
    holes: Annotated[Sequence[Sequence[Point]], Key(LENGTH)] = ()

    def __post_init__(self) -> None:
        holes = _listed(self.holes, ("holes",))
        places: list[Location] = [("points",), *(("holes", n) for n in range(len(holes)))]
        given = list(map(_corners, [self.points, *holes], places))
        if (count := sum(len(set(corners)) for corners in given)) > limits.POLYGON_POINTS:
            raise InputError(
                f"{count:,} corners are too many; the limit is {limits.POLYGON_POINTS:,}",
                ("points",),
            )
        rings = list(map(_ring, given, places))
        outer, *inner = (tuple(ring.values()) for ring in rings)
        checks.store(self, "points", outer)
        checks.store(self, "holes", tuple(inner))
        checks.store(self, "_numbers", [list(ring) for ring in rings])
        checks.positive("points", max(self.size))

    @property
    def properties(self) -> SectionProperties:
        return _solved(self)

    def _rings(self) -> list[Floats]:
        return [np.array(ring) for ring in (self.points, *self.holes)]


def _listed(given: Any, where: Location) -> list[Any]:
    if isinstance(given, str) or not np.iterable(given):
        raise InputError(f"{given!r} is not a list; give corners as [forward, up]", where)
    return list(given)


def _corners(given: object, where: Location) -> list[Point]:
    corners = []
    for index, corner in enumerate(_listed(given, where)):
        if len(pair := _listed(corner, (*where, index))) != 2:
            raise InputError("a corner is two numbers; write [forward, up]", (*where, index))
        corners.append(
            (checks.finite(str(where[0]), pair[0]), checks.finite(str(where[0]), pair[1]))
        )
    return corners


def _ring(corners: list[Point], where: Location) -> dict[int, Point]:
    """The corners by their numbers, without those that repeat a neighbour, if only to rounding."""
    rounding = CLEARANCE * np.ptp(corners, axis=0).max() if corners else 0.0
    ring: list[tuple[int, Point]] = []
    for number, corner in enumerate(corners, 1):
        if not ring or math.dist(corner, ring[-1][1]) > rounding:
            ring.append((number, corner))
    while len(ring) > 1 and math.dist(ring[0][1], ring[-1][1]) <= rounding:
        ring.pop()
    if len(ring) > 2 * limits.POLYGON_POINTS:
        raise InputError("the outline goes round more than once; list each corner once", where)
    if len(ring) < 3:
        raise InputError("the outline encloses nothing; give three or more corners", where)
    return dict(ring)


@lru_cache(maxsize=256)
def _solved(polygon: Polygon) -> SectionProperties:
    """They are kept for later runs, which then need not even load the mesher."""
    if find_spec("sectionproperties") is None:
        raise InputError(
            "a polygon needs the sectionproperties package; "
            "run `pip install sectionproperties`, or use a built-in shape"
        )
    code = digest_of([Path(__file__)]), version("sectionproperties"), _ELEMENTS
    name = hashlib.sha256(repr((polygon.points, polygon.holes, code)).encode()).hexdigest()[:32]
    if (content := stored(path := cache_folder() / "sections" / name)) is None:
        content = json.dumps(asdict(_properties_of(polygon))).encode()
        with suppress(OSError):
            store(path, content)
    found: dict[str, Any] = json.loads(content)
    found |= {key: tuple(found[key]) for key in _PLACES}
    return SectionProperties(**found)


def _properties_of(polygon: Polygon) -> SectionProperties:
    # The mesher's tolerances are absolute, so it is given a section of unit size.
    size, origin = max(polygon.size), np.min(polygon.points, axis=0)
    check_region(polygon._rings(), vars(polygon)["_numbers"], size)
    solved = _analysed([(ring - origin) / size for ring in polygon._rings()])
    centroid = np.array(solved.get_c())
    shift = np.array(solved.get_sc()) - centroid
    shift[abs(shift) < _MESH_NOISE] = 0.0
    vertical, forward, product = solved.get_ic()
    forward_shear, vertical_shear = np.divide(solved.get_as(), solved.get_area()).tolist()
    coupling = float(solved.get_area() / solved.section_props.a_sxy)
    if abs(coupling) * math.sqrt(forward_shear * vertical_shear) < _MESH_NOISE:
        coupling = 0.0
    return SectionProperties(
        area=float(solved.get_area() * size**2),
        second_moment=float(forward * size**4),
        vertical_second_moment=float(vertical * size**4),
        product_moment=float(product * size**4),
        torsion_constant=float(solved.get_j() * size**4),
        warping_constant=max(float(solved.get_gamma() * size**6), 0.0),
        shear_coefficient=forward_shear,
        vertical_shear_coefficient=vertical_shear,
        shear_coupling=coupling,
        centroid=tuple((origin + size * centroid).tolist()),
        shear_centre=tuple((origin + size * (centroid + shift)).tolist()),
    )


def _analysed(rings: list[Floats]) -> Any:
    if "sectionproperties" not in sys.modules:
        logging.getLogger("batten").info("Analysing a polygon; the first run takes the longest.")
    import shapely
    from sectionproperties.analysis import Section as Analysis
    from sectionproperties.pre import Geometry

    region = shapely.Polygon(rings[0], rings[1:])
    geometry = Geometry(region).create_mesh(mesh_sizes=region.area / _ELEMENTS)
    if len(geometry.mesh["triangles"]) > _MOST_ELEMENTS:
        raise InputError("a wall is too thin to mesh; check the corners", ("points",))
    analysis = Analysis(geometry)
    analysis.calculate_geometric_properties()
    with np.errstate(divide="ignore"):  # the shear area of a coupling that is zero
        analysis.calculate_warping_properties()
    return analysis


def check_region(rings: Sequence[Floats], numbers: Sequence[Sequence[int]], size: float) -> None:
    """Refuse rings that cross or touch, and holes that are not holes.

    Args:
        rings: the outline and then the holes, m.
        numbers: of each ring's corners, as the user counts them.
    """
    import shapely

    corners = np.vstack(rings)
    owners = [(ring, n) for ring, own in enumerate(numbers) for n in own]
    starts = np.cumsum([0, *map(len, rings)])
    following = np.concatenate(
        [np.roll(np.arange(len(r)), -1) + starts[n] for n, r in enumerate(rings)]
    )
    sides = shapely.linestrings(np.stack([corners, corners[following]], axis=1))
    tree = shapely.STRtree(sides)

    def name(index: int) -> str:
        ring, number = owners[index]
        forward, up = np.round(1e3 * corners[index], 6)
        return f"corner {number}{f' of hole {ring}' * bool(ring)} at ({forward:zg}, {up:zg}) mm"

    near = tree.query(shapely.points(corners), "dwithin", CLEARANCE * size)
    for corner, side in sorted(near.T.tolist()):
        if corner not in (side, following[side]):
            raise InputError(
                f"{name(corner)} touches, or nearly touches, the side from {name(side)}; "
                "remove or move it",
                _key(owners[corner][0]),
            )
    for first, second in sorted(tree.query(sides, "crosses").T.tolist()):
        raise InputError(
            f"the side from {name(first)} crosses that from {name(second)}; list the corners in "
            "order around the section, with each hole wholly inside",
            _key(owners[second][0]),
        )
    _check_holes([shapely.Polygon(ring) for ring in rings])


def _check_holes(areas: list[Any]) -> None:
    for ring, hole in enumerate(areas[1:], 1):
        if not areas[0].contains(hole):
            raise InputError("the hole lies outside the outline; put it wholly inside", _key(ring))
        for other, area in enumerate(areas[1:], 1):
            if other != ring and area.contains(hole):
                raise InputError(f"the hole lies within hole {other}; remove one", _key(ring))


def _key(ring: int) -> Location:
    return ("holes", ring - 1) if ring else ("points",)
