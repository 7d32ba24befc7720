"""The two bilinear forms that the mixed model is made of."""

from typing import Any

from skfem import Basis, BilinearForm, LinearForm


def _product(u: Any, v: Any, w: Any) -> Any:
    return w.coefficient * u * v


def _gradient(u: Any, v: Any, _: Any) -> Any:
    return u.grad[0] * v


def _load(v: Any, w: Any) -> Any:
    return w.coefficient * v


def product(trial: Basis, test: Basis, coefficient: Any) -> Any:
    """∫ c·u·v, with c constant in each element."""
    return BilinearForm(_product).assemble(trial, test, coefficient=coefficient[:, None])


def gradient(trial: Basis, test: Basis) -> Any:
    """∫ u′·v."""
    return BilinearForm(_gradient).assemble(trial, test)


def load(test: Basis, coefficient: Any) -> Any:
    """∫ c·v, with c constant in each element."""
    return LinearForm(_load).assemble(test, coefficient=coefficient[:, None])
