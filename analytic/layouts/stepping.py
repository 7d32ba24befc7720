"""Modes stepped through a pick at many speeds, under the drive and against the fell.

A mode obeys q″ + τλq′ + λq = λu, where u is where its load would hold it at rest. Within a step u
is linear in time, and the step is then exact. Its state leaves out what the present u adds at once,
and has its speed per step.

A batch of speeds is run at once, in single precision. Each mode has a row, with an entry for each
speed, and a row fills a vector register.

The first picks are followed only near beat-up, since the rest of a pick is then one linear map. The
last is followed all the way round, and must repeat.
"""

import math
from typing import cast

import numpy as np
from numpy.typing import NDArray

from batten.analytic.compiled import inline_llvm, kernel, no_inline
from batten.analytic.rows import add_row
from batten.analytic.stack import stack_singles
from batten.model.arrays import Floats, Integers

MOST_STEPPED_MODES = 128
LOADS = 3
"""The acceleration of the travel, the square of its speed, and the prescribed beat-up force."""
BATCH, AT_ONCE = 16, 6
"""Of speeds; and the rows of a product that are summed together."""

Singles = NDArray[np.float32]
_Cloth = tuple[Singles, Singles, Singles, Singles, Singles, Singles]

_ROOM = (MOST_STEPPED_MODES + AT_ONCE + 1) * BATCH
"""For each quantity in the work. It is odd in lines of the cache, so that none share theirs."""
_WORK = 35 * _ROOM
_STARTS = range(0, _WORK, _ROOM)
_Q, _V, _QU, _VU, _GAIN, _OUT, _FELL, _AIM, _LAST = _STARTS[:9]
_STEP, _REST, _ECHO = _STARTS[9:21:4]
"""Matrices, of four quantities as `_decay` has them."""
_AFTER_REST, _BEFORE, _GUESS, _MISS, _WEIGHT, _LOAD = _STARTS[21:33:2]
"""States, of two; but for the last. The fell's penetration is one more row of q, and its greatest
whole force one of the gain."""
_MOST_PICKS, _SETTLED, _NEARLY = 16, 2e-3, 5.0
"""Once a short pick is within so many times of being settled, the whole of the next is followed."""
_HURRIED, _FADED = 6, 0.5
"""After so many of the first picks, a mode is put where that pick's load would leave it in the end.
One that keeps more of its swing through a pick is not, since the fell would overturn the guess."""
_BOLDEST = np.float32(3)
"""How far a guess may be carried on, in its own last changes."""
_WATCH = 4
"""Far from the fell, the reed's distance from it is taken every so many steps."""
_NOTHING, _TRACE = np.float32(1e-12), np.float32(1e-18)
"""A smaller factor is dropped, and u has this added, since subnormal numbers are very slow."""
_ZERO, _HALF, _ONE, _TWO = cast(list[float], [*np.array([0, 0.5, 1, 2], np.float32)])


@no_inline
def _decay(eigenvalue: float, lag: float) -> tuple[float, float, float, float]:
    """What a step makes of a free mode: q from q, q from v, v from q and v from v."""
    rate = lag * eigenvalue / 2
    square = eigenvalue - rate * rate
    root = max(math.sqrt(abs(square)), 1e-6 * rate)
    if square > 0:
        fade = math.exp(-rate)
        even, odd = fade * math.cos(root), fade * math.sin(root) / root
    else:
        slow, fast = math.exp(-eigenvalue / (rate + root)), math.exp(-rate - root)
        even, odd = (slow + fast) / 2, (slow - fast) / (2 * root)
    return even + rate * odd, odd, -eigenvalue * odd, even - rate * odd


@inline_llvm
def _drive(work: Singles, n: int, first: float, second: float, third: float) -> float:
    """One entry's u, for these sizes of the loads."""
    u = work[_LOAD + n] * first + work[_LOAD + _ROOM + n] * second + _TRACE
    return u + work[_LOAD + 2 * _ROOM + n] * third  # type: ignore[no-any-return]


@inline_llvm
def _mapped(work: Singles, matrix: int, q: float, v: float) -> tuple[float, float]:
    qq, qv, vq, vv = (
        work[matrix],
        work[matrix + _ROOM],
        work[matrix + 2 * _ROOM],
        work[matrix + 3 * _ROOM],
    )
    return qq * q + qv * v, vq * q + vv * v


