"""The corners of the section that was found on a sheet."""

from itertools import compress
from typing import Any

import numpy as np
import shapely

from batten.model import limits
from batten.model.arrays import Floats
from batten.sections._dxf_drawing import SAG, lines_of, size_of
from batten.sections._dxf_loops import Figure, Linework
from batten.sections._dxf_sheet import Sheet
from batten.sections._polygon import CLEARANCE

_COARSENESS = 1, 2, 4, 8, 16


def rings_of(sheet: Sheet, section: Figure) -> list[Floats]:
    """The outline and then its holes, with curves divided to suit the section and not the sheet."""
    reach = 2 * SAG * sheet.scale
    edge = section.region.simplify(reach / 8).boundary.buffer(reach)
    shapely.prepare(edge)
    curves, regions = list(compress(sheet.curves, edge.covers(sheet.lines))), []
    hopeless = 3 * len(section.inside) > limits.POLYGON_POINTS
    for coarseness in _COARSENESS if curves and not hopeless else ():
        work = Linework(lines_of(curves, size_of(curves), coarseness), sheet.scale, 0.0)
        if not (work.figures and len(work.figures[0].inside) == len(section.inside)):
            break  # Then a curve runs on beyond the section, and the sheet's corners serve.
        regions.append(work.figures[0].region.simplify(10 * work.grid))
        if _fits(regions[-1]) or regions[-1] in regions[:-1]:
            break
    if not (regions and _fits(region := regions[-1])):
        finest, sag = regions[0] if regions else section.region, SAG / 16 * section.size.max()
        region = next(filter(_fits, (finest.simplify(sag * each) for each in _COARSENESS)), finest)
    region = _without_specks(region, section.size.max())
    areas = [shapely.Polygon(ring).normalize() for ring in (region.exterior, *region.interiors)]
    return [np.array(area.exterior.coords)[:-1] for area in sorted(areas, key=lambda a: -a.area)]


def _without_specks(region: Any, size: float) -> Any:
    """Tiny fillets and overlaps leave cracks and spikes that cannot be meshed. A slit stays."""
    if region.minimum_clearance > 2 * CLEARANCE * size:
        return region
    for width in CLEARANCE * size * np.array([2, 6, 20]):
        smooth = region
        for offset in (width, -2 * width, width):
            smooth = smooth.buffer(offset, join_style="mitre", mitre_limit=100)
        smooth = smooth.simplify(width)
        alike = shapely.get_num_interior_rings(smooth) == len(region.interiors)
        if (
            alike
            and smooth.geom_type == "Polygon"
            and smooth.minimum_clearance > 2 * CLEARANCE * size
        ):
            return smooth
    return region


def _fits(region: Any) -> bool:
    corners = shapely.get_num_coordinates(region) - 1 - len(region.interiors)
    return bool(corners <= limits.POLYGON_POINTS)
