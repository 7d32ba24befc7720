"""The determinants (8) and (17), in as many digits as they need.

Krylov functions grow as exp(kl) and cancel to a result of order 1, so double precision is gone by
about the tenth mode of a span. The arithmetic is decimal, which is far faster than mpmath's.
"""

import decimal
import math
from collections.abc import Sequence
from contextlib import AbstractContextManager
from decimal import Decimal
from functools import cache

import numpy as np

from batten.analytic.paper import bending, elimination, torsion
from batten.analytic.paper.beam import Beam, Number
from batten.analytic.paper.forms import Row
from batten.analytic.paper.waves import Wave, rate_of, wave_of
from batten.errors import SolverError
from batten.model.arrays import Floats

DIGITS_PER_RADIAN = 0.6
"""exp(kl) costs 0.43 digits for each radian of kl; the rest is to spare."""
_MOST_DIGITS = 3000


def rows_of(beam: Beam, waves: Sequence[Wave], p2: Number) -> list[Row]:
    """The rows of the beam's family."""
    rows = bending.rows if beam.bends else torsion.rows
    return rows(beam, waves, p2)


def arithmetic(digits: int) -> AbstractContextManager[decimal.Context]:
    """Decimal arithmetic that neither overflows nor depends on the caller's settings."""
    traps = [decimal.InvalidOperation, decimal.DivisionByZero]
    rounding, most = decimal.ROUND_HALF_EVEN, decimal.MAX_EMAX
    return decimal.localcontext(decimal.Context(digits, rounding, -most, most, traps=traps))


class Equation:
    """The rows of one beam as functions of p², the circular frequency squared.

    `rows` and `determinant` work in the current arithmetic: call them inside `precision`.
    """

    def __init__(self, beam: Beam) -> None:
        self.beam, self.order = beam, len(beam.powers)
        self.exact = beam.converted(Decimal.from_float)
        sizes = [span.rigidity / (span.length or 1) ** (self.order - 1) for span in beam.spans]
        sizes += [s for j in beam.joints for s in (j.spring, j.mass, j.slope_spring)]
        exponents = [math.log10(size) for size in (1, *sizes) if 0 < size < math.inf]
        self._spread = max(exponents) - min(exponents)

    def wave_numbers(self, p2: float) -> Floats:
        """k or q of each span, 1/m; negative where k⁴ or q² is."""
        powers = np.array([rate_of(span, p2, 4) for span in self.beam.spans])
        return np.asarray(np.sign(powers) * np.abs(powers) ** (1 / self.order))

    def column_scales(self, p2: float) -> Floats:
        """Each derivative that the rows use over the paper's unknown: 1, k, k², k³ or q, 1.

        A span with no real wave number has no other unknowns than the derivatives.
        """
        numbers = self.wave_numbers(p2)
        return np.ravel(np.where(numbers > 0, numbers, 1.0)[:, None] ** self.beam.powers)

    def digits_lost(self, p2: float) -> float:
        """The most that unlike stiffnesses and growing waves can cancel."""
        radians = np.abs(self.wave_numbers(p2)) @ [span.length for span in self.beam.spans]
        return float(self._spread + DIGITS_PER_RADIAN * radians)

    def precision(self, p2: float, wanted: int) -> AbstractContextManager[decimal.Context]:
        """Arithmetic that leaves the wanted digits after cancellation."""
        digits = wanted + self.digits_lost(p2)
        if not digits <= _MOST_DIGITS:
            raise SolverError(
                f"the paper's determinant needs more than {_MOST_DIGITS:,} digits near "
                f"{math.sqrt(abs(p2)) / math.tau:.4g} Hz; ask for fewer modes, or check the case "
                "for a value that is out by many powers of ten"
            )
        return arithmetic(math.ceil(digits))

    def rows(self, p2: Decimal) -> list[Row]:
        """The rows, in the unknowns of `analytic.paper.waves`."""
        wave, order = cache(wave_of), self.order  # Equal spans are common.
        waves = [wave(rate_of(span, p2, order), span.length, order) for span in self.exact.spans]
        return rows_of(self.exact, waves, p2)

    def terms(self, p2: Decimal) -> list[elimination.Terms]:
        """The rows' coefficients alone."""
        return [{j: Decimal(v) for j, v in row.form.terms.items()} for row in self.rows(p2)]

    def determinant(self, p2: Decimal) -> Decimal:
        """The paper's determinant, less its powers of the wave numbers."""
        return Decimal(elimination.determinant(self.terms(p2)))

    def __call__(self, omega: float) -> Decimal:
        """The determinant at a circular frequency, to double precision even beside a root."""
        with self.precision(omega**2, 45):
            return self.determinant(Decimal(omega) ** 2)

    def matrix(self, omega: float) -> Floats:
        """The matrix in the paper's own unknowns, rounded to double precision."""
        matrix = np.zeros((self.beam.size, self.beam.size))
        with self.precision(omega**2, 20):
            for row, terms in zip(matrix, self.terms(Decimal(omega) ** 2), strict=True):
                row[list(terms)] = [float(value) for value in terms.values()]
        with np.errstate(over="ignore"):
            return matrix * self.column_scales(omega**2)
