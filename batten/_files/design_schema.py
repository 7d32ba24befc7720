"""The `[design]` table of a sley case, and the `DesignBrief` that it describes."""

import math
from dataclasses import fields
from pathlib import Path
from typing import Annotated, Any

from pydantic import BeforeValidator

from batten._files.blade_schema import UnplacedBlade
from batten._files.faults import at, in_file
from batten._files.numbers import tidy
from batten._files.schema import (
    Flag,
    Frequency,
    Length,
    Number,
    PicksPerMinute,
    Schema,
    Stress,
    Whole,
    read_whole,
    validate,
)
from batten._files.section_schema import read_material, read_section
from batten.errors import InputError, Location
from batten.model import checks, limits
from batten.model.attachments import Blade, Pad
from batten.model.design import DesignBrief


def _one_or_more(value: object) -> object:
    return value if isinstance(value, list) else [value]


def _zones(value: object) -> object:
    """One zone may stand without the outer brackets."""
    bare = isinstance(value, list) and value and not any(isinstance(v, list) for v in value)
    return [value] if bare else value


def _counts(value: object) -> object:
    """Numbers, in quotes or not, become whole ones; the brief itself reads a range or a name."""
    if isinstance(value, list):
        return list(map(read_whole, value))
    return tidy(value) if isinstance(value, str) else read_whole(value)


_Positions = Annotated[list[Length], BeforeValidator(_one_or_more)]


class _HoleRow(Schema):
    first: Length
    pitch: Length
    last: Length

    def positions(self) -> list[float]:
        """Every hole from the first, up to the last."""
        pitches = (self.last - self.first) / checks.positive("pitch", self.pitch)
        if not 0 <= pitches < limits.ATTACHMENTS:
            raise InputError(
                f"the row must have from 1 to {limits.ATTACHMENTS:,} holes; put its last beyond "
                "its first, and check the unit of its pitch"
            )
        # Rounded to a picometre, so that 3 × 0.1 m is saved and shown as 0.3 m.
        return [round(self.first + n * self.pitch, 12) for n in range(int(pitches + 1e-9) + 1)]


class _HoleList(Schema):
    holes: _Positions


class _DesignTable(Schema):
    blades: Annotated[Any, BeforeValidator(_counts)] = None
    family: Any = None
    phase: Any = None
    blade: UnplacedBlade | None = None
    driven: Whole | None = None
    keep_out: Annotated[list[list[Length]], BeforeValidator(_zones)] | None = None
    min_spacing: Length | None = None
    fixed: _Positions | None = None
    symmetric: Flag | None = None
    holes: Any = None
    min_frequency: Frequency | None = None
    harmonics: Whole | None = None
    picks_per_minute: Annotated[list[PicksPerMinute], BeforeValidator(_one_or_more)] | None = None
    margin: Number | None = None
    max_deviation: Length | None = None
    max_unevenness: Number | None = None
    max_stress: Stress | None = None
    tolerance: Length | None = None
    above_loom_speed: Flag | None = None
    lengthwise: Flag | None = None
    clearance: Length | None = None
    solid: Flag | None = None
    sections: Annotated[list[Any], BeforeValidator(_one_or_more)] | None = None
    blade_sizes: Annotated[list[UnplacedBlade], BeforeValidator(_one_or_more)] | None = None


def read_design(table: dict[str, Any], path: Path) -> DesignBrief:
    """Build the brief of a parsed `[design]` table."""
    given = validate(_DesignTable, table, path, "design").given()
    with in_file(path):
        if "blade" in given:
            given["blade"] = given["blade"].read(path, "design", "blade")
        for key, read in (("sections", read_section), ("blade_sizes", _blade_size)):
            listed = enumerate(given.get(key, ()))
            given[key] = [read(item, path, ("design", key, index)) for index, item in listed]
    with in_file(path), at("design"):
        if "holes" in given:
            given["holes"] = _holes(given["holes"], path)
        return DesignBrief(**given)


def _blade_size(table: UnplacedBlade, path: Path, where: Location) -> dict[str, Any]:
    changes = table.given()
    for key, read in (("section", read_section), ("material", read_material)):
        if key in changes:
            changes[key] = read(changes[key], path, (*where, key))
    return changes | ({"pad": table.pad.build(Pad, *where, "pad")} if table.pad else {})


def _holes(given: object, path: Path) -> list[float]:
    if not isinstance(given, dict):
        return validate(_HoleList, {"holes": given}, path, "design").holes
    with at("holes"):
        return validate(_HoleRow, given, path, "design", "holes").positions()


def design_table(brief: DesignBrief) -> dict[str, Any]:
    """Plain TOML data that reads back equal; keys at their defaults are left out."""
    table: dict[str, Any] = _plain(brief)
    if brief.blade_sizes:
        table["blade_sizes"] = list(map(dict, brief.blade_sizes))
    return table


def _plain(value: Any) -> Any:
    if isinstance(value, DesignBrief | Blade):
        items = ((field, getattr(value, field.name)) for field in fields(value))
        return {f.name: _plain(v) for f, v in items if v != f.default and f.name != "position"}
    if isinstance(value, tuple):
        return [_plain(item) for item in value]
    return "rigid" if value == math.inf else value
