"""Fits whose answers are known: from closed forms, OpenSeesPy, finite elements and real beams."""

import json
import math
from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import brentq

import batten
from batten import BattenWarning, Blade, Damping, InputError, Mass, Sley
from batten.results.measured import listed_modes
from tests.hammer import made
from tests.paths import DATA
from tests.sleys import BEAM, EI, LENGTH, MU, bending_hz, clamp

pytestmark = pytest.mark.filterwarnings("ignore::batten.errors.BattenWarning")

BENDING = replace(BEAM, torsional_rigidity=None, polar_inertia_per_length=None)
STIFFNESS, MODULUS = "blade.stiffness", "segment.material.youngs_modulus"
DRIVE, BEARINGS = "rocking_shaft.drive_stiffness", "rocking_shaft.bearing_stiffness"


def on_springs(stiffness, places=(0.5, 1.9, 3.6), **parts):
    return Sley([BENDING], [Blade(x, stiffness=stiffness) for x in places], **parts)


def measured(case, count):
    """By finite elements, which the fit does not use."""
    return batten.modes(case, count, method="fem").hz


def codes(fit):
    return [doubt.code for doubt in fit.doubts]


def real_beam(name):
    return batten.load(DATA / "measured" / f"{name}.toml")


def test_a_clamp_that_gives_against_its_frequency_equation():
    ratio = 12.0  # k L / EI

    def equation(b):
        cross = math.cos(b) * math.sinh(b) - math.sin(b) * math.cosh(b)
        return 1 + math.cos(b) * math.cosh(b) + b / ratio * cross

    hz = bending_hz([brentq(equation, *ends) for ends in ((1, 2), (3.9, 4.8), (7, 8))])
    figure = batten.fit(
        Sley([BENDING], [clamp(0)]), hz, "blade.slope_stiffness"
    ).parameters.popitem()[1]
    assert figure.value == pytest.approx(ratio * EI / LENGTH, rel=1e-3)
    assert figure.determined
    assert figure.given == math.inf


def test_the_range_of_one_figure_from_one_frequency_is_that_of_the_errors():
    pins = [Blade(x, stiffness=batten.RIGID) for x in (0, LENGTH)]
    fit = batten.fit(Sley([BENDING], pins), [bending_hz(math.pi)], "segment.bending_rigidity")
    reach = 2 * 1.96 * math.hypot(0.005, 0.01, 0.01)
    ends = fit.parameters["segment.bending_rigidity"].range
    assert np.log(np.divide(ends, EI)) == pytest.approx([-reach, reach], rel=0.01)


@pytest.mark.parametrize("factor", [0.15, 6.0])
def test_a_guess_that_is_far_out_with_a_missed_mode_and_one_of_the_loom(factor):
    hz = measured(on_springs(2e7), 6)
    fit = batten.fit(on_springs(2e7 * factor), [*np.delete(hz, 2), 0.3 * hz[0]])
    assert fit.parameters[STIFFNESS].value == pytest.approx(2e7, rel=1e-3)
    assert fit.unpaired_hz == pytest.approx([0.3 * hz[0]])
    assert fit.missed_hz == pytest.approx([hz[2]], rel=1e-3)
    assert [mode.number for mode in fit.modes] == [1, 2, 4, 5, 6]
    assert "loom's frame" in fit.doubts[0]


def test_directions_pair_modes_that_cross():
    def sley(forward, twisting):
        return Sley(
            [BEAM], [Blade(x, stiffness=forward, twist_stiffness=twisting) for x in (1, 3.2)]
        )

    real = sley(1e6, 2e4)
    hz = [batten.modes(real, 1, family, "fem").hz[0] for family in ("bending", "torsion")]
    fit = batten.fit(sley(3e6, 3e3), listed_modes(hz, None, ["front-back", "twist"]))
    assert (fit.before_hz[0] < fit.before_hz[1]) != (hz[0] < hz[1])
    assert [each.value for each in fit.parameters.values()] == pytest.approx([1e6, 2e4], rel=0.01)


