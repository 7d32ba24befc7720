"""A hammer test in Universal Files: responses (58 and 58b), modes (55), nodes and units.

pyuff parses the text. Its binary data are read here, since it takes the frequency of an uneven
line for as long as a value, and does not hold the data against the declared length.
"""

import math
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

from batten._files.faults import FileError, in_file, warn_of_slips
from batten._files.text import read_bytes
from batten._files.units.responses import in_si
from batten.errors import Doubt, InputError
from batten.model.arrays import Complexes, Floats
from batten.results.measured import MeasuredModes, MeasuredResponse, Place, listed_modes

MOST_BYTES = 200_000_000
_Dataset = dict[str, Any]
_START = re.compile(rb"^(?:\xef\xbb\xbf)? *-1 *\r*\n *(\d+)(b?)", re.MULTILINE)
_END = re.compile(rb"^ *-1 *\r*$", re.MULTILINE)
_READ = 15, 18, 55, 58, 164, 2411, 2420
_RESPONSE, _HEADER_LINES = 4, 13
_FUNCTIONS = {
    1: "a time history",
    2: "an auto spectrum",
    3: "a cross spectrum",
    5: "a transmissibility",
    6: "a coherence",
    9: "a power spectral density",
    12: "a spectrum",
}
_ORDERS, _FORCES, _TIME = {8: 0, 11: 1, 12: 2}, (9, 13), 17
"""The format's codes of a displacement, a velocity, an acceleration, a force and a time."""


def is_universal(path: Path) -> bool:
    """Whether a file starts as one."""
    with suppress(OSError), path.open("rb") as file:
        return bool(_START.search(file.read(2000)))
    return False


def read_universal(
    paths: Sequence[Path], axes: Floats
) -> tuple[dict[Path, list[MeasuredResponse]], MeasuredModes | None]:
    """The responses of each file, and the modes of all. The nodes may be in any of them.

    Args:
        axes: (3, 3) the sley's axes as rows, in those of the files.
    """
    files = {path: _datasets(path) for path in paths}
    nodes = {n: node for sets in files.values() for n, node in _nodes(sets, axes)}
    responses, modes = dict[Path, list[MeasuredResponse]](), list[_Dataset]()
    for path, sets in files.items():
        functions = [each for each in sets if each["type"] == 58]
        with in_file(path):
            responses[path] = [
                _response(each, nodes, path.name + f", {number}" * (len(functions) > 1))
                for number, each in enumerate(functions, 1)
                if not _other_kind(each)
            ]
        own = [e for e in sets if e["type"] == 55 and e["analysis_type"] in (2, 3, 7)]
        modes += (each | {"path": path} for each in own)
    if not (modes or any(responses.values())):
        path, sets = max(files.items(), key=lambda pair: sum(e["type"] == 58 for e in pair[1]))
        kinds = dict.fromkeys(_other_kind(each) for each in sets if each["type"] == 58)
        held = " and ".join(kinds) or ("nodes alone" if nodes else "no measurement")
        remedy = "export frequency responses (dataset 58) or modes (dataset 55)"
        raise FileError(path, f"this holds {held}; {remedy}")
    return responses, _modes(modes, nodes) if modes else None


def _datasets(path: Path) -> list[_Dataset]:
    """Each with the file's units of `length` and `force` in one metre and one newton."""
    found, units = [], {"length": 1.0, "force": 1.0}
    with in_file(path), TemporaryDirectory() as folder:
        for number, (kind, text, binary) in enumerate(_split(read_bytes(path, MOST_BYTES)), 1):
            if kind in _READ:
                dataset = _parsed(text, binary, Path(folder, "dataset.uff"))
                if dataset is None:
                    problem = f"its dataset {number}, of type {kind}, cannot be read"
                    raise InputError(f"{problem}; the file may be cut short, so export it again")
                units = {key: dataset[key] or 1.0 for key in units} if kind == 164 else units
                found.append(dataset | units)
    return found


def _split(data: bytes) -> Iterator[tuple[int, bytes, bytes | None]]:
    """Each dataset's type, its lines after the first, and any binary part."""
    position = 0
    while start := _START.search(data, position):
        first, binary = data.index(b"\n", start.start()) + 1, None
        if start[2]:
            lines = data[first : first + 4000].split(b"\n")[: _HEADER_LINES - 1]
            end = first + sum(len(line) + 1 for line in lines)
            size = lines[0][31:43].strip()
            binary = data[end : end + (int(size) if size.isdigit() else 0)]
            closing = re.compile(rb"-1\s").search(data, end + len(binary))
        else:
            closing = _END.search(data, first)
            end = closing.start() if closing else len(data)
        position = closing.end() if closing else len(data)
        yield int(start[1]), re.sub(rb"\r+\n", b"\n", data[first:end]), binary


def _parsed(text: bytes, binary: bytes | None, scratch: Path) -> _Dataset | None:
    try:
        import pyuff
    except ImportError:
        raise InputError('a Universal File needs pyuff; run "pip install pyuff"') from None
    try:
        text.decode()
    except UnicodeDecodeError:
        text = text.decode("latin-1").encode()
    scratch.write_bytes(b"    -1\n" + text.rstrip(b"\n") + b"\n    -1\n")
    try:
        found: _Dataset = pyuff.UFF(str(scratch)).read_sets(0, header_only=binary is not None)
    except Exception:  # pyuff raises nothing narrower.
        return None
    return found | {"bytes": binary}


