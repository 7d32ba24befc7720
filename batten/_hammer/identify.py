"""`identify`: the modes of a hammer test, from whatever it was saved as."""

import json
import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from numbers import Real
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
from scipy.linalg import block_diag

from batten._files.csv.measured import read_test
from batten._files.faults import AnyPath, FileError, as_path
from batten._files.text import read_text
from batten._files.universal import is_universal, read_universal
from batten._hammer.curves import Curve, unit_poles
from batten._hammer.places import Places, axes_of, places_of
from batten._hammer.poles import MOST_POLES, poles_of, turns_backward
from batten.errors import Doubt, InputError, SolverError, warn
from batten.model import checks
from batten.model.arrays import Floats, frozen, real_array
from batten.model.quantities import PERCENT
from batten.results.frequency_response import FrequencyResponse
from batten.results.measured import (
    MOTIONS,
    WAYS,
    MeasuredModes,
    MeasuredResponse,
    Place,
    in_hertz,
    listed_modes,
)

Source = AnyPath | FrequencyResponse | MeasuredModes | float
_FEWEST_LINES, _MOST_LINES = 32, 2_000_000
_UNEXPLAINED = 0.25
"""Above this share of the responses, what the fit leaves over is warned of."""


def identify(
    test: Source | Sequence[Source],
    *,
    sensor: Places = None,
    strike: Places = None,
    band: tuple[float, float] | None = None,
    axes: str = "x,y,z",
) -> MeasuredModes:
    """The natural frequencies and the damping in some frequency responses, and the shapes where
    their places are known. All the responses are fitted together, and the poles are chosen for you.

    Args:
        test: one or more of these: a Universal File, a CSV file, or a `FrequencyResponse`. Modes
            that are known already are taken as they are: in such a file, or as plain frequencies.
        sensor, strike: one place for all the responses, or a list with one for each. A place is a
            position along the beam (m), or text like "900 mm up" or "900 mm forward +60 mm".
        band: the lowest and the highest frequency to look at, Hz.
        axes: those of a Universal File that point along the beam, forward and up.
    """
    low, high = (0.0, math.inf) if band is None else _band(band)
    sensors, strikes = places_of("sensor", sensor), places_of("strike", strike)
    responses, listed = _read(checks.listed("test", test), axes_of(axes))
    if listed:  # An analyser saves its modes beside the responses that they came from.
        if responses:
            text = "the files hold modes, so their frequency responses are left out"
            warn(Doubt("left-out", text), stacklevel=2)
        found = _together(listed, low, high)
        return replace(found, sensors=tuple(sensors) or found.sensors)
    for key, places in (("sensor", sensors), ("strike", strikes)):
        if len(places) not in (0, 1, len(responses)):
            problem = f"{len(places)} places are given for {len(responses)} response(s)"
            raise InputError(f"{problem}; give one for all, or one for each in order", (key,))
        for index in range(len(responses) * bool(places)):
            given: dict[str, Any] = {key: places[index % len(places)]}
            responses[index] = replace(responses[index], **given)
    return _found_in([_within(each, low, high) for each in responses])


def _band(given: tuple[float, float]) -> tuple[float, float]:
    ends = real_array("band", given, "a frequency in Hz")
    if ends.shape != (2,) or not 0 <= ends[0] < ends[1]:
        raise InputError("give the lowest frequency and then the highest, in Hz", ("band",))
    return float(ends[0]), float(ends[1])


def _read(
    sources: Sequence[Any], axes: Floats
) -> tuple[list[MeasuredResponse], list[MeasuredModes]]:
    if not sources:
        raise InputError("give a file, or a list of frequencies", ("test",))
    paths = [as_path(each) for each in sources if isinstance(each, str | PathLike)]
    universal = list(filter(is_universal, paths))
    in_universal, modes = read_universal(universal, axes) if universal else ({}, None)
    responses, listed = list[MeasuredResponse](), [modes] if modes else []
    for each in sources:
        found: list[MeasuredResponse] | MeasuredModes
        if isinstance(each, Real):
            found = listed_modes([checks.non_negative("test", each)])
        elif isinstance(each, MeasuredModes | FrequencyResponse):
            found = each if isinstance(each, MeasuredModes) else [_simulated(each)]
        elif (path := as_path(each)) in in_universal:
            found = in_universal[path]
        else:
            found = _stored(path) if path.suffix.lower() == ".json" else read_test(path)
        listed.append(found) if isinstance(found, MeasuredModes) else responses.extend(found)
    return responses, listed


