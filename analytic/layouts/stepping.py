"""One step of a sley's modes at a batch of speeds, under the drive and against the fell.

A mode obeys q″ + τλq′ + λq = λu, where u is where its load would hold it at rest. Within a step u
is linear in time, and the step is then exact. Its state leaves out what the present u adds at once,
and has its speed per step.

All is kept in one array of single precision, the work. Each quantity there has a row for each mode,
with an entry for each speed. A row fills a vector register.
"""

import math
from typing import cast

import numpy as np
from numpy.typing import NDArray

from batten.analytic.compiled import inline_llvm, no_inline
from batten.analytic.rows import add_row
from batten.analytic.stack import stack_singles
from batten.model.arrays import Floats

MOST_STEPPED_MODES = 128
LOADS = 3
"""The acceleration of the travel, the square of its speed, and the prescribed beat-up force."""
BATCH, AT_ONCE = 16, 6
"""Of speeds; and the rows of a product that are summed together."""

Singles = NDArray[np.float32]
_Cloth = tuple[Singles, Singles, Singles, Singles, Singles, Singles]

ROOM = (MOST_STEPPED_MODES + AT_ONCE + 1) * BATCH
"""For each quantity. It is odd in lines of the cache, so that none share theirs."""
WORK = (31 + LOADS) * ROOM
_STARTS = range(0, WORK, ROOM)
Q, V, QU, VU, GAIN, OUT, FELL, AIM, LAST = _STARTS[:9]
"""The state; what u adds to it in a step, and to q at once; q itself; and the fell's u as it is
found, as it is expected, and as it was. After the modes' rows, `Q` has the fell's penetration and
`GAIN` its greatest whole force."""
STEP, REST, ECHO = _STARTS[9:21:4]
"""Matrices, of four quantities each: what becomes of a free state in a step, in the rest of a short
pick, and in the sum of all later picks."""
AFTER_REST, BEFORE, GUESS, MISS, WEIGHT = _STARTS[21:31:2]
"""States, of two: what the drive adds in that rest; the start of this pick; the last guess at a
start, and by how much it was out; and how far a unit of each moves the reed."""
LOAD = _STARTS[31]
_NOTHING, TRACE, ZERO, _HALF, ONE, _TWO = cast(
    list[float], [*np.array([1e-12, 1e-18, 0, 0.5, 1, 2], np.float32)]
)
"""A factor below the first is dropped, and u has the second added: subnormal numbers are slow."""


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


@no_inline
def prepare(
    work: Singles, modal: Floats, reach: Singles, speeds: Floats, steps: int, depth: float
) -> None:
    """Set the work up for modes at rest, and a fell of that penetration."""
    for start in range(0, len(work), ROOM):
        for n in range(start, start + (len(reach) + 1) * BATCH):
            work[n] = depth if start == Q else start == WEIGHT
    for n in range(modal.shape[1] * BATCH):
        j, speed = n // BATCH, speeds[n % BATCH]
        time = math.tau / (speed * steps)
        lag = modal[1, j] / time
        qq, qv, vq, vv = _decay(modal[0, j] * time**2, lag)
        behind, rate = lag * (qq - 1) - qv, lag * vq + 1 - vv
        put(work, Q + n, (0.0, 0.0, (qq - 1) * behind + qv * rate, vq * behind + (vv - 1) * rate))
        put(work, STEP + n, (qq, qv, vq, vv))
        work[GAIN + n], work[WEIGHT + n] = 1 + behind, reach[j]
        # A speed counts as the place that it would swing to.
        work[WEIGHT + ROOM + n] = reach[j] * math.sqrt(abs(qv) / (abs(vq) + _NOTHING))
        for load in range(LOADS):
            scale = speed * speed if load < LOADS - 1 else 1.0
            work[LOAD + load * ROOM + n] = modal[2 + load, j] * scale


@inline_llvm
def mapped(work: Singles, matrix: int, q: float, v: float) -> tuple[float, float]:
    """A state, after the matrix that has its first entry there."""
    moved = work[matrix] * q + work[matrix + ROOM] * v
    return moved, work[matrix + 2 * ROOM] * q + work[matrix + 3 * ROOM] * v


@inline_llvm
def put(work: Singles, matrix: int, entries: tuple[float, float, float, float]) -> None:
    """Write four quantities of one entry."""
    for index in range(4):
        work[matrix + index * ROOM] = entries[index] if abs(entries[index]) > _NOTHING else ZERO


