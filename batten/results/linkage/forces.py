"""The forces in a linkage, step by step."""

from collections.abc import Callable, Mapping
from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from batten.model.arrays import Floats
from batten.model.linkage.description import Linkage, driver_of
from batten.results.linkage.force_cycle import CONVENTIONS, ForceCycle
from batten.results.linkage.units import MOST_ROWS, plain, step_column
from batten.results.table import Cell, Column, Result, Table

_MISSING = (
    "A dash marks an unbounded or indeterminate load: the position is singular, or a constraint "
    "is repeated."
)


class GuideLoad(NamedTuple):
    """What a guide exerts on the link or block that slides on it.

    Attributes:
        force: across the line, positive to the left of its direction, N.
        moment: about the slider's point, N·m.
    """

    force: Floats
    moment: Floats


class Series(NamedTuple):
    """One number for each step, with its unit and the joints' reactions that it is made of."""

    unit: str
    values: Floats
    reactions: tuple[tuple[str, ...], ...] = ()


@dataclass(frozen=True, eq=False, repr=False)
class Forces(Result):
    """What it takes to move the linkage as it is driven, with no friction; N and N·m.

    A reaction that is unbounded or indeterminate at some steps is a masked array.

    Attributes:
        shaft_torque: what the drive applies, positive in the sense of the shaft angle.
        input_force: in its place if a slider is the input; positive in the sense of the travel.
        crank_torques: what each crank is given through its pivot, anticlockwise.
        pins: for each pin, its force on each link that it joins, and on "ground": (steps, 2).
        rods: the tension in each link of just two pins, as the mean of that at its two ends.
        shaking_force, shaking_moment: the sum of the inertia forces, (steps, 2), and their moment
            about the origin. The frame has to bear them.
        reduced_inertia: of all that moves, but the shaft's own `inertia`; kg·m² at the shaft, or
            kg at an input slider.
        notes: how a sley's load was put on the linkage, if one was.
    """

    case: Linkage
    shaft_angles: Floats
    _: KW_ONLY
    shaft_torque: Floats | None
    input_force: Floats | None
    crank_torques: Mapping[str, Floats]
    pins: Mapping[str, Mapping[str, Floats]]
    guides: Mapping[str, GuideLoad]
    rods: Mapping[str, Floats]
    shaking_force: Floats
    shaking_moment: Floats
    reduced_inertia: Floats
    _summarise: Callable[[], ForceCycle]
    notes: tuple[str, ...] = ()

    @cached_property
    def cycle(self) -> ForceCycle:
        """True peaks, means, the flywheel and the counterweights; worked out on first use."""
        return self._summarise()

    @property
    def power(self) -> Floats:
        """What the drive gives the linkage, W."""
        return self._effort[1].values * driver_of(self.case).speed

    def pin_load(self, point: str) -> Floats:
        """The magnitude of a pin's force; the greatest, if it joins more than two links."""
        sizes = [np.hypot(force[:, 0], force[:, 1]) for force in self.pins[point].values()]
        most: Floats = sizes[0]
        for size in sizes[1:]:
            most = np.maximum(most, size)
        return most

    def series(self) -> dict[str, Series]:
        """Every quantity as one number a step, by the label under which `cycle` has it too."""
        found = dict([self._effort, ("power", Series("W", self.power))])
        if len(self.crank_torques) > 1:
            for name, torque in self.crank_torques.items():
                found[f"torque on {name}"] = Series("N·m", torque, (("crank", name),))
        for point, links in self.pins.items():
            reactions = tuple(("pin", point, link) for link in links)
            found[f"pin {point}"] = Series("N", self.pin_load(point), reactions)
        for slider in self.case.sliders:
            name, (force, moment) = slider.name, self.guides[slider.name]
            found[f"guide {name}"] = Series("N", force, (("guide", name),))
            if slider.link or slider.inertia or slider.centre or self._turns(name):
                found[f"moment on guide {name}"] = Series("N·m", moment, (("moment", name),))
        for name, tension in self.rods.items():
            found[tension_label(name)] = Series("N", tension, (("rod", name),))
        found["shaking force"] = Series("N", np.hypot(*self.shaking_force.T))
        found["shaking moment"] = Series("N·m", self.shaking_moment)
        return found

    def tables(self) -> list[Table]:
        """Everything at a single step; or the drive at each of a few steps, and the cycle."""
        return [*[Table("Load", notes=self.notes)] * bool(self.notes), *self._figures()]

    def _figures(self) -> list[Table]:
        driver, series = driver_of(self.case), self.series()
        positions = self.shaft_angles.tolist()
        if len(positions) == 1:
            rows = [(label, _cells(one.values)[0], one.unit) for label, one in series.items()]
            notes = [CONVENTIONS, *[_MISSING] * any(row[1] is None for row in rows)]
            columns = Column("Quantity"), Column("Value", "z#.7g"), Column("Unit")
            return [Table(f"Forces at {driver.at(positions[0])}", columns, rows, notes)]
        if len(positions) > MOST_ROWS:
            return self.cycle.tables()
        labels = self._effort[0], "power", "shaking force", "shaking moment"
        headings = [Column(f"{k.capitalize()}, {series[k].unit}", "z#.6g") for k in labels]
        cells = zip(
            map(driver.shown, positions), *(_cells(series[k].values) for k in labels), strict=True
        )
        return [
            Table("Forces", [step_column(driver), *headings], list(cells)),
            *self.cycle.tables(),
        ]

    def to_dict(self) -> dict[str, Any]:
        """`shaft_torque` or `input_force`, and all else under `forces`. What is masked is None."""
        return plain(self.to_arrays())

    def to_arrays(self) -> dict[str, Any]:
        """The same as `to_dict`, with arrays in place of its long lists."""
        label, effort = self._effort
        return {
            label.replace(" ", "_"): effort.values,
            "forces": {
                "power": self.power,
                "crank_torques": dict(self.crank_torques),
                "pins": {
                    p: {"load": self.pin_load(p), "on": dict(on)} for p, on in self.pins.items()
                },
                "guides": {name: load._asdict() for name, load in self.guides.items()},
                "rods": dict(self.rods),
                "shaking_force": self.shaking_force,
                "shaking_moment": self.shaking_moment,
                "reduced_inertia": self.reduced_inertia,
                "cycle": self.cycle.to_dict(),
                "notes": list(self.notes),
            },
        }

    @property
    def _effort(self) -> tuple[str, Series]:
        if self.shaft_torque is not None:
            return "shaft torque", Series("N·m", self.shaft_torque)
        assert self.input_force is not None
        return "input force", Series("N", self.input_force)

    def _turns(self, block: str) -> bool:
        """Whether a torque acts on a slider's block."""
        torques = [load.link for load in self.case.loads if load.torque is not None]
        return block in (*torques, *(spring.link for spring in self.case.springs))


def tension_label(rod: str) -> str:
    """The key of a rod's tension among the figures of a cycle."""
    return f"tension in {rod}"


def _cells(values: Floats) -> list[Cell]:
    """Without the rounding error that would show as 1e-15."""
    return [None if value is None else round(value, 11) for value in values.tolist()]
