"""Choosing the poles of some frequency responses, and telling which of them are modes."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.linalg import qr
from scipy.ndimage import gaussian_filter1d, uniform_filter1d
from scipy.signal import find_peaks

from batten._hammer.curves import Curve, Solved, refined, solved
from batten.model.arrays import Floats

MOST_POLES = 80
_MOST_SEARCHED = 8
"""Of the responses. The rest add only to the last fit."""
_ROUNDS, _MOST_ADDED = 10, 12
_SIGNIFICANT = 50.0
"""What a pole must take from the misfit. Noise alone gives about 4 for each response."""
_HEAVIEST = 0.2
"""A pole with more damping than this only shapes the background."""
_FAINT = 0.05
"""A ripple with less than this share of the peaks on both sides is not counted as a mode."""
_TWIN_MISFIT = 0.04
"""Two poles that overlap are one, if one fits that peak to this share of its height."""
_DRIFT = 0.008
"""How far a peak may move between responses, as when the sensor is moved."""


class Poles(NamedTuple):
    """A fit, and for each pole its damping, its errors, and whether it is a mode or may be one."""

    fit: Solved
    ratios: Floats
    errors: Floats
    is_mode: np.ndarray
    is_doubtful: np.ndarray


def turns_backward(curve: Curve) -> bool:
    """Whether the phase rises through the resonances, as it does if a lag is counted positive."""
    poles = _apart(_peaks(curve))[:_MOST_ADDED]
    peaks = np.searchsorted(curve.hz, np.exp(poles[:, 0])).clip(2, len(curve.hz) - 3)
    if np.sin(np.angle(curve.values[peaks + 2] * curve.values[peaks - 2].conj())).sum() <= 0:
        return False
    given, turned = curve, curve._replace(values=curve.values.conj())
    return refined([turned], poles).misfit < 0.8 * refined([given], poles).misfit


def poles_of(curves: Sequence[Curve]) -> Poles:
    """Start from the peaks, add poles where the misfit is greatest, and drop the idle ones."""
    some = _telling(curves)
    best = _pruned(some, refined(some, _apart(np.vstack(list(map(_peaks, some))))))
    for _ in range(_ROUNDS):
        new = _apart(_where_it_misses(some, best))[: min(_MOST_ADDED, MOST_POLES - len(best.poles))]
        if not len(new):
            break
        trial = _pruned(some, refined(some, np.vstack([best.poles, new])))
        if best.misfit - trial.misfit < _least_loss(some, trial):
            break
        best = trial
    best = _without_twins(some, best)
    best = refined(curves, best.poles[np.argsort(best.hz)])
    seen, strong = _standing(curves, best)
    is_mode = strong & _is_stable(some, best)
    return Poles(best, _undrifted(some, best), _errors(curves, best), is_mode, seen & ~is_mode)


def _telling(curves: Sequence[Curve]) -> list[Curve]:
    """Those that differ most from one another."""
    if len(curves) <= _MOST_SEARCHED:
        return list(curves)
    hz = curves[0].hz
    values = np.array([np.interp(hz, each.hz, each.values) for each in curves])
    values /= np.linalg.norm(values, axis=0).clip(1e-300)
    order = qr(values.T, mode="r", pivoting=True)[1]
    return [curves[index] for index in order[:_MOST_SEARCHED]]


def _peaks(curve: Curve) -> Floats:
    """As poles, the most prominent first."""
    size = np.abs(curve.values)
    level = np.log(gaussian_filter1d(size, 1.0).clip(1e-300))
    lines, found = find_peaks(level, prominence=0.5, width=0, rel_height=0.25)
    clear = size[lines] * -np.expm1(-found["prominences"]) > 6 * curve.noise[lines]
    order = np.argsort(-found["prominences"] * clear)[: clear.sum()]
    return _as_poles(curve, lines[order], found["widths"][order] / 2)


def _as_poles(curve: Curve, lines: np.ndarray, widths: Floats) -> Floats:
    hz = curve.hz[lines]
    ratios = widths * np.gradient(curve.hz)[lines] / (2 * hz)
    return np.column_stack([np.log(hz), np.log(ratios.clip(max=_HEAVIEST))])


def _apart(poles: Floats) -> Floats:
    """Without each that overlaps an earlier one."""
    kept: list[Floats] = []
    for pole in poles:
        if all(abs(pole[0] - k[0]) > 2 * np.exp(min(pole[1], k[1])) for k in kept):
            kept.append(pole)
    return np.reshape(kept[:MOST_POLES], (-1, 2))


def _where_it_misses(curves: Sequence[Curve], fit: Solved) -> Floats:
    """Poles to try, the likeliest first: where the residual keeps its sign over some lines."""
    poles, scores = [], []
    for curve, residual in zip(curves, fit.residuals, strict=True):
        for width in (w for w in (3, 9, 27, 81, 243) if 4 * w < len(residual)):
            score = width * np.abs(uniform_filter1d(residual, width, mode="constant")) ** 2
            lines = find_peaks(score, height=_SIGNIFICANT / 2, distance=3 * width)[0]
            poles.append(_as_poles(curve, lines, np.full(len(lines), width)))
            scores.append(score[lines])
    order = np.argsort(-np.concatenate(scores))[: 20 * _MOST_ADDED]
    return np.vstack(poles)[order]


def _least_loss(curves: Sequence[Curve], fit: Solved) -> float:
    scatter = fit.misfit / sum(2 * len(curve.hz) for curve in curves)
    return (_SIGNIFICANT + 4 * len(curves)) * max(scatter, 1.0)


def _pruned(curves: Sequence[Curve], fit: Solved) -> Solved:
    """Of two that stand for each other, only the lesser goes."""
    start = fit
    while len(fit.poles) and fit.losses.min() < (least := _least_loss(curves, fit)):
        weak = np.argsort(fit.losses)[: (fit.losses < least).sum()]
        gone = _apart(fit.poles[weak] + [0, 1])[:, 0]
        first = [np.flatnonzero(fit.poles[:, 0] == place)[0] for place in gone]
        fit = solved(curves, np.delete(fit.poles, first, axis=0))
    return fit if fit is start else refined(curves, fit.poles)


def _near(curve: Curve, hz: float, ratio: float) -> slice:
    """The lines of one peak: twice its half-power band, and three more each way."""
    low, high = np.searchsorted(curve.hz, [hz * (1 - 2 * ratio), hz * (1 + 2 * ratio)]).tolist()
    return slice(max(low - 3, 0), high + 3)


def _local_misfit(curves: Sequence[Curve], fit: Solved, hz: float, ratio: float) -> Floats:
    """(curves, 2) the root mean square of the residual around a peak, and the peak's height."""
    found = []
    for curve, residual in zip(curves, fit.residuals, strict=True):
        lines = _near(curve, hz, ratio)
        missed = np.abs(residual[lines]) * np.nan_to_num(curve.noise[lines], posinf=0.0)
        found.append((np.sqrt(np.mean(missed**2)), np.abs(curve.values[lines]).max()))
    return np.array(found)


