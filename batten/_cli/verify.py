"""``batten verify``."""

import re
from typing import TYPE_CHECKING, Annotated, Any

import typer

from batten._cli import console
from batten.errors import InputError
from batten.model import checks, limits

if TYPE_CHECKING:
    from batten.model.families import Family
    from batten.model.sley import Sley


def command(
    case: console.CaseArgument,
    equation: Annotated[
        str,
        typer.Option(
            help="paper (corrected), paper-as-transcribed, or FILE.py:FUNCTION, a function of "
            "ω in rad/s that returns a number or a square matrix. The file is run."
        ),
    ] = "paper",
    count: Annotated[int, typer.Option("--modes", help="How many modes to check.")] = 6,
    family: Annotated[
        str | None,
        typer.Option(
            help="bending, torsion, coupled or spatial. By default each family for the paper; for "
            "a function, the one that it declares or is named after, else the case's first."
        ),
    ] = None,
    phase: Annotated[
        str | None, typer.Option(help="free or beat-up. By default free, or as declared.")
    ] = None,
    slips: Annotated[
        list[str] | None,
        typer.Option(
            "--slip",
            help="Keep only this error of the paper; may be repeated. slope-spring, inner-spring, "
            "row-4, row-9, row-11, one-wave-number or no-blade-inertia.",
        ),
    ] = None,
    tolerance: Annotated[float, typer.Option(help="The relative error of a match.")] = 1e-6,
    settings: console.SetOption = None,
    as_json: console.JsonOption = False,
) -> None:
    """Check a frequency equation against the exact modes. Exit status 1 on a mismatch."""
    from batten._case.files import load_sley
    from batten._files.user_function import user_function
    from batten.analytic.paper.slips import AS_TRANSCRIBED, PAPER, slips_of
    from batten.equations import verify

    checks.whole("--modes", count, 1, limits.MODES)
    named = slips_of(name for text in slips or () for name in text.split(","))
    sley = load_sley(case, console.changes_of(settings))
    chosen: Any = family
    when: Any = phase
    if re.search(r"[:/\\]|\.py$", equation, re.IGNORECASE):
        with user_function(equation) as function:
            results = [
                verify(sley, function, count, chosen, when, slips=named, tolerance=tolerance)
            ]
    else:
        try:
            form = checks.choice("--equation", equation, (PAPER, AS_TRANSCRIBED))
        except InputError as error:
            raise InputError(f"{error.problem} (or FILE.py:FUNCTION)", error.where) from None
        families = {chosen: named} if family else _families(sley, named)
        results = [
            verify(sley, form, count, each, when, slips=own, tolerance=tolerance)
            for each, own in families.items()
        ]
    console.note_missing_fell(sley, results[0].phase)
    if as_json:
        console.print_json(console.merged(results))
    else:
        console.print_tables([table for r in results for table in r.tables()], sley.title)
    if not all(results):
        raise typer.Exit(1)


def _families(sley: "Sley", slips: tuple[str, ...]) -> dict[Any, tuple[str, ...]]:
    """The families that the slips belong to, each with its own; with no slip, all that can be."""
    from batten.equations import SLIPS

    if not slips:
        return dict.fromkeys(paper_families(sley), ())
    shares = {family: tuple(s for s in slips if s in own) for family, own in SLIPS.items()}
    return {family: own for family, own in shares.items() if own}


def paper_families(sley: "Sley") -> list["Family"]:
    """The families that the paper's theory covers, with a word on any that is passed over.

    If it covers none, that is left for the solver to explain.
    """
    from batten.analytic.paper.beam import covers, shortfall
    from batten.model.motions import make_solvable

    reasons = {}
    for family in sley.families:
        if not covers(sley, family):
            reasons[family] = shortfall(family)[0]
        elif make_solvable(sley, family, "free")[1] == 0:
            reasons[family] = "the sley has no inertia in it"
    if len(reasons) == len(sley.families):
        return list(sley.families)
    for family, reason in reasons.items():
        console.tell(f"{family.capitalize()} is left out: {reason}.", "yellow")
    return [family for family in sley.families if family not in reasons]
