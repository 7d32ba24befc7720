"""The single changes that would help a layout most. The search's model picks them, and the full
solvers find what each gives."""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from batten._case.paths import in_use, locate, with_paths
from batten._modal.joints import shapes_a_joint
from batten._workers import checkpoint, side_by_side
from batten.errors import BattenError, dotted, quietly
from batten.layouts._objective.objective import LEADERS, Objective
from batten.layouts._objective.scaled_joints import ScaledJoints
from batten.layouts._objective.substructures import Freed, SurrogateContext
from batten.layouts._objective.surrogate import SurrogateEvaluator
from batten.layouts._problem.drawn import gaps_between, parts_along
from batten.layouts._problem.task import Task
from batten.layouts._study.assess import assess
from batten.layouts._study.changes import tightest
from batten.model.cam import CURVES, Cam
from batten.model.drive import LinkageMotion
from batten.model.quantities import MM
from batten.model.shaft import SUPPORTS, RockingShaft, carried
from batten.model.sley import Sley
from batten.results.layout import Layout
from batten.results.requirement import SLIGHT

_MOST, _LEAST_GAIN = 3, 0.01
_PLACES, _HAIR = 33, 1.1e-3
_TIES = 1e-4
"""A cam box does nothing for a vertical mode, so there the other limits choose its place."""
_LARGER, _STIFFER = 1.2, 1.5
_SIZES = {
    "rocking_shaft.section.diameter": "a shaft of {}",
    "rocking_shaft.section.front_to_back": "a shaft {} from front to back",
    "segment.section.front_to_back": "a beam {} from front to back",
    "segment.section.height": "a beam {} high",
    "segment.section.diameter": "a beam of {}",
    "segment.section.wall": "walls of {} in the beam",
    "blade.front_to_back": "blades {} from front to back",
    "blade.thickness": "blades {} thick",
}
_STIFFNESSES = {
    "a drive": ("rocking_shaft.drive_stiffness", "rocking_shaft.rod_stiffness"),
    "bearings": ("rocking_shaft.bearing_stiffness",),
    "blades": ("blade.stiffness", "blade.twist_stiffness"),
    "a beam": ("segment.bending_rigidity", "segment.torsional_rigidity"),
}
_OF_THE_BEAM = "beam", "blades", "joints"


class _Change(NamedTuple):
    """Of those of one `kind`, the best alone is named."""

    kind: str
    name: str
    values: dict[str, Any]
    score: float = 0.0


def advice_for(layout: Layout, task: Task) -> list[Layout]:
    """The layout with each of them, from the best. None breaks a requirement that it meets,
    or worsens one that it misses."""
    sley, changes = layout.case, [*_resized(layout, task), *_other_curves(layout.case, task)]
    with quietly():
        if sley.spatial or task.brief.running_limits:
            changes = _screened(sley, task, changes)[:_MOST]
        solve = partial(_solved, layout, task)
        found = side_by_side(solve, changes) if task.brief.running_limits else map(solve, changes)
        better = [other for other in found if other and _gain(layout, other) > _LEAST_GAIN]
    return sorted(better, key=lambda other: -_gain(layout, other))[:_MOST]


def _gain(layout: Layout, other: Layout) -> float:
    """On the tightest limit, as the logarithm of a ratio."""

    def merit(each: Layout) -> float:
        own = tightest(each)
        return -math.log(max(own.utilisation, SLIGHT) if own else 1 / each.fundamental_hz)

    before = {r.key: r for r in layout.requirements if not r.solid}
    missed = ((before.get(r.key), r) for r in other.requirements if not r.met)
    if not other.fundamental_hz or any(
        old and (old.met or new.reserve < old.reserve - _LEAST_GAIN * (1 + old.reserve))
        for old, new in missed
    ):
        return 0.0
    return merit(other) - merit(layout)


def _solved(layout: Layout, task: Task, change: _Change) -> Layout | None:
    with suppress(BattenError):
        sley = with_paths(layout.case, change.values)
        context = SurrogateContext(task, sley, layout.blades, stays=True)
        fine = (
            SurrogateEvaluator(context, sley.blades, fine=True)
            if task.brief.running_limits
            else None
        )
        return replace(
            assess(change.name, sley, task, fine, np.empty(0), 0.0, sparing=True),
            values=change.values,
        )
    return None


def _resized(layout: Layout, task: Task) -> Iterator[_Change]:
    """A new joint's stresses take long, so a limit on them tries it only if it may matter."""
    sley, stressed = layout.case, task.brief.min_life or task.brief.max_stress
    flexible = replace(sley, joints="flexible")  # A rigid joint has its stresses too.
    spares_joints = stressed and layout.limited_by not in _OF_THE_BEAM
    for path, name in _SIZES.items():
        values = {at: _whole(sizes) for at, sizes in _scaled(sley, path, _LARGER).items()}
        if values and not (spares_joints and shapes_a_joint(flexible, locate(sley, path)[0].where)):
            sizes = dict.fromkeys(map(MM.given, np.hstack(list(values.values())).tolist()))
            yield _Change(name, name.format(" and ".join(sizes)), values)
    for name, paths in _STIFFNESSES.items():
        if values := {k: v for path in paths for k, v in _scaled(sley, path, _STIFFER).items()}:
            yield _Change(name, f"{name} {_STIFFER:g} times as stiff", values)


