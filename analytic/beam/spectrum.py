"""Exact frequencies and mode counts, for Python callers. Frequencies are circular, rad/s."""

from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np

from analytic.beam import chain as col
from analytic.beam.chain import FREEDOMS, Freedoms, Parts, assemble, chain_of, tabulate
from analytic.beam.roots import STACK_SHAPE, fill_roots
from analytic.beam.sweep import WORK_SHAPE, probe
from analytic.compiled import kernel
from batten.errors import SolverError
from batten.model.arrays import Floats, Integers
from batten.model.sley import Family, Phase, Sley

_Returned = TypeVar("_Returned")

_CLOSE = 1e-6
"""Roots nearer than this, relatively, may be one double root that rounding has split."""
_LARGEST_MULTIPLICITY = 6
_AS_GIVEN = np.empty((1, 0))


def frequencies(sley: Sley, family: Family, phase: Phase, count: int, limit: float) -> Floats:
    """The lowest `count` frequencies of a sley that has `limit` in all, and no idle motion."""
    count = int(min(count, limit))
    if count == 0:
        return np.empty(0)
    parts = tabulate(sley, family, phase)
    omegas, crowded = _run(_solve_layouts, *parts, FREEDOMS[family], _AS_GIVEN, count, True)
    if crowded and family != "torsion":
        whole_clusters = int(min(count + _LARGEST_MULTIPLICITY, limit))
        return _polished(parts, FREEDOMS[family], whole_clusters)[:count]
    return np.asarray(omegas[0])


def layout_frequencies(parts: Parts, family: Family, layouts: Floats, count: int) -> Floats:
    """The lowest frequencies for each row of blade positions, as (layouts, count).

    A row of n positions, all on the beam, moves the first n blades. The beam must have inertia.
    Calls on other threads run in parallel. Where two modes meet they are good to about 1e-8.
    """
    layouts = np.require(layouts, float, ["C", "W"])
    return _run(_solve_layouts, *parts, FREEDOMS[family], layouts, count, False)[0]


def probes(sley: Sley, family: Family, phase: Phase, omegas: Floats) -> tuple[Integers, Floats]:
    """The modes below each ω > 0, and log |determinant|, whose sign is the count's parity."""
    chain = chain_of(*tabulate(sley, family, phase))
    return _run(_probe_all, chain, FREEDOMS[family], np.array(omegas, float))


def _polished(parts: Parts, freedoms: Freedoms, count: int) -> Floats:
    """The roots again, with small clusters corrected from their shapes.

    Where two modes of one stretch of beam meet, the determinant only touches zero, and its
    rounding error moves them by the square root of itself.
    """
    from analytic.beam.shapes import clusters, refine_cluster

    chain = chain_of(*parts)
    omegas = _run(_solve_layouts, *parts, freedoms, _AS_GIVEN, count, False)[0][0]
    for cluster in clusters(omegas, _CLOSE):
        if 1 < cluster.stop - cluster.start <= _LARGEST_MULTIPLICITY:
            omegas[cluster] = refine_cluster(chain, freedoms, omegas[cluster])
    return np.asarray(omegas)


def _run(function: Callable[..., _Returned], *arguments: Any) -> _Returned:
    try:
        return function(*arguments)
    except ArithmeticError as error:
        raise SolverError(
            f"the exact solver stopped: {error}; check the case for a value that is out by "
            "many powers of ten, or ask for lower frequencies"
        ) from None


@kernel
def _solve_layouts(
    segments: Floats,
    points: Floats,
    fell: Floats,
    freedoms: Freedoms,
    layouts: Floats,
    count: int,
    watch: bool,
) -> tuple[Floats, bool]:
    """The roots of each layout; and, if watching, whether any has a close neighbour."""
    points, order = points.copy(), np.arange(len(points))
    rows = np.empty((len(segments) + len(points) + 3, col.COLUMNS))
    work, stack = np.empty(WORK_SHAPE), np.empty(STACK_SHAPE)
    omegas, crowded = np.empty((len(layouts), count)), False
    for layout in range(len(layouts)):
        for blade in range(layouts.shape[1]):
            points[blade, col.POSITION] = layouts[layout, blade]
        chain, roots = rows[: assemble(segments, points, fell, order, rows)], omegas[layout]
        fill_roots(chain, freedoms, work, stack, roots)
        if watch and roots[count - 1] > 0:
            crowded |= probe(chain, freedoms, roots[count - 1] * (1 + _CLOSE), work)[1] > count
            for mode in range(1, count):
                crowded |= roots[mode] < roots[mode - 1] * (1 + _CLOSE)
    return omegas, crowded


@kernel
def _probe_all(chain: Floats, freedoms: Freedoms, omegas: Floats) -> tuple[Integers, Floats]:
    counts, log_sizes = np.empty(len(omegas), np.int64), np.empty(len(omegas))
    work = np.empty(WORK_SHAPE)
    for index in range(len(omegas)):
        _, counts[index], log_sizes[index] = probe(chain, freedoms, omegas[index], work)
    return counts, log_sizes
