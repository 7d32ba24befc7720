"""Real off-screen renders, and what happens where there can be none."""

import base64
import io
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from matplotlib import font_manager
from nbclient import NotebookClient
from nbformat import v4
from PIL import Image, ImageFont, ImageSequence

import batten
from batten import BattenWarning, InputError
from tests.paths import CASES
from tests.sleys import PINNED
from tests.views.tools import AWKWARD_TITLE, coloured


def peaks_across(picture):
    """How many patches of the peak's yellow there are from left to right, the colour bar aside."""
    red, green, blue = np.asarray(picture.convert("RGB")).astype(int)[:-60].transpose(2, 0, 1)
    columns = np.flatnonzero(((red > 0.85 * green) & (blue < 0.4 * red)).any(axis=0))
    return int(np.sum(np.diff(columns, prepend=-99) > 30))


def centre_line(picture):
    """The mean row of the coloured pixels in the middle of a picture."""
    middle = picture.width // 2
    return np.nonzero(coloured(picture)[:, middle - 20 : middle + 20])[0].mean()


def test_a_sheet_shows_each_mode_with_its_number_of_lobes(opengl, tmp_path):
    batten.show(PINNED, tmp_path / "Моды.png", count=2)
    with Image.open(tmp_path / "Моды.png") as sheet:
        width, height = sheet.width // 2, sheet.height // 2
        corners = [(x, y) for y in (0, height) for x in (0, width)]
        panels = [sheet.crop((x, y, x + width, y + height)) for x, y in corners]
    assert [peaks_across(panel) for panel in panels] == [1, 2, 1, 2]


def test_the_command_draws_the_mode_and_the_title_letter_for_letter(opengl, batten_cli, tmp_path):
    title = r"Батан ґїє $\frac{a}{b}$ | \$\$\$\$\$\$ <b>ЖЖЖЖ</b>"
    batten.save(replace(PINNED, title=title), tmp_path / "pinned.toml")
    path = tmp_path / "mode.PNG"
    run = batten_cli("show", tmp_path / "pinned.toml", "--mode", 7, "-o", path, "--json")
    assert (run.status, run.json, run.err) == (0, {"files": [str(path)]}, "")
    with Image.open(path) as picture:
        assert peaks_across(picture) == 7
        inked = np.flatnonzero((np.asarray(picture.convert("L"))[44:62, :700] < 200).any(axis=0))
    # Markup or a missing letter would change the title's width from what Pillow makes it.
    font = ImageFont.truetype(font_manager.findfont("DejaVu Sans"), 15)
    assert np.ptp(inked) == pytest.approx(font.getlength(title), rel=0.03)


def test_an_animation_swings_forward_and_back(opengl, tmp_path):
    batten.show(batten.modes(PINNED, 1), tmp_path / "mode.gif")
    with Image.open(tmp_path / "mode.gif") as animation:
        assert animation.info["loop"] == 0
        rows = np.array([centre_line(frame) for frame in ImageSequence.Iterator(animation)])
    swing = (rows[12] - rows[0]) / 2
    assert swing > 15  # forward is up the picture
    assert rows - rows.mean() == pytest.approx(-swing * np.cos(np.arange(24) * np.pi / 12), abs=2)


def test_a_notebook_gets_pictures_under_the_cell_without_trame(opengl):
    code = (
        "import sys, batten; sys.modules['trame'] = None\n"
        f"batten.show(batten.load({str(CASES / 'drawn-sley.toml')!r}), mode=2)\n"
        f"batten.show(batten.load({str(CASES / 'sley-drive.toml')!r}), animate=True)"
    )
    notebook = NotebookClient(v4.new_notebook(cells=[v4.new_code_cell(code)])).execute()
    still, moving = [o.data for o in notebook.cells[0].outputs if o.output_type == "display_data"]
    assert coloured(Image.open(io.BytesIO(base64.b64decode(still["image/png"])))).mean() > 0.03
    assert "data-modes=" in still["text/html"]
    assert sum(map(len, still.values())) < 150_000
    assert Image.open(io.BytesIO(base64.b64decode(moving["image/gif"]))).n_frames > 10


def test_without_opengl_a_still_is_drawn_in_2d(no_opengl, tmp_path):
    with pytest.warns(BattenWarning, match="2D.*OpenGL"):
        batten.show(replace(PINNED, title=AWKWARD_TITLE), tmp_path / "modes.png", count=2)
    with Image.open(tmp_path / "modes.png") as picture:
        left, right = np.array_split(coloured(picture), 2, axis=1)
    assert min(left.sum(), right.sum()) > 1000


def test_without_opengl_an_animation_is_refused_and_the_old_one_kept(no_opengl, tmp_path):
    (tmp_path / "mode.gif").write_text("earlier")
    with pytest.raises(InputError, match=r"OpenGL.*save a \.png"):
        batten.show(PINNED, tmp_path / "mode.gif")
    assert (tmp_path / "mode.gif").read_text() == "earlier"


@pytest.mark.parametrize(
    ("fault", "reason"),
    [("import os; os.abort()", "VTK crashed"), ("raise ImportError('no libGL')", "no libGL")],
)
def test_a_broken_vtk_never_takes_the_caller_with_it(tmp_path, monkeypatch, fault, reason):
    (tmp_path / "vtkmodules.py").write_text(fault)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.chdir(tmp_path)  # for any core dump
    with pytest.warns(BattenWarning, match=reason):
        batten.show(PINNED, tmp_path / "mode.png")
    with Image.open(tmp_path / "mode.png") as picture:
        assert coloured(picture).any()


@pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a display")
@pytest.mark.parametrize("case", ["wide-loom", "traverse"])
def test_without_a_display_the_command_says_what_to_do(no_display, case):
    command = [sys.executable, "-m", "batten", "show", CASES / f"{case}.toml"]
    run = subprocess.run(command, capture_output=True, text=True, timeout=300, check=False)
    assert run.returncode == 2
    assert run.stderr.splitlines()[-1].startswith("Error: no window can be opened")
    assert "-o FILE.png" in run.stderr
    assert "vtk" not in run.stderr


def test_a_linkage_is_drawn_in_its_positions(batten_cli, tmp_path):
    assert batten_cli("show", CASES / "traverse.toml", "-o", tmp_path / "a.png").status == 0
    with Image.open(tmp_path / "a.png") as picture:
        assert coloured(picture).sum() > 1000


@pytest.mark.parametrize(
    ("case", "name", "options", "message"),
    [
        ("wide-loom", "mode.jpg", [], ".png for a still"),
        ("wide-loom", "absent/mode.png", [], "folder does not exist"),
        ("wide-loom", "mode.png", ["--animate"], ".gif"),
        ("wide-loom", "mode.png", ["--mode", 0], "--mode"),
        ("wide-loom", "mode.png", ["--mode", 4, "--modes", 3], "beyond the 3 bending modes"),
        ("wide-loom", "mode.png", ["--modes", 13], "too many"),
        ("wide-loom", "mode.png", ["--phase", "beatup"], 'did you mean "beat-up"'),
        ("drawn-sley", "mode.png", ["--family", "torsion"], "no torsion modes"),
        ("traverse", "mode.html", [], "batten report"),
        ("traverse", "mode.png", ["--mode", 2], "a linkage has no modes"),
    ],
)
def test_the_command_refuses_bad_input(batten_cli, tmp_path, case, name, options, message):
    run = batten_cli("show", CASES / f"{case}.toml", "-o", tmp_path / name, *options)
    assert (run.status, run.out) == (2, "")
    assert message in run.err
    assert not list(tmp_path.iterdir())
