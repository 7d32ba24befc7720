"""``batten fit``."""

from contextlib import ExitStack
from pathlib import Path
from typing import Annotated

import typer

from batten._cli import console, testing
from batten.errors import Doubt, held_back, warn


def command(
    case: console.CaseArgument,
    files: testing.FilesArgument,
    free: testing.FreeOption = None,
    sensor: testing.SensorOption = None,
    strike: testing.StrikeOption = None,
    places: testing.PlacesOption = None,
    sensor_mass: Annotated[
        str, typer.Option(metavar="MASS", help="The mass of the sensor and its magnet, like 60g.")
    ] = "0",
    band: testing.BandOption = None,
    axes: testing.AxesOption = "x,y,z",
    phase: testing.PhaseOption = "free",
    model_error: Annotated[
        str | None,
        typer.Option(metavar="SHARE", help="The error of the model's frequencies; by default 1%."),
    ] = None,
    output: Annotated[
        Path | None,
        typer.Option(
            "--output",
            "-o",
            metavar="FILE",
            help="Write the case with the values and their ranges.",
        ),
    ] = None,
    report: Annotated[
        Path | None, typer.Option(metavar="FILE.html", help="Write a page with charts.")
    ] = None,
    settings: console.SetOption = None,
    as_json: console.JsonOption = False,
) -> None:
    """Find the guessed figures of a case from a hammer test, and say which remain unknown."""
    from dataclasses import replace

    from batten._case.files import load_sley
    from batten._case.rewrite import WRITTEN_ANEW, check_output, rewrite
    from batten._files.atomic import replacing, spare_inputs
    from batten._files.faults import FileError
    from batten._hammer.anchors import MODEL_ERROR
    from batten._hammer.fit import fit
    from batten._modal.arguments import phase_of

    if output and output.suffix.lower() in (".html", ".htm"):
        raise FileError(output, "this is to be a case file; for a page, use --report")
    doubts = list[Doubt]()
    try:
        with held_back(doubts), ExitStack() as stack:
            sley = load_sley(case, console.changes_of(settings))
            modes = testing.identified(files, sensor, strike, places, band, axes)
            if output:
                check_output(output, case, sley)
                spare_inputs(output, None, *files, places, report)
            if report:  # It is opened first, so that a wrong name is refused before the work.
                from batten._report.hammer import page_of
                from batten._report.page import page_path

                page = stack.enter_context(replacing(page_path(report, case)))
            found = fit(
                *(sley, modes, testing.paths_of(free)),
                sensor_mass=sensor_mass,
                phase=phase_of(phase),
                model_error=model_error or MODEL_ERROR,
            )
            found = replace(found, doubts=tuple(dict.fromkeys(doubts)))
            if report:
                page.write_bytes(page_of(found, case).encode(errors="replace"))
        console.print_result(found, sley.title, as_json)
    finally:
        warn(*doubts)
    if output and not rewrite(case, found.case, found.case, output):
        console.tell(WRITTEN_ANEW)
    for written in filter(None, (output, report)):
        console.tell(f"Wrote {written}")
