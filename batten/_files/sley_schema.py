"""The tables of a sley case, and the `Sley` that they describe."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Annotated, Any, ClassVar, TypeVar

from batten._files import units
from batten._files.faults import at, in_file
from batten._files.schema import (
    AngularStiffness,
    Flag,
    Inertia,
    Kilograms,
    Length,
    Schema,
    Stiffness,
    Text,
    Time,
    keyword,
    measured,
    validate,
)
from batten.errors import InputError
from batten.model import limits
from batten.model.parts import Blade, Damping, Fell, Mass, Segment
from batten.model.sley import THEORIES, Sley, Theory

_Part = TypeVar("_Part")
_Rigidity = Annotated[float, measured(units.RIGIDITY)]
_InertiaPerLength = Annotated[float, measured(units.INERTIA_PER_LENGTH)]
_FELL_DAMPING = units.Quantity("a damping per length", "N·s/m²", "200 N*s/m^2")
_TWIST_DAMPING = units.Quantity("a damping of twist", "N·m²·s", "7 N*m^2*s")


class _SegmentTable(Schema):
    length: Length
    bending_rigidity: _Rigidity | None = None
    mass_per_length: Annotated[float, measured(units.MASS_PER_LENGTH)] | None = None
    torsional_rigidity: _Rigidity | None = None
    polar_inertia_per_length: _InertiaPerLength | None = None
    shear_rigidity: Annotated[float, measured(units.FORCE, rigid=True)] | None = None
    rotary_inertia_per_length: _InertiaPerLength | None = None
    mass_offset: Length = 0.0


class _MassTable(Schema):
    position: Length
    mass: Kilograms = 0.0
    rotary_inertia: Inertia = 0.0
    polar_inertia: Inertia = 0.0
    mass_offset: Length = 0.0


class _BladeTable(_MassTable):
    stiffness: Stiffness = 0.0
    slope_stiffness: AngularStiffness = 0.0
    twist_stiffness: AngularStiffness = 0.0


class _FellTable(Schema):
    stiffness: Annotated[float, measured(units.PRESSURE, rigid=True)]
    arm: Length = 0.0
    start: Length = 0.0
    end: Length | None = None


class _DampingTable(Schema):
    aliases: ClassVar = {"alpha2": "bending", "alpha3": "fell", "alpha4": "torsion"}
    bending: Time = 0.0
    fell: Annotated[float, measured(_FELL_DAMPING)] = 0.0
    torsion: Annotated[float, measured(_TWIST_DAMPING)] = 0.0


class _SleyCase(Schema):
    format: int = 1
    title: Text = ""
    theory: Annotated[Theory, keyword(*THEORIES)] = "euler-bernoulli"
    coupled: Flag = False
    segment: list[_SegmentTable] = []  # noqa: RUF012
    blade: list[_BladeTable] = []  # noqa: RUF012
    mass: list[_MassTable] = []  # noqa: RUF012
    fell: _FellTable | None = None
    damping: _DampingTable | None = None
    design: dict[str, Any] | None = None
    drive: dict[str, Any] | None = None


def read_sley(document: dict[str, Any], path: Path) -> Sley:
    """Build the sley of a parsed case file."""
    with in_file(path):
        _check_counts(document)
        case = validate(_SleyCase, document, path)
        return Sley(
            _parts(Segment, case.segment, "segment"),
            _parts(Blade, case.blade, "blade"),
            masses=_parts(Mass, case.mass, "mass"),
            fell=_part(Fell, case.fell, "fell") if case.fell else None,
            damping=_part(Damping, case.damping, "damping") if case.damping else None,
            theory=case.theory,
            coupled=case.coupled,
            title=case.title,
        )


def _check_counts(document: dict[str, Any]) -> None:
    """Refuse too many tables before any of them is read."""
    most = {"segment": limits.SEGMENTS, "blade": limits.ATTACHMENTS, "mass": limits.ATTACHMENTS}
    for name, limit in most.items():
        if isinstance(tables := document.get(name), list) and len(tables) > limit:
            raise InputError(f"{len(tables):,} is too many; the limit is {limit:,}", (name,))


def _part(build: Callable[..., _Part], table: Schema, *where: str | int) -> _Part:
    with at(*where):
        return build(**table.given())


def _parts(build: Callable[..., _Part], tables: Sequence[Schema], name: str) -> list[_Part]:
    return [_part(build, table, name, index) for index, table in enumerate(tables)]
