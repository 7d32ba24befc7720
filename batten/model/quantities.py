"""The kinds of value that a case holds, and the units in which people read them."""

import math
from dataclasses import dataclass
from typing import NamedTuple

_MOST_DIGITS = 7


class DisplayUnit(NamedTuple):
    """A unit's symbol, what takes SI to it, and the significant digits of a headline figure."""

    symbol: str
    factor: float = 1.0
    digits: int = 3

    def __call__(self, value: float, limit: float | None = None) -> str:
        """A headline figure with its unit."""
        return f"{self.number(value, limit)} {self.symbol}".rstrip()

    def number(self, value: float, limit: float | None = None) -> str:
        """It gets more digits if rounding would put it on its limit, or past it."""
        shown, bound = self.factor * value, self.factor * (limit or 0.0)
        for digits in range(self.digits, _MOST_DIGITS + 1):
            rounded = float(f"{shown:.{digits}g}")
            if limit is None or (rounded - bound) * (shown - bound) > 1e-18 * bound**2:
                break
        return f"{rounded:,.12g}"

    def given(self, value: float, digits: int = 6) -> str:
        """A figure of the case, with the digits that it was written with."""
        if value == math.inf:
            return "rigid"
        return f"{self.factor * value:z.{digits}g} {self.symbol}".rstrip()


class _Life(DisplayUnit):
    """A life is so steep in stress that only its order of magnitude is known."""

    def number(self, value: float, limit: float | None = None) -> str:
        if value < min(1.0, limit or 1.0):
            return "under 1"
        if value > max(1e6, limit or 0.0):
            return "over 1,000,000"
        return f"about {super().number(value, limit)}"

    def given(self, value: float, digits: int = 6) -> str:
        return f"{float(f'{value:.{digits}g}'):,.12g} {self.symbol}"


HOURS = _Life("h", 1.0, 1)
HZ, SPEED = DisplayUnit("Hz"), DisplayUnit("picks/min")
MM, KG = DisplayUnit("mm", 1e3), DisplayUnit("kg")
FINE_MM = DisplayUnit("mm", 1e3, 4)
MICRONS = DisplayUnit("µm", 1e6, 2)
MPA = DisplayUnit("MPa", 1e-6, 2)
PERCENT = DisplayUnit("%", 100.0, 2)
"""What depends on damping and on the cloth gets two digits: neither is known better."""
DRAWING_UNITS = {
    "mm": 1e-3,
    "in": 0.0254,
    "cm": 0.01,
    "m": 1.0,
    "dm": 0.1,
    "ft": 0.3048,
    "um": 1e-6,
}
"""In metres, the commonest first."""
_DEGREES = DisplayUnit("deg", math.degrees(1))


@dataclass(frozen=True, eq=False)
class Quantity:
    """A kind of value.

    Attributes:
        name, example: for messages.
        unit: that of a bare number, and of the model.
        display: the one that it is shown in, if that is another.
    """

    name: str
    unit: str
    example: str
    display: DisplayUnit | None = None

    @property
    def shown(self) -> DisplayUnit:
        """The unit that it is shown in."""
        return self.display or DisplayUnit(self.unit)


NUMBER = Quantity("a plain number", "1", "0.3", DisplayUnit(""))
SHARE = Quantity("a plain number", "1", "0.3", PERCENT)
LENGTH = Quantity("a length", "m", "120 mm", MM)
POSITION = Quantity("a length", "m", "900 mm", MM)
"""A place along the beam. Its origin is arbitrary, so it changes by millimetres, not by percent."""
MASS = Quantity("a mass", "kg", "6 kg", KG)
TIME = Quantity("a time", "s", "0.02 ms", DisplayUnit("ms", 1e3))
LIFE = Quantity("a time", "h", "40000 h", HOURS)
ANGLE = Quantity("an angle", "rad", "30 deg", _DEGREES)
DIRECTION = Quantity("an angle", "rad", "30 deg", _DEGREES)
"""An angle of any size, so that only a warning can tell of degrees left bare."""
VELOCITY = Quantity("a velocity", "m/s", "0.5 m/s")
ACCELERATION = Quantity("an acceleration", "m/s²", "9.81 m/s^2")
ANGULAR_SPEED = Quantity("a rotational speed", "rad/s", "300 rpm")
ANGULAR_ACCELERATION = Quantity("an angular acceleration", "rad/s²", "20 rad/s^2")
LOOM_SPEED = Quantity("a loom speed", "rpm", "300 picks/min", SPEED)
FREQUENCY = Quantity("a frequency", "Hz", "120 Hz", HZ)
FORCE = Quantity("a force", "N", "5 kN", DisplayUnit("kN", 1e-3))
TORQUE = Quantity("a torque", "N·m", "20 N*m")
FORCE_PER_LENGTH = Quantity("a force per length", "N/m", "20 kN/mm", DisplayUnit("kN/mm", 1e-6))
LINE_FORCE = Quantity("a force per length", "N/m", "2 kN/m", DisplayUnit("kN/m", 1e-3))
PRESSURE = Quantity("a force per area", "N/m²", "400 kN/m^2", DisplayUnit("kN/m²", 1e-3))
STRESS = Quantity("a stress", "Pa", "120 MPa", MPA)
MODULUS = Quantity("a modulus", "Pa", "210 GPa", DisplayUnit("GPa", 1e-9))
ANGULAR_STIFFNESS = Quantity(
    "a moment per angle", "N·m/rad", "40 kN*m/rad", DisplayUnit("kN·m/rad", 1e-3)
)
RIGIDITY = Quantity("a rigidity", "N·m²", "920 kN*m^2", DisplayUnit("kN·m²", 1e-3))
MASS_PER_LENGTH = Quantity("a mass per length", "kg/m", "21.7 kg/m")
DENSITY = Quantity("a density", "kg/m³", "7850 kg/m^3")
INERTIA = Quantity("a moment of inertia", "kg·m²", "0.02 kg*m^2")
INERTIA_PER_LENGTH = Quantity("a moment of inertia per length", "kg·m", "0.09 kg*m^2/m")
DAMPING_PER_LENGTH = Quantity("a damping per length", "N·s/m²", "200 N*s/m^2")
TWIST_DAMPING = Quantity("a damping of twist", "N·m²·s", "7 N*m^2*s")

# With a radius a drive's motion is the sword's angle, and without one the beam's travel.
TRAVEL = Quantity("a length (or give [drive] a radius, for an angle)", "m", "60 mm", MM)
SWING = Quantity(
    "an angle (or remove the radius of [drive], for a length)", "rad", "5 deg", _DEGREES
)
DRAWN_SWING = Quantity("an angle (or give the whole motion in lengths)", "rad", "5 deg", _DEGREES)
"""Drawn blades give the radius, so that only its unit marks the motion as an angle."""
