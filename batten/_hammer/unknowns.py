"""The figures that a fit moves, and those whose doubt it must allow for."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from batten._case.guesses import GUESSED, MODEL_ERROR, MODULI, known_places, usual_ranges
from batten._case.paths import Entry, in_use, locate, overlap, with_values
from batten._case.ranges import Span, range_of, ranges_of, spans_around
from batten.errors import Faults, InputError, Location, PathError, dotted, restated
from batten.model import checks
from batten.model import quantities as q
from batten.model.design import DesignBrief
from batten.model.sley import Phase, Sley

Free = str | Sequence[str] | Mapping[str, Any]
Values = dict[Location, float]
Shift = Callable[[Values], float]
"""Gives the greatest share by which some values change a frequency."""
MOST_UNKNOWNS = 12
_MOVING = "segment", "blade", "mass", "rocking_shaft"
_GUESSED = q.FORCE_PER_LENGTH, q.ANGULAR_STIFFNESS, q.PRESSURE, q.MASS, q.INERTIA
_NOTICED = 0.03
"""A figure that is 0 or rigid starts from the value at which it moves a frequency this far."""
_DENSITIES = [
    *(f"{part}.material.density" for part in ("segment", "blade", "rocking_shaft")),
    *(f"segment.{key}_per_length" for key in ("mass", "polar_inertia", "rotary_inertia")),
]


@dataclass(frozen=True)
class Unknown:
    """Some figures that change together. At a level u, each is its start times exp(u); or its start
    plus u times `unit`, if there is one.

    Attributes:
        spans: one for each figure, with the case's own value.
        spread: the standard error of the level before the test.
        low, high: the bounds of the level.
    """

    name: str
    spans: tuple[Span, ...]
    starts: tuple[float, ...]
    spread: float
    low: float = -math.inf
    high: float = math.inf
    unit: float = 0.0

    @property
    def quantity(self) -> q.Quantity:
        return self.spans[0].quantity

    @property
    def is_guess(self) -> bool:
        """Whether it is of a kind that may well be out by a factor."""
        return _is_guess(self.spans[0]) or self.is_new

    @property
    def is_new(self) -> bool:
        """Whether the case has it as 0 or as rigid."""
        return self.starts[0] != self.spans[0].own

    def value(self, level: float, start: float | None = None) -> float:
        """Of its first figure, unless another's start is given."""
        start = self.starts[0] if start is None else start
        return start + level * self.unit if self.unit else start * math.exp(level)

    def level(self, value: float) -> float:
        """At which its first figure has a value."""
        if self.unit:
            return (value - self.starts[0]) / self.unit
        return math.log(value / self.starts[0]) if value > 0 else -math.inf

    def values(self, level: float) -> Values:
        """For `with_values`."""
        pairs = zip(self.spans, self.starts, strict=True)
        return {span.where: self.value(level, start) for span, start in pairs}

    def meets(self, places: Iterable[Location]) -> bool:
        """Whether it changes one of them."""
        return any(overlap(span.where, where) for where in places for span in self.spans)


def _is_guess(span: Span) -> bool:
    return span.quantity in _GUESSED or span.where[-2:] == ("reed", "mass_per_length")


def figures_of(unknowns: Iterable[Unknown]) -> list[Location]:
    """Every place that they change."""
    return [span.where for each in unknowns for span in each.spans]


def values_of(unknowns: Sequence[Unknown], levels: Iterable[float]) -> Values:
    """With each at its level."""
    pairs = zip(unknowns, levels, strict=True)
    return {where: v for each, level in pairs for where, v in each.values(float(level)).items()}


