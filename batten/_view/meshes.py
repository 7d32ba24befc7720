"""Arrays as PyVista meshes."""

from typing import Any

import numpy as np
import pyvista

from batten._scene.bodies import Body
from batten._scene.surfaces import Surface
from batten.model.arrays import Floats


def mesh_of(body: Body | Surface) -> pyvista.PolyData:
    """A mesh of triangles, or of lines."""
    corners = body.cells.shape[1]
    cells = np.insert(body.cells, 0, corners, axis=1).ravel()
    if corners == 2:
        return pyvista.PolyData(body.points, lines=cells)
    return pyvista.PolyData(body.points, cells)


def moved(mesh: pyvista.PolyData, displacement: Floats) -> Any:
    """A displaced copy, with normals that are smooth except at corners."""
    copy = mesh.copy()
    copy.points += displacement
    if copy.n_lines:
        return copy
    return copy.compute_normals(cell_normals=False, split_vertices=True, consistent_normals=False)
