"""``batten design``."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from batten._cli import console, judging
from batten._cli.grids import plain
from batten.model import checks

if TYPE_CHECKING:
    from batten.results.design import Study
    from batten.results.layout import Layout

_INTERRUPTED = 130


def command(
    case: console.CaseArgument,
    blades: Annotated[
        str | None,
        typer.Option(
            help="How many blades: 4, 2,4,6 or 2-7 (the default). Give paper for the five "
            "published layouts, or present for the case's own."
        ),
    ] = None,
    family: Annotated[str | None, typer.Option(help="bending, torsion or all (default).")] = None,
    phase: Annotated[str | None, typer.Option(help="free (default), beat-up or both.")] = None,
    driven: Annotated[int | None, typer.Option(help="How many of the blades are driven.")] = None,
    min_frequency: Annotated[
        float | None, typer.Option(metavar="HZ", help="Require this first frequency.")
    ] = None,
    speed: judging.SpeedOption = None,
    solid: Annotated[
        bool | None,
        typer.Option("--solid/--no-solid", help="Check a drawn sley as a solid (the default)."),
    ] = None,
    cures: Annotated[
        bool | None,
        typer.Option("--cures/--no-cures", help="Try cures if the sley may crack (the default)."),
    ] = None,
    ranges: judging.RangesOption = None,
    advice: Annotated[
        bool | None,
        typer.Option(
            "--advice/--no-advice", help="Try single changes to the chosen layout (the default)."
        ),
    ] = None,
    aim: Annotated[
        str | None, typer.Option(help="What to optimise: fewest (blades), inertia, mass or speed.")
    ] = None,
    sensitivity: Annotated[
        bool, typer.Option("--sensitivity", help="Add the chosen layout's sensitivities.")
    ] = False,
    output: Annotated[
        Path | None,
        typer.Option(
            "--output", "-o", metavar="FILE", help="Write the chosen sley as a case file."
        ),
    ] = None,
    settings: console.SetOption = None,
    as_json: console.JsonOption = False,
) -> None:
    """How many blades a sley needs, and where. Options override the case's design table."""
    from batten._case.files import load_sley
    from batten._case.rewrite import check_output
    from batten._files.faults import about_case
    from batten.model.design import AIMS

    changes = _changes(blades, family, phase, driven, min_frequency) | judging.changes_of(
        speed, solid=solid, cures=cures, ranges=ranges, advice=advice
    )
    changes |= {"aim": checks.choice("--aim", aim, AIMS)} if aim is not None else {}
    sley = load_sley(case, console.changes_of(settings))
    if output:
        check_output(output, case, sley)

    from batten.layouts import SearchInterrupted, design

    try:
        with about_case(case), _watching() as show:
            study = design(sley, progress=show, finished=_announce, **changes)
    except SearchInterrupted as stop:
        if stop.study:
            _print(stop.study, False, as_json)
        console.tell("Interrupted." + " No file was written." * bool(output))
        raise typer.Exit(_INTERRUPTED) from None
    console.note_missing_fell(sley, study.brief.phase)
    _print(study, sensitivity, as_json)
    if output:
        _write(study, case, output)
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


@contextmanager
def _watching() -> Iterator[Callable[[float, str], None]]:
    """Name the layout in hand, if a terminal is watching. How long it will take is not known."""
    from rich.live import Live
    from rich.spinner import Spinner

    with console.watched() as terminal:
        if not terminal:
            yield lambda *_: None
            return
        # It is redrawn only when told, since a thread of its own would keep the jobs from forking.
        spinner = Spinner("dots", "Preparing…", style="status.spinner")
        with Live(spinner, console=terminal, auto_refresh=False, transient=True) as live:

            def show(_: float, name: str) -> None:
                spinner.update(text=plain(f"Working on {name}…", "", terminal.width - 2))
                live.refresh()

            live.refresh()
            yield show


def _announce(layout: "Layout") -> None:
    from batten.model.requirements import RUNNING

    figures = [f"{layout.fundamental_hz:.5g} Hz"]
    figures += [
        f"{RUNNING[each.key].short.lower()} {each.text(each.value)}"
        for each in layout.requirements
        if each.key in RUNNING
    ]
    figures += filter(None, [layout.outcome])
    name = f"{layout.name} ({layout.variant})" if layout.variant else layout.name
    console.tell(f"{name}: {', '.join(figures)}", "dim")


def _write(study: "Study", case: Path, output: Path) -> None:
    from batten._case.rewrite import WRITTEN_ANEW, rewrite
    from batten.layouts import rounded

    layout = rounded(study)
    if not rewrite(case, study.case, layout.case, output):
        console.tell(WRITTEN_ANEW)
    places = ", ".join(f"{1e3 * x:.10g}" for x in layout.positions)
    changed = sum(change.present != change.chosen for change in study.changes)
    others = f" and {changed} other change{'s' * (changed > 1)}" * bool(changed)
    failing = " This layout fails the requirements." * (not layout.meets)
    console.tell(f"Wrote {output}, with blades at {places} mm{others}.{failing}")


def _print(study: "Study", with_sensitivity: bool, as_json: bool) -> None:
    from batten.layouts import sensitivity

    chosen, brief = study.chosen, study.brief
    wanted = {"tolerance": brief.tolerance, "target_hz": brief.min_frequency}
    families = chosen.family_hz if with_sensitivity else {}
    rates = [sensitivity(chosen.case, 3, family, chosen.phase, **wanted) for family in families]
    if chosen is study.present:  # Its blades are sorted, and a path counts them as the file does.
        numbered = sorted(enumerate(study.case.blades, 1), key=lambda pair: pair[1].position)
        rates = [replace(each, _numbers=[number for number, _ in numbered]) for each in rates]
    else:
        note = "The chosen blades are numbered from the left."
        rates = [replace(each, notes=(*each.notes, note)) for each in rates]
    if as_json:
        added = console.merged(rates)
        console.print_json(study.to_dict() | ({"sensitivity": added} if added else {}))
    else:
        tables = [table for result in (study, *rates) for table in result.tables()]
        console.print_tables(tables, study.case.title)
