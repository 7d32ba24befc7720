"""The tables of a sley and its parts, where they differ from what the models declare."""

import math
from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from dataclasses import MISSING, dataclass, replace
from itertools import product
from typing import Annotated, Any

from batten._case.document import FORMAT_KEY, fold_keys
from batten._case.drawing import SHAPES
from batten._case.tables import CaseTable, Edits, Scope, listed
from batten._files import units
from batten._files.faults import FileError
from batten._files.numbers import fold
from batten.errors import Faults, InputError, Location, refuse, restated
from batten.model import checks, limits
from batten.model.attachments import BLADE_DRAWING, SPRINGS, Blade, Mass
from batten.model.frame.overlaps import overlaps
from batten.model.keys import Key, keys_of
from batten.model.parts import SEGMENT_DRAWING, SEGMENT_NUMBERS, Fell, Segment
from batten.model.quantities import LENGTH
from batten.model.shaft import SUPPORTS, RockingShaft
from batten.model.sley import Sley

_SETTINGS = "title", "theory", "coupled", "spatial", "joints"
_MOST = {"segment": limits.SEGMENTS, "blade": limits.ATTACHMENTS, "mass": limits.ATTACHMENTS}
_LISTED = "blade", "mass"
_PLACES = {"blade": ["position"], "mass": ["position"], "fell": ["start", "end"]}
_UNNAMED_THEORY = "_theory_is_default"
"""Marks a sley whose file names no theory, so that its theory can follow `spatial`."""
ANY_PATH = "PATH"
"""Stands for every key of a table of ranges."""
_SEVERAL: dict[str, Any] = {
    "position": {
        "form": float | Sequence[float],
        "meaning": f"{keys_of(Mass)['position'].meaning} A list makes one at each.",
    }
}


@dataclass(frozen=True)
class Ends:
    """All values between two ends.

    Attributes:
        low: the least value.
        high: the greatest value, which for a stiffness may be "rigid".
    """

    low: Annotated[float | str, Key(name="from", takes="value")]
    high: Annotated[float | str, Key(name="to", takes="value")]


@dataclass(frozen=True)
class _Uncertain:
    """The ranges over which a design must hold.

    Attributes:
        path: a parameter's path, with a range, an amount either way ("25 %", "20 mm") or a list
            of choices.
        defaults: whether unlisted parameters get the usual ranges. If not, they are exact.
    """

    path: Annotated[Ends | str | list[Any] | None, Key(name=ANY_PATH)] = None
    defaults: bool = False


def _meant(**words: str) -> dict[str, str]:
    return {word: f'did you mean "{key}"?' for word, key in words.items()}


class _SleyTable(CaseTable, kind=Sley):
    hints = dict.fromkeys(keys_of(Segment), "it belongs in a [[segment]] table")
    spelt: Mapping[str, Any] = {
        "format": FORMAT_KEY,
        "segment": {"default": MISSING},
        "uncertain": {"form": _Uncertain},
    }

    def declared(self, keys: dict[str, Key]) -> dict[str, Key]:
        first = {name: keys[name] for name in _SETTINGS}
        return first | keys | {"segment": replace(keys["segment"], default=())}

    def read(self, given: Any, scope: Scope, old: Any = None) -> Any:
        written = given
        if not isinstance(given, Edits):
            given = {
                name: _one_at_each_position(value)[1] if fold(name) in _LISTED else value
                for name, value in given.items()
            }
        for name, most in _MOST.items():  # Before any of them is read.
            if isinstance(tables := given.get(name), list) and len(tables) > most:
                raise InputError(f"{len(tables):,} is too many; the limit is {most:,}", (name,))

        def renumbered(fault: InputError) -> InputError:
            is_own = not (old or isinstance(fault, FileError))
            return InputError(fault.problem, as_written(written, fault.where)) if is_own else fault

        with restated(renumbered):
            try:
                return super().read(given, replace(scope, settings=("format", *_SETTINGS)), old)
            except InputError as error:
                refuse([error, *error.others, *_off_the_beam({} if old else given)])
                raise

    def read_uncertain(self, given: Any, scope: Scope, old: Any) -> Any:
        return read_ranges(given, old)

    def check_rest(self, values: dict[str, Any], faults: Faults) -> None:
        """How the tables that could be read fit together."""
        wrong = {fault.where[0] for fault in faults if fault.where}
        if wrong <= self.keys.keys() - {"segment", *_SETTINGS} and values.get("segments"):
            rest = values | ({"rocking_shaft": None} if "blade" in wrong else {})
            with faults.noted():
                faults += overlaps(self.build(rest, None))
        else:
            super().check_rest(values, faults)

    def build(self, values: dict[str, Any], old: Sley | None) -> Sley:
        if "theory" in values or (old and _UNNAMED_THEORY not in vars(old)):
            return replace(old, **values) if old else Sley(values.pop("segments", ()), **values)
        sley = self.build(values | {"theory": self.keys["theory"].default}, old)
        checks.store(sley, _UNNAMED_THEORY, True)
        return sley

    def given(self, part: Sley, scope: Scope) -> dict[str, Any]:
        return super().given(part, scope) | ({"theory": part.theory} if part.spatial else {})


def read_ranges(given: Any, old: Any) -> Any:
    """A range can be read only beside the whole sley, so it is kept as it is written."""
    if not isinstance(given, Edits):
        return given
    return {path: each for path, each in {**(old or {}), **given}.items() if each is not None}


def as_written(document: dict[str, Any], where: Location) -> Location:
    """With the index of the table that a blade or a mass comes from, which may place several."""
    name, index, *_ = (*where, None, None)
    for given in (value for key, value in document.items() if fold(key) == name in _LISTED):
        if isinstance(index, int) and index < len(origins := _one_at_each_position(given)[0]):
            return (where[0], origins[index], *where[2:])
    return where


