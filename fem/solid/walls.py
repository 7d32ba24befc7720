"""Rough measures of a section's walls, which need no mesh."""

import math
from functools import lru_cache

import numpy as np

from batten.model.section import Section


@lru_cache(maxsize=256)
def wall_of(section: Section) -> float:
    """The mean thickness of its walls, m."""
    sides = np.vstack([ring - np.roll(ring, 1, axis=0) for ring in section.outline()])
    return 2 * section.properties.area / float(np.hypot(*sides.T).sum())


@lru_cache(maxsize=256)
def reach_of(section: Section) -> float:
    """A length of beam within which a distortion of the section dies away, m.

    The walls resist it in their own planes as a beam on an elastic bed, and across them as that
    bed, so the length grows with the root of their slenderness.
    """
    size = max(section.size)
    return 1.5 * size * math.sqrt(size / wall_of(section))
