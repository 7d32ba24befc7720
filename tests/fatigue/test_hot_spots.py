"""The stress at a joint, against solids that share no code with Batten."""

import runpy
from dataclasses import replace

import numpy as np
import pytest

import batten
from batten._case.paths import locate
from batten._modal.joint_stresses import joint_gauges
from batten.fem.solid.stress.joint import joint_stresses
from batten.results.joint import BLADE, WALL
from batten.sections import Angle, Material, Round, Tube
from tests.fatigue.sleys import answers, load, placed
from tests.paths import ROOT

BENCHMARK = runpy.run_path(str(ROOT / "benchmarks" / "hot_spots.py"))
greatest = BENCHMARK["greatest"]


def worst(response, key):
    return max(getattr(spot, key) for spot in response.life.hot_spots)


@pytest.mark.parametrize(
    ("answer", "name", "changes"),
    [
        ("static-box", "static-box", {}),
        ("static-box-bulkhead", "static-box", {"blade__bulkhead": "8 mm"}),
        ("static-channel", "static-channel", {}),
        ("box", "box", {}),
        ("aluminium", "aluminium", {}),
    ],
)
def test_it_is_that_of_an_independent_solid(answer, name, changes):
    response = batten.response(load(name, **changes))
    for key, stress in answers("solids")[answer].items():
        assert worst(response, key) == pytest.approx(stress, rel=0.2)


def test_on_a_channel_the_wall_agrees_and_the_blades_head_is_read_too():
    """The independent solid was read on the beam's underside alone."""
    case = load("channel")
    spots = batten.response(case).life.hot_spots
    peaks = {WALL: [], BLADE: []}
    for blade, spot in zip(case.blades, spots, strict=True):
        gauges = joint_gauges(case, blade)
        for part, found in peaks.items():
            found.append(greatest(gauges, spot.loads)[gauges.welded & (gauges.part == part)].max())
    assert max(peaks[WALL]) == pytest.approx(answers("solids")["channel"]["peak"], rel=0.2)
    assert max(spot.peak for spot in spots) >= 0.99 * max(peaks[BLADE]) > 0


def test_a_blade_at_the_very_end_of_the_beam():
    response = batten.response(placed(load("box"), 0.6381, 1.7599, 2.7847), 370)
    assert worst(response, "peak") == pytest.approx(
        answers("solids")["box, three other places"]["peak"], rel=0.2
    )
    assert response.peak_stress < 35e6


@pytest.mark.parametrize("bulkhead", [0, 10])
def test_each_toe_of_a_whole_sley_agrees_with_calculix(bulkhead):
    """The greatest agrees closely. A lesser one at a blade's corner converges slowly."""
    for readings in BENCHMARK["toes"](bulkhead):
        _, ours, theirs = zip(*readings, strict=True)
        assert len(ours) == 4 + bool(bulkhead)
        assert max(ours) == pytest.approx(max(theirs), rel=0.1)
        assert all(0.85 * b < a < 1.25 * b for a, b in zip(ours, theirs, strict=True)), readings


def test_it_converges_from_above():
    case = load("whole")
    segment, spot = case.segments[0], batten.response(case).hot_spot
    found = []
    for fineness in (0.6, 1.0, 1.4):
        drawing = segment.section, segment.material, case.blades[0], 0.6, 0.6, fineness
        found.append(greatest(joint_stresses(*drawing)[0], spot.loads).max())
    coarse, usual, fine = found
    assert coarse > usual == pytest.approx(fine, rel=0.06)


@pytest.mark.parametrize("left", [0.016, 0.06])
def test_near_an_end_it_is_that_of_a_solid_with_the_same_overhang(left):
    case = placed(load("whole"), left, 1.6 - left)
    segment, (first, last) = case.segments[0], batten.response(case).life.hot_spots
    direct = joint_stresses(segment.section, segment.material, case.blades[0], left, 0.6)[0]
    assert first.peak == pytest.approx(greatest(direct, first.loads).max(), rel=0.06)
    assert last.peak == pytest.approx(first.peak, rel=1e-3)
    assert last.point[0] == pytest.approx(1.6 - first.point[0], abs=0.019)


