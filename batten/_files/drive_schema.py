"""The `[drive]` table of a sley case, read and written."""

import os
from pathlib import Path
from typing import Annotated, Any

from pydantic import BeforeValidator

from batten._files import units
from batten._files.cam_table import read_cam_table
from batten._files.faults import at, keyless
from batten._files.linkage.schema import load_linkage
from batten._files.numbers import split_number
from batten._files.schema import (
    Angle,
    CasePath,
    Direction,
    Flag,
    Length,
    PicksPerMinute,
    Schema,
    Text,
    Whole,
    read_whole,
    validate,
)
from batten.errors import InputError
from batten.model import checks
from batten.model.cam import Cam, CamLaw, CamSegment, unwrapped
from batten.model.drive import Drive, Harmonic, LinkageMotion
from batten.model.sley import Sley

_Motion = LinkageMotion | Cam | CamLaw | list[Harmonic]
_MOTIONS = "linkage", "cam", "table", "law", "harmonics"
# With a radius the motion is the sword's angle, and without one the beam's travel.
_TRAVEL = units.Quantity("a length (or give [drive] a radius, for an angle)", "m", "60 mm")
_SWING = units.Quantity("an angle (or remove the radius of [drive], for a length)", "rad", "5 deg")
_DRAWN_SWING = units.Quantity("an angle (or give the whole motion in lengths)", "rad", "5 deg")
_FORCE = units.Quantity("a force (or one per length of cloth)", "N", "5 kN")


def _columns(given: object) -> list[int | str]:
    if not isinstance(given, list) or len(given) != 2:
        raise InputError('give the angle\'s column and the motion\'s, like [1, 4] or ["φ", "lift"]')
    return [c if isinstance(c, str) and not c.isdecimal() else read_whole(c) for c in given]


class _SegmentTable(Schema):
    over: Angle
    rise: Any = 0.0
    curve: Text | None = None

    @classmethod
    def advice(cls, key: str, known: list[str]) -> str:
        if key in ("dwell", "return", "fall"):
            return (
                "give every segment its angle as over; a return has a negative rise, a dwell none"
            )
        return super().advice(key, known)


class _HarmonicTable(Schema):
    order: Whole
    amplitude: Any
    phase: Direction = 0.0


class _DriveTable(Schema):
    picks_per_minute: PicksPerMinute
    speed_range: tuple[PicksPerMinute, PicksPerMinute] | None = None
    linkage: CasePath | None = None
    output: Text | None = None
    cam: list[_SegmentTable] = []  # noqa: RUF012
    table: CasePath | None = None
    columns: Annotated[tuple[int | str, int | str] | None, BeforeValidator(_columns)] = None
    law: list[tuple[Angle, Any]] | None = None
    harmonics: list[_HarmonicTable] = []  # noqa: RUF012
    radius: Length | None = None
    reverse: Flag = False
    beat_up_force: Any = 0.0
    beat_up_duration: Angle = Drive.beat_up_duration
    beat_up_angle: Direction | None = None

    @classmethod
    def advice(cls, key: str, known: list[str]) -> str:
        if key in ("speed", "rpm"):
            return 'did you mean "picks_per_minute"?'
        return super().advice(key, known)


def read_drive(given: dict[str, Any], path: Path, *, drawn: bool = False) -> Drive:
    """Build the drive of the case at `path`, reading the files that it names.

    With `drawn` blades, which give the radius, the motion's units say whether it is an angle.
    """
    table = validate(_DriveTable, given, path, "drive")
    apart = *_MOTIONS, "output", "columns", "beat_up_force"
    settings = {k: v for k, v in table.given().items() if k not in apart}
    with at("drive"):
        if len(named := [key for key in _MOTIONS if key in table.given()]) > 1:
            raise InputError(f"the motion is given by {named[0]} too; keep one", (named[1],))
        if table.output is not None and table.linkage is None:
            raise InputError("only a linkage has outputs; name one, or remove this", ("output",))
        if table.columns is not None and table.table is None:
            raise InputError("only a table has columns; name one, or remove this", ("columns",))
        if drawn and table.radius is None:
            motion, settings["angular"] = _either_motion(table)
        else:
            motion = _motion(table, _SWING if table.radius else _TRAVEL)
        return Drive(motion=motion, **settings | _force(table.beat_up_force))


