"""The joints that a spatial sley's frame is built with, each from a small solid that is kept."""

import logging
import math
from bisect import bisect_right
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import lru_cache, partial
from typing import Any, NamedTuple

import numpy as np

from batten._workers import kept_once
from batten.errors import BattenError, Doubt, InputError, Location, warn
from batten.fem.solid.geometry.walls import reach_of
from batten.model.arrays import Floats, frozen
from batten.model.attachments import BLADE_DRAWING, Blade
from batten.model.frame.assembly import drawing_of
from batten.model.frame.build import JointOf
from batten.model.frame.members import Joint
from batten.model.parts import Segment
from batten.model.section import MATERIALS, Material, Section
from batten.model.sley import Sley

_DRAWN = tuple(key for key in BLADE_DRAWING if key != "driven" and "stiffness" not in key)
MIRROR = np.array([-1.0, 1, 1, 1, -1, -1])
"""Of a motion or a load, when left and right change places."""
JOINT_STEP = 0.03
"""For a rate with a size that `shapes_a_joint`. A new mesh would blur a smaller change."""


class FoundJoint(NamedTuple):
    """A `LocalJoint` at its place; or a rigid one, and why no other could be found."""

    joint: Joint
    softening: float = 0.0
    stiffening: float = 0.0
    failure: str = ""


class JointDrawing(NamedTuple):
    """All that a joint depends on, but for its place and its `metal_scale`."""

    section: Section
    material: Material
    drawing: tuple[Any, ...]

    @property
    def blade(self) -> Blade:
        return Blade(0.0, **dict(zip(_DRAWN, self.drawing, strict=True)))


def joints_of(sley: Sley) -> JointOf | None:
    """What gives each drawn blade's joint; None if they are rigid."""
    return None if sley.joints == "rigid" else partial(_joint_at, sley.length)


def welded(length: float, segment: Segment, blade: Blade) -> FoundJoint:
    """A drawn blade's joint with a segment of a beam of this length."""
    return _welded(*placed(length, segment, blade), metal_scale(drawing_of(segment)[1]))


@lru_cache(maxsize=256)
def metal_scale(material: Material) -> float:
    """A beam's modulus over that of the nearest named metal. Its joints are solved with every
    modulus divided by this, so that one solid serves where all of them change alike."""
    ratios = (material.youngs_modulus / named.youngs_modulus for named in MATERIALS.values())
    return min(ratios, key=lambda ratio: abs(math.log(ratio)))


def placed(
    length: float, segment: Segment, blade: Blade, felt: float = 1.0
) -> tuple[JointDrawing, float, bool]:
    """That joint's drawing, the beam beyond it as far as that matters (m), and whether that is at
    the right end. Beyond the share `felt` of the longest such length, the end is ignored."""
    section, material = drawing_of(segment)
    scale = metal_scale(material)
    sizes = tuple(_elastic(getattr(blade, key), scale) for key in _DRAWN)
    drawn = JointDrawing(section, _elastic(material, scale), sizes)
    overhang = round(max(min(blade.position, length - blade.position), 0.0), 12)
    if overhang >= felt * (furthest := _overhangs(drawn)[-1]):
        return drawn, furthest, False
    return drawn, overhang, 2 * blade.position > length


def solved_overhangs(drawn: JointDrawing, overhang: float) -> list[tuple[float, float]]:
    """The one or two at which solids stand for this one, ascending, each after its weight."""
    known = _overhangs(drawn)
    index = min(bisect_right(known, overhang + 1e-9), len(known) - 1)
    low, high = known[index - 1 : index + 1]
    share = math.log(overhang / low) / math.log(high / low) if low else overhang / high
    return [pair for pair in ((1 - share, low), (share, high)) if pair[0] > 1e-6]


