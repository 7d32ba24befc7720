"""``batten response``."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from batten._cli import console
from batten.errors import InputError, Location, warn
from batten.model import checks
from batten.model.quantities import FREQUENCY, LENGTH, LOOM_SPEED, Quantity
from batten.results.table import Table, sentence

if TYPE_CHECKING:
    from batten.model.sley import Phase, Sley
    from batten.results.modes import Method
    from batten.results.response import Response
    from batten.results.speed_sweep import SpeedSweep

_SEPARATORS = {",": ",", "-": r"(?<![\d.][eE])(?<!\^)[-‐-—−]"}
"""Any dash parts a range, unless it is the sign of an exponent."""
_OF_THE_CLOTH = "no-contact", "partial-contact", "beyond-linear", "skewed-pick"
"""The codes of the doubts that stand in the verdict."""
_Text = str | None


def command(
    case: console.CaseArgument,
    speed: Annotated[_Text, typer.Option(help="Picks per minute, or a range LOW-HIGH.")] = None,
    speeds: Annotated[
        _Text, typer.Option(metavar="LOW-HIGH", help="A range of speeds, in place of the case's.")
    ] = None,
    between: Annotated[
        _Text,
        typer.Option(metavar="X1,X2", help="Give the frequency response at X2 to a load at X1."),
    ] = None,
    hz: Annotated[
        _Text, typer.Option(metavar="LOW-HIGH", help="The frequencies for --between.")
    ] = None,
    load: Annotated[
        _Text, typer.Option(help="The load for --between: force, moment or torque.")
    ] = None,
    phase: Annotated[str, typer.Option(help="free, or beat-up: the fell always acts.")] = "free",
    method: Annotated[str, typer.Option(help="exact, fem or both.")] = "both",
    csv: Annotated[Path | None, typer.Option(help="Write the main curve to this file.")] = None,
    with_cures: Annotated[
        bool, typer.Option("--cures", help="If the sley may crack, try cures such as bulkheads.")
    ] = False,
    counterweight_radius: Annotated[
        _Text,
        typer.Option(metavar="LENGTH", help="The counterweights' distance from the shaft's axis."),
    ] = None,
    settings: console.SetOption = None,
    as_json: console.JsonOption = False,
) -> None:
    """How straight the reed stays at speed, the loads, and whether the sley will crack."""
    from batten._case.drive import files_read
    from batten._case.files import load_sley
    from batten._files.atomic import spare_inputs
    from batten._response.balance import checked_radius, counterweights
    from batten._response.operating import NO_DAMPING, NO_DRIVE
    from batten._response.speeds import speed_sweep
    from batten._response.steady import DEFAULT_TOLERANCE, SteadyState
    from batten.model.sley import PHASES
    from batten.results.cures import is_curable
    from batten.results.life import OF_STRENGTH, worst_of

    when = checks.choice("--phase", phase, PHASES)
    how = checks.choice("--method", method, ("exact", "fem", "both"))
    first: Method = "fem" if how == "fem" else "exact"
    if any(text is not None for text in ((hz, load) if between is None else (speed, speeds))):
        raise InputError("--hz and --load go with --between, and --speed and --speeds without it")
    running, limits = _speeds(speed, speeds)
    needs: dict[Location, str] = {("drive",): NO_DRIVE, ("damping", "ratio"): NO_DAMPING}
    sley = load_sley(case, console.changes_of(settings), needs if between is None else {})
    radius = None
    if counterweight_radius is not None:
        flag = "--counterweight-radius"
        if between is not None or not sley.rocking_shaft:
            raise InputError("this needs a [rocking_shaft], and no --between; remove it", (flag,))
        radius = checked_radius(
            flag, sley.rocking_shaft, _value(flag, counterweight_radius, LENGTH)
        )
    if csv:
        spare_inputs(csv, case, *files_read(sley))
    console.note_missing_fell(sley, when)
    if between is not None:
        _transfer(sley, between, hz, "force" if load is None else load, first, when, csv, as_json)
        return

    swept = bool(limits or (sley.drive and sley.drive.speed_range and running is None))
    steady = SteadyState(sley, first, when, DEFAULT_TOLERANCE)
    result = steady.at(running or steady.drive.picks_per_minute)
    warn(*(doubt for doubt in result.doubts if doubt.code not in {*OF_STRENGTH, "skewed-pick"}))
    life, speeds_run, doubts = result.life, [result.picks_per_minute], result.doubts
    data, tables = result.to_dict(), result.tables()
    if sley.rocking_shaft:
        balance = counterweights(sley, radius, picks_per_minute=result.picks_per_minute)
        data["balance"], tables = balance.to_dict(), tables + balance.tables()
    if how == "both":
        check = SteadyState(sley, "fem", when, DEFAULT_TOLERANCE).at(result.picks_per_minute)
        data["fem_difference"] = result.difference(check)
        note = f"Finite elements give the same figures to within {data['fem_difference']:.1e}."
        tables.append(Table("Check", notes=[note]))
    sweep = None
    if swept:
        with console.progress("Speeds") as show:
            sweep = speed_sweep(sley, limits, phase=when, progress=show)
        data["sweep"], tables = sweep.to_dict(), [*tables, *sweep.tables(), sweep.peaks_table()]
        life, speeds_run = worst_of([life, sweep.life]), [*speeds_run, *sweep.picks_per_minute]
        doubts = (*sweep.doubts, *doubts)
    flaws = [next((d for d in doubts if d.code == code), None) for code in _OF_THE_CLOTH]
    warn(*(doubt for doubt in flaws if doubt and doubt.code == "skewed-pick"))
    warn(*life.doubts)  # The sweep's are the same, unless the loom's own speed is worse still.
    asked = life.hot_spots or (sley.design and sley.design.min_life)
    missed = _missed(sley, result, sweep)
    verdict = [sentence(each) for each in (*missed, *flaws) if each]
    verdict += life.sentences() if life.hours or life.gaps or asked else []
    if with_cures:
        from batten.layouts import cures

        tried = cures(sley, (min(speeds_run), max(speeds_run)))
        data["cures"], tables = tried.to_dict(), tables + tried.tables()
        verdict += tried.sentences()
    elif is_curable(sley, life):
        verdict.append("Add --cures to try bulkheads, pads, stronger blades and thicker walls.")
    data["lasts"] = life.to_dict()["lasts"]
    data["verdict"], tables = verdict, tables + [Table("Verdict", notes=verdict)] * bool(verdict)
    _write(csv, {"x [m]": data["x"], "deviation at beat-up [m]": data["beat_up_profile"]})
    console.print_json(data) if as_json else console.print_tables(tables, sley.title)
    if data.get("fem_difference", 0) > result.agreement:
        console.tell("The exact and the finite-element response disagree.", "red")
        raise typer.Exit(1)


def _missed(sley: "Sley", result: "Response", sweep: "SpeedSweep | None") -> Iterator[str]:
    """How it breaks the case's own limits, at the speeds that were run. Life is told apart."""
    from batten.model.requirements import RUNNING
    from batten.results.requirement import Requirement

    for key, limit in sley.design.running_limits.items() if sley.design else ():
        if not RUNNING[key].ratio and (own := RUNNING[key].of(result)) is not None:
            found = [(own, result.picks_per_minute)]
            if sweep:
                curve = getattr(sweep, RUNNING[key].measure.rpartition(".")[2])
                found += zip(abs(curve).tolist(), sweep.picks_per_minute.tolist(), strict=True)
            value, speed = max(found)
            if not (wanted := Requirement(key, value, limit, speed=speed)).met:
                yield wanted.shortfall