def _scaled(sley: Sley, path: str, factor: float) -> dict[str, Any]:
    """By that path if all its figures are alike, and else by the path of each."""
    every = in_use(sley, path)
    entries = [e for e in every if e.value and np.isfinite(e.value).all()]
    alike = len({entry.value for entry in every}) == 1
    return {
        path if alike else dotted(e.where): np.multiply(e.value, factor).tolist() for e in entries
    }


def _whole(sizes: Any) -> Any:
    """In millimetres; or in tenths, if they are small."""
    return np.round(sizes, 4 if np.min(sizes) < 0.01 else 3).tolist()


def _other_curves(sley: Sley, task: Task) -> Iterator[_Change]:
    """But for those whose acceleration jumps, which hammer a cam's follower."""
    if task.brief.running_limits and sley.drive and isinstance(cam := sley.drive.motion, Cam):
        own = {segment.curve for segment in cam.segments if segment.rise}
        for curve in CURVES:
            if {curve} != own and curve not in ("harmonic", "constant-acceleration"):
                yield _Change("cam", f"a {curve} cam", {"drive.cam.curve": curve})


def _screened(sley: Sley, task: Task, changes: list[_Change]) -> list[_Change]:
    """With the best moves of bearings and drives: the best of each kind, from the best of all."""
    solids = (sley.joints == "flexible" or task.brief.min_life) and any(
        b.drawn for b in sley.blades
    )
    joints, sleys = ScaledJoints(sley, stressed=False) if solids else None, {}
    for change in changes:
        with suppress(BattenError):
            sleys[change.name] = with_paths(sley, change.values)
    if joints:
        with suppress(BattenError):
            joints.learn([*sleys.values(), sley])
    context = SurrogateContext(task, sley, len(sley.blades), stays=True, freed=Freed(joints))

    def objective(other: Sley) -> Objective:
        checkpoint()
        whole = Objective.whole(SurrogateEvaluator(context.for_sley(other), other.blades), task)
        return replace(whole, others=_TIES)

    scored = [*_moved(own := objective(sley), sley, objective)]
    for change in (each for each in changes if each.name in sleys):
        with suppress(BattenError):
            score = objective(sleys[change.name]).score(np.empty((1, 0)))[0]
            scored.append(change._replace(score=score))
    best = {change.kind: change for change in sorted(scored, key=lambda change: change.score)}
    least = own.score(np.empty((1, 0)))[0] + _LEAST_GAIN / 2
    return sorted((c for c in best.values() if c.score > least), key=lambda change: -change.score)


def _moved(
    present: Objective, sley: Sley, objective: Callable[[Sley], Objective]
) -> Iterator[_Change]:
    """Each bearing and drive at its best place, and one more of each. An end bearing that carries
    an overhung drive stays, since the model lacks the force of the drive's lever."""
    if not (shaft := sley.rocking_shaft):
        return
    cranked = sley.drive and isinstance(sley.drive.motion, LinkageMotion)
    for key, noun in (("bearings", "bearing"), ("drives", "drive" if cranked else "cam box")):
        own, path, springs = (
            getattr(shaft, key),
            f"rocking_shaft.{key}",
            getattr(shaft, SUPPORTS[key]),
        )
        for number, place in enumerate(own, 1):
            if key == "bearings" and _carries_a_drive(shaft, place):
                continue
            for x, score in _best_place(sley, present, key, place):
                name = f"a {noun} at {1e3 * x:,.0f} mm in place of that at {1e3 * place:,.0f} mm"
                yield _Change(key, name, {f"{path}.{number}": x}, score)
        if own:
            spare = own[0] + math.copysign(_HAIR, sley.length / 2 - own[0])
            more = (
                {f"rocking_shaft.{SUPPORTS[key]}": [*springs, min(springs)]}
                if np.ndim(springs)
                else {}
            )
            other = with_paths(sley, {path: [*own, spare], **more})
            for x, score in _best_place(other, objective(other), key, spare):
                name = f"one more {noun}, at {1e3 * x:,.0f} mm"
                yield _Change(f"more {key}", name, {path: [*own, x], **more}, score)


def _carries_a_drive(shaft: RockingShaft, bearing: float) -> bool:
    ends = (min(shaft.bearings), -1), (max(shaft.bearings), 1)
    return any(bearing == end and way * (x - end) >= 0 for end, way in ends for x in shaft.drives)


def _best_place(
    sley: Sley, objective: Objective, key: str, own: float
) -> Iterator[tuple[float, float]]:
    """For the bearing or the drive that stands at `own`, with its score; if it has room."""
    shaft = sley.rocking_shaft
    assert shaft is not None
    parts, (start, end) = parts_along(sley), shaft.extent(sley.length)
    row = np.array(list(parts.values()))
    column = list(parts).index(("rocking_shaft", key, getattr(shaft, key).index(own)))
    needed = gaps_between(sley, objective.task.brief)[column]
    beside = np.ceil((row + needed) * 1e3) / 1e3, np.floor((row - needed) * 1e3) / 1e3
    x = np.unique([*np.linspace(start, end, _PLACES).round(2), *beside[0], *beside[1]])
    x = x[(np.abs(x[:, None] - row) >= needed - 1e-9).all(axis=1) & (start <= x) & (x <= end)]
    if len(x):
        rows = np.tile(row[: len(row) - len(carried(shaft))], (len(x), 1))
        rows[:, column] = x
        few = np.argsort(-objective.ceiling(rows), kind="stable")[:LEADERS]
        scores = objective.score(rows[few])
        yield float(x[few][scores.argmax()]), float(scores.max())
