"""`fit`: the figures of a case that make its modes those of a hammer test."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np
from scipy.optimize import linear_sum_assignment

from batten._files.faults import at
from batten._files.units import to_si
from batten._hammer.anchors import MODEL_ERROR, Problem
from batten._hammer.doubts import doubts_of, misfits
from batten._hammer.identify import Source, identify
from batten._hammer.places import are_on
from batten._hammer.rivals import rivals_of
from batten._hammer.search import Found, is_narrow, open_sides, search
from batten._hammer.spectrum import Spectrum, TestedSley
from batten._hammer.unknowns import Free, Values, doubted, unknowns_of
from batten._hammer.updating import fitted_values, mode_damping, updated
from batten._modal.arguments import phase_of, sley_of
from batten._modal.structures import framed
from batten._modal.validity import beam_theory_doubts
from batten.errors import Doubt, InputError, dotted, held_back, quietly, warn
from batten.model import checks
from batten.model import quantities as q
from batten.model.arrays import Complexes, Floats
from batten.model.sley import Phase, Sley
from batten.results.case_fit import CaseFit, FittedFigure, PairedMode
from batten.results.measured import WAYS, MeasuredModes, Place


def fit(
    case: Sley,
    test: Source | Sequence[Source],
    free: Free = (),
    *,
    sensor_mass: float | str = 0.0,
    phase: Phase = "free",
    model_error: float | str = MODEL_ERROR,
) -> CaseFit:
    """Find some figures of a case from a hammer test, each with the range that the test leaves it.

    Args:
        test: the result of `identify`, or anything that it takes, such as a list of frequencies.
        free: the paths to find; by default the guessed stiffnesses. All the figures that one path
            names change in proportion. A dict gives each path its bounds, as `[uncertain]` would.
        sensor_mass: kg. It stands where `identify` was told, and is no part of the fitted case.
        phase: "beat-up" if the reed pressed on the fell in the test.
        model_error: the standard error of the model's frequencies, as a share of them.
    """
    case, phase = sley_of(case), phase_of(phase)
    mass = checks.non_negative("sensor_mass", _read("sensor_mass", sensor_mass, q.MASS))
    if not 1e-4 <= (error := _read("model_error", model_error, q.SHARE)) <= 0.2:
        raise InputError('give a share from 0.01 % to 20 %, like "2 %"', ("model_error",))
    with held_back(doubts := list[Doubt]()):
        modes = _on_the_sley(case, test if isinstance(test, MeasuredModes) else identify(test))
        if mass and not modes.sensors:
            problem = "the sensor has a mass, so say where on the sley it stood"
            raise InputError(f'{problem}, like "900 mm"', ("sensor",))
        tested = TestedSley(case, phase, float(modes.hz.max()), modes.sensors, mass)
    with quietly():
        unknowns = unknowns_of(case, free, phase, tested.shift)
        found = search(Problem(tested, modes, unknowns, doubted(case, unknowns, phase), error))
        result = _result(case, found)
    doubts += doubts_of(result, found)
    for family in case.families:
        doubts += beam_theory_doubts(result.case, family, float(result.fitted_hz.max()), phase)
    result = replace(result, doubts=tuple(dict.fromkeys(doubts)))
    warn(*result.doubts, stacklevel=2)
    return result


def _read(key: str, given: float | str, quantity: q.Quantity) -> float:
    with at(key):
        return to_si(given, quantity)


def _on_the_sley(case: Sley, modes: MeasuredModes) -> MeasuredModes:
    """Without the shapes at places that are off it."""
    with quietly():
        frame = framed(case, "free")
    lost = [each for each in modes.places if not are_on(frame, each).all()]
    sensors = tuple(each for each in modes.sensors if are_on(frame, [each])[0])
    if not lost:
        return replace(modes, sensors=sensors)
    is_most = 2 * len(lost) > len(modes.places)
    kept = [n for n, each in enumerate(modes.places) if each not in lost and not is_most]
    first = next(place for place in lost[0] if not are_on(frame, [place])[0])
    point = ", ".join(f"{1e3 * each:z.0f}" for each in first.point)
    text = (
        f"{len(lost)} of {len(modes.places)} places are not on the sley, such as ({point}) mm, so "
        f"{'all the' if is_most else 'their'} shapes are left out. Places are measured from the "
        "left end of the beam's axis: x along it, y forward and z up"
    )
    warn(Doubt("left-out", text, "caution" if is_most else "note"))
    places, shapes = tuple(modes.places[n] for n in kept), modes.shapes[:, kept]
    direction = (None,) * len(modes) if is_most and modes.responses else modes.direction
    return replace(modes, places=places, shapes=shapes, sensors=sensors, direction=direction)


def _result(case: Sley, found: Found) -> CaseFit:
    anchor, levels, (rows, partners), *_ = found.best
    problem, spectrum, values = anchor.problem, anchor.spectrum, fitted_values(found)
    test, tested = problem.test, problem.tested
    hz = np.exp(anchor.frequencies(levels))
    before = _before(tested.given, spectrum)
    bare = hz * np.exp(spectrum.shifts(tested.bare(values)))  # Without the sensor.
    paired = [
        PairedMode(
            *(float(test.hz[row]), float(before[mode]), float(hz[mode])),
            *(int(spectrum.numbers[mode]), str(spectrum.names[mode]), test.damping_ratio[row]),
            None if math.isnan(mac := anchor.matcher.mac[row, mode]) else float(mac),
        )
        for row, mode in zip(rows, partners, strict=True)
    ]
    pairs = zip(partners, paired, strict=True)
    damped = [mode_damping(bare[mode], p.damping_ratio) for mode, p in pairs if p.damping_ratio]
    explained = not misfits(found)
    fixed = ~found.is_split & explained
    figures = {
        each.name: _figure(found, index, bool(fixed[index]))
        for index, each in enumerate(problem.unknowns)
    }
    for each in (each for each in problem.unknowns if not each.meets(values)):
        figures[each.name] = replace(figures[each.name], value=figures[each.name].given)
    determined = [each.determined for each in figures.values()]
    is_missed = anchor.matcher.within(np.log(hz)) & (anchor.matcher.chance > 0.5)
    is_missed[[*partners]] = False
    return CaseFit(
        case=updated(case, found, values, damped, explained=explained),
        given=case,
        test=test,
        parameters=figures,
        modes=tuple(paired),
        unpaired_hz=tuple(np.delete(test.hz, rows).tolist()),
        missed_hz=tuple(sorted(hz[is_missed].tolist())),
        rivals=tuple(rivals_of(found, determined) if explained else ()),
        level=_level(found),
        _responses=partial(_responses, tested, values, test, paired),
    )


def _figure(found: Found, index: int, trusted: bool) -> FittedFigure:
    problem, level = found.best.anchor.problem, float(found.best.levels[index])
    unknown, (low, high) = problem.unknowns[index], found.ends[index].tolist()
    below, above = open_sides(problem, index, found.ends[index]).tolist()
    return FittedFigure(
        value=unknown.value(level),
        range=(unknown.value(low), unknown.value(high)),
        determined=trusted and is_narrow(problem, index, found.ends[index]),
        given=unknown.spans[0].own or 0.0,
        unlimited=(below, above),
        values={dotted(where): value for where, value in unknown.values(level).items()},
        quantity=unknown.quantity,
    )


def _before(given: Spectrum, fitted: Spectrum) -> Floats:
    """For each fitted mode, the frequency of the given case's mode that is most like it."""

    def shapes(spectrum: Spectrum) -> Floats:
        xs = np.linspace(0, spectrum.families[0].case.length, 31).tolist()
        ways = (0.0, "along"), (0.0, "up"), (0.0, "forward"), (0.1, "forward")
        found = spectrum.at([Place((x, 0.0, z), WAYS[way]) for z, way in ways for x in xs])
        return np.asarray(found / np.linalg.norm(found, axis=1, keepdims=True).clip(1e-300))

    apart = np.abs(np.log(fitted.hz[:, None] / given.hz))
    rows, columns = linear_sum_assignment(apart / 4 - (shapes(fitted) @ shapes(given).T) ** 2)
    hz = given.hz[apart.argmin(axis=1)]
    hz[rows] = given.hz[columns]
    return np.asarray(hz)


