"""``batten schema``."""

from pathlib import Path
from typing import Annotated

import typer

from batten._cli import console
from batten.errors import InputError


def command(
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="FILE.json", help="Where to write it."),
    ] = None,
) -> None:
    """Print the JSON Schema of a case file, with which an editor completes and checks keys."""
    import json

    from batten._case.schema import case_schema
    from batten._files.atomic import write_text

    if output is None:
        console.print_json(case_schema())
        return
    if output.suffix.lower() != ".json":  # So that a case is not replaced.
        raise InputError("give a name that ends in .json, like batten.schema.json", ("--output",))
    write_text(output, json.dumps(case_schema(), ensure_ascii=False, indent=1) + "\n")
    console.tell(f"Wrote {output}. Start each case in that folder with this line:")
    console.tell(f"#:schema ./{output.name}")
