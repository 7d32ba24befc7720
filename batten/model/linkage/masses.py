"""Where a linkage's masses are, and which link carries what acts at a point."""

from typing import NamedTuple

from batten.model.linkage.description import Linkage, geometry_of


class Mass(NamedTuple):
    """A mass, kg, at `centre` in the frame of a body, m, with its inertia about there, kg·m²."""

    body: int
    centre: complex
    mass: float
    inertia: float


def masses_of(case: Linkage) -> list[Mass]:
    """Those of the cranks, links and blocks, and those that outputs carry at moving points."""
    bodies = geometry_of(case).bodies
    masses = [Mass(i, b.centre, b.mass, b.inertia) for i, b in enumerate(bodies)]
    for output in case.outputs:
        if output.point and output.mass:
            body = carrier_of(case, output.point)
            masses.append(Mass(body, bodies[body].places[output.point], output.mass, 0.0))
    return [mass for mass in masses if mass.body and (mass.mass or mass.inertia)]


def is_loaded(case: Linkage) -> bool:
    """Whether the linkage has any mass or load."""
    return bool(
        case.loads
        or case.springs
        or case.shaft.inertia
        or any(body.mass or body.inertia for body in geometry_of(case).bodies)
        or any(output.mass for output in case.outputs)
    )


def carrier_of(case: Linkage, point: str, link: str | None = None) -> int:
    """The body that takes what acts at a point, unless `link` names it.

    It is the frame at a fixed point; else what slides there; else, of the links that name the
    point, the last on a fixed pivot, or the last of all.
    """
    geometry = geometry_of(case)
    if link is not None:
        return [body.name for body in geometry.bodies].index(link)
    if point in case.points:
        return 0
    holders = [index for index, body in enumerate(geometry.bodies) if point in body.places]
    pivoted = [index for index in holders if geometry.bodies[index].places.keys() & case.points]
    return next((s.runner for s in geometry.slides if s.point == point), (pivoted or holders)[-1])
