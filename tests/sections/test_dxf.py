"""Profiles drawn in DXF, against the closed forms of their areas and moments."""

import math

import numpy as np
import pytest
from ezdxf.xclip import XClip

import batten
from batten.errors import BattenWarning, InputError
from tests.sections.drawings import BOX, box, by_corners, circle, in_mm, rectangle, xy

PI = math.pi
pytestmark = pytest.mark.usefixtures("coarse_mesh")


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
@pytest.mark.parametrize("extra", ["nothing", "title block", "second view"])
def test_a_frame_never_becomes_the_section(space, read, extra, frame_layer):
    rectangle(space, -80, -70, 277, 190, layer=frame_layer)
    rectangle(space, 0, 0, 120, 80)
    if place := {"title block": (97, -70, 100, 30), "second view": (300, 0, 9, 9)}.get(extra):
        rectangle(space, *place)
    with pytest.raises(InputError, match="name the section's outline"):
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
        (lambda space: space.add_hatch(), "no unbroken line"),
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
    with pytest.raises(InputError, match=r"case.toml.*section, file.*not a valid DXF"):
        batten.load(case)
    assert batten.load(tmp_path / "saved.toml") == sley


@pytest.mark.parametrize("radius", [1e-4, 7e-4, 0.003, 0.02])
def test_tiny_fillets(space, read, radius):
    turn = np.exp(0.4j)
    for width, height in ((60, 40), (54, 34)):
        for quarter, (x, y) in enumerate([(width, height), (height, width)] * 2):
            way, centre = turn * 1j**quarter, complex(x - radius, y - radius)
            start = math.degrees(np.angle(way))
            space.add_arc(xy(way * centre), radius, start, start + 90)
            side = (way * complex(x, end * (y - radius)) for end in (-1, 1))
            space.add_line(*(np.round(xy(end), 4) for end in side))
    assert in_mm(read())[0] == pytest.approx(BOX[0], rel=1e-4)


@pytest.mark.parametrize("overlap", [0.002, 0.02, 3, 30])
def test_arcs_that_overlap(space, read, overlap):
    """By so many degrees, and so with other corners along the same curve."""
    space.add_arc((0, 0), 20, -90, 7 + overlap)
    space.add_arc((0, 0), 20, 7, 90)
    space.add_line((0, -20), (0, 20.003))
    assert in_mm(read())[0] == pytest.approx(PI * 200, rel=3e-4)


def test_a_hairline_slit_is_not_closed(space, read):
    inner = [(60, 6), (6, 6), (6, 74), (114, 74), (114, 6), (60.01, 6)]
    space.add_lwpolyline(
        [(0, 0), (60, 0), *inner, (60.01, 0), (120, 0), (120, 80), (0, 80)], close=True
    )
    assert read().holes == ()


@pytest.mark.parametrize("bulge", [1e-16, -1e-12, 1e-8, 1e-5])
def test_a_bulge_of_rounding_size(space, read, bulge):
    corners = [(0, 0, 0), (60, 10, bulge), (50, 50, 0), (-10, 40, 0)]
    space.add_lwpolyline(corners, "xyb", close=True)
    assert in_mm(read())[0] == pytest.approx(2500, rel=1e-5)


@pytest.mark.usefixtures("unmeshed")
def test_a_periodic_spline(space, read):
    """Of the second degree, it is four parabolas, each cutting a third off a corner's triangle."""
    corners = [(0, 0, 0), (60, 0, 0), (60, 40, 0), (0, 40, 0)]
    space.add_spline().set_closed(corners, degree=2)
    assert by_corners(read())[0] == pytest.approx(2400 - 4 * 300 / 3, rel=5e-4)


@pytest.mark.parametrize("repeated", [False, True])
@pytest.mark.usefixtures("unmeshed")
def test_a_closed_spline_through_points_of_a_circle(space, read, repeated):
    space.add_spline(circle(20, 16) + [(20, 0)] * repeated).closed = True
    assert by_corners(read()) == pytest.approx((PI * 400, PI * 20**4 / 4), rel=5e-4)


