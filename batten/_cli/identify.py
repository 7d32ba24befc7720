"""``batten identify``."""

from pathlib import Path
from typing import Annotated

import typer

from batten._cli import console, testing


def command(
    files: testing.FilesArgument,
    sensor: testing.SensorOption = None,
    strike: testing.StrikeOption = None,
    places: testing.PlacesOption = None,
    band: testing.BandOption = None,
    axes: testing.AxesOption = "x,y,z",
    output: Annotated[
        Path | None,
        typer.Option(
            "--output", "-o", metavar="FILE.csv", help="Write the modes, as fit reads them."
        ),
    ] = None,
    plot: testing.PlotOption = None,
    as_json: console.JsonOption = False,
) -> None:
    """Frequencies, damping and shapes from measured frequency responses."""
    from batten._cli.pictures import check_picture, save_picture
    from batten._files.csv.measured import write_modes
    from batten._files.faults import FileError

    check_picture(plot)
    if output and output.suffix.lower() not in (".csv", ".txt"):
        raise FileError(output, "the modes are a table; end the name with .csv, or use --plot")
    modes = testing.identified(files, sensor, strike, places, band, axes)
    console.print_result(modes, "", as_json)
    if output:
        write_modes(output, modes)
    if plot:
        from batten.plot import measured_responses

        save_picture(plot, lambda: measured_responses(modes)[0])
    for written in filter(None, (output, plot)):
        console.tell(f"Wrote {written}")
