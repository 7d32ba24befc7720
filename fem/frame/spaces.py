"""The polynomials that a frame's motions and forces are made of, over all its members at once."""

from collections.abc import Sequence

import numpy as np
from scipy import sparse
from skfem import Basis, ElementDG, MeshLine1

from batten.fem.lines import line_element
from batten.fem.mixed import Matrix
from batten.model.arrays import Floats, Integers
from batten.model.frame.slices import FREEDOMS

_BELOW_DEGREE = 1, 0, 0, 0, 1, 1, 1
"""How far each freedom's degree is below that of the deflections."""


class Space:
    """Seven scalar fields, whose unknowns are numbered one field after another."""

    def __init__(self, bases: Sequence[Basis]) -> None:
        self.bases = bases
        self._starts = np.cumsum([0, *(basis.N for basis in bases)])
        self.size = int(self._starts[-1])

    def of_elements(self, freedom: int) -> Integers:
        """(functions, elements) the unknowns of one field."""
        return np.asarray(self._starts[freedom] + self.bases[freedom].element_dofs)

    def of_nodes(self) -> Integers:
        """(nodes, 7) the unknowns that are the values there."""
        own = np.column_stack([basis.nodal_dofs[0] for basis in self.bases])
        return np.asarray(own + self._starts[:-1])

    def sampled(self, slope: bool = False) -> Matrix:
        """Takes the unknowns to the seven values, or slopes, at each quadrature point in turn."""
        parts = []
        points = np.arange(self.bases[0].dx.size).reshape(self.bases[0].dx.shape)
        for freedom, basis in enumerate(self.bases):
            values = np.array([one.grad[0] if slope else one for (one,) in basis.basis])
            places = FREEDOMS * points + freedom, self.of_elements(freedom)[..., None]
            parts.append(np.broadcast_arrays(values, *places))
        entries, rows, columns = (np.concatenate(each).ravel() for each in zip(*parts, strict=True))
        return sparse.csr_array((entries, (rows, columns)), (FREEDOMS * points.size, self.size))

    def powers(self, vectors: Floats, degree: int) -> Floats:
        """(columns, 7, elements, degree + 1) each column's fields, as polynomials from 0 to 1."""
        fields = []
        for freedom, basis in enumerate(self.bases):
            values = np.array([np.asarray(one)[0] for (one,) in basis.basis])
            powers = np.polynomial.polynomial.polyfit(basis.X[0], values.T, degree)
            fields.append(vectors[self.of_elements(freedom)].T @ powers.T)
        return np.stack(fields, axis=1)


def spaces_on(nodes: Sequence[Floats], degree: int) -> tuple[Space, Space]:
    """The motions and the forces, on one mesh of unconnected lines, each along its member's s."""
    places = np.concatenate(nodes)
    lefts = np.delete(np.arange(len(places)), np.cumsum([len(line) for line in nodes]) - 1)
    mesh = MeshLine1(places[None], np.array([lefts, lefts + 1]))
    motions, forces = (
        [Basis(mesh, element(degree - below), intorder=2 * degree) for below in (0, 1)]
        for element in (line_element, lambda order: ElementDG(line_element(order - 1)))
    )
    return Space([motions[i] for i in _BELOW_DEGREE]), Space([forces[i] for i in _BELOW_DEGREE])
