"""The equations of a body whose beam is a detailed profile, in far fewer unknowns.

Such a beam has thousands of nodes in each plane across it. Each plane is made to move as a sum of
a few `section_shapes`. That is Ritz's method on the same mesh, so the drawing is not simplified and
no frequency is lowered. Every layer has the same small matrices, but for its length.
"""

import numpy as np
from scipy.linalg import orth, qr
from scipy.sparse import csr_array, diags_array, vstack

from batten.fem.solid.mesh.body import Extrusion, MeshedSolid, unknowns_of
from batten.fem.solid.solve.cholesky import Blocks, Cholesky
from batten.fem.solid.solve.matrices import free_motions, mass_of, stiffness_of
from batten.fem.solid.solve.section_shapes import Layer, shapes_of
from batten.model.arrays import Floats, Integers


class Reduction:
    """Its unknowns are the free ones outside the beam, then the amplitudes of the shapes in each
    face of a layer, and then those in each middle."""

    def __init__(self, body: MeshedSolid, extrusion: Extrusion) -> None:
        layer = Layer(body, extrusion.cells[0])
        self._rest = body.only(np.delete(np.arange(len(body.cells)), extrusion.cells))
        faces, middles = _planes_of(body.cells[extrusion.cells], len(layer.points))
        self._lengths = np.diff(body.nodes[faces[:, 0], 0])
        # A seat is a set of points that a plane shares with other cells, or that posts are tied to.
        leading = np.isin(faces, body.ties.indices // 3).any(axis=0)
        fixed = np.vstack([np.isin(faces, self._rest.cells), leading])
        seats = [np.flatnonzero(row) for row in np.unique(fixed, axis=0) if row.sum() > 1]
        shapes = shapes_of(layer, seats, self._lengths, extrusion.count, extrusion.tolerance)
        at_corners, uses = orth(shapes[unknowns_of(layer.corners)], 1e-9), fixed.sum(axis=0)
        shapes, at_corners = _stepped(shapes, uses), _stepped(at_corners, uses[layer.corners])
        self._planes = (unknowns_of(faces), shapes), (unknowns_of(middles), at_corners)
        self._terms = layer.projected([shapes, at_corners, shapes])

        self._whole, self._free = free_motions(body)
        of_beam = np.concatenate([own.ravel() for own, _ in self._planes])
        self._kept = self._free[~np.isin(self._free, of_beam)]
        # Where each free unknown stands among those that are kept, followed by the beam's.
        self._slots = np.argsort(np.append(self._kept, of_beam), kind="stable")
        counts = [len(self._kept), *(len(own) * each.shape[1] for own, each in self._planes)]
        self._ends, self.size = np.cumsum(counts), sum(counts)
        _, left, middle = np.split(np.arange(self.size), self._ends[:2])
        left, middle = left.reshape(len(faces), -1), middle.reshape(len(middles), -1)
        self._layers = np.hstack([left[:-1], middle, left[1:]])
        outside = np.isin(np.arange(len(body.nodes)), self._rest.cells).repeat(3)
        self._outside = self.rows(csr_array(diags_array(1.0 * outside)))
        self._mass, self._carried = mass_of(self._rest), self.rows(body.masses)

    def rows(self, rows: csr_array) -> csr_array:
        """Rows over the body's unknowns, as rows over these."""
        entries, height, start = (rows @ self._whole).tocoo(), rows.shape[0], len(self._kept)
        slots = self._slots[entries.col]
        found = [(entries.data[slots < start], entries.row[slots < start], slots[slots < start])]
        for (own, basis), first in zip(self._planes, self._ends, strict=False):
            # What a row has in one plane is a row of its own, to be multiplied by the basis.
            chosen = (start <= slots) & (slots < start + own.size)
            plane, column = np.divmod(slots[chosen] - start, len(basis))
            pairs, pair = np.unique(plane * height + entries.row[chosen], return_inverse=True)
            pieces = csr_array((entries.data[chosen], (pair, column)), (len(pairs), len(basis)))
            pair, shape = np.nonzero(dense := pieces @ basis)
            plane, row = np.divmod(pairs[pair], height)
            found.append((dense[pair, shape], row, first + plane * basis.shape[1] + shape))
            start += own.size
        data, *where = map(np.concatenate, zip(*found, strict=True))
        return csr_array((data, np.array(where, np.int32)), (height, self.size))

    def factor(self, shift: float = 0.0) -> Cholesky:
        """Of the stiffness, plus `shift` times the mass."""
        body = self._rest
        springs, cells = self.rows(body.springs), stiffness_of(body)
        if shift:
            cells = cells + shift * self._mass
            springs = csr_array(vstack([springs, shift**0.5 * self._carried]))
        matrix = self._outside.T.tocsr() @ (cells @ self._outside) + springs.T.tocsr() @ springs
        factors = self._lengths[:, None] ** [-1, 0, 1, 1] * [1, 1, 1, shift]
        layers = Blocks(self._layers, lambda index: np.tensordot(factors[index], self._terms, 1))
        # For the dissection, the shapes stand above all else.
        along = [body.nodes[own[:, 0] // 3].repeat(each.shape[1], 0) for own, each in self._planes]
        places = np.vstack([body.nodes[self._kept // 3], *along])
        places[len(self._kept) :, 1:] = body.nodes[:, 1:].max(axis=0) + self._lengths.max()
        return Cholesky(csr_array(matrix), places, layers)

    def inertia(self, values: Floats) -> Floats:
        """The mass matrix times columns of these unknowns."""
        momenta = self._outside.T @ (self._mass @ (self._outside @ values))
        momenta += self._carried.T @ (self._carried @ values)
        moving = values[self._layers.T] * self._lengths[:, None]
        of_layers = np.tensordot(self._terms[-1], moving, 1)
        for half in (slice(0, None, 2), slice(1, None, 2)):  # Neighbours share a face.
            momenta[self._layers.T[:, half]] += of_layers[:, half]
        return np.asarray(momenta)

    def expanded(self, values: Floats) -> Floats:
        """The body's motions, for columns of these unknowns."""
        return np.asarray(self._whole @ self._spread(values)[self._free])

    def whole_inertia(self, motions: Floats) -> Floats:
        """`inertia` over the body's unknowns, for motions that the shapes can make."""
        parts = [
            (basis.T @ motions[own]).reshape(-1, motions.shape[1]) for own, basis in self._planes
        ]
        return self._spread(self.inertia(np.vstack([motions[self._kept], *parts])))

    def _spread(self, values: Floats) -> Floats:
        motions = np.zeros((self._rest.nodes.size, values.shape[1]))
        motions[self._kept], *parts = np.split(values, self._ends[:2])
        for (own, basis), part in zip(self._planes, parts, strict=True):
            motions[own] = basis @ part.reshape(len(own), basis.shape[1], -1)
        return motions


def _planes_of(cells: Integers, width: int) -> tuple[Integers, Integers]:
    """The nodes of each face, `width` in all, and of each middle, for (layers, m, 20) cells."""
    nodes = cells.reshape(len(cells), -1)[:, np.unique(cells[0], return_index=True)[1]]
    return np.vstack([nodes[:1, :width], nodes[:, -width:]]), nodes[:, width:-width]


def _stepped(shapes: Floats, uses: Integers) -> Floats:
    """Mixes of them, of which few move the points that have most `uses`: a seat is then sparse."""
    order = unknowns_of(np.argsort(-uses, kind="stable"))
    return np.asarray(qr(shapes[order].T, mode="r")[0].T[np.argsort(order)])
