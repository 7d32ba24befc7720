"""The room that a drawn blade needs, and where it can stand."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate, pairwise

from batten.errors import InputError
from batten.model.design import DesignBrief
from batten.model.frame.assembly import foot_of
from batten.model.parts import Blade
from batten.model.sley import Sley

Zones = list[tuple[float, float]]


def breadth(blade: Blade) -> float:
    """Along the beam, with its pad and its bulkhead, m; 0 for a blade of springs."""
    pad = blade.pad.length if blade.pad else 0.0
    return max(blade.size(0.0)[1], blade.size(1.0)[1], pad, blade.bulkhead)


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
    solid += [(x, x) for x, (left, right) in changes if left.section != right.section]
    solid += [
        span for index, span in enumerate(pairwise(ends)) if not alone_under(case, blade, index)
    ]
    if shaft := case.rocking_shaft:
        start, end = shaft.extent(case.length)
        clear = max(shaft.section.size) / 2 if brief.clearance is None else brief.clearance
        solid += [(start - far, start), (end, end + far)]
        solid += [(x - clear, x + clear) for x in (*shaft.bearings, *shaft.drives)]
    return [(start - half, end + half) for start, end in solid]


def alone_under(case: Sley, blade: Blade, segment: int) -> Sley | None:
    """The case with no fitted masses and this blade, first, under a segment; None if it cannot
    stand there. A driven twin stands beside a blade that could not hold the shaft by itself."""
    start = sum(s.length for s in case.segments[:segment])
    end = start + case.segments[segment].length
    if shaft := case.rocking_shaft:
        first, last = shaft.extent(case.length)
        start, end = max(start, first), min(end, last)
    blades = [replace(blade, position=(2 * start + end) / 3)]
    if shaft and not (shaft.drives or blade.driven):
        blades.append(replace(blade, position=(start + 2 * end) / 3, driven=True))
    try:
        if shaft and blade.drawn and not _reaches_shaft(case, blades[0]):
            return None
        return replace(case, blades=blades, masses=()) if start < end else None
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
