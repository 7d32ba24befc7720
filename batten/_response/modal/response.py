"""A reduced sley at any speed, refined until half its resolution gives the same answer."""

import itertools
import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from batten._response.drive.spread import range_of
from batten._response.modal.model import ModalModel, Size
from batten._response.modal.outcome import Detail, Outcome
from batten._response.modal.picks import Trial
from batten._response.modal.shapes import MOST_KEPT_MODES, first_size, shapes_of
from batten._response.operating import OperatingCase
from batten._response.readings.assembling import Histories, assembled
from batten._response.readings.cloth import pressed
from batten._workers import checkpoint
from batten.errors import Doubt, SolverError
from batten.model.arrays import Floats, frozen
from batten.results.contact import Contact
from batten.results.response import DrivePoint, Response

ANOTHER_MOTION = "a shock can put the sley into another steady motion"
NO_CONTACT = "the reed never touches the cloth, so the loom cannot weave"

_STEP_UNIT, _MOST_FIRST_STEPS = 1440, 11_520
_RADIANS_IN_A_STEP = 0.2
_STEPS_IN_CONTACT = 100
_MOST_SAMPLES = 25_000_000
"""Of shaft angles × places. This bounds the memory."""
_ROUGH, _ROUGH_ENVELOPE = 1e-2, 0.15
"""Changes that are accepted, with a warning: at the limits of size, and if no two picks agree."""
_CHANGE_OVER_ERROR = 3.0
"""Errors fall as the square of the resolution or faster, so a third of the change is left."""
_FINEST = 2e-4
"""The places at which the fell acts and the beam is read allow no finer tolerance."""
_SETTLING, _ROUGH_SETTLING = 0.05, 0.7
"""As a share of the tolerance."""
_ALTERNATIVES_IN_CONTACT = 16


