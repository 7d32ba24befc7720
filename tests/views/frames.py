"""Drawn sleys for the tests of views and exports."""

from batten import Blade, Fell, Mass, Sley, sections
from batten.model.attachments import Pad
from batten.model.section import Reed
from batten.model.shaft import RockingShaft

BOX = sections.Box(front_to_back=0.1, height=0.08, wall=0.005)
BAR = sections.Rectangle(front_to_back=0.08, height=0.06)
TAPERED = {"length": 0.4, "front_to_back": (0.12, 0.06), "thickness": (0.03, 0.02)}

ON_A_SHAFT = Sley(
    [sections.segment(2.0, BOX, "steel", reed=Reed(mass_per_length=2, offset=0.1, height=0.1))],
    [
        Blade(0.3, **TAPERED, material="steel", pad=Pad(length=0.1, thickness=0.01)),
        Blade(1.6, **TAPERED, material="steel", driven=False),
    ],
    masses=[Mass(1.0, mass=0.5, mass_offset=0.05, forward_offset=-0.12)],
    fell=Fell(3e5, arm=0.1),
    rocking_shaft=RockingShaft(
        section=sections.Round(diameter=0.06),
        material="steel",
        bearings=[-0.1, 2.1],
        drives=[-0.1],
        drive_stiffness=2e5,
        rod_height=0.25,
        rod_stiffness=1e7,
    ),
    title="On a shaft",
)
CLAMPED = Sley(
    [sections.segment(2.0, BAR, "steel")],
    [
        Blade(0.4, length=0.5, front_to_back=0.06, thickness=0.012, material="steel"),
        Blade(1.5, length=0.5, section=sections.Tube(diameter=0.05, wall=0.004), material="steel"),
    ],
)