@inline_llvm
def _put(work: Singles, matrix: int, entries: tuple[float, float, float, float]) -> None:
    for index in range(4):
        work[matrix + index * _ROOM] = entries[index] if abs(entries[index]) > _NOTHING else _ZERO


@no_inline
def _advance(work: Singles, entries: int, loads: Singles, step: int) -> None:
    """From `step` to the next."""
    first, second, third = loads[step, 0], loads[step, 1], loads[step, 2]
    for n in range(entries):
        u = _drive(work, n, first, second, third) + work[_LAST + n]
        q, v = _mapped(work, _STEP + n, work[_Q + n], work[_V + n])
        work[_Q + n], work[_V + n] = q + work[_QU + n] * u, v + work[_VU + n] * u


@no_inline
def _skip(work: Singles, entries: int) -> None:
    """From the end of a short pick to the start of the next."""
    for n in range(entries):
        q, v = _mapped(work, _REST + n, work[_Q + n], work[_V + n])
        work[_Q + n], work[_V + n] = q + work[_AFTER_REST + n], v + work[_AFTER_REST + _ROOM + n]


@no_inline
def _read(work: Singles, entries: int, loads: Singles, step: int) -> None:
    """q itself. The fell's load is carried on at its last rate."""
    first, second, third = loads[step, 0], loads[step, 1], loads[step, 2]
    for n in range(entries):
        u = _drive(work, n, first, second, third) + work[_AIM + n]
        work[_OUT + n] = work[_Q + n] + work[_GAIN + n] * u


@no_inline
def _press(work: Singles, entries: int) -> None:
    """Put the fell's true load in place of the one that `_read` assumed."""
    for n in range(entries):
        load = work[_FELL + n]
        work[_OUT + n] += work[_GAIN + n] * (load - work[_AIM + n])
        work[_AIM + n], work[_LAST + n] = _TWO * load - work[_LAST + n], load


@no_inline
def _multiply(factors: Singles, rows: Singles, out: Singles) -> None:
    """The factors are a matrix in (rows / AT_ONCE, columns, AT_ONCE) strips."""
    sums = stack_singles(BATCH)
    for strip in range(len(factors)):
        for row in range(AT_ONCE):
            for speed in range(BATCH):
                sums[row, speed] = _ZERO
        for column in range(factors.shape[1]):
            for row in range(AT_ONCE):
                add_row(BATCH, sums, row, factors[strip, column, row], rows, column)
        for row in range(AT_ONCE):
            _set_row(out, AT_ONCE * strip + row, sums, row)


@no_inline
def _push(forces: Singles, dashpots: Singles, peaks: Singles) -> None:
    """Turn the fell's spring force into its whole force per metre, to which the peaks rise. That is
    the first row of `forces`. The damper works on a backward difference, from the other two."""
    for n in range(len(dashpots)):
        now, last = max(forces[0, n], _ZERO), forces[1, n]
        rise = (now - last) * (_TWO - _HALF) - (last - forces[2, n]) * _HALF
        forces[0, n] = now + dashpots[n] * rise if now > 0 else now
        forces[1, n], forces[2, n] = now, last
    for n in range(len(peaks)):
        forces[0, n] = max(forces[0, n], _ZERO)
        peaks[n] = max(peaks[n], forces[0, n])


@no_inline
def _copy(source: Singles, out: Singles, count: int) -> None:
    for n in range(count):
        out[n] = source[n]


@inline_llvm
def _set_row(out: Singles, row: int, source: Singles, other: int) -> None:
    for speed in range(BATCH):
        out[row, speed] = _ZERO
    add_row(BATCH, out, row, _ONE, source, other)


