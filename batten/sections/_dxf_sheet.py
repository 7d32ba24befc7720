"""Which closed outline of a drawing is the section. Where that is in doubt, the user is asked."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any

import numpy as np
import shapely
from scipy.spatial import KDTree

from batten.errors import Doubt, InputError, Outlines
from batten.model.quantities import DisplayUnit
from batten.sections._dxf_drawing import Curve, Drawing, boundary_of, layer_of, lines_of, size_of
from batten.sections._dxf_loops import Figure, Linework, ends_of, meetings

_MARK, _SECTION, _PAPER = 0.008, 0.2, 0.18
"""m: the largest arrowhead or letter, a large section, and the width within an A4 frame."""
_FRAME_LAYER = re.compile("frame|border|title|sheet|format|rahmen|рамка|штамп", re.IGNORECASE)
_RATIO = r"(?:[2-9]|[1-9]\d|\d[.,]5)"
_SCALE = re.compile(rf"(?<![\d:.,])(?:1 ?: ?{_RATIO}|{_RATIO} ?: ?1)(?![\d:])")
_VOID, _SHORT = 0.15, 0.005
"""Shares of a section: a void that matters, and by which a web may stop short of its walls."""
_LISTED, _DRAWN = 12, 40
_plain = DisplayUnit("", digits=4)


class Sheet:
    """A drawing's figures, in its own units.

    Attributes:
        curves, lines: those that were looked at, each curve with its line.
        scale, mark: the size that tolerances are taken from, and that of an arrowhead.
    """

    def __init__(self, drawing: Drawing, unit: str, metres: float, *, by_layer: bool) -> None:
        self._unit, self._metres, self._by_layer = unit, metres, by_layer
        self._drawing, self.curves = drawing, list(drawing.curves)
        self._lettering = shapely.MultiPoint([place for _, place in drawing.texts])
        views = self._unframed()[1] if self.curves and self._sorted() else []
        views = [view for view in views if not (self._is_paper(view) and _is_rectangle(view))]
        # The section may be a hatch that has no lines of its own, if nothing drawn is likelier.
        shaped = (v for v in views if not (_is_rectangle(v) and _is_plain(v)))
        least = max((view.outline.convex_hull.area for view in shaped), default=0.0)
        least = max(least, self.mark**2) if self.curves else 0.0
        drawn = shapely.union_all([view.outline for view in views])
        for hatch in map(_boundary, drawing.hatches):
            hull = shapely.GeometryCollection(list(lines_of(hatch, np.inf))).convex_hull
            if hull.area >= least and not (drawn.intersects(hull) or self._is_drawn(hull)):
                self.curves += hatch
        if len(self.curves) > len(drawing.curves) or not self.curves:
            self._sorted()

    def _is_drawn(self, hull: Any) -> bool:
        """Whether an outline of the sheet has these bounds."""
        figures = self._work.figures if self._drawing.curves else ()
        return any(np.allclose(f.outline.bounds, hull.bounds, 0, self.mark / 8) for f in figures)

    def _sorted(self) -> list[Figure]:
        if not self.curves:
            raise InputError("the model space shows no unbroken line; draw the profile there")
        size = size_of(self.curves)
        self.scale = min(size, max(_SECTION / self._metres, size / 5))
        self.mark = min(_MARK / self._metres, size / 8)
        self.lines = lines_of(self.curves, self.scale)
        self._work = Linework(self.lines, self.scale, self.mark)
        return self._work.figures

    def section(self, number: int | None) -> tuple[Figure, list[Doubt]]:
        """The outline with this number, or else the only one that can be the section."""
        figures = self._work.figures
        if not figures:
            gap = _gap(self._work.loose) if len(self._work.loose) else "no line encloses anything"
            raise InputError(f"{gap}; draw a closed outline")
        if number and number > len(figures):
            raise self._question(f"there is no outline {number}")
        frames, views = self._unframed()
        if not (number or views):
            raise self._question("the frame holds no closed outline but in its title block")
        shaped = [view for view in views if not _is_plain(view) and view.size.max() > self.mark]
        section = figures[number - 1] if number else (shaped or views)[0]
        if divided := [f for f in (section, *section.inside) if len(f.faces) > 1]:
            raise self._question(
                f"lines cross or branch at {_fork(divided[0])}, as in a side view or a profile "
                "drawn in parts; a section must be one outline and its holes"
            )
        doubts = list(self._in_the_section(section))
        if not number:
            for doubt in (*doubts, *self._gaps(section), *self._rivals(section, frames, views)):
                raise self._question(doubt, figures.index(section) + 1)
            doubts += self._of_a_rectangle(section)
        elif section in frames:
            doubts.append("the outline looks like a frame")
        passed = self._passed_over(section, [] if number else frames)
        if passed and not number and _is_plain(section):
            doubts.append("such a simple outline may be a side view or a hole")
        doubts += (*self._scales(), *self._other_metal(section))
        taken = f"outline {figures.index(section) + 1}, of {self._sized(section)}, is the section"
        found = [Doubt("guessed-input", f"{doubt}; check that {taken}") for doubt in doubts]
        if passed:
            found.append(Doubt("passed-over", f"{taken}. Passed over: {passed}"))
        return section, found

    def _scales(self) -> list[str]:
        """The doubt of one that a text or the dimensions state."""
        texts = [text for text, _ in self._drawing.texts]
        texts += (f"1:{f:g}" if f > 1 else f"{1 / f:g}:1" for f in sorted(self._drawing.factors))
        found = [match[0] for text in texts if (match := _SCALE.search(text))]
        return [
            f"the sheet states a scale of {each}, but is read as full size" for each in found[:1]
        ]

    def _other_metal(self, section: Figure) -> Iterator[str]:
        """A hatch, or a dashed outline, that shows a void where the section has metal."""
        metal = shapely.make_valid(section.region)
        for hatch in map(_boundary, self._drawing.hatches):
            outer, *others = _enclosed(hatch, self.scale) or [shapely.Polygon()]
            voids = [each for each in others if outer.contains(each)]
            if any(metal.intersection(void).area > _VOID * metal.area for void in voids):
                yield "a hatch leaves a void in the section, but no line is drawn round it"
                return
        voids = _enclosed(self._drawing.broken, self.scale)
        if any(
            section.outline.contains(v) and metal.intersection(v).area > _VOID * metal.area
            for v in voids
        ):
            yield "a dashed outline lies in the section, and is not taken as a hole"

    def _unframed(self) -> tuple[list[Figure], list[Figure]]:
        """The frames, and what lies within them but outside their title block."""
        frames, views = [], self._work.outermost
        while self._is_frame(first := views[0]) and all(self._is_mark(v, first) for v in views[1:]):
            frames.append(first)
            views = sorted(first.inside, key=lambda view: -view.outline.area)
        if not frames:
            return frames, views
        rules = [*shapely.boundary(frames[-1].faces), *self._work.loose]
        panes = shapely.polygonize([shapely.union_all(rules, grid_size=10 * self._work.grid)]).geoms
        main = max((shapely.Polygon(pane.exterior) for pane in panes), key=lambda pane: pane.area)
        within = [view for view in views if main.intersects(view.outline)]
        return frames, within if main.area > 0.75 * frames[-1].outline.area else views

    def _is_frame(self, figure: Figure) -> bool:
        """Beyond doubt. A frame around a solid profile is, line for line, a bar with a hole."""
        if not (figure.inside and _is_rectangle(figure)):
            return False
        if self._is_named_a_frame(figure):
            return True
        if len(figure.faces) == 1 and not any(map(self._is_filled, figure.inside)):
            return self._is_paper(figure) and _holds_a_profile(figure)
        large = figure.size.max() * self._metres >= 0.1 or self._is_lettered(figure)
        return self._is_paper(figure) or (large and _is_blank(figure))

    def _of_a_rectangle(self, figure: Figure) -> Iterator[str]:
        """The doubt about a section that may be a frame."""
        if not _is_rectangle(figure):
            return
        doubt = f"the outermost rectangle, {self._sized(figure)}, looks like a frame"
        like_one = self._is_named_a_frame(figure) or self._is_like_a_frame(figure)
        if like_one and not self._by_layer:
            raise self._question(doubt, self._work.figures.index(figure) + 1 + bool(figure.inside))
        if like_one or _holds_a_profile(figure):
            yield doubt

    def _is_like_a_frame(self, figure: Figure) -> bool:
        if not (figure.inside and _is_blank(figure)):
            return not figure.inside and self._is_paper(figure)
        shorter, longer = np.sort(figure.size) * self._metres
        edge, holes = figure.outline.exterior, shapely.MultiLineString(figure.region.interiors[:])
        apart = self._layers_along(edge).isdisjoint(self._layers_along(holes))
        roomy = (longer >= 0.15 and shorter >= 0.1) or figure.region.intersects(self._lettering)
        return (apart and not self._by_layer) or (
            roomy and edge.distance(holes) * self._metres >= 0.01
        )

    def _in_the_section(self, section: Figure) -> Iterator[str]:
        """Loose lines that may be a hole with a gap, or a web that was not trimmed."""
        near, loose = self._work.near, self._work.loose
        metal = section.region.simplify(near / 4).buffer(near)
        edge = metal.difference(metal.buffer(-2 * near))
        barbs = (shapely.length(loose) < self.mark) & (meetings(loose) > 2).any(axis=1)
        loose = loose[~barbs & ~edge.covers(loose)]
        if len(buried := loose[metal.covers(loose)]):
            yield _gap(buried)
        loose = np.append(loose, self._work.hatching)
        loose = loose[~metal.covers(loose) & ~_are_centre_lines(loose, section)]
        tips = shapely.points(ends_of(loose))
        across = loose[shapely.dwithin(tips, edge, _SHORT * section.size.max()).all(axis=1)]
        if shapely.get_num_points(across).sum() > 2:  # One straight line is a dimension.
            yield f"lines branch from the outline at {_place(across[0].coords[0])}, and rejoin it"

    def _gaps(self, section: Figure) -> Iterator[str]:
        """Loose lines that may be the outline of the true section."""
        loose, reach = self._work.loose, section.size.max()
        # A line that bends far round is one, unless it is a part of another view.
        ends, hulls = shapely.points(ends_of(loose)), shapely.area(shapely.convex_hull(loose))
        bent = shapely.distance(*ends.T) < 2 / 3 * shapely.length(loose)
        for index in np.flatnonzero(bent & (hulls > max(section.size.prod() / 20, self.mark**2))):
            met = shapely.dwithin(ends[index, :, None], self.lines, self._work.near).sum(axis=1)
            if met.min() < 2 or loose[index].convex_hull.intersects(section.outline):
                yield _gap(loose[index : index + 1])
        # The hole of an outline with many gaps is hemmed in on most sides.
        centre, turns = section.outline.centroid.coords[0], np.linspace(0, 2 * np.pi, 60, False)
        tips = centre + 1.5 * reach * np.column_stack([np.cos(turns), np.sin(turns)])
        rays = shapely.linestrings([[centre, tip] for tip in tips])
        around = loose[~section.outline.convex_hull.intersects(loose)]
        ray, hit = shapely.STRtree(around).query(rays, "intersects")
        if not (section.inside or _is_hollowed(section)) and len(set(ray)) > 0.7 * len(rays):
            yield _gap(around[np.unique(hit)])
        # An open outline is also known by the hatch lines that end on it.
        hatching, near = self._work.hatching, self._work.near
        hatching = hatching[~section.outline.dwithin(shapely.centroid(hatching), near)]
        tips = shapely.points(ends_of(hatching))
        on = shapely.dwithin(tips, shapely.MultiLineString(list(loose)), near)
        if (on.any(axis=1) & (on | section.outline.dwithin(tips, near)).all(axis=1)).sum() > 2:
            yield f"the outline around the hatch at {_place(tips[on][0].coords[0])} is open"

    def _rivals(self, section: Figure, frames: list[Figure], views: list[Figure]) -> Iterator[str]:
        """Closed outlines that may be the true section."""
        for hole in filter(self._is_filled, section.inside):
            yield f"an outline lies within the hole at {_place(hole.outline.exterior.coords[0])}"
        others = [v for v in views if v is not section and not self._is_mark(v, section)]
        if _is_plain(section):
            in_doubt = bool(others or (frames and _is_rectangle(section)))
        else:
            in_doubt = not all(self._is_no_section(view, section) for view in others)
        if in_doubt:
            yield "more than one outline may be the section"

    def _is_no_section(self, view: Figure, section: Figure) -> bool:
        """A side view is as high or as wide as the section, and a title block holds text."""
        in_line = np.isclose(view.size, section.size, rtol=0.015, atol=self._work.near).any()
        in_line &= view.outline.area > 0.85 * view.size.prod()  # A round bar is no side view.
        return _is_plain(view) and (
            bool(in_line) or (_is_rectangle(view) and self._is_lettered(view))
        )

    def _passed_over(self, section: Figure, frames: list[Figure]) -> str:
        told = {section, *section.inside, *frames}
        others = [figure for figure in self._work.figures if figure not in told]
        loose = (~_are_centre_lines(self._work.loose, section)).sum() + len(self._work.hatching)
        parts = [f"a frame of {self._sized(frame)}" for frame in frames[:1]]
        parts += [f"an outline of {self._sized(figure)}" for figure in others[:3]]
        for count, what in ((len(others) - 3, "smaller outline"), (loose, "loose line")):
            parts += [f"{count:,} {what}{'s' * int(count > 1)}"] * int(count > 0)
        return "; ".join(parts)

    def _question(self, doubt: str, likely: int = 1) -> InputError:
        figures, layers = self._work.figures, sorted(set(map(layer_of, self.curves)))
        names = ", ".join(f'"{name}"' for name in layers[:_LISTED])
        by_layer = f", or its layer (lines are on {names})" * (len(layers) > 1)
        rows = [
            f"{number}: {self._sized(f)} from {_place(f.outline.bounds[:2])}"
            + (" (divided by lines)" if len(f.faces) > 1 else f" (holes: {len(f.inside)})")
            for number, f in enumerate(figures[:_LISTED], 1)
        ]
        rows += [f"and {len(figures) - _LISTED:,} smaller ones"] * (len(figures) > _LISTED)
        problem = Outlines(
            f"{doubt}. Correct the drawing, or name the section's outline by its number, such as "
            f"outline = {likely}{by_layer}. The closed outlines are {'; '.join(rows)}"
        )
        problem.lines = list(map(shapely.get_coordinates, self.lines))
        problem.outlines = [shapely.get_coordinates(f.outline) for f in figures[:_DRAWN]]
        problem.unit = self._unit
        return InputError(problem)

    def _sized(self, figure: Figure) -> str:
        return f"{_plain(figure.size[0])} by {_plain(figure.size[1])} {self._unit}"

    def _is_paper(self, figure: Figure) -> bool:
        return bool(figure.size.min() * self._metres >= _PAPER)

    def _is_mark(self, figure: Figure, beside: Figure) -> bool:
        return bool(figure.size.max() < min(self.mark, beside.size.max() / 4))

    def _is_filled(self, hole: Figure) -> bool:
        return len(hole.faces) > 1 or not all(self._is_mark(each, hole) for each in hole.inside)

    def _is_lettered(self, figure: Figure) -> bool:
        return bool(figure.outline.intersects(self._lettering))

    def _is_named_a_frame(self, figure: Figure) -> bool:
        own = self._layers_along(figure.outline.exterior)
        return bool(own) and not self._by_layer and all(map(_FRAME_LAYER.search, own))

    def _layers_along(self, edge: Any) -> set[str]:
        on = shapely.dwithin(shapely.get_point(self.lines, 0), edge, 8 * self._work.near)
        return {layer_of(self.curves[index]) for index in np.flatnonzero(on)}


def _boundary(hatch: Curve) -> list[Curve]:
    """A faulty hatch shows nothing."""
    with suppress(InputError):
        return boundary_of(hatch)
    return []


def _enclosed(curves: Sequence[Curve], size: float) -> list[Any]:
    """All that each closed run of some curves encloses, the largest first."""
    with suppress(InputError):
        faces = shapely.polygonize(lines_of(curves, size)).geoms if curves else ()
        return sorted((shapely.Polygon(face.exterior) for face in faces), key=lambda a: -a.area)
    return []


def _is_rectangle(figure: Figure) -> bool:
    return bool(figure.outline.area >= 0.999 * figure.size.prod())


def _is_plain(figure: Figure) -> bool:
    """Like a bar or a side view, it all but fills its bounds."""
    return bool(sum(face.area for face in figure.faces) > 0.75 * figure.size.prod())


def _is_blank(figure: Figure) -> bool:
    return bool(sum(face.area for face in figure.faces) >= figure.outline.area / 2)


def _is_hollowed(figure: Figure) -> bool:
    """As deeply as a channel or an angle is."""
    return bool(figure.outline.area < 0.7 * figure.outline.convex_hull.area)


def _holds_a_profile(figure: Figure) -> bool:
    return _is_blank(figure) and any(map(_is_hollowed, figure.inside))


def _are_centre_lines(lines: Any, section: Figure) -> Any:
    return (shapely.get_num_points(lines) == 2) & shapely.crosses(lines, section.region.boundary)


def _gap(lines: Any) -> str:
    """The least between their ends."""
    ends = ends_of(lines).reshape(-1, 2)
    if len(lines) == 1 and len(lines[0].coords) == 2:
        return f"a line ends loose at {_place(ends[0])}"
    if len(free := ends[meetings(lines).ravel() == 1]) > 1:
        ends = free
    distances, nearest = map(np.asarray, KDTree(ends).query(ends, k=[2]))
    first = int(np.argmin(distances))
    return (
        f"an outline is open: there is a gap of {_plain(distances[first, 0])} between "
        f"{_place(ends[first])} and {_place(ends[nearest[first, 0]])}"
    )


def _fork(figure: Figure) -> str:
    inner = figure.faces[0].boundary.difference(figure.outline.exterior)
    return _place(shapely.get_coordinates(figure.outline if inner.is_empty else inner)[0])


def _place(point: Any) -> str:
    x, y = (np.format_float_positional(round(each, 4) + 0.0, trim="-") for each in point)
    return f"({x}, {y})"
