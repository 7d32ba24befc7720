"""The linkage keeps its branch, passes special positions smoothly, and says where it locks."""

import math
import pickle
from dataclasses import replace

import numpy as np
import pytest

from batten.errors import BattenWarning, InputError
from batten.linkages import (
    Crank,
    Link,
    Linkage,
    LockError,
    Place,
    Shaft,
    Slider,
    linkage,
    motion_law,
    shaft_range,
)
from tests.linkages.builders import four_bar, path, scotch_yoke, slider_crank


def circles(first, first_radius, second, second_radius, side):
    """Where two circles meet, to the left (1) or right (-1) of the line between their centres."""
    span = np.abs(second - first)
    opening = np.arccos((first_radius**2 + span**2 - second_radius**2) / (2 * first_radius * span))
    return first + first_radius * (second - first) / span * np.exp(1j * side * opening)


@pytest.mark.parametrize("steps", [1, 2, 3, 4, 7, 36, 3600])
@pytest.mark.parametrize("side", [1, -1])
def test_four_bar_never_flips_to_its_mirror_branch(steps, side):
    motion = linkage(four_bar(1, 0.5, 1.2, 0.8, pose=(1.5, 0.6 * side)), steps)
    expected = circles(0.5 * np.exp(1j * motion.shaft_angles), 1.2, 1.0, 0.8, side)
    assert path(motion, "C") == pytest.approx(expected, abs=1e-13)


@pytest.mark.parametrize("rocker", [0.8, 0.7001])
def test_many_steps_in_any_order_follow_the_law_of_cosines(rocker):
    """So many go through the solver in batches. The second rocker all but locks."""
    angles = np.random.default_rng(0).uniform(-7, 7, 2_001)
    motion = linkage(four_bar(1, 0.5, 1.2, rocker), angles=angles)
    span = 0.5 * np.exp(1j * angles) - 1
    inside = np.arccos((abs(span) ** 2 + rocker**2 - 1.2**2) / (2 * rocker * abs(span)))
    assert motion.links["rocker"].value == pytest.approx(np.angle(-span) + math.pi - inside)
    few = linkage(motion.case, angles=angles[:100])
    for order in range(3):
        assert path(motion, "C", order)[:100] == pytest.approx(path(few, "C", order), rel=1e-9)


def test_linkage_driven_to_its_toggle_and_back_retraces_its_path():
    case = four_bar(1, 0.7, 0.6, 0.5, pose=(1, 0.5))
    toggle = math.acos((1 + 0.7**2 - 1.1**2) / (2 * 0.7))
    assert shaft_range(case) == pytest.approx((-toggle, toggle), abs=1e-11)
    out = toggle - np.geomspace(toggle, 1e-11, 60)
    motion = linkage(case, angles=[*out, *out[::-1]])
    expected = circles(0.7 * np.exp(1j * motion.shaft_angles), 0.6, 1.0, 0.5, 1)
    assert path(motion, "C") == pytest.approx(expected, abs=1e-9)
    assert np.abs(path(motion, "C") - path(motion, "B")) == pytest.approx(0.6, abs=1e-13)
    assert np.isfinite(motion.points["C"].acceleration).all()
    for beyond in (toggle, toggle + 1e-9):
        with pytest.raises(LockError):
            linkage(case, angles=[0, beyond, 0])


def test_lock_many_turns_away_is_still_given_as_the_end_of_the_range():
    case = four_bar(1, 0.7, 0.6, 0.5, pose=(1, 0.5))
    slow = replace(case, cranks=[replace(case.cranks[0], ratio=0.01)])
    with pytest.raises(LockError) as caught:
        linkage(slow, angles=[200.0])
    assert caught.value.shaft_range[1] == pytest.approx(100 * math.acos(0.2))


def test_lock_names_its_angle_group_and_range():
    with pytest.raises(LockError, match=r"78\.463°, in group 1 \(coupler, rocker\)") as caught:
        linkage(four_bar(1, 0.7, 0.6, 0.5, pose=(1, 0.5)), steps=1)
    copy = pickle.loads(pickle.dumps(caught.value))
    assert "rock from -78.4630° to 78.4630°" in str(copy)
    assert copy.shaft_range == pytest.approx((-math.acos(0.2), math.acos(0.2)))


@pytest.mark.parametrize("shortfall", [1e-3, 1e-6, 1e-9, 1e-11])
def test_narrow_lock_between_steps_is_not_stepped_over(shortfall):
    reach = 1.5 - shortfall
    with pytest.raises(LockError) as caught:
        linkage(four_bar(1, 0.5, 0.9, reach - 0.9), steps=3)
    assert caught.value.angle == pytest.approx(
        math.acos(1.25 - reach**2), abs=1e-12 / shortfall**0.5
    )


