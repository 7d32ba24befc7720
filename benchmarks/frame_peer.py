"""The frequencies (Hz) of a uniform, doubly symmetric beam on clamped plate blades, by OpenSeesPy.

It may have any solver, and a mesh each for overhangs, spans and blades. Its mass is consistent,
since lumped mass needs several times the elements and the time.
"""

import math
from collections.abc import Sequence
from itertools import count, pairwise, zip_longest

import numpy as np
import openseespy.opensees as ops

from batten import Blade, Segment, Sley
from batten.model.arrays import Floats
from batten.sections import Material, Rectangle, Section

SYSTEMS = "BandSPD", "BandGeneral", "ProfileSPD", "SuperLU", "UmfPack"
NUMBERERS = "Plain", "RCM", "AMD"


def _element(section: Section, material: Material, theory: str) -> tuple[object, ...]:
    """An element's name, and its properties.

    OpenSees takes the inertia in twist from J, so J is given as the polar moment, and G to suit.
    """
    shape = section.properties
    scale = shape.torsion_constant / shape.polar_moment
    moduli = material.youngs_modulus, material.shear_modulus * scale
    moments = shape.polar_moment, shape.vertical_second_moment, shape.second_moment
    if theory == "euler-bernoulli":
        return "elasticBeamColumn", shape.area, *moduli, *moments
    shares = shape.shear_coefficient, shape.vertical_shear_coefficient or shape.shear_coefficient
    areas = [share * shape.area / scale for share in shares]
    return "ElasticTimoshenkoBeam", *moduli, shape.area, *moments, *areas


def _join(nodes: list[int], part: Segment | Blade, theory: str) -> None:
    section = part.section or Rectangle(front_to_back=part.front_to_back, height=part.thickness)
    name, *properties = _element(section, part.material, theory)
    mass = "-mass", part.material.density * section.properties.area, "-cMass"
    axes = 2 if isinstance(part, Blade) else 1
    for ends in pairwise(nodes):
        ops.element(name, ends[1], *ends, *properties, axes, *mass)


def opensees(
    sley: Sley, modes: int, mesh: Sequence[int], system: str = "BandSPD", numberer: str = "RCM"
) -> Floats:
    """`mesh` is the number of elements in an overhang, in a span, and in a blade."""
    (beam,), (overhang, span, in_blade), tags = sley.segments, mesh, count(1)
    ops.wipe()
    ops.model("basic", "-ndm", 3, "-ndf", 6)
    ops.geomTransf("Linear", 1, 0.0, 0.0, 1.0)
    ops.geomTransf("Linear", 2, -1.0, 0.0, 0.0)

    def node(x: float, z: float) -> int:
        ops.node(tag := next(tags), x, 0.0, z)
        return tag

    line, underside = [node(0.0, 0.0)], -beam.section.size[1] / 2
    edges = [0.0, *(blade.position for blade in sley.blades), sley.length]
    for (start, end), blade in zip_longest(pairwise(edges), sley.blades):
        cuts = span if start and blade else overhang
        line += [node(x, 0.0) for x in np.linspace(start, end, cuts + 1)[1:].tolist()]
        if blade:
            heights = np.linspace(underside, underside - blade.length, in_blade + 1).tolist()
            leg = [node(end, z) for z in heights]
            ops.rigidLink("beam", line[-1], leg[0])
            ops.fix(leg[-1], *[1] * 6)
            _join(leg, blade, sley.theory)
    _join(line, beam, sley.theory)
    ops.constraints("Transformation")
    ops.numberer(numberer)
    ops.system(system)
    return np.sqrt(ops.eigen(modes)) / math.tau
