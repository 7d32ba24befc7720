"""The stress at a drawn blade's joint for a unit of each load, from small solids that are kept."""

import logging
from functools import partial
from typing import Any

import numpy as np

from batten._modal.joints import (
    MIRROR,
    JointDrawing,
    from_solid,
    is_far,
    metal_scale,
    placed,
    solved_overhangs,
)
from batten._workers import kept_once
from batten.model.attachments import Blade, breadth
from batten.model.frame.assembly import drawing_of, segment_at
from batten.model.parts import Segment
from batten.model.sley import Sley
from batten.results.joint import JointSkin, StressGauges

_OF_LOADS = np.concatenate([MIRROR, -MIRROR, [1.0, -1.0]], dtype=np.float32)
_FELT = 0.6
"""The stress feels the beam's end over this share of the length that the flexibility does."""
_SAME_PLACE = 2e-4
"""Gauges of two solids that are nearer than this, m, are one."""


def step_clearance(sley: Sley) -> float:
    """How far from a blade's side a step in the beam still belongs to its joint, m."""
    return max(max(drawing_of(segment)[0].size) for segment in sley.segments) / 2


def segments_at_joint(sley: Sley, blade: Blade) -> list[Segment]:
    """One of each drawing that the joint reaches; first that which the blade stands under."""
    reach, end = breadth(blade) / 2 + step_clearance(sley) - 1e-9, 0.0
    found = {drawing_of(own := segment_at(sley.segments, blade.position)): own}
    for segment in sley.segments:
        start, end = end, end + segment.length
        if start - reach < blade.position < end + reach:
            found.setdefault(drawing_of(segment), segment)
    return list(found.values())


def joint_gauges(sley: Sley, blade: Blade, segment: Segment | None = None) -> StressGauges | str:
    """Or why there are none. The beam is all like one segment: by default the blade's own."""
    segment = segment or segment_at(sley.segments, blade.position)
    return gauges_under(sley.length, segment, blade)


def gauges_under(length: float, segment: Segment, blade: Blade) -> StressGauges | str:
    """Likewise, for a beam of that length."""
    found, scales = _gauges(*placed(length, segment, blade, _FELT)), _load_scales(segment)
    if isinstance(found, str) or scales[-1] == 1:
        return found
    return found._replace(rows=found.rows * scales)


def joint_skin(sley: Sley, blade: Blade, segment: Segment) -> JointSkin | str:
    """Likewise, of a solid with the blade's true distance from the beam's end."""
    found = from_solid("skin", partial(_solve, 1), *placed(sley.length, segment, blade, _FELT))
    if isinstance(found, str):
        return found
    skin = JointSkin(*found)
    return skin._replace(stresses=skin.stresses * _load_scales(segment)[:, None])


def _load_scales(segment: Segment) -> np.ndarray:
    """The stress under a force does not depend on the `metal_scale`. That of the warping does."""
    scales = np.ones_like(_OF_LOADS)
    scales[-1] = metal_scale(drawing_of(segment)[1])
    return scales


@kept_once(64)
def _gauges(drawn: JointDrawing, overhang: float, on_right: bool) -> StressGauges | str:
    """Between two solids, a gauge that only the longer has is taken from that alone."""
    from scipy.spatial import KDTree

    weights, solids = list[float](), list[StressGauges]()
    for weight, beyond in solved_overhangs(drawn, overhang):
        if isinstance(found := _solved(drawn, beyond, on_right), str):
            return found
        weights, solids = [*weights, weight], [*solids, found]
    if len(solids) == 1:
        return solids[0]
    short, long = solids
    gaps, twin = KDTree(_places(short)).query(_places(long))
    twins = np.where(np.less(gaps, _SAME_PLACE)[:, None, None], short.rows[twin], long.rows)
    return long._replace(rows=weights[0] * twins + weights[1] * long.rows)


def _places(gauges: StressGauges) -> np.ndarray:
    return np.column_stack([gauges.points, gauges.ways / 100, gauges.part, gauges.beside])


@kept_once(32)
def _solved(drawn: JointDrawing, overhang: float, on_right: bool) -> StressGauges | str:
    if on_right and drawn.blade.section is None:
        if isinstance(left := _solved(drawn, overhang, False), str):
            return left
        points, ways = left.points * MIRROR[:3], left.ways * np.tile(MIRROR[:3], 2)
        return left._replace(points=points, ways=ways, rows=left.rows * _OF_LOADS)
    on_right &= not is_far(drawn, overhang)
    found = from_solid("gauges", partial(_solve, 0), drawn, overhang, on_right)
    return found if isinstance(found, str) else StressGauges(*found)


def _solve(which: int, *drawing: Any) -> Any:
    from batten.fem.solid.stress.joint import joint_stresses

    logging.getLogger("batten").debug("Finding the stress at a joint; it is kept for later.")
    return joint_stresses(*drawing)[which]
