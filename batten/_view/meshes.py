"""Arrays as PyVista meshes."""

from typing import Any

import numpy as np
import pyvista

from batten._scene.surfaces import Surface
from batten.model.arrays import Floats


def solid(surface: Surface) -> pyvista.PolyData:
    """A mesh of triangles, which may be empty."""
    if not len(surface.points):
        return pyvista.PolyData()
    return pyvista.PolyData(surface.points, np.insert(surface.triangles, 0, 3, axis=1).ravel())


def polylines(lines: list[Floats]) -> pyvista.PolyData:
    """A mesh of lines, each through (n, 3) points; it may be empty."""
    if not lines:
        return pyvista.PolyData()
    ends = np.cumsum([len(line) for line in lines])
    cells = [
        [len(line), *range(end - len(line), end)] for line, end in zip(lines, ends, strict=True)
    ]
    return pyvista.PolyData(np.vstack(lines), lines=np.concatenate(cells))


def moved(mesh: pyvista.PolyData, displacement: Floats) -> Any:
    """A displaced copy, with normals that are smooth except at corners."""
    copy = mesh.copy()
    copy.points += displacement
    if copy.n_lines:
        return copy
    return copy.compute_normals(cell_normals=False, split_vertices=True, consistent_normals=False)
