"""The parts of a sley, in SI units.

x runs along the beam from its left end. The beam deflects by w and twists by θ about its
shear-centre axis, and a point at offset e from that axis moves by w + eθ.
"""

import math
from dataclasses import KW_ONLY, dataclass, field

from batten.errors import InputError
from batten.model import checks
from batten.model.section import Material, Reed, Section

RIGID = math.inf
"""The stiffness of a support that does not yield."""


@dataclass(frozen=True)
class Segment:
    """A uniform length of the beam. Give the bending pair, the torsion pair, or both.

    Attributes:
        length: m.
        bending_rigidity: EI, N·m².
        mass_per_length: kg/m; may be zero.
        torsional_rigidity: GJ, N·m².
        polar_inertia_per_length: about the shear-centre axis, kg·m; may be zero.
        shear_rigidity: κGA, N. Timoshenko theory only.
        rotary_inertia_per_length: ρI, kg·m. Timoshenko theory only.
        mass_offset: from the shear centre to the mass centre, m. Coupled cases only.
        section, material, reed: what `batten.sections.segment` took the numbers from. They serve
            pictures, warnings and saved files; solvers and ``==`` use the numbers alone.
    """

    length: float
    _: KW_ONLY
    bending_rigidity: float | None = None
    mass_per_length: float | None = None
    torsional_rigidity: float | None = None
    polar_inertia_per_length: float | None = None
    shear_rigidity: float | None = None
    rotary_inertia_per_length: float | None = None
    mass_offset: float = 0.0
    section: Section | None = field(default=None, compare=False)
    material: Material | None = field(default=None, compare=False)
    reed: Reed | None = field(default=None, compare=False)

    def __post_init__(self) -> None:
        for key, kind in (("section", Section), ("material", Material), ("reed", Reed)):
            checks.instance(key, getattr(self, key), kind, optional=True)
        checks.fields(self, checks.positive, "length")
        checks.fields(self, checks.finite, "mass_offset")
        checks.given(self, checks.positive, "bending_rigidity", "torsional_rigidity")
        checks.given(self, checks.spring, "shear_rigidity")
        if self.shear_rigidity == 0:
            checks.positive("shear_rigidity", self.shear_rigidity)
        inertias = "mass_per_length", "polar_inertia_per_length", "rotary_inertia_per_length"
        checks.given(self, checks.non_negative, *inertias)
        self._check_pair("bending_rigidity", "mass_per_length")
        self._check_pair("torsional_rigidity", "polar_inertia_per_length")
        if self.bending_rigidity is None and self.torsional_rigidity is None:
            if self.section:
                raise InputError("build a segment from a section with batten.sections.segment")
            raise InputError(
                "the segment has no properties; give bending_rigidity and mass_per_length, "
                "torsional_rigidity and polar_inertia_per_length, or section and material"
            )

    def _check_pair(self, *pair: str) -> None:
        for given, partner in (pair, pair[::-1]):
            if getattr(self, given) is not None and getattr(self, partner) is None:
                raise InputError(f"missing; add it, or remove {given}", (partner,))


@dataclass(frozen=True)
class _Attachment:
    position: float
    _: KW_ONLY
    mass: float = 0.0
    rotary_inertia: float = 0.0
    polar_inertia: float = 0.0
    mass_offset: float = 0.0

    def __post_init__(self) -> None:
        checks.fields(self, checks.finite, "position", "mass_offset")
        checks.fields(self, checks.non_negative, "mass", "rotary_inertia", "polar_inertia")


@dataclass(frozen=True)
class Mass(_Attachment):
    """A fitting on the beam that is no blade.

    Attributes:
        position: from the left end, m.
        mass: kg.
        rotary_inertia: against the slope of bending, kg·m².
        polar_inertia: about the shear-centre axis, so at least mass × mass_offset², kg·m².
        mass_offset: from the shear centre to the mass centre, m. Coupled cases only.
    """


@dataclass(frozen=True)
class Blade(_Attachment):
    """A blade (sley sword): three springs on the beam's axis, and the inertia of a `Mass`.

    Attributes:
        stiffness: against deflection, N/m, from 0 to `RIGID`.
        slope_stiffness: against the slope of bending, N·m/rad.
        twist_stiffness: against twist, N·m/rad.
    """

    _: KW_ONLY
    stiffness: float = 0.0
    slope_stiffness: float = 0.0
    twist_stiffness: float = 0.0

    def __post_init__(self) -> None:
        super().__post_init__()
        checks.fields(self, checks.spring, "stiffness", "slope_stiffness", "twist_stiffness")


@dataclass(frozen=True)
class Fell:
    """The edge of the cloth: an elastic foundation that acts at beat-up only.

    Attributes:
        stiffness: N/m per metre of width.
        arm: from the shear-centre axis to the fell, m.
        start: where the cloth begins, m.
        end: where it ends, m; None for the beam's right end.
    """

    stiffness: float
    _: KW_ONLY
    arm: float = 0.0
    start: float = 0.0
    end: float | None = None

    def __post_init__(self) -> None:
        if self.stiffness in (RIGID, "rigid"):
            raise InputError(
                "a rigid fell would hold the beam still; give its stiffness in N/m²", ("stiffness",)
            )
        checks.fields(self, checks.non_negative, "stiffness")
        checks.fields(self, checks.finite, "arm", "start")
        checks.given(self, checks.finite, "end")


@dataclass(frozen=True, kw_only=True)
class Damping:
    """Viscous damping.

    Attributes:
        bending: α₂, s. Multiplies the whole bending stiffness of the sley: the beam's, and
            the blades' `stiffness` and `slope_stiffness`.
        fell: α₃, N·s/m². Acts beside the fell's stiffness, at its arm and at beat-up only.
        torsion: α₄, N·m²·s. Acts beside the beam's GJ, on its rate of twist per metre.
    """

    bending: float = 0.0
    fell: float = 0.0
    torsion: float = 0.0

    def __post_init__(self) -> None:
        checks.fields(self, checks.non_negative, "bending", "fell", "torsion")
