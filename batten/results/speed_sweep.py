"""A sley's response over a range of loom speeds."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from batten.errors import Doubt, doubt_of
from batten.model.arrays import Floats
from batten.model.families import Family
from batten.model.quantities import MICRONS, MPA, PERCENT
from batten.model.requirements import RUNNING
from batten.model.sley import Sley
from batten.results.life import NOT_JUDGED, Life
from batten.results.table import Cell, Column, Result, Table

_CURVES = "beat_up_deviation", "peak_deviation", "peak_blade_force", "peak_moment", "peak_torque"
_OPTIONAL = (
    *("beat_up_deviation_range", "peak_drive_load", "peak_stress", "alternating_stress"),
    *("peak_fell_force", "force_spread", "advance_spread", "period"),
    *("hot_spot_peak", "hot_spot_range", "stress_ratio", "life_hours"),
    *("pick_bow", "pick_skew", "pick_shift"),
)
_COLUMNS = (
    ("picks_per_minute", "Picks/min", 1.0),
    ("beat_up_deviation", "Beat-up deviation, µm", 1e6),
    ("peak_deviation", "Worst deviation, µm", 1e6),
    ("force_spread", "Force spread, %", 100.0),
    ("peak_blade_force", "Blade force, N", 1.0),
    ("peak_moment", "Moment, N·m", 1.0),
    ("peak_torque", "Torque, N·m", 1.0),
    ("peak_stress", "Stress, MPa", 1e-6),
    ("hot_spot_range", "Hot-spot range, MPa", 1e-6),
    ("pick_bow", "Bow, µm", 1e6),
    ("pick_skew", "Skew, µm", 1e6),
)
_SPEEDS_SHOWN, _CRITICAL_SHOWN = 11, 8
FIGURES = {
    "beat_up_deviation": ("Deviation at beat-up", MICRONS),
    "pick_bow": ("Bow of the pick", MICRONS),
    "pick_skew": ("Skew of the pick", MICRONS),
    "force_spread": ("Unevenness of beat-up", PERCENT),
    "peak_stress": ("Nominal stress", MPA),
    "hot_spot_range": ("Hot spot's range", MPA),
}
"""The curves whose peaks and quiet speeds are sought, each with its name and its unit."""


@dataclass(frozen=True)
class CriticalSpeed:
    """A speed at which one harmonic of the loads meets a natural frequency.

    Attributes:
        mode: its number in the family, from 1.
        order: the harmonic's.
        deviation: what that harmonic alone does to the reed there, m. In a frame, or in contact,
            it is `added`.
        added: the part of it that is this mode's own, m.
        excited: whether the mode adds notably to the reed's deviation or to a blade's force. It
            does not if the loads lack that harmonic, or if its shape takes no work from them.
        damping_ratio: that mode's.
    """

    picks_per_minute: float
    family: Family
    mode: int
    order: int
    hz: float
    deviation: float
    added: float = 0.0
    excited: bool = True
    damping_ratio: float = 0.0


@dataclass(frozen=True)
class TurningPoint:
    """A speed at which a swept figure is greater, or less, than at those around it.

    A figure that is read at one instant of the pick depends on the phase of the ringing there. So
    it often peaks beside a critical speed, and may even be least at one.

    Attributes:
        figure: the name of its curve in the sweep.
        value: its size there.
        cause: the crossing that adds the most to the vibration at this speed, if any adds much.
    """

    figure: str
    picks_per_minute: float
    value: float
    cause: CriticalSpeed | None


@dataclass(frozen=True, eq=False, repr=False)
class SpeedSweep(Result):
    """The headline results of a `Response` at each speed; the blade force is the greatest of all.

    A Campbell diagram is `natural_hz`, the lines order × speed, and their `critical` crossings.
    From a cam table, `beat_up_deviation_range` is (speeds, 2): the least and the greatest.
    The stresses need a drawing, and the curves after them contact; `period` is 0 where the motion
    never repeats. The hot spots need drawn blades. `life` is that at the speed where the
    `stress_ratio` is highest. `peaks` and `quiet` are figure by figure, the most extreme first.
    """

    case: Sley
    picks_per_minute: Floats
    beat_up_deviation: Floats
    peak_deviation: Floats
    peak_blade_force: Floats
    peak_moment: Floats
    peak_torque: Floats
    natural_hz: Mapping[Family, Floats]
    critical: tuple[CriticalSpeed, ...]
    beat_up_deviation_range: Floats | None = None
    doubts: tuple[Doubt, ...] = ()
    peak_drive_load: Floats | None = None
    peak_stress: Floats | None = None
    alternating_stress: Floats | None = None
    peak_fell_force: Floats | None = None
    force_spread: Floats | None = None
    advance_spread: Floats | None = None
    period: Floats | None = None
    hot_spot_peak: Floats | None = None
    hot_spot_range: Floats | None = None
    stress_ratio: Floats | None = None
    life_hours: Floats | None = None
    life: Life = NOT_JUDGED
    pick_bow: Floats | None = None
    pick_skew: Floats | None = None
    pick_shift: Floats | None = None
    peaks: tuple[TurningPoint, ...] = ()
    quiet: tuple[TurningPoint, ...] = ()

    @property
    def ranked(self) -> tuple[CriticalSpeed, ...]:
        """The crossings whose mode is really excited, from the one that adds the most."""
        excited = (speed for speed in self.critical if speed.excited)
        return tuple(sorted(excited, key=lambda speed: -speed.added))

    @property
    def leading(self) -> str:
        """The figure that is highest for its limit; with no limit, the deviation at beat-up."""
        return self.peaks[0].figure if self.peaks else "beat_up_deviation"

    @property
    def quietest(self) -> float:
        """The speed at which the figures are least on the whole, each as a share of its peak."""
        sizes = [np.abs(getattr(self, name)) for name in {peak.figure for peak in self.peaks}]
        shares = sum((each / each.max() for each in sizes), 0 * self.picks_per_minute)
        return float(self.picks_per_minute[np.argmin(shares)])

    def tables(self) -> list[Table]:
        """A selection of the speeds with the worst among them, and the strongest resonances."""
        speeds, worst = self.picks_per_minute, int(np.argmax(self.beat_up_deviation))
        even = np.linspace(speeds[0], speeds[-1], _SPEEDS_SHOWN)
        shown = np.union1d(np.abs(speeds - even[:, None]).argmin(axis=1), [worst])
        curves = {
            label: curve[shown] * factor
            for key, label, factor in _COLUMNS
            if (curve := getattr(self, key)) is not None
        }
        rows = np.column_stack(list(curves.values())).tolist()
        note = (
            f"The table shows {len(rows)} of {len(speeds)} speeds. At beat-up the reed is least "
            f"straight at {speeds[worst]:.1f} picks/min."
        )
        if self.beat_up_deviation_range is not None:
            least, greatest = self.beat_up_deviation_range.max(axis=0) * 1e6
            note += (
                f" The cam table allows a worst deviation of {least:,.1f} to {greatest:,.1f} µm."
            )
        columns = [Column(label, "z,.1f") for label in curves]
        return [
            Table("Reed's deviation and peak loads against speed", columns, rows, [note]),
            self._critical_table(),
        ]

    def to_dict(self) -> dict[str, Any]:
        """Every curve, the natural frequencies and every critical speed."""
        others = {key: getattr(self, key) for key in _OPTIONAL}
        return {
            **{key: getattr(self, key).tolist() for key in ("picks_per_minute", *_CURVES)},
            "natural_hz": {family: hz.tolist() for family, hz in self.natural_hz.items()},
            "critical": [asdict(speed) for speed in self.critical],
            "ranked": [asdict(speed) for speed in self.ranked],
            **{key: curve.tolist() for key, curve in others.items() if curve is not None},
            **{key: list(map(asdict, getattr(self, key))) for key in ("peaks", "quiet")},
            "quietest": self.quietest,
            "fatigue": self.life.to_dict(),
            "doubts": list(self.doubts),
            "doubt_codes": [doubt_of(doubt).code for doubt in self.doubts],
        }

    def peaks_table(self) -> Table:
        """The highest `peaks` and the `quiet` speeds of each figure."""
        rows: list[list[Cell]] = []
        limits = self.case.design.running_limits if self.case.design else {}
        limited = [RUNNING[key].measure.rpartition(".")[2] for key in limits]
        for figure in dict.fromkeys(peak.figure for peak in self.peaks):
            label, unit = FIGURES[figure]
            most = (5, 2) if figure == self.leading else (3 if figure in limited else 1, 1)
            for word, points, count in zip(
                ("peak", "quiet"), (self.peaks, self.quiet), most, strict=True
            ):
                for point in [each for each in points if each.figure == figure][:count]:
                    cause = point.cause if word == "peak" else None
                    behind = [f"{cause.family} {cause.mode}", cause.order] if cause else [None] * 2
                    rows.append([label, word, point.picks_per_minute, unit(point.value), *behind])
        columns = (
            *(Column("Figure"), Column("Kind"), Column("Picks/min", ",.1f"), Column("Value", "s")),
            *(Column("Mode"), Column("Harmonic", "d")),
        )
        note = (
            "A speed that is quiet for one figure may not be quiet for another. For all figures "
            f"together, the quietest speed is {self.quietest:.1f} picks/min."
        )
        return Table("Peaks and quiet speeds", columns, rows, [note])

    def _critical_table(self) -> Table:
        if not self.critical:
            return Table("Critical speeds", notes=["No harmonic meets these modes in the range."])
        if not (strongest := self.ranked[:_CRITICAL_SHOWN]):
            note = f"Harmonics meet these modes at {len(self.critical)} speeds, and excite none."
            return Table("Critical speeds", notes=[note])
        rows = [
            (c.picks_per_minute, f"{c.family} {c.mode}", c.hz, c.order, c.added * 1e6)
            for c in strongest
        ]
        columns = (
            *(Column("Picks/min", ",.1f"), Column("Mode"), Column("Hz", ".2f")),
            *(Column("Harmonic", "d"), Column("Added deviation, µm", ",.2f")),
        )
        some = f"the strongest {len(rows)} of the {len(self.ranked)}"
        note = (
            f"These are {some if len(rows) < len(self.ranked) else 'all the'} resonances in the "
            "speed range. At beat-up, a resonance may raise or lower the deviation."
        )
        return Table("Critical speeds", columns, rows, [note])
