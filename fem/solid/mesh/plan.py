"""The mesh of the (forward, up) plane: a grid where all sides are square, and else a free one."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from batten.errors import InputError
from batten.fem.solid.geometry.pieces import Rings, inside, is_square
from batten.fem.solid.mesh.elements import centres_of, mapped
from batten.fem.solid.mesh.spacing import Spacing
from batten.model.arrays import Floats, Integers

_LARGEST_GRID = 100_000


@dataclass(frozen=True, eq=False)
class Plan:
    """A mesh that follows the outlines of several regions.

    Attributes:
        points: (n, 2).
        cells: (m, 8), as `elements` orders them.
        within: (regions, m) whether each cell lies in each region.
    """

    points: Floats
    cells: Integers
    within: np.ndarray

    @property
    def areas(self) -> Floats:
        """(m,) m²."""
        areas = np.zeros(len(self.cells))
        for batch, table in mapped(self.points, self.cells):
            areas[batch] = table.weights.sum(axis=1)
        return areas


def plan_of(regions: Sequence[Rings], spacing: Spacing, levels: Sequence[float] = ()) -> Plan:
    """Mesh some regions, which may overlap. `levels` are heights at which cells are to meet."""
    keys = [b"".join(ring.tobytes() for ring in rings) for rings in regions]
    distinct = dict(zip(keys, regions, strict=True))
    if all(map(is_square, distinct.values())):
        points, cells = _grid(list(distinct.values()), spacing, levels)
        marks = centres_of(points, cells)
    else:
        from batten.fem.solid.mesh.triangles import triangulate

        points, cells, marks = triangulate(list(distinct.values()), spacing, levels)
    holds = {key: inside(rings, marks) for key, rings in distinct.items()}
    within = np.array([holds[key] for key in keys])
    used, renumbered = np.unique(cells[within.any(axis=0)], return_inverse=True)
    return Plan(points[used], renumbered.reshape(-1, 8), within[:, within.any(axis=0)])


def holes_in(cells: Integers) -> int:
    """How many a connected mesh has, by Euler's formula."""
    corners = np.unique(cells[:, :4])
    return 1 - len(corners) + len(np.setdiff1d(cells[:, 4:], corners)) - len(cells)


def halved(places: Floats) -> Floats:
    """Ascending places, and those midway between them."""
    return np.asarray(np.interp(np.arange(2 * len(places) - 1) / 2, range(len(places)), places))


def _grid(
    regions: Sequence[Rings], spacing: Spacing, levels: Sequence[float]
) -> tuple[Floats, Integers]:
    corners = np.vstack([ring for rings in regions for ring in rings])
    y = halved(spacing.divide(corners[:, 0], 1))
    z = halved(spacing.divide([*corners[:, 1], *levels], 2))
    if len(y) * len(z) > _LARGEST_GRID:
        raise InputError(
            "the sections have too many corners out of line with one another to be meshed as a "
            "solid; leave out the smallest features, or lower the fineness",
            ("segment",),
        )
    points = np.stack(np.meshgrid(y, z, indexing="ij"), axis=-1).reshape(-1, 2)
    first = np.arange(len(points)).reshape(len(y), len(z))[:-1:2, :-1:2].reshape(-1, 1)
    steps = np.array([(0, 2, 2, 0, 1, 2, 1, 0), (0, 0, 2, 2, 0, 1, 2, 1)])
    return points, first + len(z) * steps[0] + steps[1]
