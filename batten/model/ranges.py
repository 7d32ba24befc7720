"""The `[uncertain]` table of a case: a range for each of some paths, kept as it is written."""

from collections.abc import Iterator, Mapping
from typing import Any

from batten.errors import InputError

ENDS = "from", "to"
MOST_RANGES = 24


class RangeTable(Mapping[str, Any]):
    """A mapping that cannot change, so that a sley which holds it can be hashed."""

    def __init__(self, items: Mapping[str, Any]) -> None:
        self._items = {name: _frozen(value) for name, value in items.items()}

    def __getitem__(self, name: str) -> Any:
        return self._items[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._items)

    def __len__(self) -> int:
        return len(self._items)

    def __hash__(self) -> int:
        return hash(frozenset(self._items))

    def __repr__(self) -> str:
        return repr(self._items)


def range_table(key: str, given: object) -> RangeTable:
    """By whole paths. TOML reads a path without quotes as tables within tables."""
    if not isinstance(given, Mapping):
        example = '"damping.ratio" = "50 %"'
        raise InputError(f"this must be a table of paths and ranges, like {example}", (key,))
    found: dict[str, Any] = {}
    for path, value in _flat(given, ""):
        if path in found:
            raise InputError("given twice; keep one", (key, path))
        found[path] = value
    if len(found) > MOST_RANGES:
        raise InputError(f"{len(found)} ranges are too many; the limit is {MOST_RANGES}", (key,))
    return RangeTable(found)


def _flat(table: Mapping[Any, Any], start: str) -> Iterator[tuple[str, Any]]:
    for name, value in table.items():
        words = {str(word).lower() for word in value} if isinstance(value, Mapping) else set()
        if words and words.isdisjoint((*ENDS, "min", "max", "low", "high")):
            yield from _flat(value, f"{start}{name}.")
        else:
            yield f"{start}{name}", value


def _frozen(value: Any) -> Any:
    value = value.tolist() if hasattr(value, "tolist") else value
    if isinstance(value, Mapping):
        return RangeTable(value)
    return tuple(map(_frozen, value)) if isinstance(value, list | tuple) else value
