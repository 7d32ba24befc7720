"""Figures of modes, held against the pinned beam's closed form."""

import math
from dataclasses import replace

import numpy as np
import pytest
from matplotlib import pyplot
from matplotlib.figure import Figure

import batten
from batten import InputError, Segment, Sley, plot
from tests.plot.artists import labelled, points
from tests.sleys import BEAM, EI, LENGTH, MU, PINNED, bending_hz, clamp, pin, reference
from tests.views.frames import CLAMPED, ON_A_SHAFT


def distance_from_curves(axes):
    """Of each finite-element dot from the nearest exact curve, the modes being 1 apart."""
    x, y = points(axes, "finite elements")
    curves = [line.get_xydata().T for line in axes.lines if line.get_linestyle() != "None"]
    return np.abs([np.interp(x, *curve) - y for curve in curves]).min(axis=0)


def test_a_pinned_beams_mode_is_a_sine_with_its_nodes_and_blades():
    given = Figure().subplots()
    assert plot.mode_shapes(batten.modes(PINNED), given, numbers=[3]) is given
    x, y = points(given, "deflection")
    assert y / y.max() == pytest.approx(np.sin(3 * math.pi * x / LENGTH), abs=1e-6)
    assert points(given, "node")[0] == pytest.approx([LENGTH / 3, 2 * LENGTH / 3])
    assert points(given, "blade")[0] == pytest.approx([0, LENGTH])
    assert given.get_yticklabels()[0].get_text() == f"3:  {bending_hz(3 * math.pi):.5g} Hz"
    assert not pyplot.get_fignums()


@pytest.mark.parametrize("name", ["wide-loom", "repeated", "unsupported", "coupled"])
def test_finite_element_dots_lie_on_the_exact_curves(name):
    assert distance_from_curves(plot.mode_shapes(batten.compare(reference(name)))).max() < 1e-3


@pytest.mark.filterwarnings("ignore:.*coarse")
def test_the_dots_of_a_poor_mesh_are_seen_to_be_off():
    poor = batten.compare(PINNED, 4, elements=3, degree=3)
    assert distance_from_curves(plot.mode_shapes(poor)).max() > 0.01


def test_half_of_a_repeated_pair_gets_no_misleading_dots():
    distances = distance_from_curves(plot.mode_shapes(batten.compare(reference("repeated"), 3)))
    assert np.nanmax(distances) < 1e-3


def test_a_span_at_rest_has_no_nodes():
    two_cantilevers = Sley([BEAM], [clamp(1.0)])
    axes = plot.mode_shapes(batten.modes(two_cantilevers, 1))
    assert "node" not in axes.get_legend_handles_labels()[1]


def test_the_mac_of_agreeing_methods_is_the_identity():
    axes = plot.mac_matrix(batten.compare(PINNED, 4))
    assert np.asarray(axes.collections[0].get_array()) == pytest.approx(np.eye(4), abs=1e-6)
    assert [text.get_text() for text in axes.texts] == ["1.00"] * 4


def test_hermite_elements_converge_as_the_textbook_says():
    # The frequency of a cubic element with consistent mass is high by (kh)⁴/1440.
    axes = plot.convergence(batten.modes(PINNED, 3), numbers=[3], degree=3)
    elements, errors = points(axes, "mode 3")
    assert errors[-1] == pytest.approx((3 * math.pi / elements[-1]) ** 4 / 1440, rel=0.02)


@pytest.mark.parametrize("family", ["bending", "torsion"])
def test_convergence_starts_from_a_mesh_that_holds_every_fitting(family):
    case = replace(PINNED, masses=[batten.Mass(x, mass=1) for x in (0.5, 1, 2, 3, 4)])
    assert points(plot.convergence(batten.modes(case, 1, family)), "mode 1")[0][0] == 6


def test_the_determinant_changes_sign_at_the_roots_and_nowhere_else():
    axes = plot.determinant(batten.modes(PINNED, 4))
    roots = bending_hz(math.pi * np.arange(1, 5))
    hz, values = axes.lines[1].get_xydata().T
    changes = np.flatnonzero(values[:-1] * values[1:] < 0)
    assert points(axes, "root")[0] == pytest.approx(roots)
    assert len(changes) == 4
    assert ((hz[changes] < roots) & (roots < hz[changes + 1])).all()
    assert 0.7 < np.abs(values).max() < 1.1


