"""The bending frequencies (Hz) of a uniform sley by other tools, each used in the plain way.

Each takes the sley, the number of modes, and about how many elements to use.
"""

import math

import numpy as np
import scipy.sparse
import scipy.sparse.linalg
import skfem

from batten import Sley
from batten.model.arrays import Floats, Integers


def _mesh(sley: Sley, elements: int) -> tuple[Floats, Integers]:
    """The nodes, and the node of each blade."""
    positions = [blade.position for blade in sley.blades]
    edges = np.unique([0, *positions, sley.length])
    counts = np.maximum(1, np.round(np.diff(edges) / sley.length * elements)).astype(int)
    marks = np.append(0, np.cumsum(counts))
    return np.interp(np.arange(marks[-1] + 1), marks, edges), marks[edges.searchsorted(positions)]


@skfem.BilinearForm
def _curvature(u, v, _):
    return u.hess[0, 0] * v.hess[0, 0]


@skfem.BilinearForm
def _inertia(u, v, _):
    return u * v


def scikit_fem(sley: Sley, count: int, elements: int) -> Floats:
    (beam,), (nodes, at_blades) = sley.segments, _mesh(sley, elements)
    basis = skfem.Basis(skfem.MeshLine(nodes), skfem.ElementLineHermite())
    springs, masses = np.zeros((2, basis.N))
    for blade, (deflection, slope) in zip(sley.blades, basis.nodal_dofs.T[at_blades], strict=True):
        springs[[deflection, slope]] += blade.stiffness, blade.slope_stiffness
        masses[deflection] += blade.mass
    stiffness = beam.bending_rigidity * _curvature.assemble(basis) + scipy.sparse.diags(springs)
    mass = beam.mass_per_length * _inertia.assemble(basis) + scipy.sparse.diags(masses)
    values = scipy.sparse.linalg.eigsh(stiffness, count, mass, 0, return_eigenvectors=False)
    return np.sqrt(np.sort(values)) / math.tau


def opensees(sley: Sley, count: int, elements: int) -> Floats:
    import openseespy.opensees as ops

    (beam,), (nodes, at_blades) = sley.segments, _mesh(sley, elements)
    ops.wipe()
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    ops.geomTransf("Linear", 1)
    for node, x in enumerate(nodes.tolist()):
        ops.node(node, x, 0.0)
        ops.fix(node, 1, 0, 0)
        if node:
            section = 1.0, 1.0, beam.bending_rigidity, 1, "-mass", beam.mass_per_length, "-cMass"
            ops.element("elasticBeamColumn", node, node - 1, node, *section)
    for index, (blade, node) in enumerate(zip(sley.blades, at_blades.tolist(), strict=True)):
        foot, springs = len(nodes) + index, (2 * index + 1, 2 * index + 2)
        ops.node(foot, blade.position, 0.0)
        ops.fix(foot, 1, 1, 1)
        ops.uniaxialMaterial("Elastic", springs[0], blade.stiffness)
        ops.uniaxialMaterial("Elastic", springs[1], blade.slope_stiffness)
        ops.element("zeroLength", foot, foot, node, "-mat", *springs, "-dir", 2, 3)
        ops.mass(node, 0.0, blade.mass, 0.0)
    return np.sqrt(ops.eigen(count)) / math.tau


def pycba(sley: Sley, count: int, elements: int) -> Floats:
    """PyCBA has no point masses, and cuts every span into as many elements."""
    from pycba import BeamAnalysis

    (beam,), springs = (
        sley.segments,
        {b.position: (b.stiffness, b.slope_stiffness) for b in sley.blades},
    )
    edges = np.unique([0, *springs, sley.length])
    restraints = [spring for edge in edges for spring in springs.get(edge, (0, 0))]
    analysis = BeamAnalysis(np.diff(edges), beam.bending_rigidity, restraints)
    per_span = max(1, round(elements / (len(edges) - 1)))
    return np.asarray(analysis.modal(beam.mass_per_length, n_modes=count, nseg=per_span).f)
