"""The tables of a sley case, and the `Sley` that they describe."""

from pathlib import Path
from typing import Annotated, Any, ClassVar

from batten._files import units
from batten._files.blade_schema import BladeTable, MassTable, ShaftTable
from batten._files.design_schema import read_design
from batten._files.drive_schema import read_drive
from batten._files.faults import at, in_file, warn_of_slips
from batten._files.schema import (
    Flag,
    Length,
    MassPerLength,
    Number,
    Schema,
    Text,
    Time,
    keyword,
    measured,
    validate,
)
from batten._files.section_schema import ReedTable, read_material, read_section
from batten.errors import InputError
from batten.model import limits, plausibility
from batten.model.attachments import Mass
from batten.model.drawn import build_segment
from batten.model.parts import Damping, Fell, Segment
from batten.model.section import Reed
from batten.model.sley import JOINTS, THEORIES, Joints, Sley, Theory

SETTINGS = "title", "theory", "coupled", "spatial", "joints"
_DRAWN = "section", "material", "reed"
_Rigidity = Annotated[float, measured(units.RIGIDITY)]
_InertiaPerLength = Annotated[float, measured(units.INERTIA_PER_LENGTH)]
_FELL_DAMPING = units.Quantity("a damping per length", "N·s/m²", "200 N*s/m^2")
_SYMBOLS = {"ei": "bending_rigidity", "gj": "torsional_rigidity"}
_TWIST_DAMPING = units.Quantity("a damping of twist", "N·m²·s", "7 N*m^2*s")


class _Table(Schema):
    @classmethod
    def advice(cls, key: str, known: list[str]) -> str:
        if key in _SYMBOLS and _SYMBOLS[key] in known:
            return f'did you mean "{_SYMBOLS[key]}"?'
        if cls is not _SleyCase and key in ("format", *SETTINGS):
            return "it belongs at the top of the file, above the first table"
        if cls is _SleyCase and key in _SegmentTable.model_fields:
            return "it belongs in a [[segment]] table"
        return super().advice(key, known)


class _SegmentTable(_Table):
    length: Length
    bending_rigidity: _Rigidity | None = None
    mass_per_length: MassPerLength | None = None
    torsional_rigidity: _Rigidity | None = None
    polar_inertia_per_length: _InertiaPerLength | None = None
    shear_rigidity: Annotated[float, measured(units.FORCE, rigid=True)] | None = None
    rotary_inertia_per_length: _InertiaPerLength | None = None
    mass_offset: Length = 0.0
    section: Any = None
    material: Any = None
    reed: ReedTable | None = None


class _FellTable(_Table):
    stiffness: Annotated[float, measured(units.PRESSURE, rigid=True)] | None = None
    arm: Length = 0.0
    start: Length = 0.0
    end: Length | None = None
    penetration: Length | None = None
    contact: Flag = False


class _DampingTable(_Table):
    aliases: ClassVar = {"alpha2": "bending", "alpha3": "fell", "alpha4": "torsion"}
    bending: Time = 0.0
    fell: Annotated[float, measured(_FELL_DAMPING)] = 0.0
    torsion: Annotated[float, measured(_TWIST_DAMPING)] = 0.0
    ratio: Number = 0.0


class _SleyCase(_Table):
    format: int = 1
    title: Text = ""
    theory: Annotated[Theory, keyword(*THEORIES)] = "euler-bernoulli"
    coupled: Flag = False
    spatial: Flag = False
    joints: Annotated[Joints, keyword(*JOINTS)] = "flexible"
    segment: list[_SegmentTable] = []  # noqa: RUF012
    blade: list[BladeTable] = []  # noqa: RUF012
    mass: list[MassTable] = []  # noqa: RUF012
    rocking_shaft: ShaftTable | None = None
    fell: _FellTable | None = None
    damping: _DampingTable | None = None
    design: dict[str, Any] | None = None
    drive: dict[str, Any] | None = None


def read_sley(document: dict[str, Any], path: Path) -> Sley:
    """Build the sley of a parsed case file."""
    with in_file(path):
        _check_counts(document)
        case = validate(_SleyCase, document, path)
        blades = [table.read(path, "blade", index) for index, table in enumerate(case.blade)]
        drawn = any(blade.drawn for blade in blades)
        sley = Sley(
            [_segment(table, path, index) for index, table in enumerate(case.segment)],
            blades,
            masses=[table.build(Mass, "mass", index) for index, table in enumerate(case.mass)],
            fell=_fell(case.fell) if case.fell else None,
            damping=case.damping.build(Damping, "damping") if case.damping else None,
            drive=None if case.drive is None else read_drive(case.drive, path, drawn=drawn),
            design=None if case.design is None else read_design(case.design, path),
            rocking_shaft=case.rocking_shaft.read(path) if case.rocking_shaft else None,
            **{key: value for key, value in case.given().items() if key in SETTINGS},
        )
    warn_of_slips(plausibility.doubts(sley), path)
    return sley


def _fell(table: _FellTable) -> Fell:
    if table.penetration is not None and table.given().get("contact") is False:
        raise InputError(
            "a penetration turns contact on; remove this, or the penetration", ("fell", "contact")
        )
    return table.build(Fell, "fell")


def _segment(table: _SegmentTable, path: Path, index: int) -> Segment:
    where = "segment", index
    given = table.given().keys() - {"length"}
    if given.isdisjoint(_DRAWN):
        return table.build(Segment, *where)
    if numbers := sorted(given.difference(_DRAWN)):
        raise InputError(
            "give the segment either by numbers such as this one, or by section, material and "
            "reed; remove one or the other",
            (*where, numbers[0]),
        )
    for key in ("section", "material"):
        if key not in given:
            raise InputError(
                "missing; add it, since section and material go together", (*where, key)
            )
    material = read_material(table.material, path, (*where, "material"))
    reed = table.reed.build(Reed, *where, "reed") if table.reed else None
    section = read_section(table.section, path, (*where, "section"))
    with at(*where):
        return build_segment(table.length, section, material, reed)


def _check_counts(document: dict[str, Any]) -> None:
    """Refuse too many tables before any of them is read."""
    most = {"segment": limits.SEGMENTS, "blade": limits.ATTACHMENTS, "mass": limits.ATTACHMENTS}
    for name, limit in most.items():
        if isinstance(tables := document.get(name), list) and len(tables) > limit:
            raise InputError(f"{len(tables):,} is too many; the limit is {limit:,}", (name,))
