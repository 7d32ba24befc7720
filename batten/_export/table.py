"""Mode shapes along the beam's axis, as CSV."""

from pathlib import Path

import numpy as np

from batten._export.names import field_name
from batten._files.tables import write_csv
from batten._scene.sley import Scene
from batten.model.families import TRAITS, UNITS


def write_table(path: Path, sley: Scene) -> None:
    """One row a station, and one column for each motion of each mode."""
    columns = {"x [m]": sley.x}
    for shape in sley.shapes:
        for quantity in TRAITS[shape.family].motions:
            heading = f"{field_name(shape)} {quantity} [{UNITS[quantity]}]"
            columns[heading] = shape.motion(quantity)[: len(sley.x)]
    rows = np.column_stack(list(columns.values()))
    write_csv(path, list(columns), (row.tolist() for row in rows))
