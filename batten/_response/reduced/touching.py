"""From a loom's last pick to what is told of its contact."""

import math

import numpy as np

from batten.analytic.contact.loom import Loom
from batten.model.arrays import Floats, frozen
from batten.results.contact import Contact


def contact_of(loom: Loom, x: Floats, beat_up_angle: float, period: int | None) -> Contact:
    """The contact at places x, with angles counted from `beat_up_angle`."""
    touch, steps = loom.touch(), len(loom.loads)
    pressed = touch.urge > 0
    hardest = np.full(steps, -np.inf)
    hardest[touch.steps] = touch.urge.max(axis=1)
    rigid = loom.free.travel + loom.penetration > 0
    return Contact(
        penetration=loom.penetration,
        x=x,
        widths=loom.bed.widths,
        steps=frozen(touch.steps),
        force=frozen(np.maximum(touch.urge, 0.0)),
        advance=frozen(touch.passed.max(axis=0)),
        angles=frozen(_angles(hardest, beat_up_angle)),
        touches=frozen(_runs(pressed)),
        beats=int(_runs(rigid)),
        period=period,
    )


def _runs(holds: np.ndarray) -> np.ndarray:
    """How many stretches there are, round the first axis, through which something holds."""
    starts = (holds & ~np.roll(holds, 1, axis=0)).sum(axis=0)
    return np.asarray(np.maximum(starts, holds.any(axis=0)))


def _angles(hardest: Floats, beat_up_angle: float) -> Floats:
    """(n, 2) where the hardest push on the reed passes zero, on its way up and then down."""
    pressed, step = hardest > 0, math.tau / len(hardest)
    if pressed.all():
        return np.array([[-math.pi, math.pi]])
    crossings = []
    for way in (-1, 1):
        beside = np.roll(hardest, -way)
        last = np.flatnonzero(pressed & (beside <= 0))
        crossings.append((last + way * hardest[last] / (hardest[last] - beside[last])) * step)
    starts, ends = crossings
    lengths = (np.roll(ends, -int(pressed[0] and pressed[-1])) - starts) % math.tau
    middles = np.remainder(starts + lengths / 2 - beat_up_angle + math.pi, math.tau) - math.pi
    return np.asarray((middles[:, None] + np.outer(lengths, [-0.5, 0.5]))[np.argsort(middles)])
