"""The paper's equations, corrected and as transcribed."""

import math
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

import batten
from batten import RIGID, Blade, Fell, InputError, Mass, Segment, Sley, SolverError, verify
from batten.equations import LAYOUTS, SLIPS, named_layout, paper_matrix, paper_modes, three_spans
from tests.equations.sleys import (
    BEAM,
    EI,
    GJ,
    IP,
    LENGTH,
    PINNED,
    PINNED_HZ,
    SHAFT,
    reference,
    three_span_matrix,
)
from tests.paths import CASES, ROOT

STEPPED, STEPPED_HZ = reference("stepped-three-span")
COVERED = [
    *("forty-pins", "micron-apart", "one-pin", "repeated", "same-position", "stepped-three-span"),
    *("stiff-partial-fell", "unsupported", "very-soft", "very-stiff", "wide-loom"),
]


def in_manual(hz):
    manual = (ROOT / "docs" / "equations.md").read_text(encoding="utf-8")
    return f"| {', '.join(f'{value:.4f}' for value in hz)} |" in manual


@pytest.mark.parametrize("name", COVERED)
def test_the_corrected_roots_are_the_reference_values(name):
    case, phases = reference(name)
    for phase, families in phases.items():
        for family, hz in families.items():
            assert_allclose(paper_modes(case, 4, family, phase).hz, hz[:4], rtol=1e-13)


@pytest.mark.parametrize("name", ["stepped-three-span", "repeated", "unsupported"])
@pytest.mark.parametrize("family", ["bending", "torsion"])
def test_the_corrected_form_passes(name, family):
    case, hz = reference(name)
    result = verify(case, family=family, phase=case.phases[-1])
    assert result.passed
    assert_allclose(result.roots_hz, hz[case.phases[-1]][family][:6], rtol=1e-13)


def test_precision_is_raised_for_high_modes():
    modes, x = paper_modes(PINNED, 40), np.linspace(0, LENGTH, 23)
    assert_allclose(modes.hz, PINNED_HZ[0] * np.arange(1, 41) ** 2, rtol=1e-13)
    # sin = T − V, and B comes out as +1 or −1.
    expected = modes.coefficients[-1, 0, 1] * np.sin(40 * math.pi * x / LENGTH)
    assert_allclose(modes.shape(x)[-1], expected, atol=1e-12)


def test_a_precision_out_of_reach_is_said():
    with pytest.raises(SolverError, match="digits"):
        paper_modes(replace(PINNED, fell=Fell(1e25)), phase="beat-up")


def test_a_root_of_many_equal_bays_has_their_multiplicity():
    clamps = [Blade(n * LENGTH, twist_stiffness=RIGID) for n in range(9)]
    hz = paper_modes(Sley([SHAFT] * 8, clamps), 9).hz
    assert_allclose(hz, math.sqrt(GJ / IP) / (2 * LENGTH) * np.array([1] * 8 + [2]), rtol=1e-13)


def test_a_massless_beam_has_its_few_modes():
    light = replace(BEAM, mass_per_length=0.0)
    case = Sley([light], PINNED.blades, masses=[Mass(LENGTH / 2, mass=5.0)])
    result = verify(case)
    assert result.passed
    assert_allclose(result.roots_hz, [math.sqrt(48 * EI / LENGTH**3 / 5) / math.tau])
    assert "has only 1" in str(paper_modes(case))


def test_the_roots_need_neither_solver():
    script = (
        "import sys, batten; case = batten.load(sys.argv[1]);"
        "from batten.equations import paper_modes;"
        "paper_modes(case, 2); paper_modes(case, 1, slips='row-4');"
        "print([name for name in ('analytic.beam', 'fem') if name in sys.modules])"
    )
    command = [sys.executable, "-c", script, CASES / "stepped-sley.toml"]
    assert subprocess.run(command, capture_output=True, text=True, check=True).stdout == "[]\n"


def test_the_matrix_is_system_7_row_for_row():
    assert_allclose(paper_matrix(STEPPED, 900.0), three_span_matrix(900.0), rtol=1e-12)


