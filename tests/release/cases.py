"""Illustrative cases that between them hold every key, for a release to save."""

import math
import shutil
from dataclasses import replace
from pathlib import Path

import batten
from batten import RIGID, Blade, Damping, DesignBrief, Drive, Fell, Mass, Segment, Sley, sections
from tests.release.surface import run

_LINKAGES = (
    *(f"cases/{name}.toml" for name in ("sinker", "sley-drive", "traverse")),
    *(
        f"tests/data/linkages/{name}.toml"
        for name in ("teaching-four-bar", "triad", "watt-six-bar")
    ),
)


def write_cases(checkout):
    """Fill the working folder with the release's own linkages, and with sleys that it saves."""
    for name in _LINKAGES:
        shutil.copy(checkout / name, ".")
    Path("law.csv").write_text("shaft [deg],sword [deg]\n0,5\n90,0\n180,-5\n270,0\n")
    for name, sley in (_by_numbers() | _from_drawings()).items():
        batten.save(sley, f"{name}.toml")
    drawn = checkout / "cases/drawn-sley.toml"
    for case, blades in ((checkout / "cases/blade-study.toml", 5), (shutil.copy(drawn, "."), 4)):
        run("design", case, "--blades", blades, "-o", f"chosen-{Path(case).name}")
    Path(drawn.name).unlink()


def _by_numbers():
    beam = Segment(2.6, bending_rigidity=6.1e5, mass_per_length=17.3)
    twisting = replace(beam, torsional_rigidity=2.9e5, polar_inertia_per_length=0.07)
    blade = Blade(0.5, stiffness=1.7e7, slope_stiffness=3e4, twist_stiffness=1.2e5, mass=4.5)
    blades = [blade, replace(blade, position=2.0, rotary_inertia=0.004, polar_inertia=0.02)]
    fell, damping = Fell(3.5e5, arm=0.11), Damping(bending=6e-5, fell=500, torsion=12)
    sley = Sley([twisting], blades, fell=fell, damping=damping)

    terms = [batten.Harmonic(1, 0.09), batten.Harmonic(2, 0.012, 0.3)]
    beat = {"beat_up_force": 4e3, "beat_up_duration": 1.5, "beat_up_angle": 0.1}
    angles = [math.tau * step / 8 for step in range(8)]
    law = batten.CamLaw(angles, [0.05 * math.cos(angle) for angle in angles])
    four_bar = batten.LinkageMotion(
        batten.load("sley-drive.toml"), "sword", Path("sley-drive.toml")
    )

    needs = {"min_frequency": 50, "harmonics": 3, "picks_per_minute": (300, 400), "margin": 0.05}
    places = {"keep_out": [(1.2, 1.4)], "min_spacing": 0.2, "fixed": [0.5], "holes": [1, 1.9, 2.2]}
    brief = DesignBrief(
        blades=[2], family="bending", phase="both", tolerance=2e-3, **needs, **places
    )
    other = DesignBrief(blade=blade, driven=2, symmetric=True, max_deviation=2e-4)

    deep = replace(twisting, shear_rigidity=8e7, rotary_inertia_per_length=0.05, mass_offset=0.01)
    held = Blade(0.3, stiffness=RIGID, slope_stiffness=RIGID, twist_stiffness=RIGID)
    fitting = Mass(3.1, mass=3, rotary_inertia=0.002, polar_inertia=0.03, mass_offset=-0.04)
    return {
        "pinned": Sley([beam], [Blade(x, stiffness=RIGID) for x in (0, 2.6)]),
        "harmonics": replace(
            sley, drive=Drive(310, terms, radius=0.55, speed_range=(280, 340), **beat)
        ),
        "cam-law": replace(sley, drive=Drive(280, law), design=other),
        "linkage-drive": replace(sley, drive=Drive(300, four_bar, radius=0.58)),
        "brief": replace(sley, design=brief),
        "stepped": Sley(
            [deep, replace(deep, length=0.9, shear_rigidity=RIGID, bending_rigidity=4e5)],
            [held, replace(blades[1], mass_offset=0.03)],
            masses=[fitting],
            fell=replace(fell, start=0.2, end=3.3),
            theory="timoshenko",
            coupled=True,
            title='Батан "stepped", 3.5 m',
        ),
    }


def _from_drawings():
    size = {"front_to_back": 0.12, "height": 0.08}
    flanged = size | {"web_thickness": 0.005, "flange_thickness": 0.008}
    shapes = (
        sections.Rectangle(**size),
        sections.Box(**size, wall=0.006),
        sections.Round(diameter=0.09),
        sections.Tube(diameter=0.1, wall=0.005),
        sections.Channel(**flanged, opening="back"),
        sections.IBeam(**flanged, web="flat"),
        sections.Angle(**size, wall=0.008, corner="top-front"),
    )
    iron = sections.Material(youngs_modulus=1.7e11, shear_modulus=6.7e10, density=7100)
    materials = [sections.STEEL, sections.ALUMINIUM, iron] * 3
    reed = sections.Reed(mass_per_length=2.2, offset=0.1, height=0.11)
    segments = [
        sections.segment(0.4, *pair, reed=reed) for pair in zip(shapes, materials, strict=False)
    ]
    polygon = sections.Polygon(
        points=[(0, 0), (0.12, 0), (0.1, 0.08), (0.02, 0.08)],
        holes=[[(0.04, 0.03), (0.08, 0.03), (0.08, 0.05), (0.04, 0.05)]],
    )
    blades = [Blade(x, stiffness=2e7, twist_stiffness=1.5e5) for x in (0.4, 2.2)]
    return {
        "sections": Sley(segments, blades, theory="timoshenko", coupled=True),
        "polygon": Sley([sections.segment(2.6, polygon, sections.ALUMINIUM)], blades),
    }
