"""The changes that make a part stronger, each sized by how far that part falls short."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from batten.fem.solid.geometry.walls import wall_of
from batten.model.attachments import Blade
from batten.model.fatigue import curve_of, weldable
from batten.model.frame.assembly import drawing_of, segment_at
from batten.model.keys import keys_of
from batten.model.quantities import MM
from batten.model.section import STEEL, Section
from batten.model.sley import Sley
from batten.results.life import Detail, HotSpot, Life

_IN_HAND = 1.15
"""A part is sized for this many times its stress, since its own mass adds to the load."""
_BEYOND_SIZES = 2.5
"""Above this ratio of stress, a stronger metal is tried before more of the same."""
_SOLID = 0.2
"""A section whose walls are thicker than this share of its size has none that give."""
_WALLS = "wall", "web_thickness", "flange_thickness"
_WIDTHS = "front_to_back", "diameter"


class Change(NamedTuple):
    """What one cure is called, and its value for each path."""

    name: str
    values: dict[str, str]


Changes = dict[str, Change]
"""By the part that each is of. A later change of a part replaces the earlier."""


class _Alike(NamedTuple):
    """The entries of a table that are drawn alike, by number; none stands for all of them."""

    table: str
    numbers: tuple[int, ...] = ()

    def change(self, part: str, name: str, values: dict[str, str]) -> Changes:
        starts = [f"{self.table}.{number}" for number in self.numbers] or [self.table]
        if self.numbers:
            name += f" at {self.table} {' and '.join(map(str, self.numbers))}"
        paths = {f"{start}.{key}": value for start in starts for key, value in values.items()}
        return {f"{starts[0]} {part}": Change(name, paths)} if values else {}


class _Place(NamedTuple):
    """The blade and the beam's section at a detail, and those that are like each."""

    blade: Blade
    section: Section
    blades: _Alike
    segments: _Alike


def usual_cures(sley: Sley, life: Life) -> Iterator[Changes]:
    """Bulkheads, pads, blades as wide as the beam and thicker walls, at the joints that fail."""
    places = [_place_of(sley, detail) for _, detail in _weak(life) if detail.part == "joint"]
    makers: list[Callable[[_Place], Changes]] = [_bulkheads, _pads, _wide_blades, _thicker_walls]
    for make in makers:
        yield {part: change for place in places for part, change in make(place).items()}


def next_cure(sley: Sley, life: Life) -> Changes:
    """A change for each part that falls short."""
    if life.stress_ratio() > _BEYOND_SIZES and (steel := _steel(sley)):
        return steel
    changes = Changes()
    for factor, detail in _weak(life):
        place = _place_of(sley, detail)
        if isinstance(detail, HotSpot):
            factor = max(factor, 1.3)
            walls = _thicker_walls(place, factor) if detail.metal == "wall" else {}
            changes |= _bulkheads(place) or walls or _thicker_blades(place, factor)
        elif detail.part in ("beam", "step"):
            walls = _thicker_walls(place, factor)
            changes |= walls or _scaled(place.segments, "a beam", place.section, factor)
        elif not detail.blade and (shaft := sley.rocking_shaft):
            changes |= _scaled(_Alike("rocking_shaft"), "a shaft", shaft.section, factor)
        elif detail.part == "foot" and not place.blade.section:
            changes |= _wider_feet(place, factor)
        else:
            changes |= _thicker_blades(place, factor)
    return changes


def _weak(life: Life) -> list[tuple[float, Detail]]:
    """The details that fall short, the worst last, each after the factor that would mend it."""
    ratios = [
        (max(each.stress_ratio(life.required), getattr(each, "yield_ratio", 0.0)), each)
        for each in life.details
    ]
    ratios.sort(key=lambda pair: pair[0])
    return [(min(_IN_HAND * ratio, _BEYOND_SIZES), each) for ratio, each in ratios if ratio > 1]


def _place_of(sley: Sley, detail: Detail) -> _Place:
    """At a step, the section is the lighter one."""
    blade = sley.blades[(detail.blade or 1) - 1]
    sides = [drawing_of(segment_at(sley.segments, detail.x + gap))[0] for gap in (-1e-6, 1e-6)]
    section = min(sides, key=lambda side: side.properties.area)
    if isinstance(detail, HotSpot):
        section = drawing_of(sley.segments[detail.segment - 1])[0]
    kinds = [replace(each, position=0.0, driven=True) for each in (blade, *sley.blades)]
    sections = [segment.section for segment in sley.segments]
    return _Place(
        blade, section, _alike("blade", kinds[0], kinds[1:]), _alike("segment", section, sections)
    )


