"""The `[drive]` table. It gives the motion in one of five ways, which the model holds as one."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

from batten._case.document import fold_keys
from batten._case.files import load_linkage
from batten._case.tables import (
    IN_DOUBT,
    CaseTable,
    Edits,
    Scope,
    listed,
    read_rows,
    read_value,
    read_whole,
    table_of,
    with_unit,
)
from batten._files import units
from batten._files.csv.cam import is_in_angles, read_cam_table
from batten._files.csv.tables import read_csv
from batten._files.faults import at, keyless, seen_from
from batten._files.numbers import fold, unit_of
from batten.errors import InputError
from batten.model import checks
from batten.model.cam import Cam, CamLaw, CamSegment, motion_quantity, unwrapped
from batten.model.drive import Drive, Harmonic, LinkageMotion
from batten.model.keys import Key, keys_of
from batten.model.linkage.description import Linkage
from batten.model.quantities import (
    ANGLE,
    DRAWN_SWING,
    FORCE_PER_LENGTH,
    SWING,
    TRAVEL,
    Quantity,
)
from batten.model.sley import Sley

_MOTIONS = "linkage", "cam", "table", "law", "harmonics"
_PER_LENGTH = "beat_up_force_per_length"
_COLUMNS = "_columns"
"""A law keeps the columns that it was read from under this name, for another table."""


@dataclass(frozen=True)
class _Motion:
    """The keys that stand for `Drive.motion`.

    Attributes:
        linkage: the motion, as a linkage's case file. The linkage's own speed is not used.
        output: which output of that linkage to use. By default its only one.
        cam: the motion, as segments that rise, dwell and return.
        table: the motion, as a CSV file of shaft angle and motion.
        columns: that file's columns of angle and motion, by number or heading.
        law: the motion, as rows [shaft angle, motion].
        harmonics: the motion, as a sum of harmonics.
    """

    linkage: Linkage | None = None
    output: str | None = None
    cam: Sequence[CamSegment] | None = None
    table: str | None = None
    columns: str | None = None
    law: Annotated[Sequence[tuple[float, float]] | None, Key(motion_quantity)] = None
    harmonics: Sequence[Harmonic] | None = None


class _CamSegmentTable(CaseTable, kind=CamSegment):
    hints = dict.fromkeys(
        ("dwell", "return", "fall"),
        "give every segment its angle as over; a return has a negative rise, a dwell none",
    )

    def idle(self, part: CamSegment) -> Collection[str]:
        return () if part.rise else ("rise", "curve")


class _DriveTable(CaseTable, kind=Drive):
    hints = dict.fromkeys(("speed", "rpm"), 'did you mean "picks_per_minute"?')
    unread: Mapping[str, Any] = {"radius": 1.0}
    spelt: Mapping[str, Any] = {
        "linkage": {"form": str},
        "columns": {"form": tuple[int | str, int | str], "takes": "pair"},
        "law": {"takes": "list of pairs: rad, and m or rad"},
        "beat_up_force": {
            "meaning": f"{keys_of(Drive)['beat_up_force'].meaning} In N/m it is per metre."
        },
    }

    def declared(self, keys: dict[str, Key]) -> dict[str, Key]:
        own = {n: key for n, key in keys.items() if n not in ("motion", "angular", _PER_LENGTH)}
        return own | keys_of(_Motion)

    def value(self, part: Drive, name: str) -> Any:
        motion = part.motion
        if name == "beat_up_force" and part.beat_up_force_per_length:
            return with_unit(part.beat_up_force_per_length, "N/m")
        if name not in keys_of(_Motion):
            return super().value(part, name)
        if isinstance(motion, LinkageMotion):
            return getattr(motion, name, None)
        if isinstance(motion, CamLaw):
            return tuple(zip(motion.angles, motion.values, strict=True)) if name == "law" else None
        if isinstance(motion, Cam):
            return motion.segments if name == "cam" else None
        return motion if name == "harmonics" else None

    def read(self, given: Any, scope: Scope, old: Any = None) -> Any:
        """Drawn blades give the radius, so that the motion's units say whether it is an angle."""
        if not isinstance(given, dict):
            return super().read(given, scope, old)
        old, table = old if isinstance(given, Edits) else None, fold_keys(given)
        was_angle = bool(old and old.is_angle)
        either = any(blade.drawn for blade in scope.known["blades"]) or bool(old and old.angular)
        either = either or scope.known.get(IN_DOUBT, False)
        angular = either and _is_in_angles(table, was_angle)
        values = self.values(table, scope, old, angular=angular)
        if "beat_up_force" in values:
            values |= {"beat_up_force": 0.0, _PER_LENGTH: 0.0} | (values["beat_up_force"] or {})
        values.setdefault("radius", old and old.radius)
        motion = {name: values.pop(name) for name in keys_of(_Motion) if name in values}
        quantity = motion_quantity(values | {"angular": angular})
        values["motion"], quantity = _motion(motion, old.motion if old else (), quantity, either)
        drive = self.build(values | {"angular": quantity is DRAWN_SWING}, old)
        kept = all(isinstance(table.get(name, Edits()), Edits) for name in keys_of(_Motion))
        if old and kept and drive.motion != () and drive.is_angle != was_angle:
            raise InputError(
                f"the motion is {'an angle' if was_angle else 'a length'}, and the radius decides "
                "which it is; change the motion too, in its new unit",
                ("radius",),
            )
        return drive

    def read_linkage(self, given: Any, scope: Scope, old: Any) -> tuple[Linkage, Path | None]:
        """With its file, unless it is no longer what a file holds."""
        if isinstance(given, Edits | Linkage):
            return table_of(Linkage).read(given, scope, old), None
        return load_linkage(file := scope.beside(given), {}), file.resolve()

    def read_table(self, given: object, scope: Scope, _: None) -> Path:
        return scope.beside(given)

    def read_columns(self, given: object, *_: object) -> tuple[int | str, ...]:
        if not isinstance(given, list) or len(given) != 2:
            example = '[1, 4] or ["φ", "lift"]'
            raise InputError(f"give the angle's column and the motion's, like {example}")
        return tuple(
            c if isinstance(c, str) and not c.isdecimal() else read_whole(c) for c in given
        )

    def read_law(self, given: Any, scope: Scope, old: Any) -> Any:
        return read_rows(given, ANGLE, motion_quantity(scope.known), old)

    def read_beat_up_force(self, given: object, scope: Scope, _: object) -> dict[str, float]:
        """Its unit tells the whole force from the force on a metre of cloth."""
        per_length = (unit := unit_of(given)) and units.measures(unit, FORCE_PER_LENGTH)
        key = keys_of(Drive)[_PER_LENGTH if per_length else "beat_up_force"]
        with keyless():
            force = checks.non_negative("", read_value(float, key, given, scope))
        return {key.name: force}

    def given(self, part: Drive, scope: Scope) -> dict[str, Any]:
        """A cam's table is written in, and a linkage stays in its own file."""
        table = super().given(part, scope)
        if not isinstance(motion := part.motion, LinkageMotion):
            return table
        if motion.source is None:
            raise InputError(
                "a saved case refers to its linkage's file, and no file holds this linkage; put it "
                "in one, and give that as drive.linkage, or as the source of the LinkageMotion",
                ("drive", "linkage"),
            )
        return table | {
            "linkage": seen_from(scope.file.parent if scope.file else Path(), motion.source)
        }


