"""The forces in the linkage that drives a sley, under the sley's inertia and its beat-up."""

import cmath
import math
from dataclasses import replace
from functools import partial
from typing import TypeVar, cast

import numpy as np
from numpy.typing import ArrayLike

from batten._response.drive.cycle import DriveCycle
from batten._response.drive.series import synthesise
from batten._response.operating import radius_of
from batten._response.readings.places import reed_arm
from batten._response.steady import response
from batten.errors import Doubt, InputError, warn
from batten.linkages import Link, Linkage, Load, Output, Place, Slider, linkage
from batten.model import checks
from batten.model.arrays import Floats, real_array
from batten.model.drive import Drive, LinkageMotion
from batten.model.inertia import first_moment, moving_parts
from batten.model.linkage.description import geometry_of, named_output, outputs_of
from batten.model.linkage.geometry import Body
from batten.model.linkage.masses import carrier_of
from batten.model.sley import Sley
from batten.results.linkage.forces import Forces
from batten.results.response import Response

_PULSE_ROWS, _TURN_ROWS = 1_001, 1_440
_Part = TypeVar("_Part", bound=Link | Slider)


def drive_forces(
    sley: Sley,
    steps: int = 360,
    *,
    fell_force: tuple[ArrayLike, ArrayLike] | None = None,
    running: Response | None = None,
) -> Forces:
    """The forces in the sley's driving linkage at the loom's speed, over one turn.

    The sley counts as rigid, unless `running` is given. Its inertia is added to the linkage's own
    masses, on the link that the drive's output follows, and the cloth pushes it away from the
    fell. The result's `case` is the linkage with these added, and its `notes` say how.

    Args:
        fell_force: rising shaft angles over one turn, rad, and the cloth's whole force on the reed
            at each, N. By default it is the drive's pulse; or, if the fell is in contact, that of
            `response`, which is then solved.
        running: the sley's `response`. The linkage then carries its `drive_load`, vibration and
            all, at its speed.
    """
    checks.instance("sley", sley, Sley)
    if not ((drive := sley.drive) and isinstance(drive.motion, LinkageMotion)):
        raise InputError("no linkage drives this sley; name one", ("drive", "linkage"))
    turning = replace(drive, radius=radius_of(sley)) if drive.is_angle else drive
    cycle, given = DriveCycle(turning, float(np.ptp(sley.fell_extent))), drive.motion.linkage
    if running and fell_force is not None:
        raise InputError("the response has its own; give one of the two", ("fell_force",))
    picks_per_minute = drive.picks_per_minute
    if running:
        picks_per_minute = checks.instance("running", running, Response).picks_per_minute
        fell_force = running.shaft_angles, running.fell_force
    felt = rows = _cloth(sley, drive, cycle) if fell_force is None else _checked(fell_force)
    if running:
        mass, lever = _as_travel(sley)
        beyond_inertia = running.drive_load / (running.radius or 1.0) - mass * running.acceleration
        felt = np.column_stack([running.shaft_angles, beyond_inertia / lever])
    speed = picks_per_minute * math.tau / 60
    case = replace(given, shaft=replace(given.shaft, speed=speed, acceleration=0.0))
    output = named_output(case, drive.motion.output)
    push, felt = (each * [1, 1 if drive.reverse else -1] for each in (rows, felt))
    if output.link:
        case, note = _on_link(sley, case, output, (push, felt), cycle.beat_up_angle)
    else:
        case, note = _at_point(sley, case, output, felt, cycle)
    peak = rows[np.abs(rows[:, 1]).argmax()]
    cloth = (
        f"The cloth pushes back with up to {peak[1] / 1e3:,.5g} kN, at "
        f"{math.degrees(peak[0]) % 360:.1f}°."
    )
    notes = [note, cloth if peak[1] else "No beat-up force is given."]
    sway = "the sley's vibration is included" if running else "the sley is rigid"
    notes += [f"The shaft turns steadily at {picks_per_minute:g} rpm, and {sway}."]
    if (shaft := sley.rocking_shaft) and (len(shaft.drives) > 1 or shaft.rod_height):
        notes.append(
            "The whole load is put on one linkage. Where there are several, they share it."
        )
    return replace(linkage(case, steps).forces, notes=tuple(notes))


