"""Each way to give a motion, as harmonics."""

import math
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from batten._response.drive.curves import cam_series
from batten._response.drive.series import analyse, from_acceleration
from batten._response.drive.table import fit_table
from batten.errors import Doubt, InputError, SolverError
from batten.model.arrays import Complexes
from batten.model.cam import Cam, CamLaw
from batten.model.drive import Drive, LinkageMotion


class GivenMotion(NamedTuple):
    """A drive's motion as it is given, before its radius and its direction.

    Attributes:
        series: (harmonics,) from 0.
        notable: the share of the greatest acceleration above which a harmonic must be solved for.
            A cam's never end, but they die away steadily, so convergence finds what they add.
        alternatives: (laws, harmonics) that a table fits as well; None if the law is exact.
        rests: the shaft angles at which a cam's segments meet, or a table's dwells start and end.
        row_step: the usual angle between a table's rows.
    """

    series: Complexes
    notable: float = 1e-6
    alternatives: Complexes | None = None
    notes: tuple[str, ...] = ()
    doubts: tuple[Doubt, ...] = ()
    rests: tuple[float, ...] = ()
    row_step: float = 0.0


def motion_of(drive: Drive) -> GivenMotion:
    """The harmonics of a drive's motion, and what is not known of them."""
    motion = drive.motion
    if isinstance(motion, LinkageMotion):
        return GivenMotion(_linkage_series(motion))
    if isinstance(motion, Cam):
        rests = tuple(accumulate(segment.over for segment in motion.segments))
        return GivenMotion(cam_series(motion), 1e-2, rests=rests)
    if isinstance(motion, CamLaw):
        return _table_motion(motion, *((math.degrees(1), "°") if drive.radius else (1e3, " mm")))
    series = np.zeros(1 + max((term.order for term in motion), default=0), complex)
    for term in motion:
        series[term.order] += term.amplitude * np.exp(1j * term.phase)
    return GivenMotion(series)


def _table_motion(law: CamLaw, factor: float, unit: str) -> GivenMotion:
    series, alternatives, rows, scatter = fit_table(law)
    error = f"{factor * np.median(rows.steps) * scatter / 2:.2g}{unit}"
    cause = "their scatter" if scatter > 2 else "their rounding"
    note = f"The cam table's {len(law.angles):,} rows are accurate to ±{error}, judged by {cause}."
    if rows.dwells:
        ends = np.degrees([dwell[:2] for dwell in rows.dwells]) % 360
        note += (
            f" The cam dwells {', '.join(f'from {a:.0f}° to {b:.0f}°' for a, b in ends)} at least."
        )
    doubts = []
    if (row := rows.stray()) is not None:
        doubts.append(
            f"the cam table's value at {math.degrees(rows.angles[row]):.6g}° is out of line with "
            "its neighbours; check it for a mistyped row"
        )
    elif scatter * np.median(rows.steps) > 5e-3 * rows.stroke and scatter > 2:
        doubts.append(
            f"the cam table's rows scatter by about ±{error}; check it for a mistyped row"
        )
    rests = tuple(end for dwell in rows.dwells for end in dwell[:2])
    doubted = tuple(Doubt("cam-table", text) for text in doubts)
    step = float(np.median(np.diff(law.angles)))
    return GivenMotion(series, 1e-2, alternatives, (note,), doubted, rests, step)


def _linkage_series(motion: LinkageMotion) -> Complexes:
    """From the exact acceleration, whose high harmonics keep their digits."""
    from batten.linkages import motion_law

    if motion.linkage.shaft.speed < 0:
        raise InputError(
            "the linkage's shaft turns backward; give it a positive speed, and its cranks "
            "negative ratios",
            ("drive", "linkage"),
        )
    for steps in (512, 4096, 32_768):
        law = motion_law(motion.linkage, motion.output, steps)
        series = analyse(law.acceleration)
        if np.abs(series[steps // 4 :]).max() <= 1e-9 * max(np.abs(series).max(), 1e-3):
            break
    else:
        raise SolverError(
            f'the acceleration of "{motion.output}" is too abrupt for a Fourier series; '
            "keep the linkage further from locking"
        )
    if abs(law.velocity.mean()) > 1e-3:
        raise InputError(
            f'"{motion.output}" turns through a full circle; name the output that rocks',
            ("drive", "output"),
        )
    return from_acceleration(series)
