"""The tables of a linkage case that load it: gravity, `[[spring]]` and `[[load]]`."""

import math
from pathlib import Path
from typing import Annotated, Any

from pydantic import BeforeValidator

from batten._files import units
from batten._files.document import fold
from batten._files.faults import as_path, at, in_file, warn_of_slips
from batten._files.schema import Direction, Length, Schema, Text
from batten._files.tables import read_csv
from batten.errors import InputError
from batten.model.linkage.loads import STANDARD_GRAVITY, Load, Spring

ACCELERATION = units.Quantity("an acceleration", "m/s²", "9.81 m/s^2")
_TORQUE = units.Quantity("a torque", "N·m", "20 N*m")


def _gravity(value: object) -> tuple[float, ...] | None:
    if isinstance(value, list) and len(value) == 2:
        return tuple(units.to_si(item, ACCELERATION) for item in value)
    if (word := fold(str(value))) in ("true", "yes", "false", "no"):
        return (0.0, -STANDARD_GRAVITY) if word in ("true", "yes") else None
    if isinstance(value, list) or (pull := units.to_si(value, ACCELERATION)) < 0:
        raise InputError("write true, or a size that acts toward −y, or x and y as in [0, -9.81]")
    return 0.0, -pull


Gravity = Annotated[Any, BeforeValidator(_gravity)]


class SpringTable(Schema):
    """Its stiffness is read later, when it is known whether it is a torsion spring."""

    points: list[Text] | None = None
    link: Text | None = None
    stiffness: Any
    free_length: Length | None = None
    free_angle: Direction | None = None


class LoadTable(Schema):
    """Its size is read later, when it is known what the input is."""

    name: Text = ""
    point: Text | None = None
    link: Text | None = None
    slider: Text | None = None
    direction: Direction | None = None
    toward: Text | None = None
    force: Any = None
    torque: Any = None


def read_spring(table: SpringTable, index: int) -> Spring:
    """The spring of the table with this index."""
    quantity = units.FORCE_PER_LENGTH if table.link is None else units.ANGULAR_STIFFNESS
    with at("spring", index, "stiffness"):
        stiffness = units.to_si(table.stiffness, quantity)
    return table.build(Spring, "spring", index, stiffness=stiffness)


def read_load(table: LoadTable, index: int, path: Path, by_slider: bool) -> Load:
    """The load of the table with this index, in the case at `path`."""
    sizes = {}
    for key, quantity in (("force", units.FORCE), ("torque", _TORQUE)):
        if (given := getattr(table, key)) is not None:
            with at("load", index, key):
                sizes[key] = _size(
                    given, quantity, path, units.LENGTH if by_slider else units.ANGLE
                )
    return table.build(Load, "load", index, **sizes)


def _size(given: object, quantity: units.Quantity, path: Path, against: units.Quantity) -> Any:
    """A number, rows, or the name of a table beside the case."""
    if isinstance(given, list):
        if not all(isinstance(row, list) and len(row) == 2 for row in given):
            example = f'[["{against.example}", "{quantity.example}"], …]'
            raise InputError(f"each row needs two values; write them like {example}")
        return [(units.to_si(a, against), units.to_si(value, quantity)) for a, value in given]
    if isinstance(given, str) and given.strip().lower().endswith((".csv", ".tsv", ".txt")):
        file = path.parent / as_path(given.strip().replace("\\", "/"))
        return _rows(file, quantity, against)
    return units.to_si(given, quantity)


def _rows(file: Path, quantity: units.Quantity, against: units.Quantity) -> Any:
    table, by_angle = read_csv(file), against is units.ANGLE
    first, second = table.law_columns(quantity)
    positions = table.column(first, against, "deg" if by_angle else "m")
    values = table.column(second, quantity)
    with in_file(file):
        for column, kind in ((second, quantity), *[(first, against)] * (not by_angle)):
            if not table.has_unit(column):
                heading = f"{kind.name.split()[-1]} [{kind.example.split()[1]}]"
                raise InputError(f'column {column + 1} has no unit; head it like "{heading}"')
    if (
        by_angle
        and not table.has_unit(first)
        and (span := math.degrees(positions.max() - positions.min())) <= math.tau + 0.1
    ):
        doubt = f'the shaft angles span only {span:.3g}°; for radians, head them "shaft [rad]"'
        warn_of_slips([((), doubt)], file)
    return list(zip(positions.tolist(), values.tolist(), strict=True))
