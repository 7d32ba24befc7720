"""What is concluded from the running figures."""

import math
import warnings
from dataclasses import replace

import numpy as np
import pytest

import batten
from batten import BattenWarning, Blade, Drive, Harmonic, LinkageMotion, Segment, Sley
from batten.linkages import Output
from batten.sections import ALUMINIUM, Box, Round
from tests.cloth.sleys import CLOTH, sound
from tests.linkages.builders import scotch_yoke
from tests.report.pages import finding
from tests.response.cams import sley_with

QUICK = {"solid": False, "cures": False}


@pytest.mark.filterwarnings("ignore::batten.BattenWarning")
@pytest.mark.parametrize(
    "limit", [{"max_unevenness": 5.0}, {"max_deviation": 0.005}, {"min_frequency": 9}]
)
def test_a_reed_that_never_touches_the_cloth_meets_nothing(limit):
    case = sound(rocking_shaft__bearing_stiffness=5e5, drive__speed_range=[500, 520])
    response, layout = (
        batten.response(case),
        batten.design(case, "present", **limit, **QUICK).chosen,
    )
    assert (response.contact.touches.any(), response.contact.force_spread) == (False, 1.0)
    assert (layout.meets, layout.top_speed) == (False, None)
    assert "never touches the cloth" in layout.shortfalls[0]


def test_no_limit_is_met_beyond_the_linear_model():
    """At resonance the beam moves by half its radius, and stays nearly straight."""
    hz = batten.modes(sley_with(None, 4e4), 1).hz[0]
    drive = Drive(60 * hz, [Harmonic(1, 0.01)], radius=0.5)
    case = replace(sley_with(drive, 4e4), damping=batten.Damping(ratio=0.01))
    with pytest.warns(BattenWarning, match="beyond a linear model"):
        layout = batten.design(case, "present", max_deviation=0.005, above_loom_speed=False).chosen
    assert layout.deviation < 0.005
    assert "too large for a linear model" in layout.shortfalls[0]


def test_the_top_speed_stops_below_a_resonance_that_is_beyond_the_linear_model():
    """A symmetric sley has no skew there, nor anywhere."""
    beam = Segment(2.0, bending_rigidity=2e4, mass_per_length=20)
    drive = Drive(200, [Harmonic(1, 0.05), Harmonic(3, 0.002)], speed_range=(150, 200))
    blades = [Blade(x, stiffness=batten.RIGID) for x in (0, 2)]
    case = Sley([beam], blades, drive=drive, damping=batten.Damping(ratio=0.01))
    layout, critical = (
        batten.design(case, "present", max_skew=1e-4).chosen,
        20 * math.pi / 8 * 1e3**0.5,
    )
    assert (layout.meets, layout.skew) == (True, 0)
    assert 0.8 * critical < layout.top_speed < critical


def test_response_names_the_limits_that_it_finds_broken(batten_cli):
    limits = "--set", "design.max_deviation=0.15 mm", "--method", "exact", "--json"
    bow, skew, *_ = batten_cli("response", CLOTH / "one-sided.toml", *limits).json["verdict"]
    assert bow.startswith("The pick is bowed by 0.2")
    assert "driven from the right" in skew


def cranked(**changes):
    case = sound(**changes)
    motion = LinkageMotion(batten.load(CLOTH / "crank.toml"))
    return replace(case, drive=Drive(500, motion, angular=True, reverse=True))


@pytest.mark.parametrize("shaft", [{}, {"rocking_shaft__section": Round(diameter=0.1)}])
def test_the_shafts_mass_does_not_shake_the_frame(shaft):
    """The beam, the reed and the blades have 3.80 kg·m about the pivot."""
    forces = batten.drive_forces(cranked(**shaft))
    assert forces.cycle.figures["shaking force"].peak.value == pytest.approx(3651, rel=2e-3)


def test_a_rocking_sley_on_a_yoke_shakes_by_its_first_moment_and_loads_by_its_inertia():
    """3.80 kg·m and 0.983 kg·m², at a radius of 0.21 m and a stroke of 0.1 m."""
    yoke = replace(scotch_yoke(), outputs=[Output("x", point="Y")])
    forces = batten.drive_forces(replace(sound(fell=None), drive=Drive(300, LinkageMotion(yoke))))
    peak, figures = 0.05 * (10 * math.pi) ** 2, forces.cycle.figures
    assert figures["shaking force"].peak.value == pytest.approx(3.80 / 0.21 * peak, rel=3e-3)
    assert np.ptp(forces.shaft_torque) == pytest.approx(0.983 / 0.21**2 * peak * 0.05, rel=3e-3)


