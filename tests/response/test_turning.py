"""Which critical speeds a sweep solves."""

import pytest

from batten._response.turning import unsolved
from batten.results.speed_sweep import CriticalSpeed


@pytest.mark.parametrize(
    ("apart", "expected"),
    [(0.0, [600.5, 630.0, 630.2, 650.0, 651.0]), (0.1, [630.0, 630.2, 651.0])],
)
def test_a_speed_is_left_out_only_within_that_share_of_its_half_width(apart, expected):
    """A tenth of the half-width is 1.3 picks/min at 2 % damping, and 0.13 at 0.2 %."""
    ratios = {651.0: 0.02, 650.0: 0.02, 600.5: 0.02, 600.0: 0.02, 630.0: 0.02, 630.2: 0.002}
    ranked = [
        CriticalSpeed(speed, "bending", 1, 10, speed / 6, 1e-4, damping_ratio=ratio)
        for speed, ratio in ratios.items()
    ]
    assert unsolved(ranked, [600.0, 700.0], apart) == expected