def test_the_torsion_matrix_as_transcribed_is_determinant_17():
    q, (g1, g2, g3), outer, inner = 0.7, 0.7 * np.array([370e3, 600e3, 370e3]), 150e3, 220e3
    (s1, s2, s3), (c1, c2, c3) = (f(q * np.array([1.3, 1.6, 1.3])) for f in (np.sin, np.cos))
    published = [
        [g1, -outer, 0, 0, 0, 0],
        [g1 * c1 + inner * s1, -g1 * s1 + inner * c1, -g2, 0, 0, 0],
        [0, 0, g2 * c2 + inner * s2, -g2 * s2 + inner * c2, -g3, 0],
        [0, 0, 0, 0, g3 * c3 + outer * s3, -g3 * s3 + outer * c3],
        [s1, c1, 0, -1, 0, 0],
        [0, 0, s2, c2, 0, -1],
    ]
    matrix = paper_matrix(STEPPED, q * math.sqrt(GJ / IP), slips=SLIPS["torsion"])
    assert_allclose(matrix, published, rtol=1e-12)


@pytest.mark.parametrize(
    ("slips", "hz", "rows"),
    [  # Computed apart from Batten, from the twelve rows as transcribed.
        (["slope-spring"], [142.4609, 166.1380, 195.8132], [1, 3, 9, 11]),
        (["inner-spring"], [103.2597, 126.7316, 148.2618], [4, 10]),
        (["row-4"], [127.5681, 145.5957, 150.8306], [4]),
        (["row-9"], [127.7238, 145.6205, 150.9332], [9]),
        (["row-11"], [127.6182, 145.3693, 150.6246], [11]),
        ([], [103.4896, 147.3321, 193.2008], [1, 3, 4, 9, 10, 11]),
    ],
)
def test_each_slip_has_its_effect_and_its_rows(slips, hz, rows):
    result = verify(STEPPED, "paper-as-transcribed", 3, slips=slips)
    assert_allclose(result.roots_hz, hz, atol=6e-5)
    assert_allclose(result.missed_hz, STEPPED_HZ["free"]["bending"][:3])
    assert [wrong.row for wrong in result.wrong_rows] == rows
    assert in_manual(result.roots_hz)


@pytest.mark.parametrize("slip", SLIPS["torsion"])
def test_the_manual_lists_the_torsion_slips(slip):
    assert in_manual(paper_modes(STEPPED, 3, slips=[slip]).hz)


def test_torsion_slips_matter_only_where_their_assumptions_fail():
    uniform, _ = reference("wide-loom")
    assert verify(uniform, count=3, slips=["one-wave-number"])
    assert not verify(STEPPED, count=3, slips=["one-wave-number"])
    bare = replace(uniform, blades=[replace(blade, polar_inertia=0.0) for blade in uniform.blades])
    assert_allclose(
        paper_modes(uniform, 3, slips=["no-blade-inertia"]).hz, batten.modes(bare, 3, "torsion").hz
    )


@pytest.mark.parametrize("name", [*LAYOUTS, "wide-loom"])
def test_a_slip_in_the_data_is_the_sley_with_those_data(name):
    """Written with c₁ for c₂, the equation is right for a sley whose inner springs are c₁."""
    case = batten.load(CASES / f"{name}.toml")
    first = case.blades[0]
    c1 = 0.0 if name == "two-blades-set-in" else first.stiffness
    places = {
        "two-blades-at-ends": [1.4, 2.8],
        "two-blades-set-in": [1.3, 2.9],
        "three-blades-two-driven": [2.1, 2.1],
        "three-blades-all-driven": [2.1, 2.1],
    }.get(name, [blade.position for blade in case.blades[1:-1]])
    blades = [replace(b, stiffness=0.0) if b.position in places else b for b in case.blades]
    other = replace(case, blades=[*blades, *(Blade(x, stiffness=c1) for x in places)])
    expected = batten.modes(other, 5).hz
    found = paper_modes(case, 2, slips=["inner-spring"]).hz
    assert_allclose(found, expected[expected > 0][:2], rtol=1e-10)


@pytest.mark.parametrize(
    ("name", "equation", "message"),
    [
        ("forty-pins", "paper-as-transcribed", "two, three or four places, and this sley has 40"),
        ("unsupported", "paper-as-transcribed", "this sley has 0"),
        ("timoshenko", "paper", "do not cover Timoshenko"),
        ("coupled", "paper", "do not cover bending coupled"),
    ],
)
def test_what_the_paper_does_not_cover_is_refused(name, equation, message):
    with pytest.raises(InputError, match=message):
        verify(reference(name)[0], equation)


