"""What the model space of a DXF drawing shows, taken out of its blocks."""

import math
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import product
from typing import Any, NamedTuple

import numpy as np
import shapely
from ezdxf.lldxf.const import BOUNDARY_PATH_TEXTBOX, DXFError
from ezdxf.lldxf.encoding import decode_dxf_unicode, decode_mif_to_unicode
from ezdxf.math import Vec3
from ezdxf.path import from_hatch_boundary_path
from ezdxf.xclip import XClip

from batten.errors import InputError
from batten.model import checks
from batten.model.arrays import Floats
from batten.sections._dxf_curves import chain

SAG = 4e-4
"""Of the overall size: how far a curve may stand off a chord."""
_CURVES = "LINE", "ARC", "CIRCLE", "ELLIPSE", "SPLINE", "LWPOLYLINE", "POLYLINE"
_UNREADABLE = "REGION", "BODY", "3DSOLID", "3DFACE", "MESH", "MLINE", "ACAD_PROXY_ENTITY"
_BROKEN_LINE = re.compile("cent|dash|dot|hidden|phantom|divide|acad_iso", re.IGNORECASE)
_ANNOTATION_LAYER = re.compile(
    r"defpoints|cent(er|re)[ _-]?(lines?|marks?)?|ax[ie]s|dim(ension)?s?|hatch(ing)?"
    "|mittellinien?|bemassung|schraffur|оси|осевые|размеры|штриховка",
    re.IGNORECASE,
)
_FAULTS = DXFError, ArithmeticError, ValueError, IndexError
_WIDEST_STEP = math.pi / 8
_MOST_ENTITIES, _DEEPEST_BLOCK, _MOST_POINTS = 50_000, 20, 300_000


class _Inherited(NamedTuple):
    """What a block's entities take from the places where it is inserted."""

    layers: tuple[str, ...] = ()
    linetype: str = "Continuous"
    matrix: Floats = np.eye(4)

    def placed(self, points: Any) -> Floats:
        return np.asarray(points @ self.matrix[:3, :3] + self.matrix[3, :3])


class Curve(NamedTuple):
    """An entity, and where it stands."""

    entity: Any
    at: _Inherited


class Drawing:
    """The model space, in the drawing's units.

    Attributes:
        curves: those that may bound a section.
        hatches, broken: those that are shown, and the curves that are dashed or dotted.
        texts: each with its place.
        factors: by which the dimensions multiply the drawn lengths.
    """

    def __init__(self, document: Any, layers: list[str]) -> None:
        self._document, self._wanted = document, {_spelled(name).casefold() for name in layers}
        self.curves, self.hatches, self.broken = list[Curve](), list[Curve](), list[Curve]()
        self.factors: set[float] = set()
        self.texts: list[tuple[str, Any]] = []
        self._drawn_on: set[str] = set()
        self._count = 0
        try:
            self._gather(document.modelspace(), _Inherited())
        except InputError:
            raise
        except _FAULTS as error:
            raise _faulty(error) from None
        names = sorted(map(_spelled, self._drawn_on))
        for name in map(_spelled, layers):
            if name.casefold() not in map(str.casefold, names):
                remedy = checks.suggestion(name, names) if names else "the model space is empty"
                raise InputError(f'no line is on the layer "{name}"; {remedy}', ("layer",))

    def _gather(self, entities: Any, above: _Inherited) -> None:
        for entity in entities:
            kind = entity.dxftype()
            self._count += 1 + (max(entity.mcount - 1, 0) if kind == "INSERT" else 0)
            if self._count > _MOST_ENTITIES or len(above.layers) > _DEEPEST_BLOCK:
                raise InputError("there are too many entities or blocks; export the profile alone")
            if kind in ("TEXT", "MTEXT", "ATTRIB"):
                place = shapely.Point(above.placed(entity.dxf.insert.xyz)[:2])
                self.texts.append((entity.plain_text(), place))
            if kind == "DIMENSION":
                with suppress(*_FAULTS, KeyError, AttributeError):  # Its style may be missing.
                    self.factors.add(float(entity.override().get("dimlfac", 1.0)) or 1.0)
            if kind not in ("INSERT", "HATCH", *_CURVES, *_UNREADABLE) or entity.dxf.invisible:
                continue
            layer = (
                above.layers[-1] if above.layers and entity.dxf.layer == "0" else entity.dxf.layer
            )
            linetype = self._linetype(entity, layer, above)
            own = _Inherited((*above.layers, layer), linetype, above.matrix)
            if kind == "INSERT":
                self._gather(entity.attribs, above)
                self._insert(entity, own)
                continue
            self._drawn_on.update(own.layers)
            if self._is_shown(kind, own):
                self._keep(Curve(entity, own))

    def _keep(self, curve: Curve) -> None:
        if (kind := curve.entity.dxftype()) == "HATCH":
            self.hatches.append(curve)
        elif not self._is_broken(curve.at.linetype):
            self.curves.append(Curve(_readable(curve.entity, curve.at.layers[-1]), curve.at))
        elif kind in _CURVES:
            self.broken.append(curve)

    def _insert(self, insert: Any, own: _Inherited) -> None:
        data, block = insert.dxf, insert.block()
        if block is None:
            raise ValueError(f'the block "{data.name}" is missing')
        elsewhere = block.block.is_xref or block.block.is_xref_overlay
        if (elsewhere or XClip(insert).is_clipping_enabled) and self._is_shown("INSERT", own):
            what, cure = ("an external reference", "bind") if elsewhere else ("clipped", "trim")
            raise InputError(
                f'the block "{_spelled(data.name)}" is {what}, and may hold a part of the '
                f"section; {cure} it in the drawing, or name the profile's layer"
            )
        columns = range(data.column_count if data.column_spacing and insert.mcount > 1 else 1)
        rows = range(data.row_count if data.row_spacing and insert.mcount > 1 else 1)
        first = np.array(list(insert.matrix44().rows()))
        for column, row in product(columns, rows):
            # An array's spacing is turned with its block, but scaled only by the blocks around it.
            shift = Vec3(column * data.column_spacing, row * data.row_spacing)
            matrix = first.copy()
            matrix[3, :3] += insert.ocs().to_wcs(shift.rotate_deg(data.rotation)).xyz
            self._gather(block, own._replace(matrix=matrix @ own.matrix))

    def _linetype(self, entity: Any, layer: str, above: _Inherited) -> str:
        name: str = entity.dxf.linetype
        if name.upper() == "BYLAYER" and layer in self._document.layers:
            return str(self._document.layers.get(layer).dxf.linetype)
        return above.linetype if name.upper() == "BYBLOCK" else name

    def _is_broken(self, linetype: str) -> bool:
        known = self._document.linetypes
        return bool(_BROKEN_LINE.search(linetype)) or (
            linetype in known and len(known.get(linetype).simplified_line_pattern()) > 1
        )

    def _is_shown(self, kind: str, own: _Inherited) -> bool:
        """Whether an entity's layers let it be part of the profile."""
        layers, names = self._document.layers, [_spelled(name).casefold() for name in own.layers]
        if names[-1] in self._wanted:
            return True
        if self._wanted and self._wanted.isdisjoint(names):
            return False
        defined = [layers.get(name) for name in own.layers if name in layers]
        off = own.layers[-1] in layers and layers.get(own.layers[-1]).is_off()
        if off or any(layer.is_frozen() for layer in defined):
            return False
        return not (kind == "LINE" and _ANNOTATION_LAYER.fullmatch(names[-1]))


