"""What a solid cannot be made of."""

from itertools import pairwise

import numpy as np

from batten.errors import InputError, Location
from batten.fem.solid.body import poissons_ratio
from batten.fem.solid.sweep import Sweep
from batten.model.arrays import Integers
from batten.model.frame.members import Leg
from batten.model.section import Material
from batten.model.sley import Sley

_LARGEST_RATIO = 0.48
_LEAST_OVERLAP = 0.02
_MOST_LOST = 0.02
_NAMES = {"beam": "a part of the beam", "blades": "a blade", "shaft": "the shaft"}


def check_materials(sley: Sley) -> None:
    """Refuse moduli that no isotropic material has."""
    materials: dict[Location, Material | None] = {
        **{("segment", index): each.material for index, each in enumerate(sley.segments)},
        **{("blade", index): each.material for index, each in enumerate(sley.blades)},
        ("rocking_shaft",): sley.rocking_shaft.material if sley.rocking_shaft else None,
    }
    for where, material in materials.items():
        if material and (ratio := poissons_ratio(material)) > _LARGEST_RATIO:
            raise InputError(
                f"its moduli mean a Poisson's ratio of {ratio:.3g}, and the solid is isotropic, "
                f"with at most {_LARGEST_RATIO}; for timber or a laminate use the space frame",
                (*where, "material"),
            )


def check_size(unknowns: int, most: int, qualifier: str = "") -> None:
    """Refuse a solid that is too large."""
    if unknowns > most:
        raise InputError(
            f"the solid would have {qualifier}{unknowns:,} unknowns, and the limit is {most:,}; "
            "lower the fineness, leave small details out of the section, or use the space frame"
        )


def check_metal(sweep: Sweep) -> None:
    """Refuse a mesh that has lost a wall or a plate, for being too thin beside the section."""
    areas, lengths = sweep.plan.within @ sweep.plan.areas, np.diff(sweep.planes[::2])
    for piece, area in zip(sweep.pieces, areas, strict=True):
        drawn = piece.section.properties.area if piece.section else area
        length = lengths @ ((piece.start < sweep.planes[1::2]) & (sweep.planes[1::2] < piece.end))
        if not area or abs(area * length / (drawn * (piece.end - piece.start)) - 1) > _MOST_LOST:
            raise InputError(
                f"{_NAMES[piece.part]} between {piece.start:.4g} m and {piece.end:.4g} m is too "
                "thin or too finely detailed to be meshed as a solid; check its sizes"
            )


def check_steps(sweep: Sweep) -> None:
    """Refuse a step at which the two sections have next to no metal in common."""
    beams = [index for index, piece in enumerate(sweep.pieces) if piece.section]
    areas = sweep.plan.areas
    for number, pair in enumerate(pairwise(beams), 1):
        layer = sweep.face_near(sweep.pieces[pair[1]].start) // 2
        sections = sweep.plan.within[list(pair)]
        common = (sweep.owners[max(layer - 1, 0) : layer + 1] >= 0).all(axis=0)
        if ((sections & common) @ areas <= _LEAST_OVERLAP * (sections @ areas)).any():
            raise InputError(
                f"its walls miss those of segment {number}, since the two are drawn on one "
                "shear-centre axis; put a short solid segment between them, as a joining plate",
                ("segment", number, "section"),
            )


def check_weld(leg: Leg, own: Integers, beam: Integers) -> None:
    """Refuse a blade that shares no face with the beam."""
    shared = np.isin(own, beam)
    if not max(len(set(cell[on])) for cell, on in zip(own, shared, strict=True)) >= 6:
        raise InputError(
            "its head meets the beam at an edge alone, so the solid cannot join them; move it "
            "under a flat or gently curved wall",
            ("blade", leg.blade),
        )
