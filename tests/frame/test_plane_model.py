"""The springs that stand for drawn blades, on polygons with flexible joints."""

import warnings
from dataclasses import replace

import numpy as np
import pytest
import shapely

import batten
from batten import BattenWarning, Sley
from batten._modal.structures import deflections, framed
from batten.model.frame.loads import FrameLoads
from batten.model.frame.slices import FORWARD, FREEDOMS, YAW
from batten.sections import Polygon, _polygon, segment
from tests.frame.drawn import CHANNEL, STEEL, on_plates, plate
from tests.paths import CASES

TAPERED = [(0, 0), (60, 0), (60, 6), (6, 14), (6, 186), (60, 194), (60, 200), (0, 200)]


@pytest.fixture(autouse=True)
def _coarse_mesh(monkeypatch):
    """Both sides of each comparison have the same section constants."""
    monkeypatch.setattr(_polygon, "_ELEMENTS", 60)
    yield
    _polygon._solved.cache_clear()


def bent_strip(seed):
    """By the seed, a leaning U, a C, a Z or a closed cell."""
    random = np.random.default_rng(seed)
    (width, height), wall = random.uniform(0.06, 0.16, 2), random.uniform(0.006, 0.012)
    back, front = random.uniform(-0.15, 0.15, 2) * width
    trough = [(back, height), (0, 0), (width, 0), (width + front, random.uniform(0.5, 1) * height)]
    path = [
        trough,
        [(width + front, height), *trough[:3]],
        [(-width / 2, height), *trough[:3]],
        [*trough, trough[0]],
    ][seed % 4]
    strip = shapely.LineString(path).buffer(wall / 2, cap_style="flat", join_style="mitre")
    return Polygon(
        points=strip.exterior.coords[:-1], holes=[hole.coords[:-1] for hole in strip.interiors]
    )


def on_short_plates(section, positions):
    sizes = {"length": 0.15, "front_to_back": 0.8 * section.size[0], "thickness": 0.02}
    return Sley([segment(2.0, section, STEEL)], [plate(x, **sizes) for x in positions])


def springs_by_elements(sley):
    """Forward and in slope. On one blade the real beam carries nothing, so it need not be limp."""
    frame, freedoms = framed(sley, "free"), [FORWARD, YAW]

    def on_head(member):
        loads = np.zeros((2, len(member.stations), FREEDOMS))
        loads[[0, 1], 1, freedoms] = member.part == "beam"
        return loads

    loads = FrameLoads(lambda _, s: np.zeros((2, len(s), FREEDOMS)), on_head)
    beam = deflections(frame, loads, 3000.0, "fem").members[0]
    return 1 / beam.at(frame.beam.stations[1:2], "right")[[0, 1], freedoms, 0]


@pytest.mark.filterwarnings("ignore:the plane model")
@pytest.mark.parametrize("seed", [None, *range(4)])
def test_the_springs_are_those_of_the_whole_frame(seed):
    section = Polygon(points=1e-3 * np.array(TAPERED)) if seed is None else bent_strip(seed)
    alone = on_short_plates(section, [1.0])
    expected = springs_by_elements(alone)
    blade = batten.plane_model(alone, 2).case.blades[0]
    assert [blade.stiffness, blade.slope_stiffness] == pytest.approx(expected, rel=1e-4)
    for blade in batten.plane_model(on_short_plates(section, [0.7, 1.3]), 2).case.blades:
        assert [blade.stiffness, blade.slope_stiffness] == pytest.approx(expected, rel=0.02)


def test_a_plane_model_far_from_the_frame_is_warned_of(batten_cli, tmp_path):
    """A channel's shear centre is far from its mass, so that it twists as it bends."""
    channel = on_plates(replace(CHANNEL, height=0.14), blade={"length": 0.15})
    with pytest.warns(BattenWarning, match="plane model") as caught:
        model = batten.plane_model(channel, 10)
    assert max(abs(gap or 0) for gap in model.difference) > 0.1
    assert [warning.message.code for warning in caught] == ["plane-unlike-frame"]
    batten.save(channel, case := tmp_path / "drawn.toml")
    saving = "--method", "fem", "--plane", tmp_path / "plane.toml"
    assert "Warning: the plane model" in batten_cli("modes", case, "--modes", 1, *saving).err


def test_modes_shows_the_plane_model_only_on_request(batten_cli, tmp_path):
    channel = on_plates(replace(CHANNEL, height=0.14), blade={"length": 0.15})
    batten.save(channel, case := tmp_path / "drawn.toml")
    arguments = "modes", case, "--modes", 10, "--method", "exact"
    plain, data = batten_cli(*arguments), batten_cli(*arguments, "--json")
    assert "plane model" not in plain.out + plain.err + data.err
    assert max(abs(gap or 0) for gap in data.json["spatial"]["plane_model"]["difference"]) > 0.1
    assert "Spring c" in batten_cli(*arguments, "--plane", tmp_path / "plane.toml").out


def test_one_near_it_is_not():
    with warnings.catch_warnings(action="error"):
        assert batten.plane_model(on_plates(), 1).plane_hz == [None]


def test_the_saved_plane_case_runs_on_a_cam_in_degrees(tmp_path):
    drawn = batten.changed(batten.load(CASES / "air-jet-sley.toml"), {"joints": "rigid"})
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        batten.save(batten.plane_model(drawn, 1).case, path := tmp_path / "plane.toml")
        drive = batten.load(path).drive
    assert drive.radius == pytest.approx(0.150 + 0.040 / 2)
    assert drive.motion == drawn.drive.motion
