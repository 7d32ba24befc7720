"""The verdict's first question: does the sley meet its requirements as it stands?"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from batten._report.draft import not_computed
from batten._report.sley.fatigue import life_finding
from batten._report.sley.solved import OF_ONE_LAYOUT, Solved
from batten._response.readings.cloth import skew_cause
from batten.errors import cautions
from batten.model.families import TRAITS
from batten.model.quantities import HOURS, HZ, MICRONS, SPEED
from batten.model.requirements import CRITERIA, RUNNING, Criterion
from batten.results.frame.modes import FrameModes
from batten.results.layout import Layout, how_fast
from batten.results.modes import Modes
from batten.results.requirement import Requirement
from batten.results.response import Response
from batten.results.table import sentence
from batten.results.verdict import Finding, State

_WORST = replace(
    RUNNING["max_deviation"],
    label="Worst deviation",
    measure="peak_deviation",
    meaning="the reed's greatest deviation at any angle of the shaft",
)
_WIDE = 0.02
"""A range narrower than this share of its figure would not show in two digits."""


def present_answer(solved: Solved, *, doubted: bool) -> Finding:
    """Whether every figure that has a limit is within it."""
    label, brief, layout = "Present sley", solved.case.design, solved.layout
    if not (brief and brief.has_requirements):
        advice = "To have it judged, give [design] a limit, such as min_frequency or max_deviation."
        if solved.life.may_crack:
            return Finding(label, "It may crack", f"No requirement is given. {advice}", "caution")
        return Finding(label, "No requirement given", advice)
    if not solved.case.blades:
        return Finding(label, "No blades yet")
    if layout is None:
        return not_computed(label)
    reach = top_speed(solved, layout)
    certain = [
        r for r in layout.requirements if not (solved.straddled and r.key == "max_deviation")
    ]
    if void := layout.void:
        return Finding(label, "No", sentence(void), "caution", False)
    if missed := [r for r in certain if not r.met]:
        unasked = solved.life.may_crack and not layout.requirement("min_life")
        detail = misses(missed) + (" It may also crack." if unasked else reach)
        return Finding(label, "No", detail, "caution", False)
    if solved.straddled:
        detail = (
            "The cam table is too coarse to tell whether the reed's deviation is within its limit."
        )
        return Finding(label, "Cannot tell", detail, "caution")
    if missed := [r for r in layout.binding if not r.met]:
        detail = f"It fails in the worst case of the ranges. {misses(missed)}"
        return Finding(label, "No", detail, "caution", False)
    return _passing(solved, layout, doubted=doubted)


def misses(missed: Sequence[Requirement], start: str = "") -> str:
    """A sentence for each, in the units of the verdict."""

    def said(wanted: Requirement) -> str:
        criterion, value, limit = CRITERIA[wanted.key], wanted.value, wanted.limit
        if wanted.is_condition or wanted.void or value is None or (wanted.ratio and value >= limit):
            return sentence(start + wanted.shortfall)
        unit, side = criterion.headline, "above" if wanted.is_maximum else "below"
        subject = start + "as a solid, " * wanted.solid + criterion.subject
        return sentence(
            f"{subject} is {unit(value, limit)}, {side} its limit of {unit.given(limit)}"
        )

    return " ".join(dict.fromkeys(map(said, missed)))


def _passing(solved: Solved, layout: Layout, *, doubted: bool) -> Finding:
    label, reach = "Present sley", top_speed(solved, layout)
    if solved.life.may_crack:
        return Finding(label, "Yes, but it may crack", _short_life(solved), "caution", True)
    if layout.flaws:
        return Finding(label, f"Yes, but it {layout.flaws}", "See the warnings.", "caution", True)
    if layout.holds is False:
        reach += " That does not hold if the guesses are off."
        if solved.study and solved.study.chosen.holds:
            return Finding(label, "Yes, but it does not hold", reach.strip(), "caution", True)
    if doubted:
        return Finding(label, "Yes, but see the warnings", reach.strip(), "caution", True)
    return Finding(label, "Yes", reach.strip(), "passed", True)


def _short_life(solved: Solved) -> str:
    life = solved.life
    if not life.hours or life.stress_ratio() <= 1:
        return "The stress at a joint is past yield."
    return f"The fatigue life is {HOURS(life.hours, life.required)}. The case has no min_life."


def figures_of(solved: Solved) -> Iterator[Finding]:
    """Its first frequency, and what it does when it runs."""
    yield _first_frequency(solved)
    for wanted in solved.layout.requirements if solved.layout else ():
        if wanted.solid and wanted.key == "min_frequency" and wanted.value:
            yield judged(Finding(wanted.label, HZ(wanted.value, wanted.limit)), wanted)
    if not solved.case.drive:
        return
    if (response := solved.response) is None:
        yield not_computed("Reed's deviation")
        return
    doubts = [*response.doubts, *(solved.ranged.doubts if solved.ranged else ())]
    doubted = cautions(doubt for doubt in doubts if doubt.code not in OF_ONE_LAYOUT)
    for finding in _running(solved, response):
        yield replace(finding, state="caution") if doubted and finding.meets else finding
    life, lasting = life_finding(solved.life), solved.requirement("min_life")
    life = replace(life, meets=lasting.met) if lasting else life
    yield replace(life, state="caution") if doubted and life.state == "passed" else life


def judged(finding: Finding, wanted: Requirement) -> Finding:
    """With its limit, and whether that is met."""
    criterion = CRITERIA[wanted.key]
    limit = f"At {criterion.direction} {criterion.headline.given(wanted.limit)}"
    detail = f"{limit} is required. {finding.detail}".strip()
    state: State = "passed" if wanted.met else "caution"
    return replace(finding, detail=detail, state=state, meets=wanted.met)


def top_speed(solved: Solved, layout: Layout) -> str:
    """After a space, how fast a layout may run; nothing if it fails at once."""
    speeds = solved.study.speeds if solved.study else None
    return "".join(f" {sentence}" for sentence in how_fast(layout, speeds, "picks/min"))


def mode_name(modes: Modes, index: int) -> str:
    """A frame's direction, or else the family."""
    return modes.direction[index] if isinstance(modes, FrameModes) else modes.family


