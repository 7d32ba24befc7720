"""The `[design]` table of a sley case, and the `DesignBrief` that it describes."""

import math
from dataclasses import fields
from pathlib import Path
from typing import Annotated, Any

from pydantic import BeforeValidator

from batten._files import units
from batten._files.faults import at, in_file
from batten._files.numbers import tidy
from batten._files.schema import (
    AngularStiffness,
    Flag,
    Frequency,
    Inertia,
    Kilograms,
    Length,
    PicksPerMinute,
    Schema,
    Stiffness,
    Whole,
    read_whole,
    validate,
)
from batten.errors import InputError
from batten.model import checks, limits
from batten.model.design import DesignBrief
from batten.model.parts import Blade


def _one_or_more(value: object) -> object:
    return value if isinstance(value, list) else [value]


def _zones(value: object) -> object:
    """One zone may stand without the outer brackets."""
    bare = isinstance(value, list) and value and not any(isinstance(v, list) for v in value)
    return [value] if bare else value


def _share(value: object) -> float:
    if isinstance(value, str) and value.rstrip().endswith("%"):
        return units.to_si(value.rstrip()[:-1], units.NUMBER) / 100
    return units.to_si(value, units.NUMBER)


def _counts(value: object) -> object:
    """Numbers, in quotes or not, become whole ones; the brief itself reads a range or a name."""
    if isinstance(value, list):
        return list(map(read_whole, value))
    return tidy(value) if isinstance(value, str) else read_whole(value)


_Positions = Annotated[list[Length], BeforeValidator(_one_or_more)]


class _BladeToPlace(Schema):
    stiffness: Stiffness = 0.0
    slope_stiffness: AngularStiffness = 0.0
    twist_stiffness: AngularStiffness = 0.0
    mass: Kilograms = 0.0
    rotary_inertia: Inertia = 0.0
    polar_inertia: Inertia = 0.0
    mass_offset: Length = 0.0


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
    blade: _BladeToPlace | None = None
    driven: Whole | None = None
    keep_out: Annotated[list[list[Length]], BeforeValidator(_zones)] | None = None
    min_spacing: Length | None = None
    fixed: _Positions | None = None
    symmetric: Flag | None = None
    holes: Any = None
    min_frequency: Frequency | None = None
    harmonics: Whole | None = None
    picks_per_minute: Annotated[list[PicksPerMinute], BeforeValidator(_one_or_more)] | None = None
    margin: Annotated[float, BeforeValidator(_share)] | None = None
    max_deviation: Length | None = None
    tolerance: Length | None = None


def read_design(table: dict[str, Any], path: Path) -> DesignBrief:
    """Build the brief of a parsed `[design]` table."""
    given = validate(_DesignTable, table, path, "design").given()
    with in_file(path), at("design"):
        if "blade" in given:
            given["blade"] = given["blade"].build(Blade, "blade", position=0.0)
        if "holes" in given:
            given["holes"] = _holes(given["holes"], path)
        return DesignBrief(**given)


def _holes(given: object, path: Path) -> list[float]:
    if not isinstance(given, dict):
        return validate(_HoleList, {"holes": given}, path, "design").holes
    with at("holes"):
        return validate(_HoleRow, given, path, "design", "holes").positions()


def design_table(brief: DesignBrief) -> dict[str, Any]:
    """Plain TOML data that reads back equal; keys at their defaults are left out."""
    table: dict[str, Any] = _plain(brief)
    return table


def _plain(value: Any) -> Any:
    if isinstance(value, DesignBrief | Blade):
        items = ((field, getattr(value, field.name)) for field in fields(value))
        return {f.name: _plain(v) for f, v in items if v != f.default and f.name != "position"}
    if isinstance(value, tuple):
        return [_plain(item) for item in value]
    return "rigid" if value == math.inf else value
