"""What would make the nearest layout pass: one more blade, or more stiffness in one part."""

from dataclasses import replace
from functools import partial

import numpy as np

from batten._response.readings.cloth import skew_cause
from batten._workers import side_by_side
from batten.errors import InputError
from batten.layouts._objective.objective import Objective
from batten.layouts._objective.substructures import SurrogateContext
from batten.layouts._objective.surrogate import SurrogateEvaluator
from batten.layouts._problem.placement import problems_of, seeds_of
from batten.layouts._search.climb import climb
from batten.layouts._study.assess import assess
from batten.layouts._study.series import LayoutSeries
from batten.layouts._study.solve import solve
from batten.model.arrays import Floats
from batten.model.design import MOST_BLADES
from batten.model.frame.members import Part
from batten.model.requirements import RUNNING
from batten.results.layout import Layout

_FACTORS = 1.03, 1.06, 1.1, 1.15, 1.2, 1.3, 1.4, 1.5, 1.75, 2, 2.5, 3, 4, 5, 7, 10
_FEW_FACTORS = 1.5, 3
_IN_HAND = 0.005
_STAYS = np.empty(0)


def remedies(series: LayoutSeries, nearest: Layout) -> list[str]:
    """In sentences."""
    if nearest.fundamental_hz == 0 or nearest.void or any(r.value is None for r in nearest.binding):
        return []
    failing = {r.key for r in nearest.binding if not r.met}
    skewed = [skew_cause(nearest.case)] * ("max_skew" in failing)
    walls = ["The walls bend more than the frame model predicts. Thicken them, or add bulkheads."]
    walls *= any(r.solid and not r.met for r in nearest.requirements)
    if walls and nearest.case.joints == "rigid":
        walls.append('With joints = "rigid" the search ignores that bending. Remove that line.')
    if series.task.brief.frees_figures:
        return [*skewed, *walls]
    if failing == {"min_frequency"} and not nearest.case.spatial:
        return _one_more(series)  # The verdict has the exact stiffness.
    of_stress = any(RUNNING[key].is_of_stress for key in failing & {*RUNNING})
    stiffer = walls if walls or series.task.is_binding or of_stress else _stiffer(series, nearest)
    return [*skewed, *_one_more(series), *stiffer]


def _one_more(series: LayoutSeries) -> list[str]:
    task, counts = series.task, series.task.brief.blades
    if not isinstance(counts, tuple) or counts[-1] == MOST_BLADES:
        return []
    brief = replace(task.brief, blades=counts[-1] + 1)
    brief = brief if task.is_binding else replace(brief, tolerance=None, ranges=False)
    try:
        (problem,), _ = problems_of(task.case, brief, task.settings)
    except InputError:
        return []
    context = SurrogateContext(replace(task, brief=brief), problem.spectra.sley, counts[-1] + 1)
    layout = solve(problem, context, [series.layouts[-1].case], partial(series.tick, problem.name))
    if not layout.meets:
        return []
    places = ", ".join(f"{1e3 * x:.1f}" for x in layout.positions)
    return [f"One more blade is enough: {layout.name} pass, at {places} mm."]


def _stiffer(series: LayoutSeries, layout: Layout) -> list[str]:
    """On the fine reduced model, once its error in this layout is taken out."""
    sley, task = layout.case, series.task
    fine = SurrogateEvaluator(SurrogateContext(task, sley, layout.blades), sley.blades, fine=True)
    fine.calibrate(_STAYS, sley)
    assess(layout.name, sley, task, fine, _STAYS)

    def least_factor(part: Part) -> float | None:
        series.tick("a remedy")
        stiffer = ((f, Objective.whole(fine.stiffened(part, f), task)) for f in _FACTORS)
        return next((factor for factor, objective in stiffer if _passes(objective, _STAYS)), None)

    parts = _parts(layout)
    factors = zip(side_by_side(least_factor, parts), parts.values(), strict=True)
    found = [(factor, name) for factor, name in factors if factor]
    if found:
        return [f"At the same mass, this layout would pass with about {_ways(found)}."]
    if found := _stiffer_and_moved(series, layout, fine.scales):
        return [
            f"At other positions and the same mass, {layout.name} would pass with {_ways(found)}."
        ]
    return ["No single part, even ten times as stiff, would make this layout pass."]


def _stiffer_and_moved(
    series: LayoutSeries, layout: Layout, scales: dict[str, float]
) -> list[tuple[float, str]]:
    """A layout may be tuned so that the deflections of its parts cancel, and more stiffness in one
    then needs other positions."""
    problem = next((p for p in series.problems if p.name == layout.name), None)
    if problem is None or not (space := problem.stages[-1]).size or space.between_holes:
        return []
    rough, found = SurrogateEvaluator(series.context, problem.spectra.sley.blades), []
    rough.scales |= scales
    seeds = seeds_of(problem, layout.case, ())
    for part, name in _parts(layout).items():
        for factor in _FEW_FACTORS:
            series.tick("a remedy")
            stiffer = Objective.whole(rough.stiffened(part, factor), series.task)
            starts = np.array([space.point_near(seed) for seed in (*seeds[:3], seeds[-1])])
            start = starts[stiffer.score(space.positions(starts)).argmax()]
            point = climb(stiffer, space.region_of(start), start, 0.05)
            if _passes(stiffer, space.positions(point)):
                found.append((factor, name))
                break
    return found


def _parts(layout: Layout) -> dict[Part, str]:
    parts: dict[Part, str] = {"beam": "the beam", "blades": "the blades"}
    if layout.case.rocking_shaft:
        parts["shaft"] = "the rocking shaft, its bearings and its drives"
    return parts


def _passes(objective: Objective, positions: Floats) -> bool:
    return objective.holds(positions) and objective.merit(positions) > _IN_HAND


def _ways(found: list[tuple[float, str]]) -> str:
    return ", or ".join(
        f"{factor:g} times the stiffness in {name}" for factor, name in sorted(found)
    )
