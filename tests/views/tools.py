"""What the tests of views and exports share."""

import math
import os

import numpy as np
import pytest
import pyuff

from tests.sleys import IP, LENGTH, MU

AWKWARD_TITLE = "=Батан ґїє $x^2$ a|b <script> [bold] --> \x1b[31m\nвторая строка"


def require(found, what):
    """Skip without a program; in CI, where it must be installed, fail."""
    if not found:
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)(f"{what} is not installed")


def pinned_motion(family, number, x):
    """Deflection, slope and twist of the pinned textbook beam, at unit modal mass."""
    k, zero = number * math.pi / LENGTH, np.zeros_like(x)
    if family == "torsion":
        return zero, zero, math.sqrt(2 / (IP * LENGTH)) * np.sin(k * x)
    height = math.sqrt(2 / (MU * LENGTH))
    return height * np.sin(k * x), height * k * np.cos(k * x), zero


def rigid_motion(points, deflection, slope, twist):
    """A translation plus a rotation vector's cross product with the place in the section."""
    rotation = np.column_stack([-twist, 0 * twist, slope])
    return np.outer(deflection, [0, 1, 0]) + np.cross(rotation, points * [0, 1, 1])


def coloured(picture):
    """Which pixels are neither white, grey nor black."""
    return np.ptp(np.asarray(picture.convert("RGB")).astype(int), axis=2) > 40


def volume(surface):
    """Within closed triangles that run anticlockwise seen from outside."""
    a, b, c = surface.points[surface.cells].swapaxes(0, 1)
    return np.sum(np.cross(a, b) * c) / 6


def read_universal(path, kind):
    return [one for one in pyuff.UFF(str(path)).read_sets() if one["type"] == kind]
