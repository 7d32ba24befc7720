"""How long a running sley lasts in fatigue, and where it would crack."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from typing import Any

from batten.errors import Doubt
from batten.model.arrays import Floats
from batten.model.fatigue import FIVE_YEARS, LONGEST_LIFE, Curve
from batten.model.quantities import HOURS, MPA, SPEED, DisplayUnit
from batten.results.table import Column, Result, Table, sentence

OF_STRENGTH = frozenset({"short-life", "past-yield", "life-unknown"})
"""The codes of a `Life`'s doubts."""
RATIO = DisplayUnit("", 1.0, 2)
_ERROR = 0.2
_LITTLE_IN_HAND = (
    "The reserve is small, because the stress may be wrong by 20 %. To allow for that, give "
    "[fatigue] a safety_factor of 1.2."
)


@dataclass(frozen=True, kw_only=True)
class Detail:
    """The place of one part that is nearest to cracking. Stresses are in Pa.

    Attributes:
        part: "joint", "foot", "step", "beam", "blades" or "shaft".
        where: in words.
        x: along the beam, m; of a blade or its joint, the blade's position.
        blade: its number from 1, if the place is on a blade or at its joint.
        peak: the greatest stress in the cycle; of a joint, anywhere in it.
        range: the greatest stress less the least.
        cycles: how many of that range do the damage of one pick, with its ringing.
        curve: its S-N curve; None if its class is not known.
    """

    part: str
    where: str
    x: float
    blade: int | None
    peak: float
    range: float
    cycles: float
    curve: Curve | None
    picks_per_minute: float

    @property
    def hours(self) -> float | None:
        """Of running, until it may crack."""
        if not self.curve:
            return None
        return min(self.curve.cycles_at(self.range) / self._an_hour, LONGEST_LIFE)

    def allowed(self, hours: float = FIVE_YEARS) -> float | None:
        """The range at which it would last that long."""
        return self.curve.range_for(hours * self._an_hour) if self.curve else None

    def stress_ratio(self, hours: float = FIVE_YEARS) -> float:
        """Its range over that; 0 if its class is not known."""
        return self.range / allowed if (allowed := self.allowed(hours)) else 0.0

    def to_dict(self, hours: float = FIVE_YEARS) -> dict[str, Any]:
        """With its life, and its ratio for so many hours."""
        keys = "part", "where", "x", "blade", "peak", "range", "cycles", "picks_per_minute"
        return {key: getattr(self, key) for key in keys} | {
            "allowed_range": self.allowed(hours),
            "stress_ratio": self.stress_ratio(hours) if self.curve else None,
            "life_hours": self.hours,
        }

    @property
    def _an_hour(self) -> float:
        return 60 * self.picks_per_minute * self.cycles


@dataclass(frozen=True, kw_only=True)
class HotSpot(Detail):
    """The `Detail` of a blade's joint with the beam.

    Attributes:
        metal: that it is in: the "wall", the "blade", the "pad" or the "bulkhead".
        segment: the number, from 1, of that whose section it was found with.
        point: along the beam, and forward and up from its axis, m.
        yield_ratio: the greatest stress in each of its metals, over that metal's yield strength.
        loads: (instants, 14) on the joint.
    """

    metal: str
    segment: int
    point: tuple[float, float, float]
    yield_ratio: float
    loads: Floats = field(repr=False, compare=False)

    def to_dict(self, hours: float = FIVE_YEARS) -> dict[str, Any]:
        """With its `metal`, its `point` and its `yield_ratio`."""
        return super().to_dict(hours) | {
            "metal": self.metal,
            "point": list(self.point),
            "yield_ratio": self.yield_ratio,
        }


