"""Drawn sleys as a user meets them: the file, its faults, the plane model and the rates."""

import math
import warnings
from dataclasses import replace

import pytest

import batten
from batten import RIGID, BattenWarning, Blade, InputError, Pad, Segment, Sley
from batten.model.frame.assembly import head_of
from batten.model.inertia import moving_parts
from batten.sections import Rectangle, Tube, segment
from tests.frame.drawn import BAR, BOX, CHANNEL, STEEL, on_plates, plate, shaft
from tests.paths import CASES

AIR_JET = (CASES / "air-jet-sley.toml").read_text("utf-8")


@pytest.mark.parametrize("name", ["air-jet-sley", "wire-mesh-sley"])
def test_an_example_is_spatial_and_saves_whole(name, tmp_path):
    sley = batten.load(CASES / f"{name}.toml")
    assert (sley.families, sley.theory) == (("spatial",), "timoshenko")
    odd = replace(
        sley.blades[0],
        front_to_back=None,
        thickness=None,
        weld=0.0,
        section=Tube(diameter=0.05, wall=0.005),
        pad=Pad(length=0.08, thickness=0.01),
    )
    for case in (
        sley,
        replace(sley, blades=[odd, *sley.blades[1:]], theory="euler-bernoulli", joints="rigid"),
    ):
        batten.save(case, tmp_path / "saved.toml")
        assert batten.load(tmp_path / "saved.toml") == case


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        (
            'position = "120 mm"',
            'position = "120 mm"\nforward = "90 mm"',
            "blade]] 1, forward: the blade misses the beam",
        ),
        ('position = "1150 mm"', 'position = "2400 mm"', "off the beam"),
        ('position = "1150 mm"', 'position = "130 mm"', "runs into blade 1"),
        ('position = "120 mm"', 'position = "250 mm"\nstiffness = 2e7', "either by springs"),
        ('length = "150 mm"  ', 'length = "250 mm"  ', "blade]] 1, length: its foot misses"),
        ('length = "150 mm"  ', "#", "length: missing"),
        ('["130 mm", "72 mm"]  ', '["70 mm", "45 mm", "9 mm"]  ', "or two as"),
        ('["130 mm", "72 mm"]  ', '[70, "45 mm"]  ', "check the units"),
        ("\nbearings =", "\n#", "two bearings or more"),
        ("\ndrive", "\n#", "nothing drives the shaft"),
        ("\ndrive_stiffness", "\n#", "drive_stiffness: missing"),
        ("\ndrives", '\nrod_height = "1 m"\nrod_stiffness = 1e8\ndrives', "misses blade 1"),
        ("\ndrives", '\nstart = "0 mm"\ndrives', "bearings: -0.1 m is off the shaft"),
        ("\ndrives", '\nthrust_bearing = "1 m"\ndrives', "no bearing stands there"),
    ],
)
def test_a_fault_in_the_drawing_is_named(old, new, words, batten_cli, tmp_path):
    assert old in AIR_JET
    (case := tmp_path / "case.toml").write_text(AIR_JET.replace(old, new), "utf-8")
    run = batten_cli("modes", case)
    assert run.status == 2
    assert words in run.err


def test_a_stiffness_without_its_unit_is_doubted(tmp_path):
    (case := tmp_path / "case.toml").write_text(AIR_JET.replace('"1500 kN*m/rad"', "900"), "utf-8")
    with pytest.warns(BattenWarning, match="drive_stiffness.*implausibly small"):
        batten.load(case)


def test_a_frame_needs_the_beams_drawing():
    with pytest.raises(InputError, match="segment 1, section: missing"):
        Sley([Segment(2.0, bending_rigidity=1e5, mass_per_length=10)], [plate(1.0)])
    with pytest.raises(InputError, match="not those of its section"):
        Sley([replace(segment(2.0, BOX, STEEL), mass_per_length=50)], [plate(1.0)])


def test_a_narrow_blade_reaches_up_inside_a_channel():
    beam = [segment(2.0, replace(CHANNEL, opening="down"), STEEL)]
    narrow, wide = (head_of(beam, plate(1.0, front_to_back=size))[1] for size in (0.1, 0.14))
    assert narrow - wide == pytest.approx(0.06 - 0.008)


def test_a_bulkhead_and_a_pad_add_their_metal():
    stiffened = on_plates(blade={"bulkhead": 0.01, "pad": Pad(length=0.1, thickness=0.012)})
    added = 3 * 7850 * (0.01 * 0.128 * 0.068 + 0.012 * 0.14 * (0.1 - 0.03))
    assert moving_parts(stiffened).mass - moving_parts(on_plates()).mass == pytest.approx(added)


