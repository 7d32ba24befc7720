"""A `Response` as tables."""

import math
from typing import Any

import numpy as np

from batten.results.bearings import bearings_table
from batten.results.stress import end_loads_table, stress_table
from batten.results.table import Cell, Column, Table

_PRESCRIBED = {
    "free": "The beat-up force is prescribed, and the fell's stiffness and damping are left out.",
    "beat-up": "The beat-up force is prescribed, and the fell acts through the whole cycle.",
}
_ITS_SHAPE = (
    "The vibration after beat-up depends on the assumed shape of that force. To compute the real "
    "shape, set contact = true in [fell]."
)


def tables_of(response: Any) -> list[Table]:
    """The headlines and the blades' loads, and then whatever else the response has."""
    columns = Column("Result"), Column("Value", ",.2f"), Column("Unit"), Column("At")
    method = "exact" if response.method == "exact" else "by finite elements"
    title = f"Response at {response.picks_per_minute:g} picks/min, {method}"
    tables = [Table(title, columns, _headlines(response), _notes(response))]
    if response.case.blades:
        tables.append(_blades(response))
    if response.contact:
        tables += response.contact.tables()
    if response.drive_points:
        rows = [(name, np.abs(load).max(), unit) for name, unit, load in response.drive_points]
        headings = Column("Where"), Column("Peak", ",.1f"), Column("Unit")
        tables.append(Table("Loads on the drive", headings, rows))
    if response.bearing_loads:
        tables.append(bearings_table(response.bearing_loads))
    if response.end_loads:
        tables.append(end_loads_table(response.end_loads))
    if response.stresses:
        tables.append(stress_table(response.stresses))
    return [*tables, *response.life.tables()]


def _headlines(response: Any) -> list[tuple[Cell, ...]]:
    def worst(history: np.ndarray) -> str:
        sizes = np.abs(history)
        step = np.argmax(sizes >= sizes.max() * (1 - 1e-9))
        return f"shaft {math.degrees(response.shaft_angles[step]):.1f}°"

    beat_up = f"shaft {math.degrees(response.beat_up_angle):.1f}°"
    rows: list[tuple[Cell, ...]] = [
        ("Reed's deviation at beat-up", response.beat_up_deviation * 1e6, "µm", beat_up)
    ]
    if response.beat_up_deviation_range:
        least, greatest = response.beat_up_deviation_range
        rows.append(("Least that the cam table allows", least * 1e6, "µm", ""))
        rows.append(("Most that the cam table allows", greatest * 1e6, "µm", ""))
    skew, shift = (round(1e6 * each, 2) for each in (response.pick_skew, response.pick_shift))
    rows += [
        ("Pick's bow", response.pick_bow * 1e6, "µm", ""),
        ("Pick's skew", abs(skew), "µm", f"{'right' if skew > 0 else 'left'} ahead" * bool(skew)),
        (
            "Pick's shift (starting mark)",
            abs(shift),
            "µm",
            ("forward" if shift > 0 else "back") * bool(shift),
        ),
    ]
    when = worst(response.cycle_deviation)
    rows.append(("Reed's worst deviation", response.peak_deviation * 1e6, "µm", when))
    rows.append(
        ("Reed's greatest displacement", np.abs(response.displacement).max() * 1e6, "µm", "")
    )
    if response.case.bends:
        place = f"x = {response.peak_moment_position:.3f} m"
        rows.append(("Peak bending moment", response.peak_moment, "N·m", place))
    if response.case.twists:
        place = f"x = {response.peak_torque_position:.3f} m"
        rows.append(("Peak torque", response.peak_torque, "N·m", place))
    if response.contact:
        rows.append(("Peak fell force", response.peak_fell_force, "N", worst(response.fell_force)))
    if response.case.blades and len(response.drive_load):
        name, unit = ("torque", "N·m") if response.radius else ("force", "N")
        rows.append(
            (f"Peak drive {name}", response.peak_drive_load, unit, worst(response.drive_load))
        )
    return rows


def _notes(response: Any) -> list[str]:
    change = f"changes no result by more than {response.truncation:.1e} of its peak."
    if response.coordinates:
        size = f"{response.coordinates} coordinates and {len(response.deviation):,} steps"
    else:
        size = f"{response.harmonics} harmonics"
    omitted = ", Coriolis load or gravity" if response.case.spatial else " or centrifugal load"
    model = (
        "The model assumes small vibrations of a linear sley, and a constant shaft speed. It has "
        f"no clearance{omitted}."
    )
    if response.contact:
        fell = "The fell pushes wherever the reed has passed it, and never pulls."
    else:
        fell = f"{_PRESCRIBED[response.phase]}{f' {_ITS_SHAPE}' * bool(response.fell_force.any())}"
    pick = (
        "The pick lies where the reed reached furthest. Its shift is one cause of a starting mark."
    )
    size = f"The solution uses {size}. Using half as many {change}"
    return [pick, size, f"{model} {fell}", *response.notes]


def _blades(response: Any) -> Table:
    columns = Column("Blade", "d"), Column("x, m", ".4f")
    loads = Column("Peak force, N", ",.1f"), Column("Peak torque, N·m", ",.2f")
    peaks = response.case.blades, response.peak_blade_force, response.peak_blade_torque
    rows = [
        (number, blade.position, *both)
        for number, (blade, *both) in enumerate(zip(*peaks, strict=True), 1)
    ]
    return Table("Loads on the blades", (*columns, *loads), rows)
