"""A planar linkage, checked as a whole."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from itertools import combinations
from typing import Annotated

from batten.errors import InputError
from batten.model import checks
from batten.model.keys import Key, check_keys
from batten.model.linkage import names as linkage_names
from batten.model.linkage.driver import Driver
from batten.model.linkage.geometry import Geometry
from batten.model.linkage.loads import Load, Spring, check_turn
from batten.model.linkage.measure import measure
from batten.model.linkage.names import Point, known
from batten.model.linkage.outputs import Bobbin, Output
from batten.model.linkage.parts import GROUND, Crank, Link, Shaft, Slider
from batten.model.quantities import ACCELERATION, LENGTH


def _points(key: str, given: object) -> dict[str, Point]:
    return {n: linkage_names.pair(n, xy) for n, xy in linkage_names.named(key, given).items()}


def _parts(kind: type) -> Key:
    """The key of a list of parts, which a file names after one of them."""

    def check(key: str, given: object) -> tuple[object, ...]:
        parts = linkage_names.items(key, given, f"[{kind.__name__}(...)]")
        if any(type(part) is not kind for part in parts):
            raise InputError(f"give only {kind.__name__} objects here", (key,))
        return parts

    return Key(check=check, name=kind.__name__.lower())


@dataclass(frozen=True)
class Linkage:
    """Rigid links, pinned together where they name the same point. Cranks on one shaft drive them,
    or else one slider that has a speed.

    Attributes:
        points: the fixed points, each a name with [x, y], m.
        cranks: the links that the shaft turns.
        links: the other links.
        sliders: the sliding joints.
        pose: the moving points at the start, m. Rough values choose the assembly; exact ones also
            supply missing dimensions.
        outputs: the lengths and angles to report. By default every slider's travel, and every link
            on a fixed pivot.
        shaft: the main shaft.
        bobbin: a bobbin whose profile is wanted.
        title: the text shown above results.
        gravity: its x and y, m/s², such as (0, -9.81). By default none.
        springs: the springs.
        loads: the external forces and torques.
    """

    points: Annotated[Mapping[str, Point], Key(LENGTH, _points)]
    cranks: Annotated[Sequence[Crank], _parts(Crank)] = ()
    links: Annotated[Sequence[Link], _parts(Link)] = ()
    sliders: Annotated[Sequence[Slider], _parts(Slider)] = ()
    _: KW_ONLY
    pose: Annotated[Mapping[str, Point], Key(LENGTH, _points)] = field(default_factory=dict)
    outputs: Annotated[Sequence[Output], _parts(Output)] = ()
    shaft: Shaft = field(default_factory=Shaft)
    bobbin: Bobbin | None = None
    title: str = ""
    gravity: Annotated[Point | None, Key(ACCELERATION, linkage_names.pair)] = None
    springs: Annotated[Sequence[Spring], _parts(Spring)] = ()
    loads: Annotated[Sequence[Load], _parts(Load)] = ()
    _geometry: Geometry = field(init=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        check_keys(self)
        self._check_counts()
        self._check_names()
        self._check_input()
        fixed, pose = ({n: complex(*xy) for n, xy in p.items()} for p in (self.points, self.pose))
        geometry = measure(fixed, pose, self.shaft.start, self.cranks, self.links, self.sliders)
        checks.store(self, "_geometry", geometry)
        self._check_pins()
        self._check_outputs()
        self._check_loads()

    def _check_counts(self) -> None:
        parts = *self.cranks, *self.links
        counts = (
            ("links and sliders", len(parts) + len(self.sliders), linkage_names.LINKS),
            ("points", len(self.points) + sum(len(p.points) for p in parts), linkage_names.POINTS),
            ("outputs", len(self.outputs), linkage_names.OUTPUTS),
            ("loads and springs", len(self.loads) + len(self.springs), linkage_names.LOADS),
        )
        for what, count, limit in counts:
            if count > limit:
                raise InputError(f"{count:,} {what} are too many; the limit is {limit:,}")
        if not parts:
            raise InputError("the linkage has no moving part; add a crank and links")

    def _check_names(self) -> None:
        parts = *self.cranks, *self.links
        names = [GROUND, *(part.name for part in parts), *(s.name for s in self.sliders)]
        for what, labels in (("parts", names), ("outputs", [o.name for o in self.outputs])):
            for label, count in Counter(labels).items():
                if count > 1:
                    raise InputError(f'{count} {what} are named "{label}"; give each its own name')
        points = dict.fromkeys([*self.points, *(point for part in parts for point in part.points)])
        linkage_names.distinct([*points, *self.pose, *(slider.point for slider in self.sliders)])
        for index, crank in enumerate(self.cranks):
            what = "a fixed point, as a crank's first point must be"
            known(crank.points[0], self.points, what, ("crank", index, "points"))
        blocks = Counter(slider.point for slider in self.sliders if slider.link is None)
        points |= {point: None for point, count in blocks.items() if count > 1}
        for index, slider in enumerate(self.sliders):
            known(slider.point, points, "a point of any link", ("slider", index, "point"))
        for point, place in self.pose.items():
            known(point, points, "a point of any link", ("pose", point))
            if self.points.get(point, place) != place:
                problem = "this point is fixed elsewhere; remove it from the pose"
                raise InputError(problem, ("pose", point))

    def _check_input(self) -> None:
        driven = [index for index, slider in enumerate(self.sliders) if slider.speed is not None]
        if driven and (self.cranks or driven[1:]):
            raise InputError(
                "the input is either the cranks or one slider; remove this speed, or make the "
                "other inputs plain links and sliders",
                ("slider", driven[-1], "speed"),
            )
        if driven and self.shaft != Shaft():
            raise InputError("a slider is the input, so no shaft turns; remove this", ("shaft",))

    def _check_pins(self) -> None:
        for first, second in combinations(self._geometry.bodies, 2):
            if len(shared := first.places.keys() & second.places.keys()) > 1:
                raise InputError(
                    f"{first.name} and {second.name} are pinned together at "
                    f"{' and '.join(sorted(shared))}, so neither can move on the other; "
                    "make them one, or rename a point"
                )

    def _check_outputs(self) -> None:
        bodies = self._geometry.bodies
        subjects = {
            "point": dict.fromkeys(point for body in bodies for point in body.places),
            "link": dict.fromkeys(body.name for body in bodies[1:]),
            "slider": dict.fromkeys(slider.name for slider in self.sliders),
        }
        for index, output in enumerate(self.outputs):
            for key, options in subjects.items():
                if (subject := getattr(output, key)) is not None:
                    known(subject, options, f"a {key}", ("output", index, key))
        if self.bobbin:
            lengths = [output.name for output in outputs_of(self) if not output.is_angle]
            known(self.bobbin.output, lengths, "an output of a length", ("bobbin", "output"))

    def _check_loads(self) -> None:
        bodies = {body.name: body.places for body in self._geometry.bodies}
        points = dict.fromkeys(point for places in bodies.values() for point in places)
        links, sliders = list(bodies)[1:], [slider.name for slider in self.sliders]
        for index, spring in enumerate(self.springs):
            for point in spring.points or ():
                known(point, points, "a point", ("spring", index, "points"))
            if spring.link is not None:
                known(spring.link, links, "a link", ("spring", index, "link"))
        for index, load in enumerate(self.loads):
            for key, options, what in (
                ("link", links, "a link"),
                ("slider", sliders, "a slider"),
                ("toward", points, "a point"),
                (
                    "point",
                    bodies.get(load.link or "", points),
                    f"a point of {load.link or 'a link'}",
                ),
            ):
                if (subject := getattr(load, key)) is not None:
                    known(subject, options, what, ("load", index, key))
            if load.point in self.points and load.link is None:
                problem = "this point is fixed, so the linkage feels nothing; name a moving one"
                raise InputError(problem, ("load", index, "point"))
            if self._geometry.driven is None:
                check_turn(load, index)


def driver_of(case: Linkage) -> Driver:
    """The shaft, or the slider that is the input."""
    if (index := case._geometry.driven) is None:
        return Driver(case.shaft.start, case.shaft.speed, case.shaft.acceleration)
    slider = case.sliders[index]
    rates = slider.speed or 0.0, slider.acceleration or 0.0
    return Driver(case._geometry.start, *rates, slider.name, slider.stroke)


def geometry_of(case: Linkage) -> Geometry:
    """The linkage's dimensions as the solver and the pictures need them."""
    return case._geometry


def outputs_of(case: Linkage) -> Sequence[Output]:
    """The linkage's outputs, or the default ones if it names none."""
    if case.outputs:
        return case.outputs
    rockers = [link for link in case.links if not case.points.keys().isdisjoint(link.points)]
    return [Output(slider.name, slider=slider.name) for slider in case.sliders] + [
        Output(link.name, link=link.name) for link in rockers
    ]


def named_output(case: Linkage, name: str | None) -> Output:
    """The output of this name, which may be left out if there is only one."""
    outputs = {output.name: output for output in outputs_of(case)}
    if name is None and len(outputs) == 1:
        return next(iter(outputs.values()))
    if name is None:
        advice = f"name one of {', '.join(outputs)}" if outputs else "add one"
        raise InputError(f"the linkage has {len(outputs)} outputs; {advice}", ("output",))
    name = linkage_names.name("output", name)
    linkage_names.known(name, outputs, "an output", ("output",))
    return outputs[name]
