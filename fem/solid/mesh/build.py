"""A sley's solid, from its drawing."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
from scipy.sparse import csr_array, vstack

from batten.errors import InputError
from batten.fem.solid.geometry.pieces import Piece, is_swept, materials_of, outline_of, pieces_of
from batten.fem.solid.mesh import blades as blade_meshes
from batten.fem.solid.mesh import build as checks
from batten.fem.solid.mesh import fittings
from batten.fem.solid.mesh.averages import Averages
from batten.fem.solid.mesh.body import MeshedSolid
from batten.fem.solid.mesh.elasticity import LaidMaterial, poissons_ratio
from batten.fem.solid.mesh.extrusion import extrusion_of, spared_unknowns
from batten.fem.solid.mesh.plan import holes_in
from batten.fem.solid.mesh.sizes import spacing_of
from batten.fem.solid.mesh.spacing import Focus
from batten.fem.solid.mesh.sweep import Sweep, sweep_of
from batten.model.arrays import Floats, Integers
from batten.model.attachments import tilting_stiffness
from batten.model.frame.build import frame_of
from batten.model.frame.members import Frame, Leg
from batten.model.section import across_fibres
from batten.model.sley import Phase, Sley

MOST_UNKNOWNS = 250_000
_MOST_MOTIONS = 60_000_000
"""Of all the nodes in all the modes, the frame's included."""
_LEAST_FOR_A_BLADE = 1000
_LARGEST_RATIO = 0.48
_LEAST_OVERLAP = 0.02
_MOST_LOST = 0.02
_NAMES = {"beam": "a part of the beam", "blades": "a blade", "shaft": "the shaft"}


@dataclass(frozen=True, eq=False)
class Solid:
    """A body, and the averages over the sections of its beam."""

    body: MeshedSolid
    beam: Averages


