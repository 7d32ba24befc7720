"""No green answer for a sley that cracks, and the cures."""

import re
from dataclasses import replace

import meshio
import numpy as np
import pytest
from matplotlib.figure import Figure
from PIL import Image

import batten
from batten import plot
from batten.layouts._objective.substructures import SurrogateContext
from batten.layouts._objective.surrogate import SurrogateEvaluator
from batten.layouts._problem.task import task_of
from tests.fatigue.sleys import JOINTS, load, placed

FIVE_YEARS = 43_830


def slow_box(**brief):
    """It meets a limit on nominal stress with ease, and its wall cracks."""
    case = placed(
        load("whole", drive__picks_per_minute=60, drive__beat_up_force="1.2 kN/m"), 0.45, 1.15
    )
    wanted = {"blades": "present", "max_stress": 35e6, "solid": False}
    return replace(case, design=batten.DesignBrief(**wanted | brief))


@pytest.fixture(scope="module")
def study():
    with pytest.warns(batten.BattenWarning, match="the sley may crack|yields"):
        return batten.design(slow_box())


def test_a_short_life_stands_next_to_the_recommendation(study):
    assert study.meets
    assert study.verdict[1].startswith("The sley may crack")
    _, lower = plot.layout_comparison(study, Figure().subplots(2))
    assert "but may crack" in lower.get_title("left")
    assert "min_life" in " ".join(study.verdict)
    data = study.to_dict()["chosen"]
    assert data["life_hours"] < 1000
    assert data["hot_spot"]["peak"] > 5 * data["stress_pa"]
    assert "short-life" in data["doubt_codes"]


def test_each_cure_is_tried_and_can_be_run_again(study):
    cures, case = study.cures, slow_box()
    singles = dict(zip(("bulkhead", "pad", "wide", "wall"), cures.tried, strict=False))
    assert all(word in cure.name for word, cure in singles.items())
    added = {word: cure.moving_mass - cures.present.moving_mass for word, cure in singles.items()}
    assert added["bulkhead"] == pytest.approx(2 * 7850 * 0.082 * 0.052 * 0.026)
    assert added["wide"] == pytest.approx(2 * 7850 * 0.03 * 0.018 * 0.18)
    assert all(cure.life.hours > 2 * cures.present.life.hours for cure in cures.tried)
    again = batten.response(batten.changed(case, cures.best.changes))
    assert again.life.lasts
    assert again.life.stress_ratio() == pytest.approx(cures.best.life.stress_ratio(), rel=0.02)
    assert cures.best.options in " ".join(study.verdict)


def test_a_sley_that_lasts_needs_no_cure():
    cures = batten.cures(batten.changed(slow_box(), {"blade.bulkhead": "26 mm"}), 60)
    assert (cures.tried, cures.best, cures.present.life.lasts) == ((), None, True)


def test_a_top_speed_does_not_vouch_for_a_life_that_is_not_required():
    case = batten.changed(slow_box(), {"blade.bulkhead": "26 mm"})
    unasked, asked = batten.design(case), batten.design(case, min_life=FIVE_YEARS)
    assert unasked.chosen.life.lasts
    assert unasked.chosen.top_speed > 61.2
    assert "not required, and was judged only up to 61.2 picks/min." in " ".join(unasked.verdict)
    assert "not required, and" not in " ".join(asked.verdict)


def test_the_report_is_not_green(tmp_path):
    with pytest.warns(batten.BattenWarning, match="the sley may crack|yields") as caught:
        verdict = batten.report(slow_box(), tmp_path / "report.html", 3)
    assert [str(warning.message) for warning in caught] == list(verdict.warnings)
    assert [warning.message.code for warning in caught].count("short-life") == 1
    answers = {}
    for finding in verdict.findings:
        answers.setdefault(finding.topic, finding)
    assert [answer.state for answer in answers.values()] == ["caution"] * 3
    assert "may crack" in answers["present"].value
    assert "may crack" in answers["change"].value
    assert "Cure" in [finding.label for finding in verdict.findings]
    assert "The worst joint of the present sley" in (tmp_path / "report.html").read_text("utf-8")


def test_min_life_is_met_only_by_that_many_hours():
    life = batten.design(slow_box(cures=False)).chosen.life_hours
    for share, meets in ((0.95, True), (1.05, False)):
        chosen = batten.design(slow_box(cures=False, min_life=share * life)).chosen
        assert chosen.meets == meets
        assert chosen.requirement("min_life").reserve == pytest.approx((1 - share) / 3, rel=0.1)


def test_blade_sizes_may_hold_the_cure():
    sizes = [{"bulkhead": 0.026}]
    brief = {
        "blades": 2,
        "min_life": FIVE_YEARS,
        "blade_sizes": sizes,
        "keep_out": [(0, 0.3), (1.3, 1.6)],
    }
    study = batten.design(slow_box(**brief))
    assert study.recommended.case.blades[0].bulkhead == 0.026
    assert [option.meets for option in study.options] == [False, True]
    assert study.verdict[2].startswith("The sley lasts")


