"""The rigidities and inertias that follow from a drawing."""

from batten.model.parts import Segment
from batten.model.section import Material, Reed, Section

_NO_REED = Reed(mass_per_length=0.0, offset=0.0)


def build_segment(
    length: float, section: Section, material: Material, reed: Reed | None
) -> Segment:
    """A segment with every property that any theory needs."""
    shape, line = section.properties, reed or _NO_REED
    beam_mass = material.density * shape.area
    mass = beam_mass + line.mass_per_length
    first_moment = beam_mass * shape.centroid_offset[1] + line.mass_per_length * line.offset
    reed_inertia = line.mass_per_length * (line.offset**2 + line.height**2 / 12)
    return Segment(
        length,
        bending_rigidity=material.youngs_modulus * shape.second_moment,
        mass_per_length=mass,
        torsional_rigidity=material.shear_modulus * shape.torsion_constant,
        polar_inertia_per_length=material.density * shape.polar_moment + reed_inertia,
        shear_rigidity=shape.shear_coefficient * material.shear_modulus * shape.area,
        rotary_inertia_per_length=material.density * shape.second_moment,
        mass_offset=first_moment / mass if mass else 0.0,
        section=section,
        material=material,
        reed=reed,
    )