def test_the_slips_at_beat_up_shift_with_a_uniform_fell():
    """With no blade mass, the fell only adds k/μ to p², in a wrong equation as in a right one."""
    case = batten.load(CASES / "four-blades-two-driven.toml")
    case = replace(case, blades=[replace(blade, mass=0.0) for blade in case.blades])
    free, beat_up = (verify(case, "paper-as-transcribed", 3, phase=p).roots_hz for p in case.phases)
    cut_off = math.sqrt(4e5 / 21.7) / math.tau
    assert_allclose(beat_up[beat_up > cut_off][:2], np.hypot(free[:2], cut_off))


def test_the_slips_take_no_rigid_support():
    with pytest.raises(InputError, match="no rigid supports"):
        verify(PINNED, "paper-as-transcribed")


@pytest.mark.parametrize(
    ("name", "family", "phase"),
    [
        ("stepped-three-span", "bending", "free"),
        ("stepped-three-span", "torsion", "beat-up"),
        ("stiff-partial-fell", "bending", "beat-up"),
        ("repeated", "bending", "free"),
        ("unsupported", "bending", "free"),
    ],
)
def test_the_shapes_span_the_exact_ones(name, family, phase):
    case, x = reference(name)[0], np.linspace(0, 4.2, 31)
    paper, exact = paper_modes(case, 4, family, phase), batten.modes(case, 4, family, phase=phase)
    for hz, shape in zip(exact.hz, exact.shape(x), strict=True):
        twins = paper.shape(x)[np.isclose(paper.hz, hz)].T
        assert_allclose(twins @ np.linalg.lstsq(twins, shape)[0], shape, atol=1e-8)


def test_the_coefficients_solve_system_9():
    modes = paper_modes(STEPPED, 2)
    for hz, coefficients in zip(modes.hz, modes.coefficients, strict=True):
        rows = three_span_matrix(math.tau * hz)[:-1]
        assert_allclose(coefficients.ravel(), [1, *np.linalg.solve(rows[:, 1:], -rows[:, 0])])


def _segments(*lengths):
    data = {"torsional_rigidity": GJ, "polar_inertia_per_length": IP}
    return [Segment(n, bending_rigidity=EI, mass_per_length=21.7, **data) for n in lengths]


BLADE = Blade(
    0, stiffness=2e7, slope_stiffness=4e4, twist_stiffness=15e4, mass=6, polar_inertia=0.02
)


@pytest.mark.parametrize("name", LAYOUTS)
def test_a_named_layout_is_its_example(name):
    segments = _segments(2.1, 2.1) if name.startswith("three") else _segments(1.3, 1.6, 1.3)
    built, example = named_layout(name, segments, BLADE), batten.load(CASES / f"{name}.toml")
    for family in built.families:
        assert_allclose(paper_modes(built, 3, family).hz, batten.modes(example, 3, family).hz)


@pytest.mark.parametrize(
    ("name", "c1", "m1", "c2", "m2"),
    [
        ("two-blades-at-ends", 2e7, 6, 0, 0),
        ("two-blades-set-in", 0, 0, 2e7, 6),
        ("three-blades-two-driven", 2e7, 6, 0, 3),
        ("three-blades-all-driven", 2e7, 6, 1e7, 3),
        ("four-blades-two-driven", 0, 6, 2e7, 6),
    ],
)
def test_a_literal_layout_is_the_three_span_model_under_its_conditions(name, c1, m1, c2, m2):
    segments = _segments(2.1, 2.1) if name.startswith("three") else _segments(1.3, 1.6, 1.3)
    outer, inner = replace(BLADE, stiffness=c1, mass=m1), replace(BLADE, stiffness=c2, mass=m2)
    expected = batten.modes(three_spans(segments, outer, inner), 3).hz
    assert_allclose(batten.modes(named_layout(name, segments, BLADE, literal=True), 3).hz, expected)
    physical = batten.modes(named_layout(name, segments, BLADE), 3).hz
    assert np.allclose(physical, expected, rtol=1e-6) == name.startswith("four")


def test_a_layout_needs_its_spans():
    with pytest.raises(InputError, match="has 2 spans"):
        named_layout("three-blades-all-driven", _segments(1, 1, 1), BLADE)
    with pytest.raises(InputError, match="three segments"):
        three_spans(_segments(1), BLADE, BLADE)
