"""The shapes made of flat walls with sharp corners: box, channel, I and angle.

`front_to_back` and `height` are always overall sizes, whichever way a shape is turned.
"""

from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

import numpy as np

from batten.model.arrays import Floats
from batten.model.section import Section, SectionProperties
from batten.sections._dimensions import Size, Wall, check_dimensions, check_fits
from batten.sections._solid import rectangle_ring

_Opening = Literal["up", "down", "front", "back"]
_Web = Literal["upright", "flat"]
_Corner = Literal["bottom-back", "bottom-front", "top-back", "top-front"]


@dataclass(frozen=True, kw_only=True)
class _Walled(Section):
    front_to_back: Size
    height: Size

    @property
    def properties(self) -> SectionProperties:
        return _solved(self)

    def _sizes(self, *, flat: bool) -> tuple[str, str]:
        """The names of the sizes along the flanges and along the web."""
        return ("height", "front_to_back") if flat else ("front_to_back", "height")

    def _check_web_and_flanges(self, *, flat: bool) -> None:
        flange, web = self._sizes(flat=flat)
        check_fits(self, "web_thickness", 1, flange)
        check_fits(self, "flange_thickness", 2, web)


@lru_cache(maxsize=1024)
def _solved(shape: _Walled) -> SectionProperties:
    from batten.sections._warping import rectilinear_properties  # loads scikit-fem

    return rectilinear_properties(shape._rings())


@dataclass(frozen=True, kw_only=True)
class Box(_Walled):
    """A rectangular tube.

    Attributes:
        front_to_back: the overall size in the beat-up direction, m.
        height: the overall size at right angles to that, m.
        wall: the wall's thickness, m.
    """

    wall: Wall

    def __post_init__(self) -> None:
        check_dimensions(self)
        check_fits(self, "wall", 2, "front_to_back")
        check_fits(self, "wall", 2, "height")

    def _rings(self) -> list[Floats]:
        return [rectangle_ring(self.front_to_back, self.height, gap) for gap in (0, self.wall)]


@dataclass(frozen=True, kw_only=True)
class Channel(_Walled):
    """A channel, or U.

    Attributes:
        front_to_back: the overall size in the beat-up direction, m.
        height: the overall size at right angles to that, m.
        web_thickness: the web's thickness, m.
        flange_thickness: each flange's thickness, m.
        opening: where the channel's open side faces.
    """

    web_thickness: Size
    flange_thickness: Size
    opening: _Opening

    def __post_init__(self) -> None:
        check_dimensions(self)
        self._check_web_and_flanges(flat=self.opening in ("up", "down"))

    def _rings(self) -> list[Floats]:
        flat = self.opening in ("up", "down")
        b, h = (getattr(self, name) for name in self._sizes(flat=flat))
        w, f = self.web_thickness, self.flange_thickness
        ring = np.array([(0, 0), (b, 0), (b, f), (w, f), (w, h - f), (b, h - f), (b, h), (0, h)])
        if self.opening in ("down", "back"):
            ring[:, 0] = b - ring[:, 0]
        return [ring[:, ::-1] if flat else ring]


@dataclass(frozen=True, kw_only=True)
class IBeam(_Walled):
    """An I-beam.

    Attributes:
        front_to_back: the overall size in the beat-up direction, m.
        height: the overall size at right angles to that, m.
        web_thickness: the web's thickness, m.
        flange_thickness: each flange's thickness, m.
        web: how the web lies: upright as in the letter I, or flat from front to back.
    """

    web_thickness: Size
    flange_thickness: Size
    web: _Web

    def __post_init__(self) -> None:
        check_dimensions(self)
        self._check_web_and_flanges(flat=self.web == "flat")

    def _rings(self) -> list[Floats]:
        flat = self.web == "flat"
        b, h = (getattr(self, name) for name in self._sizes(flat=flat))
        w, f = (b + self.web_thickness) / 2, self.flange_thickness
        side = np.array([(b, 0), (b, f), (w, f), (w, h - f), (b, h - f), (b, h)])
        ring = np.vstack([side, side[::-1] * (-1, 1) + (b, 0)])
        return [ring[:, ::-1] if flat else ring]


@dataclass(frozen=True, kw_only=True)
class Angle(_Walled):
    """An angle, or L.

    Attributes:
        front_to_back: the overall size in the beat-up direction, m.
        height: the overall size at right angles to that, m.
        wall: the wall's thickness, m.
        corner: where the angle's legs meet.
    """

    wall: Wall
    corner: _Corner

    def __post_init__(self) -> None:
        check_dimensions(self)
        check_fits(self, "wall", 1, "front_to_back")
        check_fits(self, "wall", 1, "height")

    def _rings(self) -> list[Floats]:
        b, h, t = self.front_to_back, self.height, self.wall
        ring = np.array([(0, 0), (b, 0), (b, t), (t, t), (t, h), (0, h)])
        mirrored = self.corner.endswith("front"), self.corner.startswith("top")
        return [np.where(mirrored, (b, h) - ring, ring)]
