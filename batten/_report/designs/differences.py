"""What differs between some cases, by path and in the units that people read."""

import re
import zlib
from collections import ChainMap
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from batten._case.paths import Entry, root
from batten._case.tables import table_for
from batten.errors import dotted
from batten.model.keys import Known
from batten.model.quantities import HZ, NUMBER, PERCENT, DisplayUnit
from batten.model.section import Section
from batten.model.sley import Sley

_MOST_LISTED = 12
_OF_A_PART = re.compile(r"^(segment|blade|mass)\.\d+")
_PLACES = "blade.position", "mass.position", "segment.length"
Differences = dict[str, list[str | None]]


def differences(cases: Sequence[Sley]) -> Differences:
    """For each path, the value in each case or None. As in `--set`, a path with no number stands
    for every part. Their places are one row. Figures that some cases only lack come last."""
    rows, given, found = dict[str, Differences](), set[str](), Differences()
    for column, case in enumerate(cases):
        for path, text, is_default in _figures(root(case), {}):
            general = _OF_A_PART.sub(r"\1", path)
            rows.setdefault(general, {}).setdefault(path, [None] * len(cases))[column] = text
            given.update([general] * (not is_default))
    counts = [
        {"segment": len(c.segments), "blade": len(c.blades), "mass": len(c.masses)} for c in cases
    ]
    for general, parts in (row for row in rows.items() if row[0] in given):
        columns = [list(filter(None, column)) for column in zip(*parts.values(), strict=True)]
        whole = (count.get(general.partition(".")[0], 1) for count in counts)
        if general in _PLACES:
            found[general] = [", ".join(texts).replace(" mm,", ",") or None for texts in columns]
        elif all(texts in ([], texts[:1] * n) for texts, n in zip(columns, whole, strict=True)):
            found[general] = [texts[0] if texts else None for texts in columns]
        else:
            found |= parts
    tables = [entry.where[0] for entry in root(cases[0]).inside()]
    paths = sorted(found, key=lambda path: tables.index(path.partition(".")[0]))
    paths.sort(key=lambda path: len(set(found[path]) - {None}) < 2)
    return {path: found[path] for path in paths if len(set(found[path])) > 1}


def _figures(entry: Entry, known: Known) -> Iterator[tuple[str, str, bool]]:
    """Each one's path and text, and whether it has its default."""
    path, value = dotted(entry.where), entry.value
    if entry.idle or value in (None, ()) or entry.key.name == "title":
        return
    if path == "damping.modes":
        texts = (f"{PERCENT.given(mode.ratio)} at {HZ.given(mode.frequency)}" for mode in value)
        yield path, _text(list(texts), NUMBER.shown), False
        return
    if isinstance(value, Section):
        yield f"{path}.shape", type(value).__name__.lower(), False
    if table := table_for(entry.form, value):
        known = ChainMap(table.attributes(value), dict(known))
    inside = entry.inside()
    if table or (isinstance(value, Mapping) and inside) or any(item.is_table for item in inside):
        for item in inside:
            yield from _figures(item, known)
    else:
        if isinstance(value, tuple) and len(value) == 2 and value[0] == value[1]:
            value = value[0]  # A size that does not taper, or a range of one speed.
        unit = (entry.key.quantity_in(known) or NUMBER).shown
        yield path, _text(value, unit, is_law=path == "drive.law"), value == entry.key.default


def _text(value: Any, unit: DisplayUnit, *, is_law: bool = False) -> str:
    if isinstance(value, Mapping):
        return " ".join(f"{key} {_text(item, unit)}" for key, item in value.items())
    if not isinstance(value, tuple | list):
        text = str(value).lower() if isinstance(value, bool) else str(value)
        return unit.given(value) if isinstance(value, float) else text
    items = (f"({_text(x, unit)})" if isinstance(x, tuple) else _text(x, unit) for x in value)
    text = ", ".join(items).replace(f" {unit.symbol},", ",")
    if is_law or len(value) > _MOST_LISTED:
        return f"{len(value)} items, checksum {zlib.crc32(text.encode()):08x}"
    return text
