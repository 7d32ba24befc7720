"""Saint-Venant's torsion and flexure problems on a section whose sides run forward or up.

Thin-wall formulas miss J and the shear coefficient of an ordinary sley by several per cent, and
of a stocky one by far more. A small graded mesh is right for any wall, in milliseconds.
"""

import math
from itertools import pairwise
from typing import Any

import numpy as np
from scipy.sparse.linalg import splu
from skfem import Basis, ElementQuad2, LinearForm, MeshQuad
from skfem.models.poisson import laplace, mass

from batten.model.arrays import Floats
from batten.model.section import SectionProperties

_FIRST_STEP = 1 / 50  # of the thinnest wall: the stress is singular in a re-entrant corner
_GROWTH = 3.0
_ROUNDING = 1e-7


def rectilinear_properties(rings: list[Floats]) -> SectionProperties:
    """The properties of the area within `rings`: arrays (n, 2) of (forward, up), m.

    The warping function ω minimises J = ∫|∇ω − (z, −y)|² dA. A unit shear force forward gives
    the stress ∇φ, where −∇²φ is the rate of change of the bending stress, and 1/κA = ∫|∇φ|² dA.
    """
    basis = Basis(_mesh(rings), ElementQuad2(), intorder=4)
    gram = mass.assemble(basis)
    # Both problems leave a constant free, so the first node is held.
    factors = splu(laplace.assemble(basis)[1:, 1:].tocsc())

    def solve(load: Floats) -> Floats:
        return np.append(0.0, factors.solve(load[1:]))

    weights = gram @ np.ones(basis.N)
    area = weights.sum()
    centroid = basis.doflocs @ weights / area
    places = basis.doflocs - centroid[:, None]
    moments = places @ gram @ places.T
    y, z = np.asarray(basis.global_coordinates()) - centroid[:, None, None]

    @LinearForm  # type: ignore[untyped-decorator]
    def twist(v: Any, _: Any) -> Any:
        return z * v.grad[0] - y * v.grad[1]

    warping = solve(twist.assemble(basis))
    slope = basis.interpolate(warping).grad
    # About the shear centre, warping does no work on a bending stress.
    tilt = np.linalg.solve(moments, places @ gram @ warping)
    warping -= tilt @ places + weights @ warping / area
    shift = np.array([-tilt[1], tilt[0]])
    shift[abs(shift) < _ROUNDING * math.sqrt(moments.trace() / area)] = 0.0
    shear_loads = np.linalg.solve(moments, places) @ gram
    shear = area * shear_loads @ np.transpose([solve(load) for load in shear_loads])
    askew = abs(moments[0, 1]) > _ROUNDING * moments.trace()
    return SectionProperties(
        area=float(area),
        second_moment=float(moments[0, 0]),
        vertical_second_moment=float(moments[1, 1]),
        product_moment=float(moments[0, 1]) if askew else 0.0,
        torsion_constant=float(np.sum(((slope[0] - z) ** 2 + (slope[1] + y) ** 2) * basis.dx)),
        warping_constant=float(warping @ gram @ warping),
        shear_coefficient=float(1 / shear[0, 0]),
        vertical_shear_coefficient=float(1 / shear[1, 1]),
        shear_coupling=float(shear[0, 1]) if askew else 0.0,
        centroid=tuple(centroid.tolist()),
        shear_centre=tuple((centroid + shift).tolist()),
    )


def _mesh(rings: list[Floats]) -> Any:
    lines = [np.unique(coordinates) for coordinates in np.vstack(rings).T]
    first = _FIRST_STEP * min(np.diff(line).min() for line in lines)
    grid = MeshQuad.init_tensor(*(_graded(line, first) for line in lines))
    return grid.restrict(np.flatnonzero(_inside(rings, *grid.p[:, grid.t].mean(axis=1))))


def _graded(lines: Floats, first: float) -> Floats:
    """Grid lines that crowd towards each of `lines` from both sides."""
    graded = [lines]
    for start, end in pairwise(lines):
        half = (end - start) / 2
        steps = np.geomspace(first, half, math.ceil(math.log(half / first, _GROWTH)) + 1)
        graded += [start + steps, end - steps[:-1]]
    return np.sort(np.concatenate(graded))


def _inside(rings: list[Floats], y: Floats, z: Floats) -> Any:
    """Whether a ray forward from each point crosses an odd number of upright sides."""
    crossings = sum(
        (start[0] > y) & ((start[1] > z) != (end[1] > z))
        for ring in rings
        for start, end in zip(ring, np.roll(ring, 1, axis=0), strict=True)
    )
    return crossings % 2 == 1