def test_a_spline_fit_polyline_leaves_out_its_frame(space, read):
    line = space.add_polyline2d([], close=True, dxfattribs={"flags": 4})
    line.append_vertices(circle(40, 4), {"flags": 16})
    line.append_vertices(circle(20, 12), {"flags": 8})
    assert in_mm(read())[0] == pytest.approx(3 * 20**2)


@pytest.mark.usefixtures("unmeshed")
def test_dense_polylines_are_thinned(space, read):
    for radius in (30, 26):
        space.add_lwpolyline(circle(radius, 2000), close=True)
    expected = PI * (30**2 - 26**2), PI * (30**4 - 26**4) / 4
    assert by_corners(read()) == pytest.approx(expected, rel=5e-4)


def test_an_escaped_layer_name(space, read):
    box(space, layer=r"\U+041f\U+0440")
    rectangle(space, 200, 0, 50, 50)
    assert in_mm(read(layer="пр")) == pytest.approx(BOX)


def test_an_array_within_a_scaled_and_turned_block(space, read):
    hole, row = space.doc.blocks.new("hole"), space.doc.blocks.new("row")
    rectangle(hole, -1, -1, 2, 2)
    array = {"row_count": 3, "row_spacing": 10, "rotation": -90, "xscale": 2, "yscale": 2}
    row.add_blockref("hole", (5, 5), array)
    space.add_blockref("row", (0, 0), {"xscale": 2, "yscale": 3})
    rectangle(space, 0, 0, 60, 40)
    holes = 1e3 * np.array(sorted(read().holes))
    assert holes.mean(axis=1) == pytest.approx(np.array([(10, 15), (30, 15), (50, 15)]))
    assert np.ptp(holes, axis=1) == pytest.approx(np.array([(8, 12)] * 3))


@pytest.mark.parametrize("cause", ["external reference", "clipped"])
def test_a_block_that_is_not_all_there_is_refused(space, read, cause):
    box(space, layer="profile")
    if cause == "clipped":
        space.doc.blocks.new("bore").add_circle((3, 3), 1)
        XClip(space.add_blockref("bore", (0, 0))).set_block_clipping_path([(0, 0), (1, 1)])
    else:
        space.doc.add_xref_def("bore.dxf", "bore")
        space.add_blockref("bore", (0, 0))
    with pytest.raises(InputError, match=f'"bore" is.* {cause}'):
        read()
    assert in_mm(read(layer="profile")) == pytest.approx(BOX)


def test_copies_of_an_empty_block_count(space, read):
    box(space)
    space.doc.blocks.new("empty")
    space.add_blockref("empty", (0, 0)).grid((300, 300), (1, 1))
    with pytest.raises(InputError, match="too many entities"):
        read()


@pytest.mark.parametrize("how", ["across", "along"])
def test_too_many_crossings_are_refused(space, read, how):
    for n in range(300):
        space.add_line(*([(n, -1), (n, 300)] if how == "across" else [(n, 0), (n + 400, 0)]))
        space.add_line((-1, n), (300, n))
    with pytest.raises(InputError, match="too many lines cross"):
        read()


BLADE = "length = 0.15\nfront_to_back = 0.05\nthickness = 0.02\nmaterial = 'steel'"


@pytest.mark.parametrize(
    ("drawn_in", "header", "length", "blade", "words"),
    [
        (
            25.4,
            4,
            2,
            "",
            'is 4.724 mm across.*a sley of 2,000 mm.*units = "in" would make it 120 mm',
        ),
        (10, 4, 0.5, BLADE, "is 12 mm across.*blades of 50 mm"),
        (2, 1, 8, "", 'is 1,524 mm across.*units = "mm" would make it 60 mm'),
    ],
)
def test_a_wrong_unit_is_warned_of(space, tmp_path, drawn_in, header, length, blade, words):
    for corners in ((0, 0, 120, 80), (6, 6, 108, 68)):
        rectangle(space, *np.divide(corners, drawn_in))
    space.doc.units = header
    space.doc.saveas(tmp_path / "profile.dxf")
    (case := tmp_path / "case.toml").write_text(
        f"[[segment]]\nlength = {length}\nmaterial = 'steel'\n"
        f"section = {{ shape = 'dxf', file = 'profile.dxf' }}\n[[blade]]\nposition = 0.2\n{blade}"
    )
    with pytest.warns(BattenWarning, match=words):
        batten.load(case)