def layer_of(curve: Curve) -> str:
    """Its name, as a CAD program shows it."""
    return _spelled(curve.at.layers[-1])


def boundary_of(hatch: Curve) -> list[Curve]:
    """Its closed paths, without those that only leave room for text."""
    plane = hatch.entity.ocs(), hatch.entity.dxf.elevation.z
    try:
        edges = (p for p in hatch.entity.paths if not p.path_type_flags & BOUNDARY_PATH_TEXTBOX)
        paths = [from_hatch_boundary_path(edge, *plane) for edge in edges]
    except _FAULTS as error:
        raise _faulty(error) from None
    return [Curve(loop, hatch.at) for path in paths for loop in path.sub_paths() if len(loop)]


def size_of(curves: Sequence[Curve]) -> float:
    """The overall size of some curves, which must be flat."""
    rough = [points for points in _chains(curves, math.inf, _WIDEST_STEP) if len(points)]
    points = np.vstack(rough or [np.zeros((1, 3))])
    size = float(np.ptp(points[:, :2], axis=0).max())
    if not (np.abs(points).max() < 1e12 and size > 0):
        raise InputError("the coordinates are out of range, or all alike; redraw the profile")
    if max(np.ptp(points[:, 2]) for points in rough) > 1e-4 * size:
        raise InputError("a line leaves the x-y plane; export the profile as a flat drawing")
    return size


def lines_of(curves: Sequence[Curve], size: float, coarseness: float = 1) -> Any:
    """Each curve as a line of Shapely's, finely enough for a section of this size."""
    sag, step = SAG * size * coarseness, _WIDEST_STEP * min(math.sqrt(coarseness), 2)
    chains = (points[:, :2] if len(points) > 1 else None for points in _chains(curves, sag, step))
    return np.array([shapely.LineString(points) for points in chains], dtype=object)


def _chains(curves: Sequence[Curve], sag: float, step: float) -> Iterator[Floats]:
    count = 0
    for entity, at in curves:
        try:
            scale = max(math.hypot(*axis) for axis in at.matrix[:2, :3])
            points = at.placed(chain(entity, sag / scale, step))
        except _FAULTS as error:
            raise _faulty(error) from None
        if (count := count + len(points)) > _MOST_POINTS:
            raise InputError(f"there are over {_MOST_POINTS:,} points; export the profile alone")
        yield points


def _faulty(error: Exception) -> InputError:
    return InputError(f"a curve or block is faulty ({error}); redraw it")


def _spelled(name: str) -> str:
    """Before R2007, a letter outside the file's code page is written as its number."""
    return decode_mif_to_unicode(decode_dxf_unicode(name))


def _readable(entity: Any, layer: str) -> Any:
    kind = entity.dxftype()
    mesh = kind == "POLYLINE" and not (entity.is_2d_polyline or entity.is_3d_polyline)
    if mesh or kind in _UNREADABLE:
        raise InputError(
            f'the {"mesh" if mesh else kind} on the layer "{_spelled(layer)}" cannot be read; '
            "explode it into lines and arcs, or name the profile's layer"
        )
    return entity
