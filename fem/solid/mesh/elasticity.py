"""Hooke's law for a material, with any fibres along one of the solid's axes."""

from typing import NamedTuple

import numpy as np

from batten.model.arrays import Floats
from batten.model.section import AcrossFibres, Material, across_fibres


class LaidMaterial(NamedTuple):
    """A material, and the axis of its fibres: 0 for x, and 2 for up."""

    material: Material
    axis: int

    @property
    def constants(self) -> tuple[Floats, Floats, Floats]:
        """(3,) the moduli Eᵢ, (3, 3) the ratios νᵢⱼ, and (3, 3) the shear moduli Gᵢⱼ."""
        youngs, shear = self.material.youngs_modulus, self.material.shear_modulus
        across = across_fibres(self.material) or AcrossFibres(
            youngs, shear, poissons_ratio(self.material)
        )
        moduli = np.where(np.arange(3) == self.axis, youngs, across.modulus)
        ratios, shears = np.full((3, 3), across.minor_ratio), np.full((3, 3), across.shear_modulus)
        ratios[self.axis] = across.major_ratio
        ratios[:, self.axis] = across.major_ratio * across.modulus / youngs
        shears[self.axis] = shears[:, self.axis] = shear
        return moduli, ratios * (1 - np.eye(3)), shears * (1 - np.eye(3))

    @property
    def tensor(self) -> Floats:
        """(3, 3, 3, 3) C, such that σᵢⱼ = Cᵢⱼₖₗ ∂ₗuₖ."""
        moduli, ratios, shears = self.constants
        tensor, (i, j) = np.zeros((3, 3, 3, 3)), np.indices((3, 3))
        tensor[i, j, i, j] = tensor[i, j, j, i] = shears
        tensor[i, i, j, j] = np.linalg.inv((np.eye(3) - ratios) / moduli[:, None])
        return tensor


def poissons_ratio(material: Material) -> float:
    """That of an isotropic material with its two moduli."""
    return material.youngs_modulus / (2 * material.shear_modulus) - 1
