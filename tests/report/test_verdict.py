"""What a report concludes, against closed forms."""

import math
from dataclasses import replace

import numpy as np
import pytest

import batten
from batten import (
    RIGID,
    BattenWarning,
    Blade,
    CamLaw,
    Damping,
    Drive,
    Harmonic,
    LinkageMotion,
    Mass,
    Segment,
    Sley,
    SolverError,
    sections,
)
from batten._report.sley import solved
from batten.layouts import DesignBrief
from batten.model.quantities import MICRONS
from tests.linkages.builders import four_bar, slider_crank
from tests.paths import CASES
from tests.report.pages import PINNED, finding, number, text_of
from tests.sleys import BEAM, EI, GJ, LENGTH, MU, bending_hz, pin

pytestmark = pytest.mark.usefixtures("no_pictures")

FIRST = bending_hz(math.pi)  # 18.335 Hz, or 1100.1 cycles a minute


def running(speed, orders=(1,), **changes):
    drive = Drive(speed, [Harmonic(order, 0.05 / order**4) for order in orders])
    return replace(PINNED, drive=drive, damping=Damping(bending=1e-4), **changes)


def sag(speed):
    """Of the pinned beam under its own inertia, far below its first mode, m."""
    static = 5 * MU * 0.05 * (math.tau * speed / 60) ** 2 * LENGTH**4 / 384 / EI
    return static / (1 - (speed / 60 / FIRST) ** 2)


def test_a_plain_sley_is_answered_in_three_parts(page):
    verdict = batten.report(PINNED, page)
    assert [(each.topic, each.value) for each in verdict.findings] == [
        ("present", "No requirement given"),
        ("present", f"{FIRST:.3g} Hz"),
        ("present", "No loom speed given"),
        ("change", "The beam"),
        ("trust", "For the plane model only"),
        ("trust", "Plane beam on springs"),
        ("trust", "Agree"),
    ]
    assert verdict.passed
    text = text_of(page)
    assert text.index("First frequency") < text.index("Beam, from left") < text.index("Exact, Hz")


def test_inputs_are_restated_in_engineers_units(page):
    batten.report(CASES / "damped-loom.toml", page, 1)
    text = text_of(page)
    assert "1 4200 920 21.7 370 0.09" in text
    assert "2 1500 6 0 0.02 20 40 150" in text
    assert "Stiffness 400 kN/m²; arm 120 mm; start 0 mm; end 4200 mm" in text
    assert "Bending 0.05 ms; fell 600 N·s/m²; torsion 15 N·m²·s" in text


def test_the_first_frequency_is_the_lowest_of_either_family(page):
    case = Sley([replace(BEAM, polar_inertia_per_length=30)], [pin(0), pin(LENGTH)])
    verdict = batten.report(case, page, 1)
    assert number(verdict, "First") == pytest.approx(math.sqrt(GJ / 30) / (2 * LENGTH), abs=0.05)
    assert finding(verdict, "First").detail.startswith("Torsion")


@pytest.mark.parametrize(("speed", "order", "side"), [(350, 3, "above"), (290, 4, "below")])
def test_the_nearest_resonance_is_the_nearest_harmonic_that_excites(page, speed, order, side):
    """What is read at beat-up peaks where the mode lags by 45° or 135°: off by its damping."""
    verdict, ratio = batten.report(running(speed, (1, 3, 4)), page, 1), math.pi * FIRST * 1e-4
    peak = 60 * FIRST / order * (1 + ratio if side == "below" else 1 - ratio)
    assert number(verdict, "Nearest") == pytest.approx(peak, abs=0.7)
    assert f"{side} the loom's speed. Harmonic {order} " in finding(verdict, "Nearest").detail


def test_a_resonance_that_nothing_excites_is_not_shown(page):
    case = running(20 * FIRST)
    case = replace(case, drive=replace(case.drive, speed_range=(300, 400)))
    assert finding(batten.report(case, page, 1), "Nearest").value == "None that matters"
    assert "Campbell" not in text_of(page)


@pytest.mark.parametrize(("ratio", "matters"), [(0.01, True), (0.05, False)])
def test_a_resonance_matters_only_if_a_blow_rings_until_the_next(page, ratio, matters):
    """Over ten swings, e^(−20πζ) is left: a half, or a twenty-third."""
    drive = Drive(6 * FIRST, beat_up_force=100, beat_up_duration=0.2)
    verdict = batten.report(replace(PINNED, drive=drive, damping=Damping(ratio=ratio)), page, 1)
    assert (finding(verdict, "Nearest").value != "None that matters") == matters
    assert not matters or number(verdict, "Nearest") == pytest.approx(6 * FIRST, rel=2 * ratio)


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
    assert number(verdict, "Nearest") == pytest.approx(critical, rel=5e-3)
    assert finding(verdict, "Nearest").state == state
    assert verdict.passed == (state == "passed")


