"""Whether a beam is so detailed that it is better solved in a few shapes of its section."""

import numpy as np

from batten.fem.solid.geometry.pieces import is_square
from batten.fem.solid.mesh.body import Extrusion
from batten.fem.solid.mesh.sweep import Sweep

_QUICK_IN_FULL = 25_000_000
"""The unknowns times the points of a section, which the work goes with."""
_USUAL_SHAPES = 250
_LOST_ENERGY = 0.002


def extrusion_of(
    main: Sweep, count: int, fineness: float, unknowns: int, most: int
) -> Extrusion | None:
    """None if the beam has several drawings, or if the whole mesh's `unknowns` are few enough."""
    beams = [index for index, piece in enumerate(main.pieces) if piece.section]
    if len({(main.pieces[i].section, main.pieces[i].material) for i in beams}) > 1:
        return None
    points = len(np.unique(main.plan.cells[main.plan.within[-1]]))
    # A grid is quick in full, and a bulkhead ties every shape to all its nodes.
    plain = is_square(main.pieces[-1].rings) or any(p.plate == "bulkhead" for p in main.pieces)
    in_full = unknowns <= most if plain else unknowns * points <= _QUICK_IN_FULL
    if in_full or points < _USUAL_SHAPES:
        return None
    own, numbers = main.owners >= beams[0], np.cumsum(main.owners >= 0).reshape(main.owners.shape)
    cells = numbers[own].reshape(own.any(axis=1).sum(), -1) - 1
    return Extrusion(cells, count, _LOST_ENERGY / fineness**3)


def spared_unknowns(main: Sweep) -> int:
    """Roughly those that the shapes do away with. In a bulkhead they add to the work."""
    points = np.unique(main.plan.cells[main.plan.within[-1]])
    spared = 3 * (main.numbers[:, points] >= 0).sum(axis=1) - _USUAL_SHAPES
    for piece in main.pieces:
        if piece.plate == "bulkhead":
            spared[main.face_near(piece.start) : main.face_near(piece.end) + 1] = -3 * len(points)
    return int(spared.sum())
