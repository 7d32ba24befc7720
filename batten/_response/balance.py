"""The counterweights that cancel a sley's unbalance about its rocking shaft."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from batten._case.files import toml_value
from batten._case.tables import Scope, table_of
from batten._modal.arguments import sley_of
from batten._modal.solve import frame_modes
from batten._response.drive.cycle import cycle_of
from batten._response.drive.series import synthesise
from batten._response.operating import drive_of, radius_of
from batten.errors import InputError, quietly
from batten.model import checks
from batten.model.arrays import Complexes
from batten.model.inertia import moving_parts, unbalance
from batten.model.quantities import MM
from batten.model.shaft import Counterweight, RockingShaft, bar_of
from batten.model.sley import Sley
from batten.results.balance import Balance, BalanceFigures
from batten.results.frame.modes import is_sway

_BALANCED = 2e-3
"""An unbalance below this share of the bare sley's is none."""
_FURTHEST = 1.0
_STEPS, _FINE_STEPS = 2048, 32768


def counterweights(
    case: Sley, radius: float | None = None, *, picks_per_minute: float | None = None
) -> Balance:
    """The counterweights that bring a sley's centre of mass onto its shaft's axis, and their cost.

    One stands opposite each blade, as a round steel bar that touches the shaft. They are shared so
    that the shaking couple cancels too, where that needs no negative mass. Those that the sley has
    already are kept, unless they are too heavy.

    Args:
        radius: from the shaft's axis to their centres, m; by default the shaft's size.
        picks_per_minute: for the forces; by default the drive's.
    """
    if not (shaft := sley_of(case).rocking_shaft):
        problem = "missing: counterweights are fixed to the rocking shaft; add this table"
        raise InputError(problem, ("rocking_shaft",))
    radius = checked_radius("radius", shaft, radius)
    if picks_per_minute is not None:
        drive_of(case)
        picks_per_minute = checks.positive("picks_per_minute", picks_per_minute)
    speed = picks_per_minute or (case.drive.picks_per_minute if case.drive else None)
    rates = _peak_rates(case, speed) if speed else None
    before, bare = _figures(case, rates), _with(case, shaft, ())
    whole, kept = unbalance(bare)[0], shaft.counterweights
    if before.unbalance <= _BALANCED * abs(whole):
        notes = "The sley is balanced already.", *_couple_notes(case, whole)
        return Balance(case, (), radius, before, before, _couple(case), speed, notes=notes)
    if too_heavy := (unbalance(case)[0] * whole.conjugate()).real < 0:
        kept = ()
    places = sorted(round(blade.position, 6) for blade in case.blades)
    shares = _shares(places, *unbalance(bare if too_heavy else case))
    bar = radius - shaft.section.size[1] / 2
    added = tuple(_weight(x, u, radius, bar) for x, u in zip(places, shares, strict=True) if u)
    new, path = _with(case, shaft, (*kept, *added)), "rocking_shaft.counterweight"
    value = [table_of(Counterweight).written(weight, Scope()) for weight in (*kept, *added)]
    told = [
        f"Each counterweight is a round steel bar that touches the shaft. Keep a clear space to "
        f"{MM(radius + bar)} from the shaft's axis.",
        *["The present counterweights are too heavy, so these replace them."] * too_heavy,
        *["The present counterweights stay, and these are added."] * bool(kept),
        *_couple_notes(new, whole),
        *_room_notes(replace(shaft, counterweights=kept), case.length, added),
    ]
    figures = before, _figures(new, rates), _couple(new), speed
    options = f'--set "{path}={toml_value(value)}"'
    return Balance(new, added, radius, *figures, {path: value}, options, tuple(told))


def checked_radius(key: str, shaft: RockingShaft, radius: float | None) -> float:
    """The one that is given, or the default."""
    if radius is None:
        return max(shaft.section.size)
    if not (least := 0.55 * shaft.section.size[1]) <= checks.positive(key, radius) <= _FURTHEST:
        raise InputError(
            f"{MM(radius)} is no place for a bar beside this shaft; give the distance from the "
            f"shaft's axis to the bar's, from {MM(least)} to {MM(_FURTHEST)}. A bare number is in "
            "metres",
            (key,),
        )
    return float(radius)


def _with(case: Sley, shaft: RockingShaft, weights: Sequence[Counterweight]) -> Sley:
    return replace(case, rocking_shaft=replace(shaft, counterweights=weights))


