"""What a linkage case asks to have reported, in SI units."""

from dataclasses import KW_ONLY, dataclass
from functools import partial
from typing import Annotated

from batten.errors import InputError
from batten.model import checks
from batten.model.keys import Key, check_keys
from batten.model.linkage import names as linkage_names
from batten.model.linkage.names import Direction, Name
from batten.model.quantities import (
    ACCELERATION,
    ANGLE,
    ANGULAR_ACCELERATION,
    ANGULAR_SPEED,
    LENGTH,
    MASS,
    NUMBER,
    VELOCITY,
)

DERIVATIVES = "value", "velocity", "acceleration"
_OF_ANGLE, _OF_LENGTH = (
    (ANGLE, ANGULAR_SPEED, ANGULAR_ACCELERATION),
    (LENGTH, VELOCITY, ACCELERATION),
)


def _derivative(order: int) -> Key:
    """The key of an output's value, velocity or acceleration."""
    length, angle = _OF_LENGTH[order], _OF_ANGLE[order]
    return Key(
        lambda own: angle if own["link"] and not own["radius"] else length,
        takes=f"{length.unit} or {angle.unit}",
    )


@dataclass(frozen=True)
class Reference:
    """Values from elsewhere, to print beside an output's own.

    Attributes:
        at: the shaft angle, or the input slider's travel, rad or m.
        value: the output's value there, m or rad.
        velocity: its velocity there, m/s or rad/s.
        acceleration: its acceleration there, m/s² or rad/s².
    """

    at: Annotated[float, Key(linkage_names.input_quantity, takes="rad or m")]
    _: KW_ONLY
    value: Annotated[float | None, _derivative(0)] = None
    velocity: Annotated[float | None, _derivative(1)] = None
    acceleration: Annotated[float | None, _derivative(2)] = None

    def __post_init__(self) -> None:
        check_keys(self)


@dataclass(frozen=True)
class Output:
    """A length or an angle to follow through the cycle. Give `point`, `link` or `slider`.

    Attributes:
        name: its name in results.
        point: the point whose coordinate along `direction` is followed.
        direction: that coordinate's direction: 0 for x, π/2 for y, rad. By default 0.
        mass: a mass at the point, kg. It gives the peak inertia force, and counts in the forces.
        link: the link whose direction is followed.
        radius: a radius that turns the link's angle into an arc's length, m.
        slider: the slider whose travel is followed.
        from_start: whether to count from the value at the start.
        reference: values to compare with.
    """

    name: Annotated[str, Key(check=linkage_names.name)]
    _: KW_ONLY
    point: Name = None
    direction: Direction = None
    mass: Annotated[float | None, Key(MASS, checks.positive)] = None
    link: Name = None
    radius: Annotated[float | None, Key(LENGTH, checks.positive)] = None
    slider: Name = None
    from_start: bool = False
    reference: Reference | None = None

    def __post_init__(self) -> None:
        check_keys(self)
        if [self.point, self.link, self.slider].count(None) != 2:
            raise InputError("say what the output follows; give one of point, link and slider")
        for key, subject in (("direction", "point"), ("mass", "point"), ("radius", "link")):
            if getattr(self, key) is not None and getattr(self, subject) is None:
                raise InputError(
                    f"this applies only to the output of a {subject}; remove it", (key,)
                )

    @property
    def is_angle(self) -> bool:
        """Whether the output is in radians, not metres."""
        return self.link is not None and self.radius is None


@dataclass(frozen=True)
class Bobbin:
    """A bobbin on which an eye lays yarn that is fed at a steady rate.

    Attributes:
        output: the output that gives the eye's place along the bobbin.
        core_diameter: the empty bobbin's diameter, m.
        diameter: the full diameter if the yarn lay evenly, m.
        bands: the number of equal parts of the stroke.
    """

    output: Annotated[str, Key(check=linkage_names.name)]
    core_diameter: Annotated[float, Key(LENGTH, checks.positive)]
    diameter: Annotated[float, Key(LENGTH, checks.positive)]
    bands: Annotated[int, Key(NUMBER, partial(checks.whole, least=1, most=1_000))] = 20

    def __post_init__(self) -> None:
        check_keys(self)
        if self.diameter <= self.core_diameter:
            raise InputError("this leaves no room for yarn; exceed core_diameter", ("diameter",))
