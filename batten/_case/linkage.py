"""The tables of a linkage, where they differ from what the models declare."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from batten._case.document import FORMAT_KEY
from batten._case.tables import CaseTable, Edits, Scope, read_rows, read_value
from batten._files import units
from batten._files.csv.tables import read_csv
from batten._files.faults import in_file, warn_of_slips
from batten._files.numbers import fold
from batten.errors import Doubt, InputError
from batten.model.keys import Key
from batten.model.linkage import names
from batten.model.linkage.description import Linkage
from batten.model.linkage.loads import STANDARD_GRAVITY, Load
from batten.model.quantities import ACCELERATION, ANGLE, FORCE, LENGTH, TORQUE, Quantity

LINKAGE_TABLES = "crank", "shaft", "points"
"""Any of them makes a case a linkage."""


class _LinkageTable(CaseTable, kind=Linkage):
    spelt: Mapping[str, Any] = {
        "format": FORMAT_KEY,
        "gravity": {
            "form": bool | float | names.Point,
            "meaning": f"`true` for {STANDARD_GRAVITY} m/s² toward −y; or another size; or [x, y].",
        },
    }

    def declared(self, keys: dict[str, Key]) -> dict[str, Key]:
        return keys | {"points": replace(keys["points"], default={})}

    def read(self, given: Any, scope: Scope, old: Any = None) -> Any:
        for name, entries in given.items() if isinstance(given, dict) else ():
            if isinstance(entries, list | dict) and len(entries) > names.POINTS:
                raise InputError(f"{len(entries):,} entries are too many; use fewer", (name,))
        return super().read(given, Scope(scope.file, settings=("format", "title", "gravity")), old)

    def build(self, values: dict[str, Any], old: Linkage | None) -> Any:
        return super().build(values if old else {"points": {}} | values, old)

    def read_gravity(self, given: Any, scope: Scope, old: Any) -> Any:
        if isinstance(given, Edits) or (isinstance(given, list) and len(given) == 2):
            return read_value(self.keys["gravity"].form, self.keys["gravity"], given, scope, old)
        if (word := fold(str(given))) in ("true", "yes", "false", "no"):
            return (0.0, -STANDARD_GRAVITY) if word in ("true", "yes") else None
        if isinstance(given, list) or (pull := units.to_si(given, ACCELERATION)) < 0:
            advice = "write true, or a size that acts toward −y, or x and y as in [0, -9.81]"
            raise InputError(advice)
        return 0.0, -pull


class _LoadTable(CaseTable, kind=Load):
    """Its size is a number, rows, or the name of a table beside the case."""

    spelt: Mapping[str, Any] = {
        name: {"form": float | Sequence[names.Point] | str, "takes": f"{unit}, rows or CSV file"}
        for name, unit in (("force", FORCE.unit), ("torque", TORQUE.unit))
    }

    def read_force(self, given: Any, scope: Scope, old: Any, quantity: Quantity = FORCE) -> Any:
        against = LENGTH if names.input_quantity(scope.known) is LENGTH else ANGLE
        if isinstance(given, list | Edits):
            return read_rows(given, against, quantity, old)
        if isinstance(given, str) and given.strip().lower().endswith((".csv", ".tsv", ".txt")):
            return _rows(scope.beside(given), quantity, against)
        return units.to_si(given, quantity)

    def read_torque(self, given: Any, scope: Scope, old: Any) -> Any:
        return self.read_force(given, scope, old, TORQUE)


def is_linkage(document: dict[str, Any]) -> bool:
    """Whether a parsed case file describes a linkage, and not a sley."""
    return not document.keys().isdisjoint(LINKAGE_TABLES)


def _rows(file: Path, quantity: Quantity, against: Quantity) -> Any:
    table, by_angle = read_csv(file), against is ANGLE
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
        warn_of_slips([((), Doubt("guessed-input", doubt))], file)
    return list(zip(positions.tolist(), values.tolist(), strict=True))