@inline_llvm
def _drive(work: Singles, n: int, first: float, second: float, third: float) -> float:
    """One entry's u, for these sizes of the loads."""
    u = work[LOAD + n] * first + work[LOAD + ROOM + n] * second + TRACE
    return u + work[LOAD + 2 * ROOM + n] * third  # type: ignore[no-any-return]


@no_inline
def advance(work: Singles, entries: int, loads: Singles, step: int) -> None:
    """From `step` to the next."""
    first, second, third = loads[step, 0], loads[step, 1], loads[step, 2]
    for n in range(entries):
        u = _drive(work, n, first, second, third) + work[LAST + n]
        q, v = mapped(work, STEP + n, work[Q + n], work[V + n])
        work[Q + n], work[V + n] = q + work[QU + n] * u, v + work[VU + n] * u


@no_inline
def read(work: Singles, entries: int, loads: Singles, step: int) -> None:
    """q itself. The fell's load is carried on at its last rate."""
    first, second, third = loads[step, 0], loads[step, 1], loads[step, 2]
    for n in range(entries):
        u = _drive(work, n, first, second, third) + work[AIM + n]
        work[OUT + n] = work[Q + n] + work[GAIN + n] * u


@no_inline
def flung_by(work: Singles, rows: Singles, reach: Singles) -> float:
    """How far from its front a rigid reed may be, if the real one is soon to touch the fell."""
    for n in range(len(reach) * BATCH):
        work[FELL + n] = abs(work[OUT + n])
    sums = stack_singles(BATCH)
    _set_row(sums, 0, rows, Q // BATCH + len(reach))
    for j in range(len(reach)):
        add_row(BATCH, sums, 0, _TWO * reach[j], rows, FELL // BATCH + j)
    furthest = sums[0, 0]
    for speed in range(BATCH):
        furthest = max(furthest, sums[0, speed])
    return furthest  # type: ignore[no-any-return]


@inline_llvm
def touch(work: Singles, rows: Singles, modes: int, cloth: _Cloth, travel: float) -> bool:
    """Let the fell act on what `read` gave, and say whether it does at any speed."""
    (reed, pull, force, forces, dashpots, peaks), last, touches = cloth, modes * BATCH, False
    for n in range(last, last + BATCH):
        work[OUT + n] = travel + work[Q + n]
    _multiply(reed, rows[OUT // BATCH :], force)
    _push(forces, dashpots, peaks)
    _multiply(pull, force, rows[FELL // BATCH :])
    _press(work, last)
    for n in range(last, last + BATCH):
        work[GAIN + n] = max(work[GAIN + n], work[FELL + n])
        touches |= work[FELL + n] > 0
    return touches


@no_inline
def _multiply(factors: Singles, rows: Singles, out: Singles) -> None:
    """The factors are a matrix in (rows / AT_ONCE, columns, AT_ONCE) strips."""
    sums = stack_singles(BATCH)
    for strip in range(len(factors)):
        for row in range(AT_ONCE):
            for speed in range(BATCH):
                sums[row, speed] = ZERO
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
        now, last = max(forces[0, n], ZERO), forces[1, n]
        rise = (now - last) * (_TWO - _HALF) - (last - forces[2, n]) * _HALF
        forces[0, n] = now + dashpots[n] * rise if now > 0 else now
        forces[1, n], forces[2, n] = now, last
    for n in range(len(peaks)):
        forces[0, n] = max(forces[0, n], ZERO)
        peaks[n] = max(peaks[n], forces[0, n])


@no_inline
def _press(work: Singles, entries: int) -> None:
    """Put the fell's true load in place of the one that `read` assumed."""
    for n in range(entries):
        load = work[FELL + n]
        work[OUT + n] += work[GAIN + n] * (load - work[AIM + n])
        work[AIM + n], work[LAST + n] = _TWO * load - work[LAST + n], load


@no_inline
def record(moved: Singles, modes: int, out: Singles, instant: int) -> None:
    """Write what was read into (modes × instants, speeds)."""
    for mode in range(modes):
        _set_row(out, mode * (len(out) // modes) + instant, moved, mode)


@inline_llvm
def _set_row(out: Singles, row: int, source: Singles, other: int) -> None:
    for speed in range(BATCH):
        out[row, speed] = ZERO
    add_row(BATCH, out, row, ONE, source, other)
