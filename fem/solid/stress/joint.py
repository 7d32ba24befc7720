"""The stress at a joint for a unit of each of its loads, from a solid of one blade and its beam.

The blade's foot is clamped. The beam is loaded at its ends, with the stresses of beam theory. An
open section is loaded nearer, if a bimoment from its end would not reach the joint.
"""

import math
from contextlib import suppress
from dataclasses import replace

import numpy as np
from scipy.sparse import csr_array, vstack

from batten.errors import InputError
from batten.fem.solid.geometry.pieces import fillet_of, is_swept
from batten.fem.solid.mesh.blades import underside
from batten.fem.solid.mesh.build import Solid, solid_of
from batten.fem.solid.mesh.sizes import toe_foci
from batten.fem.solid.solve.eigen import deflections
from batten.fem.solid.stress.surface import Surface
from batten.fem.solid.stress.toes import gauges_of
from batten.model.arrays import Floats, Integers
from batten.model.attachments import Blade, breadth
from batten.model.frame.assembly import drawing_of
from batten.model.frame.build import frame_of
from batten.model.frame.slices import FREEDOMS, TWIST, WARPING, warps
from batten.model.parts import Segment
from batten.model.section import Material, Section
from batten.model.sley import Sley
from batten.results.joint import BLADE, JOINT_PARTS, SEAT, WALL, WELD, JointSkin, StressGauges
from batten.results.skin import normals_of, outer_faces

_TOE_CELLS, _FINENESS = (0.1, 0.2, 0.4), 0.8
"""A cell at a toe, as a share of the plate's thickness; and the fineness of the rest. The
nearer reading must be beyond the first two cells, which feel the toe's own peak."""
_DECAYS = 3
_USUAL_UNKNOWNS, _FOR_A_CORNER, _MOST_UNKNOWNS = 130_000, 500, 300_000
"""What the finer cells may come to: usually, for each corner of a profile, and at most."""
_READ, _SHOWN, _LOADED = 0.4, 0.75, 1.5
"""How far from the blade the beam is read, shown and at least loaded, in sizes of its section."""


def joint_stresses(
    section: Section,
    material: Material,
    blade: Blade,
    left: float,
    right: float,
    fineness: float = 1.0,
) -> tuple[StressGauges, JointSkin]:
    """With so much beam to the left and to the right of the blade, m."""
    beam = [Segment(left + right, section=section, material=material)]
    sley = Sley(beam, [replace(blade, position=left, driven=True)])
    solid = stress_mesh(sley, fineness, max(left, right) / 2)
    planes = solid.beam.sweep.planes
    reach = math.inf
    if warps(section):
        reach = breadth(blade) / 2 + max(
            _LOADED * max(section.size), _DECAYS / _rate(section, material)
        )
    ends = planes[
        [solid.beam.sweep.face_near(left + way * reach, 0.0, left + right) for way in (-1, 1)]
    ]
    gauges = csr_array(vstack([solid.beam.at(left, end) for end in ends]))
    motions = deflections(solid.body, gauges, reduced=False)
    warping = (solid.beam.at(left) @ motions)[WARPING]
    lengths = np.abs(ends - left), np.abs(ends - [0.0, left + right])
    motions = motions @ _unit_loads(section, material, warping, *lengths)
    surface, parts = joint_surface(sley, solid, 0)
    stresses = surface.stresses(motions.reshape(-1, 3, 2 * FREEDOMS))
    read = gauges_of(surface, parts, stresses, section, blade)
    shown = parts[surface.face] != SEAT
    skin = JointSkin(
        surface.points - [left, 0, 0],
        surface.triangles[shown],
        parts[surface.face[shown]],
        stresses[..., *np.triu_indices(3)].astype(np.float32),
    )
    read = read._replace(points=read.points - [left, 0, 0])
    near = np.abs(read.points[:, 0]) < breadth(blade) / 2 + _READ * max(section.size)
    return StressGauges._make(each[near] for each in read), skin


