"""What each family of modes is: its freedoms, quantities, units and labels.

Results, pictures, export and design ask here, and never test a family's name.
"""

from dataclasses import dataclass
from typing import Literal, get_args

Family = Literal["bending", "torsion", "coupled"]
FAMILIES: tuple[Family, ...] = get_args(Family)

Quantity = Literal["deflection", "slope", "twist", "shear", "moment", "torque"]
QUANTITIES: tuple[Quantity, ...] = get_args(Quantity)
"""The beam's motions, then the force that does work on each."""

UNITS: dict[Quantity, str] = dict(
    zip(QUANTITIES, ("m", "rad", "rad", "N", "N·m", "N·m"), strict=True)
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
    """

    motions: tuple[Quantity, ...]
    description: str
    inertia_unit: str = "kg"
    needs: str
    held_by: str

    @property
    def leading(self) -> Quantity:
        """The motion that is shown unless another is asked for."""
        return self.motions[0]

    @property
    def freedoms(self) -> tuple[int, ...]:
        """The places of its motions in `QUANTITIES`."""
        return tuple(map(QUANTITIES.index, self.motions))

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
}
