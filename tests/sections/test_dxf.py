"""Profiles drawn in DXF, against the closed forms of their areas and moments."""

import math

import ezdxf
import numpy as np
import pytest

import batten
from batten import sections
from batten.errors import BattenWarning, InputError
from batten.sections import _polygon

PI = math.pi


@pytest.fixture(autouse=True)
def _coarse_mesh(monkeypatch):
    """Areas and moments are exact on any mesh."""
    monkeypatch.setattr(_polygon, "_ELEMENTS", 10)
    yield
    _polygon._solved.cache_clear()


@pytest.fixture
def space():
    return ezdxf.new(setup=True, units=4).modelspace()


@pytest.fixture
def read(space, tmp_path):
    def read(**options):
        space.doc.saveas(tmp_path / "profile.dxf")
        return sections.from_dxf(tmp_path / "profile.dxf", **options)

    return read


def rectangle(space, x, y, width, height, **attributes):
    corners = [(x, y), (x + width, y), (x + width, y + height), (x, y + height)]
    return space.add_lwpolyline(corners, close=True, dxfattribs=attributes)


def in_mm(polygon):
    shape = polygon.properties
    return 1e6 * shape.area, 1e12 * shape.second_moment, 1e12 * shape.vertical_second_moment


BOX = (120 * 80 - 108 * 68, (80 * 120**3 - 68 * 108**3) / 12, (120 * 80**3 - 108 * 68**3) / 12)


def box(space, **attributes):
    rectangle(space, 0, 0, 120, 80, **attributes)
    rectangle(space, 6, 6, 108, 68, **attributes)


def test_a_slot_with_bulges_and_a_bore(space, read):
    space.add_lwpolyline(
        [(-30, -20, 0), (30, -20, 1), (30, 20, 0), (-30, 20, 1)], "xyb", close=True
    )
    space.add_circle((0, 0), 12)
    disc, bore = PI * 20**4 / 4, PI * 12**4 / 4
    forward = 40 * 60**3 / 12 + disc + PI * 400 * 30**2 + 2 * 30 * 4 * 20**3 / 3 - bore
    area, *moments = in_mm(read())
    assert area == pytest.approx(2400 + PI * (400 - 144), rel=1e-6)
    assert moments == pytest.approx([forward, 60 * 40**3 / 12 + disc - bore], rel=1e-4)


def test_a_thin_tube_in_inches(space, read):
    space.doc.units = 1
    space.add_circle((7, 9), 2)
    space.add_arc((7, 9), 1.9, 30, 200)
    space.add_arc((7, 9), 1.9, 200, 30)
    outer, inner, tube = 50.8, 48.26, read()
    polar = PI * (outer**4 - inner**4) / 2
    assert in_mm(tube) == pytest.approx((PI * (outer**2 - inner**2), polar / 2, polar / 2), 5e-4)
    assert 1e12 * tube.properties.torsion_constant == pytest.approx(polar, rel=2e-3)


def test_an_ellipse_with_a_parabolic_spline_as_its_hole(space, read):
    space.add_ellipse((0, 0), (0, 50), 0.6)
    space.add_open_spline([(-10, 0), (0, 40), (10, 0)], degree=2)
    space.add_line((10, 0), (-10, 0))
    area = PI * 1500 - 2 / 3 * 20 * 20
    assert in_mm(read())[:2] == pytest.approx((area, PI * 50 * 30**3 / 4 - 20 * 20**3 / 30), 5e-4)


@pytest.mark.parametrize("how", ["extrusion", "block"])
def test_a_mirrored_half_disc_faces_back(space, read, how):
    if how == "block":
        inner, outer = space.doc.blocks.new("half"), space.doc.blocks.new("outer")
        inner.add_polyline2d([(0, -10, 1), (0, 10, 0)], "xyb", close=True)
        outer.add_blockref("half", (2.5, 0))
        space.add_blockref("outer", (0, 0), {"xscale": -2, "yscale": 2})
    else:
        space.add_arc((5, 0), 20, -90, 90, dxfattribs={"extrusion": (0, 0, -1)})
        space.add_line((-5, -20), (-5, 20))
    centroid = 1e3 * np.array(read().properties.centroid)
    assert centroid == pytest.approx((-5 - 80 / (3 * PI), 0), abs=2e-3)