def test_shapes_tell_which_end_is_the_soft_one(tmp_path):
    guess = on_springs(2e7, (0.4, 2.1, 3.8))
    real = batten.changed(guess, {"blade.1.stiffness": 8e6, "blade.3.stiffness": 3e7})
    modes, xs, free = (
        batten.modes(real, 4, method="fem"),
        np.linspace(0, LENGTH, 6),
        [f"blade.{n}.stiffness" for n in (1, 3)],
    )
    parts = [made.nodes({n + 1: (x, 0, 0) for n, x in enumerate(xs)})]
    for hz, shape in zip(modes.hz, modes.shape(xs), strict=True):
        parts.append(made.mode(hz, 0.01, {n + 1: (0, w, 0) for n, w in enumerate(shape)}))
    (path := tmp_path / "modes.unv").write_bytes(b"".join(parts))
    fit = batten.fit(guess, path, free)
    assert [each.value for each in fit.parameters.values()] == pytest.approx([8e6, 3e7], rel=0.01)
    assert min(mode.mac for mode in fit.modes) > 0.999
    blind = batten.fit(guess, modes.hz, free)
    for figure in blind.parameters.values():
        assert not figure.determined
        assert figure.range[0] < 8e6 < 3e7 < figure.range[1]
    assert "paired in another way" in " ".join(blind.doubts)


def test_the_sensor_s_mass_is_allowed_for_and_not_kept():
    hz = measured(on_springs(2e7, masses=[Mass(4.1, mass=1.5)]), 4)
    fit = batten.fit(on_springs(1e7), batten.identify(hz, sensor="4100 mm"), sensor_mass="1500 g")
    assert fit.parameters[STIFFNESS].value == pytest.approx(2e7, rel=1e-3)
    assert not fit.case.masses
    assert batten.fit(on_springs(1e7), hz).parameters[STIFFNESS].value < 1.96e7
    with pytest.raises(InputError, match="say where on the sley it stood"):
        batten.fit(on_springs(1e7), hz, sensor_mass=1.5)


def test_the_ranges_hold_the_truth_nine_times_in_ten():
    hits = []
    for seed in range(15):
        rng = np.random.default_rng(seed)
        truth = {STIFFNESS: 2e7 * 3 ** rng.uniform(-1, 1), "mass.mass": rng.uniform(3, 12)}
        guess = on_springs(
            2e7, np.array([0.5, 2.1, 3.7]) + rng.uniform(-0.4, 0.4, 3), masses=[Mass(0.1, mass=6)]
        )
        errors = 0.01 * rng.normal() + 0.011 * rng.normal(size=5)
        fit = batten.fit(guess, measured(batten.changed(guess, truth), 5) * (1 + errors), [*truth])
        hits += [f.range[0] < truth[path] < f.range[1] for path, f in fit.parameters.items()]
        assert fit.parameters[STIFFNESS].determined
    assert np.mean(hits) >= 0.9


def test_a_drawn_sley_against_openseespy():
    path = DATA / "frames" / "driven-shaft.toml"
    real = batten.load(path)
    hz = json.loads(path.with_suffix(".json").read_text())[real.theory]["free"][:8]
    truth = [real.rocking_shaft.drive_stiffness, real.rocking_shaft.bearing_stiffness]
    fit = batten.fit(batten.changed(real, {DRIVE: 2.5 * truth[0], BEARINGS: truth[1] / 2}), hz)
    assert list(fit.parameters) == [DRIVE, BEARINGS]
    assert fit.parameters[DRIVE].value == pytest.approx(truth[0], rel=0.01)
    assert fit.parameters[BEARINGS].range[0] < truth[1]
    assert fit.parameters[BEARINGS].unlimited == (False, True)  # They are nearly rigid here.
    assert fit.fitted_hz == pytest.approx(hz, rel=1e-3)


def test_modulus_and_density_are_rivals():
    tube, free = real_beam("box-tube-903mm"), [MODULUS, "segment.material.density"]
    fit = batten.fit(tube, [309.7, 830.0, 1562.8], free)
    assert not any(figure.determined for figure in fit.parameters.values())
    assert [(rival.path, *rival.others) for rival in fit.rivals] == [tuple(free)]
    assert fit.case.uncertain[MODULUS]["to"] < "80 GPa"


def test_a_soft_modulus_is_implausible_and_a_clamp_explains_it_as_well():
    with pytest.warns(BattenWarning, match="implausible beside the case's 72 GPa"):
        fit = batten.fit(real_beam("round-bar-140mm"), [523.0], MODULUS)
    assert {"the density", "blade.slope_stiffness"} <= set(fit.rivals[0].others)


