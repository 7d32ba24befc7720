"""The figure on a PyVista plotter, posed in one mode at a time."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pyvista

from batten._scene.motion import Shape
from batten._scene.profiles import stand_in_note
from batten._view.figure import Figure
from batten._view.lettering import INK, MUTED, Line, label_at, pin
from batten._view.meshes import moved, polylines, solid
from batten._view.ruler import Marks, beat_up_arrow, ruler
from batten.model.arrays import Floats

_UP, _FORWARD = (0.0, 0.0, 1.0), (0.0, 1.0, 0.0)
VIEWS = ((-0.3, -0.68, 0.72), _UP), (_UP, _FORWARD), ((1.0, 0.0, 0.0), _UP)
"""Towards the eye, and upwards: from behind and above, from the top, and from the right end.
From behind, x runs to the right and beat-up goes up the picture, as in a plot."""

_SIDE, _MARGINS = 20, (72, 140)
"""Pixels left of the captions; and free of the sley, across and down the picture in all."""
_BAR_LENGTH = 200
_COLOURS = "displacement"
_COLOURED = {"scalars": _COLOURS, "cmap": "viridis", "clim": (0, 1), "show_scalar_bar": False}
_MATT = {"ambient": 0.42, "diffuse": 0.65, "specular": 0.0}


@dataclass
class _Body:
    """A mesh that moves: at rest, as it is drawn, and its displacement at full swing."""

    rest: pyvista.PolyData
    drawn: pyvista.PolyData
    swing: Floats


class Stage:
    """The sley with its captions, ruler and colour bar, in a picture of `size` pixels.

    It is off screen, unless it is given a line that lists a window's `keys`.
    """

    def __init__(self, figure: Figure, size: tuple[int, int], keys: str = "") -> None:
        self._figure = figure
        self.plotter: Any = pyvista.Plotter(
            off_screen=not keys, notebook=False, window_size=list(size)
        )
        self.plotter.set_background("white")
        self.plotter.enable_parallel_projection()
        self._bodies: list[_Body] = []
        self._add_sley()
        scale, arrow = ruler(figure), beat_up_arrow(figure)
        self._ruler = self._add_marks(scale)
        self._add_marks(arrow)
        self._in_frame = np.vstack([figure.sweep, scale.points, arrow.points])
        self._heading = self._add_line((0, 1), (_SIDE, -38), 21, INK)
        self._add_line((0, 1), (_SIDE, -60), 15).write(figure.sley.title, size[0] - 2 * _SIDE)
        rows_upwards = filter(None, [keys, stand_in_note(figure.sley.profiles), _legend(figure)])
        for row, words in enumerate(rows_upwards):
            self._add_line((0, 0), (_SIDE, 10 + 18 * row), 13).write(words)
        self.look(0)

    def choose(self, shape: Shape) -> None:
        """Caption and colour the sley for a mode, and pose it at its full swing."""
        scale, peak = self._figure.scale(shape), self._figure.peak(shape)
        for body in self._bodies:
            displacement = self._figure.displacement(shape, np.asarray(body.rest.points))
            body.swing = scale * displacement
            body.rest[_COLOURS] = np.linalg.norm(displacement, axis=1) / peak
        self._heading.write(f"{shape.label}, {shape.phase} phase")
        self.pose(1.0)

    def pose(self, share: float) -> None:
        """Move the sley to a share of the chosen mode's swing."""
        for body in self._bodies:
            body.drawn.copy_from(moved(body.rest, share * body.swing), deep=False)
        self.plotter.renderer.ResetCameraClippingRange()

    def look(self, view: int) -> None:
        """Point the camera as in one of `VIEWS`, with the whole swing in the picture."""
        eye, up = map(np.array, VIEWS[view])
        right = np.cross(up, eye)
        axes = np.array([right, np.cross(eye, right), eye])
        axes /= np.linalg.norm(axes, axis=1, keepdims=True)
        seen = self._in_frame @ axes.T
        spread, centre = np.ptp(seen, axis=0), (seen.min(axis=0) + seen.max(axis=0)) / 2 @ axes
        size = np.array(self.plotter.window_size)
        metres_per_pixel = (spread[:2] / np.maximum(size - _MARGINS, 50)).max()
        self.plotter.camera_position = centre + 3 * spread.max() * axes[2], centre, axes[1]
        self.plotter.camera.parallel_scale = metres_per_pixel * size[1] / 2
        for actor in self._ruler:
            actor.SetVisibility(bool(right[0]))  # seen end on, its numbers would pile up
        self.plotter.renderer.ResetCameraClippingRange()

    def _add_sley(self) -> None:
        figure = self._figure
        self._add_colour_bar(self._add_body(solid(figure.beam), **_COLOURED, **_MATT))
        self._add_body(solid(figure.reed), **_COLOURED, **_MATT)
        self._add_body(polylines(figure.dents), color="#404040", lighting=False)
        self._add_body(polylines(figure.edges), color=INK, lighting=False)
        self._add_body(solid(figure.blades), color="#C4C9D0", **_MATT)
        self._add_body(solid(figure.masses), color="#CC79A7", **_MATT)
        self._add(solid(figure.feet), color="#7E838A", **_MATT)
        self._add(polylines(figure.outline), color="#A8A8A8", lighting=False)
        self._add(polylines(figure.fell), color="#D55E00", line_width=2, lighting=False)

    def _add(self, mesh: pyvista.PolyData, **style: Any) -> Any:
        if not mesh.n_points:
            return None
        actor = self.plotter.add_mesh(mesh, reset_camera=False, render=False, **style)
        # Otherwise a line on a surface shows in dashes.
        actor.mapper.SetResolveCoincidentTopologyToPolygonOffset()
        actor.mapper.SetRelativeCoincidentTopologyPolygonOffsetParameters(1, 1)
        return actor

    def _add_body(self, mesh: pyvista.PolyData, **style: Any) -> Any:
        if not mesh.n_points:
            return None
        mesh[_COLOURS] = np.zeros(mesh.n_points)
        drawn = mesh.copy()
        actor = self._add(drawn, **style)
        actor.prop.interpolation = "gouraud"
        actor.mapper.SetInputData(drawn)
        self._bodies.append(_Body(mesh, drawn, np.zeros((mesh.n_points, 3))))
        return actor

    def _add_marks(self, marks: Marks) -> list[Any]:
        labels = [label_at(position, words) for words, position in marks.labels.items()]
        for label in labels:
            self.plotter.renderer.AddActor(label)
        return [self._add(polylines(marks.lines), color=MUTED, lighting=False), *labels]

    def _add_colour_bar(self, coloured: Any) -> None:
        bar = self.plotter.add_scalar_bar("", mapper=coloured.mapper, n_labels=0, vertical=False)
        bar.SetBarRatio(1.0)
        bar.DrawTickLabelsOff()
        pin(bar.GetPositionCoordinate(), (1, 0), (-_SIDE - _BAR_LENGTH, 30))
        bar.GetPosition2Coordinate().SetCoordinateSystemToViewport()
        bar.GetPosition2Coordinate().SetValue(_BAR_LENGTH, 12)
        for words, inset in {"0": _BAR_LENGTH - 8, "displacement": 58, "peak": 0}.items():
            self._add_line((1, 0), (-_SIDE - inset, 10), 13).write(words)

    def _add_line(self, *placing: Any) -> Line:
        line = Line(*placing)
        self.plotter.renderer.AddViewProp(line.actor)
        return line


def _legend(figure: Figure) -> str:
    parts = {
        "Motion exaggerated. Grey outline: at rest.": True,
        "Orange: the fell.": figure.fell,
        "Pink: fitted masses.": figure.sley.masses,
    }
    return " ".join(words for words, present in parts.items() if present)
