"""What the keys of `[damping]` come to, in each part of a sley."""

import math
from typing import Any

from batten._modal.solve import count_modes, exact_modes
from batten.model.arrays import Floats
from batten.model.families import TRAITS
from batten.model.parts import SAME_MODE, Damping, ProportionalDamping, twist_time
from batten.model.quantities import HZ, PERCENT
from batten.model.sley import Sley

_MOST_RIGID_MODES = 3


def is_by_mode(sley: Sley) -> bool:
    """Whether a ratio is given to each mode, and not turned into viscous coefficients."""
    return sley.spatial or bool(sley.damping and sley.damping.modes)


def damping_of(sley: Sley) -> Damping:
    """The case's damping. A plane sley's `ratio` becomes the coefficients that give it to the first
    elastic mode of each family, in the free phase."""
    damping = sley.damping or Damping()
    if not damping.ratio or is_by_mode(sley):
        return damping
    bending = twist = 0.0
    for family in sley.families:
        hz = exact_modes(sley, _MOST_RIGID_MODES + 1, family, "free").hz
        time = damping.ratio / (math.pi * float(hz[hz > 0][0])) if hz.any() else 0.0
        bending = time if TRAITS[family].bends else bending
        twist = time if TRAITS[family].twists else twist
    torsion = twist * (sley.segments[0].torsional_rigidity or 0.0)
    return ProportionalDamping(bending=bending, fell=damping.fell, torsion=torsion, twist=twist)


def twist_times(sley: Sley, compliance: Floats) -> tuple[Any, float]:
    """The times that multiply the stiffness against twist, s: the beam's, where it has this
    1/GJ, and that of the blades' springs. In a frame `bending` serves unless `torsion` is given."""
    damping = sley.damping or Damping()
    otherwise = damping.bending if sley.spatial else twist_time(damping)
    by_torsion = damping.torsion and not twist_time(damping)
    return damping.torsion * compliance if by_torsion else otherwise + 0 * compliance, otherwise


def ratio_note(sley: Sley) -> str:
    """For which modes the case's damping ratio holds; empty if it gives none."""
    if not (sley.damping and sley.damping.ratio):
        return ""
    ratio = f"The damping ratio of {100 * sley.damping.ratio:g} %"
    if modes := sley.damping.modes:
        idle = [HZ(mode.frequency) for mode in modes if not _has_mode(sley, mode.frequency)]
        note = f"{ratio} applies to every mode that has none of its own."
        lost = f" No mode is within {PERCENT(SAME_MODE)} of {', '.join(idle)} in the free phase."
        return note + lost * bool(idle)
    if sley.spatial:
        return f"{ratio} applies to every mode."
    return (
        f"{ratio} applies to the first {' and the first '.join(sley.families)} mode in the free "
        "phase. A higher mode's ratio rises with its frequency."
    )


def _has_mode(sley: Sley, hz: float) -> bool:
    low, high = (1 - SAME_MODE) * hz, (1 + SAME_MODE) * hz
    return any(count_modes(sley, high, f) > count_modes(sley, low, f) for f in sley.families)
