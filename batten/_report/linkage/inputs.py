"""A linkage as it was understood, with every dimension that was taken from its pose."""

from batten.model.linkage.description import Linkage, driver_of, geometry_of, outputs_of
from batten.model.linkage.geometry import Body
from batten.model.linkage.loads import Load, Spring
from batten.model.linkage.outputs import Output
from batten.results.linkage.units import degrees
from batten.results.table import Cell, Column, Table

_FIGURE = "z.7g"


def input_tables(case: Linkage) -> list[Table]:
    """The points, cranks, links, sliders, masses, loads and outputs."""
    tables = (
        _points(case),
        _cranks(case),
        _links(case),
        _sliders(case),
        _masses(case),
        _loads(case),
        _outputs(case),
    )
    return [table for table in tables if table.rows]


def _points(case: Linkage) -> Table:
    rows: list[list[Cell]] = [
        [name, _mm(x), _mm(y), "fixed" if name in case.points else "pose at the start"]
        for name, (x, y) in {**case.points, **case.pose}.items()
    ]
    columns = Column("Point"), Column("x, mm", _FIGURE), Column("y, mm", _FIGURE), Column("Kind")
    return Table("Points", columns, rows)


def _cranks(case: Linkage) -> Table:
    cranks, shaft = zip(case.cranks, geometry_of(case).phases, strict=True), case.shaft
    rows = [(c.name, c.points[0], c.ratio, degrees(phase)) for c, phase in cranks]
    columns = Column("Crank"), Column("Pivot"), Column("Ratio", "g"), Column("Phase, deg", _FIGURE)
    note = (
        f"The shaft starts at {degrees(shaft.start):g}°, with a speed of {shaft.speed:.6g} rad/s "
        f"and an acceleration of {shaft.acceleration:.6g} rad/s²."
    )
    return Table("Cranks", columns, rows, [note])


def _links(case: Linkage) -> Table:
    bodies = geometry_of(case).bodies[1 : 1 + len(case.cranks) + len(case.links)]
    columns = Column("Link"), Column("Points"), Column("Length, mm", _FIGURE)
    rows = list(map(_link, bodies))
    if not any(row[-1] for row in rows):
        return Table("Links", columns, [row[:-1] for row in rows])
    note = "A further point is given along the link from its first point, and across to the left."
    return Table("Links", (*columns, Column("Further points, mm")), rows, [note])


def _link(body: Body) -> list[Cell]:
    places = list(body.places.items())
    length = _mm(abs(places[1][1] - places[0][1])) if len(places) > 1 else None
    further = [f"{name} {_pair(place)}" for name, place in places[2:]]
    return [
        body.name,
        ", ".join(name for name, _ in places[:2]),
        length,
        "; ".join(further) or None,
    ]


def _sliders(case: Linkage) -> Table:
    geometry = geometry_of(case)
    rows = [
        (
            *(slide.name, slide.point, geometry.bodies[slide.guide].name, _pair(slide.through)),
            *(degrees(slide.angle), geometry.bodies[slide.runner].name, degrees(slide.turn)),
        )
        for slide in geometry.slides
    ]
    columns = (
        *(Column("Slider"), Column("Point"), Column("Guide"), Column("Through, mm")),
        *(Column("Line, deg", _FIGURE), Column("Sliding link"), Column("Its angle, deg", _FIGURE)),
    )
    note = "The line is given in the guide's frame, and the sliding link's angle from the line."
    if (driver := driver_of(case)).slider:
        note += f" {driver.slider} is the input. It starts at {driver.text(driver.start)}, with a"
        note += f" speed of {driver.pace} and an acceleration of {driver.acceleration:.6g} m/s²."
    return Table("Sliders", columns, rows, [note])


def _masses(case: Linkage) -> Table:
    bodies = [body for body in geometry_of(case).bodies if body.mass or body.inertia]
    rows: list[list[Cell]] = [[b.name, b.mass, _pair(b.centre), b.inertia] for b in bodies]
    if case.shaft.inertia:
        rows.append(["the shaft and its flywheel", None, None, case.shaft.inertia])
    mass, inertia = Column("Mass, kg", _FIGURE), Column("Inertia, kg·m²", _FIGURE)
    note = "A centre is given along and across its link, and the inertia is about that centre."
    return Table("Masses", (Column("Part"), mass, Column("Centre, mm"), inertia), rows, [note])


def _loads(case: Linkage) -> Table:
    rows = [("gravity", "({:g}, {:g}) m/s²".format(*case.gravity))] if case.gravity else []
    rows += [(f"spring {number}", _spring(s)) for number, s in enumerate(case.springs, 1)]
    rows += [(load.name, _load(load)) for load in case.loads]
    return Table("Loads", (Column("Load"), Column("Is")), rows)


def _spring(spring: Spring) -> str:
    if spring.points:
        ends, free = " and ".join(spring.points), _mm(spring.free_length or 0.0)
        return f"{spring.stiffness:g} N/m between {ends}, free at {free:g} mm"
    free = degrees(spring.free_angle or 0.0)
    return f"{spring.stiffness:g} N·m/rad on {spring.link}, free at {free:g}°"


def _load(load: Load) -> str:
    size, unit = load.size, "N·m" if load.force is None else "N"
    if isinstance(size, tuple):
        values = [value for _, value in size]
        text = f"a table of {len(size)} rows, from {min(values):g} to {max(values):g} {unit},"
    else:
        text = f"{size:g} {unit}"
    if load.point:
        way = f"toward {load.toward}" if load.toward else f"along {degrees(load.direction or 0):g}°"
        return f"{text} at {load.point}, {way}"
    return f"{text} along {load.slider}" if load.slider else f"{text} on {load.link}"


def _outputs(case: Linkage) -> Table:
    rows = [(output.name, _follows(output)) for output in outputs_of(case)]
    notes = []
    if bobbin := case.bobbin:
        notes.append(
            f"{bobbin.output} winds a bobbin from a core of {_mm(bobbin.core_diameter):g} mm to "
            f"an even diameter of {_mm(bobbin.diameter):g} mm."
        )
    return Table("Outputs", (Column("Output"), Column("Follows")), rows, notes)


def _follows(output: Output) -> str:
    if output.point:
        text = f"point {output.point}, along {degrees(output.direction or 0.0):g}°"
        text += f", carrying {output.mass:g} kg" if output.mass else ""
    elif output.link:
        text = f"the direction of {output.link}"
        text += f", as an arc of radius {_mm(output.radius):g} mm" if output.radius else ""
    else:
        text = f"the travel of {output.slider}"
    return text + ", from its value at the start" * output.from_start


def _pair(place: complex) -> str:
    return f"({_mm(place.real):{_FIGURE}}, {_mm(place.imag):{_FIGURE}})"


def _mm(metres: float) -> float:
    return round(1e3 * metres, 9)
