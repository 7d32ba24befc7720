"""The `section`, `material` and `reed` of a segment, from and to a case file's tables."""

from dataclasses import asdict, fields
from functools import cache
from pathlib import Path
from typing import Annotated, Any, ClassVar

from pydantic import BeforeValidator, create_model

from batten import sections
from batten._files import units
from batten._files.document import fold, fold_keys
from batten._files.faults import at
from batten._files.schema import (
    CasePath,
    Length,
    MassPerLength,
    Number,
    Schema,
    Text,
    measured,
    validate,
)
from batten.errors import InputError, Location
from batten.model import checks
from batten.model.materials import MATERIALS, material_named
from batten.model.section import Material, Section

_SHAPES: dict[str, Any] = {
    "rectangle": sections.Rectangle,
    "box": sections.Box,
    "round": sections.Round,
    "tube": sections.Tube,
    "channel": sections.Channel,
    "angle": sections.Angle,
    "i": sections.IBeam,
    "polygon": sections.Polygon,
    "dxf": sections.from_dxf,
}
_OTHER_SPELLINGS = {"i_beam": "i", "ibeam": "i", "circle": "round", "pipe": "tube"}
_Ring = list[tuple[Length, Length]]
_Modulus = Annotated[float, measured(units.Quantity("a modulus", "Pa", "210 GPa"))]


class _ShapeTable(Schema):
    aliases: ClassVar = {"thickness": "wall", "wall_thickness": "wall"}

    @classmethod
    def advice(cls, key: str, known: list[str]) -> str:
        if key in ("width", "depth", "breadth") and "front_to_back" in known:
            return 'write "front_to_back" for the size in the beat-up direction, "height" across it'
        return super().advice(key, known)


class _PolygonTable(Schema):
    points: _Ring
    holes: list[_Ring] = []  # noqa: RUF012


def _layers(value: object) -> list[object]:
    return value if isinstance(value, list) else [value]


def _length_unit(value: object) -> str:
    """A drawing's unit by its usual symbol, however it is spelled."""
    size = units.scale(str(value), units.LENGTH)
    symbols = "mm", "cm", "dm", "m", "um", "in", "ft"
    return next((name for name in symbols if units.scale(name, units.LENGTH) == size), str(value))


class _DxfTable(Schema):
    aliases: ClassVar = {"layers": "layer", "unit": "units"}
    file: CasePath
    layer: Annotated[list[Text], BeforeValidator(_layers)] = []  # noqa: RUF012
    units: Annotated[str, BeforeValidator(_length_unit)] = ""


class _MaterialTable(Schema):
    aliases: ClassVar = {
        "e": "youngs_modulus",
        "g": "shear_modulus",
        "rho": "density",
        "nu": "poissons_ratio",
    }
    youngs_modulus: _Modulus
    shear_modulus: _Modulus | None = None
    poissons_ratio: Number | None = None
    density: Annotated[float, measured(units.DENSITY)]


class ReedTable(Schema):
    """The keys of `batten.sections.Reed`."""

    mass_per_length: MassPerLength
    offset: Length
    height: Length = 0.0
    forward_offset: Length = 0.0


def read_section(table: object, path: Path, where: Location) -> Section:
    """Build the section that stands at `where` in the file `path`."""
    with at(*where):
        keys = fold_keys(table) if isinstance(table, dict) else {}
        if "shape" not in keys:
            raise InputError(
                "a section is a table with a shape, such as "
                '{shape = "box", front_to_back = "120 mm", height = "80 mm", wall = "6 mm"}'
            )
        name = fold(str(keys.pop("shape")))
        shape = _SHAPES[checks.choice("shape", _OTHER_SPELLINGS.get(name, name), list(_SHAPES))]
        section: Section = shape(**validate(_schema(shape), keys, path, *where).given())
        _ = section.properties  # a polygon's faults show only now
        return section


def read_material(given: object, path: Path, where: Location) -> Material:
    """Build the material, named or tabulated, that stands at `where` in the file `path`."""
    with at(*where):
        if not isinstance(given, dict):
            try:
                return material_named(given)
            except InputError as error:
                own = '{youngs_modulus = "210 GPa", shear_modulus = "81 GPa", density = 7850}'
                raise InputError(f"{error.problem} (or give your own as {own})") from None
        table = validate(_MaterialTable, given, path, *where)
        return Material(
            youngs_modulus=table.youngs_modulus,
            shear_modulus=_shear_modulus(table),
            density=table.density,
        )


def section_table(section: Any) -> dict[str, Any] | None:
    """A section as `read_section` takes it; None for a shape of the user's own making."""
    names = [name for name, shape in _SHAPES.items() if type(section) is shape]
    return {"shape": names[0]} | {k: v for k, v in asdict(section).items() if v} if names else None


def material_table(material: Material) -> str | dict[str, float]:
    """A material as `read_material` takes it."""
    return next((name for name, known in MATERIALS.items() if known == material), asdict(material))


@cache
def _schema(shape: Any) -> type[Schema]:
    """A shape's fields are its keys: lengths, and the words that say how it is turned."""
    if shape is sections.Polygon:
        return _PolygonTable
    if shape is sections.from_dxf:
        return _DxfTable
    keys: Any = {f.name: (Length if f.type is float else Text, ...) for f in fields(shape)}
    schema: type[Schema] = create_model(shape.__name__, __base__=_ShapeTable, **keys)
    return schema


def _shear_modulus(table: _MaterialTable) -> float:
    if table.poissons_ratio is None:
        if table.shear_modulus is None:
            raise InputError("missing; add it, or poissons_ratio", ("shear_modulus",))
        return table.shear_modulus
    if table.shear_modulus is not None:
        raise InputError("shear_modulus is given too; keep one of them", ("poissons_ratio",))
    if not -1 < table.poissons_ratio <= 0.5:
        raise InputError(
            f"{table.poissons_ratio:g} is impossible; give a ratio up to 0.5, about 0.3 for metals",
            ("poissons_ratio",),
        )
    return table.youngs_modulus / (2 * (1 + table.poissons_ratio))
