"""A range of a path: what a figure of the case may be, besides the value that it is given."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass, is_dataclass, replace
from itertools import combinations, product
from typing import Any

from batten._case.paths import Entry, locate, overlap, root, with_values
from batten._case.tables import Scope, read_value, written
from batten._files import units
from batten._files.numbers import fold, unit_of
from batten.errors import Doubt, Faults, InputError, Location, dotted, refuse, restated
from batten.model.frame.overlaps import overlaps
from batten.model.keys import forms_of
from batten.model.quantities import (
    FORCE,
    LINE_FORCE,
    MM,
    NUMBER,
    PERCENT,
    POSITION,
    SHARE,
    Quantity,
)
from batten.model.ranges import ENDS
from batten.model.sley import Sley
from batten.model.slips import Slip, implausible

DEFAULTS = "defaults"
"""The one key of `[uncertain]` that is no path."""
_FORMS = 'write {from = …, to = …}, or "30 %" for that much either way, or a list of choices'
_MOST_CHOICES = 12
_NOT_FIGURES = "design", "uncertain", "title", "coupled", "spatial"
_FILES = "table", "linkage", "file"


@dataclass(frozen=True)
class Span:
    """The range of one number.

    Attributes:
        own: the case's value; None if it gives none.
        suffix: the unit that the number must be given with, if a bare one would mean another thing.
    """

    where: Location
    quantity: Quantity
    own: float | None
    low: float
    high: float
    suffix: str = ""

    @property
    def holds_own(self) -> bool:
        """Whether the case's value lies in it."""
        return self.own is not None and self.low <= self.own <= self.high

    def at(self, level: float) -> float:
        """From `low` at −1, through the case's value or else the middle, to `high` at 1.

        Steps are equal ratios, if they can be. Toward a rigid end they are equal in compliance.
        """
        own = self.own or 0.0
        if self.holds_own and self.high == own == math.inf:
            return self.low / -level if level < 0 else own
        middle = own if self.holds_own else self._toward(self.low, self.high, 0.5)
        return self._toward(middle, self.low if level < 0 else self.high, abs(level))

    def _toward(self, start: float, end: float, share: float) -> float:
        if share == 1 or start == end:
            return end
        if end == math.inf:
            return start / (1 - share) if share < 1 else end
        if min(start, end) > 0 and self.quantity is not POSITION:
            return float(start * (end / start) ** share)
        return start + share * (end - start)


@dataclass(frozen=True)
class Range:
    """One figure, or several that change together. A level picks its value: 0 leaves the case as it
    is, and others run from −1 to 1, or count the choices from 1.

    Attributes:
        name: its path; or words, for one that Batten supplies.
        spans: of its numbers; none if it has `choices`.
        places: where those are set.
    """

    name: str
    spans: tuple[Span, ...] = ()
    choices: tuple[Any, ...] = ()
    places: tuple[Location, ...] = ()

    @property
    def figures(self) -> tuple[Location, ...]:
        """Every place that it changes."""
        return self.places or tuple(span.where for span in self.spans)

    @property
    def ends(self) -> tuple[float, ...]:
        """The levels of all its choices, or of those extremes that change something."""
        if self.choices:
            return tuple(map(float, range(1, len(self.choices) + 1)))
        return tuple(end for end in (-1.0, 1.0) if any(s.at(end) != s.own for s in self.spans))

    def values(self, level: float) -> dict[Location, Any]:
        """For `with_values`."""
        if not level:
            return {}
        if self.choices:
            return dict.fromkeys(self.places, self.choices[int(level) - 1])
        return {
            span.where: f"{span.at(level)!r} {span.suffix}" if span.suffix else span.at(level)
            for span in self.spans
        }

    def text(self, level: float) -> str:
        """Its value, to three digits; as a share of the case's, if it stands for several."""
        if self.choices:
            return as_typed(self.choices[int(level) - 1]) if level else "as given"
        first = self.spans[0]
        if len({span.at(level) for span in self.spans}) > 1 and first.own:
            return f"{PERCENT.given(first.at(level) / first.own, 3)} of the case's value"
        value, shown = first.at(level), first.quantity.shown
        if first.quantity is POSITION or value == math.inf:
            return shown.given(round(value, 5))
        return shown._replace(digits=3)(value)

    @property
    def error(self) -> float:
        """Half the width of its first span."""
        return (self.spans[0].high - self.spans[0].low) / 2 if self.spans else 0.0

    @property
    def extent(self) -> str:
        """In words."""
        return " or ".join(map(as_typed, self.choices)) if self.choices else self.between(-1.0, 1.0)

    def between(self, *levels: float) -> str:
        """Two values, with their unit once."""
        low, high = map(self.text, levels)
        number, _, unit = low.partition(" ")
        return f"{number if unit == high.partition(' ')[2] else low} to {high}"


