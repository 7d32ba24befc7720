"""Exported files, read back and compared with the closed forms of a pinned beam."""

import csv
import math
import sys
from dataclasses import replace
from xml.dom import minidom

import meshio
import numpy as np
import pytest
import pyvista

import batten
from batten import BattenWarning, InputError, Mass, Segment, Sley
from tests.paths import CASES
from tests.sleys import GJ, IP, LENGTH, PINNED, bending_hz, pin
from tests.views.tools import AWKWARD_TITLE, pinned_motion, read_universal, rigid_motion

MODES = [(family, number) for family in ("bending", "torsion") for number in (1, 2, 3)]
NUMBERS = np.arange(1, 4)
HZ = [*bending_hz(math.pi * NUMBERS), *(NUMBERS * math.sqrt(GJ / IP) / (2 * LENGTH))]
WIDE_LOOM = CASES / "wide-loom.toml"


def hz_in(name):
    return float(name.split("_")[-1].split("Hz")[0])


@pytest.mark.parametrize("read", [meshio.read, pyvista.read], ids=["meshio", "vtk"])
@pytest.mark.parametrize("name", ["modes.vtu", "Моды.VTK"])
def test_a_mesh_has_one_exact_displacement_field_a_mode(tmp_path, name, read):
    batten.export(replace(PINNED, title=AWKWARD_TITLE * 9), tmp_path / name, count=3)
    mesh = read(tmp_path / name)
    points = np.asarray(mesh.points)
    assert [hz_in(field) for field in mesh.point_data] == pytest.approx(HZ, rel=1e-6)
    for (family, number), (field, values) in zip(MODES, mesh.point_data.items(), strict=True):
        assert field.startswith(f"{family}_0{number}_")
        expected = rigid_motion(points, *pinned_motion(family, number, points[:, 0]))
        np.testing.assert_allclose(values, expected, atol=1e-9)


@pytest.mark.filterwarnings("ignore:.*a vertical mode")
def test_warping_a_coupled_mode_gives_the_solid_unit_modal_mass(tmp_path):
    """This fails if twist moves the reed the wrong way, as the offset's cross term changes sign."""
    sley = batten.load(CASES / "drawn-sley.toml")
    sley = replace(sley, blades=[replace(b, mass=0, polar_inertia=0) for b in sley.blades])
    batten.export(sley, tmp_path / "modes.vtu", count=1, points=400)
    mesh = pyvista.read(tmp_path / "modes.vtu")
    (field,), mass = mesh.point_data, 0.0
    for part, per_length in {1: 7850 * (0.14 * 0.08 - 0.128 * 0.068), 2: 2.5}.items():
        body = mesh.extract_cells(mesh["part"] == part)
        motion = body.warp_by_vector(field).points - body.points
        x = np.unique(body.points[:, 0])
        # The mean square over a section, of a motion that is linear in y and z.
        moments = [0.14**3 * 0.08 - 0.128**3 * 0.068, 0.14 * 0.08**3 - 0.128 * 0.068**3]
        spread = np.multiply(moments, 7850 / 12 / per_length) if part == 1 else [0, 0.12**2 / 12]
        squares = []
        for station in x:
            here = body.points[:, 0] == station
            places = body.points[here] - [station - 1, 0, 0.1 * (part == 2)]
            fit = np.linalg.lstsq(places, motion[here])[0]
            squares.append((fit**2).sum(axis=1) @ [1, *spread])
        mass += per_length * np.trapezoid(squares, x)
    assert mass == pytest.approx(1, rel=1e-4)


def test_a_mesh_marks_its_parts_and_says_what_it_holds(tmp_path):
    sley = replace(batten.load(WIDE_LOOM), title=AWKWARD_TITLE)
    for name in ("modes.vtu", "modes.vtk"):
        batten.export(sley, tmp_path / name, count=1)
    mesh = pyvista.read(tmp_path / "modes.vtu")
    blades = mesh.extract_cells(mesh["part"] == 3)
    assert np.unique(blades.points[:, 0]) == pytest.approx([0.3, 1.5, 2.7, 3.9])
    assert not mesh.extract_cells(mesh["part"] == 0).points[:, 1:].any()
    comment = minidom.parse(str(tmp_path / "modes.vtu")).firstChild.data
    header = (tmp_path / "modes.vtk").read_bytes().split(b"\n")[1].decode()
    for text in (comment, header):
        assert "stand-ins" in text
        assert "=Батан ґїє $x^2$ a|b <script>" in text
        assert "вторая строка" in text


def test_a_table_has_a_column_for_each_motion(tmp_path):
    batten.export(PINNED, tmp_path / "modes.csv", count=3, points=15)
    headings, *rows = csv.reader((tmp_path / "modes.csv").read_text().splitlines())
    x, *columns = np.array(rows, float).T
    assert x == pytest.approx(np.linspace(0, LENGTH, 15))
    expected = [m for mode in MODES for m in pinned_motion(*mode, x) if m.any()]
    np.testing.assert_allclose(columns, expected, atol=1e-9)
    assert headings[0] == "x [m]"
    assert [heading.split(" ", 1)[1] for heading in headings[-5:-2]] == [
        "deflection [m]",
        "slope [rad]",
        "twist [rad]",
    ]


