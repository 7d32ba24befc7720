"""The worst of a trial's picks, and how far two trials are apart."""

from dataclasses import replace
from functools import reduce
from typing import Any, Literal

import numpy as np

from batten._response.modal.model import ModalModel
from batten._response.modal.picks import InitialState, Trial, picks_of
from batten._response.readings.cloth import LaidPick, worse
from batten._response.readings.fatigue import Cycle, joint_spots, life_of
from batten._response.readings.stresses import stresses_of
from batten.model.arrays import Floats, Integers, frozen
from batten.model.frame.slices import FORWARD, LENGTHWISE, PITCH, TWIST, UP, YAW
from batten.model.sley import Sley
from batten.results.bearings import BearingLoad
from batten.results.contact import Envelope
from batten.results.stress import EndLoads

Detail = Literal["motion", "stress", "life"]
"""How much is read off a run. Each has all that those before it have, and takes longer."""

_AS_END_LOADS = [LENGTHWISE, FORWARD, UP, YAW, PITCH, TWIST]
_MOST_INSTANTS = 200_000
"""Of all picks together, that are kept for the stresses."""
_REMEMBERED, _JOLTS, _ANOTHER = 0.25, (-4.0, 4.0), 0.05
"""The share of a vibration that must outlast a pick, the multiples of it that are tried as a start,
and the change that makes a motion another one."""


