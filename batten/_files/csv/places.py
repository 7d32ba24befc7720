"""The places of a hammer test as a CSV file, with a row for each response."""

from collections.abc import Iterable
from pathlib import Path

from batten._files.csv.tables import read_csv, write_csv
from batten._files.faults import FileError
from batten._files.numbers import fold
from batten.model.quantities import LENGTH
from batten.results.measured import WAYS, Place


def read_places(path: Path) -> tuple[list[str], list[str]]:
    """Those of the sensor and of the hammer, as `identify` takes them."""
    table = read_csv(path, WAYS)
    names, count = list(map(fold, table.names)), len(table.rows)
    lengths = ["sensor", "strike", *["offset"] * ("offset" in names)]
    columns = [table.column(name, LENGTH).tolist() for name in lengths]
    if bare := [name for name in lengths if not table.has_unit(table.index(name))]:
        raise FileError(path, f'column {bare[0]} has no unit; head it "{bare[0]} [mm]"')
    sensors, strikes, offsets, *_ = *columns, [0.0] * count
    ways = ["forward"] * count
    for index, row in enumerate(table.rows if "direction" in names else ()):
        ways[index] = fold(row.cells[table.index("direction")]) or "forward"
        if ways[index] not in WAYS:
            raise FileError(path, f"line {row.line}: give a direction of {', '.join(WAYS)}")
    rest = [f"{way} {offset!r} m" for way, offset in zip(ways, offsets, strict=True)]
    first, second = (
        [f"{x!r} m {text}" for x, text in zip(xs, rest, strict=True)] for xs in (sensors, strikes)
    )
    return first, second


def write_places(path: Path, pairs: Iterable[tuple[Place, Place]]) -> None:
    """Each pair is of the sensor and the hammer, which are in line."""
    rows = (
        (_mm(sensor.point[0]), _mm(strike.point[0]), sensor.direction, _mm(sensor.offset))
        for sensor, strike in pairs
    )
    write_csv(path, ["sensor [mm]", "strike [mm]", "direction", "offset [mm]"], rows)


def _mm(length: float) -> float:
    return round(1e3 * length, 1)