@pytest.mark.parametrize(("share", "meets"), [(0.9, False), (1.1, True)])
def test_the_reeds_deviation_is_held_against_its_limit_over_the_speeds(page, share, meets):
    case = running(50, design=DesignBrief(blades="present", max_deviation=share * sag(60)))
    verdict = batten.report(replace(case, drive=replace(case.drive, speed_range=(40, 60))), page, 1)
    for label in ("Reed", "Worst"):
        assert number(verdict, label) == float(f"{1e6 * sag(60):.2g}")
    assert (
        f"At 50 picks/min it is {float(f'{1e6 * sag(50):.2g}'):g} µm"
        in finding(verdict, "Reed").detail
    )
    assert finding(verdict, "Reed").meets is finding(verdict, "Present").meets is meets
    assert verdict.passed == meets


def test_a_rough_cam_table_gives_a_range_and_no_green(page):
    angles = np.radians(np.arange(0, 360, 15))
    table = CamLaw(angles, np.round(0.05 * np.cos(angles), 3))
    case = replace(running(200), drive=Drive(200, table))
    with pytest.warns(BattenWarning):
        limit = batten.response(case).beat_up_deviation * 1.001
    with pytest.warns(BattenWarning):
        verdict = batten.report(
            replace(
                case,
                design=DesignBrief(blades="present", picks_per_minute=200, max_deviation=limit),
            ),
            page,
            1,
        )
    least, greatest = finding(verdict, "Reed").value.replace(",", "").split()[::2]
    assert float(least) < 1e6 * sag(200) < float(greatest)
    assert (finding(verdict, "Reed").meets, finding(verdict, "Present").value) == (
        None,
        "Cannot tell",
    )
    assert "passed" not in {each.state for each in verdict.findings}


def test_a_linkage_gives_the_rods_force_and_the_shafts_torque(page):
    """At a dead centre the rod alone accelerates the sley, by ω²r(1 + r/l)."""
    drive = Drive(60, LinkageMotion(slider_crank(0.05, 0.2)))
    verdict = batten.report(replace(running(60), drive=drive), page, 1)
    force = MU * LENGTH * math.tau**2 * 0.05 * 1.25
    assert number(verdict, "Rod force") == pytest.approx(force, rel=5e-3)
    assert finding(verdict, "Shaft torque").topic == "present"


@pytest.mark.parametrize(
    ("value", "limit", "text"),
    [(1234.5e-6, None, "1,200"), (149.6e-6, 150e-6, "149.6"), (154e-6, 152e-6, "154")],
)
def test_rounding_never_puts_a_figure_on_the_wrong_side_of_its_limit(value, limit, text):
    assert MICRONS.number(value, limit) == text


@pytest.mark.parametrize(("least", "value"), [(100, "3 blades"), (120, "No layout meets")])
def test_blades_are_recommended_only_if_they_meet_the_requirements(page, least, value):
    # Three pins reach the free beam's second mode, 114.6 Hz, and no more.
    brief = DesignBrief(blades="2-3", min_frequency=least)
    verdict = batten.report(replace(PINNED, design=brief), page, 1)
    assert finding(verdict, "Recommended").value.startswith(value)
    assert verdict.passed == (least == 100)
    assert f"is 18.3 Hz, below its limit of {least} Hz." in finding(verdict, "Present").detail
    assert ("Modes of the recommended sley" in text_of(page)) == (least == 100)
    assert f"First frequency: 18.3 Hz [FAIL]. At least {least} Hz is required" in str(verdict)


def test_the_answer_names_all_that_changes(page):
    """Two pins give 41.6 Hz at most, so the beam must be stiffer too."""
    vary = {"segment.bending_rigidity": [EI, 2 * EI]}
    brief = DesignBrief(blades=2, min_frequency=50, vary=vary, ranges=False)
    verdict = batten.report(replace(PINNED, design=brief), page, 1)
    change = f"Change segment.bending_rigidity from {EI / 1e3:.0f} kN·m² to {EI / 500:.0f} kN·m²."
    assert change in finding(verdict, "Recommended").detail
    assert "stay as they are" not in text_of(page)


def test_the_positions_pass_as_they_are_printed(page):
    """The best layout lies on the edge of the margin, just below harmonic 2."""
    brief = DesignBrief(
        blades=2, symmetric=True, picks_per_minute=1200, harmonics=2, margin=0.15, ranges=False
    )
    detail = finding(batten.report(replace(PINNED, design=brief), page, 1), "Recommended").detail
    places = [float(word.strip(",")) / 1e3 for word in detail.split()[1:3]]
    built = replace(PINNED, blades=[Blade(x, stiffness=batten.RIGID) for x in places])
    assert 33.9 < batten.modes(built, 1).hz[0] <= 0.85 * 40


