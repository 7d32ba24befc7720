"""A sley with free figures: what may change in it, and the spaces in which a search moves that.

A row holds the places of all its `parts_along`, and then a coordinate for each other free figure.
"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import product
from typing import Any

import numpy as np

from batten._case.free_figures import FreeFigure
from batten._case.paths import with_values
from batten._case.ranges import plain
from batten.errors import InputError, Location, dotted, quietly, refuse
from batten.layouts._problem.constraints import NoRoom
from batten.layouts._problem.drawn import gaps_between, parts_along
from batten.layouts._problem.placement import Problem
from batten.layouts._problem.space import Region, Space
from batten.model.arrays import Floats, Integers
from batten.model.design import DesignBrief
from batten.model.frame.overlaps import overlaps
from batten.model.shaft import carried
from batten.model.sley import Sley

_GRID = 1e-4
"""Places are rounded to this, m, so each gap is that much wider than it need be."""
_TRIES = 200


class WholeSley:
    """One set of blades, with the figures that are free.

    Args:
        given: the values in which it differs from the case already.

    Attributes:
        places: where in a sley each of a row's first columns belongs.
        quick: how many of those are blades, bearings and drives.
        figures: the free figure of some columns.
        slow: the columns of the figures for which a reduced model must be built again.
        start: a row that is allowed.

    Raises:
        NoRoom: if there is none.
    """

    def __init__(
        self,
        problem: Problem,
        figures: Sequence[FreeFigure],
        brief: DesignBrief,
        given: dict[str, Any],
    ) -> None:
        self._given = given
        self.problem, self.sley, self._brief = problem, (sley := problem.spectra.sley), brief
        own = parts_along(sley)
        self.places = list(own)
        self.quick = len(own) - (len(carried(sley.rocking_shaft)) if sley.rocking_shaft else 0)
        others = [figure for figure in figures if figure.where not in self.places]
        self.figures = {self.places.index(f.where): f for f in figures if f not in others}
        self.figures |= dict(enumerate(others, len(own)))
        self.slow = np.arange(len(own) + len(others)) >= self.quick
        self._own = np.array([*own.values(), *(figure.own for figure in others)])
        self._moves = np.arange(len(self._own)) < problem.space.size
        self._bounds = np.tile([-np.inf, np.inf], (len(self._own), 1))
        for column, figure in self.figures.items():
            self._bounds[column] = figure.bounds
            self._moves[column] |= column >= len(sley.blades)
        self.slow &= self._moves
        self._own = np.where(self._moves, self._own.clip(*self._bounds.T), self._own)
        self._sized: dict[bytes, Sley] = {}
        self.start = self._allowed()

    @property
    def choices(self) -> np.ndarray:
        """Whether each column is the index of one."""
        return np.array([bool(f and f.range.choices) for f in self._of_columns()])

    @property
    def stepped(self) -> np.ndarray:
        """Whether each column takes only some values, blades on holes among them."""
        on_holes = np.arange(len(self._own)) < self.problem.space.size * bool(self._brief.holes)
        return np.array([bool(f and f.stops) for f in self._of_columns()]) | on_holes

    def sized(self, row: Floats) -> Sley:
        """With the `slow` figures of a row, and its parts still where they were posed.

        Raises:
            InputError: if there is no such sley.
        """
        if (key := row[self.slow].tobytes()) not in self._sized:
            with quietly():
                sley = with_values(self.sley, self._values(row, rounded=False))
            refuse(overlaps(sley))
            self._sized[key] = sley
        return self._sized[key]

    def sley_at(self, row: Floats) -> Sley:
        """With figures that can be put on a drawing."""
        row = self.rounded(row)
        values = dict(zip(self.places, row.tolist(), strict=False))
        with quietly():
            return with_values(self.sley, values | self._values(row, rounded=True))

    def values(self, row: Floats) -> dict[str, Any]:
        """Those of the free figures as `sley_at` has them, by the paths that free them."""
        found: dict[str, Any] = {}
        for column, figure in self.figures.items():
            own = figure.values(self.rounded(row)[column], rounded=True)
            first, *others = map(plain, own.values())
            if figure.range.name != figure.path and isinstance(figure.where[-1], int):
                found[figure.range.name] = sorted([*found.get(figure.range.name, ()), first])
            elif all(other == first for other in others):
                found[figure.path] = first
            else:
                found |= {dotted(where): value for where, value in own.items()}
        return self._given | found

    def rounded(self, row: Floats) -> Floats:
        """With each place that moves on the grid, unless it has stops or is at a bound."""
        is_place = ~self.slow | [bool(f and f.is_place) for f in self._of_columns()]
        middle = self.sley.length / 2
        # Counted from the middle, mirror images stay so.
        origin = middle * (abs(round(middle / _GRID) * _GRID - middle) > 1e-9)
        near = (origin + np.round((row - origin) / _GRID) * _GRID).clip(*self._bounds.T)
        return np.where(is_place & self._moves & ~self.stepped, near, row).round(12)

    def row_with(self, row: Floats, positions: Floats) -> Floats:
        """With other places for the first blades."""
        return np.concatenate([positions, row[len(positions) :]])

    def space(self, row: Floats, moving: np.ndarray, *, mirrored: bool) -> "WholeSpace":
        """In which some columns move, and the others stay as in a row.

        Raises:
            NoRoom: if their bounds leave none, or it cannot be `mirrored`.
        """
        stage, moving = self.problem.stages[0 if mirrored else -1], moving & self._moves
        placed, length = self.problem.space.size, self.sley.length
        blades = (stage.between_holes or stage) if moving[:placed].all() and stage.size else None
        lines, offset = list[Floats](), row.copy()
        if moving[:placed].all():
            offset[:placed] = stage.offset
            lines += [np.pad(line, (0, len(row) - placed)) for line in stage.matrix]
        images = self._images() if mirrored else {}
        for column in (c for c in np.flatnonzero(moving).tolist() if c >= placed):
            line, image = np.eye(len(row))[column], images.get(column)
            if image is None:
                lines, offset[column] = [*lines, line], 0.0
            elif image == column or not moving[image]:
                offset[column] = length / 2 if image == column else length - row[image]
            elif image > column:
                line[image], offset[[column, image]] = -1.0, (0.0, length)
                lines.append(line)
        matrix = np.reshape(lines, (-1, len(row)))
        ends = np.sort(
            (self._bounds - offset[:, None]) * np.where(matrix, matrix, np.nan)[..., None]
        )
        bounds = np.c_[np.nanmax(ends[..., 0], axis=1), np.nanmin(ends[..., 1], axis=1)]
        stays = self._moves & ~matrix.any(axis=0)
        outside = np.abs(offset.clip(*self._bounds.T) - offset) > 1e-9
        if (np.diff(bounds) < -1e-9).any() or outside[stays].any():
            raise NoRoom("the ranges of [design.vary] allow no symmetric sley; widen them")
        columns = (matrix != 0).argmax(axis=1)
        along = [not (f := self.figures.get(c)) or f.is_place for c in columns.tolist()]
        unit = np.where(along, stage.span, 0.5)
        stops = [self._stops(column, stage) for column in columns.tolist()]
        zones = blades.zones if blades else np.array([[0.0, length]])
        return WholeSpace(
            length, zones, 0.0, 0, matrix, offset, None, self, blades, bounds, unit, stops, row
        )

    def gaps(self, row: Floats) -> Floats:
        """(places, places) the least distance between each two parts, with the sizes of a row."""
        try:
            sley = self.sized(row)
        except InputError:
            sley = self.sley
        count, blades = len(self.places), len(sley.blades)
        gaps, stage = gaps_between(sley, self._brief), self.problem.space
        gaps[:blades, :blades] = (stage.between_holes or stage).spacing
        moves = self._moves[:count]
        gaps += _GRID * ~(self.stepped[:count, None] & self.stepped[:count]) * (gaps > 0)
        return np.asarray(gaps * (moves[:, None] | moves) * (1 - np.eye(count)))

    def _of_columns(self) -> list[FreeFigure | None]:
        return [self.figures.get(column) for column in range(len(self._own))]

    def _values(self, row: Floats, *, rounded: bool) -> dict[Location, Any]:
        found = (f.values(row[n], rounded=rounded) for n, f in self.figures.items() if self.slow[n])
        return {where: value for values in found for where, value in values.items()}

    def _stops(self, column: int, stage: Space) -> Floats:
        if column < self.problem.space.size and stage.between_holes:
            return stage.zones[:, 0]
        figure = self.figures.get(column)
        return np.array([figure.coordinate(x) for x in figure.stops] if figure else [])

    def _images(self) -> dict[int, int]:
        """Of each bearing, drive and free fitting, the column of its like at the other end."""
        lists: dict[Location, list[int]] = {}
        for column in range(len(self.sley.blades), len(self._own)):
            if column < len(self.places):
                lists.setdefault(self.places[column][:2], []).append(column)
            elif (figure := self.figures[column]).is_place and figure.where[-1] == "position":
                lists.setdefault(figure.where[:-2], []).append(column)
        ordered = (sorted(each, key=self._own.__getitem__) for each in lists.values())
        return {a: b for each in ordered for a, b in zip(each, each[::-1], strict=True)}

    def _allowed(self) -> Floats:
        """The nearest to the sley as it is posed, or else any."""
        random, row = np.random.default_rng(0), self._own.copy()
        row = np.where(self.choices, 0.0, row)
        space = self.space(row, ~self.choices, mirrored=self._brief.symmetric)
        trials = [space.projected(row), *space.scattered(_TRIES, random)]
        for point in trials:
            for pinned in space.positions(space.roundings(point, 8)):
                rest = self.space(
                    pinned, ~self.choices & ~self.stepped, mirrored=self._brief.symmetric
                )
                if (found := rest.mended(rest.projected(pinned))) is not None:
                    with suppress(InputError):
                        refuse(overlaps(self.sley_at(rest.positions(found))))
                        return rest.positions(found)
        raise NoRoom(
            "no sley was found that keeps its parts clear of each other"
            + " and is symmetric" * self._brief.symmetric
            + "; widen the ranges of [design.vary], or lower clearance"
        )


@dataclass(frozen=True, eq=False)
class WholeSpace(Space):
    """Its first coordinates are those of `blades`, if they move. Its `positions` are whole rows.

    Attributes:
        bounds, unit, stops: of each coordinate.
        row: an allowed one, for a point that cannot be mended.
    """

    whole: WholeSley = field(kw_only=False, default=None)  # type: ignore[assignment]
    blades: Space | None = None
    bounds: Floats = field(default_factory=lambda: np.empty((0, 2)))
    unit: Floats = field(default_factory=lambda: np.empty(0))
    stops: Sequence[Floats] = ()
    row: Floats = field(default_factory=lambda: np.empty(0))

    @property
    def span(self) -> float:
        """As for the blades alone."""
        return self.whole.problem.space.span

    def positions(self, points: Floats) -> Floats:
        """A row for each point."""
        return points @ self.matrix + self.offset

    def projected(self, row: Floats) -> Floats:
        """The point that is nearest to a row, allowed or not."""
        return np.asarray(self.matrix @ (row - self.offset) / np.abs(self.matrix).sum(axis=1))

    def zone_of(self, x: Floats) -> Integers:
        """How many bearings and drives stand to the left of each, and a blade's own zone."""
        places = self.positions(x)[..., len(self.whole.sley.blades) : len(self.whole.places)]
        left = (places[..., None, :] < x[..., None] - 1e-9).sum(axis=-1)
        return np.asarray(left + 100 * Space.zone_of(self, x) * self._is_blade)

    def region_of(self, point: Floats) -> Region:
        """Where it may go with no part passing another."""
        bounds, count = self.bounds.copy(), len(self.whole.places)
        zones = self.zones[Space.zone_of(self, point)]
        bounds[self._is_blade] = zones.clip(bounds[:, :1], bounds[:, 1:])[self._is_blade]
        needed = self.whole.gaps(row := self.positions(point))
        order = np.argsort(row[:count], kind="stable")
        left, right = (order[each] for each in np.nonzero(np.triu(needed[np.ix_(order, order)])))
        gaps = (self.matrix[:, right] - self.matrix[:, left]).T
        least = needed[left, right] - self.offset[right] + self.offset[left]
        moves = gaps.any(axis=1)
        return Region(bounds, self.unit, self.positions, gaps[moves], least[moves])

    def mended(self, point: Floats) -> Floats | None:
        """The nearest allowed point with its parts in the same order, if there is one."""
        point = point.clip(*self.bounds.T)
        if self.blades:
            point[self._is_blade] = self.blades.repair(point[None, self._is_blade])[0]
        if self._is_clear(point):
            return point
        found = self.region_of(point).nearest(point) if self.size else None
        return found if found is not None and self._is_clear(found) else None

    def repair(self, points: Floats) -> Floats:
        """Allowed points, near the given ones if that can be."""
        found = [self.mended(point) for point in points]
        points = np.array([self.projected(self.row) if p is None else p for p in found])
        return points.reshape(len(found), self.size)

    def scattered(self, count: int, random: np.random.Generator) -> Floats:
        """Points that need not be allowed. Half of the bearings stand beside a blade."""
        low, high = self.bounds.clip(-1e9, 1e9).T
        points = random.uniform(low, high, (count, self.size))
        if self.blades:
            blades = random.choice(self.blades.sample(count, random), count)
            points[:, self._is_blade] = blades
            beside = random.choice(len(self.whole.sley.blades), points.shape)
            near = np.take_along_axis(self.positions(points), beside, axis=1)
            near += random.choice([-1, 1], points.shape) * _GRID
            wanted = (random.random(points.shape) < 0.5) & (low <= near) & (near <= high)
            points = np.where(wanted & self._is_support, near, points)
        return points

    def sample(self, count: int, random: np.random.Generator) -> Floats:
        """Allowed points."""
        return np.unique(self.repair(self.scattered(count, random)), axis=0)

    def hops(self, point: Floats, count: int) -> Floats:
        """Each part moved alone: along its range, and to either side of each other part."""
        places, moved = self.positions(point)[: len(self.whole.places)], [point]
        for index, (low, high) in enumerate(self.bounds):
            if self._is_blade[index]:
                low, high = max(low, self.zones[0, 0]), min(high, self.zones[-1, 1])
            for x in (*np.linspace(low, high, count), *(places - _GRID), *(places + _GRID)):
                moved += [np.where(np.arange(self.size) == index, x, point)] * bool(
                    low <= x <= high
                )
        return np.unique(self.repair(np.array(moved)), axis=0)

    def swaps(self, point: Floats) -> Floats:
        """Each part changed over with the next; and as for the blades alone."""
        order, swapped = np.argsort(point), np.tile(point, (self.size, 1))
        for row, pair in zip(swapped, np.c_[order[:-1], order[1:]], strict=False):
            row[pair] = row[pair[::-1]]
        own = self.blades.swaps(point[self._is_blade]) if self.blades else ()
        others = [np.concatenate([each, point[~self._is_blade]]) for each in own]
        return self.repair(np.array([*swapped, *others]))

    def roundings(self, point: Floats, most: int) -> Floats:
        """The points with each coordinate that has stops on one beside it, from the nearest. They
        need not be allowed."""
        beside = [
            np.unique(stops[np.clip(np.searchsorted(stops, x) + [-1, 0], 0, len(stops) - 1)])
            if len(stops)
            else [x]
            for x, stops in zip(point, self.stops, strict=True)
        ]
        if np.prod([len(each) for each in beside], dtype=float) <= 4096:
            points = np.array(list(product(*beside)), float)
        else:
            random = np.random.default_rng(0)
            points = np.transpose([random.choice(each, 4096) for each in beside])
        distances = np.square((points - point) / self.unit).sum(axis=1)
        return np.asarray(points[np.argsort(distances, kind="stable")[:most]])

    @property
    def _is_blade(self) -> np.ndarray:
        return np.arange(self.size) < (self.blades.size if self.blades else 0)

    @property
    def _is_support(self) -> np.ndarray:
        return np.asarray(~self._is_blade & ~self.matrix[:, self.whole.slow].any(axis=1))

    def _is_clear(self, point: Floats) -> bool:
        row = self.positions(point)
        places, within = row[: len(self.whole.places)], point.clip(*self.bounds.T)
        apart = np.abs(places[:, None] - places) >= self.whole.gaps(row) - 1e-9
        return bool(apart.all() and np.allclose(point, within, 0, 1e-9))
