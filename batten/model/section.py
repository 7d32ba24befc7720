"""What a segment is made of: its cross-section, its material and the reed on it.

A section is drawn in (forward, up) coordinates. Forward is the beat-up direction, in which the
beam deflects by w. Up is at right angles to it, towards the reed; every offset runs that way.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property
from typing import Annotated, NamedTuple

import numpy as np

from batten.errors import InputError
from batten.model import checks
from batten.model.arrays import Floats, frozen
from batten.model.keys import Key, check_keys
from batten.model.quantities import DENSITY, LENGTH, MASS_PER_LENGTH, MODULUS, NUMBER

Point = tuple[float, float]
"""(forward, up), m."""
NEAR_THE_BEAM = 0.0, 3.0
"""The usual size of an offset, m."""
_MODULI = 1e7, 1.5e12  # from hard rubber to beyond diamond
_DENSITIES = 30.0, 25e3  # from foam to beyond osmium
_ACROSS = "transverse_modulus", "major_poissons_ratio", "transverse_shear_modulus"
_LEAST_COMPRESSIBILITY = 0.05


@dataclass(frozen=True, kw_only=True)
class SectionProperties:
    """The geometry of a section. With y forward and z up, both from the centroid:

    Attributes:
        area: A, m².
        second_moment: I = ∫y² dA, which resists bending in the beat-up direction, m⁴.
        vertical_second_moment: ∫z² dA, m⁴.
        product_moment: ∫yz dA, m⁴; zero unless the principal axes are askew.
        torsion_constant: J, m⁴.
        warping_constant: about the shear centre, m⁶.
        shear_coefficient: κ in the beat-up direction, from strain energy at Poisson's ratio 0.
        vertical_shear_coefficient: κ up and down; None takes the same as forward.
        shear_coupling: c in the strain energy per metre of shear forces forward and up,
            (Q_y²/κ_y + 2c Q_y Q_z + Q_z²/κ_z)/2GA; zero if the section has a line of symmetry
            that is upright or level.
        centroid: (forward, up) from the bottom back corner of a shape's bounding box, or in a
            polygon's own coordinates, m.
        shear_centre: likewise.
    """

    area: float
    second_moment: float
    vertical_second_moment: float
    product_moment: float = 0.0
    torsion_constant: float
    warping_constant: float = 0.0
    shear_coefficient: float
    vertical_shear_coefficient: float | None = None
    shear_coupling: float = 0.0
    centroid: Point
    shear_centre: Point

    @property
    def centroid_offset(self) -> Point:
        """The centroid as seen from the shear centre, m."""
        return self.centroid[0] - self.shear_centre[0], self.centroid[1] - self.shear_centre[1]

    @property
    def polar_moment(self) -> float:
        """The polar second moment about the shear centre, m⁴. It gives inertia; J does not."""
        forward, up = self.centroid_offset
        return self.second_moment + self.vertical_second_moment + self.area * (forward**2 + up**2)


class Section(ABC):
    """A cross-section. The shapes are in `batten.sections`."""

    @property
    @abstractmethod
    def properties(self) -> SectionProperties:
        """Area, second moments, torsion constant, shear centre and the like."""

    @abstractmethod
    def _rings(self) -> list[Floats]:
        """The outline in the coordinates of `properties`, each ring running either way."""

    def outline(self) -> tuple[Floats, ...]:
        """The outer boundary, anticlockwise, then each hole, clockwise.

        Each is an array (n, 2) of (forward, up) from the shear centre, m, with no point repeated.
        """
        rings = []
        for index, drawn in enumerate(self._rings()):
            ring = drawn - self.properties.shear_centre
            y, z = (ring - ring[0]).T
            anticlockwise = y[:-1] @ z[1:] > y[1:] @ z[:-1]
            rings.append(frozen(ring if anticlockwise == (index == 0) else ring[::-1].copy()))
        return tuple(rings)

    @cached_property
    def bounds(self) -> Floats:
        """(2, 2) the least and the greatest (forward, up) of the outline, from the shear centre."""
        outer = self._rings()[0] - self.properties.shear_centre
        return frozen(np.array([outer.min(axis=0), outer.max(axis=0)]))

    @cached_property
    def size(self) -> Point:
        """The overall size from front to back, and the overall height, m."""
        outer = self._rings()[0]
        front_to_back, height = outer.max(axis=0) - outer.min(axis=0)
        return float(front_to_back), float(height)


def _modulus(label: str, *aliases: str) -> Key:
    return Key(MODULUS, checks.positive, label=label, usual=_MODULI, aliases=aliases)


@dataclass(frozen=True, kw_only=True)
class Material:
    """An elastic material. It has fibres along the member if E is over 3G, or if a constant across
    the fibres is given.

    One that has fibres, as carbon or timber has, is transversely isotropic. Only the solid and the
    joints feel its constants across them.

    Attributes:
        youngs_modulus: Young's modulus E, along the member, Pa.
        shear_modulus: the shear modulus G, in planes along the member, Pa.
        density: the density, which may be zero, kg/m³.
        transverse_modulus: Young's modulus E₂, across the fibres, Pa. By default 2G, with a
            warning.
        transverse_shear_modulus: the shear modulus G₂₃, in the plane of the section, Pa. By default
            E₂/2.8, so ν₂₃ = 0.4.
        major_poissons_ratio: Poisson's ratio ν₁₂, for a pull along the fibres. By default 0.3.
    """

    youngs_modulus: Annotated[float, _modulus("E", "e", "e1")]
    shear_modulus: Annotated[float, _modulus("G", "g", "g12")]
    density: Annotated[float, Key(DENSITY, checks.non_negative, usual=_DENSITIES, aliases=("rho",))]
    transverse_modulus: Annotated[float | None, _modulus("E₂", "e2")] = None
    transverse_shear_modulus: Annotated[float | None, _modulus("G₂₃", "g23")] = None
    major_poissons_ratio: Annotated[
        float | None, Key(NUMBER, label="ν₁₂", usual=(0, 0.9), aliases=("nu12",))
    ] = None

    def __post_init__(self) -> None:
        check_keys(self)
        if fibres := across_fibres(self):
            most = 1 - 2 * fibres.major_ratio**2 * fibres.modulus / self.youngs_modulus
            if fibres.minor_ratio > most - _LEAST_COMPRESSIBILITY:
                given = [key for key in _ACROSS if getattr(self, key) is not None]
                raise InputError(
                    f"the constants mean Poisson's ratios of {fibres.major_ratio:.3g} along the "
                    f"fibres and {fibres.minor_ratio:.3g} across them, which are too large for "
                    "these moduli if all directions across the fibres are alike. Timber's are not; "
                    "check the units, or leave this key out",
                    (given[-1],),
                )


class AcrossFibres(NamedTuple):
    """E₂ and G₂₃ in Pa, and ν₁₂."""

    modulus: float
    shear_modulus: float
    major_ratio: float

    @property
    def minor_ratio(self) -> float:
        """ν₂₃."""
        return self.modulus / (2 * self.shear_modulus) - 1


def across_fibres(material: Material) -> AcrossFibres | None:
    """With defaults for those not given; None if it is isotropic. No such material has E > 3G."""
    modulus, ratio, shear = given = [getattr(material, key) for key in _ACROSS]
    if given == [None] * 3 and material.youngs_modulus <= 3.000001 * material.shear_modulus:
        return None
    modulus = modulus or 2 * material.shear_modulus
    return AcrossFibres(modulus, shear or modulus / 2.8, 0.3 if ratio is None else ratio)


STEEL = Material(youngs_modulus=210e9, shear_modulus=81e9, density=7850.0)
"""Structural steel."""
ALUMINIUM = Material(youngs_modulus=70e9, shear_modulus=26e9, density=2700.0)
"""A wrought aluminium alloy."""

MATERIALS = {"steel": STEEL, "aluminium": ALUMINIUM}
_OTHER_SPELLINGS = {"сталь": "steel"} | dict.fromkeys(
    ("aluminum", "алюминий", "алюміній"), "aluminium"
)


def material_of(key: str, given: object) -> Material:
    """A material as it is, or a built-in one by its name in any letter case."""
    if isinstance(given, Material):
        return given
    word = _OTHER_SPELLINGS.get(str(given).strip().lower(), given)
    return MATERIALS[checks.choice(key, word, list(MATERIALS))]


@dataclass(frozen=True, kw_only=True)
class Reed:
    """The reed and its clamp: a line mass that adds no stiffness.

    Attributes:
        mass_per_length: its mass per metre, kg/m.
        offset: from the beam's axis up to its centre of mass, m.
        height: the height over which its mass is spread evenly, m.
        forward_offset: from the beam's axis forward to its centre of mass, in a space frame, m.
    """

    mass_per_length: Annotated[float, Key(MASS_PER_LENGTH, checks.non_negative, usual=(0.03, 100))]
    offset: Annotated[float, Key(LENGTH, usual=NEAR_THE_BEAM)]
    height: Annotated[float, Key(LENGTH, checks.non_negative, usual=NEAR_THE_BEAM)] = 0.0
    forward_offset: Annotated[float, Key(LENGTH, usual=NEAR_THE_BEAM, acts="spatial")] = 0.0

    def __post_init__(self) -> None:
        check_keys(self)
