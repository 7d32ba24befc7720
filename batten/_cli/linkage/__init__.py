"""``batten linkage``."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from batten._cli import console
from batten.errors import InputError
from batten.model import checks, limits
from batten.model.quantities import ANGLE, LENGTH

if TYPE_CHECKING:
    from batten._cli.linkage.files import Files
    from batten.model.linkage.description import Linkage
    from batten.results.linkage.fit import PhaseFit


def _option(metavar: str, text: str, panel: str | None = None) -> Any:
    return typer.Option(metavar=metavar, help=text, rich_help_panel=panel, show_default=False)


_PICTURE_STEPS = 720
_FLAGS = {
    argument: "--" + argument.replace("_", "-")
    for argument in ("steps", "phases", "assembly", "output", "dwell_band", "harmonics")
}
_Text = str | None
_File = Path | None


def command(
    case: console.CaseArgument,
    steps: Annotated[int, typer.Option(help="Equal steps over one turn, the end left out.")] = 360,
    between: Annotated[
        _Text, _option("DEG,DEG", "Take the steps over this span, ends included.")
    ] = None,
    at: Annotated[_Text, _option("DEG,...", "Solve at these shaft angles instead.")] = None,
    phases: Annotated[_Text, _option("DEG,...", "Set the cranks to these phases.")] = None,
    assemblies: Annotated[
        bool,
        typer.Option("--assemblies", help="List every assembly at the start, or --at an angle."),
    ] = False,
    assembly: Annotated[_Text, _option("N,...", "Start in this assembly of the list.")] = None,
    fit: Annotated[
        _File, _option("LAW.csv", "Fit the phases to shaft angles and wanted values.")
    ] = None,
    output: Annotated[_Text, _option("NAME", "The output to fit, if there are several.")] = None,
    dwell_band: Annotated[
        float, typer.Option(help="How far an output may move in a dwell, as a part of its stroke.")
    ] = 0.01,
    harmonics: Annotated[int, typer.Option(help="Fourier harmonics of each output.")] = 6,
    csv: Annotated[_File, _option("FILE", "Save every step as CSV.", "Files")] = None,
    tables: Annotated[_File, _option("FILE", "Save the printed tables as CSV.", "Files")] = None,
    draw: Annotated[
        _File,
        _option(
            "FILE",
            "Draw twelve positions, the assemblies, or the gap if it does not close.",
            "Files",
        ),
    ] = None,
    plot: Annotated[_File, _option("FILE", "Plot the motion curves, or the fit.", "Files")] = None,
    forces: Annotated[
        _File, _option("FILE", "Plot the torque and the joints' loads.", "Files")
    ] = None,
    bobbin: Annotated[_File, _option("FILE", "Draw the bobbin's profile.", "Files")] = None,
    animate: Annotated[_File, _option("FILE.gif", "Save an animation.", "Files")] = None,
    settings: console.SetOption = None,
    as_json: console.JsonOption = False,
) -> None:
    """The motion of a linkage, its forces, and a summary of its cycle."""
    from batten import linkages
    from batten._case.files import load_linkage
    from batten._cli.linkage.files import Files
    from batten._cli.linkage.stream import print_arrays
    from batten._files.faults import about_case
    from batten.model.linkage.description import driver_of

    _one_of(between=between, at=at)
    _one_of(phases=phases, fit=fit)
    _one_of(assembly=assembly, fit=fit)
    if assemblies:
        unused = {"between": between, "assembly": assembly, "fit": fit, "csv": csv, "plot": plot}
        for name, value in (
            unused | {"forces": forces, "bobbin": bobbin, "animate": animate}
        ).items():
            _one_of(assemblies=True, **{name: value})
    if output and not fit:
        raise InputError("--output names the output to fit; add --fit, or leave it out")
    files = Files(csv, tables, draw, plot, forces, bobbin, animate, inputs=(case, fit))
    model = load_linkage(case, console.changes_of(settings))
    cranks = _radians("--phases", phases)
    positions = partial(_radians, lengths=bool(driver_of(model).slider))
    flags = _FLAGS | {"angle": "--at", "angles": "--between" if between else "--at"}
    with about_case(case, flags), _drawing_any_gap(files):
        if assemblies:
            angle = positions("--at", at, count=1)
            found = linkages.assemblies(model, angle[0] if angle else None, phases=cranks)
            files.save_assemblies(found)
            console.print_result(found, model.title, as_json)
            return

        fitted = _fit(case, model, fit, output) if fit else None
        solve = partial(
            linkages.linkage,
            model,
            phases=fitted.phases if fitted else cranks,
            assembly=_whole_numbers(assembly),
            dwell_band=dwell_band,
            harmonics=harmonics,
        )
        span = positions("--between", between, count=2)
        angles = _steps_between(span, steps) if span else positions("--at", at)
        motion = solve(steps, angles=angles)
        if files.has_pictures:
            # Pictures need smooth curves, however few steps were asked for.
            smooth = solve(_PICTURE_STEPS, angles=angles and _picture_angles(angles))
            files.save_pictures(smooth, fitted)
        shown = [*(fitted.tables() if fitted else ()), *motion.tables()]
    files.save_numbers(motion, shown)
    if as_json:
        print_arrays(motion.to_arrays() | ({"fit": fitted.to_dict()} if fitted else {}))
    else:
        console.print_tables(shown, model.title)


@contextmanager
def _drawing_any_gap(files: "Files") -> Iterator[None]:
    from batten.results.linkage.gap import AssemblyError

    try:
        yield
    except AssemblyError as error:
        if error.gap is None:
            raise
        files.save_gap(error)
        hint = f"{files.draw} shows the gap" if files.draw else "--draw FILE shows the gap"
        raise InputError(f"{error.problem}. {hint}") from None


def _one_of(**options: object) -> None:
    if all(value is not None for value in options.values()):
        raise InputError(f"--{' and --'.join(options)} do not go together; leave one out")


def _radians(
    option: str, text: str | None, count: int | None = None, *, lengths: bool = False
) -> list[float] | None:
    """Angles in degrees, separated by commas; or by semicolons, if they have decimal commas.

    An input slider's travels are `lengths`, in millimetres. Either may name another unit.
    """
    if text is None:
        return None
    from batten._files import units
    from batten._files.numbers import split_number

    angles = []
    quantity, bare, words = (LENGTH, "mm", "millimetres") if lengths else (ANGLE, "deg", "degrees")
    for word in text.split(";" if ";" in text else ","):
        try:
            number, unit = split_number(word, "," if "," in word else None)
            angles.append(checks.finite(option, number * units.scale(unit or bare, quantity)))
        except InputError as error:
            raise InputError(f"{error.problem}; write {words} as in 0,90.5", (option,)) from None
    if count not in (None, len(angles)):
        raise InputError(f"{len(angles)} angles were given; give {count}", (option,))
    return angles


def _whole_numbers(text: str | None) -> list[int] | None:
    try:
        return None if text is None else [int(word) for word in text.split(",")]
    except ValueError:
        problem = (
            f"{text!r:.60} is not a list of numbers; write them as --assemblies does, as in 3,1"
        )
        raise InputError(problem, ("--assembly",)) from None


def _steps_between(span: list[float], steps: int) -> list[float]:
    import numpy as np

    return list(np.linspace(span[0], span[1], checks.whole("steps", steps, 2, limits.STEPS)))


def _picture_angles(angles: list[float]) -> list[float]:
    return (
        angles if len(angles) == 1 else _steps_between([min(angles), max(angles)], _PICTURE_STEPS)
    )


def _fit(case: Path, model: "Linkage", law: Path, name: str | None) -> "PhaseFit":
    from batten import linkages
    from batten._files.csv.linkage import read_law
    from batten._files.faults import about_case
    from batten.model.linkage.description import named_output

    angles, values = read_law(law, named_output(model, name))
    with about_case(case, _FLAGS | {"angles": "--fit"}):
        return linkages.fit_phases(model, angles, values, name)
