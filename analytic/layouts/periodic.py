"""The periodic motion of a sley's modes, pick after pick.

The first picks are short: they are followed only near beat-up, since the rest of a pick is then one
linear map. The last is followed all the way round, and must repeat.
"""

import math

import numpy as np

from batten.analytic.compiled import inline_llvm, kernel, no_inline
from batten.analytic.layouts import stepping as at
from batten.analytic.layouts.stepping import (
    AT_ONCE,
    BATCH,
    ONE,
    ROOM,
    TRACE,
    ZERO,
    Singles,
    advance,
    flung_by,
    mapped,
    prepare,
    put,
    read,
    record,
    touch,
)
from batten.analytic.stack import stack_singles
from batten.model.arrays import Floats, Integers

_MOST_PICKS, _SETTLED, _NEARLY = 16, 2e-3, 5.0
"""Once a short pick is within so many times of being settled, the whole of the next is followed."""
_HURRIED, _FADED = 6, 0.5
"""After so many of the first picks, a mode is put where that pick's load would leave it in the end.
One that keeps more of its swing through a pick is not, since the fell would overturn the guess."""
_BOLDEST = 3.0
"""How far a guess may be carried on, in its own last changes."""
_WATCH = 4
"""Far from the fell, the reed's distance from it is taken every so many steps."""


