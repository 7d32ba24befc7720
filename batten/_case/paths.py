"""A path names a figure of a case: the file's own keys, joined by dots.

Numbers count from 1. Where a number is left out, the path names every one of that list.
"""

import difflib
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, TypeVar

from batten._case.tables import Edits, Scope, item_form, table_for, table_of
from batten._files.faults import FileError, warn_of_slips
from batten._files.numbers import fold
from batten.errors import InputError, Location, PathError, dotted, restated
from batten.model import plausibility
from batten.model.keys import Key, forms_of
from batten.model.linkage import plausibility as linkage_plausibility
from batten.model.linkage.description import Linkage
from batten.model.sley import Sley
from batten.model.slips import Slip

_Case = TypeVar("_Case", Sley, Linkage)
_Part = TypeVar("_Part")
_NEAREST = 3
_OF_PATHS = ("uncertain",), ("design", "vary")
"""The keys of these tables are paths, and any may be added."""


@dataclass(frozen=True)
class Entry:
    """A table, a list or a single figure of a case.

    Attributes:
        where: its path, with indices from 0.
        key: its own, or that of the list which holds it.
        form: its type.
        value: None for a key or a table that is not given.
        idle: whether it belongs to another way of giving its part, as a drawn blade's springs do.
        absent: whether the table that would hold it is not given.
        places: how many there are, if one value may stand for each of them.
    """

    where: Location
    key: Key
    form: Any
    value: Any
    idle: bool = False
    absent: bool = False
    places: int = 0

    @property
    def is_table(self) -> bool:
        """Whether it has keys."""
        return table_for(self.form, self.value) is not None

    def inside(self, only: str | None = None) -> list["Entry"]:
        """A table's keys, given or not, or `only` one; a list's items; or those that one value
        stands for, as for the foot and the head of a taper."""
        if table := table_for(self.form, part := self.value):
            keys = [(name, key) for name, key in table.keys.items() if only in (None, name)]
            if part is None:
                return [Entry((*self.where, n), k, k.form, None, self.idle, True) for n, k in keys]
            idle = table.keys if self.idle else table.idle(part)
            return [
                Entry(
                    *((*self.where, name), key, key.form, table.value(part, name), name in idle),
                    places=len(getattr(part, key.each, ())),
                )
                for name, key in keys
            ]
        if isinstance(part, float):
            part = (part,) * (2 if tuple[float, float] in forms_of(self.form) else self.places)
        if (form := item_form(self.form)) is None or not isinstance(part, Mapping | tuple):
            return []
        items = part.items() if isinstance(part, Mapping) else enumerate(part)
        return [Entry((*self.where, step), self.key, form, item, self.idle) for step, item in items]


@dataclass(frozen=True)
class Variables:
    """Some numbers of a sley, as the columns of a row."""

    sley: Sley
    places: tuple[Location, ...]

    @classmethod
    def of(cls, sley: Sley, *paths: str) -> "Variables":
        """All that some paths name, in their order."""
        return cls(sley, tuple(entry.where for path in paths for entry in locate(sley, path)))

    @classmethod
    def blade_positions(cls, sley: Sley) -> "Variables":
        """In the order of its blades, of which it may have none."""
        return cls(sley, tuple(("blade", index, "position") for index in range(len(sley.blades))))

    def sley_at(self, row: Iterable[float]) -> Sley:
        """With those values. The variables beyond the end of a short row keep their own."""
        return with_values(self.sley, dict(zip(self.places, map(float, row), strict=False)))


