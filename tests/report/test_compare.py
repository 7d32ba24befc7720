"""``batten compare``."""

import base64
import math
import re

import pytest

from tests.paths import CASES
from tests.report.labels import labels_checked
from tests.report.pages import AWKWARD, text_of

LENGTH, EI, MU, STROKE = 2.0, 2e5, 10.0, 0.05
PINNED = f"""
[[segment]]
length = {LENGTH}
bending_rigidity = {EI}
mass_per_length = {MU}
[[blade]]
position = [0, {LENGTH}]
stiffness = "rigid"
"""
DAMPING = '[damping]\nratio = "2 %"\n'
DRIVE = f"""
[drive]
picks_per_minute = 100
speed_range = [90, 120]
harmonics = [{{ order = 1, amplitude = {STROKE} }}]
"""
RUNNING = PINNED + DAMPING + DRIVE
STIFF = RUNNING.replace(f"= {EI}", f"= {4 * EI}")
FIRST_HZ = math.pi / 2 / LENGTH**2 * math.sqrt(EI / MU)


def sag(picks_per_minute, rigidity=EI):
    """Of a pinned beam under its own inertia, raised by its first mode."""
    rate = picks_per_minute * math.tau / 60
    ratio = rate**2 / ((math.pi / LENGTH) ** 4 * rigidity / MU)
    return 5 * MU * STROKE * rate**2 * LENGTH**4 / (384 * rigidity) / (1 - ratio)


