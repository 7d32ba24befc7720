"""The shaft, the fell, the damping, the drive and the brief as they were understood."""

import math

import numpy as np

from batten._report.sley.parts import (
    blade_text,
    listed,
    material_text,
    mm,
    section_text,
    stiffness_text,
)
from batten.model.cam import Cam, CamLaw
from batten.model.design import DesignBrief
from batten.model.drive import Drive, LinkageMotion
from batten.model.shaft import RockingShaft
from batten.model.sley import Sley


def conditions(case: Sley) -> list[tuple[str, str]]:
    """The name of each table that the case has, and what it says."""
    rows = [("Rocking shaft", _shaft(case, case.rocking_shaft))] if case.rocking_shaft else []
    if any(blade.drawn for blade in case.blades):
        feet = (
            "" if case.rocking_shaft else " With no rocking shaft, driven blades' feet are clamped."
        )
        rows.append(("Joints", f"{case.joints.capitalize()} where blades meet the beam.{feet}"))
    if fell := case.fell:
        extent = f"from {mm(case.fell_extent, ' to ')}"
        arm = f"at an arm of {mm([fell.arm])}"
        spring = (
            "Cloth" if fell.stiffness is None else f"{fell.stiffness / 1e3:g} kN/m² at beat-up,"
        )
        contact = ""
        if fell.in_contact:
            depth = f"by {mm([fell.penetration])}" if fell.penetration else "to the beat-up force"
            contact = f" Its contact with the reed is followed; a rigid sley would push it {depth}."
        rows.append(("Fell", f"{spring} {extent}, {arm}.{contact}"))
    if damping := case.damping:
        text = f"Bending {1e3 * damping.bending:g} ms, torsion {damping.torsion:g} N·m²·s"
        if damping.ratio:
            text = f"{100 * damping.ratio:g} % of critical"
        rows.append(("Damping", f"{text}, fell {damping.fell:g} N·s/m²."))
    if case.drive:
        rows.append(("Drive", _drive(case.drive, bool(case.fell and case.fell.in_contact))))
    if case.design:
        rows.append(("Design", _brief(case.design)))
    return rows


def _shaft(case: Sley, shaft: RockingShaft) -> str:
    bearings = stiffness_text(shaft.bearing_stiffness, 1e-6, "kN/mm")
    thrust = shaft.bearings[0] if shaft.thrust_bearing is None else shaft.thrust_bearing
    sentences = [
        f"From {mm(shaft.extent(case.length), ' to ')}: {section_text(shaft.section)}; "
        f"{material_text(shaft.material)}.",
        f"Bearings at {mm(shaft.bearings)}, each {bearings}; that at {mm([thrust])} takes thrust.",
    ]
    if shaft.drive_stiffness:
        each = stiffness_text(shaft.drive_stiffness, 1e-3, "kN·m/rad")
        sentences.append(f"Driven at {mm(shaft.drives)}, each {each}.")
    if shaft.rod_height and shaft.rod_stiffness:
        each = stiffness_text(shaft.rod_stiffness, 1e-6, "kN/mm")
        sentences.append(f"A rod on each driven blade, {mm([shaft.rod_height])} up, each {each}.")
    return " ".join(sentences)


def _drive(drive: Drive, in_contact: bool) -> str:
    speeds = ", in a range of {:g} to {:g}".format(*drive.speed_range) if drive.speed_range else ""
    radius = f", at a radius of {mm([drive.radius])}" if drive.radius else ""
    motion = f"{_motion(drive)}{radius}{', reversed' * drive.reverse}"
    text = f"{drive.picks_per_minute:g} picks per minute{speeds}. Motion: {motion}."
    if not (size := drive.whole_force(1.0)):
        return text if in_contact else f"{text} No beat-up force."
    angle = drive.beat_up_angle
    peak = "the sley's front position" if angle is None else f"{math.degrees(angle):g}°"
    unit = "kN" if drive.beat_up_force else "kN per metre of cloth"
    if in_contact:
        return f"{text} Beat-up force: {size / 1e3:g} {unit}."
    force = f"{size / 1e3:g} {unit} over {math.degrees(drive.beat_up_duration):g}°"
    return f"{text} Beat-up: {force} of the shaft, with its peak at {peak}."


def _motion(drive: Drive) -> str:
    motion = drive.motion
    if isinstance(motion, LinkageMotion):
        return f"output {motion.output} of {motion.source.name if motion.source else 'a linkage'}"
    if isinstance(motion, CamLaw):
        return f"a table of {len(motion.angles)} shaft angles"
    factor, unit = (math.degrees(1), "°") if drive.is_angle else (1e3, " mm")
    if isinstance(motion, Cam):
        segments = [
            (f"{s.curve} {factor * s.rise:+g}{unit}" if s.curve else "dwell")
            + f" over {math.degrees(s.over):g}°"
            for s in motion.segments
        ]
        return f"a cam ({listed(segments, '; ')})"
    terms = [
        f"harmonic {h.order} of {factor * h.amplitude:g}{unit} at phase {math.degrees(h.phase):g}°"
        for h in motion
    ]
    return listed(terms, ", ") or "none"


def _brief(brief: DesignBrief) -> str:
    counts = ", ".join(map(str, brief.blades)) if isinstance(brief.blades, tuple) else brief.blades
    phrases = [f"Blades: {counts}", f"family: {brief.family}", f"phase: {brief.phase}"]
    if blade := brief.blade:
        phrases.append(f"the blade to place: {blade_text(blade)}")
    speeds = sorted(set(np.ravel(brief.picks_per_minute or [])))
    at = f" at {' to '.join(f'{speed:g}' for speed in speeds)} picks per minute" * bool(speeds)
    optional = (
        brief.driven is not None and f"{brief.driven} driven",
        brief.fixed and f"fixed at {mm(brief.fixed)}",
        *(f"none from {mm(zone, ' to ')}" for zone in brief.keep_out),
        brief.min_spacing and f"at least {mm([brief.min_spacing])} apart",
        brief.symmetric and "symmetric",
        brief.holes and f"in holes at {mm(brief.holes)}",
        brief.tolerance and f"mounted to ±{mm([brief.tolerance])}",
        brief.min_frequency and f"a first frequency of at least {brief.min_frequency:g} Hz",
        brief.harmonics
        and f"{100 * brief.least_margin:g}% clear of {brief.harmonics} harmonics{at}",
        brief.max_deviation and f"a reed straight to {mm([brief.max_deviation])}",
        brief.max_unevenness and f"a beat-up even to {100 * brief.max_unevenness:g}%",
        brief.max_stress and f"stress up to {brief.max_stress / 1e6:g} MPa",
        not brief.harmonics and at and f"judged{at}",
        brief.lengthwise and "lengthwise sway counts",
        not brief.above_loom_speed and "the first frequency may be below the loom's speed",
        brief.clearance is not None and f"{mm([brief.clearance])} clear of bearings and drives",
        not brief.solid and "not checked as a solid",
        *(f"or a {section_text(section)}" for section in brief.sections),
        brief.blade_sizes and f"{len(brief.blade_sizes)} other sizes of blade",
    )
    return (
        "; ".join(
            [*phrases, *(phrase for phrase in optional if phrase and isinstance(phrase, str))]
        )
        + "."
    )
