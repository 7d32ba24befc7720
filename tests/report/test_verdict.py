"""What a report concludes, against closed forms."""

import math
from dataclasses import replace

import pytest

import batten
from batten import BattenWarning, Blade, Damping, Drive, Harmonic, Mass, Segment, Sley, SolverError
from batten._report import sley
from batten.layouts import DesignBrief
from tests.linkages.builders import four_bar, slider_crank
from tests.paths import CASES
from tests.report.pages import PINNED, finding, number, text_of
from tests.sleys import BEAM, EI, GJ, IP, LENGTH, MU, bending_hz, pin

pytestmark = pytest.mark.usefixtures("no_pictures")

FIRST = bending_hz(math.pi)  # 18.335 Hz, or 1100.1 cycles a minute


def running(speed, **changes):
    drive = Drive(speed, [Harmonic(1, 0.05)])
    return replace(PINNED, drive=drive, damping=Damping(bending=1e-4), **changes)


def test_a_plain_sley_has_a_frequency_a_check_and_no_loom_speed(page):
    verdict = batten.report(PINNED, page)
    assert [each.value for each in verdict.findings] == [
        f"{FIRST:.5g} Hz",
        "Agree",
        "No loom speed given",
    ]
    assert verdict.passed
    text = text_of(page)
    assert text.index("First frequency") < text.index("Beam, from left") < text.index("Exact, Hz")


def test_inputs_are_restated_in_engineers_units(page):
    batten.report(CASES / "damped-loom.toml", page, 1)
    text = text_of(page)
    assert "1 4200 920 21.7 370 0.09" in text
    assert "2 1500 20 40 150 6 0 0.02" in text
    assert "400 kN/m² at beat-up, from 0 to 4200 mm, at an arm of 120 mm" in text
    assert "Bending 0.05 ms, torsion 15 N·m²·s, fell 600 N·s/m²" in text


def test_the_first_frequency_is_the_lowest_of_either_family(page):
    case = Sley([replace(BEAM, polar_inertia_per_length=30)], [pin(0), pin(LENGTH)])
    verdict = batten.report(case, page, 1)
    assert number(verdict, "First") == pytest.approx(math.sqrt(GJ / 30) / (2 * LENGTH), rel=1e-4)
    assert finding(verdict, "First").detail.startswith("Torsion")


@pytest.mark.parametrize(("speed", "order", "side"), [(350, 3, "above"), (290, 4, "below")])
def test_the_nearest_resonance_is_the_nearest_harmonic(page, speed, order, side):
    verdict = batten.report(running(speed), page, 1)
    assert number(verdict, "Nearest") == pytest.approx(60 * FIRST / order, abs=0.05)
    gap = abs(60 * FIRST / order / speed - 1)
    assert f"{gap:.1%} {side}" in finding(verdict, "Nearest").detail


def test_a_high_harmonic_does_not_hide_a_low_one(page):
    # Torsion, at 241.4 Hz, is met exactly by harmonic 14.
    speed = 60 * math.sqrt(GJ / IP) / (2 * LENGTH) / 14
    case = Sley([BEAM], [pin(0), pin(LENGTH)], drive=Drive(speed, beat_up_force=1))
    assert number(batten.report(case, page, 1), "Nearest") == pytest.approx(60 * FIRST, abs=0.05)


@pytest.mark.parametrize(
    ("speeds", "harmonics", "critical", "state"),
    [
        ((200, 300), 2, 60 * FIRST / 2, "passed"),
        ((200, 300), 5, 60 * FIRST / 4, "caution"),
        ((1400, 1500), 3, 60 * 4 * FIRST / 3, "caution"),  # the second mode
    ],
)
def test_a_brief_says_which_harmonics_count(page, speeds, harmonics, critical, state):
    brief = DesignBrief(blades="present", picks_per_minute=speeds, harmonics=harmonics)
    verdict = batten.report(replace(PINNED, design=brief), page, 1)
    assert number(verdict, "Nearest") == pytest.approx(critical, abs=0.05)
    assert finding(verdict, "Nearest").state == state
    assert verdict.passed == (state == "passed")


def test_the_reeds_deviation_is_held_against_its_limit(page):
    brief = DesignBrief(blades="present", max_deviation=1e-4)
    verdict = batten.report(running(60, design=brief), page, 1)
    sag = 5 * MU * 0.05 * math.tau**2 * LENGTH**4 / 384 / EI / (1 - FIRST**-2)
    assert number(verdict, "Reed") == pytest.approx(1e6 * sag, rel=1e-3)
    assert "above the limit of 100 µm" in finding(verdict, "Reed").detail


