"""The `[[output]]` tables of a linkage case."""

from pathlib import Path
from typing import Any

from batten._files import units
from batten._files.faults import at
from batten._files.linkage.load_schema import (
    ACCELERATION,
)
from batten._files.schema import (
    Direction,
    Flag,
    Kilograms,
    Length,
    Schema,
    Text,
    validate,
)
from batten.model.linkage.outputs import DERIVATIVES, Output, Reference

ANGULAR_ACCELERATION = units.Quantity("an angular acceleration", "rad/s²", "20 rad/s^2")
_OF_ANGLE = units.ANGLE, units.ANGULAR_SPEED, ANGULAR_ACCELERATION
VELOCITY = units.Quantity("a velocity", "m/s", "0.5 m/s")
_OF_LENGTH = units.LENGTH, VELOCITY, ACCELERATION


class _ReferenceTable(Schema):
    """Its figures are read later, when it is known which are angles."""

    at: Any
    value: Any = None
    velocity: Any = None
    acceleration: Any = None


class _AngleTable(Schema):
    at: Direction


class OutputTable(Schema):
    """One `[[output]]`."""

    name: Text
    point: Text | None = None
    direction: Direction | None = None
    mass: Kilograms | None = None
    link: Text | None = None
    radius: Length | None = None
    slider: Text | None = None
    from_start: Flag = False
    reference: _ReferenceTable | None = None


def read_output(table: OutputTable, index: int, path: Path, by_slider: bool) -> Output:
    """The output of the table with this index, in the case at `path`."""
    given = table.given()
    with at("output", index):
        if reference := given.pop("reference", None):
            quantities = _OF_ANGLE if Output(**given).is_angle else _OF_LENGTH
            figures = {}
            for key, quantity in zip(DERIVATIVES, quantities, strict=True):
                if (figure := getattr(reference, key)) is not None:
                    with at("reference", key):
                        figures[key] = units.to_si(figure, quantity)
            if by_slider:
                with at("reference", "at"):
                    position = units.to_si(reference.at, units.LENGTH)
            else:
                where = "output", index, "reference"
                position = validate(_AngleTable, {"at": reference.at}, path, *where).at
            given["reference"] = Reference(position, **figures)
        return Output(**given)
