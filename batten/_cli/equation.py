"""``batten equation``."""

from pathlib import Path
from typing import Annotated, Any

import typer

from batten._cli import console
from batten._cli.verify import paper_families
from batten.errors import InputError
from batten.model import checks
from batten.results.table import Table

_FORMATS = {".txt": "text", ".tex": "latex", ".py": "python"}


def command(
    case: console.CaseArgument,
    form: Annotated[
        str | None,
        typer.Option("--format", help="text, latex or python; by default as FILE's suffix says."),
    ] = None,
    family: Annotated[str | None, typer.Option(help="bending or torsion; by default each.")] = None,
    phase: Annotated[str, typer.Option(help="free, or beat-up (reed on the fell).")] = "free",
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="FILE", help="Write a .txt, .tex or .py file."),
    ] = None,
    settings: console.SetOption = None,
    as_json: console.JsonOption = False,
) -> None:
    """Print a sley's frequency equation in symbols, as LaTeX or as a Python function."""
    from batten._case.files import load_sley
    from batten._files.atomic import write_text
    from batten.equations import frequency_equation
    from batten.model.sley import PHASES
    from batten.results.frequency_equation import python_file

    form, when = _format(form, output), checks.choice("--phase", phase, PHASES)
    sley = load_sley(case, console.changes_of(settings))
    console.note_missing_fell(sley, when)
    families: list[Any] = [family] if family else paper_families(sley)
    equations = [frequency_equation(sley, each, when) for each in families]
    if form == "python":
        text = python_file(equations)
    else:
        text = "\n".join(e.latex if form == "latex" else _text(e.tables()) for e in equations)
    if output is not None:
        write_text(output, text)
        console.tell(f"Wrote {output}")
    if as_json:
        console.print_json(console.merged(equations))
    elif output is None and form == "text":
        console.print_tables([table for e in equations for table in e.tables()], sley.title)
    elif output is None:
        typer.echo(text, nl=False)


def _text(tables: list[Table]) -> str:
    return "\n\n".join(table.text() for table in tables) + "\n"


def _format(form: str | None, output: Path | None) -> str:
    if output is not None and output.suffix.lower() == ".toml":
        raise InputError("that would replace a case file; name a .txt, .tex or .py", ("--output",))
    if form is not None:
        return checks.choice("--format", form, list(_FORMATS.values()))
    if output is not None and output.suffix.lower() not in _FORMATS:
        raise InputError("name a .txt, .tex or .py file, or give --format", ("--output",))
    return _FORMATS[output.suffix.lower()] if output else "text"
