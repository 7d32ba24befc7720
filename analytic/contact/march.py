"""One turn of the shaft, step by step, with the fell pushing wherever the reed has passed it.

The fell's load is taken as linear within a step, and the poles answer that exactly. Out of
contact a step only turns and shrinks each pole, so the coordinates are not even formed. Deep in
an undamped fell the whole reed touches, so its places are not read either.
"""

from typing import NamedTuple

from batten.analytic.compiled import inline_llvm, kernel, no_inline
from batten.model.arrays import Floats, Integers

_MOST_ITERATIONS = 5000
_SETTLED = 1e-8
_NEGLIGIBLE = 1e-100
"""Smaller states are dropped, since arithmetic on subnormal numbers is very slow."""


class Step(NamedTuple):
    """What one step does to n coordinates and their p poles, with the fell read at m places.

    A state is the real parts of its poles, then the imaginary. It leaves out what the present
    load adds at once, which is `prompt`.

    Attributes:
        turn: (2p,) each pole's factor over a step.
        gain, out: (n, 2p) from a load to the next state, and (2p, n) on to the coordinates.
        prompt: (n, n).
        owners: (2p,) each state's coordinate, if the damping couples none; else empty. Those three
            matrices are then summed to one row.
        reed, pull: (n, m) the reed's displacement, and (m, n) the load of a unit push per metre.
        bedded: (n + 1, n) the fell's load where it touches everywhere, for a unit of each
            coordinate and of a rigid reed's depth.
        reach, spans: (p,) the most that a unit of each pole moves the reed, and (n,) of each
            coordinate.
        spring, dashpot: the fell's stiffness, and its damping over the step's time, N/m².
        feedback: the most that a change of load alters, through `prompt`, the load that is due.
    """

    turn: Floats
    gain: Floats
    out: Floats
    prompt: Floats
    owners: Integers
    reed: Floats
    pull: Floats
    bedded: Floats
    reach: Floats
    spans: Floats
    spring: float
    dashpot: float
    feedback: float


@no_inline
def _add_product(total: Floats, vector: Floats, matrix: Floats) -> None:
    """Four rows at a time, so that the total is read and written less often."""
    rest = len(vector) % 4
    for i in range(rest):
        factor = vector[i]
        for j in range(len(total)):
            total[j] += factor * matrix[i, j]
    for i in range(rest, len(vector), 4):
        a, b, c, d = vector[i], vector[i + 1], vector[i + 2], vector[i + 3]
        if a or b or c or d:
            for j in range(len(total)):
                pair = c * matrix[i + 2, j] + d * matrix[i + 3, j]
                total[j] += a * matrix[i, j] + b * matrix[i + 1, j] + pair


@no_inline
def _fill(target: Floats, value: float) -> None:
    for i in range(len(target)):
        target[i] = value


@no_inline
def _copy(target: Floats, source: Floats) -> None:
    for i in range(len(target)):
        target[i] = source[i]


@inline_llvm
def _add_states(step: Step, total: Floats, state: Floats) -> None:
    for i in range(len(step.owners)):
        total[step.owners[i]] += state[i] * step.out[0, i]
    if not len(step.owners):
        _add_product(total, state, step.out)


@inline_llvm
def _add_load(step: Step, state: Floats, load: Floats) -> None:
    for i in range(len(step.owners)):
        state[i] += load[step.owners[i]] * step.gain[0, i]
    if not len(step.owners):
        _add_product(state, load, step.gain)


@inline_llvm
def _advance(turn: Floats, reach: Floats, state: Floats) -> None:
    count = len(reach)
    for i in range(count):
        real = turn[i] * state[i] - turn[count + i] * state[count + i]
        imaginary = turn[i] * state[count + i] + turn[count + i] * state[i]
        alive = abs(real) + abs(imaginary) > _NEGLIGIBLE
        state[i], state[count + i] = real if alive else 0.0, imaginary if alive else 0.0


