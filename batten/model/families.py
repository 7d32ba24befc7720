"""What each family of modes is: its freedoms, quantities, units and labels.

Results, pictures, export and design ask here, and never test a family's name.
"""

from dataclasses import dataclass
from typing import Literal, get_args

Family = Literal["bending", "torsion", "coupled", "spatial"]
FAMILIES: tuple[Family, ...] = get_args(Family)

Quantity = Literal[
    "deflection", "slope", "twist", "shear", "moment", "torque",
    "vertical", "vertical_slope", "lengthwise", "vertical_shear", "vertical_moment", "tension",
]  # fmt: skip
SPATIAL_QUANTITIES: tuple[Quantity, ...] = get_args(Quantity)
QUANTITIES = SPATIAL_QUANTITIES[:6]
"""A plane beam's motions, then the force that does work on each. A frame adds six likewise."""

UNITS: dict[Quantity, str] = dict(
    zip(
        SPATIAL_QUANTITIES,
        ("m", "rad", "rad", "N", "N·m", "N·m", "m", "rad", "m", "N", "N·m", "N"),
        strict=True,
    )
)


@dataclass(frozen=True, kw_only=True)
class Traits:
    """One family.

    Attributes:
        motions: the beam's, the one that stands for a mode first.
        description: of the model; ``{theory}`` stands for the theory of bending.
        inertia_unit: of an effective mass.
        needs: what gives a case this family.
        held_by: what stops its rigid-body motions.
        spatial: whether it is a space frame's, and not a plane beam's.
    """

    motions: tuple[Quantity, ...]
    description: str
    inertia_unit: str = "kg"
    needs: str
    held_by: str
    spatial: bool = False

    @property
    def leading(self) -> Quantity:
        """The motion that is shown unless another is asked for."""
        return self.motions[0]

    @property
    def freedoms(self) -> tuple[int, ...]:
        """The places in `QUANTITIES` of those of its motions that a plane beam has."""
        return tuple(QUANTITIES.index(motion) for motion in self.motions if motion in QUANTITIES)

    @property
    def bends(self) -> bool:
        """Whether the beam deflects."""
        return "deflection" in self.motions

    @property
    def twists(self) -> bool:
        """Whether the beam twists."""
        return "twist" in self.motions

    @property
    def mixed(self) -> bool:
        """Whether one mode can both bend and twist."""
        return self.bends and self.twists


TRAITS: dict[Family, Traits] = {
    "bending": Traits(
        motions=("deflection", "slope"),
        description="{theory} bending alone",
        needs="add bending_rigidity and mass_per_length to its segments",
        held_by="stiffness to blades at two places",
    ),
    "torsion": Traits(
        motions=("twist",),
        description="Torsion alone",
        inertia_unit="kg·m²",
        needs="add torsional_rigidity and polar_inertia_per_length to its segments",
        held_by="twist_stiffness to a blade",
    ),
    "coupled": Traits(
        motions=("deflection", "slope", "twist"),
        description="{theory} bending, coupled with torsion",
        needs="set coupled = true",
        held_by="stiffness to blades at two places, and twist_stiffness to one",
    ),
    "spatial": Traits(
        motions=("deflection", "slope", "twist", "vertical", "vertical_slope", "lengthwise"),
        description="A space frame of {theory} members",
        needs="draw its blades, or set spatial = true",
        held_by="it drawn blades, or springs against every motion",
        spatial=True,
    ),
}
