"""The solid's modes against CalculiX, closed forms and the frame, and the command."""

import math
from dataclasses import replace

import numpy as np
import pytest

import batten
from batten import RIGID, BattenWarning, Blade, Fell, InputError, Mass, Sley, solid_modes
from batten.sections import ALUMINIUM, STEEL, Box, Round, Tube, segment
from tests.paths import CASES, DATA
from tests.solid.drawings import BOX, LENGTH, REED, REFERENCES, reference, shaft, sley

coarse = pytest.mark.filterwarnings("ignore:.*may have a mesh error")


@pytest.mark.parametrize("name", REFERENCES)
def test_the_defaults_are_within_a_percent_of_calculix(name):
    case, given = reference(name)
    rigid, expected = given["rigid_body_modes"], np.array(given["solid_hz"][:6])
    found = solid_modes(case, 6 + rigid)
    assert not found.hz[:rigid].any()
    error = np.abs(found.hz[rigid:] / expected - 1)
    assert error.max() < 0.005
    assert (error < found.mesh_error[rigid:] + 0.003).all()  # The reference is good to 0.3 %.
    assert list(found.direction[rigid:]) == given["direction"][:6]
    assert sorted(found.partner) == list(range(6 + rigid))


def test_a_free_round_bar_twists_at_the_speed_of_shear_waves():
    bar = Sley([segment(0.5, Round(diameter=0.06), STEEL)], spatial=True)
    found = solid_modes(bar, 12)
    twist = found.direction.index("twist", 6)
    assert found.hz[twist] == pytest.approx(math.sqrt(81e9 / 7850) / (2 * 0.5), rel=5e-4)
    assert found.hz[6] == pytest.approx(found.hz[7], rel=1e-3)
    assert found.mac.min() > 0.99
    # The twist is a half cosine of unit modal mass, and its strain energy is ω²/2.
    inertia = 7850 * math.pi * 0.06**4 / 32 * 0.5
    wave = math.sqrt(2 / inertia) * np.cos(math.pi * found.stations / 0.5)
    assert np.abs(found.section_motion[twist, :, 3]) == pytest.approx(np.abs(wave), abs=0.2)
    peak = (math.tau * found.hz[twist]) ** 2 / 2 / (math.pi * 0.03**2 * 0.5) * 4
    assert 0.5 * peak < found.energy_density[twist].max() < peak


def test_springs_reed_fittings_and_fell_act_as_in_the_frame():
    springs = {"stiffness": 2e7, "vertical_stiffness": RIGID, "twist_stiffness": 1e5, "mass": 2}
    case = Sley(
        [segment(LENGTH, BOX, STEEL, reed=REED)],
        [Blade(x, **springs) for x in (0.3, 1.6)],
        masses=[Mass(0.9, mass=3, mass_offset=0.1, forward_offset=0.03)],
        fell=Fell(8e6, arm=0.12, start=0.1, end=1.7),
        spatial=True,
    )
    frame = {phase: batten.modes(case, 6, method="fem", phase=phase).hz for phase in case.phases}
    assert (frame["beat-up"][1:] / frame["free"][1:]).max() > 1.1
    for phase, hz in frame.items():
        assert solid_modes(case, 6, phase).hz == pytest.approx(hz, rel=0.005)


@coarse
@pytest.mark.parametrize(
    "drive",
    [{"drives": [0.0], "drive_stiffness": 2e6}, {"rod_height": 0.3, "rod_stiffness": RIGID}],
)
def test_the_shaft_and_its_drive_act_as_in_the_frame(drive):
    case = sley(shaft=shaft(**drive))
    found = solid_modes(case, fineness=0.6)
    assert found.hz == pytest.approx(batten.modes(case, method="fem").hz, rel=0.025)
    assert set(found.part) == {0, 1, 2}


@coarse
def test_hinged_feet_leave_the_swing_free():
    found = solid_modes(sley(driven=False), 3, fineness=0.5)
    assert found.hz[0] == 0
    assert found.hz[1:] == pytest.approx(found.frame_hz[1:], rel=0.03)


def test_a_ring_mode_of_a_thin_tube_is_named_walls():
    radius, wall = 0.1, 0.002
    tube = Tube(diameter=2 * radius + wall, wall=wall)
    found = solid_modes(Sley([segment(0.8, tube, ALUMINIUM)], spatial=True), 8)
    # Rayleigh's inextensional mode of a free cylinder, with two waves around it.
    plate = 70e9 * wall**2 / (12 * 2700 * (1 - (70 / 52 - 1) ** 2))
    assert found.hz[6:] == pytest.approx(math.sqrt(7.2 * plate) / radius**2 / math.tau, rel=0.01)
    assert found.direction[6:] == ("walls", "walls")
    assert found.partner[6:] == found.frame_error[6:] == (None, None)
    assert "walls" in str(found)


@coarse
@pytest.mark.filterwarnings("ignore:.*its walls have modes")
def test_modes_are_paired_by_shape_and_not_by_order():
    thin = Box(front_to_back=0.12, height=0.1, wall=0.003)
    case = replace(sley(thin, front_to_back=0.05), joints="rigid")
    found, frame = solid_modes(case, 4, fineness=0.5), batten.modes(case, 4, method="fem")
    assert found.direction != frame.direction
    assert found.partner != (0, 1, 2, 3)
    assert found.direction[0] == frame.direction[found.partner[0]]


def test_a_coarse_mesh_is_warned_of_and_progress_is_told():
    steps = []
    with pytest.warns(BattenWarning, match="may have a mesh error .* raise the fineness"):
        solid_modes(reference("bar")[0], fineness=0.3, progress=lambda *step: steps.append(step))
    assert steps == sorted(steps)
    assert steps[-1] == (100, 100)


def test_the_command_gives_the_solid_alone_or_beside_the_frame(batten_cli):
    path, given = DATA / "solids" / "free-angle.toml", reference("free-angle")[1]
    alone = batten_cli("modes", path, "--method", "solid", "--modes", 9, "--json").json["spatial"]
    assert alone["solid_hz"] == pytest.approx([0] * 6 + given["solid_hz"][:3], rel=0.01)
    assert alone["direction"][6:] == given["direction"][:3]
    assert "exact_hz" not in alone
    every = batten_cli("modes", path, "--method", "all", "--modes", 9, "--json").json["spatial"]
    assert every["solid_hz"] == alone["solid_hz"]
    assert every["solid"]["partner"] == list(range(1, 10))
    assert every["exact_hz"] == pytest.approx(every["solid"]["frame_hz"], rel=1e-5)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--method", "solid"], "Give each segment a section and a material"),
        (["--method", "all"], "Give each blade its length"),
        (["--fineness", "2"], "add --method solid"),
        (["--method", "solid", "--fineness", "0"], "--fineness"),
        (["--method", "solid", "--elements", "9"], "--fineness"),
        (["--method", "solid", "--modes", "61"], "--modes"),
    ],
)
def test_the_command_says_what_is_lacking(options, message, batten_cli):
    run = batten_cli("modes", CASES / "wide-loom.toml", *options)
    assert run.status == 2
    assert message in " ".join(run.err.split())


@pytest.mark.parametrize("fineness", [0.1, 5, math.nan, "fine"])
def test_a_bad_fineness_is_refused(fineness):
    with pytest.raises(InputError, match="fineness"):
        solid_modes(sley(), fineness=fineness)