def _speeds(speed: _Text, speeds: _Text) -> tuple[float | None, tuple[float, float] | None]:
    """The one speed and the range that the options give."""
    from batten._files.units import is_measurement
    from batten.model.drive import speed_range

    flag = "--speeds"
    if (
        speed is not None
        and re.search(_SEPARATORS["-"], speed.strip()[1:])
        and not is_measurement(speed)
    ):
        if speeds is not None:
            raise InputError("--speeds gives a range too; keep one of them", ("--speed",))
        flag, speed, speeds = "--speed", None, speed
    return (
        None if speed is None else checks.positive("--speed", _value("--speed", speed, LOOM_SPEED)),
        None if speeds is None else speed_range(flag, _pair(flag, speeds, "-", LOOM_SPEED)),
    )


def _transfer(
    sley: "Sley",
    between: str,
    hz: _Text,
    load: Any,
    method: "Method",
    phase: "Phase",
    csv: Path | None,
    as_json: bool,
) -> None:
    import numpy as np

    from batten._modal.solve import exact_modes
    from batten._response.transfer import frequency_response

    if hz is not None:
        low, high = _pair("--hz", hz, "-", FREQUENCY)
    else:
        highest = max(exact_modes(sley, 6, f, phase).hz.max(initial=1.0) for f in sley.families)
        low, high = highest / 1000, highest * 1.1
    source, target = _pair("--between", between, ",", LENGTH)
    for place in (source, target):
        sley.check_position(place, ("--between",))
    result = frequency_response(
        sley, np.linspace(low, high, 2001), source, target, load=load, method=method, phase=phase
    )
    data = result.to_dict()
    parts = {f"{part} [{result.unit}]": data[part] for part in ("real", "imaginary")}
    _write(csv, {"frequency [Hz]": data["hz"], **parts})
    console.print_result(result, sley.title, as_json)


def _pair(flag: str, text: str, separator: str, quantity: Quantity) -> list[float]:
    """Two values. A unit that is written once, at the end, belongs to both: "1-2 kHz"."""
    from batten._files.faults import at
    from batten._files.numbers import split_number

    if len(parts := re.split(_SEPARATORS[separator], text)) != 2:
        raise InputError(f'give two values with "{separator}" between them', (flag,))
    with at(flag):
        first_unit, last_unit = (split_number(p, example=quantity.example)[1] for p in parts)
    if last_unit and not first_unit:
        parts[0] = f"{parts[0].strip()} {last_unit}"
    return [_value(flag, part, quantity) for part in parts]


def _value(flag: str, text: str, quantity: Quantity) -> float:
    from batten._files.faults import at
    from batten._files.units import to_si

    with at(flag):
        return to_si(text, quantity)


def _write(path: Path | None, columns: dict[str, list[float]]) -> None:
    from batten._files.csv.tables import write_csv

    if path:
        write_csv(path, list(columns), zip(*columns.values(), strict=True))