def changed(case: _Case, changes: Mapping[str, Any]) -> _Case:
    """A case with some figures changed, and all that derives from them built again.

        batten.changed(case, {"blade.2.position": "1200 mm", "segment.section.wall": 0.005})

    Args:
        case: a `Sley` or a `Linkage`. It stays as it is.
        changes: for each path its new value, as a case file would give it: a number in SI, text
            with a unit, a list or a table. A part such as a `Section` serves too, and None takes
            a key away. Numbers in a path count from 1, and one that is left out means every one.
            The changes are made together; of two on one figure, the later stands.

    Raises:
        InputError: for a wrong path, with the nearest right ones; or for an impossible value.
    """
    if not isinstance(case, Sley | Linkage):
        problem = f"give a Sley or a Linkage, not a {type(case).__name__}; batten.load reads one"
        raise InputError(problem, ("case",))
    if not isinstance(changes, Mapping) or not all(isinstance(path, str) for path in changes):
        raise InputError('give a dict from paths to values, like {"blade.2.mass": 3}', ("changes",))
    new = with_paths(case, changes)
    before = set(slips_of(case))
    warn_of_slips((slip for slip in slips_of(new) if slip not in before), None)
    return new


def slips_of(case: Sley | Linkage) -> Iterator[Slip]:
    """Every value of a case that looks like a slip."""
    return plausibility.slips(case) if isinstance(case, Sley) else linkage_plausibility.slips(case)


def with_paths(case: _Part, changes: Mapping[str, Any]) -> _Part:
    """`changed` for any part, with no warnings."""
    values: dict[Location, Any] = {}
    whole, later = list[str](), dict[str, Any]()

    def spelt(fault: InputError) -> InputError:
        if isinstance(fault, PathError | FileError):
            return fault
        is_own = any(fault.where[: len(place)] == place for place in values)
        cause = f" (with {', '.join(changes)} changed)" * (not is_own)
        return PathError(fault.problem + cause, fault.where)

    with restated(spelt):
        for path, value in changes.items():
            # A figure within a table or a list that has just been given is sought in the new one.
            within = any(_lies_within(path, earlier) for earlier in whole)
            holds_later = any(_words(other)[: len(_words(path))] == _words(path) for other in later)
            if within or holds_later:
                later[path] = value
                continue
            for entry in locate(case, path):
                values.pop(entry.where, None)
                values[entry.where] = value
                whole += [path] * bool(value is not None and (entry.inside() or entry.is_table))
        # An item goes last, so that the numbers of the others still count as in the file.
        gone = [w for w, value in values.items() if value is None and isinstance(w[-1], int)]
        later |= {dotted(where): values.pop(where) for where in gone if later}
        case = with_values(case, values)
    return with_paths(case, later) if later else case


def with_values(part: _Part, values: Mapping[Location, Any]) -> _Part:
    """A case, or any part of one, with new values at places that `locate` has found."""
    edits = Edits()
    for (*steps, last), value in values.items():
        branch = edits
        for step in steps:
            branch = branch.setdefault(step, Edits())
        branch[last] = _as_written(value)
    return table_of(type(part)).read(edits, Scope(), part) if edits else part  # type: ignore[arg-type]


def root(case: object) -> Entry:
    """A whole case."""
    return Entry((), Key(), type(case), case)


def locate(case: object, path: str) -> list[Entry]:
    """What a path names. Of every one in a list, those that cannot have the key are left out."""
    if not (found := _named(case, path)):
        raise PathError(f"the case has no such figure; {_advice(case, path)}", (path[:200],))
    return found


def in_use(case: object, path: str) -> list[Entry]:
    """Those of them that are not idle, for a path that may name nothing in this case."""
    return [entry for entry in _named(case, path) if not entry.idle]


def _named(case: object, path: str) -> list[Entry]:
    found = list(_matches(root(case), [step.strip() for step in path.split(".")], path))
    found = [entry for entry in found if not entry.idle] or found
    return [entry for entry in found if not entry.absent] or found


def overlap(first: Location, second: Location) -> bool:
    """Whether two places are one, or one lies within the other."""
    return first[: len(second)] == second[: len(first)]


