"""The options by which ``batten show`` and ``batten export`` pick modes."""

from typing import TYPE_CHECKING, Annotated

import typer

from batten._cli import console
from batten.model import checks, limits

if TYPE_CHECKING:
    from batten.model.families import Family
    from batten.model.sley import Phase

FamilyOption = Annotated[
    str | None,
    typer.Option(help="bending, torsion, coupled or spatial; by default all that the case has."),
]
PhaseOption = Annotated[
    str | None, typer.Option(help="free, the default, or beat-up: the fell acts.")
]


def checked(
    case: object, count: int | None, family: str | None, phase: str | None
) -> "tuple[int | None, Family | None, Phase | None]":
    """The options, with any fault named as it was typed."""
    from batten.model.families import FAMILIES
    from batten.model.sley import PHASES, Sley

    if count is not None:
        checks.whole("--modes", count, 1, limits.MODES)
    which = None if family is None else checks.choice("--family", family, FAMILIES)
    when = None if phase is None else checks.choice("--phase", phase, PHASES)
    if when and isinstance(case, Sley):
        console.note_missing_fell(case, when)
    return count, which, when
