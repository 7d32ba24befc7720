"""A sley's bodies together with its modes."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from batten._scene.bodies import Body, Rail, gathered
from batten._scene.fixtures import fixtures_of
from batten._scene.members import limbs_of
from batten._scene.motion import Shape, beam_freedoms, check_size, even_stations, fine_stations
from batten._scene.profiles import Profile, extent, profiles_of, stand_in_note
from batten._scene.surfaces import along, beam_surface, reed_surface
from batten.model.arrays import Floats
from batten.model.families import TRAITS
from batten.results.frame.modes import FrameModes
from batten.results.modes import Modes


@dataclass(frozen=True, eq=False)
class Scene:
    """All that a picture or a file of the modes needs, as plain data.

    Attributes:
        title: the case's, on one line and with no control characters.
        blades: the distinct positions of those that are springs, ascending, m.
        masses: (n, 3) the distinct places of the fitted masses; on the axis in a plane case.
        fell: its start, end and arm, m, if it acts in these modes.
        rails: the beam's, each drawn blade's, and last any shaft's.
        nodes: (n, 3) where the shapes are known: those of the rails, in order.
        bodies: what the case gives a shape or a place, by name: "beam", "reed", "blades", "shaft",
            "stiffeners", "feet", "bearings", "drive", and the "edges" of all but beam and reed.
    """

    title: str
    profiles: list[Profile]
    blades: list[float]
    masses: Floats
    fell: tuple[float, float, float] | None
    rails: list[Rail]
    nodes: Floats
    bodies: dict[str, Body]
    shapes: list[Shape]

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
    def note(self) -> str:
        """What a reader must be told about made-up outlines; empty if there are none."""
        return stand_in_note(self.profiles)

    def displacement(self, shape: Shape, body: Body) -> Floats:
        """(n, 3) how a body's points move."""
        freedoms, arms = shape.freedoms[body.carriers], body.points - self.nodes[body.carriers]
        moved = freedoms[:, :3] + np.cross(freedoms[:, 3:], arms)
        return np.asarray(moved * body.shares[:, None])


def scene_of(families: Sequence[Modes], points: int | None = None) -> Scene:
    """The sley that these modes belong to, at so many even stations or at as many as they need."""
    first = families[0]
    sley, profiles = first.case, profiles_of(first.case)
    x = fine_stations(families) if points is None else even_stations(first, points)
    check_size(sum(map(len, families)), len(x))
    beam = Rail(0, along(np.zeros((1, 2)), x)[:, 0], _lever(profiles))
    limbs = list(limbs_of(first, len(x), points is None)) if isinstance(first, FrameModes) else []
    rails = [beam, *(limb.rail for limb in limbs)]
    parts = [
        ("beam", beam.carry(beam_surface(profiles, x))),
        ("reed", beam.carry(reed_surface(profiles, x))),
        *(("blades" if limb.blade else "shaft", limb.surface) for limb in limbs),
        *(("edges", limb.edges) for limb in limbs),
        *fixtures_of(sley, beam, limbs),
    ]
    shapes = []
    for modes in families:  # A frame has one alone.
        shapes += _shapes(modes, np.hstack([beam_freedoms(modes, x), *(o.freedoms for o in limbs)]))
    places = np.reshape(
        [(m.position, m.forward_offset, m.mass_offset) for m in sley.masses], (-1, 3)
    )
    return Scene(
        title=" ".join("".join(c if c.isprintable() else " " for c in sley.title).split()),
        profiles=profiles,
        blades=sorted({blade.position for blade in sley.blades if not blade.drawn}),
        masses=np.unique(places * [1, sley.spatial, sley.spatial], axis=0),
        fell=(*sley.fell_extent, sley.fell.arm) if sley.fell and first.phase == "beat-up" else None,
        rails=rails,
        nodes=np.vstack([rail.nodes for rail in rails]),
        bodies=gathered(parts),
        shapes=shapes,
    )


def _shapes(modes: Modes, freedoms: Floats) -> list[Shape]:
    traits, none = TRAITS[modes.family], [""] * len(modes)
    names = modes.direction if isinstance(modes, FrameModes) else none
    twists = modes.torsion_share > 0.5 if traits.mixed else [traits.twists] * len(modes)
    return [
        Shape(modes.family, modes.phase, n, float(hz), one, name, bool(twist or name == "twist"))
        for n, (hz, one, name, twist) in enumerate(
            zip(modes.hz, freedoms, names, twists, strict=True), 1
        )
    ]


def _lever(profiles: list[Profile]) -> Floats:
    """To the top of the reed or the beam; to the bottom, if the axis runs near the top."""
    bottom, top = extent(profiles)[:, 1]
    return np.array([0.0, 0.0, top if 2 * top >= -bottom else bottom])
