"""One requirement of a design brief, and how a layout does on it."""

import math
from dataclasses import KW_ONLY, dataclass
from typing import Any

from batten.model.requirements import CRITERIA, Criterion

SLIGHT = 1e-3
"""A utilisation below this is rounding, as the skew of a symmetric sley is."""
_ROUNDING = 1e-12


@dataclass(frozen=True)
class Requirement:
    """Values are in SI units, Hz, or shares.

    Attributes:
        key: of the `[design]` table; or "bow", which `max_deviation` limits too.
        value: the worst over the speeds judged; None if the sley has no steady motion.
        speed: in picks per minute, at which it is worst, if it depends on speed.
        hz, harmonic: the mode and the harmonic that are nearest, for the margin.
        solid: whether it was judged on the solid model.
        ratio: for a life, the stress over that which lasts as long as the limit, or over the yield
            strength if that is higher. The reserve is that of this stress.
        void: why its value shows nothing, if the sley cannot weave or is beyond a linear model at
            some speed. It then fails.
    """

    key: str
    value: float | None
    limit: float
    _: KW_ONLY
    speed: float | None = None
    hz: float | None = None
    harmonic: int | None = None
    solid: bool = False
    ratio: float | None = None
    void: str = ""

    @property
    def label(self) -> str:
        """Its name in words."""
        return self._criterion.label + ", as a solid" * self.solid

    @property
    def is_maximum(self) -> bool:
        """Whether the value must not be above the limit; if not, it must not be below."""
        return self._criterion.direction == "most"

    @property
    def is_condition(self) -> bool:
        """Whether it need only be met, so that a search seeks no reserve on it."""
        return self._criterion.is_condition

    @property
    def reserve(self) -> float:
        """The share by which it is exceeded, down to −1; for the margin, the excess itself."""
        value, limit = self.value, self.limit
        if value is None or self.void:
            return -1.0
        if self.ratio is not None:
            value, limit = self.ratio, 1.0
        if self.is_maximum or self.ratio is not None:
            return 1 - value / limit if value <= limit else limit / value - 1
        return value - limit if self.key == "margin" else value / limit - 1

    @property
    def utilisation(self) -> float:
        """The share of its limit that it uses; for the margin, 1 less the `reserve`."""
        if self.value is None or self.void:
            return math.inf
        if self.ratio is not None or self.key == "margin":
            return 1 - self.reserve if self.ratio is None else self.ratio
        return self._criterion.severity(self.value) / self._criterion.severity(self.limit)

    @property
    def met(self) -> bool:
        """Whether the value is within the limit."""
        return self.reserve >= -_ROUNDING

    @property
    def shortfall(self) -> str:
        """The phrase that says how it fails."""
        if self.void:
            return self.void
        if self.value is None:
            return "the sley has no steady motion at one of the speeds"
        if self.ratio is not None and self.value >= self.limit:
            return "the stress at a joint is past yield"
        return "in the solid model, " * self.solid + self._criterion.missed.format(
            value=self.text(self.value),
            limit=self.text(self.limit),
            speed=f" at {self.speed:.4g} picks/min" if self.speed else "",
            distance="meets" if self.value < 0 else f"is only {self.value:.2%} from",
            hz=self.hz,
            harmonic=self.harmonic,
        )

    @property
    def outcome(self) -> str:
        """Its value and its speed, for a table."""
        if self.void:
            return "cannot be judged: FAILS"
        speed = f" at {self.speed:.4g} picks/min" if self.speed else ""
        return f"{self.text(self.value)}{speed}" + ": FAILS" * (not self.met)

    def at(self, utilisation: float) -> float:
        """The value that would use so much of its limit. It is not for a life."""
        if self.key == "margin":
            return self.limit + 1 - utilisation
        return self._criterion.severity(utilisation * self._criterion.severity(self.limit))

    def text(self, number: float | None) -> str:
        """Its value or its limit, with a unit; with more digits where they are close."""
        unit = self._criterion.quantity.shown
        if self.ratio is not None and number not in (None, self.limit):
            return unit(number or 0.0, self.limit)
        close = self.value is not None and abs(self.reserve) < 1e-3 and unit.symbol != "%"
        return "–" if number is None else unit.given(number, 6 if close or self.ratio else 4)

    def to_dict(self) -> dict[str, Any]:
        """JSON-ready data."""
        plain = {key: getattr(self, key) for key in ("key", "value", "limit", "solid", "met")}
        return plain | {
            "picks_per_minute": self.speed,
            "reserve": self.reserve,
            "void": self.void or None,
        }

    @property
    def _criterion(self) -> Criterion:
        return CRITERIA[self.key]
