"""The parts of a sley, in SI units.

x runs along the beam from its left end. The beam deflects by w and twists by θ about its
shear-centre axis, and a point at offset e from that axis moves by w + eθ.
"""

import math
from collections.abc import Sequence
from dataclasses import KW_ONLY, InitVar, dataclass, replace
from functools import partial
from operator import attrgetter
from typing import Annotated

import numpy as np
from numpy.typing import ArrayLike

from batten.errors import InputError
from batten.model import checks
from batten.model.arrays import Floats
from batten.model.keys import Key, check_keys, keys_of
from batten.model.quantities import (
    DAMPING_PER_LENGTH,
    FORCE,
    FREQUENCY,
    INERTIA_PER_LENGTH,
    LENGTH,
    MASS_PER_LENGTH,
    POSITION,
    PRESSURE,
    RIGIDITY,
    SHARE,
    TIME,
    TWIST_DAMPING,
    DisplayUnit,
)
from batten.model.section import NEAR_THE_BEAM, Material, Reed, Section, material_of

RIGID = math.inf
"""The stiffness of a support that does not yield."""
SAME_MODE = 0.02
"""A measured ratio belongs to the measured sley, so a mode that moves further loses it."""


_SHEAR_RIGIDITY = replace(FORCE, display=DisplayUnit("MN", 1e-6))
_Drawing = tuple[Section | None, Material | None, Reed | None]


