"""Writes docs/keys.md from the declarations of the keys: ``python docs/site/keys.py``."""

import json
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Literal, get_args, get_origin

from batten._case.drawing import SECTIONS
from batten._case.schema import explained, keys_in_file, short_names, summary, unit
from batten._case.tables import STIFFNESSES, item_form, table_for, table_of
from batten.model.attachments import Mass
from batten.model.keys import forms_of
from batten.model.linkage.description import Linkage
from batten.model.linkage.parts import Link
from batten.model.section import MATERIALS, Material, Section
from batten.model.sley import Sley

PAGE = Path(__file__).parents[1] / "keys.md"
START = """<!-- Written by docs/site/keys.py. Edit the docstrings that it reads. -->
# Keys of a case

A bare number has the unit shown. Text carries its own, as in `"120 mm"`: see
[Case files](case-files.md). Files are found from the case's folder.
`batten schema` gives these keys to your editor.

In a sley, positions run from the beam's left end. Forward is toward the fell, and up is toward the
reed. The beam's axis is its shear centre. In a linkage, angles run anticlockwise from +x."""
SHARED = {name: name for name in ("Section", "Material", "Place")}
SHARED |= {"Ends": "Range of an uncertain parameter", "_Steps": "Range of a free parameter"}
"""The headings of tables that stand in several places."""
LIKE = {"Blade": Mass, "Crank": Link}
"""These have all the keys of another table, which are listed once."""
WORDS = {bool: "true/false", int: "whole number", str: "text"}


def within(form):
    """Each table that a value may hold, and how its heading is written."""
    for each in forms_of(form):
        if table := table_for(each):
            yield table, "[{}]"
        elif item := item_form(each):
            shape = "[{}.NAME]" if get_origin(each) is Mapping else "[[{}]]"
            yield from ((table, shape) for table, _ in within(item))


def tables(table, path="", found=None):
    """By kind, each table under this one with its heading, where it is first met."""
    found = {} if found is None else found
    for name, key in keys_in_file(table).items():
        for inner, shape in within(key.form):
            if inner.kind not in found:
                heading = SHARED.get(inner.kind.__name__)
                found[inner.kind] = heading or f"`{shape.format(path + name)}`"
                tables(inner, f"{path}{name}.", found)
    return found


SLEY, LINKAGE = tables(table_of(Sley)), tables(table_of(Linkage))


def link(kind, text=None):
    heading = (SLEY | LINKAGE)[kind]
    return f"[{text or heading}](#{re.sub(r'[^a-z_ ]', '', heading.lower()).replace(' ', '-')})"


def takes(form, key, s=""):
    """The forms of a value, in words; `s` makes them plural."""
    if key.takes:
        return key.takes
    words = []
    for each in forms_of(form):
        if table := table_for(each):
            words += [f'"{name}"' for name in MATERIALS if each is Material]
            lacks = table_of(table.kind).keys.keys() - table.keys.keys()
            text = link(table.kind, SHARED.get(table.kind.__name__, "table").split()[0].lower() + s)
            words.append(text + "".join(f" without `{name}`" for name in lacks))
        elif get_origin(each) is Literal:
            words += map(json.dumps, get_args(each))
        elif each is float:
            words += [unit(key) or "number", *['"rigid"'] * (key.check in STIFFNESSES)]
        elif each in WORDS:
            words.append(WORDS[each] + s * (each is str))
        else:
            words.append(several(each, key, s, words))
    return (" or " if len(words) == 2 else ", ").join(words)


def several(form, key, s, said):
    holder = {tuple: "pair", Mapping: "named"}.get(get_origin(form), "list")
    items = takes(item, key, "s") if (item := item_form(form)) else ""
    if not item or re.split(", | or ", items)[0] in said:
        return holder + s
    if holder == "named" or (table_for(item) and holder == "list"):
        return f"named {items}" if holder == "named" else items
    return f"{holder}{s}{' in' if item is float else ' of'} {items}"


def row(key):
    meaning, default = explained(key)
    names = ", ".join(f"`{name}`" for name in (key.name, *short_names(key)))
    cells = names, takes(key.form, key), "required" if key.required else default or "none", meaning
    return re.sub(r'"[^"]+"', r"`\g<0>`", f"|{'|'.join(cells)}|")


def listing(keys):
    rows = dict.fromkeys(map(row, keys))
    return "\n".join(["|Key|Value|Default|Meaning|", "|---|---|---|---|", *rows])


def section():
    shapes = {word: keys_in_file(table_of(kind)) for word, kind in SECTIONS.items()}
    yield "A table with a `shape`, which is required, and that shape's keys."
    yield "|`shape`|Is|Keys|\n|---|---|---|\n" + "\n".join(
        f'|`"{word}"`|{summary(SECTIONS[word])}|`{"`, `".join(keys)}`|'
        for word, keys in shapes.items()
    )
    yield listing(key for keys in shapes.values() for key in keys.values())


def part(kind):
    keys, words = keys_in_file(table_of(kind)), summary(kind)
    if like := LIKE.get(kind.__name__):
        words += f" It also has the keys of {link(like)}."
        keys = {n: key for n, key in keys.items() if n not in table_of(like).keys}
    return words, listing(keys.values())


def page():
    blocks = [START]
    for top, inner in ((Sley, SLEY), (Linkage, LINKAGE)):
        blocks += [f"## A {top.__name__.lower()}", *part(top)]
        for kind, heading in inner.items():
            blocks += [f"### {heading}", *(section() if kind is Section else part(kind))]
    return "\n\n".join(blocks) + "\n"


if __name__ == "__main__":
    PAGE.write_text(page(), "utf-8")
