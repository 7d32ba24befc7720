"""One pick: the drive's motion, the loads against the shaft's angle, and the beat on the fell."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, MultipleLocator

from batten._modal.arguments import sley_of
from batten._pictures.canvas.style import (
    INK,
    MUTED,
    PALETTE,
    colour,
    expect,
    legend_above,
    several_axes,
)
from batten.errors import InputError
from batten.model.arrays import Floats
from batten.model.sley import Sley
from batten.plot._beam import beam_axis, mark_blades
from batten.results.response import Response

_STEPS, _FINE_STEPS = 1024, 32768
_MOST_POINTS = 1500
_MOST_NAMED_BLADES = 6


def drive_motion(case: Sley, axes: Sequence[Axes] | None = None) -> list[Axes]:
    """The travel and the acceleration that the drive gives the beam's axis, on two axes.

    Beat-up is marked in the middle. The travel should be greatest there.
    """
    from batten._response.drive.cycle import DriveCycle
    from batten._response.drive.series import synthesise
    from batten._response.operating import drive_of, radius_of

    drive = drive_of(sley_of(case))
    turning = replace(drive, radius=radius_of(case)) if drive.is_angle else drive
    cycle = DriveCycle(turning, float(np.ptp(case.fell_extent)))
    if not cycle.travel[1:].any():
        raise InputError(
            "it has no motion; give a linkage, a cam, a table or harmonics", ("drive",)
        )
    travel = synthesise(cycle.travel, _FINE_STEPS)[:: _FINE_STEPS // _STEPS]
    # Differences do not ring at a jump in acceleration, as its own series would.
    step = 60 / drive.picks_per_minute / _STEPS
    acceleration = (np.roll(travel, 1) - 2 * travel + np.roll(travel, -1)) / step**2
    upper, lower = several_axes(axes, 2, 1, (7.0, 4.2), sharex=True)
    _curve(upper, cycle.beat_up_angle, 1e3 * (travel - travel.min()), c=PALETTE[0])
    _curve(lower, cycle.beat_up_angle, acceleration, c=PALETTE[1])
    lower.axhline(0, color=MUTED, linewidth=0.8)
    upper.set_ylabel("Travel to the fell, mm")
    lower.set_ylabel("Acceleration, m/s²")
    _shaft_axis([upper, lower], cycle.beat_up_angle)
    legend_above(upper)
    return [upper, lower]


def cycle_loads(response: Response, axes: Sequence[Axes] | None = None) -> list[Axes]:
    """Against the shaft's angle, on three axes: the reed's deviation, the forces on the blades and
    from the fell, and the drive's load."""
    expect("response", response, Response, source="batten.response")
    reed, forces, drive = several_axes(axes, 3, 1, (7.0, 6.0), sharex=True)
    beat_up, count = response.beat_up_angle, response.blade_force.shape[1]
    _curve(reed, beat_up, 1e6 * response.cycle_deviation, c=PALETTE[0], label="deviation")
    if limit := response.case.design and response.case.design.max_deviation:
        spot = math.degrees(beat_up), 1e6 * limit
        reed.plot(*spot, "_", ms=22, mew=2, c=PALETTE[1], label="limit at beat-up")
    reed.set(ylim=(0, None), ylabel="Deviation, µm")
    shown, names = range(count), [f"blade {number}" for number in range(1, count + 1)]
    hardest = [int(response.peak_blade_force.argmax())] if count > _MOST_NAMED_BLADES else shown
    for order, index in enumerate(hardest):
        force = response.blade_force[:, index] / 1e3
        _curve(forces, beat_up, force, c=colour(order), lw=1, label=names[index])
    if response.fell_force.any():
        _curve(forces, beat_up, response.fell_force / 1e3, c=INK, ls="--", lw=1, label="fell")
    forces.set_ylabel("Force, kN")
    if forces.lines:
        legend_above(forces, 4 if len(forces.lines) > 5 else 5)
    _curve(drive, beat_up, response.drive_load / 1e3, c=PALETTE[2])
    drive.set_ylabel("Drive torque, kN·m" if response.radius else "Drive force, kN")
    _shaft_axis([reed, forces, drive], beat_up)
    legend_above(reed)
    return [reed, forces, drive]


