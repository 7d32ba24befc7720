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
    """A body that is centred on the rocking shaft, such as a clamp, a coupling or a lever's boss.

    Attributes:
        position: from the beam's left end, m.
        mass: kg.
        polar_inertia: about the shaft's axis, kg·m².
        rotary_inertia: about a diameter through its centre, kg·m².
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
    """A mass that is fixed to the rocking shaft, off its axis.

    Attributes:
        position: from the beam's left end, m.
        mass: kg.
        below, behind: from the shaft's axis to its centre, away from the beam and the fell, m.
        polar_inertia: about a line through its own centre, along the shaft, kg·m².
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
    """A uniform shaft along the blades' feet. Positions run from the beam's left end, m.

    The drive acts at `drives`, through a rod on each driven blade, or both. The bearings and the
    drives are kept from left to right, and a list of stiffnesses is sorted with its places.

    Attributes:
        material: a `Material`, "steel" or "aluminium".
        bearings: where it is held forward and up, and left free to turn and to tilt.
        bearing_stiffness: N/m; one value for all, or a list with one for each.
        thrust_bearing: the one that also holds it lengthwise, as stiffly; by default the leftmost.
        drives: where the drive turns it.
        drive_stiffness: at each of those, N·m/rad, up to `RIGID`; likewise.
        rod_height: above the shaft's axis, where a level rod holds each driven blade, m.
        rod_stiffness: of each rod and all that is behind it, N/m, up to `RIGID`.
        start, end: its ends; by default the beam's, or further if something on it is.
        hubs, counterweights: what else turns with it.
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
