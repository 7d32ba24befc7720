"""What a designer asks of a blade layout: the `[design]` table of a case."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Annotated, Any, Literal, get_args

from batten.errors import InputError
from batten.model import checks, limits
from batten.model.attachments import Blade
from batten.model.families import Family
from batten.model.keys import Check, Key, check_keys, keys_of
from batten.model.quantities import LENGTH, LOOM_SPEED, NUMBER, POSITION
from batten.model.ranges import range_table
from batten.model.requirements import CRITERIA, RUNNING
from batten.model.section import Section

FamilyChoice = Literal["all", Family]
PhaseChoice = Literal["free", "beat-up", "both"]
NamedLayouts = Literal["paper", "present"]
Aim = Literal["fewest", "inertia", "mass", "speed"]

FAMILY_CHOICES: tuple[FamilyChoice, ...] = get_args(FamilyChoice)
PHASE_CHOICES: tuple[PhaseChoice, ...] = get_args(PhaseChoice)
NAMED_LAYOUTS: tuple[NamedLayouts, ...] = get_args(NamedLayouts)
AIMS: tuple[Aim, ...] = get_args(Aim)

MOST_BLADES = 40
MOST_BEARINGS = 12
MOST_AVOIDED_HARMONICS = 200
MOST_ALTERNATIVES = 60
DEFAULT_MARGIN = 0.1

_RANGE = re.compile(r"([0-9]{1,9})(?:\s*(?:[-‐-—−]|\.\.)\s*([0-9]{1,9}))?")


def blade_counts(key: str, given: object) -> tuple[int, ...] | NamedLayouts:
    """Ascending counts from 4, "2-7", "2,4,6" or a list; or the name of some layouts."""
    if isinstance(given, str):
        for name in NAMED_LAYOUTS:
            if given.strip().lower() == name:
                return name
        given = [count for part in re.split("[,;]", given) for count in _counts_in(key, part)]
    counts = _listed(key, given, "counts") if isinstance(given, Iterable) else [given]
    if not counts:
        raise InputError("the list is empty; give a count, such as 4", (key,))
    return tuple(sorted({checks.whole(key, count, 1, MOST_BLADES) for count in counts}))


def _bearing_counts(key: str, given: object) -> tuple[int, ...]:
    if isinstance(given, tuple) and not given:
        return ()
    try:
        counts = blade_counts(key, given)
    except InputError:
        counts = ()
    if not (counts and isinstance(counts, tuple) and 2 <= counts[0] <= counts[-1] <= MOST_BEARINGS):
        problem = f"{given!r:.60} is not a number of bearings from 2 to {MOST_BEARINGS}"
        raise InputError(f'{problem}; write 4, "3-5" or [2, 4]', (key,))
    return counts


def _counts_in(key: str, text: str) -> range:
    if not (found := _RANGE.fullmatch(text.strip())):
        raise InputError(
            f"{text!r:.60} is not a number of blades; write 4, 2-7, 2,4,6, paper or present", (key,)
        )
    first, last = (
        checks.whole(key, int(end or found[1]), 1, MOST_BLADES) for end in found.groups()
    )
    if last < first:
        raise InputError(f"the range runs backwards; write {last}-{first}", (key,))
    return range(first, last + 1)


def _listed(key: str, given: Any, what: str) -> list[Any]:
    try:
        items = None if isinstance(given, str | dict) else list(given)
    except TypeError:
        items = None
    if items is None:
        raise InputError(f"give a list of {what}, not {given!r:.60}", (key,))
    if len(items) > limits.ATTACHMENTS:
        raise InputError(f"{len(items):,} is too many; the limit is {limits.ATTACHMENTS:,}", (key,))
    return items


def _positions(key: str, given: object) -> tuple[float, ...]:
    return tuple(sorted({checks.finite(key, x) for x in _listed(key, given, "positions")}))


def _paths(key: str, given: object) -> tuple[str, ...]:
    return tuple(checks.instance(key, each, str) for each in _listed(key, given, "paths"))


def _sections(key: str, given: object) -> tuple[Section, ...]:
    return tuple(checks.instance(key, each, Section) for each in _listed(key, given, "sections"))


def _blade_sizes(key: str, given: object) -> tuple[Any, ...]:
    return tuple(map(_blade_size, _listed(key, given, "tables of a blade's keys")))


def _blade_size(given: Any) -> tuple[tuple[str, Any], ...]:
    """As pairs, so that a brief cannot change."""
    known = [name for name in keys_of(Blade) if name != "position"]
    try:
        changes = dict(given)
    except (TypeError, ValueError):
        changes = {}
    if not changes:
        raise InputError(
            f"{given!r:.60} changes nothing of the blade; give some of its keys", ("blade_sizes",)
        )
    for key in changes.keys() - known:
        problem = f"unknown key; {checks.suggestion(str(key), known)}"
        raise InputError(problem, ("blade_sizes", str(key)))
    return tuple((k, tuple(v) if isinstance(v, list) else v) for k, v in sorted(changes.items()))


def _zones(key: str, given: object) -> tuple[tuple[float, float], ...]:
    return tuple(map(_zone, _listed(key, given, "zones, each [start, end]")))


def _zone(given: object) -> tuple[float, float]:
    ends = [checks.finite("keep_out", x) for x in _listed("keep_out", given, "[start, end] pairs")]
    if len(ends) != 2 or ends[0] >= ends[1]:
        raise InputError(
            f"{ends!r:.60} is not a zone; give [start, end], the end beyond the start",
            ("keep_out",),
        )
    return ends[0], ends[1]


def speed_range(key: str, given: object) -> tuple[float, float]:
    """The lowest and the highest speed, from one or two."""
    listed = _listed(key, given, "two speeds") if isinstance(given, Iterable) else [given]
    speeds = [checks.positive(key, speed) for speed in listed]
    if len(speeds) not in (1, 2) or speeds[0] > speeds[-1]:
        raise InputError("give one speed, or a range as [lowest, highest]", (key,))
    return speeds[0], speeds[-1]


def _limit(
    key: str, check: Check = checks.positive, usual: tuple[float, float] | None = None
) -> Key:
    return Key(CRITERIA[key].quantity, check, label=CRITERIA[key].label, usual=usual)


def _count(least: int, most: int) -> Key:
    return Key(NUMBER, partial(checks.whole, least=least, most=most))


@dataclass(frozen=True, kw_only=True)
class DesignBrief:
    """What to study, where blades may stand, and the limits that the sley must meet.

    Attributes:
        blades: the numbers of blades to study: 4, "2-7" or [2, 4, 6]. "present" judges the case's
            own layout; "paper" ranks the five of Tuvin and Maksimov.
        family: the family of modes whose frequencies count.
        phase: the phase in which frequencies count.
        blade: the blade to place. By default the case's first driven blade (for torsion alone, its
            first).
        driven: how many blades are driven. The others lose only their `stiffness`, or get `driven =
            false`. By default all.
        keep_out: zones [start, end] where no blade's middle may stand, m. An edge is allowed,
            unless it meets another zone or the beam's end.
        min_spacing: the least distance between blades, m.
        fixed: the positions of the case's blades that stay as they are, m. They count in `blades`.
        symmetric: whether the layout must be symmetric about the beam's middle.
        holes: the only positions for blades that are not fixed, one blade to each, m.
        min_frequency: the least first frequency, Hz.
        harmonics: how many multiples of the loom speed every frequency must avoid.
        picks_per_minute: one speed or [lowest, highest], at which harmonics and limits are judged.
            By default the drive's speed; for limits, its `speed_range` or else ±2 %.
        margin: the least distance from a harmonic, as a fraction of its frequency. A mode may lie
            between two harmonics. By default 10 %.
        max_deviation: the limit for the reed's deviation from straight at beat-up, and for the
            pick's bow, m.
        max_skew: how far one end of the pick may lie ahead of the other, m. Without it, a skew over
            `max_deviation` is only a warning.
        max_unevenness: the limit for the spread of the fell's peak force across the cloth, over its
            mean. It needs contact.
        max_stress: the limit for nominal stress in beam, blades and shaft, without notches or
            welds, Pa.
        min_life: the least fatigue life, in hours of running. It needs drawn blades. Without it, a
            life under five years is a warning.
        tolerance: how far each blade may be out of place, either way, m.
        ranges: whether layouts are also judged over `tolerance`, and the `uncertain` or usual
            ranges.
        known: the paths of parameters that are known exactly, and so get no usual range.
        above_loom_speed: whether the first frequency must be above the highest loom speed.
        lengthwise: whether a space frame's lengthwise sway counts among its frequencies.
        clearance: from the middle of a bearing or drive to a drawn blade's face, m. By default half
            the shaft's diameter.
        solid: whether a drawn sley must also pass as a 3D solid.
        cures: whether to try other joints if the chosen layout may crack.
        sections: other sections to try for the beam.
        blade_sizes: other blades to try, each with only the keys that differ. In Python each is
            like ``{"thickness": 0.02}``.
        vary: the parameters to choose together with the blades. In Python each path has a list of
            choices, or a range as in `Sley.uncertain`, which may have a ``"step"``.
        bearings: the numbers of bearings to try, such as "3-5". All their positions are then free.
        aim: which passing sley is best: fewest blades, least inertia about the shaft, least mass or
            highest speed. By default "inertia" if `vary` frees a size, "mass" with `sections` or
            `blade_sizes`, else "fewest".
        advice: whether to find the single changes that help most, if nothing is freed.
    """

    blades: Annotated[int | str | Sequence[int], Key(NUMBER, blade_counts)] = (2, 3, 4, 5, 6, 7)
    family: FamilyChoice = "all"
    phase: PhaseChoice = "free"
    blade: Annotated[Blade | None, Key(label="The blade to place")] = None
    driven: Annotated[int | None, _count(0, MOST_BLADES)] = None
    keep_out: Annotated[Sequence[tuple[float, float]], Key(POSITION, _zones)] = ()
    min_spacing: Annotated[float, Key(LENGTH, checks.non_negative, label="Least spacing")] = 0.0
    fixed: Annotated[Sequence[float], Key(POSITION, _positions)] = ()
    symmetric: bool = False
    holes: Annotated[Sequence[float] | None, Key(POSITION, _positions)] = None
    min_frequency: Annotated[float | None, _limit("min_frequency", usual=(0.5, 2e4))] = None
    harmonics: Annotated[int | None, _count(1, MOST_AVOIDED_HARMONICS)] = None
    picks_per_minute: Annotated[
        float | tuple[float, float] | None, Key(LOOM_SPEED, speed_range)
    ] = None
    margin: Annotated[float | None, _limit("margin", checks.non_negative)] = None
    max_deviation: Annotated[float | None, _limit("max_deviation")] = None
    max_skew: Annotated[float | None, _limit("max_skew")] = None
    max_unevenness: Annotated[float | None, _limit("max_unevenness", usual=(1e-3, 0.999))] = None
    max_stress: Annotated[float | None, _limit("max_stress", usual=(1e6, 2e9))] = None
    min_life: Annotated[float | None, _limit("min_life", usual=(100, 1e6))] = None
    tolerance: Annotated[float | None, Key(LENGTH, checks.positive)] = None
    ranges: Annotated[bool, Key(label="Judged over ranges")] = True
    known: Annotated[Sequence[str], Key(check=_paths, label="Known exactly:")] = ()
    above_loom_speed: bool = True
    lengthwise: Annotated[bool, Key(label="Lengthwise sway counts")] = False
    clearance: Annotated[float | None, Key(LENGTH, checks.non_negative)] = None
    solid: Annotated[bool, Key(label="Checked as a solid")] = True
    cures: Annotated[bool, Key(label="Cures are tried")] = True
    sections: Annotated[Sequence[Section], Key(check=_sections, label="Other sections")] = ()
    blade_sizes: Annotated[Sequence[Any], Key(check=_blade_sizes, label="Other blades")] = ()
    vary: Annotated[Mapping[str, Any] | None, Key(check=range_table, label="Free figures")] = None
    bearings: Annotated[int | str | Sequence[int], Key(NUMBER, _bearing_counts)] = ()
    aim: Aim | None = None
    advice: Annotated[bool, Key(label="Single changes are tried")] = True

    def __post_init__(self) -> None:
        check_keys(self)
        if self.blade is not None:
            checks.store(self, "blade", replace(self.blade, position=0.0))
        if (count := (1 + len(self.sections)) * (1 + len(self.blade_sizes))) > MOST_ALTERNATIVES:
            raise InputError(
                f"with blade_sizes they make {count} sleys; list fewer, for {MOST_ALTERNATIVES} at "
                "most",
                ("sections",),
            )
        if self.holes == ():
            raise InputError("the list is empty; give positions, or leave it out", ("holes",))
        if self.least_margin >= 1:
            problem = f"{self.margin:g} is 100 % or more; give a share, such as 0.15 for 15 %"
            raise InputError(problem, ("margin",))
        unused = self.margin is not None or (self.picks_per_minute and not self.running_limits)
        if unused and self.harmonics is None:
            raise InputError(
                "missing; say how many harmonics of the loom speed the frequencies must avoid",
                ("harmonics",),
            )

    @property
    def has_requirements(self) -> bool:
        """Whether a layout can fail this brief."""
        return bool(self.min_frequency or self.harmonics or self.running_limits)

    @property
    def frees_figures(self) -> bool:
        """Whether a study chooses more than the blades' places: other figures, or the speed."""
        return self.blades != "present" and bool(self.vary or self.bearings or self.aim == "speed")

    @property
    def running_limits(self) -> dict[str, float]:
        """The limits that are judged over the loom's speeds, by key."""
        limits = {key: getattr(self, each.set_by or key) for key, each in RUNNING.items()}
        return {key: limit for key, limit in limits.items() if limit}

    @property
    def least_margin(self) -> float:
        """The margin that is required, given or not."""
        return DEFAULT_MARGIN if self.margin is None else self.margin