def unknowns_of(case: Sley, free: Free, phase: Phase, shift: Shift) -> list[Unknown]:
    """Of some paths, each perhaps with its bounds. With none, they are the guessed stiffnesses."""
    paths = free if isinstance(free, Mapping) else dict.fromkeys(checks.listed("free", free))
    paths = paths or dict.fromkeys(_guessed(case, phase))
    if len(paths) > MOST_UNKNOWNS:
        raise InputError(f"{len(paths)} are too many; the limit is {MOST_UNKNOWNS}", ("free",))
    faults, found = Faults(), list[Unknown]()
    with restated(lambda fault: InputError(str(fault), ("free",))):
        for path, bounds in paths.items():
            with faults.noted():
                new = _unknown(case, checks.text("free", path).strip(), bounds, phase, shift)
                if twin := next((each for each in found if each.meets(figures_of([new]))), None):
                    raise PathError(f"{twin.name} frees this figure too; keep one", (new.name,))
                found.append(new)
        faults.check()
    return found


def _tables(phase: Phase) -> tuple[str, ...]:
    return (*_MOVING, "fell") if phase == "beat-up" else _MOVING


def _guessed(case: Sley, phase: Phase) -> Iterator[str]:
    known = known_places(case, case.design or DesignBrief())
    for path in GUESSED:
        spans = _given(_spans(case, in_use(case, path)))
        is_known = any(overlap(span.where, where) for span in spans for where in known)
        if spans and not is_known and spans[0].where[0] in _tables(phase):
            yield path


def _spans(case: Sley, entries: Iterable[Entry]) -> list[Span]:
    """A bolted head or a clamped foot that is not given is rigid."""
    bolted = "head_stiffness", "foot_stiffness"
    entries = [
        replace(e, value=math.inf) if e.value is None and e.key.name in bolted else e
        for e in entries
    ]
    return spans_around(case, entries, "0 %")


def _given(spans: Iterable[Span]) -> list[Span]:
    return [span for span in spans if 0 < (span.own or 0.0) < math.inf]


def _unknown(case: Sley, path: str, bounds: Any, phase: Phase, shift: Shift) -> Unknown:
    entries = locate(case, path)
    if (table := entries[0].where[0]) not in _tables(phase):
        why = {
            "damping": "the damping is read from the test itself; leave it out",
            "fell": 'it acts only at beat-up; if the reed pressed on it, give phase "beat-up"',
        }
        raise PathError(why.get(str(table), "this changes no frequency; leave it out"), (path,))
    if not (spans := _spans(case, entries)):
        inside = [
            dotted(each.where) for each in entries[0].inside() if isinstance(each.value, float)
        ]
        remedy = f"name one, like {inside[0]}" if inside else "give the case a value to start from"
        raise PathError(f"this is no number of the case; {remedy}", (path,))
    quantity, owns = spans[0].quantity, [span.own or 0.0 for span in spans]
    if quantity is q.POSITION or (quantity is q.LENGTH and _is_signed(entries[0])):
        found = Unknown(path, (*spans,), (*owns,), 0.15, -1.0, 1.0, 0.2)
    elif given := _given(spans):
        spread, reach = (math.log(3), math.log(100)) if _is_guess(given[0]) else (0.15, math.log(3))
        found = Unknown(path, (*given,), tuple(s.own or 0.0 for s in given), spread, -reach, reach)
    elif not (new := _anew(path, spans, shift)):
        raise PathError("no value of this changes the measured modes; leave it out", (path,))
    else:
        found = new
    if bounds is not None:
        with restated(lambda fault: PathError(fault.problem, (path,))):
            if not isinstance(bounds, str | Mapping):
                raise InputError('give its bounds as {from = …, to = …}, or like "30 %"')
            limits = range_of(case, path, bounds)[0].spans
        ends = [found.level(end) for end in (limits[0].low, limits[0].high)]
        low, high = np.nan_to_num(ends, neginf=found.low, posinf=found.high).tolist()
        found = replace(found, low=low, high=high, spread=max(found.spread, (high - low) / 4))
    return _possible(case, found)


def _is_signed(entry: Entry) -> bool:
    return entry.key.check is checks.finite


