"""The lines of a DXF drawing that may bound a section, as chains of straight pieces."""

import math
import re
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import shapely
from ezdxf.lldxf.const import DXFError

from batten.errors import InputError
from batten.model import checks
from batten.model.arrays import Floats

_CURVES = "LINE", "ARC", "CIRCLE", "ELLIPSE", "SPLINE", "LWPOLYLINE", "POLYLINE"
_UNREADABLE = "REGION", "BODY", "3DSOLID", "3DFACE", "MESH", "MLINE", "ACAD_PROXY_ENTITY"
_BROKEN_LINE = re.compile("cent|dash|dot|hidden|phantom|divide|acad_iso", re.IGNORECASE)
_ANNOTATION_LAYER = re.compile(
    r"defpoints|cent(er|re)[ _-]?(lines?|marks?)?|ax[ie]s|dim(ension)?s?|hatch(ing)?"
    "|mittellinien?|bemassung|schraffur|оси|осевые|размеры|штриховка",
    re.IGNORECASE,
)
_SAG = 4e-4  # of the overall size: how far a curve may stand off a chord
_WIDEST_STEP = math.pi / 8
_MOST_ENTITIES, _DEEPEST_BLOCK = 50_000, 20


class _Inherited(NamedTuple):
    """What a block's entities take from the places where it is inserted."""

    layers: tuple[str, ...] = ()
    linetype: str = "Continuous"


class Drawing:
    """The curves of the model space, in the drawing's units.

    Attributes:
        lettering: (n, 2) where text stands.
        advice: how to single out the profile, for a message.
    """

    def __init__(self, document: Any, layers: list[str]) -> None:
        self._document, self._wanted = document, {name.casefold() for name in layers}
        self._curves: list[tuple[Any, str]] = []
        self._drawn_on: set[str] = set()
        self._texts: list[tuple[float, float]] = []
        self._count = 0
        try:
            self._gather(document.modelspace(), _Inherited())
            rough = [_chain(curve, math.inf, _WIDEST_STEP) for curve, _ in self._curves]
        except InputError:
            raise
        except (DXFError, ArithmeticError, ValueError, IndexError) as error:
            raise InputError(f"a curve or block is faulty ({error}); redraw it") from None
        names = sorted(self._drawn_on)
        for name in layers:
            if name.casefold() not in map(str.casefold, names):
                remedy = checks.suggestion(name, names) if names else "the model space is empty"
                raise InputError(f'no line is on the layer "{name}"; {remedy}', ("layer",))
        if not rough:
            raise InputError(
                "the model space shows no unbroken line; draw the profile's outline there"
            )
        points = np.vstack(rough)
        self._size = float(np.ptp(points[:, :2], axis=0).max())
        if not (np.abs(points).max() < 1e12 and self._size > 0):
            raise InputError("the coordinates are out of range, or all alike; redraw the profile")
        if max(np.ptp(chain[:, 2]) for chain in rough) > 1e-4 * self._size:
            raise InputError("a line leaves the x-y plane; export the profile as a flat drawing")
        self.lettering = np.reshape(self._texts, (-1, 2))
        used = ", ".join(f'"{name}"' for name in sorted({name for _, name in self._curves})[:12])
        self.advice = f"have the profile alone on a layer, and name that (lines are on {used})"

    def strokes(self, coarseness: float = 1) -> list[Floats]:
        """Each curve as an array (n, 2)."""
        sag, step = _SAG * self._size * coarseness, _WIDEST_STEP * min(math.sqrt(coarseness), 2)
        return [_chain(curve, sag, step)[:, :2] for curve, _ in self._curves]

    def layers_along(self, lines: Any) -> set[str]:
        """The layers of the curves that start on these lines of Shapely's."""
        starts = shapely.points([stroke[0] for stroke in self.strokes()])
        near = shapely.dwithin(starts, lines, 10 * _SAG * self._size)
        return {layer for (_, layer), on in zip(self._curves, near, strict=True) if on}

    def _gather(self, entities: Any, above: _Inherited) -> None:
        for entity in entities:
            self._count += 1
            if self._count > _MOST_ENTITIES or len(above.layers) > _DEEPEST_BLOCK:
                raise InputError("there are too many entities or blocks; export the profile alone")
            kind = entity.dxftype()
            if kind in ("TEXT", "MTEXT"):
                self._texts.append(tuple(entity.dxf.insert.vec2))
            if kind not in ("INSERT", *_CURVES, *_UNREADABLE) or entity.dxf.invisible:
                continue
            layer = (
                above.layers[-1] if above.layers and entity.dxf.layer == "0" else entity.dxf.layer
            )
            own = _Inherited((*above.layers, layer), self._linetype(entity, layer, above))
            if kind == "INSERT":
                for copy in entity.multi_insert() if entity.mcount > 1 else [entity]:
                    self._gather(copy.virtual_entities(), own)
                continue
            self._drawn_on.update(own.layers)
            if self._counts(kind, own):
                self._curves += [(piece, layer) for piece in _pieces(entity, layer)]

    def _linetype(self, entity: Any, layer: str, above: _Inherited) -> str:
        name: str = entity.dxf.linetype
        if name.upper() == "BYLAYER" and layer in self._document.layers:
            return str(self._document.layers.get(layer).dxf.linetype)
        return above.linetype if name.upper() == "BYBLOCK" else name

    def _counts(self, kind: str, own: _Inherited) -> bool:
        """Whether an entity may be part of the profile."""
        linetypes, layers = self._document.linetypes, self._document.layers
        if _BROKEN_LINE.search(own.linetype) or (
            own.linetype in linetypes
            and len(linetypes.get(own.linetype).simplified_line_pattern()) > 1
        ):
            return False
        if own.layers[-1].casefold() in self._wanted:
            return True
        if self._wanted and self._wanted.isdisjoint(map(str.casefold, own.layers)):
            return False
        defined = [layers.get(name) for name in own.layers if name in layers]
        off = own.layers[-1] in layers and layers.get(own.layers[-1]).is_off()
        if off or any(layer.is_frozen() for layer in defined):
            return False
        return not (kind == "LINE" and _ANNOTATION_LAYER.fullmatch(own.layers[-1]))


