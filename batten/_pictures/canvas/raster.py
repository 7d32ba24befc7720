"""Triangles in space as an image, with hidden surfaces removed. It needs no OpenGL."""

from typing import NamedTuple

import numpy as np

from batten.model.arrays import Floats, Integers


class Raster(NamedTuple):
    """Rows run from the bottom up.

    Attributes:
        triangle: (rows, columns) the one that is seen in each pixel, or −1.
        weights: (rows, columns, 3) of its corners there.
        depth: (rows, columns) toward the eye.
        extent: left, right, bottom and top.
    """

    triangle: Integers
    weights: Floats
    depth: Floats
    extent: tuple[float, float, float, float]


def view_from(eye: Floats) -> Floats:
    """(3, 3) takes a point to the right, up and toward an eye that is far off in that direction."""
    right = np.cross([0, 0, 1], eye)
    view = np.array([right, np.cross(eye, right), eye])
    return np.asarray(view / np.linalg.norm(view, axis=1, keepdims=True))


def raster_of(corners: Floats, kept: Floats, longest: int) -> Raster:
    """Of (m, 3, 3) triangles in the axes of a view. They are cut away where `kept`, which is given
    at their (m, 3) corners, is negative. The image's `longest` side has about so many pixels."""
    low, high = corners[..., :2].min(axis=(0, 1)), corners[..., :2].max(axis=(0, 1))
    size = (high - low).max() / longest
    low -= 2 * size
    shape = ((high - low) / size + 3).astype(int)[::-1]
    flat = (corners[..., :2] - low) / size - 0.5
    tops = np.where(kept.max(axis=1) >= 0, flat[..., 1].max(axis=1), -1.0)
    owner, row = _spans(flat[..., 1].min(axis=1), tops)
    # Where each row of pixels crosses its triangle's sides.
    start, end = flat[owner], np.roll(flat[owner], 1, axis=1)
    rise = end[..., 1] - start[..., 1]
    share = (row[:, None] - start[..., 1]) / np.where(rise, rise, 1e-300)
    crosses = (share >= 0) & (share <= 1)
    across = start[..., 0] + share.clip(0, 1) * (end - start)[..., 0]
    line, column = _spans(
        across.min(1, initial=1e9, where=crosses), across.max(1, initial=0, where=crosses)
    )
    owner, row = owner[line], row[line]
    (a, b), (c, d) = (flat[:, 1:] - flat[:, :1]).transpose(1, 2, 0)
    slopes = np.array([[b - d, d, -b], [c - a, -c, a]]) / np.where(
        a * d != b * c, a * d - b * c, np.inf
    )

    def inside(values: Floats, chosen: Integers | slice = slice(None)) -> Floats:
        """From (m, 3) values at the corners."""
        (across, up), own = (slopes * values.T).sum(axis=1), owner[chosen]
        first = values[:, 0] - across * flat[:, 0, 0] - up * flat[:, 0, 1]
        return np.asarray(first[own] + across[own] * column[chosen] + up[own] * row[chosen])

    depths, pixels = (
        np.where(inside(kept) >= 0, inside(corners[..., 2]), -np.inf),
        row * shape[1] + column,
    )
    triangle, found, front = (
        np.full(shape, -1),
        np.zeros((*shape, 3)),
        np.full(shape.prod(), -1e300),
    )
    np.maximum.at(front, pixels, depths)
    nearest = np.flatnonzero(depths == front[pixels])
    at, depth = (row[nearest], column[nearest]), np.zeros(shape)
    triangle[at], depth[at] = owner[nearest], depths[nearest]
    found[at] = np.transpose([inside(0 * kept + corner, nearest) for corner in np.eye(3)])
    right, top = low + size * shape[::-1]
    return Raster(triangle, found, depth, (low[0], right, low[1], top))


def _spans(low: Floats, high: Floats) -> tuple[Integers, Integers]:
    """Each whole number in some ranges, after the index of its range."""
    first = np.ceil(low).astype(int)
    counts = (np.floor(high).astype(int) - first + 1).clip(0)
    owner = np.repeat(np.arange(len(counts)), counts)
    return owner, first[owner] + np.arange(len(owner)) - (np.cumsum(counts) - counts)[owner]
