"""Exact frequencies and mode counts, for Python callers. Frequencies are circular, rad/s."""

import math

import numpy as np

from batten.analytic.beam import chain as col
from batten.analytic.beam.chain import (
    FREEDOMS,
    Freedoms,
    Parts,
    assemble,
    chain_of,
    rigid_body_modes,
    tabulate,
)
from batten.analytic.beam.sweep import probe
from batten.analytic.clusters import clusters
from batten.analytic.compiled import inline_numba, kernel, no_inline, run
from batten.analytic.roots import GOLDEN, STACK_SHAPE, find_roots
from batten.model.arrays import Floats, Integers
from batten.model.families import Family
from batten.model.sley import Phase, Sley

_CLOSE = 1e-6
"""Roots nearer than this, relatively, may be one double root that rounding has split."""
_LARGEST_MULTIPLICITY = 6
_HAIR = 1e-6
_AS_GIVEN = np.empty((1, 0))


def frequencies(sley: Sley, family: Family, phase: Phase, count: int, limit: float) -> Floats:
    """The lowest `count` frequencies of a sley that has `limit` in all, and no idle motion."""
    count = int(min(count, limit))
    if count == 0:
        return np.empty(0)
    parts, freedoms = tabulate(sley, family, phase), FREEDOMS[family]
    # In torsion alone no stretch has a double root, so there is nothing to watch for.
    omegas, crowded = run(_solve_layouts, *parts, freedoms, _AS_GIVEN, count, len(freedoms) > 1)
    roots: Floats = omegas[0]
    if crowded and _blurred(chain_of(*parts), freedoms, roots):
        return _polished(parts, freedoms, int(min(count + _LARGEST_MULTIPLICITY, limit)))[:count]
    return roots


def layout_frequencies(parts: Parts, family: Family, layouts: Floats, count: int) -> Floats:
    """The lowest frequencies for each row of blade positions, as (layouts, count).

    A row of n positions, all on the beam, moves the first n blades. The beam must have inertia.
    Calls on other threads run in parallel. Where two modes meet they are good to about 1e-8.
    """
    layouts = np.require(layouts, float, ["C", "W"])
    return run(_solve_layouts, *parts, FREEDOMS[family], layouts, count, False)[0]


