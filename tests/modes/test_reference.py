"""Both solvers against 120-digit and published values."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import batten
from tests.sleys import reference_spectra

SPECTRA = [*reference_spectra("beams"), *reference_spectra("published")]
ARGUMENTS = "path", "phase", "family", "hz", "tolerance"


@pytest.mark.parametrize(ARGUMENTS, SPECTRA)
def test_exact_frequencies(path, phase, family, hz, tolerance):
    found = batten.modes(batten.load(path), len(hz), family, phase=phase)
    assert_allclose(found.hz, hz, rtol=tolerance, atol=0)


@pytest.mark.parametrize(ARGUMENTS, SPECTRA)
def test_finite_elements_match_in_frequency_and_shape(path, phase, family, hz, tolerance):
    comparison = batten.compare(batten.load(path), len(hz), family, phase)
    assert_allclose(comparison.fem.hz, hz, rtol=max(tolerance, 1e-7), atol=0)
    assert comparison.mac.min() > 1 - 1e-7


@pytest.mark.parametrize(ARGUMENTS, list(reference_spectra("beams")))
def test_count_between_the_modes(path, phase, family, hz, tolerance):
    case = batten.load(path)
    for below in 1 + np.flatnonzero(np.diff(hz) > 0):
        assert batten.count_modes(case, (hz[below - 1] + hz[below]) / 2, family, phase) == below
