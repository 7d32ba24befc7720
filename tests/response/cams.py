"""Cam laws written out as handbooks give them, and tables of random cams to try the range on."""

import math
import warnings
from dataclasses import replace
from typing import NamedTuple

import numpy as np

import batten
from batten import Blade, CamLaw, Damping, Drive, Harmonic, Segment, Sley
from batten.model.cam import Cam, CamSegment

PI = math.pi


def modified_sine(x):
    start = PI * x - np.sin(4 * PI * x) / 4
    middle = 2 + PI * x - 9 / 4 * np.sin(PI / 3 + 4 * PI * x / 3)
    return np.select([x < 1 / 8, x < 7 / 8], [start, middle], 4 + start) / (4 + PI)


def modified_trapezoid(x):
    u = np.minimum(x, 1 - x)
    start = 2 * u - np.sin(4 * PI * u) / (2 * PI)
    level = 1 / 4 - 1 / (2 * PI) + 2 * (u - 1 / 8) + 4 * PI * (u - 1 / 8) ** 2
    end = -PI / 2 + 2 * (1 + PI) * u - np.sin(4 * PI * u - PI) / (2 * PI)
    half = np.select([u < 1 / 8, u < 3 / 8], [start, level], end) / (2 + PI)
    return np.where(x < 0.5, half, 1 - half)


RISES = {
    "harmonic": lambda x: (1 - np.cos(PI * x)) / 2,
    "cycloidal": lambda x: x - np.sin(2 * PI * x) / (2 * PI),
    "modified-sine": modified_sine,
    "modified-trapezoid": modified_trapezoid,
    "3-4-5": lambda x: 10 * x**3 - 15 * x**4 + 6 * x**5,
    "4-5-6-7": lambda x: 35 * x**4 - 84 * x**5 + 70 * x**6 - 20 * x**7,
}


def cam_of(*segments):
    """From (degrees, rise, curve), or (degrees,) for a dwell."""
    return Cam([CamSegment(math.radians(over), *rest) for over, *rest in segments])


def lift(motion, angles):
    """The value of a `Cam`, or of `Harmonic` terms, at shaft angles in rad."""
    if not isinstance(motion, Cam):
        return sum(h.amplitude * np.cos(h.order * angles + h.phase) for h in motion)
    total, start = np.zeros(len(angles)), 0.0
    for segment in motion.segments:
        if segment.curve:
            x = np.clip((angles % math.tau - start) / segment.over, 0, 1)
            total += segment.rise * RISES[segment.curve](x)
        start += segment.over
    return total


def sley_with(drive, stiffness=2e7, damping=5e-5):
    beam = Segment(2.4, bending_rigidity=920e3, mass_per_length=21.7)
    blades = [Blade(x, stiffness=stiffness) for x in (0.5, 1.9)]
    return Sley([beam], blades, damping=Damping(bending=damping), drive=drive)


def random_motion(random):
    """A single or double beat with a dwell, a rise and return with none, or a crank's motion."""
    height, kind = random.uniform(0.04, 0.14), random.choice(4, p=[0.55, 0.15, 0.15, 0.15])
    if kind == 3:
        decay, phases = random.uniform(0.05, 0.4), random.uniform(-0.5, 0.5, 20)
        return [Harmonic(n + 1, height / 2 * decay**n / (n + 1), phases[n]) for n in range(20)]
    up = str(random.choice(list(RISES)))
    down = up if random.random() < 0.7 else str(random.choice(list(RISES)))
    out, back = random.uniform(50, 110, 2)
    if random.random() < 0.6:
        out, back = 5 * round(out / 5), 5 * round(back / 5)
    if kind == 2:
        return cam_of((out + 90, height, up), (270 - out, -height, down))
    dip = height * random.uniform(0.1, 0.3)
    second = [(35, -dip, down), (35, dip, up)] * int(kind == 1)
    dwell = 360 - out - back - 35 * len(second)
    return cam_of((out, height, up), *second, (back, -height, down), (dwell,))


def random_table(random, motion):
    """Even or uneven rows, rounded in millimetres or inches, with dwells in full or by two rows."""
    step = random.choice([0.5, 1, 1, 2, 2.5, 5, 5, 10, 15])
    degrees = np.arange(0, 360 + step / 2, step)
    if random.random() < 0.25:
        degrees[1:-1] += np.round(random.uniform(-0.35, 0.35, len(degrees) - 2) * step, 1)
    origin = random.choice([0, 0, 5 * random.integers(72), random.uniform(0, 360)])
    values = lift(motion, np.radians(degrees + origin))
    unit, decimals = (0.0254, 1) if random.random() < 0.2 else (1e-3, 0)
    values = np.round(values / unit, decimals + random.choice([1, 2, 2, 3, 3, 4, 6])) * unit
    kept = np.ones(len(values), bool)
    if random.random() < 0.4:
        kept[1:-1] = (values[1:-1] != values[:-2]) | (values[1:-1] != values[2:])
    return CamLaw(np.radians(degrees[kept]), values[kept])


class Trial(NamedTuple):
    """The deviation at beat-up from the exact law and from its table, and the table's range."""

    truth: float
    found: float
    least: float
    greatest: float
    warned: bool
    peak_error: float  # The larger of the worst deviation's and the blade force's, as a share.

    @property
    def covered(self):
        return self.least <= self.truth <= self.greatest

    @property
    def reach(self):
        return self.greatest / self.found - 1


def trial(seed):
    random = np.random.default_rng(seed)
    motion = random_motion(random)
    table = random_table(random, motion)
    drive = Drive(random.uniform(200, 900), motion, beat_up_force=random.choice([0, 5e3]))
    sley = sley_with(drive, 10 ** random.uniform(6.8, 7.8), 10 ** random.uniform(-4.6, -4))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", batten.BattenWarning)
        exact = batten.response(sley)
        found = batten.response(replace(sley, drive=replace(drive, motion=table)))
    warned = any("does not determine" in doubt for doubt in found.doubts)
    peaks = [(r.peak_deviation, r.peak_blade_force.max()) for r in (found, exact)]
    deviations = exact.beat_up_deviation, found.beat_up_deviation, *found.beat_up_deviation_range
    return Trial(*deviations, warned, np.abs(np.divide(*peaks) - 1).max())