def _pieces(entity: Any, layer: str) -> Iterator[Any]:
    """A polyline's lines and arcs, or any other curve itself."""
    kind = entity.dxftype()
    mesh = kind == "POLYLINE" and not (entity.is_2d_polyline or entity.is_3d_polyline)
    if mesh or kind in _UNREADABLE:
        raise InputError(
            f'the {"mesh" if mesh else kind} on the layer "{layer}" cannot be read; explode it '
            "into lines and arcs, or name the profile's layer"
        )
    yield from entity.virtual_entities() if kind.endswith("POLYLINE") else [entity]


def _chain(curve: Any, sag: float, step: float) -> Floats:
    """(n, 3) points along a curve, in the world's coordinates."""
    kind, data = curve.dxftype(), curve.dxf
    if kind == "LINE":
        return np.array([data.start.xyz, data.end.xyz])
    if kind == "SPLINE":
        # A spline's chords all cut inside its bends, so they must lie closer than an arc's.
        points = [point.xyz for point in curve.flattening(min(sag / 16, 1e300))]
        line = shapely.LineString(points)
        return np.array((line if math.isinf(sag) else line.simplify(sag / 16)).coords)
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
    step = min(step, math.sqrt(8 * sag / max(axes[0].magnitude, 1e-300)))
    circle = _unit_arc(start, span, max(step, 0.02))
    return np.asarray(np.array(centre.xyz) + circle @ np.array([axis.xyz for axis in axes]))


def _unit_arc(start: float, span: float, step: float) -> Floats:
    """Corners set just outside the arc, so that the chords enclose the very area that it does."""
    whole = span == math.tau
    count = 4 * math.ceil(span / step / 4) if whole else max(math.ceil(span / step - 1e-9), 2)
    angles = start + np.linspace(0, span, count + 1)
    excess = 1 / np.sinc(span / count / math.pi)
    radii = np.full(count + 1, math.sqrt(excess))
    if not whole:
        # The ends stay put, so the other radii r have 2r + (n − 2)r² = nθ/sin θ.
        radii[:] = count * excess / (1 + math.sqrt(1 + (count - 2) * count * excess))
        radii[[0, -1]] = 1.0
    return np.asarray(radii[:, None] * np.column_stack([np.cos(angles), np.sin(angles)]))
