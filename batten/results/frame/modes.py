"""Natural frequencies and mode shapes of a space frame, with a name for each mode."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal, get_args

import numpy as np

from batten.model.arrays import Floats, frozen
from batten.model.families import Quantity
from batten.model.frame.members import Frame
from batten.model.frame.motions import rigid_mass, swing
from batten.model.frame.slices import FORWARD, LENGTHWISE, UP
from batten.results.frame.field import MOTION, masses_of, swing_work
from batten.results.modes import Modes
from batten.results.table import Column, Table

Direction = Literal["front-back", "vertical", "lengthwise", "twist", "blade", "shaft"]
DIRECTIONS: tuple[Direction, ...] = get_args(Direction)

_NAMED_BY: tuple[Quantity, ...] = "deflection", "vertical", "lengthwise", "twist"
_CLEAR_LEAD = 1.1
_UNSPRUNG = "vertical_stiffness", "lengthwise_stiffness"


@dataclass(frozen=True, eq=False)
class FrameModes(Modes):
    """The lowest modes of a spatial sley, in every direction.

    The first lobe of the beam's largest motion is positive.
    """

    @property
    def notes(self) -> list[str]:
        """What a reader should know beside the numbers."""
        blades, notes = self.case.blades, []
        lacking = [key for key in _UNSPRUNG if not any(getattr(b, key) for b in blades)]
        if blades and lacking and not self._frame.legs:
            notes.append(
                f"No blade has {' or '.join(lacking)}, so the beam is free in that direction."
            )
        if self._frame.legs and self.case.joints == "rigid":
            notes.append(
                "The joints are rigid. With thin walls, the frequencies may be wrong by 20 %."
            )
        return notes

    @property
    def direction(self) -> tuple[Direction, ...]:
        """Each mode's name: "blade" or "shaft" if those hold more kinetic energy than the beam,
        and else the beam's largest motion."""
        energies = self._energies
        parts = np.column_stack([energies[:, :4].sum(axis=1), energies[:, 4:]]).argmax(axis=1)
        chosen = np.where(parts == 0, self._largest_motion, parts + 3)
        return tuple(DIRECTIONS[index] for index in chosen)

    @property
    def kinetic_shares(self) -> dict[Direction, Floats]:
        """Each mode's shares of kinetic energy, by `direction`. The beam's twist is about its mass
        centre, the reed included."""
        energies = self._energies
        return dict(zip(DIRECTIONS, energies.T / energies.sum(axis=1), strict=True))

    @cached_property
    def participation(self) -> Floats:
        """Each mode's share in the drive's swing, for a unit travel of the beam, √kg."""
        return frozen(np.asarray(-self._signs * self._works[0]))

    @property
    def drive_share(self) -> Floats:
        """How strongly the drive's acceleration excites each mode: its effective mass as a share
        of all that swings. Over all modes it adds up to 1."""
        return self.effective_mass / self._swinging_mass

    @property
    def centrifugal_share(self) -> Floats:
        """Likewise for the swing's centrifugal load, which is all but vertical."""
        height = self._frame.pivot[1] if self._frame.pivot else 0.0
        return np.asarray((self._works[1] * height) ** 2 / self._swinging_mass)

    @property
    def torsion_share(self) -> Floats:
        """Each mode's share of kinetic energy in the beam's twist."""
        return self.kinetic_shares["twist"]

    def tables(self) -> list[Table]:
        """The frequencies with their names and excitation, and where the strain energy is."""
        numbers = range(1, len(self) + 1)
        columns = [
            Column("Mode", "d"),
            Column("Hz", "#.7g"),
            Column("Moves"),
            Column("Swing", ".1%"),
        ]
        cells: list[Any] = [numbers, self.hz, self.direction, self.drive_share]
        legend = "Swing is the mode's share of the load from the drive's acceleration."
        if self._frame.pivot:
            columns.append(Column("Lift", ".1%"))
            cells.append(self.centrifugal_share)
            legend += " Lift is its share of the centrifugal load."
        tables = [
            Table(self._title, columns, list(zip(*cells, strict=True)), [legend, *self.notes])
        ]
        shares = {part: share for part, share in self.strain_shares.items() if share.any()}
        if len(shares) > 1:
            columns = [Column("Mode", "d"), *(Column(part.capitalize(), ".0%") for part in shares)]
            rows = list(zip(numbers, *shares.values(), strict=True))
            tables.append(Table("Strain energy: stiffen where it is greatest", columns, rows))
        return tables

    def to_dict(self) -> dict[str, Any]:
        """The frequencies under `exact_hz` or `fem_hz`, with what describes the modes."""
        described = {
            "direction": list(self.direction),
            "drive_share": self.drive_share.tolist(),
            "centrifugal_share": self.centrifugal_share.tolist(),
            "kinetic_shares": {key: share.tolist() for key, share in self.kinetic_shares.items()},
            "strain_shares": {key: share.tolist() for key, share in self.strain_shares.items()},
        }
        return {self.family: super().to_dict()[self.family] | described}

    @property
    def _frame(self) -> Frame:
        return self._structure.frame

    @cached_property
    def _swinging_mass(self) -> float:
        motion = swing(self._frame)
        return float(motion @ rigid_mass(self._frame.members) @ motion)

    @cached_property
    def _in_beam(self) -> Floats:
        """(modes, 4) twice the kinetic energy in each of the beam's directions."""
        return np.asarray(sum(_beam_energies(*each) for each in self._sampled(0)))

    @cached_property
    def _energies(self) -> Floats:
        """(modes, directions) the same in all of them."""
        others = np.zeros((len(self), 2))
        for index, member in enumerate(self._frame.members[1:], 1):
            for _, motion, momentum in self._sampled(index):
                others[:, int(member.part == "shaft")] += (momentum * motion).sum(axis=(0, 1))
        return np.hstack([self._in_beam, others])

    @cached_property
    def _works(self) -> Floats:
        """(2, modes) of the swing's loads."""
        return swing_work(self._frame, self._raw)

    def _sampled(self, index: int) -> Iterator[tuple[Floats, Floats, Floats]]:
        """Batches of one member's (n, 7, 7) masses, and (n, 7, modes) motions and momenta."""
        piece = self._raw.members[index]
        for s, inertia in masses_of(self._frame.members[index], piece):
            motion = np.ascontiguousarray(piece.at(s, "right")[:, MOTION].T)
            yield inertia, motion, inertia @ motion

    @property
    def _largest_motion(self) -> np.ndarray:
        """Its place in `DIRECTIONS`. A mode that bends about as much as it twists is named for its
        bending, as that is what the drive excites and the plane model has."""
        return np.asarray((self._in_beam / [1, 1, 1, _CLEAR_LEAD]).argmax(axis=1))

    @property
    def _leading_motions(self) -> list[Quantity]:
        return [_NAMED_BY[direction] for direction in self._largest_motion]


def _beam_energies(inertia: Floats, motion: Floats, momentum: Floats) -> Floats:
    """(modes, 4) forward, up, lengthwise and in twist. A section's turning counts as bending."""
    mass = inertia[:, FORWARD, FORWARD]
    lightness = np.divide(1, mass, out=np.zeros_like(mass), where=mass > 0)
    along = lightness @ np.square(momentum[:, :3]).swapaxes(0, 1)
    coupling = inertia[:, :3, 3:]
    central = inertia.diagonal(0, 1, 2)[:, 3:] - (coupling**2).sum(axis=1) * lightness[:, None]
    twist, pitch, yaw, warping = (central[..., None] * motion[:, 3:] ** 2).sum(axis=0)
    return np.column_stack(
        [along[FORWARD] + yaw, along[UP] + pitch, along[LENGTHWISE], twist + warping]
    )


def is_sway(lengthwise: Floats, beam: Floats) -> np.ndarray:
    """Whether modes are lengthwise sway, from their shares of kinetic energy in that motion of the
    beam and in all its motions."""
    return np.asarray((lengthwise > 0.6 * beam) & (beam > 0.1))