def _anew(name: str, spans: Sequence[Span], shift: Shift) -> Unknown | None:
    """Of figures that are 0 or rigid; None if they change nothing."""
    is_rigid = spans[0].own == math.inf
    spans = [span for span in spans if span.own == spans[0].own]
    value = 1e9 if is_rigid else 1e-3
    for _ in range(6):
        moved = shift({span.where: value for span in spans})
        if 0.5 < moved / _NOTICED < 2:
            reach = math.log(1000)
            return Unknown(name, (*spans,), (value,) * len(spans), math.log(10), -reach, reach)
        value *= float(np.clip(moved / _NOTICED, 1e-3, 1e3)) ** (1 if is_rigid else -1)
    return None


def _possible(case: Sley, unknown: Unknown) -> Unknown:
    """With bounds at which the sley can still be built."""

    def builds(level: float) -> bool:
        with suppress(InputError):
            return bool(with_values(case, unknown.values(level)))
        return False

    middle = float(np.clip(0.0, unknown.low, unknown.high))
    with restated(lambda fault: PathError(fault.problem, (unknown.name,))):
        with_values(case, unknown.values(middle))
    ends = []
    for end in (unknown.low, unknown.high):
        good, bad = middle, end
        for _ in range(0 if builds(end) else 12):
            good, bad = (half, bad) if builds(half := (good + bad) / 2) else (good, half)
        ends.append(end if builds(end) else good)
    if ends[1] - ends[0] < 1e-3:
        problem = "it cannot change alone, or its bounds leave no room; free another figure"
        raise PathError(problem, (unknown.name,))
    return replace(unknown, low=ends[0], high=ends[1])


def doubted(case: Sley, free: Sequence[Unknown], phase: Phase) -> list[Unknown]:
    """The figures that stay as they are, though they have a range or are guesses. Each range is
    taken as two standard errors."""
    taken, found = figures_of(free), []
    usual = usual_ranges(case, case.design or DesignBrief(), ())
    for each in (*ranges_of(case), *(each for each in usual if each.name != MODEL_ERROR)):
        spans = [s for s in each.spans if s.where[0] in _tables(phase) and s.low < s.high]
        spans = [s for s in spans if not any(overlap(s.where, where) for where in taken)]
        spans = [s for s in spans if s.own is not None and s.own < math.inf]
        if not spans:
            continue
        first, starts = spans[0], tuple(span.own or 0.0 for span in spans)
        taken += (span.where for span in spans)
        if first.quantity is q.POSITION or min(first.low, starts[0]) <= 0:
            reach = min(max(first.high - starts[0], starts[0] - first.low), 1e12)
            found.append(Unknown(each.name, (*spans,), starts, 0.05, unit=10 * reach))
        else:
            factor = max(first.high / starts[0], starts[0] / first.low)
            found.append(Unknown(each.name, (*spans,), starts, min(math.log(factor) / 2, 1.0)))
    return found


def others_than(case: Sley, free: Sequence[Unknown], shift: Shift) -> Iterator[Unknown]:
    """Figures that are taken as known, but might explain what a free one does: the modulus, the
    density, and each rigid support."""
    taken, reach = figures_of(free), math.log(1.35)

    def spans_of(paths: Iterable[str]) -> Iterator[Span]:
        for path in paths:
            yield from _spans(case, in_use(case, path))

    for name, paths in (("the modulus", MODULI), ("the density", _DENSITIES)):
        spans = _given(spans_of(paths))
        whole = Unknown(name, (*spans,), tuple(s.own or 0.0 for s in spans), 0.15, -reach, reach)
        if spans and not whole.meets(taken):
            yield whole
    for path in GUESSED:
        rigid = [s for s in spans_of([path]) if s.own == math.inf and s.where not in taken]
        with suppress(InputError):
            if rigid and (found := _anew(path, rigid, shift)):
                yield found
