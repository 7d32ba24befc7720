"""``batten design``."""

import os
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from batten._cli import console
from batten.errors import InputError
from batten.model import checks

if TYPE_CHECKING:
    from batten.results.design import Study

_INTERRUPTED = 130


def command(
    case: console.CaseArgument,
    blades: Annotated[
        str | None,
        typer.Option(
            help="How many: 4, 2-7 (the default) or 2,4,6. Or paper: the five published layouts. "
            "Or present: judge the case's own."
        ),
    ] = None,
    family: Annotated[str | None, typer.Option(help="bending, torsion or all (default).")] = None,
    phase: Annotated[str | None, typer.Option(help="free (default), beat-up or both.")] = None,
    driven: Annotated[int | None, typer.Option(help="How many of the blades are driven.")] = None,
    min_frequency: Annotated[
        float | None, typer.Option(metavar="HZ", help="Require this first frequency.")
    ] = None,
    sensitivity: Annotated[
        bool, typer.Option("--sensitivity", help="Add the chosen layout's sensitivities.")
    ] = False,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="FILE", help="Write the chosen layout as a case."),
    ] = None,
    as_json: console.JsonOption = False,
) -> None:
    """How many blades a sley needs, and where. Options override the case's design table."""
    from batten._files.cases import load_sley, save
    from batten._files.faults import about_case

    changes = _changes(blades, family, phase, driven, min_frequency)
    sley = load_sley(case)
    _check_output(output, case)

    from batten.layouts import SearchInterrupted, design

    try:
        with about_case(case), console.progress("Layouts") as show:
            study = design(sley, progress=lambda share, _: show(int(100 * share), 100), **changes)
    except SearchInterrupted as stop:
        if stop.study:
            _print(stop.study, False, as_json)
        console.tell("Interrupted." + " No file was written." * bool(output))
        raise typer.Exit(_INTERRUPTED) from None
    console.note_missing_fell(sley, study.brief.phase)
    _print(study, sensitivity, as_json)
    if output:
        save(study.chosen.case, output)
        console.tell(f"Wrote {output}" + ", which fails the requirements" * (not study.meets))
    if not (study.meets and study.confirmed):
        raise typer.Exit(1)


def _changes(
    blades: str | None,
    family: str | None,
    phase: str | None,
    driven: int | None,
    min_frequency: float | None,
) -> dict[str, Any]:
    """The options that were given, checked under their own names."""
    from batten.model import design

    changes: dict[str, Any] = {}
    if blades is not None:
        changes["blades"] = design.blade_counts("--blades", blades)
    if family is not None:
        changes["family"] = checks.choice("--family", family, design.FAMILY_CHOICES)
    if phase is not None:
        changes["phase"] = checks.choice("--phase", phase, design.PHASE_CHOICES)
    if driven is not None:
        changes["driven"] = checks.whole("--driven", driven, 0, design.MOST_BLADES)
    if min_frequency is not None:
        changes["min_frequency"] = checks.positive("--min-frequency", min_frequency)
    return changes


def _check_output(output: Path | None, case: Path) -> None:
    """Refuse before the search what would fail, or do harm, after it."""
    from batten._files.atomic import spare_inputs

    if output is None:
        return
    # os.path answers False where pathlib may raise, as for a name that is too long.
    if os.path.isdir(output) or not os.path.isdir(output.parent):  # noqa: PTH112
        raise InputError(f"{output} is no file in a folder that exists; name one", ("--output",))
    spare_inputs(output, case)


def _print(study: "Study", with_sensitivity: bool, as_json: bool) -> None:
    from batten.layouts import sensitivity

    chosen, brief = study.chosen, study.brief
    wanted = {"tolerance": brief.tolerance, "target_hz": brief.min_frequency}
    families = chosen.family_hz if with_sensitivity else {}
    rates = [sensitivity(chosen.case, 3, family, chosen.phase, **wanted) for family in families]
    if as_json:
        added = console.merged(rates)
        console.print_json(study.to_dict() | ({"sensitivity": added} if added else {}))
    else:
        tables = [table for result in (study, *rates) for table in result.tables()]
        console.print_tables(tables, study.case.title)
