"""What a case file may hold, from the declared keys: in words, and as a JSON Schema.

The schema has the standard spellings, of the many that the reader takes. It checks each key by
itself, and leaves units, paths and how keys fit together to the reader.
"""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from inspect import getdoc
from typing import Any, Literal, get_args, get_origin

from batten._case.drawing import SECTIONS
from batten._case.linkage import LINKAGE_TABLES
from batten._case.sley import ANY_PATH
from batten._case.tables import STIFFNESSES, CaseTable, item_form, table_for, table_of
from batten.model import checks
from batten.model.keys import Key, forms_of
from batten.model.linkage.description import Linkage
from batten.model.quantities import LOOM_SPEED, SHARE, Quantity
from batten.model.section import MATERIALS, Material, Section
from batten.model.sley import Sley

Schema = dict[str, Any]

_RULES = "required", "additionalProperties", "allOf"
_TYPES = {bool: "boolean", int: "integer", str: "string", list[Any]: "array"}
_LEAST: dict[Any, Schema] = {
    checks.positive: {"exclusiveMinimum": 0},
    checks.holding: {"exclusiveMinimum": 0},
    checks.non_negative: {"minimum": 0},
    checks.spring: {"minimum": 0},
}
_UNITS = {LOOM_SPEED: "picks/min", SHARE: "number or %"}


def keys_in_file(table: CaseTable) -> dict[str, Key]:
    """A table's keys as a file has them."""
    spelt = table.spelt.items()
    return table.keys | {n: replace(table.keys.get(n, Key(name=n)), **own) for n, own in spelt}


def summary(kind: type) -> str:
    """The first paragraph of its docstring."""
    return " ".join((getdoc(kind) or "").partition("\n\n")[0].split())


def unit(key: Key) -> str:
    """That of a bare number; empty if it has none."""
    if key.takes or not isinstance(key.quantity, Quantity):
        return key.takes
    return _UNITS.get(key.quantity, key.quantity.unit).removeprefix("1")


def explained(key: Key) -> tuple[str, str]:
    """Its meaning and its default, in words. The default is empty if there is none."""
    text = key.meaning.partition(" In Python")[0]
    text = text.replace(f", {getattr(key.quantity, 'unit', key.takes)}.", ".")
    text, _, default = text.partition(" By default ")
    text = re.sub(r"^[a-z]", lambda letter: letter[0].upper(), text)
    return text, default.removesuffix(".") or _default(key)


def short_names(key: Key) -> list[str]:
    """Its aliases, with the symbols of moduli in capitals."""
    return [name.upper() if re.fullmatch(r"[eg]\d*", name) else name for name in key.aliases]


def _default(key: Key) -> str:
    value = key.default
    if isinstance(value, bool | int):
        return str(value).lower()
    if isinstance(value, float):
        if value == math.inf:
            return '"rigid"'
        shown = value and isinstance(key.quantity, Quantity) and key.quantity.shown
        return shown.given(value) if shown else f"{value:g}"
    if isinstance(value, str | tuple) and value:
        return f'"{value}"' if isinstance(value, str) else str(list(value))
    return ""


def case_schema() -> Schema:
    """Of a sley or a linkage. Draft 7 is the newest that all the editors read."""
    sley, linkage = _table(table_of(Sley)), _table(table_of(Linkage))
    return {
        "$schema": "http://json-schema.org/draft-07/schema#",
        "title": "Batten case",
        **sley,
        "description": "A sley or a linkage.",
        "properties": linkage["properties"] | sley["properties"],
        "required": [],
        "if": _has_any(LINKAGE_TABLES),
        "then": _names_only(linkage),
        "else": _names_only(sley),
    }


def _has_any(names: Iterable[str]) -> Schema:
    """Some editors allow no other keys unless that is said."""
    return {"anyOf": [{"required": [name], "additionalProperties": True} for name in names]}


def _names_only(table: Schema) -> Schema:
    """Editors complete from `properties`, and report a fault within `anyOf` badly. So a table of
    several kinds lists the keys of them all, and this narrows them to those of one."""
    rules = {word: rule for word, rule in table.items() if word in _RULES}
    return rules | {"properties": dict.fromkeys(table["properties"], True)}


