"""Where a drawn blade meets the beam and the shaft, and the checks that it does."""

from bisect import bisect_left
from collections.abc import Sequence
from functools import lru_cache
from itertools import accumulate, pairwise

import numpy as np

from batten.errors import Faults, InputError, Location
from batten.model.attachments import Blade
from batten.model.parts import RIGID, Segment
from batten.model.quantities import MM
from batten.model.section import Material, Point, Section
from batten.model.shaft import RockingShaft, carried

_ROUNDING = 1e-9


def drawing_of(segment: Segment) -> tuple[Section, Material]:
    """The section and material of a spatial sley's segment."""
    if segment.section is None or segment.material is None:
        raise InputError(
            "missing: a space frame is built from the drawing; give section and material in place "
            "of the rigidities, or keep the case plane, with blades as springs",
            ("section",),
        )
    return segment.section, segment.material


def segment_at(segments: Sequence[Segment], position: float) -> Segment:
    """The segment at a position; at a step, the one that reaches lower."""
    if len(segments) == 1:
        return segments[0]
    ends = list(accumulate(segment.length for segment in segments))[:-1]
    left, right = (segments[bisect_left(ends, position + gap)] for gap in (-_ROUNDING, _ROUNDING))
    if left is right:
        return left
    return min(left, right, key=lambda segment: drawing_of(segment)[0].bounds[0, 1])


def head_of(segments: Sequence[Segment], blade: Blade) -> Point:
    """The middle of a drawn blade's head, from the beam's axis, m.

    The underside that it meets is the lowest of the section within the head's width.
    """
    section, _ = drawing_of(segment_at(segments, blade.position))
    return _head(section, blade.forward, blade.size()[0])


def foot_of(segments: Sequence[Segment], blade: Blade) -> Point:
    """The middle of its foot, likewise."""
    forward, up = head_of(segments, blade)
    return forward, up - (blade.length or 0.0)


def rocking_axis(segments: Sequence[Segment], blades: Sequence[Blade]) -> Point | None:
    """Where the drawn blades' feet stand, from the beam's axis, m; None if there are none.

    The middle value is taken, so that a blade which is out of line does not move it.
    """
    if not (feet := [foot_of(segments, blade) for blade in blades if blade.drawn]):
        return None
    forward, up = (sorted(values) for values in zip(*feet, strict=True))
    low, high = (len(feet) - 1) // 2, len(feet) // 2
    return (forward[low] + forward[high]) / 2, (up[low] + up[high]) / 2


@lru_cache(maxsize=1024)
def _head(section: Section, forward: float, width: float) -> Point:
    middle = section.bounds[:, 0].mean() + forward
    back, front = middle + np.array([-1, 1]) * width / 2 * (1 - _ROUNDING)
    start = section.outline()[0]
    end = np.roll(start, -1, axis=0)
    heights = list(start[(back <= start[:, 0]) & (start[:, 0] <= front), 1])
    for side in (back, front):
        crossing = (start[:, 0] - side) * (end[:, 0] - side) < 0
        (y, z), (run, rise) = start[crossing].T, (end - start)[crossing].T
        heights += list(z + rise * (side - y) / run)
    if not heights:
        raise InputError(
            f"the blade misses the beam: its head is {1e3 * width:g} mm from front to back, and "
            f"{1e3 * abs(forward):g} mm from the middle of a section of {1e3 * section.size[0]:g} "
            "mm; move it under the beam",
            ("forward",),
        )
    return float(middle), float(min(heights))


def check_drawn_beam(segments: Sequence[Segment]) -> None:
    """Refuse a beam that a space frame cannot be built from."""
    for index, segment in enumerate(segments):
        try:
            _, material = drawing_of(segment)
        except InputError as error:
            raise InputError(error.problem, ("segment", index, *error.where)) from None
        if not material.density:
            raise InputError(
                "a space frame's beam needs mass; give its density", ("segment", index, "material")
            )
        if not segment.drawn:
            raise InputError(
                "its numbers are not those of its section, which is what a space frame uses; build "
                "it again with batten.sections.segment",
                ("segment", index),
            )


