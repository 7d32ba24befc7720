"""A sley that is simple enough to be worked by hand. It is illustrative."""

import math
from dataclasses import replace

from batten import Blade, Damping, Drive, Fell, Harmonic, RockingShaft, Sley
from batten.sections import STEEL, Rectangle, Round, segment

HEIGHT, ARM, SWING, SPEED = 0.225, 0.08, 0.2, 6.0
"""Of the beam's axis and of the fell above that, m; the amplitude, rad; picks a minute."""
RATE = SPEED * math.tau / 60
BEAM, BLADE, SHAFT = 7850 * 0.06 * 0.05 * 1.6, 7850 * 0.08 * 0.03 * 0.2, 7850 * math.pi * 0.04**2
BODIES = [(BEAM, 0.8, 0.0, HEIGHT), (BLADE, 0.3, 0.0, 0.1), (BLADE, 1.1, 0.0, 0.1)]
"""The mass of each, its position, and its centre ahead of the shaft's axis and above it."""
INERTIA = (
    BEAM * (HEIGHT**2 + (0.06**2 + 0.05**2) / 12)
    + 2 * BLADE * (0.2**2 / 3 + 0.08**2 / 12)
    + 1.6 * SHAFT * 0.04**2 / 2
)


def sley(force=0.0, **shaft):
    keys = {"bearings": [0.0, 1.5], "drives": [0.7], "drive_stiffness": 2e6} | shaft
    blade = Blade(0.3, length=0.2, front_to_back=0.08, thickness=0.03, material=STEEL)
    return Sley(
        [segment(1.6, Rectangle(front_to_back=0.06, height=0.05), STEEL)],
        [blade, replace(blade, position=1.1)],
        rocking_shaft=RockingShaft(section=Round(diameter=0.08), material=STEEL, **keys),
        joints="rigid",
        fell=Fell(arm=ARM, start=0.2, end=1.2),
        damping=Damping(ratio=0.02),
        drive=Drive(
            SPEED, [Harmonic(1, SWING)], angular=True, beat_up_force=force, beat_up_duration=2.0
        ),
    )
