"""A linkage that does not assemble, and how near it comes."""

from collections.abc import Mapping
from dataclasses import dataclass

from batten.errors import InputError
from batten.model.linkage.description import Linkage
from batten.model.linkage.names import Point
from batten.results.linkage.structure import Group


@dataclass(frozen=True)
class Gap:
    """The position in which a group comes nearest to closing. Later groups are left out.

    Attributes:
        distance: the least by which its joints miss, m; the root sum of squares, if several do.
        ends: the two halves of each joint that was left open.
        points: for the frame and each link placed, x and y of its own points, m.
        links: the directions of those links, rad.
    """

    case: Linkage
    shaft_angle: float
    group: Group
    distance: float
    ends: tuple[tuple[Point, Point], ...]
    points: Mapping[str, Mapping[str, Point]]
    links: Mapping[str, float]


class AssemblyError(InputError):
    """A linkage cannot be put together. If that is because links do not reach, see `gap`."""

    gap: Gap | None = None
