"""A linkage's dimensions in one form, however they were given. A point x, y is held as x + iy."""

from collections.abc import Mapping
from dataclasses import dataclass

Places = Mapping[str, complex]


@dataclass(frozen=True)
class Body:
    """A rigid body, and its points in its own frame.

    `posed` is its origin and the direction of its axis, if it was measured from the pose.
    `inertia` is about the `centre` of its mass.
    """

    name: str
    places: Places
    posed: tuple[complex, float] | None = None
    mass: float = 0.0
    centre: complex = 0j
    inertia: float = 0.0


@dataclass(frozen=True)
class Slide:
    """`point` of the body `runner` is at through + travel·e^(i·angle) in the frame of `guide`.

    `turn` is the constant angle from the guide's axis to the runner's.
    """

    name: str
    runner: int
    guide: int
    point: str
    through: complex
    angle: float
    turn: float


@dataclass(frozen=True)
class Easing:
    """A made-up `block` that gives the body `owner` one more freedom, where a constraint repeats.

    The block slides on its owner by `slide`; with none, it is pinned to it. It should never move.
    """

    block: int
    owner: int
    slide: int | None


@dataclass(frozen=True)
class Geometry:
    """The bodies (the ground, then cranks, links and blocks), sliding joints and crank phases.

    `size` is the largest dimension, to which tolerances refer. `driven` is the index of the slide
    that is the input, if one is, and `start` its travel at the start.
    """

    bodies: tuple[Body, ...]
    slides: tuple[Slide, ...]
    phases: tuple[float, ...]
    size: float
    driven: int | None = None
    start: float = 0.0
    eased: tuple[Easing, ...] = ()

    def owner(self, body: int) -> int:
        """The body itself, or the user's body that a made-up block belongs to."""
        return next((self.owner(e.owner) for e in self.eased if e.block == body), body)


def is_given(name: str) -> bool:
    """Whether a name is the user's. Those that the solver makes up begin with a space."""
    return not name.startswith(" ")