def ranges_of(sley: Sley) -> list[Range]:
    """Those of its `[uncertain]` table. Places along the beam each get one of their own."""
    faults, found = Faults(), dict[Location, Range]()
    for path, given in (sley.uncertain or {}).items():
        with faults.noted(), _in_table(path):
            if fold(path) == DEFAULTS:
                read_value(bool, root(sley).key, given, Scope())
                continue
            for each in range_of(sley, path, given):
                twins = (found[at] for at in found for own in each.figures if overlap(at, own))
                if twin := next(twins, None):
                    raise InputError(f"{twin.name} gives this figure a range too; keep one")
                found |= dict.fromkeys(each.figures, each)
    faults.check()
    return list({id(each): each for each in found.values()}.values())


def extents_of(ranges: Sequence[Range]) -> dict[str, str]:
    """In words, by name. Those that share one are places, each with an error of its own."""
    found = {each.name: each.extent for each in ranges}
    for name in found:
        if len(errors := [each.error for each in ranges if each.name == name]) > 1:
            alike = math.isclose(min(errors), max(errors))
            found[name] = f"{'up to ' * (not alike)}±{MM.given(max(errors), 3)} each"
    return found


def wants_defaults(sley: Sley) -> bool:
    """Whether it has no table, or one that asks for the usual ranges too."""
    given = [value for path, value in (sley.uncertain or {}).items() if fold(path) == DEFAULTS]
    return sley.uncertain is None or any(
        read_value(bool, root(sley).key, v, Scope()) for v in given
    )


def range_of(sley: Sley, path: str, given: Any, name: str = "") -> list[Range]:
    """One path's, as a file gives it."""
    entries, name = locate(sley, path), name or path
    if (where := entries[0].where)[0] in _NOT_FIGURES or where[:2] == ("drive", "speed_range"):
        raise InputError("this is no figure of the sley itself; remove its range")
    if isinstance(given, tuple):
        if where[-1] in _FILES:
            raise InputError("a file cannot be a choice; study each as a case of its own")
        if not 0 < len(given) <= _MOST_CHOICES:
            raise InputError(f"give from 1 to {_MOST_CHOICES} choices")
        return [Range(name, choices=given, places=tuple(e.where for e in _acting(entries)))]
    if any(entry.is_table for entry in entries):
        raise InputError(f"this is a table; name one figure in it, like {path}.{_first(entries)}")
    if isinstance(given, Mapping):
        if entries[0].key.each and isinstance(entries[0].value, tuple):
            entries = sorted(entries[0].inside(), key=lambda item: item.value == math.inf)
        return [Range(name, tuple(_between(sley, entry, given) for entry in _acting(entries)))]
    if not (isinstance(given, str) and unit_of(_size(given))):
        raise InputError(f"{given!r:.40} is no range; {_FORMS}")
    spans = spans_around(sley, entries, given)
    if not spans or ("%" in given and not any(0 < abs(s.own or 0.0) < math.inf for s in spans)):
        own = "rigid" if any(span.own for span in spans) else "0" if spans else "no number here"
        raise InputError(f"the case gives {own}; write {{from = …, to = …}}, or list the choices")
    if len(spans) > 1 and spans[0].quantity is POSITION:
        return [Range(name, (span,)) for span in spans]
    return [Range(name, tuple(sorted(spans, key=lambda span: span.low == span.high)))]


