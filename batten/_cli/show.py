"""``batten show``."""

from pathlib import Path
from typing import Annotated

import typer

from batten._cli import console, mode_options
from batten.model import checks, limits


def command(
    case: console.CaseArgument,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="FILE", help="Save a .png, a .gif or a .html."),
    ] = None,
    mode: Annotated[
        int | None, typer.Option(help="The mode to show, counted in its family; by default 1.")
    ] = None,
    count: Annotated[
        int | None,
        typer.Option(
            "--modes",
            help="How many modes of each family a window or a page offers; by default 6. "
            "With no --mode, a PNG or a GIF holds them all.",
        ),
    ] = None,
    family: mode_options.FamilyOption = None,
    phase: mode_options.PhaseOption = None,
    method: mode_options.MethodOption = None,
    fineness: mode_options.FinenessOption = None,
    animate: Annotated[bool, typer.Option("--animate", help="Open the window in motion.")] = False,
    joint: mode_options.JointOption = False,
    blade: mode_options.BladeOption = None,
    settings: console.SetOption = None,
    as_json: console.JsonOption = False,
) -> None:
    """See a sley's modes or a joint, or a linkage's positions: in a window, a picture or a page."""
    from batten._case.files import load_changed
    from batten._files.atomic import spare_inputs
    from batten._modal.arguments import sley_of
    from batten._pictures.desktop.show import check_joint_picture, show_chosen

    if mode is not None:
        checks.whole("--mode", mode, 1, limits.MODES)
    source = load_changed(case, console.changes_of(settings), solved=True)
    if output:
        spare_inputs(output, case)
    choice = mode_options.checked(source, count, family, phase, method, fineness)
    if joint or blade is not None:
        from batten._response.joint import joint_stress

        check_joint_picture(output, choice, mode, animate)
        show_chosen(joint_stress(sley_of(source), blade), output, choice, None, False)
    else:
        show_chosen(source, output, choice, mode, animate)
    if as_json:
        console.print_json({"files": [str(output)] if output else []})
    elif output:
        console.tell(f"Wrote {output}")
