"""The options that say how a sley is judged."""

import re
from typing import Annotated, Any

import typer

from batten.errors import InputError
from batten.model.quantities import NUMBER

SpeedOption = Annotated[
    str | None, typer.Option(metavar="N|LOW-HIGH", help="Judge only at this speed, in picks/min.")
]
RangesOption = Annotated[
    bool | None,
    typer.Option("--ranges/--no-ranges", help="Judge over the guesses' ranges (the default)."),
]


def changes_of(speed: str | None, **flags: bool | None) -> dict[str, Any]:
    """Those that were given, as keys of a brief."""
    from batten._files import units
    from batten.model.design import speed_range

    changes: dict[str, Any] = {key: flag for key, flag in flags.items() if flag is not None}
    if speed is not None:
        try:
            speeds = [units.to_si(end, NUMBER) for end in re.split("[-–—]", speed)]
            changes["picks_per_minute"] = speed_range("--speed", speeds)
        except InputError:
            problem = f"{speed!r:.40} is no speed; write picks per minute, like 600 or 500-700"
            raise InputError(problem, ("--speed",)) from None
    return changes
