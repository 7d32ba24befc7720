"""The solution inside one span, (5) and (13).

The paper's unknowns lose their meaning where a wave number is zero: on a massless span, and where
the fell just balances the inertia. Its determinant then vanishes with no mode there. So the rows
use A, kB, k²C and k³D, which are X, X′, X″ and X‴ at the span's left end; in torsion, qA and B.
That only scales columns, and leaves every entry real and smooth in p².
"""

from decimal import Decimal, getcontext
from typing import NamedTuple

from batten.analytic.paper.beam import Number, Span
from batten.analytic.paper.forms import Form


class Wave(NamedTuple):
    """A span at one frequency.

    Attributes:
        rate: X⁗/X = k⁴ in bending; φ″/φ = −q² in torsion.
        functions: S, T/k, U/k² and V/k³ of kl; or cos and sin/q of ql.
    """

    rate: Number
    functions: tuple[Number, ...]


def rate_of(span: Span, p2: Number, order: int) -> Number:
    """k⁴ = (μp² − fell)/EI for order 4; −q² = −(Iₚp² − fell)/GJ for order 2, which is (14)."""
    rate = (span.inertia * p2 - span.foundation) / span.rigidity
    return rate if order == 4 else -rate


def wave_of(rate: Decimal, x: Decimal, order: int) -> Wave:
    """The functions at x by their power series, which hold for a rate of either sign, or none."""
    sums, term, count = [Decimal(0)] * order, Decimal(1), 0
    argument, smallest = rate * x**order, Decimal(10) ** -getcontext().prec
    while abs(term) > smallest:
        for function in range(order):
            sums[function] += term
            count += 1
            term /= count
        term *= argument
    return Wave(rate, tuple(total * x**n if n else total for n, total in enumerate(sums)))


def derivatives_at_start(columns: list[int]) -> list[Form]:
    """X, X′, … at x = 0, where `columns` are those of the same derivatives."""
    return [Form({column: 1}) for column in columns]


def derivatives_at_end(wave: Wave, columns: list[int]) -> list[Form]:
    """X, X′, … at x = l. Each derivative turns S, T, U, V into V, S, T, U, and gains a k."""
    forms, functions = [], wave.functions
    for _ in columns:
        forms.append(Form(dict(zip(columns, functions, strict=True))))
        functions = (wave.rate * functions[-1], *functions[:-1])
    return forms
