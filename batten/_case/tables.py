"""From the values of a case file to the parts of a model, and back, by the parts' declared keys.

To change a case is to read a few values again: `Edits` stand where a whole table would.
"""

import math
from collections import ChainMap
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, is_dataclass, replace
from functools import cache
from pathlib import Path
from typing import Any, ClassVar, get_args, get_origin

from batten._case.document import fold_keys
from batten._files import units
from batten._files.faults import as_path, at, opening, warn_of_slips
from batten._files.numbers import fold, unit_of
from batten.errors import Doubt, Faults, InputError
from batten.model import checks
from batten.model.keys import Key, Known, forms_of, keys_of
from batten.model.quantities import DIRECTION, DRAWN_SWING, LENGTH, NUMBER, Quantity
from batten.model.section import Section

IN_DOUBT = "_in_doubt"
"""Is true in `Scope.known` after a fault, when what is known may not be what was meant."""
_NAMED = 4
"""Advice with more quotation marks than this is a list of all keys, and names none as meant."""
_ONE_TABLE = "this must be one table; write it under a [heading] or as {key = value}"
_A_LIST = "this must be a list; write it as [a, b], or as tables under a [[heading]]"


class Edits(dict[Any, Any]):
    """New values for some keys of a part, or for some items of a list by index. The rest stay."""


@dataclass(frozen=True)
class Scope:
    """Where a value stands.

    Attributes:
        file: the case, beside which the files that it names are found; None for the working folder.
        known: what has been read around it.
        settings: the keys that belong above the first table.
        in_units: whether numbers are written as people read them, and not bare.
    """

    file: Path | None = None
    known: Known = field(default_factory=dict)
    settings: Collection[str] = ()
    in_units: bool = False

    def within(self, known: dict[str, Any]) -> "Scope":
        """That of the keys of a part with these attributes."""
        outer: Any = self.known
        return Scope(self.file, ChainMap(known, outer), self.settings, self.in_units)

    def beside(self, name: object) -> Path:
        """A file that the case names."""
        path = as_path(name.strip().replace("\\", "/") if isinstance(name, str) else name)
        return opening(self.file.parent / path if self.file else path)


