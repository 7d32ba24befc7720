"""The steady vibration of a running sley."""

import math
from dataclasses import asdict, dataclass, field
from typing import Any, NamedTuple

import numpy as np

from batten.errors import Doubt, doubt_of
from batten.model.arrays import Floats
from batten.model.sley import Phase, Sley
from batten.results.bearings import BearingLoad
from batten.results.contact import Contact
from batten.results.life import NOT_JUDGED, HotSpot, Life
from batten.results.modes import Method
from batten.results.response_tables import tables_of
from batten.results.stress import EndLoads, Stress
from batten.results.table import Result, Table

AGREEMENT = 2e-3
"""The largest `difference` at which the methods agree. They may stop at different harmonics, so
it is twice the default tolerance."""
_IRREGULAR_AGREEMENT = 0.25
"""Of two envelopes of a motion that never repeats, each a sample of its picks."""


def _none() -> Floats:
    return np.zeros(0)


class DrivePoint(NamedTuple):
    """A drive on the rocking shaft or a rod, with the load that it applies at each shaft angle."""

    name: str
    unit: str
    load: Floats


@dataclass(frozen=True, eq=False, repr=False)
class Response(Result):
    """One cycle of elastic motion, relative to the blades' feet and positive toward the fell.

    Arrays over the cycle have a row for each of `shaft_angles`. A deviation that is one number
    is the width of the band that holds the reed's line: its greatest less its least. If the picks
    differ, the arrays are of the one that is worst at beat-up, and each peak is that of them all.

    Attributes:
        beat_up_angle: rad.
        harmonics: how many were summed.
        truncation: the most that half the resolution changes any result, as a share of its peak.
        x: places along the cloth, m.
        displacement: (angles, x) of the reed where it meets the fell, m.
        deviation: the same, less the straight line that fits it best at each instant.
        beat_up_profile: (x,) the deviation at beat-up.
        blade_force: (angles, blades) that the beam puts on each blade, or its spring and damper, N.
        blade_torque: likewise in twist about the beam's axis, N·m.
        peak_moment, peak_torque: the greatest in the beam, N·m, each with its position, m.
        notes: how the case was understood.
        beat_up_deviation_range: the least and the greatest that a cam table leaves possible, m;
            None if the motion is exact.
        doubts: the text of each warning about the drive, the fell, the reed's place or that range.
        travel, acceleration: (angles,) of the beam's axis as the drive moves it, m and m/s².
        fell_force: (angles,) of the whole cloth on the reed, N.
        radius: from the rocking axis to the beam's, m; None if the sley travels straight.
        drive_load: (angles,) what the drive applies, toward the fell: a torque about the rocking
            axis in N·m, or with no radius a force in N.
        drive_points: its parts, on a rocking shaft.
        stresses: of each part that has a drawing.
        contact: None if the beat-up force is prescribed.
        coordinates: the size of the reduced model; 0 if none was needed.
        life: in fatigue, of each joint and each part that has a drawing.
        end_loads: at the head and the foot of each drawn blade.
        pick_line: (x,) the furthest that the reed reaches at any moment, from where a rigid one
            would, m. The pick lies there.
        pick_bow: the width of the band that holds it, about its straight line.
        pick_skew: that straight line's rise from the left edge of the cloth to the right.
        pick_shift: how much further forward its mean lies than at a crawl. That is the sley's
            share of a starting mark.
        bearing_loads: on each bearing of a rocking shaft, from left to right.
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
    doubts: tuple[Doubt, ...] = ()
    travel: Floats = field(default_factory=_none)
    acceleration: Floats = field(default_factory=_none)
    fell_force: Floats = field(default_factory=_none)
    radius: float | None = None
    drive_load: Floats = field(default_factory=_none)
    drive_points: tuple[DrivePoint, ...] = ()
    stresses: tuple[Stress, ...] = ()
    contact: Contact | None = None
    coordinates: int = 0
    life: Life = NOT_JUDGED
    end_loads: tuple[EndLoads, ...] = ()
    pick_line: Floats = field(default_factory=_none)
    pick_bow: float = 0.0
    pick_skew: float = 0.0
    pick_shift: float = 0.0
    bearing_loads: tuple[BearingLoad, ...] = ()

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
        return float(
            self._peak("deviation", np.append(self.cycle_deviation, self.beat_up_deviation))
        )

    @property
    def peak_blade_force(self) -> Floats:
        """(blades,) N."""
        return self._peak("blade_force", self.blade_force)

    @property
    def peak_blade_torque(self) -> Floats:
        """(blades,) N·m."""
        return self._peak("blade_torque", self.blade_torque)

    @property
    def peak_fell_force(self) -> float:
        """Over the whole width, N."""
        return float(self._peak("fell_force", self.fell_force))

    @property
    def peak_drive_load(self) -> float:
        """In the unit of `drive_load`."""
        return float(self._peak("drive_load", self.drive_load))

    @property
    def peak_stress(self) -> float | None:
        """The greatest of `stresses`, Pa; None without a drawing."""
        return max((stress.peak for stress in self.stresses), default=None)

    @property
    def hot_spot(self) -> HotSpot | None:
        """Of the joint that is nearest to cracking; None without drawn blades."""
        return self.life.hot_spot

    @property
    def life_hours(self) -> float | None:
        """Of running at this speed; None if that cannot be told."""
        return self.life.hours

    @property
    def agreement(self) -> float:
        """The largest `difference` at which the two methods are taken to agree."""
        return _IRREGULAR_AGREEMENT if self.contact and not self.contact.period else AGREEMENT

    def difference(self, other: "Response") -> float:
        """The largest relative difference from the headline results of another method."""
        figures = zip(self._headlines(), other._headlines(), self._floors(), strict=True)
        return max(
            float(np.abs(ours - theirs).max(initial=0.0) / ours.max(initial=floor))
            for ours, theirs, floor in figures
        )

    def tables(self) -> list[Table]:
        """The reed's deviation and the beam's peak loads, the blades', then any contact, drive
        points, bearings, stresses and fatigue."""
        return tables_of(self)

    def to_dict(self) -> dict[str, Any]:
        """The headline figures, the reed's line at beat-up, and curves over the cycle."""
        scalars = (
            *("method", "phase", "picks_per_minute", "harmonics", "truncation"),
            *("beat_up_deviation", "peak_deviation", "pick_bow", "pick_skew", "pick_shift"),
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
            **({"peak_fell_force": self.peak_fell_force} if self.contact else {}),
            **({"contact": self.contact.to_dict()} if self.contact else {}),
            **{key: getattr(self, key).tolist() for key in ("travel", "fell_force", "drive_load")},
            "pick_line": self.pick_line.tolist(),
            "radius": self.radius,
            "peak_drive_load": self.peak_drive_load,
            "drive_points": [
                {"name": name, "unit": unit, "peak": float(np.abs(load).max())}
                for name, unit, load in self.drive_points
            ],
            "bearing_loads": [load.to_dict() for load in self.bearing_loads],
            "stresses": [asdict(stress) for stress in self.stresses],
            "end_loads": [asdict(loads) for loads in self.end_loads],
            "hot_spot": (life := self.life.to_dict())["hot_spot"],
            "life_hours": self.life_hours,
            "fatigue": life,
            "notes": list(self.notes),
            "doubts": list(self.doubts),
            "doubt_codes": [doubt_of(doubt).code for doubt in self.doubts],
        }

    def _peak(self, name: str, history: Floats) -> Floats:
        if self.contact and self.contact.envelope:
            history = getattr(self.contact.envelope, f"peak_{name}")
        return np.asarray(np.abs(history).max(axis=0, initial=0.0))

    def _headlines(self) -> list[Floats]:
        peaks = self.beat_up_deviation, self.peak_deviation, self.peak_moment, self.peak_torque
        picks = np.array([self.pick_bow, abs(self.pick_skew)])
        return [*map(np.array, peaks), self.peak_blade_force, self.peak_blade_torque, picks]

    def _floors(self) -> list[float]:
        """Below these a headline is next to nothing, such as the moment in a straight beam."""
        motion, length = float(np.abs(self.displacement).max()), self.case.length
        fell = (self.case.fell.stiffness or 0) if self.case.fell and self.phase == "beat-up" else 0
        force = self.peak_blade_force.max(initial=fell * motion * length)
        moment = max(force * length, self.peak_moment, self.peak_torque)
        kin = motion, motion, moment, moment, moment / length, moment, 1e4 * motion
        return [max(1e-4 * size, 1e-300) for size in kin]