@pytest.mark.parametrize("slack", [1e-7, 1e-9, 1e-11])
def test_near_miss_keeps_its_branch_and_warns(slack):
    with pytest.warns(BattenWarning, match="all but locks at shaft angle 180.0"):
        motion = linkage(four_bar(1, 0.5, 0.9, 0.6 + slack), 7)
    expected = circles(0.5 * np.exp(1j * motion.shaft_angles), 0.9, 1.0, 0.6 + slack, 1)
    assert path(motion, "C") == pytest.approx(expected, abs=1e-12)


NEAR_SPECIAL = np.concatenate([[0], np.geomspace(1e-12, 0.3, 40), -np.geomspace(1e-12, 0.3, 40)])


@pytest.mark.parametrize("start", [1.0, 1e-3, -1e-5, math.pi - 1e-4, 4.0])
@pytest.mark.parametrize("crank", [0.01, 0.4, 0.95, 3.0])
def test_parallelogram_stays_one(start, crank):
    pose = 1 + crank * math.cos(start), crank * math.sin(start)
    angles = np.concatenate([NEAR_SPECIAL, math.pi + NEAR_SPECIAL, np.linspace(-7, 7, 99)])
    motion = linkage(four_bar(1, crank, 1, crank, pose, start), angles=angles)
    assert path(motion, "C") == pytest.approx(1 + crank * np.exp(1j * angles), abs=1e-11)
    assert motion.links["rocker"].velocity == pytest.approx(1, abs=1e-8)
    assert motion.links["rocker"].acceleration == pytest.approx(0, abs=1e-6)


def test_crossed_parallelogram_stays_crossed():
    """Its rocker follows tan(ψ/2) = −k·tan(φ/2), with k = (ground + crank)/(ground − crank)."""
    angles = np.concatenate([NEAR_SPECIAL, math.pi + NEAR_SPECIAL])
    motion = linkage(four_bar(1, 0.4, 1, 0.4, (0.7, -0.3), start=math.pi / 2), angles=angles)
    k = 1.4 / 0.6
    spread = np.cos(angles / 2) ** 2 + (k * np.sin(angles / 2)) ** 2
    rocker = motion.links["rocker"]
    assert rocker.velocity == pytest.approx(-k / spread, abs=1e-9)
    expected = k * (k**2 - 1) * np.sin(angles) / (2 * spread**2)
    assert rocker.acceleration == pytest.approx(expected, abs=1e-6)
    assert np.abs(path(motion, "C") - path(motion, "B")) == pytest.approx(1, abs=1e-12)


def test_start_in_a_special_position_takes_the_smoother_way_and_says_so():
    case = four_bar(1, 0.4, 1, 0.4, pose=(1.4, 0))
    with pytest.warns(BattenWarning, match="starts at a singular position"):
        motion = linkage(case, 4)
    assert motion.links["rocker"].value == pytest.approx(motion.shaft_angles, abs=1e-12)
    assert motion.cycle.margins[0].crossings == pytest.approx((0, math.pi), abs=1e-8)
    assert "singular at 0.00°, 180.00°" in str(motion)
    speeds = [linkage(case, 4, assembly=number).links["rocker"].velocity[0] for number in (1, 2)]
    assert sorted(speeds) == pytest.approx([-1.4 / 0.6, 1])


@pytest.mark.parametrize("steps", [4, 3600])
def test_in_line_slider_crank_with_equal_rod_passes_through_the_pivot(steps):
    motion = linkage(slider_crank(0.1, 0.1), steps)
    travel, angles = motion.sliders["x"], motion.shaft_angles
    assert travel.value == pytest.approx(0.2 * np.cos(angles), abs=1e-13)
    assert travel.velocity == pytest.approx(-0.2 * np.sin(angles), abs=1e-11)
    assert travel.acceleration == pytest.approx(-0.2 * np.cos(angles), abs=1e-9)


def test_in_line_slider_crank_passes_its_dead_centres():
    travel = linkage(slider_crank(0.1, 0.4), 2).sliders["x"]
    assert travel.value == pytest.approx([0.5, 0.3])
    assert travel.acceleration == pytest.approx([-0.1 * (1 + 0.25), 0.1 * (1 - 0.25)])


@pytest.mark.filterwarnings("ignore:.*ends the turn in another position")
@pytest.mark.parametrize("start", [0.0, 1.0])
def test_kite_passes_where_its_two_anchors_meet_and_needs_two_turns(start):
    case = four_bar(1, 1, 2, 2, pose=(3, start), start=start)
    angles = np.linspace(0, 2 * math.tau, 17)
    half = angles / 2
    expected = (np.cos(half) + np.sqrt(4 - np.sin(half) ** 2)) * np.exp(1j * half)
    assert path(linkage(case, angles=angles), "C") == pytest.approx(expected, abs=1e-11)
    assert shaft_range(case) == (-math.inf, math.inf)
    assert "does not repeat" in str(linkage(case))
    with pytest.raises(InputError, match="does not repeat"):
        motion_law(case)


