"""What a layout's first frequency may be compared with: even spacing, errors of mounting, and
bounds that no layout of its blades can pass. All are in Hz."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from batten._modal.settings import Setting
from batten._modal.solve import exact_modes
from batten.analytic.beam.chain import FREEDOMS
from batten.analytic.beam.derivatives import SPRINGS
from batten.errors import InputError
from batten.layouts._drawn import breadth
from batten.layouts._judge import Judge
from batten.layouts._reserves import worst_case
from batten.layouts._rig import Rig
from batten.layouts._spectra import Spectra, counted_hz, deciding
from batten.model.arrays import Floats, frozen
from batten.model.attachments import Blade
from batten.model.families import TRAITS
from batten.model.sley import Sley
from batten.results.layout import Layout


def with_bounds(layout: Layout, rig: Rig, fixed: Sequence[Blade]) -> Layout:
    """Courant's bound lets all but the `fixed` blades move. A space frame gets no bounds."""
    sley, brief, lowest = layout.case, rig.task.brief, deciding(rig.task.settings)

    def first_hz(positions: Floats) -> float:
        moved = Spectra(sley, lowest).placed(positions)
        return float(min(counted_hz(moved, s, 0.0, brief.lengthwise)[0] for s in lowest))

    end = max(map(breadth, sley.blades)) / 2
    even = np.linspace(end, sley.length - end, layout.blades)
    even = even if layout.blades > 1 else np.array([sley.length / 2])
    with suppress(InputError):  # Drawn blades may not be able to stand there.
        layout = replace(layout, even_hz=first_hz(even), even_positions=frozen(even))
    if brief.tolerance:
        guide = Judge(rig, sley.blades, running=False).first_hz if sley.spatial else None
        hz, positions = worst_case(sley, lowest, brief.tolerance, guide)
        with suppress(InputError):
            hz = min(first_hz(positions), layout.fundamental_hz) if guide else hz
        layout = replace(layout, worst_hz=hz)
    if sley.spatial:
        return layout
    placed = list(sley.blades)
    for blade in fixed:
        placed.remove(blade)
    bound = courant_bound(sley, placed, fixed, lowest)
    return replace(layout, bound_hz=bound, rigid_beam_hz=rigid_beam_bound(sley, lowest))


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