def _shares(places: Sequence[float], moment: complex, couple: complex) -> Complexes:
    """The most even unbalances at some places that have those two sums. While one of them would
    be negative, or next to nothing, its place is left out."""
    x, used = np.array(places), np.ones(len(places), bool)
    while used.sum() > 1:
        arms = (x - x[used].mean()) * used
        tilt = (couple - moment * x[used].mean()) / (arms @ arms)
        shares: Complexes = moment * used / used.sum() + tilt * arms
        along = np.where(used, (shares / moment).real, np.inf)
        if along.min() > _BALANCED / 2:
            return shares
        used[along.argmin()] = False
    return moment * used


def _weight(x: float, moment: complex, radius: float, bar: float) -> Counterweight:
    """That which cancels an unbalance, in figures that can be typed."""
    mass, centre = abs(moment) / radius, radius * moment / abs(moment)
    mass, inertia = (float(f"{each:.5g}") for each in (mass, mass * bar**2 / 2))
    behind, below = (round(float(each), 6) + 0.0 for each in (centre.real, centre.imag))
    return Counterweight(x, mass=mass, below=below, behind=behind, polar_inertia=inertia)


def _couple(case: Sley) -> float:
    moment, couple = unbalance(case)
    return abs(couple - moment * case.length / 2)


def _couple_notes(case: Sley, whole: complex) -> Iterator[str]:
    if (left := _couple(case)) > _BALANCED * abs(whole) * case.length:
        yield (
            f"A shaking couple of {left:.3g} kg·m² is left, since the counterweights are not "
            "spread along the shaft as the sley's mass is. It turns the loom from side to side."
        )


def _room_notes(shaft: RockingShaft, length: float, new: Sequence[Counterweight]) -> Iterator[str]:
    bars = [(w.position - bar_of(w)[1] / 2, w.position + bar_of(w)[1] / 2) for w in new]
    others = {
        "a bearing": shaft.bearings,
        "a drive": shaft.drives,
        "a present counterweight": [weight.position for weight in shaft.counterweights],
        "the shaft's end": shaft.extent(length),
    }
    met = [
        name
        for name, places in others.items()
        if any(start < x < end for x in places for start, end in bars)
    ]
    met += ["the next bar"] * any(left[1] > right[0] for left, right in pairwise(bars))
    if met:
        yield (
            f"These bars cannot be built: one collides with {' and '.join(met)}. At a larger "
            "radius the bars are shorter and lighter, but they add more inertia."
        )


def _peak_rates(case: Sley, picks_per_minute: float) -> tuple[float, float]:
    """Of the acceleration of a point 1 m from the shaft's axis: the whole, and that along its
    path. Differences do not ring at a jump in acceleration, as its own series would."""
    drive, radius = drive_of(case), radius_of(case) or 1.0
    drive = replace(drive, radius=radius) if drive.is_angle else drive
    travel = cycle_of(drive, float(np.ptp(case.fell_extent))).travel
    angle = synthesise(travel, _FINE_STEPS)[:: _FINE_STEPS // _STEPS] / radius
    step, last, following = 60 / picks_per_minute / _STEPS, np.roll(angle, 1), np.roll(angle, -1)
    along, inward = (last - 2 * angle + following) / step**2, ((following - last) / 2 / step) ** 2
    return float(np.hypot(along, inward).max()), float(np.abs(along).max())


def _figures(case: Sley, rates: tuple[float, float] | None) -> BalanceFigures:
    (mass, _, inertia), moment = moving_parts(case), abs(unbalance(case)[0])
    assert inertia is not None
    forces = (moment * rates[0], inertia * rates[1]) if rates else (None, None)
    return BalanceFigures(moment, mass, inertia, _first_hz(case), *forces)


def _first_hz(case: Sley, count: int = 3) -> float:
    with quietly():  # Its doubts are those of the sley's modes, wherever they are asked for.
        modes = frame_modes(case, count, "free")
    shares = modes.kinetic_shares
    sways = is_sway(shares["lengthwise"], 1 - shares["blade"] - shares["shaft"])
    counted = modes.hz if case.design and case.design.lengthwise else modes.hz[~sways]
    return float(counted[0]) if len(counted) else _first_hz(case, 2 * count)