def bearing_loads(response: Response, axes: Sequence[Axes] | None = None) -> list[Axes]:
    """The forces on a rocking shaft's bearings against the main shaft's angle, on two axes:
    forward and up. Of many bearings, the six with the greatest loads are drawn."""
    expect("response", response, Response, source="batten.response")
    if not response.bearing_loads:
        raise InputError("the sley has no bearings; give it a [rocking_shaft]", ("response",))
    stack = several_axes(axes, 2, 1, (7.0, 4.4), sharex=True)
    hardest = sorted(response.bearing_loads, key=lambda load: -load.peak)[:_MOST_NAMED_BLADES]
    for order, load in enumerate(sorted(hardest, key=lambda load: load.position)):
        # Bearings that mirror each other have one curve, and the dashes let both show.
        style = {"c": colour(order), "lw": 1.2, "ls": "--" if 2 * order >= len(hardest) else "-"}
        for one, force in zip(stack, (load.forward, load.up), strict=True):
            _curve(
                one, response.beat_up_angle, force / 1e3, label=f"at {load.position:g} m", **style
            )
    legend_above(stack[0], len(hardest))
    stack[0].set_ylabel("Forward, kN")
    stack[1].set_ylabel("Up, kN")
    _shaft_axis(stack, response.beat_up_angle)
    return list(stack)


def beat_up_force(response: Response, axes: Sequence[Axes] | None = None) -> list[Axes]:
    """The fell's force per metre across the width, on two axes: its greatest at each place, and
    a map of it through the beat. The fell must be in contact."""
    expect("response", response, Response, source="batten.response")
    if not (contact := response.contact):
        raise InputError(
            "a prescribed beat-up force is even by assumption; give [fell] a penetration, or "
            "contact = true",
            ("response",),
        )
    greatest, beat = several_axes(axes, 2, 1, (7.0, 5.0), sharex=True)
    label = f"greatest, uneven by {contact.force_spread:.0%}"
    greatest.plot(contact.x, contact.greatest_force / 1e3, c=PALETTE[0], label=label)
    greatest.axhline(contact.mean_force / 1e3, c=MUTED, ls="--", lw=1, label="its mean")
    mark_blades(greatest, response.case)
    greatest.set(ylim=(0, 1.12 * greatest.get_ylim()[1]), xlabel="", ylabel="Force, kN/m")
    legend_above(greatest, 1)
    lags = _lags(len(response.deviation), response.beat_up_angle)
    force = np.zeros((len(lags), len(contact.x)))
    force[contact.steps] = contact.force / 1e3
    reach = 1.15 * np.abs(lags[contact.steps]).max(initial=1.0)
    rows = np.argsort(lags)
    rows = rows[np.abs(lags[rows]) <= max(reach, 720 / len(lags))]
    mesh = beat.pcolormesh(
        contact.x, lags[rows], np.ma.masked_less_equal(force[rows], 0), vmin=0, rasterized=True
    )
    beat.figure.colorbar(mesh, ax=beat, label="Force, kN/m")
    beam_axis(beat, response.case.length)
    beat.set_ylabel("Angle from beat-up, deg")
    beat.grid(False)
    return [greatest, beat]


def _lags(steps: int, beat_up: float) -> Floats:
    """Of equal steps over a turn, from beat-up: −180 to 180 degrees."""
    return np.asarray((360 * np.arange(steps) / steps - math.degrees(beat_up) + 180) % 360 - 180)


def _curve(axes: Axes, beat_up: float, values: Floats, **style: object) -> None:
    """Values at equal steps from shaft angle 0. Of very many, each stretch's extremes are kept."""
    lags = _lags(len(values), beat_up)
    order = np.argsort(lags)
    if len(order) > _MOST_POINTS:
        stretches = np.array_split(order, _MOST_POINTS // 2)
        order = np.hstack([s[sorted([values[s].argmin(), values[s].argmax()])] for s in stretches])
    axes.plot(math.degrees(beat_up) + lags[order], values[order], **style)  # type: ignore[arg-type]


def _shaft_axis(stack: Sequence[Axes], beat_up: float) -> None:
    middle = math.degrees(beat_up)
    for axes in stack:
        axes.axvline(middle, c=INK, ls="-.", lw=0.9, label=f"beat-up, {round(middle) % 360}°")
        axes.set_xlim(middle - 180, middle + 180)
        axes.xaxis.set_major_locator(MultipleLocator(45))
        axes.xaxis.set_major_formatter(FuncFormatter(lambda angle, _: f"{angle % 360:g}"))
    stack[-1].set_xlabel("Shaft angle, deg")