def test_a_figure_with_no_effect_keeps_its_value_and_gets_no_range():
    guess = Sley([BEAM], [Blade(x, stiffness=1e7, twist_stiffness=5e4) for x in (1, 3.2)])
    hz = batten.modes(batten.changed(guess, {STIFFNESS: 2e7}), 3, "bending", "fem").hz
    fit = batten.fit(guess, listed_modes(hz, None, ["front-back"] * 3))
    twist = fit.parameters["blade.twist_stiffness"]
    assert (twist.value, twist.determined, twist.unlimited) == (5e4, False, (True, True))
    assert list(fit.case.uncertain) == ["defaults", STIFFNESS]


def test_a_value_on_its_bound_is_warned_of():
    bounds = {STIFFNESS: {"from": "5 kN/mm", "to": "17 kN/mm"}}
    fit = batten.fit(on_springs(1e7), measured(on_springs(2e7), 4), bounds)
    assert fit.parameters[STIFFNESS].value == pytest.approx(1.7e7)
    assert not fit.parameters[STIFFNESS].determined
    assert any("on its bound" in doubt for doubt in fit.doubts)


def test_the_wrong_figure_leaves_a_misfit_and_is_not_determined():
    hz = measured(on_springs(2e7, masses=[Mass(1.1, mass=25)]), 6)
    fit = batten.fit(on_springs(2e7), hz)
    assert "misfit" in codes(fit)
    assert not fit.parameters[STIFFNESS].determined


def test_a_guess_that_is_not_freed_widens_the_range():
    hz, path = measured(on_springs(2e7), 4)[3:], "segment.bending_rigidity"
    known = on_springs(2e7, design=batten.DesignBrief(known=[STIFFNESS]))
    guessed, sure = (
        batten.fit(case, hz, path).parameters[path] for case in (on_springs(2e7), known)
    )
    assert np.ptp(guessed.range) > 1.3 * np.ptp(sure.range)


def test_the_fitted_case_answers_as_the_test_did_in_the_same_units(tmp_path):
    """The test is a sum over the sines of a pinned beam, in g for each newton."""
    orders, lines, source, target = np.arange(1, 200), np.arange(1, 801) / 4, 0.7, 1.1
    ratios = np.concatenate([[0.03, 0.012, 0.02], np.full(196, 0.012)])
    shapes = np.sin(np.outer(orders, [source, target]) * math.pi / LENGTH)
    poles = zip(bending_hz(orders * math.pi), ratios, strict=True)
    values = made.accelerance(poles, 2 / (MU * LENGTH) * shapes.prod(axis=1), lines)
    file = made.table(
        tmp_path / "tap.csv",
        "Hz,re [g/N],im [g/N]",
        lines,
        values.real / 9.80665,
        values.imag / 9.80665,
    )
    pins = [Blade(x, stiffness=batten.RIGID) for x in (0, LENGTH)]
    guess = Sley([replace(BENDING, bending_rigidity=0.8 * EI)], pins, damping=Damping(bending=1e-4))
    test = batten.identify(file, sensor=target, strike=source)
    fit = batten.fit(guess, test, "segment.bending_rigidity")
    receptance = batten.frequency_response(fit.case, lines, source, target).values
    allowed = 0.01 * np.abs(values).max()
    assert -((math.tau * lines) ** 2) * receptance == pytest.approx(values, abs=allowed)
    assert fit.responses[0][1] == pytest.approx(values, abs=allowed)
    assert fit.level == pytest.approx(1, abs=0.01)
    file.write_text(file.read_text().replace("g/N", "(m/s^2)/N"))
    wrong = batten.fit(
        guess, batten.identify(file, sensor=target, strike=source), "segment.bending_rigidity"
    )
    assert any("0.1 times as high" in doubt for doubt in wrong.doubts)


def test_places_that_are_off_the_sley_are_left_out():
    found = replace(listed_modes(measured(on_springs(2e7), 2)), shapes=np.ones((2, 1), complex))
    place = batten.identify([1.0], sensor="900 m").sensors
    fit = batten.fit(on_springs(1e7), replace(found, places=(place,)))
    assert "not on the sley" in fit.doubts[0]
    assert fit.parameters[STIFFNESS].value == pytest.approx(2e7, rel=0.01)


@pytest.mark.parametrize(
    ("free", "words"),
    [
        ("blade.stifness", "did you mean blade.stiffness"),
        ("damping.ratio", "read from the test itself"),
        ("fell.stiffness", "only at beat-up"),
        ("blade.1", "name one, like blade.1.position"),
        ([STIFFNESS, "blade.2.stiffness"], "frees this figure too"),
        ("blade.twist_stiffness", "no value of this changes"),
        ({STIFFNESS: [1, 2]}, "give its bounds as"),
    ],
)
def test_what_cannot_be_freed(free, words):
    with pytest.raises(InputError, match=words):
        batten.fit(on_springs(1e7), [100.0], free)


