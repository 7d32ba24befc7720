"""Small dense algebra for the sweep.

Blocks of seven freedoms are 8 × 8, and transfer matrices 16 × 16, with zeros beyond. Rows of those
lengths fill the processor's vector registers.
"""

import math

import numpy as np

from batten.analytic.compiled import inline_llvm, no_inline
from batten.analytic.frame.spans import STATE
from batten.analytic.rows import add_row
from batten.analytic.stack import stack_matrix
from batten.model.arrays import Floats
from batten.model.frame.slices import FREEDOMS

_IDENTITY = np.eye(16)


@no_inline
def add_product(first: Floats, second: Floats, factor: float, out: Floats) -> None:
    """out += factor · firstᵀ · second."""
    work = stack_matrix(8)
    clear(work)
    for k in range(FREEDOMS):
        for row in range(FREEDOMS):
            add_row(8, work, row, first[k, row], second, k)
    for row in range(FREEDOMS):
        add_row(8, out, row, factor, work, row)


@inline_llvm
def clear(block: Floats) -> None:
    """Set a block to zero."""
    for row in range(8):
        for column in range(8):
            block[row, column] = 0.0


@inline_llvm
def copy(source: Floats, out: Floats) -> None:
    """Copy a block."""
    for row in range(8):
        for column in range(8):
            out[row, column] = source[row, column]


@inline_llvm
def transpose(source: Floats, out: Floats) -> None:
    """Copy a block's transpose."""
    for row in range(8):
        for column in range(8):
            out[row, column] = source[column, row]


@no_inline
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


@no_inline
def solve(factors: Floats, right: Floats) -> None:
    """Replace a block by the inverse of a factored one times it."""
    work, solved = stack_matrix(8), stack_matrix(8)
    copy(right, work)
    clear(solved)
    for k in range(FREEDOMS):
        for row in range(k + 1, FREEDOMS):
            add_row(8, work, row, -factors[row, k], work, k)
        add_row(8, solved, k, factors[k, k], work, k)
    for k in range(FREEDOMS - 1, 0, -1):
        for row in range(k):
            add_row(8, solved, row, -factors[k, row], solved, k)
    copy(solved, right)


@no_inline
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
            work[15, column], work[best, column] = work[best, column] * scale, work[k, column]
        for row in range(FREEDOMS):
            add_row(16, work, row, -work[row, k], work, 15)
        for column in range(16):
            work[k, column] = work[15, column]
    clear(out)
    for row in range(FREEDOMS):
        for column in range(8):
            out[row, column] = work[row, 8 + column]
    return math.log(size)


@no_inline
def exponential(rates: Floats, eigenvalue: float, step: float, phase: float, out: Floats) -> None:
    """Write a step's transfer matrix, by Horner's rule on the few rates that are not zero."""
    values, columns = stack_matrix(16), stack_matrix(16)
    for row in range(STATE):
        count = 0
        for column in range(STATE):
            values[row, count] = step * (rates[0, row, column] + eigenvalue * rates[1, row, column])
            columns[row, count] = column
            count += values[row, count] != 0
        columns[row, STATE] = count
    other = stack_matrix(16)
    for row in range(STATE):
        for column in range(16):
            out[row, column] = _IDENTITY[row, column]
    for power in range(_terms(phase), 0, -2):
        _horner(values, columns, 1 / power, out, other)
        _horner(values, columns, 1 / (power - 1), other, out)


@no_inline
def polynomial(terms: Floats, eigenvalue: float, out: Floats) -> None:
    """Write a transfer matrix from its terms, by rising powers of the eigenvalue."""
    total = stack_matrix(16)
    for row in range(STATE):
        power = 1.0
        for column in range(16):
            total[0, column] = 0.0
        for index in range(len(terms)):
            add_row(16, total, 0, power, terms[index], row)
            power *= eigenvalue
        for column in range(16):
            out[row, column] = total[0, column]


@inline_llvm
def _terms(phase: float) -> int:
    """An even number, enough for the entries that start with the third power too."""
    terms, remainder = 4, phase * phase / 20
    while remainder > 1e-17:
        terms += 2
        remainder *= phase * phase / (terms * (terms + 1))
    return terms


@inline_llvm
def _horner(values: Floats, columns: Floats, scale: float, source: Floats, out: Floats) -> None:
    """out = identity + scale · rates · source. A row of `columns` ends with its number of rates."""
    total = stack_matrix(16)
    for row in range(STATE):
        for column in range(16):
            total[0, column] = 0.0
        for at in range(int(columns[row, STATE])):
            add_row(16, total, 0, scale * values[row, at], source, int(columns[row, at]))
        add_row(16, total, 0, 1.0, _IDENTITY, row)
        for column in range(16):
            out[row, column] = total[0, column]