def test_a_wrong_equation_shows_its_spurious_roots_missed_modes_and_poles():
    def tangent(omega):
        return math.tan(0.9 * LENGTH * (MU * omega**2 / EI) ** 0.25)

    axes = plot.determinant(batten.verify(PINNED, tangent, 2))
    assert points(axes, "missed")[0] == pytest.approx(bending_hz([math.pi, 2 * math.pi]))
    assert points(axes, "spurious")[0][0] == pytest.approx(bending_hz(math.pi / 0.9))
    assert points(axes, "pole")[0][0] == pytest.approx(bending_hz(math.pi / 1.8), rel=1e-4)
    assert np.isnan(axes.lines[1].get_ydata()).sum() == len(labelled(axes, "pole").get_xdata())


@pytest.mark.parametrize(
    "draw", [plot.mode_shapes, plot.mac_matrix, plot.convergence, plot.determinant]
)
def test_what_cannot_be_drawn_is_refused_and_leaves_no_figure(draw):
    massless = Sley([Segment(1, bending_rigidity=1, mass_per_length=0)], [pin(0), pin(1)])
    with pytest.raises(InputError, match="no bending mode to draw"):
        draw(batten.compare(massless))
    with pytest.raises(InputError, match=r"batten\.compare.*not a Sley"):
        draw(PINNED)
    assert not pyplot.get_fignums()


@pytest.mark.parametrize("numbers", [[], [0], [4], [1.5], "1"])
def test_mode_numbers_are_checked(numbers):
    with pytest.raises(InputError, match="numbers"):
        plot.mode_shapes(batten.modes(PINNED, 3), numbers=numbers)


@pytest.mark.parametrize("draw", [plot.convergence, plot.determinant])
def test_rigid_body_modes_alone_are_refused(draw):
    with pytest.raises(InputError, match="rigid-body"):
        draw(batten.modes(Sley([BEAM]), 1))


FREE_BAR = Sley([CLAMPED.segments[0]], spatial=True, theory="euler-bernoulli")


def test_a_spatial_mode_is_drawn_in_its_own_direction_and_named():
    """The bar is lower than it is deep, so it bends up and down first, as a free beam does."""
    axes = plot.mode_shapes(batten.modes(FREE_BAR, 8), numbers=[7])
    assert axes.get_yticklabels()[0].get_text().endswith("Hz\nvertical")
    assert axes.get_legend_handles_labels()[1] == ["vertical", "node"]
    assert points(axes, "node")[0] == pytest.approx([2 * 0.2242, 2 * 0.7758], abs=1e-3)


@pytest.mark.filterwarnings("ignore::batten.errors.BattenWarning")
@pytest.mark.parametrize(("sley", "name"), [(ON_A_SHAFT, "shaft"), (CLAMPED, "blade")])
def test_a_mode_of_the_shaft_or_a_blade_shows_that_member_at_full_height(sley, name):
    modes = batten.modes(replace(sley, joints="rigid"), 10)
    axes = plot.mode_shapes(modes, numbers=[modes.direction.index(name) + 1])
    if name == "shaft":
        heights = points(axes, "shaft")[1]
    else:
        heights = np.array(labelled(axes, "blade's").get_segments())[..., 1]
    assert np.abs(heights).max() == pytest.approx(0.42)


def test_the_checks_draw_a_frame():
    both = batten.compare(replace(CLAMPED, joints="rigid"))
    assert distance_from_curves(plot.mode_shapes(both)).max() < 1e-3
    assert len(plot.mac_matrix(both).texts) == 6
    errors = points(plot.convergence(both, numbers=[6], degree=3), "mode 6")[1]
    assert errors[-1] < errors[0] / 100
    hz, values = plot.determinant(both).lines[1].get_xydata().T
    before = np.flatnonzero(np.diff(np.sign(values)))
    assert list(before + 1) == list(np.searchsorted(hz, both.fem.hz))
