"""A case that is fitted to a hammer test."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from batten.errors import Doubt, cautions
from batten.model.arrays import Complexes, Floats
from batten.model.quantities import PERCENT, POSITION, Quantity
from batten.model.sley import Sley
from batten.results.measured import MeasuredModes, in_hertz
from batten.results.table import Cell, Column, Result, Table


@dataclass(frozen=True)
class FittedFigure:
    """What a test says of one path, in SI. If the path names several figures, it is of the first.

    Attributes:
        range: where it lies with 95 % confidence, by the errors of the test and of the model.
        determined: whether that range is narrow, and the model explains the test.
        given: the case's value before.
        unlimited: whether the test sets no limit below, and none above. `range` then ends where
            the search did.
        values: of every figure that the path names, by its own path.
    """

    value: float
    range: tuple[float, float]
    determined: bool
    given: float
    unlimited: tuple[bool, bool]
    values: dict[str, float]
    quantity: Quantity = field(repr=False)

    def text(self, value: float, *, unit: bool = True) -> str:
        """One of its values."""
        shown = self.quantity.shown._replace(digits=3 + (self.quantity is POSITION))
        return "rigid" if value == math.inf else shown(value) if unit else shown.number(value)

    def range_text(self, *, unit: bool = True) -> str:
        """In words."""
        low, high = (self.text(end, unit=unit) for end in self.range)
        if any(self.unlimited):
            one_side = f"{high} or less" if self.unlimited[0] else f"{low} or more"
            return f"any value from {low} to {high}" if all(self.unlimited) else one_side
        return f"{self.text(self.range[0], unit=False)} to {high}"


class PairedMode(NamedTuple):
    """A measured mode and the model's, with the sensor on it.

    Attributes:
        before_hz: that of the mode with the likest shape, in the case as it was given.
        number, direction: as `modes` gives them for the fitted case.
        damping_ratio: the measured one, if there is one.
        mac: how like the two shapes are, from 0 to 1; None if none was measured.
    """

    measured_hz: float
    before_hz: float
    fitted_hz: float
    number: int
    direction: str
    damping_ratio: float | None
    mac: float | None


class Rival(NamedTuple):
    """A free path, what explains the test as well as it does, and a sentence on that."""

    path: str
    others: tuple[str, ...]
    text: str


@dataclass(frozen=True, eq=False, repr=False)
class CaseFit(Result):
    """The figures that a test gives, and what it cannot tell.

    Attributes:
        case: with the fitted values, their ranges in `uncertain`, and the measured damping.
        given: the case as it was.
        unpaired_hz: measured modes that the sley does not have.
        missed_hz: modes of the sley that the test should have found, and did not.
        level: how many times as high the measured peaks are as the model's, for equal damping;
            None unless the responses' units and both of their places are known.
        doubts: the warnings that were raised.
    """

    case: Sley
    given: Sley
    test: MeasuredModes
    parameters: dict[str, FittedFigure]
    modes: tuple[PairedMode, ...]
    unpaired_hz: tuple[float, ...]
    missed_hz: tuple[float, ...]
    rivals: tuple[Rival, ...]
    level: float | None
    _responses: Callable[[], list[tuple[Complexes, Complexes]]]
    doubts: tuple[Doubt, ...] = ()

    @property
    def measured_hz(self) -> Floats:
        """Of the modes that are paired."""
        return np.array([mode.measured_hz for mode in self.modes])

    @property
    def fitted_hz(self) -> Floats:
        """Of their partners."""
        return np.array([mode.fitted_hz for mode in self.modes])

    @property
    def before_hz(self) -> Floats:
        """Of the same modes before the fit."""
        return np.array([mode.before_hz for mode in self.modes])

    @cached_property
    def responses(self) -> list[tuple[Complexes, Complexes]]:
        """For each measured response, the model's before the fit and after it, at the same lines
        and in the same unit. There are none if `level` is None."""
        return [] if self.level is None else self._responses()

    @property
    def summary(self) -> str:
        """How near the model is, in a sentence."""
        after, before = (
            PERCENT(max(float(np.abs(hz / self.measured_hz - 1).max()), 1e-4))
            for hz in (self.fitted_hz, self.before_hz)
        )
        count, whole = len(self.modes), len(self.test)
        which = f"{count} of the {whole}" if count < whole else f"all {count}"
        which = f"{which} measured modes" if whole > 1 else "the measured mode"
        was = f" Before the fit, the error was up to {before}." * bool(self.parameters)
        return f"The model is within {after} of {which}.{was}"

    def tables(self) -> list[Table]:
        """The figures with their ranges, and the modes before and after."""
        return [self._figures(), self._modes()]

    def _figures(self) -> Table:
        if not self.parameters:
            return Table(
                "Nothing is fitted", notes=["The case has no guessed stiffness; name a path."]
            )
        rows = [
            (
                *(path, f.quantity.shown.symbol, f.text(f.given, unit=False)),
                f.text(f.value, unit=False) + " ?" * (not f.determined),
                f.range_text(unit=False),
            )
            for path, f in self.parameters.items()
        ]
        notes = ["Each range is a 95 % confidence interval, if the rest of the case is right."]
        notes += (
            f"{path} names figures that differ. They change in proportion; the first is shown."
            for path, figure in self.parameters.items()
            if len(set(figure.values.values())) > 1
        )
        spare = len(self.modes) - sum(not all(f.unlimited) for f in self.parameters.values())
        if spare < 1:
            notes.append("No mode is left over to check the fit. A close fit proves nothing here.")
        if not all(figure.determined for figure in self.parameters.values()):
            notes.append("A ? marks a figure that the test does not determine.")
        columns = [Column("Figure"), Column("Unit"), Column("Given", "s"), Column("Fitted", "s")]
        return Table("Fitted figures", [*columns, Column("Range")], rows, notes)

    def _modes(self) -> Table:
        measured, modes = self.measured_hz, self.modes
        columns: dict[Column, list[Cell]] = {
            Column("Measured, Hz", "#.5g"): measured.tolist(),
            Column("Mode", "d"): [mode.number for mode in modes],
            Column("Moves"): [mode.direction for mode in modes],
            Column("Error before", "+z.1%"): (self.before_hz / measured - 1).tolist(),
            Column("Fitted, Hz", "#.5g"): self.fitted_hz.tolist(),
            Column("Error after", "+z.1%"): (self.fitted_hz / measured - 1).tolist(),
            Column("MAC", ".2f"): [mode.mac for mode in modes],
            Column("Damping", ".2%"): [mode.damping_ratio for mode in modes],
        }
        columns = {c: cells for c, cells in columns.items() if any(x is not None for x in cells)}
        notes = [self.summary]
        if self.unpaired_hz:
            notes.append(f"Measured, but not in the model: {in_hertz(self.unpaired_hz)}.")
        if self.missed_hz:
            notes.append(f"In the model, but not measured: {in_hertz(self.missed_hz)}.")
        if self.level:
            notes.append(f"The measured peaks are {self.level:.2f} times as high as the model's.")
        rows = list(zip(*columns.values(), strict=True))
        return Table("Model against measurement", list(columns), rows, notes)

    @property
    def is_sound(self) -> bool:
        """Whether no warning bears on it."""
        return not cautions(self.doubts)

    def to_dict(self) -> dict[str, Any]:
        """The lists of the paired modes are in one order. A rigid figure is "rigid"."""

        def plain(value: float) -> float | str:
            return "rigid" if value == math.inf else value

        figures = {
            path: {
                "value": plain(each.value),
                "range": list(each.range),
                "determined": each.determined,
                "given": plain(each.given),
                "unlimited": list(each.unlimited),
                "values": each.values,
            }
            for path, each in self.parameters.items()
        }
        return {
            "parameters": figures,
            **{key: [getattr(mode, key) for mode in self.modes] for key in PairedMode._fields},
            "unpaired_hz": list(self.unpaired_hz),
            "missed_hz": list(self.missed_hz),
            "level": self.level,
            "rivals": [rival._asdict() for rival in self.rivals],
            "warnings": list(self.doubts),
            "warning_codes": [doubt.code for doubt in self.doubts],
        }
