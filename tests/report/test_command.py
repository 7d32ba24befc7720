"""``batten report``, and whole pages on hard cases."""

import re
import subprocess
import sys
from dataclasses import replace

import matplotlib
import pytest
from matplotlib import pyplot
from matplotlib.figure import Figure

import batten
from batten import Damping, Drive, Fell, Harmonic, Mass, Segment, sections
from batten.layouts import DesignBrief
from tests.linkages.builders import slider_crank
from tests.paths import CASES, DATA
from tests.report.labels import faults_of, labels_checked
from tests.report.pages import AWKWARD, PINNED, text_of, titled
from tests.sleys import EI, LENGTH

MASSLESS = replace(
    PINNED,
    segments=[Segment(LENGTH, bending_rigidity=EI, mass_per_length=0)],
    masses=[Mass(2.1, mass=10)],
)
BOX = sections.Box(front_to_back=0.1, height=0.12, wall=0.006)
EVERYTHING = replace(
    PINNED,
    segments=[sections.segment(LENGTH, BOX, "steel")],
    blades=[replace(blade, twist_stiffness=1e5) for blade in PINNED.blades],
    coupled=True,
    fell=Fell(arm=0.1),
    damping=Damping(bending=1e-4, torsion=20),
    drive=Drive(300, [Harmonic(1, 0.05)], speed_range=(290, 320)),
    design=DesignBrief(blades=2, min_frequency=30),
)


@pytest.mark.parametrize(
    ("case", "pictures"),
    [
        pytest.param(DATA / "beams" / "unsupported.toml", 8, id="unsupported"),
        pytest.param(DATA / "beams" / "forty-pins.toml", 8, id="forty-pins"),
        pytest.param(DATA / "published" / "five-discs.toml", 4, id="torsion-alone"),
        pytest.param(MASSLESS, 4, id="massless"),
        pytest.param(EVERYTHING, 14, id="everything"),
        pytest.param(CASES / "sinker.toml", 3, id="sinker"),
        pytest.param(DATA / "linkages" / "watt-six-bar.toml", 2, id="rocking"),
    ],
)
def test_hard_cases_give_a_whole_report(case, pictures, page):
    with labels_checked():
        verdict = batten.report(case, page, 3)
    assert (verdict.omitted, verdict.passed) == ((), True)
    assert page.read_text("utf-8").count("<img ") == pictures
    assert not {"nan", "inf", "None"} & set(re.sub("None (that|was)", "", text_of(page)).split())


def test_the_check_of_labels_sees_each_kind_of_fault():
    axes = Figure((4, 3)).subplots()
    axes.plot([0, 1], [0, 1])
    for x, y, text, size in (
        (0.5, 0.5, "a", 9),
        (0.1, 0.8, "b", 7),
        (0.1, 0.8, "c", 9),
        (1.2, 0, "d", 9),
    ):
        axes.text(x, y, text, size=size, ha="center", va="center")
    assert faults_of(axes.figure) == [
        "a line crosses 'a'",
        "'b' is small",
        "'d' is cut off",
        "'b' is on 'c'",
    ]


def test_the_users_matplotlib_settings_neither_change_the_page_nor_are_changed(page):
    batten.report(MASSLESS, page)
    plain = page.read_bytes()
    with matplotlib.rc_context({"text.usetex": True, "axes.facecolor": "black"}):
        batten.report(MASSLESS, page)
        assert matplotlib.rcParams["text.usetex"]
    assert page.read_bytes() == plain
    assert not pyplot.get_fignums()


def test_a_report_needs_no_opengl_and_no_window(page):
    script = (
        "import sys, batten; assert batten.report(*sys.argv[1:]).passed; "
        "assert not {'pyvista', 'vtkmodules', 'matplotlib.pyplot'} & set(sys.modules)"
    )
    case = DATA / "published" / "five-discs.toml"
    subprocess.run([sys.executable, "-c", script, case, page], check=True)


@pytest.mark.usefixtures("no_pictures")
def test_the_verdict_is_printed_with_the_title_as_it_is(batten_cli, page, tmp_path):
    batten.save(titled(PINNED), case := tmp_path / "батан.toml")
    run = batten_cli("report", case, "-o", page)
    assert (run.status, run.out.splitlines()[0]) == (0, AWKWARD)
    assert "First frequency: 18.3 Hz" in run.out
    assert "Finding the modes" in run.err
    assert f"батан.toml {AWKWARD}" in text_of(page)
    data = batten_cli("report", case, "-o", page, "--json").json
    assert (data["title"], data["passed"], data["findings"][-1]["state"]) == (
        AWKWARD,
        True,
        "passed",
    )


@pytest.mark.usefixtures("no_pictures")
def test_an_unmet_requirement_gives_status_1_and_still_the_page(batten_cli, page, tmp_path):
    case = replace(PINNED, design=DesignBrief(blades="present", min_frequency=500))
    batten.save(case, tmp_path / "case.toml")
    assert batten_cli("report", tmp_path / "case.toml", "-o", page).status == 1
    assert "No layout meets the requirements" in text_of(page)


@pytest.mark.parametrize("kind", ["cam table", "linkage", "load table"])
def test_a_file_that_the_case_reads_is_never_replaced(batten_cli, tmp_path, kind):
    case, used = tmp_path / "case.toml", tmp_path / "used.csv"
    used.write_text("angle [deg],x [mm]\n" + "".join(f"{a},{a % 180}\n" for a in range(0, 360, 10)))
    batten.save(PINNED, case)
    drive = "[drive]\npicks_per_minute = 100\n"
    if kind == "cam table":
        case.write_text(f'{case.read_text()}{drive}table = "used.csv"\n')
    elif kind == "linkage":
        batten.save(slider_crank(0.05, 0.1), used)
        case.write_text(f'{case.read_text()}{drive}linkage = "used.csv"\n')
    else:
        used.write_text(used.read_text().replace("x [mm]", "torque [N*m]"))
        sinker = (CASES / "sinker.toml").read_text("utf-8")
        case.write_text(re.sub(r"(?m)^torque = .*", 'torque = "used.csv"', sinker), "utf-8")
    (link := tmp_path / "report.html").symlink_to(used)
    before = used.read_bytes()
    run = batten_cli("report", case, "-o", link)
    assert (run.status, used.read_bytes()) == (2, before)
    assert "uses that file already" in run.err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["case.html", "-o", "report.pdf"], "end the name with .html"),
        (["case.html", "-o", "case.html"], "the case itself"),
        (["case.html", "-o", "nowhere/report.html"], "folder does not exist"),
        (["case.html", "-o", "old.html", "--modes", "0"], "--modes"),
        (["missing.toml", "-o", "old.html"], "missing.toml"),
    ],
)
def test_bad_input_changes_no_file(batten_cli, tmp_path, monkeypatch, arguments, message):
    monkeypatch.chdir(tmp_path)
    batten.save(PINNED, "case.html")
    (tmp_path / "old.html").write_text("kept")
    before = {file: file.read_bytes() for file in tmp_path.iterdir()}
    run = batten_cli("report", *arguments)
    assert (run.status, run.out) == (2, "")
    assert message in run.err
    assert {file: file.read_bytes() for file in tmp_path.iterdir()} == before
