"""Materials with fibres along their member, such as carbon. CalculiX checks them in test_deck."""

import math
from dataclasses import replace

import numpy as np
import pytest

import batten
from batten import BattenWarning, InputError, Sley
from batten._modal.joint_stresses import joint_gauges
from batten.fem.solid.mesh.build import solid_of
from batten.fem.solid.mesh.elasticity import LaidMaterial
from batten.fem.solid.solve.eigen import vibration
from batten.sections import Box, Material, Tube, segment
from tests.fatigue.sleys import load
from tests.solid.drawings import CARBON, sley

BOX = Box(front_to_back=0.08, height=0.06, wall=0.005)
BY_E_AND_G = replace(CARBON, transverse_modulus=None)
CASE = sley(BOX, CARBON, length=0.18, front_to_back=0.07)


@pytest.mark.parametrize(("along", "one", "other"), [(0, 1, 2), (2, 0, 1)])
def test_each_constant_has_its_meaning(along, one, other):
    material = replace(CARBON, transverse_shear_modulus=3e9, major_poissons_ratio=0.25)
    compliance = np.linalg.pinv(LaidMaterial(material, along).tensor.reshape(9, 9), 1e-9)
    strain = 1e9 * compliance.reshape(3, 3, 3, 3)
    pulled = [strain[i, i, along, along] for i in (along, one, other)]
    assert pulled == pytest.approx(np.array([1, -0.25, -0.25]) / 130)
    assert [strain[i, i, one, one] for i in (one, other)] == pytest.approx([1 / 9, -0.5 / 9])
    shears = [4 * strain[i, j, i, j] for i, j in ((along, one), (along, other), (one, other))]
    assert shears == pytest.approx([1 / 5, 1 / 5, 1 / 3])


def test_the_ring_mode_of_a_thin_tube_has_the_modulus_across_the_fibres():
    radius, wall = 0.1, 0.002
    tube = Sley([segment(0.8, Tube(diameter=2 * radius + wall, wall=wall), CARBON)], spatial=True)
    # Rayleigh's inextensional mode, with an orthotropic plate's rigidity.
    plate = 9e9 * wall**2 / (12 * 1600 * (1 - 0.3**2 * 9 / 130))
    hz = vibration(solid_of(tube).body, 7, 1e5).hz[6]
    assert hz == pytest.approx(math.sqrt(7.2 * plate) / radius**2 / math.tau, rel=0.01)


@pytest.mark.filterwarnings("ignore:.*its walls have modes")
@pytest.mark.parametrize("blades", [{}, {"blade.material": CARBON}], ids=["steel", "carbon"])
def test_the_frame_follows_the_solid_where_rigid_joints_do_not(blades):
    case = batten.changed(CASE, blades)
    solid = vibration(solid_of(case, fineness=0.7).body, 3).hz
    assert batten.modes(case, 3, method="fem").hz == pytest.approx(solid, rel=0.04)
    assert batten.modes(replace(case, joints="rigid"), 3, method="fem").hz[0] > 1.1 * solid[0]


def test_the_stress_along_the_fibres_is_that_of_beam_theory():
    case = batten.changed(CASE, {"blade.1.position": 1.0})
    gauges = joint_gauges(case, case.blades[0])
    on_top = np.abs(gauges.rows[gauges.points[:, 2] > 0.029, :, 11])
    assert on_top.max() == pytest.approx(0.04 / BOX.properties.second_moment, rel=0.05)


def test_what_is_assumed_is_said_and_is_what_is_used():
    case = batten.changed(CASE, {"segment.material": BY_E_AND_G})
    with pytest.warns(BattenWarning, match="E₂ = 2G = 10 GPa.* give its transverse_modulus"):
        assumed = batten.modes(case, 1, method="fem").hz
    given = batten.changed(case, {"segment.material.transverse_modulus": "10 GPa"})
    assert batten.modes(given, 1, method="fem").hz == pytest.approx(assumed, rel=1e-9)
    assert assumed > batten.modes(CASE, 1, method="fem").hz


def test_the_keys_are_read_and_saved(tmp_path):
    keys = {"E1": "130 GPa", "G12": "5 GPa", "E2": "9 GPa", "G23": "3 GPa", "nu12": 0.25}
    case = batten.changed(CASE, {"segment.material": keys | {"rho": 1600}})
    batten.save(case, path := tmp_path / "carbon.toml")
    expected = replace(CARBON, transverse_shear_modulus=3e9, major_poissons_ratio=0.25)
    assert batten.load(path).segments[0].material == expected


@pytest.mark.parametrize(
    "wrong",
    [{"transverse_shear_modulus": 1e9}, {"major_poissons_ratio": 3}, {"transverse_modulus": 9e12}],
)
def test_constants_that_no_material_has_are_refused(wrong):
    with pytest.raises(InputError, match=f"{next(iter(wrong))}: .*too large for these moduli"):
        Material(youngs_modulus=130e9, shear_modulus=5e9, density=1600, **wrong)


def test_poissons_ratio_does_not_stand_for_the_shear_modulus_of_fibres():
    with pytest.raises(InputError, match="major_poissons_ratio"):
        batten.changed(CASE, {"segment.material.nu": 0.3})


def test_it_is_never_said_to_last_whatever_its_classes():
    classes = {f"{kind}_class": 5e9 for kind in ("joint", "connection", "beam", "blade")}
    case = replace(load("whole", segment__material=CARBON), joints="rigid")
    with pytest.warns(BattenWarning) as caught:
        found = batten.response(
            replace(case, fatigue=batten.Fatigue(**classes, yield_strength=2e9))
        )
    assert any("not judged in a material with fibres" in str(each.message) for each in caught)
    assert found.hot_spot.peak > 0
    assert (found.life_hours, found.life.lasts) == (None, False)


def test_design_and_report_both_fail_a_beam_that_only_rigid_joints_pass(batten_cli, tmp_path):
    case = replace(batten.changed(CASE, {"segment.material": BY_E_AND_G}), joints="rigid")
    least = 0.95 * batten.modes(case, 1, method="fem").hz[0]
    brief = batten.DesignBrief(blades="present", min_frequency=least, ranges=False, advice=False)
    batten.save(replace(case, design=brief), path := tmp_path / "carbon.toml")
    for run in (batten_cli("design", path), batten_cli("report", path, "-o", tmp_path / "r.html")):
        assert run.status == 1
        assert "give its transverse_modulus" in " ".join(run.err.split())
