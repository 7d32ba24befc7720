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
    """What to study, where blades may stand, and what the sley must achieve. Lengths are in m.

    Attributes:
        blades: the counts to study, fixed blades included: 4, "2-7" or [2, 4, 6]. Or "paper",
            the five layouts of Tuvin and Maksimov; or "present", the case's own, with no search.
        family: whose frequencies count; "all" takes every family that the case has.
        phase: when they count.
        blade: the blade to place, whatever its position; by default the case's first driven one.
        driven: how many of the blades are driven; by default all that are placed. An undriven
            blade has no `stiffness`, and keeps its inertia and its other springs.
        keep_out: (start, end) of each zone where no blade can stand. Its edges are allowed.
        min_spacing: the least distance between two blades.
        fixed: the positions of those of the case's blades that stay as they are.
        symmetric: whether the layout must mirror about the middle of the beam.
        holes: the only positions that a blade can take, one blade to each.
        min_frequency: the least first frequency, Hz.
        harmonics: how many multiples of the loom speed every frequency must keep clear of.
        picks_per_minute: that speed, or its (lowest, highest); by default the drive's. The
            limits below are judged there too, and by default over the drive's `speed_range`, or
            within 2 % of its speed.
        margin: by how much, as a share of the harmonic's frequency; by default 0.1.
        max_deviation: the most that the reed may deviate from straight at beat-up, and the most
            that the pick may be bowed.
        max_skew: the most that one end of the pick may lie ahead of the other.
        max_unevenness: the most that the fell's greatest force per metre may vary across the
            cloth, as a share of its mean. It needs contact.
        max_stress: the greatest nominal stress in beam, blades and shaft, Pa.
        min_life: the least life in fatigue, in hours of running. It needs drawn blades.
        tolerance: how far, either way, each blade may be mounted from its place.
        ranges: whether layouts are judged over ranges of the case's figures: those of
            `Sley.uncertain`, or else the usual ones; and the tolerance.
        known: the paths of figures that are no guesses, and so get no usual range.
        above_loom_speed: whether the first frequency must be above the highest speed.
        lengthwise: whether a space frame's lengthwise sway counts among its frequencies.
        clearance: from the middle of a bearing or drive to a drawn blade's face; by default half
            the shaft's size.
        solid: whether a drawn sley must pass as a solid too.
        cures: whether to try other joints, where the chosen layout may crack.
        sections: others to try for the beam.
        blade_sizes: others to try, each as the attributes that differ from the blade to place,
            like ``{"thickness": 0.02}``.
        vary: the figures that are chosen together with the blades. Each path has a list of
            choices, or a range as in `Sley.uncertain`, which may have a ``"step"``.
        bearings: the numbers of the shaft's bearings to try. All of them are then placed.
        aim: what the sley that passes is to have: the "fewest" blades, the least "inertia" about
            the shaft, the least "mass", or the highest "speed". By default it is the inertia where
            `vary` frees a size, the mass with `sections` or `blade_sizes`, and else the fewest.
        advice: whether to find the single changes that would help most, where nothing is freed.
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
