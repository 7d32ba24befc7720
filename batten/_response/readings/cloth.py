"""The pick that a reed lays. It lies where the reed reached furthest, at each place."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from batten._response.readings.places import Places
from batten.analytic.peaks import top_of
from batten.errors import Doubt
from batten.model.arrays import Floats
from batten.model.attachments import is_driven
from batten.model.quantities import MICRONS, SPEED
from batten.model.shaft import carried
from batten.model.sley import Sley

_OFF_CENTRE = 0.01
"""Of the cloth's width."""
_MOST_ROUNDS, _ROUNDING = 30, 1e-10


class LaidPick(NamedTuple):
    """Lengths are in m, and positive toward the fell.

    Attributes:
        line: at each place along the cloth, from where a rigid sley would lay it.
        bow: the width of the band that holds it, about the straight line that fits it best.
        skew: the rise of that straight line, from the cloth's left edge to its right.
    """

    line: Floats
    bow: float
    skew: float


def laid(places: Places, rigid: Floats, displacement: Floats, at_beat_up: Floats) -> LaidPick:
    """From the (steps,) travel of a rigid reed and the (steps, places) displacement of the real
    one. A sley that is given no motion lays its pick at beat-up."""
    line = at_beat_up
    if rigid.any():
        order = np.roll(np.arange(len(rigid)), -rigid.argmin())
        near = rigid[order] >= rigid.max() - np.ptp(displacement)
        steps = order[np.convolve(near, [1, 1, 1], "same") > 0]
        line = top_of(rigid[steps] + displacement[steps].T) - top_of(rigid[order])
    bent = places.deviation(line)
    skew = float((line - bent)[-1] - (line - bent)[0])
    return LaidPick(line, float(np.ptp(bent)), skew if abs(skew) > _ROUNDING else 0.0)


def worse(first: LaidPick, second: LaidPick) -> LaidPick:
    """Of picks that differ: the more bowed, with the greater skew of the two."""
    skew = max(first.skew, second.skew, key=abs)
    return max(first, second, key=lambda pick: pick.bow)._replace(skew=skew)


def pressed(reed: Floats, springs: Floats, penetration: float) -> Floats:
    """The reed's displacement where it stands against the fell.

    Args:
        reed: (coordinates, places), for coordinates of unit stiffness.
        springs: (places,) the fell's stiffness at each.
    """
    touching, line = np.full(len(springs), penetration > 0), 0 * springs
    for _ in range(_MOST_ROUNDS):
        held = reed * springs * touching
        stiffness = np.eye(len(reed)) + held @ reed.T
        line = -np.linalg.solve(stiffness, held.sum(axis=1) * penetration) @ reed
        if (touching == (touching := line + penetration > 0)).all():
            break
    return line


def skew_doubts(sley: Sley, skew: float, speed: float) -> Iterator[Doubt]:
    """If the case limits the reed's deviation and not the skew, and the skew is beyond that."""
    if (brief := sley.design) and not brief.max_skew and abs(skew) > (brief.max_deviation or 1e9):
        yield Doubt(
            "skewed-pick",
            f"the pick is skewed by {MICRONS(abs(skew), brief.max_deviation)} across the cloth at "
            f"{SPEED(speed)}, which is more than max_deviation. {skew_cause(sley)} To limit the "
            "skew, give max_skew",
        )


def skew_cause(sley: Sley) -> str:
    """The likeliest way in which the sley differs on the two sides of the cloth's middle."""
    (start, end), shaft = sley.fell_extent, sley.rocking_shaft

    def off_centre(places: list[float]) -> float:
        off = sum(places) / len(places) - (start + end) / 2 if places else 0.0
        return off * (abs(off) > _OFF_CENTRE * (end - start))

    if shaft and abs(off := off_centre(list(shaft.drives))) > 10 * _OFF_CENTRE * (end - start):
        return (
            "The rocking shaft twists, since it is driven from the "
            f"{'right' if off > 0 else 'left'}. Drive it at both ends or in the middle, or make "
            "it thicker."
        )

    def stiffest(name: str) -> list[float]:
        rates = shaft.stiffnesses(name) if shaft else ()
        pairs = zip(getattr(shaft, name, ()), rates, strict=True)
        return [x for x, rate in pairs if min(rates) < rate == max(rates)]

    parts = {
        "the stiffest drive stands": stiffest("drives"),
        "the driven blades stand": [b.position for b in sley.blades if is_driven(b)],
        "the blades stand": [blade.position for blade in sley.blades],
        "the bearings stand": list(shaft.bearings) if shaft else [],
        "the stiffest bearings stand": stiffest("bearings"),
        "the drives stand": list(shaft.drives) if shaft else [],
        "the beam reaches": [sley.length / 2],
        "the fitted masses stand": [mass.position for mass in sley.masses],
        "the hubs and counterweights stand": [p.position for _, p in carried(shaft)]
        if shaft
        else [],
    }
    if all(map(is_driven, sley.blades)):
        del parts["the driven blades stand"]
    for words, places in parts.items():
        if off := off_centre(places):
            side = "right" if off > 0 else "left"
            return (
                f"One side deflects more, since {words} further to the {side} than the cloth does."
            )
    return "One side deflects more, since the sley is not symmetric about its middle."
