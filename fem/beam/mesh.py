"""Meshes with a node at every station, and how fine they must be."""

import numpy as np

from batten.fem.lines import counts_across
from batten.model.arrays import Floats, Integers
from batten.model.geometry import Geometry


def phases(geometry: Geometry, eigenvalue: float) -> Floats:
    """Each stretch's length in radians of its shortest wave, or fastest decay, at ω² given."""
    inertia = eigenvalue * np.einsum("nii->ni", geometry.line_inertia)
    bed = inertia + np.outer(geometry.fell_stiffness * geometry.under_fell, geometry.fell_line**2)
    flexural = (bed[:, 0] * geometry.compliance[:, 1]) ** 0.5
    lengths: Floats = np.diff(geometry.stations)
    return np.asarray(lengths * np.sqrt(flexural + (bed * geometry.compliance).sum(axis=1)))


def counts_for(geometry: Geometry, eigenvalue: float, degree: int, error: float) -> Integers:
    """The elements that each stretch needs for that error up to that eigenvalue."""
    return counts_across(phases(geometry, eigenvalue), degree, error)


def nodes_of(geometry: Geometry, counts: Integers) -> Floats:
    """The positions of the nodes, each stretch being cut evenly."""
    return np.interp(
        np.arange(counts.sum() + 1), np.append(0, np.cumsum(counts)), geometry.stations
    )
