"""A drive's loads as Fourier series in the shaft angle φ: each is Re Σ cₙ exp(inφ)."""

import math
from functools import lru_cache

import numpy as np

from batten._response.drive.front import direction_doubts, front_of_table, fronts
from batten._response.drive.motion import GivenMotion, motion_of
from batten.model.arrays import Complexes, Floats, Integers
from batten.model.drive import MOST_HARMONICS, Drive, LinkageMotion
from batten.model.excitation import Excitation, carried_by


class DriveCycle:
    """The loads of one drive, at any speed. It warns of nothing itself.

    Attributes:
        travel: (harmonics,) of the beam's axis toward the fell, m.
        alternatives: (laws, harmonics) other travels that a cam table fits as well, in random
            order, each timed to beat up at `beat_up_angle`. None if the motion is exact.
        beat_up_angle: rad, from 0 to 2π.
        beat_up_force: its peak over the whole cloth, N.
        least_harmonics: fewer could step over a part of the load.
        notes: how the drive was understood.
        doubts: what may be wrong with it, each worded as a warning.
    """

    def __init__(self, drive: Drive, cloth_width: float) -> None:
        self._drive, self._cloth_width = drive, cloth_width
        motion, scale = motion_of(drive), (drive.radius or 1.0) * (-1 if drive.reverse else 1)
        self.notes, self.doubts = list(motion.notes), list(motion.doubts)
        self.travel = motion.series * scale
        self.beat_up_force = drive.whole_force(cloth_width)
        self.alternatives = None if motion.alternatives is None else motion.alternatives * scale
        given = drive.beat_up_angle
        self.beat_up_angle = self._find_beat_up(motion) if given is None else given % math.tau
        self.doubts += direction_doubts(self.travel, self.beat_up_angle, reverse=drive.reverse)
        sizes = np.abs(self.travel)
        if self.alternatives is not None:
            sizes = np.maximum(sizes, np.abs(self.alternatives).mean(axis=0))
        pulse = 2 * math.tau / drive.beat_up_duration if self.beat_up_force else 0
        accelerations = sizes * np.arange(len(sizes)) ** 2
        notable = np.flatnonzero(accelerations > motion.notable * accelerations.max())
        self.least_harmonics = min(
            math.ceil(max(16, pulse, 2 * notable.max(initial=0))), MOST_HARMONICS
        )

    def loads(self, orders: Integers, picks_per_minute: float | Floats) -> Excitation:
        """The given harmonics of the loads."""
        travel = np.append(self.travel, 0)[np.minimum(orders, len(self.travel))]
        line_force = -self.beat_up_force / self._cloth_width * self.pulse(orders)
        return self._excitation(orders, picks_per_minute, travel, line_force)

    def unit_travel(self, orders: Integers, picks_per_minute: float | Floats) -> Excitation:
        """The loads of a travel of 1 m in each of the given harmonics, with no beat-up force."""
        ones = np.ones(len(orders), complex)
        return self._excitation(orders, picks_per_minute, ones, 0 * ones)

    def at_beat_up(self, series: Complexes) -> Floats:
        """The sums at beat-up of series whose harmonics, from 0, run along the first axis."""
        return np.asarray((np.exp(1j * np.arange(len(series)) * self.beat_up_angle) @ series).real)

    def pulse(self, orders: Integers) -> Complexes:
        """The coefficients of a squared cosine of unit height, centred on beat-up."""
        share = self._drive.beat_up_duration / math.tau
        waves = orders * share
        size = share * (np.sinc(waves) + (np.sinc(waves - 1) + np.sinc(waves + 1)) / 2)
        return np.asarray(
            np.where(orders == 0, size / 2, size) * np.exp(-1j * orders * self.beat_up_angle)
        )

    def _excitation(
        self, orders: Integers, speed: float | Floats, travel: Complexes, line_force: Complexes
    ) -> Excitation:
        omegas, carried = orders * speed * math.tau / 60, carried_by(self._drive.radius)
        return Excitation(omegas, -(omegas**2) * travel, carried, line_force)

    def _find_beat_up(self, motion: GivenMotion) -> float:
        """A table's other laws have their fronts at other angles, and are turned to match."""
        own, *others = fronts(self.travel, motion.rests)
        angle = own.top
        if (laws := self.alternatives) is not None:
            theirs = [fronts(law, motion.rests) for law in laws]
            angle, angles = front_of_table(own, theirs, motion.row_step)
            self.alternatives = laws * np.exp(1j * np.outer(angles - angle, range(laws.shape[1])))
        if others:
            also = ", ".join(f"{math.degrees(other.top):.1f}°" for other in others[:3])
            self.notes.append(
                f"The sley is at the front at {also}{', …' * (len(others) > 3)} too. Beat-up, with "
                f"its force, is taken at {math.degrees(angle):.1f}° only. To choose another, set "
                "beat_up_angle."
            )
        return angle


_kept = lru_cache(maxsize=8)(DriveCycle)


def cycle_of(drive: Drive, cloth_width: float) -> DriveCycle:
    """It is kept, unless it is of a linkage, which has no hash."""
    return (DriveCycle if isinstance(drive.motion, LinkageMotion) else _kept)(drive, cloth_width)
