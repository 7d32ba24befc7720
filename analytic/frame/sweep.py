"""One pass over a frame, which counts the modes below a trial frequency.

The sweep carries Z, the dynamic stiffness of all that lies behind it. A step with the transfer
matrix [[T₁₁, T₁₂], [T₂₁, T₂₂]] has the stiffness K = T₁₂⁻¹T₁₁ when its far end is clamped, and

    Z ← (T₂₁ + T₂₂Z)(K + Z)⁻¹T₁₂⁻¹

This Riccati form subtracts no large stiffness from another, so it keeps its digits on a very short
step and at a rigid support, though not on one just beyond the other. The negative eigenvalues of
the pivots K + Z count the modes, since no step has a clamped mode of its own (Wittrick and
Williams, Q. J. Mech. Appl. Math. 24, 1971). A leg's own pivots count its clamped modes. The product
of det(K + Z) · det T₁₂ has no poles, and does not depend on how the spans are cut into steps.
"""

import math
from typing import NamedTuple

import numpy as np

from batten.analytic.compiled import inline_llvm, no_inline
from batten.analytic.frame import blocks
from batten.analytic.frame import program as op
from batten.analytic.frame.blocks import add, add_product, clear, copy, transpose
from batten.analytic.frame.program import Program
from batten.analytic.frame.runs import RUN_PHASE
from batten.analytic.frame.spans import DECAY, LENGTH, MAX_PHASE, wave_number
from batten.analytic.roots import Trial
from batten.analytic.stack import stack_matrix
from batten.model.arrays import Floats
from batten.model.frame.slices import FREEDOMS, WARPING
from batten.model.limits import ELEMENTS

# A step's blocks: K, T₁₂⁻¹, T₂₁ᵀ and T₂₂ᵀ.
_CLAMPED, _INVERSE, _T21, _T22 = range(4)
# The blocks of Z: at the running node, between the two, and at the other.
_OWN, _BETWEEN, _OTHER = range(3)


class Scratch(NamedTuple):
    """What a sweep writes. Each total is a count, of steps or of modes, and a log |determinant|.
    A span's are followed by the eigenvalue that they are for."""

    steps: Floats
    step_totals: Floats
    legs: Floats
    leg_totals: Floats
    front: Floats


def scratch_for(program: Program) -> Scratch:
    """Room for one thread to sweep in."""
    spans, kinds = len(program.sizes), len(program.links)
    shapes = (spans, 4, 8, 8), (spans, 3), (kinds, 3, 8, 8), (kinds, 2), (3, 8, 8)
    (scratch := Scratch(*map(np.zeros, shapes))).step_totals[:, 2] = -1.0
    return scratch


@no_inline
def probe(program: Program, scratch: Scratch, omega: float) -> Trial:
    """Try a circular frequency above zero."""
    nudge = 2.0**-52
    while nudge < 1e-11:
        count, log_size = _sweep(program, scratch, omega * omega)
        if math.isfinite(log_size):
            return omega, count, log_size
        omega *= 1 - nudge  # A pivot was exactly zero.
        nudge *= 4
    raise ArithmeticError("the frequency determinant left the range of double precision")


@inline_llvm
def _prepare(program: Program, scratch: Scratch, span: int, eigenvalue: float) -> bool:
    """Cut a span into equal steps, and find their blocks. False for a run that is too long."""
    if scratch.step_totals[span, 2] == eigenvalue:
        return True
    sizes, out = program.sizes[span], scratch.steps[span]
    phase = wave_number(sizes, eigenvalue) * sizes[LENGTH]
    if not phase < MAX_PHASE * ELEMENTS:
        raise ArithmeticError("a member is too many wavelengths long")
    steps = int(phase / MAX_PHASE) + 1
    transfer, t11, t12, inverse = (
        stack_matrix(16),
        stack_matrix(8),
        stack_matrix(8),
        stack_matrix(8),
    )
    if not program.runs[span, 1]:
        length = sizes[LENGTH] / steps
        blocks.exponential(program.rates[span], eigenvalue, length, phase / steps, transfer)
    elif phase < RUN_PHASE:
        blocks.polynomial(program.transfers[program.runs[span, 0]], eigenvalue, transfer)
    else:
        return False
    clear(t11)
    clear(t12)
    used = FREEDOMS if sizes[DECAY] > 0 else WARPING
    t12[WARPING, WARPING] = 1.0
    for i in range(used):
        for j in range(used):
            t11[i, j], t12[i, j] = transfer[i, j], transfer[i, FREEDOMS + j]
            out[_T21, j, i] = transfer[FREEDOMS + i, j]
            out[_T22, j, i] = transfer[FREEDOMS + i, FREEDOMS + j]
    scratch.step_totals[span, 0], scratch.step_totals[span, 2] = steps, eigenvalue
    scratch.step_totals[span, 1] = steps * blocks.invert(t12, out[_INVERSE])
    out[_INVERSE, WARPING, WARPING] *= used == FREEDOMS
    transpose(out[_INVERSE], inverse)
    clear(out[_CLAMPED])
    add_product(inverse, t11, 1.0, out[_CLAMPED])
    return True


