"""A stiffness for each support, hubs and counterweights: in files, paths, ranges and pictures."""

from dataclasses import replace

import numpy as np
import pytest

import batten
from batten import RIGID, Counterweight, Hub, InputError
from batten._case.ranges import at_levels, ranges_of
from batten._case.rewrite import changed_text
from batten._pictures.scene.sley import scene_of
from batten._report.sley.inputs import part_tables
from batten._response.readings.cloth import skew_cause
from batten.layouts._objective.substructures import SurrogateContext
from batten.layouts._objective.variations import Variations
from batten.layouts._problem.guesses import guesses_of, taken_as_exact
from batten.layouts._problem.placement import _is_symmetric
from batten.layouts._problem.task import task_of
from tests.paths import DATA
from tests.shaft.sleys import sley

FILE = DATA / "frames" / "weighted-shaft.toml"
LISTED = sley(bearings=[1.5, 0.0, 0.8], bearing_stiffness=[5e8, 2e8, "rigid"])
BRIEF = batten.DesignBrief(blades="present", min_frequency=50)
STIFFNESS = "rocking_shaft.bearing_stiffness"


def bearings(case, **changes):
    changes = {f"rocking_shaft.{key.replace('__', '.')}": value for key, value in changes.items()}
    shaft = batten.changed(case, changes).rocking_shaft
    return list(zip(shaft.bearings, shaft.bearing_stiffness, strict=True))


def test_a_stiffness_goes_with_its_bearing():
    assert bearings(LISTED) == [(0.0, 2e8), (0.8, RIGID), (1.5, 5e8)]
    assert bearings(LISTED, bearings__2=1.6) == [(0.0, 2e8), (1.5, 5e8), (1.6, RIGID)]
    assert bearings(LISTED, bearings__2=None) == [(0.0, 2e8), (1.5, 5e8)]
    assert bearings(LISTED, bearings__2=1.6, bearing_stiffness__2="300 kN/mm")[2] == (1.6, 3e8)


def test_one_value_stays_one_until_an_item_is_set():
    case = sley(bearings=[0.0, 0.8, 1.5], bearing_stiffness=4e8)
    assert case.rocking_shaft.bearing_stiffness == 4e8
    assert bearings(case, bearing_stiffness__3="rigid") == [(0.0, 4e8), (0.8, 4e8), (1.5, RIGID)]
    with pytest.raises(InputError, match=r"bearing_stiffness\.1 to .*\.3"):
        bearings(case, bearing_stiffness__4=1e8)


@pytest.mark.parametrize(
    ("path", "value", "words"),
    [
        ("bearing_stiffness", [1e8, 2e8], "this list has 2, and bearings has 3; give one value"),
        ("drives", [0.0], "drive_stiffness: this list has 2, and drives has 1"),
        ("drive_stiffness.2", 0, "not positive"),
        ("start", -0.25, r"hub.*position: -0.3 m is off the shaft"),
        ("counterweight", [{"position": 1, "mass": 3}], "below: missing"),
        ("hub.1.mass", "-2 kg", "negative"),
    ],
)
def test_what_is_impossible_is_refused(path, value, words):
    with pytest.raises(InputError, match=words):
        batten.changed(batten.load(FILE), {f"rocking_shaft.{path}": value})


@pytest.mark.parametrize(
    ("path", "value", "words"),
    [
        ("bearing_stiffness.3", 500, "implausibly small"),
        ("hub.1.position", 250, "implausibly far"),
        ("hub.2.mass", 2000, "implausibly large"),
        ("hub.2.polar_inertia", 6, "implausibly large for 2 kg"),
        ("counterweight.1.below", 120, '"120 mm"'),
        ("counterweight.1.below", -0.12, "above it"),
    ],
)
def test_a_slip_is_warned_of(path, value, words):
    with pytest.warns(batten.BattenWarning, match=words):
        batten.changed(batten.load(FILE), {f"rocking_shaft.{path}": value})


def test_a_saved_case_loads_back_equal(tmp_path):
    batten.save(case := batten.load(FILE), tmp_path / "saved.toml")
    assert batten.load(tmp_path / "saved.toml") == case
    assert case.rocking_shaft.extent(case.length) == (-0.3, 1.8)


