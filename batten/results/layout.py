"""One layout of blades, and how it does."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from batten.errors import Doubt, doubt_of
from batten.model.arrays import Floats, frozen
from batten.model.attachments import breadth, is_driven
from batten.model.families import Family
from batten.model.quantities import HZ, MM
from batten.model.requirements import RUNNING
from batten.model.sley import Phase, Sley
from batten.results.life import NOT_JUDGED, Life
from batten.results.requirement import Requirement
from batten.results.solid import SolidModes
from batten.results.worst_case import WorstCase

_SOFT = 0.8
TOP_SPEED_REACH = 2
"""Limits that depend on speed are followed up to this many times the highest speed judged."""
_LITTLE_RESERVE = 0.01


def whole_speed(speed: float) -> str:
    """A top speed, rounded down."""
    return (
        f"{math.floor(speed + 1e-9)}" if speed >= 100 else f"{math.floor(10 * speed + 1e-9) / 10:g}"
    )


@dataclass(frozen=True, eq=False, kw_only=True)
class Layout:
    """A sley judged by a brief. What the brief does not ask about is None.

    Attributes:
        case: the sley with these blades, from left to right; ready to solve or save.
        fundamental_hz: the first frequency of the families and phases that were studied. A space
            frame's lengthwise sway is left out, unless the brief counts it.
        family, phase, direction: of that mode; only a space frame's has a direction.
        lengthwise_hz: that sway, if it is among the lowest three modes.
        family_hz: each studied family's first frequency.
        strain_shares: of that mode's energy in the "beam", the "blades" and the "fell", and in a
            frame's other parts; the mean, where several modes meet.
        moving_mass, inertia: kg, and kg·m² about the rocking axis if there is one.
        shaft_mass: the part of `moving_mass` that is the rocking shaft, with all that is on it.
        variant: its section, blade size or bearings in words, where the brief lists others to try.
        values: by path, those of the figures that were free, as `batten.changed` takes them.
        highest_hz: the highest first frequency found for these blades. It is above
            `fundamental_hz` where they were moved to meet another requirement.
        even_positions, even_hz: the same blades evenly spaced from end to end, constraints aside.
        bound_hz: Courant's bound, which no placing of such blades can pass, however stiff.
        rigid_beam_hz: the bound from their springs, however stiff the beam; None for rigid blades.
        worst_hz: the lowest first frequency within the mounting tolerance.
        margin: the least distance of a frequency from a harmonic, as a share of the harmonic's;
            negative if the harmonic meets it within the range of speeds.
        nearest_hz, nearest_harmonic: that frequency and that harmonic.
        deviation: of the reed from straight at beat-up, m: the worst over the speeds judged.
        deviation_range: the least and greatest that a cam table leaves possible at that speed.
        unevenness, stress: likewise the worst; a share, and Pa.
        bow, skew: of the pick, m; likewise the worst. Any limit that depends on speed brings them.
        life: in fatigue, at the worst of those speeds. Drawn blades that run have it, whatever the
            brief asks.
        top_speed: picks per minute up to which, from the lowest speed judged, it meets every
            requirement; None if there is no such speed. It stops at twice the highest judged.
        solid, solid_hz: its modes as a solid and the first that counts, if it was checked so.
        requirements: each with its value, its limit and its worst speed.
        doubts: of the drive or the reed's line, each worded as a warning.
        reserve: the least share by which a requirement is exceeded; negative if one fails.
        shortfalls: a phrase for each requirement that fails.
        void: why it fails whatever is required: at some speed its reed never touches the cloth, or
            its motion is beyond a linear model.
        worst_case: over the ranges of its guesses. With an `[uncertain]` table, that counts in
            `reserve` and `shortfalls`. All other figures are of the case as it is given.
    """

    name: str
    case: Sley = field(repr=False)
    fundamental_hz: float
    family: Family
    phase: Phase
    family_hz: dict[Family, float]
    strain_shares: dict[str, float]
    highest_hz: float | None = None
    even_positions: Floats | None = None
    even_hz: float | None = None
    bound_hz: float | None = None
    rigid_beam_hz: float | None = None
    worst_hz: float | None = None
    margin: float | None = None
    nearest_hz: float | None = None
    nearest_harmonic: int | None = None
    deviation: float | None = None
    deviation_range: tuple[float, float] | None = None
    unevenness: float | None = None
    stress: float | None = None
    top_speed: float | None = None
    direction: str | None = None
    lengthwise_hz: float | None = None
    solid: SolidModes | None = field(default=None, repr=False)
    solid_hz: float | None = None
    moving_mass: float | None = None
    inertia: float | None = None
    shaft_mass: float | None = None
    variant: str | None = None
    requirements: tuple[Requirement, ...] = ()
    doubts: tuple[Doubt, ...] = ()
    reserve: float | None = None
    shortfalls: tuple[str, ...] = ()
    void: str = ""
    bow: float | None = None
    skew: float | None = None
    life: Life = field(default=NOT_JUDGED, repr=False)
    worst_case: WorstCase | None = field(default=None, repr=False)
    values: Mapping[str, Any] = field(default_factory=dict)

    @property
    def blades(self) -> int:
        """How many blades there are."""
        return len(self.case.blades)

    @property
    def positions(self) -> Floats:
        """Ascending, m."""
        return frozen(np.array([blade.position for blade in self.case.blades]))

    @property
    def driven(self) -> tuple[bool, ...]:
        """Whether each blade holds the deflection."""
        return tuple(map(is_driven, self.case.blades))

    @property
    def meets(self) -> bool:
        """Whether every requirement is met."""
        return not self.shortfalls

    @property
    def holds(self) -> bool | None:
        """Whether it meets them over the ranges too; None if that was not judged."""
        return self.meets and self.worst_case.holds if self.worst_case else None

    @property
    def binding(self) -> tuple[Requirement, ...]:
        """All that it must meet: its `requirements`, and with `[uncertain]` their worst cases."""
        worst = self.worst_case
        return self.requirements + (worst.requirements if worst and worst.is_required else ())

    @property
    def outcome(self) -> str:
        """In a few words; none if nothing is required and nothing is amiss."""
        if not self.meets:
            return "fails"
        return " but ".join(filter(None, ["passes" * bool(self.requirements), self.flaws]))

    @property
    def flaws(self) -> str:
        """What it does wrong that no requirement forbids, as in "it …"."""
        skews = any(doubt_of(doubt).code == "skewed-pick" for doubt in self.doubts)
        return " and ".join(["may crack"] * self.life.may_crack + ["skews the pick"] * skews)

    @property
    def life_hours(self) -> float | None:
        """Of running at the worst speed; None if that cannot be told."""
        return self.life.hours

    @property
    def limited_by(self) -> str | None:
        """The part that holds most strain energy, and so gains most by stiffening; None at 0 Hz."""
        if self.fundamental_hz == 0:
            return None
        return max(
            (p for p in self.strain_shares if p != "fell"), key=self.strain_shares.__getitem__
        )

    def places(self, decimals: int = 1) -> str:
        """Its `positions` in mm, with any undriven blade marked."""
        return ", ".join(
            f"{round(1e3 * x, decimals):.9g}" + " (undriven)" * (any(self.driven) and not driven)
            for x, driven in zip(self.positions, self.driven, strict=True)
        )

    def requirement(self, key: str) -> Requirement | None:
        """That of a key of the brief, as it was judged on the beam or the frame."""
        return next((r for r in self.requirements if r.key == key), None)

    def to_dict(self) -> dict[str, Any]:
        """JSON-ready data, with the attributes' names and lengths marked ``_m``."""
        even, worst = self.even_positions, {r.key: r.value for r in self.requirements}
        return {
            "blades": self.blades,
            "positions_m": self.positions.tolist(),
            **{key: getattr(self, key) for key in _PLAIN},
            "driven": list(self.driven),
            "even_positions_m": None if even is None else even.tolist(),
            **{criterion.json_key: worst.get(key) for key, criterion in RUNNING.items()},
            # These are there whether or not they are required.
            "bow_m": self.bow,
            "skew_m": self.skew,
            "life_hours": self.life_hours,
            "hot_spot": (life := self.life.to_dict())["hot_spot"],
            "fatigue": life,
            "deviation_range_m": self.deviation_range and list(self.deviation_range),
            "top_picks_per_minute": self.top_speed,
            "moving_mass_kg": self.moving_mass,
            "inertia_kg_m2": self.inertia,
            "shaft_mass_kg": self.shaft_mass,
            "values": dict(self.values),
            "requirements": [requirement.to_dict() for requirement in self.requirements],
            "shortfalls": list(self.shortfalls),
            "worst_case": self.worst_case and self.worst_case.to_dict(),
            "doubts": list(self.doubts),
            "doubt_codes": [doubt_of(doubt).code for doubt in self.doubts],
        }


