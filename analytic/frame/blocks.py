"""Small dense algebra for the sweep.

Blocks of seven freedoms are 8 × 8, and transfer matrices 16 × 16, with zeros beyond. Rows of those
lengths fill the processor's vector registers.
"""

import math

from batten.analytic.compiled import inner, shared
from batten.analytic.frame.spans import STATE
from batten.analytic.stack import stack_matrix

from batten.model.arrays import Floats
from batten.model.frame.slices import FREEDOMS

_SMALL_PHASE = 0.4
"""Up to this, the exponential's series needs 13 terms."""
_INVERSE_FACTORIALS = tuple(1 / math.factorial(n) for n in range(13))


@shared
def add_product(first: Floats, second: Floats, factor: float, out: Floats) -> None:
    """out += factor · firstᵀ · second."""
    for row in range(FREEDOMS):
        a, b, c, d, e, f, g, h = 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0
        for k in range(FREEDOMS):
            weight, r = first[k, row], second[k]
            a, b, c, d = a + weight * r[0], b + weight * r[1], c + weight * r[2], d + weight * r[3]
            e, f, g, h = e + weight * r[4], f + weight * r[5], g + weight * r[6], h + weight * r[7]
        for column, total in enumerate((a, b, c, d, e, f, g, h)):
            out[row, column] += factor * total


@inner
def clear(block: Floats) -> None:
    """Set a block to zero."""
    for row in range(8):
        for column in range(8):
            block[row, column] = 0.0


@inner
def copy(source: Floats, out: Floats) -> None:
    """Copy a block."""
    for row in range(8):
        for column in range(8):
            out[row, column] = source[row, column]


@inner
def transpose(source: Floats, out: Floats) -> None:
    """Copy a block's transpose."""
    for row in range(8):
        for column in range(8):
            out[row, column] = source[column, row]


@shared
def factor(pivot: Floats) -> tuple[int, float]:
    """Replace a symmetric block by L and 1/D. Return its negative eigenvalues and log |det|."""
    negative, log_size, size = 0, 0.0, 1.0
    for k in range(FREEDOMS):
        negative += pivot[k, k] < 0
        size *= abs(pivot[k, k])
        if not 1e-150 < size < 1e150:
            log_size, size = log_size + math.log(size), 1.0
        pivot[k, k] = 1 / pivot[k, k]
        for row in range(k + 1, FREEDOMS):
            pivot[row, k] = pivot[k, row] * pivot[k, k]
            for column in range(row, FREEDOMS):
                pivot[row, column] -= pivot[row, k] * pivot[k, column]
    return negative, log_size + math.log(size)


@shared
def solve(factors: Floats, right: Floats) -> None:
    """Replace a block by the inverse of a factored one times it."""
    work = stack_matrix(8)
    copy(right, work)
    for row in range(FREEDOMS):
        for k in range(row):
            _subtract_row(work, row, k, factors[row, k])
    for row in range(FREEDOMS - 1, -1, -1):
        for column in range(8):
            work[row, column] *= factors[row, row]
        for k in range(row + 1, FREEDOMS):
            _subtract_row(work, row, k, factors[k, row])
    copy(work, right)


@inner
def _subtract_row(block: Floats, row: int, other: int, multiple: float) -> None:
    for column in range(8):
        block[row, column] -= multiple * block[other, column]


@shared
def invert(block: Floats, out: Floats) -> float:
    """Write a block's inverse, by Gauss-Jordan elimination, and return log |det|."""
    work, size = stack_matrix(16), 1.0
    for row in range(FREEDOMS):
        for column in range(8):
            work[row, column], work[row, 8 + column] = block[row, column], row == column
    for k in range(FREEDOMS):
        best = k
        for row in range(k + 1, FREEDOMS):
            best = row if abs(work[row, k]) > abs(work[best, k]) else best
        size, scale = size * abs(work[best, k]), 1 / work[best, k]
        for column in range(16):
            work[15, column] = work[best, column] * scale
        for column in range(16):
            work[best, column] = work[k, column]
        for row in range(FREEDOMS):
            multiple = work[row, k]
            for column in range(16):
                work[row, column] -= multiple * work[15, column]
        for column in range(16):
            work[k, column] = work[15, column]
    clear(out)
    for row in range(FREEDOMS):
        for column in range(8):
            out[row, column] = work[row, 8 + column]
    return math.log(size)


@shared
def exponential(rates: Floats, eigenvalue: float, step: float, phase: float, out: Floats) -> None:
    """Write a step's transfer matrix: a short step's series, in fours, and then squared up."""
    halvings = 0
    while phase > _SMALL_PHASE:
        phase, step, halvings = phase / 2, step / 2, halvings + 1
    first, second, third = stack_matrix(16), stack_matrix(16), stack_matrix(16)
    fourth, total = stack_matrix(16), stack_matrix(16)
    for row in range(STATE):
        first[row, STATE] = first[row, STATE + 1] = 0.0
        for column in range(STATE):
            first[row, column] = step * (rates[0, row, column] + eigenvalue * rates[1, row, column])
    _multiply(first, first, second)
    _multiply(first, second, third)
    _multiply(first, third, fourth)
    for power in (8, 4, 0):
        if power < 8:
            _multiply(fourth, out, total)
        c, carried = _INVERSE_FACTORIALS, total if power < 8 else fourth
        a, b, d, e = c[power + 1], c[power + 2], c[power + 3], 1.0 if power < 8 else c[12]
        for i in range(STATE):
            for j in range(16):
                out[i, j] = a * first[i, j] + b * second[i, j] + d * third[i, j] + e * carried[i, j]
            out[i, i] += c[power]
    for _ in range(halvings):
        _multiply(out, out, out)


@shared
def _multiply(first: Floats, second: Floats, out: Floats) -> None:
    """The product of two transfer matrices; `out` may be either. Zeros are passed over."""
    work = stack_matrix(16)
    for row in range(STATE):
        for column in range(16):
            work[row, column] = 0.0
        for k in range(STATE):
            weight = first[row, k]
            if weight != 0:
                for column in range(16):
                    work[row, column] += weight * second[k, column]
    for row in range(STATE):
        for column in range(16):
            out[row, column] = work[row, column]
