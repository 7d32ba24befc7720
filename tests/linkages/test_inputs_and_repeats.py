"""A slider as the input, constraints that repeat others, and linkages that do not close."""

import math
from dataclasses import replace
from itertools import permutations

import numpy as np
import pytest
from hypothesis import assume, given, settings

from batten.errors import InputError
from batten.linkages import (
    AssemblyError,
    Crank,
    Link,
    Linkage,
    Load,
    LockError,
    Output,
    Place,
    Shaft,
    Slider,
    assemblies,
    linkage,
    motion_law,
    shaft_range,
    structure,
)
from tests.linkages.builders import four_bar, path, scotch_yoke, slider_crank, worst_gap
from tests.linkages.statics import FreeBodies, loaded
from tests.linkages.test_random_linkages import random_linkages, seeded


def piston(**options):
    return Linkage(
        {"A": (0, 0)},
        links=[Link(["A", "B"], 0.05), Link(["B", "C"], 0.15)],
        sliders=[Slider("C", through="A", speed=1, **options)],
        pose={"B": (0.01, 0.05), "C": (0.15, 0)},
    )


def cylinder(**options):
    """It swings a lever of 0.3 m, whose pivot is 0.4 m from its own."""
    return Linkage(
        {"A": (0, 0), "D": (0.4, 0)},
        links=[Link(["A"], name="barrel"), Link(["D", "C"], 0.3, name="lever")],
        sliders=[Slider("C", "barrel", speed=0.2, acceleration=-0.5, stroke=(0.2, 0.6))],
        pose={"C": (0.4, 0.3)},
        **options,
    )


def test_a_slider_drives_a_crank():
    motion = linkage(piston())
    crank = motion.links["A-B"]
    assert motion.shaft_angles.tolist() == [0.15]
    assert (math.degrees(crank.value[0]), crank.velocity[0]) == pytest.approx(
        (80.406, -19.157), 2e-5
    )
    assert shaft_range(piston()) == pytest.approx((0.1, 0.2))
    assert len(assemblies(piston()).whole) == 2
    with pytest.raises(LockError, match=r"locks at input travel 200.000 mm.* from 100.000\d mm"):
        linkage(piston(stroke=(0.12, 0.25)))
    with pytest.raises(InputError, match="needs a shaft"):
        motion_law(piston(), "A-B")


def test_a_cylinder_swings_a_lever_by_the_law_of_cosines():
    motion = linkage(cylinder(loads=[Load(link="lever", torque=60)]), 21)
    length, lever = motion.shaft_angles, motion.links["lever"]
    inside = np.arccos((0.25 - length**2) / 0.24)
    rate = length / (0.12 * np.sin(inside))
    bend = rate / length - rate**2 / np.tan(inside)
    assert lever.value == pytest.approx(math.pi - inside)
    assert lever.velocity == pytest.approx(-0.2 * rate)
    assert lever.acceleration == pytest.approx(-0.04 * bend + 0.5 * rate)
    assert motion.forces.input_force == pytest.approx(60 * rate)
    assert math.sin(motion.cycle.margins[0].transmission_angle) == pytest.approx(
        0.4 * math.sin(inside[-1]) / 0.6
    )
    assert motion.to_dict()["input_m"] == pytest.approx(np.linspace(0.2, 0.6, 21))


@pytest.mark.filterwarnings("ignore:.*all but locks")
@settings(seeded, max_examples=30)
@given(random_linkages(most=2))
def test_any_slider_can_drive_in_place_of_the_crank(drawn):
    """The first crank becomes a plain link, and the second stands as part of the frame."""
    case, _ = drawn
    assume(case.sliders)
    first, second = case.cranks
    assume(all(slider.guide != second.name != slider.link for slider in case.sliders))
    held = replace(case, cranks=[first, replace(second, ratio=0)], shaft=Shaft(1))
    turned = linkage(held, angles=[0])
    slider = max(case.sliders, key=lambda one: abs(turned.sliders[one.name].velocity[0]))
    travel = turned.sliders[slider.name]
    assume(abs(travel.velocity[0]) > 0.01)
    rates = {"speed": travel.velocity[0], "acceleration": travel.acceleration[0]}
    places = {**case.pose, **case.points}
    pushed = Linkage(
        {**case.points, **{point: places[point] for point in second.points}},
        links=[*case.links, Link(first.points, name=first.name)],
        sliders=[replace(s, **rates) if s is slider else s for s in case.sliders],
        pose=case.pose,
    )
    low, high = np.clip(shaft_range(pushed), -1, 1)
    motion = linkage(pushed, angles=[0, *np.linspace(0.9 * low, 0.9 * high, 9)])
    assert worst_gap(motion) < 1e-10
    for name in case.pose:
        for order in range(3):
            wanted = path(turned, name, order)[0]
            assert path(motion, name, order)[0] == pytest.approx(wanted, rel=1e-6, abs=1e-7)
    heavy = replace(loaded(pushed, 3), springs=[])
    heavy = replace(heavy, loads=heavy.loads[:1] + heavy.loads[2:])
    assert FreeBodies(linkage(heavy, angles=motion.shaft_angles)).imbalance() < 1e-9


def scott_russell(**options):
    return Linkage(
        {"A": (0, 0)},
        [Crank(["A", "B"], 1)],
        [Link(["B", "C"], 1, places={"T": Place(along=-1)})],
        [Slider("C", through="A"), Slider("T", through="A", angle=math.pi / 2)],
        **options,
    )


