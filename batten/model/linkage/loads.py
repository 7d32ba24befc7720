"""What acts on a linkage besides its inertia, in SI units. Torques are positive anticlockwise."""

import math
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from itertools import pairwise
from numbers import Real
from typing import Annotated

from batten.errors import InputError
from batten.model import checks
from batten.model.keys import Key, Known, check_keys
from batten.model.linkage import names as linkage_names
from batten.model.linkage.names import Direction, Name
from batten.model.quantities import (
    ANGULAR_STIFFNESS,
    FORCE,
    FORCE_PER_LENGTH,
    LENGTH,
    TORQUE,
    Quantity,
)

STANDARD_GRAVITY = 9.80665
"""m/s²."""

Rows = tuple[tuple[float, float], ...]
"""Shaft angles, rad, each with a value. Straight lines join them."""


def _size(key: str, given: object) -> float | Rows:
    if isinstance(given, Real):
        return checks.finite(key, given)
    listed = linkage_names.items(key, given, "[[0, 0], [0.2, 500], [0.4, 0]]")
    if not 2 <= len(listed) <= linkage_names.LOAD_ROWS:
        problem = f"give from 2 to {linkage_names.LOAD_ROWS:,} rows, or one number for a constant"
        raise InputError(problem, (key,))
    rows = tuple(linkage_names.pair(key, row) for row in listed)
    for number, (earlier, later) in enumerate(pairwise(rows), 2):
        if later[0] < earlier[0]:
            raise InputError(
                f"the first column falls at row {number}; sort the rows by it, and write an angle "
                'before 0 as in "-15 deg"',
                (key,),
            )
    return rows


def _stiffness(spring: Known) -> Quantity:
    return FORCE_PER_LENGTH if spring["link"] is None else ANGULAR_STIFFNESS


@dataclass(frozen=True)
class Load:
    """An external load. Give `point` and `force`, or `slider` and `force`, or `link` and `torque`.

    Its size is a number, or rows of shaft angle and value. Straight lines join the rows, and the
    last to the first a turn later; two rows at one angle make a jump. If a slider is the input, the
    rows are against its travel, and the first and last values hold beyond them.

    Attributes:
        name: its name in results. By default as "load on B".
        point: the point where the force acts.
        link: the link that takes the torque, or the force where several links meet.
        slider: the slider along whose line the force acts, positive as its travel is. The guide
            takes the reaction.
        direction: the force's fixed direction, rad. By default 0.
        toward: a point that the force pulls toward, in place of `direction`.
        force: the force: one value, or rows [shaft angle, value], N.
        torque: the anticlockwise torque, given like `force`, N·m.
    """

    name: Annotated[str, Key(check=checks.text)] = ""
    _: KW_ONLY
    point: Name = None
    link: Name = None
    slider: Name = None
    direction: Direction = None
    toward: Name = None
    force: Annotated[float | Sequence[Sequence[float]] | None, Key(FORCE, _size)] = None
    torque: Annotated[float | Sequence[Sequence[float]] | None, Key(TORQUE, _size)] = None

    def __post_init__(self) -> None:
        check_keys(self)
        keys = "point", "link", "slider", "direction", "toward", "force", "torque"
        given = {key for key in keys if getattr(self, key) is not None}
        at_point = given - {"link", "direction", "toward"} == {"point", "force"}
        if not at_point and given not in ({"slider", "force"}, {"link", "torque"}):
            raise InputError("give point and force, or slider and force, or link and torque")
        if given >= {"direction", "toward"}:
            raise InputError("direction and toward both set the direction; keep one", ("toward",))
        if self.toward is not None and self.toward == self.point:
            raise InputError("the force acts at this point; name another", ("toward",))
        default = f"load on {self.point or self.slider or self.link}"[:100]
        checks.store(self, "name", linkage_names.name("name", self.name or default))

    @property
    def size(self) -> float | Rows:
        """The force or the torque, whichever is given."""
        given = self.torque if self.force is None else self.force
        assert isinstance(given, float | tuple)
        return given


@dataclass(frozen=True)
class Spring:
    """A massless spring. Give `points` and `free_length`; or, for a torsion spring to the frame,
    `link` and `free_angle`.

    Attributes:
        points: its two ends. It both pulls and pushes.
        stiffness: its rate, N/m or N·m/rad.
        free_length: its length with no load, m.
        link: the link that it turns.
        free_angle: the link's direction with no load, rad. Directions are as in the results, from 0
            to 2π at the start.
    """

    points: Sequence[str] | None = None
    _: KW_ONLY
    stiffness: Annotated[float, Key(_stiffness, checks.positive, takes="N/m or N·m/rad")]
    free_length: Annotated[float | None, Key(LENGTH, checks.non_negative)] = None
    link: Name = None
    free_angle: Direction = None

    def __post_init__(self) -> None:
        check_keys(self)
        keys = "points", "free_length", "link", "free_angle"
        if {key for key in keys if getattr(self, key) is not None} not in (
            {*keys[:2]},
            {*keys[2:]},
        ):
            raise InputError("give points and free_length, or link and free_angle")
        if self.points is not None:
            listed = linkage_names.items("points", self.points, '["C", "S"]')
            ends = tuple(linkage_names.name("points", point) for point in listed)
            if len(ends) != 2 or ends[0] == ends[1]:
                raise InputError("name the two points that the spring joins", ("points",))
            checks.store(self, "points", ends)


def check_turn(load: Load, index: int) -> None:
    """Refuse rows against the shaft angle that cover more than a turn."""
    if (
        isinstance(rows := load.size, tuple)
        and (span := rows[-1][0] - rows[0][0]) > math.tau + 1e-5
    ):
        raise InputError(
            f"the shaft angles span {math.degrees(span):.6g}°; give one turn at most. A bare "
            'number is in radians, so write degrees like "30 deg"',
            ("load", index, "torque" if load.force is None else "force"),
        )