def test_the_plane_model_has_a_cantilevers_springs():
    """Castigliano, for a blade of length l whose load acts a rigid distance a beyond its head."""
    model = batten.plane_model(on_plates(theory="euler-bernoulli"))
    rigidity, length, a = 210e9 * 0.03 * 0.14**3 / 12, 0.5, 0.04
    blade = model.case.blades[1]
    assert blade.stiffness == pytest.approx(3 * rigidity / ((length + a) ** 3 - a**3))
    twisting = Rectangle(front_to_back=0.14, height=0.03).properties.torsion_constant
    assert blade.slope_stiffness == pytest.approx(210e9 / 2.6 * twisting / length)
    arm = a / length
    assert blade.twist_stiffness == pytest.approx(
        4 * rigidity / length * (1 + 3 * arm + 3 * arm**2)
    )
    # Rayleigh's mass, of the shape s²(3r − s)/2(r³ − a³), where the load is at r.
    r = length + a
    squared = (9 * r**2 / 5 - r * length + length**2 / 7) * length**5 / (2 * (r**3 - a**3)) ** 2
    assert blade.mass == pytest.approx(7850 * 0.14 * 0.03 * squared, rel=1e-3)
    assert [gap is None for gap in model.difference] == [True, True, False, False, True, False]
    assert max(abs(gap) for gap in model.difference[2:4]) < 0.03


def test_the_command_prints_and_saves_the_plane_model(batten_cli, tmp_path):
    batten.save(on_plates(rocking_shaft=shaft()), case := tmp_path / "drawn.toml")
    run = batten_cli("modes", case, "--json", "--plane", plane := tmp_path / "plane.toml")
    data = run.json["spatial"]
    assert data["fem_hz"] == pytest.approx(data["exact_hz"], rel=1e-6)
    assert sum(shares[0] for shares in data["strain_shares"].values()) == pytest.approx(1)
    bending = batten_cli("modes", plane, "--json").json["bending"]["exact_hz"]
    stated = [hz for hz in data["plane_model"]["plane_hz"] if hz]
    assert stated == pytest.approx(bending[: len(stated)])


@pytest.mark.parametrize(("height", "words"), [(0.02, "must lie"), (0.07, "may lie"), (0.1, "")])
def test_a_plane_case_warns_of_a_lower_vertical_mode(height, words):
    """On two pins it is as high as it is deep; clamps make that 2.27 times as high."""
    bar = segment(3.0, Rectangle(front_to_back=0.09, height=height), STEEL)
    sley = Sley([bar], [Blade(0, stiffness=RIGID), Blade(3, stiffness=RIGID)])
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        batten.modes(sley, 1)
    assert [words in str(warning.message) for warning in caught] == [True] * bool(words)


def test_rates_follow_the_powers_of_a_cantilevers_sizes():
    """A stiff beam on two thin, massless strips sways at √(t³b/l³)."""
    strip = {"thickness": 0.001, "material": replace(STEEL, density=0.0)}
    sley = on_plates(BAR, (0.1, 0.9), 1.0, strip, theory="euler-bernoulli")
    rates = batten.sensitivity(sley, 1)
    sway = math.sqrt(2 * 210e9 * 0.14 * 0.001**3 / 0.5**3 / (7850 * 0.09 * 0.05)) / math.tau
    assert rates.hz == pytest.approx([sway], rel=1e-4)
    powers = {key: 100 * hz[0, 0] / sway for key, hz in rates.hz_per_percent["all blades"].items()}
    expected = {"length": -1.5, "front_to_back": 0.5, "thickness": 1.5, "mass": 0}
    expected |= {"material.youngs_modulus": 0.5, "material.shear_modulus": 0}
    assert powers == pytest.approx(expected, abs=1e-3)
    assert rates.hz_per_percent["segment"]["section.height"] == pytest.approx(-sway / 200, rel=1e-3)


def test_a_fell_needs_its_stiffness_only_at_beat_up():
    sley = on_plates(fell=batten.Fell(arm=0.1))
    assert batten.modes(sley).hz == pytest.approx(batten.modes(on_plates()).hz)
    with pytest.raises(InputError, match="fell, stiffness: missing"):
        batten.modes(sley, phase="beat-up")


def test_a_penetration_cannot_be_switched_off_beside_it(tmp_path):
    text = (CASES / "wire-mesh-sley.toml").read_text("utf-8")
    (case := tmp_path / "case.toml").write_text(
        text.replace("[fell]", "[fell]\ncontact = false"), "utf-8"
    )
    with pytest.raises(InputError, match="a penetration turns contact on"):
        batten.load(case)


def test_too_many_drawn_blades_are_refused(batten_cli, tmp_path):
    crowd = on_plates(positions=[0.04 * n for n in range(1, 502)], length=21)
    batten.save(crowd, case := tmp_path / "crowd.toml")
    run = batten_cli("modes", case)
    assert (run.status, "501 drawn blades are too many; the limit is 500" in run.err) == (2, True)
    running = replace(batten.load(CASES / "air-jet-sley.toml"), rocking_shaft=None, design=None)
    blades = [replace(running.blades[0], position=0.04 * n) for n in range(1, 152)]
    running = replace(running, segments=[replace(running.segments[0], length=6.2)])
    with pytest.raises(InputError, match="151 drawn blades are too many for a response"):
        batten.response(replace(running, blades=blades, joints="rigid"))
