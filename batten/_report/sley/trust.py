"""The verdict's third question: how far can the answer be trusted?"""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import product

import numpy as np

from batten._case.guesses import GUESSED, USUAL
from batten._modal.validity import OF_HIGH_MODES, beam_theory_doubts
from batten._report.draft import not_computed
from batten._report.sley.present import first_driven, misses
from batten._report.sley.solid import solid_finding
from batten._report.sley.solved import Solved
from batten.errors import Doubt
from batten.model.quantities import PERCENT
from batten.model.requirements import CRITERIA
from batten.results.comparison import AGREEMENT
from batten.results.verdict import Finding
from batten.results.worst_case import TOGETHER

ON_GUESSES, TO_MEASURE = "If the guesses are off", "What to measure"
_GRAVITY = "passed", "info", "caution", "failed"
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def weighed(solved: Solved, doubts: Sequence[Doubt]) -> list[Doubt]:
    """A report lists more modes than its verdict rests on. A doubt about the theory that holds only
    for the higher ones becomes a note."""
    case, top = solved.case, _highest_relied_on(solved)
    layouts = [case, *([solved.study.chosen.case] if solved.study else [])]
    standing = {
        doubt.code
        for sley, family in product(layouts, case.families)
        for doubt in beam_theory_doubts(sley, family, top)
    }
    harmless = OF_HIGH_MODES - standing
    return [Doubt(d.code, d, "note") if d.code in harmless else d for d in doubts]


def _highest_relied_on(solved: Solved) -> float:
    """Hz: each family's first mode, any near a harmonic that the brief names, and any that the
    drive excites."""
    relied = [float(modes.hz[first_driven(modes)]) for modes in solved.exact if len(modes)]
    if study := solved.study:
        relied += study.chosen.family_hz.values()
        if study.speeds:
            relied.append((study.brief.harmonics or 0) * study.speeds[1] / 60)
    for sweep in (each.sweep for each in (solved, solved.built) if each and each.sweep):
        relied += [crossing.hz for crossing in sweep.ranked]
    return max(relied, default=0.0)


def trust_findings(solved: Solved, doubts: Sequence[str], *, whole: bool) -> list[Finding]:
    """The answer, then the guesses, the model and the arithmetic.

    Args:
        doubts: the warnings that may bear on the answer.
        whole: whether every part of the report was computed.
    """
    both = (_agreement(each, doubted=bool(doubts)) for each in (solved.built, solved) if each)
    checks = [_model(solved), max(both, key=lambda finding: _GRAVITY.index(finding.state))]
    answer = _answer(solved, checks, guesses := _guesses(solved), doubts, whole=whole)
    return [answer, *filter(None, [guesses, _to_measure(solved)]), *checks]


def _answer(
    solved: Solved,
    checks: Sequence[Finding],
    guesses: Finding | None,
    doubts: Sequence[str],
    *,
    whole: bool,
) -> Finding:
    label = "Trust"
    if not whole or any(check.state == "failed" for check in checks):
        return Finding(
            label, "Not checked in full", "A check failed, or a part is missing.", "caution"
        )
    if doubts:
        count = f"{len(doubts)} warnings" if len(doubts) > 1 else "A warning"
        return Finding(label, "In doubt", f"{count} may affect the answer.", "caution")
    rest = "No warning affects the answer."
    if guesses and guesses.state == "caution":
        return replace(guesses, label=label, detail=f"{rest} The doubt is in the guesses.")
    if guesses and guesses.state == "passed":
        rest = "No warning affects the answer, and the pass holds."
    else:
        rest += " The answer is only as good as the figures of the case."
    if not solved.case.rocking_shaft and any(blade.drawn for blade in solved.case.blades):
        rest += " With no [rocking_shaft], the blades' feet are clamped. A real loom is less stiff."
    if not solved.life.is_whole:
        rest += " Fatigue is not judged in full. That needs drawn metal blades and a [drive]."
    if solved.solid:
        return Finding(
            label, "Checked by frame and solid", rest, guesses.state if guesses else "info"
        )
    return Finding(label, f"For the {'frame' if solved.case.spatial else 'plane model'} only", rest)


