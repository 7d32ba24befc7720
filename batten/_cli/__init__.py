"""The ``batten`` command. Each subcommand imports its solver only when it runs."""

import atexit
import ctypes
import gc
import os
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import cache, wraps
from importlib import import_module
from pathlib import Path
from typing import Annotated, Any

import typer
from typer.core import TyperCommand, TyperGroup

from batten._cli import console
from batten._cli.interrupts import ctrl_c_heard
from batten.errors import BattenError, InputError, Outlines, PathError

_COMMANDS = (
    *("new", "report", "modes", "design", "compare", "response", "damping", "verify", "equation"),
    *("plan", "identify", "fit", "linkage", "show", "export", "schema"),
)
_TABLES = "segment", "blade", "mass", "fell", "damping", "drive", "design", "rocking_shaft"
_OF_A_TEST = "free", "sensor", "strike", "sensor_mass", "band", "axes", "model_error"
_FLAGS = {"count": "--modes"} | {
    name: f"--{name.replace('_', '-')}"
    for name in (*("elements", "family", "load", "mode", "phase", "tolerance"), *_OF_A_TEST)
}
_MALLOC_OPTIONS = {-3: 32 << 20, -1: 256 << 20}
"""glibc's M_MMAP_THRESHOLD and M_TRIM_THRESHOLD, in bytes."""


def _traced(command: Callable[..., None]) -> Callable[..., None]:
    """Make a solver's complaint name the case file or the option that it is about, and keep any
    output from replacing a file that the command has read."""

    @wraps(command)
    def run(**options: Any) -> None:
        from batten._files.faults import about_case, files_opened

        flags = {name: flag for name, flag in _FLAGS.items() if name in options}
        with (
            about_case(options.get("case") or Path(options.get("name") or ""), flags, _TABLES),
            files_opened(),
        ):
            command(**options)

    return run


def _bare_flags(parameters: list[Any]) -> list[Any]:
    """Keep help from showing ``--json <bool>``, as if a flag took a value."""
    for parameter in parameters:
        if getattr(parameter, "is_flag", False):
            parameter.metavar = ""
    return parameters


class _Command(TyperCommand):
    def get_params(self, ctx: Any) -> list[Any]:
        return _bare_flags(super().get_params(ctx))


class _Group(TyperGroup):
    def get_params(self, ctx: Any) -> list[Any]:
        return _bare_flags(super().get_params(ctx))


app = typer.Typer(
    cls=_Group, no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False
)
for _name in _COMMANDS:
    app.command(_name, cls=_Command)(_traced(import_module(f"{__name__}.{_name}").command))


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


@cache
def _hasten() -> None:
    """Settings that suit a short-lived process, and that a library should not make."""
    # The matrices are small, and BLAS threads only spin. NumPy must not have been imported yet.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Imports make a million objects that live on. Do not keep scanning them, nor at the exit.
    gc.set_threshold(700_000)
    atexit.register(gc.freeze)
    # Large arrays come and go. If their memory is kept, the system need not clear it again.
    with suppress(OSError, AttributeError):
        if sys.platform == "linux":
            for option, size in _MALLOC_OPTIONS.items():
                ctypes.CDLL(None).mallopt(option, size)


def _draw(outlines: Outlines) -> None:
    """In the cache folder, since no file was asked for. The list serves if that fails."""
    from batten._pictures.canvas.outlines import save_outlines
    from batten._store import cache_folder

    picture = cache_folder() / "outlines" / f"{outlines.name}.png"
    with suppress(OSError, InputError):
        picture.parent.mkdir(parents=True, exist_ok=True)
        save_outlines(outlines, picture)
        console.tell(f"The outlines are drawn, with their numbers, in {picture}")


def main(arguments: list[str] | None = None) -> None:
    """Run a command, and turn Batten's errors into a message and an exit status."""
    _hasten()
    with ctrl_c_heard(), console.messages():
        try:
            app(arguments, prog_name="batten")
        except BattenError as error:
            start = "Error: " + "--set " * isinstance(error, PathError)
            for line in str(error).splitlines() if getattr(error, "others", ()) else [error]:
                console.tell(f"{start}{line}", "red")
            for fault in (error, *error.others) if isinstance(error, InputError) else ():
                if isinstance(fault.problem, Outlines):
                    _draw(fault.problem)
            sys.exit(2 if isinstance(error, InputError) else 1)
        except MemoryError:
            console.tell("Error: the memory ran out; ask for fewer modes, or draw less", "red")
            sys.exit(1)
