"""Kernels as plain Python, under ``NUMBA_DISABLE_JIT=1``, so that a debugger can step through them.

Kernels count on infinity and NaN where Python would raise: the logarithm of zero, the root of a
negative number, a division by zero. So here their numbers are NumPy's, and so is their `math`.
"""

import math
from collections.abc import Callable
from functools import cache, wraps
from types import FunctionType, SimpleNamespace
from typing import Any

import numpy as np

_SAME_NAME = "copysign cos cosh exp expm1 fmod hypot log log10 log1p log2 sin sinh sqrt tan tanh"
_MATH = SimpleNamespace(
    **vars(math)
    | {name: getattr(np, name) for name in _SAME_NAME.split()}
    | {f"a{name}": getattr(np, f"arc{name}") for name in ("cos", "cosh", "sin", "sinh")}
    | {f"a{name}": getattr(np, f"arc{name}") for name in ("tan", "tan2", "tanh")}
    | {"pow": np.float_power}
)
_NAMES = {"math": _MATH, "float": np.float64, "complex": np.complex128}


def interpreted(function: Callable[..., Any], called_by_python: bool = False) -> Callable[..., Any]:
    """The function's own code, with the arithmetic that it has when compiled."""

    @cache
    def body() -> FunctionType:
        # Made at the first call, when the module is whole. Its other functions keep Python's names.
        names = function.__globals__ | _NAMES
        code, defaults = function.__code__, function.__defaults__
        return FunctionType(code, names, None, defaults, function.__closure__)

    @wraps(function)
    def run(*arguments: Any, **named: Any) -> Any:
        numbers = [np.float64(value) if type(value) is float else value for value in arguments]
        if not called_by_python:
            return body()(*numbers, **named)
        with np.errstate(all="ignore"):
            return _plain(body()(*numbers, **named))

    return run


def _plain(result: Any) -> Any:
    """Python's own numbers, as compiled code returns them."""
    if type(result) is tuple:
        return tuple(map(_plain, result))
    return result.item() if isinstance(result, np.generic) else result