def from_solid(
    name: str,
    solve: Callable[..., Sequence[Any]],
    drawn: JointDrawing,
    overhang: float,
    on_right: bool,
) -> list[Any] | str:
    """The arrays that `solve` makes of a joint's section, material, blade, and lengths of beam to
    the left and right; or why there are none. They are kept for later runs."""
    from batten._modal.joint_cache import described, kept

    reach = 2 * (furthest := _overhangs(drawn)[-1])
    sides = (reach, reach if overhang == furthest else overhang)[:: 1 if on_right else -1]
    key = repr((name, drawn, described(drawn.section), described(drawn.blade.section), sides))
    try:
        return kept(key, partial(solve, drawn.section, drawn.material, drawn.blade, *sides))
    except BattenError as error:
        return error.problem if isinstance(error, InputError) else str(error)


def is_far(drawn: JointDrawing, overhang: float) -> bool:
    """Whether the beam's end no longer tells."""
    return overhang == _overhangs(drawn)[-1]


def shapes_a_joint(sley: Sley, where: Location) -> bool:
    """Whether the figure at a path is a size from which the mesh of a joint is made."""
    table, key = where[0], where[2:3] and where[2]
    of_blade = table == "blade" and key in _DRAWN and key not in ("length", "material")
    drawn = sley.joints == "flexible" and any(blade.drawn for blade in sley.blades)
    return drawn and (of_blade or (table == "segment" and key == "section"))


def _elastic(value: Any, scale: float) -> Any:
    """A joint has no inertia, so materials that differ only in density share it."""
    return _weightless(value, scale) if isinstance(value, Material) else value


@lru_cache(maxsize=256)
def _weightless(material: Material, scale: float) -> Material:
    moduli = {key: value for key, value in vars(material).items() if "modulus" in key and value}
    scaled = {key: float(f"{modulus / scale:.12g}") for key, modulus in moduli.items()}
    return replace(material, density=1.0, **scaled)


def _joint_at(length: float, segment: Segment, blade: Blade) -> Joint:
    found = welded(length, segment, blade)
    if found.failure:
        text = (
            "a blade's joint is taken as rigid, so on a thin-walled beam the frequencies may be "
            f'wrong by 20 % or more. To accept that, set joints = "rigid". Its solid was refused: '
            f"{found.failure}"
        )
        warn(Doubt("rigid-joint", text))
    return found.joint


@lru_cache(maxsize=256)
def _overhangs(drawn: JointDrawing) -> list[float]:
    """The lengths of beam beyond a blade at which the joint is found. It changes little after."""
    flush = drawn.blade.size()[1] / 2
    furthest = max(reach_of(drawn.section, drawn.material) / 2, 4 * flush)
    steps = math.ceil(math.log(furthest / flush, 3.5))
    return [0.0, *np.geomspace(flush, furthest, steps + 1).tolist()]


@lru_cache(maxsize=4096)
def _welded(drawn: JointDrawing, overhang: float, on_right: bool, scale: float) -> FoundJoint:
    """Near the beam's end the walls have less support."""
    numbers = np.zeros(45)
    for weight, beyond in solved_overhangs(drawn, overhang):
        if isinstance(found := _found(drawn, beyond, on_right), str):
            return FoundJoint(Joint(), failure=found)
        numbers += weight * found
    numbers[:36] /= scale
    compliance, link, (stiffness, softening, stiffening) = np.split(frozen(numbers), [36, 42])
    joint = Joint(compliance.reshape(6, 6), link, float(scale * stiffness))
    return FoundJoint(joint, softening, stiffening)


@kept_once(1024)
def _found(drawn: JointDrawing, overhang: float, on_right: bool) -> Floats | str:
    """A joint's numbers in a row, or why there are none."""
    far = is_far(drawn, overhang)
    if on_right and (far or drawn.blade.section is None):
        left = _found(drawn, overhang, False)
        mirror = np.concatenate([np.outer(MIRROR, MIRROR).ravel(), -MIRROR, np.ones(3)])
        return left if far or isinstance(left, str) else left * mirror
    found = from_solid("flexibility", _solve, drawn, overhang, on_right)
    return found if isinstance(found, str) else np.hstack(found)


def _solve(*drawing: Any) -> list[Any]:
    from batten.fem.solid.joint import joint_of

    logging.getLogger("batten").debug("Finding a joint's flexibility; it is kept for later.")
    joint, *shares = joint_of(*drawing)
    return [joint.compliance.ravel(), joint.warping_link, joint.warping_stiffness, *shares]
