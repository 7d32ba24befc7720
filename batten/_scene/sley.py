"""A sley's outlines together with its modes."""

from collections.abc import Sequence
from dataclasses import dataclass

from batten._scene.motion import Shape, even_stations, fine_stations, shapes_of
from batten._scene.profiles import Profile, profiles_of
from batten.model.arrays import Floats
from batten.results.modes import Modes


@dataclass(frozen=True, eq=False)
class Scene:
    """All that a picture or a file of the modes needs, as plain data.

    Attributes:
        title: the case's, on one line and with no control characters.
        blades, masses: their distinct positions, ascending, m.
        fell: its start, end and arm, m, if it acts in these modes.
        x: the stations at which the shapes are known, m.
    """

    title: str
    profiles: list[Profile]
    blades: list[float]
    masses: list[float]
    fell: tuple[float, float, float] | None
    x: Floats
    shapes: list[Shape]

    @property
    def length(self) -> float:
        """Of the beam, m."""
        return float(self.x[-1])


def scene_of(families: Sequence[Modes], points: int | None = None) -> Scene:
    """The sley that these modes belong to, at so many even stations or at as many as they need."""
    sley, phase = families[0].case, families[0].phase
    x = fine_stations(families) if points is None else even_stations(families[0], points)
    return Scene(
        title=" ".join("".join(c if c.isprintable() else " " for c in sley.title).split()),
        profiles=profiles_of(sley),
        blades=sorted({blade.position for blade in sley.blades}),
        masses=sorted({mass.position for mass in sley.masses}),
        fell=(*sley.fell_extent, sley.fell.arm) if sley.fell and phase == "beat-up" else None,
        x=x,
        shapes=shapes_of(families, x),
    )
