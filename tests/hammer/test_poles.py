"""The poles that `identify` finds, against those that the responses were made from."""

import numpy as np
import pytest

import batten
from batten import BattenWarning, FrequencyResponse, InputError, SolverError
from tests.hammer.made import HZ, POLES, accelerance, noisy


def found(*curves, hz=HZ, **options):
    responses = [FrequencyResponse(hz, each, 0, 0, "moment", "slope") for each in curves]
    return batten.identify(responses, **options)


def check(modes, poles, of_hz=1e-3, of_ratio=0.1):
    hz, ratios = np.transpose(poles)
    assert modes.hz == pytest.approx(hz, rel=of_hz)
    assert modes.damping_ratio == pytest.approx(ratios, rel=of_ratio)


@pytest.mark.parametrize("order", [0, 1, 2])
def test_clean_responses_of_any_kind_give_their_poles(order):
    check(found(accelerance()[1:] / (1j * HZ[1:]) ** order, hz=HZ[1:]), POLES, 1e-6, 1e-4)


@pytest.mark.parametrize("seed", range(8))
def test_random_modes_with_noise_and_a_mode_above_the_band(seed):
    rng = np.random.default_rng(seed)
    hz = np.array([35, 70, 120, 200, 310, 480]) * rng.uniform(0.87, 1.15, 6)
    poles = list(zip(hz, rng.uniform(0.005, 0.04, 6), strict=True))
    constants = rng.choice([-1, 1], (2, 6)) * rng.uniform(0.3, 1, (2, 6))
    modes = found(*(noisy(accelerance(poles, row), 0.03, seed) for row in constants))
    check(modes, poles[:5], 2e-3)
    assert (np.abs(modes.hz - hz[:5]) < 5 * modes.hz_error).all()


def test_two_modes_under_one_peak():
    poles = [(100.0, 0.02), (102.0, 0.02)]
    values = accelerance(poles, (1.0, 0.8))
    peaks = np.diff(np.sign(np.diff(np.abs(values[150:260])))) < 0
    assert peaks.sum() == 1
    check(found(noisy(values, 0.01)), poles, 2e-3)


def test_close_modes_that_are_each_seen_in_one_direction():
    poles = [(200.0, 0.008), (201.2, 0.008)]
    curves = [noisy(accelerance(poles, row), 0.01) for row in ((1, 0), (0, 1))]
    modes = found(*curves, sensor=["1 m forward", "1 m up"])
    check(modes, poles)
    assert modes.direction == ("front-back", "vertical")


def test_a_peak_that_moves_with_the_sensor_is_one_mode_and_no_wider():
    shifts = 0.997, 1.0, 1.003, 0.999
    curves = [noisy(accelerance([(200 * shift, 0.004)], [1]), 0.01) for shift in shifts]
    with pytest.warns(BattenWarning, match="unexplained"):
        check(found(*curves), [(200.0, 0.004)], 2e-3, 0.05)


def test_a_peak_that_moves_further_is_warned_of():
    curves = [noisy(accelerance([(hz, 0.004)], [1]), 0.01) for hz in (198.0, 202.0)]
    with pytest.warns(BattenWarning, match="may be one mode that moved"):
        found(*curves)


def test_a_peak_far_narrower_than_a_line():
    poles = [(51.3, 5e-4), (142.2, 3e-4), (278.7, 2e-4)]
    check(found(noisy(accelerance(poles), 0.005)), poles, 1e-4, 0.15)


def test_the_hum_of_the_mains_is_no_mode():
    values = noisy(accelerance(), 0.01)
    values[[200, 300, 500]] += 0.5
    check(found(values), POLES)


def test_a_lag_that_is_counted_positive():
    with pytest.warns(BattenWarning, match="lag as positive"):
        check(found(noisy(accelerance(), 0.01).conj()), POLES)


def test_lines_of_any_spacing_and_a_band():
    hz = np.geomspace(400, 10, 600)
    check(found(accelerance(hz=hz), hz=hz, band=(100, 350)), POLES[1:])


def test_the_fitted_curve_is_nearer_the_truth_than_the_noise_is():
    (response,) = found(noisy(accelerance(), 0.05)).responses
    assert np.linalg.norm(response.fitted - accelerance()[1:]) < 0.02 * np.linalg.norm(
        accelerance()
    )


def test_noise_alone_has_no_modes():
    with pytest.raises(SolverError, match="no mode stands out"):
        found(noisy(np.ones(len(HZ), complex), 1.0))


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"band": (100, 105)}, "too short: it has 11 lines in this band"),
        ({"band": (200, 100)}, "lowest frequency and then"),
        ({"strike": [1, 2]}, "2 places are given for 1"),
        ({"sensor": "left"}, "write a place like"),
        ({"axes": "x,x,y"}, "along the beam, forward and up"),
    ],
)
def test_what_is_refused(options, words):
    with pytest.raises(InputError, match=words):
        found(accelerance(), **options)
