"""A reduced sley that runs against the fell, pick after pick."""

import math
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import csr_array

from batten.analytic.contact.march import Step, march
from batten.analytic.contact.poles import Poles
from batten.errors import SolverError
from batten.model.arrays import Complexes, Floats, Integers

_NUDGE = 0.01
"""The lopsided share of the fell's load that a run starts from. Without it a symmetric sley could
keep to a symmetric cycle that is unstable."""


class Bed(NamedTuple):
    """The fell, at m places along the cloth.

    Attributes:
        reed: (n, m) the reed's displacement there for a unit of each coordinate, m.
        widths: (m,) of cloth that each place stands for, m.
        stiffness, damping: per metre of cloth, N/m² and N·s/m².
    """

    reed: Floats
    widths: Floats
    stiffness: float
    damping: float


class FreeResponse(NamedTuple):
    """The steady motion with no fell, at equal steps over a turn.

    Attributes:
        period: of the turn, s.
        travel, speed: (steps,) of a rigid reed, from its front, m and m/s.
        motion, rate: (steps, n) the coordinates, and their rates of change.
    """

    period: float
    travel: Floats
    speed: Floats
    motion: Floats
    rate: Floats


class Touch(NamedTuple):
    """The reed and the fell at the steps of one pick that are in contact, or near it.

    Attributes:
        steps: (k,) ascending.
        passed: (k, m) how far the reed is past the fell's place of rest, m.
        trial_force: (k, m) the fell's force per metre where it is positive, N/m. Elsewhere the
            fell is left behind, and this passes through zero without a jump.
    """

    steps: Integers
    passed: Floats
    trial_force: Floats


class ContactIntegrator:
    """Its state is carried from each pick to the next, even if the penetration changes.

    Attributes:
        penetration: how far a rigid sley would push the fell, m.
        loads: (steps, n) the fell's load on the coordinates through the last pick.
        fading: what is left after a pick of the slowest free vibration that moves the reed.
    """

    def __init__(self, poles: Poles, bed: Bed, free: FreeResponse, penetration: float) -> None:
        self.bed, self.free, self.penetration = bed, free, penetration
        (steps, size), places = free.motion.shape, len(bed.widths)
        kept = poles.rates.imag >= 0
        self._poles, self._kept, self._first = poles, kept, int(np.argmin(free.travel))
        rates, into = poles.rates[kept], poles.into[:, kept]
        out = poles.out[kept] * np.where(rates.imag > 0, 2, 1)[:, None]
        step, prompt = _step_of(rates, into, out, bed, free.period / steps)
        self._step = _thinned(step) if poles.is_apart else step
        both = np.hstack([step.out, _real_rows(rates[:, None] * out)])
        self._out: Any = csr_array(both) if poles.is_apart else both
        self._prompt = np.hstack([step.prompt, ((prompt * rates) @ out).real])
        self._spread = np.abs(free.motion) @ step.spans
        self._states, self.loads = np.zeros((steps, 2 * len(rates))), np.zeros((steps, size))
        self._depths, self._work = np.zeros((2, places)), np.zeros((5, max(size + 1, places)))
        lopsided = _NUDGE * bed.stiffness * (penetration or 1e-6) * np.linspace(0, 1, places) ** 2
        start = lopsided @ self._step.pull @ into / -rates
        self._state = np.append(start.real, start.imag)
        felt = np.abs(start) * self._step.reach
        self.fading = math.exp(free.period * rates.real[felt >= 1e-6 * felt.max()].max())

    @property
    def ringing(self) -> Floats:
        """(2, n) what the beats have left in the coordinates and their rates, between two picks."""
        return np.reshape(self._state @ self._out, (2, -1))

    @ringing.setter
    def ringing(self, given: Floats) -> None:
        start = self._poles.released(*given)[self._kept]
        self._state = np.append(start.real, start.imag)

    def run(self) -> Floats:
        """Beat one pick. The state after it is returned, scaled to what it does to the reed, m."""
        rigid = self.free.travel + self.penetration
        if not march(
            self._step,
            self._first,
            *(rigid, rigid + self._spread, self.free.motion),
            *(self._state, self._depths, self._states, self.loads, self._work),
        ) or not np.all(np.isfinite(self._state)):
            raise SolverError(
                "the fell is so much stiffer than the sley that its force could not be found; "
                "check its stiffness and damping, which are per metre of cloth"
            )
        return self._state * np.tile(self._step.reach, 2)

    @property
    def yielding(self) -> float:
        """About the most that the fell's load bent the sley in the last pick, if slowly, m."""
        greatest = self.loads[np.argmax(np.einsum("sn,sn->s", self.loads, self.loads))]
        return float(np.abs(greatest @ self.bed.reed).max())

    def motion(self, steps: Integers | slice = slice(None)) -> tuple[Floats, Floats]:
        """(steps, n) the coordinates through the last pick, and their rates of change."""
        both, loads = self._states[steps] @ self._out, self.loads[steps]
        loaded, size = np.flatnonzero(loads.any(axis=1)), loads.shape[1]
        both[loaded] += loads[loaded] @ self._prompt
        return self.free.motion[steps] + both[:, :size], self.free.rate[steps] + both[:, size:]

    def touch(self) -> Touch:
        """The contact of the last pick."""
        travel, bed = self.free.travel, self.bed
        loaded = self.loads.any(axis=1) | (travel >= min(-self.penetration, travel.max()))
        steps = np.flatnonzero(loaded | np.roll(loaded, 1) | np.roll(loaded, -1))
        motion, rate = self.motion(steps)
        passed = motion @ bed.reed + (self.free.travel[steps, None] + self.penetration)
        trial_force = bed.stiffness * passed
        if bed.damping:
            viscous = bed.damping * (rate @ bed.reed + self.free.speed[steps, None])
            trial_force += np.where(passed > 0, viscous, np.minimum(viscous, 0.0))
        return Touch(steps, passed, trial_force)

    def peak_force(self) -> float:
        """The greatest force of the whole fell in the last pick, N."""
        return float((np.maximum(self.touch().trial_force, 0.0) @ self.bed.widths).max(initial=0.0))


