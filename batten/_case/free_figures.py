"""The figures that `[design.vary]` frees, each with the values that it may take."""

import math
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from batten._case.paths import Entry, locate, overlap
from batten._case.ranges import Range, Span, range_of
from batten._files import units
from batten._files.numbers import fold
from batten.errors import Faults, InputError, Location, dotted, restated
from batten.model.quantities import LENGTH, POSITION
from batten.model.sley import Sley

MOST_FREE = 16
_MOST_STEPS = 10_000
_OPTIONAL, _THINNEST = ("bulkhead", "weld"), 3
"""In millimetres."""
_REFUSED = {
    ("segment", "length"): "all else is placed along it; study each length as a case of its own",
    ("drive", "picks_per_minute"): 'for the highest speed, write aim = "speed" in [design]',
    ("blade",): "to vary their number, give [design] blades",
    ("segment",): "name one figure in it, like segment.section",
    ("rocking_shaft", "start"): "the shaft ends where its bearings and drives do; free those",
    ("rocking_shaft", "end"): "the shaft ends where its bearings and drives do; free those",
    ("rocking_shaft", "thrust_bearing"): "it goes with its bearing; free that",
}


@dataclass(frozen=True)
class FreeFigure:
    """Its coordinate is a place along the beam, the index of a choice, or else runs from 0 to 1.

    Attributes:
        path: of this figure. Each place of a list has one of its own.
        stops: the only values that its first number may take, if it has a step or a list.
    """

    path: str
    range: Range
    stops: tuple[float, ...] = ()

    @property
    def where(self) -> Location:
        """The first place that it changes."""
        return self.range.figures[0]

    @property
    def is_place(self) -> bool:
        """Whether it is a position along the beam."""
        return bool(self.range.spans) and self.range.spans[0].quantity is POSITION

    @property
    def bounds(self) -> tuple[float, float]:
        """Of its coordinate."""
        if not self.range.spans:
            return 0.0, len(self.range.choices) - 1.0
        return self.coordinate(self.range.spans[0].low), self.coordinate(self.range.spans[0].high)

    @property
    def own(self) -> float:
        """The coordinate that is nearest to the case's value."""
        if not self.range.spans:
            return 0.0
        own = self.range.spans[0].own
        return sum(self.bounds) / 2 if own is None else self.coordinate(own)

    def coordinate(self, value: float) -> float:
        """Of its first number. Equal steps in it are equal ratios, if they can be."""
        low, high = self.range.spans[0].low, self.range.spans[0].high
        value = min(max(value, low), high)
        if self.is_place or low == high:
            return value if self.is_place else 0.0
        return math.log(value / low, high / low) if low > 0 else (value - low) / (high - low)

    def values(self, coordinate: float, *, rounded: bool = False) -> dict[Location, Any]:
        """For `with_values`. Numbers that are `rounded` can be put on a drawing."""
        if not self.range.spans:
            return self.range.values(round(coordinate) + 1)
        found: dict[Location, Any] = {}
        for span in self.range.spans:
            value = float(coordinate) if self.is_place else _between(span, float(coordinate))
            if rounded and not self.is_place:
                near = min(self.stops, key=lambda x: abs(x - value), default=_plain(value, span))
                value = min(max(near, span.low), span.high)
            found[span.where] = f"{value!r} {span.suffix}" if span.suffix else value
        return found


def free_figures(sley: Sley, table: Mapping[str, Any] | None) -> list[FreeFigure]:
    """Those of a `vary` table, in a sley."""
    faults, found = Faults(), list[FreeFigure]()
    for path, given in (table or {}).items():
        where = "design", "vary", path[:200]
        with faults.noted(), restated(lambda e, at=where: InputError(e.problem, at)):  # type: ignore[misc]
            for figure in _of_path(sley, path, given):
                if twin := next((f for f in found if _overlap(f, figure)), None):
                    raise InputError(f"{twin.range.name} frees this figure too; keep one")
                found.append(figure)
    faults.check()
    if len(found) > MOST_FREE:
        raise InputError(
            f"{len(found)} free figures are too many for the search to be relied on, and the limit "
            f"is {MOST_FREE}; free those that matter most, which --sensitivity shows",
            ("design", "vary"),
        )
    return found


def _of_path(sley: Sley, path: str, given: Any) -> Iterator[FreeFigure]:
    entries = locate(sley, path)
    if reason := _REFUSED.get(tuple(step for step in entries[0].where if isinstance(step, str))):
        raise InputError(f"this cannot be freed: {reason}")
    if entries[0].key.quantity is not POSITION or _is_of_lists(given):
        yield _figure(sley, path, path, given)
        return
    places = [item for entry in entries for item in _items(entry)]
    if not places:
        raise InputError("the case has none; add one, at any place")
    for entry in places:
        yield _figure(sley, dotted(entry.where), path, given)


def _items(entry: Entry) -> list[Entry]:
    return entry.inside() if isinstance(entry.value, tuple) else [entry]


def _is_of_lists(given: Any) -> bool:
    return isinstance(given, tuple) and any(isinstance(choice, tuple) for choice in given)


def _figure(sley: Sley, path: str, name: str, given: Any) -> FreeFigure:
    if isinstance(given, tuple) and given and not _is_of_lists(given):
        with suppress(InputError):  # Or else they are no numbers.
            ranges = [range_of(sley, path, {"from": x, "to": x}, name)[0] for x in given]
            stops = sorted({each.spans[0].low for each in ranges})
            spans = tuple(replace(s, low=stops[0], high=stops[-1]) for s in ranges[0].spans)
            if stops[-1] < math.inf:
                return FreeFigure(path, Range(name, spans), tuple(stops))
    step = None
    if isinstance(given, Mapping):
        given = {fold(word): value for word, value in given.items()}
        step = given.pop("step", None)
    (found,) = range_of(sley, path, given, name)
    if any(span.high == math.inf for span in found.spans):
        raise InputError(
            'a range needs an end that is not rigid; or list the choices, with "rigid"'
        )
    if step is None:
        return FreeFigure(path, found, _none_or_real(found))
    first = found.spans[0]
    size = units.to_si(step, first.quantity)
    if not (size > 0 and 1 - 1e-9 <= (count := (first.high - first.low) / size) <= _MOST_STEPS):
        raise InputError(f"the step must fit into the range from 1 to {_MOST_STEPS:,} times")
    stops = [float(f"{x:.12g}") for x in first.low + size * np.arange(int(count + 1e-9) + 1)]
    spans = tuple(replace(span, high=stops[-1]) for span in found.spans)
    return FreeFigure(path, Range(name, spans), tuple(stops))


def _none_or_real(found: Range) -> tuple[float, ...]:
    """The stops of a bulkhead or a weld that may be left out. One of foil would count as whole."""
    if not found.spans or (span := found.spans[0]).low or span.where[-1] not in _OPTIONAL:
        return ()
    return (0.0, *(n / 1e3 for n in range(_THINNEST, math.ceil(span.high * 1e3))), span.high)


def _overlap(first: FreeFigure, second: FreeFigure) -> bool:
    return any(overlap(a, b) for a in first.range.figures for b in second.range.figures)


def _between(span: Span, share: float) -> float:
    if span.low > 0:
        return float(span.low * (span.high / span.low) ** share)
    return span.low + share * (span.high - span.low)


def _plain(value: float, span: Span) -> float:
    """With four digits, and no finer than 0.01 mm."""
    return round(float(f"{value:.4g}"), 5 if span.quantity is LENGTH else 30)
