"""The last check of a drawn sley: its frequencies as a solid, whose thin walls give."""

import logging
import math
from dataclasses import replace
from typing import Any

import numpy as np

from batten._modal.solid.doubts import unchecked
from batten._modal.solid.modes import MOST_SOLID_MODES, solid_modes
from batten._modal.solve import count_modes
from batten.errors import BattenError, Doubt
from batten.layouts._problem.task import Task
from batten.layouts._study.assess import judged, margin_of
from batten.model.arrays import Floats
from batten.model.requirements import RUNNING
from batten.results.layout import Layout
from batten.results.requirement import Requirement
from batten.results.solid import SolidModes

_FEWEST_MODES = 6
_SOFTER = 1.1
"""The frame's modes up to this many times a frequency may be below it in the solid."""
_SLACK = 0.003
"""What a new design allows beyond the error that the frame had in the last."""


def needs_solid(layout: Layout, task: Task) -> bool:
    """Whether it is drawn, and would be built if the solid agreed."""
    drawn = any(blade.drawn for blade in layout.case.blades)
    return task.brief.solid and drawn and layout.meets and layout.fundamental_hz > 0


def as_solid(layout: Layout, task: Task) -> Layout:
    """With its requirements on frequencies judged again. If the solid cannot be solved, it gets a
    doubt instead."""
    brief, sley, top = task.brief, layout.case, task.top_hz
    logging.getLogger("batten").info("Checking %s as a solid…", layout.name)
    solids = []
    try:
        for _, phase in task.settings if brief.harmonics else task.settings[:1]:
            count = max(count_modes(sley, _SOFTER * top, phase=phase) + 2, _FEWEST_MODES)
            solids.append(solid_modes(sley, min(count, MOST_SOLID_MODES), phase))
    except BattenError as error:
        return replace(layout, doubts=(*layout.doubts, unchecked("the chosen layout", error)))
    counted = [_counted(solid, layout, brief.lengthwise) for solid in solids]
    hz, wanted = float(counted[0][0]), list(layout.requirements)
    for key, least in (("min_frequency", brief.min_frequency), ("above_loom_speed", task.floor_hz)):
        if least and (key == "min_frequency" or hz < least):
            wanted.append(Requirement(key, hz, least, solid=True))
    if brief.harmonics:
        wanted.append(replace(margin_of(np.hstack(counted), task), solid=True))
    doubts = [*layout.doubts, *_doubts(layout, solids, top)]
    layout = judged(replace(layout, solid=solids[0], solid_hz=hz, doubts=tuple(doubts)), wanted)
    return layout if layout.meets else replace(layout, top_speed=None)


def frame_error(layout: Layout) -> float:
    """The greatest share by which the frame missed one of the solid's frequencies."""
    errors = layout.solid.frame_error if layout.solid else ()
    return max((abs(error) for error in errors if error), default=0.0)


def softness(layout: Layout) -> float:
    """The greatest share by which the frame is too high in a mode that moves the reed."""
    pairs = (
        zip(layout.solid.direction, layout.solid.frame_error, strict=True) if layout.solid else ()
    )
    return max((e or 0.0 for name, e in pairs if name in ("front-back", "twist")), default=0.0)


def allowing_for(task: Task, checked: Layout) -> Task:
    """With limits that are stricter by what the frame missed of a solid."""
    brief, changes = task.brief, dict[str, Any]()
    if brief.min_frequency and checked.solid_hz:
        excess = max(checked.fundamental_hz / checked.solid_hz, 1.0) + _SLACK
        changes["min_frequency"] = brief.min_frequency * excess
    if brief.harmonics:
        changes["margin"] = min(brief.least_margin + frame_error(checked) + _SLACK, 0.99)
    for key, limit in brief.running_limits.items():
        if not (RUNNING[key].is_of_stress or RUNNING[key].set_by):
            changes[key] = limit / (1 + softness(checked) + _SLACK) ** 2
    return replace(task, brief=replace(brief, **changes))


def _counted(solid: SolidModes, layout: Layout, lengthwise: bool) -> Floats:
    sway = layout.lengthwise_hz or math.inf
    sways = [
        direction == "lengthwise" or math.isclose(partner or 0.0, sway, rel_tol=1e-3)
        for direction, partner in zip(solid.direction, solid.frame_hz, strict=True)
    ]
    return np.asarray(solid.hz if lengthwise or all(sways) else solid.hz[~np.array(sways)])


def _doubts(layout: Layout, solids: list[SolidModes], top: float) -> list[Doubt]:
    """The solid gives no response. A deflection goes as the inverse square of a frequency."""
    doubts, excess = [], softness(replace(layout, solid=solids[0]))
    if (reached := min(each.hz[-1] for each in solids)) < top:
        text = f"the solid's margin from the harmonics is checked only to {reached:.4g} Hz"
        doubts.append(Doubt("unchecked", text))
    binding = {r.key: r for r in layout.binding if not r.solid}
    for key, criterion in RUNNING.items():
        if criterion.is_of_stress or not ((wanted := binding.get(key)) and wanted.value):
            continue
        value = criterion.severity(criterion.severity(wanted.value) * (1 + excess) ** 2)
        if not replace(wanted, value=value).met:
            doubts.append(
                Doubt(
                    "frame-unlike-solid",
                    f"the solid model's frequencies are up to {excess:.1%} below the frame's, so "
                    f"the {wanted.label.lower()} may reach about {wanted.text(value)}, "
                    f"{'above' if wanted.is_maximum else 'below'} {wanted.text(wanted.limit)}. "
                    "Use one more blade, or stiffen the joints",
                )
            )
    return doubts