def files_read(sley: Sley) -> list[Path]:
    """The files, other than its case, that a sley was loaded from. No output may replace one."""
    motion = sley.drive.motion if sley.drive else None
    return [motion.source] if isinstance(motion, LinkageMotion | CamLaw) and motion.source else []


def drive_table(drive: Drive, folder: Path) -> dict[str, Any]:
    """Plain data that reads back equal from a case file in `folder`."""
    table = {k: v for k, v in vars(drive).items() if k != "motion" and v is not None}
    if not drive.reverse:
        del table["reverse"]
    if per_length := table.pop("beat_up_force_per_length"):
        table["beat_up_force"] = _with_unit(per_length, "N/m")
    motion, angular = drive.motion, table.pop("angular")

    def written(part: dict[str, Any], key: str) -> dict[str, Any]:
        return part | {key: _with_unit(part[key], "rad")} if angular and key in part else part

    if isinstance(motion, Cam):
        given = [{k: v for k, v in vars(s).items() if v} for s in motion.segments]
        return table | {"cam": [written(segment, "rise") for segment in given]}
    if isinstance(motion, LinkageMotion):
        return table | {"linkage": _reference(motion, folder), "output": motion.output}
    if isinstance(motion, CamLaw):
        values = [written({"value": value}, "value")["value"] for value in motion.values]
        return table | {"law": list(zip(motion.angles, values, strict=True))}
    return table | {"harmonics": [written(vars(term), "amplitude") for term in motion]}


def _with_unit(value: float, unit: str) -> str:
    """The shortest text that reads back equal."""
    return f"{repr(float(value)).removesuffix('.0')} {unit}"


def _either_motion(table: _DriveTable) -> tuple[_Motion, bool]:
    """The motion, and whether it is an angle. Bare numbers are lengths."""
    try:
        motion = _motion(table, _TRAVEL)
    except InputError as error:
        if _TRAVEL.name not in str(error):
            raise
        return _motion(table, _DRAWN_SWING), True
    return motion, isinstance(motion, LinkageMotion) and motion.is_angle


def _motion(table: _DriveTable, quantity: units.Quantity) -> _Motion:
    if table.linkage is not None:
        return LinkageMotion(load_linkage(table.linkage), table.output, table.linkage.resolve())
    if table.table is not None:
        return read_cam_table(table.table, quantity, table.columns)
    if "cam" in table.given():
        return _cam(table.cam, quantity)
    if table.law is not None:
        with at("law"):
            values = [units.to_si(value, quantity) for _, value in table.law]
            return CamLaw(unwrapped([angle for angle, _ in table.law]), values)
    terms = []
    for index, term in enumerate(table.harmonics):
        with at("harmonics", index, "amplitude"):
            amplitude = units.to_si(term.amplitude, quantity)
        with at("harmonics", index):
            terms.append(Harmonic(term.order, amplitude, term.phase))
    return terms


def _cam(tables: list[_SegmentTable], quantity: units.Quantity) -> Cam:
    segments = []
    for index, table in enumerate(tables):
        with at("cam", index, "rise"):
            rise = units.to_si(table.rise, quantity)
        segments.append(table.build(CamSegment, "cam", index, rise=rise))
    with at("cam"):
        return Cam(segments)


def _force(given: object) -> dict[str, Any]:
    """Its unit tells the whole force from the force on a metre of cloth."""
    with at("beat_up_force"):
        unit = split_number(given, example="5 kN")[1] if isinstance(given, str) else ""
        if unit and units.measures(unit, units.FORCE_PER_LENGTH):
            key, quantity = "beat_up_force_per_length", units.FORCE_PER_LENGTH
        else:
            key, quantity = "beat_up_force", _FORCE
        with keyless():
            return {key: checks.non_negative("", units.to_si(given, quantity))}


def _reference(motion: LinkageMotion, folder: Path) -> str:
    if motion.source is None:
        raise InputError(
            "a saved case refers to its linkage's file; write one, and give it as the source of "
            "the LinkageMotion",
            ("drive", "linkage"),
        )
    try:
        return Path(os.path.relpath(motion.source, folder.resolve())).as_posix()
    except ValueError:  # They are on different Windows drives.
        return Path(motion.source).as_posix()
