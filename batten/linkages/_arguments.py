"""Checks on the arguments of the public functions, made before any solver is loaded."""

import math

import numpy as np
from numpy.typing import ArrayLike

from batten.errors import InputError
from batten.model import checks, limits
from batten.model.arrays import Floats, frozen
from batten.model.linkage import names as linkage_names
from batten.model.linkage.description import Linkage, driver_of, geometry_of, outputs_of


def check_case(case: object, *, driven: bool, turning: bool = False) -> None:
    """Refuse what is not a linkage; or has no input, or no shaft, where one is needed."""
    if not isinstance(case, Linkage):
        raise InputError(
            f"a Linkage is needed here, not a {type(case).__name__}; build one, or read a linkage "
            "case with batten.load"
        )
    driver = driver_of(case)
    if driven and not (case.cranks or driver.slider):
        raise InputError(
            "the linkage has no crank to move it; add one, or give a slider a speed, or list its "
            "assemblies"
        )
    if turning and driver.slider:
        raise InputError(
            f"this needs a shaft, and the input is {driver.slider}; drive it by a crank"
        )
    _check_turns(case, "start", np.array([driver.start, *(driver.stroke or ())]))


def numbers(key: str, values: ArrayLike) -> Floats:
    """Return a read-only copy of one finite number or a list of them."""
    try:
        array = np.atleast_1d(values)
    except ValueError:
        array = np.array([])
    if array.dtype.kind not in "fiu" or array.ndim != 1 or not array.size:
        raise InputError("this is not a list of numbers; give one or more, in SI units", (key,))
    if not (np.abs(array) <= limits.LARGEST).all():
        raise InputError("not every value is finite; give ordinary numbers", (key,))
    return frozen(array.astype(float))


def even_steps(case: Linkage, steps: int) -> Floats:
    """The shaft angles of equal steps over one turn, the end left out.

    An input slider's go over its stroke, ends included; without one there is only the start.
    """
    steps = checks.whole("steps", steps, 1, limits.STEPS)
    _check_values(case, "steps", steps)
    if (driver := driver_of(case)).slider:
        return frozen(
            np.linspace(*driver.stroke, steps) if driver.stroke else np.array([driver.start])
        )
    return frozen(np.arange(steps) * math.tau / steps)


def shaft_angles(case: Linkage, angles: ArrayLike, key: str = "angles") -> Floats:
    """Return shaft angles that are within the limits."""
    array = numbers(key, angles)
    _check_values(case, key, checks.whole(key, len(array), 1, limits.STEPS))
    _check_turns(case, key, array)
    return array


def crank_phases(case: Linkage, phases: ArrayLike | None) -> list[float] | None:
    """Return one phase for each crank."""
    if phases is None:
        return None
    if not case.cranks:
        raise InputError("the linkage has no crank; leave these out", ("phases",))
    if len(array := numbers("phases", phases)) != len(case.cranks):
        names = ", ".join(crank.name for crank in case.cranks)
        problem = f"{len(array)} given for {len(case.cranks)} cranks; give one each for {names}"
        raise InputError(problem, ("phases",))
    return [linkage_names.angle("phases", phase) for phase in array.tolist()]


def assembly_numbers(assembly: object, groups: int) -> tuple[int, ...]:
    """Return the numbers that choose the assemblies of the first groups."""
    if assembly is None:
        return ()
    single = isinstance(assembly, int | np.integer)
    given = (assembly,) if single else linkage_names.items("assembly", assembly, "[3, 1]")
    if len(given) > groups:
        problem = f"{len(given)} numbers given for {groups} groups; give at most one for each"
        raise InputError(problem, ("assembly",))
    return tuple(checks.whole("assembly", number, 1, 4_096) for number in given)


def dwell_band(value: object) -> float:
    """Return a part of the stroke."""
    if not 1e-6 <= (band := checks.finite("dwell_band", value)) <= 0.25:
        problem = f"{band:g} is out of range; give a part of the stroke, from 1e-06 to 0.25"
        raise InputError(problem, ("dwell_band",))
    return band


def _check_values(case: Linkage, key: str, steps: int) -> None:
    geometry = geometry_of(case)
    moving = {point for body in geometry.bodies for point in body.places} - case.points.keys()
    curves = len(moving) + len(geometry.bodies) - 1 + len(geometry.slides) + len(outputs_of(case))
    if steps * curves > linkage_names.VALUES:
        raise InputError(
            f"{steps:,} steps of {curves} points, links, sliders and outputs are too many to hold; "
            f"ask for at most {linkage_names.VALUES // curves:,}",
            (key,),
        )


def _check_turns(case: Linkage, key: str, angles: Floats) -> None:
    if driver_of(case).slider:
        if (far := float(np.abs(angles).max())) > 1e3 * geometry_of(case).size:
            problem = f"{far:g} m is over 1,000 times the linkage's size; check the travel's unit"
            raise InputError(problem, (key,))
        return
    pace = max([1.0, *(abs(crank.ratio) for crank in case.cranks)])
    if (turns := float(np.abs(angles).max()) * pace / math.tau) > linkage_names.TURNS:
        raise InputError(
            f"this is {turns:.4g} turns of the fastest crank, and the limit is "
            f"{linkage_names.TURNS:,}; check the unit of the angle",
            (key,),
        )
