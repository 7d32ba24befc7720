"""One layout of blades, and how it does."""

from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np

from batten.model.arrays import Floats, frozen
from batten.model.families import Family
from batten.model.sley import Phase, Sley


@dataclass(frozen=True, eq=False, kw_only=True)
class Layout:
    """A sley judged by a brief. What the brief does not ask about is None.

    Attributes:
        case: the sley with these blades, from left to right; ready to solve or save.
        fundamental_hz: the first frequency of the families and phases that were studied.
        family, phase: of that mode.
        family_hz: each studied family's first frequency.
        strain_shares: of that mode's energy in the "beam", the "blades" and the "fell"; the mean,
            where several modes meet.
        highest_hz: the highest first frequency found for these blades. It is above
            `fundamental_hz` where they were moved to meet another requirement.
        even_positions, even_hz: the same blades evenly spaced from end to end, constraints aside.
        bound_hz: Courant's bound, which no placing of such blades can pass, however stiff.
        rigid_beam_hz: the bound from their springs, however stiff the beam; None for rigid blades.
        worst_hz: the lowest first frequency within the mounting tolerance.
        margin: the least distance of a frequency from a harmonic, as a share of the harmonic's;
            negative if the harmonic meets it within the range of speeds.
        nearest_hz, nearest_harmonic: that frequency and that harmonic.
        deviation: of the reed from straight at beat-up, m.
        reserve: the least share by which a requirement is exceeded; negative if one fails.
        shortfalls: a phrase for each requirement that fails.
    """

    name: str
    case: Sley = field(repr=False)
    fundamental_hz: float
    family: Family
    phase: Phase
    family_hz: dict[Family, float]
    strain_shares: dict[str, float]
    highest_hz: float | None = None
    even_positions: Floats | None = None
    even_hz: float | None = None
    bound_hz: float | None = None
    rigid_beam_hz: float | None = None
    worst_hz: float | None = None
    margin: float | None = None
    nearest_hz: float | None = None
    nearest_harmonic: int | None = None
    deviation: float | None = None
    reserve: float | None = None
    shortfalls: tuple[str, ...] = ()

    @property
    def blades(self) -> int:
        """How many blades there are."""
        return len(self.case.blades)

    @property
    def positions(self) -> Floats:
        """Ascending, m."""
        return frozen(np.array([blade.position for blade in self.case.blades]))

    @property
    def driven(self) -> tuple[bool, ...]:
        """Whether each blade holds the deflection."""
        return tuple(blade.stiffness > 0 for blade in self.case.blades)

    @property
    def meets(self) -> bool:
        """Whether every requirement is met."""
        return not self.shortfalls

    @property
    def limited_by(self) -> Literal["beam", "blades"] | None:
        """Which holds more strain energy, and so gains more by stiffening; None at 0 Hz."""
        if self.fundamental_hz == 0:
            return None
        return "blades" if self.strain_shares["blades"] > self.strain_shares["beam"] else "beam"

    def to_dict(self) -> dict[str, Any]:
        """JSON-ready data, with the attributes' names and lengths marked ``_m``."""
        even = self.even_positions
        return {
            "blades": self.blades,
            "positions_m": self.positions.tolist(),
            **{key: getattr(self, key) for key in _PLAIN},
            "driven": list(self.driven),
            "even_positions_m": None if even is None else even.tolist(),
            "deviation_m": self.deviation,
            "shortfalls": list(self.shortfalls),
        }


_PLAIN = (
    *("fundamental_hz", "name", "family", "phase", "family_hz", "strain_shares", "limited_by"),
    *("highest_hz", "even_hz", "bound_hz", "rigid_beam_hz", "worst_hz"),
    *("margin", "nearest_hz", "nearest_harmonic", "reserve", "meets"),
)
