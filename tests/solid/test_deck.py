"""CalculiX itself solves the deck."""

import re
import shutil
import subprocess
from dataclasses import replace

import pytest

import batten
from batten import RIGID, Blade, Fell, Mass, Sley
from batten._export.deck import write_deck
from batten._modal.solid.modes import meshed
from batten.fem.solid.solve.eigen import vibration
from batten.sections import STEEL, Material, Rectangle, Round, segment
from tests.paths import CASES
from tests.solid.drawings import CARBON, REED, blade, shaft, sley
from tests.views.tools import AWKWARD_TITLE, require

BAR = Rectangle(front_to_back=0.08, height=0.05)
MASSLESS = Material(youngs_modulus=2e11, shear_modulus=8e10, density=0)


def calculix(deck):
    require(shutil.which("ccx"), "CalculiX (ccx)")
    run = subprocess.run(["ccx", deck.stem], cwd=deck.parent, capture_output=True, check=True)
    assert b"ERROR" not in run.stdout
    table = deck.with_suffix(".dat").read_text().split("P A R T")[0]
    return [float(hz) for hz in re.findall(r"^ +\d+ +\S+E\S+ +\S+ +(\S+)", table, re.MULTILINE)]


def with_everything():
    weights = {
        "hubs": [batten.Hub(0.7, mass=4, polar_inertia=0.02, rotary_inertia=0.015)],
        "counterweights": [batten.Counterweight(1.2, mass=9, below=0.1, behind=0.03)],
    }
    case = sley(BAR, reed=REED, shaft=replace(shaft(rod_height=0.3, rod_stiffness=5e7), **weights))
    fitting = Mass(0.9, mass=3, mass_offset=0.1, rotary_inertia=0.01)
    return replace(case, masses=[fitting], fell=Fell(2e6, arm=0.1), title=AWKWARD_TITLE)


def with_a_post_and_a_hinge():
    blades = [blade(0.4, section=Round(diameter=0.05)), blade(1.6, driven=False, material=MASSLESS)]
    return replace(sley(BAR), blades=blades)


def with_fibres():
    """They run along the beam, and up one blade."""
    blades = [blade(0.4, material=replace(CARBON, major_poissons_ratio=0.4)), blade(1.6)]
    return replace(sley(BAR, CARBON), blades=blades)


def free_lengthwise():
    blades = [
        Blade(x, stiffness=2e7, vertical_stiffness=RIGID, twist_stiffness=1e5) for x in (0, 1.6)
    ]
    return Sley([segment(2.0, Round(diameter=0.07), STEEL)], blades, spatial=True)


@pytest.mark.parametrize(
    "build", [with_everything, with_a_post_and_a_hinge, with_fibres, free_lengthwise]
)
def test_calculix_finds_the_same_modes(build, tmp_path):
    case, deck = build(), tmp_path / "sley.inp"
    write_deck(case, deck, 6, "beat-up", 0.3)
    ours = vibration(meshed(case, 6, "beat-up", 0.3).body, 6, 1e4).hz
    assert calculix(deck) == pytest.approx(ours, rel=5e-4, abs=0.05)


def test_the_command_writes_the_deck_of_the_modes_that_it_prints(batten_cli, tmp_path):
    path, deck = tmp_path / "bar.toml", tmp_path / "bar.inp"
    batten.save(Sley([segment(1.0, BAR, STEEL, reed=REED)], spatial=True), path)
    assert batten_cli("export", path, "-o", deck, "--modes", 9).status == 0
    ours = batten_cli("modes", path, "--method", "solid", "--modes", 9, "--json").json
    assert calculix(deck) == pytest.approx(ours["spatial"]["solid_hz"], rel=5e-4, abs=0.1)


def test_a_case_with_no_drawing_leaves_an_earlier_deck_whole(tmp_path):
    (deck := tmp_path / "sley.inp").write_text("earlier")
    with pytest.raises(batten.InputError, match="needs a drawn sley"):
        write_deck(batten.load(CASES / "wide-loom.toml"), deck)
    assert deck.read_text() == "earlier"
