"""Mode shapes as a Universal File, for modal-test software."""

from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

from batten._export.names import clipped
from batten._scene.motion import Shape
from batten._scene.profiles import extent
from batten._scene.sley import Scene
from batten._scene.surfaces import along
from batten.errors import InputError
from batten.model.arrays import Floats

_Dataset = dict[str, Any]

_LINE_BYTES = 80
_TRACE_NODES = 250
"""The most that one dataset 82 may hold."""
_SI_UNITS = {
    "type": 164,
    "units_code": 1,
    "units_description": "SI",
    "length": 1.0,
    "force": 1.0,
    "temp": 1.0,
    "temp_offset": 273.15,
}


def write_universal(path: Path, sley: Scene) -> None:
    """Units (164), nodes (15), lines to draw (82) and one dataset 55 a mode.

    There is a row of nodes on the axis and another above it, because a program that draws
    translations alone would show no twist on the axis.
    """
    top = extent(sley.profiles)[1, 1]
    nodes = along(np.array([(0.0, 0.0), (0.0, top)]), sley.x).swapaxes(0, 1).reshape(-1, 3)
    labels = np.arange(1, len(nodes) + 1)
    datasets = [
        dict(_SI_UNITS),
        {"type": 15, "node_nums": labels, **dict(zip("xyz", nodes.T, strict=True))},
        *_trace_lines(labels.reshape(2, -1)),
        *(_mode(sley.title, n, shape, nodes) for n, shape in enumerate(sley.shapes, 1)),
    ]
    path.write_bytes(b"".join(map(_encoded, datasets)))


def _encoded(dataset: _Dataset) -> bytes:
    """One dataset at a time, because pyuff reads its whole file again after adding each."""
    try:
        import pyuff
    except ImportError:
        raise InputError(
            'a Universal File needs pyuff; run "pip install pyuff", or export .vtu or .csv'
        ) from None
    with TemporaryDirectory() as folder:
        scratch = Path(folder, "dataset.uff")
        try:
            pyuff.UFF(str(scratch)).write_sets(dataset, "add")
        except Exception as error:  # pyuff raises nothing narrower, even for a full disk
            raise OSError(str(error)) from error
        lines = scratch.read_bytes().splitlines()
    # pyuff pads a line to 80 letters, which in Cyrillic is more than the format's 80 bytes.
    return b"".join(line[:_LINE_BYTES] + b"\n" for line in lines)


def _trace_lines(rows: np.ndarray) -> Iterator[_Dataset]:
    """The loop along the axis and back along the upper row, in pieces that share their ends."""
    loop = np.concatenate([rows[0], rows[1, ::-1], rows[0, :1]])
    for number, start in enumerate(range(0, len(loop) - 1, _TRACE_NODES - 1), 1):
        yield {"type": 82, "trace_num": number, "nodes": loop[start : start + _TRACE_NODES]}


def _mode(title: str, number: int, shape: Shape, nodes: Floats) -> _Dataset:
    _, slope, twist = np.tile(shape.motion, 2)
    # Twist takes the reed forward, which is a negative rotation about x.
    freedoms = *shape.displacement(nodes).T, -twist, np.zeros(len(nodes)), slope
    return {
        "type": 55,
        # A line that holds only -1 ends a dataset.
        "id1": '"-1"' if title == "-1" else clipped(title, _LINE_BYTES) or "NONE",
        "id2": shape.label,
        "id4": f"{shape.phase.capitalize()} phase",
        "analysis_type": 2,  # normal mode
        "data_ch": 3,  # three translations and three rotations
        "spec_data_type": 8,  # displacement
        "load_case": 1,
        "mode_n": number,
        "freq": shape.hz,
        "modal_m": 1.0,
        "node_nums": np.arange(1, len(nodes) + 1),
        **{f"r{index}": values for index, values in enumerate(freedoms, 1)},
    }
