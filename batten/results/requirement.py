"""One requirement of a design brief, and how a layout does on it."""

from dataclasses import KW_ONLY, dataclass
from typing import Any

_ROUNDING = 1e-12
_LABELS = {
    "min_frequency": "First frequency",
    "above_loom_speed": "First frequency against the loom's speed",
    "margin": "Margin from the harmonics",
    "max_deviation": "Deviation at beat-up",
    "max_unevenness": "Unevenness of beat-up",
    "max_stress": "Nominal stress",
}
_UNITS = {
    "margin": (100, "%"),
    "max_deviation": (1e3, "mm"),
    "max_unevenness": (100, "%"),
    "max_stress": (1e-6, "MPa"),
}
_SHORTFALLS = {
    "min_frequency": "its first frequency is {value}, below {limit}",
    "above_loom_speed": "its first frequency, {value}, is below the loom's speed of {limit}",
    "max_deviation": "its reed deviates by {value}{speed}, above {limit}",
    "max_unevenness": "its beat-up is uneven by {value}{speed}, above {limit}",
    "max_stress": "its stress reaches {value}{speed}, above {limit}",
}


@dataclass(frozen=True)
class Requirement:
    """Values are in SI units, Hz, or shares.

    Attributes:
        key: of the `[design]` table.
        value: the worst over the speeds judged; None if the sley has no steady motion.
        speed: in picks per minute, at which it is worst, if it depends on speed.
        hz, harmonic: the mode and the harmonic that are nearest, for the margin.
        solid: whether it was judged on the solid model.
    """

    key: str
    value: float | None
    limit: float
    _: KW_ONLY
    speed: float | None = None
    hz: float | None = None
    harmonic: int | None = None
    solid: bool = False

    @property
    def label(self) -> str:
        """Its name in words."""
        return _LABELS[self.key] + ", as a solid" * self.solid

    @property
    def is_maximum(self) -> bool:
        """Whether the value must not be above the limit; if not, it must not be below."""
        return self.key.startswith("max_")

    @property
    def is_condition(self) -> bool:
        """Whether it need only be met, so that a search seeks no reserve on it."""
        return self.key in ("margin", "above_loom_speed")

    @property
    def reserve(self) -> float:
        """The share by which it is exceeded, down to −1; for the margin, the excess itself."""
        value, limit = self.value, self.limit
        if value is None:
            return -1.0
        if self.is_maximum:
            return 1 - value / limit if value <= limit else limit / value - 1
        return value - limit if self.key == "margin" else value / limit - 1

    @property
    def met(self) -> bool:
        """Whether the value is within the limit."""
        return self.reserve >= -_ROUNDING

    @property
    def shortfall(self) -> str:
        """The phrase that says how it fails."""
        if self.value is None:
            return "it has no steady motion at one of the speeds"
        if self.key == "margin":
            distance = "meets" if self.value < 0 else f"is only {self.value:.2%} from"
            phrase = f"its mode at {self.hz:.5g} Hz {distance} harmonic {self.harmonic}"
        else:
            speed = f" at {self.speed:.4g} picks a minute" if self.speed else ""
            phrase = _SHORTFALLS[self.key].format(
                value=self.text(self.value), limit=self.text(self.limit), speed=speed
            )
        return "as a solid " * self.solid + phrase

    def text(self, number: float | None) -> str:
        """Its value or its limit, with a unit; with more digits where they are close."""
        scale, unit = _UNITS.get(self.key, (1, "Hz"))
        close = self.value is not None and abs(self.reserve) < 1e-3 and unit != "%"
        return "–" if number is None else f"{scale * number:.{6 if close else 4}g} {unit}"

    def to_dict(self) -> dict[str, Any]:
        """JSON-ready data."""
        plain = {key: getattr(self, key) for key in ("key", "value", "limit", "solid", "met")}
        return plain | {"picks_per_minute": self.speed, "reserve": self.reserve}
