"""The rates of a sley's frequencies with the figures that its paths name.

A plane sley's are exact, from its mode shapes. A frame is solved again with each figure changed.
"""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any, NamedTuple, TypeVar

import numpy as np

from batten._case.paths import Entry, locate, root, with_values
from batten._modal.arguments import Eigenproblem
from batten._modal.joints import JOINT_STEP, shapes_a_joint
from batten._modal.solve import count_modes, exact_modes
from batten.analytic.beam.derivatives import Derivatives
from batten.analytic.clusters import clusters
from batten.errors import InputError, dotted
from batten.model.arrays import Floats, frozen
from batten.model.keys import forms_of
from batten.model.motions import make_solvable
from batten.model.parts import SEGMENT_DRAWING, Segment
from batten.model.quantities import POSITION
from batten.model.sley import Sley

_Part = TypeVar("_Part", Sley, Segment)

_MEETING = 1e-6
"""Frequencies within this share of each other count as one repeated frequency."""
_SMALL_STEP = 1e-5
_ALWAYS_LISTED = (
    *("mass", "reed.mass_per_length"),
    *("bearing_stiffness", "drive_stiffness", "rod_stiffness", "rod_height"),
)
"""A frame has rates for these even where they are not given, for programs that read them."""


class Rates(NamedTuple):
    """As a `Sensitivity` holds them: each array is (modes, parts)."""

    per_mm: dict[str, Floats]
    per_percent: dict[str, dict[str, Floats]]
    notes: list[str]


def rates_of(case: Sley, setting: Eigenproblem, hz: Floats) -> Rates:
    """Of its lowest frequencies, which are `hz`."""
    return _Differences(case, setting, hz).rates() if case.spatial else _exact(case, setting, hz)


def _figures(entry: Entry) -> Iterator[Entry]:
    """The numbers within a table, given or not. A taper is one, and so is a list of places.
    A list of stiffnesses is one, and so is each of its items."""
    for each in entry.inside():
        if each.is_table or any(item.is_table for item in each.inside()):
            yield from _figures(each)
        elif each.key.quantity is POSITION or float in forms_of(each.form):
            yield each
            yield from each.inside() if each.key.each and isinstance(each.value, tuple) else ()


def _is_listed(key: str, entry: Entry) -> bool:
    given = not entry.idle and entry.value is not None
    sized = entry.value or entry.key.quantity is POSITION or key.startswith("section.")
    return key in _ALWAYS_LISTED or bool(given and sized)


def _scaled(value: Any, share: float) -> Any:
    return (np.array(value) * (1 + share)).tolist()


def _either_side(
    part: _Part, entries: Sequence[Entry], step: float, *, moved: bool = False
) -> tuple[_Part, _Part, float]:
    """A part with some figures a step less and a step more, and the steps between the two.

    The step is a share of each figure, or a distance if they are `moved`. Where a change is
    impossible, the part itself stands for that side.
    """
    ends, span = [part, part], 0.0
    for side, by in enumerate((-step, step)):
        values = {e.where: e.value + by if moved else _scaled(e.value, by) for e in entries}
        with suppress(InputError):
            ends[side], span = with_values(part, values), span + step
    return ends[0], ends[1], span or 1.0


def _exact(case: Sley, setting: Eigenproblem, hz: Floats) -> Rates:
    # A repeated frequency's rates need all of its modes, even those that were not asked for.
    whole = max(len(hz), count_modes(case, hz[-1] * (1 + 2 * _MEETING), *setting))
    omegas = exact_modes(case, whole, *setting).omega
    held, _ = make_solvable(case, *setting)
    derivatives = Derivatives(held, *setting, omegas)
    points = {"blade": slice(len(case.blades)), "mass": slice(len(held.blades), None)}

    def hz_per(unit: float, forms: Floats) -> Floats:
        """From forms in the eigenvalue. A rigid-body mode's rates are 0."""
        rates = np.zeros((len(omegas), len(forms)))
        for cluster in clusters(omegas, _MEETING):
            by_eigenvalue = np.linalg.eigvalsh(forms[:, cluster, cluster]).T
            rates[cluster] = by_eigenvalue / (2 * omegas[cluster, None] * math.tau)
        return frozen(unit * rates[: len(hz)])

    moves, values = derivatives.by_position(), derivatives.by_point_values()
    numbers = derivatives.by_segment_values()
    forms = {
        "blade": {key: form[points["blade"]] for key, form in values.items()},
        "mass": {k: form[points["mass"]] for k, form in values.items() if "stiffness" not in k},
        "segment": numbers | _by_drawing(case.segments, numbers, derivatives.by_segment_offsets()),
    }
    # Where modes meet, the rate of all blades together is not the sum of their own.
    forms["all blades"] = {k: form.sum(axis=0, keepdims=True) for k, form in forms["blade"].items()}
    if case.fell and setting.phase == "beat-up":
        forms["fell"] = {"stiffness": derivatives.by_fell_stiffness()}
    notes = [
        f"Modes {cluster.start + 1} to {cluster.stop} share a frequency, which a change splits. "
        "Their rates are for an increase; for a decrease, negate them and reverse their order."
        for cluster in clusters(omegas, _MEETING)
        if cluster.stop - cluster.start > 1
    ]
    if derivatives.locked.any():
        notes.append(
            "Rigid blades stand at one position. Separating them makes the frequencies jump, which "
            "their rates leave out."
        )
    return Rates(
        {part: hz_per(1e-3, moves[which]) for part, which in points.items()},
        {part: {k: hz_per(1e-2, form) for k, form in own.items()} for part, own in forms.items()},
        notes,
    )