@pytest.mark.parametrize(("least", "value"), [(100, "3 blades"), (120, "None meets")])
def test_blades_are_recommended_only_if_they_meet_the_requirements(page, least, value):
    # Three pins reach the free beam's second mode, 114.6 Hz, and no more.
    brief = DesignBrief(blades="2-3", min_frequency=least)
    verdict = batten.report(replace(PINNED, design=brief), page, 1)
    assert finding(verdict, "Recommended").value.startswith(value)
    assert verdict.passed == (least == 100)


def test_a_loose_sley_says_so_and_gives_its_first_elastic_mode(page):
    first = finding(batten.report(Sley([BEAM]), page), "First")
    assert (first.value, first.state) == ("0 Hz", "caution")
    assert f"{bending_hz(4.730040745):.5g} Hz" in first.detail


def test_methods_that_differ_fail_the_report(page, monkeypatch):
    def heavier(case, count, family, phase):
        other = replace(case, masses=[Mass(1.0, mass=1)])
        fem = batten.modes(other, count, family, "fem", phase)
        return replace(batten.compare(case, count, family, phase), fem=fem)

    monkeypatch.setattr(sley, "compare", heavier)
    verdict = batten.report(PINNED, page)
    assert (finding(verdict, "Exact").value, verdict.passed) == ("Disagree", False)


@pytest.mark.parametrize("error", [SolverError("no luck"), ZeroDivisionError("no luck")])
def test_a_failed_check_keeps_the_exact_modes_and_claims_no_agreement(page, monkeypatch, error):
    def fail(*_):
        raise error

    monkeypatch.setattr(sley, "compare", fail)
    verdict = batten.report(PINNED, page)
    assert (finding(verdict, "Exact").value, verdict.passed) == ("Not computed", False)
    assert "no luck" in text_of(page)
    assert f"{9 * FIRST:#.7g}" in text_of(page)


def test_a_response_with_no_damping_is_stated_and_the_rest_kept(page):
    verdict = batten.report(replace(running(350), damping=None), page, 1)
    (reason,) = verdict.omitted
    assert "needs damping" in reason
    assert reason in text_of(page)
    assert number(verdict, "Nearest") == pytest.approx(20 * FIRST, abs=0.05)


def test_warnings_are_shown_in_the_page_and_still_raised(page):
    in_millimetres = Sley([replace(PINNED.segments[0], length=4200)], [Blade(0, stiffness=1e6)])
    with pytest.warns(BattenWarning, match="implausibly"):
        verdict = batten.report(in_millimetres, page)
    assert verdict.warnings[0] in text_of(page)


def test_a_sley_with_no_inertia_has_no_frequency(page):
    bare = replace(PINNED, segments=[Segment(LENGTH, bending_rigidity=EI, mass_per_length=0)])
    verdict = batten.report(bare, page)
    assert (finding(verdict, "First").value, verdict.omitted) == ("None", ())


def test_a_turning_linkage_gives_its_stroke_and_transmission_angle(page):
    verdict = batten.report(slider_crank(0.05, 0.1), page)
    assert [each.value for each in verdict.findings] == ["Turns fully", "60.0° at worst", "100 mm"]


def test_a_rocking_linkage_is_reported_between_its_locks(page):
    # The rod stands square to the guide where 0.1 sin φ = 0.08.
    verdict = batten.report(slider_crank(0.1, 0.08), page)
    assert "-53.13° and 53.13°" in finding(verdict, "Shaft").detail
    assert number(verdict, "Stroke") == pytest.approx(180 - 60)
    assert verdict.passed


def test_a_lock_beyond_the_first_turn_is_found(page):
    case = slider_crank(0.1, 0.08)
    slow = replace(case, cranks=[replace(case.cranks[0], ratio=0.1)])
    assert "-531.30° and 531.30°" in finding(batten.report(slow, page), "Shaft").detail


def test_a_linkage_that_cannot_be_assembled_is_bad_input(page):
    page.write_text("kept")
    with pytest.raises(batten.InputError, match="assembl"):
        batten.report(four_bar(5, 0.5, 1, 1), page)
    assert [file.read_text() for file in page.parent.iterdir()] == ["kept"]
