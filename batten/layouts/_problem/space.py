"""The layouts that the constraints allow, as points in a space of free coordinates."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations
from typing import NamedTuple

import numpy as np
from scipy.optimize import nnls

from batten.model.arrays import Floats, Integers
from batten.model.sley import SAME_PLACE


class Region(NamedTuple):
    """Where a local search may go. Its coordinates may stand for any variables.

    Attributes:
        bounds: (coordinates, 2) the least and the greatest of each.
        unit: a change of each, or of all, that is large but not absurd.
        rows: the variables' values at some points; by default the coordinates themselves.
        gaps, least_gap: each of ``gaps @ point`` must be at least that.
    """

    bounds: Floats
    unit: Floats | float
    rows: Callable[[Floats], Floats] = np.asarray
    gaps: Floats | None = None
    least_gap: Floats | float = 0.0

    def walls(self) -> tuple[Floats, Floats]:
        """The bounds and the gaps alike: walls @ point + offsets is the room left, in units."""
        size = len(self.bounds)
        gaps = np.empty((0, size)) if self.gaps is None else self.gaps
        walls, (low, high) = np.vstack([np.eye(size), -np.eye(size), gaps]), self.bounds.T
        lengths = np.abs(walls * self.unit).sum(axis=1)
        offsets = np.r_[-low, high, np.full(len(gaps), -self.least_gap)]
        return walls / lengths[:, None], offsets / lengths

    def nearest(self, point: Floats) -> Floats | None:
        """Its point that is nearest to any other; None if it is empty."""
        (walls, offsets), size = self.walls(), len(point)
        try:
            return (
                point + least_cost(np.eye(size), np.zeros(size), walls, walls @ point + offsets)[0]
            )
        except (np.linalg.LinAlgError, RuntimeError):
            return None


def least_cost(cost: Floats, gain: Floats, rows: Floats, room: Floats) -> tuple[Floats, Floats]:
    """The z with the least z·cost·z / 2 − gain·z among those with rows @ z + room ≥ 0, and the
    multipliers of the rows. It is the least-distance problem of Lawson and Hanson, chapter 23."""
    root = np.linalg.inv(np.linalg.cholesky(cost))
    free = root.T @ (root @ gain)
    system, target = np.concatenate([root @ rows.T, [-room - rows @ free]]), np.zeros(len(gain) + 1)
    target[-1] = 1.0
    weights = nnls(system, target, maxiter=10 * len(rows))[0]
    if (rest := 1 - system[-1] @ weights) <= 0:
        raise np.linalg.LinAlgError
    return free + root.T @ (system[:-1] @ weights) / rest, weights / rest


@dataclass(frozen=True, eq=False)
class Space:
    """A point has a coordinate for each blade that is placed, or for each mirrored pair.

    Attributes:
        length: of the beam, m.
        zones: (k, 2) ascending closed intervals where a coordinate may lie. A hole has no width.
        spacing: the least distance between two coordinates.
        undriven: how many coordinates, the last ones, belong to undriven blades.
        matrix, offset: the blades' positions are ``point @ matrix + offset``.
        between_holes: where the zones are holes, the space in which blades slide between them.
    """

    length: float
    zones: Floats
    spacing: float
    undriven: int
    matrix: Floats
    offset: Floats
    between_holes: "Space | None" = None

    @property
    def size(self) -> int:
        """The number of coordinates."""
        return len(self.matrix)

    @property
    def span(self) -> float:
        """A typical distance between blades, m."""
        return self.length / (len(self.offset) + 1)

    @cached_property
    def room(self) -> int:
        """How many of the coordinates fit."""
        return len(self._latest)

    @property
    def choices(self) -> float:
        """How many points there are at most; infinitely many unless they are on holes."""
        if self.between_holes is None:
            return math.inf
        return math.comb(len(self.zones), self.size) * math.comb(self.size, self.undriven)

    def positions(self, points: Floats) -> Floats:
        """The blades' positions, a row for each point."""
        return (points @ self.matrix + self.offset).clip(0.0, self.length)

    def zone_of(self, x: Floats) -> Integers:
        """The index of the zone nearest to each coordinate."""
        return np.searchsorted((self.zones[:-1, 1] + self.zones[1:, 0]) / 2, x)

    def is_near(self, point: Floats, others: Sequence[Floats], spans: float) -> bool:
        """Whether some other point has every coordinate that near, and in the same zone."""
        close = (other for other in others if np.abs(point - other).max() <= spans * self.span)
        return any((self.zone_of(other) == self.zone_of(point)).all() for other in close)

    def point_near(self, layout: Floats) -> Floats:
        """An allowed point near some positions, ascending within each kind of blade."""
        mean = self.matrix @ (layout - self.offset) / np.abs(self.matrix).sum(axis=1)
        point: Floats = self.repair(mean[None])[0]
        return point

    def region_of(self, point: Floats) -> Region:
        """Where it may go with no coordinate leaving its zone or, if spaced, passing another."""
        gaps = np.diff(np.eye(self.size)[np.argsort(point, kind="stable")], axis=0)
        region = Region(self.zones[self.zone_of(point)], self.span, self.positions)
        return region._replace(gaps=gaps, least_gap=self.spacing) if self.spacing else region

    def repair(self, points: Floats) -> Floats:
        """Allowed points near the given (n, size) ones, which stay if they are allowed."""
        order = np.argsort(points, axis=1, kind="stable")
        x = np.take_along_axis(points, order, axis=1)
        x = np.clip(x, *np.moveaxis(self.zones[self.zone_of(x)], -1, 0))
        for rank, latest in enumerate(self._latest):
            if rank:
                crowded = x[:, rank] < x[:, rank - 1] + self.spacing - self._slack
                x[crowded, rank] = self._first_from(x[crowded, rank - 1] + self.spacing)
            x[x[:, rank] > latest + self._slack, rank] = latest
        repaired = np.empty_like(x)
        np.put_along_axis(repaired, order, x, axis=1)
        # Blades of one kind are interchangeable, so each layout gets one spelling.
        kinds = np.split(repaired, [self.size - self.undriven], axis=1)
        return np.hstack([np.sort(kind, axis=1) for kind in kinds])

    def sample(self, count: int, random: np.random.Generator) -> Floats:
        """Allowed points: a third anywhere, and the rest near to evenly spread."""
        if not self.size:
            return np.empty((1, 0))
        shares = random.random((count, self.size))
        jitter = random.uniform(0.0, 2.0, (count, 1)) * (shares - 0.5)
        spread = random.permuted((np.arange(self.size) + 0.5 + jitter) / self.size, axis=1)
        shares[count // 3 :] = spread[count // 3 :]
        start, end = self.zones[0, 0], self.zones[-1, 1]
        return np.unique(self.repair(start + shares * (end - start)), axis=0)

    def every_point(self, most: int) -> Floats | None:
        """All allowed points, if they are on holes and no more than `most`."""
        if self.choices > most:
            return None
        ascending = np.array(list(combinations(self.zones[:, 0], self.size)))
        ascending = ascending[(np.diff(ascending) >= self.spacing - self._slack).all(axis=1)]
        ranks = range(self.size)
        orders = [
            [*(rank for rank in ranks if rank not in undriven), *undriven]
            for undriven in combinations(ranks, self.undriven)
        ]
        return np.vstack([ascending[:, order] for order in orders])

    @property
    def _slack(self) -> float:
        return SAME_PLACE * self.length

    @cached_property
    def _latest(self) -> list[float]:
        """The ascending coordinates, packed as far to the right as they go."""
        packed: list[float] = []
        limit = math.inf
        while len(packed) < self.size and len(open_zones := self._starting_by(limit)):
            packed.append(float(np.clip(limit, *open_zones[-1])))
            limit = packed[-1] - self.spacing
        return packed[::-1]

    def _starting_by(self, limit: float) -> Floats:
        return self.zones[self.zones[:, 0] <= limit + self._slack]

    def _first_from(self, x: Floats) -> Floats:
        zone = np.searchsorted(self.zones[:-1, 1], x - self._slack)
        first: Floats = np.clip(x, *self.zones[zone].T)
        return first
