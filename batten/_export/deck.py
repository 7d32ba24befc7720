"""The solid as an input deck for CalculiX, in Abaqus's format and SI units."""

import itertools
from collections.abc import Iterable, Iterator

import numpy as np
from scipy.sparse import csr_array, vstack

from batten._files.atomic import write_text
from batten._files.faults import AnyPath
from batten._modal.solid.modes import meshed
from batten.fem.solid.mesh.body import MeshedSolid
from batten.fem.solid.mesh.elasticity import LaidMaterial, poissons_ratio
from batten.fem.solid.mesh.elements import is_triangular
from batten.model.arrays import Integers
from batten.model.section import across_fibres
from batten.model.sley import Phase, Sley

_WEDGE = [0, 1, 2, 4, 5, 6, 8, 9, 11, 12, 13, 15, 16, 17, 18]
_LEAST_DENSITY = 1e-6
"""kg/m³, for a massless part: CalculiX takes none as a fault."""


def write_deck(
    case: Sley, path: AnyPath, count: int = 6, phase: Phase = "free", fineness: float = 1.0
) -> None:
    """Write the mesh that `solid_modes` solves for these arguments, and a step that solves it."""
    body = meshed(case, count, phase, fineness).body
    write_text(path, "\n".join(_deck(case, body, count)) + "\n", "ascii")


def _deck(case: Sley, body: MeshedSolid, count: int) -> Iterator[str]:
    yield "** A sley meshed by Batten. Units: m, kg, s. x runs along the beam, y forward and z up."
    yield "*HEADING"
    yield (
        "Sley: " + " ".join("".join(c if c.isprintable() else " " for c in case.title).split())[:70]
    )
    yield "*NODE, NSET=MESH"
    for number, place in enumerate(body.nodes.tolist(), 1):
        yield f"{number}, {', '.join(map(_real, place))}"
    yield from _cells(case, body)
    if len(body.tied):
        yield "** Nodes that follow others: a foot that moves rigidly, or the head of a post."
        yield from _equations(body.tied, body.ties)
    extra = len(body.nodes) + np.arange(body.springs.shape[0] + body.masses.shape[0])
    if len(extra):
        yield from _fittings(body, extra)
    held = [*body.held, *(3 * extra + 1), *(3 * extra + 2)]
    if held:
        yield "*BOUNDARY"
        yield from (f"{each // 3 + 1}, {each % 3 + 1}, {each % 3 + 1}" for each in sorted(held))
    yield from ("*STEP", "*FREQUENCY", str(count), "*NODE FILE", "U", "*END STEP")


def _cells(case: Sley, body: MeshedSolid) -> Iterator[str]:
    drawn = sorted((b.position, number) for number, b in enumerate(case.blades, 1) if b.drawn)
    names = ["BEAM", *(f"BLADE{number}" for _, number in drawn), "SHAFT"]
    wedges = is_triangular(body.cells)
    for member, wedge in np.unique(np.column_stack([body.member, wedges]), axis=0):
        yield f"*ELEMENT, TYPE={'C3D15' if wedge else 'C3D20R'}, ELSET={names[member]}"
        for cell in np.flatnonzero((body.member == member) & (wedges == wedge)):
            nodes = body.cells[cell, _WEDGE] if wedge else body.cells[cell]
            yield ",\n".join(_lines(map(str, [cell + 1, *(nodes + 1)]), 16))
    for index, laid in enumerate(body.materials):
        name = f"MATERIAL{index + 1}"
        yield f"*ELSET, ELSET={name}"
        yield from _lines(map(str, np.flatnonzero(body.material == index) + 1), 12)
        yield f"*MATERIAL, NAME={name}"
        yield from _elastic(laid)
        yield f"*DENSITY\n{_real(max(laid.material.density, _LEAST_DENSITY))}"
        yield f"*SOLID SECTION, ELSET={name}, MATERIAL={name}"


def _elastic(laid: LaidMaterial) -> Iterator[str]:
    if across_fibres(material := laid.material):
        (moduli, ratios, shears), pairs = laid.constants, np.triu_indices(3, 1)
        yield "*ELASTIC, TYPE=ENGINEERING CONSTANTS"
        yield from _lines(map(_real, [*moduli, *ratios[pairs], *shears[pairs]]), 8)
    else:
        yield f"*ELASTIC\n{_real(material.youngs_modulus)}, {_real(poissons_ratio(material))}"


def _fittings(body: MeshedSolid, nodes: Integers) -> Iterator[str]:
    """CalculiX 2.20 makes no room in its matrices for a mass alone, so each has a null spring."""
    yield "** Blades' springs, bearings, the drive and the fell are unit springs, and the reed and"
    yield "** fittings unit masses. The x of each one's node is an average over a section, times"
    yield "** the root of the true stiffness or mass."
    yield "*NODE"
    yield from (f"{node + 1}, 0.0, 0.0, 0.0" for node in nodes)
    numbers, (springs, masses) = (
        itertools.count(len(body.cells) + 1),
        np.split(nodes, body.springs.shape[:1]),
    )
    for chosen, kind, name, card in (
        (springs, "SPRING1", "SPRINGS", "*SPRING, ELSET=SPRINGS\n1\n1.0"),
        (masses, "SPRING1", "SLACK", "*SPRING, ELSET=SLACK\n1\n1.0e-12"),
        (masses, "MASS", "MASSES", "*MASS, ELSET=MASSES\n1.0"),
    ):
        if len(chosen):
            yield f"*ELEMENT, TYPE={kind}, ELSET={name}"
            yield from (f"{next(numbers)}, {node + 1}" for node in chosen)
            yield card
    yield from _equations(3 * nodes, csr_array(vstack([body.springs, body.masses])))


def _equations(unknowns: Integers, rows: csr_array) -> Iterator[str]:
    """Each unknown equals its row times all the others."""
    yield "*EQUATION"
    for index, unknown in enumerate(unknowns.tolist()):
        own = slice(*rows.indptr[index : index + 2])
        terms = [(unknown, -1.0), *zip(rows.indices[own].tolist(), rows.data[own], strict=True)]
        yield str(len(terms))
        yield from _lines((f"{i // 3 + 1}, {i % 3 + 1}, {_real(size)}" for i, size in terms), 4)


def _lines(entries: Iterable[str], most: int) -> Iterator[str]:
    entries = iter(entries)
    while line := ", ".join(itertools.islice(entries, most)):
        yield line


def _real(value: float) -> str:
    """CalculiX reads no more than 20 characters of a number."""
    return f"{value:.12e}"
