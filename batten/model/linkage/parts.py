"""The parts of a planar linkage, in metres and radians.

Angles are anticlockwise from +x. A link's own frame has its origin at the link's first point and
its axis toward the second. Links that name the same point are pinned together there.
"""

import cmath
import math
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import Annotated, Literal

from batten.errors import InputError
from batten.model import checks
from batten.model.keys import Key, check_keys
from batten.model.linkage import names as linkage_names
from batten.model.linkage.names import Direction, Name, Point
from batten.model.quantities import (
    ACCELERATION,
    ANGULAR_ACCELERATION,
    ANGULAR_SPEED,
    DIRECTION,
    INERTIA,
    LENGTH,
    MASS,
    NUMBER,
    SHARE,
    VELOCITY,
)

GROUND = "ground"
"""The name of the frame, which carries the fixed points."""

_WAYS_TO_PLACE = {"along"}, {"along", "across"}, {"distance", "angle"}, {"distances", "side"}


@dataclass(frozen=True, kw_only=True)
class Place:
    """A place on a link. Give `along` and `across`, or `distance` and `angle`, or `distances` and
    `side`.

    Attributes:
        along: from the link's first point, along its axis, m.
        across: to the left of the axis, m. By default 0.
        distance: from the first point, m.
        angle: from the link's axis, rad.
        distances: from the first and from the second point, m.
        side: the side of the axis.
    """

    along: Annotated[float | None, Key(LENGTH)] = None
    across: Annotated[float | None, Key(LENGTH)] = None
    distance: Annotated[float | None, Key(LENGTH, checks.non_negative)] = None
    angle: Direction = None
    distances: Annotated[Point | None, Key(LENGTH, linkage_names.pair)] = None
    side: Literal["left", "right"] | None = None

    def __post_init__(self) -> None:
        if {key for key, value in vars(self).items() if value is not None} not in _WAYS_TO_PLACE:
            raise InputError("give along and across, or distance and angle, or distances and side")
        check_keys(self)
        for distance in self.distances or ():
            checks.non_negative("distances", distance)

    def on_link(self, length: float) -> complex:
        """The coordinates, as along + i·across, on a link of this length."""
        if self.distances is None:
            if self.distance is None:
                return complex(self.along or 0.0, self.across or 0.0)
            return cmath.rect(self.distance, self.angle or 0.0)
        first, second = self.distances
        slack = first + second - length, length + first - second, length - first + second
        perimeter = first + second + length
        if min(slack) < -1e-13 * perimeter:
            raise InputError(
                f"sides of {length:g}, {first:g} and {second:g} m make no triangle; correct one"
            )
        height = math.sqrt(max(math.prod(slack), 0.0) * perimeter) / (2 * length)
        along = (length + (first - second) * (first + second) / length) / 2
        return complex(along, height if self.side == "left" else -height)


def _centre(key: str, given: object) -> Place | str:
    return given if isinstance(given, Place) else linkage_names.name(key, given)


def _point(key: str, given: object) -> str | Point:
    return (linkage_names.name if isinstance(given, str) else linkage_names.pair)(key, given)


_Mass = Annotated[float, Key(MASS, checks.non_negative)]
_Centre = Annotated[Place | str | None, Key(check=_centre, aliases=("center",))]
_Inertia = Annotated[float, Key(INERTIA, checks.non_negative)]


@dataclass(frozen=True)
class Link:
    """A rigid link. Its axis runs from its first point to its second.

    Attributes:
        points: the names of its points. One is enough for a link that slides.
        length: between the first two points, m. By default from the pose.
        places: where further points lie, by name. They need not be in `points`. By default from the
            pose.
        name: its name. By default as "B-C".
        mass: its mass, kg.
        centre: its centre of mass: a point's name, or a place. By default the mean of all its
            points.
        inertia: its inertia about that centre, kg·m².
    """

    points: Sequence[str]
    length: Annotated[float | None, Key(LENGTH, checks.positive)] = None
    _: KW_ONLY
    places: Mapping[str, Place] = field(default_factory=dict)
    name: Annotated[str, Key(check=checks.text)] = ""
    mass: _Mass = 0.0
    centre: _Centre = None
    inertia: _Inertia = 0.0

    def __post_init__(self) -> None:
        _check_part(self)
        listed = linkage_names.items("points", self.points, '["A", "B"]')
        points = [linkage_names.name("points", point) for point in listed]
        places = linkage_names.named("places", self.places)
        if not points or len(set(points)) < len(points):
            raise InputError("name each of the link's points, once", ("points",))
        if len(points) == 1 and (places or self.length is not None):
            raise InputError("a length or a place needs two points; add one", ("points",))
        for point, place in places.items():
            if point in points[:2]:
                problem = "the first two points set the link's frame; remove this place"
                raise InputError(problem, ("places", point))
            if not isinstance(place, Place):
                raise InputError(f"{place!r:.60} is not a Place; give one", ("places", point))
        checks.store(self, "points", tuple(dict.fromkeys([*points, *places])))
        checks.store(self, "places", places)
        checks.store(self, "name", linkage_names.name("name", self.name or "-".join(points[:2])))


