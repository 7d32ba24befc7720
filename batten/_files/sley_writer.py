"""A sley as the text of a case file."""

import math
from dataclasses import fields, is_dataclass
from pathlib import Path
from typing import Any

import tomli_w

from batten._files.design_schema import design_table
from batten._files.document import FORMAT
from batten._files.drive_schema import drive_table
from batten._files.section_schema import material_table, section_table
from batten._files.sley_schema import SETTINGS
from batten.errors import InputError
from batten.model.drawn import build_segment
from batten.model.parts import Segment
from batten.model.section import Material, Section
from batten.model.sley import Sley


def sley_text(sley: Sley, folder: Path) -> str:
    """A case in SI units that loads back equal from `folder`; defaults are left out."""
    settings = {k: v for k, v in _keys(sley).items() if k in SETTINGS}
    if sley.spatial:
        settings["theory"] = sley.theory  # Its default is not the plane one.
    blocks = ["# Bare numbers are in SI units.\n" + _lines({"format": FORMAT} | settings)]
    blocks += [f"[[segment]]\n{_lines(_segment_keys(s, sley.spatial))}" for s in sley.segments]
    for heading, parts in (
        ("[[blade]]", sley.blades),
        ("[[mass]]", sley.masses),
        ("[rocking_shaft]", [sley.rocking_shaft]),
        ("[fell]", [sley.fell]),
        ("[damping]", [sley.damping]),
    ):
        blocks += [f"{heading}\n{_lines(_keys(part))}" for part in parts if part is not None]
    if sley.drive is not None:
        blocks.append(f"[drive]\n{_lines(drive_table(sley.drive, folder))}")
    if sley.design is not None:
        blocks.append(f"[design]\n{_lines(design_table(sley.design))}")
    return "\n".join(blocks)


def _segment_keys(segment: Segment, spatial: bool) -> dict[str, Any]:
    """The drawing's data, unless the numbers have been changed since they were derived."""
    section, material, reed = segment.section, segment.material, segment.reed
    if (
        (spatial or section_table(section))
        and section
        and material
        and build_segment(segment.length, section, material, reed) == segment
    ):
        keys = {"length": segment.length, "section": section, "material": material}
        return keys | ({"reed": _keys(reed)} if reed else {})
    return _keys(segment)


def _keys(part: Any) -> dict[str, Any]:
    values = ((field, getattr(part, field.name)) for field in fields(part) if field.compare)
    return {field.name: value for field, value in values if value != field.default}


def _lines(table: dict[str, Any]) -> str:
    return "".join(f"{key} = {_value(value)}\n" for key, value in table.items())


def _value(value: Any) -> str:
    if isinstance(value, Material):
        return _value(material_table(value))
    if isinstance(value, Section):
        if (table := section_table(value)) is None:
            raise InputError(
                f"a {type(value).__name__} section has no form in a case file; use a Polygon"
            )
        return _value(table)
    if is_dataclass(value):
        return _value(_keys(value))
    if isinstance(value, dict):
        return "{ " + ", ".join(_lines(value).splitlines()) + " }"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(map(_value, value)) + "]"
    return tomli_w.dumps({"v": "rigid" if value == math.inf else value})[len("v = ") : -1]
