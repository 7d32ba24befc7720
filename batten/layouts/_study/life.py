"""What is judged over the loom's speeds though no brief asks: the life, and whether it weaves."""

import math
from dataclasses import replace

import numpy as np

from batten._response.readings.fatigue import UNDRAWN
from batten.errors import BattenError, Doubt, InputError, quietly
from batten.layouts._objective.substructures import SurrogateContext
from batten.layouts._objective.surrogate import SurrogateEvaluator
from batten.layouts._study.assess import judged
from batten.layouts._study.speeds import SpeedScan
from batten.model.design import DesignBrief
from batten.model.fatigue import FIVE_YEARS
from batten.model.sley import Sley
from batten.results.layout import Layout
from batten.results.life import Detail, Life


def with_life(layout: Layout, context: SurrogateContext, loose_above: float = math.inf) -> Layout:
    """With its life, and the doubts that follow. A life that is required fails by itself. A sley
    that cannot weave fails too, even if only its frequencies were asked for."""
    required, life = layout.requirement("min_life"), layout.life
    if not (required or layout.fundamental_hz):
        return layout
    if not required:
        unrun = layout.requirements and layout.meets and not context.task.brief.running_limits
        life, trouble = _run(layout.case, context, loose_above, always=bool(unrun))
        layout = _troubled(layout, trouble) if unrun and trouble else layout
    positions = [blade.position for blade in context.task.case.blades]
    if positions != sorted(positions):
        life = replace(life, details=tuple(map(_by_place, life.details)))
    doubts = (doubt for doubt in life.doubts if not (required and doubt.code == "short-life"))
    return replace(layout, life=life, doubts=(*layout.doubts, *doubts))


def _troubled(layout: Layout, trouble: str | BattenError) -> Layout:
    """A case that cannot be run for want of a figure is only doubted."""
    if isinstance(trouble, InputError) and trouble.where[:1] == ("fell",):
        trouble = f"the loom cannot weave: {trouble}"
    if isinstance(trouble, str):
        return judged(replace(layout, void=trouble), layout.requirements)
    doubt = Doubt(
        "unchecked", f"the sley could not be simulated to check that it weaves: {trouble}"
    )
    return replace(layout, doubts=(*layout.doubts, doubt))


def _by_place(detail: Detail) -> Detail:
    """A layout numbers its blades from the left, and a case may list them in another order."""
    place = f" (counted from the left, at x = {detail.x:.3f} m)"
    return replace(detail, where=detail.where + place) if detail.blade else detail


def worst_life(sley: Sley, context: SurrogateContext) -> Life:
    """At the speed where it is worst. One that cannot be found says why."""
    return _run(sley, context, 1.0, always=False)[0]


def _run(
    sley: Sley, context: SurrogateContext, loose_above: float, *, always: bool
) -> tuple[Life, str | BattenError]:
    """That life, and any `void` or error. A sley with no drawn blade is run only if `always`."""
    task, drawn = context.task, [blade.drawn for blade in sley.blades]
    unjudged = Life((), notes=(UNDRAWN,) * bool(sley.drive), is_whole=False)
    if not (sley.drive and sley.damping):
        note = "Fatigue is not judged. To have it judged, give the case a [drive] and [damping]."
        return replace(unjudged, notes=(note,)) if any(drawn) else unjudged, ""
    if not (any(drawn) or always):
        return unjudged, ""
    brief = DesignBrief(min_life=task.brief.min_life or FIVE_YEARS)
    if not all(drawn):  # Any limit will do, to find the worst speed by.
        brief = DesignBrief(max_stress=1e8) if any(drawn) else DesignBrief(max_deviation=1e-4)
    try:
        with quietly():
            fine = SurrogateEvaluator(
                context.for_task(replace(task, brief=brief)), sley.blades, fine=True
            )
            scan = SpeedScan(replace(sley, design=task.asked), fine, np.empty(0), watch=always)
            worst, *_ = scan.worst(loose_above, "life").values()
    except BattenError as error:
        gaps = (f"the fatigue life is not known: {error}",)
        return Life((), gaps=gaps, is_whole=False) if any(drawn) else unjudged, error
    return worst.response.life if any(drawn) else unjudged, scan.void
