"""What the tests of DXF draw, in mm."""

import numpy as np

BOX = (120 * 80 - 108 * 68, (80 * 120**3 - 68 * 108**3) / 12, (120 * 80**3 - 108 * 68**3) / 12)


def rectangle(space, x, y, width, height, **attributes):
    corners = [(x, y), (x + width, y), (x + width, y + height), (x, y + height)]
    return space.add_lwpolyline(corners, close=True, dxfattribs=attributes)


def box(space, **attributes):
    rectangle(space, 0, 0, 120, 80, **attributes)
    rectangle(space, 6, 6, 108, 68, **attributes)


def xy(point):
    return point.real, point.imag


def circle(radius, corners):
    return [xy(radius * np.exp(2j * np.pi * n / corners)) for n in range(corners)]


def in_mm(polygon):
    shape = polygon.properties
    return 1e6 * shape.area, 1e12 * shape.second_moment, 1e12 * shape.vertical_second_moment


def by_corners(polygon):
    """The area in mm², and ∫x² dA about the drawing's origin, by Green's theorem."""
    sums = []
    for ring in (polygon.points, *polygon.holes):
        (x, y), (p, q) = 1e3 * np.array(ring).T, 1e3 * np.roll(ring, -1, axis=0).T
        cross = x * q - p * y
        sums.append(np.abs([cross.sum() / 2, cross @ (x * x + x * p + p * p) / 12]))
    return tuple(sums[0] - sum(sums[1:]))
