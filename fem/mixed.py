"""The equations of a mixed finite-element model, and their solution."""

from typing import Any, Protocol

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from batten.errors import SolverError
from batten.model.arrays import Floats, Numbers

Matrix = Any


class MixedModel(Protocol):
    """Sparse matrices over motions u and forces f.

    In free vibration, strainᵀ f + supports u = ω² mass u, and strain u = compliance f.
    """

    mass: Matrix
    strain: Matrix
    compliance: Matrix

    @property
    def supports(self) -> Matrix:
        """The stiffness that acts on the motions themselves."""

    @property
    def units(self) -> Floats:
        """A typical size of each motion, then of each force, for a unit of energy.

        In SI, forces and motions differ by the stiffness, which would mislead the pivoting.
        """

    @property
    def shift(self) -> float:
        """About the first elastic eigenvalue without supports, or less.

        The search starts from its negative, since zero is singular if the model is free to move.
        """

    @property
    def lumped(self) -> bool:
        """Whether all its inertia is at a few points."""


class MixedSolver:
    """The factors of [[supports, strainᵀ], [strain, −compliance]], real or complex."""

    def __init__(self, model: MixedModel, supports: Matrix, compliance: Matrix) -> None:
        self._size, self._units = supports.shape[0], model.units
        matrix = sparse.block_array([[supports, model.strain.T], [model.strain, -compliance]])
        units = sparse.diags_array(self._units)
        self._matrix = (units @ matrix @ units).tocsc()
        try:
            self._factors: Any = splu(self._matrix, "MMD_ATA", relax=1, panel_size=1)
        except RuntimeError:
            raise SolverError(
                "the finite-element equations are singular; check the case for a value that is "
                "out by many powers of ten"
            ) from None

    def solve(self, loads: Numbers, refine: bool = True) -> tuple[Numbers, Numbers]:
        """The motions and the forces under each column of loads."""
        right = np.zeros((len(self._units), loads.shape[1]), self._matrix.dtype)
        right[: self._size] = loads * self._units[: self._size, None]
        # The matrix is symmetric, and SuperLU is quicker with its transpose.
        solution = self._factors.solve(right, "T")
        if refine:
            solution += self._factors.solve(right - self._matrix @ solution, "T")
        solution *= self._units[:, None]
        return solution[: self._size], solution[self._size :]
