"""Natural frequencies and mode shapes of one family."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from batten.errors import InputError
from batten.model import checks
from batten.model.arrays import Floats, frozen, real_array
from batten.model.families import QUANTITIES, TRAITS, Family, Quantity, Traits
from batten.model.geometry import Geometry, geometry_of
from batten.model.sley import Phase, Sley
from batten.results import field as fields
from batten.results.field import FORCES, MOTION, Field, Side
from batten.results.table import Column, Result, Table

Method = Literal["exact", "fem"]
METHODS: tuple[Method, ...] = "exact", "fem"

# Spaced by the golden ratio, so that no mode can have a node at them all.
SIGN_PROBES = np.sort(np.append(np.arange(377) * (math.sqrt(5) - 1) / 2 % 1, 1.0))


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
    _find_shapes: Callable[[], Any] = field(repr=False)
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
        """The shapes at positions x (m), one row a mode.

        Args:
            quantity: "deflection" w, the section's "slope" ψ, "moment" EI ψ′, "shear" (the
                moment's gradient, rotary inertia aside), "twist" θ or "torque" GJ θ′. The
                default is the twist for torsion modes, and else the deflection.
            side: which limit to give where a force jumps, as at a blade.
        """
        default = self._traits.leading
        quantity = checks.choice("quantity", default if quantity is None else quantity, QUANTITIES)
        index = QUANTITIES.index(quantity)
        if not self._geometry.active[index % 3]:
            raise InputError(
                f"{self.family} modes have no {quantity}; ask for the other family", ("quantity",)
            )
        places = positions_on(self.case, x)
        states = self._field.at(places.ravel(), checks.choice("side", side, ("left", "right")))
        signs = -self._signs if quantity == "shear" else self._signs
        values: Floats = (signs[:, None] * states[:, index]).reshape(len(self), *places.shape)
        return values

    @cached_property
    def participation(self) -> Floats:
        """Each mode's share in a rigid motion of the whole sley: in translation, √kg; for
        torsion modes, in roll, √kg·m."""
        freedom = self._traits.freedoms[0]
        return frozen(self._signs * self._inertia_integrals[0][:, freedom])

    @property
    def effective_mass(self) -> Floats:
        """The participation squared: kg, or kg·m² for torsion modes."""
        return self.participation**2

    @property
    def torsion_share(self) -> Floats:
        """Each mode's share of kinetic energy in twist, the cross term aside, from 0 to 1."""
        energies = self._inertia_integrals[1]
        share: Floats = energies[:, 2] / energies.sum(axis=1)
        return share

    @property
    def bending_share(self) -> Floats:
        """The rest of the kinetic energy."""
        return 1 - self.torsion_share

    @cached_property
    def strain_shares(self) -> dict[str, Floats]:
        """Each mode's shares of strain energy in the "beam", the "blades" and the "fell".

        All three are 0 for a rigid-body mode.
        """
        geometry, beam, fell = self._geometry, np.zeros(len(self)), np.zeros(len(self))
        for x, weights in fields.quadrature(self._field):
            states, stretch = self._field.at(x, "right"), geometry.stretch_at(x)
            beam += (states[:, FORCES] ** 2 * geometry.compliance[stretch].T).sum(axis=1) @ weights
            bed = geometry.fell_stiffness * geometry.under_fell[stretch] * weights
            fell += (geometry.fell_line @ states[:, MOTION]) ** 2 @ bed
        springs = np.where(np.isfinite(geometry.springs), geometry.springs, 0.0).T
        blades = (self._field.at(geometry.stations, "right")[:, MOTION] ** 2 * springs).sum((1, 2))
        total = np.where(self.hz > 0, beam + blades + fell, np.inf)
        return {"beam": beam / total, "blades": blades / total, "fell": fell / total}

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
    def _field(self) -> Field:
        """The shapes with the solver's own signs."""
        field: Field = self._find_shapes()
        return field

    def _mass_products(self, other: "Modes") -> Floats:
        """With other modes of the same sley, both with their solvers' own signs."""
        return fields.mass_products(self._geometry, self._field, other._field)

    @cached_property
    def _geometry(self) -> Geometry:
        return geometry_of(self.case, self.family, self.phase)

    @cached_property
    def _inertia_integrals(self) -> tuple[Floats, Floats]:
        """(modes, 3) each: momentum in each freedom, and twice the kinetic energy in each."""
        momentum, energy = np.zeros((2, len(self), 3))
        for x, inertia in fields.inertia_samples(self._geometry, self._field):
            motion = self._field.at(x, "right")[:, MOTION]
            momentum += np.einsum("nij,mjn->mi", inertia, motion)
            energy += np.einsum("nii,min->mi", inertia, motion**2)
        return momentum, energy

    @cached_property
    def _signs(self) -> Floats:
        states = self._field.at(SIGN_PROBES * self.case.length, "right")
        twists = self.torsion_share > 0.5 if self._traits.mixed else self._traits.twists
        return lobe_signs(np.where(np.reshape(twists, (-1, 1)), states[:, 2], states[:, 0]))


def lobe_signs(curves: Floats) -> Floats:
    """For each row, the sign of the first lobe to reach half its peak."""
    first = np.argmax(np.abs(curves) >= np.abs(curves).max(axis=1, keepdims=True) / 2, axis=1)
    return np.where(curves[np.arange(len(curves)), first] < 0, -1.0, 1.0)


def positions_on(sley: Sley, x: ArrayLike) -> Floats:
    """Positions as an array, refused if any is off the beam."""
    places = real_array("x", x, "a position in metres")
    for extreme in (places.min(initial=0.0), places.max(initial=0.0)):
        sley.check_position(extreme, ("x",))
    return np.asarray(np.clip(places, 0.0, sley.length))