def _without_twins(curves: Sequence[Curve], fit: Solved) -> Solved:
    """A peak that is a little out of shape, as by play in a joint, draws a second pole. So does one
    that moves a little from one response to the next."""
    kept: list[float] = []
    while untried := [pair for pair in _overlapping(curves, fit) if fit.hz[pair[1]] not in kept]:
        main, twin = min(untried, key=lambda pair: fit.losses[pair[1]])
        trial = judged = refined(curves, np.delete(fit.poles, twin, axis=0), 5)
        if len(curves) > 1 and _may_be_drift(curves, fit, main, twin):
            judged = trial._replace(residuals=[f.residuals[0] for f in _alone(curves, trial)])
        (before, height), (after, _) = (
            _local_misfit(curves, each, fit.hz[twin], fit.ratios[main]).T for each in (fit, judged)
        )
        is_unresolved = abs(fit.hz[twin] - fit.hz[main]) < _steps(curves[0], fit.hz[main]) / 2
        allowed = np.maximum(np.hypot(before, _TWIN_MISFIT * height), 1.6 * before)
        if is_unresolved or (after < allowed).all():
            fit = trial
        else:
            kept.append(fit.hz[twin])
    return fit


def _may_be_drift(curves: Sequence[Curve], fit: Solved, main: int, twin: int) -> bool:
    """Two poles that are strongest in different directions are two modes."""
    axes = {curves[index].axis for index in np.abs(fit.peaks[:, [main, twin]]).argmax(axis=0)}
    return bool(abs(fit.hz[twin] / fit.hz[main] - 1) < _DRIFT and len(axes) == 1)


