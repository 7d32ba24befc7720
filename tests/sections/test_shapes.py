"""The built-in shapes against sectionproperties, whose own library draws each of them."""

import numpy as np
import pytest
import shapely
from sectionproperties.analysis import Section as Analysis
from sectionproperties.pre import library

from batten import sections as s
from batten._case.files import load, save
from batten.errors import InputError
from batten.model.sley import Sley
from batten.sections import _polygon

SIZE = {"front_to_back": 120, "height": 80}
TURNED = {"front_to_back": 80, "height": 120}
WALLS = {"web_thickness": 5, "flange_thickness": 8}
SHARP = {"n_r": 1}


def channel():
    return library.channel_section(d=120, b=80, t_f=8, t_w=5, r=0, **SHARP)


def i_section():
    return library.i_section(d=120, b=80, t_f=8, t_w=5, r=0, **SHARP)


def angle():
    return library.angle_section(d=80, b=120, t=10, r_r=0, r_t=0, **SHARP)


def box(wall):
    return library.rectangular_hollow_section(d=80, b=120, t=wall, r_out=0, **SHARP)


PAIRS = {
    "rectangle": (s.Rectangle(**SIZE), lambda: library.rectangular_section(d=80, b=120)),
    "round": (s.Round(diameter=80), lambda: library.circular_section(d=80, n=128)),
    "tube": (s.Tube(diameter=80, wall=8), lambda: library.circular_hollow_section(80, 8, n=128)),
    "thin box": (s.Box(**SIZE, wall=3), lambda: box(3)),
    "thick box": (s.Box(**SIZE, wall=25), lambda: box(25)),
    "channel front": (s.Channel(**TURNED, **WALLS, opening="front"), channel),
    "channel down": (
        s.Channel(**SIZE, **WALLS, opening="down"),
        lambda: channel().rotate_section(-90),
    ),
    "I upright": (s.IBeam(**TURNED, **WALLS, web="upright"), i_section),
    "I flat": (s.IBeam(**SIZE, **WALLS, web="flat"), lambda: i_section().rotate_section(90)),
    "angle": (s.Angle(**SIZE, wall=10, corner="bottom-back"), angle),
    "angle top": (s.Angle(**SIZE, wall=10, corner="top-back"), lambda: angle().mirror_section("x")),
}


@pytest.mark.parametrize("name", PAIRS)
def test_against_sectionproperties(name):
    shape, draw = PAIRS[name]
    geometry = draw()
    peer = Analysis(geometry.create_mesh(geometry.calculate_area() / 600))
    peer.calculate_geometric_properties()
    peer.calculate_warping_properties()
    ours, polar = shape.properties, sum(peer.get_ic()[:2])
    exact = 1e-3 if name in ("round", "tube") else 1e-9  # the peer's circles are polygons
    assert ours.area == pytest.approx(peer.get_area(), rel=exact)
    moments = ours.vertical_second_moment, ours.second_moment, ours.product_moment
    assert moments == pytest.approx(peer.get_ic(), abs=exact * polar)
    assert ours.torsion_constant == pytest.approx(peer.get_j(), rel=3e-3)
    assert ours.shear_coefficient == pytest.approx(peer.get_as()[0] / peer.get_area(), rel=3e-3)
    assert ours.warping_constant == pytest.approx(peer.get_gamma(), rel=1e-2, abs=1e-4 * polar)
    assert ours.centroid_offset == pytest.approx(np.subtract(peer.get_c(), peer.get_sc()), abs=0.03)

    outer, *holes = shape.outline()
    drawn = shapely.Polygon(outer, holes)
    assert drawn.area == pytest.approx(ours.area, rel=3e-3)
    assert drawn.centroid.coords[0] == pytest.approx(ours.centroid_offset, abs=1e-6)
    assert [ring.is_ccw for ring in shapely.get_rings(drawn)] == [True] + [False] * len(holes)


@pytest.mark.parametrize("scale", [1e-6, 1.0])
def test_thin_walls_reach_the_thin_wall_formulas(scale):
    b, h, t = 0.1 * scale, 0.2 * scale, 1.1e-4 * scale
    closed = s.Box(front_to_back=b + t, height=h + t, wall=t).properties
    assert closed.torsion_constant / (2 * t * (b * h) ** 2 / (b + h)) == pytest.approx(1, rel=1e-3)
    walls = {"web_thickness": t, "flange_thickness": t}
    opened = s.Channel(front_to_back=b + t / 2, height=h + t, opening="back", **walls).properties
    assert opened.torsion_constant / ((2 * b + h) * t**3 / 3) == pytest.approx(1, rel=1e-3)
    assert (opened.shear_centre[0] - b) / (3 * b**2 / (6 * b + h)) == pytest.approx(1, rel=1e-3)
    warping = t * b**3 * h**2 * (3 * b + 2 * h) / (12 * (6 * b + h))
    assert opened.warping_constant / warping == pytest.approx(1, rel=1e-3)