def stress_mesh(sley: Sley, fineness: float, longest: float) -> Solid:
    """A sley's solid, with small cells at the toes of all its welds. Where that is too large or
    cannot be meshed, they are less small, and the stress less sure."""
    drawn = [blade for blade in sley.blades if blade.drawn]

    def meshed(cell: float, most: int) -> Solid:
        foci = [f for blade in drawn for f in toe_foci(sley.segments, blade, cell / fineness)]
        own = _FINENESS * fineness
        return solid_of(sley, "free", own, longest=longest, most=most, foci=foci, in_full=True)

    scale = len(drawn) * max(fineness, 1.0) ** 3
    corners = max(sum(map(len, drawing_of(segment)[0].outline())) for segment in sley.segments)
    usual = min(max(_USUAL_UNKNOWNS, _FOR_A_CORNER * corners), _MOST_UNKNOWNS)
    for cell in _TOE_CELLS[:-1]:
        with suppress(InputError):
            return meshed(cell, round(scale * usual))
    return meshed(_TOE_CELLS[-1], round(scale * _MOST_UNKNOWNS))


def joint_surface(sley: Sley, solid: Solid, index: int) -> tuple[Surface, Integers]:
    """That of the metal round a leg's head, and the part that each face belongs to."""
    leg, body, sweep = frame_of(sley, "free").legs[index], solid.body, solid.beam.sweep
    blade, section = sley.blades[leg.blade], sweep.pieces[-1].section
    assert section is not None
    faces, cell = outer_faces(body.cells)
    middles = body.nodes[faces[:, :4]].mean(axis=1)
    touches, heights = underside(sley, leg, middles[:, 1])
    below, rising = heights - middles[:, 2], normals_of(body.nodes[faces[:, :4]])[:, 2]
    names = [JOINT_PARTS.index(piece.plate) if piece.plate else WALL for piece in sweep.pieces]
    of_cells = np.resize(np.array(names)[sweep.owners[sweep.owners >= 0]], len(body.cells))
    parts = np.where(body.member > 0, BLADE, of_cells)[cell]
    if is_swept(blade):
        leg_of_fillet = blade.weld * fillet_of(sley.segments, blade).any()
        parts[(parts == BLADE) & (below < leg_of_fillet) & (leg_of_fillet > 0)] = WELD
    else:
        parts[(parts == BLADE) & touches & (rising > 0.3)] = SEAT
    near = np.abs(middles[:, 0] - blade.position) < breadth(blade) / 2 + _SHOWN * max(section.size)
    near &= (parts != BLADE) | (below < min(max(blade.size()), 0.6 * (blade.length or 0.0)))
    return Surface(body, faces[near], cell[near]), parts[near]


def _rate(section: Section, material: Material) -> float:
    """At which a bimoment fades along the beam, 1/m."""
    shape, ratio = section.properties, material.shear_modulus / material.youngs_modulus
    return math.sqrt(ratio * shape.torsion_constant / shape.warping_constant)


def _unit_loads(
    section: Section, material: Material, warping: Floats, loaded: Floats, beyond: Floats
) -> Floats:
    """(14, 14) the forces to apply on the left and on the right, for a unit of each joint load.

    A bimoment fades along the beam, so that at the joint is found from Vlasov's equation.

    Args:
        warping: (14,) at the joint, under each applied force.
        loaded, beyond: (2,) from the joint to each place of loading, and from there to the end, m.
    """
    left, right = np.eye(2 * FREEDOMS).reshape(2, FREEDOMS, -1)
    loads = np.vstack([(left + right)[:6], (right - left)[:6] / 2, np.zeros((2, 2 * FREEDOMS))])
    if not warps(section):
        return np.linalg.pinv(loads)
    torsional = material.shear_modulus * section.properties.torsion_constant
    rate = _rate(section, material)
    for sign, applied, inner, outer in zip((-1, 1), (left, right), loaded, beyond, strict=True):
        steady, held = sign * applied[TWIST] / torsional, math.tanh(rate * outer)
        cosh, sinh = math.cosh(rate * inner), math.sinh(rate * inner)
        lost = torsional / rate * (held * steady + (held * cosh + sinh) * (warping - steady))
        loads[-2] += sign * (applied[WARPING] - lost) / (cosh + held * sinh) / 2
    loads[-1] = warping
    return np.linalg.inv(loads)
