"""Values of a drawn sley that are possible, but far more likely a slip."""

from collections.abc import Iterator

from batten.errors import Location
from batten.model.attachments import SPRINGS, Blade
from batten.model.materials import material_of
from batten.model.ranges import Doubt, material_doubts, outside
from batten.model.shaft import RockingShaft
from batten.model.sley import Sley

_BLADE_LENGTHS = 0.01, 3.0
_SIZES = 5e-4, 1.0
_LEAST_SPRING = 1e4
"""In SI. Figures meant in kN/mm or kN·m/rad lie below it."""


def drawing_doubts(sley: Sley) -> Iterator[Doubt]:
    """Every value of the blades and the shaft that looks like a slip, or that does not act."""
    for index, blade in enumerate(sley.blades):
        if blade.drawn:
            yield from _blade_doubts(("blade", index), blade, sley.rocking_shaft)
        elif not sley.spatial:
            for key in filter(lambda key: getattr(blade, key), SPRINGS[3:]):
                yield ("blade", index, key), "this acts only if the case has spatial = true"
    if shaft := sley.rocking_shaft:
        yield from _shaft_doubts(shaft, sley.length)


def _blade_doubts(where: Location, blade: Blade, shaft: RockingShaft | None) -> Iterator[Doubt]:
    yield from outside((*where, "length"), "a length", blade.length, "m", _BLADE_LENGTHS, "500 mm")
    for key, size in zip(("front_to_back", "thickness"), blade.size(), strict=True):
        key = "section" if blade.section else key
        yield from outside((*where, key), "a size", size, "m", _SIZES, "30 mm")
    yield from outside((*where, "bulkhead"), "a size", blade.bulkhead, "m", (5e-4, 0.2), "8 mm")
    yield from material_doubts(where, material_of(blade.material))
    if not blade.driven and shaft and not shaft.rod_height:
        yield (*where, "driven"), "this has no effect, since the drive turns the shaft itself"


def _shaft_doubts(shaft: RockingShaft, length: float) -> Iterator[Doubt]:
    where = ("rocking_shaft",)
    yield from outside(
        (*where, "section"), "a size", max(shaft.section.size), "m", _SIZES, "110 mm"
    )
    yield from material_doubts(where, shaft.material)
    for key in ("bearings", "drives"):
        reach = max(map(abs, getattr(shaft, key)), default=0.0)
        yield from outside((*where, key), "a position", reach, "m", (0.0, 2 * length + 1), "900 mm")
    for key, unit, example in (
        ("bearing_stiffness", "N/m", "600 kN/mm"),
        ("rod_stiffness", "N/m", "250 kN/mm"),
        ("drive_stiffness", "N·m/rad", "900 kN*m/rad"),
    ):
        usual = _LEAST_SPRING, float("inf")
        yield from outside((*where, key), "a stiffness", getattr(shaft, key), unit, usual, example)
