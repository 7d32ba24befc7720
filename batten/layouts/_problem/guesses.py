"""The ranges that a layout is judged over: the case's own, the usual ones, and the tolerance."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from batten._case.guesses import MODEL_ERROR, known_places, usual_ranges
from batten._case.paths import locate, overlap
from batten._case.ranges import (
    Range,
    Span,
    at_levels,
    check_ranges,
    ranges_of,
    wants_defaults,
)
from batten.errors import InputError, Location, PathError, dotted, restated
from batten.model.design import DesignBrief
from batten.model.quantities import POSITION
from batten.model.sley import Sley

TOLERANCE = "the blades' mounting"
_SPEED = "drive", "picks_per_minute"


def is_binding(case: Sley, brief: DesignBrief) -> bool:
    """Whether the requirements must be met over the ranges, and not only as the case is given."""
    return bool(brief.ranges and case.uncertain and (wants_defaults(case) or ranges_of(case)))


def guesses_of(sley: Sley, brief: DesignBrief) -> list[Range]:
    """Of one layout. The tolerance is a range for each blade, and all of those have one name."""
    if not (brief.ranges and (brief.has_requirements or is_binding(sley, brief))):
        return []
    listed = ranges_of(for_its_blades(sley))
    usual = _rest_of(listed, _usual(sley, brief)) if wants_defaults(sley) else []
    return [*listed, *usual, *_not_among(listed, _mounting(sley, brief.tolerance or 0.0))]


def varied(ranges: Sequence[Range]) -> list[Range]:
    """All but that of the loom's speed, which a task's own speeds cover."""
    return [each for each in ranges if each.figures != (_SPEED,)]


def guessed_speeds(case: Sley, brief: DesignBrief) -> tuple[float, float] | None:
    """The lowest and the highest, if the loom's speed has a range. It widens those of the task."""
    for each in ranges_of(case) if brief.ranges else ():
        if each.figures == (_SPEED,):
            sleys = (at_levels(case, [(each, level)]) for level in (0.0, *each.ends))
            speeds = [sley.drive.picks_per_minute for sley in sleys if sley.drive]
            return min(speeds), max(speeds)
    return None


def taken_as_exact(case: Sley, brief: DesignBrief) -> list[str]:
    """Sentences on the guesses that get no range, though nobody has said that they are known."""
    sentences = []
    if not (guesses := guesses_of(case, brief)):
        return []
    if names := [each.name for each in _not_among(guesses, _usual(case, brief))]:
        sentences.append(
            f"[uncertain] gives no range to {', '.join(names)}. To add the usual ones, write "
            "defaults = true in it."
        )
    taken = {*known_places(case, brief), *(where for each in guesses for where in each.figures)}
    for key in ("bearing_stiffness", "drive_stiffness", "rod_stiffness"):
        (whole,) = locate(case, f"rocking_shaft.{key}")
        for entry in whole.inside() if isinstance(whole.value, tuple) else [whole]:
            if entry.value == math.inf and not any(overlap(entry.where, at) for at in taken):
                name = dotted(entry.where[1:])
                sentences.append(f"The {name} is rigid, so it has no range. Real parts deflect.")
    return sentences


def for_its_blades(sley: Sley) -> Sley:
    """Without the ranges of blades that this layout does not have."""

    def is_beyond(path: str) -> bool:
        table, number, *_ = *path.lower().split("."), ""
        return table.strip() == "blade" and number.strip().isdecimal() and int(number) > count

    count, table = len(sley.blades), sley.uncertain or {}
    kept = {path: given for path, given in table.items() if not is_beyond(path)}
    return sley if len(kept) == len(table) else replace(sley, uncertain=kept)


def check_guesses(case: Sley, brief: DesignBrief) -> None:
    """Refuse a range that is impossible, or that would undo what the study chooses."""
    if not brief.ranges:
        return
    with restated(lambda fault: InputError(str(fault), ("design", "known"))):
        known_places(case, brief)
    check_ranges(case)
    check_ranges(case, together=True)
    resized = {"position", *(key for size in brief.blade_sizes for key, _ in size)}
    free: list[Location] = [("rocking_shaft", "bearings")] * bool(brief.bearings)
    for path in brief.vary or ():
        with suppress(PathError):  # It is refused with the rest of its table.
            free += (entry.where for entry in locate(case, path))
    for each in ranges_of(case) if brief.blades != "present" else ():
        table, _, key, *_ = *each.figures[0], None, None
        chosen = key in resized if table == "blade" else key == "section" and brief.sections
        chosen = chosen or any(overlap(at, where) for at in free for where in each.figures)
        if chosen and not isinstance((case.uncertain or {})[each.name], str):
            raise InputError(
                'the study chooses this figure; give its range either way, like "2 mm" or "5 %"',
                ("uncertain", each.name),
            )


def _usual(sley: Sley, brief: DesignBrief) -> Iterator[Range]:
    runs = bool(brief.running_limits or (sley.drive and sley.spatial))
    touches = brief.phase != "free" or (runs and bool(sley.fell and sley.fell.in_contact))
    return usual_ranges(sley, brief, ["damping"] * (not runs) + ["fell"] * (not touches))


def _mounting(sley: Sley, tolerance: float) -> Iterator[Range]:
    for index, x in enumerate(blade.position for blade in sley.blades if tolerance):
        span = Span(("blade", index, "position"), POSITION, x, x - tolerance, x + tolerance)
        yield Range(TOLERANCE, (span,))


def _rest_of(given: list[Range], usual: Iterator[Range]) -> Iterator[Range]:
    """Each guess, for those of its figures that have no range yet. The model's error is of all."""
    taken = [where for each in given for where in each.figures]
    for each in usual:
        spans = tuple(s for s in each.spans if not any(overlap(s.where, at) for at in taken))
        if spans and (each.name != MODEL_ERROR or spans == each.spans):
            yield replace(each, spans=spans)


def _not_among(given: list[Range], others: Iterator[Range]) -> list[Range]:
    taken = [where for each in given for where in each.figures]
    return [
        each
        for each in others
        if not any(overlap(where, at) for where in each.figures for at in taken)
    ]
