"""Poles that are fitted to frequency responses, by least squares.

Each response is a sum of terms (a + b s)/(s² + 2ζωs + ω²) with real a and b, and of the powers of s
from −2 to 2, which stand for the modes outside the band. That holds for a displacement, a velocity
or an acceleration, and for any viscous damping. The responses share their poles. The coefficients
are solved for at each step, so that only the poles are searched: Kaufman's form of variable
projection (BIT 15, 1975, 49).
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.linalg import cho_factor, cho_solve
from scipy.ndimage import median_filter

from batten.model.arrays import Complexes, Floats

RATIOS = 1e-6, 0.6
"""The least and the greatest damping of a pole."""
_POWERS = np.arange(-2, 3)[:, None]
_FLOOR = 0.01
"""No real response is linear to better than this share of its size."""
_WINDOW = 31


class Curve(NamedTuple):
    """One response.

    Attributes:
        noise: the standard error of its real and imaginary parts at each line.
        axis: along which its sensor reads, from 0 to 2; −1 if that is not known.
    """

    hz: Floats
    values: Complexes
    noise: Floats
    axis: int

    @classmethod
    def of(cls, hz: Floats, values: Complexes, axis: int = -1) -> "Curve":
        """The noise is read from fourth differences, in which a smooth curve vanishes."""
        rough = np.pad(np.abs(np.diff(values, 4)), 2, "edge") / np.sqrt(70 * np.log(4))
        size = np.abs(values)
        level = np.maximum(size, median_filter(size, _WINDOW, mode="mirror"))
        noise = median_filter(rough, _WINDOW, mode="mirror")
        usual = median_filter(level, _WINDOW, mode="mirror")
        # At a sharp peak the noise cannot be read, so it is taken to grow with the response.
        noise = np.hypot(noise * np.sqrt(level / np.maximum(usual, 1e-300)), _FLOOR * level)
        return cls(hz, values, np.where(noise > 1e-12 * size.max(), noise, np.inf), axis)

    def lines(self, which: slice) -> "Curve":
        """Some of it."""
        return Curve(self.hz[which], self.values[which], self.noise[which], self.axis)


class Solved(NamedTuple):
    """The best coefficients for some poles, which are rows of (log Hz, log ζ).

    Attributes:
        misfit: the sum of the squared residuals, each over its noise.
        residuals: those of each curve.
        peaks: (curves, poles) each term's value at its own frequency, from its residue.
        losses: (poles,) what the misfit would grow by without each, were the others to stay.
        curvature, slope: of half the misfit, with respect to the poles.
    """

    poles: Floats
    misfit: float
    residuals: list[Complexes]
    peaks: Complexes
    losses: Floats
    curvature: Floats
    slope: Floats

    @property
    def hz(self) -> Floats:
        return np.exp(self.poles[:, 0])

    @property
    def ratios(self) -> Floats:
        return np.exp(self.poles[:, 1])

    @property
    def errors(self) -> Floats:
        """(poles, 2) the standard error of each frequency and ratio, as a share of it."""
        scale = np.sqrt(np.diag(self.curvature).clip(1e-300))
        plain = self.curvature / np.outer(scale, scale) + 1e-12 * np.eye(len(scale))
        return np.asarray(np.sqrt(np.abs(np.diag(np.linalg.inv(plain)))) / scale).reshape(-1, 2)


def unit_poles(ratios: Floats) -> Complexes:
    """s/ω at the poles of some damping ratios."""
    return np.asarray(1j * np.sqrt(1 - ratios**2) - ratios)


def solved(curves: Sequence[Curve], poles: Floats) -> Solved:
    """With the poles held."""
    count, (hz, ratios) = len(poles), np.exp(poles).T[..., None]
    curvature, slope, losses = np.zeros((2 * count,) * 2), np.zeros(2 * count), np.zeros(count)
    residuals, peaks, pairs = [], [], np.arange(2 * count).reshape(2, count).T
    for curve in curves:
        s = 1j * curve.hz / hz
        inverse = 1 / (s * (s + 2 * ratios) + 1)
        basis = np.vstack([inverse, s * inverse, (1j * curve.hz / curve.hz[-1]) ** _POWERS])
        basis /= curve.noise
        real, target = basis.view(float), curve.values / curve.noise
        gram = real @ real.T
        gram[np.diag_indices_from(gram)] *= 1 + 1e-13
        factor = cho_factor(gram, check_finite=False)
        found = cho_solve(factor, real @ target.view(float))
        residuals.append(residual := target - found @ basis)
        a, b = found[: 2 * count].reshape(2, count, 1)
        peaks.append(((a + b * unit_poles(ratios)) / (2j * ratios))[:, 0])
        spread = cho_solve(factor, np.eye(len(gram)))[pairs[..., None], pairs[:, None]]
        losses += (found[pairs] * np.linalg.solve(spread, found[pairs, None])[..., 0]).sum(axis=1)
        term = (a + b * s) * inverse**2 / curve.noise
        rates = np.stack([-2 * term * (1 + ratios * s), -2 * term * ratios * s], 1)
        rates = rates.reshape(2 * count, len(curve.hz)).view(float)
        shared = real @ rates.T
        curvature += rates @ rates.T - shared.T @ cho_solve(factor, shared)
        slope += rates @ residual.view(float)
    misfit = sum(float(np.vdot(each, each).real) for each in residuals)
    return Solved(poles, misfit, residuals, np.array(peaks), losses, curvature, slope)


def refined(curves: Sequence[Curve], poles: Floats, steps: int = 12) -> Solved:
    """With the poles moved to the least misfit, by Levenberg and Marquardt's method."""
    lowest, highest = min(c.hz[0] for c in curves), max(c.hz[-1] for c in curves)
    bounds = np.log([[lowest / 2, RATIOS[0]], [2 * highest, RATIOS[1]]])
    best, restraint = solved(curves, np.clip(poles, *bounds)), 1e-3
    for _ in range(steps * bool(len(poles))):
        own = np.diag(best.curvature).clip(0) * restraint + 1
        step = np.linalg.solve(best.curvature + np.diag(own), best.slope).reshape(-1, 2)
        trial = solved(curves, np.clip(best.poles + step.clip([-0.2, -1.5], [0.2, 1.5]), *bounds))
        gain, restraint = best.misfit - trial.misfit, restraint * 30
        if gain > 0:
            best, restraint = trial, restraint / 300
        if abs(gain) < 0.2 + 1e-4 * best.misfit:
            break
    return best
