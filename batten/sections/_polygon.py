"""Any section with straight sides, through the sectionproperties package."""

import logging
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from importlib.util import find_spec
from typing import Any

import numpy as np

from batten.errors import InputError, Location
from batten.model import checks, limits
from batten.model.arrays import Floats
from batten.model.section import Point, Section, SectionProperties

_ELEMENTS = 600  # at least; thin walls and short sides get more
_MOST_ELEMENTS = 20_000
_CLEARANCE = 1e-5  # of the overall size
_MESH_NOISE = 3e-4  # of the overall size: the most that a mesh moves a symmetric shear centre


@dataclass(frozen=True, kw_only=True)
class Polygon(Section):
    """Any outline, with holes. Needs the `sections` extra.

    Attributes:
        points: the corners in order, either way round, each (forward, up) from any origin, m.
        holes: a list of such corners for each hole.
    """

    points: Sequence[Point]
    holes: Sequence[Sequence[Point]] = ()

    def __post_init__(self) -> None:
        checks.store(self, "points", _ring(self.points, ("points",)))
        holes = enumerate(_listed(self.holes, ("holes",)))
        checks.store(self, "holes", tuple(_ring(hole, ("holes", index)) for index, hole in holes))
        if (count := len(self.points) + sum(map(len, self.holes))) > limits.POLYGON_POINTS:
            raise InputError(
                f"{count:,} corners are too many; the limit is {limits.POLYGON_POINTS:,}",
                ("points",),
            )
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


def _ring(given: object, where: Location) -> tuple[Point, ...]:
    """The corners as floats, without those that repeat their neighbour."""
    corners = []
    for index, corner in enumerate(_listed(given, where)):
        if len(pair := _listed(corner, (*where, index))) != 2:
            raise InputError("a corner is two numbers; write [forward, up]", (*where, index))
        corners.append(
            (checks.finite(str(where[0]), pair[0]), checks.finite(str(where[0]), pair[1]))
        )
    ring = tuple(a for a, b in zip(corners, corners[1:] + corners[:1], strict=True) if a != b)
    if len(ring) < 3:
        raise InputError("the outline encloses nothing; give three or more corners", where)
    return ring


@lru_cache(maxsize=256)
def _solved(polygon: Polygon) -> SectionProperties:
    if find_spec("sectionproperties") is None:
        raise InputError(
            "a polygon needs the sectionproperties package; "
            "run `pip install sectionproperties`, or use a built-in shape"
        )
    # The mesher's tolerances are absolute, so it is given a section of unit size.
    size, origin = max(polygon.size), np.min(polygon.points, axis=0)
    solved = _analysed(_region([(ring - origin) / size for ring in polygon._rings()]))
    centroid = np.array(solved.get_c())
    shift = np.array(solved.get_sc()) - centroid
    shift[abs(shift) < _MESH_NOISE] = 0.0
    vertical, forward, product = solved.get_ic()
    return SectionProperties(
        area=float(solved.get_area() * size**2),
        second_moment=float(forward * size**4),
        vertical_second_moment=float(vertical * size**4),
        product_moment=float(product * size**4),
        torsion_constant=float(solved.get_j() * size**4),
        warping_constant=max(float(solved.get_gamma() * size**6), 0.0),
        shear_coefficient=float(solved.get_as()[0] / solved.get_area()),
        centroid=tuple((origin + size * centroid).tolist()),
        shear_centre=tuple((origin + size * (centroid + shift)).tolist()),
    )


def _region(rings: list[Floats]) -> Any:
    import shapely

    if not shapely.Polygon(rings[0]).is_valid:
        raise InputError(
            "the outline crosses or touches itself; list its corners in order around the section",
            ("points",),
        )
    region = shapely.Polygon(rings[0], rings[1:])
    if not region.is_valid:
        raise InputError(
            "a hole crosses itself, another hole or the outline, or lies outside; "
            "put each wholly inside, with its corners in order",
            ("holes",),
        )
    touching = not shapely.MultiLineString([r.coords for r in shapely.get_rings(region)]).is_simple
    if touching or shapely.minimum_clearance(region) < _CLEARANCE:
        raise InputError(
            "a corner touches, or all but touches, another corner or side; remove or move it",
            ("points",),
        )
    return region


def _analysed(region: Any) -> Any:
    if "sectionproperties" not in sys.modules:
        logging.getLogger("batten").info("Analysing a polygon; the first run takes the longest.")
    from sectionproperties.analysis import Section as Analysis
    from sectionproperties.pre import Geometry

    geometry = Geometry(region).create_mesh(mesh_sizes=region.area / _ELEMENTS)
    if len(geometry.mesh["triangles"]) > _MOST_ELEMENTS:
        raise InputError("a wall is too thin to mesh; check the corners", ("points",))
    analysis = Analysis(geometry)
    analysis.calculate_geometric_properties()
    analysis.calculate_warping_properties()
    return analysis
