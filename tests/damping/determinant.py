"""The damped frequency determinant by matrix exponentials, sharing no code with the product.

The state is (w, ψ, θ, Q, M, T), and motion goes as exp(st).
"""

from itertools import pairwise

import numpy as np
from scipy.linalg import expm
from scipy.optimize import newton

_FREEDOMS = {"bending": [0, 1], "torsion": [2], "coupled": [0, 1, 2]}
_FORCE = 1e6
"""The unit of force, so that the state's entries are of one size."""


def _inertia(mass, rotary, polar, offset):
    return np.array([[mass, 0, mass * offset], [0, rotary, 0], [mass * offset, 0, polar]])


def _span(case, segment, s, under_fell):
    damping, timoshenko = case.damping, case.theory == "timoshenko"
    viscous = 1 + s * damping.bending
    rates = np.zeros((6, 6), complex)
    rates[0, 1], rates[4, 3] = 1, -1
    rates[0, 3] = _FORCE / (segment.shear_rigidity * viscous) if timoshenko else 0
    rates[1, 4] = _FORCE / (segment.bending_rigidity * viscous)
    rates[2, 5] = _FORCE / (segment.torsional_rigidity + s * damping.torsion)
    rotary = segment.rotary_inertia_per_length if timoshenko else 0
    polar = segment.polar_inertia_per_length
    load = s**2 * _inertia(segment.mass_per_length, rotary, polar, segment.mass_offset)
    if under_fell:
        line = [1, 0, case.fell.arm]
        load = load + (case.fell.stiffness + s * damping.fell) * np.outer(line, line)
    rates[3:, :3] = load / _FORCE
    return rates


def _blade(case, blade, s):
    viscous = 1 + s * case.damping.bending
    springs = [blade.stiffness * viscous, blade.slope_stiffness * viscous, blade.twist_stiffness]
    inertia = _inertia(blade.mass, blade.rotary_inertia, blade.polar_inertia, blade.mass_offset)
    jump = np.eye(6, dtype=complex)
    jump[3:, :3] = (np.diag(springs) + s**2 * inertia) / _FORCE
    return jump


def determinant(case, family, phase, s):
    """Zero at an eigenvalue of a sley whose blades are all elastic."""
    size = len(_FREEDOMS[family])
    used = np.ix_(*[[*_FREEDOMS[family], *(j + 3 for j in _FREEDOMS[family])]] * 2)
    steps = np.cumsum([segment.length for segment in case.segments])
    start, end = case.fell_extent
    places = np.unique(np.round([0, *steps, start, end, *(b.position for b in case.blades)], 10))
    state = np.eye(2 * size)[:, :size]
    for left, right in pairwise([*places, None]):
        for blade in case.blades:
            if abs(blade.position - left) < 1e-9:
                state = _blade(case, blade, s)[used] @ state
        if right is not None:
            middle = (left + right) / 2
            segment = case.segments[np.searchsorted(steps, middle)]
            rates = _span(case, segment, s, phase == "beat-up" and start < middle < end)
            state = expm(rates[used] * (right - left)) @ state
    return np.linalg.det(state[size:])


def root_near(case, family, phase, s):
    """The eigenvalue that the secant method reaches from close beside s."""
    return newton(
        lambda z: determinant(case, family, phase, z), s * 1.00001, x1=s * 1.00002, rtol=1e-10
    )


def roots_within(case, family, phase, radius):
    """How many eigenvalues have |s| < radius, by the argument principle."""
    circle = radius * np.exp(1j * np.linspace(0, np.pi, 300))
    angles = np.unwrap(np.angle([determinant(case, family, phase, s) for s in circle]))
    return round((angles[-1] - angles[0]) / np.pi)
