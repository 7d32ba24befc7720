"""The traverse and the sinker against their papers, and linkages from other sources."""

import json
import math
from dataclasses import replace

import mpmath
import numpy as np
import pytest
from scipy.optimize import fsolve

import batten
from batten.linkages import LockError, assemblies, linkage, motion_law, shaft_range
from tests.linkages.builders import path, sinker
from tests.paths import CASES, DATA

REFERENCE = json.loads((DATA / "linkages" / "sinker.json").read_text())
GROUP = "P2-P3", "P3-P4", "P4-P6"


@pytest.fixture(scope="module")
def traverse():
    return linkage(batten.load(CASES / "traverse.toml"), 12)


def traverse_loops(time):
    """The paper's two loops solved by hand, `time` seconds after φ₁ = 0."""
    first, alpha = 50 * time, mpmath.pi / 3
    second = 2 * mpmath.pi - mpmath.acos((0.08 - 0.06 * mpmath.cos(first)) / 0.15)
    l4 = 0.03 * mpmath.sin(first - second) / mpmath.sin(alpha)
    return {
        "phi2": second,
        "eye_C": 0.06 * mpmath.sin(first) + 0.15 * mpmath.sin(second),
        "eye_E": 0.03 * mpmath.sin(first) + (l4 + 0.05) * mpmath.sin(second + alpha),
        "l4": l4,
        "s2": 0.03 * mpmath.sin(first - second - alpha) / mpmath.sin(alpha),
    }


@pytest.mark.parametrize(
    ("output", "order", "exact"),
    [
        ("phi2", 0, math.radians(280.7732782)),
        ("phi2", 1, 10.17941695),
        ("phi2", 2, 901.2799598),
        ("eye_C", 1, 2.883491547),
        ("eye_C", 2, -34.46035825),
        ("l4", 0, 0.03270884037),
        ("s2", 0, 0.02623363176),
        ("l4", 1, -0.4542545323),
        ("s2", 1, 0.9008579135),
        ("l4", 2, -41.58433686),
        ("s2", 2, -61.98770016),
    ],
)
def test_traverse_at_thirty_degrees(traverse, output, order, exact):
    assert traverse.outputs[output].derivatives[order][1] == pytest.approx(exact, rel=1e-9)


def test_traverse_follows_its_loops_all_the_way_round(traverse):
    with mpmath.workdps(30):
        for name, curve in traverse.outputs.items():
            for order, values in enumerate(curve.derivatives):
                exact = [
                    float(mpmath.diff(lambda t, n=name: traverse_loops(t)[n], angle / 50, order))
                    for angle in traverse.shaft_angles.tolist()
                ]
                assert values == pytest.approx(exact, abs=1e-13 * 50**order)


def test_printed_traverse_figures_stand_beside_the_exact_ones(traverse):
    figures = [one for output in traverse.cycle.outputs.values() for one in output.compared]
    assert len(figures) == 10
    assert all(0 < abs(one.reference / one.exact - 1) < 0.002 for one in figures)
    assert "901.2486    901.2799598" in str(traverse)


def test_traverse_cycle(traverse):
    eye = traverse.cycle.outputs["eye_C"]
    assert eye.stroke == pytest.approx(math.sqrt(0.21**2 - 0.08**2) - math.sqrt(0.09**2 - 0.08**2))
    for peak, value, angle in (
        (eye.peak_velocity, 5.384, 212.3),
        (eye.peak_acceleration, 392.6, 178),
    ):
        assert abs(peak.value) == pytest.approx(value, rel=1e-4)
        assert math.degrees(peak.angle) == pytest.approx(angle, abs=0.05)
    assert eye.peak_inertia_force.value == pytest.approx(0.02 * 392.6, rel=1e-4)
    heights = [float(traverse_loops(t)["eye_E"]) for t in np.linspace(0, math.tau / 50, 1500)]
    assert traverse.cycle.outputs["eye_E"].stroke == pytest.approx(np.ptp(heights), rel=1e-5)
    assert [group.dyad for group in traverse.structure.groups] == ["RRP", "RPP"]