@inline_llvm
def _sweep(program: Program, scratch: Scratch, eigenvalue: float) -> tuple[int, float]:
    front, count, log_size, line, first, tied = scratch.front, 0, 0.0, 0, False, False
    _restart(front)
    while line < len(program.operations):
        operation, index, line = program.operations[line, 0], program.operations[line, 1], line + 1
        negative, log_pivots = 0, 0.0
        if operation == op.POINT:
            add(program.points[index, 0], 1.0, front[_OWN])
            add(program.points[index, 1], -eigenvalue, front[_OWN])
        elif operation == op.SPAN:
            if _prepare(program, scratch, index, eigenvalue):
                negative, log_pivots = _cross(scratch, index, first, tied)
                line, first = line + program.runs[index, 1], False
        elif operation == op.TIE:
            first = tied = True
        elif operation == op.SWAP:
            _swap(front)
        elif operation == op.JOINT:
            negative, log_pivots = _cross_joint(front, program.links[index // 2, 2 + index % 2])
        elif operation == op.STORE:
            _store(front, program.links[index], scratch.legs[index], tied)
            scratch.leg_totals[index, 0], scratch.leg_totals[index, 1] = count, log_size
            count, log_size = 0, 0.0
        elif operation == op.ADD:
            for block in range(3):
                add(scratch.legs[index, block], 1.0, front[block])
            negative, log_pivots = int(scratch.leg_totals[index, 0]), scratch.leg_totals[index, 1]
        else:
            negative, log_pivots = _close(front)
        count, log_size = count + negative, log_size + log_pivots
    return count, log_size


@inline_llvm
def _cross(scratch: Scratch, span: int, first: bool, tied: bool) -> tuple[int, float]:
    """Carry Z over a span. Unless the two nodes are `tied`, the other plays no part."""
    front, step, count, log_size = (
        scratch.front,
        scratch.steps[span],
        0,
        scratch.step_totals[span, 1],
    )
    if first:
        copy(step[_CLAMPED], front[_OTHER])
        add_product(step[_T22], step[_INVERSE], 1.0, front[_OWN])
        for i in range(FREEDOMS):
            for j in range(FREEDOMS):
                front[_BETWEEN, i, j] = -step[_INVERSE, j, i]
    for _ in range(int(scratch.step_totals[span, 0]) - first):
        negative, log_pivots = _step(front, step, tied)
        count, log_size = count + negative, log_size + log_pivots
    return count, log_size


@no_inline
def _step(front: Floats, step: Floats, tied: bool) -> tuple[int, float]:
    own, pivot, right = front[_OWN], stack_matrix(8), stack_matrix(8)
    copy(own, pivot)
    add(step[_CLAMPED], 1.0, pivot)
    totals = _factor(pivot)
    copy(step[_T21], right)
    add_product(own, step[_T22], 1.0, right)
    blocks.solve(pivot, right)
    clear(own)
    add_product(step[_INVERSE], right, 1.0, own)
    for i in range(FREEDOMS):
        for j in range(i):
            own[i, j] = own[j, i] = (own[i, j] + own[j, i]) / 2
    if tied:
        _eliminate(front, pivot, right)
        add_product(step[_INVERSE], right, 1.0, front[_BETWEEN])
    return totals


@no_inline
def _cross_joint(front: Floats, root: Floats) -> tuple[int, float]:
    """Z ← Z − ZR(I + RᵀZR)⁻¹RᵀZ, which needs no inverse of the compliance RRᵀ."""
    pivot, own, between, solved = stack_matrix(8), stack_matrix(8), stack_matrix(8), stack_matrix(8)
    clear(pivot)
    clear(own)
    clear(between)
    add_product(root, front[_OWN], 1.0, own)
    add_product(root, front[_BETWEEN], 1.0, between)
    transpose(own, solved)
    add_product(root, solved, 1.0, pivot)
    for i in range(FREEDOMS):
        pivot[i, i] += 1.0
    totals = blocks.factor(pivot)
    copy(own, solved)
    blocks.solve(pivot, solved)
    add_product(own, solved, -1.0, front[_OWN])
    add_product(solved, between, -1.0, front[_BETWEEN])
    copy(between, solved)
    blocks.solve(pivot, solved)
    add_product(between, solved, -1.0, front[_OTHER])
    return totals


@inline_llvm
def _close(front: Floats) -> tuple[int, float]:
    totals = _factor(front[_OWN])
    _eliminate(front, front[_OWN], stack_matrix(8))
    return totals


@inline_llvm
def _factor(pivot: Floats) -> tuple[int, float]:
    if pivot[WARPING, WARPING] == 0:  # Neither side warps.
        pivot[WARPING, WARPING] = 1.0
    return blocks.factor(pivot)


@inline_llvm
def _eliminate(front: Floats, factors: Floats, solved: Floats) -> None:
    """Take the running node out of the other's stiffness, and leave pivot⁻¹ · Z between them."""
    copy(front[_BETWEEN], solved)
    blocks.solve(factors, solved)
    add_product(front[_BETWEEN], solved, -1.0, front[_OTHER])
    clear(front[_BETWEEN])


@no_inline
def _store(front: Floats, links: Floats, leg: Floats, tied: bool) -> None:
    """A leg's stiffness in the freedoms of the beam and the shaft."""
    half = stack_matrix(8)
    for block in range(3 if tied else 1):
        clear(half)
        clear(leg[block])
        add_product(front[block], links[int(block == _OTHER)], 1.0, half)
        add_product(half, links[int(block != _OWN)], 1.0, leg[block])
    _restart(front)


@inline_llvm
def _restart(front: Floats) -> None:
    for block in range(3):
        clear(front[block])


@no_inline
def _swap(front: Floats) -> None:
    held = stack_matrix(8)
    copy(front[_OWN], held)
    copy(front[_OTHER], front[_OWN])
    copy(held, front[_OTHER])
    transpose(front[_BETWEEN], held)
    copy(held, front[_BETWEEN])
