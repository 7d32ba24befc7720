"""The tables of fitted masses, blades and the rocking shaft."""

from pathlib import Path
from typing import Annotated, Any, ClassVar

from pydantic import BeforeValidator

from batten._files import units
from batten._files.schema import (
    AngularStiffness,
    Flag,
    Inertia,
    Kilograms,
    Length,
    Schema,
    Stiffness,
)
from batten._files.section_schema import read_material, read_section
from batten.errors import Location
from batten.model.attachments import Blade, Pad
from batten.model.shaft import RockingShaft

_TOP_LEVEL = "format", "title", "theory", "coupled", "spatial", "joints"
_OTHER_WORDS = {"x": "position", "height": "length", "depth": "front_to_back"}


def _lengths(value: object) -> object:
    if isinstance(value, list):
        return [units.to_si(item, units.LENGTH) for item in value]
    return units.to_si(value, units.LENGTH)


_Lengths = Annotated[Any, BeforeValidator(_lengths)]
"""One length, or a list of them."""


class _Table(Schema):
    @classmethod
    def advice(cls, key: str, known: list[str]) -> str:
        if key in _TOP_LEVEL:
            return "it belongs at the top of the file, above the first table"
        if key == "width" and "thickness" in known:
            return 'write "front_to_back" for the beat-up direction, "thickness" across it'
        if _OTHER_WORDS.get(key) in known:
            return f'did you mean "{_OTHER_WORDS[key]}"?'
        return super().advice(key, known)

    def _drawing(self, path: Path, where: Location) -> dict[str, Any]:
        readers = {"section": read_section, "material": read_material}
        given = self.given()
        return {k: read(given[k], path, (*where, k)) for k, read in readers.items() if k in given}


class _PadTable(Schema):
    length: Length
    thickness: Length


class _Inertia(_Table):
    mass: Kilograms = 0.0
    rotary_inertia: Inertia = 0.0
    polar_inertia: Inertia = 0.0
    mass_offset: Length = 0.0
    forward_offset: Length = 0.0


class MassTable(_Inertia):
    """The keys of `batten.Mass`."""

    position: Length


class UnplacedBlade(_Inertia):
    """The keys of `batten.Blade`, but for its position."""

    stiffness: Stiffness = 0.0
    slope_stiffness: AngularStiffness = 0.0
    twist_stiffness: AngularStiffness = 0.0
    vertical_stiffness: Stiffness = 0.0
    lengthwise_stiffness: Stiffness = 0.0
    vertical_slope_stiffness: AngularStiffness = 0.0
    length: Length | None = None
    front_to_back: _Lengths = None
    thickness: _Lengths = None
    section: Any = None
    material: Any = None
    forward: Length = 0.0
    driven: Flag = True
    bulkhead: Length = 0.0
    pad: _PadTable | None = None

    def read(self, path: Path, *where: str | int) -> Blade:
        """The blade that stands at `where` in the file `path`."""
        read = {"position": getattr(self, "position", 0.0), **self._drawing(path, where)}
        if self.pad:
            read["pad"] = self.pad.build(Pad, *where, "pad")
        return self.build(Blade, *where, **read)


class BladeTable(UnplacedBlade):
    """The keys of `batten.Blade`."""

    position: Length


class ShaftTable(_Table):
    """The keys of `batten.RockingShaft`."""

    aliases: ClassVar = {"bearing": "bearings", "drive": "drives"}
    section: Any
    material: Any
    bearings: _Lengths = ()
    bearing_stiffness: Stiffness = 0.0
    thrust_bearing: Length | None = None
    drives: _Lengths = ()
    drive_stiffness: AngularStiffness | None = None
    rod_height: Length | None = None
    rod_stiffness: Stiffness | None = None
    start: Length | None = None
    end: Length | None = None

    def read(self, path: Path) -> RockingShaft:
        """The shaft of the file `path`."""
        where = ("rocking_shaft",)
        return self.build(RockingShaft, *where, **self._drawing(path, where))