def _one_at_each_position(given: Any) -> tuple[list[int], Any]:
    """Tables with a list of positions stand for several. With the index of the one that each of
    them comes from."""
    found = []
    for index, table in enumerate(listed(given)):
        key = (
            next((k for k in table if fold(k) == "position"), "") if isinstance(table, dict) else ""
        )
        places = (table[key] or [None]) if key and isinstance(table[key], list) else ()
        found += [(index, table | {key: place}) for place in places] or [(index, table)]
    return [index for index, _ in found], [table for _, table in found]


def _off_the_beam(given: dict[str, Any]) -> Faults:
    """Positions can be held to the beam's length, whatever else is wrong in their tables."""
    faults = Faults()
    with suppress(InputError, KeyError):
        tables = {
            name: [fold_keys(t) if isinstance(t, dict) else {} for t in listed(given.get(name, []))]
            for name in ("segment", *_PLACES)
        }
        lengths = (units.to_si(table["length"], LENGTH) for table in tables["segment"])
        length = math.fsum(checks.positive("length", each) for each in lengths)
        beam = Sley([Segment(length, bending_rigidity=1.0, mass_per_length=1.0)])
        for name, keys in _PLACES.items():
            for (index, table), key in product(enumerate(tables[name]), keys):
                where = (name, key) if name == "fell" else (name, index, key)
                with suppress(InputError, KeyError):
                    position = units.to_si(table[key], LENGTH)
                    with faults.noted():
                        beam.check_position(position, where)
    return faults


class _SegmentTable(CaseTable, kind=Segment):
    """It is given by its numbers or by its drawing."""

    hints = _meant(ei="bending_rigidity", gj="torsional_rigidity")

    def idle(self, part: Segment) -> Collection[str]:
        return SEGMENT_NUMBERS if part.drawn else SEGMENT_DRAWING

    def build(self, values: dict[str, Any], old: Segment | None) -> Any:
        given = {key for key, value in values.items() if value is not None}
        drawing = given.intersection(SEGMENT_DRAWING)
        if old and old.drawn:
            drawing |= {"section", "material"} - values.keys()
        if drawing and (numbers := sorted(given.intersection(SEGMENT_NUMBERS))):
            raise InputError(
                "give the segment either by numbers such as this one, or by section, material and "
                "reed; remove one or the other",
                (numbers[0],),
            )
        for key in ("section", "material"):
            if drawing and key not in drawing:
                raise InputError("missing; add it, since section and material go together", (key,))
        if old and not old.drawn and drawing:
            return Segment(values.pop("length", old.length), **values)
        return super().build(values, old)

    def written(self, part: Segment, scope: Scope) -> Any:
        """A plane case can do without a section that has no form in a file."""
        if part.drawn and type(part.section) not in SHAPES.values() and not scope.known["spatial"]:
            part = replace(part, section=None)
        return super().written(part, scope)


class _MassTable(CaseTable, kind=Mass):
    hints = _meant(x="position")
    spelt = _SEVERAL


class BladeTable(CaseTable, kind=Blade):
    """It is given by its springs or by its drawing, and that by its sizes or by a section."""

    hints = _meant(x="position", positions="position", height="length", depth="front_to_back") | {
        "width": 'write "front_to_back" for the beat-up direction, "thickness" across it'
    }
    spelt: Mapping[str, Any] = {
        name: {"meaning": key.meaning} for name, key in keys_of(Mass).items()
    } | _SEVERAL

    def idle(self, part: Blade) -> Collection[str]:
        if not part.drawn:
            return BLADE_DRAWING
        return (*SPRINGS, "front_to_back", "thickness") if part.section else SPRINGS

    def build(self, values: dict[str, Any], old: Blade | None) -> Any:
        if old and values.get("section"):
            values = {"front_to_back": None, "thickness": None} | values
        return super().build(values, old)


class _ShaftTable(CaseTable, kind=RockingShaft):
    spelt: Mapping[str, Any] = {"bearings": {"default": MISSING}}

    def read(self, given: Any, scope: Scope, old: Any = None) -> Any:
        """One stiffness becomes a list when an item is set. An item goes when its place does."""
        for name, key in SUPPORTS.items() if old and isinstance(given, Edits) else ():
            if isinstance(given.get(key), Edits):
                old = replace(old, **{key: old.stiffnesses(name)})
            places, rates = given.get(name), given.get(key, Edits())
            is_list = isinstance(getattr(old, key), tuple)
            if is_list and isinstance(places, Edits) and isinstance(rates, Edits):
                given[key] = Edits(rates | {n: None for n, x in places.items() if x is None})
        return super().read(given, scope, old)

    def build(self, values: dict[str, Any], old: RockingShaft | None) -> Any:
        """The thrust bearing is named by its place, and goes with a bearing that is moved."""
        moved = values.get("bearings", ())
        if old and (thrust := old.thrust_bearing) is not None and len(moved) == len(old.bearings):
            own = min(zip(old.bearings, moved, strict=True), key=lambda pair: abs(pair[0] - thrust))
            values = {"thrust_bearing": thrust if own[0] in moved else own[1]} | values
        return super().build(values, old)


class _FellTable(CaseTable, kind=Fell):
    spelt: Mapping[str, Any] = {"stiffness": {"check": checks.non_negative}}

    def build(self, values: dict[str, Any], old: Fell | None) -> Fell:
        fell: Fell = super().build(values, old)
        if fell.penetration is not None and values.get("contact") is False:
            problem = "a penetration turns contact on; remove this, or the penetration"
            raise InputError(problem, ("contact",))
        return fell
