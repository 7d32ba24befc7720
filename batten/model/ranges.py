"""The doubt about a value that is beyond its usual range."""

from collections.abc import Iterator

from batten.errors import Location
from batten.model.section import Material

Doubt = tuple[Location, str]
"""Where the value stands, and what is odd about it."""

_MODULI = 1e7, 1.5e12  # from hard rubber to beyond diamond
_DENSITIES = 30.0, 25e3  # from foam to beyond osmium


def outside(
    where: Location,
    what: str,
    value: float | None,
    unit: str,
    usual: tuple[float, float],
    example: str,
) -> Iterator[Doubt]:
    """The doubt about a value that is given, not zero, and beyond its usual range."""
    if value and not usual[0] <= value <= usual[1]:
        side = "small" if value < usual[0] else "large"
        yield where, f"{what} of {value:,.6g} {unit} is implausibly {side}; {unit_advice(example)}"


def material_doubts(where: Location, material: Material) -> Iterator[Doubt]:
    """Those about the material of the table at `where`."""
    for key, what, unit, usual, example in (
        ("youngs_modulus", "a modulus", "Pa", _MODULI, "210 GPa"),
        ("shear_modulus", "a modulus", "Pa", _MODULI, "81 GPa"),
        ("density", "a density", "kg/m³", _DENSITIES, "7.85 g/cm^3"),
    ):
        value = getattr(material, key)
        yield from outside((*where, "material", key), what, value, unit, usual, example)


def unit_advice(example: str) -> str:
    """What to say of a number that may lack its unit."""
    return f'a bare number is in SI, and a case file takes other units as "{example}"'