def test_a_cure_is_judged_by_the_other_requirements(study):
    cured = batten.changed(slow_box(), study.cures.best.changes)
    assert "With this cure, the sley meets every requirement." in " ".join(study.verdict)
    # The margin is kept by the sley as it is, and not by the frequency that its cure gives it.
    hz = batten.design(cured, cures=False).chosen.fundamental_hz
    clash = {"picks_per_minute": 60 * hz, "harmonics": 1, "margin": 0.002, "ranges": False}
    brief = batten.DesignBrief(blades="present", above_loom_speed=False, solid=False, **clash)
    verdict = " ".join(batten.design(replace(slow_box(), design=brief)).verdict)
    assert "But this layout then fails, so design again." in verdict
    as_arguments = batten.design(slow_box(), above_loom_speed=False, **clash).verdict
    assert "But this layout then fails, so design again." in " ".join(as_arguments)


def test_a_missed_life_is_designed_again_with_its_cure():
    room = {"keep_out": [(0, 0.3), (1.3, 1.6)], "min_spacing": 0.5}
    case = slow_box(blades=2, min_life=FIVE_YEARS, ranges=False, **room)
    study = batten.design(case)
    assert not study.meets
    again = batten.design(batten.changed(case, study.cures.best.changes)).recommended
    assert again.life.lasts
    assert study.verdict[1].endswith(f"2 blades meet every requirement, at {again.places()} mm.")
    assert study.cures.best.options in study.verdict[2]


def test_a_life_out_of_reach_does_not_hide_a_layout_that_meets_the_rest():
    zones = {
        "keep_out": [(0, 0.1), (1.5, 1.6)],
        "min_spacing": 0.5,
        "cures": False,
        "ranges": False,
    }
    stiffest = batten.design(slow_box(blades=2, max_stress=None, min_frequency=1, **zones))
    least = 0.99 * stiffest.chosen.fundamental_hz
    study = batten.design(
        slow_box(blades=2, max_stress=None, min_frequency=least, min_life=1e9, **zones)
    )
    assert not study.meets
    missed = {wanted.key for wanted in study.chosen.requirements if not wanted.met}
    assert missed == {"min_life", "min_frequency"}
    assert study.verdict[1].endswith(f"the other requirements, at {stiffest.chosen.places()} mm.")


def test_a_blade_on_the_edge_of_a_zone_is_said_to_reach_into_it():
    zones = [(0, 0.45), (0.451, 1.149), (1.15, 1.6)]
    case = slow_box(blades=2, keep_out=zones, cures=False, ranges=False)
    study = batten.design(case)
    half = 1e3 * case.blades[0].size()[1] / 2
    depths = re.findall(r"Blade \d reaches ([\d.]+) mm into", " ".join(study.verdict))
    assert list(map(float, depths)) == pytest.approx([half] * 2, abs=0.5)


def test_the_search_weighs_the_joint():
    """No layout of a grid is better."""
    case = placed(slow_box(blades=2, min_life=100, cures=False, max_stress=None), 0.3, 0.85)
    study = batten.design(case, keep_out=[(0, 0.3), (1.3, 1.6)], min_spacing=0.5)
    grid = [(0.3, 0.85), (0.3, 1.3), (0.42, 1.18), (0.55, 1.05)]
    ranges = [batten.response(placed(case, *layout)).hot_spot.range for layout in grid]
    assert study.chosen.life.hot_spot.range < 1.01 * min(ranges) < 0.97 * max(ranges)


def test_a_joint_past_yield_fails_a_required_life():
    case = batten.changed(slow_box(cures=False, min_life=100), {"drive.beat_up_force": "0.3 kN/m"})
    assert batten.design(case).meets
    weak = batten.design(batten.changed(case, {"fatigue.yield_strength": "30 MPa"}))
    assert weak.chosen.shortfalls == ("the stress at a joint is past yield",)


def test_a_thin_wall_beside_a_blade_is_not_hidden_by_a_thick_one_over_it():
    thin = slow_box()
    beam, thick = thin.segments[0], batten.changed(thin, {"segment.section.wall": "6 mm"})

    def stepped(x):
        segments = [replace(thick.segments[0], length=x), replace(beam, length=thin.length - x)]
        return batten.response(replace(thin, segments=segments)).life

    near, far = stepped(0.455), stepped(0.7)
    assert near.hot_spots[0].range > 2 * far.hot_spots[0].range
    assert [life.hot_spots[0].segment for life in (near, far)] == [2, 1]
    assert ["step close to the blade at x = 0.450 m" in str(f.notes) for f in (near, far)] == [1, 0]


