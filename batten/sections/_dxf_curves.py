"""One curve of a DXF drawing as a chain of straight pieces."""

import math
from itertools import pairwise
from typing import Any

import numpy as np
import shapely
from ezdxf.path import Path
from scipy.interpolate import CubicSpline

from batten.model.arrays import Floats

_STRAIGHT = 1e-6  # a smaller bulge is rounding
_IN_A_SPAN = 64  # points between two knots, before they are thinned


def chain(curve: Any, sag: float, step: float) -> Floats:
    """(n, 3) points along a curve, in the coordinates of its block.

    Args:
        sag: how far the curve may stand off a chord.
        step: the widest angle of a chord on an arc.
    """
    if isinstance(curve, Path) or curve.dxftype() == "SPLINE":
        # A spline's chords all cut inside its bends, so they must lie closer than an arc's.
        line = shapely.LineString(_spline(curve, min(sag / 16, 1e100)))
        return np.array((line if math.isinf(sag) else line.simplify(sag / 16)).coords)
    kind, data = curve.dxftype(), curve.dxf
    if kind == "LINE":
        return np.array([data.start.xyz, data.end.xyz])
    if kind.endswith("POLYLINE"):
        return _polyline(curve, sag, step)
    if kind == "ELLIPSE":
        centre, axes = data.center, (data.major_axis, curve.minor_axis)
        start, end = data.start_param, data.end_param
    else:
        frame = curve.ocs()  # mirrored, if the extrusion is along −z
        centre, axes = frame.to_wcs(data.center), (frame.ux * data.radius, frame.uy * data.radius)
        degrees = (data.start_angle, data.end_angle) if kind == "ARC" else (0, 360)
        start, end = map(math.radians, degrees)
    span = (end - start) % math.tau
    if abs(end - start) > 1 and min(span, math.tau - span) < 1e-6:
        span = math.tau
    circle = _unit_arc(start, span, axes[0].magnitude, sag, step)
    return np.asarray(np.array(centre.xyz) + circle @ np.array([axis.xyz for axis in axes]))


def _polyline(curve: Any, sag: float, step: float) -> Floats:
    if curve.dxftype() == "LWPOLYLINE":
        corners, height = list(curve.get_points("xyb")), curve.dxf.elevation
    else:
        # One that is fitted with a spline also holds that spline's frame, which is not drawn.
        drawn = [v.dxf for v in curve.vertices if not v.dxf.flags & v.SPLINE_FRAME_CONTROL_POINT]
        if curve.is_3d_polyline:
            return np.reshape([v.location.xyz for v in drawn + drawn[: curve.is_closed]], (-1, 3))
        corners, height = [(*v.location.vec2, v.bulge) for v in drawn], curve.dxf.elevation.z
    points = [corner[:2] for corner in corners[:1]]
    for (x, y, bulge), (*end, _) in pairwise(corners + corners[: curve.is_closed]):
        if abs(bulge) > _STRAIGHT and (chord := complex(*end) - complex(x, y)):
            spoke = -chord * complex(0.5, (1 / bulge - bulge) / 4)  # from the centre to the start
            along, across = _unit_arc(0, 4 * math.atan(abs(bulge)), abs(spoke), sag, step)[1:-1].T
            arc = complex(x, y) + spoke * (along - 1 + 1j * np.sign(bulge) * across)
            points += zip(arc.real, arc.imag, strict=True)
        points.append(end)
    frame = curve.ocs()
    axes = np.array([frame.ux.xyz, frame.uy.xyz])
    return np.asarray(np.reshape(points, (-1, 2)) @ axes + (frame.uz * height).xyz)


def _spline(curve: Any, sag: float) -> Any:
    if isinstance(curve, Path):  # A hatch's boundary, which is closed whatever it says.
        return [point.xyz for point in (*curve.flattening(sag), curve.start)]
    if curve.closed and not curve.control_point_count():
        points = np.array(curve.fit_points)
        chords = np.linalg.norm(points - np.roll(points, 1, axis=0), axis=1)
        points = points[chords > 1e-9 * chords.max()]  # The last may repeat the first.
        points = np.vstack([points, points[:1]])
        knots = np.append(0, np.linalg.norm(np.diff(points, axis=0), axis=1).cumsum())
        return CubicSpline(knots, points, bc_type="periodic")(_between(knots))
    spline = curve.construction_tool()
    if spline.is_clamped:
        return [point.xyz for point in spline.flattening(sag)]
    # A periodic spline has knots beyond its ends, over which ezdxf's flattening would run.
    knots = np.unique(spline.knots()[spline.degree : spline.count + 1])
    return [point.xyz for point in spline.points(_between(knots))]


def _between(knots: Floats) -> Floats:
    spans = np.linspace(knots[:-1], knots[1:], _IN_A_SPAN, endpoint=False, axis=1)
    return np.append(spans, knots[-1])


def _unit_arc(start: float, span: float, radius: float, sag: float, step: float) -> Floats:
    """Corners set just outside the arc, so that the chords enclose the very area that it does."""
    whole, step = span == math.tau, max(min(step, math.sqrt(8 * sag / max(radius, 1e-300))), 0.02)
    count = 4 * math.ceil(span / step / 4) if whole else max(math.ceil(span / step - 1e-9), 2)
    angles = start + np.linspace(0, span, count + 1)
    excess = 1 / np.sinc(span / count / math.pi)
    radii = np.full(count + 1, math.sqrt(excess))
    if not whole:
        # The ends stay put, so the other radii r have 2r + (n − 2)r² = nθ/sin θ.
        radii[:] = count * excess / (1 + math.sqrt(1 + (count - 2) * count * excess))
        radii[[0, -1]] = 1.0
    return np.asarray(radii[:, None] * np.column_stack([np.cos(angles), np.sin(angles)]))
