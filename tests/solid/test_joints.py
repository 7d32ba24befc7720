"""Flexible joints bring the frame to the solid, and are found once."""

import re
from dataclasses import replace

import numpy as np
import platformdirs
import pytest

import batten
from batten import BattenWarning, Pad
from batten._modal import joint_cache
from batten._modal.joints import joints_of
from batten.fem.solid.mesh.build import solid_of
from batten.fem.solid.solve.eigen import vibration
from batten.sections import ALUMINIUM, STEEL, Angle, Box, IBeam, Rectangle, Tube, segment
from tests.solid.drawings import (
    BOX,
    LENGTH,
    RUBBER,
    TUBE,
    blade,
    channel,
    reference,
    rounded_box,
    sley,
)

THIN = Box(front_to_back=0.12, height=0.1, wall=0.003)
I_BEAM = IBeam(
    front_to_back=0.1, height=0.1, web_thickness=0.006, flange_thickness=0.009, web="upright"
)
ANGLE = Angle(front_to_back=0.1, height=0.05, wall=0.008, corner="bottom-back")


def stepped(ends, middle):
    beam = [segment(1.0, section, STEEL) for section in (ends, middle, ends)]
    return batten.Sley(beam, [blade(0.35), blade(2.65)])


def frame_hz(case, count=6):
    return batten.modes(case, count, method="fem").hz


def solid_hz(case, count=6):
    return vibration(solid_of(case, fineness=0.7).body, count).hz


@pytest.mark.parametrize("name", ["bar", "box", "channel"])
def test_the_frame_is_within_two_percent_of_calculix(name):
    case, given = reference(name)
    assert frame_hz(case) == pytest.approx(given["solid_hz"][:6], rel=0.02)


@pytest.mark.filterwarnings("ignore:.*its walls have modes")
@pytest.mark.parametrize(
    "build",
    [
        pytest.param(lambda: sley(THIN, ALUMINIUM, front_to_back=0.06, forward=0.02), id="thin"),
        pytest.param(lambda: sley(at=(0, LENGTH)), id="at the ends"),
        pytest.param(lambda: sley(channel("front"), at=(0.05, 1.9)), id="channel near the ends"),
        pytest.param(lambda: sley(channel("up"), bulkhead=0.01), id="bulkhead"),
        pytest.param(lambda: sley(I_BEAM, front_to_back=(0.14, 0.08)), id="I, tapered"),
        pytest.param(lambda: sley(TUBE, front_to_back=0.08), id="saddle"),
        pytest.param(lambda: sley(rounded_box()), id="polygon"),
        pytest.param(lambda: sley(section=Tube(diameter=0.07, wall=0.006)), id="post"),
        pytest.param(lambda: sley(section=ANGLE, at=(0.05, 1.95)), id="lopsided blade"),
    ],
)
def test_the_frame_follows_the_solid_where_rigid_joints_do_not(build):
    case = build()
    solid = solid_hz(case, 4)
    assert frame_hz(case, 4) == pytest.approx(solid, rel=0.03)
    assert frame_hz(replace(case, joints="rigid"), 4) != pytest.approx(solid, rel=0.07)


def test_a_joint_softens_smoothly_towards_either_end():
    case = sley()
    joint_of, beam = joints_of(case), case.segments[0]
    places = np.linspace(0.0125, LENGTH / 2, 400)
    give = np.array([joint_of(beam, blade(x)).compliance[3, 3] for x in places])
    assert give[0] > 2 * give[-1]
    assert (np.diff(give) <= 0).all()
    assert (give[1:] / give[:-1]).min() > 0.95
    assert joint_of(beam, blade(0.9)) is joint_of(beam, blade(1.2, mass=3))
    assert joints_of(replace(case, joints="rigid")) is None


@pytest.mark.parametrize(
    ("build", "count", "text"),
    [
        (lambda: sley(THIN, ALUMINIUM, (0.2, 1.0, 1.8), length=0.2), 4, r"by up to (\d+)%"),
        (lambda: sley(THIN, ALUMINIUM, at=(0.5, 0.6, 1.4, 1.5)), 2, r"so close.*about (\d+)%"),
        (lambda: sley(channel("down"), front_to_back=0.104), 1, r"stiffens the blade.* (\d+)%"),
        (lambda: sley(pad=Pad(length=0.3, thickness=0.015)), 4, r"pads also.* (\d+)%"),
        (lambda: stepped(BOX, replace(BOX, height=0.12)), 2, r"not in line.* (\d+)%"),
    ],
)
def test_a_frame_that_is_further_out_says_by_how_much(build, count, text):
    case = build()
    with pytest.warns(BattenWarning) as caught:
        frame = frame_hz(case, count)
    [stated] = [found for each in caught for found in re.findall(text, str(each.message))]
    assert 0.03 < np.abs(frame / solid_hz(case, count) - 1).max() < 1.25 * int(stated) / 100


def test_a_joint_that_cannot_be_meshed_is_rigid_with_a_warning():
    case = sley(Rectangle(front_to_back=0.1, height=0.08), RUBBER)
    with pytest.warns(BattenWarning, match="taken as rigid.*Poisson's ratio"):
        hz = frame_hz(case, 2)
    assert hz == pytest.approx(frame_hz(replace(case, joints="rigid"), 2), rel=1e-12)


def test_the_store_is_used_once_and_survives_damage(tmp_path, monkeypatch):
    monkeypatch.setattr(platformdirs, "user_cache_dir", lambda *_, **__: str(tmp_path))
    calls = []

    def kept(key="one"):
        return joint_cache.kept(key, lambda: calls.append(key) or [np.array([1.5, 2.0])])[
            0
        ].tolist()

    assert kept() == kept() == [1.5, 2.0]
    assert calls == ["one"]
    [file] = (tmp_path / "joints").iterdir()
    for damage in (b"", file.read_bytes()[:-8], file.read_bytes()[:-1] + b"\x01"):
        file.write_bytes(damage)
        assert kept() == kept() == [1.5, 2.0]
    kept("other")
    monkeypatch.setattr(joint_cache, "_sources", lambda: "a later release")
    kept()
    assert calls == ["one"] * 4 + ["other", "one"]
    monkeypatch.setattr(platformdirs, "user_cache_dir", lambda *_, **__: str(file))
    assert kept() == [1.5, 2.0]
