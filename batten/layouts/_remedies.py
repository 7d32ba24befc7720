"""What would make the nearest layout pass: one more blade, or more stiffness in one part."""

from dataclasses import replace
from functools import partial

import numpy as np

from batten.errors import InputError
from batten.layouts._assess import assess
from batten.layouts._descend import descend
from batten.layouts._judge import Judge
from batten.layouts._problems import problems_of
from batten.layouts._rig import Rig
from batten.layouts._search import point_near
from batten.layouts._seeds import seeds_of
from batten.layouts._series import Series
from batten.layouts._solve import solve
from batten.model.arrays import Floats
from batten.model.design import MOST_BLADES
from batten.model.frame.members import Part
from batten.results.layout import Layout

_FACTORS = 1.03, 1.06, 1.1, 1.15, 1.2, 1.3, 1.4, 1.5, 1.75, 2, 2.5, 3, 4, 5, 7, 10
_FEW_FACTORS = 1.5, 3
_IN_HAND = 0.005
_STAYS = np.empty(0)


def remedies(series: Series, nearest: Layout) -> list[str]:
    """In sentences."""
    if nearest.fundamental_hz == 0 or any(r.value is None for r in nearest.requirements):
        return []
    failing = {r.key for r in nearest.requirements if not r.met}
    if failing == {"min_frequency"} and not nearest.case.spatial:
        return _one_more(series)  # The verdict has the exact stiffness.
    if any(r.solid and not r.met for r in nearest.requirements):
        stiffer = ["Its walls give more than the frame allows for; thicken them, or add bulkheads."]
    elif "max_stress" in failing:
        stiffer = []
    else:
        stiffer = _stiffer(series, nearest)
    return [*_one_more(series), *stiffer]


def _one_more(series: Series) -> list[str]:
    task, counts = series.task, series.task.brief.blades
    if not isinstance(counts, tuple) or counts[-1] == MOST_BLADES:
        return []
    brief = replace(task.brief, blades=counts[-1] + 1, tolerance=None)
    try:
        (problem,), _ = problems_of(task.case, brief, task.settings)
    except InputError:
        return []
    rig = Rig(replace(task, brief=brief), problem.spectra.sley, counts[-1] + 1)
    layout = solve(problem, rig, [series.layouts[-1].case], partial(series.tick, problem.name))
    if not layout.meets:
        return []
    places = ", ".join(f"{1e3 * x:.1f}" for x in layout.positions)
    return [f"One more blade would do: {layout.name} pass, at {places} mm."]


def _stiffer(series: Series, layout: Layout) -> list[str]:
    """On the fine reduced model, once its error in this layout is taken out."""
    sley, task = layout.case, series.task
    judge = Judge(Rig(task, sley, layout.blades), sley.blades, fine=True)
    judge.calibrate(_STAYS, sley)
    assess(layout.name, sley, task, judge, _STAYS)
    judge.limits.pop("max_stress", None)
    found = []
    for part, name in _parts(layout).items():
        series.tick("a remedy")
        passing = (f for f in _FACTORS if _passes(judge.stiffened(part, f), _STAYS))
        if factor := next(passing, None):
            found.append((factor, name))
    if found:
        return [f"At the same mass, this layout would pass with about {_ways(found)}."]
    if found := _stiffer_and_moved(series, layout, judge.scales):
        return [f"Placed again, {layout.name} would pass with {_ways(found)}, at the same mass."]
    return ["No one part, even ten times as stiff, would make this layout pass."]


def _stiffer_and_moved(
    series: Series, layout: Layout, scales: dict[str, float]
) -> list[tuple[float, str]]:
    """A layout may be tuned so that the deflections of its parts cancel, and more stiffness in one
    then needs other positions."""
    problem = next((p for p in series.problems if p.name == layout.name), None)
    if problem is None or not (space := problem.stages[-1]).size or space.between_holes:
        return []
    judge, found = Judge(series.rig, problem.spectra.sley.blades), []
    judge.scales |= scales
    judge.limits.pop("max_stress", None)
    seeds = seeds_of(problem, layout.case, ())
    for part, name in _parts(layout).items():
        for factor in _FEW_FACTORS:
            series.tick("a remedy")
            stiffer = judge.stiffened(part, factor)
            starts = np.array([point_near(space, seed) for seed in (*seeds[:3], seeds[-1])])
            start = starts[stiffer.score(space.positions(starts)).argmax()]
            if _passes(stiffer, space.positions(descend(space, stiffer, start, 0.05))):
                found.append((factor, name))
                break
    return found


def _parts(layout: Layout) -> dict[Part, str]:
    parts: dict[Part, str] = {"beam": "the beam", "blades": "the blades"}
    if layout.case.rocking_shaft:
        parts["shaft"] = "the rocking shaft, its bearings and its drives"
    return parts


def _passes(judge: Judge, positions: Floats) -> bool:
    return judge.holds(positions) and judge.merit(positions) > _IN_HAND


def _ways(found: list[tuple[float, str]]) -> str:
    return ", or ".join(
        f"{factor:g} times the stiffness in {name}" for factor, name in sorted(found)
    )
