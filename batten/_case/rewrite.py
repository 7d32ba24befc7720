"""A user's case file with other figures or blades in it, and all else as it was written."""

import logging
import os
import re
import tomllib
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import fields, replace
from pathlib import Path
from typing import Any

import tomlkit
from tomlkit.exceptions import TOMLKitError
from tomlkit.items import AoT

from batten._case.blocks import (
    Block,
    blocks_of,
    inline,
    key_in,
    laid_out,
    lines_of,
    listed,
    one_to_a_table,
    tables_in,
)
from batten._case.document import mended, parsed
from batten._case.drive import files_read
from batten._case.files import Changes, case_of, case_text, load, load_changed
from batten._case.paths import Entry, root
from batten._case.tables import Scope, written
from batten._files.atomic import spare_inputs, write_text
from batten._files.faults import seen_from
from batten._files.numbers import fold
from batten._files.text import read_text
from batten._files.units import to_si
from batten.errors import InputError, quietly
from batten.model.attachments import Blade
from batten.model.design import DesignBrief
from batten.model.linkage.description import Linkage
from batten.model.quantities import POSITION
from batten.model.shaft import SUPPORTS
from batten.model.sley import Sley

WRITTEN_ANEW = "The case's text could not be edited in place, so it is written anew, in SI."
_UNEDITABLE = TOMLKitError, InputError, LookupError, ValueError
_FILE_KEYS = "table", "linkage", "file"
_METRIC = re.compile(r"\s*[-+\d.,eE]+(\s*)(mm|cm|m|мм|см|м)\s*")
_PER_METRE = {"mm": 1000, "cm": 100, "m": 1, "мм": 1000, "см": 100, "м": 1}


def check_output(output: Path, case: Path, sley: Sley) -> None:
    """Refuse before a long search what would fail, or do harm, when its result is written."""
    # os.path answers False where pathlib may raise, as for a name that is too long.
    if os.path.isdir(output) or not os.path.isdir(output.parent):  # noqa: PTH112
        raise InputError(f"{output} is no file in a folder that exists; name one", ("--output",))
    named = (case.parent / table[key] for table, key in _file_names(tomllib.loads(_text(case))))
    spare_inputs(output, case, *files_read(sley), *named)
    case_text(sley, output)  # A change to the drive's linkage has no file to stand in.


def rewrite(case: Path, before: Sley, after: Sley, output: Path) -> bool:
    """Write the file `case`, which was read as `before`, with all that differs in `after`.

    False is returned if its text could not be edited, and `after` was saved in its place.
    """
    text = None
    with suppress(*_UNEDITABLE), quietly():
        around = replace(after, blades=before.blades, design=before.design)
        edited = _edited(_with_figures(case, around), case, before, after, output.parent)
        text = edited if _same(case_of(parsed(edited), output, {}), after) else None
    ends = "\r\n" if case.is_file() and b"\r\n" in case.read_bytes() else "\n"
    write_text(output, text.replace("\n", ends) if text else case_text(after, output))
    return text is not None


def changed_text(case: Path, changes: Changes) -> str:
    """The text of a case with some figures changed; written anew if it cannot be edited."""
    new = load_changed(case, changes)
    with suppress(*_UNEDITABLE), quietly():
        if case_of(parsed(text := _with_figures(case, new)), case, {}) == new:
            return text
    text = case_text(new, case)
    logging.getLogger("batten").info(WRITTEN_ANEW)
    return text


def _with_figures(file: Path, case: Sley | Linkage) -> str:
    """A file's text, edited wherever it differs from a case."""
    blocks = [each for block in blocks_of(_text(file)) for each in one_to_a_table(block)]
    scope = Scope(file, vars(case), in_units=True)
    for old, new in zip(root(load(file)).inside(), root(case).inside(), strict=True):
        name, tables = new.key.name, tables_in(blocks, new.key.name)
        if old.value == new.value:
            continue
        headed = [block for block in blocks if block.name == name]
        if (new.is_table or name == "uncertain") and new.value is not None and not tables:
            blocks.append(_block(new, scope))
        elif name == "uncertain" and new.value is not None:
            _set_ranges(tables[0], old.value, new, scope)
        elif name == "rocking_shaft" and tables and new.value is not None:
            _update_shaft(tables, old, new, scope)
            blocks = [block for block in blocks if block not in headed or block.table]
        elif headed and (new.value is None or len(old.inside()) != len(new.inside())):
            _recount(blocks, headed, old, new, scope)
        elif headed:
            items = zip(old.inside(), new.inside(), strict=True)
            pairs = items if isinstance(new.value, tuple) else [(old, new)]
            for table, pair in zip(tables, pairs, strict=False):
                _update(table, *pair, scope)
        else:
            _set(blocks[0].document, old, new, scope)
    return "".join(map(str, blocks))


