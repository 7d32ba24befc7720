"""How near a group that cannot be assembled comes to closing, by least squares."""

import math

import numpy as np

from batten.analytic.kinematics.pose import Pose
from batten.analytic.kinematics.system import System
from batten.model.arrays import Floats
from batten.model.linkage.geometry import is_given
from batten.model.linkage.names import Point
from batten.results.linkage.gap import Gap

_DESCENTS_PER_LINK = 4


def near_miss(system: System, pose: Pose, angle: float, group: int) -> tuple[Gap, str]:
    """The group's least gap on a pose of the groups before it, and a remark for a pinned dyad."""
    equations, layout, named = system.equations, system.layout, system.structure.groups[group]
    loops, columns = equations.block(group)
    q = _nearest(system, pose.q[0], group)
    vectors, bodies = equations.vectors(q), layout.geometry.bodies
    misses, ends = equations.loops[loops] @ vectors, []

    def spot(body: int, point: str) -> complex:
        return complex(layout.row(body, bodies[body].places[point]) @ vectors)

    for (body, _, which), miss in zip(layout.closing[loops], misses.tolist(), strict=True):
        if isinstance(which, str):
            here = spot(body, which)
        else:
            slide = layout.geometry.slides[which]
            here = spot(slide.runner, slide.point) + miss * (body == slide.guide)
        ends.append((_xy(here), _xy(here - miss)))
    placed = [
        index
        for index, body in enumerate(bodies)
        if is_given(body.name) and layout.is_placed(index, columns.stop)
    ]
    gap = Gap(
        system.case,
        angle,
        named,
        float(np.linalg.norm(misses)),
        tuple(ends),
        {bodies[i].name: {p: _xy(spot(i, p)) for p in bodies[i].places} for i in placed},
        {bodies[i].name: float(q[layout.angles[i][0]] + layout.angles[i][1]) for i in placed if i},
    )
    if named.dyad != "RRR":
        return gap, ""
    loop = equations.held(angle).loops[loops.start]
    first, second = 1e3 * np.abs(loop[columns])
    apart = 1e3 * abs(loop[: columns.start] @ vectors[: columns.start])
    return gap, (
        f" (they span from {abs(first - second):.6g} to {first + second:.6g} mm, and their outer "
        f"pins are {apart:.6g} mm apart)"
    )


def _nearest(system: System, start: Floats, group: int) -> Floats:
    """The coordinates with the group's set to leave the least of its loops open."""
    from scipy.optimize import least_squares

    equations = system.equations
    loops, columns = equations.block(group)
    units = np.where(equations.is_angle, 1.0, equations.size)[columns]

    def placed(values: Floats) -> Floats:
        q = start.copy()
        q[columns] = values * units
        return q

    def misses(values: Floats) -> Floats:
        gaps = equations.loops[loops] @ equations.vectors(placed(values)) / equations.size
        return np.concatenate([gaps.real, gaps.imag])

    shape = _DESCENTS_PER_LINK * len(units), len(units)
    guesses = np.random.default_rng(0).uniform(-math.pi, math.pi, shape)
    fits = [least_squares(misses, guess, ftol=1e-12, xtol=1e-12, gtol=1e-14) for guess in guesses]
    return placed(min(fits, key=lambda fit: fit.cost).x)


def _xy(place: complex) -> Point:
    return place.real, place.imag
