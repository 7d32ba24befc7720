"""The options by which ``batten show`` and ``batten export`` pick modes."""

from functools import partial
from typing import TYPE_CHECKING, Annotated

import typer

from batten._cli import console
from batten.errors import InputError
from batten.model import checks, limits

if TYPE_CHECKING:
    from batten._modal.selection import Choice

JointOption = Annotated[
    bool, typer.Option("--joint", help="Give the stress at a blade's joint, in place of modes.")
]
BladeOption = Annotated[
    int | None, typer.Option(help="The blade for --joint; by default the nearest to cracking.")
]
FamilyOption = Annotated[
    str | None,
    typer.Option(help="bending, torsion, coupled or spatial; by default all that the case has."),
]
PhaseOption = Annotated[
    str | None, typer.Option(help="free, the default, or beat-up (reed on the fell).")
]
MethodOption = Annotated[
    str | None, typer.Option(help="exact, the default; fem; or solid, with its strain energy.")
]
FinenessOption = Annotated[
    float | None, typer.Option(help="The solid's mesh: 2 halves the cell size. Default: 1.")
]


def checked(
    case: object,
    count: int | None,
    family: str | None,
    phase: str | None,
    method: str | None,
    fineness: float | None,
) -> "Choice":
    """The options, with any fault named as it was typed."""
    from batten._modal.selection import SOLVERS, Choice
    from batten._modal.solid.modes import MOST_SOLID_MODES, fineness_of
    from batten.model.families import FAMILIES
    from batten.model.sley import PHASES, Sley

    how = None if method is None else checks.choice("--method", method, SOLVERS)
    if count is not None:
        checks.whole("--modes", count, 1, MOST_SOLID_MODES if how == "solid" else limits.MODES)
    if fineness is not None:
        if how != "solid":
            raise InputError("this is for the solid; add --method solid", ("--fineness",))
        fineness_of("--fineness", fineness)
    which = None if family is None else checks.choice("--family", family, FAMILIES)
    when = None if phase is None else checks.choice("--phase", phase, PHASES)
    if when and isinstance(case, Sley):
        console.note_missing_fell(case, when)
    return Choice(count, which, when, how, fineness, partial(console.progress, "Solving the solid"))
