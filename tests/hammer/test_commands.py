"""From a plan, through a test that follows it, to a case that `design` can go on from."""

import numpy as np
import pytest

import batten
from tests.hammer import made
from tests.report.labels import labels_checked

CASE = """\
title = "Illustrative"  # Keep me.
[[segment]]
length = "4.2 m"
bending_rigidity = "920 kN*m^2"
mass_per_length = "21.7 kg/m"

[[blade]]
position = "400 mm"
stiffness = "40 kN/mm"  # A guess.

[[blade]]
position = "2000 mm"
stiffness = "40 kN/mm"

[[blade]]
position = "3700 mm"
stiffness = "40 kN/mm"

[design]
min_frequency = "100 Hz"
"""


@pytest.fixture
def case(tmp_path):
    (path := tmp_path / "sley.toml").write_text(CASE)
    return path


def test_the_whole_way(case, tmp_path, batten_cli):
    places, plan, fitted, page = (
        tmp_path / n for n in ("at.csv", "plan.svg", "new.toml", "fit.html")
    )
    planned = batten_cli("plan", case, "--modes", 4, "-o", places, "--plot", plan, "--json").json
    assert {mode for each in planned["set_ups"] for mode in each["modes"]} == {1, 2, 3, 4}
    assert "sensor" in plan.read_text("utf-8")

    real = batten.modes(
        batten.changed(batten.load(case), {"blade.stiffness": 1.5e7}), 8, method="fem"
    )
    poles, files = [(hz, 0.01 + 0.002 * n) for n, hz in enumerate(real.hz)], []
    for n, xs in enumerate(np.loadtxt(places, delimiter=",", skiprows=1, usecols=(0, 1))):
        values = made.accelerance(poles, real.shape(xs / 1e3).prod(axis=1))
        files.append(made.response_file(tmp_path / f"{n}.csv", made.noisy(values, 0.02, n)))
    with labels_checked():
        run = batten_cli(
            "fit", case, *files, "--places", places, "-o", fitted, "--report", page, "--json"
        )
    figure = run.json["parameters"]["blade.stiffness"]
    assert (run.status, run.json["warnings"], figure["determined"]) == (0, [], True)
    assert figure["value"] == pytest.approx(1.5e7, rel=0.005)
    assert np.sqrt(figure["range"][1] / figure["range"][0]) == pytest.approx(
        planned["factors"]["blade.stiffness"], rel=0.1
    )
    assert sorted(run.json["before_hz"])[:4] == pytest.approx(planned["hz"])
    assert "Does the model explain the test?" in page.read_text("utf-8")
    assert "Not computed" not in page.read_text("utf-8")

    assert all(comment in fitted.read_text("utf-8") for comment in ("# Keep me.", "# A guess."))
    ratios = batten.damped_modes(batten.load(fitted), 3).damping_ratio
    assert ratios == pytest.approx([0.01, 0.012, 0.014], rel=0.05)
    study = batten_cli("design", fitted, "--blades", "present", "--json").json
    softest = batten.changed(batten.load(case), {"blade.stiffness": figure["range"][0]})
    worst = study["present"]["worst_case"]["fundamental_hz"]
    assert 0.97 < worst / batten.modes(softest, 1).hz[0] < 1


def test_a_case_s_own_ranges_stay_but_for_those_that_the_test_replaces(case, tmp_path, batten_cli):
    case.write_text(CASE + '[uncertain]\nblade.stiffness = "60 %"\n"blade.2.position" = "5 mm"\n')
    hz = batten.modes(batten.load(case), 3, method="fem").hz
    modes = made.table(tmp_path / "modes.csv", "frequency [Hz],damping [%]", hz, [2, 1, 3])
    batten_cli("fit", case, modes, "-o", fitted := tmp_path / "new.toml")
    new = batten.load(fitted)
    assert new.uncertain["blade.2.position"] == "5 mm"
    assert set(new.uncertain["blade.stiffness"]) == {"from", "to"}
    assert (new.damping.ratio, new.uncertain["damping.ratio"]) == (0.01, "50 %")


def test_the_plan_keeps_the_sensor_off_the_nodes_of_a_pinned_beam(case):
    pinned = batten.changed(
        batten.load(case), {"blade": [{"position": x, "stiffness": "rigid"} for x in (0, 4.2)]}
    )
    plan = batten.hammer_plan(pinned, "segment.bending_rigidity", 4)
    (set_up,) = plan.set_ups
    assert np.abs(np.sin(np.arange(1, 5) * np.pi * set_up.sensor.point[0] / 4.2)).min() > 0.3
    assert plan.rates["segment.bending_rigidity"] == pytest.approx(0.5, rel=1e-3)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--free", "blade.stifness"], "--free: blade.stifness"),
        (["--sensor-mass", "50 mm"], "--sensor-mass"),
        (["--sensor-mass", "50 g"], "--sensor: the sensor has a mass"),
        (["--band", "low"], "--band"),
        (["--model-error", "2"], "--model-error"),
        (["-o", "page.html"], "use --report"),
        (["-o", "modes.csv"], "uses that file already"),
        (["-o", "sley.toml"], "the case itself"),
    ],
)
def test_what_is_refused(case, batten_cli, monkeypatch, options, words):
    monkeypatch.chdir(case.parent)
    modes = made.table(case.with_name("modes.csv"), "frequency [Hz]", [120, 150])
    run = batten_cli("fit", case, modes, *options)
    assert (run.status, words in run.err) == (2, True), run.err
    assert case.read_text() == CASE