def _by_drawing(
    segments: Sequence[Segment], numbers: dict[str, Floats], offsets: Floats
) -> dict[str, Floats]:
    """The forms of the drawn segments' figures, by the chain rule through their numbers."""
    forms: dict[str, Floats] = {}
    for index, segment in enumerate(segments):
        for entry in _figures(root(segment)) if segment.drawn else ():
            if entry.where[0] not in SEGMENT_DRAWING or entry.idle or not entry.value:
                continue
            low, high, span = _either_side(segment, [entry], _SMALL_STEP)
            form = offsets[index] * (high.mass_offset - low.mass_offset)
            for key, by_number in numbers.items():
                change = getattr(high, key) - getattr(low, key)
                form = form + by_number[index] * change / (getattr(segment, key) or 1.0)
            forms.setdefault(dotted(entry.where), 0 * offsets)[index] = form / span
    return forms


class _Differences:
    """Central ones. Where a figure can change one way only, as at an end of the beam, the
    difference is one-sided. Where it cannot change alone, the rate is 0."""

    def __init__(self, case: Sley, setting: Eigenproblem, hz: Floats) -> None:
        self._case, self._setting, self._hz = case, setting, hz

    def rates(self) -> Rates:
        case, notes = self._case, []
        none = np.zeros((len(self._hz), 0))
        per_mm, per_percent = {"blade": none, "mass": none}, dict[str, dict[str, Floats]]()
        for table in ("blade", "mass", "segment", "rocking_shaft", "fell"):
            (whole,) = locate(case, table)
            if whole.value is None:
                continue
            parts, depth = ([whole], 1) if whole.is_table else (whole.inside(), 2)
            figures = [{dotted(e.where[depth:]): e for e in _figures(part)} for part in parts]
            if not parts:
                per_percent[table] = {"mass": none}
            given = {k: e for own in figures for k, e in own.items() if _is_listed(k, e)}
            for key, first in given.items():
                entries = [own.get(key) for own in figures]
                if first.key.quantity is not POSITION:
                    per_percent.setdefault(table, {})[key] = self._columns([[e] for e in entries])
                    if table == "blade":
                        per_percent.setdefault("all blades", {})[key] = self._columns([entries])
                elif depth == 2:
                    per_mm[table] = self._columns([[e] for e in entries])
                elif places := first.inside():
                    per_mm[f"{table}.{key}"] = self._columns([[e] for e in places])
        if case.rocking_shaft:
            notes.append("To change the length, change all blades: each must reach the shaft.")
        if (np.diff(self._hz) < 0.03 * self._hz[1:]).any():
            notes.append(
                "Modes that are close may change places, so each rate is a mean over both."
            )
        return Rates(per_mm, per_percent, notes)

    def _columns(self, groups: Sequence[Sequence[Entry | None]]) -> Floats:
        """A column for each group of figures that change together."""
        return frozen(np.column_stack([self._rate([e for e in g if e]) for g in groups]))

    def _rate(self, entries: list[Entry]) -> Floats:
        moved = bool(entries) and entries[0].key.quantity is POSITION
        entries = [e for e in entries if moved or not (e.idle or e.value in (None, 0, math.inf))]
        if not entries:
            return 0 * self._hz
        step = JOINT_STEP if shapes_a_joint(self._case, entries[0].where) else _SMALL_STEP
        step *= self._case.length if moved else 1.0
        *ends, span = _either_side(self._case, entries, step, moved=moved)
        below, above = (
            self._hz if sley is self._case else exact_modes(sley, len(self._hz), *self._setting).hz
            for sley in ends
        )
        return np.asarray((1e-3 if moved else 1e-2) * (above - below) / span)
