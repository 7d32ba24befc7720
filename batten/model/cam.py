"""A cam's law: as a table of its motion, or as segments that rise, dwell and return."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import accumulate, pairwise
from pathlib import Path
from typing import Annotated, Any, Literal, get_args

from batten.errors import InputError
from batten.model import checks
from batten.model.keys import Key, Known, check_keys
from batten.model.quantities import ANGLE, DRAWN_SWING, SWING, TRAVEL, Quantity

Curve = Literal[
    "harmonic",
    "cycloidal",
    "modified-sine",
    "modified-trapezoid",
    "3-4-5",
    "4-5-6-7",
    "constant-acceleration",
]
CURVES: tuple[Curve, ...] = get_args(Curve)

_MOST_SEGMENTS = 100
_SHORTEST_MOVE = math.radians(1)
_CLOSURE = 1e-5
"""The share of a turn, or of the stroke, by which typed figures may fail to add up."""
_FILLER = re.compile(r"[\W_]|poly(nomial)?|motion|curve|law")
_SPELLINGS = {
    "harmonic": "(simple)?harmonic|shm",
    "cycloidal": "cycloid(al)?",
    "modified-sine": "mod(ified)?sin(e|us|usoid|usoidal)?",
    "modified-trapezoid": "mod(ified)?trap(ezoid|ezoidal|ezium)?",
    "3-4-5": "345",
    "4-5-6-7": "4567",
    "constant-acceleration": "const(ant)?acc(el(eration)?)?|uniformacceleration|parabol(a|ic)",
}
"""A plain "sine" is none: to some it is the harmonic curve, and to others the cycloidal."""


def motion_quantity(drive: Known) -> Quantity:
    """That of a drive's motion."""
    return SWING if drive["radius"] else DRAWN_SWING if drive["angular"] else TRAVEL


def _curve(key: str, given: object) -> Curve:
    letters = "" if isinstance(given, list) else _FILLER.sub("", str(given).lower())
    meant = (name for name, spelt in _SPELLINGS.items() if re.fullmatch(spelt, letters))
    return checks.choice(key, next(meant, given), CURVES)


@dataclass(frozen=True)
class CamLaw:
    """A motion given at rising shaft angles (rad) over one turn, whose end may be left out.

    Attributes:
        source: the file that the rows came from.
    """

    angles: Sequence[float]
    values: Sequence[float]
    source: Path | None = field(default=None, compare=False)

    def __post_init__(self) -> None:
        for key in ("angles", "values"):
            given = items_of(getattr(self, key))
            checks.store(self, key, tuple(checks.finite(key, n) for n in given))
        angles, values = self.angles, self.values
        if len(angles) != len(values) or len(angles) < 8:
            raise InputError("a cam law needs at least 8 rows, each with an angle and a value")
        gaps = [later - earlier for earlier, later in pairwise(angles)]
        if min(gaps) <= 1e-9:
            row = next(row for row, gap in enumerate(gaps, 2) if gap <= 1e-9)
            raise InputError(f"the shaft angle does not rise at row {row}; sort the rows by it")
        closing = math.tau - (angles[-1] - angles[0])
        if not -1e-5 < closing <= min(2 * max(gaps), math.pi / 2):
            remedy = "give one whole turn"
            if closing > 0 and values[-1] == values[0]:
                remedy += ", and end a last dwell with a row 360° after the first"
            raise InputError(f"the shaft angles span {360 - math.degrees(closing):.6g}°; {remedy}")
        if closing < 1e-5 and abs(values[-1] - values[0]) > 1e-3 * self.stroke:
            raise InputError("the law does not end where it began; make its last value its first")

    @property
    def stroke(self) -> float:
        """From the least value to the greatest."""
        return max(self.values) - min(self.values)


@dataclass(frozen=True)
class CamSegment:
    """One part of a cam's turn, from rest to rest. The parts start at shaft angle 0 and fill one
    turn.

    Attributes:
        over: the shaft angle that it takes, rad.
        rise: the change of the motion: negative for a return, zero for a dwell, m or rad.
        curve: the motion law. A dwell has none.
    """

    over: Annotated[float, Key(ANGLE, checks.positive)]
    rise: Annotated[float, Key(motion_quantity, takes="m or rad")] = 0.0
    curve: Annotated[Curve | None, Key(check=_curve)] = None

    def __post_init__(self) -> None:
        dwells = _FILLER.sub("", str(self.curve).lower()) == "dwell"
        if dwells and not checks.finite("rise", self.rise):
            checks.store(self, "curve", None)
        check_keys(self)
        if not (_SHORTEST_MOVE if self.rise else 0) * (1 - 1e-9) <= self.over <= math.tau + 1e-9:
            raise InputError(
                f"{math.degrees(self.over):.4g}° is not from 1° to 360°; a bare number is in "
                'radians, so write degrees like "70 deg"',
                ("over",),
            )
        if self.rise and self.curve is None:
            raise InputError(f"missing; {checks.suggestion('', CURVES)}", ("curve",))
        if self.curve and not self.rise:
            raise InputError("missing; give it, or remove the curve for a dwell", ("rise",))


@dataclass(frozen=True)
class Cam:
    """A motion as segments that follow one another from shaft angle 0, and fill one turn."""

    segments: Sequence[CamSegment]

    def __post_init__(self) -> None:
        checks.store(self, "segments", segments := items_of(self.segments))
        for segment in segments:
            checks.instance("segments", segment, CamSegment)
        if len(segments) > _MOST_SEGMENTS:
            raise InputError(f"{len(segments):,} segments are too many; give {_MOST_SEGMENTS}")
        turn = math.fsum(segment.over for segment in segments)
        if abs(turn - math.tau) > _CLOSURE * math.tau:
            raise InputError(
                f"the segments take {math.degrees(turn):.6g}°; make them add up to 360°, "
                'with a dwell written like { over = "90 deg" }'
            )
        if not self.stroke:
            raise InputError("the cam only dwells; give a segment a rise and a curve")
        if abs(left := math.fsum(s.rise for s in segments) / self.stroke) > _CLOSURE:
            raise InputError(
                f"the cam ends {100 * abs(left):.3g} % of its stroke from where it began; make "
                "the rises add up to zero, with a return as a negative rise"
            )

    @property
    def stroke(self) -> float:
        """From the least value of the motion to the greatest."""
        levels = list(accumulate((segment.rise for segment in self.segments), initial=0.0))
        return max(levels) - min(levels)


def unwrapped(angles: Sequence[float]) -> list[float]:
    """Shaft angles (rad) that go on past 360° where a table starts again from 0°."""
    drops = [row for row in range(1, len(angles)) if angles[row] < angles[row - 1] - math.pi / 2]
    if len(drops) != 1 or angles[-1] > angles[0] + 1e-5:
        return list(angles)
    return [angle + math.tau * (row >= drops[0]) for row, angle in enumerate(angles)]


def items_of(given: Any) -> tuple[Any, ...]:
    """The items of any list, array or iterator. Anything else is one item."""
    try:
        return (given,) if isinstance(given, str | dict) else tuple(given)
    except TypeError:
        return (given,)
