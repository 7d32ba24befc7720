"""Worst cases over ranges, against closed forms, brute force and an independent frame."""

import math
from dataclasses import replace
from unittest.mock import Mock

import numpy as np
import pytest

import batten
from batten import RIGID, Blade, Damping, Drive, Harmonic, InputError, Segment, Sley, plot
from batten.layouts import DesignBrief, rounded
from batten.layouts._study import safest, series
from tests.layouts.sleys import WIDE, brief_case, moved
from tests.paths import CASES
from tests.plot.artists import labelled
from tests.sleys import EI, LENGTH, MU, bending_hz

BEAM = Segment(LENGTH, bending_rigidity=EI, mass_per_length=MU)
PINNED = Sley([BEAM], [Blade(x, stiffness=RIGID) for x in (0, LENGTH)])
FIRST = bending_hz(math.pi)
RIGIDITY, MASS = "segment.bending_rigidity", "segment.mass_per_length"

LAG, TRAVEL = 2e-4, {1: 5e-3, 5: 1e-5}
SPEED = 60 * FIRST * math.sqrt(1.08) / 5
"""The fifth harmonic meets the first mode if the beam is 8 % stiffer."""
RUNNING = replace(
    PINNED,
    damping=Damping(bending=LAG),
    drive=Drive(SPEED, [Harmonic(*term) for term in TRAVEL.items()]),
    design=DesignBrief(max_deviation=1e-3, picks_per_minute=SPEED),
)