def solid_of(
    sley: Sley,
    phase: Phase = "free",
    fineness: float = 1.0,
    count: int = 6,
    longest: float | None = None,
    most: int = MOST_UNKNOWNS,
    foci: Sequence[Focus] = (),
    *,
    in_full: bool = False,
) -> Solid:
    """Mesh a spatial sley.

    Args:
        fineness: cells are smaller in this proportion.
        count: the number of modes that the mesh is to suit.
        longest: the size of cells along the beam, in place of that which suits the modes, m.
        most: unknowns, beyond which it is refused.
        foci: more places where the cells are to be small.
        in_full: every node is to be free, however detailed the beam is.
    """
    checks.check_materials(sley)
    least = sum(_LEAST_FOR_A_BLADE if blade.drawn else 0 for blade in sley.blades)
    checks.check_size(least, most, "over ")
    # Bulkheads and pads are meshed, so their inertia must not come from the frame as well.
    bare = replace(sley, blades=[replace(b, bulkhead=0.0, pad=None) for b in sley.blades])
    frame = frame_of(bare, phase)
    main, shaft = _sweeps(sley, frame, fineness, count, longest, foci)
    posts = {
        index: blade_meshes.post(sley, leg, fineness, foci)
        for index, leg in enumerate(frame.legs, 1)
        if not is_swept(sley.blades[leg.blade])
    }
    sweeps = [main, *posts.values(), *filter(None, [shaft])]
    size = 3 * sum(sweep.size for sweep in sweeps)
    extrusion = None if in_full else extrusion_of(main, count, fineness, size, MOST_UNKNOWNS)
    if extrusion:
        checks.check_size(size, _MOST_MOTIONS // (count + 8), "a mesh of ")
    checks.check_size(size - (spared_unknowns(main) if extrusion else 0), most)
    for sweep in sweeps:
        checks.check_metal(sweep)
    checks.check_steps(main)
    nodes, cells, member = _joined(sley, frame, main, posts, shaft)
    laid = [[_laid(piece) for piece in sweep.pieces] for sweep in sweeps]
    materials = list(dict.fromkeys(each for own in laid for each in own))
    indices = [np.array([materials.index(each) for each in own]) for own in laid]
    material = np.hstack([i[s.owners[s.owners >= 0]] for i, s in zip(indices, sweeps, strict=True)])
    first_of_shaft = len(nodes) - (shaft.size if shaft else 0)
    nodes, cuts = _cut(sley, frame, nodes, cells, member)
    turning = [leg for leg in frame.legs if not np.isinf(leg.member.springs[0, :6]).all()]
    meshed, heads = len(nodes), [leg.member.points(leg.member.stations[-1:])[0] for leg in cuts]
    nodes = np.vstack(
        [nodes, *([at] * 2 for at in (*(leg.member.origin for leg in turning), *heads))]
    )
    beam = Averages(main, np.zeros(2), 0, len(nodes))
    loose = fittings.Fittings(nodes, max(m.material.youngs_modulus for m in materials))
    loose.add_beam(sley, frame, beam)
    axle = None
    if shaft and frame.shaft:
        axle = Averages(shaft, frame.shaft.origin[1:], first_of_shaft, len(nodes))
        loose.add_stations(frame.shaft, axle)
    for index, leg in enumerate(frame.legs, 1):
        own = np.unique(cells[member == index])
        pair = meshed + 2 * turning.index(leg) if leg in turning else None
        loose.add_leg(frame, leg, own, pair, axle)
        if index in posts:
            loose.tie(*blade_meshes.weld(sley, leg, nodes, own, main))
        else:
            checks.check_weld(leg, cells[member == index], cells[member == 0])
    for number, (leg, (below, above)) in enumerate(cuts.items(), len(turning)):
        stiffness = tilting_stiffness(sley.blades[leg.blade].head_stiffness)
        loose.add_hinge(below, above, meshed + 2 * number, stiffness)
    ties, springs, masses = (
        _stacked(r, nodes.size) for r in (loose.ties, loose.springs, loose.masses)
    )
    held, tied = np.array(loose.held, np.int64), np.array(loose.tied, np.int64)
    fitted = held, tied, ties, springs, masses
    return Solid(MeshedSolid(nodes, cells, materials, material, member, *fitted, extrusion), beam)


def _laid(piece: Piece) -> LaidMaterial:
    """Fibres run along their member."""
    upright = piece.part == "blades" and across_fibres(piece.material)
    return LaidMaterial(piece.material, 2 if upright else 0)


def _stacked(rows: Sequence[csr_array], size: int) -> csr_array:
    return csr_array(vstack([csr_array((0, size)), *rows], format="csr"))


def _sweeps(
    sley: Sley,
    frame: Frame,
    fineness: float,
    count: int,
    longest: float | None,
    foci: Sequence[Focus],
) -> tuple[Sweep, Sweep | None]:
    """Of the beam with its blades, and of the shaft."""
    pieces = pieces_of(sley.segments, sley.blades)
    longest = longest or sley.length / (12 + 4 * len(sley.blades) + 1.5 * count)
    spacing = spacing_of(pieces, longest, fineness, sley.segments, sley.blades)
    spacing, beam = replace(spacing, foci=[*spacing.foci, *foci]), frame.beam
    busy = beam.springs.any(axis=1) | beam.point_inertia.any(axis=(1, 2))
    stations = [*beam.stations[busy], *(sley.fell_extent if beam.bed.any() else ())]
    stations += [blade.position for blade in sley.blades]
    swept = [leg for leg in frame.legs if is_swept(sley.blades[leg.blade])]
    levels = {height for leg in swept for height in blade_meshes.levels_of(sley, leg)}
    main = sweep_of(pieces, spacing, stations, sorted(levels))
    if not (frame.shaft and (drawn := sley.rocking_shaft)):
        return main, None
    rings = [ring + frame.shaft.origin[1:] for ring in outline_of(drawn.section)]
    start, end = frame.shaft.stations[[0, -1]]
    shaft = [Piece(rings, start, end, drawn.material, "shaft", section=drawn.section)]
    longest = (end - start) / (12 + 3 * len(frame.shaft.stations) + count)
    spacing = replace(spacing_of(shaft, longest, fineness), fineness=0.7 * fineness)
    return main, sweep_of(shaft, spacing, frame.shaft.stations)


def _joined(
    sley: Sley, frame: Frame, main: Sweep, posts: dict[int, Sweep], shaft: Sweep | None
) -> tuple[Floats, Integers, Integers]:
    """The nodes and cells of all the sweeps, and each cell's member."""
    members = {leg.blade: index for index, leg in enumerate(frame.legs, 1)}
    of_piece = [members[piece.index] if piece.part == "blades" else 0 for piece in main.pieces]
    nodes, cells, member = main.nodes, main.cells, np.array(of_piece)[main.owners[main.owners >= 0]]
    for index, leg in enumerate(frame.legs, 1):
        if index not in posts and (leg.member.taper or sley.blades[leg.blade].weld):
            own = np.setdiff1d(cells[member == index], cells[member != index])
            nodes[own] = blade_meshes.shaped(sley, leg, nodes[own])
    others = [(i, blade_meshes.stood(sley, frame.legs[i - 1], p), p) for i, p in posts.items()]
    if shaft:
        others.append((len(frame.legs) + 1, shaft.nodes, shaft))
    for index, placed, sweep in others:
        more = sweep.cells + len(nodes)
        nodes, cells = np.vstack([nodes, placed]), np.vstack([cells, more])
        member = np.append(member, np.full(len(more), index))
    return nodes, cells, member


def _cut(
    sley: Sley, frame: Frame, nodes: Floats, cells: Integers, member: Integers
) -> tuple[Floats, dict[Leg, tuple[Integers, Integers]]]:
    """Part each bolted blade just under its head: the cells below get nodes of their own there.
    All the nodes are returned, and for each such blade those below and above its cut."""
    cuts = {}
    for index, leg in enumerate(frame.legs, 1):
        if sley.blades[leg.blade].head_stiffness:
            heights, wanted = nodes[:, 2], blade_meshes.hinge_height(sley, leg)
            own = np.flatnonzero(member == index)
            tops = heights[cells[own]].max(axis=1)
            level = tops[np.abs(tops - wanted).argmin()]
            lower = own[tops < level + 1e-9]
            on_it = heights[cells[lower]] > level - 1e-9
            above, twins = np.unique(cells[lower][on_it], return_inverse=True)
            renumbered = cells[lower]
            renumbered[on_it] = len(nodes) + twins
            cells[lower], cuts[leg] = renumbered, (len(nodes) + np.arange(len(above)), above)
            nodes = np.vstack([nodes, nodes[above]])
    return nodes, cuts


def check_materials(sley: Sley) -> None:
    """Refuse a material that is all but incompressible."""
    for where, material in materials_of(sley).items():
        if not across_fibres(material) and (ratio := poissons_ratio(material)) > _LARGEST_RATIO:
            raise InputError(
                f"its moduli mean a Poisson's ratio of {ratio:.3g}, and the solid takes at most "
                f"{_LARGEST_RATIO}; check them, or give transverse_modulus if it has fibres",
                (*where, "material"),
            )


def check_size(unknowns: int, most: int, qualifier: str = "") -> None:
    """Refuse a solid that is too large."""
    if unknowns > most:
        raise InputError(
            f"the solid would have {qualifier}{unknowns:,} unknowns, and the limit is {most:,}; "
            "lower the fineness, or leave small details out of the section"
        )


def check_metal(sweep: Sweep) -> None:
    """Refuse a mesh that has lost a wall, a slit or a plate, for being too thin."""
    areas, lengths = sweep.plan.within @ sweep.plan.areas, np.diff(sweep.planes[::2])
    for piece, area, within in zip(sweep.pieces, areas, sweep.plan.within, strict=True):
        drawn = piece.section.properties.area if piece.section else area
        length = lengths @ ((piece.start < sweep.planes[1::2]) & (sweep.planes[1::2] < piece.end))
        lost = not area or abs(area * length / (drawn * (piece.end - piece.start)) - 1) > _MOST_LOST
        if lost or (piece.section and holes_in(sweep.plan.cells[within]) != len(piece.rings) - 1):
            raise InputError(
                f"{_NAMES[piece.part]} between {piece.start:.4g} m and {piece.end:.4g} m is too "
                "thin or too finely detailed to be meshed as a solid; check its sizes"
            )


def check_steps(sweep: Sweep) -> None:
    """Refuse a step at which the two sections have next to no metal in common."""
    beams = [index for index, piece in enumerate(sweep.pieces) if piece.section]
    areas = sweep.plan.areas
    for number, pair in enumerate(pairwise(beams), 1):
        layer = sweep.face_near(sweep.pieces[pair[1]].start) // 2
        sections = sweep.plan.within[list(pair)]
        common = (sweep.owners[max(layer - 1, 0) : layer + 1] >= 0).all(axis=0)
        if ((sections & common) @ areas <= _LEAST_OVERLAP * (sections @ areas)).any():
            raise InputError(
                f"its walls miss those of segment {number}, since the two are drawn on one "
                "shear-centre axis; put a short solid segment between them, as a joining plate",
                ("segment", number, "section"),
            )


def check_weld(leg: Leg, own: Integers, beam: Integers) -> None:
    """Refuse a blade that shares no face with the beam."""
    shared = np.isin(own, beam)
    if not max(len(set(cell[on])) for cell, on in zip(own, shared, strict=True)) >= 6:
        raise InputError(
            "its head meets the beam at an edge alone, so the solid cannot join them; move it "
            "under a flat or gently curved wall",
            ("blade", leg.blade),
        )
