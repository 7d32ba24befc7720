"""A segment's rigidities and inertias from its section, material and reed."""

import warnings

from batten.errors import BattenWarning, InputError
from batten.model import checks, plausibility
from batten.model.parts import Segment
from batten.model.section import Material, Reed, Section
from batten.sections._materials import material_named

_NO_REED = Reed(mass_per_length=0.0, offset=0.0)


def segment(
    length: float, section: Section, material: Material | str, *, reed: Reed | None = None
) -> Segment:
    """Build a segment with every property that any theory needs.

    Args:
        length: m.
        section: one of the shapes.
        material: a `Material`, "steel" or "aluminium".
        reed: a line mass over the segment's whole length.
    """
    checks.instance("section", section, Section)
    checks.instance("reed", reed, Reed, optional=True)
    if not isinstance(material, Material):
        material = material_named(material)
    built = build_segment(length, section, material, reed)
    for where, doubt in plausibility.segment_doubts(built):
        warnings.warn(str(InputError(doubt, where)), BattenWarning, stacklevel=2)
    return built


def build_segment(
    length: float, section: Section, material: Material, reed: Reed | None
) -> Segment:
    """`segment`, for checked arguments and with no warnings."""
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
