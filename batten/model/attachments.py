"""What is fixed to the beam: fitted masses, and blades as springs or from a drawing. SI units."""

import math
from collections.abc import Iterable
from dataclasses import KW_ONLY, dataclass
from typing import Annotated

from batten.errors import InputError
from batten.model import checks, limits
from batten.model.keys import Key, Role, check_keys
from batten.model.quantities import (
    ANGULAR_STIFFNESS,
    FORCE_PER_LENGTH,
    INERTIA,
    LENGTH,
    MASS,
    POSITION,
    Quantity,
)
from batten.model.section import NEAR_THE_BEAM, Material, Section, material_of

SPRINGS = (
    *("stiffness", "slope_stiffness", "twist_stiffness"),
    *("vertical_stiffness", "lengthwise_stiffness", "vertical_slope_stiffness"),
)
"""A blade's. The last three act in spatial cases alone."""
_DRAWING = "length", "front_to_back", "thickness", "section", "material"
_FITTINGS = "forward", "driven", "bulkhead", "pad", "weld", "head_stiffness", "foot_stiffness"
BLADE_DRAWING = *_DRAWING, *_FITTINGS
"""The keys of a drawn blade alone."""
_Taper = float | tuple[float, float]
_STEEPEST_TAPER = 20
_SIZES = 5e-4, 1.0


@dataclass(frozen=True)
class _Attachment:
    """What blades and fittings share: a place on the beam, and inertia."""

    position: Annotated[float, Key(POSITION)]
    _: KW_ONLY
    mass: Annotated[float, Key(MASS, checks.non_negative, acts="bends")] = 0.0
    rotary_inertia: Annotated[float, Key(INERTIA, checks.non_negative, acts="bends")] = 0.0
    polar_inertia: Annotated[float, Key(INERTIA, checks.non_negative, acts="twists")] = 0.0
    mass_offset: Annotated[float, Key(LENGTH, usual=NEAR_THE_BEAM, acts="mixed")] = 0.0
    forward_offset: Annotated[float, Key(LENGTH, usual=NEAR_THE_BEAM, acts="spatial")] = 0.0

    def __post_init__(self) -> None:
        check_keys(self)


@dataclass(frozen=True)
class Mass(_Attachment):
    """A fitting on the beam.

    Attributes:
        position: from the beam's left end to its middle, m.
        mass: its mass, kg.
        rotary_inertia: its inertia against the slope of bending, kg·m².
        polar_inertia: its inertia about the beam's axis, at least `mass` × `mass_offset`², kg·m².
            In a space frame, 0 means a point mass.
        mass_offset: from the beam's axis up to its centre of mass, in a coupled case or a space
            frame, m.
        forward_offset: from the beam's axis forward to its centre of mass, in a space frame, m.
    """


@dataclass(frozen=True, kw_only=True)
class Pad:
    """A plate between a blade and the beam, as deep as the beam and of its material.

    Attributes:
        length: its size along the beam, m.
        thickness: its thickness, which is part of the blade's length, m.
    """

    length: Annotated[float, Key(LENGTH, checks.positive)]
    thickness: Annotated[float, Key(LENGTH, checks.positive)]

    def __post_init__(self) -> None:
        check_keys(self)


def _taper(key: str, given: object) -> _Taper:
    if isinstance(given, str) or not isinstance(given, Iterable):
        return checks.positive(key, given)
    sizes = [checks.positive(key, size) for size in given]
    if len(sizes) != 2:
        raise InputError("give one size, or two as [at the foot, at the head]", (key,))
    if max(sizes) > _STEEPEST_TAPER * min(sizes):
        raise InputError(
            f"one end is over {_STEEPEST_TAPER} times the other; check the units of both", (key,)
        )
    return sizes[0] if sizes[0] == sizes[1] else (sizes[0], sizes[1])


_BOLTED = Key(ANGULAR_STIFFNESS, checks.tilting)


def _spring(quantity: Quantity, label: str, acts: Role) -> Key:
    return Key(quantity, checks.spring, label=label, acts=acts)


