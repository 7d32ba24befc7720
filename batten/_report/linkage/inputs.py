"""A linkage as it was understood, with every dimension that was taken from its pose."""

from batten.model.linkage.description import Linkage, geometry_of, outputs_of
from batten.model.linkage.geometry import Body
from batten.model.linkage.outputs import Output
from batten.results.linkage.units import degrees
from batten.results.table import Cell, Column, Table

_FIGURE = "z.7g"


def input_tables(case: Linkage) -> list[Table]:
    """The points, cranks, links, sliders and outputs."""
    tables = _points(case), _cranks(case), _links(case), _sliders(case), _outputs(case)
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
    return Table("Sliders", columns, rows, [note])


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