def _overlapping(curves: Sequence[Curve], fit: Solved) -> np.ndarray:
    """Pairs of indices: of a mode's pole, and of a lesser one within its peak."""
    reach = np.maximum(fit.ratios * fit.hz, _steps(curves[0], fit.hz))
    within = 2 * np.minimum(reach, reach[:, None]) + reach[:, None]
    overlap = np.abs(fit.hz - fit.hz[:, None]) < np.maximum(within, _DRIFT * fit.hz)
    is_lesser = fit.losses[:, None] > fit.losses
    return np.argwhere(overlap & is_lesser & (fit.ratios < _HEAVIEST)[:, None])


def _alone(curves: Sequence[Curve], fit: Solved) -> list[Solved]:
    """With poles of its own for each."""
    return [refined([curve], fit.poles, 5) for curve in curves]


def _steps(curve: Curve, hz: Floats) -> Floats:
    """From one line to the next, Hz."""
    return np.interp(hz, curve.hz, np.gradient(curve.hz))


def _undrifted(curves: Sequence[Curve], fit: Solved) -> Floats:
    """The damping ratios. A peak that moves between the responses is wider in all than in any."""
    ratios = fit.ratios
    if len(curves) > 1 and len(ratios):
        poles, errors = np.array([(f.poles, f.errors) for f in _alone(curves, fit)]).swapaxes(0, 1)
        for pole, clear in enumerate((errors[..., 1] < 0.1).T):
            places, own = poles[clear, pole].T
            if clear.sum() > 1 and np.ptp(places) > ratios[pole] / 2:
                ratios[pole] = min(ratios[pole], np.exp(np.median(own)))
    return ratios


def _errors(curves: Sequence[Curve], fit: Solved) -> Floats:
    """They grow with the misfit at each peak, where the noise was only estimated."""
    scatter = []
    for hz, ratio in zip(fit.hz, fit.ratios, strict=True):
        pairs = zip(curves, fit.residuals, strict=True)
        near = np.concatenate([residual[_near(curve, hz, ratio)] for curve, residual in pairs])
        scatter.append(max(1.0, np.mean(np.abs(near) ** 2) / 2))
    return np.asarray(fit.errors * np.sqrt(scatter)[:, None])


def _standing(curves: Sequence[Curve], fit: Solved) -> tuple[np.ndarray, np.ndarray]:
    """Whether each pole's own peak is well above what is left unexplained around it; and whether
    it is also more than a ripple between far stronger modes."""
    peaks, seen, clear = np.abs(fit.peaks), *np.zeros((2, *fit.peaks.shape), bool)
    for pole, (hz, ratio) in enumerate(zip(fit.hz, fit.ratios, strict=True)):
        inside = [c.hz[3] < hz * (1 - ratio / 2) and hz < c.hz[-2] for c in curves]
        step = np.array([_steps(c, hz) for c in curves])
        sampled = peaks[:, pole] * np.minimum(1, 2 * ratio * hz / step) * inside
        missed, height = _local_misfit(curves, fit, hz, ratio).T
        seen[:, pole] = (sampled > 3 * missed) & (sampled > 0.1 * height) & (ratio < _HEAVIEST)
        clear[:, pole] = seen[:, pole] & (sampled > 0.75 * height)
    strong = seen.copy()
    for row, pole in np.argwhere(seen & ~clear):
        others = np.flatnonzero(clear[row])
        beside = [*others[others < pole][-1:], *others[others > pole][:1]]
        strong[row, pole] = peaks[row, pole] > _FAINT * min(peaks[row, beside], default=0.0)
    return seen.any(axis=0), strong.any(axis=0)


def _is_stable(curves: Sequence[Curve], fit: Solved) -> np.ndarray:
    """Whether the even lines and the odd lines each give the same pole. The hum of the mains, on
    one line, does not."""
    stable = np.ones(len(fit.poles), bool)
    step = _steps(curves[0], fit.hz)
    for start in (0, 1):
        half = [curve.lines(slice(start, None, 2)) for curve in curves]
        own = refined(half, fit.poles, 4)
        stable &= np.abs(own.hz - fit.hz) < np.maximum(fit.ratios * fit.hz / 2, step)
        stable &= own.losses > _SIGNIFICANT / 5
    return stable
