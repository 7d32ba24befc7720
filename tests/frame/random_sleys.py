"""Seeded random sleys from drawings, with their mirror images and split twins."""

from dataclasses import replace

import numpy as np

from batten import RIGID, Blade, Fell, Mass, Sley, sections
from batten.model.frame.members import Joint
from batten.model.shaft import RockingShaft
from batten.sections import ALUMINIUM, STEEL, Reed

# A section's constants take a solution of their own, so the sleys share a few.
WALLS = {"web_thickness": 0.005, "flange_thickness": 0.007}
BEAMS = (
    sections.Rectangle(front_to_back=0.08, height=0.04),
    sections.Round(diameter=0.07),
    sections.Tube(diameter=0.09, wall=0.004),
    sections.Box(front_to_back=0.1, height=0.07, wall=0.004),
    sections.Channel(front_to_back=0.11, height=0.06, opening="up", **WALLS),
    sections.Channel(front_to_back=0.07, height=0.1, opening="back", **WALLS),
    sections.IBeam(front_to_back=0.08, height=0.1, web="upright", **WALLS),
    sections.Angle(front_to_back=0.1, height=0.07, wall=0.008, corner="bottom-back"),
)
SYMMETRIC_BLADES = BEAMS[1:4] + BEAMS[5:7]
"""Their own mirror images along the beam."""


def pick(rng, options):
    return options[rng.integers(len(options))]


def powers(rng, low, high):
    return 10 ** rng.uniform(low, high)


def material(rng, massless=0.0):
    chosen = pick(rng, (STEEL, ALUMINIUM))
    return replace(chosen, density=0.0) if rng.random() < massless else chosen


def inertia(rng):
    mass, (forward, up) = rng.uniform(0.2, 4), rng.uniform(-0.08, 0.08, 2)
    return {
        "mass": mass,
        "forward_offset": forward,
        "mass_offset": up,
        "polar_inertia": mass * (forward**2 + up**2 + pick(rng, (1e-9, 2e-3))),
        "rotary_inertia": pick(rng, (0, 0.01)),
    }


def spring_blade(rng, position):
    names = "", "vertical_", "lengthwise_", "slope_", "vertical_slope_", "twist_"
    springs = {
        f"{name}stiffness": pick(rng, (0, RIGID, *[powers(rng, 3, 9)] * 2)) for name in names
    }
    return Blade(position, **springs, **inertia(rng))


def drawn_blade(rng, position, length, blades):
    depths, thicknesses = rng.uniform(0.04, 0.12, 2), rng.uniform(0.008, 0.03, 2)
    drawing = pick(
        rng,
        (
            {"front_to_back": depths[0], "thickness": thicknesses[0]},
            {"front_to_back": tuple(depths), "thickness": tuple(thicknesses)},
            {"section": pick(rng, blades)},
        ),
    )
    return Blade(
        position,
        length=length,
        material=material(rng, massless=0.15),
        forward=pick(rng, (0, rng.uniform(-0.008, 0.008))),
        driven=bool(rng.random() < 0.7),
        **drawing,
        **pick(rng, ({}, inertia(rng))),
    )


def rocking_shaft(rng, length, blades):
    bearings = rng.uniform(-0.1, length + 0.1, rng.integers(2, 5)).tolist()
    bearings[0] = pick(rng, (bearings[0], blades[0].position))
    drives = {
        "drives": rng.uniform(-0.2, length, rng.integers(1, 3)).tolist(),
        "drive_stiffness": pick(rng, (RIGID, powers(rng, 4, 7))),
    }
    rods = {
        "rod_height": rng.uniform(0.3, 0.8) * min(blade.length for blade in blades),
        "rod_stiffness": pick(rng, (RIGID, powers(rng, 6, 9))),
    }
    driven = any(blade.driven for blade in blades)
    return RockingShaft(
        section=pick(rng, BEAMS[1:5]),
        material=material(rng, massless=0.15),
        bearings=bearings,
        bearing_stiffness=pick(rng, (RIGID, powers(rng, 7, 10))),
        thrust_bearing=pick(rng, bearings),
        **pick(rng, (drives, rods, drives | rods) if driven else (drives,)),
    )


def random_sley(seed, blade_sections=BEAMS):
    """Seeds take turns: springs alone, clamped feet among springs, and twice a shaft."""
    rng = np.random.default_rng(seed)
    reed = Reed(mass_per_length=2, offset=0.09, height=0.1, forward_offset=rng.uniform(-0.03, 0.03))
    segments = [
        sections.segment(
            rng.uniform(0.7, 1.6), pick(rng, BEAMS), material(rng), reed=pick(rng, (None, reed))
        )
        for _ in range(rng.integers(1, 4))
    ]
    steps = np.cumsum([segment.length for segment in segments])
    length, reach, kind = steps[-1], rng.uniform(0.25, 0.6), seed % 4
    slots = np.linspace(0, length, 6)
    blades = []
    for position in rng.permutation(slots)[: rng.integers(1 if kind else 0, 5)].tolist():
        if kind == 0 or (kind == 1 and blades and rng.random() < 0.3):
            blades.append(spring_blade(rng, position))
        else:
            underside = segments[np.searchsorted(steps[:-1], position)].section.bounds[0, 1]
            blades.append(drawn_blade(rng, position, reach + underside, blade_sections))
    start, end = np.sort(rng.uniform(0, length, 2))
    return Sley(
        segments,
        blades,
        masses=[Mass(x, **inertia(rng)) for x in rng.uniform(0, length, rng.integers(3))],
        fell=Fell(powers(rng, 4, 7), arm=rng.uniform(0, 0.15), start=start, end=end),
        theory=pick(rng, ("timoshenko", "euler-bernoulli")),
        rocking_shaft=rocking_shaft(rng, length, blades) if kind > 1 else None,
        spatial=True,
        joints="rigid",
    )


def random_joints(seed):
    """Gives each blade a full compliance, about that of a thin wall, tied to the warping too."""

    def joint_of(_segment, _blade):
        root = rng.normal(size=(6, 6)) * np.repeat([2e-5, 5e-4], 3)[:, None]
        link = rng.normal(size=6) * np.repeat([1e-3, 2e-2], 3)
        return Joint(root @ root.T, link, powers(rng, 0, 3))

    rng = np.random.default_rng(seed)
    return joint_of


def mirrored(sley):
    """End for end. Blades' sections must be among `SYMMETRIC_BLADES`."""

    def turned(parts):
        return [replace(part, position=max(sley.length - part.position, 0.0)) for part in parts]

    if shaft := sley.rocking_shaft:
        shaft = replace(
            shaft,
            bearings=[sley.length - x for x in shaft.bearings],
            drives=[sley.length - x for x in shaft.drives],
            thrust_bearing=sley.length - shaft.thrust_bearing,
        )
    return replace(
        sley,
        segments=sley.segments[::-1],
        blades=turned(sley.blades),
        masses=turned(sley.masses),
        fell=replace(
            sley.fell, start=sley.length - sley.fell.end, end=sley.length - sley.fell.start
        ),
        rocking_shaft=shaft,
    )


def split(sley, gap=1e-6):
    """With each segment in three, one of them `gap` long, and a station by each blade."""
    segments = [
        sections.segment(length, one.section, one.material, reed=one.reed)
        for one in sley.segments
        for length in (0.37 * one.length, gap, 0.63 * one.length - gap)
    ]
    nothing = [Mass(abs(blade.position - gap)) for blade in sley.blades]
    return replace(sley, segments=segments, masses=[*sley.masses, *nothing])
