"""The exact solver's own algebra, against SciPy's and NumPy's."""

from dataclasses import replace
from functools import reduce
from itertools import pairwise

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.linalg import expm, matrix_balance

import batten
from batten import sections
from batten.analytic.frame.elimination import Pattern
from batten.analytic.frame.runs import RUN_PHASE, runs_of
from batten.analytic.frame.spans import LENGTH, spans_of, wave_number
from batten.analytic.frame.steps import steps_of
from batten.model.frame.build import frame_of

CHANNEL = sections.Channel(
    front_to_back=0.08, height=0.06, web_thickness=0.004, flange_thickness=0.006, opening="front"
)
REED = sections.Reed(mass_per_length=2.0, offset=0.07, height=0.1)
TAPER = batten.Blade(
    0.4, length=0.3, front_to_back=(0.16, 0.04), thickness=(0.03, 0.01), material=sections.STEEL
)
SLEY = batten.Sley(
    [sections.segment(1.5, CHANNEL, sections.ALUMINIUM, reed=REED)],
    [TAPER],
    fell=batten.Fell(stiffness=2e6, arm=0.09, start=0.2, end=1.3),
    joints="rigid",
)


def assert_same_transfer(found, rates):
    """In units that make its entries alike in size."""
    balanced, (units, _) = matrix_balance(np.sum(rates, axis=0), permute=False, separate=True)
    scale = units / units[:, None]
    expected = reduce(np.matmul, [expm(each * scale) for each in rates[::-1]])
    assert_allclose(found * scale, expected, atol=1e-13 * np.abs(expm(balanced)).max(), rtol=0)


@pytest.mark.parametrize("theory", ["timoshenko", "euler-bernoulli"])
@pytest.mark.parametrize("eigenvalue", [1.0, 1e6, 1e9])
def test_a_steps_exponential_with_warping_a_reed_and_a_fell(theory, eigenvalue):
    beam = frame_of(replace(SLEY, theory=theory), "beat-up").beam
    assert beam.warps.all()
    steps = steps_of(beam, spans := spans_of(beam), eigenvalue)
    found = steps.transfers(np.array([eigenvalue]))[0]
    for transfer, (start, end) in zip(found, pairwise(steps.nodes), strict=True):
        still, inertia = spans.rates[beam.stretch_at((start + end) / 2)]
        assert_same_transfer(transfer, [(still + eigenvalue * inertia) * (end - start)])


@pytest.mark.parametrize("pairs", [1, 3, 8])
def test_a_runs_polynomial_is_the_product_of_its_spans_as_far_as_it_is_used(pairs):
    leg = frame_of(SLEY, "free").legs[0].member
    spans, runs = spans_of(leg), runs_of(leg.taper, tuple(leg.stations), pairs)
    tried = np.geomspace(1, 1e14, 300)
    for (start, end), sizes, terms in zip(pairwise(runs.ends), *runs[1:], strict=True):
        top = tried[wave_number(sizes, tried) * sizes[LENGTH] < RUN_PHASE][-1]
        rates = (spans.rates[:, 0] + top * spans.rates[:, 1]) * spans.sizes[:, :1, None]
        assert_same_transfer(np.polynomial.polynomial.polyval(top, terms), rates[start:end])


@pytest.mark.filterwarnings("ignore::batten.errors.BattenWarning")
def test_no_mode_is_missed_where_a_taper_passes_from_its_runs_to_its_spans():
    stub = batten.Sley(
        [
            sections.segment(
                0.1, sections.Rectangle(front_to_back=0.05, height=0.05), sections.STEEL
            )
        ],
        [replace(TAPER, position=0.05, length=1.0)],
        joints="rigid",
    )
    leg, exact = frame_of(stub, "free").legs[0].member, batten.modes(stub, 60)
    sizes = runs_of(leg.taper, tuple(leg.stations)).sizes
    phases = [wave_number(sizes.T, exact.omega[n] ** 2) * sizes[:, LENGTH] for n in (0, -1)]
    assert phases[0].max() < RUN_PHASE < phases[1].min()
    assert_allclose(exact.hz, batten.modes(stub, 60, method="fem").hz, rtol=2e-4)


@pytest.mark.parametrize("cases", [1, 8, 19])
def test_elimination_with_no_diagonal_entries_that_share_a_place_and_unused_unknowns(cases):
    random, size = np.random.default_rng(cases), 300
    along = np.arange(size).repeat(6)
    offsets = np.tile([1, -1, 1, 7, -23, 40], size)
    names = random.permutation(size + 5)[:size]
    rows, columns = names[along], names[(along + offsets) % size]
    values, right = random.normal(size=(3, len(rows))), random.normal(size=(3, size + 5, cases))
    found = Pattern(rows, columns, size + 5).solve(values, right)
    for own, loads, solution in zip(values, right, found, strict=True):
        np.add.at(matrix := np.zeros((size + 5,) * 2), (rows, columns), own)
        expected = np.linalg.solve(matrix[np.ix_(names, names)], loads[names])
        assert_allclose(solution[names], expected, atol=1e-9 * np.abs(expected).max())
        assert not np.delete(solution, names, axis=0).any()


@pytest.mark.parametrize("values", [[1.0, 2.0, 2.0, 4.0], [0.0, 1.0, 0.0, 3.0]])
def test_a_singular_matrix_has_no_finite_solution(values):
    pattern = Pattern(np.array([0, 0, 1, 1]), np.array([0, 1, 0, 1]), 2)
    assert not np.isfinite(pattern.solve(np.array([values]), np.ones((1, 2, 1)))).all()
