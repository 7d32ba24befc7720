"""The `[drive]` table of a sley case, read and written."""

import os
from pathlib import Path
from typing import Any

from batten._files import units
from batten._files.faults import at, in_file
from batten._files.linkage.schema import load_linkage
from batten._files.schema import (
    Angle,
    CasePath,
    Direction,
    Force,
    Length,
    PicksPerMinute,
    Schema,
    Text,
    Whole,
    validate,
)
from batten._files.tables import read_csv
from batten.errors import InputError
from batten.model.drive import CamLaw, Drive, Harmonic, LinkageMotion

_MOTIONS = "linkage", "table", "law", "harmonics"
# With a radius the motion is the sword's angle, and without one the beam's travel.
_TRAVEL = units.Quantity("a length (or give [drive] a radius, for an angle)", "m", "60 mm")
_SWING = units.Quantity("an angle (or remove the radius of [drive], for a length)", "rad", "5 deg")


class _HarmonicTable(Schema):
    order: Whole
    amplitude: Any
    phase: Direction = 0.0


class _DriveTable(Schema):
    picks_per_minute: PicksPerMinute
    speed_range: tuple[PicksPerMinute, PicksPerMinute] | None = None
    linkage: CasePath | None = None
    output: Text | None = None
    table: CasePath | None = None
    law: list[tuple[Angle, Any]] | None = None
    harmonics: list[_HarmonicTable] = []  # noqa: RUF012
    radius: Length | None = None
    beat_up_force: Force = 0.0
    beat_up_duration: Angle = Drive.beat_up_duration
    beat_up_angle: Direction | None = None

    @classmethod
    def advice(cls, key: str, known: list[str]) -> str:
        if key in ("speed", "rpm"):
            return 'did you mean "picks_per_minute"?'
        return super().advice(key, known)


def read_drive(given: dict[str, Any], path: Path) -> Drive:
    """Build the drive of the case at `path`, reading the files that it names."""
    table = validate(_DriveTable, given, path, "drive")
    settings = {k: v for k, v in table.given().items() if k not in (*_MOTIONS, "output")}
    with at("drive"):
        if len(named := [key for key in _MOTIONS if key in table.given()]) > 1:
            raise InputError(f"the motion is given by {named[0]} too; keep one", (named[1],))
        if table.output is not None and table.linkage is None:
            raise InputError("only a linkage has outputs; name one, or remove this", ("output",))
        return Drive(motion=_motion(table), **settings)


def drive_table(drive: Drive, folder: Path) -> dict[str, Any]:
    """Plain data that reads back equal from a case file in `folder`."""
    table = {k: v for k, v in vars(drive).items() if k != "motion" and v is not None}
    motion = drive.motion
    if isinstance(motion, LinkageMotion):
        return table | {"linkage": _reference(motion, folder), "output": motion.output}
    if isinstance(motion, CamLaw):
        return table | {"law": list(zip(motion.angles, motion.values, strict=True))}
    return table | {"harmonics": [vars(term) for term in motion]}


def _motion(table: _DriveTable) -> LinkageMotion | CamLaw | list[Harmonic]:
    quantity = _SWING if table.radius else _TRAVEL
    if table.linkage is not None:
        return LinkageMotion(load_linkage(table.linkage), table.output, table.linkage.resolve())
    if table.table is not None:
        return _cam_table(table.table, quantity)
    if table.law is not None:
        with at("law"):
            values = [units.to_si(value, quantity) for _, value in table.law]
            return CamLaw([angle for angle, _ in table.law], values)
    terms = []
    for index, term in enumerate(table.harmonics):
        with at("harmonics", index, "amplitude"):
            amplitude = units.to_si(term.amplitude, quantity)
        with at("harmonics", index):
            terms.append(Harmonic(term.order, amplitude, term.phase))
    return terms


def _cam_table(path: Path, quantity: units.Quantity) -> CamLaw:
    table = read_csv(path)
    shaft, motion = table.law_columns(quantity)
    angles, values = table.column(shaft, units.ANGLE, "deg"), table.column(motion, quantity)
    with in_file(path):
        if not table.has_unit(motion):
            raise InputError(
                "the second column has no unit; give it a heading such as "
                f'"motion [{quantity.example.split()[1]}]"'
            )
        return CamLaw(angles.tolist(), values.tolist())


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
