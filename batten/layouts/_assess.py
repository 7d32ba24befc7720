"""One sley judged by a brief, by the full exact solver and not by the search's short cuts."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from batten._modal.settings import Setting
from batten._modal.solve import count_modes, exact_modes
from batten.layouts._bounds import courant_bound, rigid_beam_bound
from batten.layouts._goal import harmonic_bands, margins
from batten.layouts._reserves import first_hz, worst_case
from batten.layouts._spectra import Spectra, deciding
from batten.layouts._straighten import deviation_of, straightness_reserve
from batten.model.arrays import frozen
from batten.model.design import DesignBrief
from batten.model.parts import Blade
from batten.model.sley import Sley
from batten.results.layout import Layout

_MEETING = 1e-4
"""Modes this near the first share in deciding what limits it."""
_ROUNDING = 1e-12


def assess(
    name: str, sley: Sley, brief: DesignBrief, settings: list[Setting], fixed: Sequence[Blade] = ()
) -> Layout:
    """Everything that a study says of one layout. The bound lets all but the `fixed` move."""
    lowest = deciding(settings)
    placed = list(sley.blades)
    for blade in fixed:
        placed.remove(blade)
    sley = replace(sley, blades=sorted(sley.blades, key=lambda blade: blade.position))
    firsts = {setting: first_hz(sley, [setting]) for setting in lowest}
    family, phase = min(firsts, key=firsts.__getitem__)
    count = len(sley.blades)
    even = np.linspace(0.0, sley.length, count) if count > 1 else np.array([sley.length / 2])
    layout = Layout(
        name=name,
        case=sley,
        fundamental_hz=min(firsts.values()),
        family=family,
        phase=phase,
        family_hz={setting.family: hz for setting, hz in firsts.items()},
        strain_shares=_strain_shares(sley, firsts),
        even_positions=frozen(even),
        even_hz=first_hz(Spectra(sley, lowest).placed(even), lowest),
        bound_hz=courant_bound(sley, placed, fixed, lowest),
        rigid_beam_hz=rigid_beam_bound(sley, lowest),
        worst_hz=worst_case(sley, lowest, brief.tolerance)[0] if brief.tolerance else None,
    )
    if brief.harmonics:
        layout = _with_margin(layout, brief, settings)
    if brief.max_deviation:
        layout = replace(layout, deviation=deviation_of(sley))
    return _judged(layout, brief) if brief.has_requirements else layout


def _strain_shares(sley: Sley, firsts: dict[Setting, float]) -> dict[str, float]:
    top, shares = min(firsts.values()) * (1 + _MEETING), []
    for setting, hz in firsts.items():
        if hz <= top:
            count = max(count_modes(sley, top, *setting), 1)
            shares.append(exact_modes(sley, count, *setting).strain_shares)
    return {part: float(np.hstack([s[part] for s in shares]).mean()) for part in shares[0]}


def _with_margin(layout: Layout, brief: DesignBrief, settings: list[Setting]) -> Layout:
    bands, sley = harmonic_bands(brief), layout.case
    counts = {setting: count_modes(sley, bands[-1, 1], *setting) + 1 for setting in settings}
    hz = np.hstack([exact_modes(sley, count, *setting).hz for setting, count in counts.items()])
    each = margins(hz, bands).max(axis=-1)
    mode, band = np.unravel_index(each.argmin(), each.shape)
    return replace(
        layout, margin=float(each.min()), nearest_hz=float(hz[mode]), nearest_harmonic=int(band) + 1
    )


def _judged(layout: Layout, brief: DesignBrief) -> Layout:
    hz = layout.fundamental_hz
    if hz == 0:
        return replace(layout, reserve=-1.0, shortfalls=("the beam is not held",))
    reserves = {}
    if least := brief.min_frequency:
        reserves[f"its first frequency is {hz:.6g} Hz, below {least:g} Hz"] = hz / least - 1
    if (margin := layout.margin) is not None:
        distance = "meets" if margin < 0 else f"is only {margin:.2%} from"
        shortfall = (
            f"its mode at {layout.nearest_hz:.5g} Hz {distance} harmonic {layout.nearest_harmonic}"
        )
        reserves[shortfall] = margin - brief.least_margin
    if most := brief.max_deviation:
        if (deviation := layout.deviation) is None:
            reserves["its reed has no steady motion at this speed"] = -1.0
        else:
            shortfall = f"its reed deviates by {1e3 * deviation:.4g} mm, above {1e3 * most:g} mm"
            reserves[shortfall] = straightness_reserve(deviation, most)
    shortfalls = tuple(text for text, reserve in reserves.items() if reserve < -_ROUNDING)
    return replace(layout, reserve=min(reserves.values()), shortfalls=shortfalls)