def _guesses(solved: Solved) -> Finding | None:
    """Whether the pass holds, if a layout passes as the case is given."""
    if not (solved.study and (line := solved.study.on_holding)):
        return None
    label, worst = ON_GUESSES, solved.study.chosen.worst_case
    if not (worst and (tightest := worst.tightest)):
        return Finding(label, "Not judged", line)
    ranges = "the ranges of [uncertain]" if worst.is_required else "the usual ranges of the guesses"
    if not solved.study.chosen.holds:
        missed = misses([r for r in worst.requirements if not r.met], "at worst, ")
        others = line.removeprefix(" ".join(worst.sentences()))
        detail = f"The sley can fail within {ranges}. {missed}{others}"
        return Finding(label, "The pass does not hold", detail, "caution")
    reserve = (
        f"The least reserve is {PERCENT(tightest.reserve)}, on {CRITERIA[tightest.key].subject}."
    )
    detail = f"The sley passes over {ranges}. {reserve}"
    if worst.life and worst.may_crack:
        detail += f" {misses([worst.life], 'at worst, ')}"
        return Finding(label, "The pass holds, but it may crack", detail, "caution")
    return Finding(label, "The pass holds", detail, "passed")


def _to_measure(solved: Solved) -> Finding | None:
    """The guess that matters most, if a layout passes as the case is given."""
    worst = solved.study.chosen.worst_case if solved.study and solved.study.on_holding else None
    if not (worst and worst.guesses):
        return None
    first, *others = worst.guesses
    is_safe = worst.holds and not worst.may_crack
    sentences = [f"Its range was taken as {first.extent}."] * (not is_safe)
    if jointly := not (first.breaks or worst.holds):
        sentences.append(TOGETHER)
    elif first.passes_while:
        passes = f"the sley passes while it is {first.passes_while}"
        sentences.append(f"If the other guesses are right, {passes}.")
    sentences += filter(None, [_how_to_measure(first.name)])
    sentences += [f"Then measure {guess.name}." for guess in others[:1] if guess.breaks or jointly]
    remedy = "Enter each value that you measure, and list its path under known in [design]."
    sentences += [remedy] * (not (is_safe or worst.is_required))
    name = first.name if "." in first.name else first.name.capitalize()
    if is_safe:
        advice = f"The guess that matters most is {first.name}."
        return Finding(TO_MEASURE, "Nothing is urgent", " ".join([advice, *sentences]))
    return Finding(TO_MEASURE, name, " ".join(sentences))


def _how_to_measure(name: str) -> str:
    """Of a usual guess, or of a path that is one."""
    paths = USUAL[name][1] if name in USUAL else [re.sub(r"\.\d+", "", name)]
    if paths == ["fell.stiffness"]:
        return "Tensile tests of the warp and the cloth can measure it."
    if paths[0].startswith("damping."):
        return "A hammer test can measure it: batten identify gives the damping of each mode."
    found = name in USUAL or paths[0] in GUESSED
    return "A hammer test can measure it: start with the command batten plan." * found


def _model(solved: Solved) -> Finding:
    if solved.case.spatial:
        return solid_finding(solved)
    detail = (
        "It takes the blades' spring rates as given. It has no vertical or lengthwise mode, and "
        "those may be lower. To get a frame and a solid, give the blades' dimensions."
    )
    return Finding("Model", "Plane beam on springs", detail)


def _agreement(solved: Solved, *, doubted: bool) -> Finding:
    """Whether finite elements confirm the exact modes, and the response if that was checked."""
    label, case, compared = "Exact and finite elements", solved.case, solved.compared
    complete = len(compared) == len(case.families) * len(case.phases)
    if not any(len(result.exact) for result in compared):
        return Finding(label, "No modes to compare") if complete else not_computed(label)
    difference = np.abs(np.concatenate([result.difference for result in compared])).max()
    detail = f"The frequencies differ by {_power(difference)}, with {_power(AGREEMENT)} allowed."
    agree = all(result.agrees for result in compared)
    if solved.response and solved.mismatch is not None:
        limit = solved.response.agreement
        detail += (
            f" The responses differ by {_power(solved.mismatch)}, with {_power(limit)} allowed."
        )
        agree &= solved.mismatch <= limit
    if not agree:
        return Finding(label, "Disagree", detail, "failed")
    if not complete or (solved.response and solved.mismatch is None and not solved.built):
        return Finding(label, "Partly checked", detail, "caution")
    if doubted:
        detail = f"That checks the arithmetic. It settles none of the warnings. {detail}"
        return Finding(label, "Agree, but see the warnings", detail, "caution")
    return Finding(label, "Agree", f"That checks only the arithmetic. {detail}", "passed")


def _power(number: float) -> str:
    """Such as 4.5×10⁻⁹, which a browser does not break at the minus sign."""
    digits, exponent = f"{number:.1e}".split("e")
    power = f"10{str(int(exponent)).translate(_SUPERSCRIPTS)}"
    return {"0.0": "0", "1.0": power}.get(digits, f"{digits}×{power}")