def _other_kind(function: _Dataset) -> str:
    """What a dataset 58 is, unless it is a frequency response."""
    kind, is_complex = function["func_type"], function["ord_data_type"] in (5, 6)
    kind = 1 if function["abscissa_spec_data_type"] == _TIME else kind
    if kind in (0, _RESPONSE):
        return "" if is_complex else "a magnitude with no phase"
    is_short = function["bytes"] is None and len(function["data"]) < function["num_pts"]
    return _FUNCTIONS.get(kind, f"a function of type {kind}") + ", cut short" * is_short


def _lines(function: _Dataset) -> tuple[Floats, Complexes]:
    count, hz, values = function["num_pts"], function["x"], function["data"]
    if (data := function["bytes"]) is not None:
        order, is_even = (
            "<" if function["byte_ordering"] == 1 else ">",
            function["abscissa_spacing"],
        )
        value = f"{order}c{8 if function['ord_data_type'] == 5 else 16}"
        # The format gives a line's frequency four bytes. Some programs give it eight.
        wide = len(data) == 24 * count
        line = [] if is_even else [("hz", f"{order}f{8 if wide else 4}")]
        record = np.dtype([*line, ("value", value)])
        rows = np.frombuffer(data, record, len(data) // record.itemsize)
        even = function["abscissa_min"] + function["abscissa_inc"] * np.arange(len(rows))
        hz, values = even if is_even else rows["hz"], rows["value"]
    if len(values) < count:
        raise InputError(
            f"a response declares {count:,} lines and holds {len(values):,}; the file is cut "
            "short, so export it again"
        )
    per_hz = math.tau if "rad" in function["abscissa_axis_units_lab"].lower() else 1.0
    return np.array(hz[:count], float) / per_hz, np.array(values[:count], complex)


def _response(function: _Dataset, nodes: dict[int, Floats], name: str) -> MeasuredResponse:
    hz, given = _lines(function)
    over, under = (function[f"{key}_axis_units_lab"].strip() for key in ("ordinate", "orddenom"))
    values, order = in_si(given, over if under.upper() in ("", "NONE") else f"({over})/({under})")
    if order is None and function["orddenom_spec_data_type"] in _FORCES:
        order = _ORDERS.get(function["ordinate_spec_data_type"])
        values = given * function["force"] / function["length"]
    sensor = _place(nodes, function["rsp_node"], function["rsp_dir"])
    strike = _place(nodes, function["ref_node"], function["ref_dir"])
    return MeasuredResponse(name, hz, values, order, sensor, strike)


def _nodes(sets: list[_Dataset], axes: Floats) -> Iterator[tuple[int, Floats]]:
    """Each node's number; and as (4, 3) rows, its point and its own three axes, in the sley's."""
    systems = {}
    for each in (each for each in sets if each["type"] == 18):
        for number, origin, x, xz in zip(
            *(each[key] for key in ("cs_num", "ref_o", "x_point", "xz_point")), strict=False
        ):
            y = np.cross(xz - origin, x - origin)
            rows = np.array([x - origin, y, np.cross(x - origin, y)])
            systems[number] = rows / np.linalg.norm(rows, axis=1, keepdims=True).clip(1e-30)
    for each in (each for each in sets if each["type"] == 2420):
        pairs = zip(each["CS_sys_labels"], each["CS_matrices"], strict=False)
        systems |= {number: np.array(matrix)[:3] for number, matrix in pairs}
    for each in (each for each in sets if each["type"] in (15, 2411)):
        points = np.column_stack([each[key] for key in "xyz"]) / each["length"]
        for number, system, point in zip(each["node_nums"], each["disp_cs"], points, strict=False):
            yield int(number), np.vstack([point, systems.get(system, np.eye(3))]) @ axes.T


def _place(nodes: dict[int, Floats], node: int, direction: int) -> Place | None:
    if node not in nodes or not 1 <= abs(direction) <= 3:
        return None
    way = math.copysign(1, direction) * nodes[node][abs(direction)]
    return Place(tuple(nodes[node][0].tolist()), tuple(way.tolist()))


def _modes(sets: list[_Dataset], nodes: dict[int, Floats]) -> MeasuredModes:
    hz, ratios, values = [], [], []
    for each in sets:
        pole = each.get("eig")  # It is in rad/s.
        hz.append(each["freq"] if pole is None else abs(pole) / math.tau)
        ratio = each["modal_damp_vis"] if pole is None else abs(pole.real) / (abs(pole) or 1.0)
        ratio = ratio or each.get("modal_damp_his", 0.0) / 2
        if not (is_real := 0 <= ratio < 0.2):
            text = f"a damping of {ratio:g} times the critical is not a sley's, so it is left out"
            warn_of_slips([((), Doubt("implausible-value", text))], each["path"])
        ratios.append(float(ratio) if is_real and ratio else None)
        values.append(
            {
                place: value
                for axis in (1, 2, 3)
                for node, value in zip(each["node_nums"].tolist(), each[f"r{axis}"], strict=False)
                if value and (place := _place(nodes, node, axis))
            }
        )
    places = list(dict.fromkeys(place for own in values for place in own))
    shapes = np.array([[own.get(place, 0) for place in places] for own in values], complex)
    if not (np.isfinite(shapes).all() and np.isfinite(hz).all()):
        raise FileError(
            sets[0]["path"], "a mode holds something that is no number; export it again"
        )
    return replace(listed_modes(hz, ratios), places=tuple((p,) for p in places), shapes=shapes)
