"""The kinematic sketch of a linkage in one position, in millimetres."""

import cmath
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba
from matplotlib.path import Path

from batten._pictures.canvas.style import INK, MUTED, ON_WHITE, PALETTE, literal
from batten.model.arrays import Complexes, Floats
from batten.model.linkage.description import Linkage, geometry_of
from batten.model.linkage.geometry import Body, Slide
from batten.results.linkage.motion import Motion

_CRANK, _LINK = PALETTE[1], PALETTE[0]
_PIVOT = Path([(0, 0), (-0.6, -1), (0.6, -1), (0, 0)], closed=True)
_BLOCK = np.array([-1 - 0.55j, 1 - 0.55j, 1 + 0.55j, -1 + 0.55j])


@dataclass(frozen=True)
class Position:
    """Every point as x + iy in metres, and every moving link's direction.

    In a linkage that does not close, `own` holds the points of each body that could be placed.
    """

    points: Mapping[str, complex]
    links: Mapping[str, float]
    own: Mapping[str, Mapping[str, complex]] = field(default_factory=dict)

    def of(self, body: Body) -> Mapping[str, complex]:
        """Where a body's points are; empty if it is not placed."""
        return self.own.get(body.name, {}) if self.own else {p: self.points[p] for p in body.places}

    def line(self, case: Linkage, slide: Slide) -> tuple[complex, complex, float]:
        """Where a slider's travel is zero, the direction of its line, and its travel."""
        guide, runner = (geometry_of(case).bodies[index] for index in (slide.guide, slide.runner))
        turn = cmath.rect(1, self.links.get(guide.name, 0.0))
        origin = next(iter(self.of(guide).values())) if slide.guide else 0j
        zero, direction = origin + slide.through * turn, turn * cmath.rect(1, slide.angle)
        return zero, direction, ((self.of(runner)[slide.point] - zero) / direction).real


def guide_of(
    case: Linkage, slide: Slide, positions: Sequence[Position], margin: float
) -> tuple[Floats, Complexes]:
    """A guide long enough for a slider in all these positions, with a margin at each end, m.

    Returns the travel at its two ends, and (positions, 2) where those are, as x + iy.
    """
    zeros, directions, travels = np.transpose([p.line(case, slide) for p in positions])
    # A moving guide is drawn out from its link, to which it must be seen to belong.
    reached = [*travels.real, *[0.0] * bool(slide.guide)]
    reach = np.array([min(reached) - margin, max(reached) + margin])
    return reach, zeros[:, None] + directions[:, None] * reach


class Sketcher:
    """Draws a linkage on axes, with guides that are long enough for all the given positions."""

    def __init__(self, axes: Axes, case: Linkage, positions: Sequence[Position]) -> None:
        self.axes, self.case, self.geometry = axes, case, geometry_of(case)
        bodies = self.geometry.bodies
        spots = np.array([s for p in positions for body in bodies for s in p.of(body).values()])
        self.slides = [
            slide
            for slide in self.geometry.slides
            if positions[0].of(bodies[slide.runner])
            if not slide.guide or positions[0].of(bodies[slide.guide])
        ]
        self.block = 0.03 * max(np.ptp(spots.real), np.ptp(spots.imag), self.geometry.size)
        self.reaches = {}
        ends = []
        for slide in self.slides:
            reach, guides = guide_of(case, slide, positions, 1.5 * self.block)
            self.reaches[slide.name] = reach
            ends.append(guides.ravel())
        self._frame(1e3 * np.concatenate([spots, *ends]))

    def draw(self, position: Position, *, faint: bool = False) -> list[Artist]:
        """Draw one position, boldly with names or faintly without, and return what was drawn."""
        drawn: list[Artist] = []
        for index, body in enumerate(self.geometry.bodies[1:]):
            shade = _CRANK if index < len(self.case.cranks) else _LINK
            drawn += self._body(position, body, shade, faint)
        for slide in self.slides:
            drawn += self._slider(position, slide, faint)
        return drawn if faint else drawn + self._joints(position)

    def _frame(self, spots: Complexes) -> None:
        pad = 2.5e3 * self.block
        self.axes.set_xlim(spots.real.min() - pad, spots.real.max() + 2 * pad)
        self.axes.set_ylim(spots.imag.min() - pad, spots.imag.max() + pad)
        self.axes.set_aspect("equal")
        self.axes.set(xlabel="x, mm", ylabel="y, mm")

    def _body(self, position: Position, body: Body, shade: str, faint: bool) -> list[Artist]:
        spots = 1e3 * np.array(list(position.of(body).values()))
        if len(spots) < 2:
            return []
        spots = spots[np.argsort(np.angle(spots - spots.mean()))]
        return list(
            self.axes.fill(
                spots.real,
                spots.imag,
                facecolor=to_rgba(shade, 0.0 if faint else 0.15),
                edgecolor=to_rgba(shade, 0.25 if faint else 1.0),
                linewidth=0.7 if faint else 2.4,
                joinstyle="round",
                zorder=1 if faint else 3,
            )
        )

    def _slider(self, position: Position, slide: Slide, faint: bool) -> list[Artist]:
        zero, direction, _ = position.line(self.case, slide)
        spot = position.of(self.geometry.bodies[slide.runner])[slide.point]
        block = 1e3 * (spot + self.block * direction * _BLOCK)
        edge = to_rgba(INK, 0.2 if faint else 1.0)
        face = "none" if faint else "white"
        drawn: list[Artist] = []
        drawn += self.axes.fill(block.real, block.imag, fc=face, ec=edge, zorder=1 if faint else 4)
        if not faint:
            line = zero + self.reaches[slide.name] * direction
            if slide.guide:
                root = next(iter(position.of(self.geometry.bodies[slide.guide]).values()))
                line = np.array([root, zero, *line])
            shade = _LINK if slide.guide > len(self.case.cranks) else _CRANK
            shade = shade if slide.guide else MUTED
            drawn += self.axes.plot(1e3 * line.real, 1e3 * line.imag, c=shade, lw=1.3, zorder=2)
        return drawn

    def _joints(self, position: Position) -> list[Artist]:
        spots = 1e3 * np.array(list(position.points.values()))
        fixed = spots[[name in self.case.points for name in position.points]]
        return [
            *self.axes.plot(
                fixed.real, fixed.imag, ls="", marker=_PIVOT, ms=20, mfc=MUTED, mec=INK, zorder=2
            ),
            *self.axes.plot(spots.real, spots.imag, "o", ms=5, mfc="white", mec=INK, zorder=5),
            *(self._label(name, 1e3 * spot) for name, spot in position.points.items()),
        ]

    def _label(self, name: str, spot: complex) -> Artist:
        fixed = name in self.case.points
        return self.axes.annotate(
            literal(name),
            (spot.real, spot.imag),
            (0, -13) if fixed else (5, 5),
            textcoords="offset points",
            ha="center" if fixed else "left",
            va="top" if fixed else "bottom",
            color=INK,
            **ON_WHITE,
        )


def position_at(motion: Motion, step: int) -> Position:
    """The linkage at one step of a motion."""
    return Position(
        {name: complex(*curve.value[step]) for name, curve in motion.points.items()},
        {name: float(curve.value[step]) for name, curve in motion.links.items()},
    )