def test_a_spring_blade_does_not_hide_a_crack_at_a_drawn_one():
    case = slow_box()
    case = replace(case, blades=[*case.blades, batten.Blade(1.5, stiffness=1e5)])
    study = batten.design(case)
    assert study.verdict[1].startswith("The sley may crack")
    assert study.chosen.life.hot_spot.range == pytest.approx(
        batten.response(case).hot_spot.range, rel=0.02
    )
    assert "not judged at the blade at x = 1.500 m" in study.chosen.life.notes[0]


def test_a_cure_names_the_cases_own_blade_and_leaves_the_others():
    case = batten.changed(placed(slow_box(), 1.15, 0.45), {"blade.1.bulkhead": "26 mm"})
    study = batten.design(case)
    assert "at x = 0.450 m" in study.verdict[1]
    assert dict(study.cures.tried[0].changes) == {"blade.2.bulkhead": "26 mm"}
    assert batten.response(batten.changed(case, study.cures.best.changes)).life.lasts


def test_a_narrow_pass_says_so_unless_a_safety_factor_covers_the_error():
    case = batten.changed(slow_box(), {"blade.bulkhead": "26 mm", "fatigue.joint_class": 40e6})
    ratio = batten.response(case).hot_spot.stress_ratio()
    for wanted, factor, said in ((0.9, 1.0, True), (0.8, 1.0, False), (0.75, 1.2, False)):
        strength = {"fatigue.joint_class": 40e6 * ratio / wanted, "fatigue.safety_factor": factor}
        life = batten.response(batten.changed(case, strength)).life
        assert (life.lasts, "reserve is small" in str(life.sentences())) == (True, said)


def test_a_cure_is_saved_into_the_users_own_text(batten_cli, tmp_path):
    case, output = tmp_path / "sley.toml", tmp_path / "cured.toml"
    case.write_text("# Mine\n" + (JOINTS / "whole.toml").read_text())
    changes = "--set", "blade.bulkhead=26 mm", "--set", "design.min_life=5 years"
    options = "--blades", "present", "--no-solid", "--no-cures"
    batten_cli("design", case, *options, *changes, "-o", output)
    assert output.read_text().startswith("# Mine")
    assert batten.load(output).design.min_life == FIVE_YEARS


def test_two_metals_are_said_to_be_bolted():
    changes = {"blade.bulkhead": "26 mm", "drive.beat_up_force": "0.3 kN/m"}
    case = batten.changed(slow_box(), changes | {"segment.material": "aluminium"})
    lasts, *_, note = batten.response(case).life.sentences()
    assert lasts.startswith("The sley lasts")
    assert "bolts are not judged" in note


def test_the_solvers_agree_on_the_loads_through_a_soft_joint():
    case = load("whole")
    assert batten.response(case).difference(batten.response(case, method="fem")) < 1e-4


@pytest.mark.parametrize("name", ["box", "channel"])
def test_the_searchs_model_reads_the_same_stress(name):
    case = load(name)
    task = task_of(case, {"min_life": FIVE_YEARS})
    context = SurrogateContext(task, case, 3, stays=True)
    model = SurrogateEvaluator(context, case.blades, fine=True)
    speed = np.array([case.drive.picks_per_minute])
    read = model.curves(model.modal(np.empty((1, 0))), speed)["min_life"].item()
    assert read == pytest.approx(batten.response(case).life.stress_ratio(), rel=0.12)


def test_the_joint_is_drawn_and_exported(batten_cli, tmp_path):
    case, picture, mesh = JOINTS / "whole.toml", tmp_path / "joint.png", tmp_path / "joint.vtu"
    assert batten_cli("show", case, "--joint", "-o", picture).status == 0
    red, green, _ = np.array(Image.open(picture).convert("RGB"), int)[:600].transpose(2, 0, 1)
    assert 100 < np.sum((red > 100) & (green < 40)) < 0.02 * red.size
    spot = batten_cli("export", case, "--blade", 2, "-o", mesh, "--json").json["hot_spot"]
    read = meshio.read(mesh)
    ranges, marked = read.point_data["stress_range"], read.point_data["hot_spot"] == 1
    assert (spot["blade"], ranges[marked].item()) == (2, spot["range"])
    assert read.points[marked][0] == pytest.approx(spot["point"])
    # The stress on the surface is greatest at the toe, where it is above the hot spot's.
    assert abs(read.points[ranges.argmax()] - spot["point"]).max() < 0.07
    assert np.median(ranges) < spot["range"] < ranges.max()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("show", "--joint", "-o", "joint.gif"), "saved as a .png"),
        (("show", "--joint", "--mode", 2, "-o", "joint.png"), "has no modes"),
        (("export", "--joint", "-o", "joint.csv"), "needs a mesh file"),
        (("export", "--blade", 3, "-o", "joint.vtu"), "1 to 2"),
    ],
)
def test_what_a_joint_cannot_be_shown_as(arguments, message, batten_cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    run = batten_cli(arguments[0], JOINTS / "whole.toml", *arguments[1:])
    assert (run.status, list(tmp_path.iterdir())) == (2, [])
    assert message in run.err
