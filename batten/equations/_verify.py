"""Holding a frequency equation against the exact spectrum."""

import math
import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from typing import cast

import numpy as np

from batten._modal.arguments import family_of, phase_of, sley_of
from batten._modal.solve import modes
from batten.analytic.paper.slips import AS_TRANSCRIBED, PAPER, SLIPS, slips_of
from batten.equations._advice import advice, other_argument, poles_at_modes
from batten.equations._matching import Spectrum, hz_of, lines_of, spectrum_of
from batten.equations._paper import PaperForm, omegas_of
from batten.equations._search import Findings, grid_for, search
from batten.equations._values import Function, Reader, Unreadable
from batten.equations._wrong_rows import wrong_rows
from batten.errors import InputError, SolverError
from batten.model import checks, limits
from batten.model.arrays import Complexes, Floats, Numbers, frozen
from batten.model.families import FAMILIES, Family
from batten.model.sley import Phase, Sley
from batten.results.verification import Curve, Line, Verification, WrongRow


@dataclass
class _Evidence:
    """What an equation showed: its roots above zero in rad/s, and how many it has at zero."""

    findings: Findings
    roots: Floats
    zeros: int
    matrix_at: Callable[[float], Numbers]
    curve: Callable[[], Curve]
    notes: list[str] = field(default_factory=list)


def verify(
    case: Sley,
    equation: str | Function = PAPER,
    count: int = 6,
    family: Family | None = None,
    phase: Phase | None = None,
    *,
    slips: Iterable[str] = (),
    tolerance: float = 1e-6,
) -> Verification:
    """Find the roots of a frequency equation, and hold them against the exact modes.

    Args:
        equation: "paper" (corrected), "paper-as-transcribed", or a function of the circular
            frequency in rad/s. It returns a number that is zero at a natural frequency, or a
            square matrix that is singular there: real or complex, of NumPy, mpmath or SymPy.
        count: how many modes to judge it by; more if that would split a repeated one.
        family: by default the function's `family` attribute, or the family in its name, or
            else the case's first.
        phase: by default the function's `phase` attribute, or else "free".
        slips: the paper's equation with only these slips; see `batten.equations.SLIPS`.
        tolerance: the relative error within which a root matches a mode.

    Raises:
        InputError: if the function raises, returns NaN, overflows or has no digits left.
    """
    count = checks.whole("count", count, 1, limits.MODES)
    if not 1e-12 <= checks.positive("tolerance", tolerance) <= 0.1:
        raise InputError("give a relative error from 1e-12 to 0.1", ("tolerance",))
    slips = slips_of(slips)
    family, notes = _family_for(sley_of(case), equation, family, slips)
    phase = phase_of(getattr(equation, "phase", "free") if phase is None else phase)
    subject, name = _subject(case, equation, family, phase, slips)
    spectrum = spectrum_of(case, count, family, phase, tolerance)
    if not len(spectrum.elastic):
        raise InputError(
            f"the sley has no {family} mode above 0 Hz to judge an equation by; give it inertia"
        )
    if isinstance(subject, Reader):
        evidence = _from_function(subject, spectrum)
    else:
        evidence = _from_paper(subject, spectrum)
    lines, surplus = lines_of(hz_of(spectrum.elastic), hz_of(evidence.roots), tolerance)
    notes += evidence.notes + _remarks(spectrum, count, evidence, surplus)
    rows: list[WrongRow] = []
    if any(line.verdict != "match" for line in lines):
        rows, more = wrong_rows(evidence.matrix_at, spectrum.modes, tolerance)
        if isinstance(subject, Reader):
            notes += more + poles_at_modes(lines, hz_of(evidence.findings.poles), tolerance)
            spurious = [line.root_hz for line in lines if line.root_hz and line.verdict != "match"]
            notes += advice(
                subject, spectrum, math.tau * np.array(spurious), evidence.findings.noise
            )
    rigid = range(len(spectrum.modes) - len(spectrum.elastic))
    lines[:0] = [Line("rigid body", 0.0, 0.0 if n < evidence.zeros else None) for n in rigid]
    return Verification(
        case=case,
        family=family,
        phase=phase,
        equation=name,
        tolerance=float(tolerance),
        lines=tuple(lines),
        fem_hz=_fem_hz(spectrum, notes),
        poles_hz=frozen(hz_of(evidence.findings.poles)),
        wrong_rows=tuple(rows),
        notes=tuple(notes),
        _range_hz=tuple(hz_of(evidence.findings.omegas[[0, -1]]).tolist()),
        curve=cast(Curve, evidence.curve),
    )


def _family_for(
    case: Sley, equation: object, family: Family | None, slips: tuple[str, ...]
) -> tuple[Family, list[str]]:
    """The family to judge by, with a note if that was a guess."""
    if family is None and slips:
        family = "bending" if slips[0] in SLIPS["bending"] else "torsion"
    if not callable(equation) or family is not None:
        return family_of(case, family), []
    if declared := getattr(equation, "family", None):
        return family_of(case, declared), []
    if len(case.families) == 1:
        return case.families[0], []
    name = str(getattr(equation, "__name__", ""))
    named = [f for f in FAMILIES if f in case.families and re.search(f, name, re.IGNORECASE)]
    if len(named) == 1:
        return named[0], [f"Taken as a {named[0]} equation, by its name."]
    return "bending", ["Taken as a bending equation; for torsion, name that family."]


