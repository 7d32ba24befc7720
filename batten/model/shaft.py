"""The rocking shaft that carries the blades' feet, and how the drive holds it. SI units."""

import math
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from functools import partial
from typing import Annotated

from batten.errors import InputError, Location
from batten.model import checks
from batten.model.keys import Key, check_keys
from batten.model.parts import RIGID
from batten.model.quantities import (
    ANGULAR_STIFFNESS,
    FORCE_PER_LENGTH,
    INERTIA,
    LENGTH,
    MASS,
    POSITION,
)
from batten.model.section import STEEL, Material, Section, material_of

SUPPORTS = {"bearings": "bearing_stiffness", "drives": "drive_stiffness"}
"""Each list of places, and the key of their stiffness."""
_MASSES = 0.02, 300.0
_OWN_INERTIA = Key(INERTIA, checks.non_negative, usual=(0, 10.0))


@dataclass(frozen=True)
class Hub:
    """A body centred on the rocking shaft, such as a clamp or a coupling.

    Attributes:
        position: from the beam's left end, m. It may be at a bearing, drive or blade.
        mass: its mass, kg.
        polar_inertia: its inertia about the shaft's axis, kg·m².
        rotary_inertia: its inertia about a diameter through its centre, kg·m².
    """

    position: Annotated[float, Key(POSITION)]
    _: KW_ONLY
    mass: Annotated[float, Key(MASS, checks.non_negative, usual=_MASSES)] = 0.0
    polar_inertia: Annotated[float, _OWN_INERTIA] = 0.0
    rotary_inertia: Annotated[float, _OWN_INERTIA] = 0.0

    def __post_init__(self) -> None:
        check_keys(self)


@dataclass(frozen=True)
class Counterweight:
    """A mass fixed to the rocking shaft off its axis, such as a counterweight or a lever.

    Attributes:
        position: from the beam's left end, m.
        mass: its mass, kg.
        below: from the shaft's axis to its centre, away from the beam, m.
        behind: from the shaft's axis to its centre, away from the fell, m.
        polar_inertia: its inertia about a line through its own centre, parallel to the shaft,
            kg·m².
    """

    position: Annotated[float, Key(POSITION)]
    _: KW_ONLY
    mass: Annotated[float, Key(MASS, checks.positive, usual=_MASSES)]
    below: Annotated[float, Key(LENGTH, usual=(0, 1.0))]
    behind: Annotated[float, Key(LENGTH, usual=(0, 1.0))] = 0.0
    polar_inertia: Annotated[float, _OWN_INERTIA] = 0.0

    def __post_init__(self) -> None:
        check_keys(self)


def bar_of(weight: Counterweight) -> tuple[float, float]:
    """The diameter and the length of the round steel bar with its mass and inertia, m. With no
    inertia, the bar is as long as it is thick."""
    area_by_length = 4 / math.pi * weight.mass / STEEL.density
    diameter = math.sqrt(8 * weight.polar_inertia / weight.mass) or math.cbrt(area_by_length)
    return diameter, area_by_length / diameter**2


def _places(key: str, given: object) -> tuple[float, ...]:
    places = [checks.finite(key, place) for place in checks.listed(key, given)]
    if len(set(places)) < len(places):
        raise InputError("one position is given twice; keep one", (key,))
    return tuple(places)