_PLAIN = (
    *("fundamental_hz", "name", "family", "phase", "family_hz", "strain_shares", "limited_by"),
    *("highest_hz", "even_hz", "bound_hz", "rigid_beam_hz", "worst_hz"),
    *("margin", "nearest_hz", "nearest_harmonic", "reserve", "meets", "holds"),
    *("direction", "lengthwise_hz", "solid_hz", "variant", "void"),
)


def is_close(layout: Layout) -> bool:
    """Whether it passes, or holds, with so little in reserve that rounding might undo that."""
    worst = layout.worst_case.reserve if layout.worst_case and layout.holds else None
    return ((layout.reserve if worst is None else worst) or 0.0) < _LITTLE_RESERVE


def how_fast(layout: Layout, speeds: tuple[float, float] | None, unit: str) -> list[str]:
    """Sentences on its top speed, given the lowest and highest that were judged."""
    if not (top := layout.top_speed):
        return []
    followed = any(wanted.speed for wanted in layout.requirements)
    highest = speeds[1] if speeds else math.inf
    beyond = " at least" * (followed and top >= TOP_SPEED_REACH * highest)
    sentences = [f"The sley meets the requirements up to{beyond} {whole_speed(top)} {unit}."]
    if layout.life_hours and top > highest and not layout.requirement("min_life"):
        sentences.append(
            f"The fatigue life is not required, and was judged only up to {highest:.4g} {unit}."
        )
    if layout.holds and top > highest:
        sentences.append(f"The ranges were judged only up to {highest:.4g} {unit}.")
    return sentences


