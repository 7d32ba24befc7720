"""Stiffness and mass, from products of the scalar shape functions."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy.sparse import bsr_array, coo_array, csr_array, eye_array, kron

from batten.errors import InputError
from batten.fem.solid.mesh.body import MeshedSolid
from batten.fem.solid.mesh.elements import ShapeFunctions, mapped
from batten.model.arrays import Floats, Integers
from batten.model.quantities import MM


def stiffness_of(
    body: MeshedSolid, shares: Floats | None = None, *, reduced: bool = True
) -> csr_array:
    """Of the cells alone, over all the unknowns.

    With Gᵏˡ = ∫ ∂ₖNᵢ ∂ₗNⱼ, the stiffness between directions a and b is Cₐₖᵦₗ Gᵏˡ.

    Args:
        shares: (m,) how many times each cell counts; by default once.
        reduced: the rule of integration, as for `mapped`. It leaves a wall of one layer free to
            ripple, which no frequency feels, but the stress on its surface does.
    """
    shares = np.ones(len(body.cells)) if shares is None else shares
    blocks = np.empty((len(body.cells), 400, 9))
    tensors = body.tensors.transpose(0, 2, 4, 1, 3).reshape(-1, 9, 9)
    for batch, (_, gradients, weights) in _unfolded(body, reduced=reduced):
        flat = gradients.reshape(len(batch), -1, 60)
        products = ((flat.mT * (shares[batch, None] * weights)[:, None]) @ flat).reshape(
            -1, 3, 20, 3, 20
        )
        products = products.transpose(0, 2, 4, 1, 3).reshape(-1, 400, 9)
        blocks[batch] = products @ tensors[body.material[batch]]
    sums, *pattern = _assembled(body, blocks)
    return bsr_array((sums.reshape(-1, 3, 3), *pattern), (body.nodes.size,) * 2).tocsr()


def mass_of(body: MeshedSolid, shares: Floats | None = None) -> csr_array:
    """Likewise."""
    return csr_array(kron(nodal_mass(body, shares), eye_array(3), format="csr"))


def nodal_mass(body: MeshedSolid, shares: Floats | None = None) -> csr_array:
    """The same between the nodes, which holds for each of the three directions."""
    shares = np.ones(len(body.cells)) if shares is None else shares
    blocks = np.empty((len(body.cells), 20, 20))
    density = shares * np.array([each.material.density for each in body.materials])[body.material]
    for batch, (values, _, weights) in _unfolded(body, reduced=False):
        blocks[batch] = (values.T * (density[batch, None] * weights)[:, None]) @ values
    sums, *pattern = _assembled(body, blocks[..., None])
    return csr_array((sums[:, 0], *pattern), (len(body.nodes),) * 2)


def _unfolded(body: MeshedSolid, *, reduced: bool) -> Iterator[tuple[Integers, ShapeFunctions]]:
    for batch, table in mapped(body.nodes, body.cells, reduced):
        if (least := table.weights.min(axis=1)).min() <= 0:
            x, y, z = body.nodes[body.cells[batch[least.argmin()]]].mean(axis=0)
            raise InputError(
                f"the solid cannot be meshed {x:.4g} m along the beam, {MM(y)} forward and "
                f"{MM(z)} up, where a cell folds over; simplify the drawing there"
            )
        yield batch, table


def _assembled(body: MeshedSolid, blocks: Floats) -> tuple[Any, Any, Any]:
    """The data, indices and row starts of a matrix over the nodes, from (m, 20, 20, k) blocks."""
    slots, columns, starts = body.pattern
    shape = len(slots), len(columns)
    gather = csr_array((np.ones(len(slots)), slots, np.arange(len(slots) + 1)), shape).T
    return gather @ blocks.reshape(-1, blocks.shape[-1]), columns.copy(), starts.copy()


def free_motions(body: MeshedSolid) -> tuple[csr_array, np.ndarray]:
    """(3n, free) the whole motion for each free unknown, and which unknowns those are."""
    size = body.nodes.size
    free = np.delete(np.arange(size), np.append(body.held, body.tied))
    place = coo_array(
        (np.ones(len(body.tied)), (body.tied, range(len(body.tied)))), (size, len(body.tied))
    )
    return csr_array(eye_array(size, format="csr") + place @ body.ties)[:, free], free


def strain_energy(body: MeshedSolid, motions: Floats) -> tuple[Floats, Floats]:
    """(modes, m) the energy in each cell for (modes, n, 3) displacements, and (m,) the volumes."""
    tensors = body.tensors.reshape(-1, 9, 9)
    energy, volume = np.zeros((len(motions), len(body.cells))), np.zeros(len(body.cells))
    for batch, (_, gradients, weights) in mapped(body.nodes, body.cells, reduced=True):
        volume[batch] = weights.sum(axis=1)
        for mode, motion in enumerate(motions):
            slopes = gradients.reshape(len(batch), -1, 20) @ motion[body.cells[batch]]
            slopes = slopes.reshape(len(batch), -1, 9)
            density = np.vecdot(slopes @ tensors[body.material[batch]], slopes) / 2
            energy[mode, batch] = (density * weights).sum(axis=1)
    return energy, volume
