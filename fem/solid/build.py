"""A sley's solid, from its drawing."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import csr_array, vstack

from batten.fem.solid import blades as blade_meshes
from batten.fem.solid import checks, fittings
from batten.fem.solid.averages import Averages
from batten.fem.solid.body import Body
from batten.fem.solid.pieces import Piece, is_swept, outline_of, pieces_of
from batten.fem.solid.sizes import spacing_of
from batten.fem.solid.sweep import Sweep, sweep_of
from batten.model.arrays import Floats, Integers
from batten.model.frame.build import frame_of
from batten.model.frame.members import Frame
from batten.model.sley import Phase, Sley

MOST_UNKNOWNS = 250_000
_LEAST_FOR_A_BLADE = 1000


@dataclass(frozen=True, eq=False)
class Solid:
    """A body, and the averages over the sections of its beam."""

    body: Body
    beam: Averages


def solid_of(
    sley: Sley,
    phase: Phase = "free",
    fineness: float = 1.0,
    count: int = 6,
    longest: float | None = None,
    most: int = MOST_UNKNOWNS,
) -> Solid:
    """Mesh a spatial sley.

    Args:
        fineness: cells are smaller in this proportion.
        count: the number of modes that the mesh is to suit.
        longest: the size of cells along the beam, in place of that which suits the modes, m.
        most: unknowns, beyond which it is refused.
    """
    checks.check_materials(sley)
    least = sum(_LEAST_FOR_A_BLADE if blade.drawn else 0 for blade in sley.blades)
    checks.check_size(least, most, "over ")
    # Bulkheads and pads are meshed, so their inertia must not come from the frame as well.
    bare = replace(sley, blades=[replace(b, bulkhead=0.0, pad=None) for b in sley.blades])
    frame = frame_of(bare, phase)
    main, shaft = _sweeps(sley, frame, fineness, count, longest)
    posts = {
        index: blade_meshes.post(sley, leg, fineness)
        for index, leg in enumerate(frame.legs, 1)
        if not is_swept(sley.blades[leg.blade])
    }
    sweeps = [main, *posts.values(), *filter(None, [shaft])]
    checks.check_size(3 * sum(sweep.size for sweep in sweeps), most)
    for sweep in sweeps:
        checks.check_metal(sweep)
    checks.check_steps(main)
    nodes, cells, member = _joined(sley, frame, main, posts, shaft)
    filled = [sweep.pieces[i].material for sweep in sweeps for i in sweep.owners[sweep.owners >= 0]]
    materials = {material: index for index, material in enumerate(dict.fromkeys(filled))}
    turning = [leg for leg in frame.legs if not leg.member.springs[0, :6].all()]
    meshed = len(nodes)
    nodes = np.vstack([nodes, *([leg.member.origin] * 2 for leg in turning)])
    beam = Averages(main, np.zeros(2), 0, len(nodes))
    loose = fittings.Fittings(nodes, max(m.youngs_modulus for m in materials))
    loose.add_beam(sley, frame, beam)
    axle = None
    if shaft and frame.shaft:
        axle = Averages(shaft, frame.shaft.origin[1:], meshed - shaft.size, len(nodes))
        loose.add_stations(frame.shaft, axle)
    for index, leg in enumerate(frame.legs, 1):
        own = np.unique(cells[member == index])
        pair = meshed + 2 * turning.index(leg) if leg in turning else None
        loose.add_leg(frame, leg, own, pair, axle)
        if index in posts:
            loose.tie(*blade_meshes.weld(sley, leg, nodes, own, main))
        else:
            checks.check_weld(leg, cells[member == index], cells[member == 0])
    material = np.array([materials[each] for each in filled])
    ties, springs, masses = (
        _stacked(r, nodes.size) for r in (loose.ties, loose.springs, loose.masses)
    )
    held, tied = np.array(loose.held, np.int64), np.array(loose.tied, np.int64)
    return Solid(
        Body(nodes, cells, list(materials), material, member, held, tied, ties, springs, masses),
        beam,
    )


def _stacked(rows: Sequence[csr_array], size: int) -> csr_array:
    return csr_array(vstack([csr_array((0, size)), *rows], format="csr"))


def _sweeps(
    sley: Sley, frame: Frame, fineness: float, count: int, longest: float | None
) -> tuple[Sweep, Sweep | None]:
    """Of the beam with its blades, and of the shaft."""
    pieces = pieces_of(sley.segments, sley.blades)
    longest = longest or sley.length / (12 + 4 * len(sley.blades) + 1.5 * count)
    spacing = spacing_of(pieces, longest, fineness, sley.segments, sley.blades)
    beam = frame.beam
    busy = beam.springs.any(axis=1) | beam.point_inertia.any(axis=(1, 2))
    stations = [*beam.stations[busy], *(sley.fell_extent if beam.bed.any() else ())]
    stations += [blade.position for blade in sley.blades]
    rods = {
        leg.member.origin[2] + leg.member.stations[1]
        for leg in frame.legs
        if len(leg.member.stations) > 2 and is_swept(sley.blades[leg.blade])
    }
    main = sweep_of(pieces, spacing, stations, sorted(rods))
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
        if leg.member.taper:
            own = np.setdiff1d(cells[member == index], cells[member != index])
            nodes[own] = blade_meshes.tapered(sley, leg, nodes[own])
    others = [(i, blade_meshes.stood(sley, frame.legs[i - 1], p), p) for i, p in posts.items()]
    if shaft:
        others.append((len(frame.legs) + 1, shaft.nodes, shaft))
    for index, placed, sweep in others:
        more = sweep.cells + len(nodes)
        nodes, cells = np.vstack([nodes, placed]), np.vstack([cells, more])
        member = np.append(member, np.full(len(more), index))
    return nodes, cells, member
