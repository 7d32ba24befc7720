"""Fourier series in the shaft angle φ: Re Σ cₙ exp(inφ), with n from 0 along the first axis."""

import numpy as np

from batten.model.arrays import Complexes, Floats


def synthesise(series: Complexes, steps: int) -> Floats:
    """The sums of series at equal steps over a turn."""
    halved = series * (steps / 2)
    halved[0] *= 2
    return np.fft.irfft(halved, steps, axis=0)


def analyse(samples: Floats) -> Complexes:
    """The series through samples at equal steps over a turn."""
    series = np.fft.rfft(samples, axis=0)[: (len(samples) + 1) // 2] * 2 / len(samples)
    series[0] /= 2
    return series


def from_acceleration(series: Complexes) -> Complexes:
    """The motion, about its mean, whose second derivative is the given series."""
    return np.append(0, -series[1:] / np.arange(1, len(series)) ** 2)