def first_driven(modes: Modes) -> int:
    """The index of the lowest mode that is not lengthwise sway, which a drive hardly excites."""
    return next((i for i in range(len(modes)) if mode_name(modes, i) != "lengthwise"), 0)


def _first_frequency(solved: Solved) -> Finding:
    """The lowest that the brief counts, or else the lowest of all in the free phase."""
    label, case, free = "First frequency", solved.case, solved.free
    if sum(modes.phase == "free" for modes in solved.exact) < len(case.families):
        return not_computed(label)
    if not free:
        return Finding(label, "None", "Nothing that can move has inertia.", "caution")
    slow = solved.requirement("above_loom_speed")
    wanted = solved.requirement("min_frequency") or (slow if slow and not slow.met else None)
    hz, name, phase = float(free[0].hz[0]), mode_name(free[0], 0), "free"
    if (layout := solved.layout) and (wanted or case.spatial):
        hz, name, phase = layout.fundamental_hz, layout.direction or layout.family, layout.phase
    finding = Finding(label, "0 Hz", _loose(free), "caution") if not hz else None
    detail = f"{name.capitalize()} mode, in the {phase} phase."
    detail = " ".join([detail, *_other_modes(solved, name, hz)])
    finding = finding or Finding(label, HZ(hz, wanted.limit if wanted else None), detail)
    if slow and not slow.met:
        finding = replace(finding, detail=f"{finding.detail} It is below the loom's own speed.")
        wanted = wanted if wanted and not wanted.met else slow
    return judged(finding, wanted) if wanted else finding


def _other_modes(solved: Solved, first: str, hz: float) -> Iterator[str]:
    starts: dict[str, float] = {}
    for modes in solved.free:
        for index, own in enumerate(modes.hz.tolist()):
            starts.setdefault(mode_name(modes, index), own)
    starts.pop(first, None)
    for name, own in list(starts.items())[:2]:
        aside = " It is not counted." * (own < 0.999 * hz)
        yield f"The first {name} mode is at {HZ(own)}.{aside}"
    beat_up = [modes.hz[:1] for modes in solved.exact if modes.phase == "beat-up"]
    if len(beat_up) == len(solved.case.families) and not solved.case.spatial:
        yield f"At beat-up the first frequency is {HZ(np.concatenate(beat_up).min())}."


def _loose(free: Sequence[Modes]) -> str:
    hz = np.concatenate([modes.hz for modes in free])
    families = " or ".join(modes.family for modes in free if modes.hz[0] == 0)
    motion = "" if TRAITS[free[0].family].mixed else f" in {families}"
    sentence = f"The sley is not held{motion}, so it can move as a rigid body."
    if all(modes.hz.any() or len(modes) < modes.requested for modes in free) and hz.any():
        sentence += f" The first mode above 0 Hz is at {HZ(hz[hz > 0].min())}."
    return sentence


