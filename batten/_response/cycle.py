"""A drive's loads as Fourier series in the shaft angle φ: each is Re Σ cₙ exp(inφ)."""

import math
import warnings

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from batten.errors import BattenWarning, InputError, SolverError
from batten.model.arrays import Complexes, Floats, Integers
from batten.model.drive import MOST_HARMONICS, CamLaw, Drive, LinkageMotion
from batten.model.excitation import Excitation

_ANGLE_STEPS = 36_000
_FEWEST_ROWS_TO_SMOOTH = 24


class Cycle:
    """The loads of one drive, at any speed.

    Attributes:
        travel: the coefficients of the travel of the beam's axis, m.
        least_harmonics: fewer could step over a part of the load.
        notes: how the drive was understood.
    """

    def __init__(self, drive: Drive, cloth_width: float) -> None:
        self._drive, self._cloth_width = drive, cloth_width
        self.notes: list[str] = []
        self.travel = self._motion() * (drive.radius or 1.0)
        self.beat_up_angle = (
            _furthest_forward(self.travel) if drive.beat_up_angle is None else drive.beat_up_angle
        ) % math.tau
        pulse = 2 * math.tau / drive.beat_up_duration if drive.beat_up_force else 0
        accelerations = np.abs(self.travel) * np.arange(len(self.travel)) ** 2
        notable = np.flatnonzero(accelerations > 1e-6 * accelerations.max()).max(initial=0)
        self.least_harmonics = min(math.ceil(max(16, pulse, 2 * notable)), MOST_HARMONICS)

    def loads(self, orders: Integers, picks_per_minute: float | Floats) -> Excitation:
        """The given harmonics of the loads."""
        drive, omegas = self._drive, orders * picks_per_minute * math.tau / 60
        travel = np.append(self.travel, 0)[np.minimum(orders, len(self.travel))]
        carried = np.array([1.0, 0.0, 1 / drive.radius if drive.radius else 0.0])
        line_force = -drive.beat_up_force / self._cloth_width * self._pulse(orders)
        return Excitation(omegas, -(omegas**2) * travel, carried, line_force)

    def at_beat_up(self, series: Complexes) -> Floats:
        """The sums at beat-up of series whose harmonics, from 0, run along the first axis."""
        return np.asarray((np.exp(1j * np.arange(len(series)) * self.beat_up_angle) @ series).real)

    def _pulse(self, orders: Integers) -> Complexes:
        """The coefficients of a squared cosine of unit height, centred on beat-up."""
        share = self._drive.beat_up_duration / math.tau
        waves = orders * share
        size = share * (np.sinc(waves) + (np.sinc(waves - 1) + np.sinc(waves + 1)) / 2)
        return np.asarray(
            np.where(orders == 0, size / 2, size) * np.exp(-1j * orders * self.beat_up_angle)
        )

    def _motion(self) -> Complexes:
        motion = self._drive.motion
        if isinstance(motion, LinkageMotion):
            return _linkage_series(motion)
        if isinstance(motion, CamLaw):
            return self._table_series(motion)
        series = np.zeros(1 + max((term.order for term in motion), default=0), complex)
        for term in motion:
            series[term.order] += term.amplitude * np.exp(1j * term.phase)
        return series

    def _table_series(self, law: CamLaw) -> Complexes:
        """The harmonics that stand clear of the table's rounding.

        Acceleration multiplies harmonic n by n², and would make a load of the last digit.
        """
        from scipy.interpolate import CubicSpline

        angles, values = np.array(law.angles), np.array(law.values)
        within = angles < angles[0] + math.tau - 1e-5
        knots = np.append(angles[within], angles[0] + math.tau)
        spline = CubicSpline(knots, np.append(values[within], values[0]), bc_type="periodic")
        gaps, even = np.diff(knots), len(knots) - 1
        rows = even if np.ptp(gaps) < 1e-3 * gaps.max() else 4 * even
        series = _series(spline(angles[0] + np.arange(rows) * math.tau / rows))
        series = series[: min((even + 1) // 2, MOST_HARMONICS // 2)]
        series *= np.exp(-1j * np.arange(len(series)) * angles[0])
        if even >= _FEWEST_ROWS_TO_SMOOTH:
            floor = 4 * _scatter(angles, values) * np.linalg.norm(gaps) / math.pi
            clear = np.abs(series[1:]) > max(floor, 1e-13 * np.ptp(values))
            series = series[: 2 + np.flatnonzero(clear).max(initial=0)]
        fitted = np.polynomial.polynomial.polyval(np.exp(1j * angles), series).real
        misfit = np.abs(fitted - values).max() / (np.ptp(values) or 1.0)
        self.notes.append(
            f"The table resolves the motion up to harmonic {len(series) - 1}, which fits it to "
            f"{misfit:.1e} of the stroke. Higher harmonics of the motion are left out."
        )
        accelerations = np.abs(series) * np.arange(len(series)) ** 2
        if misfit > 5e-3 or accelerations[even // 4 + 1 :].sum() > accelerations.sum() / 2:
            warnings.warn(
                "the cam table is too rough to give the sley's acceleration; check it for a "
                "mistyped row, or give more rows",
                BattenWarning,
                stacklevel=5,
            )
        return series


def synthesise(series: Complexes, steps: int) -> Floats:
    """The sums of series (along the first axis) at equal steps over a turn."""
    halved = series * (steps / 2)
    halved[0] *= 2
    return np.fft.irfft(halved, steps, axis=0)


def _series(samples: Floats) -> Complexes:
    series = np.fft.rfft(samples)[: (len(samples) + 1) // 2] * 2 / len(samples)
    series[0] /= 2
    return series


def _scatter(angles: Floats, values: Floats) -> float:
    """The standard deviation of a table's rounding, from its eighth divided differences."""
    places, rows = sliding_window_view(angles, 9), sliding_window_view(values, 9)
    weights = 1 / np.prod(places[:, :, None] - places[:, None, :] + np.eye(9), axis=2)
    differences = np.abs((weights * rows).sum(axis=1)) / np.linalg.norm(weights, axis=1)
    moving = np.ptp(rows, axis=1) > 0  # A dwell has no rounding to show.
    return float(np.median(differences[moving]) / 0.6745) if moving.any() else 0.0


def _linkage_series(motion: LinkageMotion) -> Complexes:
    """From the exact acceleration, whose high harmonics keep their digits."""
    from batten.linkages import motion_law

    if motion.linkage.shaft.speed < 0:
        raise InputError(
            "the linkage's shaft turns backward; give it a positive speed, and its cranks "
            "negative ratios",
            ("drive", "linkage"),
        )
    for steps in (512, 4096, 32_768):
        law = motion_law(motion.linkage, motion.output, steps)
        series = _series(law.acceleration)
        if np.abs(series[steps // 4 :]).max() <= 1e-9 * max(np.abs(series).max(), 1e-3):
            break
    else:
        raise SolverError(
            f'the acceleration of "{motion.output}" is too abrupt for a Fourier series; '
            "keep the linkage further from locking"
        )
    if abs(law.velocity.mean()) > 1e-3:
        raise InputError(
            f'"{motion.output}" turns right round; name the output that rocks', ("drive", "output")
        )
    return np.append(0, -series[1:] / np.arange(1, len(series)) ** 2)


def _furthest_forward(travel: Complexes) -> float:
    """The middle of the time spent within 0.1 % of the stroke of the front, so of a dwell too."""
    position = synthesise(travel, _ANGLE_STEPS)
    nearby = np.argmax(position) + np.arange(-_ANGLE_STEPS // 4, _ANGLE_STEPS // 4 + 1)
    front = nearby[position[nearby % _ANGLE_STEPS] >= position.max() - 1e-3 * np.ptp(position)]
    return float(front[0] + front[-1]) / 2 * math.tau / _ANGLE_STEPS
