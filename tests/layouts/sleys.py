"""Sleys for the tests of layouts. The numbers are illustrative."""

from dataclasses import replace

import numpy as np

import batten
from batten import Blade, Fell, Mass, Segment, Sley, sections
from tests.paths import DATA

WIDE = batten.load(DATA / "beams" / "wide-loom.toml")

BLADE = Blade(
    0.5, stiffness=6e7, slope_stiffness=2e5, twist_stiffness=2e5, mass=5.0, polar_inertia=0.02
)


def _segment(length, bending, mass, torsion, polar):
    return Segment(
        length,
        bending_rigidity=bending,
        mass_per_length=mass,
        torsional_rigidity=torsion,
        polar_inertia_per_length=polar,
        shear_rigidity=100 * bending,
        rotary_inertia_per_length=0.03,
    )


STEPPED = Sley(
    [
        _segment(1.1, 4e5, 14.0, 1.5e5, 0.07),
        _segment(1.7, 1.6e6, 31.0, 6e5, 0.16),
        _segment(0.9, 7e5, 19.0, 2e5, 0.10),
    ],
    [BLADE, replace(BLADE, position=3.0)],
    masses=[Mass(3.4, mass=22.0, rotary_inertia=0.3, polar_inertia=0.2)],
    fell=Fell(9e5, arm=0.12, start=0.3, end=3.1),
)
"""Unsymmetric in every way. Its shear acts once its `theory` is changed."""


def variant(sley, **changes):
    """With another theory; if coupled, with every mass off the axis."""
    if changes.get("coupled"):
        for parts, offset in (("segments", -0.03), ("blades", 0.04), ("masses", 0.05)):
            changes[parts] = [replace(part, mass_offset=offset) for part in getattr(sley, parts)]
    return replace(sley, **changes)


def unit_beam(*blades):
    """Length, rigidities and inertias of 1, so that ω is (βL)² in bending and qL in torsion."""
    keys = "bending_rigidity", "mass_per_length", "torsional_rigidity", "polar_inertia_per_length"
    return Sley([Segment(1.0, **dict.fromkeys(keys, 1.0))], blades)


def moved(sley, positions):
    blades = zip(sley.blades, positions, strict=True)
    return replace(sley, blades=[replace(blade, position=x) for blade, x in blades])


def grid(length, steps, blades):
    """Every layout of blades, in every order, on evenly spaced places."""
    axes = np.meshgrid(*[np.linspace(0, length, steps + 1)] * blades)
    return np.stack(axes, axis=-1).reshape(-1, blades)


def ascending(layouts):
    return layouts[(np.diff(layouts) >= 0).all(axis=1)]


def brief_case(name):
    return batten.load(DATA / "designs" / f"{name}.toml")


PLATE = Blade(0.4, length=0.3, front_to_back=0.09, thickness=0.02, material="steel")
BAR = sections.Rectangle(front_to_back=0.08, height=0.05)
DRAWN = Sley(
    [sections.segment(2.4, BAR, sections.STEEL)],
    [PLATE, replace(PLATE, position=2.0)],
    masses=[Mass(0.1, mass=5.0)],
    joints="rigid",
)
"""Clamped at its feet. It sways lengthwise far below its other modes."""
SHAFT = batten.RockingShaft(
    section=sections.Tube(diameter=0.1, wall=0.012),
    material="steel",
    bearings=[0.0, 0.55, 1.8, 2.4],
    drives=[0.0],
    drive_stiffness=3e6,
)
