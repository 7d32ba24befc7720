"""How the reed meets the fell."""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from batten.model.arrays import Floats, Integers
from batten.results.table import Cell, Column, Table


class Envelope(NamedTuple):
    """A row for each pick of a motion that does not repeat every pick. Units are `Response`'s."""

    beat_up_deviation: Floats
    peak_deviation: Floats
    peak_fell_force: Floats
    peak_blade_force: Floats
    peak_blade_torque: Floats
    peak_drive_load: Floats
    force_spread: Floats
    advance_spread: Floats


@dataclass(frozen=True, eq=False, repr=False)
class Contact:
    """One beat-up. If the picks differ, it is the one whose reed is least straight at beat-up.

    Attributes:
        penetration: how far a rigid sley would push the fell, m.
        x, widths: places along the cloth, and how much of it each stands for, m.
        steps: the rows of `Response.shaft_angles` that are in contact, or near it.
        force: (steps, x) the fell's force per metre, N/m.
        advance: (x,) the furthest that the fell is pushed, m. Where the reed never touches, it is
            negative: the gap that is left.
        angles: (n, 2) where each contact of the reed starts and ends, from beat-up, rad.
        touches: (x,) how often each place meets the fell.
        beats: how often a rigid reed would.
        period: the picks after which the motion repeats; None if it does not.
        envelope: None if the period is 1.
    """

    penetration: float
    x: Floats
    widths: Floats
    steps: Integers
    force: Floats
    advance: Floats
    angles: Floats
    touches: Integers
    beats: int
    period: int | None = 1
    envelope: Envelope | None = None

    @property
    def greatest_force(self) -> Floats:
        """(x,) the greatest force per metre at each place, N/m."""
        return np.asarray(self.force.max(axis=0, initial=0.0))

    @property
    def mean_force(self) -> float:
        """The mean of `greatest_force` across the cloth, N/m."""
        return float(np.average(self.greatest_force, weights=self.widths))

    @property
    def force_spread(self) -> float:
        """The most less the least of `greatest_force`, over its mean, in the worst pick. It is 1
        or more wherever the reed misses some of the cloth, or all of it."""
        if self.envelope:
            return float(self.envelope.force_spread.max())
        return float(np.ptp(self.greatest_force) / mean) if (mean := self.mean_force) else 1.0

    @property
    def advance_spread(self) -> float:
        """The most less the least that the fell is pushed, in the worst pick, m."""
        if self.envelope:
            return float(self.envelope.advance_spread.max())
        return float(np.ptp(np.maximum(self.advance, 0.0)))

    @property
    def bounces(self) -> bool:
        """Whether some part of the reed leaves the fell and meets it again."""
        return bool(self.touches.max() > max(self.beats, 1))

    @property
    def untouched(self) -> Floats:
        """(n, 2) the stretches of cloth that the reed never reaches, m."""
        ends = np.flatnonzero(np.diff(np.pad(self.touches == 0, 1))).reshape(-1, 2)
        return np.asarray(self.x[ends - np.arange(2)])

    def tables(self) -> list[Table]:
        """The evenness of the beat, and any envelope."""
        rows: list[tuple[Cell, ...]] = []
        for name, values, spread in (
            ("Greatest force, N/m", self.greatest_force, f"{100 * self.force_spread:.1f} %"),
            (
                "Fell's advance, µm",
                1e6 * np.maximum(self.advance, 0),
                _microns(self.advance_spread),
            ),
        ):
            mean = np.average(values, weights=self.widths)
            least, most = (f"x = {self.x[_first(v)]:.3f} m" for v in (-values, values))
            rows.append((name, values.min(), least, mean, values.max(), most, spread))
        least_column, mean_column, most_column = (
            Column(n, ",.1f") for n in ("Least", "Mean", "Most")
        )
        columns = (
            *(Column("Across the cloth"), least_column, Column("At"), mean_column),
            *(most_column, Column("At"), Column("Spread")),
        )
        evenness = Table("Evenness of beat-up", columns, rows, self._notes())
        return [evenness, *([self._envelope_table(self.envelope)] if self.envelope else [])]

    def to_dict(self) -> dict[str, Any]:
        """The figures, and the curves across the cloth."""
        scalars = "penetration", "force_spread", "advance_spread", "mean_force", "bounces", "period"
        arrays = "greatest_force", "advance", "touches", "untouched"
        picks = self.envelope and {k: v.tolist() for k, v in self.envelope._asdict().items()}
        return {
            **{key: getattr(self, key) for key in scalars},
            **{key: getattr(self, key).tolist() for key in arrays},
            "angles_deg": np.degrees(self.angles).tolist(),
            "envelope": picks,
        }

    def _notes(self) -> list[str]:
        spans = ", ".join(f"{a:.1f}° to {b:.1f}°" for a, b in np.degrees(self.angles[:6]))
        reach = "push" if self.penetration >= 0 else "stop short of"
        notes = [f"A rigid sley would {reach} the fell by {abs(self.penetration) * 1e3:.4g} mm."]
        if np.ptp(self.angles, axis=1).sum() >= math.tau:
            notes.append("The reed never leaves the fell.")
        elif spans:
            more = ", …" * (len(self.angles) > 6)
            notes.append(f"Counted from beat-up, the reed is in contact from {spans}{more}.")
        if self.bounces:
            share = self.widths[self.touches > max(self.beats, 1)].sum() / self.widths.sum()
            notes.append(
                f"The reed bounces on {share:.0%} of the width, with {self.touches.max()} contacts."
            )
        if len(self.untouched):
            parts = ", ".join(f"from {a:.3f} to {b:.3f} m" for a, b in self.untouched)
            notes.append(f"The reed never touches the fell {parts}.")
        return notes

    def _envelope_table(self, picks: Envelope) -> Table:
        figures = (
            ("Deviation at beat-up, µm", picks.beat_up_deviation * 1e6),
            ("Worst deviation, µm", picks.peak_deviation * 1e6),
            ("Peak fell force, N", picks.peak_fell_force),
            ("Peak blade force, N", picks.peak_blade_force.max(axis=1, initial=0.0)),
            ("Spread of force, %", picks.force_spread * 100),
        )
        columns = Column("Result"), Column("Least", ",.1f"), Column("Greatest", ",.1f")
        rows = [(name, values.min(), values.max()) for name, values in figures]
        return Table(f"Envelope of {len(picks.peak_deviation)} picks", columns, rows)


def _microns(length: float) -> str:
    return f"{1e6 * length:,.1f} µm"


def _first(values: Floats) -> int:
    """The leftmost place of the greatest, which in a symmetric sley comes twice."""
    return int(np.argmax(values >= values.max() - 1e-3 * np.ptp(values)))
