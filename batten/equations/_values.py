"""Reading a frequency equation, whatever kind of number it returns.

A value is kept as its complex logarithm, log |f| + i·arg f. That cannot overflow, and gives real
and complex equations one treatment: a change of sign is a turn by π.
"""

import cmath
import math
import traceback
from collections.abc import Callable
from contextlib import suppress
from decimal import Decimal
from typing import Any, TypeVar

import mpmath
import numpy as np

from batten.analytic.paper import elimination
from batten.errors import BattenError, InputError
from batten.model.arrays import Numbers

Function = Callable[[float], Any]
_Value = TypeVar("_Value")

_ZERO = complex(-math.inf, 0.0)

_NUDGES = 1 + 3e-15, 1 - 1e-13, 1 + 1e-10
_OVERFLOW_REMEDY = (
    "divide it by its fastest-growing term, return the matrix in place of its determinant, or "
    "compute it with mpmath"
)


class Unreadable(InputError):
    """The function has no usable value from some circular frequency on."""

    def __init__(self, problem: str, omega: float) -> None:
        super().__init__(problem)
        self.omega = omega


class Reader:
    """A function of circular frequency, read as logarithms."""

    def __init__(self, function: Function, name: str) -> None:
        self._function, self.name = function, name

    def __call__(self, omega: float) -> complex:
        """The logarithm of the value, or of the determinant; −∞ for that of 0."""
        return _at_or_beside(self._logarithm, omega)

    def array(self, omega: float) -> Numbers:
        """The value as a square array: 1 × 1 for a scalar."""
        return _at_or_beside(self._array, omega)

    def fault(self, what: str, omega: float, remedy: str) -> Unreadable:
        """The error for something that the function did at one frequency."""
        place = f"ω = {omega:.6g} rad/s ({omega / math.tau:.6g} Hz)"
        return Unreadable(f"at {place}, {self.name} {what}; {remedy}", omega)

    def _array(self, omega: float) -> Numbers:
        try:
            with np.errstate(all="ignore"):
                value = self._function(float(omega))
        except (Exception, SystemExit) as error:
            if isinstance(error, BattenError) and not isinstance(error, InputError):
                raise
            overflow = isinstance(error, OverflowError)
            remedy = _OVERFLOW_REMEDY if overflow else "it must take any ω above 0, as one float"
            raise self.fault(f"raised {_described(error)}", omega, remedy) from error
        return self._square(value)

    def _logarithm(self, omega: float) -> complex:
        array = self._array(omega)
        if array.dtype == object:
            return self._exact_logarithm(array, omega)
        self._check_finite(np.isnan(array).any(), np.isinf(array).any(), omega)
        sizes = np.abs(array).max(axis=1, keepdims=True)
        if not sizes.all():
            return _ZERO
        with np.errstate(all="ignore"):
            sign, size = np.linalg.slogdet(array / sizes)
        return complex(size + np.log(sizes).sum(), cmath.phase(sign))

    def _exact_logarithm(self, array: Numbers, omega: float) -> complex:
        """For numbers that may have more digits or a wider range than a float."""
        rows: list[elimination.Terms] = [{} for _ in array]
        for i, j in np.argwhere(array != 0).tolist():
            rows[i][j] = self._number(array[i, j])
        entries = [entry for row in rows for entry in row.values()]
        if not all(map(mpmath.isfinite, entries)):
            self._check_finite(any(map(mpmath.isnan, entries)), True, omega)
        bits = max((part.bc for entry in entries for part in (entry.real, entry.imag)), default=0)
        with mpmath.workprec(bits + 100):
            value = elimination.determinant(rows)
        return complex(mpmath.log(value)) if value else _ZERO

    def _check_finite(self, nan: object, infinite: object, omega: float) -> None:
        if infinite and not nan:
            raise self.fault("overflowed to infinity", omega, _OVERFLOW_REMEDY)
        if nan:
            remedy = (
                "look for a root of a negative number, for 0/0, or for terms that overflow and "
                "are then subtracted"
            )
            raise self.fault("returned NaN", omega, remedy)

    def _square(self, value: Any) -> Numbers:
        try:
            array = _as_array(value)
        except (TypeError, ValueError):
            raise self._wrong_kind("rows of different lengths") from None
        if array.dtype.kind not in "iufcO" or value is None:
            raise self._wrong_kind(f"{value!r:.60}")
        if array.size == 1:
            array = array.reshape(1, 1)
        if array.ndim != 2 or array.shape[0] != array.shape[1] or not array.size:
            raise self._wrong_kind(f"an array of shape {array.shape}")
        if array.dtype == object:
            return array
        with np.errstate(all="ignore"):
            return array.astype(complex if array.dtype.kind == "c" else float)

    def _number(self, entry: Any) -> Any:
        if isinstance(entry, mpmath.mpf | mpmath.mpc):
            return entry
        try:
            with mpmath.workdps(60):
                if hasattr(entry, "evalf"):
                    real, imaginary = entry.evalf(60).as_real_imag()
                    return mpmath.mpc(str(real), str(imaginary))
                return mpmath.mpmathify(str(entry) if isinstance(entry, Decimal) else entry)
        except (TypeError, ValueError, AttributeError):
            raise self._wrong_kind(f"{entry!r:.60}") from None

    def _wrong_kind(self, what: str) -> InputError:
        return InputError(
            f"{self.name} returned {what}; return a number that is zero at a natural frequency, "
            "or a square matrix that is singular there"
        )


def _at_or_beside(read: Callable[[float], _Value], omega: float) -> _Value:
    """The search homes in on poles, and may land on one exactly. That is no fault."""
    try:
        return read(omega)
    except Unreadable:
        for nudge in _NUDGES:
            with suppress(Unreadable):
                return read(omega * nudge)
        raise


def _described(error: BaseException) -> str:
    """An exception raised by the user's code, with the line of it that was running."""
    frames = traceback.extract_tb(error.__traceback__)[1:]
    own = [frame for frame in frames if frame.filename == frames[0].filename]
    line = f", in line {own[-1].lineno}" if own else ""
    return f"{type(error).__name__} ({error!s:.200}){line}"


def _as_array(value: Any) -> Numbers:
    if isinstance(value, mpmath.matrix):
        return np.array(value.tolist(), object)
    return np.asarray(value.toarray() if hasattr(value, "toarray") else value)
