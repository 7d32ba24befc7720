"""A damping ratio for each mode, against sums over the sines of a pinned beam."""

import math
from dataclasses import replace

import numpy as np
import pytest

import batten
from batten import Damping, Drive, Harmonic, InputError, ModeDamping, Sley
from tests.sleys import BEAM, LENGTH, MU, PINNED, bending_hz

ORDERS = np.arange(1, 400)
HZ = bending_hz(ORDERS * math.pi)
RATIOS = np.concatenate([[0.03, 0.01, 0.004], np.full(len(HZ) - 3, 0.01)])
LISTED = Damping(ratio=0.01, modes=[ModeDamping(1.01 * HZ[0], 0.03), ModeDamping(HZ[2], 0.004)])
CASE = replace(PINNED, damping=LISTED)


def receptances(hz):
    return 1 / (math.tau**2 * (HZ**2 - hz**2 + 2j * RATIOS * HZ * hz))


def test_each_mode_has_its_own_ratio_and_the_rest_share_one():
    assert batten.damped_modes(CASE, 5).damping_ratio == pytest.approx(RATIOS[:5])


def test_the_frequency_response_of_a_plane_beam():
    hz, places = [0.0, HZ[0], HZ[1], HZ[2], 1.3 * HZ[2]], (0.2 * LENGTH, 0.55 * LENGTH)
    first, second = (np.sin(ORDERS * math.pi * x / LENGTH) for x in places)
    expected = [2 / (MU * LENGTH) * first * second @ receptances(f) for f in hz]
    assert batten.frequency_response(CASE, hz, *places).values == pytest.approx(expected, rel=1e-3)


def test_a_free_beam_far_from_its_modes_answers_as_with_any_light_damping():
    free, hz = Sley([BEAM]), [0.3 * HZ[0], 4 * HZ[0]]
    listed = replace(free, damping=Damping(modes=[ModeDamping(bending_hz(4.73), 5e-4)]))
    undamped = batten.frequency_response(free, hz, 0.1, 0.7).values
    assert batten.frequency_response(listed, hz, 0.1, 0.7).values == pytest.approx(undamped, 3e-3)


def test_the_running_sley_resonates_with_the_ratio_of_that_mode():
    travel, order = 1e-5, 20
    drive = Drive(60 * HZ[0] / order, [Harmonic(order, travel)])
    shares = 4 / (math.pi * ORDERS) * (ORDERS % 2) * np.sin(ORDERS * math.pi / 2)
    middle = abs(travel * (math.tau * HZ[0]) ** 2 * shares @ receptances(HZ[0]))
    assert batten.response(replace(CASE, drive=drive)).peak_deviation == pytest.approx(middle, 5e-3)


def test_a_mode_that_has_moved_gets_the_least_ratio_and_a_note():
    moved = Damping(modes=[ModeDamping(1.1 * HZ[0], 0.05), ModeDamping(HZ[1], 0.02)])
    found = batten.damped_modes(replace(PINNED, damping=moved), 1)
    assert found.damping_ratio == pytest.approx([0.02])
    assert f"No mode is within 2 % of {1.1 * HZ[0]:.3g} Hz" in found.notes[0]


def test_it_is_saved_and_the_command_shows_it(tmp_path, batten_cli):
    batten.save(CASE, file := tmp_path / "case.toml")
    assert batten.load(file) == CASE
    shown = batten_cli("damping", file, "--modes", 3, "--json").json["bending"]["free"]
    assert shown["damping_ratio"] == pytest.approx(RATIOS[:3])


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: Damping(bending=1e-5, modes=LISTED.modes), "give it or them"),
        (lambda: ModeDamping(50.0, 2.0), "percentage"),
        (lambda: ModeDamping(50.0, 0.0), "ratio"),
    ],
)
def test_what_is_refused(make, words):
    with pytest.raises(InputError, match=words):
        make()


def test_a_study_finds_the_resonance_of_the_least_damped_mode():
    """With one ratio for all, the first mode's resonance would be the greater."""
    travel, ratios = 1e-5, (0.1, 0.001)
    modes = [ModeDamping(HZ[n], ratio) for n, ratio in zip((0, 2), ratios, strict=True)]
    speed, motion = 60 * HZ[0] / 10, [Harmonic(10, travel), Harmonic(93, travel / 10)]
    case = replace(PINNED, damping=Damping(ratio=0.02, modes=modes), drive=Drive(speed, motion))
    speeds, at_third = (0.95 * speed, 1.02 * speed), speed * 90 / 93
    study = batten.design(case, "present", max_deviation=1e-3, picks_per_minute=speeds)
    worst = study.present.requirement("bow")
    assert worst.speed == pytest.approx(at_third, rel=2e-3)