@dataclass(frozen=True, eq=False)
class Segment:
    """A uniform length of the beam. Give either `section` and `material`, or numbers: the bending
    pair, the torsion pair or both, the same pairs in every segment.

    Numbers that came from the drawing follow it when it is replaced. One that was set by hand
    stays; the segment is then its numbers alone, to ``==`` and to a saved file.

    Attributes:
        length: its length along the beam, m.
        bending_rigidity: the bending rigidity EI, N·m².
        mass_per_length: the mass per metre, which may be zero, kg/m. It pairs with EI.
        torsional_rigidity: the torsional rigidity GJ, N·m².
        polar_inertia_per_length: the inertia about the beam's axis, which may be zero, kg·m. It
            pairs with GJ.
        shear_rigidity: κGA, for Timoshenko theory, N.
        rotary_inertia_per_length: ρI, for Timoshenko theory, kg·m.
        mass_offset: from the beam's axis up to the centre of mass, in a coupled case, m.
        section: its cross-section. A space frame needs it.
        material: its material. In Python a `Material`, "steel" or "aluminium".
        reed: the reed on a segment that has a `section`.
    """

    length: Annotated[float, Key(LENGTH, checks.positive)]
    _: KW_ONLY
    bending_rigidity: Annotated[
        float | None, Key(RIGIDITY, checks.positive, label="EI", acts="bends")
    ] = None
    mass_per_length: Annotated[
        float | None,
        Key(MASS_PER_LENGTH, checks.non_negative, label="Mass", usual=(0, 5e3), acts="bends"),
    ] = None
    torsional_rigidity: Annotated[
        float | None, Key(RIGIDITY, checks.positive, label="GJ", acts="twists")
    ] = None
    polar_inertia_per_length: Annotated[
        float | None,
        Key(INERTIA_PER_LENGTH, checks.non_negative, label="Polar inertia", acts="twists"),
    ] = None
    shear_rigidity: Annotated[
        float | None, Key(_SHEAR_RIGIDITY, checks.holding, label="κGA", acts="timoshenko")
    ] = None
    rotary_inertia_per_length: Annotated[
        float | None,
        Key(INERTIA_PER_LENGTH, checks.non_negative, label="Rotary inertia", acts="timoshenko"),
    ] = None
    mass_offset: Annotated[float, Key(LENGTH, usual=NEAR_THE_BEAM, acts="mixed")] = 0.0
    section: Annotated[Section | None, Key(usual=(5e-4, 2.0))] = None
    material: Annotated[Material | None, Key(check=material_of)] = None
    reed: Reed | None = None
    _derived: InitVar[dict[str, float] | None] = None
    """The numbers that the drawing gave. `dataclasses.replace` hands them on to its copy."""

    def __post_init__(self, _derived: dict[str, float] | None) -> None:
        check_keys(self)
        self._follow_drawing(_derived)
        self._check_pair("bending_rigidity", "mass_per_length")
        self._check_pair("torsional_rigidity", "polar_inertia_per_length")
        if self.bending_rigidity is None and self.torsional_rigidity is None:
            raise InputError(
                "the segment has no properties; give bending_rigidity and mass_per_length, "
                "torsional_rigidity and polar_inertia_per_length, or section and material"
            )

    def __eq__(self, other: object) -> bool:
        return self._identity == other._identity if isinstance(other, Segment) else NotImplemented

    def __hash__(self) -> int:
        return hash(_numbers_of(self))

    @property
    def drawn(self) -> bool:
        """Whether all its numbers are those of its section, material and reed."""
        derived = vars(self).get("_derived") or self._from_drawing()
        return bool(derived) and all(getattr(self, key) == derived[key] for key in derived)

    @property
    def _identity(self) -> tuple[tuple[float | None, ...], _Drawing | None]:
        return _numbers_of(self), (self.section, self.material, self.reed) if self.drawn else None

    def _follow_drawing(self, earlier: dict[str, float] | None) -> None:
        keys, derived = keys_of(Segment), self._from_drawing()
        before = {key: keys[key].default for key in derived}
        if earlier or all(getattr(self, key) == before[key] for key in derived):
            for key, number in derived.items():
                if getattr(self, key) == (earlier or before)[key]:
                    checks.store(self, key, number)
            check_keys(self)
        if derived:
            checks.store(self, "_derived", derived)

    def _from_drawing(self) -> dict[str, float]:
        """Every number that any theory needs; none without a section and a material."""
        if not (self.section and (material := self.material)):
            return {}
        shape, reed = self.section.properties, self.reed or Reed(mass_per_length=0.0, offset=0.0)
        beam_mass = material.density * shape.area
        mass = beam_mass + reed.mass_per_length
        first_moment = beam_mass * shape.centroid_offset[1] + reed.mass_per_length * reed.offset
        reed_inertia = reed.mass_per_length * (reed.offset**2 + reed.height**2 / 12)
        return {
            "bending_rigidity": material.youngs_modulus * shape.second_moment,
            "mass_per_length": mass,
            "torsional_rigidity": material.shear_modulus * shape.torsion_constant,
            "polar_inertia_per_length": material.density * shape.polar_moment + reed_inertia,
            "shear_rigidity": shape.shear_coefficient * material.shear_modulus * shape.area,
            "rotary_inertia_per_length": material.density * shape.second_moment,
            "mass_offset": first_moment / mass if mass else 0.0,
        }

    def _check_pair(self, *pair: str) -> None:
        for given, partner in (pair, pair[::-1]):
            if getattr(self, given) is not None and getattr(self, partner) is None:
                raise InputError(f"missing; add it, or remove {given}", (partner,))


SEGMENT_DRAWING = "section", "material", "reed"
SEGMENT_NUMBERS = tuple(key for key in keys_of(Segment) if key not in ("length", *SEGMENT_DRAWING))
"""The two ways to give a segment."""
_numbers_of = attrgetter("length", *SEGMENT_NUMBERS)


@dataclass(frozen=True)
class Fell:
    """The edge of the cloth: an elastic foundation that acts at beat-up only.

    With contact it pushes back only where the reed has passed it, in place of the drive's
    prescribed pulse.

    Attributes:
        stiffness: its stiffness k, in N/m for each metre of width. The beat-up phase and contact
            need it.
        arm: from the beam's axis up to the fell, m. In an uncoupled case the fell adds k·arm² to
            torsion.
        start: where the cloth begins, m.
        end: where the cloth ends, m. By default the beam's right end.
        penetration: how far a rigid sley would push the fell, m. It turns contact on.
        contact: whether to turn contact on, and find at each speed the penetration that gives
            `beat_up_force`.
    """

    stiffness: Annotated[float | None, Key(PRESSURE, checks.spring, usual=(1.5e4, 1e11))] = None
    _: KW_ONLY
    arm: Annotated[float, Key(LENGTH, usual=NEAR_THE_BEAM)] = 0.0
    start: Annotated[float, Key(POSITION)] = 0.0
    end: Annotated[float | None, Key(POSITION)] = None
    penetration: Annotated[float | None, Key(LENGTH, checks.positive, usual=(5e-5, 0.025))] = None
    contact: bool = False

    def __post_init__(self) -> None:
        check_keys(self)
        if self.stiffness == RIGID:
            raise InputError(
                "a rigid fell would hold the beam still; give its stiffness in N/m²", ("stiffness",)
            )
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


