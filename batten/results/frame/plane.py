"""A drawn sley as the plane beam on springs, beside its space frame."""

from dataclasses import dataclass
from typing import Any

from batten.model.parts import RIGID
from batten.model.sley import Sley
from batten.results.frame.modes import FrameModes
from batten.results.modes import Modes
from batten.results.table import Cell, Column, Result, Table

_KEYS = {
    "position": ("x, m", 1.0),
    "stiffness": ("Spring c, kN/mm", 1e-6),
    "slope_stiffness": ("Slope spring c₃, kN·m/rad", 1e-3),
    "twist_stiffness": ("Twist spring, kN·m/rad", 1e-3),
    "mass": ("Mass, kg", 1.0),
}


@dataclass(frozen=True, eq=False)
class PlaneModel(Result):
    """The published model of a drawn sley.

    Attributes:
        case: the plane sley, whose blades are springs and inertia. `batten.save` writes it.
        frame: the lowest modes of the drawn sley.
        bending: as many bending modes of the plane one as the frame has from front to back.
    """

    case: Sley
    frame: FrameModes
    bending: Modes

    @property
    def plane_hz(self) -> list[float | None]:
        """For each mode of the frame, the bending mode of the same rank among those from front to
        back; None for a mode in another direction."""
        bending = iter(self.bending.hz.tolist())
        return [next(bending) if name == "front-back" else None for name in self.frame.direction]

    @property
    def difference(self) -> list[float | None]:
        """(plane − frame)/frame of each of those."""
        pairs = zip(self.plane_hz, self.frame.hz.tolist(), strict=True)
        return [None if plane is None else (plane - hz) / (hz or 1.0) for plane, hz in pairs]

    def tables(self) -> list[Table]:
        """The blades' springs, with how far the plane model is from the frame."""
        columns = [Column("Blade", "d"), *(Column(label, ".4g") for label, _ in _KEYS.values())]
        rows: list[list[Cell]] = [
            [number, *(_cell(factor * getattr(blade, key)) for key, (_, factor) in _KEYS.items())]
            for number, blade in enumerate(self.case.blades, 1)
        ]
        return [Table("The blades as springs, for the plane model", columns, rows, self._notes())]

    def to_dict(self) -> dict[str, Any]:
        """Each blade's keys, in SI; `plane_hz` and `difference` go with the frame's modes."""
        keys = *_KEYS, "rotary_inertia", "polar_inertia"
        return {
            "blades": [
                {key: _cell(getattr(blade, key)) for key in keys} for blade in self.case.blades
            ],
            "frame_hz": self.frame.hz.tolist(),
            "plane_hz": self.plane_hz,
            "difference": self.difference,
        }

    def _notes(self) -> list[str]:
        modes = list(enumerate(zip(self.plane_hz, self.difference, strict=True), 1))
        near = [
            f"{hz:.4g} Hz for mode {n} ({gap:+.1%})" for n, (hz, gap) in modes if hz is not None
        ]
        absent = [str(n) for n, (hz, _) in modes if hz is None]
        notes = [f"The plane model gives {', '.join(near)}."] * bool(near)
        lacking = f"mode{'s' * (len(absent) > 1)} {', '.join(absent)}"
        return notes + [f"That model bends only front to back, so it lacks {lacking}."] * bool(
            absent
        )


def _cell(value: float) -> Cell:
    return "rigid" if value == RIGID else value
