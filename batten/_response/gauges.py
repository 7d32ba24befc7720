"""What is read off a vibrating sley: the reed's line, the beam's forces, and the blades'."""

from typing import NamedTuple

import numpy as np

from batten._response import harmonic
from batten.model.arrays import Complexes, Floats, Numbers
from batten.model.excitation import Excitation
from batten.model.families import Family
from batten.model.geometry import geometry_of
from batten.model.sley import Sley
from batten.results.field import FORCES, MOTION
from batten.results.modes import Method

_FEWEST_POINTS, _MOST_POINTS = 200, 4000
_USUAL_IN_A_STRETCH, _LEAST_IN_A_STRETCH = 32, 8


class Readings(NamedTuple):
    """Each is (frequencies or instants, places): at `reed_x`, at `beam_x`, or at the blades."""

    displacement: Numbers
    deviation: Numbers
    moment: Numbers
    torque: Numbers
    blade_force: Numbers
    blade_torque: Numbers


class Gauges:
    """The places where a sley, already `in_phase`, is read.

    Attributes:
        reed_x: along the cloth, m.
        beam_x: along the beam, and then every station but the first again, for its left side.
    """

    def __init__(self, sley: Sley, method: Method) -> None:
        self.sley, self._method = sley, method
        self._geometries = {f: geometry_of(sley, f, "beat-up") for f in sley.families}
        geometry = self._geometries[sley.families[0]]
        self._stations = stations = geometry.stations
        points = np.clip(_USUAL_IN_A_STRETCH * (len(stations) - 1), _FEWEST_POINTS, _MOST_POINTS)
        counts = np.maximum(np.ceil(np.diff(stations) / sley.length * points), _LEAST_IN_A_STRETCH)
        self._at_stations = np.append(0, np.cumsum(counts)).astype(int)
        self._x = np.interp(np.arange(counts.sum() + 1), self._at_stations, stations)
        first, last = self._at_stations[geometry.station_at(np.array(sley.fell_extent))]
        self._cloth = slice(first, last + 1)
        self.reed_x, self.beam_x = self._x[self._cloth], np.append(self._x, stations[1:])
        self._blade_stations = geometry.station_at(np.array([b.position for b in sley.blades]))
        self._line, self._line_fit = _line_fit(self.reed_x)

    def read(self, loads: Excitation) -> Readings:
        """The complex amplitudes under each load, the families added together."""
        count, blades = len(loads.omegas), len(self.sley.blades)
        reed = np.zeros((count, len(self.reed_x)), complex)
        forces = np.zeros((count, 3, len(self.beam_x)), complex)
        reactions = np.zeros((count, 3, blades), complex)
        for family, geometry in self._geometries.items():
            shares = self._blade_shares(family)
            for part, field in harmonic.solve(self.sley, family, self._method, loads):
                right, left = field.at(self._x, "right"), field.at(self._stations[1:], "left")
                reed[part] += geometry.fell_line @ right[:, MOTION, self._cloth]
                forces[part] += np.concatenate([right[:, FORCES], left[:, FORCES]], axis=2)
                absolute = np.multiply.outer(loads.acceleration[part], loads.carried[:, None])
                absolute = (
                    absolute
                    - loads.omegas[part, None, None] ** 2 * right[:, MOTION][..., self._at_stations]
                )
                inertia = np.einsum("nij,fjn->fin", geometry.point_inertia, absolute)
                at_stations = _jumps(right[:, FORCES, self._at_stations], left[:, FORCES]) - inertia
                reactions[part] += at_stations[..., self._blade_stations] * shares
        deviation = reed - reed @ self._line_fit @ self._line
        return Readings(
            reed, deviation, forces[:, 1], forces[:, 2], reactions[:, 0], reactions[:, 2]
        )

    def _blade_shares(self, family: Family) -> Floats:
        """(3, blades) each blade's part of its station's reaction; rigid ones share it equally."""
        blades = self.sley.blades
        springs = np.array([(b.stiffness, b.slope_stiffness, b.twist_stiffness) for b in blades])
        springs = np.minimum(springs.reshape(-1, 3), 1e200) * self._geometries[family].active
        totals = np.zeros((len(self._stations), 3))
        np.add.at(totals, self._blade_stations, springs)
        return np.asarray((springs / np.maximum(totals[self._blade_stations], 1e-200)).T)


def _jumps(right: Complexes, left: Complexes) -> Complexes:
    """The rise of the forces across each station; beyond the ends they are zero."""
    jumps = right.copy()
    jumps[..., -1] = 0
    jumps[..., 1:] -= left
    return jumps


def _line_fit(x: Floats) -> tuple[Floats, Floats]:
    """Straight lines (2, n), and the weights (n, 2) that fit them by least squares over x."""
    weights = np.convolve(np.diff(x), [0.5, 0.5])
    lines = np.array([np.ones_like(x), x - np.average(x, weights=weights)])
    return lines, (lines * weights).T / (lines**2 @ weights)
