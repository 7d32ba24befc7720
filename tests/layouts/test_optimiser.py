"""The optimiser over any paths, and a requirement that is a least value."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import minimize_scalar

import batten
from batten import RIGID, Blade, Damping, Drive, Harmonic, Sley, sections
from batten._case.paths import Variables
from batten.layouts._objective.exact import ExactEvaluator
from batten.layouts._objective.objective import Objective
from batten.layouts._problem.space import Region
from batten.layouts._problem.task import task_of
from batten.layouts._search.climb import climb
from batten.layouts._spectra import Spectra
from batten.model.requirements import CRITERIA, RUNNING
from batten.results.response import Response
from tests.layouts.sleys import DRAWN, SHAFT

pytestmark = pytest.mark.filterwarnings("ignore::batten.errors.BattenWarning")
PINS = [Blade(0, stiffness=RIGID), Blade(2, stiffness=RIGID)]


def best(case, ranges, start, steps=(), **brief):
    task = task_of(case, brief)
    spectra = Spectra(Variables.of(case, *ranges), task.settings)
    bounds = np.array(list(ranges.values()))
    objective = Objective.whole(ExactEvaluator(spectra), task)
    return climb(objective, Region(bounds, np.ptp(bounds, axis=1)), np.array(start), 1e-10, *steps)


def pinned_tube_hz(wall, reed=4.0):
    area, second = math.pi * (0.1 - wall) * wall, math.pi * (0.1**4 - (0.1 - 2 * wall) ** 4) / 64
    return math.pi / 2 / 2.0**2 * math.sqrt(210e9 * second / (7850 * area + reed))


def tube(wall=0.02):
    reed = sections.Reed(mass_per_length=4.0, offset=0.0)
    return Sley(
        [sections.segment(2.0, sections.Tube(diameter=0.1, wall=wall), "steel", reed=reed)], PINS
    )


def test_the_wall_of_a_tube_that_carries_a_reed():
    expected = minimize_scalar(
        lambda wall: -pinned_tube_hz(wall), bounds=(0.001, 0.04), options={"xatol": 1e-9}
    ).x
    (wall,) = best(tube(), {"segment.section.wall": (0.001, 0.04)}, [0.003], family="bending")
    assert 0.004 < expected < 0.03
    assert wall == pytest.approx(expected, rel=1e-4)


def test_a_climb_stops_early_only_for_a_rival_that_it_cannot_catch():
    def reached(rival_hz):
        steps = 1e-3, lambda _: False, math.log(rival_hz)
        ranges = {"segment.section.wall": (0.001, 0.04)}
        return pinned_tube_hz(*best(tube(), ranges, [0.001], steps, family="bending"))

    summit = max(map(pinned_tube_hz, np.linspace(0.001, 0.04, 4000)))
    assert reached(0.99 * summit) == pytest.approx(summit, rel=1e-6)
    assert pinned_tube_hz(0.001) < reached(100 * summit) < 0.9 * summit


def test_a_margin_holds_the_wall_back():
    """Harmonic 5 of 720 picks a minute is at 60 Hz, which the best wall would come too near."""
    brief = {"family": "bending", "harmonics": 5, "picks_per_minute": 720, "margin": 0.08}
    assert pinned_tube_hz(0.01) > 0.92 * 60 > pinned_tube_hz(0.0025) > 1.08 * 48
    (wall,) = best(tube(), {"segment.section.wall": (0.001, 0.04)}, [0.0025], **brief)
    assert pinned_tube_hz(wall) == pytest.approx(0.92 * 60, rel=1e-6)


def test_a_bearing_and_a_blade_together_beat_a_grid():
    case = replace(DRAWN, rocking_shaft=replace(SHAFT, bearings=[0.0, 0.9, 2.4]))
    ranges = {"rocking_shaft.bearings.2": (0.6, 1.7), "blade.2.position": (1.75, 2.2)}

    def first(values):
        return batten.modes(batten.changed(case, dict(zip(ranges, values, strict=True))), 1).hz[0]

    places = [np.linspace(*ends, 8) for ends in ranges.values()]
    grid = np.stack(np.meshgrid(*places), axis=-1).reshape(-1, 2)
    assert first(best(case, ranges, [0.9, 2.0])) >= max(map(first, grid)) > 1.01 * first([0.9, 2.0])


def test_a_least_value_is_judged_like_the_greatest_that_it_mirrors(monkeypatch):
    """A life that goes as the inverse cube of stress, held to the life at the limit on stress."""
    motion = [Harmonic(1, 0.05), Harmonic(3, 0.004), Harmonic(7, 4e-4)]
    case = replace(
        tube(0.004),
        blades=[Blade(x, stiffness=4e6, twist_stiffness=1e5) for x in (0.1, 1.9)],
        drive=Drive(500, motion, speed_range=(450, 550)),
        damping=Damping(ratio=0.03),
        fell=batten.Fell(arm=0.0),
    )
    two, three = batten.design(case, "2-3", "bending", max_stress=1e9).layouts
    limit = math.sqrt(two.stress * three.stress)
    by_stress = batten.design(case, "2-4", "bending", max_stress=limit)

    def life(response):
        return (1e7 / response.peak_stress) ** 3

    least = replace(CRITERIA["max_stress"], direction="least", measure="hours", guide="peak_stress")
    monkeypatch.setattr(Response, "hours", property(life), raising=False)
    for table in (CRITERIA, RUNNING):
        monkeypatch.setitem(table, "max_stress", least)
    by_life = batten.design(case, "2-4", "bending", max_stress=(1e7 / limit) ** 3)
    assert [layout.meets for layout in by_life.layouts] == [False, True, True]
    for ours, mirror in zip(by_life.layouts, by_stress.layouts, strict=True):
        stress = 1e7 / ours.requirement("max_stress").value ** (1 / 3)
        assert stress == pytest.approx(mirror.stress, rel=0.03)
        assert ours.meets == (mirror.stress < limit)
    assert by_life.chosen.top_speed == pytest.approx(by_stress.chosen.top_speed, rel=0.05)
