"""The steady vibration of a running sley."""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from batten.model.arrays import Floats
from batten.model.sley import Phase, Sley
from batten.results.modes import Method
from batten.results.table import Cell, Column, Result, Table

AGREEMENT = 2e-3
"""The largest `difference` at which the methods agree. They may stop at different harmonics, so
it is twice the default tolerance."""

_LINEARISED = {
    "free": "The beat-up force is prescribed, and the fell's stiffness and damping are left out.",
    "beat-up": "The beat-up force is prescribed, and the fell acts through the whole cycle.",
}


@dataclass(frozen=True, eq=False, repr=False)
class Response(Result):
    """One cycle of elastic motion, relative to the blades' feet and positive toward the fell.

    Arrays over the cycle have a row for each of `shaft_angles`. A deviation that is one number
    is the width of the band that holds the reed's line: its greatest less its least.

    Attributes:
        beat_up_angle: rad.
        harmonics: how many were summed.
        truncation: the most that their upper half changes any result, as a share of its peak.
        x: places along the cloth, m.
        displacement: (angles, x) of the reed where it meets the fell, m.
        deviation: the same, less the straight line that fits it best at each instant.
        beat_up_profile: (x,) the deviation at beat-up.
        blade_force: (angles, blades) that the beam puts on each blade's spring and damper, N.
        blade_torque: likewise in twist, N·m.
        peak_moment, peak_torque: the greatest in the beam, N·m, each with its position, m.
        notes: how the case was understood.
        beat_up_deviation_range: the least and the greatest that a cam table leaves possible, m;
            None if the motion is exact.
        doubts: the text of each warning about the drive, the reed's place or that range.
    """

    case: Sley
    method: Method
    phase: Phase
    picks_per_minute: float
    beat_up_angle: float
    harmonics: int
    truncation: float
    x: Floats
    displacement: Floats
    deviation: Floats
    beat_up_profile: Floats
    blade_force: Floats
    blade_torque: Floats
    peak_moment: float
    peak_moment_position: float
    peak_torque: float
    peak_torque_position: float
    notes: tuple[str, ...] = field(default=())
    beat_up_deviation_range: tuple[float, float] | None = None
    doubts: tuple[str, ...] = ()

    @property
    def shaft_angles(self) -> Floats:
        """Equal steps over one turn from 0, the end left out, rad."""
        return np.linspace(0, math.tau, len(self.deviation), endpoint=False)

    @property
    def beat_up_deviation(self) -> float:
        """How far the reed is from straight at beat-up, m. This makes the cloth uneven."""
        return float(np.ptp(self.beat_up_profile))

    @property
    def cycle_deviation(self) -> Floats:
        """How far it is from straight at each shaft angle, m."""
        return np.asarray(np.ptp(self.deviation, axis=1))

    @property
    def peak_deviation(self) -> float:
        """The worst of the cycle, m."""
        return max(float(self.cycle_deviation.max()), self.beat_up_deviation)

    @property
    def peak_blade_force(self) -> Floats:
        """(blades,) N."""
        return np.asarray(np.abs(self.blade_force).max(axis=0))

    @property
    def peak_blade_torque(self) -> Floats:
        """(blades,) N·m."""
        return np.asarray(np.abs(self.blade_torque).max(axis=0))

    def difference(self, other: "Response") -> float:
        """The largest relative difference from the headline results of another method."""
        figures = zip(self._headlines(), other._headlines(), self._floors(), strict=True)
        return max(
            float(np.abs(ours - theirs).max(initial=0.0) / ours.max(initial=floor))
            for ours, theirs, floor in figures
        )

    def tables(self) -> list[Table]:
        """The reed's deviation, the beam's peak loads, and the blades'."""
        worst = math.degrees(self.shaft_angles[np.argmax(self.cycle_deviation)])
        beat_up = math.degrees(self.beat_up_angle)
        rows: list[tuple[Cell, ...]] = [
            (
                "Reed's deviation at beat-up",
                self.beat_up_deviation * 1e6,
                "µm",
                f"shaft {beat_up:.1f}°",
            ),
            ("Reed's worst deviation", self.peak_deviation * 1e6, "µm", f"shaft {worst:.1f}°"),
            ("Reed's greatest displacement", np.abs(self.displacement).max() * 1e6, "µm", ""),
        ]
        if self.beat_up_deviation_range:
            least, greatest = self.beat_up_deviation_range
            rows[1:1] = [
                ("The least that the table allows", least * 1e6, "µm", ""),
                ("The most that the table allows", greatest * 1e6, "µm", ""),
            ]
        if self.case.bends:
            rows.append(
                (
                    "Peak bending moment",
                    self.peak_moment,
                    "N·m",
                    f"x = {self.peak_moment_position:.3f} m",
                )
            )
        if self.case.twists:
            rows.append(
                ("Peak torque", self.peak_torque, "N·m", f"x = {self.peak_torque_position:.3f} m")
            )
        columns = Column("Result"), Column("Value", ",.2f"), Column("Unit"), Column("At")
        notes = [
            f"{self.harmonics} harmonics; the upper half of them changes no result by more than "
            f"{self.truncation:.1e} of its peak.",
            "Linearised: small motions about the drive's, at a constant shaft speed, with no "
            f"clearance or centrifugal load. {_LINEARISED[self.phase]}",
            *self.notes,
        ]
        method = "exact" if self.method == "exact" else "by finite elements"
        title = f"Response at {self.picks_per_minute:g} picks per minute, {method}"
        blades = [self._blade_table()] if self.case.blades else []
        return [Table(title, columns, rows, notes), *blades]

    def to_dict(self) -> dict[str, Any]:
        """The headline figures, the reed's line at beat-up, and curves over the cycle."""
        scalars = (
            *("method", "phase", "picks_per_minute", "harmonics", "truncation"),
            *("beat_up_deviation", "peak_deviation"),
            *("peak_moment", "peak_moment_position", "peak_torque", "peak_torque_position"),
        )
        arrays = "x", "beat_up_profile", "cycle_deviation", "peak_blade_force", "peak_blade_torque"
        bounds = self.beat_up_deviation_range
        return {
            **{key: getattr(self, key) for key in scalars},
            **({"beat_up_deviation_range": list(bounds)} if bounds else {}),
            "beat_up_deg": math.degrees(self.beat_up_angle),
            "shaft_deg": np.linspace(0, 360, len(self.deviation), endpoint=False).tolist(),
            **{key: getattr(self, key).tolist() for key in arrays},
            "blade_force": self.blade_force.T.tolist(),
            "notes": list(self.notes),
            "doubts": list(self.doubts),
        }

    def _blade_table(self) -> Table:
        columns = Column("Blade", "d"), Column("x, m", ".4f")
        loads = Column("Peak force, N", ",.1f"), Column("Peak torque, N·m", ",.2f")
        peaks = zip(self.case.blades, self.peak_blade_force, self.peak_blade_torque, strict=True)
        rows = [(n, blade.position, *both) for n, (blade, *both) in enumerate(peaks, 1)]
        return Table("Loads on the blades", (*columns, *loads), rows)

    def _headlines(self) -> list[Floats]:
        peaks = self.beat_up_deviation, self.peak_deviation, self.peak_moment, self.peak_torque
        return [*map(np.array, peaks), self.peak_blade_force, self.peak_blade_torque]

    def _floors(self) -> list[float]:
        """Below these a headline is next to nothing, such as the moment in a straight beam."""
        motion, length = float(np.abs(self.displacement).max()), self.case.length
        fell = (self.case.fell.stiffness or 0) if self.case.fell and self.phase == "beat-up" else 0
        force = self.peak_blade_force.max(initial=fell * motion * length)
        moment = max(force * length, self.peak_moment, self.peak_torque)
        kin = motion, motion, moment, moment, moment / length, moment
        return [max(1e-4 * size, 1e-300) for size in kin]