def _simulated(response: FrequencyResponse) -> MeasuredResponse:
    hz, values = np.asarray(response.hz, float), np.asarray(response.values, complex)
    name, way = response.tables()[0].title, {"deflection": "forward", "vertical": "up"}
    if response.load != "force" or response.quantity not in way:
        return MeasuredResponse(name, hz, values)
    sensor = Place((response.target, 0.0, 0.0), WAYS[way[response.quantity]])
    strike = Place((response.source, 0.0, 0.0), WAYS["forward"])
    return MeasuredResponse(name, hz, values, 0, sensor, strike)


def _stored(path: Path) -> MeasuredModes:
    """From what `to_dict` gives."""

    def places(rows: Any) -> tuple[Place, ...]:
        return tuple(Place(*map(tuple, np.reshape(row, (2, 3)).astype(float))) for row in rows)

    text = read_text(path)
    try:
        data = json.loads(text)
        hz = [checks.non_negative("hz", each) for each in data["hz"]]
        ratios = [each and checks.positive("", each) for each in data.get("damping_ratio", ())]
        found = listed_modes(hz, ratios, data.get("direction"))
        columns = tuple(map(places, data.get("places", ())))
        shapes = np.reshape(data.get("shapes", ()), (len(hz), len(columns), 2)) @ [1, 1j]
        errors = np.array(data.get("hz_error", found.hz_error), float)
        if len({len(hz), len(errors), len(found.damping_ratio), len(found.direction)}) > 1:
            raise ValueError
        sensors = places(data.get("sensors", ()))
        return replace(found, hz_error=errors, places=columns, shapes=shapes, sensors=sensors)
    except (ValueError, TypeError, KeyError, AttributeError, RecursionError):
        raise FileError(path, "this is not what `batten identify --json` prints") from None


def _together(lists: Sequence[MeasuredModes], low: float, high: float) -> MeasuredModes:
    """In rising order. A mode at 0 Hz is a rigid motion, and is dropped."""
    hz = np.concatenate([each.hz for each in lists])
    order = [n for n in np.argsort(hz, kind="stable").tolist() if low < hz[n] <= high]
    if not order:
        raise InputError("no mode is left in this band; widen it", ("band",))

    def joined(key: str) -> tuple[Any, ...]:
        return tuple(item for each in lists for item in getattr(each, key))

    ratios, directions = (
        tuple(joined(key)[n] for n in order) for key in ("damping_ratio", "direction")
    )
    return MeasuredModes(
        *(frozen(hz[order]), frozen(np.array(joined("hz_error"))[order]), ratios, directions),
        joined("places"),
        block_diag(*(each.shapes for each in lists))[order],
        *map(joined, ("sensors", "responses", "faint_hz")),
    )


def _within(response: MeasuredResponse, low: float, high: float) -> MeasuredResponse:
    """Its lines in a band, rising."""
    file, (hz, values) = Path(response.name), (response.hz, response.values)
    hz, values = (hz[::-1], values[::-1]) if len(hz) and hz[0] > hz[-1] else (hz, values)
    if (back := np.flatnonzero(~(np.diff(hz) > 0))).size:
        problem = f"the frequency does not rise after {hz[back[0]]:g} Hz"
        raise FileError(file, f"{problem}; give each line once, and each response its own columns")
    kept = (hz > 0) & (low <= hz) & (hz <= high)
    if kept.sum() < _FEWEST_LINES:
        where = " in this band" * bool(kept.sum() < (hz > 0).sum())
        raise FileError(
            file,
            f"the response is too short: it has {kept.sum()} lines{where}, and a fit needs "
            f"{_FEWEST_LINES}; export more of it",
        )
    if not np.isfinite(values[kept]).all() or np.count_nonzero(values[kept]) < _FEWEST_LINES:
        raise FileError(file, "the response is 0, or has values that are no numbers; check it")
    return replace(response, hz=hz[kept], values=values[kept])


