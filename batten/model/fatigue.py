"""The strength of a sley's metal in fatigue: the `[fatigue]` table of a case, and its S-N curves.

The curves follow the IIW's recommendations; docs/fatigue.md says which figures were checked. A
detail's class is the range of stress that it survives for 2 × 10⁶ cycles.
"""

from dataclasses import dataclass
from typing import Annotated, Literal, NamedTuple

from batten.errors import InputError
from batten.model import checks
from batten.model.keys import Key, check_keys
from batten.model.quantities import NUMBER, STRESS
from batten.model.section import Material

DetailKind = Literal["joint", "connection", "beam", "blade", "shaft"]

FIVE_YEARS = 5 * 8766.0
"""The hours of running that a sley should last, where no other life is required."""
LONGEST_LIFE = 1e15
"""Hours. It stands for any longer one, as of a part that is not loaded."""

_CLASS_CYCLES, _KNEE_CYCLES, _SLOPE_BEYOND = 2e6, 1e7, 22
_WELDED_SLOPE, _UNWELDED_SLOPE = 3, 5


class Curve(NamedTuple):
    """An S-N curve.

    Attributes:
        knee: the range that is survived 10⁷ times, over the safety factor, Pa.
        slope: at greater ranges. At smaller ones it is 22.
    """

    knee: float
    slope: int

    def range_for(self, cycles: float) -> float:
        """The range that is survived so many times, Pa."""
        slope = self.slope if cycles < _KNEE_CYCLES else _SLOPE_BEYOND
        return float(self.knee * (_KNEE_CYCLES / cycles) ** (1 / slope))

    def cycles_at(self, stress_range: float) -> float:
        """How many times a range is survived."""
        slope = self.slope if stress_range > self.knee else _SLOPE_BEYOND
        return float(_KNEE_CYCLES * (self.knee / max(stress_range, 1e-6 * self.knee)) ** slope)


ANY_WELD = Curve(1.0, _WELDED_SLOPE)
"""Of a unit strength. It ranks places whose own curve is not known, and puts them first."""


class _Metal(NamedTuple):
    """The moduli and densities by which it is known; its classes; and its yield strength. SI."""

    moduli: tuple[float, float]
    densities: tuple[float, float]
    joint: float
    connection: float
    unwelded: float
    yield_strength: float


_STEEL = _Metal((175e9, 237e9), (7500, 8200), 90e6, 63e6, 160e6, 235e6)
_ALUMINIUM = _Metal((59e9, 82e9), (2500, 2900), 36e6, 22e6, 71e6, 125e6)


def _class(label: str) -> Key:
    return Key(STRESS, checks.positive, label=label, usual=(5e6, 600e6))


@dataclass(frozen=True, kw_only=True)
class Fatigue:
    """The strength of the metal. A class is the stress range that a detail survives two million
    times. Only steel and aluminium have defaults.

    Attributes:
        joint_class: the class of the welds at a blade's head, pad and bulkhead, for hot-spot
            stress, Pa. By default 90 MPa for steel, 36 for aluminium.
        connection_class: the class of a blade's foot, the shaft there, and a step in the beam, for
            nominal stress, Pa. By default 63 MPa for steel, 22 for aluminium.
        beam_class: the class of the rest of the beam, Pa. By default 160 MPa for steel, 71 for
            aluminium (unwelded).
        blade_class: the class of the rest of the blades, Pa. By default as for the beam.
        shaft_class: the class of the rest of the shaft, Pa. By default as for the beam.
        yield_strength: the limit for the peak stress at a blade's head, Pa. By default 235 MPa for
            steel, 125 for aluminium.
        safety_factor: every class is divided by it.
    """

    joint_class: Annotated[float | None, _class("Class of the joints")] = None
    connection_class: Annotated[float | None, _class("Class of the feet and steps")] = None
    beam_class: Annotated[float | None, _class("Class of the beam")] = None
    blade_class: Annotated[float | None, _class("Class of the blades")] = None
    shaft_class: Annotated[float | None, _class("Class of the shaft")] = None
    yield_strength: Annotated[float | None, Key(STRESS, checks.positive, usual=(1e7, 3e9))] = None
    safety_factor: Annotated[float, Key(NUMBER, checks.positive, usual=(1, 10))] = 1.0

    def __post_init__(self) -> None:
        check_keys(self)
        if self.safety_factor < 1:
            problem = f"{self.safety_factor:g} would add to the strength; give 1 or more, like 1.3"
            raise InputError(problem, ("safety_factor",))


def curve_of(given: Fatigue | None, detail: DetailKind, material: Material | None) -> Curve | None:
    """None if neither the user nor the material gives a class. The user's is taken as a weld's."""
    given, metal = given or Fatigue(), _metal_of(material)
    if strength := getattr(given, f"{detail}_class") or getattr(metal, detail, None):
        slope = _WELDED_SLOPE
    elif metal:
        strength, slope = metal.unwelded, _UNWELDED_SLOPE
    else:
        return None
    knee = strength * (_CLASS_CYCLES / _KNEE_CYCLES) ** (1 / slope)
    return Curve(knee / given.safety_factor, slope)


def knee_of(given: Fatigue | None, detail: DetailKind, material: Material | None) -> float:
    """By which the stresses of different places are compared."""
    return (curve_of(given, detail, material) or ANY_WELD).knee


def yield_of(given: Fatigue | None, material: Material | None) -> float | None:
    """Pa; None if it is not known."""
    metal = _metal_of(material)
    return (given and given.yield_strength) or (metal.yield_strength if metal else None)


def weldable(first: Material | None, second: Material | None) -> bool:
    """Whether two materials may be the same metal."""
    return _metal_of(first) is _metal_of(second)


def _metal_of(material: Material | None) -> _Metal | None:
    for metal in (_STEEL, _ALUMINIUM):
        (soft, stiff), (light, heavy) = metal.moduli, metal.densities
        if material and soft <= material.youngs_modulus <= stiff:
            return metal if light <= material.density <= heavy else None
    return None
