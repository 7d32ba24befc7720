"""``batten modes``."""

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from batten._cli import console
from batten.errors import Doubt, InputError, SolverError, quietly, warn
from batten.model import checks, limits
from batten.results.table import Result

if TYPE_CHECKING:
    from batten.model.families import Family
    from batten.model.sley import Phase, Sley


def command(
    case: console.CaseArgument,
    count: Annotated[int, typer.Option("--modes", help="How many modes of each family.")] = 6,
    phase: Annotated[str, typer.Option(help="free, or beat-up (reed on the fell).")] = "free",
    method: Annotated[
        str, typer.Option(help="exact, fem or both; solid, for a drawn sley in 3D; or all.")
    ] = "both",
    elements: Annotated[
        int | None, typer.Option(help="How many finite elements; by default enough.")
    ] = None,
    fineness: Annotated[
        float | None, typer.Option(help="The solid's mesh: 2 halves the cell size. Default: 1.")
    ] = None,
    plane: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Save a plane case, with the drawn blades as springs."),
    ] = None,
    settings: console.SetOption = None,
    as_json: console.JsonOption = False,
) -> None:
    """Natural frequencies of a sley, exact, by finite elements and as a solid."""
    from batten._case.files import load_sley
    from batten.model.sley import PHASES

    checks.whole("--modes", count, 1, limits.MODES)
    when = checks.choice("--phase", phase, PHASES)
    how = checks.choice("--method", method, ("exact", "fem", "both", "solid", "all"))
    _check_meshes(how, count, elements, fineness)
    sley = load_sley(case, console.changes_of(settings))
    console.note_missing_fell(sley, when)
    solid = [_solid(sley, count, when, fineness or 1.0)] if how in ("solid", "all") else []
    results = []
    if how != "solid":
        beams = "both" if how == "all" else how
        results = [_solve(sley, count, family, beams, when, elements) for family in sley.families]
    data = console.merged(results)
    for family, values in console.merged(solid).items():
        data[family] = values | data.get(family, {})
    results += solid
    if sley.damping and how not in ("exact", "solid"):
        for damped in _damped(sley, count, when):
            results.append(damped)
            for family, values in damped.to_dict().items():
                data[family]["damped"] = values
    drawn = any(blade.drawn for blade in sley.blades)
    if plane or (as_json and drawn and when == "free" and how not in ("fem", "solid")):
        results.append(_plane_model(sley, count, case, plane))
        data[sley.families[0]]["plane_model"] = results[-1].to_dict()
    if as_json:
        console.print_json(data)
    else:
        console.print_tables([table for r in results for table in r.tables()], sley.title)


def _check_meshes(how: str, count: int, elements: int | None, fineness: float | None) -> None:
    if elements is not None and how in ("exact", "solid"):
        problem = "the exact method has no mesh; leave it out"
        if how == "solid":
            problem = "this is for the beam's elements; set the solid's with --fineness"
        raise InputError(problem, ("--elements",))
    if how in ("solid", "all"):
        from batten._modal.solid.modes import MOST_SOLID_MODES, fineness_of

        checks.whole("--modes", count, 1, MOST_SOLID_MODES)
        fineness_of("--fineness", 1.0 if fineness is None else fineness)
    elif fineness is not None:
        raise InputError("this is for the solid; add --method solid, or all", ("--fineness",))


def _solid(sley: "Sley", count: int, phase: "Phase", fineness: float) -> Result:
    from batten._modal.solid.modes import solid_modes

    with console.progress("Solving the solid") as progress:
        return solid_modes(sley, count, phase, fineness=fineness, progress=progress)


def _plane_model(sley: "Sley", count: int, case: Path, output: Path | None) -> Result:
    from batten._case.files import save
    from batten._files.atomic import spare_inputs
    from batten._modal.plane import plane_model

    if not output:
        with quietly():  # No other figure rests on it.
            return plane_model(sley, count)
    model = plane_model(sley, count)
    spare_inputs(output, case)
    save(model.case, output)
    console.tell(f"Wrote {output}")
    return model


def _damped(sley: "Sley", count: int, phase: "Phase") -> Iterator[Result]:
    from batten._modal.damping.modes import MOST_DAMPED_MODES, damped_modes

    for family in sley.families:
        try:
            yield damped_modes(sley, min(count, MOST_DAMPED_MODES), family, phase)
        except (InputError, SolverError) as error:
            warn(Doubt("unchecked", f"no damped {family} modes: {error}"), stacklevel=1)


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
        warn(Doubt("unchecked", f"the {family} modes are unchecked: {error}"), stacklevel=1)
        return exact
