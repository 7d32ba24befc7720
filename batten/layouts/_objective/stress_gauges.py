"""The few stresses that a reduced model reads. The full model corrects what they miss."""

import math
from collections.abc import Callable, Mapping, Sequence
from functools import cache

import numpy as np
from scipy.sparse import csr_array

from batten._modal.joint_stresses import gauges_under
from batten._response.readings.fatigue import knees_of
from batten._workers import kept_once
from batten.analytic.layouts import gauges
from batten.analytic.layouts.parts import BladeComponent, Substructure
from batten.analytic.layouts.reduced import FatigueGauges
from batten.model.arrays import Floats, Integers
from batten.model.attachments import Blade
from batten.model.fatigue import DetailKind, Fatigue, knee_of
from batten.model.frame.assembly import drawing_of, segment_at
from batten.model.frame.members import Member
from batten.model.frame.slices import YAW
from batten.model.parts import Segment
from batten.model.section import Material
from batten.model.sley import Sley
from batten.model.stress import member_stress
from batten.results.joint import JOINT_LOADS

_EVERY = {"beam": 2, "shaft": 3, "blades": 4}
"""So many nodes apart."""
_MIXES = np.radians([-22.5, 22.5])
"""Von Mises' stress is the greatest of σ cos a + √3 τ sin a. These angles and 90° come within 17 %
of it."""
_IN_A_SECTION = 4 * len(_MIXES) + 1
_AT_A_JOINT, _TRIALS, _AT_ONCE = 32, 300, 1024
_USUAL_FORCES = np.array([0.2, 1, 0.4, 0, 0, 0, 0.2, 0.5, 0.2, 0, 0, 0, 0, 0])
_USUAL_MOMENTS = np.array([0, 0, 0, 1.5, 0.3, 1, 0, 0, 0, 0.7, 1, 3, 0, 0])
"""The rough proportions of a joint's loads; the moments in sizes of the section."""


def stress_gauges(
    case: Sley, body: Substructure, blade: Blade | None, every: int | None = None
) -> csr_array:
    """Of nominal stress in the beam, the shaft or a drawn blade; at `every` so many nodes."""
    member = body.member
    assert member is not None
    return gauges.stresses(
        body.grid,
        every or _EVERY[member.part],
        lambda s: _in_section(case, member, s, blade, math.sqrt(3)),
    )


def fatigue_gauges(
    case: Sley,
    tracks: Sequence[Substructure],
    kinds: Sequence[tuple[Blade, BladeComponent]],
    stresses: Callable[[Substructure, Blade | None], csr_array],
    telling: Callable[[Segment, Blade], Floats] | None,
    gains: Mapping[str, float],
) -> FatigueGauges:
    """Of drawn blades, given each part's `stress_gauges`. A joint is solved when it is read, unless
    there is a way to its `telling_gauges`. The `gains` multiply the stress, by kind of detail."""

    @cache
    def joint(kind: int) -> Floats:
        blade, fitting = kinds[kind]
        drawing = segment_at(case.segments, blade.position), blade
        few = telling(*drawing) if telling else telling_gauges(case.length, *drawing, case.fatigue)
        return np.hstack([few[:, :6] @ fitting.links[0][:6, :6].T, few[:, 6:]]) * gains.get(
            "joint", 1
        )

    def weight(detail: DetailKind, *materials: Material | None) -> float:
        return max(gains.get(detail, 1) / knee_of(case.fatigue, detail, each) for each in materials)

    of_tracks, feet = [weight("beam", *(s.material for s in case.segments))], np.empty((0, 8))
    if (shaft := case.rocking_shaft) and (member := tracks[-1].member):
        of_tracks.append(weight("shaft", shaft.material))
        feet = _in_section(case, member, member.stations[0], None, 1.0)
        feet = np.pad(feet, [(0, 0), (0, 1)]) * weight("connection", shaft.material)
    most = max(stresses(fitting.body, blade).shape[0] for blade, fitting in kinds)
    of_blades = np.array([np.full(most, weight("blade", blade.material)) for blade, _ in kinds])
    of_blades[:, :_IN_A_SECTION] = [[weight("connection", blade.material)] for blade, _ in kinds]
    counts = [stresses(track, None).shape[0] for track in tracks]
    return FatigueGauges(np.repeat(of_tracks, counts), of_blades, joint, feet)


def _in_section(case: Sley, member: Member, s: float, blade: Blade | None, k: float) -> Floats:
    """At the four fibres that are furthest out along the diagonals, with k times the shear. A
    round section has no corners, and its opposite fibres are alike, so it has four on one half."""
    fibres, rows = member_stress(case, member, s, blade)
    reach = fibres.stretch[:, [YAW - 1, YAW]] / np.abs(fibres.stretch[:, [YAW - 1, YAW]]).max(
        axis=0
    )
    is_round = np.abs(np.hypot(*reach.T).max() - 1) < 0.01
    ways = [[1, 1, 1, 0], [1, -1, 0, 1]] if is_round else [[1, 1, -1, -1], [1, -1, 1, -1]]
    normal, shear = rows[np.argmax(reach @ ways, axis=0)], k * rows[-1]
    return np.vstack([*(normal * math.cos(a) + shear * math.sin(a) for a in _MIXES), shear])


@kept_once(256)
def telling_gauges(
    length: float, segment: Segment, blade: Blade, fatigue: Fatigue | None
) -> Floats:
    """Of a joint's many gauges, those that come nearest to the worst under random loads."""
    if isinstance(found := gauges_under(length, segment, blade), str):
        return np.zeros((_AT_A_JOINT, JOINT_LOADS))
    knees = knees_of(fatigue, segment, blade, found)
    rows = (found.rows / knees[:, None, None]).reshape(-1, JOINT_LOADS).astype(np.float32)
    size = max(drawing_of(segment)[0].size)
    usual = _USUAL_FORCES + size * _USUAL_MOMENTS
    # The warping is given as much effect as the beam's torque, and the bimoment as its moment.
    effects = np.abs(rows).max(axis=0).clip(1e-30)
    usual[-2:] = (usual * effects)[[11, 9]] / effects[-2:] * (effects[-2:] > 1e-30)
    trials = np.random.default_rng(0).standard_normal((_TRIALS, JOINT_LOADS))
    rivals = _winners(rows * usual.astype(np.float32), trials.astype(np.float32))
    read = np.abs(trials * usual @ rows[rivals].T)
    shares, reached, chosen = read / read.max(axis=1)[:, None], np.zeros(_TRIALS), []
    for _ in range(_AT_A_JOINT):
        chosen.append(int(((1 - np.maximum(shares, reached[:, None])) ** 2).sum(axis=0).argmin()))
        reached = np.maximum(reached, shares[:, chosen[-1]])
    return np.asarray(rows[rivals[chosen]], float)


def _winners(rows: Floats, trials: Floats) -> Integers:
    """The rows that read most in some trial. The largest are read first, and no row reads more than
    its norm times the trial's, so most trials soon end."""
    norms, reach = np.sqrt(np.vecdot(rows, rows)), np.linalg.norm(trials, axis=1)
    most, winners = np.full(len(trials), -1.0), np.zeros(len(trials), int)
    for some in np.array_split(np.argsort(-norms), math.ceil(len(rows) / _AT_ONCE)):
        undecided = np.flatnonzero(most < reach * norms[some[0]])
        read = np.abs(trials[undecided] @ rows[some].T)
        ahead = (best := read.max(axis=1)) > most[undecided]
        most[undecided[ahead]], winners[undecided[ahead]] = best[ahead], some[read[ahead].argmax(1)]
    return np.unique(winners)
