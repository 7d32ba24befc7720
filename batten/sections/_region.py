"""Whether a polygon's rings enclose a region that can be meshed, and which corner is at fault."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from batten.errors import InputError, Location
from batten.model.arrays import Floats

CLEARANCE = 1e-5
"""Of the overall size. Neighbouring corners that are closer than this are one."""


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
                f"{name(corner)} touches, or all but touches, the side from {name(side)}; "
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
