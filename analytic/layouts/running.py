"""The reduced model at work: the reed's line, the fell's force and the stresses, at many speeds."""

import math
from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from batten.analytic.layouts import periodic
from batten.analytic.layouts.reduced import LayoutModel, Modal
from batten.analytic.layouts.stepping import AT_ONCE, BATCH, LOADS, Singles
from batten.analytic.peaks import top_of
from batten.analytic.roots import GOLDEN
from batten.model.arrays import Complexes, Floats, Integers

_INSTANTS = 180
"""At which stress is read. The steps of a pick are a multiple of it."""
_MOST_STEPS = 90 * _INSTANTS
_UNSEEN = 2e-3
"""The share of a load, in its highest harmonics, that the steps need not resolve."""
_FELL_STEP = 0.3
"""The most, in radians, that the beam's bounce on the fell may advance in a step."""
_WINDOW = 3.0
"""A short pick is where a rigid reed is within so many penetrations of its front."""
_NEAR_THE_FRONT, _MOST_NEAR = 0.02, 25
"""The share of the stroke within which the reed's reach is sought, and at how many steps."""


class FellContact(NamedTuple):
    """The fell, per metre of cloth; its stiffness is 0 if a prescribed force stands for it.

    Attributes:
        force: the peak on the whole cloth that the penetration is to be adjusted to, or 0.
    """

    stiffness: float = 0.0
    damping: float = 0.0
    penetration: float = 0.0
    force: float = 0.0


class SpeedReadings(NamedTuple):
    """Each is (layouts, speeds, places). One that was not asked for has no meaning.

    Attributes:
        line: the reed at beat-up, less the straight line that fits it best, m.
        bow, skew: the pick less its own straight line, and the two ends of that line, m.
        force: the fell's greatest per metre, over its mean along the cloth. A reed that never
            touches has it all at one place.
        stress: the greatest size through the pick, Pa.
        fatigue: the range of stress over its fatigue strength.
    """

    line: Floats
    bow: Floats
    skew: Floats
    force: Floats
    stress: Floats
    fatigue: Floats


