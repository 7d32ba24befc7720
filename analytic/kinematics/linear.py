"""Gaussian elimination for the small Jacobians of groups, in place and without allocating."""

from batten.analytic.compiled import inner
from batten.model.arrays import Floats, Integers


@inner
def factorise(matrix: Floats, pivots: Integers, order: int) -> float:
    """Replace the leading block by its LU factors, and return its determinant.

    The diagonal is stored as reciprocals.
    """
    determinant = 1.0
    for k in range(order):
        best = k
        for row in range(k + 1, order):
            if abs(matrix[row, k]) > abs(matrix[best, k]):
                best = row
        pivots[k] = best
        if best != k:
            determinant = -determinant
            for column in range(order):
                matrix[k, column], matrix[best, column] = matrix[best, column], matrix[k, column]
        if matrix[k, k] == 0:
            return 0.0
        determinant *= matrix[k, k]
        matrix[k, k] = 1 / matrix[k, k]
        for row in range(k + 1, order):
            factor = matrix[row, k] = matrix[row, k] * matrix[k, k]
            for column in range(k + 1, order):
                matrix[row, column] -= factor * matrix[k, column]
    return determinant


@inner
def substitute(matrix: Floats, pivots: Integers, order: int, side: Floats) -> None:
    """Replace a right-hand side by the solution, given the factors."""
    for row in range(order):
        side[row], side[pivots[row]] = side[pivots[row]], side[row]
        for column in range(row):
            side[row] -= matrix[row, column] * side[column]
    for row in range(order - 1, -1, -1):
        for column in range(row + 1, order):
            side[row] -= matrix[row, column] * side[column]
        side[row] *= matrix[row, row]
