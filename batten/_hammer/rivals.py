"""Explanations of a test that its frequencies cannot tell apart."""

import math
from collections.abc import Iterator
from itertools import combinations

import numpy as np
from scipy.optimize import lsq_linear

from batten._hammer.search import Found
from batten._hammer.unknowns import Unknown, figures_of, others_than
from batten.model.arrays import Floats
from batten.model.quantities import PERCENT
from batten.results.case_fit import Rival

_ALIKE = 0.85
"""The correlation of two figures above which one stands for the other."""


def rivals_of(found: Found, determined: list[bool]) -> list[Rival]:
    """Among the free figures, and between those and the rest of the case."""
    return [*_among_free(found, determined), *_paired_otherwise(found), *_among_others(found)]


def _among_free(found: Found, determined: list[bool]) -> Iterator[Rival]:
    anchor, levels, pairs, *_ = found.best
    problem, rates = anchor.problem, anchor.whitening(pairs) @ anchor.residuals(levels, pairs)[1]
    spread = np.linalg.inv(rates.T @ rates + np.diag((0.1 / problem.spreads) ** 2))
    for i, j in combinations(range(len(levels)), 2):
        is_alike = abs(spread[i, j]) > _ALIKE * math.sqrt(spread[i, i] * spread[j, j])
        if is_alike and not (determined[i] and determined[j]):
            first, second = problem.unknowns[i].name, problem.unknowns[j].name
            text = f"{first} and {second} cannot be told apart, as each compensates for the other"
            yield Rival(
                first, (second,), f"{text}; find one in another way, and free the other alone"
            )


def _paired_otherwise(found: Found) -> Iterator[Rival]:
    unknowns = found.best.anchor.problem.unknowns
    for other in found.others[:1]:
        values = zip(unknowns, other.levels.tolist(), strict=True)
        figures = ", ".join(f"{each.name} is {_about(each, each.value(u))}" for each, u in values)
        furthest = np.abs(
            (other.levels - found.best.levels) / other.anchor.problem.spreads
        ).argmax()
        yield Rival(
            unknowns[int(furthest)].name,
            ("another pairing",),
            f"the modes can also be paired in another way. Then {figures}. The ranges allow "
            "for that. To rule it out, give each mode's direction, or the places of the strikes",
        )


def _among_others(found: Found) -> Iterator[Rival]:
    """Each figure that the test has moved is put back, and another is moved in its place."""
    anchor, levels, pairs, *_ = found.best
    problem, white = anchor.problem, anchor.whitening(pairs)
    moved = [
        index
        for index, (each, (low, high)) in enumerate(zip(problem.unknowns, found.ends, strict=True))
        if not low - 1e-3 <= _own_level(each) <= high + 1e-3
    ]
    others = list(_effects(found)) if moved else []
    for index in moved:
        unknown, back = problem.unknowns[index], levels.copy()
        back[index] = _own_level(unknown)
        gaps, rates = anchor.residuals(back, pairs)
        rates, room = np.delete(rates, index, 1), np.delete(problem.spreads, index)
        changes = {}
        for other, effect, ends in others:
            columns = white @ np.column_stack([rates, effect[[*pairs.model]]])
            bounds = np.append(-room / 2, ends[0]), np.append(room / 2, ends[1])
            best = lsq_linear(columns, -white @ gaps, bounds)
            if (
                2 * best.cost < found.limit
                and np.sum((white @ effect[[*pairs.model]] * best.x[-1]) ** 2) > 1
            ):
                changes[other.name] = _change(other, float(best.x[-1]))
        if changes:
            text = (
                f"frequencies cannot tell the change of {unknown.name} from these, each of which "
                f"explains the test as well: {'; '.join(changes.values())}"
            )
            yield Rival(unknown.name, tuple(changes), text)


def _own_level(unknown: Unknown) -> float:
    return float(np.clip(unknown.level(unknown.spans[0].own or 0.0), unknown.low, unknown.high))


def _effects(found: Found) -> Iterator[tuple[Unknown, Floats, tuple[float, float]]]:
    """Each other figure, what a unit of it does to the frequencies, and the bounds of that. A rigid
    support's unit is the compliance at its start."""
    anchor = found.best.anchor
    problem, tested = anchor.problem, anchor.problem.tested
    for other, rates in zip(problem.doubted, anchor.doubted.T, strict=True):
        if other.is_guess and not other.unit:
            yield other, rates, (-math.log(3), math.log(3))
    taken = figures_of(problem.unknowns)
    for other in others_than(tested.case, problem.unknowns, tested.shift):
        if other.is_new and not other.meets(taken):
            yield (
                other,
                anchor.spectrum.shifts(tested.sley(anchor.values | other.values(0))),
                (0, 10),
            )
        elif not other.is_new:
            yield (
                other,
                tested.rates(anchor.spectrum, anchor.values, other, 0),
                (other.low, other.high),
            )


def _change(other: Unknown, amount: float) -> str:
    if other.is_new:
        return f"{other.name} of {_about(other, other.starts[0] / amount)}, not rigid"
    share = PERCENT._replace(digits=1)(abs(math.expm1(amount)))
    return f"{other.name} about {share} {'higher' if amount > 0 else 'lower'}"


def _about(unknown: Unknown, value: float) -> str:
    return f"about {unknown.quantity.shown._replace(digits=4 if unknown.unit else 2)(value)}"