def _matches(entry: Entry, steps: Sequence[str], path: str) -> Iterator[Entry]:
    if not steps:
        yield entry
        return
    step = steps[0]
    if table := table_for(entry.form, entry.value):
        for key in entry.inside(table.aliases.get(fold(step), fold(step))):
            yield from _matches(key, steps[1:], path)
        return
    inside = entry.inside()
    if entry.where in _OF_PATHS:
        name = ".".join(steps).replace('"', "")
        yield Entry((*entry.where, name), entry.key, Any, (entry.value or {}).get(name))
    elif isinstance(entry.value, Mapping):
        for item in inside:  # The name of a point may hold dots.
            words = [word.strip() for word in str(item.where[-1]).split(".")]
            if steps[: len(words)] == words:
                yield from _matches(item, steps[len(words) :], path)
    elif not step.isdecimal():
        for item in inside:
            yield from _matches(item, steps, path)
    elif len(step) < 10 and 1 <= int(step) <= len(inside):
        yield from _matches(inside[int(step) - 1], steps[1:], path)
    elif inside:
        name, count = dotted(entry.where), len(inside)
        there = f"{name}.1 to {name}.{count}" if count > 1 else f"{name}.1 alone"
        raise PathError(f"numbers count from 1, and the case has {there}", (path[:200],))


def _advice(case: object, path: str) -> str:
    """The nearest paths, with the numbers of the wrong one where they still fit."""
    steps, known = [fold(step) for step in path[:200].split(".")], dict(_names(root(case)))
    words = _words(path[:200])
    if (first := known.get(words[0] if words else "")) and first.value == ():
        return f"it has no {words[0]}, so add one to the file"
    if words[-1:] == ["shape"]:
        return 'give the whole section, like {shape = "tube", diameter = "80 mm", wall = "5 mm"}'
    if words[:2] == ["design", "holes"]:
        return 'give the whole row, like design.holes={first = 0, pitch = "50 mm", last = "4 m"}'
    wanted = ".".join(words)

    def likeness(name: str) -> float:
        pairs = (wanted, name), (words[-1] if words else "", name.rpartition(".")[2])
        return sum(difflib.SequenceMatcher(None, a, b.lower()).ratio() for a, b in pairs) / 2

    ranked = sorted(known, key=likeness, reverse=True)[:_NEAREST]
    near = [name for name in ranked if likeness(name) > max(0.5, likeness(ranked[0]) - 0.15)]
    if not near:
        return "a path starts with one of " + ", ".join(name for name in known if "." not in name)
    return f"did you mean {' or '.join(_numbered(case, name, steps) for name in near)}?"


def _names(entry: Entry) -> Iterator[tuple[str, Entry]]:
    """Every path of a case, without numbers."""
    inside = entry.inside()
    for each in inside if entry.is_table else inside[:100]:
        if isinstance(each.where[-1], str) and not each.idle:
            yield ".".join(step for step in each.where if isinstance(step, str)), each
        if each.value is not None or each.key.name != "linkage":
            yield from _names(each)


def _numbered(case: object, name: str, steps: list[str]) -> str:
    """With the numbers of the wrong path, or that of the part which it calls by name."""
    first, *rest = name.split(".")
    parts = enumerate(next(_matches(root(case), [first], "")).inside(), 1)
    named = [str(n) for n, part in parts if fold(getattr(part.value, "name", "")) in steps[1:2]]
    number = named or [step for step in steps[1:2] if step.isdecimal()]
    last = [step for step in steps[2:][-1:] if step.isdecimal()]
    for trial in ([first, *number, *rest, *last], [first, *number, *rest]):
        with suppress(PathError):
            if next(_matches(root(case), trial, ""), None):
                return ".".join(trial)
    return name


def _lies_within(path: str, other: str) -> bool:
    words, start = _words(path), _words(other)
    is_item = [each.rpartition(".")[2].strip().isdecimal() for each in (path, other)]
    return words[: len(start)] == start and (len(words) > len(start) or is_item[0] > is_item[1])


def _words(path: str) -> list[str]:
    return [step for step in map(fold, path.split(".")) if not step.isdecimal()]


def _as_written(value: Any) -> Any:
    """A value from Python, as a case file would hold it."""
    if type(value) is float and value != math.inf:
        return value
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {str(key): _as_written(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_as_written(item) for item in value]
    return "rigid" if isinstance(value, float) and value == math.inf else value
