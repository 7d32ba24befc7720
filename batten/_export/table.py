"""Mode shapes along the axis, as CSV."""

from pathlib import Path

import numpy as np

from batten._export.names import field_name
from batten._files.tables import write_csv
from batten._solid.motion import MOTIONS, MOTIONS_OF
from batten._solid.sley import SolidSley

_UNITS = {"deflection": "m", "slope": "rad", "twist": "rad"}


def write_table(path: Path, sley: SolidSley) -> None:
    """One row a station, and one column for each motion of each mode."""
    columns = {"x [m]": sley.x}
    for shape in sley.shapes:
        for quantity in MOTIONS_OF[shape.family]:
            heading = f"{field_name(shape)} {quantity} [{_UNITS[quantity]}]"
            columns[heading] = shape.motion[MOTIONS.index(quantity)]
    rows = np.column_stack(list(columns.values()))
    write_csv(path, list(columns), (row.tolist() for row in rows))
