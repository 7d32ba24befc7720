"""A layout's worst case: the search's model says where it lies, and the full solvers what it is."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import cast

import numpy as np

from batten._case.ranges import Range, extents_of, setting_text, settings_of
from batten._workers import side_by_side
from batten.errors import BattenError, Doubt, InputError, SolverError, quietly
from batten.layouts._objective.substructures import SurrogateContext
from batten.layouts._objective.surrogate import SurrogateEvaluator
from batten.layouts._objective.variations import Point, Variations
from batten.layouts._problem.guesses import guesses_of, varied
from batten.layouts._study.assess import judged, margin_of, requirements_of
from batten.layouts._study.effects import guesses_in
from batten.layouts._study.speeds import SpeedScan
from batten.layouts._study.trials import Trials, spectrum_of
from batten.model.fatigue import FIVE_YEARS
from batten.model.requirements import RUNNING
from batten.model.sley import Sley
from batten.results.layout import Layout
from batten.results.requirement import SLIGHT, Requirement
from batten.results.worst_case import WorstCase

_SURE, _CLOSE = 0.7, (0.95, 1.03)
"""An estimate that uses less of every limit is taken to hold, with no thorough search. One that is
so close to a limit is confirmed."""
_ALIKE = 0.98
"""One point serves for two limits, if it gives this share of the second one's worst."""
_SECANT_STEPS = 4


def with_worst_case(layout: Layout, context: SurrogateContext, *, fully: bool = False) -> Layout:
    """Judged over its ranges, if it has any. Unless `fully`, no more is done than decides whether
    it holds. With the usual ranges, which nobody asked for, nothing can go wrong but that."""
    task = context.task
    # A path counts blades as the file does, and a layout from the left.
    sley = replace(task.case, design=task.asked) if layout.name == "present" else layout.case
    if not (ranges := guesses_of(sley, task.brief)):
        return layout
    given = tuple(r for r in layout.requirements if not r.solid)
    worst = WorstCase(ranges=extents_of(ranges), is_required=task.is_binding, given=given)
    if layout.void or not layout.fundamental_hz or any(r.value is None for r in given):
        return replace(layout, worst_case=replace(worst, requirements=given))
    try:
        with quietly():
            worst = _Search(layout, sley, context, varied(ranges), fully=fully).finished(worst)
    except BattenError as error:
        if task.is_binding:
            raise
        worst = replace(worst, doubts=(str(error),))
    doubts = (Doubt("unchecked", doubt) for doubt in worst.doubts if task.is_binding)
    layout = replace(
        layout, worst_case=worst, doubts=tuple(dict.fromkeys([*layout.doubts, *doubts]))
    )
    return judged(layout, layout.requirements)


