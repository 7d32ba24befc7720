"""The joints that a spatial sley's frame is built with, each from a small solid that is kept."""

import logging
import math
import warnings
from bisect import bisect_right
from functools import lru_cache, partial
from typing import Any, NamedTuple

import numpy as np

from batten.errors import BattenError, BattenWarning, InputError
from batten.fem.solid.walls import reach_of
from batten.model.arrays import Floats, frozen
from batten.model.attachments import Blade
from batten.model.frame.assembly import drawing_of
from batten.model.frame.build import JointOf
from batten.model.frame.members import Joint
from batten.model.parts import Segment
from batten.model.section import Material, Section
from batten.model.sley import Sley

_DRAWN = "length", "front_to_back", "thickness", "section", "material", "forward", "bulkhead", "pad"
_MIRROR = np.array([-1.0, 1, 1, 1, -1, -1])
_RIGID = Joint()


class _Weld(NamedTuple):
    """All that a joint depends on, but for its place."""

    section: Section
    material: Material
    drawing: tuple[Any, ...]

    @property
    def blade(self) -> Blade:
        return Blade(0.0, **dict(zip(_DRAWN, self.drawing, strict=True)))


def joints_of(sley: Sley) -> JointOf | None:
    """What gives each drawn blade's joint; None if they are rigid."""
    return None if sley.joints == "rigid" else partial(_joint_at, sley.length)


def _joint_at(length: float, segment: Segment, blade: Blade) -> Joint:
    weld = _Weld(*drawing_of(segment), tuple(getattr(blade, key) for key in _DRAWN))
    overhang = round(max(min(blade.position, length - blade.position), 0.0), 12)
    far = overhang >= (furthest := _overhangs(weld)[-1])
    joint = _joint(weld, min(overhang, furthest), not far and 2 * blade.position > length)
    if isinstance(joint, Joint):
        return joint
    warnings.warn(
        "a blade's joint is taken as rigid, which on a thin-walled beam can put frequencies out by "
        f'a fifth or more; set joints = "rigid" to accept that. Its solid failed: {joint}',
        BattenWarning,
        stacklevel=1,
    )
    return _RIGID


@lru_cache(maxsize=256)
def _overhangs(weld: _Weld) -> list[float]:
    """The lengths of beam beyond a blade at which the joint is found. It changes little after."""
    flush = weld.blade.size()[1] / 2
    furthest = max(reach_of(weld.section) / 2, 4 * flush)
    steps = math.ceil(math.log(furthest / flush, 3.5))
    return [0.0, *np.geomspace(flush, furthest, steps + 1).tolist()]


@lru_cache(maxsize=4096)
def _joint(weld: _Weld, overhang: float, on_right: bool) -> Joint | str:
    """Near the beam's end the walls have less support. A text says why there is no joint."""
    known = _overhangs(weld)
    index = min(bisect_right(known, overhang + 1e-9), len(known) - 1)
    low, high = known[index - 1 : index + 1]
    share = math.log(overhang / low) / math.log(high / low) if low else overhang / high
    numbers = np.zeros(43)
    for weight, beyond in ((1 - share, low), (share, high)):
        if weight > 1e-6:
            if isinstance(found := _found(weld, beyond, on_right), str):
                return found
            numbers += weight * found
    return Joint(frozen(numbers[:36].reshape(6, 6)), frozen(numbers[36:42]), float(numbers[42]))


@lru_cache(maxsize=1024)
def _found(weld: _Weld, overhang: float, on_right: bool) -> Floats | str:
    """A joint's numbers in a row."""
    from batten._modal.joint_cache import described, kept

    far = overhang == _overhangs(weld)[-1]
    if on_right and (far or weld.blade.section is None):
        left = _found(weld, overhang, False)
        mirror = np.concatenate([np.outer(_MIRROR, _MIRROR).ravel(), -_MIRROR, [1]])
        return left if far or isinstance(left, str) else left * mirror
    reach = 2 * _overhangs(weld)[-1]
    sides = (reach, reach) if far else (reach, overhang) if on_right else (overhang, reach)

    def solve() -> Floats:
        from batten.fem.solid.joint import joint_of

        logging.getLogger("batten").debug("Finding a joint's flexibility; it is kept for later.")
        joint = joint_of(weld.section, weld.material, weld.blade, *sides)
        return np.concatenate([*joint.compliance, joint.warping_link, [joint.warping_stiffness]])

    try:
        return kept(
            repr((weld, described(weld.section), described(weld.blade.section), sides)), solve
        )
    except BattenError as error:
        return error.problem if isinstance(error, InputError) else str(error)