def sag(rigidity, lag=LAG, speed=SPEED):
    """At the middle of the pinned beam at beat-up, by its modes."""
    n, total = np.arange(1, 40, 2), 0
    squares = np.multiply.outer(rigidity / MU, (n * math.pi / LENGTH) ** 4)
    for order, travel in TRAVEL.items():
        omega = order * speed * math.tau / 60
        shares = 4 / (n * math.pi) * (-1) ** (n // 2)
        total += (
            omega**2 * travel * (shares / (squares * (1 + 1j * lag * omega) - omega**2)).sum(-1)
        )
    return np.abs(total.real)


def present(sley, uncertain=None, **brief):
    return batten.design(replace(sley, uncertain=uncertain), "present", **brief)


def test_the_usual_ranges_leave_the_pass_as_it_is_and_say_whether_it_holds():
    close, far = (present(PINNED, min_frequency=share * FIRST) for share in (0.99, 0.97))
    assert (close.meets, close.chosen.holds, far.meets, far.chosen.holds) == (
        True,
        False,
        True,
        True,
    )
    assert close.chosen.reserve == pytest.approx(1 / 0.99 - 1)
    assert close.chosen.worst_case.fundamental_hz == pytest.approx(FIRST * math.sqrt(0.95))
    assert [sum("hold" in line for line in s.verdict) for s in (close, far)] == [1, 1]
    assert "does not hold" in close.on_holding
    assert "the pass holds" in far.on_holding


def test_ranges_of_the_case_are_binding_and_act_together(batten_cli, tmp_path):
    table = {RIGIDITY: "10 %", MASS: {"from": 0.9 * MU, "to": 1.3 * MU}}
    batten.save(replace(PINNED, uncertain=table), path := tmp_path / "sley.toml")
    worst = FIRST * math.sqrt(0.9 / 1.3)
    for share, status in ((0.999, 0), (1.001, 1)):
        run = batten_cli(
            "design", path, "--blades=present", f"--min-frequency={share * worst}", "--json"
        )
        chosen = run.json["chosen"]
        assert (run.status, chosen["meets"], chosen["holds"]) == (status, not status, not status)
        assert chosen["fundamental_hz"] == pytest.approx(FIRST)
        assert chosen["worst_case"]["fundamental_hz"] == pytest.approx(worst)


def test_guesses_are_ranked_and_each_has_its_break_even():
    study = present(PINNED, {RIGIDITY: "15 %", MASS: "40 %"}, min_frequency=0.9 * FIRST)
    mass, rigidity = study.chosen.worst_case.guesses
    assert (mass.name, rigidity.name) == (MASS, RIGIDITY)
    assert mass.break_even == (None, pytest.approx(MU / 0.81, rel=1e-3))
    assert rigidity.break_even == (pytest.approx(0.81 * EI, rel=1e-3), None)  # Beyond its range.
    assert mass.used["min_frequency"] == pytest.approx(0.9 * np.sqrt([0.6, 1.4]))
    advice = "If the other guesses are right, the sley passes while it is below"
    assert f"Measure {MASS} first. {advice}" in study.on_holding


def test_no_safe_value_is_named_where_only_the_guesses_together_fail(tmp_path):
    """Alone each takes 8 or 9 % from the frequency, and together 16 %."""
    uncertain = {MASS: "20 %", "segment.bending_rigidity": "16 %"}
    brief = batten.DesignBrief(blades="present", min_frequency=0.88 * FIRST)
    case = replace(PINNED, uncertain=uncertain, design=brief)
    findings = batten.report(case, tmp_path / "report.html", 1).findings
    (advice,) = (each.detail for each in findings if each.label == "What to measure")
    assert "several together do" in advice
    assert "passes" not in advice


def test_a_figure_can_be_fixed_and_the_ranges_turned_off():
    limit = {"min_frequency": 0.5 * FIRST}
    sprung = replace(PINNED, blades=[Blade(x, stiffness=1e6) for x in (0, LENGTH)])
    names = [
        list(present(sprung, **limit, known=known).chosen.worst_case.ranges)
        for known in ([], ["blade.stiffness"])
    ]
    assert names == [["the model's own stiffness", "the blades' stiffness"], names[0][:1]]
    off = present(sprung, {MASS: "90 %"}, **limit, ranges=False)
    assert (off.meets, off.chosen.holds, off.chosen.worst_case) == (True, None, None)
    assert "is not known" in off.on_holding
    with pytest.raises(InputError, match=r"design, known.*did you mean blade\.stiffness"):
        present(sprung, **limit, known=["blade.stifness"])


def test_a_table_replaces_the_usual_ranges_unless_it_asks_for_them():
    alone, both = (
        present(PINNED, {MASS: "10 %"} | more, min_frequency=1) for more in ({}, {"defaults": True})
    )
    assert alone.chosen.worst_case.fundamental_hz == pytest.approx(FIRST / math.sqrt(1.1))
    assert both.chosen.worst_case.fundamental_hz == pytest.approx(FIRST * math.sqrt(0.95 / 1.1))
    assert ["defaults = true" in " ".join(s.notes) for s in (alone, both)] == [True, False]


def test_each_choice_is_judged():
    study = present(PINNED, {RIGIDITY: [2 * EI, 0.64 * EI, 0.9 * EI]}, min_frequency=0.9 * FIRST)
    assert study.chosen.worst_case.fundamental_hz == pytest.approx(0.8 * FIRST)
    assert study.chosen.worst_case.guesses[0].passes_while.startswith("not ")


def test_the_worst_lies_inside_the_ranges_and_can_be_run_again(batten_cli, tmp_path):
    table = {RIGIDITY: "25 %", "damping.bending": "50 %"}
    batten.save(replace(RUNNING, uncertain=table), path := tmp_path / "sley.toml")
    every = sag(EI * np.linspace(0.75, 1.25, 5001), LAG / 2)
    assert every.max() > 2 * max(every[0], every[-1], sag(np.array(EI)))
    command = "design", path, "--blades=present", "--json"
    worst = batten_cli(*command).json["chosen"]["worst_case"]
    assert worst["confirmed"]
    assert worst["deviation_m"] == pytest.approx(every.max(), rel=0.03)
    (settings,) = (r["set"] for r in worst["requirements"] if r["key"] == "max_deviation")
    again = batten_cli(*command, "--no-ranges", *(f"--set={each}" for each in settings))
    assert again.json["chosen"]["deviation_m"] == pytest.approx(worst["deviation_m"], rel=5e-3)


def test_a_mode_that_passes_a_harmonic_within_the_ranges_misses_its_margin():
    brief = {"harmonics": 5, "picks_per_minute": SPEED, "margin": 0.03}
    study = present(PINNED, {RIGIDITY: "30 %"}, **brief, above_loom_speed=False)
    worst = study.chosen.worst_case
    assert study.chosen.margin == pytest.approx(1 - 1.08**-0.5)
    assert not study.meets
    assert worst.requirement("margin").value == pytest.approx(0, abs=1e-3)
    met = FIRST * math.sqrt(worst.values["margin"][RIGIDITY] / EI) / (SPEED / 60)
    assert met == pytest.approx(round(met), abs=5e-3)


def test_a_range_of_the_speed_widens_the_speeds():
    sley = replace(RUNNING, design=DesignBrief(max_deviation=1e-3))
    study = present(sley, {"drive.picks_per_minute": "10 %"})
    every = [sag(np.array(EI), speed=speed) for speed in SPEED * np.linspace(0.9, 1.1, 2001)]
    assert study.speeds == pytest.approx((0.9 * SPEED, 1.1 * SPEED))
    assert study.chosen.worst_case.requirement("max_deviation").value == pytest.approx(
        max(every), rel=0.01
    )


def test_a_range_that_jams_the_drive_is_refused():
    sley = replace(brief_case("felt"), uncertain={"drive.linkage.crank.ratio": "4 %"})
    with pytest.raises(InputError, match=r"drive\.linkage\.crank\.ratio: at 0\.96.*impossible"):
        batten.design(sley, "present")


def test_the_tolerance_acts_on_a_running_limit():
    sley = moved(RUNNING, [0.22 * LENGTH, 0.78 * LENGTH])
    layout = present(sley, tolerance=0.01, known=[RIGIDITY, "damping"]).chosen
    corners = [
        batten.response(moved(sley, layout.positions + 0.01 * np.array([a, b]))).beat_up_deviation
        for a in (-1, 1)
        for b in (-1, 1)
    ]
    assert max(corners) > 1.1 * layout.deviation
    assert layout.worst_case.to_dict()["deviation_m"] == pytest.approx(max(corners), rel=5e-3)


def test_paths_count_the_present_blades_as_the_file_does():
    sley = replace(PINNED, blades=[Blade(LENGTH, stiffness=RIGID), Blade(0, stiffness=2e5)])
    worst = present(sley, {"blade.2.stiffness": "50 %"}, min_frequency=1).chosen.worst_case
    softer = batten.changed(sley, {"blade.2.stiffness": 1e5})
    assert worst.fundamental_hz == pytest.approx(
        batten.modes(softer, 1, method="fem").hz[0], rel=1e-5
    )


def test_the_count_that_holds_is_named_and_a_table_requires_it():
    usual = batten.design(WIDE, "3-4", min_frequency=100)
    assert (usual.recommended.blades, usual.holding.blades) == (3, 4)
    assert usual.on_holding.endswith("With 4 blades, the pass holds.")
    bound = batten.design(replace(WIDE, uncertain={"defaults": True}), "3-4", min_frequency=100)
    assert [layout.meets for layout in bound.layouts] == [False, True]
    assert "in the worst case over the ranges" in bound.layouts[0].shortfalls[0]


def lowest_with_either_mass(sley, layouts):
    sleys = (batten.changed(sley, {"mass.1.mass": mass}) for mass in (0.0, 120.0))
    return np.min([batten.sweep(each, layouts)[:, 0] for each in sleys], axis=0)


LOADED = replace(PINNED, masses=[batten.Mass(0.05 * LENGTH, mass=5.0)])
PLACES = (
    np.array([(a, b) for a in np.linspace(0, 0.4, 81) for b in np.linspace(0.6, 1, 81)]) * LENGTH
)


def test_the_search_makes_the_worst_case_best():
    sley = replace(LOADED, uncertain={"mass.1.mass": {"from": 0, "to": 120}})
    chosen, plain = (
        batten.design(sley, 2, min_frequency=1, ranges=on).chosen for on in (True, False)
    )
    best = lowest_with_either_mass(LOADED, PLACES).max()
    assert chosen.worst_case.fundamental_hz >= 0.999 * best
    assert lowest_with_either_mass(LOADED, plain.positions[None])[0] < 0.9 * best


def test_a_layout_that_holds_is_preferred_and_still_does_when_it_is_rounded():
    brief = DesignBrief(blades=2, harmonics=6, picks_per_minute=900, margin=0.03)
    sley = replace(WIDE, design=brief)
    plain, study = batten.design(sley, ranges=False).chosen, batten.design(sley)
    assert study.chosen.fundamental_hz < plain.fundamental_hz
    assert not batten.design(replace(plain.case, design=brief), "present").chosen.holds
    assert study.chosen.holds
    assert batten.design(rounded(study).case, "present").chosen.holds


@pytest.mark.parametrize(("share", "is_sought"), [(0.985, True), (0.999, False)])
def test_no_running_search_is_spent_on_blades_too_soft_to_hold(monkeypatch, share, is_sought):
    """Two blades give at most the free beam's first frequency, and the ranges take 2.5 % of it."""
    monkeypatch.setattr(safest, "search", searches := Mock(wraps=safest.search))
    monkeypatch.setattr(series, "may_be_mended", lambda layout: not layout.holds)
    study = batten.design(RUNNING, 2, min_frequency=share * bending_hz(4.730041), max_deviation=0.1)
    assert (study.meets, study.chosen.holds) == (True, False)
    assert (searches.call_count > 1) == is_sought


@pytest.mark.filterwarnings("ignore::batten.BattenWarning")
@pytest.mark.parametrize(("share", "tolerance"), [(0.5, 3e-3), (0.99, 1e-3)])
def test_a_frames_figures_are_converged_further_near_a_limit(share, tolerance):
    case = batten.load(CASES / "air-jet-sley.toml")
    closely = batten.response(case, tolerance=2e-4)
    limits = {"max_deviation": closely.beat_up_deviation, "max_stress": closely.peak_stress}
    brief = {key: value / share for key, value in limits.items()}
    spared = dict.fromkeys(["solid", "cures", "ranges", "advice"], False)
    case = replace(case, design=DesignBrief(picks_per_minute=700, **brief, **spared))
    found = present(case).chosen
    assert (found.deviation, found.stress) == pytest.approx(tuple(limits.values()), rel=tolerance)


@pytest.mark.filterwarnings("ignore::batten.BattenWarning")
def test_a_tuned_frame_against_an_independent_one():
    """The figures are from a frame and a time stepper that share no code with Batten, to 4 %."""
    table = {"damping.ratio": {"from": 0.01, "to": 0.02}, "rocking_shaft.drive_stiffness": "30 %"}
    known = ["fell", "rocking_shaft.bearing_stiffness"]
    study = present(brief_case("tuned"), table | {"defaults": True}, known=known, cures=False)
    worst = study.chosen.worst_case
    alone = {guess.name: 0.15e-3 * guess.used["max_deviation"][1] for guess in worst.guesses}
    assert alone["damping.ratio"] == pytest.approx(0.747e-3, rel=0.04)
    assert alone["the blades' mounting"] == pytest.approx(0.229e-3, rel=0.04)
    assert alone["rocking_shaft.drive_stiffness"] > 0.96 * 0.537e-3  # That is at its soft end.
    assert worst.requirement("max_deviation").value > 1.085e-3  # With the moduli 3 % down too.


def test_the_band_spans_the_ranges_at_each_speed():
    brief = DesignBrief(max_deviation=1e-3, picks_per_minute=(0.7 * SPEED, 0.8 * SPEED))
    study = present(replace(RUNNING, design=brief), {RIGIDITY: "10 %"})
    axes = plot.speed_bands(study)
    speeds, line = labelled(axes, "present").get_data()
    assert line == pytest.approx([1e6 * sag(np.array(EI), speed=s) for s in speeds], rel=0.01)
    band, middle = study.chosen.worst_case.bands["max_deviation"], len(speeds) // 4
    ends = sag(EI * np.array([1.1, 0.9]), speed=speeds[middle]) / 1e-3
    assert band.least[middle] == pytest.approx(ends[0], rel=0.01)
    assert ends[1] * 0.99 < band.most[middle] < 1.15 * ends[1]


def test_the_picture_ranks_the_guesses():
    axes = plot.guess_effects(
        present(PINNED, {RIGIDITY: "19 %", MASS: "44 %"}, min_frequency=FIRST / 2)
    )
    assert [text.get_text() for text in axes.get_yticklabels()] == [MASS, RIGIDITY, "all together"]
    ends = [bar.get_x() + bar.get_width() for bar in axes.containers[0]]
    assert ends == pytest.approx([50 * 1.2, 50 / 0.9, 50 * 1.2 / 0.9])
    with pytest.raises(InputError, match="not judged over ranges"):
        plot.guess_effects(present(PINNED))


def test_a_layout_that_is_soft_for_the_sake_of_its_margin_says_so():
    """A free beam's first elastic frequency, 2.27 times the pinned one's first, is the best that
    two pins give. A harmonic bars all from 0.75 of that upward, so the blades must give it up."""
    best = FIRST * (4.730 / math.pi) ** 2
    brief = {"blades": 2, "picks_per_minute": 60 * best, "harmonics": 1, "ranges": False}
    brief |= {"above_loom_speed": False}
    soft = batten.design(PINNED, margin=0.25, **brief)
    assert soft.chosen.fundamental_hz == pytest.approx(0.75 * best, rel=1e-2)
    assert f"could reach {best:.3g} Hz" in " ".join(soft.verdict)
    assert "could reach" not in " ".join(batten.design(PINNED, margin=0.05, **brief).verdict)