def test_a_sley_that_is_stiffer_throughout_and_as_much_faster_bends_alike():
    """So every stress rises with the moduli. The joint's solid is not solved again for that."""
    case, factor = load("box"), 1.05
    paths = ["rocking_shaft.bearing_stiffness", "rocking_shaft.drive_stiffness", "fell.stiffness"]
    for part in ("segment", "blade", "rocking_shaft"):
        paths += f"{part}.material.youngs_modulus", f"{part}.material.shear_modulus"
    changes = {path: factor * locate(case, path)[0].value for path in paths}
    other = batten.changed(case, changes | {"drive.picks_per_minute": 330 * factor**0.5})
    own, stiffer = batten.response(case), batten.response(other)
    assert stiffer.pick_bow == pytest.approx(own.pick_bow, rel=2e-3)
    assert worst(stiffer, "range") == pytest.approx(factor * worst(own, "range"), rel=2e-3)


def test_rigid_joints_have_it_too():
    """Two blades share a slow load by statics alone, so the joints' give hardly changes it."""
    case = placed(load("whole"), 0.35, 1.25)
    flexible, rigid = (batten.response(replace(case, joints=j)) for j in ("flexible", "rigid"))
    assert rigid.hot_spot.peak == pytest.approx(flexible.hot_spot.peak, rel=0.05)
    assert rigid.hot_spot.peak > 5 * rigid.peak_stress


def test_a_fillet_moves_the_toe_out():
    """The independent solid gives 386 MPa at toes that are 4 mm further out."""
    spot = batten.response(load("box", blade__weld="4 mm")).hot_spot
    assert spot.peak == pytest.approx(386e6, rel=0.2)
    assert abs(spot.point[1]) == pytest.approx(0.035 + 0.004)
    assert spot.where == "in the wall, at blade 1's front edge"


def test_the_beams_own_bending_is_in_it():
    """A light blade under the middle of a bent beam carries nothing, and still has a hot spot."""
    case = load("whole", blade__bulkhead="10 mm")
    gauges, loads = joint_gauges(case, case.blades[1]), np.zeros((90, 14))
    loads[:, 11] = moment = 100.0
    nominal = moment * 0.045 / case.segments[0].section.properties.second_moment
    stresses = greatest(gauges, loads)
    far = np.abs(gauges.points[:, 0]) > 0.025
    assert stresses[far].max() == pytest.approx(nominal, rel=0.1)
    assert nominal < stresses[gauges.welded].max() < 2 * nominal


@pytest.mark.parametrize(
    "changes",
    [
        {"blade.section": Round(diameter=0.05)},
        {"segment.section": Tube(diameter=0.09, wall=0.005), "blade.weld": 0.004},
        {
            "segment.section": Angle(
                front_to_back=0.09, height=0.09, wall=0.01, corner="bottom-back"
            )
        },
        {"blade.pad": batten.Pad(length=0.06, thickness=0.01)},
    ],
    ids=["post", "saddle", "angle", "pad"],
)
@pytest.mark.filterwarnings("ignore::batten.BattenWarning")
def test_other_drawings_have_a_hot_spot_at_their_welds(changes):
    """No wall is worse off than one that takes the head's moment as a plate on two supports."""
    case = batten.changed(placed(load("whole"), 0.45, 1.15), changes)
    response = batten.response(case)
    spot, head = response.hot_spot, response.end_loads[0]
    blade_alone = 6 * head.forward_moment / (0.018 * 0.06**2)
    assert blade_alone < spot.peak < 6 * head.forward_moment / (0.05 * 0.004**2)
    assert abs(spot.point[0] - case.blades[spot.blade - 1].position) < 0.031


def test_where_it_cannot_be_had_that_is_said():
    plastic = Material(youngs_modulus=11.92e9, shear_modulus=4e9, density=700)
    case = replace(
        load("whole", segment__material=plastic, drive__beat_up_force=1e3), joints="rigid"
    )
    with pytest.warns(batten.BattenWarning) as caught:
        response = batten.response(case)
    assert {warning.message.code for warning in caught} == {"life-unknown"}
    assert "Poisson's ratio" in response.life.gaps[0]
    assert (response.hot_spot, response.life_hours, response.life.lasts) == (None, None, False)
