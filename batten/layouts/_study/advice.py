"""The single changes that would help a layout most. The search's model picks them, and the full
solvers find what each gives."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from batten._case.paths import locate, with_paths
from batten._modal.joints import shapes_a_joint
from batten._workers import checkpoint, side_by_side
from batten.errors import BattenError, dotted, quietly
from batten.layouts._objective.objective import Objective
from batten.layouts._objective.scaled_joints import ScaledJoints
from batten.layouts._objective.substructures import Freed, SurrogateContext
from batten.layouts._objective.surrogate import SurrogateEvaluator
from batten.layouts._problem.drawn import gaps_between, parts_along
from batten.layouts._problem.task import Task
from batten.layouts._study.assess import assess
from batten.model.cam import CURVES, Cam
from batten.model.drive import LinkageMotion
from batten.model.quantities import MM
from batten.model.shaft import SUPPORTS, carried
from batten.model.sley import Sley
from batten.results.layout import Layout

_MOST, _LEAST_GAIN = 3, 0.01
_PLACES = 49
_LARGER, _STIFFER = 1.2, 1.5
_SIZES = {
    "a shaft of {}": ("rocking_shaft.section.diameter", "rocking_shaft.section.front_to_back"),
    "a beam {} from front to back": ("segment.section.front_to_back",),
    "a beam {} high": ("segment.section.height",),
    "a beam of {}": ("segment.section.diameter",),
    "walls of {} in the beam": ("segment.section.wall",),
    "blades {} from front to back": ("blade.front_to_back",),
    "blades {} thick": ("blade.thickness",),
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
    """The layout with each of them, from the best. None breaks a requirement that it meets."""
    sley, changes = layout.case, [*_resized(layout, task), *_other_curves(layout.case, task)]
    with quietly():
        if sley.spatial or task.brief.running_limits:
            changes = _screened(sley, task, changes)[: _MOST + 1]
        solve = partial(_solved, layout, task)
        found = side_by_side(solve, changes) if task.brief.running_limits else map(solve, changes)
        better = [other for other in found if other and _gain(layout, other) > _LEAST_GAIN]
    return sorted(better, key=lambda other: -_gain(layout, other))[:_MOST]


def _gain(layout: Layout, other: Layout) -> float:
    """On the tightest limit, as the logarithm of a ratio."""

    def merit(each: Layout) -> float:
        own = [
            r.utilisation for r in each.requirements if not (r.solid or (r.is_condition and r.met))
        ]
        return -float(np.log(max(own, default=1 / each.fundamental_hz)))

    met = {r.key for r in layout.requirements if r.met and not r.solid}
    if not other.fundamental_hz or any(r.key in met and not r.met for r in other.requirements):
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
            assess(change.name, sley, task, fine, np.empty(0), 0.0), values=change.values
        )
    return None


def _resized(layout: Layout, task: Task) -> Iterator[_Change]:
    """A new joint's stresses take long, so for a life they are found only if they may matter."""
    sley = layout.case
    quick = task.brief.min_life and layout.limited_by not in _OF_THE_BEAM
    for name, paths in _SIZES.items():
        values = _scaled(sley, paths, _LARGER)
        if values and not (
            quick
            and shapes_a_joint(
                sley, locate(sley, paths[0])[0].where if paths[0] in values else ("",)
            )
        ):
            rounded = {
                path: np.round(sizes, 4 if np.min(sizes) < 0.01 else 3).tolist()
                for path, sizes in values.items()
            }
            sizes = " to ".join(
                map(MM.given, dict.fromkeys(np.ravel([*rounded.values()][:1]).tolist()))
            )
            yield _Change(name, name.format(sizes), rounded)
    for name, paths in _STIFFNESSES.items():
        if values := _scaled(sley, paths, _STIFFER):
            yield _Change(name, f"{name} {_STIFFER:g} times as stiff", values)


def _scaled(sley: Sley, paths: Sequence[str], factor: float) -> dict[str, Any]:
    """By one path where all its figures are alike, and else by that of each."""
    found: dict[str, Any] = {}
    for path in paths:
        with suppress(BattenError):
            entries = [e for e in locate(sley, path) if not e.idle and e.value]
            entries = [e for e in entries if np.isfinite(e.value).all()]
            alike = len({e.value for e in entries}) == 1 and len(entries) == len(locate(sley, path))
            for entry in entries:
                name = path if alike else dotted(entry.where)
                found[name] = np.multiply(entry.value, factor).tolist()
    return found


