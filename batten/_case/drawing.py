"""The tables of a drawing: sections and materials."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Annotated, Any, Literal

from batten import sections
from batten._case.document import fold_keys
from batten._case.tables import CaseTable, Edits, Scope, listed, read_value, table_of
from batten._files import units
from batten._files.numbers import fold
from batten.errors import InputError
from batten.model import checks
from batten.model.keys import Key
from batten.model.quantities import DRAWING_UNITS, LENGTH, NUMBER
from batten.model.section import MATERIALS, Material, Section, across_fibres, material_of

SHAPES: dict[str, type] = {
    "rectangle": sections.Rectangle,
    "box": sections.Box,
    "round": sections.Round,
    "tube": sections.Tube,
    "channel": sections.Channel,
    "angle": sections.Angle,
    "i": sections.IBeam,
    "polygon": sections.Polygon,
}
_OTHER_SPELLINGS = {"i_beam": "i", "ibeam": "i", "circle": "round", "pipe": "tube"}
_ACROSS = 'write "front_to_back" for the size in the beat-up direction, "height" across it'
_RATIO = "_poissons_ratio"
"""A material that was given by its ratio keeps it under this name, so that G can follow E."""


class _SectionTable(CaseTable, kind=Section):
    """Its `shape` tells which other keys it has."""

    def declared(self, keys: dict[str, Key]) -> dict[str, Key]:
        if "front_to_back" in keys:
            self.hints = dict.fromkeys(("width", "depth", "breadth"), _ACROSS)
        return keys

    def read(self, given: Any, scope: Scope, old: Any = None) -> Section:
        if isinstance(given, Section):
            return given
        if isinstance(given, Edits) and old:
            kind: type = type(old)
        else:
            given = fold_keys(given) if isinstance(given, dict) else {}
            if "shape" not in given:
                raise InputError(
                    "a section is a table with a shape, such as "
                    '{shape = "box", front_to_back = "120 mm", height = "80 mm", wall = "6 mm"}'
                )
            name = fold(str(given.pop("shape")))
            name = checks.choice("shape", _OTHER_SPELLINGS.get(name, name), list(SECTIONS))
            kind = SECTIONS[name]
        section: Section = CaseTable.read(table_of(kind), given, scope, old)
        _ = section.properties  # A polygon's faults show only now.
        return section

    def written(self, part: Any, scope: Scope) -> dict[str, Any]:
        for name, shape in SHAPES.items():
            if shape is self.kind:
                return {"shape": name, **super().written(part, scope)}
        raise InputError(
            f"a {self.kind.__name__} section has no form in a case file; use a Polygon"
        )


@dataclass(frozen=True)
class _Dxf:
    """A profile from a DXF drawing. Needs the `dxf` extra.

    These are the arguments of `batten.sections.from_dxf`.

    Attributes:
        file: a text or binary DXF file.
        layer: the layer or layers that hold the profile. By default all that are shown.
        units: the drawing's units. Give them if it states none (R12, R14), or if the section would
            be under 0.5 mm or over 2 m. By default as it states.
        outline: the outline's number, from the list in the error message. Outlines directly inside
            it are holes. By default the only possible one.
    """

    file: str
    layer: Annotated[Sequence[str], Key(aliases=("layers",))] = ()
    units: Annotated[str, Key(aliases=("unit",))] = ""
    outline: int | None = None


SECTIONS = SHAPES | {"dxf": _Dxf}
"""What a `shape` may name."""


class _DxfTable(CaseTable, kind=_Dxf):
    spelt: Mapping[str, Any] = {
        "layer": {"form": str | Sequence[str]},
        "units": {"form": Literal[tuple(DRAWING_UNITS)]},
    }

    def read_file(self, given: object, scope: Scope, _: None) -> object:
        return scope.beside(given)

    def read_layer(self, given: object, scope: Scope, _: None) -> object:
        return read_value(Sequence[str], self.keys["layer"], listed(given), scope)

    def read_units(self, given: object, *_: object) -> str:
        """By its usual symbol, however it is spelled."""
        size = units.scale(str(given), LENGTH)
        return next((u for u in DRAWING_UNITS if units.scale(u, LENGTH) == size), str(given))

    def build(self, values: dict[str, Any], old: None) -> Section:
        return sections.from_dxf(**values)


class _MaterialTable(CaseTable, kind=Material):
    """A name, or a table in which Poisson's ratio may stand for the shear modulus."""

    spelt: Mapping[str, Any] = {
        "poissons_ratio": {"meaning": "Poisson's ratio ν. Give either this or `shear_modulus`."}
    }

    def declared(self, keys: dict[str, Key]) -> dict[str, Key]:
        ratio = Key(NUMBER, name="poissons_ratio", aliases=("nu",), attribute=_RATIO, form=float)
        return keys | {
            "shear_modulus": replace(keys["shear_modulus"], default=None),
            ratio.name: ratio,
        }

    def read(self, given: Any, scope: Scope, old: Any = None) -> Any:
        if isinstance(given, dict):
            return super().read(given, scope, old)
        try:
            return material_of("", given)
        except InputError as error:
            own = '{youngs_modulus = "210 GPa", shear_modulus = "81 GPa", density = 7850}'
            raise InputError(f"{error.problem} (or give your own as {own})") from None

    def build(self, values: dict[str, Any], old: Material | None) -> Material:
        if values.get("shear_modulus") is not None and values.get(_RATIO) is not None:
            problem = "shear_modulus is given too; keep one of them"
            hint = "For a material with fibres, write major_poissons_ratio"
            raise InputError(f"{problem}. {hint}", ("poissons_ratio",))
        kept = vars(old) if old else {}
        values = kept | {_RATIO: None if "shear_modulus" in values else kept.get(_RATIO)} | values
        if (ratio := values.pop(_RATIO)) is None:
            if values.get("shear_modulus") is None:
                raise InputError("missing; add it, or poissons_ratio", ("shear_modulus",))
            return Material(**values)
        if not -1 < ratio <= 0.5:
            raise InputError(
                f"{ratio:g} is impossible; give a ratio up to 0.5, about 0.3 for metals",
                ("poissons_ratio",),
            )
        material = Material(
            **values | {"shear_modulus": values["youngs_modulus"] / (2 + 2 * ratio)}
        )
        if across_fibres(material):
            raise InputError(
                "it gives G only in a material with no fibres; give shear_modulus, and write this "
                "as major_poissons_ratio",
                ("poissons_ratio",),
            )
        checks.store(material, _RATIO, ratio)
        return material

    def idle(self, part: Material) -> Collection[str]:
        return ("shear_modulus",) if _RATIO in vars(part) else ()

    def written(self, part: Material, scope: Scope) -> Any:
        named = (name for name, known in MATERIALS.items() if known == part)
        return next(named, None) or super().written(part, scope)
