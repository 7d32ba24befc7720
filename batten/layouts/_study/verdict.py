"""Which layout to build, and the sentences that say why."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from batten._modal.arguments import Eigenproblem
from batten.layouts._problem.constraints import breaches
from batten.layouts._problem.placement import blade_to_place
from batten.layouts._problem.task import Task
from batten.layouts._study.bounds import least_stiffness, springs_of
from batten.layouts._study.changes import changes_in, on_changes
from batten.layouts._study.solve import standing, weight_of
from batten.model.design import DesignBrief
from batten.model.sley import Sley
from batten.results.layout import Layout, how_fast, in_zones, other_changes, softened, whole_speed
from batten.results.sensitivity import spring_text
from batten.results.table import sentence

_TOUCHING = 2e-3
"""Blades nearer than this share of the beam's length could hardly both be mounted."""
_PARTS = {
    "beam": "The beam",
    "blades": "The blades' own stiffness",
    "joints": "The flexibility of the beam's walls at the blades",
    "shaft": "The rocking shaft with its bearings",
    "drive": "The drive's stiffness",
}


def ranked(layouts: Sequence[Layout], task: Task) -> list[Layout]:
    """From the best."""
    return sorted(layouts, key=lambda layout: rank_of(layout, task))


def rank_of(layout: Layout, task: Task) -> tuple[float, ...]:
    """Those that pass come first, by the task's aim; then the nearest to passing. With no
    requirement, it goes by the first frequency."""
    if not task.brief.has_requirements:
        return (-layout.fundamental_hz,)
    reserve, shaft = standing(layout)[1], layout.case.rocking_shaft
    if not layout.meets:
        return 1, -reserve
    aims = {"fewest": layout.blades, "speed": -round(layout.top_speed or 0.0)}
    aimed = aims.get(task.aim, round(weight_of(layout, task), 6))
    return 0, aimed, len(shaft.bearings) if shaft else 0, layout.blades, -reserve


def verdict(chosen: Layout, layouts: Sequence[Layout], task: Task) -> list[str]:
    """The recommendation or the reason for none, and what limits the design."""
    brief = task.brief
    kin = [layout for layout in layouts if layout.variant == chosen.variant]
    life, built = _on_life(chosen, kin), []
    if brief.blades != "present":
        built = [f"The blades stand at {chosen.places()} mm.", *other_changes(chosen, task.case)]
        built += [*on_changes(changes_in(chosen, task)), *in_zones(chosen), *softened(chosen)]
    sentences = [
        _headline(chosen, task),
        *(life + built if chosen.life.may_crack else built + life),
    ]
    sentences += filter(None, [on_holding(chosen, layouts, task)])
    sentences += [sentence(d) for d in chosen.doubts if d.code == "skewed-pick"]
    sentences += _over_speeds(chosen, task)
    fewer = [layout for layout in kin if layout.blades < chosen.blades]
    if chosen.meets and fewer and (runner_up := ranked(fewer, task)[0]).shortfalls:
        best = "compromise" if runner_up.shortfalls[1:] else "layout"
        sentences.append(f"The best {best} with {runner_up.name} fails. {_failures(runner_up)}")
    if part := chosen.limited_by:
        sentences.append(
            f"{_PARTS[part]} limits this design. That part has {chosen.strain_shares[part]:.0%} of "
            f"the strain energy in the first {chosen.direction or chosen.family} mode."
        )
    if chosen.lengthwise_hz is not None and not brief.lengthwise:
        sentences.append(
            f"The sley sways lengthwise at {chosen.lengthwise_hz:.4g} Hz. The drive hardly excites "
            "this mode, so it is not counted. To count it, set lengthwise = true."
        )
    least = brief.min_frequency or 0.0
    if not chosen.worst_case and (chosen.worst_hz or least) < least <= chosen.fundamental_hz:
        sentences.append(
            f"Mounting errors can lower the first frequency to {chosen.worst_hz:.6g} Hz, below "
            f"the required {least:g} Hz."
        )
    return sentences


def notes_on(
    case: Sley, layouts: Sequence[Layout], brief: DesignBrief, settings: list[Eigenproblem]
) -> list[str]:
    """What a reader of the layouts might otherwise mistake."""
    notes = []
    if broken := breaches(sorted(blade.position for blade in case.blades), brief, case.length):
        notes.append(f"The present layout does not satisfy {' and '.join(broken)}.")
    if brief.blades == "present":
        return notes
    kinds = [replace(blade, position=0.0) for blade in case.blades]
    if brief.blade is None and len(set(kinds)) > 1:
        number = kinds.index(blade_to_place(case, brief, settings)) + 1
        notes.append(f"The case's blades differ. Each new blade is a copy of blade {number}.")
    if brief.blades == "paper" and (brief.fixed or brief.driven is not None):
        notes.append("The paper's layouts ignore the keys fixed and driven.")
    if brief.sections:
        notes.append(
            "The layouts in this table have the case's own section. Another section changes "
            "neither the blades' length nor the offsets of the reed and the fell."
        )
    touching = [x.name for x in layouts if (np.diff(x.positions) < _TOUCHING * case.length).any()]
    if touching and not brief.min_spacing:
        notes.append(
            f"Some blades nearly touch in the layout with {'; '.join(touching)}. Set min_spacing."
        )
    return notes


