"""A linkage's vector loops, as one constant complex matrix.

The coordinates q are angles θ and slider travels s. Links joined by a slider turn together and
share one angle. Each coordinate has a vector: e^(iθ) for an angle, and s·e^(iθ) for a travel, θ
being its guide's. Every point is then a constant combination of the vectors, and so is the gap in
every loop. Coordinate 0 is the ground's angle, the cranks' follow, and then each group's, angles
first. A group of n links has n coordinates and n/2 loops.
"""

import cmath
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from batten.errors import InputError
from batten.model.arrays import Complexes, Floats, Integers
from batten.model.linkage.description import Linkage, geometry_of
from batten.model.linkage.geometry import Geometry, Slide
from batten.results.linkage.structure import Group, Structure


class Equations(NamedTuple):
    """loops @ vectors = 0, with coordinate k = phases[k] + ratios[k] × shaft angle for the cranks.

    Attributes:
        loops: (loops, coordinates), group by group.
        carrier: the angle along which each coordinate's vector points; for an angle, itself.
        bounds: where each group's coordinates begin, and where the last group's end.
        leverage: how far a unit of each coordinate can move the loops of its own group.
        size: the linkage's largest dimension, m.
    """

    loops: Complexes
    carrier: Integers
    bounds: Integers
    leverage: Floats
    phases: Floats
    ratios: Floats
    size: float

    @property
    def is_angle(self) -> np.typing.NDArray[np.bool_]:
        """Which coordinates are angles."""
        return np.asarray(self.carrier == np.arange(len(self.carrier)))

    @property
    def pace(self) -> float:
        """How many times faster than the shaft the fastest crank turns; at least 1."""
        return max([1.0, *map(abs, self.ratios.tolist())])

    def vectors(self, q: Floats) -> Complexes:
        """The vectors of coordinates that lie along the last axis."""
        return np.asarray(np.exp(1j * q[..., self.carrier]) * np.where(self.is_angle, 1.0, q))

    def coordinates(self, group: int, q: Floats, vectors: Complexes) -> Floats:
        """`q` with a group's coordinates set to come nearest to these vectors of its own."""
        columns, q = self.block(group)[1], q.copy()
        q[columns] = np.angle(vectors)
        travels = (vectors * np.exp(-1j * q[self.carrier[columns]])).real
        q[columns] = np.where(self.is_angle[columns], q[columns], travels)
        return q

    def block(self, group: int) -> tuple[slice, slice]:
        """A group's loops and its coordinates."""
        first, start, stop = (int(self.bounds[index]) for index in (0, group, group + 1))
        return slice((start - first) // 2, (stop - first) // 2), slice(start, stop)


@dataclass(frozen=True)
class Layout:
    """How points, links and sliders follow from the coordinates.

    Attributes:
        points: each point's row; its position is row @ vectors.
        links: each moving link's angle coordinate, and the constant to add to it.
        sliders: each slider's travel coordinate.
        placed: the points that each group is the first to fix.
    """

    points: dict[str, Complexes]
    links: dict[str, tuple[int, float]]
    sliders: dict[str, int]
    placed: tuple[tuple[str, ...], ...]


def formulate(case: Linkage, structure: Structure) -> tuple[Equations, Layout]:
    """Write the loops of each group in turn."""
    geometry = geometry_of(case)
    writer = _LoopWriter(geometry, len(case.cranks))
    bounds, placed = [len(writer.carrier)], []
    for group in structure.groups:
        before = len(writer.points)
        writer.add(group)
        bounds.append(len(writer.carrier))
        placed.append(tuple(writer.points)[before:])
    count = len(writer.carrier)
    equations = Equations(
        np.array(writer.loops, dtype=complex).reshape(-1, count),
        np.array(writer.carrier, dtype=np.int64),
        np.array(bounds, dtype=np.int64),
        np.ones(count),
        np.array([0.0, *geometry.phases]),
        np.array([0.0, *(crank.ratio for crank in case.cranks)]),
        geometry.size,
    )
    for index, group in enumerate(structure.groups):
        _set_leverage(equations, index, group)
    links = {body.name: writer.angles[i] for i, body in enumerate(geometry.bodies) if i}
    sliders = {slide.name: writer.travels[slide.name] for slide in geometry.slides}
    return equations, Layout(writer.points, links, sliders, tuple(placed))


def _set_leverage(equations: Equations, index: int, group: Group) -> None:
    rows, columns = equations.block(index)
    leverage = equations.leverage
    leverage[columns] = np.hypot.reduce(np.abs(equations.loops[rows, columns]), axis=0)
    for column, angle in enumerate(equations.carrier[columns].tolist(), columns.start):
        if columns.start <= angle != column:
            leverage[angle] = max(leverage[angle], equations.size)
    for column in range(columns.start, columns.stop):
        if equations.carrier[column] == column and leverage[column] <= 1e-12 * equations.size:
            raise InputError(f"a link of {group} spins freely, for its pins coincide; move one")


class _LoopWriter:
    """Places the bodies one by one. Each further way to place a body closes a loop."""

    def __init__(self, geometry: Geometry, cranks: int) -> None:
        self.geometry = geometry
        self.units = np.eye(len(geometry.bodies), dtype=complex)
        self.carrier = list(range(1 + cranks))
        self.angles = {body: (body, 0.0) for body in self.carrier}
        self.travels: dict[str, int] = {}
        self.origins: dict[int, Complexes] = {}
        self.points: dict[str, Complexes] = {}
        self.loops: list[Complexes] = []
        self._place(0, [0 * self.units[0]])
        for crank in range(1, 1 + cranks):
            self._place(crank, self._ways_to_place(crank))

    def add(self, group: Group) -> None:
        """Give the group its coordinates and its loops."""
        waiting = [i for i, body in enumerate(self.geometry.bodies) if body.name in group.links]
        present = {*self.angles, *waiting}
        slides = [
            slide
            for slide in self.geometry.slides
            if slide.name not in self.travels and {slide.runner, slide.guide} <= present
        ]
        self._share_angles(list(slides), waiting, group)
        for slide in slides:
            self.travels[slide.name] = len(self.carrier)
            self.carrier.append(self.angles[slide.guide][0])
        while waiting:
            body, ways = next((b, ways) for b in waiting if (ways := self._ways_to_place(b)))
            self._place(body, ways)
            waiting.remove(body)

    def _share_angles(self, slides: list[Slide], members: list[int], group: Group) -> None:
        angles = self.angles
        while slides or any(body not in angles for body in members):
            slide = next((s for s in slides if s.runner in angles or s.guide in angles), None)
            if slide is None:
                angles[next(b for b in members if b not in angles)] = len(self.carrier), 0.0
                self.carrier.append(len(self.carrier))
                continue
            slides.remove(slide)
            if slide.runner not in angles:
                angles[slide.runner] = angles[slide.guide][0], angles[slide.guide][1] + slide.turn
            elif slide.guide not in angles:
                angles[slide.guide] = angles[slide.runner][0], angles[slide.runner][1] - slide.turn
            else:
                raise InputError(
                    f"in {group}, {slide.name} closes a chain of sliding joints alone, which "
                    "either jams or slides freely; make one of them a pin"
                )

    def _arm(self, body: int, place: complex) -> Complexes:
        """The row of a vector that is fixed in a body."""
        coordinate, offset = self.angles[body]
        return np.asarray(self.units[coordinate] * (place * cmath.rect(1, offset)))

    def _ways_to_place(self, body: int) -> list[Complexes]:
        """The body's origin, as each of its joints to placed bodies has it."""
        places = self.geometry.bodies[body].places
        ways = [self.points[p] - self._arm(body, places[p]) for p in places if p in self.points]
        for slide in self.geometry.slides:
            if slide.runner == body and slide.guide in self.origins:
                ways.append(self.origins[slide.guide] + self._guide_to_runner(slide))
            elif slide.guide == body and slide.runner in self.origins:
                ways.append(self.origins[slide.runner] - self._guide_to_runner(slide))
        return ways

    def _guide_to_runner(self, slide: Slide) -> Complexes:
        direction = cmath.rect(1, self.angles[slide.guide][1] + slide.angle)
        run = self.units[self.travels[slide.name]] * direction
        place = self.geometry.bodies[slide.runner].places[slide.point]
        return np.asarray(
            self._arm(slide.guide, slide.through) + run - self._arm(slide.runner, place)
        )

    def _place(self, body: int, ways: list[Complexes]) -> None:
        origin = self.origins[body] = ways[0]
        self.loops += [origin - other for other in ways[1:]]
        for point, place in self.geometry.bodies[body].places.items():
            if point not in self.points:
                self.points[point] = origin + self._arm(body, place)
