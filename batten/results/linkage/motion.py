"""A linkage's motion, step by step."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from batten.errors import InputError
from batten.model.arrays import Floats
from batten.model.linkage.description import Linkage, driver_of
from batten.model.linkage.masses import is_loaded
from batten.model.linkage.outputs import DERIVATIVES
from batten.results.linkage.forces import Forces
from batten.results.linkage.structure import Structure
from batten.results.linkage.summary import Cycle
from batten.results.linkage.units import MOST_ROWS, degrees, plain, shown_units, step_column
from batten.results.table import Cell, Column, Result, Table


@dataclass(frozen=True, eq=False)
class Curve:
    """A length (m) or an angle (rad) and two derivatives: (steps), or (steps, 2) for x and y."""

    value: Floats
    velocity: Floats
    acceleration: Floats
    is_angle: bool = False

    @property
    def derivatives(self) -> tuple[Floats, Floats, Floats]:
        """The value, the velocity and the acceleration."""
        return self.value, self.velocity, self.acceleration

    def along(self, axis: int) -> "Curve":
        """A point's x (0) or y (1)."""
        return Curve(self.value[:, axis], self.velocity[:, axis], self.acceleration[:, axis])

    def to_dict(self) -> dict[str, Any]:
        """`value`, `velocity`, `acceleration`, and the value's `unit`."""
        return plain(_arrays(self))


@dataclass(frozen=True, eq=False, repr=False)
class Motion(Result):
    """Positions, velocities and accelerations at the case's shaft speed and acceleration.

    Attributes:
        phases: those of the cranks, rad.
        shaft_angles: rad; or the input's travels, m, if a slider drives the linkage.
        points: x and y of every point.
        links: the direction of every link. It is continuous, and from 0 to 2π at the start.
        sliders: the travel of every slider.
    """

    case: Linkage
    structure: Structure
    phases: tuple[float, ...]
    shaft_angles: Floats
    outputs: Mapping[str, Curve]
    points: Mapping[str, Curve]
    links: Mapping[str, Curve]
    sliders: Mapping[str, Curve]
    _summarise: Callable[[], Cycle]
    _solve_forces: Callable[[], Forces] | None = None

    @cached_property
    def cycle(self) -> Cycle:
        """Strokes, true peaks, dwells, harmonics and margins; worked out on first use."""
        return self._summarise()

    @cached_property
    def forces(self) -> Forces:
        """Joint loads, the shaft's torque and the shaking of the frame; worked out on first use."""
        if self._solve_forces is None:
            raise InputError("the linkage has no mass and no load, so no forces; give it some")
        return self._solve_forces()

    def tables(self) -> list[Table]:
        """Those of the motion, and those of the forces if there is any mass or load."""
        return [*self._motion_tables(), *(self.forces.tables() if is_loaded(self.case) else ())]

    def _motion_tables(self) -> list[Table]:
        """The structure and the drive; then the cycle, or everything at a single shaft angle."""
        tables = [*self.structure.tables(), self._drive()]
        if len(self.shaft_angles) == 1:
            return [*tables, *self._position()]
        if len(self.shaft_angles) <= MOST_ROWS:
            tables += [self._steps(name, curve) for name, curve in self.outputs.items()]
        return [*tables, *self.cycle.tables()]

    def to_dict(self) -> dict[str, Any]:
        """`shaft_deg`, the curves by name, the shaft's motion, `structure` and `cycle`.

        With any mass or load, also `shaft_torque` (or `input_force`) and `forces`.
        """
        return plain(self.to_arrays())

    def to_arrays(self) -> dict[str, Any]:
        """The same as `to_dict`, with arrays in place of its long lists."""
        driver = driver_of(self.case)
        data = {
            **driver.entry(self.shaft_angles.tolist()),
            f"{driver.word}_speed": driver.speed,
            f"{driver.word}_acceleration": driver.acceleration,
            "phases_deg": list(map(degrees, self.phases)),
            **{
                kind: {name: _arrays(curve) for name, curve in getattr(self, kind).items()}
                for kind in ("outputs", "points", "links", "sliders")
            },
            "structure": self.structure.to_dict(),
            "cycle": self.cycle.to_dict(),
        }
        return data | self.forces.to_arrays() if is_loaded(self.case) else data

    def _drive(self) -> Table:
        driver, cranks = driver_of(self.case), zip(self.case.cranks, self.phases, strict=True)
        rows = [(crank.name, crank.ratio, degrees(phase)) for crank, phase in cranks]
        note, unit = f"{driver.word.title()} speed {driver.pace}", "m" if driver.slider else "rad"
        note += f", acceleration {driver.acceleration:.6g} {unit}/s²" * bool(driver.acceleration)
        note += "."
        columns = Column("Crank"), Column("Ratio", "g"), Column("Phase, deg", "z.4f")
        return Table("Drive", columns if rows else (), rows, [note])

    def _steps(self, name: str, curve: Curve) -> Table:
        units, driver = shown_units(curve.is_angle), driver_of(self.case)
        arrays = [
            (a * shown.factor).tolist() for a, shown in zip(curve.derivatives, units, strict=True)
        ]
        columns = [
            Column(f"{label.title()}, {shown.unit}", _seven_digits(max(map(abs, values))))
            for label, shown, values in zip(DERIVATIVES, units, arrays, strict=True)
        ]
        rows = list(zip(map(driver.shown, self.shaft_angles.tolist()), *arrays, strict=True))
        return Table(f"Output {name}", [step_column(driver), *columns], rows)

    def _position(self) -> list[Table]:
        coordinates = {
            f"{name} {axis}": curve.along(i)
            for name, curve in self.points.items()
            if name not in self.case.points
            for i, axis in enumerate("xy")
        }
        kinds = {
            "Outputs": self.outputs,
            "Points": coordinates,
            "Links": self.links,
            "Sliders": self.sliders,
        }
        columns = [
            Column("Name"),
            *(Column(d.title(), "z#.10g") for d in DERIVATIVES),
            Column("Units"),
        ]
        at = f"at {driver_of(self.case).at(float(self.shaft_angles[0]))}"
        return [
            Table(f"{kind} {at}", columns, [_state(name, curve) for name, curve in curves.items()])
            for kind, curves in kinds.items()
            if curves
        ]


def _arrays(curve: Curve) -> dict[str, Any]:
    arrays = dict(zip(DERIVATIVES, curve.derivatives, strict=True))
    return {**arrays, "unit": "rad" if curve.is_angle else "m"}


def _state(name: str, curve: Curve) -> tuple[Cell, ...]:
    units = shown_units(curve.is_angle)
    figures = [
        round(float(a[0]) * shown.factor, 12)
        for a, shown in zip(curve.derivatives, units, strict=True)
    ]
    return name, *figures, ", ".join(shown.unit for shown in units)


def _seven_digits(largest: float) -> str:
    """A format with one place for the decimal point, and seven digits of the largest number."""
    return f"z.{min(max(6 - math.floor(math.log10(largest or 1.0)), 0), 10)}f"