def test_untidy_lines_and_annotation(space, read):
    for start, end in [(0, 120), (120 + 80j, 120.002), (80j, 120 + 80j), (0, 50j), (30j, 80j)]:
        space.add_line((start.real, start.imag), (end.real, end.imag))
    for _ in range(2):
        rectangle(space, 6, 6, 108, 68)
    space.doc.layers.add("thin", linetype="CENTER")
    space.doc.layers.add("old").off()
    space.add_line((-9, 40), (129, 40), {"layer": "thin"})
    space.add_line((60, -9), (60, 89))
    space.add_circle((60, 40), 20, {"linetype": "DASHED"})
    space.add_circle((0, 0), 20, {"layer": "old"})
    space.add_text("EN AW-6060").set_placement((20, 30))
    space.add_linear_dim((0, -20), (0, 0), (120, 0)).render()
    space.add_hatch().paths.add_polyline_path([(0, 0), (6, 0), (6, 6)])
    assert in_mm(read()) == pytest.approx(BOX, rel=1e-6)


def test_a_gap_is_refused_with_its_place(space, read):
    rectangle(space, 0, 0, 120, 80)
    space.add_lwpolyline([(6, 6), (114, 6), (114, 74), (6, 74), (6, 6.5)])
    with pytest.raises(InputError, match=r"profile.dxf.*gap of 0.5 between \(6, 6.*\(6, 6"):
        read()


@pytest.mark.parametrize("frame_layer", ["0", "A", "Border"])
@pytest.mark.parametrize("extra", ["nothing", "hole", "title block", "second view"])
def test_a_frame_never_becomes_the_section(space, read, extra, frame_layer):
    rectangle(space, -80, -70, 277, 190, layer=frame_layer)
    rectangle(space, 0, 0, 120, 80)
    others = {"hole": (6, 6, 108, 68), "title block": (97, -70, 100, 30)}
    if place := (others | {"second view": (300, 0, 9, 9)}).get(extra):
        rectangle(space, *place)
    with pytest.raises(InputError, match="on a layer, and name that"):
        read()


def test_a_layer_singles_out_the_profile(space, read):
    rectangle(space, -80, -70, 277, 190)
    box(space, layer="Профиль")
    assert in_mm(read(layer="профиль")) == pytest.approx(BOX)
    with pytest.raises(InputError, match=r"no line is on.*Профиль"):
        read(layer="Профил")
    with pytest.warns(BattenWarning, match="looks like a frame"):
        read(layer="0")


@pytest.mark.parametrize(("code", "cause"), [(0, "states no units"), (6, "120 m across")])
def test_missing_or_absurd_units_are_asked_for(space, read, code, cause):
    space.doc.units = code
    box(space)
    with pytest.raises(InputError, match=cause):
        read()
    assert in_mm(read(units="mm")) == pytest.approx(BOX)


@pytest.mark.parametrize(
    ("draw", "cause"),
    [
        (lambda space: None, "no unbroken line"),
        (lambda space: space.add_3dface([(0, 0), (1, 0), (0, 1)]), "3DFACE.*explode"),
        (lambda space: space.add_circle((0, 0), 9, {"extrusion": (0, 1, 1)}), "x-y plane"),
        (lambda space: space.add_blockref("lost", (0, 0)), "faulty"),
        (lambda space: space.add_line((0, 0), (math.nan, 1)), "out of range"),
    ],
)
def test_what_is_no_profile_is_refused(space, read, draw, cause):
    draw(space)
    with pytest.raises(InputError, match=cause):
        read()


def test_a_case_names_a_drawing_and_is_saved_without_it(space, tmp_path):
    box(space, layer="7")
    drawing, case = tmp_path / "profile.dxf", tmp_path / "case.toml"
    space.doc.saveas(drawing)
    section = '{ shape = "DXF", file = "profile.dxf", layer = 7, units = "Millimetres" }'
    case.write_text(f'[[segment]]\nlength = 2\nmaterial = "steel"\nsection = {section}')
    drawing.write_bytes(b"\xef\xbb\xbf" + drawing.read_bytes())
    sley = batten.load(case)
    assert sley.segments[0].bending_rigidity == pytest.approx(210e9 * BOX[1] * 1e-12)
    batten.save(sley, tmp_path / "saved.toml")
    drawing.write_bytes(drawing.read_bytes()[:9000])
    with pytest.raises(InputError, match=r"case.toml.*section, file.*no sound DXF"):
        batten.load(case)
    assert batten.load(tmp_path / "saved.toml") == sley
