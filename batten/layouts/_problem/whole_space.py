"""The rows that a search may try for a sley with free figures, as points of free coordinates."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np

from batten.layouts._problem.space import Region, Space
from batten.model.arrays import Floats

_HAIR = 1e-4
_MOST_ROUNDINGS = 4096


@dataclass(frozen=True, eq=False)
class WholeSpace:
    """A row is ``point @ matrix + offset``, and starts with the places of the sley's parts.

    Attributes:
        bounds, unit: of each coordinate, as a `Region` has them.
        stops: the only values of each, if it has such.
        twins: groups of coordinates that may change places with no effect.
        blades: the space of the first coordinates, if blades move.
        gaps: gives the least distance between each two parts, with the sizes of a row.
    """

    matrix: Floats
    offset: Floats
    bounds: Floats
    unit: Floats
    stops: Sequence[Floats]
    twins: Sequence[list[int]]
    blades: Space | None
    gaps: Callable[[Floats], Floats]

    @property
    def size(self) -> int:
        """The number of coordinates."""
        return len(self.matrix)

    def rows(self, points: Floats) -> Floats:
        """One for each."""
        return points @ self.matrix + self.offset

    def projected(self, row: Floats) -> Floats:
        """The point that is nearest to a row, allowed or not."""
        return np.asarray(self.matrix @ (row - self.offset) / np.abs(self.matrix).sum(axis=1))

    def region_of(self, point: Floats) -> Region:
        """Where it may go with no part passing another, and no blade leaving its zone."""
        bounds, needed = self.bounds.copy(), self.gaps(row := self.rows(point))
        if blades := self.blades:
            own = bounds[: blades.size]
            own[:] = blades.zones[blades.zone_of(point[: blades.size])].clip(own[:, :1], own[:, 1:])
        order = np.argsort(row[: len(needed)], kind="stable")
        left, right = (order[each] for each in np.nonzero(np.triu(needed[np.ix_(order, order)])))
        gaps = (self.matrix[:, right] - self.matrix[:, left]).T
        least = needed[left, right] - self.offset[right] + self.offset[left]
        moves = gaps.any(axis=1)
        return Region(bounds, self.unit, self.rows, gaps[moves], least[moves])

    def mended(self, point: Floats) -> Floats | None:
        """The nearest allowed point with its parts in the same order, if there is one."""
        return self.allowed(point[None])[0]

    def allowed(self, points: Floats) -> list[Floats | None]:
        """Each of them `mended`."""
        points = points.clip(*self.bounds.T)
        if blades := self.blades:
            points[:, : blades.size] = blades.repair(points[:, : blades.size])
        for group in self.twins:
            points[:, group] = np.sort(points[:, group])
        return [point if self._is_clear(point) else self._cleared(point) for point in points]

    def row_near(self, row: Floats) -> Floats | None:
        """The row of its `mended` point."""
        point = self.mended(self.projected(row))
        return None if point is None else self.rows(point)

    def scattered(self, count: int, random: np.random.Generator) -> Floats:
        """Points that need not be allowed. Half of the other parts stand beside a blade."""
        low, high = self.bounds.clip(-1e9, 1e9).T
        points = random.uniform(low, high, (count, self.size))
        if blades := self.blades:
            points[:, : blades.size] = random.choice(blades.sample(count, random), count)
            beside = random.choice(len(blades.offset), points.shape)
            near = np.take_along_axis(self.rows(points), beside, axis=1)
            near += random.choice([-_HAIR, _HAIR], points.shape)
            wanted = (random.random(points.shape) < 0.5) & (low <= near) & (near <= high)
            wanted &= self.unit == self.unit[0]
            wanted[:, : blades.size] = False
            points = np.where(wanted, near, points)
        return points

    def roundings(self, point: Floats) -> Floats:
        """The points with each coordinate that has stops on one beside it, from the nearest. They
        need not be allowed."""
        beside = [
            np.unique(stops.take(np.searchsorted(stops, x) - np.arange(2), mode="clip"))
            if len(stops)
            else [x]
            for x, stops in zip(point, self.stops, strict=True)
        ]
        if np.prod([len(each) for each in beside], dtype=float) <= _MOST_ROUNDINGS:
            points = np.array(list(product(*beside)), float)
        else:
            random = np.random.default_rng(0)
            points = np.transpose([random.choice(each, _MOST_ROUNDINGS) for each in beside])
        distances = np.square((points - point) / self.unit).sum(axis=1)
        return np.asarray(points[np.argsort(distances, kind="stable")])

    def _cleared(self, point: Floats) -> Floats | None:
        found = self.region_of(point).nearest(point) if self.size else None
        return found if found is not None and self._is_clear(found) else None

    def _is_clear(self, point: Floats) -> bool:
        needed = self.gaps(row := self.rows(point))
        places, outside = row[: len(needed)], np.abs(point - point.clip(*self.bounds.T)) > 1e-9
        return bool((np.abs(places[:, None] - places) >= needed - 1e-9).all() and not outside.any())
