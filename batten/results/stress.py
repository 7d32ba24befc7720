"""The nominal stresses of a running sley, and the loads at the ends of its blades."""

from collections.abc import Sequence
from dataclasses import astuple, dataclass

from batten.model.frame.members import Part
from batten.results.table import Column, Table


@dataclass(frozen=True)
class Spot:
    """A section of the beam, of a blade or of the shaft.

    Attributes:
        x: along the beam, m.
        blade, height: on a blade, its number from 1 and the height above its foot, m.
    """

    x: float
    blade: int | None = None
    height: float | None = None

    def __str__(self) -> str:
        if self.height is None:
            return f"x = {self.x:.3f} m"
        up = f"{1e3 * self.height:.0f} mm up" if self.height else "at its foot"
        return f"blade {self.blade}, {up}"


@dataclass(frozen=True)
class Stress:
    """The worst of one part. Each is √(σ² + 3τ²), of a section's greatest normal stress and its
    greatest shear from torsion, Pa.

    Attributes:
        peak: at any instant.
        alternating: with σ and τ each half of its range over the cycle, but no more than the peak.
    """

    part: Part
    peak: float
    peak_at: Spot
    alternating: float
    alternating_at: Spot


def stress_table(stresses: Sequence[Stress]) -> Table:
    """A row for each part."""
    columns = (
        *(Column("Part"), Column("Peak, MPa", ",.2f"), Column("At")),
        *(Column("Alternating, MPa", ",.2f"), Column("At")),
    )
    rows = [
        (s.part, s.peak / 1e6, str(s.peak_at), s.alternating / 1e6, str(s.alternating_at))
        for s in stresses
    ]
    note = (
        "These are von Mises stresses from beam theory. Notches, welds and the bending of the "
        "walls at a joint can make the stress many times greater. See the table on fatigue."
    )
    return Table("Nominal stress", columns, rows, [note])


@dataclass(frozen=True)
class EndLoads:
    """The greatest size of each load at a drawn blade's "head" or "foot", N and N·m. They need not
    come at one instant.

    Attributes:
        tension: along the blade, either way.
        forward_moment, lengthwise_moment: those that tilt it forward, and along the beam.
        torque: about its own axis.
    """

    blade: int
    end: str
    tension: float
    forward_shear: float
    lengthwise_shear: float
    forward_moment: float
    lengthwise_moment: float
    torque: float


def end_loads_table(ends: Sequence[EndLoads]) -> Table:
    """A row for each head and each foot."""
    forces = "Tension", "Shear forward", "Shear along"
    moments = "Moment forward", "Moment along", "Torque"
    columns = [Column("Blade", "d"), Column("End")]
    columns += [Column(f"{name}, N", ",.0f") for name in forces]
    columns += [Column(f"{name}, N·m", ",.1f") for name in moments]
    note = (
        "Use these peak loads to size bolts. Each may act either way. The forward moment tilts the "
        "blade toward the fell. The other moment tilts the blade along the beam."
    )
    return Table("Loads at the blades' ends", columns, list(map(astuple, ends)), [note])