def three_cranks(third=0.3, order=(0, 1, 2), **options):
    links = [
        Link(["B", "C"], 1, places={"E": Place(along=0.5, across=0.4)}, name="coupler", mass=2),
        Link(["D", "C"], 0.3),
        Link(["F", "E"], third),
    ]
    points = {"A": (0, 0), "D": (1, 0), "F": (0.5, 0.4)}
    return Linkage(points, [Crank(["A", "B"], 0.3)], [links[i] for i in order], **options)


@pytest.mark.parametrize("start", [0, 0.5, math.pi / 2])
def test_a_bar_with_a_slider_at_each_end(start):
    case = scott_russell(shaft=Shaft(start=start), outputs=[Output("T", point="T", mass=3)])
    motion = linkage(case, 24)
    assert path(motion, "T") == pytest.approx(2j * np.sin(motion.shaft_angles), abs=1e-9)
    assert (motion.structure.mobility, structure(case).repeated) == (0, 1)
    assert set(motion.links) == {"A-B", "B-C", "C on ground", "T on ground"}
    assert motion.forces.shaft_torque == pytest.approx(
        -6 * np.sin(2 * motion.shaft_angles), abs=1e-4
    )
    assert {"pin B", "guide C on ground", "guide T on ground"} <= {
        *motion.forces.cycle.indeterminate
    }


@pytest.mark.parametrize("order", list(permutations(range(3))))
def test_a_parallelogram_with_a_third_crank(order):
    motion = linkage(three_cranks(order=order, gravity=(0, -10)), 12)
    circle = 0.3 * np.exp(1j * motion.shaft_angles)
    assert path(motion, "E") == pytest.approx(0.5 + 0.4j + circle, abs=1e-9)
    assert motion.forces.shaft_torque == pytest.approx(20 * circle.real, abs=1e-5)
    assert motion.forces.pin_load("E").mask.all()
    assert not motion.cycle.cautions


def test_a_bar_on_fourteen_parallel_arms():
    places = {f"P{i}": Place(along=i) for i in range(2, 14)}
    arms = [Link([f"G{i}", f"P{i}"], 0.2) for i in range(1, 14)]
    case = Linkage(
        {f"G{i}": (i, 0) for i in range(14)},
        [Crank(["G0", "P0"], 0.2)],
        [Link(["P0", "P1"], 1, places=places), *arms],
    )
    motion = linkage(case, 8)
    assert path(motion, "P13") == pytest.approx(13 + 0.2 * np.exp(1j * motion.shaft_angles))


def test_a_piston_rod_takes_its_first_travel_from_the_pose():
    case = cylinder()
    rod, slider = Link(["P", "C"], 0.2, name="rod"), Slider("P", "barrel", link="rod", speed=1)
    motion = linkage(replace(case, links=[*case.links, rod], sliders=[slider]))
    assert motion.shaft_angles == pytest.approx([0.5 - 0.2])


def test_only_the_reactions_that_share_a_load_are_indeterminate():
    """A yoke in two bearings: its slot's force is known, and how the bearings share is not."""
    case = scotch_yoke(shaft=Shaft(10))
    sliders = [*case.sliders, Slider("Z", link="yoke", through="A")]
    motion = linkage(replace(case, links=[Link(["Y", "Z"], 0.2, name="yoke")], sliders=sliders), 12)
    forces = motion.forces
    assert motion.structure.repeated == 2
    assert forces.pin_load("B") == pytest.approx(abs(10 * np.cos(motion.shaft_angles)), abs=1e-9)
    assert set(forces.cycle.indeterminate) == {
        f"{kind}guide {point} on ground" for kind in ("", "moment on ") for point in "YZ"
    }


def test_a_bar_on_two_geared_cranks():
    cranks = [Crank(["A", "B"], 0.1), Crank(["D", "C"], 0.1)]
    case = Linkage(
        {"A": (0, 0), "D": (1, 0)}, cranks, [Link(["B", "C"], 1, mass=5)], gravity=(0, -10)
    )
    forces = linkage(case, 8).forces
    assert forces.shaft_torque == pytest.approx(5 * np.cos(forces.shaft_angles), abs=1e-9)
    assert "torque on D-C" in forces.cycle.indeterminate


def test_a_constraint_that_nearly_repeats_is_refused_with_its_miss():
    with pytest.raises(InputError, match=r"mobility is 0 .* it misses by about 0.(1|0[5-9]) mm"):
        linkage(
            three_cranks(0.3001, shaft=Shaft(start=1), pose={"C": (1.16, 0.25), "E": (0.66, 0.65)})
        )


@pytest.mark.parametrize(
    ("case", "distance"),
    [
        (four_bar(1, 0.2, 0.3, 0.4), 0.1),
        (four_bar(1, 0.5, 2, 0.4), 1.1),
        (slider_crank(0.1, 0.2, offset=0.45), 0.25),
        (replace(cylinder(), pose={"C": (0.75, 0)}), 0.05),
    ],
)
def test_a_linkage_that_does_not_close_says_by_how_much(case, distance):
    with pytest.raises(AssemblyError, match=f"do not reach, by {1e3 * distance:g} mm") as caught:
        linkage(case)
    gap = caught.value.gap
    assert (gap.distance, math.dist(*gap.ends[0])) == pytest.approx((distance, distance))


def test_a_transmission_angle_under_thirty_degrees_gets_a_caution():
    """That of a slider-crank is least at 90°, where its cosine is crank / rod."""
    assert not linkage(slider_crank(math.cos(math.radians(30.1)), 1)).cycle.cautions
    (caution,) = linkage(slider_crank(math.cos(math.radians(29.9)), 1)).cycle.cautions
    assert "falls to 29.9° at shaft angle 90.0°" in caution
