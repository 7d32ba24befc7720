"""What a linkage's cycle comes to. Angles are in radians, and values in SI units."""

import math
from dataclasses import dataclass
from typing import Any

from batten.model.arrays import Floats
from batten.model.linkage.driver import SHAFT, Driver
from batten.model.linkage.outputs import Bobbin
from batten.results.linkage.structure import Group
from batten.results.linkage.units import degrees


@dataclass(frozen=True)
class Peak:
    """An extreme value, with its sign, and the shaft angle at which it first occurs."""

    value: float
    angle: float

    def to_dict(self, driver: Driver = SHAFT) -> dict[str, Any]:
        """`value` and `shaft_deg`."""
        return {"value": self.value, **driver.entry(float(self.angle))}


@dataclass(frozen=True)
class Dwell:
    """From the shaft angle `start`, for an angle `duration`, an output stays close to `value`."""

    start: float
    duration: float
    value: float

    def to_dict(self, driver: Driver = SHAFT) -> dict[str, Any]:
        """`start_deg`, `duration_deg` and `value`."""
        angles = driver.entry(self.start, "start") | driver.entry(self.duration, "duration")
        return {**angles, "value": self.value}


@dataclass(frozen=True)
class Harmonics:
    """output = mean + Σ amplitudes[k − 1]·cos(k·shaft angle + phases[k − 1]).

    Of a link that goes right round, this is what remains when its steady turning is taken away.
    """

    mean: float
    amplitudes: tuple[float, ...]
    phases: tuple[float, ...]

    def to_dict(self) -> dict[str, Any]:
        """`mean`, `amplitudes` and `phases_deg`."""
        phases = list(map(degrees, self.phases))
        return {"mean": self.mean, "amplitudes": list(self.amplitudes), "phases_deg": phases}


@dataclass(frozen=True)
class Compared:
    """A reference figure beside the exact one; `quantity` is value, velocity or acceleration."""

    quantity: str
    angle: float
    reference: float
    exact: float

    def to_dict(self, driver: Driver = SHAFT) -> dict[str, Any]:
        """`quantity`, `shaft_deg`, `reference` and `exact`."""
        figures = {"reference": self.reference, "exact": self.exact}
        return {"quantity": self.quantity, **driver.entry(self.angle), **figures}


@dataclass(frozen=True)
class OutputCycle:
    """One output over the cycle.

    Attributes:
        peak_velocity, peak_acceleration: those of the greatest magnitude.
        peak_inertia_force: N; None unless the output has a mass.
        harmonics: None unless the motion repeats after one turn.
    """

    is_angle: bool
    least: Peak
    greatest: Peak
    peak_velocity: Peak
    peak_acceleration: Peak
    peak_inertia_force: Peak | None
    dwells: tuple[Dwell, ...]
    harmonics: Harmonics | None
    compared: tuple[Compared, ...]

    @property
    def stroke(self) -> float:
        """From the least value to the greatest."""
        return self.greatest.value - self.least.value

    def to_dict(self, driver: Driver = SHAFT) -> dict[str, Any]:
        """`stroke`, and the attributes."""
        single = "least", "greatest", "peak_velocity", "peak_acceleration", "peak_inertia_force"
        parts = {key: getattr(self, key) for key in single}
        return {
            "stroke": self.stroke,
            **{key: part and part.to_dict(driver) for key, part in parts.items()},
            "harmonics": self.harmonics and self.harmonics.to_dict(),
            "dwells": [dwell.to_dict(driver) for dwell in self.dwells],
            "compared": [figure.to_dict(driver) for figure in self.compared],
        }


@dataclass(frozen=True)
class Margin:
    """How near a group comes to a singular position.

    Attributes:
        least: its scaled Jacobian determinant, which is 0 where it is singular and at most about 1.
        crossings: the shaft angles at which it passes smoothly through a singular position.
    """

    group: Group
    least: Peak
    crossings: tuple[float, ...]

    @property
    def transmission_angle(self) -> float | None:
        """The least acute angle of transmission; None for an RPR dyad or a larger group."""
        if self.group.dyad in ("", "RPR") or self.group.repeats:
            return None
        return math.asin(min(self.least.value, 1.0))

    @property
    def is_poor(self) -> bool:
        """Whether the transmission angle falls below 30°."""
        return self.transmission_angle is not None and self.least.value < 0.5 - 1e-9

    def to_dict(self, driver: Driver = SHAFT) -> dict[str, Any]:
        """`group`, `least`, `transmission_angle_deg` and `crossings_deg`."""
        angle = self.transmission_angle
        return {
            "group": self.group.number,
            "least": self.least.to_dict(driver),
            "transmission_angle_deg": angle and degrees(angle),
            **driver.entry(self.crossings, "crossings"),
        }


@dataclass(frozen=True, eq=False)
class BobbinProfile:
    """The bands of a bobbin: their edges (n + 1), shares of the time (n) and diameters (n)."""

    bobbin: Bobbin
    edges: Floats
    shares: Floats
    diameters: Floats

    def to_dict(self) -> dict[str, Any]:
        """`output`, `edges`, `shares` and `diameters`."""
        arrays = {key: getattr(self, key).tolist() for key in ("edges", "shares", "diameters")}
        return {"output": self.bobbin.output, **arrays}
