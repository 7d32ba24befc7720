"""The tables of a linkage case, and the `Linkage` that they describe."""

from pathlib import Path
from typing import Annotated, Any, ClassVar, TypeVar

from pydantic import BeforeValidator, Field

from batten._files import units
from batten._files.document import read_document
from batten._files.faults import AnyPath, FileError, as_path, in_file, warn_of_slips
from batten._files.linkage.load_schema import (
    ACCELERATION,
    Gravity,
    LoadTable,
    SpringTable,
    read_load,
    read_spring,
)
from batten._files.linkage.output_schema import (
    ANGULAR_ACCELERATION,
    VELOCITY,
    OutputTable,
    read_output,
)
from batten._files.schema import (
    AngularSpeed,
    Direction,
    Inertia,
    Kilograms,
    Length,
    Number,
    Schema,
    Text,
    Whole,
    keyword,
    measured,
    validate,
)
from batten.errors import InputError
from batten.model.linkage import names as linkage_names
from batten.model.linkage import plausibility
from batten.model.linkage.description import Linkage
from batten.model.linkage.outputs import Bobbin
from batten.model.linkage.parts import Crank, Link, Place, Shaft, Slider

_Part = TypeVar("_Part", bound=Link | Slider)


def _two(value: object) -> list[object]:
    if not isinstance(value, list) or len(value) != 2:
        raise InputError('two lengths are needed; write them like ["100 mm", "0 mm"]')
    return value


def _name_or_place(value: object) -> object:
    if isinstance(value, list):
        return tuple(units.to_si(item, units.LENGTH) for item in _two(value))
    return str(value)


_Pair = Annotated[tuple[Length, Length], BeforeValidator(_two)]


class _PlaceTable(Schema):
    along: Length | None = None
    across: Length | None = None
    distance: Length | None = None
    angle: Direction | None = None
    distances: _Pair | None = None
    side: Annotated[str, keyword("left", "right")] | None = None


class _PartTable(Schema):
    """Its centre is read later, as the name of a point or as a place."""

    aliases: ClassVar[dict[str, str]] = {"center": "centre"}

    name: Text = ""
    mass: Kilograms = 0.0
    centre: Any = None
    inertia: Inertia = 0.0


class _LinkTable(_PartTable):
    points: list[Text]
    length: Length | None = None
    places: dict[str, _PlaceTable] = Field(default_factory=dict)


class _CrankTable(_LinkTable):
    ratio: Number = 1.0
    phase: Direction | None = None


class _SliderTable(_PartTable):
    point: Text
    guide: Text = ""
    through: Annotated[Any, BeforeValidator(_name_or_place)] = None
    angle: Direction | None = None
    toward: Text | None = None
    link: Text | None = None
    link_angle: Direction | None = None
    speed: Annotated[float, measured(VELOCITY)] | None = None
    acceleration: Annotated[float, measured(ACCELERATION)] | None = None
    start: Length | None = None
    stroke: _Pair | None = None


class _ShaftTable(Schema):
    speed: AngularSpeed = 1.0
    acceleration: Annotated[float, measured(ANGULAR_ACCELERATION)] = 0.0
    start: Direction = 0.0
    inertia: Inertia = 0.0
    speed_swing: Number = Shaft.speed_swing


class _BobbinTable(Schema):
    output: Text
    core_diameter: Length
    diameter: Length
    bands: Whole = 20


class _LinkageCase(Schema):
    format: int = 1
    title: Text = ""
    shaft: _ShaftTable | None = None
    points: dict[str, _Pair] = Field(default_factory=dict)
    pose: dict[str, _Pair] = Field(default_factory=dict)
    crank: list[_CrankTable] = Field(default_factory=list)
    link: list[_LinkTable] = Field(default_factory=list)
    slider: list[_SliderTable] = Field(default_factory=list)
    output: list[OutputTable] = Field(default_factory=list)
    bobbin: _BobbinTable | None = None
    gravity: Gravity = None
    spring: list[SpringTable] = Field(default_factory=list)
    load: list[LoadTable] = Field(default_factory=list)


def read_linkage(document: dict[str, Any], path: Path) -> Linkage:
    """Build the linkage of a parsed case file."""
    with in_file(path):
        linkage = _linkage(document, path)
    warn_of_slips(plausibility.doubts(linkage), path)
    return linkage


def _linkage(document: dict[str, Any], path: Path) -> Linkage:
    for name, entries in document.items():
        if isinstance(entries, list | dict) and len(entries) > linkage_names.POINTS:
            raise InputError(f"{len(entries):,} entries are too many; use fewer", (name,))
    case = validate(_LinkageCase, document, path)
    by_slider = any(table.speed is not None for table in case.slider)
    return Linkage(
        case.points,
        [_part(Crank, table, path, "crank", index) for index, table in enumerate(case.crank)],
        [_part(Link, table, path, "link", index) for index, table in enumerate(case.link)],
        [_part(Slider, table, path, "slider", index) for index, table in enumerate(case.slider)],
        pose=case.pose,
        outputs=[
            read_output(table, index, path, by_slider) for index, table in enumerate(case.output)
        ],
        shaft=case.shaft.build(Shaft, "shaft") if case.shaft else Shaft(),
        bobbin=case.bobbin.build(Bobbin, "bobbin") if case.bobbin else None,
        title=case.title,
        gravity=case.gravity,
        springs=[read_spring(table, index) for index, table in enumerate(case.spring)],
        loads=[read_load(table, index, path, by_slider) for index, table in enumerate(case.load)],
    )


def _part(kind: type[_Part], table: _PartTable, path: Path, *where: str | int) -> _Part:
    read: dict[str, Any] = {}
    if isinstance(table, _LinkTable):
        read["places"] = {p: v.build(Place, *where, "places", p) for p, v in table.places.items()}
    if isinstance(table.centre, dict):
        place = validate(_PlaceTable, table.centre, path, *where, "centre")
        read["centre"] = place.build(Place, *where, "centre")
    elif table.centre is not None:
        read["centre"] = str(table.centre)
    return table.build(kind, *where, **read)


def load_linkage(path: AnyPath) -> Linkage:
    """Read a case file that must describe a linkage."""
    document = read_document(file := as_path(path))
    if "segment" in document and not is_linkage(document):
        raise FileError(
            file, "this is a sley, and a linkage is needed here; run `batten modes` on it"
        )
    return read_linkage(document, file)


def is_linkage(document: dict[str, Any]) -> bool:
    """Whether a parsed case file describes a linkage, and not a sley."""
    return not document.keys().isdisjoint(("crank", "shaft", "points"))