def _cloth(sley: Sley, drive: Drive, cycle: DriveCycle) -> Floats:
    """Rows of shaft angle and force: the response's if the fell is in contact, or the pulse."""
    if sley.fell and sley.fell.in_contact:
        running = response(sley)
        return np.column_stack([running.shaft_angles, running.fell_force])
    part = np.linspace(-0.5, 0.5, _PULSE_ROWS)
    force = cycle.beat_up_force * (1 + np.cos(math.tau * part)) / 2
    return np.column_stack([cycle.beat_up_angle + drive.beat_up_duration * part, force])


def _checked(fell_force: tuple[ArrayLike, ArrayLike]) -> Floats:
    rows = real_array(
        "fell_force", cast(ArrayLike, fell_force), "shaft angles and as many forces"
    ).T
    if rows.ndim != 2 or rows.shape[1] != 2 or len(rows) < 2 or not np.isfinite(rows).all():
        raise InputError("give (shaft angles, forces), two or more of each", ("fell_force",))
    if (np.diff(rows[:, 0]) < 0).any() or np.ptp(rows[:, 0]) > math.tau + 1e-5:
        raise InputError("give rising shaft angles over one turn, in radians", ("fell_force",))
    return rows


def _as_travel(sley: Sley) -> tuple[float, float]:
    """The mass that the sley is to a push at its beam's axis, and the push of 1 N at the reed."""
    mass, radius, inertia = moving_parts(sley)
    if radius is None or inertia is None:
        return mass, 1.0
    return inertia / radius**2, 1 + reed_arm(sley) / radius