def spans_around(sley: Sley, entries: Iterable[Entry], reach: str) -> list[Span]:
    """Of every number in some entries: a share or an amount either way from its value."""
    if _size(reach).startswith(("-", "−")):
        raise InputError("it counts either way from the case's value; leave out the minus sign")
    return [_around(sley, leaf, reach) for entry in entries for leaf in _numbers(entry)]


def check_ranges(sley: Sley, *, together: bool = False) -> None:
    """Refuse a range with an end that makes the sley impossible; or two that do so `together`."""
    ranges, faults = ranges_of(sley), Faults()
    for some in combinations(ranges, 1 + together):
        for levels in product(*(each.ends for each in some)):
            pairs = list(zip(some, levels, strict=True))
            try:
                changed = at_levels(sley, pairs)
                refuse(() if any(overlaps(sley)) else overlaps(changed))
            except InputError as error:
                faults.append(impossible(pairs, error))
                break
    faults.check()


def impossible(levels: Sequence[tuple[Range, float]], error: InputError) -> InputError:
    """The fault of a sley with some ranges at those levels, as one of the first of them."""
    (first, level), *others = levels
    beside = "".join(f", with {each.name} at {each.text(at)}" for each, at in others)
    place = f"{dotted(error.where)}: " * bool(error.where and error.where not in first.figures)
    problem = f"at {first.text(level)}{beside}, the sley is impossible, so narrow the range"
    return InputError(f"{problem} ({place}{error.problem})", ("uncertain", first.name))


def range_slips(sley: Sley) -> Iterator[Slip]:
    """Ranges that are possible, but likely not what was meant."""
    for each in ranges_of(sley):
        given, where = (sley.uncertain or {})[each.name], ("uncertain", each.name)
        span = each.spans[0] if each.spans else None
        if span is None or span.own in (None, math.inf):
            continue
        if not span.holds_own:
            own = span.quantity.shown.given(span.own or 0.0)
            text = f"the case's own {own} is not within {each.extent}; both are judged"
            yield where, Doubt("implausible-value", text)
        elif span.quantity is SHARE and isinstance(given, str) and 0 < _share(given) <= span.own:
            text = f"this is a share of the case's value, and so means {each.extent}"
            yield implausible(where, f"{text}; for more, write {{from = …, to = …}}")


def at_levels(sley: Sley, levels: Iterable[tuple[Range, float]]) -> Sley:
    """With each of some ranges at a level."""
    return with_values(sley, {at: v for each, n in levels for at, v in each.values(n).items()})


def settings_of(sley: Sley, values: Mapping[Location, Any]) -> dict[str, Any]:
    """Some changes by path, as `changed` takes them. One path stands for every blade or segment,
    where they all get one value."""
    found: dict[str, Any] = {}
    for where, value in values.items():
        path = dotted(tuple(s for n, s in enumerate(where) if n != 1 or isinstance(s, str)))
        alike = all(values.get(entry.where) == value for entry in locate(sley, path))
        found[path if alike else dotted(where)] = "rigid" if value == math.inf else plain(value)
    return found


def setting_text(sley: Sley, path: str, value: Any) -> str:
    """As `--set` takes it."""
    return keyboard_units(f"{path}={value_text(sley, path, value)}")


def keyboard_units(text: str) -> str:
    """With "N*m^2" for "N·m²"."""
    return text.replace("·", "*").replace("²", "^2").replace("³", "^3")


def value_text(sley: Sley, path: str, value: Any) -> str:
    """Any value of a path, with its units."""
    entry = locate(sley, path)[0]

    def with_units(item: Any) -> Any:
        if isinstance(item, list | tuple):
            return list(map(with_units, item))
        is_number = isinstance(item, int | float) and not isinstance(item, bool)
        return _quantity(sley, entry).shown.given(item) if is_number else item

    if is_dataclass(value):
        value = written(entry.form, entry.key, value, replace(_scope(sley, entry), in_units=True))
    return as_typed(with_units(value))


def _in_table(path: str) -> AbstractContextManager[None]:
    return restated(lambda fault: InputError(fault.problem, ("uncertain", path[:200])))