@pytest.mark.parametrize("name", ["modes.uff", "modes.unv"])
def test_a_universal_file_has_six_freedoms_at_two_rows_of_nodes(tmp_path, name):
    path = tmp_path / name
    batten.export(PINNED, path, count=3, points=201)
    (nodes,), modes = read_universal(path, 15), read_universal(path, 55)
    points = np.column_stack([nodes[axis] for axis in "xyz"])
    assert len(np.unique(points[:, 2])) == 2
    assert [mode["freq"] for mode in modes] == pytest.approx(HZ, rel=1e-5)
    assert [(mode["mode_n"], mode["modal_m"]) for mode in modes] == [(n, 1) for n in range(1, 7)]
    for which, mode in zip(MODES, modes, strict=True):
        w, slope, twist = pinned_motion(*which, points[:, 0])
        expected = [*rigid_motion(points, w, slope, twist).T, -twist, 0 * w, slope]
        np.testing.assert_allclose([mode[f"r{n}"] for n in range(1, 7)], expected, atol=2e-5)
    traces = [trace["nodes"] for trace in read_universal(path, 82)]
    assert max(map(len, traces)) <= 250
    assert set(np.concatenate(traces)) == set(nodes["node_nums"])
    assert read_universal(path, 164)[0]["length"] == 1


@pytest.mark.parametrize(
    ("title", "line"),
    [("Батан\n    -1\n№ 2", "Батан -1 № 2"), ("a" + "ю" * 99, "a" + "ю" * 39), ("    -1", '"-1"')],
)
def test_a_title_cannot_break_a_universal_file(tmp_path, title, line):
    path = tmp_path / "modes.uff"
    batten.export(replace(PINNED, title=title), path, count=1)
    assert [mode["id1"] for mode in read_universal(path, 55)] == [line, line]
    assert max(map(len, path.read_bytes().splitlines())) <= 80


def test_a_missing_extra_is_named(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "pyuff", None)
    with pytest.raises(InputError, match="pip install pyuff"):
        batten.export(PINNED, tmp_path / "modes.uff")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("suffix", [".vtu", ".vtk", ".csv", ".uff"])
def test_a_failed_write_leaves_the_earlier_file_whole(tmp_path, suffix):
    resource = pytest.importorskip("resource")
    path, modes = tmp_path / f"modes{suffix}", batten.modes(PINNED)
    batten.export(modes, path)
    earlier, limits = path.read_bytes(), resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (len(earlier) // 2, limits[1]))
    try:
        with pytest.raises(InputError, match="cannot write"):
            batten.export(modes, path)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert path.read_bytes() == earlier
    assert list(tmp_path.iterdir()) == [path]


def test_solved_modes_are_written_as_they_are(tmp_path):
    with pytest.warns(BattenWarning, match="coarse"):
        coarse = batten.modes(PINNED, 1, method="fem", elements=1, degree=3)
    batten.export(coarse, tmp_path / "modes.vtu")
    (field,) = meshio.read(tmp_path / "modes.vtu").point_data
    assert hz_in(field) == pytest.approx(bending_hz(120**0.25), rel=1e-6)  # one Hermite element
    with pytest.raises(InputError, match="solved already"):
        batten.export(coarse, tmp_path / "modes.vtu", count=3)


def test_a_sley_with_few_modes_or_none_says_so(tmp_path):
    bare = Sley([Segment(2.0, bending_rigidity=1e5, mass_per_length=0)], [pin(0), pin(2)])
    with pytest.raises(InputError, match="no bending modes"):
        batten.export(bare, tmp_path / "modes.vtu")
    with pytest.warns(BattenWarning, match="has only 1"):
        batten.export(replace(bare, masses=[Mass(1.0, mass=3.0)]), tmp_path / "modes.vtu")
    (field,) = meshio.read(tmp_path / "modes.vtu").point_data
    assert hz_in(field) == pytest.approx(math.sqrt(48e5 / 8 / 3) / math.tau, rel=1e-6)


def test_the_command_takes_a_family_and_a_phase(batten_cli, tmp_path):
    path = tmp_path / "modes.vtu"
    options = "--modes", 2, "--family", "bending", "--phase", "beat-up"
    run = batten_cli("export", WIDE_LOOM, "-o", path, *options, "--json")
    assert list(run.json) == ["files", "bending"]
    assert run.json["bending"]["exact_hz"][0] == pytest.approx(124.9949, abs=1e-4)
    assert run.json["bending"]["names"] == list(meshio.read(path).point_data)
    assert run.json["bending"]["names"][0] == "bending_beat-up_01_124.9949Hz"
    printed = batten_cli("export", WIDE_LOOM, "-o", path).out
    assert (printed.count("bending"), printed.count("torsion")) == (6, 6)


@pytest.mark.parametrize(
    ("case", "name", "options", "message"),
    [
        ("wide-loom", "modes.stl", [], ".vtu, .vtk, .csv"),
        ("wide-loom", "absent/modes.vtu", [], "folder does not exist"),
        ("wide-loom", "modes.vtu", ["--modes", 0], "--modes"),
        ("wide-loom", "modes.vtu", ["--points", 1], "--points"),
        ("wide-loom", "modes.csv", ["--points", 100_000, "--modes", 1000], "ask for fewer"),
        ("wide-loom", "modes.vtu", ["--points", 100_000], "ask for fewer"),
        ("wide-loom", "modes.vtu", ["--family", "twist"], "--family"),
        ("wide-loom", "modes.vtu", ["--family", "coupled"], "no coupled modes"),
        ("traverse", "modes.vtu", [], "batten linkage"),
    ],
)
def test_the_command_refuses_bad_input(batten_cli, tmp_path, case, name, options, message):
    run = batten_cli("export", CASES / f"{case}.toml", "-o", tmp_path / name, *options)
    assert (run.status, run.out) == (2, "")
    assert message in run.err
    assert not list(tmp_path.iterdir())
