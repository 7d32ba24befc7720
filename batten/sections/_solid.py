"""The shapes whose properties have closed forms: rectangle, round bar and tube."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from batten.model.arrays import Floats
from batten.model.rectangle import rectangle_constants
from batten.model.section import Section, SectionProperties
from batten.sections._dimensions import Size, Wall, check_dimensions, check_fits

_CIRCLE_POINTS = 48


@dataclass(frozen=True, kw_only=True)
class Rectangle(Section):
    """A solid bar.

    Attributes:
        front_to_back: the overall size in the beat-up direction, m.
        height: the overall size at right angles to that, m.
    """

    front_to_back: Size
    height: Size

    def __post_init__(self) -> None:
        check_dimensions(self)

    @cached_property
    def properties(self) -> SectionProperties:
        depth, height = self.front_to_back, self.height
        torsion, warping = map(float, rectangle_constants(depth, height))
        return SectionProperties(
            area=depth * height,
            second_moment=height * depth**3 / 12,
            vertical_second_moment=depth * height**3 / 12,
            torsion_constant=torsion,
            warping_constant=warping,
            shear_coefficient=5 / 6,
            centroid=(depth / 2, height / 2),
            shear_centre=(depth / 2, height / 2),
        )

    def _rings(self) -> list[Floats]:
        return [rectangle_ring(self.front_to_back, self.height)]


@dataclass(frozen=True, kw_only=True)
class Round(Section):
    """A solid round bar.

    Attributes:
        diameter: the outside diameter, m.
    """

    diameter: Size

    def __post_init__(self) -> None:
        check_dimensions(self)

    @cached_property
    def properties(self) -> SectionProperties:
        return _annulus(self.diameter / 2, 0.0)

    def _rings(self) -> list[Floats]:
        return [_circle(self.diameter / 2) + self.diameter / 2]


@dataclass(frozen=True, kw_only=True)
class Tube(Section):
    """A round tube.

    Attributes:
        diameter: the outside diameter, m.
        wall: the wall's thickness, m.
    """

    diameter: Size
    wall: Wall

    def __post_init__(self) -> None:
        check_dimensions(self)
        check_fits(self, "wall", 2, "diameter")

    @cached_property
    def properties(self) -> SectionProperties:
        return _annulus(self.diameter / 2, self.diameter / 2 - self.wall)

    def _rings(self) -> list[Floats]:
        outer = self.diameter / 2
        return [_circle(radius) + outer for radius in (outer, outer - self.wall)]


def rectangle_ring(depth: float, height: float, inset: float = 0.0) -> Floats:
    """The corners of a rectangle at the origin, each side moved in by `inset`."""
    front, top = depth - inset, height - inset
    return np.array([(inset, inset), (front, inset), (front, top), (inset, top)])


def _circle(radius: float) -> Floats:
    angles = np.linspace(0, math.tau, _CIRCLE_POINTS, endpoint=False)
    return np.column_stack([radius * np.cos(angles), radius * np.sin(angles)])


def _annulus(outer: float, inner: float) -> SectionProperties:
    second_moment = math.pi * (outer**4 - inner**4) / 4
    m2 = (inner / outer) ** 2
    return SectionProperties(
        area=math.pi * (outer**2 - inner**2),
        second_moment=second_moment,
        vertical_second_moment=second_moment,
        torsion_constant=2 * second_moment,
        shear_coefficient=6 * (1 + m2) ** 2 / (7 * (1 + m2) ** 2 + 20 * m2),
        centroid=(outer, outer),
        shear_centre=(outer, outer),
    )