def check_drawn_count(blades: Sequence[Blade], most: int, work: str = "") -> None:
    """Refuse more drawn blades than some work has the memory for."""
    if (count := sum(blade.drawn for blade in blades)) > most:
        raise InputError(
            f"{count:,} drawn blades are too many{work}; the limit is {most:,}. Draw fewer, or "
            "give the blades as springs",
            ("blade",),
        )


def check_assembly(
    segments: Sequence[Segment], blades: Sequence[Blade], shaft: RockingShaft | None
) -> None:
    """Refuse blades that miss the beam, the shaft or a place of their own."""
    drawn = sorted((blade.position, index) for index, blade in enumerate(blades) if blade.drawn)
    faults = Faults()
    for _, index in drawn:
        try:
            head_of(segments, blades[index])
        except InputError as error:
            faults.append(InputError(error.problem, ("blade", index, *error.where)))
    have_heads = not faults
    for (left, first), (right, second) in pairwise(drawn):
        room = max(sum(blades[i].size(end)[1] for i in (first, second)) / 2 for end in (0, 1))
        if right - left < room * (1 - _ROUNDING):
            problem = (
                f"it runs into blade {first + 1}; the two stand at {1e3 * left:g} and "
                f"{1e3 * right:g} mm, so keep them at least {1e3 * room:g} mm apart"
            )
            faults.append(InputError(problem, ("blade", second, "position")))
    if shaft and have_heads:
        _check_shaft(segments, blades, shaft, faults)
    faults.check()


def _check_shaft(
    segments: Sequence[Segment], blades: Sequence[Blade], shaft: RockingShaft, faults: Faults
) -> None:
    if (axis := rocking_axis(segments, blades)) is None:
        raise InputError(
            "no drawn blade stands on it; give the blades their length, sizes and material",
            ("rocking_shaft",),
        )
    start, end = shaft.extent(sum(segment.length for segment in segments))
    places: dict[Location, Sequence[float]] = {
        ("rocking_shaft", "bearings"): shaft.bearings,
        ("rocking_shaft", "drives"): shaft.drives,
        **{(*where, "position"): [part.position] for where, part in carried(shaft)},
        **{("blade", index, "position"): [blade.position] for index, blade in enumerate(blades)},
    }
    for where, positions in places.items():
        if off := [x for x in positions if not start - _ROUNDING <= x <= end + _ROUNDING]:
            problem = (
                f"{off[0]:g} m is off the shaft, which runs from {start:g} m to {end:g} m; move "
                "it, or the shaft's start or end"
            )
            faults.append(InputError(problem, where))
    for index, blade in enumerate(blades):
        with faults.noted():
            _check_foot(segments, blade, index, shaft, axis)
    if not shaft.drives and not any(blade.driven for blade in blades):
        problem = "no blade is driven, so the rods hold nothing; drive one, or give drives"
        faults.append(InputError(problem, ("rocking_shaft", "rod_height")))


def _check_foot(
    segments: Sequence[Segment], blade: Blade, index: int, shaft: RockingShaft, axis: Point
) -> None:
    if not blade.drawn:
        raise InputError(
            "a blade of springs has no foot to stand on the rocking shaft; draw it, or make it a "
            "[[mass]]",
            ("blade", index),
        )
    forward, up = np.subtract(foot_of(segments, blade), axis)
    depth, height = shaft.section.size
    if abs(up) > height / 2 or abs(forward) > (depth + blade.size(0.0)[0]) / 2:
        raise InputError(
            f"its foot misses the rocking shaft, being {MM(float(np.hypot(forward, up)))} from "
            "the line of the feet; give lengths that reach one line",
            ("blade", index, "length" if abs(up) > height / 2 else "forward"),
        )
    length = blade.length or 0.0
    # A rigid rod at the very head would hold the beam itself, through the joint.
    low, high = up + 0.01 * length, up + (0.99 if shaft.rod_stiffness == RIGID else 1) * length
    if blade.driven and shaft.rod_height and not low <= shaft.rod_height <= high + _ROUNDING:
        raise InputError(
            f"{shaft.rod_height:g} m misses blade {index + 1}; give a height from "
            f"{low:g} m to {high:g} m",
            ("rocking_shaft", "rod_height"),
        )
