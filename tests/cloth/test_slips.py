"""Drawings that cannot be built, figures that are slips, and files with many faults."""

import pytest

import batten
from batten import BattenWarning, InputError
from batten._case.paths import locate
from tests.cloth.sleys import CLOTH, sound
from tests.paths import CASES

TEXT = (CLOTH / "sound.toml").read_text()


def written(folder, *pairs):
    text = TEXT
    for old, new in pairs:
        assert old in text
        text = text.replace(old, new)
    (folder / "case.toml").write_text(text)
    return folder / "case.toml"


def test_a_beam_in_its_shaft_opens_but_is_never_solved(batten_cli, tmp_path):
    case = written(tmp_path, ('"180 mm"', '"18 mm"'))
    with pytest.warns(BattenWarning):
        sley = batten.load(case)
    with pytest.raises(InputError, match="blade 1, length: the beam reaches 32 mm into the rock"):
        batten.modes(sley)
    page = tmp_path / "report.html"
    assert (batten_cli("report", case, "-o", page).status, page.exists()) == (2, False)
    assert (
        batten_cli("modes", case, "--set", "blade.length=180 mm", "--set", "joints=rigid").status
        == 0
    )


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        (
            {"fell__penetration": 0.13},
            "penetration: the penetration is 130 mm, and the reed's whole stroke is 113",
        ),
        (
            {"fell__penetration": None, "fell__contact": True, "drive__beat_up_force": "400 kN/m"},
            "would push this fell by 1,000 mm",
        ),
        ({"blade__pad": {"length": 0.9, "thickness": 0.01}}, "blade 2, pad: it runs into"),
        (
            {"blade__pad": {"length": 0.1, "thickness": 0.04}, "blade__length": 0.085},
            "pad reaches 5 mm",
        ),
    ],
)
def test_what_cannot_be_built_is_refused(changes, message):
    with pytest.raises(InputError, match=message):
        batten.response(sound(**changes))


@pytest.mark.parametrize(
    ("path", "value", "message"),
    [
        ("fell.arm", "295 mm", "misses the reed, which reaches from 30 mm to 120 mm"),
        ("fell.arm", "-85 mm", "misses the reed"),
        ("blade.2.position", "800 mm", "stands on a bearing"),
        ("damping.ratio", 0.8, '80 % is implausibly large.*"0.8 %"'),
        ("fell.stiffness", 400, '"400 kN/m²"'),
        ("design.max_unevenness", 10, '"10 %"'),
        ("segment.reed.forward_offset", "0.3 m", "far off the beam"),
        (
            "rocking_shaft.bearings",
            ["-1200 mm", "-400 mm", "400 mm", "2400 mm"],
            "from its left end",
        ),
    ],
)
def test_an_odd_figure_is_doubted(path, value, message):
    with pytest.warns(BattenWarning, match=message):
        batten.changed(sound(), {path: value})


@pytest.mark.parametrize("factor", [1e-3, 1e3])
def test_every_stiffness_that_is_a_thousand_times_off_is_doubted(factor):
    drawn = sound(blade__head_stiffness=2e6, blade__foot_stiffness=3e6)
    wide, mesh = (batten.load(CASES / f"{name}.toml") for name in ("wide-loom", "wire-mesh-sley"))
    stiffnesses = [
        *((drawn, f"rocking_shaft.{key}_stiffness") for key in ("bearing", "drive")),
        *((drawn, f"blade.1.{key}_stiffness") for key in ("head", "foot")),
        *((case, "fell.stiffness") for case in (drawn, mesh)),
        *((drawn, f"segment.1.material.{key}_modulus") for key in ("youngs", "shear")),
        (mesh, "rocking_shaft.rod_stiffness"),
        *((wide, f"blade.1.{key}stiffness") for key in ("", "slope_", "twist_")),
        *((wide, f"segment.1.{key}_rigidity") for key in ("bending", "torsional")),
    ]
    for case, path in stiffnesses:
        with pytest.warns(BattenWarning, match="implausibly|hardly holds"):
            batten.changed(case, {path: factor * locate(case, path)[0].value})


@pytest.mark.parametrize(
    ("pairs", "message"),
    [
        ([('"22 deg"', "22"), ('"-22 deg"', "-22")], 'write the stroke like "22 deg"'),
        ([('[damping]\nratio = "2 %"', "")], "[damping], ratio: missing"),
    ],
)
def test_the_remedy_is_the_true_one(pairs, message, batten_cli, tmp_path):
    run = batten_cli("response", written(tmp_path, *pairs))
    assert run.status == 2
    assert message in " ".join(run.err.split())


def test_a_force_that_is_not_used_has_one_note():
    notes = batten.response(sound(drive__beat_up_force="5 kN/m")).notes
    assert [note for note in notes if "force" in note] == [
        "The fell's penetration is given, so beat_up_force is not used."
    ]


def test_all_faults_are_told_at_once_and_none_that_only_follows(batten_cli, tmp_path):
    case = written(
        tmp_path,
        ('"350 mm"\nlength', '"350 mm"\nlenght'),
        ('"1200 mm"\nlength = "180 mm"', '"1200 kg"\nlength = "-180 mm"'),
        ('"800 kN*m/rad"', '"800 mm"'),
        ('"2300 mm"', '"2300 m"'),
        ("[damping]", "[design]"),
    )
    with pytest.raises(InputError) as caught:
        batten.load(case)
    assert [fault.where for fault in (caught.value, *caught.value.others)] == [
        *(("blade", 0, "lenght"), ("blade", 1, "position"), ("blade", 1, "length")),
        *(("design", "ratio"), ("rocking_shaft", "drive_stiffness"), ("fell", "end")),
    ]
    assert batten_cli("response", case).err.count("Error: ") == 7


def test_a_position_is_checked_though_the_beams_section_is_wrong(tmp_path):
    case = written(tmp_path, ('wall = "5 mm"', 'wall = "50 mm"'), ('"2050 mm"', '"2050 m"'))
    with pytest.raises(InputError, match=r"wall: .*\n.* 3, position: 2050 m is off the beam"):
        batten.load(case)


def test_one_table_may_place_several_blades(batten_cli, tmp_path):
    start, end = TEXT.index('[[blade]]\nposition = "1200'), TEXT.index("[rocking_shaft]")
    pairs = [(TEXT[start:end], ""), ('"350 mm"', '["350 mm", "1200 mm", "2050 mm"]  # All alike.')]
    assert batten.load(written(tmp_path, *pairs)) == batten.load(CLOTH / "sound.toml")
    options = "--blades", 2, "--no-solid", "--set", "joints=rigid", "--set", "damping=none"
    batten_cli("design", tmp_path / "case.toml", *options, "-o", output := tmp_path / "two.toml")
    assert (len(batten.load(output).blades), "# All alike." in output.read_text()) == (2, True)
    with pytest.raises(InputError, match=r"\[\[blade\]\] 1, position: 20.5 m is off the beam"):
        batten.load(written(tmp_path, *pairs, ("2050 mm", "20.5 m")))


def test_a_single_blade_table_is_edited_in_place(batten_cli, tmp_path):
    (case := tmp_path / "one.toml").write_text(
        "[[segment]]\nlength = 2.4  # Measured.\nbending_rigidity = 9e5\nmass_per_length = 20\n"
        "[blade]\nposition = 1\nstiffness = 2e7  # A guess.\n"
    )
    batten_cli("design", case, "--blades", 3, "-o", output := tmp_path / "three.toml")
    assert (len(batten.load(output).blades), output.read_text().count("#")) == (3, 2)
