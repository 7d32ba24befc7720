"""Writing mode shapes in the format that a file's name asks for."""

from collections.abc import Callable
from pathlib import Path

from batten._export.mesh import write_vtk, write_vtu
from batten._export.table import write_table
from batten._export.universal import write_universal
from batten._files.atomic import replacing, spare_inputs
from batten._files.drive_schema import files_read
from batten._files.faults import AnyPath, FileError, as_path
from batten._modal.selection import select_modes
from batten._scene.sley import Scene, scene_of
from batten.model import checks, limits
from batten.model.families import Family
from batten.model.sley import Phase, Sley
from batten.results.modes import Modes

_WRITERS: dict[str, Callable[[Path, Scene], None]] = {
    ".vtu": write_vtu,
    ".vtk": write_vtk,
    ".csv": write_table,
    ".uff": write_universal,
    ".unv": write_universal,
}


def export(
    source: Sley | Modes,
    path: AnyPath,
    *,
    count: int | None = None,
    family: Family | None = None,
    phase: Phase | None = None,
    points: int | None = None,
) -> None:
    """Write mode shapes of unit modal mass, in SI. A failed write leaves an earlier file whole.

    Args:
        source: a sley, or modes that `batten.modes` has solved.
        path: .vtu or .vtk for a solid with one displacement field a mode; .csv for the shapes
            along the axis; .uff or .unv for a Universal File, which needs the `uff` extra.
        count: how many modes of each family; by default 6.
        family: by default every one that the sley has.
        phase: "free", the default, or "beat-up".
        points: how many equally spaced stations, to which the blades, masses and steps are
            added; by default as many as the shapes need.
    """
    write_modes(source, path, count, family, phase, points)


def write_modes(
    source: Sley | Modes,
    path: AnyPath,
    count: int | None,
    family: Family | None,
    phase: Phase | None,
    points: int | None,
) -> Scene:
    """`export`, which returns what it wrote."""
    file = as_path(path)
    if file.suffix.lower() not in _WRITERS:
        raise FileError(file, f"the name gives no format; end it with one of {', '.join(_WRITERS)}")
    if points is not None:
        points = checks.whole("points", points, 2, limits.ELEMENTS)
    families = select_modes(source, count, family, phase)
    spare_inputs(file, None, *files_read(families[0].case))
    sley = scene_of(families, points)
    with replacing(file) as temporary:
        _WRITERS[file.suffix.lower()](temporary, sley)
    return sley
