"""A section from a DXF drawing."""

import codecs
import logging
from collections.abc import Sequence
from importlib.util import find_spec
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from batten.errors import Doubt, InputError, Outlines, warn
from batten.model import checks, limits
from batten.model.quantities import DRAWING_UNITS, FINE_MM
from batten.sections._polygon import Polygon

_CODES = {1: "in", 2: "ft", 4: "mm", 5: "cm", 6: "m", 13: "um", 14: "dm"}
_LARGEST_FILE = 50_000_000
_PLAUSIBLE = 5e-4, 2.0  # m


def from_dxf(
    file: str | PathLike[str],
    *,
    layer: str | Sequence[str] | None = None,
    units: str | None = None,
    outline: int | None = None,
) -> Polygon:
    """The one profile that a DXF file draws at full size. Needs the `dxf` extra.

    The drawing's x is forward and its y is up. Text, dimensions, centre lines, a frame and side
    views are passed over.

    Args:
        layer: the layer or layers that hold the profile; by default all that are shown.
        units: "mm", "cm", "m", "in" or "ft"; by default those that the drawing states.
        outline: the number of the section's outline. If the drawing leaves a doubt, the error
            lists them.
    """
    if not isinstance(file, str | PathLike) or "\0" in str(file):
        raise InputError(f"{file!r:.60} is not a file name; give a path as text", ("file",))
    for package in ("ezdxf", "sectionproperties"):
        if find_spec(package) is None:
            raise InputError(
                f"a DXF section needs the {package} package; run `pip install {package}`"
            )
    path = Path(file)
    layers = [layer] if isinstance(layer, str) else layer
    if not (layers is None or np.iterable(layers)):
        raise InputError(f"{layer!r:.60} is not a layer's name; give it as text", ("layer",))
    unit = None if units is None else checks.choice("units", units, list(DRAWING_UNITS))
    number = None if outline is None else checks.whole("outline", outline, 1, limits.ELEMENTS)
    try:
        polygon, doubts = _profile(path, [str(name) for name in layers or ()], unit, number)
    except InputError as error:
        problem = f'in "{path.name}", {error.problem}'
        if isinstance(error.problem, Outlines):
            problem = Outlines(problem)
            vars(problem).update(vars(error.problem), name=path.stem)
        where = error.where if error.where in (("layer",), ("units",)) else ("file",)
        raise InputError(problem, where) from None
    front_to_back, height = (FINE_MM(size) for size in polygon.size)
    logging.getLogger("batten").info(
        f"{path.name}: {front_to_back} from front to back and {height} high; "
        f"holes: {len(polygon.holes)}."
    )
    warn(*(doubt.reworded(f'in "{path.name}", {doubt}') for doubt in doubts), stacklevel=2)
    return polygon


def _profile(
    path: Path, layers: list[str], given_unit: str | None, outline: int | None
) -> tuple[Polygon, list[Doubt]]:
    from batten.sections._dxf_drawing import Drawing
    from batten.sections._dxf_rings import rings_of
    from batten.sections._dxf_sheet import Sheet

    document = _document(path)
    unit = given_unit or _CODES.get(document.header.get("$INSUNITS", 0))
    if unit is None or not (given_unit or document.loaded_dxfversion > "AC1014"):
        raise InputError('the drawing states no units; give them, as units = "mm"', ("units",))
    metres = DRAWING_UNITS[unit]
    sheet = Sheet(Drawing(document, layers), unit, metres, by_layer=bool(layers))
    section, doubts = sheet.section(outline)
    size = float(section.size.max())
    if not (given_unit or _PLAUSIBLE[0] <= size * metres <= _PLAUSIBLE[1]):
        raise InputError(
            f"the drawing's own units make the section {size:,.10g} {unit} across; give the true "
            'ones, as units = "mm"',
            ("units",),
        )
    outer, *holes = ((ring * metres).round(12).tolist() for ring in rings_of(sheet, section))
    polygon = Polygon(points=outer, holes=holes)
    _ = polygon.properties  # so that a fault is told with the file's name
    checks.store(polygon, "_drawn_in", unit)
    return polygon, doubts


def _document(path: Path) -> Any:
    from ezdxf.filemanagement import read, readfile

    try:
        with path.open("rb") as file:
            start = file.read(4)
        if path.stat().st_size > _LARGEST_FILE:
            raise InputError(f"there are over {_LARGEST_FILE / 1e6:g} MB; export the profile alone")
    except OSError as error:
        raise InputError(f"nothing can be read ({error.strerror}); check the path {path}") from None
    if start == b"AC10":
        raise InputError("the format is DWG; export the drawing as DXF")
    try:
        if start.startswith(codecs.BOM_UTF8):  # a text editor's, which ezdxf does not expect
            with path.open(encoding="utf-8-sig", errors="replace") as text:
                return read(text)
        return readfile(path)
    except Exception as error:  # ezdxf has no one class for all that a broken file can raise
        raise InputError(
            f"this is not a valid DXF drawing ({str(error).strip()[:100]}); export it again"
        ) from None
