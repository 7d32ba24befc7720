"""Materials known by name, with typical values at room temperature."""

from batten.model import checks
from batten.model.section import Material

STEEL = Material(youngs_modulus=210e9, shear_modulus=81e9, density=7850.0)
"""Structural steel."""
ALUMINIUM = Material(youngs_modulus=70e9, shear_modulus=26e9, density=2700.0)
"""A wrought aluminium alloy."""

MATERIALS = {"steel": STEEL, "aluminium": ALUMINIUM}
_OTHER_SPELLINGS = {"сталь": "steel"} | dict.fromkeys(
    ("aluminum", "алюминий", "алюміній"), "aluminium"
)


def material_named(name: object) -> Material:
    """Return a built-in material, by its name in any letter case."""
    word = _OTHER_SPELLINGS.get(str(name).strip().lower(), name)
    return MATERIALS[checks.choice("material", word, list(MATERIALS))]


def material_of(given: object) -> Material:
    """A material as it is, or by its name."""
    return given if isinstance(given, Material) else material_named(given)
