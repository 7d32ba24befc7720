"""Layouts of drawn blades, on the space frame."""

from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest

import batten
from batten import InputError, sections
from batten.layouts import rounded
from batten.model.inertia import moving_parts
from batten.plot import trade_off
from tests.layouts.sleys import BAR, DRAWN, PLATE, SHAFT, WIDE, moved


@pytest.fixture(scope="module")
def study():
    return batten.design(DRAWN, 2, solid=False)


def test_no_grid_beats_the_search_on_every_mode_but_the_sway(study):
    layout = study.chosen
    modes = batten.modes(layout.case, 2, method="fem")
    assert modes.direction[0] == "lengthwise"
    assert (layout.lengthwise_hz, layout.fundamental_hz) == pytest.approx(tuple(modes.hz), 1e-5)
    assert study.confirmed
    layouts = np.stack(np.meshgrid(np.linspace(0.3, 0.6, 7), np.linspace(1.6, 2.0, 7)), axis=-1)
    assert layout.fundamental_hz >= batten.sweep(DRAWN, layouts, 2)[..., 1].max()


def test_the_sway_counts_on_request(study):
    between = (study.chosen.lengthwise_hz + study.chosen.fundamental_hz) / 2
    assert batten.design(study.chosen.case, "present", min_frequency=between).meets
    counted = batten.design(study.chosen.case, "present", min_frequency=between, lengthwise=True)
    assert (counted.meets, counted.chosen.direction) == (False, "lengthwise")


def test_the_moving_mass_and_inertia_are_those_of_the_drawing(study):
    beam, blade = 7850 * 2.4 * 0.08 * 0.05, 7850 * 0.3 * 0.09 * 0.02
    own = beam * (0.08**2 + 0.05**2) / 12 + 2 * blade * (0.3**2 / 3 + 0.09**2 / 12)
    assert study.chosen.moving_mass == pytest.approx(beam + 2 * blade + 5)
    assert study.chosen.inertia == pytest.approx((beam + 5) * 0.325**2 + own, 1e-6)


def test_blades_keep_clear_of_bearings_and_of_each_other():
    sley = replace(DRAWN, rocking_shaft=SHAFT)
    study = batten.design(sley, 3, keep_out=[(0.66, 1.7), (1.9, 2.4)], solid=False)
    for layout in (study.chosen, rounded(study)):
        assert np.abs(layout.positions[:, None] - SHAFT.bearings).min() >= 0.06 - 1e-4
        assert np.diff(layout.positions).min() >= 0.02
    with pytest.raises(InputError, match="room for 2 at most"):
        batten.design(sley, 3, keep_out=[(0, 0.5), (0.64, 2.4)])


@pytest.mark.filterwarnings("ignore:.*its walls have modes", "ignore:.*may have a mesh error")
def test_a_layout_that_fails_as_a_solid_is_not_recommended():
    """Rigid joints flatter a thin box."""
    box = sections.Box(front_to_back=0.12, height=0.08, wall=0.003)
    narrow = replace(PLATE, front_to_back=0.07, length=0.12)
    sley = replace(
        DRAWN, segments=[sections.segment(1.2, box, sections.STEEL)], masses=(), blades=[narrow]
    )
    sley = replace(sley, blades=[replace(narrow, position=x) for x in (0.3, 0.9)])
    frame = batten.design(sley, "present", solid=False).chosen.fundamental_hz
    study = batten.design(sley, "present", min_frequency=0.95 * frame)
    assert study.recommended is None
    assert study.chosen.solid_hz < 0.9 * frame
    assert "In the solid model, the first frequency is" in study.verdict[0]


def test_the_lightest_sley_that_passes_is_chosen():
    """Each sley is studied on its own as well, on holes, where every layout is tried."""
    beam = replace(DRAWN, blades=[batten.Blade(0.5, stiffness=5e7, mass=4.0)], spatial=False)
    others = [replace(BAR, front_to_back=0.06), replace(BAR, front_to_back=0.11, height=0.03)]
    brief = {"family": "bending", "min_frequency": 190, "holes": np.linspace(0.1, 2.3, 12)}
    study = batten.design(beam, "2-5", sections=others, blade_sizes=[{"mass": 2.0}], **brief)
    assert len(study.options) == 6
    masses = []
    for section in (BAR, *others):
        for mass, count in np.ndindex(2, 6):
            blades = [replace(beam.blades[0], mass=2.0 + 2 * mass)] * max(count, 2)
            sley = replace(
                beam, segments=[sections.segment(2.4, section, sections.STEEL)], blades=blades
            )
            layouts = list(combinations(brief["holes"], len(blades)))
            if batten.sweep(sley, layouts, family="bending").max() >= 190:
                masses.append(moving_parts(sley).mass)
    assert study.recommended.moving_mass == pytest.approx(min(masses))
    assert study.recommended.variant in study.verdict[0]
    assert len(trade_off(study).patches) == 6


def test_a_drawn_blade_needs_a_frame_and_room():
    with pytest.raises(InputError, match="spatial = true"):
        batten.design(WIDE, blade=PLATE)
    with pytest.raises(InputError, match="runs into blade 1"):
        batten.sweep(DRAWN, [[0.5, 2.0], [1.0, 1.01]])
    assert batten.sweep(DRAWN, [0.6, 1.9], 2) == pytest.approx(
        batten.modes(moved(DRAWN, [0.6, 1.9]), 2, method="fem").hz, 1e-5
    )


def test_the_worst_mounting_is_that_of_a_grid_of_errors(study):
    layout = batten.design(study.chosen.case, "present", tolerance=0.02).chosen
    errors = np.stack(np.meshgrid(*[np.linspace(-0.02, 0.02, 5)] * 2), axis=-1)
    sway, first = batten.sweep(layout.case, layout.positions + errors, 2).reshape(-1, 2).T
    assert layout.worst_hz == pytest.approx(first.min(), rel=1e-6)
    assert layout.worst_hz < 0.999 * layout.fundamental_hz
    rates = batten.sensitivity(layout.case, 1, tolerance=0.02)
    assert rates.worst_hz == pytest.approx(sway.min(), rel=1e-9)
    assert rates.worst_hz < (1 - 1e-4) * rates.hz[0]
