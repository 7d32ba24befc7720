"""Values of a linkage that are possible, but far more likely a slip."""

import cmath
import math
from collections.abc import Iterator, Sequence

from batten.model.linkage.description import Linkage, geometry_of
from batten.model.linkage.masses import masses_of
from batten.model.linkage.parts import GROUND, Link, Slider
from batten.model.ranges import Doubt, outside

_LARGEST_LINKAGE = 25.0


def doubts(case: Linkage) -> Iterator[Doubt]:
    """Every value of a linkage that looks like a slip."""
    geometry = geometry_of(case)
    yield from outside((), "a linkage", geometry.size, "m", (0.0, _LARGEST_LINKAGE), "120 mm")
    reach = 10 * geometry.size * len(geometry.bodies)
    for name, place in case.pose.items():
        gap = min((math.dist(place, fixed) for fixed in case.points.values()), default=0.0)
        yield from outside(("pose", name), "a distance", gap, "m", (0.0, reach), "120 mm")
    yield from _line_doubts(case)
    yield from _mass_doubts(case)


def _mass_doubts(case: Linkage) -> Iterator[Doubt]:
    """Millimetres or grams left bare put a mass, or its spread, far outside the linkage."""
    geometry = geometry_of(case)
    bodies, usual = {body.name: body for body in geometry.bodies}, (0.0, 10 * geometry.size)
    tables: dict[str, Sequence[Link | Slider]]
    tables = {"crank": case.cranks, "link": case.links, "slider": case.sliders}
    for table, parts in tables.items():
        for index, part in enumerate(parts):
            if part.mass:
                far, spread = abs(bodies[part.name].centre), math.sqrt(part.inertia / part.mass)
                yield from outside(
                    (table, index, "centre"), "a distance", far, "m", usual, "120 mm"
                )
                where = table, index, "inertia"
                yield from outside(where, "a radius of gyration", spread, "m", usual, "9 kg*cm^2")
    if case.gravity and not any(mass.mass for mass in masses_of(case)):
        yield ("gravity",), "no moving part has a mass, so nothing weighs; give the links theirs"
    for index, spring in enumerate(case.springs):
        where = "spring", index, "free_length"
        yield from outside(where, "a length", spring.free_length, "m", usual, "120 mm")


def _line_doubts(case: Linkage) -> Iterator[Doubt]:
    """A pose beside lengths is usually rough, and would set a fixed guide roughly too."""
    geometry = geometry_of(case)
    rough = {point for link in case.links if _may_be_rough(link, case) for point in link.points}
    for index, (slider, slide) in enumerate(zip(case.sliders, geometry.slides, strict=True)):
        if slider.through is None and slider.guide == GROUND and slider.point in rough:
            along = cmath.rect(1, slide.angle)
            gaps = (((complex(*xy) - slide.through) / along).imag for xy in case.points.values())
            if min(map(abs, gaps), default=0.0) > 1e-9 * geometry.size:
                yield (
                    ("slider", index, "through"),
                    f"not given, so the line runs exactly where the pose has {slider.point}; "
                    "if the pose is only rough, give a point of the line here",
                )


def _may_be_rough(link: Link, case: Linkage) -> bool:
    """Whether a link has a length that the pose does not bear out."""
    if link.length is None:
        return False
    places = {**case.pose, **case.points}
    ends = [places[point] for point in link.points[:2] if point in places]
    return len(ends) < 2 or not math.isclose(math.dist(*ends), link.length, rel_tol=1e-6)