@dataclass(frozen=True, kw_only=True)
class RockingShaft:
    """A uniform shaft through the feet of drawn blades; without it the feet are clamped. Give
    `drives`, rods or both, with their stiffness. Positions may be negative.

    The bearings and the drives are kept from left to right, and a list of stiffnesses is sorted
    with its places.

    Attributes:
        section: its cross-section.
        material: its material. In Python a `Material`, "steel" or "aluminium".
        bearings: the positions of two or more bearings, m. They let the shaft turn and tilt.
        bearing_stiffness: the radial stiffness: one value for all bearings, or one for each, N/m.
        thrust_bearing: the position of the bearing that also holds the shaft lengthwise, with the
            same stiffness, m. By default the leftmost.
        drives: the positions where the drive turns the shaft, m.
        drive_stiffness: the drive's torsional stiffness: one value for all positions, or one for
            each, N·m/rad.
        rod_height: the height above the shaft's axis at which a horizontal connecting rod drives
            each driven blade, m.
        rod_stiffness: the stiffness of each rod, with the mechanism that moves it, N/m.
        start: the shaft's left end, m. By default the beam's end, or the outermost part on the
            shaft.
        end: the shaft's right end, m. By default as for `start`.
        hubs: the hubs on it.
        counterweights: the counterweights on it.
    """

    section: Annotated[Section, Key(usual=(5e-4, 1.0))]
    material: Annotated[Material, Key(check=material_of)]
    bearings: Annotated[Sequence[float], Key(POSITION, _places, aliases=("bearing",))] = ()
    bearing_stiffness: Annotated[
        float | Sequence[float], Key(FORCE_PER_LENGTH, checks.holding_each, each="bearings")
    ] = RIGID
    thrust_bearing: Annotated[float | None, Key(POSITION)] = None
    drives: Annotated[Sequence[float], Key(POSITION, _places, aliases=("drive",))] = ()
    drive_stiffness: Annotated[
        float | Sequence[float] | None, Key(ANGULAR_STIFFNESS, checks.holding_each, each="drives")
    ] = None
    rod_height: Annotated[float | None, Key(LENGTH, checks.positive)] = None
    rod_stiffness: Annotated[float | None, Key(FORCE_PER_LENGTH, checks.holding)] = None
    start: Annotated[float | None, Key(POSITION)] = None
    end: Annotated[float | None, Key(POSITION)] = None
    hubs: Annotated[
        Sequence[Hub], Key(check=partial(checks.parts, Hub), name="hub", aliases=("hubs",))
    ] = ()
    counterweights: Annotated[
        Sequence[Counterweight],
        Key(
            check=partial(checks.parts, Counterweight),
            name="counterweight",
            aliases=("counterweights",),
        ),
    ] = ()

    def __post_init__(self) -> None:
        check_keys(self)
        if len(self.bearings) < 2:
            raise InputError(
                'the shaft needs two bearings or more; give their positions, like ["0.1 m", "3 m"]',
                ("bearings",),
            )
        if self.thrust_bearing is not None and not any(
            abs(place - self.thrust_bearing) < 1e-9 for place in self.bearings
        ):
            raise InputError(
                "no bearing stands there; give the position of one", ("thrust_bearing",)
            )
        for pair in (("drives", "drive_stiffness"), ("rod_height", "rod_stiffness")):
            for given, partner in (pair, pair[::-1]):
                if getattr(self, given) and not getattr(self, partner):
                    raise InputError(f"missing; add it, or remove {given}", (partner,))
        if not self.drives and not self.rod_height:
            raise InputError(
                "missing: nothing drives the shaft, so the sley would swing freely; give drives "
                "and drive_stiffness, or rod_height and rod_stiffness",
                ("drives",),
            )
        for name, key in SUPPORTS.items():
            places, given = getattr(self, name), getattr(self, key)
            if isinstance(given, tuple):
                if len(given) != len(places):
                    problem = f"this list has {len(given)}, and {name} has {len(places)}"
                    remedy = "give one value for all, or one for each in the same order"
                    raise InputError(f"{problem}; {remedy}", (key,))
                pairs = sorted(zip(places, given, strict=True))
                checks.store(self, key, tuple(rate for _, rate in pairs))
            checks.store(self, name, tuple(sorted(places)))

    def stiffnesses(self, name: str) -> tuple[float, ...]:
        """One for each of its "bearings" or its "drives", from left to right."""
        given = getattr(self, SUPPORTS[name])
        return given if isinstance(given, tuple) else (given,) * len(getattr(self, name))

    def extent(self, beam_length: float) -> tuple[float, float]:
        """Where it starts and ends, m."""
        places = 0.0, beam_length, *self.bearings, *self.drives
        places += tuple(part.position for _, part in carried(self))
        start = min(places) if self.start is None else self.start
        return start, max(places) if self.end is None else self.end


def carried(shaft: RockingShaft) -> list[tuple[Location, Hub | Counterweight]]:
    """Its hubs and counterweights, each with its path in a case."""
    lists: dict[str, Sequence[Hub | Counterweight]]
    lists = {"hub": shaft.hubs, "counterweight": shaft.counterweights}
    return [
        (("rocking_shaft", name, index), part)
        for name, parts in lists.items()
        for index, part in enumerate(parts)
    ]
