"""The modes that a picture or an exported file is to hold."""

import warnings

from batten._modal.arguments import sley_of
from batten._modal.solve import modes
from batten.errors import BattenWarning, InputError
from batten.model.families import Family
from batten.model.sley import Phase, Sley
from batten.results.modes import Modes

DEFAULT_COUNT = 6


def select_modes(
    source: Sley | Modes, count: int | None, family: Family | None, phase: Phase | None
) -> list[Modes]:
    """Modes that are solved already, or those of each family of a sley that has any."""
    if isinstance(source, Modes):
        for key, value in {"count": count, "family": family, "phase": phase}.items():
            if value is not None:
                raise InputError("these modes are solved already; give it to batten.modes", (key,))
        found = [source]
    else:
        families = sley_of(source).families if family is None else (family,)
        count = DEFAULT_COUNT if count is None else count
        phase = "free" if phase is None else phase
        found = [modes(source, count, one, phase=phase) for one in families]
    if not any(found):
        names = " or ".join(one.family for one in found)
        raise InputError(
            f"the sley has no {names} modes, as nothing that moves has inertia; add some"
        )
    for note in (note for one in found for note in one.notes):
        warnings.warn(note, BattenWarning, stacklevel=3)
    return [one for one in found if len(one)]
