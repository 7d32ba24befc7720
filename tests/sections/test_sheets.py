"""Sheets as vendors supply them, with everything on one layer."""

import math
import re

import pytest
from PIL import Image, ImageColor

import batten
from batten import _store
from batten._pictures.canvas.style import colour
from batten.errors import BattenWarning, InputError
from tests.sections.drawings import BOX, box, by_corners, rectangle, xy

pytestmark = pytest.mark.usefixtures("unmeshed")
CHANNEL = [(0, 0), (120, 0), (120, 80), (114, 80), (114, 6), (6, 6), (6, 80), (0, 80)]
CHANNEL_AREA = 120 * 80 - 108 * 74


def dimensions(space, gap=1.0, closed=False):
    """Below, above and to the left, exploded into lines."""
    for start, end in ((120, 0), (0, 80j), (80j, 120 + 80j)):
        along = (end - start) / abs(end - start)
        space.add_line(xy(start + 10j * along), xy(end + 10j * along))
        for point, inward in ((start, along), (end, -along)):
            space.add_line(xy(point + gap * 1j * along), xy(point + 12j * along))
            tip = point + 10j * along
            barbs = [xy(tip + inward * (3 + side)) for side in (0.5j, -0.5j)]
            space.add_lwpolyline([barbs[0], xy(tip), barbs[1]], close=closed).explode()


def touching_dimensions(space):
    dimensions(space, 0.0, closed=True)
    space.add_line((6, 30), (114, 30))
    space.add_lwpolyline([(100, 0), (110, -20), (125, -20)])


def side_view(space):
    rectangle(space, 150, 0, 40, 80).explode()
    for y in (6, 74):
        space.add_line((150, y), (190, y))


def frame(space):
    """It has a title block with the symbol of its projection, and marks in its margin."""
    rectangle(space, -90, -110, 420, 297)
    rectangle(space, -80, -100, 400, 277)
    rectangle(space, 140, -100, 180, 40)
    for radius in (3, 6):
        space.add_circle((160, -80), radius)
    for x in (0, 100, 200):
        space.add_line((x, -110), (x, -100))
    space.add_text("Scale 1:1, 12:30").set_placement((200, -80))


def hatch_lines(space):
    for y in range(0, 72, 4):
        space.add_line((0, y), (6, y + 6))


def everything(space):
    for draw in (dimensions, side_view, frame, hatch_lines):
        draw(space)


@pytest.mark.parametrize(
    ("draw", "told"),
    [
        (dimensions, "loose lines"),
        (touching_dimensions, "loose lines"),
        (hatch_lines, "18 loose lines"),
        (side_view, "an outline of 40 by 80 mm; 2 loose lines"),
        (everything, "a frame of 420 by 297 mm; an outline of 40 by 80 mm"),
    ],
)
@pytest.mark.parametrize("hollow", [True, False])
def test_the_section_is_found_and_the_rest_is_told(space, read, draw, told, hollow):
    box(space) if hollow else space.add_lwpolyline(CHANNEL, close=True).explode()
    draw(space)
    with pytest.warns(BattenWarning, match=f"120 by 80 mm, is the section.*{told}") as caught:
        assert by_corners(read())[0] == pytest.approx(BOX[0] if hollow else CHANNEL_AREA)
    assert [warning.message.code for warning in caught] == ["passed-over"]


def test_a_small_tube_has_the_same_corners_on_a_sheet_as_alone(space, read):
    for radius in (10, 9):
        space.add_circle((0, 0), radius)
    alone = read()
    frame(space)
    with pytest.warns(BattenWarning, match="a frame"):
        assert read() == alone


def open_outline(space):
    space.add_lwpolyline([(0, 0), (120, 0), (120, 80), (0, 80), (0, 1)])
    rectangle(space, 6, 6, 108, 68)


def no_corners(space):
    for line in rectangle(space, 0, 0, 120, 80).explode():
        line.dxf.end = line.dxf.end.lerp(line.dxf.start, 0.02)
    rectangle(space, 6, 6, 108, 68)


def untrimmed_web(space):
    box(space)
    for x in (57, 63):
        space.add_line((x, 6), (x, 74))


def enlarged_view(space):
    box(space)
    rectangle(space, 150, 0, 24, 16)
    rectangle(space, 151.2, 1.2, 21.6, 13.6)


def bar_and_its_side(space):
    rectangle(space, 0, 0, 120, 80)
    side_view(space)


@pytest.mark.parametrize(
    ("draw", "cause"),
    [
        (open_outline, r"gap of 1 between \(0, "),
        (no_corners, "an outline is open"),
        (untrimmed_web, r"branch from the outline at \(\d+, 6\)"),
        (enlarged_view, "more than one outline"),
        (bar_and_its_side, "more than one outline"),
        (lambda space: (box(space), space.add_circle((60, 40), 20)), "within the hole"),
        (lambda space: (box(space), rectangle(space, 120, 20, 30, 6)), "cross or branch"),
        (lambda space: None, "no closed outline but in its title block"),
    ],
)
def test_a_doubt_is_never_settled_by_a_guess(space, read, draw, cause):
    draw(space)
    frame(space)
    with pytest.raises(InputError, match=f"{cause}.*outline = .*1: 420 by 297 mm"):
        read()


