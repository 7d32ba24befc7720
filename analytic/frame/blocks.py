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
from batten.model.frame.slices import FREEDOMS, LENGTHWISE, PITCH, WARPING, YAW

_IDENTITY = np.eye(8)
_IS_TURNED = np.isin(np.arange(FREEDOMS), [LENGTHWISE, PITCH, YAW, WARPING])
_KEPT, _TURNED = np.arange(FREEDOMS) + FREEDOMS * np.array([_IS_TURNED, ~_IS_TURNED])
"""Where each freedom has its part of e and of o in the state: its motion, or else its force."""
_SIGNS = 1.0 - 2 * _IS_TURNED
"""Of e."""


@no_inline
def add_product(first: Floats, second: Floats, factor: float, out: Floats) -> None:
    """out += factor · firstᵀ · second."""
    work = stack_matrix(8)
    clear(work)
    for k in range(FREEDOMS):
        for row in range(FREEDOMS):
            add_row(8, work, row, first[k, row], second, k)
    add(work, factor, out)


@inline_llvm
def add(block: Floats, factor: float, out: Floats) -> None:
    """out += factor · block."""
    for row in range(FREEDOMS):
        add_row(8, out, row, factor, block, row)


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
    left, right, pivots = stack_matrix(8), stack_matrix(8), stack_matrix(8)
    copy(block, left)
    copy(_IDENTITY, right)
    size, used = 1.0, 0
    for k in range(FREEDOMS):
        best, most = 0, -1.0
        for row in range(FREEDOMS):
            own = -1.0 if used >> row & 1 else abs(left[row, k])
            best, most = (row, own) if own > most else (best, most)
        size, scale, used = size * most, 1 / left[best, k], used | 1 << best
        pivots[0, k], pivots[1, k] = best, scale
        for row in range(FREEDOMS):
            factor = -scale * left[row, k] * (row != best)
            add_row(8, left, row, factor, left, best)
            add_row(8, right, row, factor, right, best)
    clear(out)
    for k in range(FREEDOMS):
        add_row(8, out, k, pivots[1, k], right, int(pivots[0, k]))
    return math.log(size)


@no_inline
def exponential(rates: Floats, eigenvalue: float, step: float, phase: float, out: Floats) -> None:
    """Write a uniform step's transfer matrix.

    A mirror across the step keeps one half of the state, e, and turns the other, o. So e′ = Bo and
    o′ = Ce, where B and C are symmetric, and all follows from two series in BC.
    """
    b, c, square, power = stack_matrix(8), stack_matrix(8), stack_matrix(8), stack_matrix(8)
    even, odd = stack_matrix(8), stack_matrix(8)
    clear(b)
    clear(c)
    clear(square)
    clear(even)
    clear(odd)
    for i in range(FREEDOMS):
        even[i, i] = odd[i, i] = 1.0
        for j in range(FREEDOMS):
            at, to = (_KEPT[i], _TURNED[j]), (_TURNED[i], _KEPT[j])
            b[i, j] = _SIGNS[i] * step * (rates[0][at] + eigenvalue * rates[1][at])
            c[i, j] = _SIGNS[j] * step * (rates[0][to] + eigenvalue * rates[1][to])
    add_product(b, c, 1.0, square)
    _sum_powers(square, phase, even, odd)
    clear(square)
    clear(power)
    add_product(odd, c, 1.0, square)
    transpose(odd, c)
    add_product(c, b, 1.0, power)
    for i in range(FREEDOMS):
        for j in range(FREEDOMS):
            out[_KEPT[i], _KEPT[j]] = _SIGNS[i] * _SIGNS[j] * even[i, j]
            out[_KEPT[i], _TURNED[j]] = _SIGNS[i] * power[i, j]
            out[_TURNED[i], _KEPT[j]] = _SIGNS[j] * square[i, j]
            out[_TURNED[i], _TURNED[j]] = even[j, i]


@inline_llvm
def _sum_powers(square: Floats, phase: float, even: Floats, odd: Floats) -> None:
    """Add the series of cosh x − 1 and of (sinh x) / x − 1, given x²."""
    power, following, factor, order = stack_matrix(8), stack_matrix(8), 0.5, 2
    copy(square, power)
    remainder = 1.0  # Beside the entries that start with the third power.
    while True:
        add(power, factor, even)
        add(power, factor / (order + 1), odd)
        order += 2
        share = 1 / (order * (order - 1))
        factor, remainder = factor * share, remainder * phase * phase * share
        if remainder < 1e-17:
            return
        clear(following)
        for k in range(FREEDOMS):
            for row in range(FREEDOMS):
                add_row(8, following, row, square[row, k], power, k)
        copy(following, power)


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
