"""The tables of a linkage case, and the `Linkage` that they describe."""

from pathlib import Path
from typing import Annotated, Any, TypeVar

from pydantic import BeforeValidator, Field

from batten._files import units
from batten._files.document import read_document
from batten._files.faults import AnyPath, FileError, as_path, at, in_file, warn_of_slips
from batten._files.schema import (
    AngularSpeed,
    Direction,
    Flag,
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
from batten.model.linkage.outputs import DERIVATIVES, Bobbin, Output, Reference
from batten.model.linkage.parts import Crank, Link, Place, Shaft, Slider

_Link = TypeVar("_Link", bound=Link)

_ANGULAR_ACCELERATION = units.Quantity("an angular acceleration", "rad/s²", "20 rad/s^2")
_OF_ANGLE = units.ANGLE, units.ANGULAR_SPEED, _ANGULAR_ACCELERATION
_OF_LENGTH = (
    units.LENGTH,
    units.Quantity("a velocity", "m/s", "0.5 m/s"),
    units.Quantity("an acceleration", "m/s²", "40 m/s^2"),
)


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


class _LinkTable(Schema):
    name: Text = ""
    points: list[Text]
    length: Length | None = None
    places: dict[str, _PlaceTable] = Field(default_factory=dict)


class _CrankTable(_LinkTable):
    ratio: Number = 1.0
    phase: Direction | None = None


class _SliderTable(Schema):
    name: Text = ""
    point: Text
    guide: Text = ""
    through: Annotated[Any, BeforeValidator(_name_or_place)] = None
    angle: Direction | None = None
    toward: Text | None = None
    link: Text | None = None
    link_angle: Direction | None = None


class _ShaftTable(Schema):
    speed: AngularSpeed = 1.0
    acceleration: Annotated[float, measured(_ANGULAR_ACCELERATION)] = 0.0
    start: Direction = 0.0


class _ReferenceTable(Schema):
    """Its figures are read later, when it is known whether the output is an angle."""

    at: Direction
    value: Any = None
    velocity: Any = None
    acceleration: Any = None


class _OutputTable(Schema):
    name: Text
    point: Text | None = None
    direction: Direction | None = None
    mass: Kilograms | None = None
    link: Text | None = None
    radius: Length | None = None
    slider: Text | None = None
    from_start: Flag = False
    reference: _ReferenceTable | None = None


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
    output: list[_OutputTable] = Field(default_factory=list)
    bobbin: _BobbinTable | None = None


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
    return Linkage(
        case.points,
        [_link(Crank, table, "crank", index) for index, table in enumerate(case.crank)],
        [_link(Link, table, "link", index) for index, table in enumerate(case.link)],
        [table.build(Slider, "slider", index) for index, table in enumerate(case.slider)],
        pose=case.pose,
        outputs=[_output(table, index) for index, table in enumerate(case.output)],
        shaft=case.shaft.build(Shaft, "shaft") if case.shaft else Shaft(),
        bobbin=case.bobbin.build(Bobbin, "bobbin") if case.bobbin else None,
        title=case.title,
    )


def _link(kind: type[_Link], table: _LinkTable, *where: str | int) -> _Link:
    places = {p: place.build(Place, *where, "places", p) for p, place in table.places.items()}
    return table.build(kind, *where, places=places)


def _output(table: _OutputTable, index: int) -> Output:
    given = table.given()
    with at("output", index):
        if reference := given.pop("reference", None):
            quantities = _OF_ANGLE if Output(**given).is_angle else _OF_LENGTH
            figures = {}
            for key, quantity in zip(DERIVATIVES, quantities, strict=True):
                if (figure := getattr(reference, key)) is not None:
                    with at("reference", key):
                        figures[key] = units.to_si(figure, quantity)
            given["reference"] = Reference(reference.at, **figures)
        return Output(**given)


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
