"""Work that a study saves: on counts that cannot decide, on roots, and on parts that are kept."""

from dataclasses import replace

import numpy as np
import pytest

import batten
from batten import InputError
from batten._case.paths import Variables
from batten._modal.arguments import Eigenproblem
from batten.layouts._objective.objective import LEADERS, Objective
from batten.layouts._objective.substructures import SurrogateContext
from batten.layouts._objective.surrogate import SurrogateEvaluator
from batten.layouts._problem.placement import problems_of
from batten.layouts._problem.task import task_of
from batten.layouts._spectra import Spectra
from batten.layouts._study import series, solve
from batten.layouts._study.advice import _screened
from tests.layouts.sleys import BLADE, STEPPED, WIDE, brief_case
from tests.paths import CASES, DATA

pytestmark = pytest.mark.filterwarnings("ignore::batten.errors.BattenWarning")


@pytest.fixture(scope="module")
def ringing():
    """Four blades keep its reed straight enough, and three do not."""
    case = brief_case("false-no")
    return replace(case, blades=case.blades[:1])


def brief_note(study):
    return next((note for note in study.notes if "brief search" in note), "")


def test_only_the_counts_that_decide_are_searched_in_full(ringing):
    quick = batten.design(ringing, "1-6", thorough=False)
    assert [layout.blades for layout in quick.layouts] == [1, 2, 3, 4, 5, 6]
    brief = [layout.blades for layout in quick.layouts if layout.name in brief_note(quick)]
    assert {1, 6} <= set(brief) <= {1, 2, 3, 5, 6}
    whole = batten.design(ringing, "3-4")
    assert not brief_note(whole)
    assert quick.recommended.blades == whole.recommended.blades == 4
    assert quick.recommended.reserve > whole.recommended.reserve - 0.02


def test_a_count_that_the_brief_search_flatters_gives_way_to_the_next(ringing, monkeypatch):
    place = series.place
    monkeypatch.setattr(series, "place", lambda *a, **k: place(*a, **k)._replace(reserve=0.5))
    study = batten.design(ringing, "2-5", thorough=False)
    assert study.recommended.blades == 4
    assert ": 5 blades." in brief_note(study)


def test_a_count_that_the_brief_search_slights_is_still_found(ringing, monkeypatch):
    place = series.place
    monkeypatch.setattr(series, "place", lambda *a, **k: place(*a, **k)._replace(reserve=-0.9))
    study = batten.design(ringing, "2-5", thorough=False)
    assert study.recommended.blades == 4
    assert "4 blades" not in brief_note(study)


def test_thorough_is_true_or_false():
    with pytest.raises(InputError, match="thorough"):
        batten.design(WIDE, 2, thorough="yes")


@pytest.mark.parametrize("family", ["bending", "torsion"])
@pytest.mark.parametrize("twins", [False, True])
def test_the_roots_of_nudged_layouts_are_those_solved_afresh(family, twins):
    """Stiff blades that are close together part a beam into halves, whose modes are twins."""
    places = [0.3, 0.9, 1.4, 2.0, 2.7, 3.3]
    sley = replace(STEPPED, blades=[replace(BLADE, position=x) for x in places])
    if twins:
        stiff = dict.fromkeys(["stiffness", "slope_stiffness", "twist_stiffness"], 1e15)
        places = WIDE.length * np.array([0.1, 0.3, 0.49, 0.51, 0.7, 0.9])
        sley = replace(WIDE, blades=[replace(BLADE, position=x, **stiff) for x in places])
    setting = Eigenproblem(family, "free")
    spectra = Spectra(Variables.blade_positions(sley), [setting])
    rows = places + 1e-7 * np.eye(7, 6, -1)
    afresh = spectra.lowest(setting, rows, 8)
    assert (np.diff(afresh[0]).min() < 1e-6 * afresh[0, 0]) == twins
    moved, expected = spectra.nudged(setting, rows, afresh[0]) - afresh[0], afresh - afresh[0]
    assert np.abs(moved - expected).max() < 1e-3 * np.abs(expected).max()