def _table(table: CaseTable) -> Schema:
    properties, required, one_of_each = {}, [], []
    for name, key in keys_in_file(table).items():
        meaning, default = explained(key)
        bare = isinstance(key.quantity, Quantity) and not key.takes and unit(key)
        description = meaning + f" Unit: {bare}." * bool(bare) + " Required." * key.required
        description += f" Default: {default}." * bool(default)
        properties[name] = _value(key.form, key) | {"description": description}
        if others := sorted({*key.aliases, *short_names(key)}):
            properties |= dict.fromkeys(others, properties[name] | {"description": f"As `{name}`."})
        if key.required and others:
            one_of_each.append({"if": _has_any(others), "else": {"required": [name]}})
        elif key.required:
            required.append(name)
    rest = properties.pop(ANY_PATH, None)
    found: Schema = {"type": "object", "properties": properties, "required": required}
    found |= {"additionalProperties": _any_path(rest) if rest else False}
    return found | ({"allOf": one_of_each} if one_of_each else {})


def _any_path(schema: Schema) -> Schema:
    """TOML reads a path without quotes as tables within tables. Those are left to the reader."""
    loose = {word: rule for word, rule in schema.items() if word not in _RULES}
    return loose | {"if": _has_any(schema["properties"]), "then": _names_only(schema)}


def _section() -> Schema:
    kinds = SECTIONS | {"I": SECTIONS["i"]}
    shapes = {word: _table(table_of(kind)) for word, kind in kinds.items()}
    properties = {"shape": {"enum": list(shapes), "description": "The section's shape. Required."}}
    rules = []
    for word, table in shapes.items():
        properties |= table["properties"]
        table["properties"]["shape"] = {}
        is_it = {"properties": {"shape": {"const": word}}, "required": ["shape"]}
        rules.append({"if": is_it, "then": _names_only(table)})
    return {"type": "object", "properties": properties, "required": ["shape"], "allOf": rules}


def _value(form: Any, key: Key) -> Schema:
    """A keyword binds only values of its own type, so the forms of a union merge into one."""
    found: Schema = {}
    types: list[str] = []
    for each in (_one_form(one, key) for one in forms_of(form)):
        if "type" not in each:
            return each
        types += [each["type"]] if isinstance(each["type"], str) else each["type"]
        found |= each
    if str in forms_of(form):
        found.pop("pattern", None)
    return found | {"type": list(dict.fromkeys(types))}


def _one_form(form: Any, key: Key) -> Schema:
    if form is float:
        return _number(key)
    if form in _TYPES:
        bounds = getattr(key.check, "keywords", {})
        limits = {"minimum": bounds["least"], "maximum": bounds["most"]} if "most" in bounds else {}
        return {"type": _TYPES[form], **limits}
    if get_origin(form) is Literal:
        return {"enum": list(get_args(form))}
    if form is Material:
        named = [{"enum": [*MATERIALS, "aluminum"]}, {"type": "object"}]
        return _table(table_of(Material)) | {"type": ["string", "object"], "anyOf": named}
    if table := table_for(form):
        return _section() if form is Section else _table(table)
    item = _value(item_form(form), key)
    if get_origin(form) is Mapping:
        return {"type": "object", "additionalProperties": item}
    found = {"type": "array", "items": item}
    if get_origin(form) is not Sequence:
        return found | {"minItems": len(get_args(form)), "maxItems": len(get_args(form))}
    # One number or one table may stand without the brackets.
    alone = item_form(form) is float or table_for(item_form(form))
    return item | found | {"type": ["array", *item["type"]]} if alone else found


def _number(key: Key) -> Schema:
    """It is bare, or else text with a digit in it."""
    rigid = key.check in STIFFNESSES
    found = {"type": ["number", "string"], "pattern": "[0-9]" + "|^rigid$" * rigid}
    example = [key.quantity.example] if isinstance(key.quantity, Quantity) else []
    return found | {"examples": example + ["rigid"] * rigid} | _LEAST.get(key.check, {})