@pytest.mark.parametrize(
    ("share", "table", "present", "trust"),
    [
        (0.97, None, "Yes", ("For the plane model only", "info")),
        (0.99, None, "Yes", ("The pass does not hold", "caution")),
        (0.97, {"segment.mass_per_length": "9 %"}, "No", ("The pass does not hold", "caution")),
    ],
)
def test_trust_says_whether_the_pass_holds(page, share, table, present, trust):
    brief = DesignBrief(blades="present", min_frequency=share * FIRST)
    verdict = batten.report(replace(PINNED, design=brief, uncertain=table), page, 1)
    answer = finding(verdict, "Trust")
    assert (finding(verdict, "Present").value, (answer.value, answer.state)) == (present, trust)
    assert ("the pass holds" in answer.detail) == (trust[1] == "info")
    guess = "segment.mass_per_length" if table else "the model's own stiffness"
    advice = finding(verdict, "What to measure")
    assert guess in (advice.detail if trust[1] == "info" else advice.value.lower())
    assert ("segment.mass_per_length 19.7 to 23.7 kg/m" in text_of(page)) == bool(table)


def test_a_loose_sley_says_so_and_gives_its_first_elastic_mode(page):
    first = finding(batten.report(Sley([BEAM]), page), "First")
    assert (first.value, first.state) == ("0 Hz", "caution")
    assert f"{bending_hz(4.730040745):.3g} Hz" in first.detail


def test_methods_that_differ_fail_the_report(page, monkeypatch):
    def heavier(case, count, family, phase):
        other = replace(case, masses=[Mass(1.0, mass=1)])
        fem = batten.modes(other, count, family, "fem", phase)
        return replace(batten.compare(case, count, family, phase), fem=fem)

    monkeypatch.setattr(solved, "compare", heavier)
    verdict = batten.report(PINNED, page)
    assert (finding(verdict, "Exact").value, verdict.passed) == ("Disagree", False)


@pytest.mark.parametrize("error", [SolverError("no luck"), ZeroDivisionError("no luck")])
def test_a_failed_check_keeps_the_exact_modes_and_claims_no_agreement(page, monkeypatch, error):
    def fail(*_):
        raise error

    monkeypatch.setattr(solved, "compare", fail)
    verdict = batten.report(PINNED, page)
    assert (finding(verdict, "Exact").value, verdict.passed) == ("Not computed", False)
    assert "no luck" in text_of(page)
    assert f"{9 * FIRST:#.7g}" in text_of(page)


def test_a_response_with_no_damping_is_stated_and_the_rest_kept(page):
    verdict = batten.report(replace(running(350), damping=None), page, 1)
    (reason,) = verdict.omitted
    assert "needs damping" in reason
    assert reason in text_of(page)
    assert number(verdict, "First") == pytest.approx(FIRST, abs=0.05)
    assert finding(verdict, "Trust").value == "Not checked in full"


def test_warnings_are_shown_in_the_page_and_still_raised(page):
    in_millimetres = Sley([replace(PINNED.segments[0], length=4200)], [Blade(0, stiffness=1e6)])
    with pytest.warns(BattenWarning, match="implausibly"):
        verdict = batten.report(in_millimetres, page)
    assert verdict.warnings[0][1:] in text_of(page)
    assert finding(verdict, "Exact").state == finding(verdict, "Trust").state == "caution"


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


@pytest.mark.parametrize(
    ("change", "code", "weight", "answer"),
    [
        ("blade.1.vertical_stiffness=1e7", "idle-key", "note", "For the plane model only"),
        ("blade.1.stiffness=20", "implausible-value", "caution", "In doubt"),
    ],
)
def test_only_a_caution_casts_doubt(page, batten_cli, change, code, weight, answer):
    run = batten_cli("report", CASES / "wide-loom.toml", "-o", page, "--json", "--set", change)
    assert (run.json["warning_codes"], run.json["warning_weights"]) == ([code], [weight])
    assert [f["value"] for f in run.json["findings"] if f["label"] == "Trust"] == [answer]
    assert run.json["warnings"][0][-30:] in text_of(page)


@pytest.mark.parametrize(("length", "weight"), [(3.0, "note"), (0.5, "caution")])
def test_a_doubt_about_high_modes_alone_is_a_note(page, batten_cli, tmp_path, length, weight):
    bar = sections.segment(length, sections.Rectangle(front_to_back=0.08, height=0.2), "steel")
    pins = [batten.Blade(x, stiffness=RIGID, twist_stiffness=RIGID) for x in (0, length)]
    batten.save(Sley([bar], pins), case := tmp_path / "bar.toml")
    data = batten_cli("report", case, "-o", page, "--json", "--modes", 12).json
    weights = dict(zip(data["warning_codes"], data["warning_weights"], strict=True))
    assert weights["shear-ignored"] == weight