class PickLoads:
    """A drive's loads at even steps: from beat-up, or without contact from where the reed nears
    the front, so that the rest of the pick need not be followed.

    Attributes:
        slots, rigid: for each step its row among those near the front, or −1; and a rigid reed's
            travel in each row.
        beat_up: the row of beat-up.
        window: the first of the steps at which the reed is likely to touch, and their number.

    Args:
        travel, line_force: the coefficients c of Re Σ cₙ exp(inφ), with φ = 0 at beat-up; of equal
            length. The line force is the prescribed one, N/m.
        bounce: the beam's ω on the fell alone, over the shaft's lowest speed; 0 without contact.
        lever: the travel of the reed at the fell, over that of the beam's axis.
    """

    def __init__(
        self,
        travel: Complexes,
        line_force: Complexes,
        contact: FellContact,
        bounce: float,
        lever: float = 1.0,
    ) -> None:
        self.contact, orders = contact, np.arange(len(travel))
        acceleration, seen = -(orders**2) * travel, 0
        for series in (acceleration, line_force):
            beyond = np.cumsum(np.abs(series[::-1]) ** 2)[::-1]
            seen = max(seen, int((beyond > _UNSEEN**2 * beyond[0]).sum()))
        least = max(4 * seen, math.tau * bounce / _FELL_STEP, 4 * _INSTANTS if bounce else 360)
        steps = min(_INSTANTS * math.ceil(least / _INSTANTS), _MOST_STEPS)
        position, speed = _sampled(travel, steps), _sampled(1j * orders * travel, steps)
        self.travel = behind = lever * (position - position.max())
        # Straight lines between samples weaken each harmonic by a known share.
        lift = np.sinc(np.minimum(orders / steps, 0.5)) ** -2
        forced = _sampled(acceleration * lift, steps), speed**2, _sampled(line_force * lift, steps)
        close = (behind >= _NEAR_THE_FRONT * behind.min()) & behind.any()
        near = np.union1d(np.flatnonzero(close), [0])
        stride = math.ceil(len(near) / _MOST_NEAR)
        stride = next(each for each in range(stride, steps + 1) if steps % each == 0)
        near = near[near % stride == 0]
        near = np.roll(near, -1 - np.diff(near, append=steps).argmax())
        self.slots, start = np.full(steps, -1), 0 if contact.stiffness else near[0]
        self.slots[near - start] = np.arange(len(near))
        self.rigid, self.beat_up = behind[near], int(near.argmin())
        self.loads = np.roll(np.column_stack(forced), -start, axis=0).astype(np.float32)
        likely = (np.flatnonzero(behind > -_WINDOW * contact.penetration) + steps // 2) % steps
        first, last = (likely.min(initial=steps // 2), likely.max(initial=steps // 2))
        self.window = (
            (int(first - steps // 2) % steps, int(last - first + 1)) if bounce else (0, steps)
        )


class Resolution(NamedTuple):
    """How closely a model is read.

    Attributes:
        places: the most at which the fell touches.
        share, gauges: stress is followed where a sample of it reaches this share of the greatest,
            at up to so many gauges.
    """

    places: int
    share: float
    gauges: int


def readings(
    model: LayoutModel,
    modal: Modal,
    pick: PickLoads,
    picks_per_minute: Floats,
    resolution: Resolution,
    wanted: Collection[str],
    *,
    close: dict[str, Integers] | None = None,
) -> SpeedReadings:
    """Run each layout at each speed, for the `wanted` readings.

    Stress and fatigue have one place, the worst. If the layouts are `close` together, they have
    instead those that are in play in the first. These are noted in `close`, for later calls.
    """
    speeds, widths, count = picks_per_minute * math.tau / 60, model.widths, len(modal.reed)
    touched = np.unique(np.linspace(0, len(widths) - 1, resolution.places).round().astype(int))
    patches = np.convolve(np.diff(model.reed_x[touched]), [0.5, 0.5])
    line, laid, force = (np.zeros((count, len(speeds), len(x))) for x in (widths, widths, patches))
    extremes: dict[str, list[Singles]] = {key: [] for key in ("stress", "fatigue") if key in wanted}
    in_play = {} if close is None else close
    for index, own in enumerate(map(Modal._make, zip(*modal, strict=True))):
        history, near, force[index] = _run(own, pick, speeds, touched, patches, bool(extremes))
        reed = own.reed.astype(np.float32)
        line[index] = near[:, pick.beat_up].T @ reed
        if "bow" in wanted or "skew" in wanted:
            laid[index] = top_of(reed.T @ near.transpose(2, 0, 1) + pick.rigid.astype(np.float32))
        for key, found in extremes.items():
            gauges = _gauges(own, ranges := key == "fatigue")
            if close is None or key not in close:
                in_play[key] = _in_play(history, gauges, resolution, ranges)
            read = history.reshape(len(reed), -1).T @ gauges.take(in_play[key], 0, mode="clip").T
            sizes = _extremes(read.reshape(_INSTANTS, len(speeds), -1), ranges)
            found.append(sizes.max(axis=1, keepdims=True, initial=0.0) if close is None else sizes)
    lines = np.array(
        [np.ones_like(widths), model.reed_x - np.average(model.reed_x, weights=widths)]
    )
    fit = (lines * widths).T / (lines**2 @ widths)
    straight = laid @ fit @ lines
    force[~force.any(axis=-1), 0] = 1.0
    force /= (force @ patches / patches.sum())[..., None]
    bent = line - line @ fit @ lines, laid - straight
    stress, fatigue = (np.array(extremes.get(key, ()), float) for key in ("stress", "fatigue"))
    return SpeedReadings(*bent, straight[..., [0, -1]], force, stress, fatigue)


def compile_stepper() -> None:
    """By running one mode, so that this can be done before it is needed."""
    one, travel = np.ones((1, 1)), np.ones(2, complex)
    modal = Modal(one[0], one[0], np.ones((LOADS, 1)), one, one, one[0], one)
    _run(modal, PickLoads(travel, travel, FellContact(), 0.0), one[0], np.arange(1), one[0], False)


def _run(
    modal: Modal, pick: PickLoads, speeds: Floats, touched: Integers, patches: Floats, whole: bool
) -> tuple[Singles, Singles, Singles]:
    """Of one layout: (modes, instants, speeds) q through the pick if the `whole` is wanted, the
    same near the front, and (speeds, places) the fell's greatest force per metre."""
    eigenvalues, reed, contact = modal.eigenvalues, modal.reed[:, touched], pick.contact
    table = np.ascontiguousarray(np.vstack([eigenvalues, modal.lags, modal.loads / eigenvalues]))
    springs = _strips(contact.stiffness * np.column_stack([reed.T, np.ones_like(patches)]))
    pull = _strips(np.vstack([-reed * patches / eigenvalues[:, None], patches]))
    reach, even = _singles(np.abs(reed).max(axis=1)), reed @ patches / patches.sum()
    give = even**2 @ (1 / eigenvalues) + 1 / (patches.sum() * contact.stiffness or math.inf)
    slots = pick.slots[: None if whole or contact.stiffness else pick.slots.argmax() + 1]
    found = []
    for some in (speeds[start : start + BATCH] for start in range(0, len(speeds), BATCH)):
        batch = some.take(np.arange(BATCH), mode="clip")
        shapes = (len(reed), _INSTANTS * whole), (len(reed), len(pick.rigid)), (len(patches),)
        history, near, peaks = (np.zeros((*shape, BATCH), np.float32) for shape in shapes)
        rates = np.tile(batch * len(pick.loads) / math.tau, len(patches) * bool(contact.damping))
        periodic.run(
            *(table, springs, pull, reach, pick.loads, pick.travel, slots, pick.window, batch),
            float(contact.force * give or contact.penetration),
            _singles(rates * contact.damping / (contact.stiffness or 1.0)),
            *(float(contact.force), float(give)),
            *(history.reshape(-1, BATCH), near.reshape(-1, BATCH)),
            peaks.ravel()[: None if contact.stiffness else 0],
        )
        found.append([each[..., : len(some)] for each in (history, near, peaks)])
    history, near, peaks = (np.concatenate(each, axis=-1) for each in zip(*found, strict=True))
    return history, near, peaks.T


def _strips(matrix: Floats) -> Singles:
    """As the stepper takes a matrix."""
    padded = np.zeros((-(-len(matrix) // AT_ONCE) * AT_ONCE, matrix.shape[1]))
    padded[: len(matrix)] = matrix
    return _singles(padded.reshape(-1, AT_ONCE, matrix.shape[1]).mT)


def _singles(array: Floats) -> Singles:
    return np.ascontiguousarray(array, np.float32)


def _gauges(modal: Modal, ranges: bool) -> Singles:
    """(places, modes) of one layout's stress, or of that over its fatigue strength."""
    if not ranges:
        return modal.stress.T.astype(np.float32)
    nominal = modal.stress[:, : len(modal.weights)] * modal.weights
    return np.vstack([nominal.T, modal.joints.T], dtype=np.float32)


def _in_play(history: Singles, gauges: Singles, resolution: Resolution, ranges: bool) -> Integers:
    """Each instant is sampled at one speed, far from those of its neighbours."""
    instants = np.arange(_INSTANTS)
    speeds = (instants * GOLDEN % 1 * history.shape[2]).astype(int)
    sizes = _extremes(history[:, instants, speeds].T @ gauges.T, ranges)
    high = np.flatnonzero(sizes >= resolution.share * sizes.max(initial=0.0))
    return np.asarray(high[np.argsort(-sizes[high], kind="stable")[: resolution.gauges]])


def _extremes(histories: Singles, ranges: bool) -> Singles:
    """Along the first axis: the range, or else the greatest size."""
    high, low = histories.max(axis=0), histories.min(axis=0)
    return np.asarray(high - low if ranges else np.maximum(high, -low))


def _sampled(series: Complexes, steps: int) -> Floats:
    halved = series[: steps // 2] * (steps / 2)
    halved[0] *= 2
    return np.fft.irfft(halved, steps)
