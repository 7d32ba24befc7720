"""Extrusions: T-slots with many fillets, and thin curved walls."""

from dataclasses import replace

import numpy as np
import pytest
import shapely

import batten
from batten import BattenWarning, InputError, Sley
from batten._modal.joint_stresses import joint_gauges
from batten._modal.solid import modes
from batten.fem.solid.mesh import build
from batten.fem.solid.mesh.elements import mapped
from batten.fem.solid.solve.eigen import vibration
from batten.sections import ALUMINIUM, Polygon, Rectangle, Round, segment
from tests.solid.drawings import REED, blade, in_mm, t_slot

T_SLOT = t_slot()


def on_blades(beam, at, length=0.6, reed=None, **changes):
    plate = {} if "section" in changes else {"front_to_back": 0.03, "thickness": 0.015}
    blades = [blade(x, length=0.12, material=ALUMINIUM, **plate, **changes) for x in at]
    return Sley([segment(length, beam, ALUMINIUM, reed=reed)], blades, spatial=True)


def curved_walls(seed):
    """Long arcs that run into small fillets, round a thin wall with a rib."""
    random = np.random.default_rng(seed)
    wall, fillet = random.uniform(0.8, 1.4), random.uniform(2.0, 4.0)
    outer = shapely.Point(-50, -20).buffer(80, quad_segs=64) & shapely.box(-25, -25, 99, 99)
    outer &= shapely.Point(60, -30).buffer(random.uniform(80, 90), quad_segs=64)
    outer = outer.buffer(-fillet).buffer(fillet, quad_segs=5)
    rib = shapely.LineString([(-99, -30), (99, random.uniform(20, 50))]).buffer(0.4)
    cavities = (outer.buffer(-wall) - rib).buffer(-0.4).buffer(0.4, quad_segs=4)
    return in_mm(outer - cavities)


@pytest.mark.parametrize("seed", [None, 1, 2])
def test_the_mesh_keeps_the_constants_of_the_section(seed):
    section = curved_walls(seed) if seed else T_SLOT
    shape = section.properties
    for fineness in (0.3, 0.6, 1.0):
        plan = build.solid_of(on_blades(section, [0.3]), fineness=fineness).beam.sweep.plan
        cells, moments = plan.cells[plan.within[-1]], np.zeros(3)
        for batch, (values, _, weights) in mapped(plan.points, cells):
            assert weights.min() > 0
            arms = values @ plan.points[cells[batch]] - shape.centroid_offset
            moments += [weights.sum(), *np.tensordot(weights, arms**2, 2)]
        drawn = shape.area, shape.second_moment, shape.vertical_second_moment
        assert moments == pytest.approx(drawn, rel=2e-3)


def test_a_slit_that_the_mesh_would_close_is_refused():
    """As a closed box it would be a hundred times as stiff in twist."""
    ring = [(0, 0), (40, 0), (40, 40), (20.002, 40), (20.002, 37), (37, 37), (37, 3), (3, 3)]
    ring += [(3, 37), (20, 37), (20, 40), (0, 40)]
    with pytest.raises(InputError, match="too finely detailed"):
        build.solid_of(on_blades(Polygon(points=np.array(ring) / 1e3), [0.3]))


@pytest.mark.parametrize(
    ("case", "rigid"),
    [
        (on_blades(T_SLOT, [0.3], weld=0.003), 0),
        (on_blades(T_SLOT, [0.3], section=Round(diameter=0.028)), 0),
        (on_blades(T_SLOT, []), 6),
    ],
    ids=["welded", "post", "free"],
)
def test_a_few_shapes_give_the_modes_of_the_whole_mesh(case, rigid, monkeypatch):
    monkeypatch.setattr("batten.fem.solid.mesh.extrusion._QUICK_IN_FULL", 0)
    body, shift = build.solid_of(case, fineness=0.6, longest=0.1).body, 1e6 * bool(rigid)
    assert body.extrusion
    few = vibration(
        replace(body, extrusion=replace(body.extrusion, tolerance=0.002)), 4 + rigid, shift
    )
    full = vibration(replace(body, extrusion=None), 4 + rigid, shift)
    excess = few.hz[rigid:] / full.hz[rigid:] - 1
    assert -1e-6 < excess.min() <= excess.max() < 0.005
    assert (few.hz[:rigid] < 0.1).all()
    ours, theirs = (each.motions[rigid:].reshape(4, -1).T for each in (few, full))
    assert ours.T @ full.inertia(ours) == pytest.approx(np.eye(4), abs=1e-6)
    assert ours.T @ few.inertia(ours) == pytest.approx(np.eye(4), abs=1e-6)
    assert np.linalg.norm(ours[:, 0] @ full.inertia(theirs)) == pytest.approx(1, abs=1e-3)


def test_a_t_slot_on_six_blades_is_within_the_limit_that_its_whole_mesh_is_over():
    case = on_blades(T_SLOT, np.linspace(0.2, 2.0, 6), 2.2)
    assert build.solid_of(case).body.unknowns > build.MOST_UNKNOWNS
    with pytest.raises(InputError, match="the limit is"):
        build.solid_of(case, in_full=True)


@pytest.mark.filterwarnings("ignore:.*may have a mesh error")
def test_the_frame_with_its_joints_follows_the_solid_of_a_t_slot():
    found = batten.solid_modes(on_blades(T_SLOT, [0.5], 1.0, REED), 3, fineness=0.7)
    assert np.abs(found.frame_error).max() < 0.03
    assert found.mac.min() > 0.95


def test_a_t_slot_has_the_stress_of_beam_theory_beside_its_joint():
    case = on_blades(T_SLOT, [0.5], 1.0)
    gauges = joint_gauges(case, case.blades[0])
    stresses = np.abs(gauges.rows[..., 11]).max(axis=1)  # Under the beam's own bending.
    nominal = 0.02 / T_SLOT.properties.second_moment
    assert stresses[gauges.points[:, 2] > 0].max() == pytest.approx(nominal, rel=0.05)
    assert 0.7 * nominal < stresses[gauges.welded].max() < 2 * nominal


@pytest.mark.parametrize("least", [0.7, 1.0, None])
def test_a_second_mesh_that_fails_does_not_stop_the_run(least, monkeypatch):
    bar = Sley([segment(0.5, Rectangle(front_to_back=0.04, height=0.03), ALUMINIUM)], spatial=True)
    solid = modes._solid

    def failing(case, count, phase, fineness):
        if fineness != 0.5 and (least is None or fineness < 0.5 * least):
            raise InputError("cannot be meshed")
        return solid(case, count, phase, fineness)

    monkeypatch.setattr(modes, "_solid", failing)
    if least:
        assert 0 < batten.solid_modes(bar, 7, fineness=0.5).mesh_error[6] < 0.01
    else:
        with pytest.warns(BattenWarning, match="mesh error is unknown"):
            assert batten.solid_modes(bar, 7, fineness=0.5).hz[6] > 0
