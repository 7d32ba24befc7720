"""Properties of random linkages with every kind of group, moving guides and shared pins."""

import math

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from batten.linkages import assemblies, linkage, shaft_range, structure
from tests.linkages.builders import RandomLinkage, path, worst_gap

pytestmark = pytest.mark.filterwarnings("ignore:.*all but locks")
seeded = settings(derandomize=True, deadline=None, database=None)


@st.composite
def random_linkages(draw, most=3):
    kinds = draw(st.lists(st.sampled_from(RandomLinkage.KINDS), min_size=1, max_size=most))
    return RandomLinkage(draw(st.integers(0, 10**6)), kinds).build(), kinds


def free_span(case):
    """Nine tenths of the way from the start to each lock, or half a turn each way."""
    return 0.9 * np.clip(shaft_range(case), -math.pi, math.pi)


@settings(seeded, max_examples=80)
@given(random_linkages())
def test_loops_close_and_the_pose_is_kept(drawn):
    case, _ = drawn
    motion = linkage(case, angles=[0, *np.linspace(*free_span(case), 50)])
    size = max(np.abs(curve.value).max() for curve in motion.points.values())
    assert worst_gap(motion) < 1e-12 * size
    for name, place in case.pose.items():
        assert motion.points[name].value[0] == pytest.approx(place, abs=1e-9)


@settings(seeded, max_examples=80)
@given(random_linkages(), st.floats(0.05, 0.95))
def test_derivatives_match_finite_differences(drawn, part):
    case, _ = drawn
    low, high = free_span(case)
    assume(high - low > 0.02)
    tick = 1e-4 * (high - low)
    times = tick * np.arange(-2, 3)
    shaft = low + part * (high - low) + case.shaft.speed * times
    motion = linkage(case, angles=shaft + case.shaft.acceleration * times**2 / 2)
    for curve in (*motion.points.values(), *motion.links.values(), *motion.sliders.values()):
        velocity = np.array([1, -8, 0, 8, -1]) @ curve.value / (12 * tick)
        acceleration = np.array([-1, 16, -30, 16, -1]) @ curve.value / (12 * tick**2)
        assert curve.velocity[2] == pytest.approx(velocity, rel=1e-6, abs=1e-12 / tick)
        assert curve.acceleration[2] == pytest.approx(acceleration, rel=1e-5, abs=1e-12 / tick**2)


@settings(seeded, max_examples=40)
@given(random_linkages())
def test_coarse_steps_lie_on_one_continuous_motion(drawn):
    case, _ = drawn
    angles = np.linspace(*free_span(case), 3601)
    fine, coarse = linkage(case, angles=angles), linkage(case, angles=angles[::900])
    tick = (angles[1] - angles[0]) / case.shaft.speed
    for name in case.pose:
        assert np.abs(path(coarse, name) - path(fine, name)[::900]).max() < 1e-9
        speeds = np.abs(path(fine, name, 1))
        assert np.abs(np.diff(path(fine, name))).max() <= 1.5 * tick * speeds.max() + 1e-12


@settings(seeded, max_examples=40)
@given(random_linkages())
def test_the_groups_that_were_built_are_found(drawn):
    case, kinds = drawn
    names = {"triad": "class III, order III", "ring": "class IV, order II"}
    expected = [names.get(kind.split()[-1], kind) for kind in kinds]
    found = [group.dyad or group.kind for group in structure(case).groups]
    assert sorted(found) == sorted(expected)


@settings(seeded, max_examples=20)
@given(random_linkages(most=2))
def test_the_pose_is_among_the_assemblies(drawn):
    case, _ = drawn
    misfits = [
        max(math.dist(one.points[name], place) for name, place in case.pose.items())
        for one in assemblies(case).whole
    ]
    assert sum(misfit < 1e-8 for misfit in misfits) == 1
