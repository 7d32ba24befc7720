"""``batten compare``."""

from contextlib import nullcontext
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from batten._cli import console, judging
from batten.errors import warn


def command(
    cases: Annotated[
        list[Path], typer.Argument(metavar="CASE CASE...", help="Two to eight sleys (TOML).")
    ],
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="FILE.html", help="Write a page with charts."),
    ] = None,
    speed: judging.SpeedOption = None,
    solid: Annotated[
        bool, typer.Option("--solid/--no-solid", help="Check drawn sleys as solids too.")
    ] = False,
    ranges: judging.RangesOption = None,
    settings: console.SetOption = None,
    as_json: console.JsonOption = False,
) -> None:
    """Compare sleys side by side, each with its own blades. Options apply to every case."""
    from batten._files.atomic import replacing
    from batten._report.designs.judged import judged, read_designs
    from batten._report.designs.tables import SideBySide
    from batten._workers import side_by_side

    options = judging.changes_of(speed, solid=solid, ranges=ranges)
    designs = read_designs(cases, console.changes_of(settings))
    if output:
        from batten._report.designs.page import page_of
        from batten._report.page import page_path
    # The page is opened first, so that a wrong name is refused before the work.
    with replacing(page_path(output, None)) if output else nullcontext() as temporary:
        designs = side_by_side(
            partial(judged, options=options),
            designs,
            take=lambda design, _: console.tell(f"Finished {design.file}", "dim"),
        )
        compared = SideBySide(designs, solid=solid)
        if temporary:
            remark = f" Changed in every case: {'; '.join(settings)}." if settings else ""
            temporary.write_bytes(page_of(compared, remark).encode(errors="replace"))
    console.print_result(compared, "", as_json)
    warn(*compared.doubts)
    for error in compared.errors:
        console.tell(f"Error: {error}", "red")
    if output:
        console.tell(f"Wrote {output}")
    if compared.errors:
        raise typer.Exit(1)