def _block(entry: Entry, scope: Scope) -> Block:
    name = entry.key.name
    lines = lines_of(written(entry.form, entry.key, entry.value, scope), laid_out)
    heading = f"[{name}]" if len(entry.where) == 1 else f"[[{name}]]"
    return Block(name, "\n", tomlkit.parse(f"{heading}\n{lines}"))


def _set_ranges(table: Any, old: Mapping[str, Any], new: Entry, scope: Scope) -> None:
    """A path that is written without quotes is a table within a table."""
    ranges = written(new.form, new.key, new.value, scope)
    for path in (path for path in {**old, **ranges} if old.get(path) != new.value.get(path)):
        inner, rest = table, path
        while rest not in inner and path in old:
            first, _, rest = rest.partition(".")
            inner = inner[first]
        if path in ranges:
            inner[rest] = inline(ranges[path])
        else:
            del inner[rest]


def _recount(
    blocks: list[Block], headed: list[Block], old: Entry, new: Entry, scope: Scope
) -> None:
    """Take out the tables that are gone, and add the rest after those that stay."""
    waiting, end = new.inside() if new.value else [], blocks.index(headed[-1]) + 1
    for block, item in zip(headed, old.inside(), strict=False):
        if waiting and waiting[0].value == item.value:
            del waiting[0]
        else:
            block.empty()
    blocks[end:end] = [_block(item, scope) for item in waiting]


def _update(text: Any, old: Entry, new: Entry, scope: Scope) -> None:
    """Edit a table or a list, as it is written, key by key or item by item."""
    scope = scope.within(getattr(new.value, "__dict__", {}))
    for was, now in zip(old.inside(), new.inside(), strict=False):
        if (was.value, was.idle) != (now.value, now.idle) and not (now.idle and was.idle):
            _set(text, was, now, scope)


def _update_shaft(tables: list[Any], old: Entry, new: Entry, scope: Scope) -> None:
    """Its subtables may stand anywhere in the file, and its places in any order."""
    pairs = zip(old.inside(), new.inside(), strict=True)
    edits = {now.key.name: (was, now) for was, now in pairs if was.value != now.value}
    keys = {each.key.name: each.key for each in new.inside()}

    def slot(name: str) -> tuple[Any, str]:
        spelt = [(table, key_in(table, name, *keys[name].aliases)) for table in tables]
        return next(((table, key) for table, key in spelt if key in table), spelt[0])

    for names in (pair for pair in SUPPORTS.items() if edits.keys() & pair):
        places = [to_si(x, POSITION) for x in listed(*slot(names[0]))]
        for table, key in map(slot, names) if places != sorted(places) else ():
            if isinstance(table.get(key), list):
                table[key] = inline([x for _, x in sorted(zip(places, table[key], strict=True))])
    for name, (was, now) in edits.items():
        table, key = slot(name)
        if isinstance(headed := table.get(key), AoT) and len(was.value) != len(now.value):
            for index in [n for n, part in enumerate(was.value) if part not in now.value][::-1]:
                del headed[index]
            for item in (item for item in now.inside() if item.value not in was.value):
                added = tomlkit.item(written(item.form, item.key, item.value, scope))
                added.trivia.indent = "\n"
                headed.append(added)
            if not headed:
                del table[key]
        else:
            _set(table, was, now, scope)


def _set(text: Any, old: Entry, new: Entry, scope: Scope) -> None:
    slot: Any = new.where[-1]
    if isinstance(text, dict) and slot not in text:
        slot = key_in(text, slot, *new.key.aliases)
    item = text[slot] if isinstance(text, list) else text.get(slot)
    alike = type(old.value) is type(new.value) and len(old.inside()) == len(new.inside())
    if new.idle or new.value is None:
        text.pop(slot, None)
    elif alike and isinstance(item, dict if new.is_table else list) and new.inside():
        _update(item, old, new, scope)
    else:
        text[slot] = laid_out(written(new.form, new.key, new.value, scope))


def _text(case: Path) -> str:
    """As it was typed, unless that is not TOML."""
    with quietly():
        text = read_text(case)
    with suppress(tomllib.TOMLDecodeError):
        tomllib.loads(text)
        return text
    return mended(text)


def _same(first: Sley, second: Sley) -> bool:
    """But for their briefs, the order of their blades, and rounding in the positions."""

    def plain(sley: Sley) -> Sley:
        blades = [replace(blade, position=round(blade.position, 11)) for blade in sley.blades]
        return replace(sley, blades=sorted(blades, key=repr), design=None)

    return plain(first) == plain(second)


