"""A meshed solid as plain data, which the solver and the deck both read."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.sparse import csr_array

from batten.fem.solid.mesh.elasticity import LaidMaterial
from batten.model.arrays import Floats, Integers


@dataclass(frozen=True, eq=False)
class Extrusion:
    """A uniform beam that is to be solved in fewer unknowns than its nodes have.

    Attributes:
        cells: (layers, cells of the section) among the body's.
        count: of the modes that it is to suit.
        tolerance: the share of the energy of any deformation that may be lost.
    """

    cells: Integers
    count: int
    tolerance: float


@dataclass(frozen=True, eq=False)
class MeshedSolid:
    """Node n has the unknowns 3n to 3n + 2, its displacements along x, forward and up.

    Attributes:
        nodes: (n, 3) m. The last may be in no cell: a pair of those translates and turns a foot.
        cells: (m, 20), as `elements` orders them.
        materials, material: the distinct ones, and (m,) which each cell is of.
        member: (m,) each cell's index in `Frame.members`.
        held: unknowns that are zero.
        tied, ties: unknowns that follow others, and (len(tied), 3n) how.
        springs: (rows, 3n) such that |springs · u|²/2 is the energy in all that is no cell.
        masses: likewise for the kinetic energy, of a velocity.
        extrusion: its beam, if that is to be solved in a few shapes of its section.
    """

    nodes: Floats
    cells: Integers
    materials: Sequence[LaidMaterial]
    material: Integers
    member: Integers
    held: Integers
    tied: Integers
    ties: csr_array
    springs: csr_array
    masses: csr_array
    extrusion: Extrusion | None = None

    @property
    def unknowns(self) -> int:
        """How many are free."""
        return self.nodes.size - len(self.held) - len(self.tied)

    @property
    def tensors(self) -> Floats:
        """(materials, 3, 3, 3, 3) of elasticity."""
        return np.array([each.tensor for each in self.materials])

    @cached_property
    def pattern(self) -> tuple[Integers, Integers, Integers]:
        """Of a sparse matrix over the nodes: the entry that each pair of each cell's nodes adds
        to, the column of each entry, and the start of each row."""
        count = len(self.nodes)
        pairs = (self.cells[:, :, None] * count + self.cells[:, None]).ravel()
        keys, slots = np.unique(pairs, return_inverse=True)
        starts = np.searchsorted(keys, count * np.arange(count + 1))
        return slots.astype(np.int32), (keys % count).astype(np.int32), starts.astype(np.int32)

    def only(self, chosen: np.ndarray) -> "MeshedSolid":
        """With some of its cells, and all of its nodes."""
        cells, material, member = self.cells[chosen], self.material[chosen], self.member[chosen]
        return replace(self, cells=cells, material=material, member=member, extrusion=None)


def unknowns_of(nodes: Integers) -> Integers:
    """(..., 3n) for (..., n) nodes."""
    return (3 * nodes[..., None] + np.arange(3)).reshape(*nodes.shape[:-1], -1)
