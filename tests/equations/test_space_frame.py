"""A space frame can judge a user's equation, but the paper's equations are not its own."""

import math

import pytest

import batten
from batten import equations, sections

SIDE, LENGTH = 0.05, 2.0
BAR = sections.segment(LENGTH, sections.Rectangle(front_to_back=2 * SIDE, height=SIDE), "steel")
FREE = batten.Sley([BAR], spatial=True, theory="euler-bernoulli")


def free_free(omega):
    """Bending up and down, and from front to back, with no root at zero."""
    value = 1.0
    for depth in (SIDE, 2 * SIDE):
        kl = LENGTH * (7850 * omega**2 / (210e9 * depth**2 / 12)) ** 0.25
        value *= (math.cos(kl) - 1 / math.cosh(kl)) / math.tanh(kl) ** 4
    return value


@pytest.mark.filterwarnings("ignore::batten.errors.BattenWarning")
def test_a_function_is_held_against_every_direction():
    result = batten.verify(FREE, free_free, 9)
    assert result.passed
    assert len(result.roots_hz[result.roots_hz > 0]) == 3
    assert not batten.verify(FREE, lambda omega: free_free(1.01 * omega), 9).passed


@pytest.mark.parametrize(
    "function",
    [batten.verify, equations.frequency_equation, equations.paper_modes, equations.shortcuts],
)
def test_the_paper_does_not_cover_it(function):
    with pytest.raises(batten.InputError, match="space frame; use a plane case"):
        function(FREE)
