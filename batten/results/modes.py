"""Natural frequencies and mode shapes of one family."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal, Protocol

import numpy as np
from numpy.typing import ArrayLike

from batten.errors import InputError
from batten.model import checks
from batten.model.arrays import Floats, frozen, real_array
from batten.model.families import QUANTITIES, SPATIAL_QUANTITIES, TRAITS, Family, Quantity, Traits
from batten.model.frame.members import Frame
from batten.model.frame.plane import moving_freedoms
from batten.model.frame.slices import FORWARD, FREEDOMS, LENGTHWISE, PITCH, TWIST, UP, YAW
from batten.model.sley import Phase, Sley
from batten.results.field import Side
from batten.results.frame.field import (
    MOTION,
    STRAINED,
    FrameField,
    mass_products,
    masses_of,
    strain_products,
)
from batten.results.table import Column, Result, Table

Method = Literal["exact", "fem"]
METHODS: tuple[Method, ...] = "exact", "fem"

PLACES: dict[Quantity, tuple[int, float]] = {
    "deflection": (FORWARD, 1),
    "slope": (YAW, 1),
    "twist": (TWIST, -1),
    "shear": (FREEDOMS + FORWARD, -1),
    "moment": (FREEDOMS + YAW, 1),
    "torque": (FREEDOMS + TWIST, -1),
    "vertical": (UP, 1),
    "vertical_slope": (PITCH, -1),
    "lengthwise": (LENGTHWISE, 1),
    "vertical_shear": (FREEDOMS + UP, -1),
    "vertical_moment": (FREEDOMS + PITCH, -1),
    "tension": (FREEDOMS + LENGTHWISE, 1),
}
"""Each quantity's place in the beam's state, and its sign."""

# Spaced by the golden ratio, so that no mode can have a node at them all.
_SIGN_PROBES = np.sort(np.append(np.arange(377) * (math.sqrt(5) - 1) / 2 % 1, 1.0))


class _Structure(Protocol):
    @property
    def frame(self) -> Frame: ...


@dataclass(frozen=True, eq=False)
class Modes(Result):
    """The lowest modes of one family. Shapes are computed when first asked for.

    Shapes have unit modal mass. Going from the left, the first lobe to reach half the peak is
    positive: of the twist if that holds most of the kinetic energy, and else of the deflection.

    Attributes:
        hz: ascending; rigid-body modes are 0, and repeated ones are repeated.
        requested: how many were asked for. A sley with massless segments may have fewer.
        elements: the size of the finite-element mesh; None for the exact method.
    """

    case: Sley = field(repr=False)
    family: Family
    phase: Phase
    method: Method
    hz: Floats
    requested: int
    _structure: _Structure = field(repr=False)
    _find_shapes: Callable[[], FrameField] = field(repr=False)
    elements: int | None = None

    def __len__(self) -> int:
        return len(self.hz)

    @property
    def omega(self) -> Floats:
        """The circular frequencies, rad/s."""
        return 2 * math.pi * self.hz

    @property
    def notes(self) -> list[str]:
        """What a reader should know beside the numbers."""
        if len(self) == self.requested:
            return []
        return [
            f"{self.requested} {self.family} modes were asked for, and the sley has only "
            f"{len(self)}: its segments have no inertia."
        ]

    def shape(self, x: ArrayLike, quantity: Quantity | None = None, side: Side = "right") -> Floats:
        """The shapes of the beam's axis at positions x (m), one row a mode.

        Args:
            quantity: "deflection" w, the section's "slope" ψ, "moment" EI ψ′, "shear" (the
                moment's gradient, rotary inertia aside), "twist" θ or "torque" GJ θ′. The
                default is the twist for torsion modes, and else the deflection. A frame also has
                their twins "vertical", "vertical_slope", "vertical_moment" and "vertical_shear",
                the motion "lengthwise" and the "tension".
            side: which limit to give where a force jumps, as at a blade.
        """
        known = SPATIAL_QUANTITIES if self._traits.spatial else QUANTITIES
        quantity = self._traits.leading if quantity is None else quantity
        index, sign = PLACES[checks.choice("quantity", quantity, known)]
        if not moving_freedoms([self.family])[index % FREEDOMS]:
            raise InputError(
                f"{self.family} modes have no {quantity}; ask for the other family", ("quantity",)
            )
        places, side = positions_on(self.case, x), checks.choice("side", side, ("left", "right"))
        states = self._raw.members[0].at(places.ravel(), side)[:, index]
        values: Floats = (sign * self._signs[:, None] * states).reshape(len(self), *places.shape)
        return values

    @cached_property
    def participation(self) -> Floats:
        """Each mode's share in a rigid motion of the whole sley: in translation, √kg; for
        torsion modes, in roll, √kg·m."""
        freedom, sign = PLACES[self._traits.leading]
        return frozen(sign * self._signs * self._beam_integrals[0][:, freedom])

    @property
    def effective_mass(self) -> Floats:
        """The participation squared: kg, or kg·m² for torsion modes."""
        return self.participation**2

    @property
    def torsion_share(self) -> Floats:
        """Each mode's share of kinetic energy in twist, the cross term aside, from 0 to 1."""
        energies = self._beam_integrals[1]
        share: Floats = energies[:, TWIST] / energies.sum(axis=1)
        return share

    @property
    def bending_share(self) -> Floats:
        """The rest of the kinetic energy."""
        return 1 - self.torsion_share

    @cached_property
    def strain_shares(self) -> dict[str, Floats]:
        """Each mode's shares of strain energy in the "beam", the "blades" and the "fell"; in a
        frame also in the "joints", the "shaft" with its bearings, and the "drive".

        All are 0 for a rigid-body mode.
        """
        products = strain_products(self._structure.frame, self._raw, self._raw)
        parts = STRAINED if self._traits.spatial else ("beam", "blades", "fell")
        energies = {part: np.diag(products[part]) for part in parts}
        total = np.where(self.hz > 0, sum(energies.values()), np.inf)
        return {part: energy / total for part, energy in energies.items()}

    def tables(self) -> list[Table]:
        """The frequencies and effective masses."""
        unit = self._traits.inertia_unit
        columns = [Column("Mode", "d"), Column("Hz", "#.7g"), Column(f"Effective, {unit}", ".4f")]
        cells: list[Any] = [range(1, len(self) + 1), self.hz, self.effective_mass]
        if self._traits.mixed:
            columns += [Column("Bending", ".1%"), Column("Torsion", ".1%")]
            cells += [self.bending_share, self.torsion_share]
        return [Table(self._title, columns, list(zip(*cells, strict=True)), self.notes)]

    def to_dict(self) -> dict[str, Any]:
        """The frequencies under `exact_hz` or `fem_hz`, with what describes the modes."""
        data = {
            "phase": self.phase,
            f"{self.method}_hz": self.hz.tolist(),
            "effective_mass": self.effective_mass.tolist(),
            "notes": self.notes,
        }
        if self.elements is not None:
            data["elements"] = self.elements
        if self._traits.mixed:
            data["bending_share"] = self.bending_share.tolist()
            data["torsion_share"] = self.torsion_share.tolist()
        return {self.family: data}

    @property
    def _title(self) -> str:
        method = "exact" if self.elements is None else f"{self.elements} finite elements"
        return f"{self.family.capitalize()} modes, {self.phase} phase, {method}"

    @property
    def _traits(self) -> Traits:
        return TRAITS[self.family]

    @cached_property
    def _raw(self) -> FrameField:
        """The shapes with the solver's own signs."""
        return self._find_shapes()

    @cached_property
    def _beam_integrals(self) -> tuple[Floats, Floats]:
        """(modes, 7) each: momentum in each freedom, and twice the kinetic energy in each."""
        momentum, energy = np.zeros((2, len(self), FREEDOMS))
        for s, inertia in masses_of(self._structure.frame.beam, beam := self._raw.members[0]):
            motion = beam.at(s, "right")[:, MOTION]
            momentum += np.tensordot(motion, inertia, ((2, 1), (0, 2)))
            energy += np.einsum("ni,min,min->mi", inertia.diagonal(0, 1, 2), motion, motion)
        return momentum, energy

    @property
    def _leading_motions(self) -> list[Quantity]:
        """The beam's motion by which each mode is signed."""
        twists = self.torsion_share > 0.5 if self._traits.mixed else np.zeros(len(self), bool)
        return ["twist" if twist else self._traits.leading for twist in twists]

    @cached_property
    def _signs(self) -> Floats:
        """For each mode, that of the first lobe to reach half its peak."""
        states = self._raw.members[0].at(_SIGN_PROBES * self.case.length, "right")
        places = np.reshape([PLACES[name] for name in self._leading_motions], (-1, 2))
        curves = places[:, 1:] * states[range(len(self)), places[:, 0].astype(int)]
        lobes = (abs(curves) >= abs(curves).max(axis=1, keepdims=True) / 2).argmax(axis=1)
        return np.where(curves[range(len(self)), lobes] < 0, -1.0, 1.0)


def frame_of_modes(modes: Modes) -> Frame:
    """The frame that some modes belong to."""
    return modes._structure.frame


def field_of_modes(modes: Modes) -> FrameField:
    """Their shapes on every member of it, with the signs that `Modes.shape` gives."""
    return modes._raw.scaled(modes._signs)


def overlaps(first: Modes, second: Modes, *, signed: bool = True) -> Floats:
    """The mass products of two sets of modes of one sley. Unless `signed`, each mode may have
    either sign."""
    products = mass_products(frame_of_modes(first), first._raw, second._raw)
    return products * np.outer(first._signs, second._signs) if signed else products


def positions_on(sley: Sley, x: ArrayLike) -> Floats:
    """Positions as an array, refused if any is off the beam."""
    places = real_array("x", x, "a position in metres")
    for extreme in (places.min(initial=0.0), places.max(initial=0.0)):
        sley.check_position(extreme, ("x",))
    return np.asarray(places.clip(0.0, sley.length))
