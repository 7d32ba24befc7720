"""A sley that is checked for running: what holds at every speed, however it is then solved."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from batten._modal.arguments import sley_of
from batten._modal.damping.rules import is_by_mode, ratio_note
from batten._modal.solve import exact_modes
from batten._modal.validity import beam_theory_doubts
from batten._response.drive.cycle import cycle_of
from batten._response.drive.series import synthesise
from batten._response.harmonic.solvers import in_phase, require_held
from batten._response.readings.cloth import laid
from batten._response.readings.places import Places, reed_arm, reed_doubts, reed_notes
from batten.errors import Doubt, Faults, InputError, warn
from batten.model import checks, limits
from batten.model.arrays import Floats
from batten.model.drive import Drive
from batten.model.frame.assembly import check_drawn_count
from batten.model.inertia import moving_parts
from batten.model.parts import Damping
from batten.model.sley import Phase, Sley
from batten.results.modes import Method
from batten.results.stress import Stress

_SAME_RADIUS, _CRAWL_STEPS = 0.01, 1440
NO_DRIVE = (
    "missing; add this table, with picks_per_minute and the sley's motion "
    "(`batten new drawn-sley` writes an example)"
)
NO_DAMPING = 'missing: a steady state needs damping; write ratio = "2 %" under [damping]'
BEYOND_LINEAR = "beyond a linear model. The figures show only that the sley fails"

_LARGE_DEVIATION, _LARGE_SWAY, _LARGE_STRAIN = 0.01, 0.1, 1 / 600
"""Of the beam's length; of its radius; and about where ordinary steel and aluminium yield."""
_NOTABLE_FELL, _STIFF_FELL = 0.1, 0.5
"""The fell's stiffness over the sley's, above which a prescribed force is noted, and warned of."""


def drive_of(case: Sley) -> Drive:
    """The case's drive."""
    if case.drive is None:
        raise InputError(NO_DRIVE, ("drive",))
    return case.drive


def radius_of(case: Sley) -> float | None:
    """From the rocking axis up to the beam's: the drive's, or the drawing's."""
    drive = drive_of(case)
    radius = moving_parts(case).radius
    if drive.is_angle and radius is None:
        raise InputError(
            "missing: the motion is an angle, and no drawn blade shows where the sley rocks; give "
            "the beam's distance from the pivot",
            ("drive", "radius"),
        )
    if radius and drive.radius and abs(drive.radius / radius - 1) > _SAME_RADIUS:
        raise InputError(
            f"it is {1e3 * drive.radius:.4g} mm, but the drawing puts the beam's axis (its shear "
            f"centre) {1e3 * radius:.4g} mm above the rocking shaft's; remove it, or check the "
            "blades' length",
            ("drive", "radius"),
        )
    return radius


def require_damping(case: Sley) -> None:
    """Without it the start-up never dies away, and some harmonic is always near a resonance."""
    damping, first = case.damping or Damping(), case.segments[0]
    if not (damping.ratio or damping.bending or damping.torsion):
        raise InputError(NO_DAMPING, ("damping", "ratio"))
    twisting = None if case.spatial else first.torsional_rigidity
    for key, rigidity in (("bending", first.bending_rigidity), ("torsion", twisting)):
        if rigidity and not (damping.ratio or getattr(damping, key)):
            raise InputError(
                "missing: a steady state needs damping in each way that the beam moves; add it, or "
                'write just ratio = "2 %"',
                ("damping", key),
            )


def is_reduced(case: Sley) -> bool:
    """Whether its response is found in a few coordinates, and not harmonic by harmonic."""
    return is_by_mode(case) or bool(case.fell and case.fell.in_contact)


class Cloth(NamedTuple):
    """A fell in contact.

    Attributes:
        stiffness, damping: per metre.
        lever: the travel of the reed at the fell, over that of the beam's axis.
        penetration: m; None if it is to be found from the drive's force.
    """

    stiffness: float
    damping: float
    lever: float
    penetration: float | None


