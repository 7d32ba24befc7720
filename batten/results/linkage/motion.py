"""A linkage's motion, step by step."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from batten.model.arrays import Floats
from batten.model.linkage.description import Linkage
from batten.model.linkage.outputs import DERIVATIVES
from batten.results.linkage.structure import Structure
from batten.results.linkage.summary import Cycle
from batten.results.linkage.units import degrees, shown_units
from batten.results.table import Cell, Column, Result, Table

_MOST_ROWS = 36
"""With more steps than this, they are left out of the tables."""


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
        lists = dict(zip(DERIVATIVES, (array.tolist() for array in self.derivatives), strict=True))
        return {**lists, "unit": "rad" if self.is_angle else "m"}


@dataclass(frozen=True, eq=False, repr=False)
class Motion(Result):
    """Positions, velocities and accelerations at the case's shaft speed and acceleration.

    Attributes:
        phases: those of the cranks, rad.
        shaft_angles: rad.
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

    @cached_property
    def cycle(self) -> Cycle:
        """Strokes, true peaks, dwells, harmonics and margins; worked out on first use."""
        return self._summarise()

    def tables(self) -> list[Table]:
        """The structure and the drive; then the cycle, or everything at a single shaft angle."""
        tables = [*self.structure.tables(), self._drive()]
        if len(self.shaft_angles) == 1:
            return [*tables, *self._position()]
        if len(self.shaft_angles) <= _MOST_ROWS:
            tables += [self._steps(name, curve) for name, curve in self.outputs.items()]
        return [*tables, *self.cycle.tables()]

    def to_dict(self) -> dict[str, Any]:
        """`shaft_deg`, the curves by name, the shaft's motion, `structure` and `cycle`."""
        return {
            "shaft_deg": list(map(degrees, self.shaft_angles.tolist())),
            "shaft_speed": self.case.shaft.speed,
            "shaft_acceleration": self.case.shaft.acceleration,
            "phases_deg": list(map(degrees, self.phases)),
            **{
                kind: {name: curve.to_dict() for name, curve in getattr(self, kind).items()}
                for kind in ("outputs", "points", "links", "sliders")
            },
            "structure": self.structure.to_dict(),
            "cycle": self.cycle.to_dict(),
        }

    def _drive(self) -> Table:
        shaft, cranks = self.case.shaft, zip(self.case.cranks, self.phases, strict=True)
        rows = [(crank.name, crank.ratio, degrees(phase)) for crank, phase in cranks]
        note = f"Shaft speed {shaft.speed:.6g} rad/s ({shaft.speed * 60 / math.tau:.6g} rpm)"
        note += f", acceleration {shaft.acceleration:.6g} rad/s²." if shaft.acceleration else "."
        columns = Column("Crank"), Column("Ratio", "g"), Column("Phase, deg", "z.4f")
        return Table("Drive", columns, rows, [note])

    def _steps(self, name: str, curve: Curve) -> Table:
        units = shown_units(curve.is_angle)
        arrays = [
            (a * shown.factor).tolist() for a, shown in zip(curve.derivatives, units, strict=True)
        ]
        columns = [
            Column(f"{label.title()}, {shown.unit}", _seven_digits(max(map(abs, values))))
            for label, shown, values in zip(DERIVATIVES, units, arrays, strict=True)
        ]
        rows = list(zip(map(degrees, self.shaft_angles.tolist()), *arrays, strict=True))
        return Table(f"Output {name}", [Column("Shaft, deg", "g"), *columns], rows)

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
        at = f"at shaft angle {degrees(float(self.shaft_angles[0])):g}°"
        return [
            Table(f"{kind} {at}", columns, [_state(name, curve) for name, curve in curves.items()])
            for kind, curves in kinds.items()
            if curves
        ]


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
