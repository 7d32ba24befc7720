"""Where things are along a sley: its stations, and the uniform stretches between them."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from batten.model.arrays import Floats, Integers
from batten.model.families import TRAITS, Family
from batten.model.sley import SAME_PLACE, Phase, Sley


@dataclass(frozen=True)
class Geometry:
    """One family and phase of a sley. What they do not use is zero.

    Vectors and matrices are over (deflection, slope, twist).

    Attributes:
        stations: (n,) every place where something changes, from 0 to the length, m.
        springs: (n, 3) the blades' stiffnesses at each station; infinite if rigid.
        point_inertia: (n, 3, 3) the mass matrix at each station.
        compliance: (n − 1, 3) 1/κGA, 1/EI and 1/GJ of each stretch.
        line_inertia: (n − 1, 3, 3) its mass matrix per metre.
        under_fell: (n − 1,) whether the fell acts on it.
        fell_line: (3,) the fell's displacement for a unit of each freedom.
        fell_stiffness: N/m².
        active: (3,) which freedoms the family has.
    """

    stations: Floats
    springs: Floats
    point_inertia: Floats
    compliance: Floats
    line_inertia: Floats
    under_fell: np.ndarray
    fell_line: Floats
    fell_stiffness: float
    active: np.ndarray

    def stretch_at(self, x: Floats) -> Integers:
        """The index of the stretch that holds each position."""
        return np.searchsorted(self.stations[1:-1], x, side="right")

    def station_at(self, x: Floats) -> Integers:
        """The index of the station nearest to each position."""
        return np.searchsorted((self.stations[:-1] + self.stations[1:]) / 2, x)


def geometry_of(sley: Sley, family: Family, phase: Phase, extra: Iterable[float] = ()) -> Geometry:
    """Lay a sley out, with stations at the `extra` positions too."""
    active = np.isin(range(3), TRAITS[family].freedoms)
    fell = sley.fell if phase == "beat-up" else None
    steps = np.cumsum([segment.length for segment in sley.segments])
    parts = [*sley.blades, *sley.masses]
    places = [*steps, *(part.position for part in parts), *extra]
    stations = distinct([*places, *(sley.fell_extent if fell else ())], sley.length)
    middles = (stations[:-1] + stations[1:]) / 2

    at = np.searchsorted(middles, [part.position for part in parts])
    springs, point_inertia = np.zeros((len(stations), 3)), np.zeros((len(stations), 3, 3))
    for station, blade in zip(at, sley.blades, strict=False):
        springs[station] += blade.stiffness, blade.slope_stiffness, blade.twist_stiffness
    for station, p in zip(at, parts, strict=True):
        point_inertia[station] += _inertia(p.mass, p.rotary_inertia, p.polar_inertia, p.mass_offset)

    compliance, line_inertia = _segment_properties(sley)
    segment = np.searchsorted(steps[:-1], middles)
    start, end = sley.fell_extent
    return Geometry(
        stations=stations,
        springs=np.where(active, springs, 0.0),
        point_inertia=point_inertia * np.outer(active, active),
        compliance=compliance[segment] * active,
        line_inertia=line_inertia[segment] * np.outer(active, active),
        under_fell=(start < middles) & (middles < end) & (fell is not None),
        fell_line=np.array([1.0, 0.0, fell.arm if fell else 0.0]) * active,
        fell_stiffness=fell.foundation if fell else 0.0,
        active=active,
    )


def distinct(places: list[float], length: float, same: float = SAME_PLACE) -> Floats:
    """Ascending stations from 0 to `length`, one for all places within that share of it."""
    slack, stations = same * length, [0.0]
    for place in sorted(places):
        if stations[-1] + slack < place < length - slack:
            stations.append(place)
    return np.array([*stations, length])


def _segment_properties(sley: Sley) -> tuple[Floats, Floats]:
    timoshenko = sley.theory == "timoshenko"
    rigidities, inertias = [], []
    for s in sley.segments:
        shear = s.shear_rigidity if timoshenko else None
        rotary = s.rotary_inertia_per_length if timoshenko else None
        rigidities.append([r or np.inf for r in (shear, s.bending_rigidity, s.torsional_rigidity)])
        mass, polar = s.mass_per_length or 0.0, s.polar_inertia_per_length or 0.0
        inertias.append(_inertia(mass, rotary or 0.0, polar, s.mass_offset))
    return 1 / np.array(rigidities), np.array(inertias)


def _inertia(mass: float, rotary: float, polar: float, offset: float) -> Floats:
    return np.array([[mass, 0, mass * offset], [0, rotary, 0], [mass * offset, 0, polar]])
