"""The solid's modes in pictures and files."""

import math

import numpy as np
import pytest
import pyvista
from PIL import Image

import batten
from batten import BattenWarning, InputError, Sley, sections
from batten._modal.solid.modes import solid_modes
from batten._pictures.scene.figure import figure_of
from batten._pictures.scene.sley import scene_of
from batten._pictures.web.fragment import CELL_BYTES, viewer
from tests.paths import CASES
from tests.views.frames import CLAMPED, ON_A_SHAFT
from tests.views.tools import coloured, volume

FREE_BAR = Sley(CLAMPED.segments, spatial=True)
AREA = 0.08 * 0.06


@pytest.fixture(scope="module")
def bar():
    """Six rigid-body modes, and the first in bending."""
    return solid_modes(FREE_BAR, 7)


@pytest.mark.filterwarnings("ignore::batten.errors.BattenWarning")
def test_the_skin_is_closed_and_holds_the_drawn_volume():
    """The round shaft has wedges in it."""
    solid = solid_modes(ON_A_SHAFT, 2, fineness=0.4)
    for points, slack in ((None, 0.03), (2, 0.11)):  # A circle is drawn with 16 sides, or 8.
        scene = scene_of([solid], points)
        shaft = scene.bodies["shaft"]
        assert volume(shaft) == pytest.approx(2.2 * math.pi * 0.03**2, slack)
        assert {"bearings", "drive", "plain reed", "masses"} <= set(figure_of(scene).bodies)
    assert viewer([solid], budget=CELL_BYTES).count('"energy":[') == 2


def test_a_bent_bar_is_brightest_in_the_middle_and_its_axis_is_a_free_beams(bar):
    figure = figure_of(scene_of([bar]))
    scene, beam = figure.sley, figure.bodies["beam"]
    assert volume(beam) == pytest.approx(2 * AREA)
    rigid, *_, bent = scene.shapes
    x, shades = beam.points[:, 0], figure.shades(bent)["beam"]
    assert x[shades > 0.95] == pytest.approx(1, abs=0.3)
    assert shades[np.abs(x - 1) > 0.95].max() < 0.1
    assert not figure.shades(rigid)["beam"].any()
    k = 4.7300 * (scene.x - 1) / 2
    expected = np.cos(k) / math.cos(2.365) + np.cosh(k) / math.cosh(2.365)
    found = bent.motion("vertical")[: len(k)] * math.sqrt(7850 * AREA * 2)
    assert found == pytest.approx(expected, abs=0.02)


@pytest.mark.parametrize("name", ["solid.vtu", "solid.vtk"])
def test_a_mesh_files_energy_adds_up_to_half_the_square_of_the_frequency(bar, tmp_path, name):
    batten.export(bar, tmp_path / name)
    mesh = pyvista.read(tmp_path / name)
    volumes, field = mesh.compute_cell_sizes()["Volume"], list(mesh.point_data)[-1]
    assert field.startswith("solid_07_vertical_")
    assert volumes.sum() == pytest.approx(2 * AREA)
    assert mesh[f"{field}_energy"] @ volumes == pytest.approx((math.tau * bar.hz[-1]) ** 2 / 2)
    assert set(mesh["part"]) == {1}


def test_the_command_writes_the_solids_modes_and_its_deck(batten_cli, tmp_path):
    tube = sections.segment(1.0, sections.Tube(diameter=0.05, wall=0.005), "steel")
    batten.save(Sley([tube], spatial=True), case := tmp_path / "case.toml")
    options = "--modes", 7, "--fineness", 0.5, "--json"
    run = batten_cli("export", case, "-o", tmp_path / "a.vtu", "--method", "solid", *options)
    slender = 4.73**2 / math.tau * math.sqrt(tube.bending_rigidity / tube.mass_per_length)
    assert run.json["spatial"]["solid_hz"] == pytest.approx([0] * 6 + [slender], rel=0.03)
    run = batten_cli("export", case, "-o", tmp_path / "a.INP", *options)
    assert run.json == {"files": [str(tmp_path / "a.INP")]}
    deck = (tmp_path / "a.INP").read_text()
    assert "*FREQUENCY\n7\n" in deck
    assert (
        deck.split("*NODE")[1].split("*")[0].count("\n") - 1
        == pyvista.read(tmp_path / "a.vtu").n_points
    )


def test_the_solid_is_drawn_in_3d(opengl, bar, tmp_path):
    batten.show(bar, tmp_path / "solid.png", mode=7)
    assert brightest_place(tmp_path / "solid.png") == pytest.approx(0.5, abs=0.1)


def test_without_opengl_the_solid_is_drawn_flat(no_opengl, bar, tmp_path):
    with pytest.warns(BattenWarning, match="2D"):
        batten.show(bar, tmp_path / "solid.png", mode=7)
    assert brightest_place(tmp_path / "solid.png") == pytest.approx(0.5, abs=0.1)


def brightest_place(path):
    """As a share of the bar's width in a picture, the colour bar aside."""
    with Image.open(path) as whole:
        picture = whole.convert("RGB").crop((0, 0, 0.9 * whole.width, whole.height - 60))
    red, green, blue = np.asarray(picture).astype(int).transpose(2, 0, 1)
    bar = np.nonzero(coloured(picture))[1]
    return (np.nonzero((red > 0.85 * green) & (blue < 0.4 * red))[1].mean() - bar.min()) / np.ptp(
        bar
    )


@pytest.mark.parametrize(
    ("command", "case", "name", "options", "message"),
    [
        ("export", "wide-loom", "a.inp", [], "needs a drawn sley"),
        ("show", "wide-loom", "a.png", ["--method", "solid"], "needs a drawn sley"),
        ("export", "air-jet-sley", "a.inp", ["--method", "exact"], "leave the method out"),
        ("export", "air-jet-sley", "a.inp", ["--points", 9], "set its fineness"),
        ("export", "air-jet-sley", "a.inp", ["--modes", 61], "--modes"),
        ("export", "air-jet-sley", "a.inp", ["--family", "torsion"], "no torsion modes"),
        ("export", "air-jet-sley", "a.csv", ["--method", "solid"], "needs a mesh file"),
        ("export", "air-jet-sley", "a.vtu", ["--fineness", 2], "add --method solid"),
        ("show", "air-jet-sley", "a.png", ["--method", "both"], "--method"),
        ("show", "traverse", "a.png", ["--method", "solid"], "a linkage has no modes"),
    ],
)
def test_bad_input_is_refused(batten_cli, tmp_path, command, case, name, options, message):
    run = batten_cli(command, CASES / f"{case}.toml", "-o", tmp_path / name, *options)
    assert (run.status, run.out) == (2, "")
    assert message in run.err
    assert not list(tmp_path.iterdir())


def test_solved_modes_take_no_further_choice(bar, tmp_path):
    with pytest.raises(InputError, match=r"solved already.*solid_modes"):
        batten.export(bar, tmp_path / "a.vtu", fineness=2)
    with pytest.raises(InputError, match="meshed from the sley"):
        batten.export(bar, tmp_path / "a.inp")
