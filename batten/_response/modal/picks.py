"""The picks of a reduced sley at one speed, one size of model and one number of steps."""

import math
from collections.abc import Iterator
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from batten._response.drive.cycle import DriveCycle
from batten._response.drive.series import analyse, synthesise
from batten._response.modal.model import ModalModel
from batten._response.operating import Cloth
from batten._response.readings.cloth import LaidPick, laid
from batten.analytic.contact.integrator import Bed, ContactIntegrator, FreeResponse
from batten.analytic.contact.settling import (
    IRREGULAR_PICKS,
    rough_penetration,
    settle,
    settle_at_force,
)
from batten.model.arrays import Complexes, Floats, frozen
from batten.results.contact import Contact

_FRONT_STEPS = 36_000
_SCREENED, _IN_PLAY = 7, 0.6
"""The beam is read at every so many steps, and at all where it has this share of its most."""


def contact_of(
    integrator: ContactIntegrator, x: Floats, beat_up_angle: float, period: int | None
) -> Contact:
    """The contact at places x, with angles counted from `beat_up_angle`."""
    touch, steps = integrator.touch(), len(integrator.loads)
    pressed = touch.trial_force > 0
    hardest = np.full(steps, -np.inf)
    hardest[touch.steps] = touch.trial_force.max(axis=1)
    rigid = integrator.free.travel + integrator.penetration > 0
    return Contact(
        penetration=integrator.penetration,
        x=x,
        widths=integrator.bed.widths,
        steps=frozen(touch.steps),
        force=frozen(np.maximum(touch.trial_force, 0.0)),
        advance=frozen(touch.passed.max(axis=0)),
        angles=frozen(_angles(hardest, beat_up_angle)),
        touches=frozen(_runs(pressed)),
        beats=int(_runs(rigid)),
        period=period,
    )


def _runs(holds: np.ndarray) -> np.ndarray:
    """How many stretches there are, round the first axis, through which something holds."""
    starts = (holds & ~np.roll(holds, 1, axis=0)).sum(axis=0)
    return np.asarray(np.maximum(starts, holds.any(axis=0)))


def _angles(hardest: Floats, beat_up_angle: float) -> Floats:
    """(n, 2) where the hardest push on the reed passes zero, on its way up and then down."""
    pressed, step = hardest > 0, math.tau / len(hardest)
    if pressed.all():
        return np.array([[-math.pi, math.pi]])
    crossings = []
    for way in (-1, 1):
        beside = np.roll(hardest, -way)
        last = np.flatnonzero(pressed & (beside <= 0))
        crossings.append((last + way * hardest[last] / (hardest[last] - beside[last])) * step)
    starts, ends = crossings
    lengths = (np.roll(ends, -int(pressed[0] and pressed[-1])) - starts) % math.tau
    middles = np.remainder(starts + lengths / 2 - beat_up_angle + math.pi, math.tau) - math.pi
    return np.asarray((middles[:, None] + np.outer(lengths, [-0.5, 0.5]))[np.argsort(middles)])


class InitialState(NamedTuple):
    """An integrator's `penetration` and its `ringing`; that is None if it is not known."""

    penetration: float
    ringing: Floats | None


class Trial(NamedTuple):
    """What is run.

    Attributes:
        travel: the series of the drive's, or of another that its table allows.
        cloth: None for the prescribed pulse.
        tolerance: of the settling.
        radius: of the swing, which makes the drive's load a torque.
        lever: the travel of the reed at the fell, over that of the beam's axis.
        start: where a like run ended, from which this one goes on to the same motion.
    """

    model: ModalModel
    cycle: DriveCycle
    travel: Complexes
    cloth: Cloth | None
    picks_per_minute: float
    steps: int
    tolerance: float
    radius: float | None = None
    start: InitialState | None = None
    lever: float = 1.0