def _found_in(responses: list[MeasuredResponse]) -> MeasuredModes:
    if (lines := sum(len(each.hz) for each in responses)) > _MOST_LINES:
        raise InputError(f"{lines:,} lines are too many; narrow it to {_MOST_LINES:,}", ("band",))
    sizes = np.array([np.abs(each.values).max() for each in responses])
    curves = [
        Curve.of(each.hz, each.values / size, each.places[0].axis if each.places else -1)
        for each, size in zip(responses, sizes, strict=True)
    ]
    for index in (index for index, curve in enumerate(curves) if turns_backward(curve)):
        text = f"{responses[index].name}: its phase counts a lag as positive, so it was reversed"
        warn(Doubt("guessed-input", text, "note"), stacklevel=3)
        curves[index] = curves[index]._replace(values=curves[index].values.conj())
    fit, ratios, errors, is_mode, is_faint = poles_of(curves)
    if not is_mode.any():
        raise SolverError(
            "no mode stands out of the noise; check that this is a frequency response with its "
            "phase, that the band holds a resonance, and that the coherence is near 1"
        )
    left = [
        r * np.nan_to_num(c.noise, posinf=0.0) for c, r in zip(curves, fit.residuals, strict=True)
    ]
    responses = [
        replace(response, values=size * curve.values, fitted=size * (curve.values - rest))
        for response, size, curve, rest in zip(responses, sizes, curves, left, strict=True)
    ]
    hz, ratios, errors = fit.hz[is_mode], ratios[is_mode], errors[is_mode]
    orders = np.array([2 if each.order is None else each.order for each in responses])[:, None]
    omegas = math.tau * hz
    constants = sizes[:, None] * fit.peaks[:, is_mode] * 2j * fit.ratios[is_mode]
    constants *= omegas**2 / (omegas * unit_poles(fit.ratios[is_mode])) ** orders
    placed = [index for index, each in enumerate(responses) if each.places]
    places, shapes = tuple(responses[index].places for index in placed), constants[placed].T
    share = np.median(
        [np.linalg.norm(r) / np.linalg.norm(c.values) for c, r in zip(curves, left, strict=True)]
    )
    warn(*_doubts(float(share), len(fit.poles), hz[errors[:, 1] > 0.25]), stacklevel=3)
    warn(*_drifted(hz, constants, np.array([curve.axis for curve in curves])), stacklevel=3)
    return MeasuredModes(
        hz=frozen(hz),
        hz_error=frozen(hz * errors[:, 0]),
        damping_ratio=tuple(ratios.tolist()),
        direction=tuple(_direction(places, shape) for shape in shapes),
        places=places,
        shapes=shapes,
        sensors=tuple(dict.fromkeys(each.sensor for each in responses if each.sensor)),
        responses=tuple(responses),
        faint_hz=tuple(fit.hz[is_faint].tolist()),
    )


def _direction(places: Sequence[Sequence[Place]], shape: np.ndarray) -> str | None:
    """That of the response in which a mode is strongest, if its two places agree."""
    axes = {p.axis for p in places[np.abs(shape).argmax()]} if places else ()
    return MOTIONS[min(axes)] if len(axes) == 1 else None


def _drifted(hz: Floats, constants: np.ndarray, axes: np.ndarray) -> Iterator[Doubt]:
    """Of neighbours that no response has both of, though they are seen in one direction."""
    sizes = np.abs(constants) / np.linalg.norm(constants, axis=0)
    apart = (sizes[:, 1:] * sizes[:, :-1]).sum(axis=0) < 0.3
    alike = np.diff(axes[sizes.argmax(axis=0)]) == 0
    for index in np.flatnonzero((np.diff(np.log(hz)) < 0.03) & apart & alike)[:1]:
        yield Doubt(
            "poor-fit",
            f"no response has both of {in_hertz(hz[index : index + 2])}, so they may be one mode "
            "that moved between the responses; keep the sensor in one place, and move the hammer",
        )


def _doubts(unexplained: float, poles: int, vague: Floats) -> list[Doubt]:
    texts = []
    if unexplained > _UNEXPLAINED:
        texts.append(
            f"the fit leaves {PERCENT(unexplained)} of the response unexplained, so modes may be "
            "missing or false; look at its picture, and check the coherence and the strikes"
        )
    if poles >= MOST_POLES:
        texts.append("there are too many poles to be sure of them all; narrow the band")
    if len(vague):
        texts.append(
            f"the damping at {in_hertz(vague)} may be wrong by 50 % or more; measure with "
            "finer lines, or with more averages"
        )
    return [Doubt("poor-fit", text) for text in texts]
