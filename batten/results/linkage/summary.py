"""The summary of a linkage's cycle, and its tables."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from batten.model.linkage.driver import SHAFT, Driver
from batten.model.linkage.outputs import DERIVATIVES
from batten.results.linkage.cycle import BobbinProfile, Margin, OutputCycle
from batten.results.linkage.units import Shown, at_column, degrees, shown_units, step_column
from batten.results.table import Cell, Column, Result, Table

_OUTPUT, _UNIT = Column("Output"), Column("Unit")


@dataclass(frozen=True, eq=False, repr=False)
class Cycle(Result):
    """Results over a span of shaft angles, found on the exact curves and not among the steps.

    Attributes:
        span: the first and last shaft angles, rad.
        periodic: whether the span is one turn, after which the motion repeats.
        dwell_band: how far an output may move in a dwell, as a part of its stroke.
        margins: one for each group.
        bobbin: None unless the case has a bobbin and its eye moves.
    """

    span: tuple[float, float]
    periodic: bool
    dwell_band: float
    outputs: Mapping[str, OutputCycle]
    margins: tuple[Margin, ...]
    bobbin: BobbinProfile | None
    driver: Driver = SHAFT

    @property
    def repeated(self) -> bool:
        """Whether a constraint repeats others, and helps the groups where their margins are low."""
        return any(margin.group.repeats for margin in self.margins)

    @property
    def cautions(self) -> list[str]:
        """One for each group whose transmission angle falls below 30°."""
        return [
            f"the transmission angle of {margin.group} falls to "
            f"{math.degrees(margin.transmission_angle or 0.0):.1f}° at "
            f"{self.driver.at(margin.least.angle, 'z.1f')}. Below 30° the joints carry over twice "
            "the useful force, and friction can jam them; change the lengths if it works under load"
            for margin in self.margins
            if margin.is_poor and not self.repeated
        ]

    def tables(self) -> list[Table]:
        """Extremes, comparisons, dwells, harmonics, margins and the bobbin, where there are any."""
        tables = self._extremes(), self._compared(), self._dwells(), self._harmonics()
        return [table for table in (*tables, self._margins(), self._bobbin()) if table.rows]

    def to_dict(self) -> dict[str, Any]:
        """`span_deg`, and the other attributes."""
        return {
            **self.driver.entry(self.span, "span"),
            "periodic": self.periodic,
            "dwell_band": self.dwell_band,
            "outputs": {name: output.to_dict(self.driver) for name, output in self.outputs.items()},
            "margins": [margin.to_dict(self.driver) for margin in self.margins],
            "cautions": self.cautions,
            "bobbin": self.bobbin and self.bobbin.to_dict(),
        }

    def _extremes(self) -> Table:
        rows: list[tuple[Cell, ...]] = []
        for name, output in self.outputs.items():
            value, velocity, acceleration = shown_units(output.is_angle)
            rows.append((name, "stroke", output.stroke * value.factor, value.unit, None))
            for label, peak, shown in (
                ("least", output.least, value),
                ("greatest", output.greatest, value),
                ("peak velocity", output.peak_velocity, velocity),
                ("peak acceleration", output.peak_acceleration, acceleration),
                ("peak inertia force", output.peak_inertia_force, Shown("N", 1.0)),
            ):
                if peak:
                    figure = round(peak.value * shown.factor, 11)
                    rows.append((name, label, figure, shown.unit, self.driver.shown(peak.angle)))
        low, high = self.span
        notes = []
        if not self.periodic and math.isclose(high - low, math.tau):
            notes.append("The motion does not repeat after this turn; others may differ.")
        title = (
            f"Outputs, {self.driver.word} from {self.driver.text(low)} to {self.driver.text(high)}"
        )
        columns = (
            _OUTPUT,
            Column("Quantity"),
            Column("Value", "z#.6g"),
            _UNIT,
            at_column(self.driver),
        )
        return Table(title, columns, rows, notes)

    def _compared(self) -> Table:
        rows = []
        for name, output in self.outputs.items():
            for figure in output.compared:
                unit, factor = shown_units(output.is_angle)[DERIVATIVES.index(figure.quantity)]
                off = 100 * (figure.reference / figure.exact - 1) if figure.exact else None
                figures = figure.reference * factor, figure.exact * factor
                at = self.driver.shown(figure.angle)
                rows.append((name, figure.quantity, at, *figures, unit, off))
        numbers = step_column(self.driver), Column("Reference", ".8g"), Column("Exact", "#.10g")
        columns = _OUTPUT, Column("Quantity"), *numbers, _UNIT, Column("Off, %", "z.3f")
        return Table("Reference figures", columns, rows)

    def _dwells(self) -> Table:
        rows: list[tuple[Cell, ...]] = []
        for name, output in self.outputs.items():
            unit, factor = shown_units(output.is_angle)[0]
            for dwell in output.dwells:
                end = dwell.start + dwell.duration
                end -= math.tau * (self.periodic and end > self.span[1])
                angles = map(self.driver.shown, (dwell.start, end, dwell.duration))
                rows.append((name, *angles, round(dwell.value * factor, 11), unit))
        angle_columns = (
            Column(f"{label}, {self.driver.unit}", "z.1f") for label in ("From", "To", "Lasts")
        )
        title = f"Dwells, within {100 * self.dwell_band:g} % of the stroke"
        return Table(title, (_OUTPUT, *angle_columns, Column("Near", "z#.6g"), _UNIT), rows)

    def _harmonics(self) -> Table:
        rows: list[tuple[Cell, ...]] = []
        for name, output in self.outputs.items():
            if series := output.harmonics:
                unit, factor = shown_units(output.is_angle)[0]
                rows.append((name, 0, round(series.mean * factor, 11), unit, None))
                terms = enumerate(zip(series.amplitudes, series.phases, strict=True), 1)
                rows += [
                    (name, k, a * factor, unit, degrees(p) if a else None) for k, (a, p) in terms
                ]
        amplitude, phase = Column("Amplitude", "z#.6g"), Column("Phase, deg", "z.2f")
        note = "Each term is amplitude × cos(order × shaft angle + phase); order 0 is the mean."
        columns = _OUTPUT, Column("Order", "d"), amplitude, _UNIT, phase
        return Table("Harmonics", columns, rows, [note])

    def _margins(self) -> Table:
        rows, notes = [], ["A group's margin is 0 at a singular position, and about 1 at best."]
        for margin in self.margins:
            least, angle = margin.least, margin.transmission_angle
            at = self.driver.shown(least.angle)
            rows.append((margin.group.number, least.value, angle and degrees(angle), at))
            if margin.crossings:
                angles = ", ".join(
                    self.driver.text(crossing, "z.2f") for crossing in margin.crossings
                )
                notes.append(
                    f"Group {margin.group.number} is singular at {angles}. The motion is taken to "
                    "continue smoothly. A real linkage needs inertia or a guide for that"
                    + (". The repeated constraint may be that guide." if self.repeated else ".")
                )
        notes += [f"Caution: {caution}." for caution in self.cautions]
        least_columns = Column("Least margin", ".4f"), Column("Transmission angle, deg", ".2f")
        columns = Column("Group", "d"), *least_columns, at_column(self.driver)
        return Table("Nearness to locking", columns, rows, notes)

    def _bobbin(self) -> Table:
        if not (profile := self.bobbin):
            return Table("")
        edges = 1e3 * profile.edges
        arrays = edges[:-1], edges[1:], 100 * profile.shares, 1e3 * profile.diameters
        labels = "From, mm", "To, mm", "Time, %", "Diameter, mm"
        return Table(
            f"Bobbin wound by {profile.bobbin.output}",
            [Column(label, "z.2f") for label in labels],
            list(zip(*(array.tolist() for array in arrays), strict=True)),
            ["Yarn is fed at a steady rate, and stays where the eye lays it."],
        )