def other_changes(layout: Layout, case: Sley) -> list[str]:
    """How a layout differs from the case, besides the places of its blades and its `variant`."""
    shaft, sentences = case.rocking_shaft, []
    old, new = sum(map(is_driven, case.blades)), sum(layout.driven)
    rods = bool(shaft and shaft.rod_height)
    if case.blades and old != new and (rods or old < len(case.blades)):
        needs = f"needs {new} rods" if rods else f"has {new} driven blades"
        keep = f" To keep {old}, give [design] driven = {old}." * (0 < old < layout.blades)
        sentences.append(f"This layout {needs}. The present sley has {old}.{keep}")
    kinds = [replace(blade, position=0.0) for blade in case.blades]
    driven = [blade for blade in layout.case.blades if is_driven(blade)]
    placed = {replace(blade, position=0.0) for blade in driven or layout.case.blades}
    if len(placed) == 1 and placed < {kind for kind in kinds if is_driven(kind) or not driven}:
        sentences.append(f"Each blade is like the present blade {kinds.index(placed.pop()) + 1}.")
    elif kinds and placed - set(kinds) and not (layout.variant or layout.values):
        sentences.append("The new blades are as [design.blade] describes them.")
    return sentences


def in_zones(layout: Layout) -> list[str]:
    """On each drawn blade that reaches into a keep-out zone."""
    zones, sentences = layout.case.design.keep_out if layout.case.design else (), []
    for number, blade in enumerate(layout.case.blades, 1):
        gap = min((max(a - blade.position, blade.position - b) for a, b in zones), default=math.inf)
        if blade.drawn and (depth := breadth(blade) / 2 - gap) > 1e-4:
            sentences.append(f"Blade {number} reaches {MM(depth)} into a keep_out zone.")
    remedy = "A zone bars only a blade's middle, so widen it if there is no room for that."
    return sentences + [remedy] * bool(sentences)


def softened(layout: Layout) -> list[str]:
    """On a layout that keeps its margin by being far softer than its blades allow."""
    keys, highest = {r.key for r in layout.requirements}, layout.highest_hz or 0.0
    if "margin" not in keys or keys & {*RUNNING} or layout.fundamental_hz > _SOFT * highest:
        return []
    return [
        f"These blades could reach {HZ(highest)}, but give {HZ(layout.fundamental_hz)} to keep the "
        "margin. A softer sley bends more, so set min_frequency or max_deviation too."
    ]
