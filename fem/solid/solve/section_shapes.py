"""A few shapes of a cross-section that span nearly all the ways in which a beam deforms.

They are sampled from one layer of the mesh, which stands for a quarter of a wave along an endless
beam: the in-plane motion is greatest at its left face, and the lengthwise motion at its right. For
waves of several lengths, the samples are its lowest modes, and its motions where a seat is moved
smoothly. Their proper orthogonal decomposition, in a norm of energy, gives the shapes.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations_with_replacement, pairwise
from typing import Any

import numpy as np
from scipy.linalg import block_diag, eigh
from scipy.sparse import csr_array, diags_array
from scipy.sparse.linalg import splu

from batten._workers import checkpoint
from batten.fem.solid.mesh.averages import rigid_motions
from batten.fem.solid.mesh.body import MeshedSolid
from batten.fem.solid.solve.matrices import mass_of, stiffness_of
from batten.model.arrays import Floats, Integers

_WAVES, _DEGREE, _MODES = 6, 3, 12
_GRIP = 10.0
"""The stiffness of the springs that move a seat, over that of the metal at each of its nodes."""


class Layer:
    """Some cells of a body, which fill one layer of its beam, at any length.

    Attributes:
        nodes: the body's, at its left face, its middle and its right face.
        points: (n, 2) of a face, from their mean.
        corners: those points that the middle has too.
        terms: A, B and C of its stiffness A/h + B + Ch at a length h.
        mass: at a unit length.
    """

    def __init__(self, body: MeshedSolid, cells: Integers) -> None:
        self.nodes, own = np.unique(body.cells[cells], return_inverse=True)
        own, places = own.reshape(-1, 20), body.nodes[self.nodes]
        self.corners = np.unique(own[:, :4])
        face = places[: own[:, 16:].min(), 1:]
        self.points, self.size = face - face.mean(axis=0), float(np.ptp(face, axis=0).max())
        places[:, 0] = (places[:, 0] - places[0, 0]) / np.ptp(places[:, 0])
        unit = replace(body.only(cells), nodes=places, cells=own)
        lengths = self.size * np.array([0.05, 0.1, 0.2])
        samples = [stiffness_of(replace(unit, nodes=places * [h, 1, 1])) for h in lengths]
        fit = np.linalg.inv(lengths[:, None] ** [-1, 0, 1])
        self.terms = [a * samples[0] + b * samples[1] + c * samples[2] for a, b, c in fit]
        self.mass = mass_of(unit)

    def stiffness(self, length: float) -> csr_array:
        """Over its own nodes."""
        return csr_array(self.terms[0] / length + self.terms[1] + self.terms[2] * length)

    def projected(self, bases: Sequence[Floats]) -> Floats:
        """(4, k, k) its terms and its mass, on bases for its left face, middle and right face."""
        ends = np.cumsum([0, *map(len, bases)])
        planes = [(slice(*own), basis) for own, basis in zip(pairwise(ends), bases, strict=True)]
        found = []
        for term in (*self.terms, self.mass):
            blocks = [[np.zeros(0)] * len(planes) for _ in planes]
            for (i, (rows, left)), (j, (columns, right)) in combinations_with_replacement(
                enumerate(planes), 2
            ):
                blocks[i][j] = left.T @ (term[rows, columns] @ right)
                blocks[j][i] = blocks[i][j].T
            found.append(np.block(blocks))
        return np.array(found)


def shapes_of(
    layer: Layer, seats: Sequence[Integers], lengths: Floats, count: int, tolerance: float
) -> Floats:
    """(3n, shapes) orthonormal motions of a face, with the rigid ones among them.

    Args:
        seats: each set of points at which something is fixed to the beam.
        lengths: of the beam's layers, m.
        count: of the modes that are sought.
        tolerance: the share of a sample's energy that may be lost.
    """
    waves = np.geomspace(2 * lengths.min(), 6 * layer.size, _WAVES)
    size = 3 * len(layer.points)
    motions = np.hstack([*_samples(layer, seats, waves, count)])
    motions = motions[:size] + motions[-size:]
    norm = layer.stiffness(layer.size / 4)[:size, :size]
    rigid = rigid_motions(np.insert(layer.points, 0, 0.0, axis=1)).reshape(-1, 6)
    lengthwise, found = np.arange(size) % 3 == 0, []
    for own, kept in ((lengthwise, [0, 4, 5]), (~lengthwise, [1, 2, 3])):
        energy, samples = norm[own][:, own], motions[own]
        exact = _normalised(rigid[own][:, kept], energy)
        samples = samples - exact @ ((energy @ exact).T @ samples)
        _, mixes = eigh(samples.T @ (energy @ samples), subset_by_value=(tolerance, np.inf))
        found.append(np.linalg.qr(np.hstack([exact, samples @ mixes]))[0])
    shapes = np.empty((size, sum(each.shape[1] for each in found)))
    shapes[np.argsort(~lengthwise, kind="stable")] = block_diag(*found)
    return shapes


def _samples(
    layer: Layer, seats: Sequence[Integers], waves: Floats, count: int
) -> Iterator[Floats]:
    """Groups of motions of the layer, each of unit energy."""
    points = np.arange(len(layer.points))
    point = np.concatenate([points, layer.corners, points])
    # The wave's height in each direction, at the left face, the middle and the right face.
    heights = np.array([(0, 1, 1), (0.75, 0.75, 0.75), (1, 0, 0)])
    heights = heights.repeat([len(points), len(layer.corners), len(points)], axis=0)
    free = np.flatnonzero(heights)
    mass, forces = layer.mass[free][:, free], []
    stiffnesses = [layer.stiffness(wave)[free][:, free] for wave in waves]

    def whole(motions: Floats, stiffness: csr_array) -> Floats:
        full = np.zeros((heights.size, (own := _normalised(motions, stiffness)).shape[1]))
        full[free] = own
        return full

    for seat in seats:
        smooth = np.kron(_polynomials(layer.points, seat)[point], np.eye(3))
        smooth = (heights.reshape(-1, 1) * smooth)[free]
        for index, stiffness in enumerate(stiffnesses):
            grip = diags_array(_GRIP * stiffness.diagonal() * np.isin(point[free // 3], seat))
            moved = _factor(stiffness + grip).solve(grip @ smooth)
            yield whole(moved, stiffness)
            if index in (0, _WAVES - 2):
                forces.append(stiffness @ moved)
    modes = np.random.default_rng(0).standard_normal((len(free), _MODES + count // 2))
    for stiffness in stiffnesses:
        solve = _factor(stiffness).solve
        for _ in range(2):
            modes = solve(mass @ np.linalg.qr(modes)[0])
        yield whole(np.linalg.qr(modes)[0], stiffness)
        yield from (whole(np.linalg.qr(solve(each))[0], stiffness) for each in forces)


def _polynomials(points: Floats, seat: Integers) -> Floats:
    """(n, k) that are zero off the seat, and orthonormal on it."""
    y, z = ((points[seat] - points[seat].mean(axis=0)) / np.ptp(points[seat], axis=0).max()).T
    powers = [y**i * z**j for i in range(_DEGREE + 1) for j in range(_DEGREE + 1 - i)]
    ways, sizes, _ = np.linalg.svd(np.transpose(powers), full_matrices=False)
    found = np.zeros((len(points), (large := sizes > 1e-3 * sizes[0]).sum()))
    found[seat] = ways[:, large]
    return found


def _normalised(motions: Floats, stiffness: csr_array) -> Floats:
    """Mixes of them that have unit energy each, and do no work on one another."""
    energies, mixes = eigh(motions.T @ (stiffness @ motions))
    sound = energies > 1e-13 * energies[-1]
    return np.asarray(motions @ (mixes[:, sound] / np.sqrt(energies[sound])))


def _factor(matrix: Any) -> Any:
    checkpoint()
    options = {"SymmetricMode": True}
    return splu(matrix.tocsc(), permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0, options=options)
