"""What a 3D view draws, as arrays: the bodies, their colours, and how far they are moved."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from batten._pictures.scene.bodies import SceneBody, gathered
from batten._pictures.scene.lines import lines_of
from batten._pictures.scene.motion import NodalMode
from batten._pictures.scene.profiles import extent
from batten._pictures.scene.ruler import Marks, beat_up_arrow, ruler
from batten._pictures.scene.sley import Scene
from batten._pictures.scene.symbols import symbols_of
from batten.model.arrays import Floats

_PEAK = 0.04
"""The largest displacement that is drawn, as a share of the length."""
_LARGEST_ANGLE = 0.45
"""In rad. Beyond it, small-angle motion visibly swells a section."""


class Look(NamedTuple):
    """How a part is drawn.

    Attributes:
        colour: None for the colour scale.
        width: of a line, in pixels.
        twist_only: whether it appears only in a mode that twists.
        key: its words in the legend.
    """

    colour: str | None = None
    width: float = 1.0
    opacity: float = 1.0
    twist_only: bool = False
    key: str = ""


LOOKS = {
    **dict.fromkeys(("beam", "reed", "blades", "shaft", "stiffeners"), Look()),
    "plain reed": Look("#F0F2F5"),
    "dents": Look("#404040"),
    "edges": Look("#212121"),
    "springs": Look("#C4C9D0"),
    "feet": Look("#7E838A"),
    "outline": Look("#A8A8A8", key="Grey outline: at rest."),
    "fell": Look("#D55E00", 2, key="Orange: the fell."),
    "masses": Look("#CC79A7", key="Pink: fitted masses."),
    "weights": Look("#A9824F", key="Brown: hubs and counterweights."),
    "bearings": Look("#B4BAC2", key="Grey blocks: bearings."),
    "drive": Look("#D7263D", key="Red: the drive."),
    "pointers": Look("#6FAFD6", twist_only=True),
    "tips": Look("#0072B2", 2, twist_only=True, key="Blue pointers: twist."),
    "tips at rest": Look("#A8A8A8", twist_only=True),
    "cloth": Look("#F0A060", opacity=0.35),
}
"""Of every part, in the order of drawing."""


@dataclass(frozen=True, eq=False)
class Figure:
    """The sley at rest, with the symbols and lines that help to read it.

    Attributes:
        bodies: by their names in `LOOKS`, and in that order.
    """

    sley: Scene
    bodies: dict[str, SceneBody]
    _peaks: dict[NodalMode, float] = field(default_factory=dict, init=False)

    def peak(self, shape: NodalMode) -> float:
        """The largest displacement of any point of the sley itself."""
        if shape not in self._peaks:
            moved = [self.sley.displacement(shape, body) for body in self._coloured]
            self._peaks[shape] = float(np.linalg.norm(np.vstack(moved), axis=1).max())
        return self._peaks[shape]

    def scale(self, shape: NodalMode) -> float:
        """The factor on a shape that makes it plain to see and keeps its angles moderate."""
        steepest = float(np.abs(shape.freedoms[:, 3:]).max())
        if self.sley.solid:  # Its nodes do not turn, and a wall may bend where the beam does not.
            steepest = max(steepest, *(self._gradient(shape, body) for body in self._coloured))
        return 1 / max(self.peak(shape) / (_PEAK * self.sley.length), steepest / _LARGEST_ANGLE)

    def shades(self, shape: NodalMode) -> dict[str, Floats]:
        """Each body's points on the scale of colours, from 0 to 1."""
        if shape.energy is not None:
            return {name: shape.energy[body.carriers] for name, body in self.bodies.items()}
        moved = {name: self.sley.displacement(shape, body) for name, body in self.bodies.items()}
        peak = self.peak(shape)
        return {name: np.linalg.norm(one, axis=1) / peak for name, one in moved.items()}

    def legend(self, shape: NodalMode) -> list[str]:
        """Sentences on what is drawn in a mode."""
        looks = (LOOKS[name] for name in self.bodies)
        keys = [look.key for look in looks if look.key and shape.twists >= look.twist_only]
        return ["Motion exaggerated.", *keys]

    @property
    def eye(self) -> tuple[float, float, float]:
        """Towards the first view's eye, behind and above. A frame is seen from lower and further
        to the left, so that forward and up go different ways."""
        return (-0.47, -0.74, 0.48) if self.sley.spatial else (-0.3, -0.68, 0.72)

    @cached_property
    def marks(self) -> tuple[Marks, Marks]:
        """The ruler and the arrow, on the floor."""
        solids = np.vstack([b.points for b in self.bodies.values() if not b.is_lines])
        low, high, reach = solids.min(axis=0), solids.max(axis=0), _PEAK * self.sley.length
        back = min(low[1] - reach / 4, self.bodies["beam"].points[:, 1].min() - reach)
        return (
            ruler(self.sley.length, back, low[2]),
            beat_up_arrow(np.array([high[0] + 1.6 * reach, 0.0, low[2]]), reach),
        )

    def bounds(self, shapes: list[NodalMode]) -> Floats:
        """Points (n, 3) that bound all that is drawn in these modes, at full swing either way."""
        points = [marks.points for marks in self.marks]
        for shape in shapes:
            scale = self.scale(shape)
            for name, body in self.bodies.items():
                if shape.twists >= LOOKS[name].twist_only:
                    swing = scale * self.sley.displacement(shape, body)
                    points += [_outermost(body.points + swing), _outermost(body.points - swing)]
        return _outermost(np.vstack(points))

    def _gradient(self, shape: NodalMode, body: SceneBody) -> float:
        """The greatest change of displacement per metre along a side of its triangles."""
        changes, sides = (
            np.linalg.norm(np.diff(values[body.cells], axis=1), axis=2)
            for values in (self.sley.displacement(shape, body), body.points)
        )
        return float((changes / np.where(sides > 0, sides, np.inf)).max())

    @property
    def _coloured(self) -> list[SceneBody]:
        return [body for name, body in self.bodies.items() if LOOKS[name].colour is None]


def figure_of(sley: Scene) -> Figure:
    """Lay the figure out."""
    reach = _PEAK * sley.length
    # At the largest angle a pointer's tip moves as far as a bending beam does.
    pointer = max(reach / _LARGEST_ANGLE, 1.5 * extent(sley.profiles)[1, 1])
    bodies = gathered([*sley.bodies.items(), *symbols_of(sley), *lines_of(sley, reach, pointer)])
    return Figure(sley, {name: bodies[name] for name in LOOKS if name in bodies})


_DIRECTIONS = np.stack(np.meshgrid(*[[-3.0, -1, 0, 1, 3]] * 2, [-1.0, 0, 1])).reshape(3, -1)[::-1]


def _outermost(points: Floats) -> Floats:
    """The few points that reach furthest in some direction."""
    return np.asarray(points[np.unique((_DIRECTIONS.T @ points.T).argmax(axis=1))])