def nudged_frequencies(parts: Parts, family: Family, layouts: Floats, omegas: Floats) -> Floats:
    """The last of the `layout_frequencies` of rows that are a hair away from the first, whose own
    are `omegas`: as many as have no close neighbour.

    Each is followed by the determinant on either side of it. If the count there shows that one has
    strayed, there are none.
    """
    trials, shares = np.outer(omegas, [1 - _HAIR, 1 + _HAIR]).ravel(), []
    lost = np.append(True, np.diff(omegas) < 10 * _HAIR * omegas[1:])
    lost[0] = not omegas[0]
    segments, points, fell = parts[0], parts[1].copy(), parts[2]
    first = int(np.flatnonzero(lost).max(initial=-1)) + 1
    for layout in layouts:
        points[: len(layout), col.POSITION] = layout
        chain, own = chain_of(segments, points, fell), trials[2 * first :]
        counts, sizes = run(_probe_all, chain, FREEDOMS[family], own)
        if (counts != first + np.arange(1, len(own) + 1) // 2).any():
            return layouts[:, :0]
        shares.append(np.tanh((sizes[::2] - sizes[1::2]) / 2))
    return np.asarray(omegas[first:] * (1 + _HAIR * (np.array(shares) - shares[0])))


def probes(sley: Sley, family: Family, phase: Phase, omegas: Floats) -> tuple[Integers, Floats]:
    """The modes below each ω > 0, and log |determinant|, whose sign is the count's parity."""
    chain = chain_of(*tabulate(sley, family, phase))
    return run(_probe_all, chain, FREEDOMS[family], np.array(omegas, float))


def _polished(parts: Parts, freedoms: Freedoms, count: int) -> Floats:
    """The roots again, with the blurred ones corrected from their shapes."""
    from batten.analytic.beam.shapes import refine_cluster

    chain = chain_of(*parts)
    omegas: Floats = run(_solve_layouts, *parts, freedoms, _AS_GIVEN, count, False)[0][0]
    for cluster in _blurred(chain, freedoms, omegas):
        if cluster.stop - cluster.start > 1:
            omegas[cluster] = refine_cluster(chain, freedoms, omegas[cluster])
    return omegas


def _blurred(chain: Floats, freedoms: Freedoms, omegas: Floats) -> list[slice]:
    """The small clusters beside which the determinant is not the product of their factors.

    Where two modes of one stretch of beam meet, the determinant only touches zero, and its
    rounding error moves them by the square root of itself. The last root may be half of a pair.
    """
    blurred = []
    for cluster in clusters(omegas, _CLOSE):
        roots = omegas[cluster]
        if len(roots) <= _LARGEST_MULTIPLICITY and (len(roots) > 1 or cluster.stop == len(omegas)):
            trials = roots[[0, 0, -1, -1]] * (1 + np.array([-1e-10, -1e-11, 1e-11, 1e-10]))
            log_sizes = run(_probe_all, chain, freedoms, trials)[1]
            distances = np.maximum(np.abs(trials[:, None] - roots), 1e-16 * roots)
            rest = log_sizes - np.log(distances).sum(axis=1)
            if max(abs(rest[0] - rest[1]), abs(rest[2] - rest[3])) > 0.1:
                blurred.append(cluster)
    return blurred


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
    stack = np.empty(STACK_SHAPE)
    omegas, crowded = np.empty((len(layouts), count)), False
    for layout in range(len(layouts)):
        for blade in range(layouts.shape[1]):
            points[blade, col.POSITION] = layouts[layout, blade]
        chain, roots = rows[: assemble(segments, points, fell, order, rows)], omegas[layout]
        fill_roots(chain, freedoms, stack, roots)
        if watch and roots[count - 1] > 0:
            crowded |= probe(chain, freedoms, roots[count - 1] * (1 + _CLOSE))[1] > count
            for mode in range(1, count):
                crowded |= roots[mode] < roots[mode - 1] * (1 + _CLOSE)
    return omegas, crowded


@kernel
def _probe_all(chain: Floats, freedoms: Freedoms, omegas: Floats) -> tuple[Integers, Floats]:
    counts, log_sizes = np.empty(len(omegas), np.int64), np.empty(len(omegas))
    for index in range(len(omegas)):
        _, counts[index], log_sizes[index] = probe(chain, freedoms, omegas[index])
    return counts, log_sizes


@inline_numba
def fill_roots(chain: Floats, freedoms: Freedoms, stack: Floats, out: Floats) -> None:
    """Write the lowest circular frequencies into `out`. The chain must have that many."""
    rigid, guess = rigid_body_modes(chain, freedoms), _first_guess(chain, freedoms)
    find_roots(probe, chain, freedoms, rigid, guess, len(freedoms), 0.0, stack, out)


@no_inline
def _first_guess(chain: Floats, freedoms: Freedoms) -> float:
    """Dunkerley's sum for a rigid beam on its springs, and for an average span between them."""
    length, inverse_square = chain[len(chain) - 1, col.POSITION], 0.0
    for freedom in freedoms:
        if freedom == col.SLOPE:
            continue
        bends = freedom == col.DEFLECTION
        compliance_column = col.BENDING_COMPLIANCE if bends else col.TWIST_COMPLIANCE
        inertia, springs, supports, compliance = 0.0, 0.0, 0, 0.0
        for row in chain:
            inertia += (
                row[col.INERTIA + freedom] + row[col.LENGTH] * row[col.LINE_INERTIA + freedom]
            )
            springs += row[col.SPRING + freedom]
            supports += row[col.SPRING + freedom] > 0
            compliance += row[col.LENGTH] * row[compliance_column]
        reach = length / (math.pi * max(supports - 1, 1))
        inverse_square += inertia * compliance / length**2 * (reach**4 if bends else reach**2)
        inverse_square += inertia / springs if springs > 0 else 0.0
    # The odd factor keeps trials off the exact roots of textbook beams, where signs are noise.
    return math.sqrt(GOLDEN / inverse_square) if inverse_square > 0 else GOLDEN