@dataclass(frozen=True, eq=False, repr=False)
class Life(Result):
    """A sley's fatigue at one speed.

    Attributes:
        details: of each joint, and then of the other parts.
        required: the hours that it is held to: the brief's `min_life`, or five years.
        gaps: what could not be judged, each with the remedy.
        notes: what is not judged since the case does not describe it, or how it was understood.
        is_whole: whether every part was judged.
        safety_factor: by which the strengths are already divided.
    """

    details: tuple[Detail, ...]
    required: float = FIVE_YEARS
    gaps: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    is_whole: bool = True
    safety_factor: float = 1.0

    @property
    def hot_spots(self) -> tuple[HotSpot, ...]:
        """One for each drawn blade."""
        return tuple(detail for detail in self.details if isinstance(detail, HotSpot))

    @property
    def hot_spot(self) -> HotSpot | None:
        """The one that is nearest to cracking."""
        return max(self.hot_spots, key=self._severity, default=None)

    @property
    def weakest(self) -> Detail | None:
        """The detail whose stress is highest for what it is allowed, of those that are judged."""
        return max((d for d in self.details if d.curve), key=self._severity, default=None)

    @property
    def hours(self) -> float | None:
        """The shortest life. None if a part is not judged, unless another falls short already."""
        shortest = min((hours for d in self.details if (hours := d.hours)), default=None)
        return shortest if self.is_whole or self.stress_ratio() > 1 else None

    @property
    def may_crack(self) -> bool:
        """Whether a part is known to fall short of the `required` hours, or a joint to yield."""
        return self.utilisation() > 1

    @property
    def lasts(self) -> bool:
        """Whether every part was judged, and none may crack."""
        return self.is_whole and not self.may_crack

    def hours_at(self, factor: float) -> float:
        """The shortest life if every stress were that many times as high."""
        lives = (replace(detail, range=factor * detail.range).hours for detail in self.details)
        return min(filter(None, lives), default=LONGEST_LIFE)

    def stress_ratio(self, hours: float | None = None) -> float:
        """The greatest range over that which lasts so long; by default the `required` hours."""
        return max((d.stress_ratio(hours or self.required) for d in self.details), default=0.0)

    def utilisation(self, hours: float | None = None) -> float:
        """That ratio, or a joint's against yield if that is higher."""
        return max([self.stress_ratio(hours), *(spot.yield_ratio for spot in self.hot_spots)])

    @property
    def doubts(self) -> tuple[Doubt, ...]:
        """That it may crack, that it yields, and that a part could not be judged."""
        return tuple(self._doubts())

    def sentences(self) -> list[str]:
        """The verdict."""
        if not self.lasts or not (weakest := self.weakest):
            return list(map(sentence, self.doubts)) or list(self.notes[:1])
        return [f"The sley lasts: its fatigue life is {self.in_words(weakest)}.", *self.caveats]

    @property
    def caveats(self) -> tuple[str, ...]:
        """The `notes`, and whether it lasts by less than the stress may be in error."""
        close = self.lasts and self.stress_ratio() * (1 + _ERROR) > self.safety_factor
        return (_LITTLE_IN_HAND,) * close + self.notes

    def in_words(self, detail: Detail) -> str:
        """A life, with its place, and its stress against what is allowed."""
        return (
            f"{HOURS(self.hours or 0.0, self.required)} at {SPEED(detail.picks_per_minute)}. The "
            f"stress range is {MPA(detail.range)} {detail.where}. That is "
            f"{RATIO(detail.stress_ratio(self.required), 1.0)} times the range allowed for "
            f"{self.span}"
        )

    @property
    def span(self) -> str:
        """The `required` hours in words."""
        if (years := 5 * self.required / FIVE_YEARS) in range(2, 100):
            return "five years" if years == 5 else f"{years:g} years"
        return HOURS.given(self.required)

    def tables(self) -> list[Table]:
        """A row for each detail."""
        if not self.details:
            return [Table("Fatigue", notes=self.notes)]
        columns = (
            *(Column("Where"), Column("Peak, MPa", ",.1f"), Column("Range, MPa", ",.1f")),
            *(Column("Allowed, MPa", ",.1f"), Column("Stress over allowed", ".2f")),
            Column("Life, h", "s"),
        )
        rows = [
            (
                *(d.where[0].upper() + d.where[1:], d.peak / 1e6, d.range / 1e6),
                (allowed := d.allowed(self.required)) and allowed / 1e6,
                allowed and d.range / allowed,
                d.hours and HOURS.number(d.hours, self.required),
            )
            for d in self.details
        ]
        method = (
            f"The allowed range gives a life of {self.span} of running. A small change of stress "
            "changes the life greatly, so the hours are only an order of magnitude."
        )
        if self.hot_spots:
            method = f"Joints show the hot-spot stress, and other parts the nominal. {method}"
        title = f"Fatigue at {SPEED(self.details[0].picks_per_minute)}"
        return [Table(title, columns, rows, [method, *self.notes])]

    def to_dict(self) -> dict[str, Any]:
        """The life, the worst hot spot and every detail."""
        return {
            "life_hours": self.hours,
            "lasts": self.lasts if self.hours else None,
            "required_hours": self.required,
            "stress_ratio": self.stress_ratio() if self.hours else None,
            "hot_spot": self.hot_spot and self.hot_spot.to_dict(self.required),
            "details": [detail.to_dict(self.required) for detail in self.details],
            "verdict": self.sentences(),
            "notes": [*self.gaps, *self.notes],
        }

    def _severity(self, detail: Detail) -> tuple[float, float]:
        return round(detail.stress_ratio(self.required), 6), round(detail.range, -2)

    @property
    def yielding(self) -> HotSpot | None:
        """The joint whose stress is highest, of those that are past yield."""
        past = (spot for spot in self.hot_spots if spot.yield_ratio > 1)
        return max(past, key=lambda spot: round(spot.yield_ratio, 6), default=None)

    def _doubts(self) -> Iterator[Doubt]:
        if self.stress_ratio() > 1 and self.weakest:
            text = f"the sley may crack: its fatigue life is {self.in_words(self.weakest)}"
            yield Doubt("short-life", text)
        if spot := self.yielding:
            yield Doubt(
                "past-yield",
                f"the joint at x = {spot.x:.3f} m yields: its peak stress is {MPA(spot.peak)}. "
                f"That is {RATIO(spot.yield_ratio, 1.0)} times the yield strength",
            )
        yield from (Doubt("life-unknown", gap) for gap in self.gaps)


def worst_of(lives: Iterable[Life]) -> Life:
    """Of one sley at several speeds."""
    return max(lives, key=lambda life: (life.utilisation(), [s.range for s in life.hot_spots]))


NOT_JUDGED = Life((), is_whole=False)
