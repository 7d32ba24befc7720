"""``batten modes``."""

import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from batten._cli import console
from batten.errors import BattenWarning, InputError, SolverError
from batten.model import checks, limits
from batten.results.table import Result

if TYPE_CHECKING:
    from batten.model.families import Family
    from batten.model.sley import Phase, Sley


def command(
    case: console.CaseArgument,
    count: Annotated[int, typer.Option("--modes", help="How many modes of each family.")] = 6,
    phase: Annotated[str, typer.Option(help="free, or beat-up: the fell acts.")] = "free",
    method: Annotated[str, typer.Option(help="exact, fem or both.")] = "both",
    elements: Annotated[
        int | None, typer.Option(help="Finite elements; by default chosen for the modes.")
    ] = None,
    plane: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Save the plane case that stands for drawn blades."),
    ] = None,
    as_json: console.JsonOption = False,
) -> None:
    """Natural frequencies of a sley, exact and by finite elements."""
    from batten._files.cases import load_sley
    from batten.model.sley import PHASES

    checks.whole("--modes", count, 1, limits.MODES)
    when = checks.choice("--phase", phase, PHASES)
    how = checks.choice("--method", method, ("exact", "fem", "both"))
    if how == "exact" and elements is not None:
        raise InputError("the exact method has no mesh; leave it out", ("--elements",))
    sley = load_sley(case)
    console.note_missing_fell(sley, when)
    results = [_solve(sley, count, family, how, when, elements) for family in sley.families]
    data = console.merged(results)
    if sley.damping and how != "exact":
        for damped in _damped(sley, count, when):
            results.append(damped)
            for family, values in damped.to_dict().items():
                data[family]["damped"] = values
    if plane or (how != "fem" and when == "free" and any(blade.drawn for blade in sley.blades)):
        results.append(_plane_model(sley, count, case, plane))
        data[sley.families[0]]["plane_model"] = results[-1].to_dict()
    if as_json:
        console.print_json(data)
    else:
        console.print_tables([table for r in results for table in r.tables()], sley.title)


def _plane_model(sley: "Sley", count: int, case: Path, output: Path | None) -> Result:
    from batten._files.atomic import spare_inputs
    from batten._files.cases import save
    from batten._modal.plane import plane_model

    model = plane_model(sley, count)
    if output:
        spare_inputs(output, case)
        save(model.case, output)
        console.tell(f"Wrote {output}")
    return model


def _damped(sley: "Sley", count: int, phase: "Phase") -> Iterator[Result]:
    from batten._damping.solve import MOST_MODES, damped_modes

    for family in sley.families:
        try:
            yield damped_modes(sley, min(count, MOST_MODES), family, phase)
        except (InputError, SolverError) as error:
            warnings.warn(f"no damped {family} modes: {error}", BattenWarning, stacklevel=1)


def _solve(
    sley: "Sley", count: int, family: "Family", method: Any, phase: "Phase", elements: int | None
) -> Result:
    from batten._modal.compare import compare
    from batten._modal.solve import modes

    if method != "both":
        return modes(sley, count, family, method, phase, elements=elements)
    try:
        return compare(sley, count, family, phase, elements=elements)
    except SolverError as error:
        exact = modes(sley, count, family, "exact", phase)
        warnings.warn(f"the {family} modes are unchecked: {error}", BattenWarning, stacklevel=1)
        return exact
