"""First frequencies that no layout of some blades can pass, in Hz."""

import math
from collections.abc import Sequence
from dataclasses import replace

from batten._modal.settings import Setting
from batten._modal.solve import exact_modes
from batten.analytic.beam.chain import FREEDOMS
from batten.analytic.beam.derivatives import SPRINGS
from batten.model.families import TRAITS
from batten.model.parts import Blade
from batten.model.sley import Sley


def courant_bound(
    sley: Sley, placed: Sequence[Blade], fixed: Sequence[Blade], settings: list[Setting]
) -> float:
    """However stiff the placed blades: r restraints lift the first frequency no higher than the
    (r + 1)th without them. Each of a blade's springs is one, and its inertia only lowers."""
    bare, bounds = replace(sley, blades=fixed), []
    for setting in settings:
        keys = [SPRINGS[freedom] for freedom in FREEDOMS[setting.family]]
        restraints = sum(getattr(blade, key) > 0 for blade in placed for key in keys)
        bounds.append(float(exact_modes(bare, restraints + 1, *setting).hz[-1]))
    return min(bounds)


def rigid_beam_bound(sley: Sley, settings: list[Setting]) -> float | None:
    """However stiff the beam: Rayleigh's quotient of a bounce, or a roll, in which positions
    play no part. None if rigid blades allow neither."""
    quotients = []
    start, end = sley.fell_extent
    for family, phase in settings:
        fell = sley.fell if phase == "beat-up" else None
        bed, arm = (fell.foundation * (end - start), fell.arm) if fell else (0.0, 0.0)
        if TRAITS[family].bends:
            quotients.append(_quotient(sley, "stiffness", "mass", bed))
        if TRAITS[family].twists:
            quotients.append(_quotient(sley, "twist_stiffness", "polar_inertia", bed * arm**2))
    return None if min(quotients) == math.inf else math.sqrt(min(quotients)) / math.tau


def _quotient(sley: Sley, spring: str, inertia: str, bed: float) -> float:
    springs: float = bed + sum(getattr(blade, spring) for blade in sley.blades)
    of_beam: float = sum(s.length * getattr(s, f"{inertia}_per_length") for s in sley.segments)
    of_points: float = sum(getattr(part, inertia) for part in (*sley.blades, *sley.masses))
    return springs / (of_beam + of_points)