@dataclass(frozen=True)
class Blade(_Attachment):
    """A blade (sley sword), given either as springs on the beam's axis or as a drawing. Springs at
    one position add up. A drawing needs `length`, `material`, and either `section` or both sizes;
    its `mass` is then that of a clamp at its head.

    It has the attributes of a `Mass` too.

    Attributes:
        stiffness: the spring against deflection from front to back, N/m.
        slope_stiffness: the spring against the slope of bending, N·m/rad.
        twist_stiffness: the spring against twist, N·m/rad.
        vertical_stiffness: the vertical spring, in a space frame, N/m.
        lengthwise_stiffness: the spring along the beam, in a space frame, N/m.
        vertical_slope_stiffness: the spring against the slope of vertical bending, in a space
            frame, N·m/rad.
        length: from a drawn blade's foot (the shaft's axis) to the beam's underside, m.
        front_to_back: its size from front to back: one value, or [foot, head], m.
        thickness: its size along the beam: one value, or [foot, head], m.
        section: its cross-section. The section's height lies along the beam, with its top to the
            left.
        material: its material. In Python a `Material`, "steel" or "aluminium".
        forward: how far it stands ahead of the middle of the beam's section, m.
        driven: whether the drive holds it. If not, it has no rod; with no shaft, its foot is
            hinged.
        bulkhead: the thickness of a plate that fills the beam's section above it, m.
        pad: a plate under the beam, which spreads its load.
        weld: the leg of the fillet weld round its head, m. The weld ends where the wall or pad
            ends.
        head_stiffness: the stiffness of a bolted head against tilting: one value, or [front to
            back, lengthwise], N·m/rad. By default "rigid".
        foot_stiffness: the stiffness of a clamped foot, given like `head_stiffness`, N·m/rad. By
            default "rigid".
    """

    _: KW_ONLY
    stiffness: Annotated[float, _spring(FORCE_PER_LENGTH, "Stiffness", "bends")] = 0.0
    slope_stiffness: Annotated[float, _spring(ANGULAR_STIFFNESS, "Slope", "bends")] = 0.0
    twist_stiffness: Annotated[float, _spring(ANGULAR_STIFFNESS, "Twist", "twists")] = 0.0
    vertical_stiffness: Annotated[float, _spring(FORCE_PER_LENGTH, "Vertical", "spatial")] = 0.0
    lengthwise_stiffness: Annotated[float, _spring(FORCE_PER_LENGTH, "Lengthwise", "spatial")] = 0.0
    vertical_slope_stiffness: Annotated[
        float, _spring(ANGULAR_STIFFNESS, "Vertical slope", "spatial")
    ] = 0.0
    length: Annotated[float | None, Key(LENGTH, checks.positive, usual=(0.01, 3.0))] = None
    front_to_back: Annotated[_Taper | None, Key(LENGTH, _taper, usual=_SIZES)] = None
    thickness: Annotated[_Taper | None, Key(LENGTH, _taper, usual=_SIZES)] = None
    section: Annotated[Section | None, Key(usual=_SIZES)] = None
    material: Annotated[Material | None, Key(check=material_of)] = None
    forward: Annotated[float, Key(LENGTH)] = 0.0
    driven: bool = True
    bulkhead: Annotated[float, Key(LENGTH, checks.non_negative, usual=(5e-4, 0.2))] = 0.0
    pad: Pad | None = None
    weld: Annotated[float, Key(LENGTH, checks.non_negative, usual=(5e-4, 0.03))] = 0.0
    head_stiffness: Annotated[_Taper | None, _BOLTED] = None
    foot_stiffness: Annotated[_Taper | None, _BOLTED] = None

    def __post_init__(self) -> None:
        super().__post_init__()
        if any(getattr(self, key) is not None for key in _DRAWING):
            self._check_drawing()
            return
        for key in _FITTINGS:
            if getattr(self, key) != getattr(Blade, key):
                remedy = "an undriven one has no stiffness" if key == "driven" else "remove it"
                raise InputError(
                    f"this is for a drawn blade, and not one of springs; {remedy}", (key,)
                )

    @property
    def drawn(self) -> bool:
        """Whether it is given by its drawing, and not by springs."""
        return self.length is not None

    def size(self, share: float = 1.0) -> tuple[float, float]:
        """A drawn blade's sizes from front to back and along the beam, m, at a share of the way
        from foot to head."""
        if self.section:
            return self.section.size
        depth, thickness = (
            size[0] + share * (size[1] - size[0]) if isinstance(size, tuple) else size or 0.0
            for size in (self.front_to_back, self.thickness)
        )
        return depth, thickness

    def _check_drawing(self) -> None:
        if spring := next((key for key in SPRINGS if getattr(self, key)), None):
            raise InputError(
                "give the blade either by springs such as this one, or by its drawing; remove one "
                "or the other",
                (spring,),
            )
        sizes = "front_to_back", "thickness"
        for key in ("length", *(() if self.section else sizes), "material"):
            if getattr(self, key) is None:
                raise InputError(
                    "missing: a drawn blade needs length, material, and either front_to_back and "
                    "thickness or a section",
                    (key,),
                )
        if self.section and (key := next((k for k in sizes if getattr(self, k) is not None), "")):
            raise InputError("the section gives this size already; keep one of them", (key,))
        everything = [self.length or 0.0, *self.size(0.0), *self.size(1.0)]
        if max(everything) > limits.SECTION_PROPORTION * min(everything):
            raise InputError(
                f"its sizes run from {min(everything):g} m to {max(everything):g} m; check their "
                "units, since a bare number is in metres"
            )
        if self.pad and 2 * self.pad.thickness > everything[0]:
            raise InputError("it takes over half the blade's length; make it thinner", ("pad",))
        if 4 * self.weld > everything[0]:
            problem = "it takes over a quarter of the blade's length; give the fillet's leg, like"
            raise InputError(f'{problem} "4 mm"', ("weld",))


def blade_material(blade: Blade) -> Material:
    """That of a drawn blade."""
    material: Material = checks.instance("material", blade.material, Material)
    return material


def breadth(blade: Blade) -> float:
    """Along the beam, with its fillet, its pad and its bulkhead, m; 0 for a blade of springs."""
    pad = blade.pad.length if blade.pad else 0.0
    return max(blade.size(0.0)[1], blade.size(1.0)[1] + 2 * blade.weld, pad, blade.bulkhead)


def tilting_stiffness(given: _Taper | None) -> tuple[float, float]:
    """A blade's `head_stiffness` or `foot_stiffness`, front to back and lengthwise."""
    return given if isinstance(given, tuple) else (given or math.inf, given or math.inf)


def is_driven(blade: Blade) -> bool:
    """Whether a blade holds the beam's deflection."""
    return blade.driven if blade.drawn else blade.stiffness > 0
