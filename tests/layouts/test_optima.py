"""The highest first frequency, against theory, reference values and brute force."""

import math
from dataclasses import replace

import numpy as np
import pytest

import batten
from batten import RIGID, Blade
from tests.layouts.sleys import STEPPED, WIDE, ascending, grid, unit_beam, variant

# The roots of cos βL cosh βL = 1, and the nodes of those free-free modes.
PINS = {
    2: (4.730040745, [0.2242, 0.7758]),
    3: (7.853204624, [0.1321, 0.5, 0.8679]),
    4: (10.995607838, [0.0944, 0.3558, 0.6442, 0.9056]),
    5: (14.137165491, [0.0735, 0.2768, 0.5, 0.7232, 0.9265]),
}
# By differential evolution, with none of Batten's code: Hz, the left half's positions, and the Hz
# of even spacing.
WIDE_OPTIMA = {
    2: (42.497854, [0.9368], 18.744),
    3: (102.653033, [0.5486, 2.1], 70.405),
    4: (130.358300, [0.4552, 1.6074], 113.626),
    5: (143.682877, [0.3702, 1.2677, 2.1], 131.418),
    6: (154.137346, [0.3126, 1.0538, 1.7494], 144.344),
    7: (162.919376, [0.2705, 0.9025, 1.4994, 2.1], 154.756),
}


@pytest.fixture(scope="module")
def wide_study():
    return batten.design(WIDE, "2-7", "bending")


def brute_force(sley, blades, family="all", phase="free"):
    """The best of a grid, and then of ever finer grids about it."""
    layouts, step = ascending(grid(sley.length, 24, blades)), sley.length / 24
    for _ in range(7):
        hz = batten.sweep(sley, layouts, 1, family, phase, blades=sley.blades[:1] * blades)[:, 0]
        layouts = np.clip(layouts[hz.argmax()] + grid(2 * step, 6, blades) - step, 0, sley.length)
        step /= 2.5
    return hz.max()


@pytest.mark.parametrize("count", PINS)
def test_pins_reach_courants_bound_at_the_free_beams_nodes(count):
    beta, nodes = PINS[count]
    (layout,) = batten.design(unit_beam(Blade(0, stiffness=RIGID)), count, "bending").layouts
    assert layout.fundamental_hz == pytest.approx(beta**2 / math.tau, rel=1e-8)
    assert layout.bound_hz == pytest.approx(beta**2 / math.tau, rel=1e-8)
    assert layout.positions == pytest.approx(nodes, abs=1e-4)
    assert (layout.limited_by, layout.rigid_beam_hz) == ("beam", None)


@pytest.mark.parametrize("count", [1, 4])
def test_a_shaft_held_rigidly_has_all_its_spans_in_tune(count):
    """The first count + 1 modes meet at this optimum."""
    (layout,) = batten.design(unit_beam(Blade(0, twist_stiffness=RIGID)), count, "torsion").layouts
    assert layout.fundamental_hz == pytest.approx(count / 2, rel=1e-8)
    assert layout.positions == pytest.approx((np.arange(count) + 0.5) / count, abs=1e-7)


def test_wide_loom_matches_the_reference_optima(wide_study):
    for layout, (hz, left, even) in zip(wide_study.layouts, WIDE_OPTIMA.values(), strict=True):
        assert layout.fundamental_hz == pytest.approx(hz, rel=2e-8)
        assert layout.positions[: len(left)] == pytest.approx(left, abs=2e-4)
        assert layout.positions + layout.positions[::-1] == pytest.approx(4.2, abs=1e-12)
        assert layout.even_hz == pytest.approx(even, abs=6e-4)
        assert layout.fundamental_hz < min(layout.bound_hz, layout.rigid_beam_hz)


def test_the_study_says_what_a_blade_buys_and_what_limits_it(wide_study):
    reference = np.diff([hz for hz, *_ in WIDE_OPTIMA.values()])
    assert wide_study.gains_hz[1:] == pytest.approx(reference, abs=1e-5)
    two, *_, seven = wide_study.layouts
    assert (two.limited_by, seven.limited_by) == ("beam", "blades")
    bounce = math.sqrt(7 * 2e7 / (4.2 * 21.7 + 7 * 6)) / math.tau
    assert seven.rigid_beam_hz == pytest.approx(bounce)
    assert wide_study.chosen is seven
    assert wide_study.recommended is None
    assert wide_study.fem_hz == pytest.approx(162.919376, rel=1e-6)
    assert wide_study.present.positions == pytest.approx([0.3, 1.5, 2.7, 3.9])


@pytest.mark.parametrize(
    ("changes", "count", "family", "phase"),
    [
        ({}, 2, "bending", "free"),
        ({}, 3, "bending", "beat-up"),
        ({}, 3, "torsion", "free"),
        ({}, 3, "all", "both"),
        ({"theory": "timoshenko"}, 3, "bending", "free"),
        ({"theory": "timoshenko", "coupled": True}, 2, "all", "free"),
        ({"coupled": True}, 3, "all", "beat-up"),
    ],
)
def test_no_grid_beats_the_search_on_a_stepped_unsymmetric_sley(changes, count, family, phase):
    sley = variant(STEPPED, **changes)
    study = batten.design(sley, count, family, phase)
    best = brute_force(sley, count, family, phase)
    assert best * (1 - 1e-8) <= study.chosen.fundamental_hz <= best * 1.002
    assert study.fem_hz == pytest.approx(study.chosen.fundamental_hz, rel=1e-5)


def test_all_families_trade_bending_against_torsion():
    bending, torsion, both = (
        batten.design(STEPPED, 3, family).chosen for family in ("bending", "torsion", "all")
    )
    others = batten.modes(bending.case, 1, "torsion"), batten.modes(torsion.case, 1, "bending")
    assert both.fundamental_hz > max(modes.hz[0] for modes in others)
    assert both.family_hz["bending"] == pytest.approx(both.family_hz["torsion"], rel=1e-7)


def test_the_answer_is_the_same_every_time():
    first, second = (batten.design(STEPPED, 3, driven=2).to_dict() for _ in range(2))
    assert first == second


def test_the_blade_to_place_is_the_first_driven_one_or_the_briefs():
    idle_first = replace(WIDE, blades=[Blade(0.0, mass=50.0), *WIDE.blades])
    study = batten.design(idle_first, 2)
    assert study.chosen.fundamental_hz == pytest.approx(42.497854)
    assert "a copy of blade 2" in study.notes[0]
    given = batten.design(replace(WIDE, blades=[]), 2, blade=WIDE.blades[0])
    assert given.chosen.fundamental_hz == pytest.approx(42.497854)
    assert given.present is None


def test_progress_rises_to_one_and_an_interruption_keeps_what_was_finished():
    shares = []
    batten.design(WIDE, "2-3", progress=lambda share, _: shares.append(share))
    assert shares == sorted(shares)
    assert (shares[0], shares[-1]) == (0, 1)

    def interrupt(_, name):
        if name == "3 blades":
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt) as stop:
        batten.design(WIDE, "2-4", progress=interrupt)
    assert [layout.blades for layout in stop.value.study.layouts] == [2]