def _running(solved: Solved, response: Response) -> Iterator[Finding]:
    """The reed's deviation, and then each other measure that the response has."""
    yield _deviation(solved, response)
    yield _Figure("", _WORST).finding(solved, response)
    for key, criterion in RUNNING.items():
        if key not in ("max_deviation", "min_life") and criterion.of(response) is not None:
            finding = _Figure(key, criterion).finding(solved, response)
            if key == "max_unevenness" and response.contact and response.contact.bounces:
                finding = replace(finding, detail=f"{finding.detail} The reed bounces.")
            if key == "max_skew" and not solved.requirement(key):
                yield from _skew(solved, response, finding)
            else:
                yield finding
    way = "further forward" if response.pick_shift > 0 else "further back"
    detail = (
        f"At {SPEED(response.picks_per_minute)} the pick lies this much {way} than at a slow start."
    )
    shift = MICRONS(round(abs(response.pick_shift), 7))
    yield Finding("Starting mark", shift, f"{detail} The rest of the loom adds its own share.")


def _skew(solved: Solved, response: Response, finding: Finding) -> Iterator[Finding]:
    """Where it has no limit of its own. A symmetric sley has none to speak of."""
    worst = max(abs(response.pick_skew), (solved.layout and solved.layout.skew) or 0.0)
    if worst > ((solved.case.design and solved.case.design.max_deviation) or math.inf):
        yield replace(
            finding, detail=f"{finding.detail} {skew_cause(solved.case)}", state="caution"
        )
    elif worst > _WIDE * response.pick_bow:
        yield finding


class _Figure(NamedTuple):
    """One that depends on speed, with its key in a brief."""

    key: str
    criterion: Criterion

    def finding(self, solved: Solved, response: Response) -> Finding:
        """It is the response's, unless the brief judges the sley over its speeds."""
        case, sweep, criterion = solved.case, solved.ranged, self.criterion
        label, unit, about = criterion.label, criterion.headline, f"This is {criterion.meaning}."
        own = criterion.of(response) or 0.0
        values = getattr(sweep, criterion.measure.rpartition(".")[2], None)
        loom = case.drive.picks_per_minute if case.drive else 0.0
        wanted, limit = solved.requirement(self.key), None
        worst, at, speeds = own, loom, (loom, loom)
        if wanted:
            if wanted.value is None or wanted.void:
                value = "Cannot be judged" if wanted.void else "No steady motion"
                return judged(Finding(label, value), wanted)
            worst, at, limit = wanted.value, wanted.speed or loom, wanted.limit
            speeds = (solved.study and solved.study.speeds) or (at, at)
        elif sweep and values is not None:
            values, solved_at = np.abs(values), sweep.picks_per_minute
            index = criterion.severity(values).argmax()
            worst, at, speeds = values[index], solved_at[index], tuple(solved_at[[0, -1]])
        if not (wanted or (sweep and case.design and case.design.running_limits)):
            more = f" At {SPEED(at)} it is {unit(worst)}." * (unit(worst) != unit(own))
            return Finding(label, unit(own), f"{about} The speed is {loom:g} picks/min.{more}")
        detail = f"{about} {'The worst speed' if np.ptp(speeds) else 'The speed'} is {SPEED(at)}."
        detail += f" At {loom:g} picks/min it is {unit(own)}." * (unit(worst) != unit(own))
        finding = Finding(label, unit(worst, limit), detail)
        return judged(finding, wanted) if wanted else finding


def _deviation(solved: Solved, response: Response) -> Finding:
    """Where a cam table leaves it open, it is given as a range."""
    figure = _Figure("max_deviation", replace(RUNNING["max_deviation"], label="Reed's deviation"))
    finding = figure.finding(solved, response)
    wanted, bounds = solved.requirement(figure.key), response.beat_up_deviation_range
    if wanted and solved.layout:
        bounds = solved.layout.deviation_range
    elif solved.ranged and solved.case.design and solved.case.design.running_limits:
        every = solved.ranged.beat_up_deviation_range
        bounds = None if every is None else tuple(every.max(axis=0))
    if not bounds or (bounds[1] - bounds[0] < _WIDE * bounds[1] and not solved.straddled):
        return finding
    ends = dict.fromkeys(MICRONS.number(end, wanted.limit if wanted else None) for end in bounds)
    detail = f"{finding.detail} The cam table is too coarse to give one value."
    finding = replace(finding, value=f"{' to '.join(ends)} µm", detail=detail)
    return replace(finding, state="caution", meets=None) if solved.straddled else finding