class CaseTable:
    """How one kind of part stands in a case file. Keys may be in any letter case.

    A subclass names the `kind` that it is for. It reads a key in a way of its own by a method
    ``read_<key>(given, scope, old)``.

    Attributes:
        hints: for words that are no keys, what to write instead.
        unread: what stands for a key that is at fault, where the reading of others depends on it.
        spelt: for the schema, the attributes of each `Key` that a way of its own changes, and
            those of any key that is taken out before the table is read.
    """

    hints: Mapping[str, str] = {}
    unread: Mapping[str, Any] = {}
    spelt: Mapping[str, Mapping[str, Any]] = {}
    registry: ClassVar[dict[type, type["CaseTable"]]] = {}

    def __init_subclass__(cls, kind: type | None = None) -> None:
        if kind:
            CaseTable.registry[kind] = cls

    def __init__(self, kind: type) -> None:
        self.kind = kind
        self.keys = self.declared(keys_of(kind) if is_dataclass(kind) else {})
        self.aliases = {alias: name for name, key in self.keys.items() for alias in key.aliases}
        self._defaults = {key.attribute: key.default for key in self.keys.values()}
        # A key whose quantity depends on the others is read after them.
        self._order = sorted(self.keys.values(), key=lambda key: callable(key.quantity))

    def declared(self, keys: dict[str, Key]) -> dict[str, Key]:
        """The table's keys, given the model's."""
        return keys

    def attributes(self, part: Any) -> dict[str, Any]:
        """Those of a part, by name."""
        return dict(vars(part))

    def value(self, part: Any, name: str) -> Any:
        """What a part has under a key."""
        return self.attributes(part).get(self.keys[name].attribute)

    def idle(self, part: Any) -> Collection[str]:
        """The keys that belong to another way of giving such a part."""
        return ()

    def read(self, given: Any, scope: Scope, old: Any = None) -> Any:
        """The part that a table describes; for `Edits`, the `old` part changed."""
        if isinstance(given, self.kind) and not isinstance(given, dict):
            return given
        old = old if isinstance(given, Edits) else None
        return self.build(self.values(given, scope, old), old)

    def values(self, given: Any, scope: Scope, old: Any, **known: Any) -> dict[str, Any]:
        """The keys that are given, in SI and by attribute. None stands for a key's default.

        Every key is read before any fault is raised.
        """
        faults, values = Faults(), dict[str, Any]()
        table = self._known_keys(given, scope, faults)
        meant = " ".join(fault.problem for fault in faults if fault.problem.count('"') <= _NAMED)
        known = (self._defaults if old is None else self.attributes(old)) | known
        scope = scope.within(known)
        for key in self._order:
            excused = old is not None or not key.required or f'"{key.name}"' in meant
            if key.name not in table and excused:
                continue
            known[IN_DOUBT] = bool(faults) or scope.known.get(IN_DOUBT, False)
            with faults.noted(), at(key.name):
                if (item := table.get(key.name)) is None and key.required:
                    raise InputError("missing; add this key")
                before = None if old is None else self.value(old, key.name)
                known[key.attribute] = self.unread.get(key.name, known.get(key.attribute))
                if item is None:
                    value = key.default
                elif reader := getattr(self, f"read_{key.name}", None):
                    value = reader(item, scope, before)
                else:
                    value = read_value(key.form, key, item, scope, before)
                values[key.attribute] = known[key.attribute] = value
        if faults:
            self.check_rest(values, faults)
        faults.check()
        return values

    def check_rest(self, values: dict[str, Any], faults: Faults) -> None:
        """Add the faults of the keys that could be read, though the part cannot be built."""
        for key in self.keys.values():
            own = not hasattr(self, f"read_{key.name}") and values.get(key.attribute) is not None
            if own and key.check:
                with faults.noted():
                    key.check(key.name, values[key.attribute])

    def build(self, values: dict[str, Any], old: Any) -> Any:
        """The part with these attributes, and otherwise as `old` is, if that is not None."""
        return self.kind(**values) if old is None else replace(old, **values)

    def given(self, part: Any, scope: Scope) -> dict[str, Any]:
        """The keys that a file must give for a part, with their values."""
        idle = self.idle(part)
        values = {name: self.value(part, name) for name in self.keys if name not in idle}
        return {name: value for name, value in values.items() if value != self.keys[name].default}

    def written(self, part: Any, scope: Scope) -> Any:
        """Plain data that `read` takes back to an equal part."""
        scope, keys = scope.within(self.attributes(part)), self.keys
        given = self.given(part, scope).items()
        return {name: written(keys[name].form, keys[name], value, scope) for name, value in given}

    def _known_keys(self, given: Any, scope: Scope, faults: Faults) -> dict[str, Any]:
        if not isinstance(given, dict):
            raise InputError(_ONE_TABLE)
        table = given if given.keys() <= self.keys.keys() else fold_keys(given, self.aliases)
        for name in table:
            if name not in self.keys:
                advice = self.hints.get(name) or checks.suggestion(name, self.keys)
                if name in scope.settings:
                    advice = "it belongs at the top of the file, above the first table"
                faults.append(InputError(f"unknown key; {advice}", (name[:60],)))
        return table


@cache
def table_of(kind: type) -> CaseTable:
    """The table of a kind of part."""
    special = (CaseTable.registry[base] for base in kind.__mro__ if base in CaseTable.registry)
    return next(special, CaseTable)(kind)


def table_for(form: Any, value: object = None) -> CaseTable | None:
    """That of a value of some type, or of the type itself for None. None if it is no table."""
    for each in forms_of(form):
        if isinstance(each, CaseTable):
            return each
        is_part = each is Section or (isinstance(each, type) and is_dataclass(each))
        if is_part and (value is None or isinstance(value, each)):
            return table_of(each if value is None else type(value))  # type: ignore[arg-type]
    return None


def item_form(form: Any) -> Any:
    """The type of the items of a list or of a mapping; None if the type allows neither."""
    for each in forms_of(form):
        if get_origin(each) in (Sequence, tuple, Mapping):
            return get_args(each)[get_origin(each) is Mapping]
    return None


def read_value(form: Any, key: Key, given: Any, scope: Scope, old: Any = None) -> Any:
    """The value of a key, or of an item in it, in SI."""
    forms, nested = forms_of(form), isinstance(given, dict | list)
    if (item := item_form(form)) and (nested or len(forms) == 1):
        is_point = key.quantity is LENGTH and float not in forms and tuple[float, float] in forms
        if is_point and not isinstance(given, Edits) and len(listed(given)) != 2:
            raise InputError('two lengths are needed; write them like ["100 mm", "0 mm"]')
        read_items = _read_mapping if get_origin(forms[0]) is Mapping else _read_list
        return read_items(item, key, given, scope, old)
    if (table := table_for(form)) and not (str in forms and isinstance(given, str | int)):
        return table.read(given, scope, old)
    if forms[0] is float:
        return _number(key, given, scope)
    return _READERS.get(str if table else forms[0], lambda given: given)(given)


