"""Gaussian elimination on sparse rows, in any kind of number.

NumPy has no arbitrary precision, and mpmath's routines are dense.
"""

from collections.abc import Sequence

from batten.analytic.paper.beam import Number

Terms = dict[int, Number]
"""One row, as {column: value}."""


def determinant(rows: Sequence[Terms]) -> Number:
    """The determinant of a square matrix."""
    pivots = _triangle(rows)
    if pivots is None:
        return 0
    product, order = 1, [index for index, _ in pivots]
    for column, (_, row) in enumerate(pivots):
        product *= row[column]
        while (other := order[column]) != column:
            order[column], order[other] = order[other], other
            product = -product
    return product


def solve(rows: Sequence[Terms], right: Sequence[Number]) -> list[Number] | None:
    """The unknowns that give `right`; None if the matrix is singular."""
    size = len(rows)
    pivots = _triangle([row | {size: -value} for row, value in zip(rows, right, strict=True)])
    if pivots is None:
        return None
    unknowns: list[Number] = [0] * size + [1]
    for column, (_, row) in reversed(list(enumerate(pivots))):
        unknowns[column] = -sum(value * unknowns[j] for j, value in row.items()) / row[column]
    return unknowns[:size]


def _triangle(rows: Sequence[Terms]) -> list[tuple[int, Terms]] | None:
    """For each column its pivot row, and where that row stood; None if one has no pivot."""
    by_first_column: list[list[tuple[int, Terms]]] = [[] for _ in range(len(rows) + 1)]
    for index, row in enumerate(rows):
        by_first_column[min(row, default=-1)].append((index, row.copy()))
    pivots = []
    for column, candidates in enumerate(by_first_column[:-1]):
        sizes = [abs(row[column]) for _, row in candidates]
        if not any(sizes):
            return None
        pivots.append(candidates.pop(sizes.index(max(sizes))))
        rest = pivots[-1][1].copy()
        pivot = rest.pop(column)
        for index, row in candidates:
            if leading := row.pop(column):
                factor = leading / pivot
                for j, value in rest.items():
                    row[j] = row.get(j, 0) - factor * value
            by_first_column[min(row, default=-1)].append((index, row))
    return pivots