@pytest.mark.parametrize("steps", [12, 3600])
def test_sinker_matches_forty_digit_arithmetic(steps):
    motion = linkage(sinker(), steps)
    found = 1e3 * np.array(motion.outputs["S"].derivatives)[:, :: steps // 12]
    assert pytest.approx(np.array(REFERENCE["rows"])[:, 1:], abs=1e-8) == found.T
    for name, place in REFERENCE["start_points_mm"].items():
        assert 1e3 * motion.points[name].value[0] == pytest.approx(place, abs=1e-6)


def test_sinker_structure_and_closure():
    motion = linkage(sinker(), 3600)
    assert motion.structure.mobility == 3
    assert [g.kind for g in motion.structure.groups] == ["class III, order IV", "RRR dyad (kind 1)"]
    lengths = {(2, 3): 110, (6, 8): 65, (7, 10): 140, (13, 14): 75, (3, 4): 180, (3, 5): 100}
    lengths |= {(4, 5): 90, (4, 6): 125, (4, 7): 80, (6, 7): 190, (12, 5): 175, (15, 14): 65}
    for (one, other), length in lengths.items():
        spans = np.abs(path(motion, f"P{one}") - path(motion, f"P{other}"))
        assert spans == pytest.approx(length / 1e3, abs=1e-14)
    coarse = linkage(sinker(), 4)
    for name, curve in motion.points.items():
        assert coarse.points[name].value == pytest.approx(curve.value[::900], abs=1e-14)


def sinker_loops(directions, shaft, side):
    """The group's three loops as the paper writes them, in millimetres."""

    def apex(base, first, second):
        along = (base**2 + first**2 - second**2) / (2 * base)
        return along, math.sqrt(first**2 - along**2)

    u, v, w = np.exp(1j * np.asarray(directions))
    p3 = 25 * np.exp(1j * shaft) + 110 * u
    p4 = p3 + 180 * v
    p5, p7 = (
        p3 + v * complex(*apex(180, 100, 90)),
        p4 + w * np.dot(apex(125, 80, 190), [1, side * 1j]),
    )
    return np.array(
        [
            abs(p4 + 125 * w - 100 - 15 * np.exp(-2j * shaft)) - 65,
            abs(p7 - 155 - 15 * np.exp(3j * shaft)) - 140,
            abs(p5 - 285 - 185j) - 175,
        ]
    )


@pytest.mark.parametrize("rough", [False, True])
@pytest.mark.parametrize(
    ("side", "expected"),
    [("left", (92.1875, 1.9574, 206.8342)), ("right", (88.8566, 360 - 18.0343, 181.9654))],
)
def test_papers_guess_leads_to_its_assembly(side, expected, rough):
    case = sinker(side)
    if rough:
        guess = {"P3": (0.025, 0.11), "P4": (0.205, 0.11), "P6": (0.08, 0.11)}
        case = replace(case, pose={**case.pose, **guess})
    motion = linkage(case, angles=[0])
    found = [math.degrees(motion.links[name].value[0]) for name in GROUP]
    assert found == pytest.approx(expected, abs=1e-4)


def test_other_handedness_locks_where_its_loops_become_singular():
    with pytest.raises(LockError, match=r"161\.79\d°, in group 1") as caught:
        linkage(sinker("right"), 4)
    near = linkage(sinker("right"), angles=np.radians([161.7]))

    def singular(x):
        slopes = [
            sinker_loops(x[:3] + h, x[3], -1) - sinker_loops(x[:3] - h, x[3], -1)
            for h in 1e-5 * np.eye(3)
        ]
        return [*sinker_loops(x[:3], x[3], -1), np.linalg.det(np.array(slopes) / 2e-3)]

    guess = [*(near.links[name].value[0] for name in GROUP), math.radians(161.7)]
    assert caught.value.angle == pytest.approx(fsolve(singular, guess, xtol=1e-9)[3], abs=1e-8)


def test_sinker_group_has_four_assemblies_and_each_can_be_chosen():
    found = assemblies(sinker())
    assert (len(found.groups[0].assemblies), found.groups[0].complete) == (4, True)
    for one in found.groups[0].assemblies:
        assert sinker_loops([one.links[name] for name in GROUP], 0, 1) == pytest.approx(
            0, abs=1e-10
        )
    assert len({one.points["P16"] for one in found.whole}) == 4
    for one in found.whole:
        motion = linkage(sinker(), angles=[0], assembly=one.numbers)
        assert motion.points["P16"].value[0] == pytest.approx(one.points["P16"], abs=1e-12)


@pytest.mark.parametrize("degrees", [40, 170, 290])
def test_no_assembly_of_the_sinker_escapes_the_list(degrees):
    shaft = math.radians(degrees)
    listed = [
        [one.links[n] for n in GROUP] for one in assemblies(sinker(), shaft).groups[0].assemblies
    ]
    met = set()
    for guess in np.random.default_rng(1).uniform(0, math.tau, (120, 3)):
        root = fsolve(sinker_loops, guess, (shaft, 1), full_output=True)[0]
        if np.abs(sinker_loops(root, shaft, 1)).max() < 1e-6:
            gaps = np.abs(np.exp(1j * np.array(listed)) - np.exp(1j * root)).max(axis=1)
            assert gaps.min() < 1e-6
            met.add(gaps.argmin())
    assert len(met) == len(listed)


def test_triad_has_six_assemblies():
    found = assemblies(batten.load(DATA / "linkages" / "triad.toml"))
    directions = [(math.degrees(one.links["V1-V2"]) + 180) % 360 - 180 for one in found.whole]
    expected = [-56.549, -2.712, 14.055, 33.557, 57.413, 122.206]
    assert sorted(directions) == pytest.approx(expected, abs=1e-3)
    assert "complete with probability one" in str(found)


@pytest.mark.parametrize(
    ("name", "angle", "point", "expected"),
    [
        (
            "teaching-four-bar",
            math.radians(30),
            "C",
            [
                4.67657875242 + 3.04645175319j,
                0.150027626131 - 0.00515015606367j,
                -3.09021478991 + 0.0986839835610j,
            ],
        ),
        (
            "watt-six-bar",
            1.2901740577287677,
            "E",
            [
                5.05271534843 + 5.47807010304j,
                -1.80749169464 + 9.94576467983j,
                -21.7449280587 - 11.7782736852j,
            ],
        ),
    ],
)
def test_pmks_verification(name, angle, point, expected):
    motion = linkage(batten.load(DATA / "linkages" / f"{name}.toml"), angles=[angle])
    assert [path(motion, point, order)[0] for order in range(3)] == pytest.approx(
        expected, rel=1e-9
    )


def test_watt_six_bar_rocks_through_about_eleven_degrees():
    low, high = shaft_range(batten.load(DATA / "linkages" / "watt-six-bar.toml"))
    assert math.degrees(high - low) == pytest.approx(11, abs=1)


def test_sley_drive_beats_up_at_zero_and_gives_its_law_per_radian():
    case = batten.load(CASES / "sley-drive.toml")
    motion, law = linkage(case, 64), motion_law(case, "sword", 64)
    assert math.sin(motion.cycle.outputs["sword"].greatest.angle / 2) == pytest.approx(0, abs=1e-5)
    assert law.is_angle
    assert not motion_law(case, "reed").is_angle
    spectrum, orders = np.fft.rfft(law.value), 1j * np.arange(33)
    assert law.velocity == pytest.approx(np.fft.irfft(spectrum * orders), abs=1e-12)
    assert law.acceleration == pytest.approx(np.fft.irfft(spectrum * orders**2), abs=1e-11)
    assert motion.outputs["sword"].velocity == pytest.approx(law.velocity * 10 * math.pi)