def _ratio(key: str, given: object) -> float:
    if (ratio := checks.non_negative(key, given)) >= 1:
        problem = f'{ratio:g} is critical damping or more; write a percentage as "2 %"'
        raise InputError(problem, (key,))
    return ratio


@dataclass(frozen=True)
class ModeDamping:
    """The damping of one mode, as a hammer test gives it.

    Attributes:
        frequency: the mode's frequency, Hz. Any mode within 2 % matches it.
        ratio: the mode's damping ratio.
    """

    frequency: Annotated[float, Key(FREQUENCY, checks.positive)]
    ratio: Annotated[float, Key(SHARE, _ratio, usual=(1e-4, 0.15))]

    def __post_init__(self) -> None:
        check_keys(self)
        checks.positive("ratio", self.ratio)


@dataclass(frozen=True, kw_only=True)
class Damping:
    """Viscous damping. Give `ratio` and `modes`, or else `bending` and `torsion`.

    Attributes:
        bending: α₂, which multiplies all bending stiffness, of beam and blades, s.
        fell: α₃, the fell's damping per metre of cloth, at beat-up only, N·s/m².
        torsion: α₄, which resists the beam's rate of twist per metre, N·m²·s. It does not damp the
            blades.
        ratio: the damping ratio ζ of every mode of a space frame. In a plane case without `modes`
            it is that of each family's first mode, and rises with frequency.
        modes: the modes with a ratio of their own. All others get `ratio`, or else the least in
            this list.
    """

    bending: Annotated[float, Key(TIME, checks.non_negative, aliases=("alpha2",))] = 0.0
    fell: Annotated[float, Key(DAMPING_PER_LENGTH, checks.non_negative, aliases=("alpha3",))] = 0.0
    torsion: Annotated[float, Key(TWIST_DAMPING, checks.non_negative, aliases=("alpha4",))] = 0.0
    ratio: Annotated[float, Key(SHARE, _ratio, usual=(5e-4, 0.15))] = 0.0
    modes: Annotated[
        Sequence[ModeDamping], Key(check=partial(checks.parts, ModeDamping), aliases=("mode",))
    ] = ()

    def __post_init__(self) -> None:
        check_keys(self)
        if (self.ratio or self.modes) and (self.bending or self.torsion):
            key = "ratio" if self.ratio else "modes"
            raise InputError("it stands for bending and torsion; give it or them", (key,))
        if self.modes and not self.ratio:
            checks.store(self, "ratio", min(mode.ratio for mode in self.modes))


@dataclass(frozen=True, kw_only=True)
class ProportionalDamping(Damping):
    """What a plane sley's `ratio` comes to.

    Attributes:
        twist: s. Multiplies the whole stiffness against twist, the blades' included, in place of
            `torsion`.
    """

    twist: float = 0.0


def modal_ratios(damping: Damping, omegas: ArrayLike) -> Floats:
    """What `ratio` and `modes` give to modes of these circular frequencies."""
    hz = np.asarray(omegas) / math.tau
    if not damping.modes:
        return np.full(hz.shape, damping.ratio)
    listed, ratios = np.transpose([(mode.frequency, mode.ratio) for mode in damping.modes])
    gaps = np.abs(hz[..., None] / listed - 1)
    return np.where(gaps.min(axis=-1) <= SAME_MODE, ratios[gaps.argmin(axis=-1)], damping.ratio)


def twist_time(damping: Damping) -> float:
    """That of a `ProportionalDamping`, and otherwise 0."""
    return damping.twist if isinstance(damping, ProportionalDamping) else 0.0
