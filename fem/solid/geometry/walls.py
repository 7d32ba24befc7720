"""Rough measures of a section's walls, which need no mesh."""

import math
from functools import lru_cache

import numpy as np

from batten.model.arrays import Floats
from batten.model.section import Material, Section, across_fibres


@lru_cache(maxsize=256)
def wall_of(section: Section) -> float:
    """The mean thickness of its walls, m."""
    sides = np.vstack([ring - np.roll(ring, 1, axis=0) for ring in section.outline()])
    return 2 * section.properties.area / float(np.hypot(*sides.T).sum())


@lru_cache(maxsize=256)
def reach_of(section: Section, material: Material) -> float:
    """A length of beam within which a distortion of the section dies away, m.

    The walls resist it in their own planes as a beam on an elastic bed, and across them as that
    bed, so the length grows with the root of their slenderness. Fibres stiffen the beam alone.
    """
    size, across = max(section.size), across_fibres(material)
    stiffer = max(material.youngs_modulus / across.modulus, 1.0) if across else 1.0
    return 1.5 * size * math.sqrt(size / wall_of(section) * math.sqrt(stiffer))


def walls_behind(section: Section, places: Floats, normals: Floats) -> Floats:
    """The thickness of the wall at (n, 2) places on its outline, against their (n, 2) normals, m.
    Where that line runs on along another wall, it is the mean thickness."""
    start = np.vstack(section.outline()) @ [1, 1j]
    end = np.vstack([np.roll(ring, -1, axis=0) for ring in section.outline()]) @ [1, 1j]
    # Seen from each place, with the wall's depth along the real axis.
    one, other = (
        (e - (places @ [1, 1j])[:, None]) * (normals @ [-1, 1j])[:, None] for e in (start, end)
    )
    leaves, mean = (one.imag <= 0) & (other.imag > 0), wall_of(section)
    depths = (one.conj() * other).imag / np.where(leaves, other.imag - one.imag, 1.0)
    depths = np.where(leaves & (depths > 0.1 * mean), depths, np.inf).min(axis=1)
    return np.where(depths < 2.5 * mean, depths, mean)


def floor_of(section: Section, back: float, front: float) -> float:
    """The thickness of the lowest wall between two places forward, where it is thin, m."""
    start = np.vstack(section.outline())
    end = np.vstack([np.roll(ring, -1, axis=0) for ring in section.outline()])
    found = []
    for y in np.linspace(back, front, 11)[1:-1] + 1e-7 * (front - back):
        crossing = (start[:, 0] > y) != (end[:, 0] > y)
        (y0, z0), (run, rise) = start[crossing].T, (end - start)[crossing].T
        found += np.diff(np.sort(z0 + rise * (y - y0) / run))[:1].tolist()
    return float(np.quantile(found, 0.25)) if found else math.inf
