"""A sley with free figures: what may change in it.

A row holds the places of all its `parts_along`, and then a coordinate for each other free figure.
"""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from batten._case.free_figures import FreeFigure
from batten._case.paths import with_values
from batten._case.ranges import plain
from batten.errors import InputError, Location, dotted, quietly, refuse
from batten.layouts._problem.constraints import NoRoom
from batten.layouts._problem.drawn import gaps_between, parts_along
from batten.layouts._problem.placement import Problem
from batten.layouts._problem.space import Space
from batten.layouts._problem.whole_space import WholeSpace
from batten.model.arrays import Floats, Integers
from batten.model.design import DesignBrief
from batten.model.frame.overlaps import overlaps
from batten.model.shaft import SUPPORTS, carried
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
        self._sized, self._gaps = dict[bytes, Sley](), dict[bytes, Floats]()
        self.start = self._allowed()

    @property
    def choices(self) -> np.ndarray:
        """Whether each column is the index of one."""
        return np.array([bool(f and f.range.choices) for f in self._of_columns()])

    @property
    def stepped(self) -> np.ndarray:
        """Whether each column takes only some values, blades on holes among them."""
        on_holes = np.arange(len(self._own)) < self.problem.space.size * bool(self._brief.holes)
        return np.asarray(on_holes | [bool(f and f.stops) for f in self._of_columns()])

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
                found[figure.range.name] = [*found.get(figure.range.name, ()), first]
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

    def space(self, row: Floats, moving: np.ndarray, *, mirrored: bool) -> WholeSpace:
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
        twins = self._twins(columns, bounds)
        return WholeSpace(matrix, offset, bounds, unit, stops, twins, blades, self.gaps)

    def gaps(self, row: Floats) -> Floats:
        """(places, places) the least distance between each two parts, with the sizes of a row."""
        if (key := row[self.slow].tobytes()) not in self._gaps:
            sley, space = self.sley, self.problem.space
            with suppress(InputError):
                sley = self.sized(row)
            gaps, blades = gaps_between(sley, self._brief), len(sley.blades)
            gaps[:blades, :blades] = (space.between_holes or space).spacing * (1 - np.eye(blades))
            moves, stepped = self._moves[: len(gaps)], self.stepped[: len(gaps)]
            gaps += _GRID * ~(stepped[:, None] & stepped) * (gaps > 0)
            self._gaps[key] = gaps * (moves[:, None] | moves)
        return self._gaps[key]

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

    def _twins(self, columns: Integers, bounds: Floats) -> list[list[int]]:
        """The coordinates of bearings, or of drives, that are alike and have the same range."""
        shaft, groups = self.sley.rocking_shaft, dict[object, list[int]]()
        for index, column in enumerate(columns.tolist()):
            if shaft and len(self.sley.blades) <= column < self.quick:
                _, key, number = self.places[column]
                rates = [f for f in self.figures.values() if f.where[1] == SUPPORTS[str(key)]]
                own = number if any(f.where[2:] for f in rates) else None
                rate, stops = shaft.stiffnesses(str(key))[int(number)], self.figures[column].stops
                groups.setdefault((key, own, rate, stops, *bounds[index]), []).append(index)
        return [group for group in groups.values() if len(group) > 1]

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
        moving, mirrored = ~self.choices, self._brief.symmetric
        space = self.space(self._own, moving, mirrored=mirrored)
        others = space.scattered(_TRIES, np.random.default_rng(0))
        for point in space.allowed(np.vstack([space.projected(self._own), others])):
            for pinned in () if point is None else space.rows(space.roundings(point)[:8]):
                row = self.space(pinned, moving & ~self.stepped, mirrored=mirrored).row_near(pinned)
                with suppress(InputError):
                    if row is not None and not any(overlaps(self.sley_at(row))):
                        return row
        raise NoRoom(
            "no sley was found that keeps its parts clear of each other"
            + " and is symmetric" * self._brief.symmetric
            + "; widen the ranges of [design.vary], or lower clearance"
        )