class Outcome:
    """A trial that has been run.

    Attributes:
        pick: the one whose reed is least straight at beat-up.
        contact: its contact, with the envelope of all the picks if they differ.
        peaks: as a `Pick` has them, over all the picks.
    """

    def __init__(self, trial: Trial) -> None:
        self.trial, picks = trial, picks_of(trial)
        self.pick = next(picks)
        self.contact = self.pick.contact
        self._carried: list[Floats] = [self.pick.carried]
        self._peaks: list[Floats] | None = None
        self._laid: list[LaidPick] = []
        if not self.contact or self.contact.period == 1:
            return
        rows, self._peaks, pick = [], self.pick.peaks, self.pick
        while contact := pick.contact:
            sizes = np.ptp(pick.profile), pick.peak_deviation, pick.fell_force.max()
            drive = np.abs(pick.carried @ trial.model.forces.drive[:, 0]).max()
            spreads = contact.force_spread, contact.advance_spread
            rows.append((*sizes, *pick.peaks[2:], drive * (trial.radius or 1.0), *spreads))
            self._laid.append(pick.laid)
            self._peaks = list(map(np.maximum, self._peaks, pick.peaks))
            if sizes[0] > np.ptp(self.pick.profile):
                self.pick, self.contact = pick, contact
            if (following := next(picks, None)) is None:
                break
            pick = following
            self._carried.append(pick.carried[:: 1 + trial.steps * 64 // _MOST_INSTANTS].copy())
        envelope = Envelope(*(frozen(np.array(column)) for column in zip(*rows, strict=True)))
        self.contact = replace(self.contact, envelope=envelope)

    @property
    def period(self) -> int | None:
        """The picks after which the motion repeats; None if it does not."""
        return self.contact.period if self.contact else 1

    @property
    def peaks(self) -> list[Floats]:
        return self._peaks or self.pick.peaks

    @property
    def laid(self) -> LaidPick:
        """The worst of the picks."""
        return reduce(worse, self._laid or [self.pick.laid])

    @property
    def beat_up_deviation(self) -> float:
        """m."""
        return float(np.ptp(self.pick.profile))

    @property
    def peak_deviation(self) -> float:
        """m."""
        envelope = self.contact and self.contact.envelope
        return float(envelope.peak_deviation.max()) if envelope else self.pick.peak_deviation

    def strength(self, sley: Sley, detail: Detail) -> dict[str, Any]:
        """The `stresses` of a `Response`, and with all detail its `life` and its `end_loads`."""
        if detail == "motion":
            return {"stresses": ()}
        model, carried = self.trial.model, np.vstack(self._carried)
        sites, legs, rows = model.shapes.sites, model.shapes.legs, model.forces

        def forces_at(instants: Integers | slice, chosen: Integers) -> Floats:
            run = chosen[-1] - chosen[0] + 1 == len(chosen)  # It need not be copied.
            sections = rows.sections[:, slice(chosen[0], chosen[-1] + 1) if run else chosen]
            forces = carried[instants] @ sections.reshape(len(sections), -1)
            return forces.reshape(len(forces), len(chosen), -1)

        main = carried[:, np.argsort(-np.ptp(carried[:, :-2], axis=0))[:8]]
        telling = np.append(main.argmax(axis=0), main.argmin(axis=0))
        stresses, weakest = stresses_of(sites, forces_at, len(carried), telling)
        if detail == "stress":
            return {"stresses": stresses}
        joints = {blade: carried @ rows.joints[:, leg] for leg, blade in enumerate(legs)}
        cycle = Cycle(sites, forces_at, weakest, joints, len(self._carried))
        peaks = np.abs(np.tensordot(carried, rows.ends, 1)).max(axis=0)[..., _AS_END_LOADS]
        ends = (
            EndLoads(blade + 1, end, *loads.tolist())
            for blade, both in sorted(zip(legs, peaks, strict=True), key=lambda pair: pair[0])
            for end, loads in zip(("head", "foot"), both, strict=True)
        )
        life = life_of(sley, cycle, self.trial.picks_per_minute)
        return {"stresses": stresses, "life": life, "end_loads": tuple(ends)}

    def bearing_loads(self, sley: Sley) -> tuple[BearingLoad, ...]:
        """From left to right."""
        others = self._carried if self.period != 1 else []
        found, places = [], sley.rocking_shaft.bearings if sley.rocking_shaft else ()
        for x, rows in zip(places, self.trial.model.forces.bearings.swapaxes(0, 1), strict=True):
            lengthwise, forward, up = frozen(self.pick.carried @ rows).T
            picks = (each @ rows[:, FORWARD:] for each in (self.pick.carried, *others))
            peak = max(float(np.hypot(*radial.T).max()) for radial in picks)
            found.append(BearingLoad(x, forward, up, lengthwise, peak))
        return tuple(found)

    def hot_spot_range(self, sley: Sley) -> float:
        """The greatest among the joints, for far less work than all of `strength`."""
        model, carried = self.trial.model, np.vstack(self._carried)
        loads = (carried @ rows for rows in model.forces.joints.swapaxes(0, 1))
        joints = dict(zip(model.shapes.legs, loads, strict=True))
        spots = joint_spots(sley, joints, self.trial.picks_per_minute, len(self._carried))[0]
        return max((spot.range for spot in spots), default=0.0)

    def start_for(self, model: ModalModel) -> InitialState | None:
        """Where this run ended, for that model to go on from."""
        if not self.contact or (ringing := self.pick.ringing) is None:
            return None
        own = self.trial.model
        known = model.taken_from(own, ringing) if model.shapes is own.shapes else None
        return InitialState(self.contact.penetration, known)

    def rival(self) -> "Outcome | None":
        """Another steady motion that a jolt leads to, at the same penetration, if one is found.

        There is none unless one beat still rings when the next comes.
        """
        start, cloth = self.start_for(self.trial.model), self.trial.cloth
        if not (start and cloth and self.period) or self.pick.fading < _REMEMBERED:
            return None
        for jolt in _JOLTS:
            jolted = start._replace(ringing=jolt * np.asarray(start.ringing))
            fixed = cloth._replace(penetration=start.penetration)
            other = Outcome(self.trial._replace(cloth=fixed, start=jolted))
            if self.change(other) > _ANOTHER:
                return other
        return None

    def change(self, other: "Outcome", leeway: float = 1.0) -> float:
        """The most that a figure differs, as a share of the peak of its kind. For the loads within
        the sley, that share is divided by the `leeway`."""
        moment, torque, force, twisting = (peak.max(initial=0.0) for peak in self.peaks)
        length = self.trial.model.shapes.places.x[-1]
        pushed = max(force, self.pick.fell_force.max())
        lever = max(pushed * length, moment, torque, twisting)
        moved = np.abs(self.pick.motion).max(axis=0) @ np.abs(self.trial.model.reed).max(axis=1)
        bent = max(self.peak_deviation, 1e-3 * moved)
        least = 1e-2 * lever
        pairs = [
            (
                self.beat_up_deviation,
                other.beat_up_deviation,
                max(self.beat_up_deviation, bent / 4),
            ),
            (self.peak_deviation, other.peak_deviation, bent),
            (moment, other.peaks[0].max(), leeway * max(moment, least)),
            (torque, other.peaks[1].max(), leeway * max(torque, least)),
            (self.peaks[2], other.peaks[2], leeway * max(force, least / length)),
            (self.peaks[3], other.peaks[3], leeway * max(twisting, least)),
        ]
        if self.contact and other.contact and self.period == other.period == 1:
            greatest = self.contact.greatest_force
            pairs.append((greatest, other.contact.greatest_force, 2 * greatest.max()))
            peak = self.pick.fell_force.max()
            pairs.append((peak, other.pick.fell_force.max(), peak))
        return max(
            float(np.abs(ours - theirs).max(initial=0.0) / max(size, 1e-300))
            for ours, theirs, size in pairs
        )