@no_inline
def _record(moved: Singles, modes: int, out: Singles, instant: int) -> None:
    for mode in range(modes):
        _set_row(out, mode * (len(out) // modes) + instant, moved, mode)


@no_inline
def _raise(work: Singles, entries: int, power: int) -> None:
    """Leave in `_ECHO` what a free state becomes in so many steps."""
    for n in range(entries):
        _put(work, _ECHO + n, (_ONE, _ZERO, _ZERO, _ONE))
    for digit in range(int(math.log2(2 * power + 1)) - 1, -1, -1):
        odd = power >> digit & 1
        for n in range(entries):
            at = _ECHO + n
            qq, vq = _mapped(work, at, work[at], work[at + 2 * _ROOM])
            qv, vv = _mapped(work, at, work[at + _ROOM], work[at + 3 * _ROOM])
            if odd:
                (qq, vq), (qv, vv) = (
                    _mapped(work, _STEP + n, qq, vq),
                    _mapped(work, _STEP + n, qv, vv),
                )
            _put(work, at, (qq, qv, vq, vv))


@no_inline
def _prepare(
    work: Singles, modal: Floats, reach: Singles, speeds: Floats, steps: int, depth: float
) -> None:
    for start in range(0, len(work), _ROOM):
        for n in range(start, start + (len(reach) + 1) * BATCH):
            work[n] = depth if start == _Q else start == _WEIGHT
    for n in range(modal.shape[1] * BATCH):
        j, speed = n // BATCH, speeds[n % BATCH]
        time = math.tau / (speed * steps)
        lag = modal[1, j] / time
        qq, qv, vq, vv = _decay(modal[0, j] * time**2, lag)
        behind, rate = lag * (qq - 1) - qv, lag * vq + 1 - vv
        _put(work, _Q + n, (0.0, 0.0, (qq - 1) * behind + qv * rate, vq * behind + (vv - 1) * rate))
        _put(work, _STEP + n, (qq, qv, vq, vv))
        work[_GAIN + n], work[_WEIGHT + n] = 1 + behind, reach[j]
        # A speed counts as the place that it would swing to.
        work[_WEIGHT + _ROOM + n] = reach[j] * math.sqrt(abs(qv) / (abs(vq) + _NOTHING))
        for load in range(LOADS):
            scale = speed * speed if load < LOADS - 1 else 1.0
            work[_LOAD + load * _ROOM + n] = modal[2 + load, j] * scale


@no_inline
def _run_free(work: Singles, entries: int, loads: Singles, first: int, short: int) -> None:
    """Leave the modes at the step `first` of their periodic motion with no fell."""
    steps = len(loads)
    _raise(work, entries, steps - short)
    for row in range(0, 4 * _ROOM, _ROOM):
        _copy(work[_ECHO + row :], work[_REST + row :], entries)
    for later in range(short, short + steps):
        if later == steps:
            _copy(work[_Q:], work[_AFTER_REST:], entries)
            _copy(work[_V:], work[_AFTER_REST + _ROOM :], entries)
        _advance(work, entries, loads, (first + later) % steps)
    _raise(work, entries, steps)
    for n in range(entries):
        (qq, vq), (qv, vv) = (
            _mapped(work, _ECHO + n, _ONE, _ZERO),
            _mapped(work, _ECHO + n, _ZERO, _ONE),
        )
        q, v, size = work[_Q + n], work[_V + n], (_ONE - qq) * (_ONE - vv) - qv * vq
        work[_Q + n] = ((_ONE - vv) * q + qv * v) / size
        work[_V + n] = (vq * q + (_ONE - qq) * v) / size
        share = _ONE / size if qq * vv - qv * vq < _FADED**2 else _ZERO
        echoes = (_ONE - vv - size) * share, qv * share, vq * share, (_ONE - qq - size) * share
        _put(work, _ECHO + n, echoes)
    _skip(work, entries)


@no_inline
def _hurry(work: Singles, entries: int) -> None:
    """Add the echoes, in all later picks, of what this one has changed."""
    for n in range(entries):
        q, v = work[_Q + n], work[_V + n]
        echo = _mapped(work, _ECHO + n, q - work[_BEFORE + n], v - work[_BEFORE + _ROOM + n])
        work[_Q + n], work[_V + n] = q + echo[0], v + echo[1]


@no_inline
def _extrapolate(work: Singles, entries: int, is_first: bool) -> None:
    """Mix the last two guesses, so that what they missed by cancels as far as it can (Anderson,
    J. ACM 12, 1965)."""
    sums = stack_singles(BATCH)
    for speed in range(BATCH):
        sums[0, speed], sums[1, speed] = _ZERO, _TRACE * _TRACE
    for part in range(0, 2 * _ROOM, _ROOM):
        for n in range(part, part + entries + BATCH):
            miss = work[_WEIGHT + n] * (work[_Q + n] - work[_BEFORE + n])
            gain, work[_MISS + n] = miss - work[_MISS + n], miss
            sums[0, n % BATCH] -= miss * gain
            sums[1, n % BATCH] += gain * gain
    for speed in range(BATCH):
        share = min(max(sums[0, speed] / sums[1, speed], -_ONE), _BOLDEST)
        sums[0, speed] = _ZERO if is_first else share
    for part in range(0, 2 * _ROOM, _ROOM):
        for n in range(part, part + entries + BATCH):
            step, work[_GUESS + n] = work[_Q + n] - work[_GUESS + n], work[_Q + n]
            work[_Q + n] += sums[0, n % BATCH] * step


@no_inline
def _change(work: Singles, modes: int, near: Singles, front: int) -> float:
    """The most that this pick has changed any speed's states, over their size at the `front`."""
    most = 0.0
    for speed in range(BATCH):
        change, size = _ZERO, _ZERO
        for j in range(modes):
            n = j * BATCH + speed
            size += work[_WEIGHT + n] * abs(near[j * (len(near) // modes) + front, speed])
            for at in (n, n + _ROOM):
                change += work[_WEIGHT + at] * abs(work[_Q + at] - work[_BEFORE + at])
        most = max(most, change / (size + 1e-18))
    return most


@no_inline
def _flung(work: Singles, rows: Singles, reach: Singles) -> float:
    """How far from its front a rigid reed may be, if the real one is soon to touch the fell."""
    for n in range(len(reach) * BATCH):
        work[_FELL + n] = abs(work[_OUT + n])
    sums = stack_singles(BATCH)
    _set_row(sums, 0, rows, len(reach))
    for j in range(len(reach)):
        add_row(BATCH, sums, 0, _TWO * reach[j], rows, _FELL // BATCH + j)
    furthest = sums[0, 0]
    for speed in range(BATCH):
        furthest = max(furthest, sums[0, speed])
    return furthest  # type: ignore[no-any-return]


@inline_llvm
def _adjust(depths: Singles, greatest: Singles, force: float, give: float) -> float:
    """Move the fell toward that peak force, and give the greatest share by which it was missed."""
    missed = 0.0
    for speed in range(BATCH):
        missed = max(missed, abs(greatest[speed] / force - 1))
        depths[speed] += give * (force - greatest[speed])
    return missed


@inline_llvm
def _touch(work: Singles, rows: Singles, modes: int, cloth: _Cloth, travel: float) -> bool:
    """Let the fell act on what `_read` gave, and say whether it does at any speed."""
    (reed, pull, force, forces, dashpots, peaks), last, touches = cloth, modes * BATCH, False
    for n in range(last, last + BATCH):
        work[_OUT + n] = travel + work[_Q + n]
    _multiply(reed, rows[_OUT // BATCH :], force)
    _push(forces, dashpots, peaks)
    _multiply(pull, force, rows[_FELL // BATCH :])
    _press(work, last)
    for n in range(last, last + BATCH):
        work[_GAIN + n] = max(work[_GAIN + n], work[_FELL + n])
        touches |= work[_FELL + n] > 0
    return touches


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
        speeds: of the shaft, rad/s.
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
    work = np.empty(_WORK + BATCH, np.float32)
    work = work[-np.int64(work.ctypes.data) % 64 // 4 :][:_WORK]  # From a cache line.
    forces = np.zeros((3, len(reed) * AT_ONCE * BATCH), np.float32)
    cloth = reed, pull, forces.reshape(-1, BATCH), forces, dashpots, peaks
    rows = work.reshape(-1, BATCH)
    moved = rows[_OUT // BATCH :]
    depths, greatest = work[_Q + entries :], work[_GAIN + entries :]
    _prepare(work, modal, reach, speeds, steps, penetration)
    _run_free(work, entries, loads, first, short)
    whole, pressing, flung = not touches, 0, 0.0
    for pick in range(_MOST_PICKS):
        _copy(work[_Q:], work[_BEFORE:], entries + BATCH)
        _copy(work[_V:], work[_BEFORE + _ROOM :], entries)
        for n in range(len(peaks)):
            peaks[n] = greatest[n % BATCH] = 0.0
        for later in range(len(slots) if whole else short):
            step = (first + later) % steps
            watched = touches and later % _WATCH == 0
            recorded = whole and len(history) > 0 and step % stride == 0
            if watched or recorded or slots[step] >= 0 or pressing > 0 or travel[step] + flung > 0:
                _read(work, entries, loads, step)
            flung = _flung(work, rows, reach) if watched and pressing <= 0 else flung
            if touches and (pressing > 0 or travel[step] + flung > 0):
                pressing = 2 if _touch(work, rows, modes, cloth, travel[step]) else pressing - 1
            if recorded:
                _record(moved, modes, history, step // stride)
            if slots[step] >= 0 and (whole or step == 0):
                _record(moved, modes, near, slots[step])
            _advance(work, entries, loads, step)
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
