"""The verdict's third question: how far can the answer be trusted?"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import product

import numpy as np

from batten._modal.validity import OF_HIGH_MODES, beam_theory_doubts
from batten._report.draft import not_computed
from batten._report.sley.present import first_driven
from batten._report.sley.solid import solid_finding
from batten._report.sley.solved import Solved
from batten.errors import Doubt
from batten.results.comparison import AGREEMENT
from batten.results.verdict import Finding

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
    if solved.sweep:
        relied += [crossing.hz for crossing in solved.sweep.ranked]
    return max(relied, default=0.0)


def trust_findings(solved: Solved, doubts: Sequence[str], *, whole: bool) -> list[Finding]:
    """The answer, then the guesses, the model and the arithmetic.

    Args:
        doubts: the warnings that may bear on the answer.
        whole: whether every part of the report was computed.
    """
    checks = [_model(solved), _agreement(solved, doubted=bool(doubts))]
    answer = _answer(solved, checks, guesses := _guesses(solved), doubts, whole=whole)
    unsaid = [guesses] if guesses and guesses.detail not in answer.detail else []
    return [answer, *unsaid, *checks]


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
            label, "Not checked in full", "A check or a part is missing or fails.", "caution"
        )
    if doubts:
        count = f"{len(doubts)} warnings bear" if len(doubts) > 1 else "A warning bears"
        return Finding(label, "In doubt", f"{count} on the input or the model.", "caution")
    if guesses and guesses.state == "caution":
        return replace(guesses, label=label)
    rest = "No warning bears on the answer. "
    rest += guesses.detail if guesses else "What is left to doubt is the case's own figures."
    if not solved.case.rocking_shaft and any(blade.drawn for blade in solved.case.blades):
        rest += " With no [rocking_shaft] the blades' feet are clamped, which flatters any loom."
    if not solved.life.is_whole:
        rest += (
            " Whether the joints will crack is not judged: that needs drawn blades and a [drive]."
        )
    if solved.solid:
        return Finding(
            label, "Checked by frame and solid", rest, guesses.state if guesses else "info"
        )
    return Finding(label, f"For the {'frame' if solved.case.spatial else 'plane model'} only", rest)


def _guesses(solved: Solved) -> Finding | None:
    """The study's line on them, if a layout passes as the case is given."""
    if not (solved.study and (line := solved.study.on_holding)):
        return None
    label, chosen = "If the guesses are off", solved.study.chosen
    if chosen.holds is None:
        return Finding(label, "Not judged", line)
    if not chosen.holds:
        return Finding(label, "The pass does not hold", line, "caution")
    if chosen.worst_case and chosen.worst_case.may_crack:
        return Finding(label, "The pass holds, but it may crack", line, "caution")
    return Finding(label, "The pass holds", line, "passed")


def _model(solved: Solved) -> Finding:
    if solved.case.spatial:
        return solid_finding(solved)
    detail = (
        "It takes the blades' spring rates as given, and has no vertical or lengthwise mode, "
        "which may be lower. Draw the blades to have a frame and a solid."
    )
    return Finding("Model", "Plane beam on springs", detail)


def _agreement(solved: Solved, *, doubted: bool) -> Finding:
    """Whether finite elements confirm the exact modes, and the response if that was checked."""
    label, case, compared = "Exact and finite elements", solved.case, solved.compared
    complete = len(compared) == len(case.families) * len(case.phases)
    if not any(len(result.exact) for result in compared):
        return Finding(label, "No modes to compare") if complete else not_computed(label)
    difference = np.abs(np.concatenate([result.difference for result in compared])).max()
    detail = (
        f"Frequencies differ by {_power(difference)} at most; the limit is {_power(AGREEMENT)}."
    )
    agree = all(result.agrees for result in compared)
    if solved.response and solved.mismatch is not None:
        limit = solved.response.agreement
        detail += f" Responses differ by {_power(solved.mismatch)}; the limit is {_power(limit)}."
        agree &= solved.mismatch <= limit
    if not agree:
        return Finding(label, "Disagree", detail, "failed")
    if not complete or (solved.response and solved.mismatch is None):
        return Finding(label, "Partly checked", detail, "caution")
    if doubted:
        detail = f"That proves the arithmetic, and settles none of the warnings. {detail}"
        return Finding(label, "Agree, on a doubtful case", detail, "caution")
    return Finding(label, "Agree", f"That proves the arithmetic alone. {detail}", "passed")


def _power(number: float) -> str:
    """Such as 4.5×10⁻⁹, which a browser does not break at the minus sign."""
    digits, exponent = f"{number:.1e}".split("e")
    power = f"10{str(int(exponent)).translate(_SUPERSCRIPTS)}"
    return {"0.0": "0", "1.0": power}.get(digits, f"{digits}×{power}")