@kernel
def run(
    modal: Floats,
    reed: Singles,
    pull: Singles,
    reach: Singles,
    loads: Singles,
    travel: Floats,
    slots: Integers,
    window: tuple[int, int],
    speeds: Floats,
    penetration: float,
    dashpots: Singles,
    force_wanted: float,
    give: float,
    history: Singles,
    near: Singles,
    peaks: Singles,
) -> None:
    """The periodic motion of one layout at a batch of speeds. With contact, step 0 is beat-up.

    Args:
        modal: (2 + LOADS, modes) λ, τ, and u for a unit of each load.
        reed: (places, modes + 1) in strips, the fell's spring force per metre for a unit of each
            mode, and last for a unit of a rigid reed's depth in it.
        pull: (modes + 1, places) in strips, u for a unit of force per metre; last the whole force.
        reach: (modes,) the most that a unit of each moves the reed.
        loads: (steps, LOADS) at a shaft speed of 1 rad/s.
        travel: (steps,) of a rigid reed from its front.
        slots: the instant of `near` that each step has, or −1. Further steps are not followed.
        window: the first step of a pick, and how many a short one has.
        speeds, penetration: of the shaft, rad/s; and the fell's, to start from.
        dashpots: (places × speeds,) its damping over its stiffness and a step's time; or empty.
        force_wanted, give: the peak force that the penetration is adjusted to, or 0; and about how
            far it must rise for each unit of that.
        history: (modes × instants, speeds) receives q at even steps, if it has any rows.
        near: the same, for the steps near the front.
        peaks: (places × speeds,) receives the fell's greatest force per metre. There is no
            contact if it is empty.
    """
    modes, steps, touches, (first, short) = modal.shape[1], len(loads), len(peaks) > 0, window
    entries, stride = modes * BATCH, steps // max(len(history) // modes, 1)
    work = np.empty(at.WORK + BATCH, np.float32)
    work = work[-np.int64(work.ctypes.data) % 64 // 4 :][: at.WORK]  # From a cache line.
    forces = np.zeros((3, len(reed) * AT_ONCE * BATCH), np.float32)
    cloth = reed, pull, forces.reshape(-1, BATCH), forces, dashpots, peaks
    rows = work.reshape(-1, BATCH)
    moved = rows[at.OUT // BATCH :]
    depths, greatest = work[at.Q + entries :], work[at.GAIN + entries :]
    prepare(work, modal, reach, speeds, steps, penetration)
    _run_free(work, entries, loads, first, short)
    whole, pressing, flung = not touches, 0, 0.0
    for pick in range(_MOST_PICKS):
        _copy(work[at.Q :], work[at.BEFORE :], entries + BATCH)
        _copy(work[at.V :], work[at.BEFORE + ROOM :], entries)
        for n in range(len(peaks)):
            peaks[n] = greatest[n % BATCH] = 0.0
        for later in range(len(slots) if whole else short):
            step = (first + later) % steps
            watched = touches and later % _WATCH == 0
            recorded = whole and len(history) > 0 and step % stride == 0
            if watched or recorded or slots[step] >= 0 or pressing > 0 or travel[step] + flung > 0:
                read(work, entries, loads, step)
            flung = flung_by(work, rows, reach) if watched and pressing <= 0 else flung
            if touches and (pressing > 0 or travel[step] + flung > 0):
                pressing = 2 if touch(work, rows, modes, cloth, travel[step]) else pressing - 1
            if recorded:
                record(moved, modes, history, step // stride)
            if slots[step] >= 0 and (whole or step == 0):
                record(moved, modes, near, slots[step])
            advance(work, entries, loads, step)
        if not touches:
            return
        if not whole:
            _skip(work, entries)
        missed = _adjust(depths, greatest, force_wanted, give) if force_wanted else 0.0
        change = max(missed, _change(work, modes, near, slots[0]))
        if whole and change <= _SETTLED:
            return
        whole |= change <= _NEARLY * _SETTLED or pressing > 0 or pick >= _MOST_PICKS // 2
        _hurry(work, entries * (pick < _HURRIED))
        _extrapolate(work, entries, pick == 0 or pick == _HURRIED)


@no_inline
def _run_free(work: Singles, entries: int, loads: Singles, first: int, short: int) -> None:
    """Leave the modes at the step `first` of their periodic motion with no fell."""
    steps = len(loads)
    _raise(work, entries, steps - short)
    for row in range(0, 4 * ROOM, ROOM):
        _copy(work[at.ECHO + row :], work[at.REST + row :], entries)
    for later in range(short, short + steps):
        if later == steps:
            _copy(work[at.Q :], work[at.AFTER_REST :], entries)
            _copy(work[at.V :], work[at.AFTER_REST + ROOM :], entries)
        advance(work, entries, loads, (first + later) % steps)
    _raise(work, entries, steps)
    for n in range(entries):
        qq, vq = mapped(work, at.ECHO + n, ONE, ZERO)
        qv, vv = mapped(work, at.ECHO + n, ZERO, ONE)
        q, v, size = work[at.Q + n], work[at.V + n], (ONE - qq) * (ONE - vv) - qv * vq
        work[at.Q + n] = ((ONE - vv) * q + qv * v) / size
        work[at.V + n] = (vq * q + (ONE - qq) * v) / size
        share = ONE / size if qq * vv - qv * vq < _FADED**2 else ZERO
        echoes = (ONE - vv - size) * share, qv * share, vq * share, (ONE - qq - size) * share
        put(work, at.ECHO + n, echoes)
    _skip(work, entries)


@no_inline
def _raise(work: Singles, entries: int, power: int) -> None:
    """Leave in `ECHO` what a free state becomes in so many steps."""
    for n in range(entries):
        put(work, at.ECHO + n, (ONE, ZERO, ZERO, ONE))
    for digit in range(int(math.log2(2 * power + 1)) - 1, -1, -1):
        odd = power >> digit & 1
        for n in range(entries):
            own = at.ECHO + n
            qq, vq = mapped(work, own, work[own], work[own + 2 * ROOM])
            qv, vv = mapped(work, own, work[own + ROOM], work[own + 3 * ROOM])
            if odd:
                qq, vq = mapped(work, at.STEP + n, qq, vq)
                qv, vv = mapped(work, at.STEP + n, qv, vv)
            put(work, own, (qq, qv, vq, vv))


@no_inline
def _skip(work: Singles, entries: int) -> None:
    """From the end of a short pick to the start of the next."""
    for n in range(entries):
        q, v = mapped(work, at.REST + n, work[at.Q + n], work[at.V + n])
        work[at.Q + n], work[at.V + n] = (
            q + work[at.AFTER_REST + n],
            v + work[at.AFTER_REST + ROOM + n],
        )


@inline_llvm
def _adjust(depths: Singles, greatest: Singles, force: float, give: float) -> float:
    """Move the fell toward that peak force, and give the greatest share by which it was missed."""
    missed = 0.0
    for speed in range(BATCH):
        missed = max(missed, abs(greatest[speed] / force - 1))
        depths[speed] += give * (force - greatest[speed])
    return missed


@no_inline
def _change(work: Singles, modes: int, near: Singles, front: int) -> float:
    """The most that this pick has changed any speed's states, over their size at the `front`."""
    most = 0.0
    for speed in range(BATCH):
        change, size = ZERO, ZERO
        for j in range(modes):
            n = j * BATCH + speed
            size += work[at.WEIGHT + n] * abs(near[j * (len(near) // modes) + front, speed])
            for own in (n, n + ROOM):
                change += work[at.WEIGHT + own] * abs(work[at.Q + own] - work[at.BEFORE + own])
        most = max(most, change / (size + TRACE))
    return most


@no_inline
def _hurry(work: Singles, entries: int) -> None:
    """Add the echoes, in all later picks, of what this one has changed."""
    for n in range(entries):
        q, v = work[at.Q + n], work[at.V + n]
        echo = mapped(work, at.ECHO + n, q - work[at.BEFORE + n], v - work[at.BEFORE + ROOM + n])
        work[at.Q + n], work[at.V + n] = q + echo[0], v + echo[1]


@no_inline
def _extrapolate(work: Singles, entries: int, is_first: bool) -> None:
    """Mix the last two guesses, so that what they missed by cancels as far as it can (Anderson,
    J. ACM 12, 1965)."""
    sums = stack_singles(BATCH)
    for speed in range(BATCH):
        sums[0, speed], sums[1, speed] = ZERO, TRACE * TRACE
    for part in range(0, 2 * ROOM, ROOM):
        for n in range(part, part + entries + BATCH):
            miss = work[at.WEIGHT + n] * (work[at.Q + n] - work[at.BEFORE + n])
            gain, work[at.MISS + n] = miss - work[at.MISS + n], miss
            sums[0, n % BATCH] -= miss * gain
            sums[1, n % BATCH] += gain * gain
    for speed in range(BATCH):
        share = min(max(sums[0, speed] / sums[1, speed], -ONE), _BOLDEST)
        sums[0, speed] = ZERO if is_first else share
    for part in range(0, 2 * ROOM, ROOM):
        for n in range(part, part + entries + BATCH):
            step, work[at.GUESS + n] = work[at.Q + n] - work[at.GUESS + n], work[at.Q + n]
            work[at.Q + n] += sums[0, n % BATCH] * step


@no_inline
def _copy(source: Singles, out: Singles, count: int) -> None:
    for n in range(count):
        out[n] = source[n]
