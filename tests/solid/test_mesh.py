"""The mesh holds the metal that was drawn, and its matrices and solver are right."""

import math
from dataclasses import replace

import numpy as np
import pytest
import skfem
from scipy.sparse.linalg import eigsh
from skfem.helpers import dot
from skfem.models.elasticity import lame_parameters, linear_elasticity

from batten import InputError, Mass, Pad, Sley, solid_modes
from batten.fem.solid.mesh.build import solid_of
from batten.fem.solid.solve import eigen
from batten.fem.solid.solve.matrices import free_motions, mass_of, stiffness_of, strain_energy
from batten.sections import STEEL, Box, Polygon, Rectangle, Round, Tube, segment
from tests.solid.drawings import BOX, LENGTH, REED, RUBBER, TUBE, blade, channel, rounded_box, sley

PLATES = 2 * 0.4 * 0.025  # Their volume for a metre from front to back.
BOX_METAL = LENGTH * (0.12 * 0.08 - 0.11 * 0.07)
TUBE_METAL = LENGTH * math.pi * (0.05**2 - 0.045**2)
CHANNEL_METAL = LENGTH * (0.12 * 0.08 - 0.104 * 0.074)
SADDLE = 0.06 * 0.05 - 0.03 * 0.04 - 0.05**2 * math.asin(0.6)  # Under a chord of 60 mm.

VOLUMES = {
    "narrow": (lambda: sley(front_to_back=0.05, forward=0.02), BOX_METAL + 0.05 * PLATES),
    "at the ends": (lambda: sley(at=(0, LENGTH)), BOX_METAL + 0.12 * PLATES),
    "tapered": (
        lambda: sley(front_to_back=(0.16, 0.08), thickness=(0.04, 0.02)),
        BOX_METAL + 2 * 0.4 / 3 * 0.0016 * (4 + 2 + 1),
    ),
    "bulkhead": (lambda: sley(bulkhead=0.008), BOX_METAL + 0.12 * PLATES + 0.016 * 0.11 * 0.07),
    "pad": (
        lambda: sley(pad=Pad(length=0.1, thickness=0.01)),
        BOX_METAL + 0.12 * PLATES + 2 * 0.075 * 0.12 * 0.01,
    ),
    "in a channel": (
        lambda: sley(channel("down"), front_to_back=0.07),
        CHANNEL_METAL + 0.07 * PLATES,
    ),
    "saddle": (
        lambda: sley(TUBE, front_to_back=0.06),
        TUBE_METAL + 0.06 * PLATES + 2 * 0.025 * SADDLE,
    ),
    "box blade": (
        lambda: sley(section=Box(front_to_back=0.1, height=0.05, wall=0.005)),
        BOX_METAL + 0.8 * (0.1 * 0.05 - 0.09 * 0.04),
    ),
    "post": (lambda: sley(section=Round(diameter=0.05)), BOX_METAL + 0.8 * math.pi * 0.025**2),
    "polygon": (
        lambda: Sley([segment(LENGTH, rounded_box(), STEEL)], spatial=True),
        BOX_METAL - LENGTH * (4 - 12 * math.sin(math.pi / 12)) * (0.01**2 - 0.005**2),
    ),
    "stepped tube": (
        lambda: Sley(
            [segment(1.0, Tube(diameter=d, wall=0.008), STEEL) for d in (0.09, 0.1)], spatial=True
        ),
        math.pi * 0.008 * (0.082 + 0.092),
    ),
}


@pytest.mark.parametrize("name", VOLUMES)
def test_the_cells_fill_the_drawing_and_pass_the_patch_test(name):
    build, drawn = VOLUMES[name]
    body = solid_of(build()).body
    stretched = 1e-3 * body.nodes * [1, 0, 0]
    energy, volume = strain_energy(body, stretched[None])
    # A run of short sides is meshed as the arc that it stands for.
    assert volume.sum() == pytest.approx(drawn, rel=3e-3 if name == "polygon" else 5e-4)
    youngs, shear = STEEL.youngs_modulus, STEEL.shear_modulus
    confined = shear * (4 * shear - youngs) / (3 * shear - youngs)
    assert energy[0] / volume == pytest.approx(confined * 1e-6 / 2, rel=1e-8)


def test_the_matrices_are_those_that_scikit_fem_assembles():
    bar = Sley([segment(0.3, Rectangle(front_to_back=0.06, height=0.04), STEEL)], spatial=True)
    body = solid_of(bar, fineness=0.4).body
    mesh = skfem.MeshHex.init_tensor(*(np.unique(x.round(12))[::2] for x in body.nodes.T))
    element = skfem.ElementVector(skfem.ElementHexS2())
    ratio = STEEL.youngs_modulus / (2 * STEEL.shear_modulus) - 1
    elasticity = linear_elasticity(*lame_parameters(STEEL.youngs_modulus, ratio))
    inertia = skfem.BilinearForm(lambda u, v, _: STEEL.density * dot(u, v))
    stiffness = elasticity.assemble(skfem.Basis(mesh, element, intorder=3))
    mass = inertia.assemble(skfem.Basis(mesh, element, intorder=5))
    squares = np.sort(eigsh(stiffness, 12, mass, sigma=-1e7)[0])[6:]
    ours = eigen.vibration(body, 12, 1e7).hz[6:]
    assert ours == pytest.approx(np.sqrt(squares) / math.tau, rel=1e-7)


@pytest.mark.parametrize(
    ("changes", "classes"),
    [({}, 4), ({"masses": [Mass(0.45, mass=0.01)]}, 2), ({"reed": REED}, 2)],
)
def test_mirrors_and_the_frontal_solver_lose_no_mode(changes, classes, monkeypatch):
    case = replace(sley(reed=changes.get("reed")), masses=changes.get("masses", []))
    body, found, split = solid_of(case, fineness=0.3).body, [], eigen.symmetry_of
    monkeypatch.setattr(
        eigen, "symmetry_of", lambda *given: found.append(split(*given)) or found[0]
    )
    ours = eigen.vibration(body, 10).hz
    assert len(found[0].bases) == classes
    stiffness, mass, (free, _) = stiffness_of(body), mass_of(body), free_motions(body)
    mass = mass + body.masses.T @ body.masses
    squares = eigsh((free.T @ stiffness @ free).tocsc(), 10, free.T @ mass @ free, sigma=0)[0]
    assert ours == pytest.approx(np.sqrt(np.sort(squares)) / math.tau, rel=1e-6)


def _stepped(*sections):
    return Sley([segment(1.0, section, STEEL) for section in sections], [blade(0.4)])


@pytest.mark.filterwarnings("ignore:a blade's joint is taken as rigid")
@pytest.mark.parametrize(
    ("build", "reason"),
    [
        (lambda: sley(metal=RUBBER), "segment 1, material: .*Poisson's ratio of 0.49"),
        (lambda: _stepped(BOX, replace(BOX, front_to_back=0.16, height=0.12)), "walls miss"),
        (lambda: sley(Polygon(points=[(0, 0.12), (0.03, 0), (0.06, 0.12)])), "blade 1: .*edge"),
        (lambda: sley(bulkhead=1e-5), "too thin"),
        (lambda: sley(at=np.linspace(0.1, 1.9, 40)), "unknowns, and the limit is 250,000"),
    ],
)
def test_what_cannot_be_meshed_is_refused_with_its_reason(build, reason):
    with pytest.raises(InputError, match=reason):
        solid_modes(build())
