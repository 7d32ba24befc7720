"""What is read off a part, as rows over the seven freedoms of each of its nodes."""

from collections.abc import Callable

import numpy as np
from scipy.sparse import csr_array

from batten.analytic.layouts.components import Grid
from batten.model.arrays import Floats, Integers
from batten.model.frame.slices import FREEDOMS, LENGTHWISE, TWIST, WARPING


def reed_nodes(grid: Grid, extent: tuple[float, float]) -> Integers:
    """Those along the cloth, and at least two."""
    first, last = grid.nearest(np.array(extent))
    return np.arange(min(first, max(last - 1, 0)), max(last, 1) + 1)


def along(grid: Grid, nodes: Integers, line: Floats) -> csr_array:
    """A (7,) combination of the freedoms at some nodes."""
    return _rows(grid, nodes, np.tile(line, (len(nodes), 1, 1)))


def twist_of_cells(grid: Grid, count: int) -> csr_array:
    """The twist across each of the first cells."""
    twist = np.eye(FREEDOMS)[TWIST]
    return _rows(grid, np.arange(count), np.tile(np.r_[-twist, twist], (count, 1, 1)))


def sway(grid: Grid) -> csr_array:
    """One row, whose square is a mode's share of kinetic energy in this part's lengthwise shift."""
    momentum = grid.inertia[:, LENGTHWISE]
    return csr_array(momentum.reshape(1, -1) / np.sqrt(momentum[:, LENGTHWISE].sum()))


def sections(grid: Grid) -> csr_array:
    """Eight rows for each node: the mean of the seven forces on its two sides, and its warping.
    Between two nodes, their mean by distance is that across a blade which stands there."""
    blocks = np.zeros((len(grid.nodes), FREEDOMS + 1, 3 * FREEDOMS))
    blocks[:-1, :-1, FREEDOMS:] -= grid.cells[:, :FREEDOMS] / 2
    blocks[1:, :-1, :-FREEDOMS] += grid.cells[:, FREEDOMS:] / 2
    blocks[:, -1, FREEDOMS + WARPING] = 1.0
    return _rows(grid, np.arange(len(grid.nodes)) - 1, blocks)


def stresses(grid: Grid, every: int, of_forces: Callable[[float], Floats]) -> csr_array:
    """Stresses at both sides of each corner, and at every so many nodes.

    Args:
        of_forces: gives (k, 7) the stresses at a place for a unit of each force in the section.
    """
    cells = len(grid.cells)
    starts = {(cell, 0) for cell in (*range(0, cells, every), *grid.corners[:-1])}
    places = sorted(starts | {(corner - 1, 1) for corner in grid.corners[1:]})
    blocks = []
    for cell, end in places:
        forces = grid.cells[cell, FREEDOMS * end :][:FREEDOMS] * (2 * end - 1)
        inside = grid.nodes[cell : cell + 2] @ ([0.001, 0.999] if end else [0.999, 0.001])
        blocks.append(of_forces(float(inside)) @ forces)
    return _rows(grid, np.array(places)[:, 0], np.array(blocks))


def _rows(grid: Grid, nodes: Integers, blocks: Floats) -> csr_array:
    """From (n, k, columns) blocks, each of which starts at one of the nodes."""
    block, row, column = np.nonzero(blocks)
    places = block * blocks.shape[1] + row, FREEDOMS * nodes[block] + column
    shape = len(blocks) * blocks.shape[1], grid.moves.size
    return csr_array((blocks[block, row, column], places), shape)
