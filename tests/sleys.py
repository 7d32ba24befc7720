"""Sleys that tests share: a textbook beam, the reference cases, and seeded random ones."""

import json
import math
from dataclasses import replace

import numpy as np
import pytest

import batten
from batten import RIGID, Blade, Fell, Mass, Segment, Sley
from tests.paths import DATA

LENGTH, EI, MU, GJ, IP = 4.2, 9.2e5, 21.7, 3.7e5, 0.09
BEAM = Segment(
    LENGTH,
    bending_rigidity=EI,
    mass_per_length=MU,
    torsional_rigidity=GJ,
    polar_inertia_per_length=IP,
)


def pin(position):
    return Blade(position, stiffness=RIGID, twist_stiffness=RIGID)


def clamp(position):
    return replace(pin(position), slope_stiffness=RIGID)


PINNED = Sley([BEAM], [pin(0), pin(LENGTH)])


def bending_hz(beta_l, length=LENGTH):
    """The frequency of a uniform beam whose wave number times length is `beta_l`."""
    return (np.asarray(beta_l) / length) ** 2 * math.sqrt(EI / MU) / math.tau


def reference(name):
    return batten.load(DATA / "beams" / f"{name}.toml")


def reference_spectra(folder):
    """Parameters (path, phase, family, hz, tolerance) for every spectrum in a data folder."""
    for path in sorted((DATA / folder).glob("*.toml")):
        data = json.loads(path.with_suffix(".json").read_text())
        for phase in ("free", "beat-up"):
            for family, hz in data.get(phase, {}).items():
                arguments = path, phase, family, hz, data.get("tolerance", 1e-12)
                yield pytest.param(*arguments, id=f"{path.stem}-{phase}-{family}")


def random_sley(seed, decades=2):
    """A stepped sley of any theory. Springs and masses span ±`decades` about the usual."""
    rng, coupled = np.random.default_rng(seed), bool(seed % 2)

    def around(value, spread=decades, zero=0.0, rigid=0.0):
        draw = rng.random()
        scattered = value * 10 ** rng.uniform(-spread, spread)
        return 0.0 if draw < zero else RIGID if draw > 1 - rigid else scattered

    def inertia():
        mass, offset = around(6, decades / 2, zero=0.3), rng.uniform(-0.1, 0.1) * coupled
        return {
            "mass": mass,
            "mass_offset": offset,
            "rotary_inertia": around(0.02, decades / 2, zero=0.5),
            "polar_inertia": mass * offset**2 + around(0.02, decades / 2, zero=0.3),
        }

    segments = []
    for _ in range(rng.integers(1, 5)):
        mass, offset = around(MU, decades / 4), rng.uniform(-0.05, 0.05) * coupled
        segments.append(
            Segment(
                around(1.2, decades / 4),
                bending_rigidity=around(EI, decades / 2),
                mass_per_length=mass,
                torsional_rigidity=around(GJ, decades / 2),
                polar_inertia_per_length=mass * offset**2 + around(IP, decades / 4),
                shear_rigidity=around(1e8, decades / 4),
                rotary_inertia_per_length=around(0.03, decades / 4),
                mass_offset=offset,
            )
        )
    joints = np.cumsum([0.0, *(segment.length for segment in segments)])

    def position():
        return rng.choice(joints) if rng.random() < 0.3 else rng.uniform(0, joints[-1])

    blades = [
        Blade(
            position(),
            stiffness=around(2e7, zero=0.1, rigid=0.2),
            slope_stiffness=around(4e4, zero=0.4, rigid=0.1),
            twist_stiffness=around(1.5e5, zero=0.2, rigid=0.1),
            **inertia(),
        )
        for _ in range(rng.integers(0, 7))
    ]
    start, end = np.sort(rng.uniform(0, joints[-1], 2))
    return Sley(
        segments,
        blades,
        masses=[Mass(position(), **inertia()) for _ in range(rng.integers(0, 3))],
        fell=Fell(around(4e5, min(decades, 3)), arm=rng.uniform(-0.2, 0.2), start=start, end=end),
        theory="timoshenko" if seed % 4 >= 2 else "euler-bernoulli",
        coupled=coupled,
    )
