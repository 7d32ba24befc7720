"""JSON that is printed an array at a time, so that a long motion is never held as text."""

import json
import sys
from collections.abc import Iterator
from typing import Any

import numpy as np
from pydantic_core import to_json

from batten.errors import SolverError


def print_arrays(data: dict[str, Any]) -> None:
    """Print strict JSON of data that may hold arrays. A masked value is null."""
    sys.stdout.writelines(_pieces(data))
    sys.stdout.write("\n")


def _pieces(value: Any) -> Iterator[str]:
    if isinstance(value, dict):
        yield "{"
        for index, (key, item) in enumerate(value.items()):
            yield f"{', ' * bool(index)}{json.dumps(key)}: "
            yield from _pieces(item)
        yield "}"
    elif isinstance(value, np.ndarray):
        if not np.isfinite(np.ma.getdata(value)).all():
            raise SolverError("a result is too large to hold; check the speed and the lengths")
        yield to_json(value.tolist()).decode()
    else:
        yield json.dumps(value, allow_nan=False)
