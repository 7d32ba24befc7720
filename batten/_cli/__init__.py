"""The ``batten`` command. Each subcommand imports its solver only when it runs."""

import os
import sys
from importlib import import_module
from importlib.util import find_spec
from typing import Annotated

import typer

from batten._cli import console
from batten.errors import BattenError, InputError

_COMMANDS = (
    *("new", "modes", "design", "response", "damping", "verify", "equation", "linkage"),
    *("show", "export", "report"),
)

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
for _name in _COMMANDS:
    if find_spec(f"{__name__}.{_name}"):
        app.command(_name)(import_module(f"{__name__}.{_name}").command)


def _print_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        typer.echo(f"batten {version('batten')}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    """Vibration of loom sleys and kinematics of textile-machine linkages.

    Exit status: 0 done; 1 a check failed or a requirement cannot be met; 2 bad input.
    """


def main(arguments: list[str] | None = None) -> None:
    """Run a command, and turn Batten's errors into a message and an exit status."""
    # The matrices are small, and BLAS threads only spin and delay the start.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    with console.messages():
        try:
            app(arguments, prog_name="batten")
        except BattenError as error:
            console.tell(f"Error: {error}", "red")
            sys.exit(2 if isinstance(error, InputError) else 1)