def _step_of(
    rates: Complexes, into: Complexes, out: Complexes, bed: Bed, time: float
) -> tuple[Step, Complexes]:
    """The step, and (n, p) what a load adds to the poles at once."""
    growth = np.expm1(rates * time)
    late = (growth - rates * time) / (rates**2 * time)
    gain = into * (growth**2 / (rates**2 * time))
    prompt, pull = ((into * late) @ out).real.copy(), -(bed.reed * bed.widths).T.copy()
    dashpot = bed.damping / time
    bedded = np.vstack([bed.reed @ pull, pull.sum(axis=0)])
    feedback = _norm_bound(prompt @ bedded[:-1]) * (bed.stiffness + 1.5 * dashpot)
    step = Step(
        turn=np.append(growth.real + 1, growth.imag),
        gain=np.ascontiguousarray(np.hstack([gain.real, gain.imag])),
        out=_real_rows(out),
        prompt=prompt,
        owners=np.empty(0, int),
        reed=np.ascontiguousarray(bed.reed),
        pull=pull,
        bedded=bed.stiffness * bedded,
        reach=np.hypot(out.real @ bed.reed, out.imag @ bed.reed).max(axis=1),
        spans=np.abs(bed.reed).max(axis=1),
        spring=float(bed.stiffness),
        dashpot=float(dashpot),
        feedback=float(feedback),
    )
    return step, into * late


def _thinned(step: Step) -> Step:
    """Of poles that each belong to one coordinate."""
    rows = {"gain": step.gain, "out": step.out.T, "prompt": step.prompt}
    owners = (np.abs(step.gain) + np.abs(step.out.T)).argmax(axis=0)
    sums: dict[str, Any] = {
        name: matrix.sum(axis=0, keepdims=True) for name, matrix in rows.items()
    }
    return step._replace(owners=owners, **sums)


def _norm_bound(matrix: Floats) -> float:
    """At least its greatest singular value, and for most not much more."""
    return float(np.linalg.norm(matrix.T @ matrix) ** 0.5)


def _real_rows(out: Complexes) -> Floats:
    """The matrix that takes a state to the real part of its poles' product with `out`."""
    return np.ascontiguousarray(np.vstack([out.real, -out.imag]))