class _Search:
    def __init__(
        self,
        layout: Layout,
        sley: Sley,
        context: SurrogateContext,
        ranges: Sequence[Range],
        *,
        fully: bool,
    ) -> None:
        self._layout, self._fully, task = layout, fully, context.task
        self._given = {r.key: r for r in layout.requirements if not r.solid}
        self._keys = list(dict.fromkeys(map(_surveyed, self._given)))
        self._passes = all(r.met for r in self._given.values())
        if fully and self._passes and layout.life.lasts and "min_life" not in self._given:
            task = replace(task, brief=replace(task.brief, min_life=FIVE_YEARS))
            hours, ratio = layout.life.hours, layout.life.utilisation()
            self._given["min_life"] = Requirement("min_life", hours, FIVE_YEARS, ratio=ratio)
        self._task, own = task, context.for_task(task).for_sley(sley, stays=True)
        self._variations = Variations(own, sley, ranges, fine=fully)
        known = {key: r.utilisation for key, r in self._given.items()}
        self._trials = Trials(self._variations, known=known, first_hz=layout.fundamental_hz)
        self._survey = self._trials.survey

    def finished(self, worst: WorstCase) -> WorstCase:
        survey, fully = self._survey, self._fully
        survey.glance()
        guesses = guesses_in(survey, self._keys) if fully and self._keys else ()
        if self._passes and not fully and self._used() < _CLOSE[1]:
            self._seek(thorough=False)
        if fully or (self._passes and _SURE < self._used() < _CLOSE[1]):
            self._seek(thorough=True)
        if self._trials.left_out and self._task.is_binding and self._layout.name == "present":
            raise self._trials.left_out[0]
        points = self._points()
        confirms = fully or (self._passes and _CLOSE[0] < self._used() < _CLOSE[1])
        found = self._confirmed(points) if confirms else self._estimated(points)
        for key, given in self._given.items():  # The case as it is given is one of them.
            if found[key].reserve >= given.reserve:
                found[key], points[key] = given, survey.origin
        sley = self._variations.sley
        values = {key: settings_of(sley, self._variations.values(p)) for key, p in points.items()}
        required = {r.key for r in worst.given}
        return replace(
            worst,
            requirements=tuple(found[r.key] for r in worst.given),
            given=tuple(self._given.values()),
            fundamental_hz=min(found["first"].value or 0.0, self._layout.fundamental_hz),
            life=None if "min_life" in required else found.get("min_life"),
            values=values,
            settings={
                key: tuple(setting_text(sley, *pair) for pair in each.items())
                for key, each in values.items()
            },
            confirmed=confirms,
            guesses=guesses,
            bands={key: survey.band(key) for key in RUNNING if key in required},
            doubts=tuple(
                f"a part of the ranges is left out: {e}" for e in self._trials.left_out[:1]
            ),
        )

    def _worst(self, key: str) -> float:
        return self._survey.used(key, self._survey.worst(key))

    def _used(self) -> float:
        return max(map(self._worst, self._keys), default=0.0)

    def _seek(self, *, thorough: bool) -> None:
        for key in dict.fromkeys(["min_frequency", *map(_surveyed, self._given)]):
            if self._worst(key) > (SLIGHT if self._fully else _SURE / 2) or key == "min_frequency":
                self._survey.seek(key, thorough=thorough)

    def _points(self) -> dict[str, Point]:
        """The worst for each requirement, and for the first frequency."""
        survey, running = self._survey, dict[str, Point]()
        for key in sorted(self._given.keys() & RUNNING, key=lambda key: (-self._worst(key), key)):
            alike = (p for p in running.values() if survey.used(key, p) > _ALIKE * self._worst(key))
            own = survey.worst(key) if self._worst(key) > SLIGHT else survey.origin
            running[key] = next(alike, own)
        return {key: survey.worst(_surveyed(key)) for key in (*self._given, "first")} | running

    def _estimated(self, points: dict[str, Point]) -> dict[str, Requirement]:
        found = {}
        for key, point in points.items():
            trial = self._survey.trials[point]
            if key == "margin":
                found[key] = margin_of(self._trials.met_hz(trial.hz), self._task)
            elif key not in RUNNING:
                found[key] = self._of_first(key, float(trial.hz[0]))
            else:
                used, speed = trial.used[key], float(trial.speeds[trial.curves[key].argmax()])
                given = replace(self._given[key], speed=speed)
                if RUNNING[key].ratio:
                    hours = self._layout.life.hours_at(used / given.utilisation)
                    found[key] = replace(given, value=hours, ratio=used)
                else:
                    found[key] = replace(given, value=given.at(used))
        return found

    def _confirmed(self, points: dict[str, Point]) -> dict[str, Requirement]:
        """Each point may be moved to one that the full solvers can take."""
        points |= {key: self._possible(point) for key, point in points.items()}
        hz = spectrum_of(self._trials.sley_at(points["first"]), self._task)[0]
        found = {
            key: self._of_first(key, float(hz))
            for key in points
            if _surveyed(key) == "min_frequency"
        }
        if "margin" in points:
            points["margin"], found["margin"] = self._margin(points["margin"])
        shared: dict[Point, list[str]] = {}
        for key in (key for key in points if key in RUNNING):
            shared.setdefault(points[key], []).append(key)
        for each in side_by_side(lambda point: self._run(point, shared[point]), shared):
            found |= {wanted.key: wanted for wanted in each}
        return found

    def _of_first(self, key: str, hz: float) -> Requirement:
        return Requirement(key, hz, self._given[key].limit if key in self._given else hz)

    def _possible(self, point: Point) -> Point:
        """The search's model lets blades overlap, and then they go only so far as they can."""
        moves = ["position" in each.figures[0] for each in self._survey.ranges]
        for share in (1.0, 0.5, 0.25):
            try:
                self._trials.sley_at(nearer := _scaled(point, moves, share))
            except InputError:
                continue
            return nearer
        return _scaled(point, moves, 0.0)

    def _margin(self, point: Point) -> tuple[Point, Requirement]:
        """A mode that has passed a harmonic at the point meets it on the way there."""
        survey, task = self._survey, self._task

        def hz_at(share: float) -> np.ndarray:
            return spectrum_of(self._trials.sley_at(_scaled(point, free, share)), task, len(own))

        free = [
            not r.choices and c != "joints"
            for r, c in zip(survey.ranges, survey.costs, strict=True)
        ]
        own = self._trials.own_hz
        tried = {1.0: hz_at(1.0)[: len(own)]}
        met = self._trials.met_hz(tried[1.0])
        if len(passed := np.flatnonzero(met != tried[1.0])):
            mode, (near, far) = passed[0], (0.0, 1.0)
            tried[0.0] = hz_at(0.0)
            for _ in range(_SECANT_STEPS):
                gaps = tried[near][mode] - met[mode], tried[far][mode] - met[mode]
                if gaps[0] * gaps[1] >= 0:
                    break
                share = float(near + (far - near) * gaps[0] / (gaps[0] - gaps[1]))
                tried[share] = hz_at(share)
                beyond = (tried[share][mode] - met[mode]) * gaps[0] < 0
                near, far = (near, share) if beyond else (share, far)
        margins = {share: margin_of(hz, task) for share, hz in tried.items()}
        share = min(margins, key=lambda share: margins[share].reserve)
        return _scaled(point, free, share), margins[share]

    def _run(self, point: Point, keys: list[str]) -> list[Requirement]:
        if point == self._survey.origin:
            return [self._given[key] for key in keys]
        fine = cast(SurrogateEvaluator, self._variations.evaluator(point)).limited_to(keys)
        row, sley = self._variations.placed(point, np.empty((1, 0)))[0], self._trials.sley_at(point)
        try:
            scan = SpeedScan(replace(sley, design=self._task.asked), fine, row)
            loosely = sley.spatial and not (self._fully and self._task.is_binding)
            return requirements_of(scan.worst(0.0 if loosely else math.inf), fine.limits, scan.void)
        except SolverError:
            return [Requirement(key, None, fine.limits[key]) for key in keys]


def _surveyed(key: str) -> str:
    """The limit of a survey that stands for a requirement."""
    return "min_frequency" if key in ("above_loom_speed", "first") else key


def _scaled(point: Point, among: Sequence[bool], share: float) -> Point:
    return tuple(n * share + 0.0 if moves else n for n, moves in zip(point, among, strict=True))
