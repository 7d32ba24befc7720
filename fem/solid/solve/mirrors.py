"""Mirror symmetry, which splits one large problem into two or four small ones."""

from collections.abc import Callable, Sequence
from itertools import product
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array, eye_array
from scipy.spatial import KDTree

from batten.fem.solid.mesh.body import MeshedSolid
from batten.fem.solid.solve.matrices import free_motions
from batten.model.arrays import Floats

Operator = Callable[[Floats], Floats]


class Symmetry(NamedTuple):
    """Of a body.

    Attributes:
        bases: each (3n, k), of the motions that are even or odd in each mirror that it has.
        side, shares: its cells on one side of each mirror, which on those bases are enough; and
            how many cells each of them stands for.
    """

    bases: list[csr_array]
    side: MeshedSolid
    shares: Floats


def symmetry_of(body: MeshedSolid, fittings: Sequence[Operator]) -> Symmetry:
    """A mirror is taken only if every cell has its image in the same material, and the ties
    and the operators of the `fittings` are seen to commute with it."""
    whole, free = free_motions(body)
    mirrors, shares = [], np.ones(len(body.cells))
    for axis in (0, 1):
        mirror = (of_all := _mirror(body, axis))[free][:, free]
        if mirror.nnz < len(free) or abs(of_all @ whole - whole @ mirror).max() > 1e-7:
            continue
        if all(_commute(mirror, whole, each) for each in fittings):
            mirrors.append(mirror)
            places = body.nodes[:, axis]
            side = places[body.cells].mean(axis=1) - (places.min() + places.max()) / 2
            shares *= 1 + np.sign(side) * (np.abs(side) > 1e-7 * np.ptp(body.nodes))
    bases = []
    for signs in product((1, -1), repeat=len(mirrors)):
        projector = identity = csr_array(eye_array(len(free)))
        for sign, mirror in zip(signs, mirrors, strict=True):
            projector = csr_array(projector @ (identity + sign * mirror))
        projector.eliminate_zeros()
        projector.sort_indices()
        rows = np.flatnonzero(np.diff(projector.indptr))
        rows = rows[projector.indices[projector.indptr[rows]] == rows]
        bases.append(csr_array(whole @ projector[rows].T))
    return Symmetry(bases, body.only(shares > 0), shares[shares > 0])


def _mirror(body: MeshedSolid, axis: int) -> csr_array:
    """(3n, 3n) the mirror image of a motion; empty if the nodes or the cells have none."""
    meshed, size = body.cells.max() + 1, body.nodes.size
    turns = np.zeros(len(body.nodes))
    turns[meshed + 1 :: 2] = 1
    kinds = turns + (np.arange(len(turns)) >= meshed)
    # The shaft runs through the blades' feet, so their nodes may coincide.
    kinds[body.cells[body.member == body.member.max()]] += 3 * _has_shaft(body)
    places = np.column_stack([body.nodes, kinds])
    images = places.copy()
    images[:, axis] = places[:, axis].min() + places[:, axis].max() - places[:, axis]
    gaps, twins = KDTree(places).query(images, distance_upper_bound=1e-8 * np.ptp(body.nodes))
    twins = np.asarray(twins)
    if not np.isfinite(gaps).all() or (twins[twins] != np.arange(len(twins))).any():
        return csr_array((size, size))
    # A cell is known by its material, and by the sum of random labels on its nodes.
    labels = np.random.default_rng(0).integers(2**50, size=len(twins))
    own, imaged = (each[body.cells].sum(axis=1) + body.material for each in (labels, labels[twins]))
    if (np.sort(own) != np.sort(imaged)).any():
        return csr_array((size, size))
    signs = np.outer(1 - 2 * turns, np.where(np.arange(3) == axis, -1, 1))
    columns = 3 * twins[:, None] + np.arange(3)
    return csr_array((signs.ravel(), columns.ravel(), np.arange(size + 1)))


def _has_shaft(body: MeshedSolid) -> bool:
    """Whether the last member shares no node with the others."""
    last = body.member == body.member.max()
    return not np.isin(body.cells[last], body.cells[~last]).any()


def _commute(mirror: csr_array, whole: csr_array, operator: Operator) -> bool:
    motion = np.random.default_rng(0).standard_normal(whole.shape[1])
    one, other = (whole.T @ operator(whole @ each) for each in (motion, mirror @ motion))
    return bool(np.abs(mirror @ one - other).max() <= 1e-7 * np.abs(one).max())
