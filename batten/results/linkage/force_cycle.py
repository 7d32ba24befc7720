"""What the forces in a linkage come to over its cycle."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from batten.model.linkage.driver import Driver
from batten.results.linkage.balance import Balance, Figures, Flywheel
from batten.results.linkage.units import at_column
from batten.results.table import Cell, Column, Result, Table

CONVENTIONS = (
    "A pin's load is a magnitude. A guide's load is positive to the left of its line. The shaking "
    "force comes from inertia alone. Its moment is about the origin. Friction is left out."
)


@dataclass(frozen=True, eq=False, repr=False)
class ForceCycle(Result):
    """Results over a span of shaft angles, found on the exact curves and not among the steps.

    Attributes:
        figures: by the labels of `Forces.series`, such as "shaft torque" or "pin B".
        indeterminate: the labels of what a repeated constraint leaves undecided.
        singular: those of what is unbounded or indeterminate at a singular position in the span.
        flywheel, balance: None unless the shaft turns, and the motion repeats after the span of
            one turn; `balance` is None too if nothing shakes the frame.
    """

    driver: Driver
    span: tuple[float, float]
    figures: Mapping[str, Figures]
    indeterminate: tuple[str, ...]
    singular: tuple[str, ...]
    flywheel: Flywheel | None
    balance: Balance | None

    def tables(self) -> list[Table]:
        """The peaks and means, the flywheel and the counterweights."""
        flywheel = [self.flywheel.table()] if self.flywheel else []
        return [self.table(), *flywheel, *(self.balance.tables() if self.balance else ())]

    def table(self) -> Table:
        """The peak, root mean square and mean of each quantity."""
        driver, notes = self.driver, [CONVENTIONS]
        rows: list[tuple[Cell, ...]] = []
        for label, (unit, peak, rms, mean) in self.figures.items():
            top, rms, mean = (round(figure, 11) for figure in (peak.value, rms, mean))
            rows.append((label, top, driver.shown(peak.angle) if top else None, rms, mean, unit))
        if self.indeterminate:
            notes.append(
                f"Indeterminate, since a constraint is repeated: {', '.join(self.indeterminate)}. "
                "How they share the load depends on stiffness and clearance."
            )
        if self.singular:
            notes.append(
                "Unbounded or indeterminate where the linkage passes a singular position: "
                f"{', '.join(self.singular)}."
            )
        peak_column, *means = (Column(label, "z#.6g") for label in ("Peak", "RMS", "Mean"))
        columns = Column("Quantity"), peak_column, at_column(driver), *means, Column("Unit")
        low, high = map(driver.text, self.span)
        return Table(f"Forces, {driver.word} from {low} to {high}", columns, rows, notes)

    def to_dict(self) -> dict[str, Any]:
        """`span_deg`, and the other attributes."""
        return {
            **self.driver.entry(self.span, "span"),
            "figures": {label: one.to_dict(self.driver) for label, one in self.figures.items()},
            "indeterminate": list(self.indeterminate),
            "singular": list(self.singular),
            "flywheel": self.flywheel and self.flywheel.to_dict(),
            "balance": self.balance and self.balance.to_dict(),
        }