@inline_llvm
def _furthest(reach: Floats, state: Floats) -> float:
    """A bound on how far a state moves the reed."""
    count, total = len(reach), 0.0
    for i in range(count):
        total += reach[i] * (abs(state[i]) + abs(state[count + i]))
    return total


@inline_llvm
def _load_due(step: Step, passed: Floats, depths: Floats, push: Floats, due: Floats) -> None:
    """The damper works on the backward difference of the depth, which is zero out of contact. So
    the load has no jump at the touch, and still has the right impulse."""
    for j in range(len(passed)):
        memory = step.dashpot * max(2 * depths[0, j] - depths[1, j] / 2, 0.0)
        push[j] = max((step.spring + 1.5 * step.dashpot) * passed[j] - memory, 0.0)
    _add_product(due, push, step.pull)


@inline_llvm
def _balance(step: Step, rigid: float, depths: Floats, load: Floats, work: Floats) -> bool:
    """Improve a guess at the load until it is the one that it brings about."""
    size, places = len(load), depths.shape[1]
    unloaded, moved, due = work[0, :size], work[1, :size], work[2, :size]
    passed, push = work[3, :places], work[4, :places]
    for _ in range(_MOST_ITERATIONS):
        _copy(moved, unloaded)
        if len(step.owners):
            for i in range(size):
                moved[i] += load[i] * step.prompt[0, i]
        else:
            _add_product(moved, load, step.prompt)
        furthest, work[1, size] = 0.0, rigid
        for i in range(size):
            furthest += step.spans[i] * abs(moved[i])
        _fill(passed, rigid)
        _fill(due, 0.0)
        if rigid > furthest and not step.dashpot:
            _add_product(due, work[1, : size + 1], step.bedded)
        elif rigid > -furthest:
            _add_product(passed, moved, step.reed)
            _load_due(step, passed, depths, push, due)
        change = largest = 0.0
        for i in range(size):
            change = max(change, abs(due[i] - load[i]))
            largest = max(largest, abs(unloaded[i]), abs(due[i]))
        if change * step.feedback <= _SETTLED * largest:
            _copy(load, due)
            return True
        for i in range(size):
            load[i] += (due[i] - load[i]) / (1 + step.feedback / 2)
    return False


@kernel
def march(
    step: Step,
    first: int,
    rigid: Floats,
    ceiling: Floats,
    unopposed: Floats,
    state: Floats,
    depths: Floats,
    states: Floats,
    loads: Floats,
    work: Floats,
) -> bool:
    """Go once round from step `first`. False if some step's load could not be found.

    Args:
        rigid: (steps,) how far a rigid reed would be past the fell, m.
        unopposed: (steps, n) the coordinates with no fell.
        ceiling: (steps,) a bound on how far those two put the reed past it.
        state, depths: (2p,), and (2, m) the fell's last two depths. Both are carried on.
        states, loads: (steps, 2p) and (steps, n), to be filled. The last turn's loads are read.
        work: (5, the greater of n + 1 and m).
    """
    steps, size, touching = len(rigid), loads.shape[1], True
    for count in range(steps):
        now = (first + count) % steps
        load = loads[now]
        _copy(states[now], state)
        near = touching or ceiling[now] + _furthest(step.reach, state) > 0
        if near:
            for i in range(size):
                work[0, i] = unopposed[now, i]
                load[i] = 3 * (loads[now - 1, i] - loads[now - 2, i]) + loads[now - 3, i]
            _add_states(step, work[0, :size], state)
            if not _balance(step, rigid[now], depths, load, work):
                return False
            touching = False
            for j in range(depths.shape[1]):
                depths[0, j], depths[1, j] = max(work[3, j], 0.0), depths[0, j]
                touching |= depths[0, j] + depths[1, j] > 0
        else:
            _fill(load, 0.0)
        _advance(step.turn, step.reach, state)
        if near:
            _add_load(step, state, load)
    return True
