"""Which layout to build, and the sentences that say why."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from batten._modal.settings import Setting
from batten.layouts._constraints import breaches
from batten.layouts._problems import blade_to_place
from batten.layouts._reserves import least_stiffness, springs_of
from batten.layouts._straighten import deviation_of
from batten.model.design import DesignBrief
from batten.model.sley import Sley
from batten.results.layout import Layout
from batten.results.sensitivity import spring_text

_TOUCHING = 2e-3
"""Blades nearer than this share of the beam's length could hardly both be mounted."""
_SPEED_DRIFT = 0.02


def choose(layouts: Sequence[Layout], brief: DesignBrief) -> Layout:
    """The fewest blades that meet the requirements, or else the nearest to meeting them."""
    if not brief.has_requirements:
        return max(layouts, key=lambda layout: layout.fundamental_hz)
    if meeting := [layout for layout in layouts if layout.meets]:
        return min(meeting, key=lambda layout: (layout.blades, -layout.fundamental_hz))
    return max(layouts, key=lambda layout: layout.reserve or 0.0)


def verdict(
    chosen: Layout, layouts: Sequence[Layout], brief: DesignBrief, settings: list[Setting]
) -> list[str]:
    """The recommendation or the reason for none, and what limits the design."""
    sentences = [_headline(chosen, brief)]
    fewer = [layout for layout in layouts if layout.blades < chosen.blades]
    if chosen.meets and brief.has_requirements and fewer:
        runner_up = choose(fewer, brief)
        sentences.append(f"With {runner_up.name}, {' and '.join(runner_up.shortfalls)}.")
    if chosen.limited_by:
        share = chosen.strain_shares[chosen.limited_by]
        limit = "The beam" if chosen.limited_by == "beam" else "The blades' own stiffness"
        sentences.append(
            f"{limit} limits this design, with {share:.0%} of the strain energy of its first "
            f"{chosen.family} mode."
        )
    if brief.max_deviation and chosen.meets:
        sentences += _off_speed(chosen.case, brief.max_deviation)
    if least := brief.min_frequency:
        if 0 < chosen.fundamental_hz < least:
            some_stay = bool(brief.fixed) or brief.blades == "paper"
            sentences += _out_of_reach(chosen, least, settings, some_stay)
        elif chosen.worst_hz is not None and chosen.worst_hz < least <= chosen.fundamental_hz:
            sentences.append(
                f"Errors of mounting can lower it to {chosen.worst_hz:.6g} Hz, which is below "
                f"{least:g} Hz."
            )
    return sentences


def notes_on(
    case: Sley, layouts: Sequence[Layout], brief: DesignBrief, settings: list[Setting]
) -> list[str]:
    """What a reader of the layouts might otherwise mistake."""
    notes = []
    if broken := breaches(sorted(blade.position for blade in case.blades), brief, case.length):
        notes.append(f"The present layout does not keep to {' and '.join(broken)}.")
    if brief.blades == "present":
        return notes
    kinds = [replace(blade, position=0.0) for blade in case.blades]
    if brief.blade is None and len(set(kinds)) > 1:
        number = kinds.index(blade_to_place(case, brief, settings)) + 1
        notes.append(f"The case's blades differ. Those placed here are like its blade {number}.")
    if brief.blades == "paper" and (brief.fixed or brief.driven is not None):
        notes.append("The paper's layouts take no account of fixed and driven.")
    touching = [x.name for x in layouts if (np.diff(x.positions) < _TOUCHING * case.length).any()]
    if touching and not brief.min_spacing:
        notes.append(f"Blades stand together with {'; '.join(touching)}. Set min_spacing.")
    return notes


def _headline(chosen: Layout, brief: DesignBrief) -> str:
    hz, shortfalls = f"{chosen.fundamental_hz:.6g} Hz", " and ".join(chosen.shortfalls)
    if brief.blades == "present":
        if not chosen.meets:
            return f"The present layout fails: {shortfalls}."
        met = ", and meets the requirements" * brief.has_requirements
        return f"The present layout has a first frequency of {hz}{met}."
    if not brief.has_requirements:
        return (
            f"The highest first frequency is {hz}, with {chosen.name}. For a recommendation, "
            "give a requirement such as min_frequency."
        )
    if chosen.meets:
        return f"Use {chosen.name}: the fewest here that meet the requirements, at {hz}."
    nearest = f"The nearest is with {chosen.name}: {shortfalls}."
    return f"No layout was found that meets the requirements. {nearest}"


def _off_speed(sley: Sley, most: float) -> list[str]:
    """A lightly damped reed may be straight only because it rings through zero at beat-up."""
    if (drive := sley.drive) is None:
        return []
    for change in (1 + _SPEED_DRIFT, 1 - _SPEED_DRIFT):
        speed = change * drive.picks_per_minute
        deviation = deviation_of(replace(sley, drive=replace(drive, picks_per_minute=speed)))
        if deviation is not None and deviation > most:
            return [
                f"The limit on deviation holds only close to this speed: at {speed:.5g} picks a "
                f"minute the reed deviates by {1e3 * deviation:.4g} mm."
            ]
    return []


def _out_of_reach(
    layout: Layout, least: float, settings: list[Setting], some_stay: bool
) -> list[str]:
    """What the bounds prove about a frequency that was missed, and what stiffness would do.

    Courant's bound takes the blades that stay as they are, so stiffer ones may yet pass it.
    """
    if not some_stay and layout.bound_hz is not None and layout.bound_hz < least:
        return [
            f"So few blades cannot pass {layout.bound_hz:.6g} Hz, however stiff (Courant's bound); "
            "add blades, or make the beam stiffer or lighter."
        ]
    sentences = []
    if layout.rigid_beam_hz is not None and layout.rigid_beam_hz < least:
        sentences.append(
            f"Even a rigid beam on these blades would not pass {layout.rigid_beam_hz:.6g} Hz."
        )
    for key in springs_of(layout.case, layout.family):
        if needed := least_stiffness(layout.case, settings, key, least):
            remedy = (
                f"A {key} of {spring_text(key, needed)} would give {least:g} Hz in this layout."
            )
            return [*sentences, remedy]
    return [*sentences, "Add blades, relax the constraints, or stiffen both beam and blades."]