@pytest.mark.parametrize(
    ("path", "value", "written"),
    [
        ("bearing_stiffness.1", 3e8, 'bearing_stiffness = ["300 kN/mm", "rigid", 5'),
        ("bearings.1", 0.9, 'bearings = ["700 mm", "900 mm", 1.7]  # Ours.'),
        ("bearings.2", None, "# Ours."),
        ("hub.2.mass", 2.5, 'position = 0.3, mass = "2.5 kg"'),
        ("counterweight.2.mass", 8, 'mass = "8 kg"\nbelow = 0.1'),
        ("counterweight.2", None, "# Ours."),
        ("counterweight", None, "# Ours."),
        ("counterweight", [{"position": 1, "mass": 3, "below": 0.1}], "# Ours."),
    ],
)
def test_a_file_is_edited_in_place_whatever_its_order(path, value, written, tmp_path):
    text = FILE.read_text().replace("-0.1, 0.7]", "-0.1, 0.7]  # Ours.")
    weights = "[[rocking_shaft.counterweight]]"
    (file := tmp_path / "a.toml").write_text(text.replace(weights, f"[damping]\n\n{weights}", 1))
    changes = {f"rocking_shaft.{path}": value}
    expected = batten.changed(batten.load(file), changes)
    file.write_text(text := changed_text(file, changes))
    assert written in text
    assert batten.load(file) == expected


@pytest.mark.parametrize(
    ("uncertain", "softest", "cost"),
    [
        ({STIFFNESS: "50 %"}, [1e8, RIGID, 2.5e8], "nothing"),
        ({f"{STIFFNESS}.3": "80 %"}, [2e8, RIGID, 1e8], "parts"),
        ({STIFFNESS: {"from": 1e8, "to": 6e8}}, [1e8] * 3, "parts"),
    ],
)
def test_a_range_of_a_list_and_its_reduced_model(uncertain, softest, cost):
    case = replace(LISTED, uncertain=uncertain, design=BRIEF)
    (only,) = ranges_of(case)
    assert list(at_levels(case, [(only, -1.0)]).rocking_shaft.bearing_stiffness) == pytest.approx(
        softest
    )
    variations = Variations(SurrogateContext(task_of(case, {}), case, 2), case, [only], fine=True)
    assert variations.cost_of(only) == cost
    found = variations.evaluator((-1.0,)).figures(np.array([[0.3, 1.1]]), 300.0)[0]
    modes = batten.modes(batten.changed(LISTED, {STIFFNESS: softest}), 4)
    expected = modes.hz[np.not_equal(modes.direction, "lengthwise")]
    assert np.sort(found[0])[:3] == pytest.approx(expected[:3], rel=4e-3)


def test_the_usual_ranges_give_way_to_that_of_one_bearing():
    case = replace(
        sley(bearing_stiffness=4e8), uncertain={f"{STIFFNESS}.2": "9 %", "defaults": True}
    )
    names = [each.name for each in guesses_of(case, BRIEF)]
    assert "the drive's stiffness" in names
    assert "the bearings' stiffness" not in names
    with pytest.raises(InputError, match="keep one"):
        ranges_of(replace(case, uncertain={f"{STIFFNESS}.2": "9 %", STIFFNESS: "5 %"}))
    assert taken_as_exact(LISTED, BRIEF) == [
        "The bearing_stiffness.2 is rigid, so it has no range. Real parts deflect."
    ]


def test_unequal_supports_and_weights_make_a_sley_lopsided():
    even = batten.changed(
        sley(bearings=[0.0, 1.6], drives=[0.1, 1.5]), {"blade.2.position": 1.3, "fell.end": 1.4}
    )
    assert _is_symmetric(even, even.blades)
    for key, value, cause in (
        ("drive_stiffness", [1e6, 2e6], "stiffest drive stands further to the right"),
        ("bearing_stiffness", [4e8, 2e8], "stiffest bearings stand further to the left"),
        ("hub", [Hub(0.5, mass=3)], "counterweights stand further to the left"),
    ):
        case = batten.changed(even, {f"rocking_shaft.{key}": value})
        assert not _is_symmetric(case, case.blades)
        assert cause in skew_cause(case)


def test_sensitivities_name_each_bearing_and_weight():
    case = replace(LISTED.rocking_shaft, counterweights=[Counterweight(0.5, mass=30, below=0.1)])
    case = replace(LISTED, rocking_shaft=case)
    rates = batten.sensitivity(case, 2).by_path
    for path, value in ((f"{STIFFNESS}.3", 5e8), ("rocking_shaft.counterweight.1.mass", 30)):
        low, high = (
            batten.modes(batten.changed(case, {path: value * share}), 2, method="fem").hz
            for share in (0.995, 1.005)
        )
        assert rates[path][1] == pytest.approx(high - low, rel=1e-3)


def test_the_report_and_the_pictures_show_them():
    case = batten.load(FILE)
    text = "\n".join(table.text() for table in part_tables(case))
    assert "bearing stiffness 200 kN/mm, rigid, 500 kN/mm" in text
    assert "Hubs on the shaft" in text
    labels = batten.plot.side_view(case).get_legend_handles_labels()[1]
    assert {"hubs, 12 kg", "counterweights, 15 kg"} <= set(labels)
    points = scene_of([batten.modes(case, 1)]).bodies["weights"].points
    lowest = -0.24 - 0.12 - (6 / (2 * np.pi * 7850)) ** (1 / 3)
    assert points[:, 2].min() == pytest.approx(lowest)