class DrivenSley:
    """How a sley is swung, and what it meets. Nothing is solved.

    Attributes:
        radius: from the rocking axis to the beam's, m; None if the sley travels straight.
        lever: the travel of the reed at the fell, over that of the beam's axis.
        cloth: None if the beat-up force is prescribed.
    """

    def __init__(self, case: Sley) -> None:
        self.case, self.drive, self.radius = case, drive_of(case), radius_of(case)
        drive = replace(self.drive, radius=self.radius) if self.drive.is_angle else self.drive
        self.cycle = cycle_of(drive, float(np.ptp(case.fell_extent)))
        self.lever = 1 + reed_arm(case) / (self.radius or math.inf)
        self._check_reach()
        self.cloth = None
        if (fell := case.fell) and fell.in_contact:
            damping = case.damping.fell if case.damping else 0.0
            self.cloth = Cloth(fell.foundation, damping, self.lever, fell.penetration)

    def rigid_travel(self, steps: int) -> Floats:
        """Of the reed where it meets the fell, at so many even steps of a turn, m."""
        return self.lever * synthesise(self.cycle.travel[: steps // 2], steps)

    def _check_reach(self) -> None:
        """Refuse a reed that cannot come up to the fell, or cannot leave it."""
        fell, force = self.case.fell, self.cycle.beat_up_force
        stroke = float(np.ptp(self.rigid_travel(_CRAWL_STEPS)))
        if self.lever <= 0 and self.cycle.travel[1:].any():
            raise InputError(
                "the fell is at or below the rocking axis, so the reed never comes up to it; the "
                "arm runs from the beam's axis up to the fell",
                ("fell", "arm") if fell else ("segment", 0, "reed", "offset"),
            )
        if self.radius and stroke and (swing := stroke / self.lever / self.radius) > math.pi:
            given, unit = (
                (swing, "radians") if self.drive.is_angle else (swing * self.radius, "metres")
            )
            raise InputError(
                f"the sley would swing through {math.degrees(swing):,.0f}°; a bare number is in "
                f'{unit}, so write the stroke like "{given:.3g} deg"',
                ("drive",),
            )
        if not (fell and fell.in_contact):
            return
        if not stroke:
            raise InputError(
                "contact needs the sley's motion; give a linkage, a cam, a table or harmonics",
                ("drive",),
            )
        if fell.penetration is None and not force:
            raise InputError(
                "missing: contact = true finds the penetration from it; give it, or give the "
                "fell's penetration",
                ("drive", "beat_up_force"),
            )
        depth = fell.penetration or force / (fell.foundation * np.ptp(self.case.fell_extent))
        if depth > stroke:
            pushed = (
                "the penetration is"
                if fell.penetration
                else "beat_up_force would push this fell by"
            )
            raise InputError(
                f"{pushed} {1e3 * depth:,.4g} mm, and the reed's whole stroke is "
                f"{1e3 * stroke:.4g} mm, so the reed would never leave the cloth; a fell is "
                "pushed a few millimetres, so check the units",
                ("fell", "penetration" if fell.penetration else "stiffness"),
            )


class OperatingCase(DrivenSley):
    """The checks are made once, here.

    Attributes:
        first_hz: the lowest natural frequency; 0 if there is none.
        notes, doubts: those that hold at every speed.
    """

    def __init__(self, case: Sley, method: Method, phase: Phase, tolerance: float) -> None:
        drive_of(sley_of(case))
        check_drawn_count(case.blades, limits.DRAWN_BLADES_RUNNING, " for a response")
        if not 1e-9 <= checks.positive("tolerance", tolerance) <= 0.1:
            raise InputError(f"{tolerance:g} is out of range; give 1e-9 to 0.1", ("tolerance",))
        in_contact = bool(case.fell and case.fell.in_contact)
        self.method, self.tolerance, self.phase = method, tolerance, "free" if in_contact else phase
        faults = Faults()
        with faults.noted():
            require_damping(case)
        with faults.noted():
            super().__init__(case)
        for family in case.families:
            with faults.noted():
                require_held(in_phase(case, self.phase), family)
        faults.check()
        lowest = [exact_modes(case, 1, family, self.phase).hz for family in case.families]
        self.first_hz = float(min((hz[0] for hz in lowest if len(hz)), default=0.0))
        for family in case.families:
            warn(*beam_theory_doubts(case, family, self.first_hz, self.phase), stacklevel=2)
        self.notes = [*self.cycle.notes, *self._force_notes(phase), *reed_notes(case)]
        self.notes += filter(None, [ratio_note(case)])
        self.doubts = [*self.cycle.doubts, *reed_doubts(case)]

    def crawl(self, places: Places, give: Floats) -> Floats:
        """The line of a pick that is laid slowly under the prescribed force. `give` is the reed's
        displacement under an even 1 N/m toward the fell."""
        peak = -give * self.cycle.beat_up_force / places.widths.sum()
        pulse = synthesise(self.cycle.pulse(np.arange(_CRAWL_STEPS // 2)), _CRAWL_STEPS)
        return laid(places, self.rigid_travel(_CRAWL_STEPS), np.outer(pulse, peak), peak).line

    @property
    def stiff_fell_matters(self) -> bool:
        """Whether a force is prescribed where contact could be followed."""
        fell, cycle = self.case.fell, self.cycle
        known = fell and fell.stiffness and cycle.beat_up_force and cycle.travel[1:].any()
        return bool(known and not self.cloth)

    def judge_pulse(self, compliance: float) -> None:
        """Say so if the reed's greatest give under an even 1 N/m (m) matters to the fell."""
        share = compliance * ((self.case.fell and self.case.fell.stiffness) or 0.0)
        if self.phase == "beat-up":
            share /= max(1 - share, 1e-3)
        if share > _STIFF_FELL:
            self.doubts.append(
                Doubt(
                    "stiff-fell",
                    "the fell is too stiff for a prescribed beat-up force. The sley deflects "
                    f"{share:,.1f} times as much as the fell, so the real force is uneven "
                    "and has another shape. The results may be wrong several times over. Add "
                    "contact = true to [fell]",
                )
            )
        elif share > _NOTABLE_FELL:
            self.notes.append(
                f"The sley deflects {share:.0%} as much as the fell, so the real force is uneven "
                "by up to about that much."
            )

    def large_motion(
        self, deviation: float, displacement: float, stresses: Sequence[Stress]
    ) -> Iterator[Doubt]:
        """The doubt, if the reed's worst deviation or displacement (m), or a stress, is beyond a
        linear model."""
        materials = [s.material for s in self.case.segments] + [
            b.material for b in self.case.blades
        ]
        moduli = [material.youngs_modulus for material in materials if material]
        stress = max((each.peak for each in stresses), default=0.0)
        if deviation > _LARGE_DEVIATION * self.case.length:
            cause = f"the reed is {deviation * 1e3:,.0f} mm from straight"
        elif displacement > _LARGE_SWAY * (self.radius or math.inf):
            cause = f"the reed is {displacement * 1e3:,.0f} mm from where the drive puts it"
        elif moduli and stress > _LARGE_STRAIN * max(moduli):
            cause = f"the stress reaches {stress / 1e6:,.0f} MPa"
        else:
            return
        yield Doubt("beyond-linear", f"{cause}, which is {BEYOND_LINEAR}")

    def _force_notes(self, phase: Phase) -> Iterator[str]:
        fell, force = self.case.fell, self.cycle.beat_up_force
        if fell and fell.penetration is not None and force:
            yield "The fell's penetration is given, so beat_up_force is not used."
        elif self.drive.beat_up_force_per_length:
            width = np.ptp(self.case.fell_extent)
            yield f"The beat-up force totals {force / 1e3:.4g} kN on {width:.4g} m of cloth."
        if phase != self.phase:
            yield "The phase has no effect, since the contact with the fell is simulated."