def _other_curves(sley: Sley, task: Task) -> Iterator[_Change]:
    """But for those whose acceleration jumps, which hammer a cam's follower."""
    if task.brief.running_limits and sley.drive and isinstance(cam := sley.drive.motion, Cam):
        own = {segment.curve for segment in cam.segments if segment.rise}
        for curve in CURVES:
            if {curve} != own and curve not in ("harmonic", "constant-acceleration"):
                yield _Change("cam", f"a {curve} cam", {"drive.cam.curve": curve})


def _screened(sley: Sley, task: Task, changes: list[_Change]) -> list[_Change]:
    """With the best moves of bearings and drives: the best of each kind, from the best of all."""
    flexible = sley.joints == "flexible" and any(blade.drawn for blade in sley.blades)
    joints, sleys = ScaledJoints(sley, stressed=False) if flexible else None, {}
    for change in changes:
        with suppress(BattenError):
            sleys[change.name] = with_paths(sley, change.values)
    if joints:
        with suppress(BattenError):
            joints.learn([*sleys.values(), sley])
    context = SurrogateContext(task, sley, len(sley.blades), stays=True, freed=Freed(joints))

    def objective(other: Sley) -> Objective:
        checkpoint()
        return Objective.whole(SurrogateEvaluator(context.for_sley(other), other.blades), task)

    scored = [*_moved(sley, objective)]
    for change in (each for each in changes if each.name in sleys):
        with suppress(BattenError):
            score = objective(sleys[change.name]).score(np.empty((1, 0)))[0]
            scored.append(change._replace(score=score))
    best = {change.kind: change for change in sorted(scored, key=lambda change: change.score)}
    least = objective(sley).score(np.empty((1, 0)))[0] + _LEAST_GAIN / 2
    return sorted((c for c in best.values() if c.score > least), key=lambda change: -change.score)


def _moved(sley: Sley, objective: Any) -> Iterator[_Change]:
    """Each bearing and drive at its best place, and one more of each."""
    if not (shaft := sley.rocking_shaft):
        return
    cranked = sley.drive and isinstance(sley.drive.motion, LinkageMotion)
    places = (
        np.linspace(*shaft.extent(sley.length), _PLACES).round(2).clip(*shaft.extent(sley.length))
    )
    for key, noun in (("bearings", "bearing"), ("drives", "drive" if cranked else "cam box")):
        own, spring = list(getattr(shaft, key)), SUPPORTS[key]
        path, springs = f"rocking_shaft.{key}", getattr(shaft, spring)
        more = {f"rocking_shaft.{spring}": [*springs, min(springs)]} if np.ndim(springs) else {}
        for index in range(len(own) + 1) if own else ():
            added, spare = index == len(own), own[-1] - 1.1e-3
            other = with_paths(sley, {path: [*own, spare], **more}) if added else sley
            if best := _best_place(
                other, objective(other), key, spare if added else own[index], places
            ):
                x, score = best
                name = f"a {noun} at {1e3 * x:,.0f} mm"
                if added:
                    yield _Change(
                        f"more {key}", f"one more {name[2:]}", {path: [*own, x], **more}, score
                    )
                else:
                    name += f" in place of that at {1e3 * own[index]:,.0f} mm"
                    yield _Change(key, name, {f"{path}.{index + 1}": x}, score)


def _best_place(
    sley: Sley, objective: Objective, key: str, own: float, places: np.ndarray
) -> tuple[float, float] | None:
    """For the bearing or the drive that stands at `own`, with its score."""
    assert sley.rocking_shaft is not None
    parts, shaft = parts_along(sley), sley.rocking_shaft
    row = np.array(list(parts.values()))
    column = list(parts).index(("rocking_shaft", key, getattr(shaft, key).index(own)))
    needed = gaps_between(sley, objective.task.brief)[column]
    beside = np.ceil((row + needed) * 1e3) / 1e3, np.floor((row - needed) * 1e3) / 1e3
    x = np.concatenate([places, *beside])
    clear = (np.abs(x[:, None] - row) >= needed - 1e-9).all(axis=1)
    if not len(x := np.unique(x[clear & (places[0] <= x) & (x <= places[-1])])):
        return None
    rows = np.where(np.arange(len(row)) == column, x[:, None], row)[
        :, : len(row) - len(carried(shaft))
    ]
    few = np.argsort(-objective.ceiling(rows), kind="stable")[:6]
    scores = objective.score(rows[few])
    return float(x[few][scores.argmax()]), float(scores.max())