def test_a_polygon_equals_the_shape_it_draws_and_can_be_saved(tmp_path):
    for shape in (
        s.Box(front_to_back=0.12, height=0.08, wall=0.01),
        s.Angle(front_to_back=0.12, height=0.08, wall=0.01, corner="top-front"),
    ):
        outer, *holes = (ring[::-1] + np.array([3, -2]) for ring in shape.outline())
        polygon = s.Polygon(points=[*outer, outer[0]], holes=holes)
        ours, theirs = s.segment(1, shape, "steel"), s.segment(1, polygon, "steel")
        for key, value in vars(ours).items():
            if isinstance(value, float):
                assert getattr(theirs, key) == pytest.approx(value, rel=3e-3), key
        for key in ("vertical_shear_coefficient", "shear_coupling"):
            expected = pytest.approx(getattr(shape.properties, key), abs=3e-3)
            assert getattr(polygon.properties, key) == expected, key
        assert polygon.properties.shear_centre == pytest.approx((3, -2), abs=3e-5)
        save(Sley([theirs]), tmp_path / "case.toml")
        assert load(tmp_path / "case.toml").segments[0].section == polygon


SQUARE = [(0, 0), (1, 0), (1, 1), (0, 1)]


@pytest.mark.parametrize("decimals", [17, 8])
def test_a_polygon_may_be_closed_to_rounding(decimals):
    angles = np.linspace(0, 2 * np.pi, 7) + 0.1
    corners = 0.03 * np.column_stack([np.cos(angles), np.sin(angles)])
    hexagon = s.Polygon(points=[*corners[:-1], corners[-1].round(decimals) + 1e-17])
    assert len(hexagon.points) == 6
    assert hexagon.properties.second_moment == pytest.approx(5 * 3**0.5 / 16 * 0.03**4)


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: s.Round(diameter=-1), "diameter: -1 is not positive"),
        (lambda: s.Tube(diameter=1, wall=0.5), "wall: .*no gap"),
        (lambda: s.IBeam(**SIZE, web_thickness=90, flange_thickness=5, web="flat"), "height = 80"),
        (lambda: s.Channel(**SIZE, **WALLS, opening="left"), '"up", "down", "front", "back"'),
        (lambda: s.Polygon(points=[(0, 0), (1, 1), (0, 0)]), "three or more"),
        (lambda: s.Polygon(points=[(0, 0), (1, 1), (0, 1, 2)]), "points 3: a corner is two"),
        (
            lambda: s.Polygon(points=[(0, 0), (1, 1), (1, 1), (1, 0), (0, 1)]),
            "corner 1 .*crosses.*corner 4",
        ),
        (lambda: s.Polygon(points=[*SQUARE, (0.5, 1e-9)]), r"corner 5 at \(500, .*nearly touches"),
        (lambda: s.Polygon(points=SQUARE, holes=[np.add(SQUARE, 2)]), "holes 1: .*outside"),
        (
            lambda: s.Polygon(points=SQUARE, holes=[[(0, 0), (0.5, 0.2), (0.2, 0.5)]]),
            "touches.*hole 1",
        ),
        (lambda: s.Polygon(points=[(i, i * i) for i in range(1001)]), "too many"),
    ],
)
def test_impossible_shapes_are_refused(build, message):
    with pytest.raises(InputError, match=message):
        _ = build().properties


def test_a_polygon_says_what_to_install(monkeypatch):
    monkeypatch.setattr(_polygon, "find_spec", lambda name: None)
    with pytest.raises(InputError, match="pip install sectionproperties"):
        s.segment(1, s.Polygon(points=SQUARE[:3]), "steel")


def test_a_polygon_is_analysed_once_unless_its_file_is_damaged(monkeypatch, tmp_path):
    analyse, calls = _polygon._analysed, []
    monkeypatch.setattr(_polygon, "cache_folder", lambda: tmp_path)
    monkeypatch.setattr(_polygon, "_analysed", lambda rings: calls.append(1) or analyse(rings))

    def in_a_new_run(height):
        _polygon._solved.cache_clear()
        found = s.Polygon(points=[(0, 0), (0.06, 0), (0, height)]).properties
        assert found.area == pytest.approx(0.03 * height)
        return found

    first = in_a_new_run(0.04)
    assert (in_a_new_run(0.04), len(calls)) == (first, 1)
    (kept,) = (tmp_path / "sections").iterdir()
    kept.write_bytes(kept.read_bytes().replace(b"0.0", b"0.1"))
    assert (in_a_new_run(0.04), len(calls)) == (first, 2)
    in_a_new_run(0.05)