@pytest.mark.parametrize(
    "change",
    [
        {"rocking_shaft.drive_stiffness": "500 kN*m/rad"},
        {"rocking_shaft.bearing_stiffness": "150 kN/mm"},
        {"segment.reed.mass_per_length": "4 kg/m"},
        {"damping.ratio": "0.7 %"},
        {"fell.stiffness": "2 MN/m^2"},
    ],
    ids=lambda change: next(iter(change)),
)
def test_what_is_kept_of_one_sley_does_not_stand_for_a_changed_one(change):
    case = batten.load(DATA / "cloth" / "sound.toml")
    task = task_of(case, {"max_deviation": 1.0, "picks_per_minute": 500})

    def deviations(sley):
        context = SurrogateContext(replace(task, case=sley), sley, len(sley.blades), stays=True)
        reduced = SurrogateEvaluator(context, sley.blades).figures(np.empty((1, 0)), 0.0)
        return reduced.utilisation[0, 0], batten.response(sley).beat_up_deviation

    before, after = deviations(case), deviations(batten.changed(case, change))
    assert abs(after[1] / before[1] - 1) > 0.1
    assert after[0] == pytest.approx(after[1], rel=0.03)


def test_a_screening_never_scores_a_layout_below_its_worth(ringing):
    task = task_of(ringing, {"blades": 4})
    (problem,), _ = problems_of(ringing, task.brief, task.settings)
    sley, space = problem.spectra.sley, problem.space
    reduced = SurrogateEvaluator(SurrogateContext(task, sley, 4), sley.blades)
    objective = Objective.whole(reduced, task)
    rows = space.positions(space.sample(40, np.random.default_rng(1)))
    excess = objective.ceiling(rows) - objective.score(rows)
    assert excess.min() > -1e-4
    assert excess.max() > 0.01


def test_a_stress_that_was_left_out_as_far_off_is_searched_for_once_it_decides(monkeypatch):
    case = batten.load(DATA / "cloth" / "sound.toml")
    task = task_of(case, {"blades": 4, "max_deviation": 1.0, "max_stress": 4e7, "ranges": False})
    (problem,), _ = problems_of(case, task.brief, task.settings)
    context = SurrogateContext(task, problem.spectra.sley, 4)
    wanted = series.place(problem, context, (), lambda: None).reserve
    monkeypatch.setattr(SurrogateEvaluator, "in_play_at", lambda own, _: own.limited_to(["bow"]))
    assert series.place(problem, context, (), lambda: None).reserve > wanted - 0.01


def test_rounding_does_not_choose_the_place_of_a_cam_box():
    """From many places it lifts the first mode above a vertical one, on which it has no effect."""
    case = replace(batten.load(CASES / "air-jet-sley.toml"), design=None)

    def places(change):
        sley = batten.changed(case, {"mass.1.mass": 0.6 + change})
        task = task_of(sley, {"blades": "present", "min_frequency": 150, "max_deviation": 3e-4})
        return sorted(each.name for each in _screened(sley, task, []) if "cam box" in each.name)

    assert places(0.0) == places(1e-9) == places(-1e-9) != []


def posed(**brief):
    case = batten.load(DATA / "cloth" / "sound.toml")
    task = task_of(replace(case, design=None), {"blades": 4, "ranges": False} | brief)
    (problem,), _ = problems_of(task.case, task.brief, task.settings)
    return problem, SurrogateContext(task, problem.spectra.sley, 4)


def test_a_screening_leaves_soft_layouts_unrun_and_keeps_its_leaders():
    problem, context = posed(max_deviation=1e-3, min_frequency=150)
    reduced = SurrogateEvaluator(context, problem.spectra.sley.blades)
    objective = Objective.whole(reduced, context.task)
    rows = problem.space.positions(problem.space.sample(40, np.random.default_rng(1)))
    assert (reduced.screen(rows, 0.0).utilisation == 0).all(axis=1).sum() > 10
    together, alone = objective.ceiling(rows), np.hstack([objective.ceiling(r[None]) for r in rows])
    assert (together >= alone - 1e-9).all()
    assert np.sort(together)[-LEADERS:] == pytest.approx(np.sort(alone)[-LEADERS:])


@pytest.mark.parametrize(("deviation", "runs"), [(1.0, False), (2e-5, True)])
def test_running_figures_are_searched_only_if_they_hold_the_stiffest_layout_back(
    monkeypatch, deviation, runs
):
    calls, search = [], solve._while_running
    monkeypatch.setattr(solve, "_while_running", lambda *a: calls.append(a) or search(*a))
    problem, context = posed(max_deviation=deviation, min_frequency=50)
    found = solve.place(problem, context, (), lambda: None)
    assert bool(calls) == runs
    if not runs:
        stiffest = solve.place(*posed(min_frequency=50), (), lambda: None).highest
        assert problem.spectra.first(found.positions[None])[0] > 0.995 * stiffest
