"""The designs of a comparison: read from their files, and each judged as it stands."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from string import ascii_uppercase
from typing import Any

import numpy as np

from batten._case.files import Changes, load_sley
from batten._files.faults import FileError
from batten._modal.solve import exact_modes
from batten._response.speeds import speed_sweep
from batten._response.steady import response
from batten.errors import BattenError, Doubt, Faults, InputError, dotted, held_back, restated
from batten.layouts import design
from batten.model.design import DesignBrief
from batten.model.sley import Sley
from batten.results.design import Study
from batten.results.response import Response
from batten.results.speed_sweep import SpeedSweep

_MOST_DESIGNS, _LONGEST_NAME, _MODES, _STEPS = 8, 10, 6, 41
_HAIR = 1 + 1e-12
"""Makes a range of one speed."""


@dataclass
class Design:
    """One sley. A result is None if the case has no data for it, or after an `error`.

    Attributes:
        name: short enough to head a column.
        hz: its lowest frequencies.
        worst: its response at the speed where the reed is least straight.
    """

    name: str
    file: Path
    case: Sley
    doubts: list[Doubt]
    study: Study | None = None
    hz: list[float] = field(default_factory=list)
    sweep: SpeedSweep | None = None
    worst: Response | None = None
    error: str = ""


def read_designs(files: Sequence[Path], changes: Changes) -> list[Design]:
    """The faults of all the files are told at once."""
    if len(files) < 2:
        raise FileError(files[0], "a comparison needs two cases or more; name another")
    if len(files) > _MOST_DESIGNS:
        problem = f"a comparison takes {_MOST_DESIGNS} cases at most; leave out {{}}"
        raise InputError(problem.format(", ".join(map(str, files[_MOST_DESIGNS:]))))
    faults, designs = Faults(), list[Design]()
    for name, file in zip(_names(files), files, strict=True):
        with faults.noted():
            designs.append(_read(name, file, changes))
            if any(file.samefile(other.file) for other in designs[:-1]):
                raise FileError(file, "this case is named twice; name each once")
    faults.check()
    return designs


def _names(files: Sequence[Path]) -> list[str]:
    """Those of the files or of their folders, if they are short and all differ; or else letters."""
    for names in ([file.stem for file in files], [file.parent.name for file in files]):
        if len({name for name in names if 0 < len(name) <= _LONGEST_NAME}) == len(files):
            return names
    return list(ascii_uppercase[: len(files)])


def _read(name: str, file: Path, changes: Changes) -> Design:
    def traced(fault: InputError) -> InputError:
        problem = f"--set {dotted(fault.where)}: {fault.problem}"
        return fault if isinstance(fault, FileError) else FileError(file, problem)

    with restated(traced), held_back(doubts := list[Doubt]()):
        case = load_sley(file, changes)
    return Design(name, file, case, [d.reworded(d.removeprefix(f"{file}: ")) for d in doubts])


def judged(given: Design, options: dict[str, Any]) -> Design:
    """With its results. `options` are keys of a brief, and override the case's."""
    new, (case, options) = replace(given), _at_speed(given.case, options)
    of_study, of_runs = list[Doubt](), list[Doubt]()
    try:
        with held_back(of_study):
            new.study = study = design(case, "present", cures=False, advice=False, **options)
        spectra = (exact_modes(case, _MODES, f, study.chosen.phase) for f in study.chosen.family_hz)
        new.hz = sorted(float(hz) for modes in spectra for hz in modes.hz)[:_MODES]
        if case.drive and study.speeds:
            with held_back(of_runs):
                _run(new, case, *study.speeds)
    except BattenError as error:
        reason = "; ".join(str(error).splitlines())
        if new.study and isinstance(error, InputError):  # Such as a drive with no damping.
            of_runs.append(Doubt("unchecked", f"it has no figures at speed: {reason}"))
        else:
            new.error = reason
    new.doubts = list(dict.fromkeys([*given.doubts, *of_study]))
    said = {doubt.code for doubt in of_study} - {"unchecked"}
    new.doubts += (doubt for doubt in dict.fromkeys(of_runs) if doubt.code not in said)
    return new


def _at_speed(case: Sley, options: dict[str, Any]) -> tuple[Sley, dict[str, Any]]:
    """A brief takes a speed only if a limit needs one. Otherwise that goes to the drive."""
    brief, others = case.design or DesignBrief(), dict(options)
    if brief.harmonics or brief.running_limits:
        return case, options
    if (speeds := others.pop("picks_per_minute", None)) and case.drive:
        low, high = speeds
        drive = replace(case.drive, picks_per_minute=low, speed_range=(low, max(high, low * _HAIR)))
        case = replace(case, drive=drive)
    return case, others


def _run(new: Design, case: Sley, low: float, high: float) -> None:
    steps = _STEPS if high > low * _HAIR else 2
    new.sweep = sweep = speed_sweep(case, (low, max(high, low * _HAIR)), steps)
    with held_back([]):  # The sweep has given this speed's warnings.
        new.worst = response(case, sweep.picks_per_minute[np.argmax(sweep.beat_up_deviation)])
