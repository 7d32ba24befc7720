"""``batten damping``."""

from typing import Annotated, Any

import typer

from batten._cli import console
from batten.model import checks
from batten.results.table import Table


def command(
    case: console.CaseArgument,
    count: Annotated[int, typer.Option("--modes", help="How many modes of each family.")] = 6,
    family: Annotated[
        str | None, typer.Option(help="bending, torsion or coupled; by default each.")
    ] = None,
    phase: Annotated[str | None, typer.Option(help="free or beat-up; by default both.")] = None,
    as_json: console.JsonOption = False,
) -> None:
    """Damping ratios and damped frequencies, with the paper's shortcuts beside them."""
    from batten._damping.solve import MOST_MODES
    from batten._files.cases import load_sley
    from batten._modal.arguments import family_of
    from batten.equations import shortcuts
    from batten.model.sley import PHASES

    checks.whole("--modes", count, 1, MOST_MODES)
    sley = load_sley(case)
    families = sley.families if family is None else [family_of(sley, family)]
    phases = sley.phases if phase is None else [checks.choice("--phase", phase, PHASES)]
    if sley.damping is None:
        console.tell(
            "The case has no [damping]. Add bending (α₂), fell (α₃) or torsion (α₄) to it."
        )
    console.note_missing_fell(sley, phases[0] if phase else "both")
    results = [shortcuts(sley, count, each, when) for each in families for when in phases]
    if as_json:
        data: dict[str, Any] = {each: {} for each in families}
        for result in results:
            paper = {"shortcuts": result.to_dict()[result.family]}
            data[result.family][result.phase] = result.damped.to_dict()[result.family] | paper
        console.print_json(data)
        return
    tables: list[Table] = []
    for result in results:
        tables += [*(result.damped.tables() if sley.damping else ()), *result.tables()]
    console.print_tables(tables, sley.title)
