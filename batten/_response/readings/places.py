"""Where along the beam and the reed a response is read, and where the beat-up force acts."""

from itertools import pairwise

import numpy as np

from batten.errors import Doubt
from batten.model.arrays import Floats, Numbers
from batten.model.sley import Sley

_FEWEST_POINTS, _MOST_POINTS = 200, 4000
_USUAL_IN_A_STRETCH, _LEAST_IN_A_STRETCH = 32, 8
_GREGORY = np.array([-3, 4, -1]) / 24
"""Added at the ends of a stretch, these make the trapezoidal rule exact for cubics. Without them
the load on a high mode, which tells most in a blade's force, would be out."""


def reed_arm(sley: Sley) -> float:
    """From the beam's axis, m: the fell's arm, or without a fell the reed's own offset."""
    return sley.fell.arm if sley.fell else _offset(sley)


def reed_notes(sley: Sley) -> list[str]:
    """What `reed_arm` assumes."""
    if sley.fell or not (offset := _offset(sley)):
        return []
    return [
        f"The case has no [fell]. So deviation and beat-up are taken at the reed's offset of "
        f"{offset * 1e3:.4g} mm, along the whole beam."
    ]


def reed_doubts(sley: Sley) -> list[Doubt]:
    """The warning, if twist would move the reed, but the line to read it on is in doubt."""
    drive = sley.drive
    twisted = sley.coupled or sley.spatial or (drive and (drive.radius or drive.whole_force(1.0)))
    if not (sley.twists and twisted) or (sley.fell and sley.fell.arm):
        return []
    offsets = {segment.reed.offset for segment in sley.segments if segment.reed}
    remedy = 'give the fell\'s distance from the axis, like [fell] arm = "{:.4g} mm"'
    remedy = remedy.format(1e3 * (_offset(sley) or 0.12))
    if any(offsets) if sley.fell else not offsets:
        return [
            Doubt(
                "reed-line",
                f"the deviation is taken on the beam's axis, where twist does not show; {remedy}",
            )
        ]
    if len(offsets) > 1:
        return [
            Doubt(
                "reed-line",
                f"the reed's offset varies along the beam, and its mean is used; {remedy}",
            )
        ]
    return []


def _offset(sley: Sley) -> float:
    """The mean along the reed, m; zero if it is not known, or if the beam does not twist."""
    reeds = np.array([(s.reed.offset, s.length) for s in sley.segments if s.reed])
    return (
        float(np.average(reeds[:, 0], weights=reeds[:, 1])) if sley.twists and len(reeds) else 0.0
    )


class Places:
    """Every station, and evenly between each two.

    Attributes:
        x: along the whole beam, m.
        at_stations, cloth: where the stations and the cloth are among those.
        reed_x, widths: the places along the cloth, and how much of it each stands for, m.
        beam_x: `x`, and then every station but the first again, for its left side.
    """

    def __init__(self, stations: Floats, cloth: tuple[float, float]) -> None:
        points = np.clip(_USUAL_IN_A_STRETCH * (len(stations) - 1), _FEWEST_POINTS, _MOST_POINTS)
        counts = np.maximum(np.ceil(np.diff(stations) / stations[-1] * points), _LEAST_IN_A_STRETCH)
        self.stations = stations
        self.at_stations = np.append(0, np.cumsum(counts)).astype(int)
        self.x = np.interp(np.arange(counts.sum() + 1), self.at_stations, stations)
        first, last = self.at_stations[self.station_at(np.array(cloth))]
        self.cloth = slice(first, last + 1)
        self.reed_x, self.beam_x = self.x[self.cloth], np.append(self.x, stations[1:])
        halves = np.convolve(np.diff(self.reed_x), [0.5, 0.5])
        centred = self.reed_x - np.average(self.reed_x, weights=halves)
        self._lines = np.array([np.ones_like(centred), centred])
        self._fit = (self._lines * halves).T / (self._lines**2 @ halves)
        self.widths = halves.copy()
        ends = self.at_stations[(first <= self.at_stations) & (self.at_stations <= last)] - first
        for start, end in pairwise(ends):
            correction = _GREGORY * (self.reed_x[start + 1] - self.reed_x[start])
            self.widths[start : start + 3] += correction
            self.widths[end - 2 : end + 1] += correction[::-1]

    def station_at(self, x: Floats) -> np.ndarray:
        """The index of the station nearest to each position."""
        return np.searchsorted((self.stations[:-1] + self.stations[1:]) / 2, x)

    def deviation(self, reed: Numbers) -> Numbers:
        """Lines of the reed, each less the straight one that fits it best."""
        return np.asarray(reed - reed @ self._fit @ self._lines)

    def patches(self, count: int) -> Floats:
        """The edges of about that many equal lengths of the cloth, each at one of the places."""
        edges = np.linspace(self.reed_x[0], self.reed_x[-1], count + 1)
        nearest = np.searchsorted((self.reed_x[:-1] + self.reed_x[1:]) / 2, edges)
        return np.asarray(self.reed_x[np.unique(nearest)])


def jumps(right: Numbers, left: Numbers) -> Numbers:
    """The rise of the forces across each station; beyond the ends they are zero.

    `right` is read at every station, and `left` at all but the first.
    """
    rises = right.copy()
    rises[..., -1] = 0
    rises[..., 1:] -= left
    return rises