def test_a_named_outline_is_taken_with_its_doubts(space, read):
    untrimmed_web(space)
    with pytest.warns(BattenWarning) as caught:
        assert by_corners(read(outline=1))[0] == pytest.approx(BOX[0])
    assert [warning.message.code for warning in caught] == ["guessed-input", "passed-over"]
    with pytest.raises(InputError, match="no outline 3"):
        read(outline=3)


def test_a_frame_that_is_named_is_warned_of(space, read):
    box(space)
    rectangle(space, -80, -70, 277, 190)
    with pytest.warns(BattenWarning) as caught:
        read(outline=1)
    assert "looks like a frame" in str(caught[0].message)


def test_a_stated_scale_is_warned_of(space, read):
    box(space)
    frame(space)
    space.add_mtext("A-A (2 : 1)")
    with pytest.warns(BattenWarning) as caught:
        read()
    assert "a scale of 2 : 1" in str(caught[0].message)


@pytest.mark.filterwarnings("ignore:.*Passed over")
@pytest.mark.parametrize("draw", [lambda space: None, frame, dimensions])
def test_a_hatch_serves_where_there_is_no_outline(space, read, draw):
    hatch = space.add_hatch()
    hatch.paths.add_polyline_path([(0, 0), (120, 0), (120, 80), (0, 80)], is_closed=False)
    hatch.paths.add_edge_path().add_arc((60, 40), 30, 0, 360, ccw=False)
    draw(space)
    assert by_corners(read())[0] == pytest.approx(9600 - math.pi * 900, rel=2e-4)


def test_the_command_lists_the_outlines_and_draws_them(space, batten_cli, tmp_path, monkeypatch):
    enlarged_view(space)
    space.doc.saveas(tmp_path / "sheet.dxf")
    text = '[[segment]]\nlength = 2\nmaterial = "steel"\n[segment.section]\nshape = "dxf"\n'
    (case := tmp_path / "case.toml").write_text(text := f'{text}file = "sheet.dxf"\n')
    monkeypatch.setattr(_store, "cache_folder", lambda: tmp_path)
    run = batten_cli("modes", case)
    assert run.status == 2
    assert "3: 24 by 16 mm from (150, 0) (holes: 1)" in run.err
    with Image.open(re.search(r"numbers, in (.*)", run.err)[1]) as picture:
        shades = {shade for _, shade in picture.convert("RGB").getcolors(10**6)}
    assert [ImageColor.getrgb(colour(n)) in shades for n in range(5)] == [True] * 4 + [False]
    case.write_text(f"{text}outline = 3")
    monkeypatch.undo()
    with pytest.warns(BattenWarning, match="outline 3"):
        assert batten.load(case).segments[0].section.size == pytest.approx((0.024, 0.016))


OUTER, INNER = [(0, 0), (100, 0), (100, 60), (0, 60)], [(4, 4), (96, 4), (96, 56), (4, 56)]


def hatched_box(space):
    paths = space.add_hatch().paths
    paths.add_polyline_path(OUTER)
    paths.add_polyline_path(INNER, flags=0)


def test_a_hatch_alone_within_a_double_border(space, read):
    hatched_box(space)
    rectangle(space, -50, -50, 297, 210)
    rectangle(space, -40, -40, 277, 190)
    with pytest.warns(BattenWarning, match="Passed over: a frame"):
        assert read().size == pytest.approx((0.1, 0.06))


def test_a_hatch_is_not_lost_beside_a_symbol(space, read):
    hatched_box(space)
    for radius in (5, 10):
        space.add_circle((200, 0), radius)
    with pytest.raises(InputError, match="1: 100 by 60 mm"):
        read()


@pytest.mark.parametrize(
    ("draw", "words"),
    [
        (hatched_box, "a hatch leaves a void"),
        (
            lambda s: s.add_lwpolyline(INNER, close=True, dxfattribs={"linetype": "DASHED"}),
            "dashed",
        ),
        (lambda s: s.add_text("SCALE 2:1"), "a scale of 2:1"),
        (
            lambda s: s.add_linear_dim(
                (0, -9), (0, 0), (100, 0), override={"dimlfac": 0.5}
            ).render(),
            "a scale of 2:1",
        ),
    ],
)
def test_what_says_that_an_outline_is_not_all_is_warned_of(space, read, draw, words):
    space.add_lwpolyline(OUTER, close=True)
    draw(space)
    with pytest.warns(BattenWarning, match=words):
        read()


def test_a_web_that_stops_short_of_its_walls_is_asked_about(space, read):
    for ring in (OUTER, INNER):
        space.add_lwpolyline(ring, close=True)
    for x in (48, 52):
        space.add_line((x, 4.2), (x, 55.8))
    with pytest.raises(InputError, match="lines branch from the outline"):
        read()


def test_a_round_bar_is_no_side_view(space, read):
    space.add_lwpolyline(CHANNEL, close=True)
    space.add_circle((200, 40), 40)
    with pytest.raises(InputError, match="more than one outline"):
        read()
