"""A segment's rigidities and inertias from its section, material and reed."""

import warnings

from batten.errors import BattenWarning, InputError
from batten.model import checks, plausibility
from batten.model.drawn import build_segment
from batten.model.materials import material_of
from batten.model.parts import Segment
from batten.model.section import Material, Reed, Section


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
    built = build_segment(length, section, material_of(material), reed)
    for where, doubt in plausibility.segment_doubts(built):
        warnings.warn(str(InputError(doubt, where)), BattenWarning, stacklevel=2)
    return built