REAL = json.loads((DATA / "measured" / "tests.json").read_text())


@pytest.mark.parametrize(("name", "hz"), [each for test in REAL for each in test["hz"].items()])
def test_real_beams_untuned(name, hz):
    """A model with no holes and a rigid clamp can only be too stiff. The bars' grip was short."""
    case = real_beam(name)
    ours = batten.modes(case, len(hz) + 2 * (not case.blades), "bending").hz[-len(hz) :]
    assert np.all(ours > hz)
    assert ours == pytest.approx(hz, rel=0.1 if name.startswith("round") else 0.02)


def test_the_clamp_of_one_real_bar_foretells_the_others():
    fit = batten.fit(
        real_beam("round-bar-140mm"), REAL[2]["hz"]["round-bar-140mm"], "blade.slope_stiffness"
    )
    for name in ("round-bar-190mm", "round-bar-stepped"):
        other = replace(real_beam(name), blades=fit.case.blades)
        assert batten.modes(other, 1, "bending").hz == pytest.approx(REAL[2]["hz"][name], rel=0.04)


def with_shapes(real, count, xs):
    modes, places = (
        batten.modes(real, count, method="fem"),
        batten.identify([1.0], sensor=xs).sensors,
    )
    shapes = modes.shape(xs) + 0j
    return replace(listed_modes(modes.hz), places=tuple((p,) for p in places), shapes=shapes)


def test_a_mode_with_the_shape_of_the_model_s_is_not_put_down_to_the_loom():
    guess, xs = on_springs(2e7), np.linspace(0, LENGTH, 8)
    fit = batten.fit(guess, with_shapes(batten.changed(guess, {"blade.3.stiffness": 9e6}), 6, xs))
    assert "still differs from the test" in fit.doubts[0]
    assert not fit.parameters[STIFFNESS].determined
    assert (
        batten.changed(fit.case, {STIFFNESS: fit.case.uncertain[STIFFNESS]["from"]})
        .blades[0]
        .stiffness
        <= 1e7
    )


def test_places_in_the_wrong_order_are_warned_of():
    test = with_shapes(on_springs(2e7), 5, np.linspace(0, LENGTH, 8))
    fit = batten.fit(
        on_springs(2e7), replace(test, shapes=test.shapes[:, [0, 7, 1, 5, 2, 6, 3, 4]])
    )
    assert any("in the order of their places" in doubt for doubt in fit.doubts)


def test_a_figure_is_not_determined_by_a_frequency_that_may_be_the_loom_s():
    guess = Sley([BEAM], [Blade(x, stiffness=2e7, twist_stiffness=4e5) for x in (0.5, 1.9, 3.6)])
    hz = batten.modes(guess, 3, "bending", "fem").hz
    assert not batten.fit(guess, [0.7 * hz[0], *hz]).parameters["blade.twist_stiffness"].determined


def test_one_well_damped_mode_does_not_speak_for_the_others():
    guess, hz = on_springs(2e7, damping=Damping(ratio=0.01)), measured(on_springs(2e7), 3)
    fitted = batten.fit(guess, listed_modes(hz, [None, None, 0.06])).case
    assert batten.damped_modes(fitted, 3).damping_ratio == pytest.approx([0.01, 0.01, 0.06])


@pytest.mark.parametrize("table", [{STIFFNESS: "40 %"}, None])
def test_the_other_blades_keep_their_range_when_one_is_fitted(table):
    hz, share = measured(on_springs(2e7), 4), 0.6 if table else 0.7
    fitted = batten.fit(on_springs(2e7, uncertain=table), hz, "blade.2.stiffness").case
    worst = batten.design(fitted, "present", min_frequency=50).present.worst_case
    assert worst.values["min_frequency"]["blade.1.stiffness"] == pytest.approx(share * 2e7)


def test_bounds_on_a_place_reach_as_far_as_they_are_given():
    hz, bounds = measured(on_springs(2e7, (0.5, 1.4, 3.6)), 5), {"from": "1.2 m", "to": "2 m"}
    fit = batten.fit(on_springs(2e7), hz, {"blade.2.position": bounds})
    assert fit.parameters["blade.2.position"].value == pytest.approx(1.4, abs=2e-3)
