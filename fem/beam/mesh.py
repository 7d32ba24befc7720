"""Meshes with a node at every station, and how fine they must be."""

import numpy as np

from batten.errors import SolverError
from batten.model import limits
from batten.model.arrays import Floats, Integers
from batten.model.geometry import Geometry


def phases(geometry: Geometry, eigenvalue: float) -> Floats:
    """Each stretch's length in radians of its shortest wave, or fastest decay, at ω² given."""
    inertia = eigenvalue * np.einsum("nii->ni", geometry.line_inertia)
    bed = inertia + np.outer(geometry.fell_stiffness * geometry.under_fell, geometry.fell_line**2)
    flexural = (bed[:, 0] * geometry.compliance[:, 1]) ** 0.5
    lengths: Floats = np.diff(geometry.stations)
    return np.asarray(lengths * np.sqrt(flexural + (bed * geometry.compliance).sum(axis=1)))


def error_estimate(phase_per_element: float, degree: int) -> float:
    """The relative error in frequency that elements of this many radians leave, roughly.

    This is the leading term of the dispersion error of one-dimensional elements.
    """
    return _error_constant(degree) * phase_per_element ** (2 * degree - 2)


def counts_for(geometry: Geometry, eigenvalue: float, degree: int, error: float) -> Integers:
    """The elements that each stretch needs for that error up to that eigenvalue."""
    longest = min((error / _error_constant(degree)) ** (1 / (2 * degree - 2)), 2.5)
    counts = np.maximum(np.ceil(phases(geometry, eigenvalue) / longest), 1)
    if counts.sum() > limits.ELEMENTS:
        raise SolverError(
            f"these frequencies need more than {limits.ELEMENTS:,} finite elements; ask for "
            "lower ones, or use the exact method"
        )
    return counts.astype(np.int64)


def share_out(weights: Floats, elements: int) -> Integers:
    """Share a number of elements among the stretches in proportion, at least one to each."""
    counts = np.maximum(np.floor(weights / weights.sum() * (elements - len(weights))), 1)
    for _ in range(elements - int(counts.sum())):
        counts[np.argmax(weights / counts)] += 1
    return np.asarray(counts.astype(np.int64))


def nodes_of(geometry: Geometry, counts: Integers) -> Floats:
    """The positions of the nodes, each stretch being cut evenly."""
    return np.interp(
        np.arange(counts.sum() + 1), np.append(0, np.cumsum(counts)), geometry.stations
    )


def _error_constant(degree: int) -> float:
    order = degree - 1
    return float(0.5 / (2 * order + 1) / np.prod(np.arange(order + 1.0, 2 * order + 1)) ** 2)
