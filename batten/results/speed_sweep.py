"""A sley's response over a range of loom speeds."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from batten.model.arrays import Floats
from batten.model.families import Family
from batten.model.sley import Sley
from batten.results.table import Column, Result, Table

_CURVES = "beat_up_deviation", "peak_deviation", "peak_blade_force", "peak_moment", "peak_torque"
_SPEEDS_SHOWN, _CRITICAL_SHOWN = 11, 8


@dataclass(frozen=True)
class CriticalSpeed:
    """A speed at which one harmonic of the loads meets a natural frequency.

    Attributes:
        mode: its number in the family, from 1.
        order: the harmonic's.
        deviation: what that harmonic alone does to the reed there, m.
    """

    picks_per_minute: float
    family: Family
    mode: int
    order: int
    hz: float
    deviation: float


@dataclass(frozen=True, eq=False, repr=False)
class SpeedSweep(Result):
    """The headline results of a `Response` at each speed; the blade force is the greatest of all.

    A Campbell diagram is `natural_hz`, the lines order × speed, and their `critical` crossings.
    From a cam table, `beat_up_deviation_range` is (speeds, 2): the least and the greatest.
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
    doubts: tuple[str, ...] = ()

    def tables(self) -> list[Table]:
        """A selection of the speeds with the worst among them, and the strongest resonances."""
        speeds, worst = self.picks_per_minute, int(np.argmax(self.beat_up_deviation))
        even = np.linspace(speeds[0], speeds[-1], _SPEEDS_SHOWN)
        shown = np.union1d(np.abs(speeds - even[:, None]).argmin(axis=1), [worst])
        curves = np.column_stack([speeds, *(getattr(self, key) for key in _CURVES)])
        rows = (curves[shown] * [1, 1e6, 1e6, 1, 1, 1]).tolist()
        labels = (
            "Picks/min",
            "At beat-up, µm",
            "Worst, µm",
            "Blade, N",
            "Moment, N·m",
            "Torque, N·m",
        )
        note = (
            f"{len(rows)} of {len(speeds)} speeds. At beat-up the reed is least straight at "
            f"{speeds[worst]:.1f} picks per minute."
        )
        if self.beat_up_deviation_range is not None:
            least, greatest = self.beat_up_deviation_range.max(axis=0) * 1e6
            note += f" The table puts the worst deviation from {least:,.1f} to {greatest:,.1f} µm."
        columns = [Column(label, ",.1f") for label in labels]
        return [
            Table("Reed's deviation and peak loads against speed", columns, rows, [note]),
            self._critical_table(),
        ]

    def to_dict(self) -> dict[str, Any]:
        """Every curve, the natural frequencies and every critical speed."""
        bounds = self.beat_up_deviation_range
        return {
            **{key: getattr(self, key).tolist() for key in ("picks_per_minute", *_CURVES)},
            "natural_hz": {family: hz.tolist() for family, hz in self.natural_hz.items()},
            "critical": [asdict(speed) for speed in self.critical],
            **({} if bounds is None else {"beat_up_deviation_range": bounds.tolist()}),
            "doubts": list(self.doubts),
        }

    def _critical_table(self) -> Table:
        if not self.critical:
            return Table("Critical speeds", notes=["No harmonic meets these modes in the range."])
        strongest = sorted(self.critical, key=lambda speed: -speed.deviation)[:_CRITICAL_SHOWN]
        rows = [
            (c.picks_per_minute, f"{c.family} {c.mode}", c.hz, c.order, c.deviation * 1e6)
            for c in strongest
        ]
        columns = (
            *(Column("Picks/min", ",.1f"), Column("Mode"), Column("Hz", ".2f")),
            *(Column("Harmonic", "d"), Column("Its deviation, µm", ",.2f")),
        )
        note = f"The strongest {len(rows)} of {len(self.critical)} crossings in the range."
        return Table("Critical speeds", columns, rows, [note])
