"""A sley as the text of a case file."""

import math
from dataclasses import fields
from typing import Any

import tomli_w

from batten._files.document import FORMAT
from batten.model.sley import Sley


def sley_text(sley: Sley) -> str:
    """A case in SI units that loads back equal; keys at their defaults are left out."""
    settings = {k: v for k, v in _keys(sley).items() if k in ("title", "theory", "coupled")}
    blocks = ["# Bare numbers are in SI units.\n" + _lines({"format": FORMAT} | settings)]
    for heading, parts in (
        ("[[segment]]", sley.segments),
        ("[[blade]]", sley.blades),
        ("[[mass]]", sley.masses),
        ("[fell]", [sley.fell]),
        ("[damping]", [sley.damping]),
    ):
        blocks += [f"{heading}\n{_lines(_keys(part))}" for part in parts if part is not None]
    return "\n".join(blocks)


def _keys(part: Any) -> dict[str, Any]:
    values = ((field, getattr(part, field.name)) for field in fields(part))
    return {field.name: value for field, value in values if value != field.default}


def _lines(table: dict[str, Any]) -> str:
    return "".join(f"{key} = {_value(value)}\n" for key, value in table.items())


def _value(value: Any) -> str:
    return tomli_w.dumps({"v": "rigid" if value == math.inf else value})[len("v = ") : -1]
