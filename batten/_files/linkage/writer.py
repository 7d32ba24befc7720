"""A linkage as the text of a case file."""

import math
from collections.abc import Mapping
from dataclasses import MISSING, fields, is_dataclass
from typing import Any

import tomli_w

from batten._files.document import FORMAT
from batten.model.linkage.description import Linkage

_ARRAYS = "crank", "link", "slider", "spring", "load", "output"
_ANGLES = "angle", "at", "direction", "free_angle", "link_angle", "phase", "start"


def linkage_text(case: Linkage) -> str:
    """A case in SI units that loads back equal; defaults are left out, and tables written in."""
    keys = _plain(case)
    top = {"format": FORMAT} | {key: keys[key] for key in ("title", "gravity") if key in keys}
    blocks = [f"# Bare numbers are in SI units.\n{_lines(top)}"]
    blocks += [
        f"[{k}]\n{_lines(keys[k])}" for k in ("shaft", "points", "pose", "bobbin") if k in keys
    ]
    for name in _ARRAYS:
        for table in keys.get(f"{name}s", ()):
            blocks.append(f"[[{name}]]\n{_lines(table)}")
    return "\n".join(blocks)


def _plain(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {name: _plain(item) for name, item in value.items()}
    if isinstance(value, tuple):
        return [_plain(item) for item in value]
    if not is_dataclass(value):
        return value
    table, is_slider = {}, hasattr(value, "guide")
    for field in fields(value):
        default = field.default if field.default_factory is MISSING else field.default_factory()
        if field.init and (item := getattr(value, field.name)) != default:
            # A large bare angle would be taken for degrees left bare, and warned of.
            is_angle = field.name in _ANGLES and not (is_slider and field.name == "start")
            table[field.name] = (
                f"{item!r} rad" if is_angle and abs(item) > math.tau else _plain(item)
            )
    return table


def _lines(table: dict[str, Any]) -> str:
    return "".join(f"{_entry(key, value)}\n" for key, value in table.items())


def _entry(key: str, value: Any) -> str:
    return f"{tomli_w.dumps({key: 0}).removesuffix(' = 0' + chr(10))} = {_value(value)}"


def _value(value: Any) -> str:
    if isinstance(value, dict):
        return "{ " + ", ".join(_entry(*item) for item in value.items()) + " }"
    if isinstance(value, list):
        return "[" + ", ".join(map(_value, value)) + "]"
    return tomli_w.dumps({"v": value}).removeprefix("v = ").rstrip()
