"""Mode shapes at stations along the beam, and how they move the points of a solid."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from batten.errors import InputError
from batten.model.arrays import Floats
from batten.model.families import TRAITS, Family, Quantity
from batten.model.geometry import geometry_of
from batten.model.sley import Phase
from batten.results.modes import Modes

MOTIONS: tuple[Quantity, ...] = "deflection", "slope", "twist"

_LEAST_INTERVALS = 100
_CHORD_ERROR = 0.005
"""How far a shape may stray from the straight line between two stations, as a share of its peak."""
_NOISE = 1e-5
"""A motion this much smaller than the mode's largest need not be followed."""
_MOST_HALVINGS = 12
_MOST_SAMPLES = 2_000_000
"""Modes times stations: some hundreds of megabytes as text."""


@dataclass(frozen=True, eq=False)
class Shape:
    """One mode, of unit modal mass.

    Attributes:
        number: in its family, from 1.
        x: (n,) the stations, ascending, m.
        motion: (3, n) the deflection w, the section's slope ψ and the twist θ at each.
    """

    family: Family
    phase: Phase
    number: int
    hz: float
    x: Floats
    motion: Floats

    @property
    def label(self) -> str:
        """The mode's name and frequency, in ASCII."""
        frequency = f"{rounded(self.hz, 5)} Hz" if self.hz else "0 Hz (rigid body)"
        return f"{self.family.capitalize()} mode {self.number}, {frequency}"

    def displacement(self, points: Floats) -> Floats:
        """How points (n, 3) move with their sections: by (−yψ, w + zθ, −yθ)."""
        x, y, z = points.T
        deflection, slope, twist = (np.interp(x, self.x, values) for values in self.motion)
        return np.column_stack([-y * slope, deflection + z * twist, -y * twist])


def rounded(number: float, digits: int) -> str:
    """A number to so many significant digits, with no exponent."""
    return np.format_float_positional(number, digits, fractional=False, trim="-")


def shapes_of(families: Sequence[Modes], x: Floats) -> list[Shape]:
    """Every mode at the stations x, family by family."""
    check_size(sum(map(len, families)), len(x))
    return [
        Shape(modes.family, modes.phase, number, float(hz), x, motion)
        for modes in families
        for number, (hz, motion) in enumerate(zip(modes.hz, _motion(modes, x), strict=True), 1)
    ]


def even_stations(modes: Modes, count: int) -> Floats:
    """Equally spaced stations, and one at each blade, mass, step and acting end of the fell."""
    even = np.linspace(0.0, modes.case.length, count)
    return geometry_of(modes.case, modes.family, modes.phase, even).stations


def fine_stations(families: Sequence[Modes]) -> Floats:
    """Stations so close that straight lines between them follow every mode."""
    lobes = max(map(len, families)) + len(families[0].case.blades)
    x = even_stations(families[0], 1 + max(_LEAST_INTERVALS, 4 * lobes))
    for _ in range(_MOST_HALVINGS):
        check_size(sum(map(len, families)), len(x))
        middles = (x[:-1] + x[1:]) / 2
        coarse = np.any([_strays(modes, x, middles) for modes in families], axis=0)
        if not coarse.any():
            break
        x = np.union1d(x, middles[coarse])
    return x


def check_size(modes: int, points: int, most: int = _MOST_SAMPLES) -> None:
    """Refuse what would fill the memory."""
    if modes * points > most:
        raise InputError(
            f"{modes:,} modes at {points:,} points are too much to hold; "
            "ask for fewer modes, or export fewer points"
        )


def _motion(modes: Modes, x: Floats) -> Floats:
    motion = np.zeros((len(modes), 3, len(x)))
    for quantity in TRAITS[modes.family].motions:
        motion[:, MOTIONS.index(quantity)] = modes.shape(x, quantity)
    return motion


def _strays(modes: Modes, x: Floats, middles: Floats) -> np.ndarray:
    """Whether any mode leaves the chord of each interval."""
    in_metres = np.array([[1.0], [modes.case.length], [modes.case.length]])
    ends, between = in_metres * _motion(modes, x), in_metres * _motion(modes, middles)
    error = np.abs(between - (ends[..., :-1] + ends[..., 1:]) / 2)
    peaks = np.abs(ends).max(axis=2, keepdims=True)
    peaks = np.maximum(peaks, _NOISE * peaks.max(axis=1, keepdims=True))
    return np.asarray((error > _CHORD_ERROR * peaks).any(axis=(0, 1)))
