"""Linear expressions in the unknown coefficients, so that a row reads like its condition."""

import math
from typing import NamedTuple

from batten.analytic.paper.beam import Number


class Form:
    """Σ coefficient × unknown, kept as {column: coefficient}."""

    __slots__ = ("terms",)

    def __init__(self, terms: dict[int, Number]) -> None:
        self.terms = terms

    def __add__(self, other: "Form") -> "Form":
        terms = self.terms.copy()
        for column, value in other.terms.items():
            terms[column] = terms[column] + value if column in terms else value
        return Form(terms)

    def __sub__(self, other: "Form") -> "Form":
        terms = self.terms.copy()
        for column, value in other.terms.items():
            terms[column] = terms[column] - value if column in terms else -value
        return Form(terms)

    def __rmul__(self, factor: Number) -> "Form":
        return Form({column: factor * value for column, value in self.terms.items()})


class Row(NamedTuple):
    """The equation `form` = 0, which states `condition` at a joint."""

    condition: str
    joint: int
    form: Form


def balance(spring: Number, force: str, motion: str, joint: int, total: Form, held: Form) -> Row:
    """The forces on a joint add up to zero; a rigid spring holds the motion instead."""
    if spring == math.inf:
        return Row(f"no {motion}", joint, held)
    return Row(f"balance of {force}", joint, total)


def dynamic(spring: Number, inertia: Number, p2: Number) -> Number:
    """c − mp². A rigid spring counts for nothing here, since `balance` drops its row."""
    return 0 if spring == math.inf else spring - inertia * p2