def test_crank_pin_passes_through_the_pivot_of_a_slotted_lever():
    case = Linkage(
        {"A": (0, 0), "D": (-1, 0)},
        [Crank(["A", "B"], 1)],
        [Link(["D", "E"], 3, name="lever")],
        [Slider("B", "lever")],
        pose={"E": (2, 0)},
    )
    with pytest.warns(BattenWarning, match="at shaft angle 180.00°.* ends the turn in another"):
        motion = linkage(case, 8)
    assert motion.links["lever"].value == pytest.approx(motion.shaft_angles / 2, abs=1e-12)
    assert motion.links["lever"].velocity == pytest.approx(0.5, abs=1e-10)


def test_dyad_pulled_almost_straight_comes_back_on_its_own_side():
    """A Scotch yoke draws the dyad to a micron short of its toggle, and lets it go again."""
    yoke = scotch_yoke(0.2)
    case = replace(
        yoke,
        points={**yoke.points, "D": (2, 0)},
        links=[*yoke.links, Link(["Y", "C"], 1.2), Link(["D", "C"], 1.000001)],
        pose={"C": (1, 1)},
    )
    motion = linkage(case, 8)
    expected = circles(0.2 * np.cos(motion.shaft_angles) + 0j, 1.2, 2.0, 1.000001, 1)
    assert path(motion, "C") == pytest.approx(expected, abs=1e-12)


def test_two_parallelograms_pass_their_special_positions_together():
    single = four_bar(1, 0.4, 1, 0.4, (1, 0.4), start=math.pi / 2)
    case = replace(
        single,
        points={**single.points, "F": (2.5, 0)},
        links=[*single.links, Link(["C", "E"], 1.5), Link(["F", "E"], 0.4)],
        pose={**single.pose, "E": (2.5, 0.4)},
    )
    motion = linkage(case, 8)
    assert path(motion, "E") == pytest.approx(2.5 + 0.4 * np.exp(1j * motion.shaft_angles))


def test_triad_passes_a_special_position():
    """A plate on two equal, parallel legs translates; a third leg, parallel too, drives it."""
    case = Linkage(
        {"A": (0, 0), "D": (1, 0), "G": (0.3, 0.2)},
        [Crank(["G", "B"], 0.3)],
        [
            Link(["U", "V"], 1, places={"W": Place(along=0.3, across=0.9)}),
            Link(["A", "U"], 0.3),
            Link(["D", "V"], 0.3),
            Link(["B", "W"], 0.7),
        ],
        pose={"U": (0.16, 0.25), "V": (1.16, 0.25)},
        shaft=Shaft(start=1.0),
    )
    motion = linkage(case, 8)
    assert motion.structure.groups[0].kind == "class III, order III"
    assert path(motion, "U") == pytest.approx(0.3 * np.exp(1j * motion.shaft_angles), abs=1e-12)
    assert motion.cycle.margins[0].crossings == pytest.approx(
        np.radians([0, 90, 180, 270]), abs=1e-7
    )


def test_guides_that_become_parallel_lock():
    case = Linkage(
        {"A": (0, 0)},
        [Crank(["A"], name="arm")],
        sliders=[Slider("C", through=(1, 0), angle=math.pi / 2, name="y"), Slider("C", "arm")],
    )
    assert shaft_range(case) == pytest.approx((-math.pi / 2, math.pi / 2), abs=1e-5)
    with pytest.raises(LockError, match=r"90\.000°.*parallel"):
        linkage(case)
    travel = linkage(case, angles=[1.2]).sliders["y"]
    assert travel.acceleration == pytest.approx(2 * math.tan(1.2) / math.cos(1.2) ** 2)


def test_unassemblable_linkage_gets_its_angle_its_group_and_a_better_start():
    with pytest.raises(
        InputError, match=r"coupler, rocker\) cannot be assembled at shaft angle 0°"
    ):
        linkage(four_bar(1, 0.1, 0.2, 0.3))
    with pytest.raises(InputError, match=r'start the shaft where it can, as at "-?\d+ deg"'):
        linkage(four_bar(1, 0.9, 1.2, 0.3))


@pytest.mark.parametrize("scale", [1e-6, 1e-3, 1e3])
def test_the_unit_of_length_changes_nothing(scale):
    lengths = scale * np.array([1, 0.4, 1, 0.4])
    motion = linkage(four_bar(*lengths, (0.7 * scale, -0.3 * scale), start=math.pi / 2), 4)
    assert motion.links["rocker"].velocity[[0, 2]] == pytest.approx([-1.4 / 0.6, -0.6 / 1.4])
