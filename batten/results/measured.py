"""What a hammer test gave: its frequency responses, and the modes in them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from batten.model.arrays import Complexes, Floats
from batten.model.quantities import HZ
from batten.results.table import Cell, Column, Result, Table

Vector = tuple[float, float, float]
WAYS: dict[str, Vector] = {
    "along": (1, 0, 0),
    "forward": (0, 1, 0),
    "up": (0, 0, 1),
    "back": (0, -1, 0),
    "down": (0, 0, -1),
}
MOTIONS = "lengthwise", "front-back", "vertical"
"""The name of a mode that moves along each axis."""
RESPONSE_UNITS = "m/N", "(m/s)/N", "(m/s²)/N"
_MOST_SHOWN = 24


class Place(NamedTuple):
    """A point (m) and a unit vector. x runs along the beam, y forward, and z up from its axis."""

    point: Vector
    way: Vector

    @property
    def axis(self) -> int:
        """The one that its direction is nearest to, from 0 to 2."""
        return int(np.abs(self.way).argmax())

    @property
    def direction(self) -> str:
        """In a word."""
        return max(WAYS, key=lambda name: np.dot(WAYS[name], self.way))

    @property
    def offset(self) -> float:
        """From the beam's axis, across its direction: forward for a vertical one, and else up."""
        return self.point[1 if self.axis == 2 else 2]

    def __str__(self) -> str:
        x, offset = round(1e3 * self.point[0], 1), round(1e3 * self.offset, 1)
        return f"{x:zg} mm {self.direction}" + f" {offset:+g} mm" * bool(offset)


@dataclass(frozen=True, eq=False)
class MeasuredResponse:
    """One frequency response.

    Attributes:
        order: 0 for a displacement, 1 for a velocity and 2 for an acceleration, each over a force
            and in SI; None if the file does not say.
        fitted: the curve of its poles, at the same lines.
    """

    name: str
    hz: Floats
    values: Complexes
    order: int | None = None
    sensor: Place | None = None
    strike: Place | None = None
    fitted: Complexes | None = None

    @property
    def places(self) -> tuple[Place, ...]:
        """Those of the two that are known."""
        return tuple(filter(None, (self.sensor, self.strike)))

    @property
    def unit(self) -> str:
        """Of its values."""
        return "the file's unit" if self.order is None else RESPONSE_UNITS[self.order]


@dataclass(frozen=True, eq=False)
class MeasuredModes(Result):
    """The modes of a test, in rising order.

    Attributes:
        hz: their natural frequencies.
        hz_error: the standard error of each, Hz; 0 where it was not found.
        damping_ratio, direction: None where it is not known.
        places: for each column of `shapes`, the one or two places that it is of.
        shapes: (modes, columns); 0 where nothing was measured. A response's is the product of the
            shape at its two places, in 1/kg if its unit is known.
        sensors: where the sensor stood, in turn.
        responses: those that the modes were found in, if any.
        faint_hz: poles that are too weak or too unsteady to count as modes.
    """

    hz: Floats
    hz_error: Floats
    damping_ratio: tuple[float | None, ...]
    direction: tuple[str | None, ...]
    places: tuple[tuple[Place, ...], ...] = field(repr=False)
    shapes: Complexes = field(repr=False)
    sensors: tuple[Place, ...] = field(default=(), repr=False)
    responses: tuple[MeasuredResponse, ...] = field(default=(), repr=False)
    faint_hz: tuple[float, ...] = ()

    def __len__(self) -> int:
        return len(self.hz)

    def tables(self) -> list[Table]:
        """The frequencies and the damping; and the shapes, if they are of a few places."""
        numbers, notes = range(1, len(self) + 1), []
        columns: dict[Column, Sequence[Cell]] = {
            Column("Mode", "d"): numbers,
            Column("Hz", "#.5g"): self.hz.tolist(),
            Column("± Hz", ".2g"): [2 * error or None for error in self.hz_error.tolist()],
            Column("Damping, %", ".3g"): [ratio and 100 * ratio for ratio in self.damping_ratio],
            Column("Moves"): self.direction,
        }
        columns = {column: cells for column, cells in columns.items() if any(cells)}
        if self.hz_error.any():
            notes.append("± is two standard errors, from the noise alone.")
        if self.faint_hz:
            faint = in_hertz(self.faint_hz)
            notes.append(
                f"These peaks are too weak to count as modes: {faint}. To check, strike elsewhere."
            )
        rows = list(zip(*columns.values(), strict=True))
        tables = [Table("Measured modes", list(columns), rows, notes)]
        if 1 < len(self.places) <= _MOST_SHOWN:
            names = (" / ".join(map(str, each)) for each in self.places)
            title = "Sensor / strike" if len(self.places[0]) > 1 else "Place"
            heads = [Column(title), *(Column(str(number), "z.2f") for number in numbers)]
            shapes = zip(names, *real_shapes(self.shapes).tolist(), strict=True)
            tables.append(Table("Mode shapes, each scaled to a peak of 1", heads, list(shapes)))
        return tables

    def to_dict(self) -> dict[str, Any]:
        """A place is [x, y, z] and its direction, and a shape's value is [real, imaginary]."""
        return {
            "hz": self.hz.tolist(),
            "hz_error": self.hz_error.tolist(),
            "damping_ratio": list(self.damping_ratio),
            "direction": list(self.direction),
            "faint_hz": list(self.faint_hz),
            "places": [np.array(each).tolist() for each in self.places],
            "shapes": np.stack([self.shapes.real, self.shapes.imag], 2).tolist(),
            "sensors": np.array(self.sensors).tolist(),
        }


def in_hertz(frequencies: Iterable[float]) -> str:
    """Some frequencies, for a sentence."""
    return ", ".join(HZ._replace(digits=4)(hz) for hz in frequencies)


def shown_responses(test: MeasuredModes) -> list[int]:
    """The indices of those that a picture has room for: up to four, from the first to the last."""
    return sorted({round((len(test.responses) - 1) * n / 3) for n in range(4)})


def real_shapes(shapes: Complexes) -> Floats:
    """The nearest real shape to each row, with 1 as its greatest value."""
    turned = (shapes * np.exp(-0.5j * np.angle((shapes**2).sum(axis=1, keepdims=True)))).real
    peaks = np.take_along_axis(turned, np.abs(turned).argmax(axis=1, keepdims=True), 1)
    return np.asarray(turned / np.where(peaks, peaks, 1.0))


def listed_modes(
    hz: Sequence[float],
    ratios: Sequence[float | None] | None = None,
    directions: Sequence[str | None] | None = None,
) -> MeasuredModes:
    """With no shapes."""
    blank = (None,) * len(hz)
    known = tuple(ratios or blank), tuple(directions or blank)
    return MeasuredModes(
        np.array(hz), np.zeros(len(hz)), *known, (), np.zeros((len(hz), 0), complex)
    )
