"""The paper's formulas: true under its assumptions, and only there."""

import math
from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

from batten import RIGID, Damping, Fell
from batten.equations import shortcuts
from tests.equations.sleys import MU, reference
from tests.paths import CASES, DATA

DAMPING = Damping(bending=5e-5, fell=600, torsion=15)
LOOM, LOOM_HZ = reference("wide-loom")
BARE_BLADES = [replace(blade, mass=0.0, polar_inertia=0.0) for blade in LOOM.blades]
BARE = replace(LOOM, blades=BARE_BLADES, damping=DAMPING)
HELD = replace(BARE, blades=[replace(blade, twist_stiffness=RIGID) for blade in BARE_BLADES])
STEPPED = replace(BARE, segments=reference("stepped-three-span")[0].segments)


def worst(case, family, phase, name):
    return np.abs(shortcuts(case, 3, family, phase).formulas[name].errors).max()


@pytest.mark.parametrize(
    ("case", "family", "phase", "name"),
    [
        (replace(LOOM, damping=DAMPING), "bending", "free", "damped"),
        (BARE, "bending", "beat-up", "undamped"),
        (BARE, "bending", "beat-up", "damped"),
        (BARE, "torsion", "free", "undamped"),
        (BARE, "torsion", "beat-up", "undamped"),
        (replace(BARE, damping=Damping(fell=600)), "torsion", "beat-up", "damped"),
        (HELD, "torsion", "beat-up", "damped"),
    ],
)
def test_a_formula_is_true_under_its_assumptions(case, family, phase, name):
    assert worst(case, family, phase, name) < 1e-8


@pytest.mark.parametrize(
    ("case", "family", "phase", "name"),
    [
        (replace(LOOM, damping=DAMPING), "bending", "beat-up", "damped"),
        (replace(BARE, fell=Fell(4e5, end=2.0)), "bending", "beat-up", "undamped"),
        (STEPPED, "bending", "beat-up", "undamped"),
        (BARE, "bending", "beat-up", "damped_as_transcribed"),
        (LOOM, "torsion", "free", "undamped"),
        (STEPPED, "torsion", "beat-up", "undamped"),
        (BARE, "torsion", "free", "damped"),
    ],
)
def test_a_formula_is_false_without_them(case, family, phase, name):
    assert worst(case, family, phase, name) > 2e-4


def test_the_fell_shortcut_on_the_wide_loom():
    shortcut = shortcuts(LOOM).formulas["undamped"]
    free, beat_up = (np.array(LOOM_HZ[phase]["bending"][:6]) for phase in ("free", "beat-up"))
    assert_allclose(shortcut.hz, np.sqrt(free**2 + 4e5 / MU / math.tau**2))
    assert_allclose(shortcut.true_hz, beat_up)


def test_an_overdamped_formula_is_named():
    result = shortcuts(replace(BARE, damping=Damping(bending=2e-3)), 5, phase="free")
    assert str(result).count("overdamped") == 2 * result.damped.regimes.count("overdamped") > 0
    assert result.formulas["damped"].errors[-1] is None


def test_the_command_shows_both_families_in_both_phases(batten_cli):
    data = batten_cli("damping", CASES / "damped-loom.toml", "--modes", 2, "--json").json
    assert {family: list(data[family]) for family in data} == {
        "bending": ["free", "beat-up"],
        "torsion": ["free", "beat-up"],
    }
    ratios = 5e-5 * math.pi * np.array(LOOM_HZ["free"]["bending"][:2])
    assert_allclose(data["bending"]["free"]["damping_ratio"], ratios)
    formulas = data["bending"]["beat-up"]["shortcuts"]["formulas"]
    assert formulas["damped"]["true_hz"] == data["bending"]["beat-up"]["damped_hz"]


def test_the_command_works_without_damping_and_on_a_coupled_sley(batten_cli):
    run = batten_cli("damping", CASES / "wide-loom.toml", "--modes", 1)
    assert "no [damping]" in run.err
    assert "125.3089" in run.out
    assert "no formulas" in batten_cli("damping", DATA / "beams" / "coupled.toml").out
