"""The report on a sley from its drawing. All these tests read one page."""

import math
import re
from dataclasses import replace

import pytest

import batten
from tests.report.pages import DRAWN, finding, number, text_of


def test_it_starts_with_the_blades_to_use_checked_by_frame_and_solid(drawn):
    _, verdict = drawn
    answers = [finding(verdict, label) for label in ("Present", "Recommended", "Trust")]
    assert [(each.value, each.meets) for each in answers] == [
        ("No", False),
        ("2 blades, moved", True),
        ("Checked by frame and solid", None),
    ]
    assert (answers[2].state, "the pass holds" in answers[2].detail) == ("passed", True)
    assert "the recommended layout" in finding(verdict, "Frame and solid").detail
    assert (verdict.passed, verdict.omitted, verdict.warnings) == (True, (), ())


def test_the_blades_move_toward_the_free_beams_nodes(drawn):
    left, right = map(float, re.findall(r"[\d.]+", finding(drawn[1], "Recommended").detail)[:2])
    assert left + right == pytest.approx(1600)
    assert left == pytest.approx(0.2242 * 1600, rel=0.15)


def test_the_first_frequency_lies_between_a_pinned_beams_and_a_clamped_ones(drawn):
    rigidity, mass = 210e9 * 0.03 * 0.04**3 / 12, 7850 * 0.04 * 0.03 + 1
    pinned = math.pi / 2 / 1.5**2 * math.sqrt(rigidity / mass)
    assert pinned < number(drawn[1], "First frequency") < 2.267 * pinned
    assert "Front-back mode" in finding(drawn[1], "First frequency").detail


def test_the_running_figures_are_those_of_the_sley_as_it_is_printed(drawn):
    places = re.findall(r"[\d.]+", finding(drawn[1], "Recommended").detail)[:2]
    built = replace(
        DRAWN, blades=[replace(DRAWN.blades[0], position=float(x) / 1e3) for x in places]
    )
    old, new = (1e6 * batten.response(x, method="fem").beat_up_deviation for x in (DRAWN, built))
    shown = re.search(r"Recommended Deviation at beat-up (\S+) µm (\S+) µm", text_of(drawn[0]))
    assert [float(n.replace(",", "")) for n in shown.groups()] == pytest.approx(
        [old, new], rel=0.05
    )
    assert f"Deviation at beat-up: {shown[2]} µm." in finding(drawn[1], "Its running").detail


def test_contact_and_stress_are_in_the_verdict(drawn):
    _, verdict = drawn
    assert finding(verdict, "Nominal stress").meets
    # It rises all through the range of speeds.
    spread = batten.response(DRAWN, 410, method="fem").contact.force_spread
    assert number(verdict, "Unevenness") == pytest.approx(100 * spread, rel=0.02)


@pytest.mark.parametrize(
    "words",
    [
        "50, 1550 mm Length 200 mm, front to back 80 mm, thickness 20 mm",
        "bearings 0, 1600 mm; bearing stiffness rigid",
        "drives 0, 1600 mm; drive stiffness 2000 kN·m/rad",
        "penetration 2 mm",
        f"order 1, amplitude {math.degrees(DRAWN.drive.motion[0].amplitude):g} deg",
        "The blades as springs, for the plane model",
        "Evenness of beat-up",
        "Modes of the solid",
    ],
)
def test_the_page_restates_the_drawing_and_has_each_model(drawn, words):
    assert words in text_of(drawn[0])


def test_the_page_is_small_and_has_no_gaps(drawn):
    assert drawn[0].stat().st_size < 2e6
    assert not {"nan", "inf"} & set(text_of(drawn[0]).split())
