"""How a beam gives where a blade meets it, from a solid of that one blade and a length of beam.

The blade's foot is clamped and the beam's ends are free. The beam's section over the blade is
loaded with the stresses of beam theory (see `averages`), so the beam carries no force beyond the
joint, and whatever flexibility is found beyond that of the frame's own blade is the joint's.
"""

import math
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from scipy.linalg import eigh

from batten.fem.solid.geometry.walls import wall_of
from batten.fem.solid.mesh.build import solid_of
from batten.fem.solid.solve.eigen import deflections, vibration
from batten.model.arrays import Floats
from batten.model.attachments import SPRINGS, Blade
from batten.model.frame.build import frame_of
from batten.model.frame.members import Joint, Leg
from batten.model.frame.slices import WARPING, link, warps
from batten.model.parts import Segment
from batten.model.section import Material, Section, across_fibres
from batten.model.sley import Sley

_FINENESS = 0.7


class LocalJoint(NamedTuple):
    """A joint, and two measures of it for a blade that sways forward or lengthwise.

    Attributes:
        softening: the joint's share of the flexibility.
        stiffening: the share that is lost because a `Joint` cannot be stiffer than rigid, as one is
            that holds the blade along its sides.
    """

    joint: Joint
    softening: float
    stiffening: float


def joint_of(
    section: Section, material: Material, blade: Blade, left: float, right: float
) -> LocalJoint:
    """With so much beam to the left and to the right of the blade, m."""
    beam = [Segment(left + right, section=section, material=material)]
    sley = Sley(beam, [replace(blade, position=left, driven=True)])
    whole, leg = _flexibility(sley), frame_of(sley, "free").legs[0]
    forward, up = leg.member.points(leg.member.stations[-1:])[0, 1:]
    if blade.section:
        forward += blade.section.bounds[:, 0].mean()
    arm = link(forward, up)[:, :6]
    section_give, warping_link, warping_stiffness = whole[:6, :6], np.zeros(6), 0.0
    if warps(section):
        springs: dict[str, Any] = dict.fromkeys(SPRINGS, math.inf)
        held = Blade(left, **springs)
        bare = _flexibility(Sley(beam, [held], spatial=True))[WARPING, WARPING]
        # A bimoment alone leaves the blade unloaded and its head still.
        drift = whole[:6, WARPING] / whole[WARPING, WARPING]
        section_give = section_give - np.outer(drift, whole[:6, WARPING])
        warping_link = -arm @ drift
        warping_stiffness = max(1 / whole[WARPING, WARPING] - 1 / bare, 0.0)
    from_blade = arm @ np.linalg.inv(leg.head_link[:, :6])
    own = from_blade @ _blade_flexibility(leg) @ from_blade.T
    ratios, ways = eigh(arm @ section_give @ arm.T, own)
    ways = own @ ways
    give, lost = ((ways * (sign * (ratios - 1)).clip(0)) @ ways.T for sign in (1, -1))
    # Lengthwise, the beam keeps the head upright, so the blade bends both ways about its middle.
    sways = np.array([(0, 1, 0, 0, 0, 0), (1, 0, 0, 0, -leg.member.stations[-1] / 2, 0)])
    shares = (
        np.diag(sways @ m @ sways.T) / np.diag(sways @ (own + give) @ sways.T) for m in (give, lost)
    )
    return LocalJoint(
        Joint(give, warping_link, warping_stiffness), *(float(s.max()) for s in shares)
    )


def wall_frequency(section: Section, material: Material) -> float:
    """The lowest at which the section changes its shape, all along a beam alike, Hz."""
    slab = Sley([Segment(max(section.size) / 5, section=section, material=material)], spatial=True)
    body = solid_of(slab, fineness=_FINENESS, longest=slab.length, in_full=True).body
    across = across_fibres(material)
    speed = math.sqrt((across.modulus if across else material.youngs_modulus) / material.density)
    rough = speed * wall_of(section) / max(section.size) ** 2
    in_plane = replace(body, held=np.arange(0, body.nodes.size, 3))
    return float(vibration(in_plane, 4, rough**2).hz[3])


def _flexibility(sley: Sley) -> Floats:
    """(7, 7) of the section over the only blade."""
    solid = solid_of(sley, fineness=_FINENESS, longest=sley.length / 4)
    gauges = solid.beam.at(sley.blades[0].position)
    return np.asarray(gauges @ deflections(solid.body, gauges))


def _blade_flexibility(leg: Leg) -> Floats:
    """(6, 6) of the frame's blade at its head, in its own axes, by virtual work."""
    length = leg.member.stations[-1]
    places, weights = np.polynomial.legendre.leggauss(24)
    s = length * (places + 1) / 2
    arms = np.array([link(0.0, 0.0, length - each)[:, :6] for each in s])
    compliance = leg.member.slices(s).compliance[:, :6, :6]
    return np.asarray(np.tensordot(weights * length / 2, arms @ compliance @ arms.mT, 1))
