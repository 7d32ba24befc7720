"""What a layout has in hand: against errors of mounting, and in the stiffness of its blades."""

import math
from collections.abc import Callable
from dataclasses import replace
from itertools import product
from typing import Any

import numpy as np

from batten._modal.settings import Setting, has_inertia
from batten._modal.solve import count_modes, exact_modes
from batten.layouts._spectra import Spectra, deciding
from batten.model import limits
from batten.model.arrays import Floats, frozen
from batten.model.families import TRAITS, Family
from batten.model.sley import Sley

_ALL_CORNERS = 12
"""Up to this many blades, every combination of extreme errors is tried."""
_LEVELS = np.linspace(-1.0, 1.0, 9)


def first_hz(sley: Sley, settings: list[Setting]) -> float:
    """The lowest frequency in any of the settings."""
    firsts = (exact_modes(sley, 1, *setting).hz.min(initial=math.inf) for setting in settings)
    return float(min(firsts))


def worst_case(
    sley: Sley,
    settings: list[Setting],
    tolerance: float,
    first_of: Callable[[Floats], Floats] | None = None,
) -> tuple[float, Floats]:
    """The lowest first frequency with each blade within `tolerance` (m), and their positions.

    It is solved for, since rates mislead here: at an optimum they vanish. Near one the worst case
    is a corner of the box of errors; elsewhere one blade at a time is also tried inside it.

    Args:
        first_of: gives the first frequency of rows of positions, in place of the exact solver.
    """
    nominal = np.array([blade.position for blade in sley.blades])
    first = first_of or _first_of_layouts(sley, settings)

    def worst_of(errors: Floats) -> tuple[float, Floats]:
        hz = first(np.clip(nominal + tolerance * errors, 0.0, sley.length))
        return float(hz.min()), errors[hz.argmin()]

    lowest, errors = worst_of(np.vstack([np.zeros(len(nominal)), _corners(len(nominal))]))
    while True:
        before = lowest
        for blade in range(len(nominal)):
            trials = np.tile(errors, (len(_LEVELS), 1))
            trials[:, blade] = _LEVELS
            lowest, errors = worst_of(trials)
        if lowest >= before * (1 - 1e-9):
            return lowest, frozen(np.clip(nominal + tolerance * errors, 0.0, sley.length))


def springs_of(sley: Sley, family: Family) -> list[str]:
    """The keys of the springs that carry a family, where some blade has them."""
    keys = {"stiffness": TRAITS[family].bends, "twist_stiffness": TRAITS[family].twists}
    return [key for key, acts in keys.items() if acts and any(getattr(b, key) for b in sley.blades)]


def least_stiffness(sley: Sley, settings: list[Setting], key: str, hz: float) -> float | None:
    """The least spring `key`, shared by the blades that have one, with no mode below `hz`.

    Rigid springs stay so, unless there are no others.
    Bisection on the mode count also finds the start of a plateau, where the frequency has reached
    Courant's bound and more stiffness buys nothing. None if rigid springs fall short.
    """

    springs = [getattr(blade, key) for blade in sley.blades]
    elastic = any(0 < spring < math.inf for spring in springs)
    varied = [0 < spring < math.inf if elastic else spring > 0 for spring in springs]

    def reaches(stiffness: float) -> bool:
        spring: dict[str, Any] = {key: stiffness}
        blades = [
            replace(b, **spring) if v else b for b, v in zip(sley.blades, varied, strict=True)
        ]
        trial = replace(sley, blades=blades)
        return not any(count_modes(trial, hz * (1 - 1e-11), *s) for s in deciding(settings))

    if reaches(0.0):
        return 0.0
    if not reaches(math.inf):
        return None
    low, high = limits.SMALLEST, limits.LARGEST
    while high > low * (1 + 1e-10):
        middle = math.sqrt(low * high)
        low, high = (low, middle) if reaches(middle) else (middle, high)
    return high


def _first_of_layouts(sley: Sley, settings: list[Setting]) -> Callable[[Floats], Floats]:
    spectra = Spectra(sley, settings)
    if all(has_inertia(sley, family) for family, _ in settings):
        return spectra.first
    return lambda layouts: np.array([first_hz(spectra.placed(row), settings) for row in layouts])


def _corners(blades: int) -> Floats:
    """All corners; or for many blades those with up to two changes of sign, and a sample."""
    if blades <= _ALL_CORNERS:
        return np.array(list(product((-1.0, 1.0), repeat=blades)))
    places = np.arange(blades)
    cuts = np.unique(np.linspace(0, blades, 41).round())
    runs = np.array([np.where((a <= places) & (places < b), 1.0, -1.0) for a in cuts for b in cuts])
    sample = np.random.default_rng(0).choice([-1.0, 1.0], (500, blades))
    return np.unique(np.vstack([runs, -runs, sample]), axis=0)