def written(form: Any, key: Key, value: Any, scope: Scope) -> Any:
    """The value of a key, or of an item in it, as plain data that `read_value` takes back."""
    if table := table_for(form, value):
        return table.written(value, scope)
    if isinstance(value, Mapping):
        return {name: written(item_form(form), key, item, scope) for name, item in value.items()}
    if isinstance(value, list | tuple):
        return [written(item_form(form), key, item, scope) for item in value]
    if not isinstance(value, float):
        return value
    quantity = key.quantity_in(scope.known)
    if scope.in_units and quantity and quantity.shown.symbol and math.isfinite(value):
        text = quantity.shown.given(value, 12).replace(",", "")
        if units.to_si(text, quantity) == value:
            return text
    # Bare, one would be taken for a length, and the other warned of as degrees.
    if quantity is DRAWN_SWING or (quantity is DIRECTION and abs(value) > math.tau):
        return with_unit(value, "rad")
    return "rigid" if value == math.inf else value


def with_unit(value: float, unit: str) -> str:
    """The shortest text that reads back equal."""
    return f"{repr(float(value)).removesuffix('.0')} {unit}"


def read_whole(given: object) -> int:
    """A whole number, which may be in quotes or end in ``.0``."""
    number = units.to_si(given, NUMBER)
    if not number.is_integer():
        raise InputError(f"{number:g} is not a whole number; give one")
    return int(number)


def listed(given: Any) -> list[Any]:
    """The items of a list; one item may stand without the brackets."""
    return given if isinstance(given, list) else [given]


def read_rows(given: Any, first: Quantity, second: Quantity, old: Any) -> list[tuple[float, float]]:
    """Rows of two values, each column with its own quantity."""
    rows = [list(row) for row in old] if isinstance(given, Edits) else listed(given)
    for index, row in given.items() if isinstance(given, Edits) else ():
        partial = isinstance(row, Edits)
        rows[index] = [row.get(i, kept) for i, kept in enumerate(rows[index])] if partial else row
    found = []
    for index, row in enumerate(rows):
        with at(index):
            if not isinstance(row, list) or len(row) != 2:
                example = f'[["{first.example}", "{second.example}"], …]'
                raise InputError(f"each row needs two values; write them like {example}")
            found.append((units.to_si(row[0], first), units.to_si(row[1], second)))
    return found


def _read_list(form: Any, key: Key, given: Any, scope: Scope, old: Any) -> list[Any]:
    if isinstance(given, Edits):
        # A blade that does not taper holds one size for its foot and its head.
        items = list(old) if isinstance(old, Sequence) else [old, old]
    elif form is str and not isinstance(given, list):
        raise InputError(_A_LIST)
    else:
        given = dict(enumerate(listed(given)))
        items = [None] * len(given)
    faults = Faults()
    for index, item in given.items():
        with faults.noted(), at(index):
            taken = item is None and isinstance(given, Edits)
            items[index] = None if taken else read_value(form, key, item, scope, items[index])
    faults.check()
    return [item for item in items if item is not None]


def _read_mapping(form: Any, key: Key, given: Any, scope: Scope, old: Any) -> dict[str, Any]:
    if not isinstance(given, dict):
        raise InputError(_ONE_TABLE)
    items = dict(old) if isinstance(given, Edits) else {}
    for name, item in given.items():
        with at(name):
            taken = item is None and isinstance(given, Edits)
            items[name] = None if taken else read_value(form, key, item, scope, items.get(name))
    return {name: item for name, item in items.items() if item is not None}


def _number(key: Key, given: object, scope: Scope) -> float:
    quantity, rigid = key.quantity_in(scope.known) or NUMBER, key.check in STIFFNESSES
    if rigid and isinstance(given, str) and fold(given) == "rigid":
        return math.inf
    try:
        number = units.to_si(given, quantity)
    except InputError as error:
        if rigid and not any(map(str.isdigit, str(given))):
            raise InputError(f'{error.problem}, or write "rigid"') from None
        raise
    if quantity is DIRECTION and abs(number) > math.tau + 1e-3 and not unit_of(given):
        text = f'the bare angle {number:g} is in radians; for degrees write "{number:g} deg"'
        warn_of_slips([((key.name,), Doubt("implausible-value", text))], scope.file)
    return number


def _flag(given: object) -> bool:
    word = fold(str(given))
    if word not in ("true", "false", "yes", "no", "1", "0"):
        raise InputError(f"{given!r:.60} is neither true nor false; write one of them")
    return word in ("true", "yes", "1")


def _text(given: object) -> str:
    if isinstance(given, dict | list):
        raise InputError("this is not text; write it in quotes")
    return str(given)


STIFFNESSES = checks.spring, checks.holding, checks.holding_each, checks.tilting
_READERS: dict[Any, Any] = {int: read_whole, bool: _flag, str: _text}