@pytest.mark.parametrize("ranges", [True, False])
def test_a_brief_of_frequencies_does_not_pass_a_reed_that_never_leaves_the_cloth(ranges):
    brief = QUICK | {"ranges": ranges}
    with pytest.warns(BattenWarning, match="never leave"):
        study = batten.design(sound(fell__penetration=0.13), "present", min_frequency=20, **brief)
    assert "cannot weave" in study.verdict[0]
    assert not study.meets


def test_other_springs_are_part_of_the_recommendation():
    study = batten.design(sley_with(None), 2, min_frequency=20, blade=Blade(0, stiffness=8e7))
    assert "The new blades are as [design.blade] describes them." in study.verdict


def test_the_rod_carries_the_drives_torque_with_its_vibration(tmp_path):
    case = cranked(rocking_shaft__drive_stiffness=1e5)
    links = [replace(link, mass=0.0, inertia=0.0) for link in case.drive.motion.linkage.links]
    linkage = replace(case.drive.motion.linkage, links=links)
    case = replace(case, drive=replace(case.drive, motion=LinkageMotion(linkage)))
    running = batten.response(case)
    turned = batten.linkage(linkage, len(running.drive_load)).links
    rod = np.abs(running.drive_load / (0.19 * np.sin(turned["lever"].value - turned["rod"].value)))
    verdict = batten.report(
        replace(case, design=batten.DesignBrief(blades="present", **QUICK)), tmp_path / "r.html", 1
    )
    assert finding(verdict, "Rod force").value == f"{rod.max() / 1e3:.3g} kN at most"
    assert abs(np.abs(batten.drive_forces(case).rods["rod"]).max() / rod.max() - 1) > 0.02


def test_a_sweep_names_the_true_peaks_and_quiet_speeds():
    case = sley_with(Drive(300, [Harmonic(1, 0.05)], beat_up_force=8e3), 5e6, 6e-5)
    sweep, speeds = batten.speed_sweep(case, (300, 360), 5), np.linspace(300, 360, 121)
    dense = np.array([batten.response(case, speed).beat_up_deviation for speed in speeds])
    tops = np.flatnonzero((dense[1:-1] > dense[:-2]) & (dense[1:-1] > dense[2:])) + 1
    tops = tops[dense[tops] > dense.max() / 3]
    peaks = [peak for peak in sweep.peaks if peak.figure == "beat_up_deviation"]
    assert sorted(p.picks_per_minute for p in peaks[: len(tops)]) == pytest.approx(
        speeds[tops], abs=0.6
    )
    assert len(tops) > 1
    assert peaks[0].value == pytest.approx(dense.max(), rel=0.01)
    assert sweep.quiet[0].value < 1.05 * dense.min()
    cause = peaks[0].cause
    assert cause.order == round(60 * cause.hz / peaks[0].picks_per_minute)


def test_the_verdict_describes_all_that_it_recommends():
    rods = {"drives": None, "drive_stiffness": None, "rod_height": 0.15, "rod_stiffness": 2e8}
    case = sound(
        drive=None, blade__2__driven=False, **{f"rocking_shaft__{k}": v for k, v in rods.items()}
    )
    section = Box(front_to_back=0.07, height=0.05, wall=0.004)
    study = batten.design(case, 3, min_frequency=60, sections=[section], **QUICK)
    verdict = " ".join(study.verdict)
    assert study.chosen.case.segments[0].section == section
    assert f"stand at {1e3 * study.chosen.positions[0]:.1f}".removesuffix(".0") in verdict
    assert "This layout needs 3 rods. The present sley has 2" in verdict


@pytest.mark.parametrize("method", ["exact", "fem"])
def test_shear_is_warned_of_where_it_lowers_a_mode(method):
    """This tube's fifth mode was measured by K. Cantilina at 2,913 Hz, 16 % below plain theory."""
    box = Box(front_to_back=0.0381, height=0.0381, wall=0.003175)
    tube = Sley([Segment(0.634, section=box, material=ALUMINIUM)])
    with pytest.warns(BattenWarning, match=r"shear, which lowers mode 3 .* mode 5 by 1[56]%"):
        batten.modes(tube, 5, "bending", method)
    with warnings.catch_warnings(action="error"):
        batten.modes(Sley([replace(tube.segments[0], length=2.0)]), 5, "bending", method)


def test_a_solid_that_cannot_be_had_is_the_same_doubt_in_design_and_report(batten_cli, tmp_path):
    incompressible = {"E": "70 GPa", "nu": 0.49, "density": "2.7 g/cm^3"}
    brief = {"blades": "present", "min_frequency": 60}
    batten.save(
        sound(drive=None, segment__material=incompressible, design=brief),
        case := tmp_path / "c.toml",
    )
    for run in (batten_cli("design", case), batten_cli("report", case, "-o", tmp_path / "r.html")):
        assert run.status == 0
        assert "give [design] solid = false" in " ".join(run.err.split())