@dataclass(frozen=True, kw_only=True)
class Crank(Link):
    """A link that the shaft turns about its first point, which is fixed.

    Attributes:
        ratio: its turns for one turn of the shaft; negative for the opposite way.
        phase: its direction at shaft angle 0, rad. By default 0, or from the pose if it has no
            `length`.
    """

    ratio: Annotated[float, Key(NUMBER)] = 1.0
    phase: Direction = None

    def __post_init__(self) -> None:
        super().__post_init__()
        if abs(self.ratio) > linkage_names.RATIO:
            problem = f"{self.ratio:g} is beyond the limit of {linkage_names.RATIO:,}; check it"
            raise InputError(problem, ("ratio",))


@dataclass(frozen=True)
class Slider:
    """A sliding joint: `point` runs along a straight line on `guide`.

    Attributes:
        point: the point that slides.
        guide: the link that carries the line.
        through: where travel counts from: a point of the guide, or [x, y] in its frame, m. By
            default from the pose, or the guide's first point if the guide has a length.
        angle: the line's direction in the guide's frame, rad. By default 0.
        toward: a point of the guide on the line, in place of `angle`.
        link: the link that slides without turning on the line. By default a block pinned at
            `point`.
        link_angle: from the line to that link's axis, rad. By default 0, or from the pose.
        name: its name, and its block's. By default as "C on ground".
        mass: the block's mass, kg.
        centre: the block's centre of mass: a point's name, or a place measured from `point`. By
            default `point`.
        inertia: the block's inertia about that centre, kg·m².
        speed: its speed, which makes it the input in place of a crank, m/s.
        acceleration: the input's acceleration, m/s². By default 0.
        start: the input's travel at which the linkage is assembled, m. By default from the pose.
        stroke: the input's first and last travel, m. By default the start alone; a report goes as
            far as the linkage can move.
    """

    point: Annotated[str, Key(check=linkage_names.name)]
    guide: Annotated[str, Key(check=linkage_names.name)] = GROUND
    _: KW_ONLY
    through: Annotated[str | Point | None, Key(LENGTH, _point)] = None
    angle: Direction = None
    toward: Name = None
    link: Name = None
    link_angle: Direction = None
    name: Annotated[str, Key(check=checks.text)] = ""
    mass: _Mass = 0.0
    centre: _Centre = None
    inertia: _Inertia = 0.0
    speed: Annotated[float | None, Key(VELOCITY)] = None
    acceleration: Annotated[float | None, Key(ACCELERATION)] = None
    start: Annotated[float | None, Key(LENGTH)] = None
    stroke: Annotated[Point | None, Key(LENGTH, linkage_names.pair)] = None

    def __post_init__(self) -> None:
        _check_part(self)
        self._check_input()
        if self.guide.lower() == GROUND:
            checks.store(self, "guide", GROUND)
        default = f"{self.point} on {self.guide}"[:100]
        checks.store(self, "name", linkage_names.name("name", self.name or default))
        if self.angle is not None and self.toward is not None:
            raise InputError("angle and toward both set the direction; keep one", ("toward",))
        if self.link is not None and (self.mass or self.inertia):
            problem = f"{self.link} slides here, and there is no block; give that link the mass"
            raise InputError(problem, ("mass" if self.mass else "inertia",))

    def _check_input(self) -> None:
        for key in ("acceleration", "start", "stroke"):
            if self.speed is None and getattr(self, key) is not None:
                raise InputError("only the input has this; add a speed, or remove it", (key,))
        if self.stroke and self.stroke[0] == self.stroke[1]:
            raise InputError("the two ends are the same; give two travels", ("stroke",))


@dataclass(frozen=True)
class Shaft:
    """The main shaft, to which every crank is geared.

    Attributes:
        speed: its speed at every position, rad/s.
        acceleration: its acceleration at every position, rad/s².
        start: the shaft angle of the pose, rad.
        inertia: the inertia of the flywheel and all that turns with the shaft, except the cranks,
            kg·m².
        speed_swing: the allowed range of speed over its mean, for sizing a flywheel.
    """

    speed: Annotated[float, Key(ANGULAR_SPEED)] = 1.0
    _: KW_ONLY
    acceleration: Annotated[float, Key(ANGULAR_ACCELERATION)] = 0.0
    start: Annotated[float, Key(DIRECTION, linkage_names.angle)] = 0.0
    inertia: _Inertia = 0.0
    speed_swing: Annotated[float, Key(SHARE, linkage_names.swing)] = 0.05

    def __post_init__(self) -> None:
        check_keys(self)


def _check_part(part: Link | Slider) -> None:
    check_keys(part)
    if part.centre is not None and not part.mass:
        raise InputError("a centre needs a mass; add one, or remove this", ("centre",))