class Pick:
    """One turn at equal steps from shaft angle 0. Its readings are worked out when asked for.

    Attributes:
        motion: (steps, n) the coordinates.
        carried: (steps, n + 2) what the model's `forces` are mixed by.
        fell_force: (steps,) N.
        ringing, fading: the integrator's after this pick, if there is contact.
    """

    ringing: Floats | None = None
    fading = 0.0

    def __init__(
        self, trial: Trial, swing: Floats, state: tuple[Floats, Floats], fell: Floats | Contact
    ) -> None:
        self.model, self._trial = trial.model, trial
        self.motion, rate = state
        self.carried = np.hstack([self.motion + rate @ self.model.force_damping, swing])
        self.contact = fell if isinstance(fell, Contact) else None
        self.fell_force = np.zeros(trial.steps) if isinstance(fell, Contact) else fell
        if self.contact:
            self.fell_force[self.contact.steps] = self.contact.force @ self.contact.widths

    @cached_property
    def profile(self) -> Floats:
        """The reed's deviation at beat-up."""
        return self._at_beat_up @ self.model.deviation

    @cached_property
    def displacement(self) -> Floats:
        """(steps, places)."""
        return np.asarray(self.model.reed.T @ self.motion.T).T  # So, it is quick to scan.

    @cached_property
    def laid(self) -> LaidPick:
        """Where it leaves the weft."""
        trial, model = self._trial, self.model
        rigid = trial.lever * synthesise(trial.travel[: trial.steps // 2], trial.steps)
        return laid(model.shapes.places, rigid, self.displacement, self._at_beat_up @ model.reed)

    @cached_property
    def _at_beat_up(self) -> Floats:
        """The coordinates there, between steps."""
        step, part = divmod(self._trial.cycle.beat_up_angle / math.tau * len(self.motion), 1)
        near = np.arange(-1, 3)
        weights = np.linalg.solve(np.vander(near).T, part ** np.arange(3, -1, -1))
        return np.asarray(weights @ self.motion.take(int(step) + near, axis=0, mode="wrap"))

    @cached_property
    def deviation(self) -> Floats:
        """(steps, places)."""
        return np.asarray(self.model.deviation.T @ self.motion.T).T

    @cached_property
    def peak_deviation(self) -> float:
        """As in a `Response`."""
        return float(max(np.ptp(self.deviation, axis=1).max(), np.ptp(self.profile)))

    @cached_property
    def peaks(self) -> list[Floats]:
        """At each place, the greatest moment, torque, blade force and blade torque. Where the first
        two are small, they are rough."""
        return [self._peak(rows, screened=n < 2) for n, rows in enumerate(self.model.forces[:4])]

    def _peak(self, rows: Floats, *, screened: bool) -> Floats:
        if not rows.any():
            return np.zeros(rows.shape[1])
        sizes = np.abs(self.carried[::_SCREENED] @ rows).max(axis=0)
        high = sizes >= _IN_PLAY * sizes.max() * screened
        history = rows[:, high].T @ self.carried.T
        sizes[high] = np.maximum(history.max(axis=1), -history.min(axis=1))
        return np.asarray(sizes)


def picks_of(trial: Trial) -> Iterator[Pick]:
    """One pick, or each of those after which the motion repeats, or many if it never does."""
    model, cycle, cloth, steps = trial.model, trial.cycle, trial.cloth, trial.steps
    widths, period = model.shapes.places.widths, 60 / trial.picks_per_minute
    travel = trial.travel[: steps // 4]
    orders = np.arange(min(2 * len(travel), steps // 2) if cloth else steps // 2)
    rates = 1j * orders * math.tau / period
    travel = np.pad(travel.astype(complex), (0, len(orders) - len(travel)))
    speed = synthesise(rates * travel, steps)
    pulse = cycle.pulse(orders) * cycle.beat_up_force * (cloth is None)
    sizes = np.column_stack([rates**2 * travel, analyse(speed**2)[orders], pulse])
    loads = np.vstack([model.swing, -model.reed @ widths / widths.sum()])
    series = model.poles.respond(rates.imag, sizes, loads)
    state = synthesise(series, steps), synthesise(rates[:, None] * series, steps)
    *swing, force = synthesise(sizes, steps).T
    if cloth is None:
        yield Pick(trial, np.transpose(swing), state, force)
        return
    behind = synthesise(travel, steps) - _front(travel.tobytes())
    free = FreeResponse(period, cloth.lever * behind, cloth.lever * speed, *state)
    integrator, repeat = _settled(trial, cloth, free)
    for index in range(repeat or IRREGULAR_PICKS):
        if index:
            integrator.run()
        contact = contact_of(
            integrator, model.shapes.places.reed_x, cycle.beat_up_angle, repeat or None
        )
        pick = Pick(trial, np.transpose(swing), integrator.motion(), contact)
        pick.ringing, pick.fading = integrator.ringing, integrator.fading
        yield pick


def _settled(trial: Trial, cloth: Cloth, free: FreeResponse) -> tuple[ContactIntegrator, int]:
    model, force = trial.model, trial.cycle.beat_up_force
    bed = Bed(model.reed, model.shapes.places.widths, cloth.stiffness, cloth.damping)
    if (penetration := trial.start.penetration if trial.start else cloth.penetration) is None:
        flung = np.max(free.travel + free.motion @ (bed.reed @ bed.widths / bed.widths.sum()))
        penetration = force * rough_penetration(bed) - float(flung)
    integrator = ContactIntegrator(model.poles, bed, free, penetration)
    if trial.start and trial.start.ringing is not None:
        integrator.ringing = trial.start.ringing
    if cloth.penetration is None:
        return integrator, settle_at_force(integrator, force, trial.tolerance)
    return integrator, settle(integrator, trial.tolerance)


@lru_cache(maxsize=16)
def _front(travel: bytes) -> float:
    """The greatest travel, which lies between steps."""
    return float(
        synthesise(np.frombuffer(travel, complex)[: _FRONT_STEPS // 2], _FRONT_STEPS).max()
    )