def _headline(chosen: Layout, task: Task) -> str:
    brief = task.brief
    hz = f"{chosen.fundamental_hz:.{4 if chosen.case.spatial else 6}g} Hz"
    if brief.blades == "present":
        if not chosen.meets:
            return f"The present layout fails. {_failures(chosen)}"
        met = ", and meets the requirements" * brief.has_requirements
        return f"The present layout has a first frequency of {hz}{met}."
    name = f"{chosen.name} ({chosen.variant})" if chosen.variant else chosen.name
    if not brief.has_requirements:
        return (
            f"The highest first frequency is {hz}, with {name}. For a recommendation, "
            "give a requirement such as min_frequency."
        )
    if not chosen.meets:
        nearest = f"The nearest layout has {name}. {_failures(chosen)}"
        return f"No layout was found that meets the requirements. {nearest}"
    return f"Use {name}. {_virtue(chosen, task)} The first frequency is {hz}."


def _failures(layout: Layout) -> str:
    return " ".join(map(sentence, layout.shortfalls))


def _virtue(chosen: Layout, task: Task) -> str:
    """What makes a layout the choice."""
    shaft, meets = chosen.shaft_mass, "that meets the requirements"
    apart = f", with {shaft:.3g} kg in the shaft" if shaft and task.aim == "inertia" else ""
    mass = f"The moving mass is {chosen.moving_mass:.4g} kg{apart}."
    if task.aim == "inertia" and chosen.inertia:
        return f"This is the least inertia found {meets}: {chosen.inertia:.4g} kg·m². {mass}"
    if task.aim == "speed" and chosen.top_speed:
        top = whole_speed(chosen.top_speed)
        return f"This is the fastest sley found {meets}: up to {top} picks/min."
    if task.aim in ("inertia", "mass"):
        return f"This is the lightest sley found {meets}. {mass}"
    return f"This is the smallest number tried {meets}."


def on_holding(chosen: Layout, layouts: Sequence[Layout], task: Task) -> str:
    """One line on a layout that passes as the case is given."""
    brief = task.brief
    if chosen.void or not (brief.has_requirements and all(r.met for r in chosen.requirements)):
        return ""
    if not (worst := chosen.worst_case):
        return "Every figure was taken as exact, so whether the pass holds is not known."
    line = " ".join(worst.sentences())
    if chosen.holds is not False or worst.is_required or brief.blades == "present":
        return line
    if holding := next((x for x in ranked(layouts, task) if x.holds), None):
        name = f"{holding.name} ({holding.variant})" if holding.variant else holding.name
        return f"{line} With {name}, the pass holds."
    if brief.frees_figures and task.aim != "fewest":
        return (
            f"{line} The search left no reserve. For a design that holds, write defaults = true "
            "under [uncertain]."
        )
    return f"{line} No layout that was tried holds."


def _on_life(chosen: Layout, kin: Sequence[Layout]) -> list[str]:
    sentences = chosen.life.sentences()
    if chosen.life.may_crack and not chosen.requirement("min_life"):
        lasting = next((x.name for x in kin if x.meets and x.life.lasts), None)
        sentences += [f"With {lasting}, the sley passes and lasts."] * bool(lasting)
        sentences.append('To make the search require a life, set min_life = "5 years".')
    return sentences


def _over_speeds(layout: Layout, task: Task) -> list[str]:
    if not task.speeds:
        return []
    (lowest, highest), top = task.speeds, layout.top_speed
    worst = [
        f"The {'worst ' * (lowest < highest)}{r.label.lower()} is {r.outcome}."
        for r in layout.requirements
        if r.speed and r.met and r.ratio is None
    ]
    judged = [f"The sley was judged from {lowest:.4g} to {highest:.4g} picks/min."]
    sentences = [" ".join(judged * (lowest < highest) + worst)] if worst else []
    if top and top > lowest:
        sentences += how_fast(layout, task.speeds, "picks/min")
    if worst and lowest == highest:
        sentences.append("Only one speed was judged. The reed may be straight at it by chance.")
    return sentences


def out_of_reach(layout: Layout, task: Task) -> list[str]:
    """What the bounds prove about a frequency that was missed, and what stiffness would do.

    Courant's bound takes the blades that stay as they are, so stiffer ones may yet pass it.
    """
    least, settings = task.brief.min_frequency or 0.0, task.settings
    if not 0 < layout.fundamental_hz < least or layout.case.spatial:
        return []
    some_stay = bool(task.brief.fixed) or task.brief.blades == "paper"
    if not some_stay and layout.bound_hz is not None and layout.bound_hz < least:
        return [
            f"So few blades cannot exceed {layout.bound_hz:.6g} Hz, however stiff they are "
            "(Courant's bound). Add blades, or make the beam stiffer or lighter."
        ]
    sentences = []
    if layout.rigid_beam_hz is not None and layout.rigid_beam_hz < least:
        sentences.append(
            f"Even a rigid beam on these blades would not exceed {layout.rigid_beam_hz:.6g} Hz."
        )
    for key in springs_of(layout.case, layout.family):
        if needed := least_stiffness(layout.case, settings, key, least):
            remedy = (
                f"A {key} of {spring_text(key, needed)} would give {least:g} Hz in this layout."
            )
            return [*sentences, remedy]
    return [*sentences, "Add blades, relax the constraints, or stiffen both beam and blades."]