def _subject(
    case: Sley, equation: str | Function, family: Family, phase: Phase, slips: tuple[str, ...]
) -> tuple[Reader | PaperForm, str]:
    """What is to be verified, and its name."""
    if callable(equation):
        if slips:
            raise InputError("slips belong to the paper's equations; leave them out", ("slips",))
        name = getattr(equation, "__name__", "<lambda>")
        name = "the function" if name == "<lambda>" else name
        return Reader(equation, name), name
    if isinstance(equation, str) and ".py" in equation:
        raise InputError("import the function, and pass it in place of its name", ("equation",))
    name = checks.choice("equation", equation, (PAPER, AS_TRANSCRIBED))
    if slips:
        name = f"{PAPER} with {', '.join(slips_of(slips, family))}"
    elif name == AS_TRANSCRIBED:
        slips = SLIPS.get(family, ())
    form = PaperForm(case, family, phase, slips)
    form.equation  # noqa: B018 (refuses a case that the paper does not cover, before any solving)
    return form, name


def _from_paper(form: PaperForm, spectrum: Spectrum) -> _Evidence:
    reader = Reader(form.equation, "the equation")
    if form.slips:
        evidence = _searched(reader, form.searched(spectrum.highest), spectrum)
    else:
        roots = omegas_of(form.corrected_roots(highest=spectrum.highest))[form.rigid :]
        grid = grid_for(roots, spectrum.highest)
        # These roots need no samples, so the curve waits until somebody draws it.
        unsampled, curve = (
            Findings([], grid, np.empty(0, complex), 0.0),
            partial(sampled, reader, grid),
        )
        evidence = _Evidence(unsampled, roots, form.rigid, form.equation.matrix, curve)
    evidence.matrix_at, evidence.notes = form.equation.matrix, form.notes
    return evidence


def _from_function(reader: Reader, spectrum: Spectrum) -> _Evidence:
    try:
        findings = search(reader, grid_for(spectrum.elastic, spectrum.highest), spectrum.elastic)
    except (Unreadable, SolverError) as fault:
        if argument := other_argument(reader, spectrum):
            raise InputError(
                f"{reader.name} seems to take {argument}; give it the circular frequency, rad/s"
            ) from fault
        if not isinstance(fault, Unreadable):
            raise
        fewer = spectrum.count_below(fault.omega) if fault.omega > spectrum.elastic[0] else 0
        remedy = f"; or verify only the first {fewer} of the modes" if fewer else ""
        raise InputError(fault.problem + remedy) from fault.__cause__
    return _searched(reader, findings, spectrum)


def _searched(reader: Reader, findings: Findings, spectrum: Spectrum) -> _Evidence:
    roots, zeros = findings.roots, 0
    if (lacking := len(spectrum.elastic) - len(roots)) > 0:
        # The last modes' roots may have been pushed past the range, though not to the next mode.
        top = spectrum.following - (spectrum.following - spectrum.highest) / 4
        with suppress(Unreadable, SolverError):
            beyond = search(reader, grid_for(np.empty(0), top, spectrum.highest), np.empty(0))
            roots = np.append(roots, beyond.roots[:lacking])
    if rigid := len(spectrum.modes) - len(spectrum.elastic):
        # An equation that vanishes at zero falls towards it as a power of the frequency.
        fall = findings.logarithms.real[1] - findings.logarithms.real[0]
        zeros = rigid if fall > 0.25 * math.log(findings.omegas[1] / findings.omegas[0]) else 0
    curve = partial(curve_of, findings.omegas, findings.logarithms)
    return _Evidence(findings, roots, zeros, reader.array, curve)


def _remarks(spectrum: Spectrum, count: int, evidence: _Evidence, surplus: Floats) -> list[str]:
    notes, judged = [], len(spectrum.modes)
    if judged < count:
        notes.append(f"The sley has only {judged} modes: its segments have no inertia.")
    elif judged > count and spectrum.modes.hz[count - 1] > 0:
        notes.append(f"{judged} modes were judged, so as not to split a cluster.")
    if evidence.zeros < judged - len(spectrum.elastic):
        notes.append("The equation does not vanish at 0 Hz; rigid-body modes are not judged.")
    if len(surplus):
        places = ", ".join(dict.fromkeys(f"{hz:.6g}" for hz in surplus))
        notes.append(
            f"Some roots repeat more often than their modes: {places} Hz. That is no fault."
        )
    return notes


def _fem_hz(spectrum: Spectrum, notes: list[str]) -> Floats:
    """The verdict does not rest on these, so their failure is only noted."""
    exact = spectrum.modes
    try:
        return modes(exact.case, min(len(exact), limits.MODES), exact.family, "fem", exact.phase).hz
    except (InputError, SolverError) as error:
        notes.append(f"No finite-element values: {error}.")
        return frozen(np.empty(0))


def curve_of(omegas: Floats, logarithms: Complexes) -> Curve:
    """From the complex logarithms of the values at circular frequencies."""
    kept = np.isfinite(logarithms.real)
    values = logarithms[kept]
    # A complex equation has no sign, but it still turns by half a circle at a simple root.
    turns = np.cos(np.diff(values.imag, prepend=0.0))
    sign = np.where(np.cumsum(turns < 0) % 2, -1.0, 1.0)
    log10 = np.asarray(values.real / math.log(10), float)
    return Curve(frozen(hz_of(omegas[kept])), frozen(sign), frozen(log10))


def sampled(reader: Reader, omegas: Floats) -> Curve:
    """From the equation itself."""
    return curve_of(omegas, np.array([reader(omega) for omega in omegas]))
