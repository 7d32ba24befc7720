"""Solving the mixed equations."""

import numpy as np
from batten.fem.beam.model import Matrix, Model
from scipy import sparse
from scipy.sparse.linalg import splu

from batten.errors import SolverError
from batten.model.arrays import Numbers


class MixedSolver:
    """The factors of [[supports, strainᵀ], [strain, −compliance]], real or complex."""

    def __init__(self, model: Model, supports: Matrix, compliance: Matrix) -> None:
        self._size = supports.shape[0]
        matrix = sparse.block_array([[supports, model.strain.T], [model.strain, -compliance]])
        # In SI, forces and motions differ by the stiffness, which would mislead the pivoting.
        lengths = np.diff(model.geometry.stations)
        shear, bending, twist = lengths @ model.geometry.compliance / len(model.stretch)
        step = model.nodes[-1] / len(model.stretch)
        root = np.sqrt([shear + bending * step**2, bending, twist])
        self._units = np.concatenate([root[model.motion_freedom], 1 / root[model.force_freedom]])
        units = sparse.diags_array(self._units)
        self._matrix = (units @ matrix @ units).tocsc()
        try:
            self._factors = splu(self._matrix)
        except RuntimeError:
            raise SolverError(
                "the finite-element equations are singular; check the case for a value that is "
                "out by many powers of ten"
            ) from None

    def solve(self, loads: Numbers, refine: bool = True) -> tuple[Numbers, Numbers]:
        """The motions and the forces under each column of loads."""
        right = np.zeros((len(self._units), loads.shape[1]), self._matrix.dtype)
        right[: self._size] = loads * self._units[: self._size, None]
        solution = self._factors.solve(right)
        if refine:
            solution += self._factors.solve(right - self._matrix @ solution)
        solution *= self._units[:, None]
        return solution[: self._size], solution[self._size :]
