"""A case with what a fit has found: its figures, their ranges, and the damping of each mode."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from batten._case.paths import locate, overlap, with_values
from batten._case.ranges import DEFAULTS, ranges_of, wants_defaults
from batten._files.numbers import fold
from batten._files.units import to_si
from batten._hammer.search import Found, is_narrow, open_sides
from batten._hammer.unknowns import Unknown, Values
from batten.errors import Location
from batten.model.parts import Damping, ModeDamping
from batten.model.quantities import MM, PERCENT, POSITION, SHARE, Quantity
from batten.model.ranges import ENDS
from batten.model.sley import Sley

_DAMPING_RANGE = "50 %"
"""A running loom is not damped as one at rest is, so a test does not narrow this."""


def rounded(value: float, quantity: Quantity, digits: int = 4) -> float:
    """To so many digits in the unit that it is shown in, so that a file can use that unit."""
    return to_si(_typed(value, quantity, digits + (quantity is POSITION)), quantity)


def _typed(value: float, quantity: Quantity, digits: int) -> str:
    text = quantity.shown._replace(digits=digits)(value).replace(",", "")
    return text.replace("·", "*").replace("²", "^2").replace("³", "^3")


def fitted_values(found: Found) -> Values:
    """Rounded. A figure on which the test sets no limit at all keeps the case's value."""
    problem, values = found.best.anchor.problem, Values()
    for index, (each, level) in enumerate(zip(problem.unknowns, found.best.levels, strict=True)):
        is_idle = open_sides(problem, index, found.ends[index]).all()
        if not (is_idle and (each.is_new or abs(level) < 0.01)):
            values |= {w: rounded(v, each.quantity) for w, v in each.values(float(level)).items()}
    return values


def updated(case: Sley, found: Found, values: Values, damped: Sequence[ModeDamping]) -> Sley:
    """Ranges that the case had for those figures make way for the new ones."""
    problem, sley = found.best.anchor.problem, with_values(case, values)
    ranges, replaced = dict[str, Any](), list[Location]()
    for index, unknown in enumerate(problem.unknowns):
        if unknown.meets(values):
            ranges[unknown.name] = _range(case, found, index)
            replaced += (span.where for span in unknown.spans)
    if damped:
        fell = case.damping.fell if case.damping else 0.0
        sley = replace(sley, damping=Damping(fell=fell, modes=damped))
        replaced += (("damping", key) for key in ("ratio", "modes", "bending", "torsion"))
        ranges |= dict.fromkeys(("damping.ratio", "damping.modes.ratio"), _DAMPING_RANGE)
    kept = {}
    for path, given in (case.uncertain or {}).items():
        places = [] if fold(path) == DEFAULTS else [entry.where for entry in locate(case, path)]
        if not any(overlap(where, other) for where in places for other in replaced):
            kept[path] = given
    if wants_defaults(case) and not any(p.startswith("damping") for p in kept):
        ranges = {path: given for path, given in ranges.items() if not path.startswith("damping")}
    if case.uncertain is None and not ranges:
        return sley
    return replace(sley, uncertain=({DEFAULTS: True} if case.uncertain is None else kept) | ranges)


def _range(case: Sley, found: Found, index: int) -> Any:
    """On a side where the test sets no limit, it reaches as far as it did before the test. So it
    does on both, for a size or a material that the test leaves vague."""
    problem, level = found.best.anchor.problem, float(found.best.levels[index])
    unknown, ends = problem.unknowns[index], found.ends[index]
    before = (level + _reach_before(case, unknown)).clip(unknown.low, unknown.high)
    if not (unknown.is_guess or is_narrow(problem, index, ends)):
        ends = ends.clip(*before)
    ends = np.where(open_sides(problem, index, found.ends[index]), before, ends)
    low, high = map(unknown.value, ends.tolist())
    value, is_chosen = unknown.value(level), unknown.quantity.shown == MM
    is_chosen |= unknown.meets(_varied(case))
    if unknown.unit:
        return _typed(max(high - value, value - low), unknown.quantity, 2)
    if is_chosen or len(set(unknown.starts)) > 1:
        return PERCENT(min(max(high / value - 1, 1 - low / value), 0.9))
    digits = 3 if high > 1.1 * low else 4
    return {
        end: _typed(v, unknown.quantity, digits) for end, v in zip(ENDS, (low, high), strict=True)
    }


def _varied(case: Sley) -> list[Location]:
    return [
        e.where for path in (case.design and case.design.vary) or () for e in locate(case, path)
    ]


def _reach_before(case: Sley, unknown: Unknown) -> np.ndarray:
    """(2,) in levels: the case's own range, or else a factor of 2 for a guess, or 10 %."""
    for span in (span for each in ranges_of(case) for span in each.spans):
        if span.where == unknown.spans[0].where and span.holds_own and not unknown.is_new:
            return np.array([unknown.level(span.low), unknown.level(span.high)])
    reach = math.log(2) if unknown.is_guess else 0.1
    return np.array([-reach, reach])


def mode_damping(hz: float, ratio: float) -> ModeDamping:
    """As a file would give it."""
    return ModeDamping(float(f"{hz:.4g}"), rounded(ratio, SHARE, 3))
