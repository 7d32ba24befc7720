"""``batten plan``."""

from pathlib import Path
from typing import Annotated

import typer

from batten._cli import console, testing


def command(
    case: console.CaseArgument,
    free: testing.FreeOption = None,
    count: Annotated[int, typer.Option("--modes", help="How many modes the test is to find.")] = 8,
    phase: testing.PhaseOption = "free",
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="FILE.csv", help="Write the places, for --places."),
    ] = None,
    plot: testing.PlotOption = None,
    settings: console.SetOption = None,
    as_json: console.JsonOption = False,
) -> None:
    """Before a hammer test: where to strike, where to put the sensor, and what it will tell."""
    from batten._case.files import load_sley
    from batten._cli.pictures import check_picture, save_picture
    from batten._files.csv.places import write_places
    from batten._hammer.plan import hammer_plan
    from batten._modal.arguments import phase_of

    check_picture(plot)
    sley = load_sley(case, console.changes_of(settings))
    plan = hammer_plan(sley, testing.paths_of(free), count, phase=phase_of(phase))
    console.print_result(plan, sley.title, as_json)
    if output:
        write_places(output, ((each.sensor, at) for each in plan.set_ups for at in each.strikes))
    if plot:
        from batten.plot import hammer_places

        save_picture(plot, lambda: hammer_places(plan)[0])
    for written in filter(None, (output, plot)):
        console.tell(f"Wrote {written}")
