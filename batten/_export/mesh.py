"""The solid sley as a VTK mesh, with one displacement field a mode."""

import re
from pathlib import Path
from tempfile import TemporaryDirectory

import meshio
import numpy as np

from batten._export.names import clipped, field_name
from batten._scene.motion import check_size
from batten._scene.profiles import extent, stand_in_note
from batten._scene.sley import Scene
from batten._scene.surfaces import along, beam_surface, reed_surface
from batten.model.arrays import Floats, Integers

_AXIS, _BEAM, _REED, _BLADE = range(4)
_MOST_VECTORS = 20_000_000
_LEGACY_HEADER_BYTES = 255


def write_vtu(path: Path, sley: Scene) -> None:
    """VTK's XML format. A comment at its head describes the case."""
    # Two hyphens in a row would end the comment.
    comment = f"<!-- {re.sub('-(?=-)', '- ', _description(sley))} -->"
    declaration, rest = _encoded(sley, "vtu").split(b"\n", 1)
    path.write_bytes(b"\n".join([declaration, comment.encode(), rest]))


def write_vtk(path: Path, sley: Scene) -> None:
    """VTK's legacy format, in the version that old programs read too."""
    header = clipped(_description(sley), _LEGACY_HEADER_BYTES)
    version, _, rest = _encoded(sley, "vtk42").split(b"\n", 2)
    path.write_bytes(b"\n".join([version, header.encode(), rest]))


def _encoded(sley: Scene, file_format: str) -> bytes:
    with TemporaryDirectory() as folder:
        scratch = Path(folder, "mesh")
        meshio.write(scratch, _mesh(sley), file_format)
        return scratch.read_bytes()


def _description(sley: Scene) -> str:
    parts = "Modes of unit modal mass, in SI.", stand_in_note(sley.profiles), sley.title
    return " ".join(filter(None, parts))


def _mesh(sley: Scene) -> meshio.Mesh:
    points, cells, parts, total = [], [], [], 0
    for part, (corners, indices) in _parts(sley).items():
        if len(indices):
            points.append(corners)
            cells.append(("line" if indices.shape[1] == 2 else "triangle", indices + total))
            parts.append(np.full(len(indices), part, np.int32))
            total += len(corners)
    check_size(len(sley.shapes), total, _MOST_VECTORS)
    every = np.vstack(points)
    fields = {field_name(shape): shape.displacement(every) for shape in sley.shapes}
    return meshio.Mesh(every, cells, point_data=fields, cell_data={"part": parts})


def _parts(sley: Scene) -> dict[int, tuple[Floats, Integers]]:
    """Points and cells. A blade is only a mark on its section: the model gives it no shape."""
    beam, reed = beam_surface(sley.profiles, sley.x), reed_surface(sley.profiles, sley.x)
    bottom, top = extent(sley.profiles)[:, 1]
    marks = along(np.array([(0.0, 0.0), (0.0, bottom - (top - bottom) / 2)]), np.array(sley.blades))
    first = np.arange(len(sley.x) - 1)
    return {
        _AXIS: (along(np.zeros((1, 2)), sley.x)[:, 0], np.column_stack([first, first + 1])),
        _BEAM: (beam.points, beam.triangles),
        _REED: (reed.points, reed.triangles),
        _BLADE: (marks.reshape(-1, 3), np.arange(2 * len(marks)).reshape(-1, 2)),
    }
