"""``batten damping``."""

from itertools import product
from typing import Annotated, Any

import typer

from batten._cli import console
from batten.model import checks
from batten.results.table import Table


def command(
    case: console.CaseArgument,
    count: Annotated[int, typer.Option("--modes", help="How many modes of each family.")] = 6,
    family: Annotated[
        str | None, typer.Option(help="bending, torsion, coupled or spatial; by default each.")
    ] = None,
    phase: Annotated[str | None, typer.Option(help="free or beat-up; by default both.")] = None,
    settings: console.SetOption = None,
    as_json: console.JsonOption = False,
) -> None:
    """Damping ratios and damped frequencies, with the paper's formulas beside them."""
    from batten._case.files import load_sley
    from batten._modal.arguments import family_of
    from batten._modal.damping.modes import MOST_DAMPED_MODES, damped_modes
    from batten._modal.damping.rules import is_by_mode
    from batten.equations import shortcuts
    from batten.model.sley import PHASES

    checks.whole("--modes", count, 1, MOST_DAMPED_MODES)
    sley = load_sley(case, console.changes_of(settings))
    families = sley.families if family is None else [family_of(sley, family)]
    phases = sley.phases if phase is None else [checks.choice("--phase", phase, PHASES)]
    if sley.damping is None:
        console.tell(
            "The case has no [damping]. Add bending (α₂), fell (α₃), torsion (α₄) or a ratio to it."
        )
    console.note_missing_fell(sley, phases[0] if phase else "both")
    data: dict[str, Any] = {each: {} for each in families}
    tables: list[Table] = []
    for each, when in product(families, phases):
        if is_by_mode(sley):
            damped = damped_modes(sley, count, each, when)
            data[each][when] = damped.to_dict()[each]
            tables += damped.tables()
        else:
            result = shortcuts(sley, count, each, when)
            data[each][when] = result.damped.to_dict()[each] | {"shortcuts": result.to_dict()[each]}
            tables += [*(result.damped.tables() if sley.damping else ()), *result.tables()]
    console.print_json(data) if as_json else console.print_tables(tables, sley.title)
