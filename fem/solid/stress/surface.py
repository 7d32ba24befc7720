"""The stress on a solid's surface, as strain gauges would read it, and walks over that surface."""

from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array, csr_array

from batten.fem.solid.mesh.body import MeshedSolid
from batten.fem.solid.mesh.elements import face_table, is_triangular
from batten.model.arrays import Floats, Integers
from batten.results.skin import normals_of, triangles_of

_TURN = 0.6
"""The least cosine between the normals of two steps of a walk."""
_AT_ONCE = 2_000_000


class Heading(NamedTuple):
    """Each is (n, 3): places on the surface, its normals there, and directions along it."""

    place: Floats
    normal: Floats
    direction: Floats

    def only(self, chosen: np.ndarray) -> "Heading":
        """Some of them."""
        return Heading(*(each[chosen] for each in self))


class Surface:
    """Some outer faces of a solid. A node on a sharp edge is a vertex for each of its sides.

    Args:
        faces, cell: as `outer_faces` gives them.

    Attributes:
        normals: (faces, 3).
        points, vertices: (n, 3), and (faces, 8) indices of those.
        face_of: (n,) a face that each vertex is on.
        triangles, face: (m, 3) vertices, and the face of each.
    """

    def __init__(self, body: MeshedSolid, faces: Integers, cell: Integers) -> None:
        self.body, self.faces, self.cell = body, faces, cell
        self.normals = normals_of(body.nodes[faces[:, :4]])
        # No round factor, lest a normal that is common in drawings fall between two sides.
        sides = np.column_stack([np.round(1.37 * self.normals), body.material[cell]]).astype(int)
        keys = np.column_stack([faces.ravel(), sides.repeat(8, axis=0)])
        _, first, vertices = np.unique(keys, axis=0, return_index=True, return_inverse=True)
        self.points, self.vertices = body.nodes[faces.ravel()[first]], vertices.reshape(-1, 8)
        self.face_of = first // 8
        self.triangles, self.face = triangles_of(self.vertices)

    def stresses(self, motions: Floats) -> Floats:
        """(vertices, cases, 3, 3) tensors, for (nodes, 3, cases) displacements.

        A face's own strain gives its stress, since a free surface is in plane stress. Each vertex
        takes the mean of its faces.
        """
        tables = zip(*map(face_table, (False, True)), strict=True)
        slopes, to_nodes = (np.array(both)[1 * is_triangular(self.faces)] for both in tables)
        dual = np.linalg.pinv(tangents := slopes @ self.body.nodes[self.faces][:, None])
        moved = np.einsum("fvkn,fnic->fvcik", dual @ slopes, motions[self.faces], optimize=True)
        normals = np.cross(tangents[..., 0, :], tangents[..., 1, :])
        law = _plane_stress(self.body.tensors[self.body.material[self.cell]], normals)
        stress = (moved.reshape(*moved.shape[:3], 9) @ law).reshape(moved.shape)
        slots = self.vertices.ravel()
        mean = coo_array((1 / np.bincount(slots)[slots], (slots, np.arange(len(slots))))).tocsr()
        at_nodes = to_nodes @ stress.reshape(*stress.shape[:2], -1)
        return np.asarray(mean @ at_nodes.reshape(len(slots), -1)).reshape(-1, *stress.shape[2:])

    def step(self, start: Heading, lengths: Floats) -> tuple[Heading, np.ndarray, csr_array]:
        """Go on by some lengths. Whether each found the surface there is returned too, and its
        (n, vertices) weights. One that did not stays where it was."""
        aim, corners = start.place + lengths[:, None] * start.direction, self.points[self.triangles]
        walker, triangle = self._near(aim, start.normal, 1.2 * lengths)
        origin, sides = corners[triangle, 0], corners[triangle, 1:] - corners[triangle, :1]
        shares = np.linalg.solve(sides @ sides.mT, sides @ (aim[walker] - origin)[..., None])[
            ..., 0
        ]
        shares = np.column_stack([1 - shares.sum(axis=1), shares])
        inside = shares.min(axis=1) > -0.02
        shares = shares.clip(0) / shares.clip(0).sum(axis=1, keepdims=True)
        places = np.einsum("nk,nki->ni", shares, corners[triangle])
        gaps = np.where(inside, np.linalg.norm(places - aim[walker], axis=1), np.inf)
        order = np.lexsort([gaps, walker])
        best = order[np.unique(walker[order], return_index=True)[1]]
        best = best[gaps[best] < 1.2 * lengths[walker[best]]]
        moved = walker[best]
        place, normal, direction = (each.copy() for each in start)
        place[moved], normal[moved] = places[best], normals_of(corners[triangle[best]])
        direction -= np.vecdot(direction, normal)[:, None] * normal
        direction /= np.linalg.norm(direction, axis=1, keepdims=True)
        where = moved.repeat(3), self.triangles[triangle[best]].ravel()
        weights = coo_array((shares[best].ravel(), where), (len(aim), len(self.points))).tocsr()
        return Heading(place, normal, direction), np.isin(np.arange(len(aim)), moved), weights

    def _near(self, places: Floats, normals: Floats, reach: Floats) -> tuple[Integers, Integers]:
        """Pairs of a place and a triangle that faces its way and may be within its reach."""
        nodes, pairs = self.points[self.vertices], []
        low, high = nodes.min(axis=1).T, nodes.max(axis=1).T
        for batch in np.array_split(
            np.arange(len(places)), 1 + places.size * len(nodes) // _AT_ONCE
        ):
            near = normals[batch] @ self.normals.T > _TURN
            for axis, at in enumerate(places[batch].T):
                near &= (low[axis] < (at + reach[batch])[:, None]) & (
                    (at - reach[batch])[:, None] < high[axis]
                )
            found = csr_array(near)[:, self.face].tocoo()
            pairs.append(np.array([batch[found.row], found.col]))
        walker, triangle = np.hstack(pairs)
        return walker, triangle


def _plane_stress(tensors: Floats, normals: Floats) -> Floats:
    """(faces, points, 9, 9) Hooke's law where no force acts across (faces, points, 3) normals."""
    pulled = np.einsum("fijkl,fvl->fvijk", tensors, normals)
    acoustic = np.einsum("fvijk,fvj->fvik", pulled, normals)
    pulled = pulled.reshape(*normals.shape[:2], 9, 3)
    return np.asarray(tensors.reshape(-1, 1, 9, 9) - pulled @ np.linalg.solve(acoustic, pulled.mT))
