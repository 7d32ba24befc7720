"""Where the reed is read, and the figures that a designer gives for cloth and damping."""

import math
from dataclasses import replace

import pytest
from numpy.testing import assert_allclose

import batten
from batten import BattenWarning, Damping, Drive, Fell, Harmonic, InputError
from tests.paths import CASES
from tests.sleys import EI, LENGTH, MU, PINNED, bending_hz

SWING = Drive(300, [Harmonic(1, 0.1)], radius=0.58, beat_up_force=12e3)
DRAWN = replace(batten.load(CASES / "drawn-sley.toml"), drive=SWING, fell=None)


def test_without_a_fell_the_reed_is_read_at_its_own_offset():
    alone, told = (batten.response(replace(DRAWN, fell=fell)) for fell in (None, Fell(arm=0.1)))
    assert_allclose(alone.beat_up_profile, told.beat_up_profile, rtol=1e-12)
    assert "the reed's offset of 100 mm" in alone.notes[0]


@pytest.mark.parametrize(
    "changes",
    [{"fell": Fell(start=0.1)}, {"segments": [replace(DRAWN.segments[0], reed=None)]}],
    ids=["no arm", "no reed"],
)
def test_a_reed_that_is_read_on_the_axis_warns(changes):
    with pytest.warns(BattenWarning, match="taken on the beam's axis"):
        batten.response(replace(DRAWN, **changes))


def test_the_fell_needs_a_stiffness_only_where_it_resists():
    with pytest.raises(InputError, match="fell, stiffness: missing"):
        batten.response(replace(DRAWN, fell=Fell(arm=0.1)), phase="beat-up")


def test_a_force_per_metre_acts_on_the_cloth_alone():
    sley = replace(DRAWN, fell=Fell(arm=0.1, start=0.1, end=4.1))
    by_metre = replace(SWING, beat_up_force=0, beat_up_force_per_length=3e3)
    whole, spread = (batten.response(replace(sley, drive=drive)) for drive in (SWING, by_metre))
    assert_allclose(spread.peak_blade_force, whole.peak_blade_force, rtol=1e-12)
    assert "12 kN on 4 m of cloth" in spread.notes[0]


def test_a_damping_ratio_sets_the_height_of_the_first_resonance():
    """A pinned beam shaken by its feet: 4/π of the motion goes into the first mode, times 1/2ζ."""
    beam = batten.Segment(LENGTH, bending_rigidity=EI, mass_per_length=MU)
    drive = Drive(60 * bending_hz(math.pi), [Harmonic(1, 1e-4)])
    sley = replace(PINNED, segments=[beam], damping=Damping(ratio=0.02), drive=drive)
    result = batten.response(sley)
    assert result.displacement.max() == pytest.approx(4 / math.pi * 1e-4 / 0.04, rel=1e-3)
    assert "2 % applies to the first bending mode" in result.notes[0]
