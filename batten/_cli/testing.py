"""The options that describe a hammer test."""

import re
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from batten.errors import InputError
from batten.model.quantities import FREQUENCY

if TYPE_CHECKING:
    from batten.results.measured import MeasuredModes

FilesArgument = Annotated[
    list[Path], typer.Argument(metavar="FILE...", help="The test, as Universal Files or CSV.")
]
SensorOption = Annotated[
    list[str] | None,
    typer.Option(
        metavar="PLACE",
        help='Where the sensor stood, like 900mm or "900mm up". Give one, or one per response.',
    ),
]
StrikeOption = Annotated[
    list[str] | None,
    typer.Option(metavar="PLACE", help="Where the hammer struck, as for --sensor."),
]
PlacesOption = Annotated[
    Path | None,
    typer.Option(metavar="FILE.csv", help="Both places for each response, as plan writes them."),
]
BandOption = Annotated[
    str | None, typer.Option(metavar="LOW-HIGH", help="Use only these frequencies, in Hz.")
]
AxesOption = Annotated[
    str, typer.Option(help="A Universal File's axes that point along the beam, forward and up.")
]
FreeOption = Annotated[
    list[str] | None,
    typer.Option(
        metavar="PATH",
        help="A figure to find; by default the guessed stiffnesses. May be repeated.",
    ),
]
PhaseOption = Annotated[str, typer.Option(help="free, or beat-up if the reed presses on the fell.")]
PlotOption = Annotated[
    Path | None, typer.Option(metavar="FILE", help="Save the picture as .png, .svg or .pdf.")
]


def identified(
    files: list[Path],
    sensor: list[str] | None,
    strike: list[str] | None,
    places: Path | None,
    band: str | None,
    axes: str,
) -> "MeasuredModes":
    """The modes in some files."""
    from batten._files.csv.places import read_places
    from batten._files.units import to_si
    from batten._hammer.identify import identify

    if places:
        if sensor or strike:
            raise InputError("it stands for --sensor and --strike; give it or them", ("--places",))
        sensor, strike = read_places(places)
    try:
        ends = band and [to_si(end, FREQUENCY) for end in re.split("[-–—]", band)]
        low, high = ends or (0.0, 0.0)
    except ValueError:
        problem = f"{band!r:.40} is no band; write it in Hz, like 20-600"
        raise InputError(problem, ("--band",)) from None
    return identify(
        files, sensor=sensor, strike=strike, band=(low, high) if ends else None, axes=axes
    )


def paths_of(free: list[str] | None) -> dict[str, Any]:
    """Each with its bounds, if they follow an equals sign."""
    from batten._case.document import parsed_value
    from batten._files.faults import at

    parts = [each.partition("=") for each in free or ()]
    with at("--free"):
        return {
            path.strip(): parsed_value(text.strip()) if text else None for path, _, text in parts
        }
