"""Many sparse systems of one pattern, by Gauss's elimination with row pivoting.

The unknowns are ordered so that few rows are in hand at any time (a frontal method). Those rows
reach only a little way ahead, so each keeps its columns in a short ring.
"""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import reverse_cuthill_mckee

from batten.analytic.compiled import inline_llvm, kernel
from batten.analytic.rows import add_row
from batten.analytic.stack import stack_matrix
from batten.model.arrays import Floats, Integers

LANES = 8
"""So many right sides cost as much as one."""


class Pattern:
    """Entries may share a place, and are then added. An unknown that has none is left at 0."""

    def __init__(self, rows: Integers, columns: Integers, size: int) -> None:
        both, other = np.array([[rows, columns], [columns, rows]], np.int32).reshape(2, -1)
        starts = np.zeros(size + 1, np.int32)
        np.cumsum(counts := np.bincount(both, minlength=size), out=starts[1:])
        linked = np.ones(len(both), np.int8), other[both.argsort()], starts
        order = reverse_cuthill_mckee(csr_array(linked, (size, size)), symmetric_mode=True)
        count = np.count_nonzero(counts)
        self._numbers, number, first = np.full((3, size), count)
        self._numbers[order[counts[order] > 0]] = np.arange(count)
        columns, last = self._numbers[columns], np.zeros(size, int)
        np.minimum.at(first, rows, columns)
        np.maximum.at(last, rows, columns)
        self._equations = np.argsort(first, kind="stable")[:count]
        number[self._equations] = np.arange(count)
        self._extents = np.array([first, last])[:, self._equations].copy()
        self._ring = 2 ** int((last - first).max() // LANES + 1).bit_length()
        self._places = number[rows] * self._ring * LANES + columns % (self._ring * LANES)

    def solve(self, values: Floats, right: Floats) -> Floats:
        """For (matrices, entries) values and (matrices, unknowns, cases) right sides. That of a
        singular matrix is not finite."""
        count, cases = len(self._equations), right.shape[2]
        sides = right.take(self._equations, axis=1)
        if spare := -cases % LANES:
            sides = np.pad(sides, [(0, 0), (0, 0), (0, spare)])
        found = np.zeros((len(values), count + 1, cases + spare))
        work, lists = np.empty((count * self._ring, LANES)), np.empty((3, count), int)
        in_lanes = (each.reshape(len(values), -1, LANES) for each in (sides, found))
        _solve(values, self._places, self._extents, work, work.ravel(), lists, *in_lanes)
        return found.take(self._numbers, axis=1)[..., :cases]


@inline_llvm
def _eliminate(extents: Integers, work: Floats, lists: Integers, right: Floats) -> None:
    """The `lists` become the rows in hand, each unknown's pivot row, and each row's last column."""
    count, live, entered = lists.shape[1], 0, 0
    ring, width = len(work) // count, len(right) // count
    for k in range(count):
        while entered < count and (extents[0, entered] <= k or not live):
            lists[0, live], lists[2, entered] = entered, extents[1, entered]
            live, entered = live + 1, entered + 1
        here, lane, best, most = k // LANES & ring - 1, k % LANES, 0, 0.0
        for index in range(live):
            size = abs(work[lists[0, index] * ring + here, lane])
            best, most = (index, size) if size > most else (best, most)
        pivot, live = lists[0, best], live - 1
        lists[1, k], lists[0, best] = pivot, lists[0, live]
        scale, last = -1 / work[pivot * ring + here, lane], lists[2, pivot]
        for index in range(live):
            row = lists[0, index]
            factor = scale * work[row * ring + here, lane]
            if factor != 0:
                lists[2, row] = max(lists[2, row], last)
                for part in range(k // LANES, last // LANES + 1):
                    at = part & ring - 1
                    add_row(LANES, work, row * ring + at, factor, work, pivot * ring + at)
                for part in range(width):
                    add_row(LANES, right, row * width + part, factor, right, pivot * width + part)
            for column in range(LANES * (lane == LANES - 1)):
                work[row * ring + here, column] = 0.0


@inline_llvm
def _substitute(entries: Floats, lists: Integers, right: Floats, found: Floats) -> None:
    count, total = lists.shape[1], stack_matrix(LANES)
    ring, width = len(entries) // count, len(right) // count
    for k in range(count - 1, -1, -1):
        row = lists[1, k]
        for part in range(width):
            for lane in range(LANES):
                total[0, lane] = found[k * width + part, lane] = 0.0
            for column in range(lists[2, row], k, -1):
                entry = entries[row * ring + (column & ring - 1)]
                add_row(LANES, total, 0, entry, found, column * width + part)
            add_row(LANES, total, 0, -1.0, right, row * width + part)
            scale = -1 / entries[row * ring + (k & ring - 1)]
            add_row(LANES, found, k * width + part, scale, total, 0)


@kernel
def _solve(
    values: Floats,
    places: Integers,
    extents: Integers,
    work: Floats,
    entries: Floats,
    lists: Integers,
    right: Floats,
    found: Floats,
) -> None:
    """The `entries` are those of the `work`, in one row."""
    for matrix in range(len(values)):
        for index in range(len(entries)):
            entries[index] = 0.0
        for index in range(len(places)):
            entries[places[index]] += values[matrix, index]
        _eliminate(extents, work, lists, right[matrix])
        _substitute(entries, lists, right[matrix], found[matrix])
