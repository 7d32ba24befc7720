"""The flywheel that steadies a linkage's shaft, and the counterweights that steady its frame."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from batten.model import checks
from batten.model.arrays import Floats
from batten.model.linkage import names as linkage_names
from batten.model.linkage.driver import SHAFT, Driver
from batten.model.linkage.parts import Shaft
from batten.results.linkage.cycle import Peak
from batten.results.linkage.units import degrees
from batten.results.table import Cell, Column, Table


class Figures(NamedTuple):
    """A quantity over the cycle: its value of greatest magnitude, root mean square and mean."""

    unit: str
    peak: Peak
    rms: float
    mean: float

    def to_dict(self, driver: Driver = SHAFT) -> dict[str, Any]:
        """The attributes."""
        return self._asdict() | {"peak": self.peak.to_dict(driver)}


@dataclass(frozen=True, eq=False)
class Flywheel:
    """How the speed swings if the drive gives a steady torque, the mean of what is needed.

    The kinetic energy (J + inertia)·ω²/2, with J the flywheel's, then changes by `work`. The swing
    is (greatest − least speed) / their mean, and that mean is the shaft's speed.

    Attributes:
        inertia: the linkage's, reduced to the shaft, at each of `shaft_angles`; kg·m².
        work: of the drive, the loads and the weights since the first of them, J.
    """

    shaft: Shaft
    shaft_angles: Floats
    inertia: Floats
    work: Floats

    def inertia_for(self, swing: float) -> float:
        """The flywheel that keeps to this swing, such as 0.02, kg·m²; 0 if none is needed."""
        return max(self._needed(linkage_names.swing("swing", swing)), 0.0)

    def swing_with(self, inertia: float) -> float | None:
        """The swing with a flywheel of this inertia, kg·m²; None if it is over 100 %."""
        inertia, low, high = checks.non_negative("inertia", inertia), 0.0, 1.0
        if self._needed(high) > inertia:
            return None
        for _ in range(50):
            middle = (low + high) / 2
            low, high = (middle, high) if self._needed(middle) > inertia else (low, middle)
        return round(high, 12)

    def _needed(self, swing: float) -> float:
        """Wittenbauer's construction: the energy is the same at the fastest and slowest points."""
        slow, fast = ((self.shaft.speed * (1 + way * swing / 2)) ** 2 / 2 for way in (-1, 1))
        most = np.max(slow * self.inertia - self.work)
        least = np.min(fast * self.inertia - self.work)
        return float(most - least) / (swing * self.shaft.speed**2)

    def table(self) -> Table:
        """The reduced inertia, the swing as the case stands, and the flywheel that it wants."""
        given, wanted = self.shaft.inertia, self.shaft.speed_swing
        swing = self.swing_with(given)
        flywheel = f"a flywheel of {given:g} kg·m²" if given else "no flywheel"
        rows: list[tuple[Cell, ...]] = [
            ("least inertia of the linkage at the shaft", round(self.inertia.min(), 14), "kg·m²"),
            ("greatest inertia of the linkage at the shaft", float(self.inertia.max()), "kg·m²"),
            (
                f"swing of speed with {flywheel}",
                "over 100" if swing is None else 100 * swing,
                "%",
            ),
            (f"flywheel for a swing of {100 * wanted:g} %", self.inertia_for(wanted), "kg·m²"),
        ]
        note = "The swing of speed assumes a steady torque. The forces assume a steady speed."
        columns = Column("Quantity"), Column("Value", "z#.4g"), Column("Unit")
        return Table("Flywheel", columns, rows, [note])

    def to_dict(self) -> dict[str, Any]:
        """The least and greatest `reduced_inertia`; what is `given`, and what is `wanted`."""
        given, wanted = self.shaft.inertia, self.shaft.speed_swing
        return {
            "reduced_inertia": [float(self.inertia.min()), float(self.inertia.max())],
            "given": {"inertia": given, "speed_swing": self.swing_with(given)},
            "wanted": {"inertia": self.inertia_for(wanted), "speed_swing": wanted},
        }


class Counterweight(NamedTuple):
    """Mass × its distance from a crank's pivot, kg·m, at an angle from the crank's axis, rad."""

    unbalance: float
    angle: float


@dataclass(frozen=True)
class Balance:
    """The counterweights, by crank, that leave the least mean square of the shaking force."""

    counterweights: Mapping[str, Counterweight]
    force_before: Figures
    force_after: Figures
    moment_before: Figures
    moment_after: Figures

    def tables(self) -> list[Table]:
        """The counterweights, and the shaking without and with them."""
        weights = [
            (name, 1e3 * unbalance, degrees(angle) % 360 if unbalance else None)
            for name, (unbalance, angle) in self.counterweights.items()
        ]
        columns = Column("Mass × radius, kg·mm", "z#.6g"), Column("From its axis, deg", "z.2f")
        note = "These minimise the RMS shaking force. The shaking moment may grow."
        rows: list[tuple[Cell, ...]] = []
        for label, pair in (
            ("force", (self.force_before, self.force_after)),
            ("moment", (self.moment_before, self.moment_after)),
        ):
            rows.append(
                (f"peak {label}", *(round(abs(f.peak.value), 9) for f in pair), pair[0].unit)
            )
            rows.append((f"RMS {label}", *(round(f.rms, 9) for f in pair), pair[0].unit))
        headings = Column("Shaking"), Column("Before", "z#.6g"), Column("After", "z#.6g")
        return [
            Table("Counterweights", (Column("Crank"), *columns), weights, [note]),
            Table("Shaking before and after the counterweights", (*headings, Column("Unit")), rows),
        ]

    def to_dict(self) -> dict[str, Any]:
        """`counterweights`, each with `unbalance` and `angle_deg`; and the other attributes."""
        weights = {
            name: {"unbalance": unbalance, "angle_deg": degrees(angle) % 360}
            for name, (unbalance, angle) in self.counterweights.items()
        }
        keys = "force_before", "force_after", "moment_before", "moment_after"
        return {"counterweights": weights, **{key: getattr(self, key).to_dict() for key in keys}}
