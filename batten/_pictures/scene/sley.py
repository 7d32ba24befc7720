"""A sley's bodies together with its modes."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from batten._pictures.scene import solid as solids
from batten._pictures.scene.bodies import Rail, SceneBody, gathered
from batten._pictures.scene.fixtures import stiffeners_of, supports_of
from batten._pictures.scene.members import limbs_of
from batten._pictures.scene.motion import (
    NodalMode,
    beam_freedoms,
    check_size,
    even_stations,
    fine_stations,
)
from batten._pictures.scene.profiles import Profile, extent, profiles_of, stand_in_note
from batten._pictures.scene.surfaces import along, beam_surface, reed_surface
from batten.model.arrays import Floats
from batten.model.families import TRAITS
from batten.results.frame.modes import FrameModes
from batten.results.modes import Modes
from batten.results.solid import SolidModes


@dataclass(frozen=True, eq=False)
class Scene:
    """All that a picture or a file of the modes needs, as plain data.

    Attributes:
        title: the case's, on one line and with no control characters.
        blades: the distinct positions of those that are springs, ascending, m.
        masses: (n, 3) the distinct places of the fitted masses; on the axis in a plane case.
        fell: its start, end and arm, m, if it acts in these modes.
        rails: the beam's, each drawn blade's, and last any shaft's; of a solid, the beam's alone.
        nodes: (n, 3) where the shapes are known: those of the rails in order, then a solid's skin.
        bodies: what the case gives a shape or a place, by name: "beam", "reed", "blades", "shaft",
            "stiffeners", "feet", "bearings", "drive", "weights", and the "edges" of all but beam
            and reed. A solid has a "plain reed", which holds no energy, and the beam's edges too.
    """

    title: str
    profiles: list[Profile]
    blades: list[float]
    masses: Floats
    fell: tuple[float, float, float] | None
    rails: list[Rail]
    nodes: Floats
    bodies: dict[str, SceneBody]
    shapes: list[NodalMode]

    @property
    def x(self) -> Floats:
        """The beam's stations, m."""
        return self.rails[0].nodes[:, 0]

    @property
    def length(self) -> float:
        """Of the beam, m."""
        return float(self.x[-1])

    @property
    def spatial(self) -> bool:
        """Whether the modes move in every direction."""
        return TRAITS[self.shapes[0].family].spatial

    @property
    def solid(self) -> bool:
        """Whether they are a solid's, to be coloured by strain energy."""
        return self.shapes[0].energy is not None

    @property
    def note(self) -> str:
        """What a reader must be told about made-up outlines; empty if there are none."""
        return stand_in_note(self.profiles)

    def displacement(self, shape: NodalMode, body: SceneBody) -> Floats:
        """(n, 3) how a body's points move."""
        freedoms, arms = shape.freedoms[body.carriers], body.points - self.nodes[body.carriers]
        moved = freedoms[:, :3] + np.cross(freedoms[:, 3:], arms)
        return np.asarray(moved * body.shares[:, None])


def scene_of(solved: Sequence[Modes | SolidModes], points: int | None = None) -> Scene:
    """The sley that these modes belong to: those of its families in one phase, or its solid's.

    Args:
        points: how many even stations; by default as many as the shapes need. For a solid, any
            number leaves out the nodes between its cells' corners.
    """
    if isinstance(first := solved[0], SolidModes):
        return _solid_scene(first, coarse=points is not None)
    families = [modes for modes in solved if isinstance(modes, Modes)]
    sley, profiles = first.case, profiles_of(first.case)
    x = fine_stations(families) if points is None else even_stations(first, points)
    check_size(sum(map(len, families)), len(x))
    beam = Rail(0, along(np.zeros((1, 2)), x)[:, 0], _lever(profiles))
    limbs = list(limbs_of(first, len(x), points is None))
    rails = [beam, *(limb.rail for limb in limbs)]
    parts = [
        ("beam", beam.carry(beam_surface(profiles, x))),
        ("reed", beam.carry(reed_surface(profiles, x))),
        *(("blades" if limb.blade else "shaft", limb.surface) for limb in limbs),
        *(("edges", limb.edges) for limb in limbs),
        *stiffeners_of(sley, beam),
    ]
    shapes = []
    for modes in families:  # A frame has one alone.
        shapes += _shapes(modes, np.hstack([beam_freedoms(modes, x), *(o.freedoms for o in limbs)]))
    return _scene(first, rails, np.vstack([rail.nodes for rail in rails]), parts, shapes)


def _solid_scene(solid: SolidModes, coarse: bool) -> Scene:
    (x, sections), profiles = solids.section_motions(solid), profiles_of(solid.case)
    beam = Rail(0, along(np.zeros((1, 2)), x)[:, 0], _lever(profiles))
    skin, triangles, part = solids.skin_of(solid, coarse)
    parts = [
        *solids.bodies_of(solid.nodes[skin], triangles, part, len(x)),
        ("plain reed", beam.carry(reed_surface(profiles, x))),
    ]
    shifts = np.pad(solid.displacement[:, skin], ((0, 0), (0, 0), (0, 3)))
    shades = np.pad(solids.shades_of(solid, skin), ((0, 0), (len(x), 0)))
    each = zip(solid.hz, np.hstack([sections, shifts]), solid.direction, shades, strict=True)
    family = solid.case.families[0]
    shapes = [
        NodalMode(family, solid.phase, n, float(hz), one, name, name == "twist", "solid", shade)
        for n, (hz, one, name, shade) in enumerate(each, 1)
    ]
    return _scene(solid, [beam], np.vstack([beam.nodes, solid.nodes[skin]]), parts, shapes)


def _scene(
    solved: Modes | SolidModes,
    rails: list[Rail],
    nodes: Floats,
    parts: Iterable[tuple[str, SceneBody]],
    shapes: list[NodalMode],
) -> Scene:
    sley, acts = solved.case, solved.phase == "beat-up"
    places = np.reshape(
        [(m.position, m.forward_offset, m.mass_offset) for m in sley.masses], (-1, 3)
    )
    return Scene(
        title=" ".join("".join(c if c.isprintable() else " " for c in sley.title).split()),
        profiles=profiles_of(sley),
        blades=sorted({blade.position for blade in sley.blades if not blade.drawn}),
        masses=np.unique(places * [1, sley.spatial, sley.spatial], axis=0),
        fell=(*sley.fell_extent, sley.fell.arm) if sley.fell and acts else None,
        rails=rails,
        nodes=nodes,
        bodies=gathered([*parts, *supports_of(sley, nodes)]),
        shapes=shapes,
    )


def _shapes(modes: Modes, freedoms: Floats) -> list[NodalMode]:
    traits, none = TRAITS[modes.family], [""] * len(modes)
    names = modes.direction if isinstance(modes, FrameModes) else none
    twists = modes.torsion_share > 0.5 if traits.mixed else [traits.twists] * len(modes)
    each = zip(modes.hz, freedoms, names, np.equal(names, "twist") | twists, strict=True)
    return [
        NodalMode(modes.family, modes.phase, n, float(hz), one, name, bool(twist), modes.method)
        for n, (hz, one, name, twist) in enumerate(each, 1)
    ]


def _lever(profiles: list[Profile]) -> Floats:
    """To the top of the reed or the beam; to the bottom, if the axis runs near the top."""
    bottom, top = extent(profiles)[:, 1]
    return np.array([0.0, 0.0, top if 2 * top >= -bottom else bottom])
