"""A joint as a solid, coloured by its range of stress."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize

from batten._pictures.canvas.raster import raster_of, view_from
from batten._pictures.canvas.style import INK, expect, inches_of, several_axes, without_tex, wrapped
from batten.model.arrays import Floats
from batten.model.quantities import MPA, SPEED
from batten.results.joint import BLADE, WALL
from batten.results.joint_stress import JointStress
from batten.results.skin import normals_of
from batten.results.table import unbroken

_CUT_METAL, _OUTLINE = (0.62, 0.62, 0.62, 1), (0.15, 0.15, 0.15, 1)
_PIXELS_PER_INCH, _MOST_PIXELS = 270, 640


@without_tex
def joint_stress(joint: JointStress, axes: Sequence[Axes] | None = None) -> list[Axes]:
    """The joint from below, and from above with the beam cut open; on two axes.

    The colours end at the hot spot's range. A ring marks the hot spot, dotted where it is hidden.
    """
    expect("joint", joint, JointStress, source="batten.joint_stress")
    both, spot = several_axes(axes, 1, 2, (10, 5.2)), joint.hot_spot
    colours = ScalarMappable(Normalize(0, max(spot.range, 1.0) / 1e6), "YlOrRd")
    head, wall = (joint.points[joint.triangles[joint.part == part]] for part in (BLADE, WALL))
    off = np.subtract(spot.point, (head.min(axis=(0, 1)) + head.max(axis=(0, 1))) / 2)
    side = np.where(off[:2] < -1e-6, -1, 1) * [0.8, 1.0]
    low, high = wall[..., 2].min(), wall[..., 2].max()
    cut = max(low + 0.45 * (high - low), spot.point[2] + 0.1 * (high - low))
    _view(both[0], joint, high + 1, np.append(side, -0.75), colours)
    _view(both[1], joint, cut, np.append(side * [1, 0.45], 1.1), colours)
    face = "front" if side[1] > 0 else "back"
    both[0].set_title(f"From below, at the {face}", fontsize=9)
    both[1].set_title("From above, cut open", fontsize=9)
    label = f"Stress range at {SPEED(spot.picks_per_minute)}, MPa. "
    label += f"The ring is blade {spot.blade}'s hot spot, with {MPA(spot.range)}."
    if allowed := spot.allowed(joint.life.required):
        label += f" For {joint.life.span}, {MPA(allowed)} is allowed."
    label = wrapped(unbroken(label), 1.2 * sum(map(inches_of, both)))
    both[0].figure.colorbar(
        colours, ax=both, location="bottom", shrink=0.7, aspect=35, extend="max", label=label
    )
    return both


def _view(
    axes: Axes, joint: JointStress, height: float, eye: Floats, colours: ScalarMappable
) -> None:
    """Up to a height. The surface has no inside, so its back stands for cut metal."""
    view, (foot, lids) = view_from(eye), _cuts(joint, height)
    corners, ranges = joint.points[joint.triangles], joint.range[joint.triangles]
    low = corners[..., 2].min(axis=1, keepdims=True) < foot
    kept = np.where(low, corners[..., 2] - foot, height - corners[..., 2])
    corners = np.vstack([corners, lids]) @ view.T
    kept, ranges = (np.vstack([each, np.ones((len(lids), 3))]) for each in (kept, ranges))
    seen = raster_of(corners, kept, min(round(_PIXELS_PER_INCH * inches_of(axes)), _MOST_PIXELS))
    drawn, normals = seen.triangle >= 0, normals_of(corners)[seen.triangle]
    image = colours.to_rgba(np.vecdot(seen.weights, ranges[seen.triangle]) / 1e6)
    image[..., :3] *= 0.8 + 0.2 * (normals @ [-0.3, 0.4, 0.87]).clip(0, 1)[..., None]
    cut = (normals[..., 2] < 0) | (seen.triangle >= len(joint.triangles))
    image[cut], normals[cut], normals[~drawn] = _CUT_METAL, (0, 0, -1), 0.0
    image[~drawn] = 0.0
    (left, right, bottom, top), depth = seen.extent, np.where(cut, 0.0, seen.depth)
    for axis in (0, 1):
        turns = np.vecdot(normals, np.roll(normals, 1, axis)) < 0.8
        steps = np.abs(depth - np.roll(depth, 1, axis)) > (right - left) / 40
        image[(turns | steps) & (drawn | np.roll(drawn, 1, axis))] = _OUTLINE
    axes.imshow(image, origin="lower", extent=seen.extent)
    x, y, near = view @ joint.hot_spot.point
    row, column = (
        np.array([(y - bottom) / (top - bottom), (x - left) / (right - left)]) * drawn.shape
    ).astype(int)
    around = seen.depth[max(row - 1, 0) : row + 2, max(column - 1, 0) : column + 2]
    hidden = around.min(initial=np.inf) > near + (right - left) / 100
    axes.scatter(
        x, y, 260, "none", edgecolors=INK, linewidths=1.8, linestyle=":" if hidden else "-"
    )
    axes.set_aspect("equal", "datalim")
    axes.set_axis_off()


def _cuts(joint: JointStress, height: float) -> tuple[float, Floats]:
    """The height above which the blade is whole, and (n, 3, 3) triangles that close the walls where
    they are cut. Both come from the edges at which the surface ends."""
    points, same = np.unique(joint.points.round(9), axis=0, return_inverse=True)
    corners = same[joint.triangles]
    edges = np.sort(np.stack([corners, np.roll(corners, 1, axis=1)], axis=-1)).reshape(-1, 2)
    _, first, counts = np.unique(edges @ [len(points), 1], return_index=True, return_counts=True)
    ends, parts = points[edges[first[counts == 1]]], joint.part[first[counts == 1] // 3]
    blade = ends[parts == BLADE, :, 2]
    foot = blade[blade < points[corners[joint.part == BLADE], 2].mean()].max(initial=-np.inf)
    left, right = points[corners[joint.part == WALL], 0].min(), points[:, 0].max()
    start, end = ends[(ends[..., 0] < left + 1e-8).all(axis=1)].swapaxes(0, 1)
    crossing = (start[:, 2] < height) != (end[:, 2] < height)
    (_, y, z), (_, run, rise) = start[crossing].T, (end - start)[crossing].T
    sides = np.sort(y + run * (height - z) / rise)
    lids = [
        [(left, back, height), (right, front, height), (x, y, height)]
        for back, front in zip(sides[::2], sides[1::2], strict=False)
        for x, y in ((left, front), (right, back))
    ]
    return foot, np.reshape(lids, (-1, 3, 3))