def _edited(text: str, case: Path, before: Sley, after: Sley, folder: Path) -> str:
    blocks, brief = list(blocks_of(text)), before.design or DesignBrief()
    design: Any = next(iter(tables_in(blocks, "design")), {})
    section = after.segments[0].section
    if section != before.segments[0].section and section in brief.sections:
        written = listed(design, "sections")[brief.sections.index(section)]
        for table in tables_in(blocks, "segment"):
            table[key_in(table, "section")] = inline(written)
    if brief.fixed and after.design and not after.design.fixed:
        del design[key_in(design, "fixed")]
    own = list(zip(before.blades, tables_in(blocks, "blade"), strict=True))
    patterns = [*own, *((brief.blade, t) for t in listed(design, "blade") if brief.blade)]
    sizes = list(zip(map(dict, brief.blade_sizes), listed(design, "blade_sizes"), strict=True))
    kept, added = _matched(before.blades, after.blades, bool(sizes or brief.vary)), []
    for blade in (b for index, b in enumerate(after.blades) if index not in kept.values()):
        like, pattern = min(patterns, key=lambda pair: len(_differences(pair[0], blade)))
        table = tomlkit.parse(lines_of({key_in(pattern, "position"): "0 mm"} | dict(pattern)))
        added.append((blade.position, table))
        _change(table, replace(like, position=-1.0), blade, sizes)
    for old, new in kept.items():
        _change(own[old][1], own[old][0], after.blades[new], sizes)
    _set_tables(blocks, {old: after.blades[new].position for old, new in kept.items()}, added)
    for table, key in [found for block in blocks for found in _file_names(block.document)]:
        table[key] = _seen_from(folder, case.parent, table[key])
    return "".join(map(str, blocks))


def _differences(old: Blade, new: Blade) -> list[str]:
    keys = (field.name for field in fields(Blade) if field.name != "position")
    return [key for key in keys if getattr(old, key) != getattr(new, key)]


def _matched(old: Sequence[Blade], new: Sequence[Blade], resized: bool) -> dict[int, int]:
    """Which old blade's table each new blade takes over: the nearest of its kind. Where
    blades are `resized`, any will do."""
    pairs = sorted(
        (a != b, bool(_differences(a, b)), abs(a.position - b.position), i, j)
        for i, a in enumerate(old)
        for j, b in enumerate(new)
    )
    kept: dict[int, int] = {}
    for _, differs, _, i, j in pairs:
        if i not in kept and j not in kept.values() and (resized or not differs):
            kept[i] = j
    return kept


def _change(table: Any, old: Blade, new: Blade, sizes: list[tuple[dict[str, Any], Any]]) -> None:
    """A value is taken as it is written in `blade_sizes`, if it is there."""
    if new.position != old.position:
        key = key_in(table, "position")
        table[key] = _position(table[key], new.position)
    for was, now in zip(root(old).inside(), root(new).inside(), strict=True):
        if (name := now.key.name) not in _differences(old, new):
            continue
        key, value = key_in(table, name), now.value
        if given := [t[key_in(t, name)] for size, t in sizes if size.get(name, size) == value]:
            table[key] = inline(given[0])
        elif value == now.key.default:
            del table[key]
        else:
            _set(table, was, now, Scope(None, vars(new), in_units=True))


def _position(written: object, x: float) -> str | float:
    """In the same unit, if that is metric; else in millimetres."""
    if not isinstance(written, str):
        return round(x, 12)
    gap, unit = found.groups() if (found := _METRIC.fullmatch(written)) else (" ", "mm")
    return f"{round(x * _PER_METRE[unit], 12):.14g}{gap}{unit}"


def _set_tables(
    blocks: list[Block], kept: dict[int, float], added: list[tuple[float, Any]]
) -> None:
    """Each that is added follows the kept one that stands next to its left."""
    headed, top = [block for block in blocks if block.name == "blade"], blocks[0].document
    if within := listed(top, "blade"):
        array = top[key_in(top, "blade")]
        for index in reversed(range(len(within))):
            if index not in kept:
                del array[index]
        array.extend(inline(table) for _, table in added)
        return
    beam = [block for block in blocks if block.name in ("", "segment")][-1]
    start = blocks[blocks.index(headed[0]) - 1] if headed else beam
    for position, table in reversed(added):
        left = max(((x, index) for index, x in kept.items() if x <= position), default=None)
        block = Block("blade", "\n", tomlkit.parse(f"[[blade]]\n{table.as_string()}"))
        blocks.insert(blocks.index(headed[left[1]] if left else start) + 1, block)
    for index, block in enumerate(headed):
        if index not in kept:
            block.empty()


def _file_names(value: Any) -> Iterator[tuple[Any, str]]:
    """Each table that names a file, and the key."""
    for key, item in value.items() if isinstance(value, dict) else ():
        if fold(key) in _FILE_KEYS and isinstance(item, str):
            yield value, key
        yield from _file_names(item)
    for item in value if isinstance(value, list) else ():
        yield from _file_names(item)


def _seen_from(folder: Path, old_folder: Path, name: str) -> str:
    path = Path(name.strip().replace("\\", "/"))
    if path.is_absolute() or folder.resolve() == old_folder.resolve():
        return name
    return seen_from(folder, old_folder / path)
