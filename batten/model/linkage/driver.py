"""What moves a linkage: the shaft, or one slider. Every result is a function of its position."""

import math
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Driver:
    """The input's position at the start, its speed and its acceleration.

    The position is the shaft angle, rad, unless `slider` names the slider whose travel it is, m.
    Where code speaks of a shaft angle, it means this position.
    """

    start: float = 0.0
    speed: float = 1.0
    acceleration: float = 0.0
    slider: str | None = None
    stroke: tuple[float, float] | None = None

    @property
    def word(self) -> str:
        """What moves, for a heading."""
        return "input" if self.slider else "shaft"

    @property
    def name(self) -> str:
        """What its position is called."""
        return "input travel" if self.slider else "shaft angle"

    @property
    def unit(self) -> str:
        """That in which a position is shown."""
        return "mm" if self.slider else "deg"

    @property
    def factor(self) -> float:
        """What a position is multiplied by to be in `unit`."""
        return 1e3 if self.slider else math.degrees(1)

    @property
    def pace(self) -> str:
        """Its speed in words."""
        if self.slider:
            return f"{self.speed:.6g} m/s"
        return f"{self.speed:.6g} rad/s ({self.speed * 60 / math.tau:.6g} rpm)"

    def shown(self, position: float) -> float:
        """A position in `unit`, without the rounding error that makes 30 into 29.99999999999."""
        return round(position * self.factor, 11) + 0.0

    def text(self, position: float, spec: str = "g") -> str:
        """Such as "30°" or "150 mm"."""
        return f"{self.shown(position):{spec}}{' mm' if self.slider else '°'}"

    def at(self, position: float, spec: str = "g") -> str:
        """Such as "shaft angle 30°"."""
        return f"{self.name} {self.text(position, spec)}"

    def entry(self, positions: Any, stem: str = "") -> dict[str, Any]:
        """A position or a list of them as JSON: `shaft_deg` or `input_m`, or with another stem."""
        key, convert = ("m", float) if self.slider else ("deg", self.shown)
        value = convert(positions) if isinstance(positions, float) else [*map(convert, positions)]
        return {f"{stem or self.word}_{key}": value}


SHAFT = Driver()