def _level(found: Found) -> float | None:
    """The median of the measured modal constants over the model's; None unless the units and both
    places of every response are known."""
    anchor, _, (rows, partners), *_ = found.best
    test = anchor.problem.test
    if not test.responses or [len(each) for each in test.places] != [2] * len(test.responses):
        return None
    model = np.linalg.norm(anchor.spectrum.products(test.places)[[*partners]], axis=1)
    ratios = np.linalg.norm(test.shapes[[*rows]], axis=1) / model.clip(1e-12)
    return None if any(r.order is None for r in test.responses) else float(np.median(ratios))


def _responses(
    tested: TestedSley, values: Values, test: MeasuredModes, paired: Sequence[PairedMode]
) -> list[tuple[Complexes, Complexes]]:
    """The given and the fitted model's curve for each measured response, as a sum over modes."""
    known = [(mode.fitted_hz, mode.damping_ratio or 0.0) for mode in paired]
    listed, ratios = np.transpose(known)
    curves = []
    for own in ({}, values):
        top = max(each.hz[-1] for each in test.responses) / test.hz.max()
        with quietly():
            spectrum = tested.spectrum(own, 3 * top)
        hz = np.concatenate([modes.hz for modes in spectrum.families])[:, None]
        damping = ratios[np.abs(hz - listed).argmin(axis=1), None]
        constants = spectrum.products(test.places, rigid=True)
        curves.append(
            [
                (1j * math.tau * each.hz) ** (each.order or 0)
                * (column @ (1 / (hz**2 - each.hz**2 + 2j * damping * hz * each.hz)))
                / math.tau**2
                for each, column in zip(test.responses, constants.T, strict=True)
            ]
        )
    return list(zip(*curves, strict=True))