def _at_point(
    sley: Sley, case: Linkage, output: Output, push: Floats, cycle: DriveCycle
) -> tuple[Linkage, str]:
    """The sley moves with a point, or with a slider. If it rocks, the mass there is that which
    shakes the frame, and the rest of its inertia is a load."""
    (mass, lever), radius = _as_travel(sley), moving_parts(sley).radius
    point = output.point or next(s.point for s in case.sliders if s.name == output.slider)
    if point in case.points:
        raise InputError(
            f"{point} is fixed, and cannot carry the sley; follow another", ("output",)
        )
    body = carrier_of(case, point)
    place = geometry_of(case).bodies[body].places[point]
    at = partial(Load, point=output.point, slider=output.slider, direction=output.direction)
    loads = [at("beat-up", force=(push * [1, lever]).tolist())]
    note = f"The sley is taken as {mass:.4g} kg at {point}."
    if radius and sley.drive:
        above, orders = first_moment(sley)[1] / radius, np.arange(_TURN_ROWS // 2)
        shaking = min(max(above, 0.0), mass)
        travel = np.pad(cycle.travel, (0, len(orders)))[: len(orders)]
        back = synthesise((orders * case.shaft.speed) ** 2 * travel, _TURN_ROWS)
        force = (mass - shaking) * back * (-1 if sley.drive.reverse else 1)
        rows = np.column_stack(
            [np.linspace(0, math.tau, _TURN_ROWS + 1), np.append(force, force[0])]
        )
        loads.append(at("the sley's turning", force=rows.tolist()))
        mass, note = shaking, f"{note} Of that, {shaking:.4g} kg shakes the frame."
        if above < -1e-3 * mass:
            note += f" The counterweights shake it too, as {-above:.4g} kg would: that is left out."
    balanced = sley.rocking_shaft and sley.rocking_shaft.counterweights
    whole = _as_travel(sley)[0] if balanced else mass
    return _carrying(case, body, mass, place, 0.0, loads, whole), note


def _on_link(
    sley: Sley, case: Linkage, output: Output, pushes: tuple[Floats, Floats], beat_up: float
) -> tuple[Linkage, str]:
    """The sley rocks with a link. `pushes` are the cloth's, and that which the drive feels."""
    (push, felt), (mass, radius, inertia) = pushes, moving_parts(sley)
    ahead, above = first_moment(sley)
    if output.radius or radius is None or inertia is None:
        share = above / radius if radius else mass
        radius = output.radius or radius_of(sley) or 1.0
        moved, factor = _as_travel(sley)
        inertia, lever, ahead, above = moved * radius**2, factor * radius, 0.0, share * radius
    else:
        lever = radius + reed_arm(sley)
    name, bodies = str(output.link), geometry_of(case).bodies
    body = [one.name for one in bodies].index(name)
    places = bodies[body].places
    loads = [Load("beat-up", link=name, torque=(felt * [1, lever]).tolist())]
    note = f"The sley, of {mass:.4g} kg, adds {inertia:.4g} kg·m² to {name} about its pivot."
    if (pivot := next((point for point in places if point in case.points), None)) is None:
        note = f"The sley adds {inertia:.4g} kg·m² to {name}, which has no pivot to bear its mass."
        return _carrying(case, body, 0.0, 0j, inertia, loads), note

    # Where the sley stands on the link decides no torque but that of its weight.
    tip = max(places, key=lambda point: abs(places[point] - places[pivot]))
    upright = cmath.rect(1, cmath.phase(places[tip] - places[pivot]))
    centre = complex(above, -ahead if sley.drive and sley.drive.reverse else ahead) / mass
    reach = abs(centre)
    turn = linkage(case, angles=[beat_up]).links[name].value[0]
    forward = float(turn + cmath.phase(1j * upright))
    loads.append(
        Load("beat-up's push", point=pivot, link=name, direction=forward, force=push.tolist())
    )
    own = max(inertia - mass * reach**2, 0.0)
    note += (
        f" For its weight, the load on {pivot} and the shaking, its centre is taken "
        f"{1e3 * reach:.4g} mm from there {'away from' if above < 0 else 'toward'} {tip}."
    )
    return _carrying(case, body, mass, places[pivot] + centre * upright, own, loads), note


def _carrying(
    case: Linkage,
    index: int,
    mass: float,
    centre: complex,
    inertia: float,
    loads: list[Load],
    whole: float = 0.0,
) -> Linkage:
    """The linkage with the sley on one body. Masses of outputs there stood for it, and go. `whole`
    is its mass, where counterweights leave little of that to shake the frame."""
    body, outputs = geometry_of(case).bodies[index], list(outputs_of(case))
    for number, output in enumerate(outputs):
        if output.point and output.mass and carrier_of(case, output.point) == index:
            outputs[number] = replace(output, mass=None)
            _warn(
                f'the {output.mass:g} kg of the output "{output.name}" is taken to stand for the '
                f"sley, and left out; if it is something else, add it to the mass of {body.name}"
            )
    if body.mass > (whole := whole or mass) / 2 > 0:
        _warn(
            f"the sley's {whole:.4g} kg is added to the {body.mass:g} kg of {body.name}; if that "
            "includes the sley, it counts twice, so give the link its own mass alone"
        )

    def laden(part: _Part) -> _Part:
        return _joined(part, body, mass, centre, inertia) if part.name == body.name else part

    return replace(
        case,
        cranks=[*map(laden, case.cranks)],
        links=[*map(laden, case.links)],
        sliders=[*map(laden, case.sliders)],
        outputs=outputs,
        loads=[*case.loads, *loads],
    )


def _joined(part: _Part, body: Body, mass: float, centre: complex, inertia: float) -> _Part:
    """The part with a further mass, by the parallel-axis theorem."""
    inertia += body.inertia
    if not mass:
        return replace(part, inertia=inertia)
    total = body.mass + mass
    inertia += body.mass * mass / total * abs(centre - body.centre) ** 2
    centre = (body.mass * body.centre + mass * centre) / total
    place = Place(along=centre.real, across=centre.imag)
    return replace(part, mass=total, centre=place, inertia=inertia if inertia > 1e-20 else 0.0)


def _warn(doubt: str) -> None:
    warn(Doubt("drive-forces", doubt), stacklevel=5)
