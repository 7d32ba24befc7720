"""A sley as the text of a case file."""

import math
from dataclasses import fields
from pathlib import Path
from typing import Any

import tomli_w

from batten._files.design_schema import design_table
from batten._files.document import FORMAT
from batten._files.drive_schema import drive_table
from batten._files.section_schema import material_table, section_table
from batten.model.drawn import build_segment
from batten.model.parts import Segment
from batten.model.sley import Sley


def sley_text(sley: Sley, folder: Path) -> str:
    """A case in SI units that loads back equal from `folder`; defaults are left out."""
    settings = {k: v for k, v in _keys(sley).items() if k in ("title", "theory", "coupled")}
    blocks = ["# Bare numbers are in SI units.\n" + _lines({"format": FORMAT} | settings)]
    blocks += [f"[[segment]]\n{_lines(_segment_keys(segment))}" for segment in sley.segments]
    for heading, parts in (
        ("[[blade]]", sley.blades),
        ("[[mass]]", sley.masses),
        ("[fell]", [sley.fell]),
        ("[damping]", [sley.damping]),
    ):
        blocks += [f"{heading}\n{_lines(_keys(part))}" for part in parts if part is not None]
    if sley.drive is not None:
        blocks.append(f"[drive]\n{_lines(drive_table(sley.drive, folder))}")
    if sley.design is not None:
        blocks.append(f"[design]\n{_lines(design_table(sley.design))}")
    return "\n".join(blocks)


def _segment_keys(segment: Segment) -> dict[str, Any]:
    """The drawing's data, unless the numbers have been changed since they were derived."""
    section, material, reed = segment.section, segment.material, segment.reed
    table = section_table(section)
    if (
        table
        and section
        and material
        and build_segment(segment.length, section, material, reed) == segment
    ):
        keys = {"length": segment.length, "section": table, "material": material_table(material)}
        return keys | ({"reed": _keys(reed)} if reed else {})
    return _keys(segment)


def _keys(part: Any) -> dict[str, Any]:
    values = ((field, getattr(part, field.name)) for field in fields(part) if field.compare)
    return {field.name: value for field, value in values if value != field.default}


def _lines(table: dict[str, Any]) -> str:
    return "".join(f"{key} = {_value(value)}\n" for key, value in table.items())


def _value(value: Any) -> str:
    if isinstance(value, dict):
        return "{ " + ", ".join(_lines(value).splitlines()) + " }"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(map(_value, value)) + "]"
    return tomli_w.dumps({"v": "rigid" if value == math.inf else value})[len("v = ") : -1]
