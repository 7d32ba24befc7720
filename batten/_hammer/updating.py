"""A case with what a fit has found: its figures, their ranges, and the damping of each mode."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from batten._case.guesses import USUAL
from batten._case.paths import Entry, locate, overlap, with_values
from batten._case.ranges import DEFAULTS, keyboard_units, ranges_of, wants_defaults
from batten._files.numbers import fold
from batten._files.units import to_si
from batten._hammer.search import Found, is_narrow, open_sides
from batten._hammer.unknowns import Unknown, Values
from batten.errors import Location, dotted
from batten.model.parts import Damping, ModeDamping
from batten.model.quantities import MM, PERCENT, POSITION, SHARE, Quantity
from batten.model.ranges import ENDS
from batten.model.sley import Sley

_DAMPING_RANGE = USUAL["the damping"][0]
"""A running loom is not damped as one at rest is, so a test does not narrow this."""


def rounded(value: float, quantity: Quantity, digits: int = 4) -> float:
    """To so many digits in the unit that it is shown in, so that a file can use that unit."""
    return to_si(_typed(value, quantity, digits + (quantity is POSITION)), quantity)


def _typed(value: float, quantity: Quantity, digits: int) -> str:
    return keyboard_units(quantity.shown._replace(digits=digits)(value).replace(",", ""))


def fitted_values(found: Found) -> Values:
    """Rounded. A figure on which the test sets no limit at all keeps the case's value."""
    problem, values = found.best.anchor.problem, Values()
    for index, (each, level) in enumerate(zip(problem.unknowns, found.best.levels, strict=True)):
        is_idle = open_sides(problem, index, found.ends[index]).all()
        if not (is_idle and (each.is_new or abs(level) < 0.01)):
            values |= {w: rounded(v, each.quantity) for w, v in each.values(float(level)).items()}
    return values


def updated(
    case: Sley, found: Found, values: Values, damped: Sequence[ModeDamping], *, explained: bool
) -> Sley:
    """Ranges that the case had for those figures make way for the new ones. Unless the test is
    `explained`, the new ones take in the old."""
    problem, sley = found.best.anchor.problem, with_values(case, values)
    ranges, replaced = dict[str, Any](), list[Location]()
    for index, unknown in enumerate(problem.unknowns):
        if unknown.meets(values):
            ranges[unknown.name] = _range(case, found, index, explained)
            replaced += (span.where for span in unknown.spans)
    if damped:
        sley = replace(sley, damping=_damping(case.damping or Damping(), damped))
        replaced += (("damping", key) for key in ("ratio", "modes", "bending", "torsion"))
        if not wants_defaults(case):
            ranges |= dict.fromkeys(("damping.ratio", "damping.modes.ratio"), _DAMPING_RANGE)
    if case.uncertain is None:
        return replace(sley, uncertain={DEFAULTS: True} | ranges) if ranges else sley
    return replace(sley, uncertain=dict(_kept(case, replaced)) | ranges)


def _damping(given: Damping, damped: Sequence[ModeDamping]) -> Damping:
    """One mode or two are too few to speak for the rest."""
    least = min(mode.ratio for mode in damped)
    ratio = min(least, given.ratio or least) if len(damped) < 3 else least
    return Damping(fell=given.fell, ratio=ratio, modes=damped)


def _kept(case: Sley, replaced: Sequence[Location]) -> Iterator[tuple[str, Any]]:
    """The case's own ranges. One of several figures stays with those that are not `replaced`."""

    def is_replaced(entry: Entry) -> bool:
        return any(overlap(entry.where, where) for where in replaced)

    for path, given in (case.uncertain or {}).items():
        entries = [] if fold(path) == DEFAULTS else locate(case, path)
        if not any(map(is_replaced, entries)):
            yield path, given
            continue
        parts = (part for e in entries for part in (is_replaced(e) and e.inside()) or [e])
        yield from (
            (dotted(part.where), given) for part in parts if part.value and not is_replaced(part)
        )


def _range(case: Sley, found: Found, index: int, explained: bool) -> Any:
    """On a side where the test sets no limit, it reaches as far as it did before the test. So it
    does on both, for a size or a material that the test leaves vague."""
    problem, level = found.best.anchor.problem, float(found.best.levels[index])
    unknown, ends = problem.unknowns[index], found.ends[index]
    reach = _reach_before(case, unknown)
    before = (level + reach).clip(unknown.low, unknown.high)
    if not (unknown.is_guess or is_narrow(problem, index, ends)):
        ends = ends.clip(*before)
    ends = np.where(open_sides(problem, index, found.ends[index]), before, ends)
    if not explained:
        ends = np.sort([*ends, *before, *reach.clip(unknown.low, unknown.high)])[[0, -1]]
    low, high = map(unknown.value, ends.tolist())
    value, is_chosen = unknown.value(level), unknown.quantity.shown == MM
    is_chosen |= unknown.meets(_varied(case))
    if unknown.unit:
        return _typed(max(high - value, value - low), unknown.quantity, 2)
    if is_chosen or len(set(unknown.starts)) > 1:
        return PERCENT(1 - low / value)  # A share reaches equally far each way.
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