class ModalResponse:
    """It keeps the largest model that any speed has needed.

    Attributes:
        model: that model.
        allowed: the change, from half the resolution, that is accepted.
        leeway: the loads within the sley may change by so many times as much.
        explores: whether it also seeks another steady motion, and runs a cam table's other laws.
    """

    leeway, explores = 1.0, True

    def __init__(self, operating: OperatingCase) -> None:
        self._operating, self.allowed = (
            operating,
            _CHANGE_OVER_ERROR * max(operating.tolerance, _FINEST),
        )
        if operating.tolerance < _FINEST:
            text = f"with contact, a frame or measured damping, the finest tolerance is {_FINEST:g}"
            operating.doubts.append(Doubt("tolerance-limited", text))
        self._slow: Floats | None = None
        self._build(first_size(operating.case))

    def compliance(self) -> float:
        """The reed's greatest displacement under an even 1 N/m, m."""
        reed = self.model.reed
        return float(np.abs(reed @ self.model.shapes.places.widths @ reed).max())

    def at(self, picks_per_minute: float, detail: Detail = "life") -> Response:
        """The response at one speed."""
        fine, coarse, change = self.converge(picks_per_minute)
        doubts, bounds = tuple(self.doubts(fine, coarse, change)), self.range(fine, coarse)
        strength = fine.strength(self._operating.case, detail)
        strength["bearing_loads"] = fine.bearing_loads(self._operating.case)
        return self._response(fine, bounds, doubts, truncation=change, **strength)

    def rough(self, picks_per_minute: float, detail: Detail = "motion") -> Response:
        """One run at half the resolution, with no check of convergence, so confirm it by `at`."""
        outcome = self.rough_outcome(picks_per_minute)
        strength = outcome.strength(self._operating.case, detail)
        at = f"at {picks_per_minute:g} picks/min"
        doubts = tuple(_contact_doubts(outcome.contact, at)) if outcome.contact else ()
        return self._response(outcome, None, doubts, truncation=1.0, **strength)

    def rough_outcome(self, picks_per_minute: float) -> Outcome:
        """That run alone."""
        steps = self._first_steps(picks_per_minute) // 2
        return self._run(self._coarse, picks_per_minute, steps, roughly=True)

    def converge(self, speed: float) -> tuple[Outcome, Outcome, float]:
        """The answer, the one at half its resolution, and the change between them."""
        tolerance, steps = self.allowed, self._first_steps(speed)
        coarse = self._run(self._coarse, speed, steps // 2)
        # Shorter waves than this would feel the fell's places one by one.
        places = self.model.shapes.places
        most_modes = (
            MOST_KEPT_MODES
            if self._operating.case.spatial
            else min(MOST_KEPT_MODES, len(places.x) // 3)
        )
        for attempt in itertools.count():
            fine = self._run(self.model, speed, steps, coarse)
            change = fine.change(coarse, self.leeway)
            # Two samples of an irregular motion differ, however fine they are.
            if change <= tolerance or (not fine.period and (attempt or change <= _ROUGH_ENVELOPE)):
                break
            between = self._run(self.model, speed, steps // 2, fine)
            of_steps = fine.change(between, self.leeway)
            of_size = between.change(coarse, self.leeway)
            least = min(tolerance / 2, max(of_steps, of_size))
            finer = of_steps >= least and 2 * steps * len(fine.peaks[0]) <= _MOST_SAMPLES
            larger = of_size >= least and 2 * self._size.modes <= most_modes
            if not (finer or larger):
                if change <= max(_ROUGH, tolerance):
                    break
                raise SolverError(
                    f"at {speed:g} picks/min, with {len(self.model.omegas)} coordinates and "
                    f"{steps:,} steps, the response still changes by {change:.1e}; smooth the "
                    "motion, give more damping, or accept a larger tolerance"
                )
            if larger:
                self._build(
                    Size(2 * self._size.modes, min(2 * self._size.patches, len(places.x) // 4))
                )
            steps *= 1 + finer
            coarse = self._run(self._coarse, speed, steps // 2, fine)
        return fine, coarse, change

    def range(self, fine: Outcome, coarse: Outcome) -> tuple[float, float] | None:
        """Of the deviation at beat-up, from what a table's other laws change in the coarse run."""
        if (laws := self._operating.cycle.alternatives) is None or not self.explores:
            return None
        laws = laws[: _ALTERNATIVES_IN_CONTACT if fine.contact else None]
        trial = coarse.trial._replace(start=coarse.start_for(coarse.trial.model))
        others = np.array([Outcome(trial._replace(travel=law)).beat_up_deviation for law in laws])
        shift = fine.beat_up_deviation - coarse.beat_up_deviation
        return range_of(fine.beat_up_deviation, others + shift)

    def doubts(self, outcome: Outcome, coarse: Outcome, change: float) -> Iterator[Doubt]:
        """The warnings of one speed."""
        at = f"at {outcome.trial.picks_per_minute:g} picks/min"
        if outcome.period != 1:
            repeats = (
                f"repeats only every {outcome.period} picks" if outcome.period else "never repeats"
            )
            yield Doubt(
                "irregular-motion",
                f"{at} the motion {repeats}, so the picks are beaten unequally. The "
                "figures are those of the worst pick; change the speed, or add damping",
            )
        if change > self.allowed:
            yield Doubt(
                "not-converged", f"{at} the figures are accurate to only about {change:.1%}"
            )
        if not (contact := outcome.contact):
            return
        if self.explores and (rival := coarse.rival()):
            bent, force = rival.peak_deviation * 1e6, rival.pick.fell_force.max()
            yield Doubt(
                "another-motion",
                f"{at} {ANOTHER_MOTION}, with a worst deviation of {bent:,.0f} µm and a fell force "
                f"of {force:,.0f} N; change the speed, or add damping",
            )
        yield from _contact_doubts(contact, at)

    def _response(
        self,
        outcome: Outcome,
        bounds: tuple[float, float] | None,
        doubts: tuple[Doubt, ...],
        **rest: Any,
    ) -> Response:
        trial, model, pick = outcome.trial, outcome.trial.model, outcome.pick
        *blades, drive = (pick.carried @ rows for rows in model.forces[2:5])
        points = zip(model.shapes.drive_points, frozen(drive).T[1:], strict=True)
        reed = pick.displacement, pick.deviation
        return assembled(
            self._operating,
            model.shapes.places,
            trial.picks_per_minute,
            Histories(*reed, blades[0], blades[1], pick.fell_force, drive[:, 0]),
            pick.profile,
            (outcome.laid, self._crawl(outcome)),
            (outcome.peaks[0], outcome.peaks[1]),
            bounds,
            doubts,
            harmonics=trial.steps // 2 - 1,
            drive_points=tuple(DrivePoint(*label, load) for label, load in points),
            contact=outcome.contact,
            coordinates=len(model.omegas),
            **rest,
        )

    def _crawl(self, outcome: Outcome) -> Floats:
        """The line of a pick that is laid slowly, with the fell where it is at speed."""
        reed, places = self.model.reed, self.model.shapes.places
        if (cloth := self._operating.cloth) and outcome.contact:
            return pressed(reed, cloth.stiffness * places.widths, outcome.contact.penetration)
        if self._slow is None:
            self._slow = self._operating.crawl(places, reed @ places.widths @ reed)
        return self._slow

    def _build(self, size: Size) -> None:
        operating = self._operating
        shapes = shapes_of(operating.case, operating.method, operating.phase, size)
        self._size, self.model, self._coarse = (
            size,
            ModalModel(shapes),
            ModalModel(shapes, coarse=True),
        )

    def _run(
        self,
        model: ModalModel,
        speed: float,
        steps: int,
        like: Outcome | None = None,
        *,
        roughly: bool = False,
    ) -> Outcome:
        checkpoint()
        operating, start = self._operating, like.start_for(model) if like else None
        settling = (_ROUGH_SETTLING if roughly else _SETTLING) * max(operating.tolerance, _FINEST)
        drive, radius = (operating.cycle, operating.cycle.travel, operating.cloth), operating.radius
        return Outcome(Trial(model, *drive, speed, steps, settling, radius, start, operating.lever))

    def _first_steps(self, speed: float) -> int:
        """Enough for the vibration that moves the reed most, and for the beat."""
        operating, model = self._operating, self.model
        cycle, cloth, widths = operating.cycle, operating.cloth, model.shapes.places.widths
        felt = model.reed**2 @ widths
        main = np.argmax(felt)
        omega = model.omegas[main] * math.sqrt(1 + (cloth.stiffness if cloth else 0) * felt[main])
        steps = 60 / speed * omega / _RADIANS_IN_A_STEP
        if cloth:
            depth = cloth.penetration or cycle.beat_up_force / (cloth.stiffness * widths.sum())
            beat = math.sqrt(8 * depth / np.abs(cycle.travel[1:]).sum())
            steps = max(steps, _STEPS_IN_CONTACT * math.tau / beat)
        steps = max(min(steps, _MOST_FIRST_STEPS), 8 * cycle.least_harmonics)
        return _STEP_UNIT * math.ceil(steps / _STEP_UNIT)


def _contact_doubts(contact: Contact, at: str) -> Iterator[Doubt]:
    if not contact.touches.any():
        yield Doubt("no-contact", f"{at} {NO_CONTACT}; check the stiffnesses and the penetration")
    elif len(contact.untouched):
        share = contact.widths[contact.touches == 0].sum() / contact.widths.sum()
        text = f"{at} the reed never touches {share:.0%} of the cloth; stiffen the sley"
        yield Doubt("partial-contact", text)
    if np.ptp(contact.angles, axis=1).sum() >= math.tau:
        text = f"{at} the reed never leaves the fell; check the units of its penetration"
        yield Doubt("constant-contact", text)