def _first(entries: list[Entry]) -> str:
    inside = next(entry for entry in entries if entry.is_table).inside()
    return next((e for e in inside if isinstance(e.value, float)), inside[0]).key.name


def _acting(entries: list[Entry]) -> list[Entry]:
    """An undriven blade of springs stays so."""
    return [e for e in entries if e.value or e.key.name != "stiffness"] or entries


def _numbers(entry: Entry) -> Iterator[Entry]:
    if isinstance(entry.value, float) or _per_length(entry):
        yield entry
    elif isinstance(entry.value, tuple):
        yield from (leaf for item in entry.inside() for leaf in _numbers(item))


def _per_length(entry: Entry) -> bool:
    return entry.key.name == "beat_up_force" and isinstance(entry.value, str)


def _scope(sley: Sley, entry: Entry) -> Scope:
    """What is known where an entry stands."""
    scope, here = Scope(), root(sley)
    for step in entry.where:
        scope = scope.within(getattr(here.value, "__dict__", {}))
        here = next(each for each in here.inside() if each.where[-1] == step)
    return scope


def _quantity(sley: Sley, entry: Entry) -> Quantity:
    if _per_length(entry):
        return LINE_FORCE
    return entry.key.quantity_in(_scope(sley, entry).known) or NUMBER


def _span(sley: Sley, entry: Entry, ends: Sequence[Any] = ()) -> Span:
    """With those ends, or else both at the case's value."""
    quantity = _quantity(sley, entry)
    if ends and entry.key.name == "beat_up_force":  # It may be the whole, or that on a metre.
        quantity = LINE_FORCE if units.measures(unit_of(ends[0]), LINE_FORCE) else FORCE
    own = entry.value if isinstance(entry.value, float) and quantity is not LINE_FORCE else None
    if _per_length(entry) and quantity is LINE_FORCE:
        own = units.to_si(entry.value, LINE_FORCE)
    elif entry.where == ("fell", "end") and own is None:
        own = sley.length
    key = replace(entry.key, quantity=quantity)
    low, high = [read_value(float, key, end, Scope()) for end in ends] or [own, own]
    suffix = "N/m" if quantity is LINE_FORCE else "rad" * (quantity.unit == "rad")
    return Span(entry.where, quantity, own, low, high, suffix)


def _between(sley: Sley, entry: Entry, given: Mapping[str, Any]) -> Span:
    ends = {fold(word): value for word, value in given.items()}
    if ends.keys() != set(ENDS):
        raise InputError("a range needs both ends; write {from = …, to = …}")
    if float not in forms_of(entry.form):
        raise InputError("this is not one number; name one item of it, or list the choices")
    span = _span(sley, entry, [ends[word] for word in ENDS])
    if span.low > span.high:
        raise InputError(
            f"the range runs backwards; write from = {ends['to']!r}, the lesser, first"
        )
    if span.low <= 0 and span.high == math.inf:
        raise InputError("a range to rigid must start above 0; give the least stiffness")
    return span


def _around(sley: Sley, entry: Entry, given: str) -> Span:
    span = _span(sley, entry)
    own = span.own or 0.0
    reach = abs(own) * _share(given) if "%" in given else units.to_si(_size(given), span.quantity)
    return span if own == math.inf else replace(span, low=own - reach, high=own + reach)


def _size(given: str) -> str:
    return given.strip().removeprefix("±").removeprefix("+-").removeprefix("+/-").strip()


def _share(given: str) -> float:
    return units.to_si(_size(given), SHARE)


def plain(value: Any) -> Any:
    """A choice, as JSON can hold it."""
    if isinstance(value, Mapping):
        return {name: plain(item) for name, item in value.items()}
    return list(map(plain, value)) if isinstance(value, tuple) else value


def as_typed(value: Any) -> str:
    """A choice or a range, much as a file has it."""
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{name} = {_quoted(item)}" for name, item in value.items()) + "}"
    if isinstance(value, tuple | list):
        return f"[{', '.join(map(_quoted, value))}]"
    return str(value).lower() if isinstance(value, bool) else str(value)


def _quoted(value: Any) -> str:
    return f'"{value}"' if isinstance(value, str) else as_typed(value)
