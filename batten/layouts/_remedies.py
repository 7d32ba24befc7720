"""What would make the nearest layout pass: one more blade, or more stiffness in one part."""

from dataclasses import replace
from functools import partial

import numpy as np

from batten.errors import InputError
from batten.layouts._assess import assess
from batten.layouts._judge import Judge
from batten.layouts._problems import problems_of
from batten.layouts._rig import Rig
from batten.layouts._series import Series
from batten.layouts._solve import solve
from batten.model.design import MOST_BLADES
from batten.model.frame.members import Part
from batten.results.layout import Layout

_FACTORS = 1.03, 1.06, 1.1, 1.15, 1.2, 1.3, 1.4, 1.5, 1.75, 2, 2.5, 3, 4, 5, 7, 10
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
    parts: dict[Part, str] = {"beam": "the beam", "blades": "the blades"}
    if sley.rocking_shaft:
        parts["shaft"] = "the rocking shaft, with its bearings and drives"
    found = []
    for part, name in parts.items():
        series.tick("a remedy")
        trials = ((factor, judge.stiffened(part, factor)) for factor in _FACTORS)
        passing = (f for f, j in trials if j.holds(_STAYS) and j.merit(_STAYS) > _IN_HAND)
        if factor := next(passing, None):
            found.append((factor, f"{factor:g} times the stiffness in {name}"))
    if not found:
        return ["No one part, even ten times as stiff, would make this layout pass."]
    ways = ", or ".join(text for _, text in sorted(found))
    return [f"At the same mass, this layout would pass with about {ways}."]
