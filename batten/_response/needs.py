"""What a case must have before it can be run."""

import math

from batten.errors import InputError
from batten.model.drive import Drive
from batten.model.parts import Damping
from batten.model.sley import Sley


def drive_of(case: Sley) -> Drive:
    """The case's drive."""
    if case.drive is None:
        raise InputError(
            "missing; add this table, with picks_per_minute and the sley's motion "
            "(`batten new drawn-sley` writes an example)",
            ("drive",),
        )
    return case.drive


def require_damping(case: Sley, first_hz: float) -> None:
    """Without it the start-up never dies away, and some harmonic is always near a resonance."""
    damping, first = case.damping or Damping(), case.segments[0]
    time = 0.04 / (math.tau * first_hz) if first_hz else 1e-5
    for key, rigidity, example in (
        ("bending", first.bending_rigidity, f'"{time * 1e3:.2g} ms"'),
        (
            "torsion",
            first.torsional_rigidity,
            f'"{time * (first.torsional_rigidity or 0):.2g} N*m^2*s"',
        ),
    ):
        if rigidity and not (damping.ratio or getattr(damping, key)):
            raise InputError(
                f"missing: a steady state needs damping; {key} = {example} would give about 2 % "
                'of critical at the first frequency, or write just ratio = "2 %"',
                ("damping", key),
            )