def _alike(table: str, one: Any, entries: Sequence[Any]) -> _Alike:
    numbers = tuple(number for number, entry in enumerate(entries, 1) if entry == one)
    return _Alike(table, numbers * (len(numbers) < len(entries)))


def _has_walls(section: Section) -> bool:
    return wall_of(section) < _SOLID * max(section.size)


def _bulkheads(place: _Place, thickness: float = 0.0) -> Changes:
    """They reach a wall's thickness beyond the blade's toes, so that the wall is held there."""
    size = (thickness or place.blade.size()[1]) + 2 * (place.blade.weld + wall_of(place.section))
    if place.blade.bulkhead > 0.9 * size or not _has_walls(place.section):
        return {}
    return place.blades.change("bulkhead", f"{_mm(size)} bulkheads", {"bulkhead": _mm(size)})


def _pads(place: _Place) -> Changes:
    blade, section = place[:2]
    if blade.pad or not _has_walls(section):
        return {}
    length = _mm(blade.size()[1] + max(section.size) / 2)
    thickness = _mm(min(3 * wall_of(section), (blade.length or 0.0) / 8))
    name = f"pads of {length.removesuffix(' mm')} × {thickness}"
    return place.blades.change("pad", name, {"pad.length": length, "pad.thickness": thickness})


def _wide_blades(place: _Place) -> Changes:
    blade, width = place.blade, place.section.size[0]
    if blade.section or blade.size()[0] >= width * (1 - 1e-3):
        return {}
    values = _ends("front_to_back", MM.given(max(blade.size(0.0)[0], width)), MM.given(width))
    values |= {"forward": "0 mm"} if blade.forward else {}
    return place.blades.change("head", "blades as wide as the beam", values)


def _thicker_walls(place: _Place, factor: float = 1.7) -> Changes:
    """Unless they would all but fill the section."""
    sizes = {key: factor * size for key in _WALLS if (size := getattr(place.section, key, None))}
    if max(sizes.values(), default=0.0) > 2 * _SOLID * min(place.section.size):
        return {}
    values = {f"section.{key}": _mm(size) for key, size in sizes.items()}
    name = f"walls of {' and '.join(dict.fromkeys(values.values()))}"
    return place.segments.change("wall", name, values)


def _thicker_blades(place: _Place, factor: float) -> Changes:
    """They grow no wider than the beam, and a bulkhead grows with them."""
    if post := (blade := place.blade).section:
        wider = min(factor ** (1 / 3), max(place.section.size[0] / post.size[0], 1.0))
        changes = _scaled(place.blades, "blades", post, factor, wider)
        factor = math.sqrt(factor / wider)
    else:
        sizes = [_mm(factor * blade.size(end)[1]) for end in (0.0, 1.0)]
        name = f"blades {' to '.join(dict.fromkeys(sizes))} thick"
        values = _ends("thickness", *sizes) if len(set(sizes)) > 1 else {"thickness": sizes[0]}
        changes = place.blades.change("thickness", name, values)
    return changes | (_bulkheads(place, factor * blade.size()[1]) if blade.bulkhead else {})


def _wider_feet(place: _Place, factor: float) -> Changes:
    foot = _mm(math.sqrt(factor) * place.blade.size(0.0)[0])
    values = _ends("front_to_back", foot, MM.given(place.blade.size()[0]))
    return place.blades.change("foot", f"feet {foot} wide", values)


def _steel(sley: Sley) -> Changes:
    """Unless the user has given a class, which would not change with the metal."""
    metals = [each.material for each in sley.segments] + [each.material for each in sley.blades]
    steel = all(weldable(metal, STEEL) for metal in metals)
    if steel or curve_of(sley.fatigue, "joint", None):
        return {}
    values = {"segment.material": "steel", "blade.material": "steel"}
    return {"metal": Change("steel for beam and blades", values)}


def _scaled(
    parts: _Alike, name: str, section: Section, factor: float, wider: float = 0.0
) -> Changes:
    """With larger sizes, for that many times the strength. Its width grows by `wider`, if given."""
    wider = wider or factor ** (1 / 3)
    sizes = {
        f"section.{key}": _mm(size * (wider if key in _WIDTHS else math.sqrt(factor / wider)))
        for key in keys_of(type(section))
        if isinstance(size := getattr(section, key), float) and size
    }
    name += f" of {' × '.join(size.removesuffix(' mm') for size in sizes.values())} mm"
    return parts.change("section", name, sizes)


def _ends(key: str, foot: str, head: str) -> dict[str, str]:
    return {f"{key}.1": foot, f"{key}.2": head}


def _mm(size: float) -> str:
    """To whole millimetres, or to halves if it is small."""
    step = 1e-3 if size > 5e-3 else 5e-4
    return MM.given(max(round(size / step), 1) * step)
