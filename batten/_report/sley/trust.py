"""The verdict's third question: how far can the answer be trusted?"""

from collections.abc import Sequence

import numpy as np

from batten._report.digits import small
from batten._report.draft import not_computed
from batten._report.sley.solid import solid_finding
from batten._report.sley.solved import Solved
from batten.results.comparison import AGREEMENT
from batten.results.verdict import Finding


def trust_findings(solved: Solved, doubts: Sequence[str], *, whole: bool) -> list[Finding]:
    """The answer, then the model and the arithmetic.

    Args:
        whole: whether every part of the report was computed.
    """
    checks = [_model(solved), _agreement(solved, doubted=bool(doubts))]
    return [_answer(solved, checks, doubts, whole=whole), *checks]


def _answer(
    solved: Solved, checks: Sequence[Finding], doubts: Sequence[str], *, whole: bool
) -> Finding:
    label = "Trust"
    if not whole or any(check.state == "failed" for check in checks):
        return Finding(
            label, "Not checked in full", "A check or a part is missing or fails.", "caution"
        )
    if doubts:
        count = f"{len(doubts)} warnings bear" if len(doubts) > 1 else "A warning bears"
        return Finding(label, "In doubt", f"{count} on the input or the model.", "caution")
    rest = "No warning was raised. What is left to doubt is the case's own figures."
    if not solved.case.rocking_shaft and any(blade.drawn for blade in solved.case.blades):
        rest += " With no [rocking_shaft] the blades' feet are clamped, which flatters any loom."
    if solved.solid:
        return Finding(label, "Checked by frame and solid", rest, "passed")
    return Finding(label, f"For the {'frame' if solved.case.spatial else 'plane model'} only", rest)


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
    detail = f"Frequencies differ by {small(difference)} at most; the limit is {small(AGREEMENT)}."
    agree = all(result.agrees for result in compared)
    if solved.response and solved.mismatch is not None:
        limit = solved.response.agreement
        detail += f" Responses differ by {small(solved.mismatch)}; the limit is {small(limit)}."
        agree &= solved.mismatch <= limit
    if not agree:
        return Finding(label, "Disagree", detail, "failed")
    if not complete or (solved.response and solved.mismatch is None):
        return Finding(label, "Partly checked", detail, "caution")
    if doubted:
        detail = f"That proves the arithmetic, and settles none of the warnings. {detail}"
        return Finding(label, "Agree, on a doubtful case", detail, "caution")
    return Finding(label, "Agree", f"That proves the arithmetic alone. {detail}", "passed")
