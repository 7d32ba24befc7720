"""Requirements, and the verdict on them."""

from dataclasses import replace

import numpy as np
import pytest

import batten
from batten import RIGID, Blade, Damping, Fell
from batten.model.drive import Drive, Harmonic
from tests.layouts.sleys import WIDE, ascending, grid, moved, unit_beam

DRIVEN = replace(
    WIDE,
    blades=WIDE.blades[:2],
    damping=Damping(bending=3e-3, torsion=1e3),
    drive=Drive(
        300, [Harmonic(1, 0.05), Harmonic(2, 0.006)], beat_up_force=2e4, beat_up_duration=1.5
    ),
    fell=Fell(4e5, start=1.0, end=3.2),
)


def test_courants_bound_is_no_verdict_on_fixed_blades_that_could_be_stiffer():
    soft = replace(WIDE, blades=[Blade(x, stiffness=1e5) for x in (0.9, 3.3)])
    study = batten.design(soft, 2, "bending", fixed=[0.9, 3.3], min_frequency=30)
    assert study.chosen.bound_hz < 30
    assert study.verdict[-1].startswith("A stiffness of")


def margin_of(hz, harmonics, slowest, fastest):
    """By trying many speeds; so never negative, and 0 for a mode that a harmonic meets."""
    speeds = np.linspace(slowest, fastest, 41) / 60
    excited = np.outer(np.arange(1, harmonics + 1), speeds).ravel()
    return np.abs(hz[..., None] / excited - 1).min(axis=(-1, -2))


def test_the_fewest_blades_that_reach_a_frequency_are_recommended():
    study = batten.design(WIDE, "3-5", "bending", min_frequency=130, tolerance=0.01)
    assert [layout.meets for layout in study.layouts] == [False, True, True]
    assert study.recommended.blades == 4
    assert not study.present.meets
    assert "with 3 blades fails. The first frequency is 102.7 Hz" in str(study)
    assert study.chosen.worst_hz < 130
    (mounting,) = (g for g in study.chosen.worst_case.guesses if "mounting" in g.name)
    assert 130 / mounting.used["min_frequency"][1] == pytest.approx(study.chosen.worst_hz, rel=1e-3)
    plain = batten.design(WIDE, 4, "bending", min_frequency=130, tolerance=0.01, ranges=False)
    assert "Mounting errors" in plain.verdict[-1]


def test_a_frequency_beyond_the_blades_springs_names_the_stiffness_that_would_do():
    study = batten.design(WIDE, "3-4", "bending", min_frequency=150)
    assert (study.meets, study.recommended, study.chosen.blades) == (False, None, 4)
    assert "Even a rigid beam" in study.verdict[-2]
    needed = 1e6 * float(study.verdict[-1].split()[3])
    stiffer = [replace(blade, stiffness=needed) for blade in study.chosen.case.blades]
    assert batten.modes(replace(WIDE, blades=stiffer), 1).hz[0] == pytest.approx(150, rel=1e-4)


def test_a_frequency_beyond_courants_bound_is_proved_impossible():
    study = batten.design(unit_beam(Blade(0, stiffness=RIGID)), 2, "bending", min_frequency=4)
    assert "cannot exceed 3.56082 Hz, however stiff" in study.verdict[-1]  # 4.730041²/2π


def test_blades_move_to_put_every_mode_between_harmonics():
    """At the optimum, 42.5 Hz meets the fourth harmonic, which runs from 41.3 to 42.7 Hz."""
    study = batten.design(
        WIDE, 2, phase="both", harmonics=6, picks_per_minute=(620, 640), margin=0.04
    )
    layout = study.recommended
    assert layout.highest_hz == pytest.approx(42.497854)
    by_fem = [
        batten.modes(layout.case, 4, family, "fem", phase).hz
        for family in WIDE.families
        for phase in WIDE.phases
    ]
    assert margin_of(np.hstack(by_fem), 6, 620, 640) == pytest.approx(layout.margin, abs=1e-5)
    assert layout.margin >= 0.04
    hz = batten.sweep(WIDE, ascending(grid(4.2, 60, 2)), 6, phase="both")
    assert layout.fundamental_hz >= hz[margin_of(hz, 6, 620, 640) >= 0.04, 0].max()


def test_a_margin_that_no_layout_has_reports_the_mode_and_the_harmonic():
    study = batten.design(WIDE, 2, harmonics=12, picks_per_minute=(200, 400), min_frequency=10)
    layout = study.chosen
    assert not study.meets
    order, hz = layout.nearest_harmonic, layout.nearest_hz
    assert order * 200 / 60 < hz < order * 400 / 60
    assert f"meets harmonic {order}" in study.verdict[0]


def test_the_loom_speed_is_the_drives_by_default():
    layout = batten.design(replace(WIDE, drive=DRIVEN.drive), "present", harmonics=10).chosen
    assert layout.margin == pytest.approx(batten.modes(WIDE, 1).hz[0] / 50 - 1)


def test_a_present_layout_that_is_not_held_meets_nothing():
    loose = replace(DRIVEN, blades=[Blade(1.0, mass=3.0)])
    study = batten.design(loose, "present", harmonics=3, max_deviation=1e-3)
    assert study.chosen.shortfalls == ("the beam is not held",)
    assert study.chosen.limited_by is None


def deviation(positions):
    """So heavily damped a reed has no peak within 2 % of its speed."""
    return max(batten.response(moved(DRIVEN, positions), s).beat_up_deviation for s in (294, 306))


def test_blades_move_to_keep_the_reed_straight():
    limit = deviation([1.25, 2.95])
    assert deviation([0.9368, 3.2632]) > 1.5 * limit
    layout = batten.design(DRIVEN, 2, max_deviation=limit).recommended
    assert layout.deviation == pytest.approx(deviation(layout.positions), rel=1e-3)
    assert layout.deviation <= limit
    assert layout.fundamental_hz < layout.highest_hz


def test_a_reed_that_is_straight_at_one_speed_alone_passes_only_if_that_speed_is_named():
    ringing = moved(replace(DRIVEN, damping=Damping(bending=5e-5, torsion=20.0)), [1.15, 3.05])
    limit = 1.001 * batten.response(ringing).beat_up_deviation
    drifting = batten.design(ringing, "present", max_deviation=limit)
    assert (drifting.meets, drifting.speeds) == (False, (294, 306))
    named = batten.design(ringing, "present", max_deviation=limit, picks_per_minute=300)
    assert named.meets
    assert "by chance" in str(named)


def test_a_straightness_out_of_reach_gives_the_straightest_layout():
    left = [0.9, 1.2, 1.5]
    holes = [*left, *(4.2 - x for x in left)]
    study = batten.design(DRIVEN, 2, holes=holes, symmetric=True, max_deviation=1e-5)
    straightest = min(deviation([x, 4.2 - x]) for x in left)
    assert study.chosen.deviation == pytest.approx(straightest, rel=1e-3)
    assert "reed deviates" in study.verdict[0]
