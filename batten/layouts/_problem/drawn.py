"""The room that a drawn blade needs, and where it can stand."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate, pairwise

import numpy as np

from batten._modal.joint_stresses import step_clearance
from batten.errors import InputError, Location
from batten.fem.solid.geometry.walls import reach_of
from batten.model.arrays import Floats
from batten.model.attachments import Blade, breadth
from batten.model.design import DesignBrief
from batten.model.frame.assembly import drawing_of, foot_of
from batten.model.shaft import SUPPORTS, bar_of, carried
from batten.model.sley import Sley

Zones = list[tuple[float, float]]

_END_REACH = 4
"""In sizes of the section."""
_KINDS = "blade", "bearings", "drives", "hub", "counterweight"
_CLEARANCES = np.array(
    [[0, 1, 1, -1, -1], [1, 2, 1, 1, 1], [1, 1, 2, -1, 1], [-1, 1, -1, -1, -1], [-1, 1, 1, -1, 0]]
)
"""How many lie between each two of those kinds; −1 where they may share a place."""


def least_spacing(case: Sley, blade: Blade, brief: DesignBrief) -> float:
    """The brief's, m. By default flexible joints stay so far apart that they hardly bend the same
    stretch of wall, since the frame takes each alone."""
    if brief.min_spacing or not blade.drawn or case.joints == "rigid":
        return brief.min_spacing
    return max(reach_of(*drawing_of(segment)) for segment in case.segments) / 4


def parts_along(sley: Sley) -> dict[Location, float]:
    """The places of its blades, bearings and drives, and then of all that its shaft carries."""
    places: dict[Location, float]
    places = {("blade", n, "position"): blade.position for n, blade in enumerate(sley.blades)}
    if shaft := sley.rocking_shaft:
        for key in SUPPORTS:
            places |= {("rocking_shaft", key, n): x for n, x in enumerate(getattr(shaft, key))}
        places |= {(*where, "position"): part.position for where, part in carried(shaft)}
    return places


def gaps_between(sley: Sley, brief: DesignBrief) -> Floats:
    """The least distance between the middles of each two of those parts, m."""
    shaft = sley.rocking_shaft
    kinds = np.array([_KINDS.index(w[w[0] != "blade"]) for w in parts_along(sley)])
    reach = np.zeros(len(kinds))
    reach[kinds == 0] = [breadth(blade) / 2 for blade in sley.blades]
    reach[kinds == 4] = [bar_of(weight)[1] / 2 for weight in shaft.counterweights] if shaft else []
    clearances = _CLEARANCES[kinds[:, None], kinds]
    gaps = reach[:, None] + reach + _clearance(sley, brief) * clearances
    return np.asarray(gaps * (clearances >= 0) * (1 - np.eye(len(kinds))))


def _clearance(case: Sley, brief: DesignBrief) -> float:
    """From the middle of a bearing or a drive to a blade's face."""
    usual = max(case.rocking_shaft.section.size) / 2 if case.rocking_shaft else 0.0
    return usual if brief.clearance is None else brief.clearance


def obstacles(case: Sley, blade: Blade, fixed: Sequence[Blade], brief: DesignBrief) -> Zones:
    """Open intervals where the middle of a drawn blade cannot be.

    It keeps clear of the beam's ends and steps, of fixed blades, and of the shaft's ends, bearings
    and drives. It does not stand under a segment from which it would miss the shaft.
    """
    if not blade.drawn:
        return []
    half, far = breadth(blade) / 2, 2 * case.length
    ends = [0.0, *accumulate(segment.length for segment in case.segments)]
    solid = [(-far, 0.0), (case.length, far)]
    solid += [(b.position - breadth(b) / 2, b.position + breadth(b) / 2) for b in fixed]
    changes = zip(ends[1:], pairwise(case.segments), strict=False)
    gap = step_clearance(case) if brief.min_life else 0.0
    solid += [(x - gap, x + gap) for x, (left, right) in changes if left.section != right.section]
    solid += [(a, b) for a, b in pairwise(ends) if not alone_at(case, blade, (a + b) / 2)]
    if shaft := case.rocking_shaft:
        start, end = shaft.extent(case.length)
        solid += [(start - far, start), (end, end + far)]
        clear = _clearance(case, brief)
        if not brief.frees_figures:  # Or else they are kept apart with all the other parts.
            solid += [(x - clear, x + clear) for x in (*shaft.bearings, *shaft.drives)]
    return [(start - half, end + half) for start, end in solid]


def knots_of(case: Sley, blades: Sequence[Blade], ratio: float = 2) -> Floats:
    """Ascending places between which the joints of some blades change smoothly and little. Near
    the beam's ends its walls have less support, and there each is `ratio` times as far from it."""
    if not (half := max(map(breadth, blades)) / 2):
        return np.zeros(1)
    steps = list(accumulate(segment.length for segment in case.segments))[:-1]
    reach = _END_REACH * max(max(drawing_of(segment)[0].size) for segment in case.segments)
    overhangs = half * ratio ** np.arange(max(math.log(reach / half, ratio), 0) + 1.0)
    overhangs = overhangs[: 1 if case.joints == "rigid" else None]
    places = [*overhangs, *(case.length - overhangs), *np.add.outer(steps, [-half, half]).flat]
    return np.unique(np.clip(places, 0.0, case.length))


def alone_at(case: Sley, blade: Blade, x: float) -> Sley | None:
    """The case with no fitted masses, and with this blade first; None if it cannot stand there.
    A driven twin stands beside a blade that could not hold the shaft by itself."""
    blades, shaft = [replace(blade, position=x)], case.rocking_shaft
    if shaft and not (shaft.drives or blade.driven):
        beside = x + math.copysign(1.01 * breadth(blade), case.length / 2 - x)
        blades.append(replace(blade, position=beside, driven=True))
    try:
        if shaft and blade.drawn and not _reaches_shaft(case, blades[0]):
            return None
        wide = shaft and replace(shaft, start=None, end=None)
        return replace(case, blades=blades, masses=(), rocking_shaft=wide)
    except InputError:
        return None


def _reaches_shaft(case: Sley, blade: Blade) -> bool:
    """Whether its foot is as high as it would be where the case's own blades stand."""
    assert case.rocking_shaft is not None
    heights = sorted(
        foot_of(case.segments, replace(blade, position=other.position))[1] for other in case.blades
    )
    gap = foot_of(case.segments, blade)[1] - heights[len(heights) // 2]
    return abs(gap) <= case.rocking_shaft.section.size[1] / 2