def files_read(sley: Sley) -> list[Path]:
    """The files, other than its case, that a sley was loaded from. No output may replace one."""
    motion = sley.drive.motion if sley.drive else None
    return [motion.source] if isinstance(motion, LinkageMotion | CamLaw) and motion.source else []


def _is_in_angles(table: dict[str, Any], otherwise: bool) -> bool:
    """Whether the units of a motion that is written in the table make it an angle."""
    values = [row[-1] for row in listed(table.get("law")) if isinstance(row, list) and row]
    for name, wanted in (("cam", "rise"), ("harmonics", "amplitude")):
        rows = (row for row in listed(table.get(name)) if type(row) is dict)
        values += [value for row in rows for key, value in row.items() if fold(key) == wanted]
    found = [units.measures(unit, ANGLE) for unit in map(unit_of, values) if unit]
    return any(found) if found else otherwise


def _motion(
    given: dict[str, Any], old: Any, quantity: Quantity, either: bool
) -> tuple[Any, Quantity]:
    """The motion that some keys make of the `old` one, and its quantity. If it may be `either` an
    angle or a length, a linkage's output or a table's heading tells which."""
    if len(named := [name for name in _MOTIONS if given.get(name) is not None]) > 1:
        raise InputError(f"the motion is given by {named[0]} too; keep one", (named[1],))
    if not named and isinstance(old, LinkageMotion) and "output" in given:
        given = {"linkage": (old.linkage, old.source)} | given
    if not named and isinstance(old, CamLaw) and "columns" in given:
        given = {"table": old.source} | given
    for name, owner, what in (("output", "linkage", "outputs"), ("columns", "table", "columns")):
        if given.get(name) is not None and given.get(owner) is None:
            raise InputError(f"only a {owner} has {what}; name one, or remove this", (name,))
    either = either and quantity is not SWING
    if given.get("linkage"):
        linkage, source = given["linkage"]
        motion = LinkageMotion(linkage, given.get("output", getattr(old, "output", None)), source)
        return motion, (DRAWN_SWING if motion.is_angle else TRAVEL) if either else quantity
    if given.get("table"):
        table, columns = (
            read_csv(given["table"]),
            given.get("columns", getattr(old, _COLUMNS, None)),
        )
        if either:
            quantity = DRAWN_SWING if is_in_angles(table, columns) else TRAVEL
        checks.store(law := read_cam_table(table, quantity, columns), _COLUMNS, columns)
        return law, quantity
    if not named:
        return () if given.keys() & set(_MOTIONS) else old, quantity
    with at(name := named[0]):
        if name == "law":
            rows = given[name]
            return CamLaw(unwrapped([row[0] for row in rows]), [row[1] for row in rows]), quantity
        return Cam(given[name]) if name == "cam" else given[name], quantity
