"""Working out a linkage's geometry from its parts and its pose."""

import cmath
import math
from collections.abc import Sequence
from dataclasses import replace

from batten.errors import InputError, Location
from batten.model.linkage.geometry import Body, Geometry, Places, Slide
from batten.model.linkage.names import known
from batten.model.linkage.parts import GROUND, Crank, Link, Place, Slider


def measure(
    fixed: Places,
    pose: Places,
    start: float,
    cranks: Sequence[Crank],
    links: Sequence[Link],
    sliders: Sequence[Slider],
) -> Geometry:
    """Work out every dimension, taking from the pose those that the parts leave out."""
    pose = {**pose, **fixed}
    bodies = [Body(GROUND, fixed, (0j, 0.0))]
    for table, parts in (("crank", cranks), ("link", links)):
        for index, part in enumerate(parts):
            bodies.append(_weighed(_body(part, pose, (table, index)), part, (table, index)))
    for index, slider in enumerate(sliders):
        if slider.link is None:
            block = Body(slider.name, {slider.point: 0j})
            bodies.append(_weighed(block, slider, ("slider", index)))
    slides = [_slide(s, bodies, pose, ("slider", index)) for index, s in enumerate(sliders)]
    phases = [_phase(crank, body, start) for crank, body in zip(cranks, bodies[1:], strict=False)]
    geometry = Geometry(tuple(bodies), tuple(slides), tuple(phases), _size(bodies, slides))
    for index, slider in enumerate(sliders):
        if slider.speed is not None:
            travel = _first_travel(slider, slides[index], bodies, pose, ("slider", index, "start"))
            return replace(geometry, driven=index, start=travel)
    return geometry


def _weighed(body: Body, part: Link | Slider, where: Location) -> Body:
    places, where = list(body.places.values()), (*where, "centre")
    centre = sum(places) / len(places)
    if isinstance(part.centre, Place):
        if part.centre.distances and len(places) < 2:
            raise InputError("distances need two points; give along and across", where)
        try:
            centre = part.centre.on_link(abs(places[1]) if places[1:] else 0.0)
        except InputError as error:
            raise InputError(error.problem, where) from None
    elif part.centre is not None:
        if part.centre not in body.places:
            raise InputError(
                f"{part.centre!r:.60} is not a point of {body.name}; name one, or write a place "
                'like { along = "40 mm", across = "5 mm" }',
                where,
            )
        centre = body.places[part.centre]
    return replace(body, mass=part.mass, centre=centre, inertia=part.inertia)


def _first_travel(
    slider: Slider, slide: Slide, bodies: list[Body], pose: Places, where: Location
) -> float:
    """The input's travel at the start: as given, or in the pose, or where its stroke begins."""
    if slider.start is not None:
        return slider.start
    guide, runner = bodies[slide.guide], bodies[slide.runner]
    if point := next((p for p in (slide.point, *runner.places) if p in pose), None):
        arm = (runner.places[point] - runner.places[slide.point]) * cmath.rect(1, slide.turn)
        zero, along = slide.through + arm, cmath.rect(1, slide.angle)
        if guide.posed:
            return ((_in_frame(pose[point], guide.posed) - zero) / along).real
        if anchor := next((p for p in guide.places if p in pose), None):
            # A cylinder: its travel follows from the distance between its ends.
            foot, reach = (zero - guide.places[anchor]) / along, abs(pose[point] - pose[anchor])
            return math.sqrt(max(reach**2 - foot.imag**2, 0.0)) - foot.real
    if slider.stroke:
        return slider.stroke[0]
    raise InputError(f"missing; give the travel here, or put {slide.point} in the pose", where)


def _body(link: Link, pose: Places, where: Location) -> Body:
    first, *others = link.points
    if not others:
        return Body(link.name, {first: 0j})
    length, posed = link.length, None
    if length is None:
        origin, tip = (_posed(point, pose, (*where, "length")) for point in link.points[:2])
        length, direction = cmath.polar(tip - origin)
        posed = origin, direction
        if not length:
            raise InputError(f"{first} and {others[0]} coincide; move one", (*where, "points"))
    places = {first: 0j, others[0]: complex(length)}
    for point in others[1:]:
        if point in link.places:
            try:
                places[point] = link.places[point].on_link(length)
            except InputError as error:
                raise InputError(error.problem, (*where, "places", point)) from None
        elif posed:
            places[point] = _in_frame(_posed(point, pose, (*where, "places")), posed)
        else:
            raise InputError(
                f"{point} has no place; give it one, or leave out the length so that the whole "
                "link is measured from the pose",
                (*where, "places"),
            )
    return Body(link.name, places, posed)


def _posed(point: str, pose: Places, where: Location) -> complex:
    if point not in pose:
        raise InputError(f"missing; add it, or put {point} in the pose", where)
    return pose[point]


def _in_frame(point: complex, frame: tuple[complex, float]) -> complex:
    return (point - frame[0]) * cmath.rect(1, -frame[1])


def _phase(crank: Crank, body: Body, start: float) -> float:
    if crank.phase is not None:
        return crank.phase
    return body.posed[1] - crank.ratio * start if body.posed else 0.0


def _slide(slider: Slider, bodies: list[Body], pose: Places, where: Location) -> Slide:
    names = [body.name for body in bodies]
    known(slider.guide, names, "a link", (*where, "guide"))
    known(slider.link or slider.name, names, "a link", (*where, "link"))
    indices = names.index(slider.link or slider.name), names.index(slider.guide)
    runner, guide = (bodies[index] for index in indices)
    known(slider.point, runner.places, f"a point of {runner.name}", (*where, "point"))
    if shared := runner.places.keys() & guide.places.keys():
        raise InputError(
            f"{min(shared)} is a point of {guide.name}, so nothing can slide; name another "
            "point or guide",
            (*where, "guide"),
        )
    through, angle = _line(slider, guide, pose, where)
    turn = angle + (slider.link_angle or 0.0)
    if slider.link_angle is None and runner.posed and guide.posed:
        turn = runner.posed[1] - guide.posed[1]
    return Slide(slider.name, *indices, slider.point, through, angle, turn)


def _line(slider: Slider, guide: Body, pose: Places, where: Location) -> tuple[complex, float]:
    """A point of a slider's line and its direction, in the guide's frame."""

    def on_guide(point: str, key: str) -> complex:
        known(point, guide.places, f"a point of {guide.name}", (*where, key))
        return guide.places[point]

    if isinstance(slider.through, str):
        through = on_guide(slider.through, "through")
    elif slider.through is not None:
        through = complex(*slider.through)
    elif guide.posed:
        through = _in_frame(_posed(slider.point, pose, (*where, "through")), guide.posed)
    else:
        through = 0j
    if slider.toward is None:
        return through, slider.angle or 0.0
    distance, angle = cmath.polar(on_guide(slider.toward, "toward") - through)
    if distance <= 1e-12 * abs(through):
        raise InputError("the line starts at this point; name another", (*where, "toward"))
    return through, angle


def _size(bodies: list[Body], slides: list[Slide]) -> float:
    largest = 0.0
    for index, body in enumerate(bodies):
        spots = [*body.places.values(), *(s.through for s in slides if s.guide == index)]
        largest = max([largest, *(abs(spot - spots[0]) for spot in spots)])
    return largest or 1.0
