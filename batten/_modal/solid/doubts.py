"""Where a frame, even with flexible joints, is not expected within 5 % of the solid."""

import math
from collections.abc import Iterator
from functools import lru_cache
from itertools import pairwise

import numpy as np

from batten._modal.joints import welded
from batten.errors import BattenError, Doubt, dotted
from batten.fem.solid.geometry.pieces import materials_of
from batten.fem.solid.geometry.walls import reach_of
from batten.model.attachments import Blade
from batten.model.frame import assembly
from batten.model.section import Material, Section, across_fibres
from batten.model.sley import Sley

_NEAR_THE_WALLS = 0.5
"""Of the walls' own frequency. Below it the frame has kept within 4 % on every sley tried."""
_DECAYS = 7
"""How many times a distortion falls by e within a section's reach."""
_NOTABLE = 0.05
_CHECK = "check it with the solid (--method solid)"


def frame_doubts(sley: Sley, highest_hz: float) -> Iterator[Doubt]:
    """Each doubt about a spatial sley's modes up to `highest_hz`."""
    drawings = [assembly.drawing_of(segment) for segment in sley.segments]
    walls, number = min((wall_frequency(*each), n) for n, each in enumerate(drawings, 1))
    if highest_hz > _NEAR_THE_WALLS * walls:
        # Dunkerley's bound: the two flexibilities at worst add up.
        excess = math.hypot(1, highest_hz / walls) - 1
        yield Doubt(
            "wall-modes",
            f"segment {number}: its walls have modes of their own from {walls:,.0f} Hz, which a "
            f"frame lacks. Above {_NEAR_THE_WALLS * walls:,.0f} Hz the frequencies may be too "
            f"high, by up to {excess:.0%} at {highest_hz:,.0f} Hz; {_CHECK}",
        )
    if sley.joints == "rigid":
        return
    if any(blade.drawn for blade in sley.blades):
        yield from assumed_constants(sley)
    yield from _joint_doubts(sley)
    if len(sections := [section for section, _ in drawings]) > 1:
        yield from _step_doubts(sections, sley.length)
    eased = sum(_eased_length(sley, blade) for blade in sley.blades) / sley.length
    if (shortfall := 1 - math.sqrt(1 - min(eased, 0.9))) > _NOTABLE:
        yield Doubt(
            "pad-stiffening",
            "the pads also stiffen the beam along their length, which the frame leaves out, so "
            f"the frequencies may be about {shortfall:.0%} too low; {_CHECK}",
        )


def assumed_constants(sley: Sley) -> Iterator[Doubt]:
    """Of the first material that has fibres, and no modulus across them."""
    for where, material in materials_of(sley).items():
        if (across := across_fibres(material)) and not material.transverse_modulus:
            yield Doubt(
                "assumed-material",
                f"{dotted(where)}.material is taken to have fibres along its length. Across them, "
                f"the solid and the joints assume E₂ = 2G = {across.modulus / 1e9:.3g} GPa, "
                f"G₂₃ = {across.shear_modulus / 1e9:.3g} GPa and ν₁₂ = {across.major_ratio:g}; "
                "give its transverse_modulus",
            )
            return


def unchecked(whose: str, error: BattenError) -> Doubt:
    """Of a layout whose solid was refused."""
    remedy = "To accept the frame's figures unchecked, give [design] solid = false"
    return Doubt("unchecked", f"{whose} could not be checked as a solid: {error}. {remedy}")


def _joint_doubts(sley: Sley) -> Iterator[Doubt]:
    drawn = sorted((b.position, n) for n, b in enumerate(sley.blades, 1) if b.drawn)
    for (position, number), (further, neighbour) in pairwise([*drawn, (math.inf, 0)]):
        segment = assembly.segment_at(sley.segments, position)
        joint = welded(sley.length, segment, sley.blades[number - 1])
        if (shortfall := 1 - math.sqrt(1 - joint.stiffening)) > _NOTABLE:
            yield Doubt(
                "stiff-joint",
                f"blade {number}: the beam or a pad also stiffens the blade, which the frame "
                f"leaves out, so the frequencies may be about {shortfall:.0%} too low; {_CHECK}",
            )
        reach = reach_of(*assembly.drawing_of(segment))
        shared = joint.softening * math.exp(-_DECAYS * (further - position) / reach)
        if (error := math.sqrt(1 + shared) - 1) > _NOTABLE:
            yield Doubt(
                "shared-wall",
                f"blades {number} and {neighbour} are so close that they bend the same stretch of "
                "wall. The frame takes each joint alone, so the frequencies may be wrong by "
                f"about {error:.0%}, or more if the blades nearly touch; {_CHECK}",
            )


def _step_doubts(sections: list[Section], length: float) -> Iterator[Doubt]:
    from batten.fem.solid.geometry.steps import hinge_length

    hinges = [hinge_length(*pair) for pair in pairwise(sections)]
    if (excess := math.sqrt(1 + sum(hinges) / length) - 1) > _NOTABLE:
        number = int(np.argmax(hinges)) + 1
        effect = f"the frequencies may be about {excess:.0%} too high; {_CHECK}"
        if excess > 1:
            effect = "the results are valid only if a stiff plate joins them"
        yield Doubt(
            "stepped-walls",
            f"segments {number} and {number + 1}: their walls are not in line. The frame "
            f"takes the step as a perfect joint, so {effect}",
        )


def _eased_length(sley: Sley, blade: Blade) -> float:
    """The length of beam whose vertical bending a pad does away with, m."""
    if not blade.pad:
        return 0.0
    section, _ = assembly.drawing_of(assembly.segment_at(sley.segments, blade.position))
    shape, area = section.properties, section.size[0] * blade.pad.thickness
    _, head = assembly.head_of(sley.segments, blade)
    arm = shape.centroid_offset[1] - head + blade.pad.thickness / 2
    added = area * blade.pad.thickness**2 / 12 + arm**2 / (1 / area + 1 / shape.area)
    return blade.pad.length * added / (added + shape.vertical_second_moment)


@lru_cache(maxsize=256)
def wall_frequency(section: Section, material: Material) -> float:
    """The lowest at which a section changes its shape, Hz; infinite if it cannot be meshed."""
    from batten._modal.joint_cache import described, kept

    def solve() -> list[float]:
        from batten.fem.solid import joint

        return [joint.wall_frequency(section, material)]

    try:
        return float(kept(repr((described(section), material)), solve)[0])
    except BattenError:
        return math.inf
