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
class Fell:
    """The edge of the cloth: an elastic foundation that acts at beat-up only.

    Attributes:
        stiffness: N/m per metre of width; needed only for beat-up as a phase, or for contact.
        arm: from the shear-centre axis to the fell, m.
        start: where the cloth begins, m.
        end: where it ends, m; None for the beam's right end.
        penetration: how far a rigid sley would push it, m. It then pushes back only where the
            reed has passed it, in place of the drive's prescribed pulse.
        contact: the same, with the penetration found from the drive's `beat_up_force`.
    """

    stiffness: float | None = None
    _: KW_ONLY
    arm: float = 0.0
    start: float = 0.0
    end: float | None = None
    penetration: float | None = None
    contact: bool = False

    def __post_init__(self) -> None:
        if isinstance(self.stiffness, float | str) and self.stiffness in (RIGID, "rigid"):
            raise InputError(
                "a rigid fell would hold the beam still; give its stiffness in N/m²", ("stiffness",)
            )
        checks.given(self, checks.non_negative, "stiffness")
        checks.fields(self, checks.finite, "arm", "start")
        checks.given(self, checks.finite, "end")
        checks.given(self, checks.positive, "penetration")
        checks.store(self, "contact", checks.flag("contact", self.contact))
        if self.in_contact and not self.stiffness:
            raise InputError('missing: contact needs it; add it, like "2 MN/m^2"', ("stiffness",))

    @property
    def in_contact(self) -> bool:
        """Whether the response is to follow the reed's contact with it."""
        return self.contact or self.penetration is not None

    @property
    def foundation(self) -> float:
        """The stiffness, for an analysis that cannot do without it."""
        if self.stiffness is None:
            raise InputError(
                'missing: the beat-up phase needs it; add it, like "400 kN/m^2", or use the free '
                "phase",
                ("fell", "stiffness"),
            )
        return self.stiffness


@dataclass(frozen=True, kw_only=True)
class Damping:
    """Viscous damping.

    Attributes:
        bending: α₂, s. Multiplies the whole bending stiffness of the sley: the beam's, and
            the blades' `stiffness` and `slope_stiffness`.
        fell: α₃, N·s/m². Acts beside the fell's stiffness, at its arm and at beat-up only.
        torsion: α₄, N·m²·s. Acts beside the beam's GJ, on its rate of twist per metre.
        ratio: of critical damping, in place of `bending` and `torsion`. In a spatial case it
            holds for every mode. In a plane case it holds for the first mode of each family, and
            a higher mode's ratio rises with its frequency.
    """

    bending: float = 0.0
    fell: float = 0.0
    torsion: float = 0.0
    ratio: float = 0.0

    def __post_init__(self) -> None:
        checks.fields(self, checks.non_negative, "bending", "fell", "torsion", "ratio")
        if self.ratio >= 1:
            raise InputError(
                f'{self.ratio:g} is critical damping or more; write a percentage as "2 %"',
                ("ratio",),
            )
        if self.ratio and (self.bending or self.torsion):
            raise InputError("it stands for bending and torsion; give it or them", ("ratio",))


@dataclass(frozen=True, kw_only=True)
class ProportionalDamping(Damping):
    """What a plane sley's `ratio` comes to.

    Attributes:
        twist: s. Multiplies the whole stiffness against twist, the blades' included, in place of
            `torsion`.
    """

    twist: float = 0.0


def twist_time(damping: Damping) -> float:
    """That of a `ProportionalDamping`, and otherwise 0."""
    return damping.twist if isinstance(damping, ProportionalDamping) else 0.0
