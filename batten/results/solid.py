"""The modes of a drawn sley as a solid, beside those of its space frame."""

from dataclasses import dataclass, field
from typing import Any, Literal

from batten.model.arrays import Floats, Integers
from batten.model.sley import Phase, Sley
from batten.results.frame.modes import Direction
from batten.results.table import Column, Result, Table

SolidDirection = Direction | Literal["walls"]
PARTS = "beam", "blades", "shaft"


@dataclass(frozen=True, eq=False)
class SolidModes(Result):
    """The lowest modes of the solid. x runs along the beam, y forward and z up from its axis.

    Attributes:
        hz: ascending; a rigid-body mode's is 0.
        mesh_error: an estimate of each one's, as a share of it.
        direction: each mode's name, as in `FrameModes`; "walls" if the frame has no such mode.
        partner: the index of the frame's mode of that shape, or None.
        frame_hz: that mode's frequency, or None.
        mac: how like the two shapes are, from 0 to 1, weighted by mass; with no partner, the share
            of the mode that all the frame's modes make up together.
        strain_shares: each mode's, in the "beam" with its pads and bulkheads, the "blades", the
            "shaft", and the "springs" that stand for blades, bearings, the drive and the fell.
        unknowns: of the mesh.
        nodes: (n, 3) m.
        cells: (m, 20) quadratic bricks in VTK's order. A wedge names some of its nodes again.
        part: (m,) 0 for the beam, 1 for a blade and 2 for the shaft.
        displacement: (modes, n, 3) of unit modal mass, with the partner's sign, 1/√kg.
        stations: (k,) ascending places along the beam, m.
        section_motion: (modes, k, 6) the mean translation and rotation of the section at each.
        energy_density: (modes, m) the mean strain energy per volume of each cell, at that size.
    """

    case: Sley = field(repr=False)
    phase: Phase
    hz: Floats
    mesh_error: Floats
    direction: tuple[SolidDirection, ...]
    partner: tuple[int | None, ...]
    frame_hz: tuple[float | None, ...]
    mac: Floats
    strain_shares: dict[str, Floats] = field(repr=False)
    unknowns: int
    nodes: Floats = field(repr=False)
    cells: Integers = field(repr=False)
    part: Integers = field(repr=False)
    displacement: Floats = field(repr=False)
    stations: Floats = field(repr=False)
    section_motion: Floats = field(repr=False)
    energy_density: Floats = field(repr=False)

    def __len__(self) -> int:
        return len(self.hz)

    @property
    def frame_error(self) -> tuple[float | None, ...]:
        """(frame − solid)/solid frequency; None for a rigid-body mode, or one with no partner."""
        pairs = zip(self.frame_hz, self.hz.tolist(), strict=True)
        return tuple(frame / solid - 1 if frame and solid else None for frame, solid in pairs)

    def tables(self) -> list[Table]:
        """The frequencies beside the frame's, and where the strain energy is."""
        numbers = range(1, len(self) + 1)
        columns = {
            Column("Mode", "d"): numbers,
            Column("Solid, Hz", "#.5g"): self.hz,
            Column("Mesh error", ".1%"): self.mesh_error,
            Column("Moves"): self.direction,
            Column("Frame's mode", "d"): self._partner_numbers,
            Column("Frame, Hz", "#.5g"): self.frame_hz,
            Column("Frame's error", "+.1%"): self.frame_error,
            Column("MAC", ".2f"): self.mac,
        }
        notes = ["Modes are paired by shape. The mesh error is estimated from a coarser mesh."]
        if None in self.partner:
            notes.append(
                "In a mode of the walls the section changes shape. A frame has no such mode."
            )
        title = f"Modes of the solid, {self.phase} phase, with {self.unknowns:,} unknowns"
        tables = [Table(title, list(columns), list(zip(*columns.values(), strict=True)), notes)]
        shares = {part: share for part, share in self.strain_shares.items() if share.max() > 0.005}
        if len(shares) > 1:
            heads = [Column("Mode", "d"), *(Column(part.capitalize(), ".0%") for part in shares)]
            rows = list(zip(numbers, *shares.values(), strict=True))
            tables.append(Table("Strain energy in the solid", heads, rows))
        return tables

    def to_dict(self) -> dict[str, Any]:
        """`solid_hz` and `direction`, and under `solid` the rest. Partners count from 1."""
        details = {
            "direction": list(self.direction),
            "mesh_error": self.mesh_error.tolist(),
            "partner": self._partner_numbers,
            "frame_hz": list(self.frame_hz),
            "frame_error": list(self.frame_error),
            "mac": self.mac.tolist(),
            "strain_shares": {part: s.tolist() for part, s in self.strain_shares.items()},
            "unknowns": self.unknowns,
        }
        found = {
            "phase": self.phase,
            "solid_hz": self.hz.tolist(),
            "direction": list(self.direction),
        }
        return {"spatial": found | {"solid": details}}

    @property
    def _partner_numbers(self) -> list[int | None]:
        return [None if index is None else index + 1 for index in self.partner]
