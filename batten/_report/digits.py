"""Headline figures, with the digits that their inputs deserve."""

from typing import NamedTuple

_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_MOST_DIGITS = 7


class Unit(NamedTuple):
    """A unit's name, what takes SI to it, and how many significant digits such a figure has."""

    name: str
    factor: float
    digits: int

    def __call__(self, value: float, limit: float | None = None) -> str:
        """The figure with its unit."""
        return f"{self.number(value, limit)} {self.name}"

    def number(self, value: float, limit: float | None = None) -> str:
        """It gets more digits if rounding would put it on its limit, or past it."""
        shown, bound = self.factor * value, self.factor * (limit or 0.0)
        for digits in range(self.digits, _MOST_DIGITS + 1):
            rounded = float(f"{shown:.{digits}g}")
            if limit is None or (rounded - bound) * (shown - bound) > 1e-18 * bound**2:
                break
        return f"{rounded:,.12g}"

    def given(self, value: float) -> str:
        """A limit, with the digits that it was written with."""
        return f"{self.factor * value:,.6g} {self.name}"


HZ, SPEED = Unit("Hz", 1.0, 3), Unit("picks/min", 1.0, 3)
MICRONS, MPA, PERCENT = Unit("µm", 1e6, 2), Unit("MPa", 1e-6, 2), Unit("%", 100.0, 2)
"""What depends on damping and on the cloth gets two digits: neither is known better."""


def small(number: float) -> str:
    """Such as 4.5×10⁻⁹, which a browser does not break at the minus sign."""
    digits, exponent = f"{number:.1e}".split("e")
    power = f"10{str(int(exponent)).translate(_SUPERSCRIPTS)}"
    return {"0.0": "0", "1.0": power}.get(digits, f"{digits}×{power}")