@pytest.fixture
def compare(batten_cli, tmp_path, monkeypatch):
    """Write each keyword's text as a case, and compare them."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("batten._report.designs.judged._STEPS", 3)  # These curves only rise.

    def run(*options, **cases):
        for name, text in cases.items():
            (file := tmp_path / f"{name}.toml").parent.mkdir(exist_ok=True)
            file.write_text(text, "utf-8")
        return batten_cli("compare", *(f"{name}.toml" for name in cases), *options)

    return run


def test_figures_follow_closed_forms_though_nothing_is_required(compare):
    found = compare("--json", soft=RUNNING, stiff=STIFF).json
    for design, times in zip(found["designs"], (1, 4), strict=True):
        assert design["fundamental_hz"] == pytest.approx(FIRST_HZ * math.sqrt(times))
        assert design["hz"][2] == pytest.approx(9 * FIRST_HZ * math.sqrt(times))
        assert design["moving_mass_kg"] == pytest.approx(MU * LENGTH)
        assert design["deviation_m"] == pytest.approx(sag(120, times * EI), rel=3e-3)
        force = MU * LENGTH * STROKE * (4 * math.pi) ** 2
        assert design["drive_force_n"] == pytest.approx(force, rel=3e-3)
        blank = "meets", "holds", "life_hours", "stress_pa", "inertia_kg_m2", "drive_torque_n_m"
        assert {design[key] for key in blank} == {None}
    assert found["alike"]
    assert found["differences"] == {"segment.bending_rigidity": ["200 kN·m²", "800 kN·m²"]}


def test_each_is_held_to_its_limit_and_a_failure_is_no_error(compare):
    limit = f"design.max_deviation={sag(120) / 2}"
    run = compare("--set", limit, "--no-ranges", soft=RUNNING, stiff=STIFF)
    assert run.status == 0
    assert re.search(r"Meets requirements +✕ no +✓ yes", run.out)
    assert re.search(rf"Deviation, µm +✕ {1e6 * sag(120):.0f}\.\d +✓", run.out)
    for words in ("soft fails: the reed deviates", "All are judged alike", "No design is checked"):
        assert words in run.out


@pytest.mark.parametrize("speed", ["200", "150-200"])
def test_one_speed_for_all_makes_them_alike(compare, speed):
    brief = "[design]\nmin_frequency = 20\n"
    cases = {"slow": RUNNING + brief, "fast": RUNNING.replace("120]", "300]") + brief}
    found = compare("--json", "--no-ranges", "--speed", speed, **cases).json
    assert found["alike"]
    for design in found["designs"]:
        assert design["deviation_m"] == pytest.approx(sag(200), rel=3e-3)
        assert (design["meets"], design["holds"]) == (True, None)


@pytest.mark.parametrize(
    ("other", "conditions", "words"),
    [
        (RUNNING.replace("120]", "150]"), ["speeds"], "90 to 120 picks/min for a; 90 to 150"),
        (RUNNING.replace("2 %", "3 %"), ["damping"], "damping.ratio is 2 % for a; 3 % for b"),
        (RUNNING.replace(f"= {STROKE}", "= 0.06"), ["motion", "stroke"], "100 mm for a; 120 mm"),
        (RUNNING + "[fell]\nstiffness = 1e5", ["cloth"], "not given for a; 100 kN/m² for b"),
        (RUNNING + "[design]\nmin_frequency = 9", ["limits"], "not given for a; 9 Hz for b"),
    ],
    ids=["speeds", "damping", "motion", "cloth", "limits"],
)
def test_unlike_conditions_are_named(compare, other, conditions, words):
    found = compare("--json", "--no-ranges", a=RUNNING, b=other).json
    assert (found["alike"], list(found["unlike"])) == (False, conditions)
    assert words in " ".join(found["unlike"].values())


def test_differences_go_by_path_whatever_the_units_of_the_file(compare):
    more = PINNED.replace("[0, ", '[0, "90 cm", ').replace(f"= {MU}", '= "10 g/mm"')
    heavy = PINNED + '[[blade]]\nposition = 1\nstiffness = "5 kN/mm"\n'
    assert compare("--json", a=PINNED, b=more).json["differences"] == {
        "blade.position": ["0, 2000 mm", "0, 900, 2000 mm"]
    }
    assert compare("--json", a=more, b=heavy).json["differences"] == {
        "blade.position": ["0, 900, 2000 mm", "0, 2000, 1000 mm"],
        "blade.3.stiffness": ["rigid", "5 kN/mm"],
    }


def test_a_long_list_of_differences_is_cut_and_says_so(compare):
    def fitted(first):
        return PINNED + "".join(f"[[mass]]\nposition = 1\nmass = {first + n}\n" for n in range(33))

    out = compare(a=fitted(1), b=fitted(2)).out
    assert "the first 30 of 33" in out
    assert re.search(r"mass\.30\.mass +30 kg +31 kg", out)
    assert "mass.31" not in out


def test_a_mixed_set_keeps_what_can_be_solved(compare, tmp_path, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    cases = {
        "old/sley": f"title = '{AWKWARD}'\n{RUNNING}",
        "new/sley": STIFF,
        "still": PINNED,
        "undamped": PINNED + DRIVE,
        "bladeless": PINNED.partition("[[blade]]")[0],
    }
    with labels_checked():
        run, page = compare("-o", "page.html", **cases), tmp_path / "page.html"
    assert run.status == 1
    hz = f"{FIRST_HZ:.1f}"
    row = f"First frequency, Hz {hz} {2 * FIRST_HZ:.1f} {hz} {hz} not solved"
    for text in (" ".join((run.out + run.err).split()), text_of(page)):
        assert row in text
        assert re.search(r"Deviation, µm [\d.]+ [\d.]+ – – –", text)
        assert "E could not be solved: the case has no blades" in text
        assert re.search(r"D: it has no figures at speed: damping", text)
        assert text.index("B new/sley.toml") < text.index("not judged alike") < text.index(row)
    assert AWKWARD in text_of(page)
    found = re.findall(r'src="data:image/svg\+xml;base64,([^"]*)', page.read_text("utf-8"))
    fronts, bars, speeds, reeds = (base64.b64decode(svg).decode() for svg in found)
    green, purple = "#009e73", "#cc79a7"  # The third and fourth colours, of those that do not run.
    assert all(colour in svg for svg in (fronts, bars) for colour in (green, purple))
    assert all("#0072b2" in svg and green not in svg for svg in (speeds, reeds))


def test_a_crack_is_not_lost_where_no_life_is_required(compare):
    side, speed = 0.03, 700
    bar = f'section = {{ shape = "rectangle", front_to_back = {side}, height = {side} }}'
    thin = re.sub(r"bending_rigidity.*\n.*", f'{bar}\nmaterial = "steel"', PINNED)
    thin += f'twist_stiffness = "rigid"\n{DAMPING}{DRIVE}'
    run = compare("--json", "--speed", speed, a=thin, b=RUNNING)
    a, b = run.json["designs"]
    load = 7850 * side**2 * STROKE * (speed * math.tau / 60) ** 2
    assert a["stress_pa"] > load * LENGTH**2 / 8 / (side**3 / 6) > 200e6  # Even if it were static.
    assert (a["flaws"], b["flaws"]) == (["may crack"], [])
    assert "Warning: a: the sley may crack" in run.err
    weak = f'{thin}[fatigue]\nbeam_class = "20 MPa"\n'
    run = compare("--speed", 300, "--set", "design.min_frequency=1", a=weak, b=RUNNING)
    assert re.search("Meets requirements +✓ yes, but it may crack +✓ yes", run.out)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ([], ["a.toml", "two cases or more"]),
        ([f"{n}.toml" for n in range(8)], ["8 cases at most", "7.toml"]),
        (["gone.toml", CASES / "sinker.toml"], ["gone.toml", "sinker.toml: this is a linkage"]),
        (["./a.toml"], ["a.toml", "named twice"]),
        (["b.html", "--set", "blade.3.mass=1"], ["a.toml: --set blade.3.mass", "b.html: --set"]),
        (["b.html", "--speed", "fast"], ["--speed"]),
        (["b.html", "-o", "page.pdf"], ["page.pdf", ".html"]),
        (["b.html", "-o", "nowhere/page.html"], ["folder does not exist"]),
        (["b.html", "-o", "b.html"], ["b.html", "name another file"]),
    ],
)
def test_bad_input_is_refused_before_the_work(compare, tmp_path, arguments, words):
    (tmp_path / "b.html").write_text(PINNED)
    run = compare(*arguments, a=PINNED)
    assert (run.status, run.out) == (2, "")
    assert all(each in run.err for each in words), run.err
    assert "Finished" not in run.err
    assert (tmp_path / "b.html").read_text() == PINNED
    assert {file.name for file in tmp_path.iterdir()} == {"a.toml", "b.html"}
